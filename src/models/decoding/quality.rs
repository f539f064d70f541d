//! A neuron's measured tuning, and whether a cosine describes it.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use super::cosine::Design;
use super::{Cosine, Recording};
use crate::geometry::sphere::{angle_of, unit};
use crate::statistics::mean;

/// With more different directions than this, they count as continuous.
const MOST_TARGETS: usize = 24;
const CONTINUOUS_SECTORS: usize = 12;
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
    /// The same rate in every row.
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
}

/// The rows grouped by direction: by target if there are few, and otherwise in equal sectors.
#[derive(Clone, Debug)]
pub struct Sectors {
    /// The mean direction of each group, ascending from 0 to 2π.
    pub angles: Vec<f64>,
    rows: Vec<Vec<usize>>,
    /// For fitting cos 2θ, if the directions allow it.
    doubled: Option<Design>,
}

impl Sectors {
    pub fn new(directions: &[f64]) -> Self {
        const TENTHS_OF_A_DEGREE: usize = 3600;
        let sector =
            |angle: f64, count: usize| (angle.rem_euclid(TAU) / TAU * count as f64).round() as usize % count;
        let occupied = |count| directions.iter().map(|&angle| sector(angle, count)).collect::<BTreeSet<_>>();
        let has_targets = occupied(TENTHS_OF_A_DEGREE).len() <= MOST_TARGETS.min(directions.len() / 2);
        let count = if has_targets { TENTHS_OF_A_DEGREE } else { CONTINUOUS_SECTORS };
        let mut groups = vec![Vec::new(); count];
        for (row, &angle) in directions.iter().enumerate() {
            groups[sector(angle, count)].push(row);
        }
        let centre = |rows: &[usize]| angle_of(rows.iter().map(|&row| unit(directions[row])).sum());
        let mut groups: Vec<_> =
            groups.into_iter().filter(|rows| !rows.is_empty()).map(|rows| (centre(&rows), rows)).collect();
        groups.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (angles, rows) = groups.into_iter().unzip();
        Self { angles, rows, doubled: Design::new(directions.iter().map(|angle| 2.0 * angle)) }
    }

    /// Each group's mean of `values`, with its standard error.
    pub fn means(&self, values: &[f64]) -> Vec<(f64, f64)> {
        let summarise = |rows: &Vec<usize>| {
            let own: Vec<f64> = rows.iter().map(|&row| values[row]).collect();
            let count = own.len() as f64;
            (
                mean(own.iter().copied()).unwrap_or_default(),
                (scatter(&own) / (count * (count - 1.0)).max(1.0)).sqrt(),
            )
        };
        self.rows.iter().map(summarise).collect()
    }
}

impl Recording {
    /// Judges a neuron's fitted `cosine` by two F-tests: for tuning, and for lack of fit.
    pub(crate) fn quality(&self, neuron: usize, cosine: &Cosine, sectors: &Sectors) -> Quality {
        let rates = self.rates(neuron);
        let total = scatter(rates);
        if total == 0.0 {
            return Quality { r_squared: None, shape: Shape::Silent };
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
        let misfit = between - misfit_freedom * noise / noise_freedom;
        let fits_badly = is_significant([between, misfit_freedom], [noise, noise_freedom])
            && explained < GOOD_SHARE * (explained + misfit);

        // A single peak, however narrow, has a second harmonic no larger than its first.
        let second_harmonic =
            || sectors.doubled.as_ref().map_or(0.0, |design| design.fit(&residuals).depth());
        let shape = if fits_badly {
            let depth = second_harmonic();
            let dominates = depth > cosine.depth() && depth * depth * rows > misfit;
            if dominates { Shape::TwoPeaked } else { Shape::Other }
        } else if is_significant([explained, 2.0], [unexplained, rows - 3.0]) {
            Shape::Cosine
        } else {
            Shape::Untuned
        };
        Quality { r_squared: Some(explained / total), shape }
    }
}

/// The sum of squares about the mean.
fn scatter(values: &[f64]) -> f64 {
    let mean = mean(values.iter().copied()).unwrap_or_default();
    values.iter().map(|value| (value - mean) * (value - mean)).sum()
}

/// The F-test of two sums of squares with their degrees of freedom, by Paulson's normal approximation.
fn is_significant([effect, effect_freedom]: [f64; 2], [noise, noise_freedom]: [f64; 2]) -> bool {
    if effect_freedom < 1.0 || noise_freedom < 1.0 {
        return false;
    }
    let a = 2.0 / (9.0 * effect_freedom);
    let b = 2.0 / (9.0 * noise_freedom);
    let effect = (effect / effect_freedom).cbrt();
    let noise = (noise / noise_freedom).cbrt();
    (1.0 - b) * effect - (1.0 - a) * noise > SIGNIFICANT * (b * effect * effect + a * noise * noise).sqrt()
}
