//! One trial after another, in slow motion.
//!
//! The lanes of one block serve as the slices of the window. A trial follows from its number alone, so it is drawn
//! whenever it is looked at, and follows a dragged stimulus without starting again.

use rand::RngExt;
use rand_distr::StandardNormal;

use super::rig::Rig;
use crate::models::inference::{Answers, Belief, LANES, Lanes, Source};

const STEPS_PER_SLICE: u64 = 2;

/// A trial stays on show for as long again as its spikes took to arrive.
const STEPS_PER_TRIAL: u64 = 2 * STEPS_PER_SLICE * LANES as u64;

/// What has arrived of the trial on show.
pub struct Showing {
    number: usize,
    /// Each neuron's count in each slice of the window.
    pub slices: Vec<Lanes>,
    /// How many of the slices.
    pub arrived: usize,
    /// Each neuron's count so far, in every lane.
    pub counts: Vec<Lanes>,
    /// Of those counts.
    pub exposure: f64,
}

impl Showing {
    pub fn of_stimulus(rig: &Rig, step: u64) -> Self {
        Self::new(rig, step, "showing", rig.settings.stimulus, 1.0)
    }

    pub fn of_second_cue(rig: &Rig, step: u64) -> Self {
        Self::new(
            rig,
            step,
            "showing a cue",
            rig.settings.stimulus + rig.settings.cue_conflict,
            rig.settings.cue_gain,
        )
    }

    fn new(rig: &Rig, step: u64, purpose: &str, stimulus: f64, gain: f64) -> Self {
        let number = (step / STEPS_PER_TRIAL) as usize;
        let arrived = ((step % STEPS_PER_TRIAL / STEPS_PER_SLICE) as usize).min(LANES);
        let generator = &mut rig.generator(purpose, number);
        let shaken = stimulus + rig.settings.jitter * generator.sample::<f64, _>(StandardNormal);
        let slices = Source::new(&rig.code, shaken, 0.0, gain / LANES as f64).draw(generator);
        let counts = slices.iter().map(|slices| [slices[..arrived].iter().sum(); LANES]).collect();
        Self { number, slices, arrived, counts, exposure: gain * arrived as f64 / LANES as f64 }
    }

    /// Both populations' counts, added.
    pub fn joined(&self, other: &Self) -> Self {
        Self {
            slices: super::rig::summed(&self.slices, &other.slices),
            counts: super::rig::summed(&self.counts, &other.counts),
            exposure: self.exposure + other.exposure,
            ..*self
        }
    }

    pub fn count(&self, neuron: usize) -> f64 {
        self.counts[neuron][0].into()
    }

    pub fn belief(&self, rig: &Rig) -> Belief {
        rig.observer.belief(&self.counts, self.exposure)
    }

    /// The answers so far are in the first lane.
    pub fn answers(&self, rig: &Rig) -> Answers {
        rig.decode(&self.counts, self.exposure, &mut rig.generator("ties", self.number))
    }
}
