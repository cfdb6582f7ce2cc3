//! The caller's right-hand sides, and their passage into and out of a solve's rows.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use honegumi_team::SharedSlice;

use super::kernel::Kernel;
use super::shape::TILE;
use super::tile::Real;

/// The most right-hand sides in one pass.
const MAX_LANES: usize = 2 * TILE;
/// The rows that pass for some right-hand sides before the next, so that they stay in the first cache.
const ROWS_AT_ONCE: usize = 96;
const LANES_AT_ONCE: usize = 4;

pub(super) struct RightHandSides<'a> {
    vectors: [SharedSlice<'a, f64>; MAX_LANES],
    count: usize,
    /// The leading bits of each one's largest scaled entry.
    peaks: [AtomicU64; MAX_LANES],
}

impl<'a> RightHandSides<'a> {
    pub fn new(xs: &'a mut [&mut [f64]], size: usize) -> Self {
        let mut sides = Self {
            vectors: [SharedSlice::new(&mut []); MAX_LANES],
            count: xs.len(),
            peaks: Default::default(),
        };
        for (vector, x) in sides.vectors[..xs.len()].iter_mut().zip(xs) {
            assert_eq!(x.len(), size, "a right-hand side has one entry for each equation");
            *vector = SharedSlice::new(x);
        }
        sides
    }

    /// Takes some equations into the peaks.
    ///
    /// # Safety
    /// Nobody may be writing those equations.
    #[inline(always)]
    pub unsafe fn measure(&self, equations: Range<usize>, scales: &[f64]) {
        for (vector, peak) in self.vectors[..self.count].iter().zip(&self.peaks) {
            let values = unsafe { vector.read(equations.start, equations.len()) };
            // Only the exponent matters, and the high words of positive numbers compare as the numbers do.
            let mut high = 0;
            for (value, scale) in values.iter().zip(&scales[equations.clone()]) {
                high = high.max(((value * scale).abs().to_bits() >> 32) as u32);
            }
            peak.fetch_max(u64::from(high) << 32, Ordering::Relaxed);
        }
    }

    /// The power of two that brings a right-hand side's peak to about 2³⁰ on the way in, or back on the way out.
    #[inline(always)]
    fn gain<const INWARD: bool>(&self, lane: usize) -> f64 {
        let exponent = (self.peaks[lane].load(Ordering::Relaxed) >> 52) as i64 - 1023;
        let shift = (30 - exponent).clamp(-1000, 1000);
        f64::from_bits(((1023 + if INWARD { shift } else { -shift }) as u64) << 52)
    }

    /// Copies `equations` into consecutive `rows`, or back, times their scales and the gain.
    ///
    /// # Safety
    /// The rows must exist, and nobody else may be using them or those equations.
    #[inline(always)]
    pub unsafe fn exchange<K: Kernel, const INWARD: bool>(
        &self,
        equations: &[u32],
        scales: &[f64],
        rows: *mut K::Real,
    ) {
        let grouped = self.count.min(K::LANES) / LANES_AT_ONCE * LANES_AT_ONCE;
        for (chunk, equations) in equations.chunks(ROWS_AT_ONCE).enumerate() {
            let rows = rows.wrapping_add(chunk * ROWS_AT_ONCE * K::LANES);
            for lane in (0..grouped).step_by(LANES_AT_ONCE) {
                unsafe { self.exchange_lanes::<K, INWARD, LANES_AT_ONCE>(lane, equations, scales, rows) };
            }
            for lane in grouped..self.count {
                unsafe { self.exchange_lanes::<K, INWARD, 1>(lane, equations, scales, rows) };
            }
        }
    }

    #[inline(always)]
    unsafe fn exchange_lanes<K: Kernel, const INWARD: bool, const N: usize>(
        &self,
        first: usize,
        equations: &[u32],
        scales: &[f64],
        rows: *mut K::Real,
    ) {
        let vectors: [_; N] = std::array::from_fn(|k| self.vectors[first + k].at(0, scales.len()));
        let gains: [_; N] = std::array::from_fn(|k| self.gain::<INWARD>(first + k));
        for (row, &equation) in equations.iter().enumerate() {
            let equation = equation as usize;
            let scale = scales[equation];
            unsafe {
                let lanes = rows.add(row * K::LANES + first).cast::<[K::Real; N]>();
                let mut values = lanes.read();
                for k in 0..N {
                    if INWARD {
                        values[k] = Real::from_f64(*vectors[k].add(equation) * scale * gains[k]);
                    } else {
                        *vectors[k].add(equation) = values[k].to_f64() * scale * gains[k];
                    }
                }
                if INWARD {
                    lanes.write(values);
                }
            }
        }
    }
}
