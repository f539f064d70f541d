//! Builds and steps the reach lab.

use std::collections::VecDeque;

use nalgebra::Vector3;

use super::params::Settings;
use crate::geometry::dual_quaternion::Screw;
use crate::labs::common::Trace;
use crate::labs::common::populations::{of_chain, of_ensembles};
use crate::labs::common::spiking::{self, Raster, RasterSpan};
use crate::labs::{Lesions, Neuron, Populations, Settling, Simulation};
use crate::memory::{Memory, bytes_of};
use crate::models::nef::{STEP, in_pool};
use crate::models::visuomotor::situation::Situation;
use crate::models::visuomotor::{Carry, Command, Design, Level, Theory, Transformation};
use crate::random::substream;
use crate::{Result, Task};

const SETTLING_STEPS: u64 = 1200;
/// The number of trials after which a run with noise counts as settled.
const SETTLING_TRIALS: u64 = 21;
const MOST_END_POINTS: usize = 200;

#[derive(Clone)]
pub struct ReachLab {
    pub design: Design,
    pub seed: u64,
    pub network: Transformation,
    pub situation: Situation,
    pub shown: Level,
    /// A raster for each level. Gain fields have none.
    pub rasters: Option<[Raster; Level::ALL.len()]>,
    steps: u64,
    /// Steps since the last change, which time the delay and tell whether a trial was undisturbed.
    quiet_steps: u64,
    /// Where the output was at the last change and where it should go, until it gets there.
    jump: Option<[Vector3<f64>; 2]>,
    /// How long the output took to cover 90% of its last jump, in seconds.
    pub delay: Option<f64>,
    /// The decoded vector less the exact one at the end of each trial since the last change, in centimetres.
    pub end_points: VecDeque<Vector3<f64>>,
    /// The recent output in centimetres: the decoded components, then the exact ones.
    pub trace: Trace,
}

impl ReachLab {
    pub fn output(&self) -> Vector3<f64> {
        self.network.vector(Level::SHOULDER).unwrap_or_default()
    }

    pub fn exact(&self, level: Level) -> Vector3<f64> {
        self.situation.command.exact(self.design.carry, level)
    }

    pub fn has_neurons(&self) -> bool {
        self.network.neuron_count() > 0
    }

    pub fn screw(&self) -> Option<Screw> {
        self.situation.command.linkage.shoulder_from_eye().screw()
    }

    /// The number of steps in a trial, which is enough for the network to follow the trial's noise.
    fn trial_steps(&self) -> u64 {
        if self.design.theory == Theory::GainFields { 1000 } else { 500 }
    }

    fn sensed_command(&self) -> Command {
        self.situation.sensed_command(&mut substream(self.seed, "trial", self.steps / self.trial_steps()))
    }

    fn command_network(&mut self) {
        self.network.command(&self.sensed_command()).expect("parameters are finite");
    }

    fn start_jump(&mut self) {
        const SHORTEST_JUMP: f64 = 5.0;
        let from = self.output();
        let to = self.sensed_command().exact(self.design.carry, Level::SHOULDER);
        self.jump = ((to - from).norm() > SHORTEST_JUMP).then_some([from, to]);
        self.delay = None;
    }

    fn forget_trials(&mut self) {
        self.quiet_steps = 0;
        self.end_points.clear();
    }

    fn step(&mut self, exact: Vector3<f64>) {
        self.network.advance(1);
        self.steps += 1;
        self.quiet_steps += 1;
        if let Some((simulator, rasters)) = self.network.simulator().zip(self.rasters.as_mut()) {
            rasters.iter_mut().for_each(|raster| raster.record(simulator));
        }
        let output = self.output();
        self.trace.record(|| [output, exact].map(<[f64; 3]>::from).concat());
        let arrived = |[from, to]: &mut [Vector3<f64>; 2]| {
            (output - *from).dot(&(*to - *from)) >= 0.9 * (*to - *from).norm_squared()
        };
        if self.jump.take_if(arrived).is_some() {
            self.delay = Some(self.quiet_steps as f64 * STEP);
        }
        if self.steps.is_multiple_of(self.trial_steps()) {
            if self.quiet_steps >= self.trial_steps() {
                if self.end_points.len() == MOST_END_POINTS {
                    self.end_points.pop_front();
                }
                self.end_points.push_back(output - exact);
            }
            self.command_network();
        }
    }

