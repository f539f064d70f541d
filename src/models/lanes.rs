//! Maxima in inner loops, whose quickest form depends on the processor.
//!
//! WebAssembly's usual one takes a long detour for NaN and −0, which no rate needs.

use pulp::Simd;

/// max(`potential`, 0)
#[inline(always)]
pub fn rectified(potential: f64) -> f64 {
    if potential > 0.0 { potential } else { 0.0 }
}

#[inline(always)]
pub fn larger<S: Simd>(simd: S, a: S::f32s, b: S::f32s) -> S::f32s {
    #[cfg(target_feature = "simd128")]
    if let Some(larger) = pseudo_maximum::<S>(a, b) {
        return larger;
    }
    simd.max_f32s(a, b)
}

/// `None` unless the vectors of `S` are WebAssembly's.
#[cfg(target_feature = "simd128")]
#[inline(always)]
fn pseudo_maximum<S: Simd>(a: S::f32s, b: S::f32s) -> Option<S::f32s> {
    use pulp::bytemuck::try_cast;
    try_cast(std::arch::wasm32::f32x4_pmax(try_cast(b).ok()?, try_cast(a).ok()?)).ok()
}
