//! Preferred directions that spread themselves out (Sauser & Billard 2005, eqs. 27–28).

use nalgebra::Vector3;

use super::{Layout, Space};
use crate::memory::bytes_of;
use crate::random::{self, Generator};
use crate::{Result, Task};

const FIRST_RATE: f64 = 0.5;
const LAST_RATE: f64 = 0.01;

/// Competitive learning: the direction nearest to each random sample moves towards it.
#[derive(Clone, Debug)]
pub struct Organizer {
    space: Space,
    directions: Vec<Vector3<f64>>,
    generator: Generator,
    samples_done: u64,
    samples: u64,
    renormalises: bool,
    /// Whether the nearest direction learns from a sample. Otherwise they take turns.
    competes: bool,
}

impl Organizer {
    /// The samples to learn from for each neuron. The paper takes 50,000 for 100 neurons.
    pub(crate) const SAMPLES_PER_NEURON: u64 = 500;

    /// Learns from as many samples for each neuron as the paper does.
    pub(crate) fn as_published(space: Space, count: usize, seed: u64) -> Self {
        Self::new(space, count, Self::SAMPLES_PER_NEURON * count as u64, random::stream(seed, "layout"))
    }

    /// Starts from `count` random directions. The rate δ falls from 0.5 to 0.01 over `samples`.
    pub fn new(space: Space, count: usize, samples: u64, mut generator: Generator) -> Self {
        let directions = Layout::Random.directions(space, count, &mut generator);
        Self { space, directions, generator, samples_done: 0, samples, renormalises: true, competes: true }
    }

    /// Follows eq. 28 to the letter, so that the directions become shorter than 1.
    pub(crate) fn without_renormalising(self) -> Self {
        Self { renormalises: false, ..self }
    }

    /// Lets the directions take turns at the samples, which evens nothing out.
    pub(crate) fn without_competition(self) -> Self {
        Self { competes: false, ..self }
    }

    /// Learns from the next `samples`, or from as many as remain.
    pub fn learn(&mut self, samples: u64) {
        for _ in 0..samples.min(self.samples - self.samples_done) {
            let rate = FIRST_RATE * (LAST_RATE / FIRST_RATE).powf(self.progress());
            let sample = self.space.random_direction(&mut self.generator);
            let mut winner = 0;
            let mut nearest = f64::MIN;
            for (index, direction) in self.directions.iter().enumerate() {
                let nearness = direction.x * sample.x + direction.y * sample.y + direction.z * sample.z;
                if nearness > nearest {
                    winner = index;
                    nearest = nearness;
                }
            }
            if !self.competes {
                winner = self.samples_done as usize % self.directions.len().max(1);
            }
            if let Some(direction) = self.directions.get_mut(winner) {
                *direction = direction.lerp(&sample, rate);
                if self.renormalises {
                    *direction = direction.try_normalize(1e-12).unwrap_or(sample);
                }
            }
            self.samples_done += 1;
        }
    }

    /// Learns to the end, and gives the directions.
    pub fn finish(mut self, task: &Task) -> Result<Vec<Vector3<f64>>> {
        const BATCH: u64 = 1000;
        task.begin(self.samples - self.samples_done);
        while self.samples_done < self.samples {
            self.learn(BATCH);
            task.advance(BATCH)?;
        }
        Ok(self.directions)
    }

    /// The bytes of the directions, which each clone copies.
    pub(crate) fn bytes(&self) -> usize {
        bytes_of(&self.directions)
    }

    /// The share of the samples that has been learned, from 0 to 1.
    pub fn progress(&self) -> f64 {
        self.samples_done as f64 / self.samples.max(1) as f64
    }

    /// The directions as they are now.
    pub fn directions(&self) -> &[Vector3<f64>] {
        &self.directions
    }
}
