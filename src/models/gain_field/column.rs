//! One column's rates, in a single pass over its neurons.
//!
//! Without v, every column would hold the potentials m · r, with m = v_φ / χ. The output layer subtracts just
//! that, so the rates are computed as their excess over it. A short v then loses nothing to rounding.

use pulp::Simd;

use crate::models::lanes::{larger, smaller};

/// Rings are padded to a multiple of the widest SIMD vector.
pub(super) const LANES: usize = 16;

/// What every column shares. Padding has a direction of zero, so it adds nothing to any sum.
pub(super) struct Ring<'a> {
    pub cos: &'a [f32],
    pub sin: &'a [f32],
    /// m · r
    pub matched: &'a [f32],
}

/// The potentials u = m · r + uniform + tilt · r, and the output layer's share of h.
pub(super) struct Column {
    pub uniform: f32,
    pub tilt: [f32; 2],
    pub inhibition: f32,
}

pub(super) struct Sums {
    /// Σ (f(u) − f(m · r)) r
    pub excess: [f32; 2],
    /// Σ rate r over the output layer, still without its factor η.
    pub output: [f32; 2],
}

impl Column {
    /// `alive` is read only if `LESIONED`.
    #[inline(always)]
    pub fn sums<S: Simd, const LESIONED: bool>(&self, simd: S, ring: &Ring<'_>, alive: [&[f32]; 2]) -> Sums {
        let cos = S::as_simd_f32s(ring.cos).0;
        let count = cos.len();
        let sin = &S::as_simd_f32s(ring.sin).0[..count];
        let matched = &S::as_simd_f32s(ring.matched).0[..count];
        let alive = [&S::as_simd_f32s(alive[0]).0[..count], &S::as_simd_f32s(alive[1]).0[..count]];
        let uniform = simd.splat_f32s(self.uniform);
        let tilt_x = simd.splat_f32s(self.tilt[0]);
        let tilt_y = simd.splat_f32s(self.tilt[1]);
        let inhibition = simd.splat_f32s(self.inhibition);
        let zero = simd.splat_f32s(0.0);
        let mut excess_x = zero;
        let mut excess_y = zero;
        let mut output_x = zero;
        let mut output_y = zero;
        for index in 0..count {
            let cos = cos[index];
            let sin = sin[index];
            let below = smaller(simd, matched[index], zero);
            // The excess of a neuron that does not fire.
            let floor = simd.sub_f32s(below, matched[index]);
            let offset = simd.mul_add_e_f32s(tilt_x, cos, simd.mul_add_e_f32s(tilt_y, sin, uniform));
            let mut excess = larger(simd, simd.add_f32s(offset, below), floor);
            if LESIONED {
                excess = simd.select_f32s(simd.greater_than_f32s(alive[0][index], zero), excess, floor);
            }
            let mut output = larger(simd, simd.sub_f32s(excess, inhibition), zero);
            if LESIONED {
                output = simd.mul_f32s(output, alive[1][index]);
            }
            excess_x = simd.mul_add_e_f32s(excess, cos, excess_x);
            excess_y = simd.mul_add_e_f32s(excess, sin, excess_y);
            output_x = simd.mul_add_e_f32s(output, cos, output_x);
            output_y = simd.mul_add_e_f32s(output, sin, output_y);
        }
        Sums {
            excess: [simd.reduce_sum_f32s(excess_x), simd.reduce_sum_f32s(excess_y)],
            output: [simd.reduce_sum_f32s(output_x), simd.reduce_sum_f32s(output_y)],
        }
    }
}
