//! One neuron's Gaussian tuning in `D` dimensions, in units where the data span 0 to 1.

/// Added to every variance before it is inverted, so that repeated or collinear data leave the
/// covariance positive definite. No tuning curve is narrower than a thousandth of the data's range.
pub(super) const LEAST_VARIANCE: f64 = 1e-6;

pub(super) type Matrix<const D: usize> = [[f64; D]; D];

/// Views a flat list of numbers as points.
#[inline(always)]
pub(super) fn points<const D: usize>(flat: &[f64]) -> &[[f64; D]] {
    flat.as_chunks().0
}

#[inline(always)]
pub(super) fn points_mut<const D: usize>(flat: &mut [f64]) -> &mut [[f64; D]] {
    flat.as_chunks_mut().0
}

/// Views a flat list of numbers as square matrices.
#[inline(always)]
pub(super) fn matrices<const D: usize>(flat: &[f64]) -> &[Matrix<D>] {
    points::<D>(flat).as_chunks().0
}

#[inline(always)]
pub(super) fn matrices_mut<const D: usize>(flat: &mut [f64]) -> &mut [Matrix<D>] {
    points_mut::<D>(flat).as_chunks_mut().0
}

#[inline(always)]
pub(super) fn difference<const D: usize>(a: &[f64; D], b: &[f64; D]) -> [f64; D] {
    let mut difference = *a;
    for k in 0..D {
        difference[k] -= b[k];
    }
    difference
}

#[inline(always)]
pub(super) fn squared_length<const D: usize>(vector: &[f64; D]) -> f64 {
    let mut sum = 0.0;
    for component in vector {
        sum += component * component;
    }
    sum
}

/// Eq. 7: moves `covariance` by the share `gain` towards the outer product of `offset`.
#[inline(always)]
pub(super) fn stretch<const D: usize>(covariance: &mut Matrix<D>, offset: &[f64; D], gain: f64) {
    for row in 0..D {
        for column in 0..D {
            covariance[row][column] += gain * (offset[row] * offset[column] - covariance[row][column]);
        }
    }
}

/// Factors Σ + [`LEAST_VARIANCE`] I as L Δ Lᵀ, which needs no square root, and returns the
/// logarithm of eq. 5's peak, less the constant that all neurons share.
///
/// `factor` gets L below its diagonal and 1/Δ on it.
#[inline(always)]
pub(super) fn factorize<const D: usize>(covariance: &Matrix<D>, factor: &mut Matrix<D>) -> f64 {
    let mut determinant = 1.0;
    for row in 0..D {
        let mut scaled = covariance[row];
        let mut pivot = covariance[row][row] + LEAST_VARIANCE;
        for column in 0..row {
            for k in 0..column {
                scaled[column] -= scaled[k] * factor[column][k];
            }
            factor[row][column] = scaled[column] * factor[column][column];
            pivot -= scaled[column] * factor[row][column];
        }
        // Only rounding can take a pivot below the least variance.
        let pivot = pivot.max(LEAST_VARIANCE);
        factor[row][row] = 1.0 / pivot;
        determinant *= pivot;
    }
    -0.5 * determinant.ln()
}

/// The squared Mahalanobis length of `offset`, by forward substitution in a [`factorize`]d covariance.
#[inline(always)]
pub(super) fn mahalanobis<const D: usize>(factor: &Matrix<D>, mut offset: [f64; D]) -> f64 {
    let mut sum = 0.0;
    for row in 0..D {
        for column in 0..row {
            offset[row] -= factor[row][column] * offset[column];
        }
        sum += offset[row] * offset[row] * factor[row][row];
    }
    sum
}
