//! The run-time choice of instructions.

use crate::{Lanes, WideLanes};

/// Work on blocks of members that can run at any lane width.
pub trait Kernel {
    /// What the work gives.
    type Output;
    /// Does the work. Implementations are `#[inline(always)]`.
    fn run<R: Lanes>(self) -> Self::Output;
}

/// Work on fibres that can run at any lane width.
pub trait WideKernel {
    /// What the work gives.
    type Output;
    /// Does the work. Implementations are `#[inline(always)]`.
    fn run<R: WideLanes>(self) -> Self::Output;
}

/// How many members or fibres a kernel handles at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Width {
    /// One.
    Single,
    /// Up to four, as this processor allows.
    Four,
    /// As many as this processor allows.
    Widest,
}

impl Width {
    /// Runs a kernel on four lanes with AVX2 and FMA, on two with NEON, and otherwise on one.
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        #[cfg(target_arch = "x86_64")]
        if self != Self::Single && has_avx2() {
            // SAFETY: the processor has AVX2 and FMA, as just detected.
            return unsafe { crate::avx2::run(kernel) };
        }
        #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
        if self != Self::Single {
            return kernel.run::<crate::neon::Two>();
        }
        kernel.run::<f64>()
    }

    /// Runs a kernel on eight lanes with AVX-512, on four with AVX2 and FMA, on two with NEON, and otherwise on one.
    pub fn run_wide<K: WideKernel>(self, kernel: K) -> K::Output {
        #[cfg(target_arch = "x86_64")]
        if self == Self::Widest && has_avx2() && is_x86_feature_detected!("avx512f") {
            // SAFETY: the processor has AVX-512, AVX2 and FMA, as just detected.
            return unsafe { crate::avx512::run_wide(kernel) };
        }
        #[cfg(target_arch = "x86_64")]
        if self != Self::Single && has_avx2() {
            // SAFETY: the processor has AVX2 and FMA, as just detected.
            return unsafe { crate::avx2::run_wide(kernel) };
        }
        #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
        if self != Self::Single {
            return kernel.run::<crate::neon::Two>();
        }
        kernel.run::<f64>()
    }
}

#[cfg(target_arch = "x86_64")]
#[inline]
fn has_avx2() -> bool {
    is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")
}
