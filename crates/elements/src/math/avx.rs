//! Four lanes in an AVX2 register.
//!
//! SAFETY of every block in this file: the types are private to it, and the only way to code that uses them
//! is [`run`], whose caller has checked for AVX2 and FMA. Memory is reached through checked references only.

use std::arch::x86_64::*;
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use bytemuck::cast;

use super::{Kernel, LANES, Lanes, Pack, Real};

#[target_feature(enable = "avx2,fma")]
pub(super) fn run<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<Four>()
}

#[target_feature(enable = "avx2,fma")]
#[inline(never)]
fn apart<T>(work: impl FnOnce() -> T) -> T {
    work()
}

#[derive(Clone, Copy)]
struct Four(__m256d);

#[derive(Clone, Copy)]
struct Mask(__m256d);

macro_rules! operators {
    ($($kind:ident: $operator:ident $method:ident $instruction:ident;)*) => {$(
        impl $operator for $kind {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(unsafe { $instruction(self.0, other.0) })
            }
        }
    )*};
}

operators! {
    Four: Add add _mm256_add_pd;
    Four: Sub sub _mm256_sub_pd;
    Four: Mul mul _mm256_mul_pd;
    Four: Div div _mm256_div_pd;
    Mask: BitAnd bitand _mm256_and_pd;
    Mask: BitOr bitor _mm256_or_pd;
}

impl Neg for Four {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(unsafe { _mm256_xor_pd(self.0, _mm256_set1_pd(-0.0)) })
    }
}

impl Not for Mask {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(unsafe { _mm256_xor_pd(self.0, cast([u64::MAX; LANES])) })
    }
}

impl Real for Four {
    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self(unsafe { _mm256_set1_pd(value) })
    }

    #[inline(always)]
    fn plus_product(self, a: Self, b: Self) -> Self {
        Self(unsafe { _mm256_fmadd_pd(a.0, b.0, self.0) })
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(unsafe { _mm256_sqrt_pd(self.0) })
    }
}

#[inline(always)]
fn transpose([a, b, c, d]: [Four; 4]) -> [Four; 4] {
    unsafe {
        let (even, odd) = (_mm256_unpacklo_pd(a.0, b.0), _mm256_unpackhi_pd(a.0, b.0));
        let (far_even, far_odd) = (_mm256_unpacklo_pd(c.0, d.0), _mm256_unpackhi_pd(c.0, d.0));
        [
            Four(_mm256_permute2f128_pd::<0x20>(even, far_even)),
            Four(_mm256_permute2f128_pd::<0x20>(odd, far_odd)),
            Four(_mm256_permute2f128_pd::<0x31>(even, far_even)),
            Four(_mm256_permute2f128_pd::<0x31>(odd, far_odd)),
        ]
    }
}

impl Lanes for Four {
    const WIDTH: usize = LANES;
    type Mask = Mask;

    #[inline(always)]
    fn load(pack: &Pack, _: usize) -> Self {
        Self(cast(*pack))
    }

    #[inline(always)]
    fn store(self, pack: &mut Pack, _: usize) {
        *pack = cast(self.0);
    }

    #[inline(always)]
    fn gather<const N: usize>(rows: &[[f64; N]], at: &[u32; LANES], from: usize, _: usize) -> [Self; 4] {
        let mut loaded = [Self::zero(); LANES];
        for lane in 0..LANES {
            loaded[lane] = Self(unsafe { _mm256_loadu_pd(rows[at[lane] as usize][from..from + 4].as_ptr()) });
        }
        transpose(loaded)
    }

    #[inline(always)]
    fn scatter<const N: usize>(values: [Self; 4], rows: &mut [[f64; N]; LANES], from: usize, _: usize) {
        let values = transpose(values);
        for lane in 0..LANES {
            unsafe { _mm256_storeu_pd(rows[lane][from..from + 4].as_mut_ptr(), values[lane].0) };
        }
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(unsafe { _mm256_min_pd(self.0, other.0) })
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(unsafe { _mm256_max_pd(self.0, other.0) })
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self(unsafe { _mm256_andnot_pd(_mm256_set1_pd(-0.0), self.0) })
    }

    #[inline(always)]
    fn less(self, other: Self) -> Mask {
        Mask(unsafe { _mm256_cmp_pd::<_CMP_LT_OQ>(self.0, other.0) })
    }

    #[inline(always)]
    fn select(mask: Mask, yes: Self, no: Self) -> Self {
        Self(unsafe { _mm256_blendv_pd(no.0, yes.0, mask.0) })
    }

    #[inline(always)]
    fn bits(mask: Mask) -> u32 {
        unsafe { _mm256_movemask_pd(mask.0) as u32 }
    }

    #[inline(always)]
    fn fetch<T>(list: &[T], start: usize, count: usize) {
        if let Some(entries) = list.get(start..start + count) {
            for offset in (0..size_of_val(entries)).step_by(64) {
                unsafe { _mm_prefetch::<_MM_HINT_T0>(entries.as_ptr().cast::<i8>().add(offset)) };
            }
        }
    }

    #[inline(always)]
    fn apart<T>(work: impl FnOnce() -> T) -> T {
        unsafe { apart(work) }
    }
}
