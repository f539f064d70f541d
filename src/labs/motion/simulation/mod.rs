//! Builds and steps the motion lab.

mod measures;
pub mod populations;
mod tracker;
mod trials;

use std::sync::Arc;

use nalgebra::Isometry3;

pub use self::measures::{MIDDLE_CELL, PLACE_CELLS, TRACK, followed_preference, place_cell};
use self::tracker::Tracker;
pub use self::tracker::degrees_between;
pub use self::trials::MotionTrials;
use super::params::{Settings, Topic};
use crate::geometry::rigid::RigidMotion;
use crate::labs::{Lesions, Populations, Settling, Simulation};
use crate::memory::{Memory, bytes_of};
use crate::models::lesion::Lesion;
use crate::models::motion::{Firing, Integrals, MotionPopulation, Recording, SpikeCounts, ViewCells};
use crate::{Result, Task, random};

pub const DT: f64 = 0.01;
/// The radius of the scenes, in metres.
pub const SCENE_RADIUS: f64 = 1.4;

/// The state of the motion lab. The motion cells have the indices from 0, and the view cells follow. The topics that
/// have other cells number those from 0 too.
#[derive(Clone)]
pub struct MotionLab {
    pub settings: Settings,
    seed: u64,
    step: u64,
    pub pose: Isometry3<f64>,
    pub population: MotionPopulation,
    pub sample: Sample,
    pub trials: MotionTrials,
    pub recording: Recording,
    pub integrals: Integrals,
    pub tracker: Tracker,
    /// The distance that the hand or the animal has covered, in metres.
    pub travelled: f64,
    lesion: Lesion,
}

/// The latest window of spikes, and the motion that is most likely given them.
#[derive(Clone)]
pub struct Sample {
    pub spikes: Arc<SpikeCounts>,
    pub decoded: RigidMotion,
}

impl Sample {
    /// The steps between two samples.
    pub const STEPS: u64 = 20;

    /// The bytes of the counts. A clone soon holds them alone, since the next sample replaces them.
    fn bytes(&self) -> usize {
        bytes_of(&self.spikes.counts)
    }

    pub fn draw(population: &MotionPopulation, settings: &Settings, seed: u64, step: u64) -> Self {
        let mut generator = random::substream(seed, "motion sample", step);
        let spikes = population.spike_counts(&settings.motion, settings.window, &mut generator);
        Self { decoded: population.most_likely(&spikes), spikes: Arc::new(spikes) }
    }
}

/// The pose after `seconds` of `motion`. An object that leaves the scene comes back on the other side.
fn moved(pose: &Isometry3<f64>, motion: &RigidMotion, seconds: f64) -> Isometry3<f64> {
    let mut pose = motion.displacement(seconds) * pose;
    pose.rotation.renormalize_fast();
    let position = &mut pose.translation.vector;
    // A shift along the rotation axis keeps the object on the same helix.
    if let Some(axis) = motion.omega.try_normalize(1e-9) {
        let along = position.dot(&axis);
        if along.abs() > 0.5 * SCENE_RADIUS && along * motion.u.dot(&axis) > 0.0 {
            *position -= SCENE_RADIUS * along.signum() * axis;
        }
    }
    if position.norm() > SCENE_RADIUS {
        *position *= -SCENE_RADIUS / position.norm();
    }
    pose
}

fn new_recording(settings: &Settings, seed: u64) -> Recording {
    Recording::new(settings.oscillation, random::stream(seed, "oscillation"))
}

impl MotionLab {
    pub fn shows(&self, topic: Topic) -> bool {
        self.settings.topic == topic
    }

    pub fn inspects_a_cell(&self) -> bool {
        self.shows(Topic::Population) || self.shows(Topic::Cell)
    }

    /// How the topic's cell of this `index` fires.
    pub fn firing_of(&self, index: usize) -> Firing {
        if self.lesion[index] { Firing::SILENT } else { self.settings.firing }
    }

    /// The time since the build, in seconds.
    pub fn time(&self) -> f64 {
        self.step as f64 * DT
    }

    fn restart_trials(&mut self) {
        self.trials = MotionTrials::new(&self.population, &self.settings);
        self.sample = Sample::draw(&self.population, &self.settings, self.seed, self.step);
    }

    fn step(&mut self) {
        let settings = &self.settings;
        self.step += 1;
        match settings.topic {
            Topic::Population => {
                self.trials.run_batch(&self.population, settings, self.seed);
                if self.step.is_multiple_of(Sample::STEPS) {
                    self.sample = Sample::draw(&self.population, settings, self.seed, self.step);
                }
                self.pose = moved(&self.pose, &settings.motion, DT);
            }
            Topic::Conjugate => {
                let next = moved(&self.pose, &settings.motion, DT);
                self.tracker.step(&self.population, settings, [&self.pose, &next]);
                self.pose = next;
            }
            Topic::Oscillation if self.recording.cycles < settings.cycles => {
                self.recording.record(&settings.cell, &self.firing_of(0), 1);
            }
            Topic::MotorCortex | Topic::PlaceCells => self.travelled += settings.speed * DT,
            Topic::Oscillation | Topic::Cell | Topic::Fields => {}
        }
    }
}

