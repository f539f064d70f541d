//! Two codes and the Hebbian map between them (eqs. 10–14).

use nalgebra::{DMatrix, DVector};

use super::code::{Activity, Code};
use super::learning::Scratch;
use super::training::Training;
use super::weights::Weights;

/// A vision population that drives a motor population, all learned online from pairs of samples.
#[derive(Clone, Debug)]
pub struct Network {
    vision: Code,
    motor: Code,
    weights: Weights,
    iteration: u64,
    scratch: [Scratch; 2],
}

impl Network {
    /// Joins two populations by even weights.
    pub fn new(vision: Code, motor: Code) -> Self {
        let weights = Weights::even(motor.neurons(), vision.neurons());
        Self { vision, motor, weights, iteration: 0, scratch: Default::default() }
    }

    /// The population that encodes what the camera reports.
    pub fn vision(&self) -> &Code {
        &self.vision
    }

    /// The population that encodes the posture.
    pub fn motor(&self) -> &Code {
        &self.motor
    }

    /// Silences the neurons for which `is_silenced` holds, and heals the others. The vision neurons
    /// are counted first. A silenced neuron neither fires nor wins, and its tuning stays as it is.
    pub fn silence(&mut self, is_silenced: impl Fn(usize) -> bool) {
        self.vision.silence(&is_silenced);
        self.motor.silence(|neuron| is_silenced(self.vision.neurons() + neuron));
    }

    pub(crate) fn set_fixed_width(&mut self, width: f64) {
        self.vision.set_fixed_width(width);
        self.motor.set_fixed_width(width);
    }

    /// About how much memory a copy takes.
    pub(crate) fn bytes(&self) -> usize {
        let numbers = |code: &Code| code.means.len() + 2 * code.covariances.len() + 6 * code.neurons();
        let weights = self.vision.neurons() * self.motor.neurons();
        size_of::<f64>() * (weights + numbers(&self.vision) + numbers(&self.motor))
    }

    /// The number of samples learned so far.
    pub fn iteration(&self) -> u64 {
        self.iteration
    }

    /// The weights, with a row per motor neuron and a column per vision neuron. Each row sums to 1.
    pub fn weights(&self) -> DMatrix<f64> {
        let entries = (0..self.motor.neurons()).flat_map(|neuron| self.weights.onto(neuron));
        DMatrix::from_row_iterator(self.motor.neurons(), self.vision.neurons(), entries)
    }

    /// Learns from one pair: each code adapts, and then the weights join the neurons that are active.
    ///
    /// # Panics
    /// If a sample has fewer coordinates than its code.
    pub fn learn(&mut self, vision: &[f64], motor: &[f64], training: &Training) {
        let [seen, felt] = &mut self.scratch;
        self.vision.learn(vision, training, self.iteration, seen);
        self.motor.learn(motor, training, self.iteration, felt);
        self.weights.learn(&felt.activity, &seen.activity, training.hebbian_rate);
        self.iteration += 1;
    }

    /// The motor population's activity when the camera reports `vision` (eq. 12).
    pub fn motor_activity(&self, vision: &[f64]) -> Vec<f64> {
        let seen = self.vision.activity(vision);
        let drive = |neuron: usize| self.weights.onto(neuron).zip(&seen).map(|(w, a)| w * a).sum();
        (0..self.motor.neurons())
            .map(|neuron| if self.motor.silenced[neuron] { 0.0 } else { drive(neuron) })
            .collect()
    }

    /// The posture commanded when the camera reports `vision` (eq. 13), unless no motor neuron fires.
    pub fn command(&self, vision: &[f64]) -> Option<DVector<f64>> {
        self.decoder().command(vision)
    }

    pub(super) fn decoder(&self) -> Decoder<'_> {
        let sources = self.vision.neurons();
        let dimensions = self.motor.dimensions();
        let mut totals = vec![0.0; sources];
        let mut votes = vec![vec![0.0; sources]; dimensions];
        for (neuron, mean) in self.motor.means.chunks_exact(dimensions).enumerate() {
            if self.motor.silenced[neuron] {
                continue;
            }
            for (sums, factor) in votes.iter_mut().zip(mean).chain([(&mut totals, &1.0)]) {
                sums.iter_mut()
                    .zip(self.weights.onto(neuron))
                    .for_each(|(sum, weight)| *sum += factor * weight);
            }
        }
        Decoder { network: self, totals, votes, scores: Vec::new(), activity: Activity::new() }
    }
}

/// Eqs. 12–14 with the sum over motor neurons taken first, once for any number of stimuli.
pub(super) struct Decoder<'a> {
    network: &'a Network,
    /// What each vision neuron adds to S, per unit of its activity.
    totals: Vec<f64>,
    /// For each motor coordinate, what each vision neuron adds to eq. 13's sum.
    votes: Vec<Vec<f64>>,
    scores: Vec<f64>,
    activity: Activity,
}

impl Decoder<'_> {
    pub(super) fn command(&mut self, vision: &[f64]) -> Option<DVector<f64>> {
        self.network.vision.score(vision, &mut self.scores);
        self.network.vision.normalize(&self.scores, &mut self.activity);
        let weighted =
            |values: &[f64]| self.activity.iter().map(|&(source, a)| a * values[source]).sum::<f64>();
        let total = weighted(&self.totals);
        let mut scaled = [0.0; super::MOST_DIMENSIONS];
        for (coordinate, votes) in scaled.iter_mut().zip(&self.votes) {
            *coordinate = weighted(votes) / total;
        }
        (total > 0.0).then(|| self.network.motor.unscaled(&scaled))
    }
}
