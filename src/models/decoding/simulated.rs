//! A recording with a known answer.

use std::f64::consts::FRAC_PI_4;

use nalgebra::Vector3;
use rand::RngExt;

use super::Bins;
use crate::geometry::sphere::{azimuth, unit};
use crate::models::population::{Layout, Space, poisson_count};
use crate::random;

/// The length of a trial, in seconds.
const TRIAL_DURATION: f64 = 0.3;

/// Poisson neurons in reaches to eight targets.
#[derive(Clone, Copy, Debug)]
pub struct SimulatedReaches {
    pub cells: usize,
    pub trials: usize,
    /// The share of the cells that have two opposite peaks.
    pub two_peaked: f64,
    /// Above 1, the preferred directions are pulled towards ±x.
    pub stretch: f64,
}

impl SimulatedReaches {
    pub fn bins(&self, seed: u64) -> Bins {
        let mut generator = random::stream(seed, "recording");
        let angles: Vec<f64> = (0..self.trials).map(|trial| (3 * trial % 8) as f64 * FRAC_PI_4).collect();
        let mut counts = Vec::new();
        for direction in Layout::Random.directions(Space::Ring, self.cells, &mut generator) {
            let preferred = azimuth(&Vector3::new(self.stretch * direction.x, direction.y, 0.0));
            let baseline = generator.random_range(8.0..30.0);
            let depth = baseline * generator.random_range(0.25..0.9);
            let peaks = if generator.random_bool(self.two_peaked) { 2.0 } else { 1.0 };
            let rate = |angle: f64| baseline + depth * (peaks * (angle - preferred)).cos();
            counts.extend(
                angles.iter().map(|angle| poisson_count(TRIAL_DURATION * rate(*angle), &mut generator)),
            );
        }
        Bins {
            counts,
            vectors: angles.into_iter().map(unit).collect(),
            durations: vec![TRIAL_DURATION; self.trials],
            is_signed: false,
        }
    }
}