impl Simulation for MotionLab {
    type Settings = Settings;

    fn build(settings: Settings, seed: u64, _: &Task) -> Result<Self> {
        let cells = settings.arrangement.cells(settings.neurons, &mut random::stream(seed, "motion cells"));
        let population = MotionPopulation::new(&cells, settings.firing);
        Ok(Self {
            seed,
            step: 0,
            pose: Isometry3::identity(),
            sample: Sample::draw(&population, &settings, seed, 0),
            trials: MotionTrials::new(&population, &settings),
            recording: new_recording(&settings, seed),
            integrals: Integrals::of(&settings.probe),
            tracker: Tracker::new(seed),
            travelled: 0.0,
            lesion: Lesion::none(settings.neurons + ViewCells::COUNT),
            population,
            settings,
        })
    }

    fn apply(&mut self, settings: Settings) {
        let old = std::mem::replace(&mut self.settings, settings);
        self.population.firing = self.settings.firing;
        // A measurement starts again when what it measures changes, or when less of it is wanted.
        let decoded = |settings: &Settings| (settings.motion, settings.firing, settings.window);
        if decoded(&old) != decoded(&self.settings) || self.trials.done() > self.settings.trials {
            self.restart_trials();
        }
        let recorded = |settings: &Settings| (settings.cell, settings.firing, settings.oscillation);
        if recorded(&old) != recorded(&self.settings) || self.recording.cycles > self.settings.cycles {
            self.recording = new_recording(&self.settings, self.seed);
        }
        if old.probe != self.settings.probe {
            self.integrals = Integrals::of(&self.settings.probe);
        }
    }

    fn advance(&mut self, steps: u64) {
        (0..steps).for_each(|_| self.step());
    }

    fn settling(&self) -> Settling {
        match self.settings.topic {
            Topic::Population => {
                Settling::work_left(self.trials.batches_left(&self.population, &self.settings))
            }
            Topic::Oscillation => Settling::work_left((self.settings.cycles - self.recording.cycles) as u64),
            Topic::Conjugate => self.tracker.settling(),
            Topic::Cell | Topic::Fields | Topic::MotorCortex | Topic::PlaceCells => Settling::DONE,
        }
    }

    fn populations(&self) -> Populations<'_> {
        self.list_populations()
    }

    fn silence(&mut self, lesions: &Lesions<'_>) {
        if lesions.all[0] != self.lesion[0] {
            self.recording = new_recording(&self.settings, self.seed);
        }
        self.lesion = lesions.all.iter().copied().collect();
        let (motion_cells, view_cells) = lesions.all.split_at(self.settings.neurons);
        self.tracker.views.silence(view_cells);
        if motion_cells != self.population.silenced() {
            self.population.silence(motion_cells);
            self.restart_trials();
        }
    }

    fn memory(&self) -> Memory {
        let state = size_of::<Self>() + self.sample.bytes() + self.recording.bytes() + MotionTrials::BYTES;
        let models = self.population.memory() + self.tracker.memory() + self.integrals.memory();
        models + Memory { state, shared: self.lesion.bytes() }
    }

    fn warnings(&self) -> Vec<String> {
        let has_curl = self.integrals.circulation() != 0.0;
        let is_cut_off =
            self.deepest_trough().is_some_and(|drive| self.settings.firing.linear_rate(-drive) < 0.0);
        let warnings = [
            (
                self.decoding().is_some_and(|trials| trials.bound.is_none()),
                "Too few cells fire to sense all six components, so there is no bound.",
            ),
            (
                self.decoding().is_some_and(|trials| trials.clipped > 0.0),
                "Some rates are cut off at zero. That bends the cosine, and the bound need not be reached.",
            ),
            (
                self.central_point() == Some(None),
                "T = 0, so the inspected cell has no central axis: it prefers the same R about every point.",
            ),
            (is_cut_off, "The rate cannot fall below zero, so the trough of the cosine is cut off."),
            (
                self.shows(Topic::Fields) && has_curl,
                "T circles round: it has a curl. So no function A can give this field.",
            ),
            (
                self.shows(Topic::Fields) && !has_curl && self.integrals.net_flux() != 0.0,
                "R spreads out: it has a divergence. So A is no sum over single points.",
            ),
        ];
        warnings.into_iter().filter(|(applies, _)| *applies).map(|(_, text)| text.to_owned()).collect()
    }
}
