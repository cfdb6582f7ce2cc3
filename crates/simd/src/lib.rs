//! Numbers that kernels are generic over, and the small algebra they share.
//!
//! | Trait | Adds | Implemented by |
//! |---|---|---|
//! | [`Real`] | Smooth arithmetic | Everything below, [`Dual`] and [`Directional`] |
//! | [`Simd`] | Comparisons, choices and powers, lane by lane | Everything below |
//! | [`Lanes`] | Storage in a [`Pack`], a lane to a member | `f64`, NEON, AVX2 |
//! | [`WideLanes`] | Storage in a [`WidePack`], a lane to a fibre | `f64`, NEON, AVX2, AVX-512 |
//!
//! Kernel code is `#[inline(always)]` and free of closures, so that all of it is compiled inside the one
//! function that enables the processor's vector instructions. [`Width`] picks that function at run time.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod directional;
mod dual;
mod lanes;
mod matrix;
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
mod neon;
mod power;
mod scalar;
mod vector;
mod width;

pub use directional::Directional;
pub use dual::Dual;
pub use lanes::{LANES, Lanes, Pack, Real, Simd, WIDE_LANES, WideLanes, WidePack};
pub use matrix::{Lu, inner, times};
pub use vector::{Quaternion, Triad, Vector};
pub use width::{Kernel, WideKernel, Width};

/// Implements binary operators on a wrapped register, each by one instruction.
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon")))]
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

#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon")))]
use operators;
