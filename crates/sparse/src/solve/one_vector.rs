//! The kernel for a single right-hand side.

use std::marker::PhantomData;

use super::kernel::{Kernel, Strip, look_ahead, look_ahead_thin};
use super::shape::{STRIP, TILE, in_triangle};
use super::thin::ThinStrip;
use super::tile::{Real, Tile};

/// One right-hand side: a tile is eight rows.
pub(super) struct OneVector<V>(PhantomData<V>);

impl<V: Tile> OneVector<V> {
    /// The values at `own`, after solving with any `triangle`.
    #[inline(always)]
    unsafe fn solved<const C: usize>(triangle: Option<*const V::Real>, own: *const V::Real) -> [V::Real; C] {
        let mut x = unsafe { own.cast::<[V::Real; C]>().read() };
        if let Some(triangle) = triangle {
            for i in 1..C {
                for j in 0..i {
                    x[i] = unsafe { V::scalar_minus_product(x[i], *triangle.add(in_triangle(i, j)), x[j]) };
                }
            }
        }
        x
    }

    /// Adds the totals of `sums` to the values at `own`, and solves with any `triangle`, transposed.
    #[inline(always)]
    unsafe fn finish_backward<const C: usize>(
        triangle: Option<*const V::Real>,
        own: *mut V::Real,
        sums: [V; C],
    ) {
        unsafe {
            let mut x = Self::plus_totals(own, sums);
            if let Some(triangle) = triangle {
                for i in (1..C).rev() {
                    for j in 0..i {
                        x[j] = V::scalar_minus_product(x[j], *triangle.add(in_triangle(i, j)), x[i]);
                    }
                }
                for j in 0..C {
                    x[j] = x[j].flush();
                }
            }
            own.cast::<[V::Real; C]>().write(x);
        }
    }

    /// The values at `own`, each with the total of its tile of `sums` added.
    #[inline(always)]
    unsafe fn plus_totals<const C: usize>(own: *const V::Real, sums: [V; C]) -> [V::Real; C] {
        let mut x = unsafe { own.cast::<[V::Real; C]>().read() };
        for third in 0..C.div_ceil(3) {
            let first = 3 * third;
            let totals = unsafe { V::sums([sums[first], sums[(first + 1) % C], sums[(first + 2) % C]]) };
            for j in first..C.min(first + 3) {
                x[j] = x[j] + totals[j - first];
            }
        }
        x
    }
}

impl<V: Tile> Kernel for OneVector<V> {
    type Real = V::Real;
    const LANES: usize = 1;
    /// A core draws two streams from memory a quarter faster than one, if their operands fit its registers.
    /// Its own prefetching then does better than any asked for.
    const PAIRS: bool = size_of::<V>() <= 32;

    #[inline(always)]
    unsafe fn pair<const FORWARD: bool>(strips: [Strip<V::Real>; 2]) {
        let Strip { groups, below, .. } = strips[0];
        unsafe {
            let mut registers = [[V::zero(); STRIP]; 2];
            if FORWARD {
                for k in 0..2 * STRIP {
                    registers[k / STRIP][k % STRIP] = V::splat(*strips[k / STRIP].own.add(k % STRIP)).flush();
                }
            }
            for step in 0..groups {
                let group = if FORWARD { step } else { groups - 1 - step };
                let mut y = V::load(below.add(group * TILE));
                for (strip, registers) in strips.iter().zip(&mut registers) {
                    let tiles = strip.tiles.add(group * STRIP * TILE);
                    for j in 0..STRIP {
                        let tile = V::load(tiles.add(j * TILE));
                        if FORWARD {
                            y = y.minus_product(tile, registers[j])
                        } else {
                            registers[j] = registers[j].minus_product(tile, y)
                        }
                    }
                }
                if FORWARD {
                    y.store(below.add(group * TILE));
                }
            }
            if !FORWARD {
                for (strip, sums) in strips.iter().zip(registers) {
                    strip.own.cast::<[V::Real; STRIP]>().write(Self::plus_totals(strip.own, sums));
                }
            }
        }
    }

