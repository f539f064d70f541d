//! One population: its tuning curves and its response to a stimulus (eqs. 4–6).

use std::ops::RangeInclusive;

use nalgebra::{DMatrix, DVector};
use rand::RngExt;

use super::gaussian::{self, LEAST_VARIANCE, difference, matrices, matrices_mut, points, squared_length};
use super::lattice::Lattice;
use crate::models::lesion::Lesion;
use crate::random::Generator;
use crate::{Error, Result};

/// The most coordinates that one population can encode.
pub const MOST_DIMENSIONS: usize = 8;

/// A stimulus counts as at most this many ranges away from the data, so that no square overflows.
pub(super) const FARTHEST: f64 = 1e3;

/// Every variance before learning.
const INITIAL_VARIANCE: f64 = 0.05;

/// A neuron whose log-likelihood is this far below the winner's is taken as silent: it has less
/// than a millionth of the winner's activity.
const FAINTEST: f64 = 14.0;

/// Calls a method whose const parameter is the number of dimensions, so that its loops unroll.
macro_rules! in_dimensions {
    ($code:ident.$method:ident($($argument:expr),*)) => {
        match $code.dimensions() {
            1 => $code.$method::<1>($($argument),*),
            2 => $code.$method::<2>($($argument),*),
            3 => $code.$method::<3>($($argument),*),
            4 => $code.$method::<4>($($argument),*),
            5 => $code.$method::<5>($($argument),*),
            6 => $code.$method::<6>($($argument),*),
            7 => $code.$method::<7>($($argument),*),
            _ => $code.$method::<{ super::MOST_DIMENSIONS }>($($argument),*),
        }
    };
}
pub(super) use in_dimensions;

/// What a population learns.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Kind {
    /// Each neuron learns a mean and a full covariance (eqs. 2 and 7).
    Sonpc,
    /// The means learn, and all neurons share one round variance (eq. 18).
    Homoscedastic,
    /// Nothing learns: the means are an even grid over the data's range.
    Fixed {
        /// The tuning curves' standard deviation, as a share of the range.
        width: f64,
    },
    /// Kohonen's map (eqs. 1–3). It has no tuning curves, so the winner alone is active.
    Som,
}

/// Where the means are before learning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Start {
    /// In order, over the middle of the range.
    Grid,
    /// Anywhere in the range, which often leaves the map twisted.
    Random,
}

/// The active neurons, each with its share of the population's activity.
pub(super) type Activity = Vec<(usize, f64)>;

/// A population of neurons with Gaussian tuning curves, on a lattice.
///
/// Stimuli, means and covariances are in the data's own units. Inside, each coordinate is scaled so
/// that the range given at the start spans 0 to 1.
#[derive(Clone, Debug)]
pub struct Code {
    pub(super) kind: Kind,
    pub(super) lattice: Lattice,
    lows: Vec<f64>,
    spans: Vec<f64>,
    pub(super) means: Vec<f64>,
    pub(super) covariances: Vec<f64>,
    /// Each covariance in the form that [`gaussian::factorize`] gives.
    pub(super) factors: Vec<f64>,
    pub(super) log_peaks: Vec<f64>,
    /// The variance of all neurons, where they share one.
    pub(super) shared_variance: f64,
    pub(super) silenced: Lesion,
}

