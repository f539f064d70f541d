//! Builds and steps the decoding lab.

use super::params::Settings;
use super::setup::Setup;
use super::slow_trial::SlowTrial;
use super::studies::Studies;
use super::trials::DecodedTrials;
use crate::labs::{Lesions, PopulationView, Populations, Settling, Simulation};
use crate::memory::Memory;
use crate::models::inference::{Design, Variability};
use crate::models::lesion::Lesion;
use crate::{Result, Task};

/// The time step, in seconds. It only paces what is shown: a trial lasts its `window`.
pub const DT: f64 = 0.01;

#[derive(Clone)]
pub struct DecodingLab {
    pub setup: Setup,
    pub trials: DecodedTrials,
    pub studies: Studies,
    /// The Fisher information at the stimulus, per square degree.
    pub information: f64,
    /// The Cramér-Rao bound at the stimulus, in degrees.
    pub bound: Option<f64>,
    /// The number of steps since the build.
    step: u64,
}

impl DecodingLab {
    pub fn settings(&self) -> &Settings {
        &self.setup.settings
    }

    pub fn design(&self) -> &Design {
        &self.setup.settings.design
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

    /// How far the summed counts' estimate should lie from the first cue, in degrees, while the conflict is small.
    pub fn combined_shift(&self) -> f64 {
        self.cue_weight() * self.settings().cue_conflict
    }

    /// The standard deviation that the summed counts' estimate should have, in degrees. Each cue has a jitter of
    /// its own, of which the counts do not tell.
    pub fn combined_bound(&self) -> Option<f64> {
        let weight = self.cue_weight();
        let shaken = self.settings().jitter.powi(2) * (weight.powi(2) + (1.0 - weight).powi(2));
        self.bound.map(|_| ((1.0 - weight) / self.information + shaken).sqrt())
    }

    pub fn slow_trial(&self) -> SlowTrial {
        SlowTrial::of_stimulus(&self.setup, self.step)
    }

    pub fn slow_trial_of_second_cue(&self) -> SlowTrial {
        SlowTrial::of_second_cue(&self.setup, self.step)
    }

    fn starting(setup: Setup, studies: Studies, step: u64) -> Self {
        let information = setup.code.information(setup.settings.stimulus);
        Self { trials: DecodedTrials::new(&setup), bound: setup.bound(), information, studies, step, setup }
    }

    fn start_again(&mut self, setup: Setup) {
        self.studies.renew(&setup);
        *self = Self::starting(setup, self.studies.clone(), self.step);
    }
}

impl Simulation for DecodingLab {
    type Settings = Settings;

    fn build(settings: Settings, seed: u64, _task: &Task) -> Result<Self> {
        let setup = Setup::new(settings, Lesion::none(settings.design.neurons), seed);
        let studies = Studies::new(&setup);
        Ok(Self::starting(setup, studies, 0))
    }

    fn apply(&mut self, settings: Settings) {
        if settings != self.setup.settings {
            self.start_again(self.setup.with(settings));
        }
    }

    fn advance(&mut self, steps: u64) {
        for _ in 0..steps.min(self.trials.blocks_left()) {
            self.trials.run_block(&self.setup);
        }
        self.step += steps;
    }

    fn settling(&self) -> Settling {
        Settling::work_left(self.trials.blocks_left())
    }

    fn populations(&self) -> Populations<'_> {
        let design = self.design();
        let rates = || {
            self.setup
                .code
                .means(self.settings().stimulus)
                .iter()
                .map(|count| count / design.window)
                .collect()
        };
        let code = PopulationView::new("code", &[design.neurons], rates);
        Populations(vec![code.preferring(["stimulus (°)"], |index| vec![design.preferred(index)])])
    }

    fn silence(&mut self, lesions: &Lesions<'_>) {
        self.start_again(self.setup.with_lesion(Lesion::of(lesions.all, self.design().neurons)));
    }

    /// Nothing counts as shared: every change makes a new code, so a checkpoint may be alone in holding its own.
    fn memory(&self) -> Memory {
        Memory::of_state(size_of::<Self>() + self.setup.bytes() + self.trials.bytes() + self.studies.bytes())
    }

    fn warnings(&self) -> Vec<String> {
        let DecodedTrials { silent, done, .. } = self.trials;
        let is_notable = 100 * silent > done;
        let warning = format!(
            "{silent} of {done} trials had no spike. They have no vector, and are left out of the errors."
        );
        let clipping = "The bound, d′ and the likelihood are those of counts that are not clipped.";
        is_notable
            .then_some(warning)
            .into_iter()
            .chain(self.design().is_clipped.then(|| clipping.to_owned()))
            .collect()
    }
}
