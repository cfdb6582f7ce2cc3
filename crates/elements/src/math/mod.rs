//! Numbers that kernels are generic over, and the small algebra they share.
//!
//! Kernel code is `#[inline(always)]` and free of closures, so that all of it is compiled inside the one
//! function that enables the processor's vector instructions.

#[cfg(target_arch = "x86_64")]
mod avx;
mod dual;
mod lanes;
mod matrix;
mod vector;

pub(crate) use dual::Dual;
pub use lanes::Width;
pub(crate) use lanes::{Kernel, LANES, Lanes, Pack, Real};
pub(crate) use matrix::{Lu, inner, times};
pub(crate) use vector::{Quaternion, Triad, Vector};
