//! The principal components of a population's activity, which need no directions.

use faer::{Mat, Side};

use crate::models::products::{is_tall, product, smaller_gram};
use crate::statistics::mean;
use crate::{Error, Result, Task};

/// How many components are kept for their share of the variance.
const KEPT: usize = 10;
/// With more neurons than this, the components are found from at most so many rows, which bounds the eigenproblem.
const LARGEST_PROBLEM: usize = 1000;

/// The axes along which a population's activity varies most.
///
/// Rates enter by their square roots, whose Poisson noise has the same variance at any rate. Each neuron is then scaled to a variance
/// of 1, so that a few fast ones do not take all.
pub struct PrincipalComponents {
    /// The share of the variance along each of the first components, descending.
    pub shares: Vec<f64>,
    is_signed: bool,
    /// Each neuron's mean, and its weight in each of the first three components.
    loadings: Vec<(f64, [f64; 3])>,
}

fn stabilised(rate: f64, is_signed: bool) -> f64 {
    if is_signed { rate } else { rate.sqrt() }
}

impl PrincipalComponents {
    /// The components of each neuron's `rates` over these `rows`. Values that are signed enter as they are.
    pub fn of(rates: &[&[f64]], rows: &[usize], is_signed: bool, task: &Task) -> Result<Self> {
        let stride =
            if rates.len() > LARGEST_PROBLEM { rows.len().div_ceil(LARGEST_PROBLEM).max(1) } else { 1 };
        let mut values = Mat::from_fn(rows.len().div_ceil(stride), rates.len(), |row, neuron| {
            stabilised(rates[neuron][rows[row * stride]], is_signed)
        });
        let mut scalings = Vec::new();
        for neuron in 0..rates.len() {
            let own = values.col_as_slice_mut(neuron);
            let level = mean(own.iter().copied()).unwrap_or_default();
            let deviation = mean(own.iter().map(|value| (value - level).powi(2))).unwrap_or_default().sqrt();
            let scale = if deviation > 1e-12 * level.abs() + 1e-100 { 1.0 / deviation } else { 0.0 };
            own.iter_mut().for_each(|value| *value = (*value - level) * scale);
            scalings.push((level, scale));
        }

        let gram = smaller_gram(values.as_ref(), task)?;
        let eigen = gram
            .self_adjoint_eigen(Side::Lower)
            .map_err(|_| Error::input("the rates are too extreme for principal components"))?;
        let size = gram.nrows();
        let total: f64 = (0..size).map(|index| gram[(index, index)]).sum();
        // The eigenvalues ascend.
        let descending = || (0..size).rev().filter(|index| eigen.S()[*index] > 1e-9 * total);
        let shares = descending().take(KEPT).map(|index| eigen.S()[index] / total).collect();
        let mut loadings = Vec::from_iter(scalings.iter().map(|(level, _)| (*level, [0.0; 3])));
        for (component, index) in descending().take(3).enumerate() {
            let own = eigen.U().subcols(index, 1);
            let axis =
                if is_tall(values.as_ref()) { own.to_owned() } else { product(values.transpose(), own) };
            let axis = axis.col_as_slice(0);
            // The sign is arbitrary, so it is fixed by the largest weight.
            let largest = axis.iter().copied().max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(1.0);
            let length = largest.signum() * axis.iter().map(|weight| weight * weight).sum::<f64>().sqrt();
            for (((_, weights), weight), (_, scale)) in loadings.iter_mut().zip(axis).zip(&scalings) {
                weights[component] = weight / length * scale;
            }
        }
        Ok(Self { shares, is_signed, loadings })
    }

    /// The place of one `row` of the same neurons' `rates` on the first three components.
    pub fn project(&self, rates: &[&[f64]], row: usize) -> [f64; 3] {
        let along = |component: usize| {
            let terms = rates.iter().zip(&self.loadings);
            terms
                .map(|(rates, (level, weights))| {
                    (stabilised(rates[row], self.is_signed) - level) * weights[component]
                })
                .sum()
        };
        [0, 1, 2].map(along)
    }
}
