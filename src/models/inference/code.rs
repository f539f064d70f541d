//! Tuning curves on a ring, their noise, and the information that they carry.

use std::f64::consts::LN_2;
use std::sync::Arc;

use faer::linalg::solvers::{Llt, Solve};
use faer::{Mat, MatRef, Side};

use crate::geometry::sphere::wrapped;
use crate::memory::bytes_of;
use crate::models::lesion::Lesion;
use crate::models::population::Tuning;

/// The shape of a tuning curve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    /// The bell exp(k (cos − 1)), with this full `width` at half height, in degrees.
    Bell { width: f64 },
    /// A cosine that is cut off at zero, as in the cricket's wind cells.
    Cosine,
}

impl Shape {
    /// The tuning curve, as a function of the offset from the peak in degrees. It gives the response, from 0 to 1,
    /// and its derivative per radian.
    pub fn curve(self) -> impl Fn(f64) -> [f64; 2] + Copy {
        /// A response up to this counts as zero. Rounding leaves a cosine at a right angle a little above zero.
        const THRESHOLD: f64 = 1e-12;
        let (tuning, floor) = match self {
            Self::Bell { width } => {
                let concentration = LN_2 / (1.0 - (0.5 * width).to_radians().cos());
                (Tuning::CircularNormal { concentration }, (-2.0 * concentration).exp())
            }
            Self::Cosine => (Tuning::Cosine, 0.0),
        };
        move |offset: f64| {
            let (sine, cosine) = offset.to_radians().sin_cos();
            // The circular normal curve is the bell, stretched so that its floor is at zero.
            let response = floor + (1.0 - floor) * tuning.response(cosine);
            match tuning {
                Tuning::CircularNormal { concentration } => [response, -concentration * sine * response],
                Tuning::Cosine if response > THRESHOLD => [response, -sine],
                Tuning::Cosine => [0.0; 2],
            }
        }
    }
}

/// How counts scatter about their means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Variability {
    Poisson,
    /// Gaussian noise of the standard deviation `sigma`. Two neurons d degrees apart have the `correlation` times
    /// exp(−d / `length`). The `correlation` must be below 1.
    Gaussian {
        sigma: f64,
        correlation: f64,
        length: f64,
    },
}

/// Adaptation to one direction: each neuron's gain falls by `depth` times its response to the `adaptor`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Adaptation {
    pub adaptor: f64,
    pub depth: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Design {
    pub neurons: usize,
    /// The preferred direction of neuron 0, in degrees. The others follow at even steps.
    pub first_preferred: f64,
    pub shape: Shape,
    /// What the preferred direction adds to the baseline rate, in hertz.
    pub peak: f64,
    /// The rate that every neuron has whatever the stimulus, in hertz.
    pub baseline: f64,
    /// How long spikes are counted in a trial, in seconds.
    pub window: f64,
    pub variability: Variability,
    /// Whether a count below zero is set to zero. The observer and the bound know nothing of that.
    pub is_clipped: bool,
    pub adaptation: Adaptation,
}

impl Design {
    pub fn spacing(&self) -> f64 {
        360.0 / self.neurons as f64
    }

    pub fn preferred(&self, neuron: usize) -> f64 {
        wrapped(self.first_preferred + self.spacing() * neuron as f64)
    }

    /// The neuron whose preference is nearest to a `direction`.
    pub fn nearest(&self, direction: f64) -> usize {
        ((direction - self.first_preferred).rem_euclid(360.0) / self.spacing()).round() as usize
            % self.neurons
    }

    /// The mean count of an unadapted neuron at its peak.
    pub fn highest_count(&self) -> f64 {
        self.window * (self.baseline + self.peak)
    }

    pub fn is_correlated(&self) -> bool {
        matches!(self.variability, Variability::Gaussian { correlation, .. } if correlation > 0.0)
    }

    /// The correlation of two different neurons' counts, for a stimulus that holds still.
    pub fn correlation(&self, first: usize, second: usize) -> f64 {
        let Variability::Gaussian { correlation, length, .. } = self.variability else { return 0.0 };
        let distance = wrapped(self.preferred(first) - self.preferred(second)).abs();
        correlation * (-distance / length).exp()
    }
}

/// A population of a [`Design`], with its lesion. A silenced neuron counts zero, with no noise.
#[derive(Clone)]
pub struct Code {
    pub design: Design,
    pub lesion: Lesion,
    gains: Vec<f64>,
    /// The Cholesky factor of the correlations, if there are any.
    factor: Option<Arc<Llt<f64>>>,
}

impl Code {
    pub fn new(design: Design, lesion: Lesion) -> Self {
        let factor = design.is_correlated().then(|| Arc::new(factorise(&design, &lesion)));
        Self { gains: gains(&design, &lesion), design, lesion, factor }
    }

