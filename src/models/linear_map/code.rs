//! The distributed representation of a vector (sections 3.1 and 4.1).

use std::f64::consts::PI;
use std::sync::Arc;

use nalgebra::Vector3;

use crate::models::lesion::Lesion;
use crate::models::population::{Drive, Layout, Space, Tuning};
use crate::random;

/// A population whose neuron j fires at max(0, bⱼ + |X| f(X · Eⱼ / |X|)) for a vector X (eqs. 2.1, 2.2).
///
/// Rates are in units of the swing that a unit vector causes.
#[derive(Clone, Debug)]
pub struct Code {
    space: Space,
    directions: Arc<[Vector3<f64>]>,
    baselines: Arc<[f64]>,
    subtracts_baselines: bool,
    silenced: Lesion,
    tuning: Tuning,
    /// The mean of u f(u) over all directions: the length of a unit vector's raw population vector.
    moment: f64,
}

impl Code {
    /// Cosine-tuned neurons that prefer the unit vectors `directions`, on a baseline of 1.
    pub fn new(space: Space, directions: Vec<Vector3<f64>>) -> Self {
        let count = directions.len();
        Self {
            space,
            directions: directions.into(),
            baselines: vec![1.0; count].into(),
            subtracts_baselines: true,
            silenced: Lesion::none(count),
            tuning: Tuning::Cosine,
            moment: first_moment(space, Tuning::Cosine),
        }
    }

    /// The same with `count` evenly spread directions.
    pub fn even(space: Space, count: usize) -> Self {
        Self::new(space, Layout::Even.directions(space, count, &mut random::stream(0, "even")))
    }

    /// Gives every neuron the tuning curve f.
    pub fn with_tuning(self, tuning: Tuning) -> Self {
        Self { tuning, moment: first_moment(self.space, tuning), ..self }
    }

    /// Draws each neuron's baseline from `baseline`. Unless they are `subtracted`, the baselines reach
    /// the weights and the population vector (appendix A.3).
    pub fn with_baselines(self, baseline: impl FnMut() -> f64, subtracted: bool) -> Self {
        let baselines = std::iter::repeat_with(baseline).take(self.neuron_count()).collect();
        Self { baselines, subtracts_baselines: subtracted, ..self }
    }

    /// Stops the marked neurons from firing and heals the others, also those past the list's end.
    pub fn silence(&mut self, silenced: &[bool]) {
        self.silenced = Lesion::of(silenced, self.neuron_count());
    }

    /// The ring or the sphere.
    pub fn space(&self) -> Space {
        self.space
    }

    /// The number of neurons, N.
    pub fn neuron_count(&self) -> usize {
        self.directions.len()
    }

    /// The preferred attributes Eⱼ.
    pub fn directions(&self) -> &[Vector3<f64>] {
        &self.directions
    }

    /// The firing rates for a `vector`.
    pub fn encode(&self, vector: &Vector3<f64>) -> Vec<f64> {
        let mut rates = self.responses(vector);
        rates.iter_mut().zip(self.baselines.iter()).for_each(|(rate, baseline)| *rate += baseline);
        self.rectify(&mut rates);
        rates
    }

    /// The population vector, scaled so that regular directions give back the encoded vector.
    pub fn decode(&self, rates: &[f64]) -> Vector3<f64> {
        self.vector_of(&self.signals(rates))
    }

    pub(crate) fn tuning(&self) -> Tuning {
        self.tuning
    }

    pub(crate) fn baselines(&self) -> &[f64] {
        &self.baselines
    }

    pub(crate) fn silenced(&self) -> &[bool] {
        &self.silenced
    }

    /// What one unit of each neuron's rate adds to the population vector.
    pub(crate) fn votes(&self) -> Vec<Vector3<f64>> {
        let weight = |silenced: bool| if silenced { 0.0 } else { self.vote_weight() };
        self.directions.iter().zip(self.silenced.iter()).map(|(e, silenced)| e * weight(*silenced)).collect()
    }

    /// Each neuron's change of rate for a `vector`, without baseline, clipping or lesions.
    pub(crate) fn responses(&self, vector: &Vector3<f64>) -> Vec<f64> {
        let length = vector.norm();
        if self.tuning == Tuning::Cosine || length == 0.0 {
            let drive = Drive::from(*vector);
            return self.directions.iter().map(|direction| drive.at(direction)).collect();
        }
        let drive = Drive::from(vector / length);
        self.directions.iter().map(|direction| length * self.tuning.response(drive.at(direction))).collect()
    }

    /// Makes rates of `drives`: never negative, and zero for a silenced neuron.
    pub(super) fn rectify(&self, drives: &mut [f64]) {
        for (drive, silenced) in drives.iter_mut().zip(self.silenced.iter()) {
            *drive = if *silenced { 0.0 } else { drive.max(0.0) };
        }
    }

    /// What each neuron passes on. A silenced neuron drops out, together with its baseline.
    pub(super) fn signals(&self, rates: &[f64]) -> Vec<f64> {
        let share = f64::from(self.subtracts_baselines);
        let neurons = rates.iter().zip(self.baselines.iter()).zip(self.silenced.iter());
        neurons
            .map(|((rate, baseline), silenced)| if *silenced { 0.0 } else { rate - share * baseline })
            .collect()
    }

    pub(super) fn subtracts_baselines(&self) -> bool {
        self.subtracts_baselines
    }

    pub(super) fn moment(&self) -> f64 {
        self.moment
    }

    /// The factor that makes a sum over the neurons a population vector of the right length.
    pub(super) fn vote_weight(&self) -> f64 {
        1.0 / (self.neuron_count() as f64 * self.moment)
    }

    /// The population vector of any `pattern` over the neurons that are not silenced.
    pub(super) fn vector_of(&self, pattern: &[f64]) -> Vector3<f64> {
        weighted_sum(pattern, &self.directions, &self.silenced) * self.vote_weight()
    }
}

fn weighted_sum(pattern: &[f64], directions: &[Vector3<f64>], silenced: &[bool]) -> Vector3<f64> {
    let [mut x, mut y, mut z] = [0.0; 3];
    for ((value, direction), _) in pattern.iter().zip(directions).zip(silenced).filter(|(_, out)| !**out) {
        x += value * direction.x;
        y += value * direction.y;
        z += value * direction.z;
    }
    Vector3::new(x, y, z)
}

fn first_moment(space: Space, tuning: Tuning) -> f64 {
    const STEPS: usize = 2000;
    if tuning == Tuning::Cosine {
        return 1.0 / space.dimensions() as f64;
    }
    let term = |step: usize| {
        let (sin, cos) = (PI * (step as f64 + 0.5) / STEPS as f64).sin_cos();
        let density = if space == Space::Ring { 1.0 } else { PI / 2.0 * sin };
        density * cos * tuning.response(cos)
    };
    (0..STEPS).map(term).sum::<f64>() / STEPS as f64
}
