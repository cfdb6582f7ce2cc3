//! Two lanes in a NEON register.
//!
//! SAFETY of every block in this file: it is compiled only for processors that all have NEON. Memory is reached
//! through checked references only.

use std::arch::aarch64::*;
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use crate::power::BIASED_WHOLE;
use crate::{LANES, Lanes, Pack, Real, Simd, WideLanes, WidePack, operators};

#[derive(Clone, Copy)]
pub(crate) struct Two(float64x2_t);

#[derive(Clone, Copy)]
pub(crate) struct Mask(uint64x2_t);

operators! {
    Two: Add add vaddq_f64;
    Two: Sub sub vsubq_f64;
    Two: Mul mul vmulq_f64;
    Two: Div div vdivq_f64;
    Mask: BitAnd bitand vandq_u64;
    Mask: BitOr bitor vorrq_u64;
}

impl Neg for Two {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(unsafe { vnegq_f64(self.0) })
    }
}

impl Not for Mask {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(unsafe { veorq_u64(self.0, vdupq_n_u64(u64::MAX)) })
    }
}

impl Two {
    #[inline(always)]
    fn from_slice(values: &[f64], from: usize) -> Self {
        Self(unsafe { vld1q_f64(values[from..from + 2].as_ptr()) })
    }

    #[inline(always)]
    fn write_to_slice(self, values: &mut [f64], from: usize) {
        unsafe { vst1q_f64(values[from..from + 2].as_mut_ptr(), self.0) }
    }

    /// The columns of the 2 × 2 matrix with these rows.
    #[inline(always)]
    fn transpose(upper: Self, lower: Self) -> [Self; 2] {
        unsafe { [Self(vzip1q_f64(upper.0, lower.0)), Self(vzip2q_f64(upper.0, lower.0))] }
    }
}

impl Real for Two {
    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self(unsafe { vdupq_n_f64(value) })
    }

    #[inline(always)]
    fn plus_product(self, a: Self, b: Self) -> Self {
        Self(unsafe { vfmaq_f64(self.0, a.0, b.0) })
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(unsafe { vsqrtq_f64(self.0) })
    }
}

impl Simd for Two {
    const WIDTH: usize = 2;
    type Mask = Mask;

    // NEON's own minimum and maximum treat NaN in other ways than the trait promises.
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self::select(self.less(other), self, other)
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self::select(other.less(self), self, other)
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self(unsafe { vabsq_f64(self.0) })
    }

    #[inline(always)]
    fn less(self, other: Self) -> Mask {
        Mask(unsafe { vcltq_f64(self.0, other.0) })
    }

    #[inline(always)]
    fn select(mask: Mask, yes: Self, no: Self) -> Self {
        Self(unsafe { vbslq_f64(mask.0, yes.0, no.0) })
    }

    #[inline(always)]
    fn bits(mask: Mask) -> u32 {
        unsafe { ((vgetq_lane_u64::<0>(mask.0) & 1) | (vgetq_lane_u64::<1>(mask.0) & 2)) as u32 }
    }

    #[inline(always)]
    fn exponent(self) -> Self {
        let biased = unsafe { vcvtq_f64_u64(vshrq_n_u64::<52>(vreinterpretq_u64_f64(self.0))) };
        Self(biased) - Self::splat(1023.0)
    }

    #[inline(always)]
    fn times_two_to(self, n: Self) -> Self {
        let field = unsafe { vreinterpretq_u64_f64((n + Self::splat(BIASED_WHOLE)).0) };
        self * Self(unsafe { vreinterpretq_f64_u64(vshlq_n_u64::<52>(field)) })
    }

    #[inline(never)]
    fn outline<T>(work: impl FnOnce() -> T) -> T {
        work()
    }
}

impl Lanes for Two {
    #[inline(always)]
    fn load(pack: &Pack, first: usize) -> Self {
        Self::from_slice(&pack.0, first)
    }

    #[inline(always)]
    fn store(self, pack: &mut Pack, first: usize) {
        self.write_to_slice(&mut pack.0, first);
    }

    #[inline(always)]
    fn gather<const N: usize>(rows: &[[f64; N]], at: &[u32; LANES], from: usize, first: usize) -> [Self; 4] {
        let upper = &rows[at[first] as usize];
        let lower = &rows[at[first + 1] as usize];
        let [a, b] = Self::transpose(Self::from_slice(upper, from), Self::from_slice(lower, from));
        let [c, d] = Self::transpose(Self::from_slice(upper, from + 2), Self::from_slice(lower, from + 2));
        [a, b, c, d]
    }

    #[inline(always)]
    fn scatter<const N: usize>(values: [Self; 4], rows: &mut [[f64; N]; LANES], from: usize, first: usize) {
        for k in [0, 2] {
            let [upper, lower] = Self::transpose(values[k], values[k + 1]);
            upper.write_to_slice(&mut rows[first], from + k);
            lower.write_to_slice(&mut rows[first + 1], from + k);
        }
    }
}

impl WideLanes for Two {
    #[inline(always)]
    fn load_wide(pack: &WidePack, first: usize) -> Self {
        Self::from_slice(&pack.0, first)
    }

    #[inline(always)]
    fn store_wide(self, pack: &mut WidePack, first: usize) {
        self.write_to_slice(&mut pack.0, first);
    }

    #[inline(always)]
    fn total(self) -> f64 {
        unsafe { vaddvq_f64(self.0) }
    }
}