impl Code {
    /// A population of `sides[0]` by `sides[1]` neurons for data with one of `ranges` per coordinate.
    /// Data of one coordinate get a chain as long as the longer side.
    ///
    /// # Errors
    /// If the lattice or a range is empty, or if the kind cannot have that many coordinates.
    pub fn new(
        kind: Kind,
        sides: [usize; 2],
        ranges: &[RangeInclusive<f64>],
        start: Start,
        random: &mut Generator,
    ) -> Result<Self> {
        let dimensions = ranges.len();
        let spans: Vec<f64> = ranges.iter().map(|range| range.end() - range.start()).collect();
        if !(1..=MOST_DIMENSIONS).contains(&dimensions) {
            let limit = format!("a code has 1 to {MOST_DIMENSIONS} coordinates, not {dimensions}");
            return Err(Error::input(limit));
        }
        if sides.contains(&0) || !spans.iter().all(|span| span.is_normal() && *span > 0.0) {
            return Err(Error::input("a code needs at least one neuron, and a range for each coordinate"));
        }
        let is_fixed = matches!(kind, Kind::Fixed { .. });
        if is_fixed && dimensions > 2 {
            let limit = format!("the fixed code is a grid over one or two coordinates, not {dimensions}");
            return Err(Error::input(limit));
        }
        let lattice = Lattice::for_data(sides, dimensions);
        let neurons = lattice.neurons();
        let mean = |index: usize| {
            let place = lattice.place(index / dimensions);
            let axis = index % dimensions;
            let share = match lattice.sides.get(axis) {
                Some(&side) if side > 1 => place[axis] as f64 / (side - 1) as f64,
                _ => 0.5,
            };
            match start {
                _ if is_fixed => share,
                Start::Grid => 0.3 + 0.4 * share,
                Start::Random => random.random(),
            }
        };
        let covariance = DMatrix::from_diagonal_element(dimensions, dimensions, INITIAL_VARIANCE);
        let mut code = Self {
            kind,
            lattice,
            lows: ranges.iter().map(|range| *range.start()).collect(),
            spans,
            means: (0..neurons * dimensions).map(mean).collect(),
            covariances: covariance.as_slice().repeat(neurons),
            factors: vec![0.0; neurons * dimensions * dimensions],
            log_peaks: vec![0.0; neurons],
            shared_variance: INITIAL_VARIANCE,
            silenced: Lesion::none(neurons),
        };
        in_dimensions!(code.factorize_all());
        Ok(code)
    }

    /// The number of neurons.
    pub fn neurons(&self) -> usize {
        self.silenced.len()
    }

    /// The number of coordinates of a stimulus.
    pub fn dimensions(&self) -> usize {
        self.lows.len()
    }

    /// A neuron's preferred stimulus.
    pub fn mean(&self, neuron: usize) -> DVector<f64> {
        self.unscaled(&self.means[neuron * self.dimensions()..])
    }

    /// The covariance of a neuron's tuning curve, which is always positive definite.
    /// Kohonen's map has none.
    pub fn covariance(&self, neuron: usize) -> Option<DMatrix<f64>> {
        let size = self.dimensions();
        let scaled = match self.kind {
            Kind::Som => return None,
            Kind::Sonpc => {
                let learned = &self.covariances[neuron * size * size..][..size * size];
                DMatrix::from_row_slice(size, size, learned)
                    + DMatrix::from_diagonal_element(size, size, LEAST_VARIANCE)
            }
            Kind::Homoscedastic | Kind::Fixed { .. } => {
                DMatrix::from_diagonal_element(size, size, self.round_variance())
            }
        };
        Some(scaled.map_with_location(|row, column, entry| entry * (self.spans[row] * self.spans[column])))
    }

    /// Each neuron's response to `stimulus` (eq. 4). They sum to 1 unless every neuron is silenced.
    ///
    /// # Panics
    /// If `stimulus` has fewer than [`dimensions`](Self::dimensions) coordinates.
    pub fn activity(&self, stimulus: &[f64]) -> Vec<f64> {
        let mut scores = Vec::new();
        let mut active = Activity::new();
        self.score(stimulus, &mut scores);
        self.normalize(&scores, &mut active);
        let mut activity = vec![0.0; self.neurons()];
        for (neuron, share) in active {
            activity[neuron] = share;
        }
        activity
    }

    pub(super) fn silence(&mut self, is_silenced: impl Fn(usize) -> bool) {
        self.silenced = (0..self.neurons()).map(is_silenced).collect();
    }

    pub(crate) fn lattice(&self) -> Lattice {
        self.lattice
    }

    /// Changes the tuning width of a fixed code. The other kinds learn theirs.
    pub(super) fn set_fixed_width(&mut self, new_width: f64) {
        if let Kind::Fixed { width } = &mut self.kind {
            *width = new_width;
        }
    }

