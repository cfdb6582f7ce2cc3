//! Member and link kernels, batched across SIMD lanes.