    pub fn scatter(&self) -> Option<f64> {
        let count = self.end_points.len() as f64;
        let mean = self.end_points.iter().sum::<Vector3<f64>>() / count;
        let squares: f64 = self.end_points.iter().map(|point| (point - mean).norm_squared()).sum();
        (count > 1.0).then(|| (squares / (count - 1.0)).sqrt())
    }
}

impl Simulation for ReachLab {
    type Settings = Settings;

    fn build(settings: Settings, seed: u64, task: &Task) -> Result<Self> {
        let Settings { design, fitting, shown, situation, .. } = settings;
        let sensed_command = situation.sensed_command(&mut substream(seed, "trial", 0));
        let network = Transformation::with_fitting(design, fitting, &sensed_command, seed, task)?;
        let raster = |simulator| {
            Level::ALL.map(|level| Raster::new(simulator, network.neurons_of(level), RasterSpan::LONG))
        };
        let mut lab = Self {
            design,
            seed,
            rasters: network.simulator().map(raster),
            network,
            situation,
            shown,
            steps: 0,
            quiet_steps: 0,
            jump: None,
            delay: None,
            end_points: VecDeque::new(),
            trace: Trace::new(3.0, 200, STEP),
        };
        lab.start_jump();
        Ok(lab)
    }

    /// Showing another stage changes nothing in the network.
    fn is_unsettled_by(&self, settings: &Settings) -> bool {
        settings.situation != self.situation
    }

    fn apply(&mut self, settings: Settings) {
        self.shown = settings.shown;
        if self.is_unsettled_by(&settings) {
            self.situation = settings.situation;
            self.command_network();
            self.forget_trials();
            self.start_jump();
        }
    }

    fn advance(&mut self, steps: u64) {
        let exact = self.exact(Level::SHOULDER);
        in_pool(self.network.neuron_count(), || (0..steps).for_each(|_| self.step(exact)));
    }

    fn settling(&self) -> Settling {
        let steps =
            if self.situation.is_noisy() { SETTLING_TRIALS * self.trial_steps() } else { SETTLING_STEPS };
        Settling::after_change(steps)
    }

    /// The gain fields' vectors, since a field is the slower, the longer its vector is. Ensembles give none: they
    /// have only their synapses to wait for.
    fn moving_parts(&self) -> Vec<f64> {
        if self.network.chain().is_none() || self.situation.is_noisy() {
            return Vec::new();
        }
        let vectors = Level::ALL.into_iter().filter_map(|level| self.network.vector(level));
        vectors.flat_map(<[f64; 3]>::from).collect()
    }

    fn populations(&self) -> Populations<'_> {
        let Some(simulator) = self.network.simulator() else {
            return self.network.chain().map(of_chain).unwrap_or_default();
        };
        let mut levels = Level::ALL.map(|level| (level, self.network.neurons_of(level)));
        levels.sort_by_key(|(_, neurons)| neurons.start);
        levels
            .into_iter()
            .filter(|(_, neurons)| !neurons.is_empty())
            .map(|(level, neurons)| of_ensembles(level.name(), simulator, neurons))
            .collect()
    }

    fn silence(&mut self, lesions: &Lesions<'_>) {
        self.network.silence(lesions.all);
        self.forget_trials();
        self.jump = None;
    }

    fn spike_count(&self, neuron: Neuron) -> Option<usize> {
        spiking::spike_count(&self.network.simulator()?.neuron(neuron.overall)?)
    }

    fn memory(&self) -> Memory {
        let rasters: Memory = self.rasters.iter().flatten().map(Raster::memory).sum();
        let records = MOST_END_POINTS * size_of::<Vector3<f64>>() + self.trace.bytes();
        let own = size_of::<Self>() + bytes_of(&self.situation.omitted) + records;
        self.network.memory() + rasters + Memory::of_state(own)
    }

    fn warnings(&self) -> Vec<String> {
        let levels = self.design.levels().iter().filter(|level| self.network.is_overdriven(**level));
        let names: Vec<&str> = levels.map(|level| level.name()).collect();
        let mut warnings = Vec::new();
        if !names.is_empty() {
            let owners = if self.network.chain().is_some() { "the gain fields'" } else { "their ensembles'" };
            warnings.push(format!("Signals are beyond {owners} range in: {}.", names.join(", ")));
        }
        if self.design.carry == Carry::Reach && self.situation.command.target == self.situation.command.hand {
            warnings.push("The hand is at the target, so the reach has zero length.".to_owned());
        }
        warnings
    }
}
