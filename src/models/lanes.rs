//! SIMD operations whose quickest form depends on the processor.

use pulp::Simd;

/// WebAssembly's own maximum and minimum take a long detour for NaN and −0, which no rate needs.
const COMPARES: bool = cfg!(target_family = "wasm");

#[inline(always)]
pub fn larger<S: Simd>(simd: S, a: S::f32s, b: S::f32s) -> S::f32s {
    if COMPARES { simd.select_f32s(simd.less_than_f32s(b, a), a, b) } else { simd.max_f32s(a, b) }
}

#[inline(always)]
pub fn smaller<S: Simd>(simd: S, a: S::f32s, b: S::f32s) -> S::f32s {
    if COMPARES { simd.select_f32s(simd.less_than_f32s(a, b), a, b) } else { simd.min_f32s(a, b) }
}
