//! Von Mises tuning with one peak or two opposite ones, fitted to a neuron's rates by least squares.

use std::f64::consts::TAU;

use nalgebra::{Matrix2, Vector2};

use super::Sectors;
use super::quality::{is_significant, scatter};
use crate::geometry::sphere::{angle_of, unit};

/// The least κ. At this value the curve is a cosine, to a few percent.
const LEAST_CONCENTRATION: f64 = 0.05;
/// The greatest κ, at which cosh κ is still finite.
const GREATEST_CONCENTRATION: f64 = 500.0;
/// The number of directions on the grid that stands in for very many rows. They are 2.5° apart.
const GRID: usize = 144;
/// Between continuous directions, a peak is at least the circle over this number wide.
const FINEST: usize = 36;
/// The κ of the peak that is tried all round the circle, for a place to start from. It is 48° wide.
const SEEKING_CONCENTRATION: f64 = 8.0;
/// How many step sizes the search tries, each half of the last.
const REFINEMENTS: usize = 9;

/// The tuning curve b + a₁ g(cos(θ − μ)) + a₂ g(−cos(θ − μ)), where g(c) is exp(κc), scaled to run from 0 to 1.
#[derive(Clone, Copy, Debug)]
pub struct VonMises {
    /// The floor b, in Hz.
    pub floor: f64,
    /// The peaks' heights a₁ and a₂, in Hz. The second is the lower, and zero unless it is significant.
    pub heights: [f64; 2],
    /// The direction μ of the higher peak, from 0 to 2π.
    pub preferred: f64,
    /// The concentration κ. A larger one gives narrower peaks.
    concentration: f64,
}

/// The lengths of the first two harmonics of a tuning curve over its mean. The first is one less the circular variance.
#[derive(Clone, Copy, Debug)]
pub struct Selectivity {
    pub direction: f64,
    pub axis: f64,
}

impl Selectivity {
    /// The selectivity of a neuron with these `means` at these `angles`. `None` if it is silent, or has a mean below
    /// zero.
    pub fn of(angles: &[f64], means: &[f64]) -> Option<Self> {
        let total: f64 = means.iter().sum();
        let harmonic = |order: f64| {
            angles
                .iter()
                .zip(means)
                .map(|(angle, mean)| *mean * unit(order * angle))
                .sum::<Vector2<f64>>()
                .norm()
                / total
        };
        (total > 0.0 && means.iter().all(|mean| *mean >= 0.0))
            .then(|| Self { direction: harmonic(1.0), axis: harmonic(2.0) })
    }
}

/// The function g of [`VonMises`], at a cosine and, if there are two `peaks`, at its negative.
fn bumps(concentration: f64, peaks: usize) -> impl Fn(f64) -> Vector2<f64> {
    let trough = (-2.0 * concentration).exp();
    let bump = move |cosine: f64| ((concentration * (cosine - 1.0)).exp() - trough) / (1.0 - trough);
    move |cosine| Vector2::new(bump(cosine), if peaks > 1 { bump(-cosine) } else { 0.0 })
}

/// The directions at which a curve is compared with the rates, and the share that each row has in each.
///
/// They are the targets, or the rows themselves. Of very many rows, each is shared between its two neighbours on a fine grid,
/// which moves as smoothly with the directions as the rows would.
pub struct Supports {
    angles: Vec<f64>,
    /// The same directions as unit vectors.
    axes: Vec<Vector2<f64>>,
    /// The rows of each direction, each with its share.
    shares: Vec<Vec<(usize, f64)>>,
    /// The sum of each direction's shares.
    weights: Vec<f64>,
    /// How many peaks of the least width fit round the circle.
    resolution: usize,
}

impl Supports {
    /// The supports for these `directions`, in radians, of which `targets` has the distinct ones if they are few.
    pub fn new(directions: &[f64], targets: &Sectors) -> Self {
        let whole = |rows: &[usize]| rows.iter().map(|row| (*row, 1.0)).collect::<Vec<_>>();
        let supports: Vec<(f64, Vec<(usize, f64)>)> = if targets.are_targets {
            targets.angles.iter().zip(&targets.rows).map(|(angle, rows)| (*angle, whole(rows))).collect()
        } else if directions.len() <= GRID {
            directions.iter().enumerate().map(|(row, angle)| (*angle, whole(&[row]))).collect()
        } else {
            let mut nodes =
                Vec::from_iter((0..GRID).map(|node| (TAU * node as f64 / GRID as f64, Vec::new())));
            for (row, angle) in directions.iter().enumerate() {
                let place = angle.rem_euclid(TAU) / TAU * GRID as f64;
                for (step, share) in [(0, 1.0 - place.fract()), (1, place.fract())] {
                    nodes[(place as usize + step) % GRID].1.extend((share > 0.0).then_some((row, share)));
                }
            }
            nodes.into_iter().filter(|(_, shares)| !shares.is_empty()).collect()
        };
        let resolution = if targets.are_targets { supports.len() } else { FINEST.min(directions.len() / 2) };
        let (angles, shares): (Vec<_>, Vec<_>) = supports.into_iter().unzip();
        let weights = shares.iter().map(|shares| shares.iter().map(|(_, share)| share).sum()).collect();
        Self { axes: angles.iter().map(|angle| unit(*angle)).collect(), angles, shares, weights, resolution }
    }

    fn means(&self, rates: &[f64]) -> Vec<f64> {
        let total =
            |shares: &Vec<(usize, f64)>| shares.iter().map(|(row, share)| share * rates[*row]).sum::<f64>();
        self.shares.iter().zip(&self.weights).map(|(shares, weight)| total(shares) / weight).collect()
    }
}