    #[inline(always)]
    unsafe fn forward<const C: usize>(strip: Strip<V::Real>) {
        unsafe {
            let x = Self::solved::<C>(strip.triangle, strip.own);
            let mut spread = [V::zero(); C];
            for j in 0..C {
                spread[j] = V::splat(x[j]).flush();
            }
            // The columns that fill out a narrow panel's strip may be among its rows.
            if strip.runs.is_some() {
                strip.own.cast::<[V::Real; C]>().write(x);
            }
            for group in 0..strip.groups {
                let tiles = strip.tiles.add(group * C * TILE);
                let rows = strip.below.add(strip.rows(group).start);
                look_ahead::<V, C>(tiles, 1);
                let mut y = V::load(rows);
                for j in 0..C {
                    y = y.minus_product(V::load(tiles.add(j * TILE)), spread[j]);
                }
                y.store(rows);
            }
            if strip.triangle.is_some() && strip.runs.is_none() {
                strip.own.cast::<[V::Real; C]>().write(x);
            }
        }
    }

    #[inline(always)]
    unsafe fn backward<const C: usize>(strip: Strip<V::Real>) {
        unsafe {
            let mut sums = [V::zero(); C];
            for group in (0..strip.groups).rev() {
                let tiles = strip.tiles.add(group * C * TILE);
                look_ahead::<V, C>(tiles, -1);
                let y = V::load(strip.below.add(strip.rows(group).start));
                for j in 0..C {
                    sums[j] = sums[j].minus_product(V::load(tiles.add(j * TILE)), y);
                }
            }
            Self::finish_backward(strip.triangle, strip.own, sums);
        }
    }

    #[inline(always)]
    unsafe fn forward_thin<const C: usize>(strip: ThinStrip<V::Real>) {
        unsafe {
            let x = Self::solved::<C>(strip.triangle, strip.own);
            let mut spread = [V::zero(); C];
            for j in 0..C {
                spread[j] = V::splat(x[j]).flush();
            }
            for group in strip.groups {
                look_ahead_thin::<V>(group, 1);
                let mut negated = V::zero();
                for j in 0..C {
                    negated = negated.minus_product(V::from_integers(&group.columns[j]), spread[j]);
                }
                let rows = strip.rows.add(group.row as usize);
                V::load(rows).minus_product(negated, V::splat(V::Real::default() - group.scale)).store(rows);
            }
            if strip.triangle.is_some() {
                strip.own.cast::<[V::Real; C]>().write(x);
            }
        }
    }

    #[inline(always)]
    unsafe fn backward_thin<const C: usize>(strip: ThinStrip<V::Real>) {
        unsafe {
            let mut sums = [V::zero(); C];
            for group in strip.groups.iter().rev() {
                look_ahead_thin::<V>(group, -1);
                let y = V::load(strip.rows.add(group.row as usize));
                let y = V::zero().minus_product(y, V::splat(V::Real::default() - group.scale));
                for j in 0..C {
                    sums[j] = sums[j].minus_product(V::from_integers(&group.columns[j]), y);
                }
            }
            Self::finish_backward(strip.triangle, strip.own, sums);
        }
    }

    #[inline(always)]
    unsafe fn add(from: *const V::Real, to: *mut V::Real, len: usize) {
        unsafe { V::load(to).add(V::load(from).first(len, V::zero())).store(to) }
    }

    #[inline(always)]
    unsafe fn copy(from: *const V::Real, to: *mut V::Real, len: usize) {
        unsafe { V::load(from).first(len, V::load(to)).store(to) }
    }

    #[inline(always)]
    unsafe fn overwrite(from: *const V::Real, to: *mut V::Real, _len: usize) {
        unsafe { V::load(from).store(to) }
    }
}
