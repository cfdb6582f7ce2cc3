//! The kernel for a block of right-hand sides.

use std::marker::PhantomData;

use super::kernel::{Kernel, Strip, look_ahead, look_ahead_thin};
use super::shape::{TILE, in_triangle};
use super::thin::{Group, ThinStrip};
use super::tile::Tile;

/// Many right-hand sides: a row is `N` tiles. Lanes never mix, and each sees the same operations for any `N`.
pub(super) struct ManyVectors<V, const N: usize>(PhantomData<V>);

impl<V: Tile, const N: usize> ManyVectors<V, N> {
    /// Goes through one `group` of a thinned strip as through a dense one.
    #[inline(always)]
    unsafe fn through_group<const C: usize, const FORWARD: bool>(
        strip: ThinStrip<V::Real>,
        group: &Group<V::Real>,
    ) {
        unsafe {
            look_ahead_thin::<V>(group, if FORWARD { 1 } else { -1 });
            let negated_scale = V::splat(V::Real::default() - group.scale);
            let mut tiles = [V::zero(); C];
            for j in 0..C {
                tiles[j] = V::zero().minus_product(V::from_integers(&group.columns[j]), negated_scale);
            }
            // Entries are best broadcast from memory, and not picked out of registers.
            let tiles = std::hint::black_box(tiles.as_ptr().cast());
            let below = strip.rows.add(group.row as usize * N * TILE);
            let dense = Strip { triangle: None, tiles, groups: 1, own: strip.own, below, runs: None };
            if FORWARD { Self::forward::<C>(dense) } else { Self::backward::<C>(dense) }
        }
    }

    /// The triangle alone of a thinned strip.
    #[inline(always)]
    fn triangle_of(strip: ThinStrip<V::Real>) -> Strip<V::Real> {
        Strip {
            triangle: strip.triangle,
            tiles: std::ptr::null(),
            groups: 0,
            own: strip.own,
            below: strip.rows,
            runs: None,
        }
    }

    /// `row - entry * other`.
    #[inline(always)]
    unsafe fn minus_product(mut row: [V; N], entry: *const V::Real, other: [V; N]) -> [V; N] {
        for k in 0..N {
            row[k] = unsafe { row[k].minus_product(V::splat(*entry), other[k]) };
        }
        row
    }

    #[inline(always)]
    unsafe fn flush(mut row: [V; N]) -> [V; N] {
        for k in 0..N {
            row[k] = unsafe { row[k].flush() };
        }
        row
    }

    #[inline(always)]
    unsafe fn load(rows: *const V::Real, row: usize) -> [V; N] {
        unsafe { rows.cast::<[V; N]>().add(row).read_unaligned() }
    }

    #[inline(always)]
    unsafe fn store(values: [V; N], rows: *mut V::Real, row: usize) {
        unsafe { rows.cast::<[V; N]>().add(row).write_unaligned(values) }
    }
}

impl<V: Tile, const N: usize> Kernel for ManyVectors<V, N> {
    type Real = V::Real;
    const LANES: usize = N * TILE;

    #[inline(always)]
    unsafe fn forward_thin<const C: usize>(strip: ThinStrip<V::Real>) {
        unsafe { Self::forward::<C>(Self::triangle_of(strip)) };
        for group in strip.groups {
            unsafe { Self::through_group::<C, true>(strip, group) };
        }
    }

    #[inline(always)]
    unsafe fn backward_thin<const C: usize>(strip: ThinStrip<V::Real>) {
        for group in strip.groups.iter().rev() {
            unsafe { Self::through_group::<C, false>(strip, group) };
        }
        unsafe { Self::backward::<C>(Self::triangle_of(strip)) };
    }

    #[inline(always)]
    unsafe fn forward<const C: usize>(strip: Strip<V::Real>) {
        unsafe {
            let mut x = [[V::zero(); N]; C];
            for i in 0..C {
                x[i] = Self::load(strip.own, i);
                if let Some(triangle) = strip.triangle {
                    for j in 0..i {
                        x[i] = Self::minus_product(x[i], triangle.add(in_triangle(i, j)), x[j]);
                    }
                    x[i] = Self::flush(x[i]);
                    Self::store(x[i], strip.own, i);
                }
            }
            for group in 0..strip.groups {
                let tiles = strip.tiles.add(group * C * TILE);
                look_ahead::<V, C>(tiles, 1);
                let rows = strip.rows(group);
                for i in 0..rows.len() {
                    let mut y = Self::load(strip.below, rows.start + i);
                    for j in 0..C {
                        y = Self::minus_product(y, tiles.add(j * TILE + i), x[j]);
                    }
                    Self::store(y, strip.below, rows.start + i);
                }
            }
        }
    }

    #[inline(always)]
    unsafe fn backward<const C: usize>(strip: Strip<V::Real>) {
        unsafe {
            let mut x = [[V::zero(); N]; C];
            for j in 0..C {
                x[j] = Self::load(strip.own, j);
            }
            for group in (0..strip.groups).rev() {
                let tiles = strip.tiles.add(group * C * TILE);
                look_ahead::<V, C>(tiles, -1);
                let rows = strip.rows(group);
                for i in (0..rows.len()).rev() {
                    let y = Self::load(strip.below, rows.start + i);
                    for j in 0..C {
                        x[j] = Self::minus_product(x[j], tiles.add(j * TILE + i), y);
                    }
                }
            }
            for i in (0..C).rev() {
                if let Some(triangle) = strip.triangle {
                    x[i] = Self::flush(x[i]);
                    for j in 0..i {
                        x[j] = Self::minus_product(x[j], triangle.add(in_triangle(i, j)), x[i]);
                    }
                }
                Self::store(x[i], strip.own, i);
            }
        }
    }

    #[inline(always)]
    unsafe fn add(from: *const V::Real, to: *mut V::Real, len: usize) {
        for k in 0..len * N {
            unsafe { V::load(to.add(k * TILE)).add(V::load(from.add(k * TILE))).store(to.add(k * TILE)) };
        }
    }

    #[inline(always)]
    unsafe fn copy(from: *const V::Real, to: *mut V::Real, len: usize) {
        for row in 0..TILE {
            if row < len {
                unsafe { Self::store(Self::load(from, row), to, row) };
            }
        }
    }

    #[inline(always)]
    unsafe fn overwrite(from: *const V::Real, to: *mut V::Real, len: usize) {
        unsafe { Self::copy(from, to, len) }
    }
}
