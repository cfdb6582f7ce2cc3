//! Substitution through the packed blocks of a panel.
//!
//! SAFETY of every function: as for [`Kernel`]. Vectors reach a whole tile of rows beyond their last, and hold
//! there nothing left over from another solve, since zeros in the factor multiply it.

use super::kernel::{Kernel, Strip};
use super::shape::{
    Groups, HALF_STRIP, STRIP, TILE, groups, narrow_strip, rectangle_len, strip_width, triangle_len,
};
use super::thin::ThinBlock;
use crate::pattern::{Panel, Run};

/// A packed trapezoid or rectangle.
#[derive(Clone, Copy)]
pub(super) struct Packed<T> {
    pub start: *const T,
    pub len: usize,
    pub width: usize,
    pub height: usize,
}

/// A trapezoid or rectangle in either form.
#[derive(Clone, Copy)]
pub(super) enum Block<'a, T> {
    Packed(Packed<T>),
    Thin(ThinBlock<'a, T>),
}

/// Walks the strips of a block from its start, or from its end. A trapezoid has the same `own` and `below`.
#[inline(always)]
pub(super) unsafe fn substitute<K: Kernel, const FORWARD: bool, const TRAPEZOID: bool>(
    block: Block<K::Real>,
    own: *mut K::Real,
    below: *mut K::Real,
) {
    match block {
        Block::Packed(block) => unsafe { substitute_packed::<K, FORWARD, TRAPEZOID>(block, own, below) },
        Block::Thin(block) => unsafe { block.substitute::<K, FORWARD, TRAPEZOID>(own, below) },
    }
}

#[inline(always)]
unsafe fn substitute_packed<K: Kernel, const FORWARD: bool, const TRAPEZOID: bool>(
    block: Packed<K::Real>,
    own: *mut K::Real,
    below: *mut K::Real,
) {
    // A rectangle's strips do not depend on each other, so its two halves can be read side by side.
    let pairs = if K::PAIRS && !TRAPEZOID { block.width / (2 * STRIP) } else { 0 };
    let strip_len = rectangle_len(STRIP, block.height);
    for step in 0..pairs {
        let index = if FORWARD { step } else { pairs - 1 - step };
        let strip = |index: usize| Strip {
            triangle: None,
            tiles: block.start.wrapping_add(index * strip_len),
            groups: groups(0, block.height).count,
            own: own.wrapping_add(index * STRIP * K::LANES),
            below,
            runs: None,
        };
        unsafe { K::pair::<FORWARD>([strip(index), strip(index + pairs)]) };
    }
    let done = 2 * pairs;
    let strips = block.width.div_ceil(STRIP);
    let mut edge = if FORWARD { done * strip_len } else { block.len };
    for index in 0..strips - done {
        let column = STRIP * if FORWARD { done + index } else { strips - 1 - index };
        let width = strip_width(block.width, column);
        let Groups { first_row, count: groups } =
            groups(if TRAPEZOID { column + width } else { 0 }, block.height);
        let triangle = if TRAPEZOID { triangle_len(width) } else { 0 };
        let len = triangle + groups * width * TILE;
        let start = if FORWARD { edge } else { edge - len };
        edge = if FORWARD { edge + len } else { start };
        unsafe {
            let strip = Strip {
                triangle: TRAPEZOID.then_some(block.start.add(start)),
                tiles: block.start.add(start + triangle),
                groups,
                own: own.add(column * K::LANES),
                below: below.add(first_row * K::LANES),
                runs: None,
            };
            substitute_strip::<K, FORWARD>(strip, width);
        }
    }
}

#[inline(always)]
unsafe fn substitute_strip<K: Kernel, const FORWARD: bool>(strip: Strip<K::Real>, width: usize) {
    unsafe {
        match (FORWARD, width) {
            (true, STRIP) => K::forward::<STRIP>(strip),
            (true, _) => K::forward::<HALF_STRIP>(strip),
            (false, STRIP) => K::backward::<STRIP>(strip),
            (false, _) => K::backward::<HALF_STRIP>(strip),
        }
    }
}

/// Substitutes through a whole panel, whose rows `runs` gather from a `segment` into a dense `front` unless it
/// is narrow. Its columns start at `own`, in the segment.
#[inline(always)]
pub(super) unsafe fn substitute_scattered<K: Kernel, const FORWARD: bool>(
    panel: &Panel,
    block: Block<K::Real>,
    runs: &[Run],
    segment: *mut K::Real,
    own: *mut K::Real,
    front: *mut K::Real,
) {
    let Panel { width, height, .. } = *panel;
    if let Block::Packed(Packed { start, .. }) = block
        && panel.is_narrow
    {
        return unsafe { substitute_narrow::<K, FORWARD>(start, width, runs, segment, own) };
    }
    let at = |vector: *mut K::Real, row: usize| vector.wrapping_add(row * K::LANES);
    unsafe {
        if FORWARD {
            front.write_bytes(0, (height + HALF_STRIP).next_multiple_of(TILE) * K::LANES);
            for row in (0..width).step_by(TILE) {
                K::copy(at(own, row), at(front, row), TILE.min(width - row));
            }
        } else {
            for row in (0..width).step_by(TILE) {
                K::overwrite(at(own, row), at(front, row), TILE.min(width - row));
            }
            for run in runs {
                K::overwrite(at(segment, run.to as usize), at(front, run.from as usize), run.len as usize);
            }
            at(front, height).write_bytes(0, TILE * K::LANES);
        }
        substitute::<K, FORWARD, true>(block, front, front);
        if FORWARD {
            for run in runs {
                K::add(at(front, run.from as usize), at(segment, run.to as usize), run.len as usize);
            }
        }
        for row in (0..width).step_by(TILE) {
            K::copy(at(front, row), at(own, row), TILE.min(width - row));
        }
    }
}

/// Substitutes through a narrow panel of this `width`, which is packed from `start`.
#[inline(always)]
unsafe fn substitute_narrow<K: Kernel, const FORWARD: bool>(
    start: *const K::Real,
    width: usize,
    runs: &[Run],
    segment: *mut K::Real,
    own: *mut K::Real,
) {
    let width = narrow_strip(width);
    let tiles = start.wrapping_add(triangle_len(width));
    let strip = Strip {
        triangle: Some(start),
        tiles,
        groups: runs.len(),
        own,
        below: segment,
        runs: Some(runs.as_ptr()),
    };
    unsafe {
        match (FORWARD, width) {
            (true, 1) => K::forward::<1>(strip),
            (true, 2) => K::forward::<2>(strip),
            (false, 1) => K::backward::<1>(strip),
            (false, 2) => K::backward::<2>(strip),
            _ => substitute_strip::<K, FORWARD>(strip, width),
        }
    }
}
