//! A neuron's measured tuning, and whether a cosine describes it.

use rayon::prelude::*;

use super::cosine::Design;
use super::order::{Inflation, RowOrder, Sequence};
use super::{Cosine, Recording, Sectors};
use crate::statistics::mean;
use crate::{Result, Task};

/// The standard normal deviate of p = 0.01.
const SIGNIFICANT: f64 = 2.326;
/// A cosine fits if it accounts for this share of the rate's dependence on direction.
const GOOD_SHARE: f64 = 0.7;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Cosine,
    TwoPeaked,
    /// Tuned, but neither as a cosine nor with two peaks: narrowly, for instance.
    Other,
    /// No significant dependence on direction.
    Untuned,
    /// The neuron has the same rate in every row.
    Silent,
}

impl Shape {
    pub fn name(self) -> &'static str {
        match self {
            Self::Cosine => "cosine",
            Self::TwoPeaked => "two-peaked",
            Self::Other => "not a cosine",
            Self::Untuned => "untuned",
            Self::Silent => "silent",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quality {
    /// The share of the variance between rows that the cosine explains. A silent neuron has none.
    pub r_squared: Option<f64>,
    pub shape: Shape,
    /// The factor by which dependence between rows multiplies the variance of a sector's mean rate.
    pub inflation: f64,
}

impl Recording {
    /// The groups in which tuning is shown and judged.
    pub(crate) fn sectors(&self) -> Sectors {
        Sectors::with_at_most(24, &self.directions, 12)
    }

    /// Judges each neuron's cosine in its `tuning`.
    pub(crate) fn qualities(
        &self,
        tuning: &[Cosine],
        sectors: &Sectors,
        order: &RowOrder,
        task: &Task,
    ) -> Result<Vec<Quality>> {
        let doubled = Design::new(self.directions.iter().map(|angle| 2.0 * angle));
        let judge = |neuron: usize| {
            task.check().map(|()| self.quality(neuron, &tuning[neuron], sectors, order, doubled.as_ref()))
        };
        (0..tuning.len()).into_par_iter().map(judge).collect()
    }

    /// Judges one neuron's cosine by two F-tests: for tuning, and for lack of fit. `doubled` fits cos 2θ, if the
    /// directions allow it.
    fn quality(
        &self,
        neuron: usize,
        cosine: &Cosine,
        sectors: &Sectors,
        order: &RowOrder,
        doubled: Option<&Design>,
    ) -> Quality {
        let rates = self.rates(neuron);
        let total = scatter(rates);
        if total == 0.0 {
            return Quality { r_squared: None, shape: Shape::Silent, inflation: 1.0 };
        }
        let level = cosine.rate_along(self.design.mean);
        let [c1, c2] = cosine.modulation.into();
        let residuals: Vec<f64> = rates
            .iter()
            .zip(&self.design.centred)
            .map(|(rate, [x, y])| rate - level - c1 * x - c2 * y)
            .collect();
        let unexplained = scatter(&residuals).min(total);
        let explained = total - unexplained;

        // What the residuals still owe to direction is misfit; the rest is noise.
        let rows = rates.len() as f64;
        let groups = sectors.rows.len() as f64;
        let means = sectors.means(&residuals);
        let between: f64 =
            means.iter().zip(&sectors.rows).map(|((mean, _), rows)| mean * mean * rows.len() as f64).sum();
        let misfit_freedom = groups - 3.0;
        let noise_freedom = rows - groups;
        let noise = (unexplained - between).max(0.0);
        // Each test takes the dependence of what would be noise if it found nothing.
        let [without_tuning, without_misfit] =
            [rates, &residuals].map(|noise| inflation(noise, sectors, order));
        let misfit = between - without_misfit.of_sectors * misfit_freedom * noise / noise_freedom;
        let fits_badly =
            is_significant([between, misfit_freedom], [noise, noise_freedom], without_misfit.of_sectors)
                && explained < GOOD_SHARE * (explained + misfit);

        // A single peak, however narrow, has a second harmonic no larger than its first.
        let second_harmonic = || doubled.map_or(0.0, |design| design.fit(&residuals).depth());
        let shape = if fits_badly {
            let depth = second_harmonic();
            let dominates = depth > cosine.depth() && depth * depth * rows > misfit;
            if dominates { Shape::TwoPeaked } else { Shape::Other }
        } else if is_significant([explained, 2.0], [unexplained, rows - 3.0], without_tuning.of_cosine) {
            Shape::Cosine
        } else {
            Shape::Untuned
        };
        Quality { r_squared: Some(explained / total), shape, inflation: without_misfit.of_sectors }
    }
}

/// The inflation for these `values` as noise. Where tuning and drift cannot be told apart, tuning would pass for drift, so only
/// the drift within each sector is counted.
fn inflation(values: &[f64], sectors: &Sectors, order: &RowOrder) -> Inflation {
    if order.sequence != Sequence::Confounded {
        return order.inflation(values);
    }
    let mut within = values.to_vec();
    for (rows, (level, _)) in sectors.rows.iter().zip(sectors.means(values)) {
        rows.iter().for_each(|row| within[*row] -= level);
    }
    order.inflation(&within)
}

/// The sum of squares about the mean.
pub(super) fn scatter(values: &[f64]) -> f64 {
    let mean = mean(values.iter().copied()).unwrap_or_default();
    values.iter().map(|value| (value - mean) * (value - mean)).sum()
}

/// The F-test of two sums of squares with their degrees of freedom, by Paulson's normal approximation. The rows count as
/// fewer by the factor `inflation`.
pub(super) fn is_significant(
    [effect, effect_freedom]: [f64; 2],
    [noise, noise_freedom]: [f64; 2],
    inflation: f64,
) -> bool {
    let noise_freedom = noise_freedom / inflation;
    if effect_freedom < 1.0 || noise_freedom < 1.0 {
        return false;
    }
    let a = 2.0 / (9.0 * effect_freedom);
    let b = 2.0 / (9.0 * noise_freedom);
    let effect = (effect / effect_freedom).cbrt();
    let noise = (noise / noise_freedom).cbrt();
    (1.0 - b) * effect - (1.0 - a) * noise > SIGNIFICANT * (b * effect * effect + a * noise * noise).sqrt()
}
