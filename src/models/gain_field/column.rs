//! One column's step, in a single pass over its neurons.

use pulp::Simd;

/// Rings are padded to a multiple of the widest SIMD vector.
pub(super) const LANES: usize = 16;

/// What every column shares. Padding has a direction of zero, so it adds nothing to any sum.
pub(super) struct Ring<'a> {
    pub cos: &'a [f32],
    pub sin: &'a [f32],
    pub matched: &'a [f32],
}

/// The step u ← kept u + uniform + pull · r, and the output layer's share of h.
pub(super) struct Column {
    pub kept: f32,
    pub uniform: f32,
    pub pull: [f32; 2],
    pub inhibition: f32,
}

/// Σ rate r over each layer. The output layer's still lacks its factor η.
pub(super) struct Sums {
    pub recurrent: [f32; 2],
    pub output: [f32; 2],
}

impl Column {
    /// `alive` is read only if `LESIONED`.
    #[inline(always)]
    pub fn step<S: Simd, const LESIONED: bool>(
        &self,
        simd: S,
        ring: &Ring<'_>,
        potentials: &mut [f32],
        alive: [&[f32]; 2],
    ) -> Sums {
        let potentials = S::as_mut_simd_f32s(potentials).0;
        let count = potentials.len();
        let cos = &S::as_simd_f32s(ring.cos).0[..count];
        let sin = &S::as_simd_f32s(ring.sin).0[..count];
        let matched = &S::as_simd_f32s(ring.matched).0[..count];
        let alive = [&S::as_simd_f32s(alive[0]).0[..count], &S::as_simd_f32s(alive[1]).0[..count]];
        let kept = simd.splat_f32s(self.kept);
        let uniform = simd.splat_f32s(self.uniform);
        let pull_x = simd.splat_f32s(self.pull[0]);
        let pull_y = simd.splat_f32s(self.pull[1]);
        let inhibition = simd.splat_f32s(self.inhibition);
        let zero = simd.splat_f32s(0.0);
        let mut rate_x = zero;
        let mut rate_y = zero;
        let mut output_x = zero;
        let mut output_y = zero;
        for index in 0..count {
            let cos = cos[index];
            let sin = sin[index];
            let input = simd.mul_add_e_f32s(pull_x, cos, simd.mul_add_e_f32s(pull_y, sin, uniform));
            potentials[index] = simd.mul_add_e_f32s(kept, potentials[index], input);
            let mut rate = simd.max_f32s(potentials[index], zero);
            if LESIONED {
                rate = simd.mul_f32s(rate, alive[0][index]);
            }
            let mut output =
                simd.max_f32s(simd.sub_f32s(rate, simd.add_f32s(inhibition, matched[index])), zero);
            if LESIONED {
                output = simd.mul_f32s(output, alive[1][index]);
            }
            rate_x = simd.mul_add_e_f32s(rate, cos, rate_x);
            rate_y = simd.mul_add_e_f32s(rate, sin, rate_y);
            output_x = simd.mul_add_e_f32s(output, cos, output_x);
            output_y = simd.mul_add_e_f32s(output, sin, output_y);
        }
        Sums {
            recurrent: [simd.reduce_sum_f32s(rate_x), simd.reduce_sum_f32s(rate_y)],
            output: [simd.reduce_sum_f32s(output_x), simd.reduce_sum_f32s(output_y)],
        }
    }
}