    /// This population as it was before it adapted.
    pub fn unadapted(&self) -> Self {
        let design = Design { adaptation: Adaptation::default(), ..self.design };
        Self { design, gains: gains(&design, &self.lesion), ..self.clone() }
    }

    /// One neuron's mean count, and its derivative per degree, as a function of the stimulus.
    pub fn tuning(&self, neuron: usize) -> impl Fn(f64) -> [f64; 2] {
        self.tuning_with(self.design.shape.curve(), neuron)
    }

    fn tuning_with(&self, curve: impl Fn(f64) -> [f64; 2], neuron: usize) -> impl Fn(f64) -> [f64; 2] {
        let Design { peak, baseline, window, .. } = self.design;
        let scale = window * self.gains[neuron];
        let preferred = self.design.preferred(neuron);
        move |stimulus: f64| {
            let [response, slope] = curve(stimulus - preferred);
            [scale * (baseline + peak * response), scale * peak * slope.to_radians()]
        }
    }

    fn means_and_slopes(&self, stimulus: f64) -> impl Iterator<Item = [f64; 2]> {
        let curve = self.design.shape.curve();
        (0..self.design.neurons).map(move |neuron| self.tuning_with(curve, neuron)(stimulus))
    }

    pub fn means(&self, stimulus: f64) -> Vec<f64> {
        self.means_and_slopes(stimulus).map(|[mean, _]| mean).collect()
    }

    /// The lower triangle L of the correlations LLᵀ, if there are any.
    pub(super) fn factor(&self) -> Option<MatRef<'_, f64>> {
        self.factor.as_deref().map(Llt::L)
    }

    /// Σ⁻¹ times `columns`, for Gaussian noise of this `sigma`.
    pub(super) fn whitened(&self, columns: MatRef<'_, f64>, sigma: f64) -> Mat<f64> {
        let solved = self.factor.as_ref().map_or_else(|| columns.to_owned(), |factor| factor.solve(columns));
        solved * sigma.powi(-2)
    }

    /// Each neuron's term in the Fisher information, per square degree. With correlations a term can be negative.
    pub fn information_by_neuron(&self, stimulus: f64) -> Vec<f64> {
        let neurons = self.means_and_slopes(stimulus);
        let Variability::Gaussian { sigma, .. } = self.design.variability else {
            return neurons
                .map(|[mean, slope]| if mean > 0.0 { slope * slope / mean } else { 0.0 })
                .collect();
        };
        let slopes: Vec<f64> = neurons.map(|[_, slope]| slope).collect();
        let whitened = self.whitened(MatRef::from_column_major_slice(&slopes, slopes.len(), 1), sigma);
        slopes.iter().zip(whitened.col_as_slice(0)).map(|(slope, weight)| slope * weight).collect()
    }

    /// The Fisher information J, per square degree.
    pub fn information(&self, stimulus: f64) -> f64 {
        self.information_by_neuron(stimulus).iter().sum()
    }

    /// The Cramér-Rao bound in degrees: the least standard deviation of an unbiased decoder, for a stimulus that
    /// varies with the standard deviation `jitter`. `None` if the neurons tell next to nothing.
    pub fn bound(&self, stimulus: f64, jitter: f64) -> Option<f64> {
        let information = self.information(stimulus);
        (information > 1e-12).then(|| (information.recip() + jitter * jitter).sqrt())
    }

    /// The bytes of heap that the code holds.
    pub fn bytes(&self) -> usize {
        let factor = self.factor().map_or(0, |factor| size_of::<f64>() * factor.nrows() * factor.ncols());
        self.lesion.bytes() + bytes_of(&self.gains) + factor
    }
}

fn gains(design: &Design, lesion: &Lesion) -> Vec<f64> {
    let Adaptation { adaptor, depth } = design.adaptation;
    let curve = design.shape.curve();
    let gain = |neuron: usize| 1.0 - depth * curve(adaptor - design.preferred(neuron))[0];
    lesion.mute((0..design.neurons).map(gain)).collect()
}

/// The Cholesky factor of the correlations. A silenced neuron is correlated with no other, which is as good as
/// leaving it out.
fn factorise(design: &Design, lesion: &Lesion) -> Llt<f64> {
    let by_distance: Vec<f64> = (0..design.neurons).map(|other| design.correlation(0, other)).collect();
    let entry = |row: usize, column: usize| match row.abs_diff(column) {
        0 => 1.0,
        _ if lesion[row] || lesion[column] => 0.0,
        distance => by_distance[distance],
    };
    let matrix = Mat::from_fn(design.neurons, design.neurons, entry);
    matrix.llt(Side::Lower).expect("exp(−d/L) is positive definite on a circle, and the diagonal adds to it")
}