    /// Fills `scores` with each neuron's log-likelihood of `stimulus` (eq. 5), up to a constant.
    pub(super) fn score(&self, stimulus: &[f64], scores: &mut Vec<f64>) {
        in_dimensions!(self.score_in(stimulus, scores));
    }

    /// Fills `scores` with minus each mean's squared distance from `stimulus`, in scaled units.
    pub(super) fn nearness(&self, stimulus: &[f64], scores: &mut Vec<f64>) {
        in_dimensions!(self.nearness_in(stimulus, 1.0, scores));
    }

    /// Eq. 4 in the log domain, so that a stimulus far from every neuron still has a winner.
    pub(super) fn normalize(&self, scores: &[f64], activity: &mut Activity) {
        activity.clear();
        let Some(winner) = best(scores) else { return };
        if self.kind == Kind::Som {
            return activity.push((winner, 1.0));
        }
        let top = scores[winner];
        let mut total = 0.0;
        for (neuron, &score) in scores.iter().enumerate() {
            if score - top > -FAINTEST {
                let response = (score - top).exp();
                total += response;
                activity.push((neuron, response));
            }
        }
        for (_, response) in activity {
            *response /= total;
        }
    }

    pub(super) fn scaled<const D: usize>(&self, stimulus: &[f64]) -> [f64; D] {
        std::array::from_fn(|k| ((stimulus[k] - self.lows[k]) / self.spans[k]).clamp(-FARTHEST, FARTHEST))
    }

    pub(super) fn unscaled(&self, scaled: &[f64]) -> DVector<f64> {
        DVector::from_fn(self.dimensions(), |k, _| self.lows[k] + self.spans[k] * scaled[k])
    }

    fn round_variance(&self) -> f64 {
        match self.kind {
            Kind::Fixed { width } => (width * width).max(LEAST_VARIANCE),
            Kind::Sonpc | Kind::Homoscedastic | Kind::Som => self.shared_variance + LEAST_VARIANCE,
        }
    }

    pub(super) fn score_in<const D: usize>(&self, stimulus: &[f64], scores: &mut Vec<f64>) {
        if self.kind != Kind::Sonpc {
            return self.nearness_in::<D>(stimulus, 0.5 / self.round_variance(), scores);
        }
        let stimulus = self.scaled::<D>(stimulus);
        scores.clone_from(&self.log_peaks);
        let tunings = points::<D>(&self.means).iter().zip(matrices::<D>(&self.factors));
        for (score, (mean, factor)) in scores.iter_mut().zip(tunings) {
            *score -= 0.5 * gaussian::mahalanobis(factor, difference(&stimulus, mean));
        }
        self.exclude_silenced(scores);
    }

    pub(super) fn nearness_in<const D: usize>(&self, stimulus: &[f64], gain: f64, scores: &mut Vec<f64>) {
        let stimulus = self.scaled::<D>(stimulus);
        scores.resize(self.neurons(), 0.0);
        for (score, mean) in scores.iter_mut().zip(points::<D>(&self.means)) {
            *score = -gain * squared_length(&difference(&stimulus, mean));
        }
        self.exclude_silenced(scores);
    }

    fn exclude_silenced(&self, scores: &mut [f64]) {
        for (score, &silenced) in scores.iter_mut().zip(self.silenced.iter()) {
            *score = if silenced { f64::NEG_INFINITY } else { *score };
        }
    }

    fn factorize_all<const D: usize>(&mut self) {
        let pairs = matrices::<D>(&self.covariances).iter().zip(matrices_mut::<D>(&mut self.factors));
        self.log_peaks = pairs.map(|(covariance, factor)| gaussian::factorize(covariance, factor)).collect();
    }
}

/// The first neuron with the highest score, unless all are silenced.
pub(super) fn best(scores: &[f64]) -> Option<usize> {
    let mut winner = None;
    let mut top = f64::NEG_INFINITY;
    for (neuron, &score) in scores.iter().enumerate() {
        if score > top {
            winner = Some(neuron);
            top = score;
        }
    }
    winner
}
