//! One trial after another, in slow motion.
//!
//! The lanes of one block serve as the slices of the window. A trial follows from its number alone, so it is drawn
//! whenever it is looked at, and follows a dragged stimulus without starting again.

use rand::RngExt;
use rand_distr::StandardNormal;

use super::setup::Setup;
use crate::models::inference::{Answers, LANES, Lanes, LogLikelihood, Source};

const STEPS_PER_SLICE: u64 = 2;

/// The steps for which a trial is shown: the time that its spikes take to arrive, and as long again.
const STEPS_PER_TRIAL: u64 = 2 * STEPS_PER_SLICE * LANES as u64;

/// The trial that is shown in slow motion, as far as it has arrived.
pub struct SlowTrial {
    number: usize,
    /// Each neuron's count in each slice of the window.
    pub slices: Vec<Lanes>,
    /// How many of the slices have arrived.
    pub arrived: usize,
    /// Each neuron's count so far, in every lane.
    pub counts: Vec<Lanes>,
    /// The [exposure](Source::new) of the counts so far: the cue's gain times the share of the window that has
    /// arrived.
    pub exposure: f64,
}

impl SlowTrial {
    pub fn of_stimulus(setup: &Setup, step: u64) -> Self {
        Self::new(setup, step, "showing", setup.settings.stimulus, 1.0)
    }

    pub fn of_second_cue(setup: &Setup, step: u64) -> Self {
        Self::new(
            setup,
            step,
            "showing a cue",
            setup.settings.stimulus + setup.settings.cue_conflict,
            setup.settings.cue_gain,
        )
    }

    fn new(setup: &Setup, step: u64, purpose: &str, stimulus: f64, gain: f64) -> Self {
        let number = (step / STEPS_PER_TRIAL) as usize;
        let arrived = ((step % STEPS_PER_TRIAL / STEPS_PER_SLICE) as usize).min(LANES);
        let generator = &mut setup.generator(purpose, number);
        let shaken = stimulus + setup.settings.jitter * generator.sample::<f64, _>(StandardNormal);
        let source = Source::new(&setup.code, shaken, 0.0, gain / LANES as f64);
        let slices = source.draw_unclipped(generator);
        let counts =
            source.clipped(slices.iter().map(|slices| [slices[..arrived].iter().sum(); LANES]).collect());
        Self { number, slices, arrived, counts, exposure: gain * arrived as f64 / LANES as f64 }
    }

    /// This trial with the counts of an `other` population added.
    pub fn joined(&self, other: &Self) -> Self {
        Self {
            slices: super::setup::summed(&self.slices, &other.slices),
            counts: super::setup::summed(&self.counts, &other.counts),
            exposure: self.exposure + other.exposure,
            ..*self
        }
    }

    pub fn count(&self, neuron: usize) -> f64 {
        self.counts[neuron][0].into()
    }

    pub fn log_likelihood(&self, setup: &Setup) -> LogLikelihood {
        setup.observer.log_likelihood(&self.counts, self.exposure)
    }

    /// The decoders' answers to the counts so far, which are in the first lane.
    pub fn answers(&self, setup: &Setup) -> Answers {
        setup.decode(&self.counts, self.exposure, &mut setup.generator("ties", self.number))
    }
}