/// A neuron's mean rate at each support.
struct SupportMeans<'a> {
    supports: &'a Supports,
    means: Vec<f64>,
    rows: f64,
}

impl VonMises {
    /// Fits the curve to each row's rate. `inflation` is the factor by which dependence between rows multiplies the variance of
    /// a mean rate. `None` for a flat curve, or with too few directions.
    pub fn fit(rates: &[f64], supports: &Supports, inflation: f64) -> Option<Self> {
        let measured = SupportMeans { supports, means: supports.means(rates), rows: rates.len() as f64 };
        let groups = supports.resolution;
        let highest = measured.highest().filter(|_| groups >= 4)?;
        // A node of the grid that a row has only just reached must count as little.
        let counted =
            measured.means.iter().zip(&supports.weights).map(|(mean, weight)| mean * weight.min(1.0));
        let weighted = supports.angles.iter().zip(counted);
        let centroid = angle_of(weighted.map(|(angle, mean)| mean * unit(*angle)).sum());
        let best = |peaks: usize| {
            let fits = [highest, centroid].into_iter().filter_map(|start| measured.search(start, peaks));
            fits.max_by(|a, b| a.1.total_cmp(&b.1))
        };
        let (single, explained) = best(1)?;
        let is_better = |(_, by_both): &(Self, f64)| {
            let noise = (scatter(rates) - by_both).max(0.0);
            groups >= 6 && is_significant([by_both - explained, 1.0], [noise, measured.rows - 5.0], inflation)
        };
        Some(best(2).filter(is_better).map_or(single, |(double, _)| double))
    }

    pub fn peaks(&self) -> usize {
        1 + usize::from(self.heights[1] > 0.0)
    }

    pub fn rate(&self, angle: f64) -> f64 {
        self.floor
            + bumps(self.concentration, 2)((angle - self.preferred).cos()).dot(&Vector2::from(self.heights))
    }

    /// A peak's full width at half of its height, in radians.
    pub fn width(&self) -> f64 {
        2.0 * (self.concentration.cosh().ln() / self.concentration).acos()
    }
}

impl SupportMeans<'_> {
    /// The direction of the highest rate. Between continuous directions a single row says little, so there it is the direction
    /// at which a narrow peak explains the most.
    fn highest(&self) -> Option<f64> {
        let Supports { angles, resolution, .. } = self.supports;
        let height = |angle: f64| Some((angle, self.linear_fit(angle, SEEKING_CONCENTRATION, 1)?.1));
        let heights: Vec<(f64, f64)> = match angles.len() == *resolution {
            true => angles.iter().copied().zip(self.means.iter().copied()).collect(),
            false => (0..FINEST).filter_map(|place| height(TAU * place as f64 / FINEST as f64)).collect(),
        };
        heights.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).map(|(angle, _)| angle)
    }

    /// A compass search over μ and ln κ. Gives the curve, and the sum of squares that it explains.
    fn search(&self, start: f64, peaks: usize) -> Option<(VonMises, f64)> {
        // A peak that is narrower than the spacing of the directions could have any height between two.
        let spacing = TAU / self.supports.resolution as f64;
        let sharpest = (2_f64.ln() / (1.0 - (0.5 * spacing).cos())).min(GREATEST_CONCENTRATION);
        // Two broad bumps add up to a constant.
        let broadest = if peaks == 1 { LEAST_CONCENTRATION } else { 1.0 };
        let attempt = |preferred: f64, concentration: f64| {
            self.linear_fit(preferred.rem_euclid(TAU), concentration.min(sharpest).max(broadest), peaks)
        };
        let mut best = attempt(start, 2.0)?;
        for refinement in 0..REFINEMENTS {
            let step = 0.5_f64.powi(refinement as i32);
            for _ in 0..8 {
                let VonMises { preferred, concentration, .. } = best.0;
                let moves = [(0.3 * step, 0.0), (-0.3 * step, 0.0), (0.0, step), (0.0, -step)].into_iter();
                let mut tried = moves.filter_map(|(turn, sharpen)| {
                    attempt(preferred + turn, concentration * f64::exp(sharpen))
                });
                let Some(better) = tried.find(|(_, explained)| *explained > best.1) else { break };
                best = better;
            }
        }
        let (mut curve, explained) = best;
        if curve.heights[1] > curve.heights[0] {
            curve.heights.reverse();
            curve.preferred = angle_of(-unit(curve.preferred));
        }
        Some((curve, explained))
    }

    /// The best floor and heights for this shape, unless a peak would point down.
    fn linear_fit(&self, preferred: f64, concentration: f64, peaks: usize) -> Option<(VonMises, f64)> {
        let (bumps, peak) = (bumps(concentration, peaks), unit(preferred));
        let mut level = 0.0;
        let mut centre = Vector2::zeros();
        let mut moments = Matrix2::zeros();
        let mut products = Vector2::zeros();
        for ((axis, weight), mean) in self.supports.axes.iter().zip(&self.supports.weights).zip(&self.means) {
            let share = weight / self.rows;
            let basis = bumps(axis.dot(&peak));
            level += share * mean;
            centre += share * basis;
            moments += share * basis * basis.transpose();
            products += share * mean * basis;
        }
        let variances = moments - centre * centre.transpose();
        let covariances = products - level * centre;
        let heights = match peaks {
            1 => Vector2::new(covariances.x / variances.m11, 0.0),
            _ => variances.try_inverse()? * covariances,
        };
        let points_up =
            heights.iter().take(peaks).all(|height| height.is_finite() && *height > 1e-9 * level.abs());
        let curve = VonMises {
            floor: level - heights.dot(&centre),
            heights: heights.into(),
            preferred,
            concentration,
        };
        points_up.then(|| (curve, self.rows * heights.dot(&covariances)))
    }
}
