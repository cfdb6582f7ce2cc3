//! Substitution through one strip.
//!
//! A strip has a unit triangle `T` on its own rows and the entries `B` below them:
//!
//! ```text
//! forward:   own ← T⁻¹·own,   then below ← below − B·own
//! backward:  own ← T⁻ᵀ·(own − Bᵀ·below)
//! ```

use std::ops::Range;

use super::shape::{STRIP, TILE};
use super::thin::{Group, ThinStrip};
use super::tile::{Real, Tile};
use crate::pattern::Run;

/// How many bytes ahead of a sweep the factor is fetched.
const LOOK_AHEAD: isize = 2048;

/// Where a strip of the factor and its operands lie.
#[derive(Clone, Copy)]
pub(super) struct Strip<T> {
    pub triangle: Option<*const T>,
    pub tiles: *const T,
    pub groups: usize,
    /// The values of the strip's columns.
    pub own: *mut T,
    /// The values of its groups' rows. They may overlap `own`, where the tiles hold zeros.
    pub below: *mut T,
    /// In a narrow panel, which of those rows each group has.
    pub runs: Option<*const Run>,
}

impl<T> Strip<T> {
    /// The rows of a group, among those `below`.
    ///
    /// # Safety
    /// The strip must have that group.
    #[inline(always)]
    pub unsafe fn rows(&self, group: usize) -> Range<usize> {
        let Some(runs) = self.runs else { return group * TILE..group * TILE + TILE };
        let Run { to, len, .. } = unsafe { *runs.add(group) };
        to as usize..(to + len) as usize
    }
}

/// Arithmetic on vectors whose every row is `LANES` numbers, one for each right-hand side.
///
/// # Safety
/// The tile's instructions must be available, and the pointers must reach what they describe. Moves of `len`
/// rows, at most a tile's, may read and rewrite a whole tile of rows.
pub(super) trait Kernel {
    type Real: Real;
    const LANES: usize;
    /// Whether [`Kernel::pair`] is quicker than its two strips in turn.
    const PAIRS: bool = false;

    /// Solves with the triangle of `C` columns, if any, and subtracts their effect from the rows below.
    unsafe fn forward<const C: usize>(strip: Strip<Self::Real>);
    /// Subtracts the effect of the rows below from the `C` columns, and solves with the transposed triangle, if any.
    unsafe fn backward<const C: usize>(strip: Strip<Self::Real>);
    /// The same two for a strip of a thinned factor.
    unsafe fn forward_thin<const C: usize>(strip: ThinStrip<Self::Real>);
    unsafe fn backward_thin<const C: usize>(strip: ThinStrip<Self::Real>);
    /// Goes forward or backward through two whole strips of one rectangle.
    #[inline(always)]
    unsafe fn pair<const FORWARD: bool>(strips: [Strip<Self::Real>; 2]) {
        for strip in strips {
            unsafe { if FORWARD { Self::forward::<STRIP>(strip) } else { Self::backward::<STRIP>(strip) } }
        }
    }
    /// Adds `len` rows.
    unsafe fn add(from: *const Self::Real, to: *mut Self::Real, len: usize);
    /// Copies `len` rows, and keeps the rows after them.
    unsafe fn copy(from: *const Self::Real, to: *mut Self::Real, len: usize);
    /// Copies `len` rows, and may spoil the rows after them.
    unsafe fn overwrite(from: *const Self::Real, to: *mut Self::Real, len: usize);
}

#[inline(always)]
pub(super) unsafe fn look_ahead<V: Tile, const C: usize>(group: *const V::Real, direction: isize) {
    for line in 0..(C * size_of::<V>()).div_ceil(64) {
        unsafe {
            V::prefetch(group.cast::<u8>().wrapping_offset(direction * LOOK_AHEAD + 64 * line as isize))
        };
    }
}

#[inline(always)]
pub(super) unsafe fn look_ahead_thin<V: Tile>(group: &Group<V::Real>, direction: isize) {
    for line in [0, 64] {
        unsafe {
            V::prefetch(std::ptr::from_ref(group).cast::<u8>().wrapping_offset(direction * LOOK_AHEAD + line))
        };
    }
}
