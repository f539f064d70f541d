//! Builds and steps the decoding lab.

use super::figures;
use super::params::Settings;
use super::rig::Rig;
use super::showing::Showing;
use super::studies::Studies;
use super::trials::Trials;
use crate::figure::Figure;
use crate::labs::{Memory, Settling, Simulation};
use crate::models::inference::{Design, Variability};
use crate::models::lesion::Lesion;
use crate::{Result, Task};

/// In seconds. It only paces the show: a trial lasts its `window`.
pub const DT: f64 = 0.01;

#[derive(Clone)]
pub struct DecodingLab {
    pub rig: Rig,
    pub trials: Trials,
    pub studies: Studies,
    pub information: f64,
    pub bound: Option<f64>,
    /// Since the build.
    step: u64,
}

impl DecodingLab {
    pub fn settings(&self) -> &Settings {
        &self.rig.settings
    }

    pub fn design(&self) -> &Design {
        &self.rig.settings.design
    }

    pub fn is_poisson(&self) -> bool {
        self.design().variability == Variability::Poisson
    }

    pub fn d_prime(&self) -> f64 {
        self.bound.map_or(0.0, |bound| self.settings().delta / bound)
    }

    /// The second cue's share of the information, by which the summed counts weigh it.
    pub fn cue_weight(&self) -> f64 {
        self.settings().cue_gain / (1.0 + self.settings().cue_gain)
    }

    /// How far the summed counts' estimate should lie from the first cue, while the conflict is small.
    pub fn combined_shift(&self) -> f64 {
        self.cue_weight() * self.settings().cue_conflict
    }

    /// The standard deviation that it should have. Each cue has a jitter of its own, of which the counts do not tell.
    pub fn combined_bound(&self) -> Option<f64> {
        let weight = self.cue_weight();
        let shaken = self.settings().jitter.powi(2) * (weight.powi(2) + (1.0 - weight).powi(2));
        self.bound.map(|_| ((1.0 - weight) / self.information + shaken).sqrt())
    }

    pub fn showing(&self) -> Showing {
        Showing::of_stimulus(&self.rig, self.step)
    }

    pub fn showing_second_cue(&self) -> Showing {
        Showing::of_second_cue(&self.rig, self.step)
    }

    fn starting(rig: Rig, studies: Studies, step: u64) -> Self {
        let information = rig.code.information(rig.settings.stimulus);
        Self { trials: Trials::new(&rig), bound: rig.bound(), information, studies, step, rig }
    }

    fn start_again(&mut self, rig: Rig) {
        self.studies.renew(&rig);
        *self = Self::starting(rig, self.studies.clone(), self.step);
    }
}

impl Simulation for DecodingLab {
    type Settings = Settings;

    fn build(settings: Settings, seed: u64, _task: &Task) -> Result<Self> {
        let rig = Rig::new(settings, Lesion::none(settings.design.neurons), seed);
        let studies = Studies::new(&rig);
        Ok(Self::starting(rig, studies, 0))
    }

    fn apply(&mut self, settings: Settings) {
        if settings != self.rig.settings {
            self.start_again(self.rig.with(settings));
        }
    }

    fn advance(&mut self, steps: u64) {
        for _ in 0..steps.min(self.trials.blocks_left()) {
            self.trials.run_block(&self.rig);
        }
        self.step += steps;
    }

    fn settling(&self) -> Settling {
        Settling::work_left(self.trials.blocks_left())
    }

    fn neuron_count(&self) -> usize {
        self.design().neurons
    }

    fn silence(&mut self, silenced: &[bool]) {
        self.start_again(self.rig.with_lesion(Lesion::of(silenced, self.neuron_count())));
    }

    fn inspect(&self, neuron: usize) -> Option<Figure> {
        (neuron < self.neuron_count()).then(|| figures::trial::one_neuron(self, neuron))
    }

    /// Every change makes a new code, so a checkpoint may be alone in holding its own.
    fn memory(&self) -> Memory {
        Memory {
            state: 2000 + self.trials.bytes() + self.rig.code.bytes() + self.rig.observer.bytes(),
            shared: 0,
        }
    }

    fn warnings(&self) -> Vec<String> {
        let Trials { silent, done, .. } = self.trials;
        let is_notable = 100 * silent > done;
        let warning = format!(
            "{silent} of {done} trials had no spike. They have no vector, and are left out of the errors."
        );
        Vec::from_iter(is_notable.then_some(warning))
    }
}
