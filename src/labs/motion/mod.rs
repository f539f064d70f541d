//! The motion lab: cells tuned to the motion of a rigid object (Zhang & Sejnowski).
//!
//! Each topic has a file with its state, readouts and figures. Only the chosen topic is simulated.

mod cell;
mod conjugate;
mod declarations;
mod decoding;
mod fields;
mod oscillation;
mod population;
mod settings;
mod special;
mod stage;
#[cfg(test)]
mod tests;

use nalgebra::Isometry3;

use self::conjugate::Tracker;
use self::decoding::Trials;
use self::fields::Integrals;
use self::population::Sample;
use self::settings::{Settings, Topic};
use super::{Lab, Memory, Readings, Simulation};
use crate::figure::{Figure, Ink, Page};
use crate::models::motion::{Arrangement, MotionPopulation, Recording, ViewCells};
use crate::param::Params;
use crate::{Result, Task, random};

const DT: f64 = 0.01;
/// The population vector, beside the likelihood decoder in [`Ink::Network`].
pub const VECTOR_INK: Ink = Ink::Control;

pub fn lab() -> Lab {
    Lab {
        name: "motion",
        title: "Object motion",
        paper: "Zhang & Sejnowski",
        dt: DT,
        params: declarations::params(),
        readouts: declarations::readouts(),
        guide: declarations::GUIDE,
        check: declarations::check,
        build,
    }
}

#[derive(Clone)]
struct MotionLab {
    settings: Settings,
    seed: u64,
    step: u64,
    pose: Isometry3<f64>,
    population: MotionPopulation,
    sample: Sample,
    trials: Trials,
    recording: Recording,
    integrals: Integrals,
    tracker: Tracker,
    /// Metres that the hand or the animal has covered.
    travelled: f64,
}

fn build(params: &Params, seed: u64, _: &Task) -> Result<Box<dyn Simulation>> {
    let settings = Settings::read(params);
    let arrangement = match params.text("arrangement") {
        "random" => Arrangement::Random,
        "balanced" => Arrangement::Balanced,
        _ => Arrangement::Detectors,
    };
    let cells = arrangement.cells(params.count("neurons"), &mut random::stream(seed, "motion cells"));
    let population = MotionPopulation::new(&cells, settings.firing);
    Ok(Box::new(MotionLab {
        seed,
        step: 0,
        pose: Isometry3::identity(),
        sample: Sample::draw(&population, &settings, seed, 0),
        trials: Trials::new(&population, &settings),
        recording: oscillation::start(&settings, seed),
        integrals: Integrals::of(&settings.probe),
        tracker: Tracker::new(seed),
        travelled: 0.0,
        population,
        settings,
    }))
}

impl MotionLab {
    fn restart_trials(&mut self) {
        self.trials = Trials::new(&self.population, &self.settings);
        self.sample = Sample::draw(&self.population, &self.settings, self.seed, self.step);
    }

    fn take_step(&mut self) {
        let settings = &self.settings;
        self.step += 1;
        match settings.topic {
            Topic::Population => {
                self.trials.run_batch(&self.population, settings, self.seed);
                if self.step.is_multiple_of(Sample::STEPS) {
                    self.sample = Sample::draw(&self.population, settings, self.seed, self.step);
                }
                self.pose = stage::moved(&self.pose, &settings.motion, DT);
            }
            Topic::Conjugate => {
                let next = stage::moved(&self.pose, &settings.motion, DT);
                self.tracker.step(&self.population, settings, [&self.pose, &next]);
                self.pose = next;
            }
            Topic::Oscillation if self.recording.cycles < settings.cycles => {
                self.recording.record(&settings.cell, &settings.firing, 1);
            }
            Topic::MotorCortex | Topic::PlaceCells => self.travelled += settings.speed * DT,
            Topic::Oscillation | Topic::Cell | Topic::Fields => {}
        }
    }
}

impl Simulation for MotionLab {
    fn apply(&mut self, params: &Params) {
        let old = std::mem::replace(&mut self.settings, Settings::read(params));
        self.population.firing = self.settings.firing;
        // A measurement starts again when what it measures changes, or when less of it is wanted.
        let decoded = |settings: &Settings| (settings.motion, settings.firing, settings.window);
        if decoded(&old) != decoded(&self.settings) || self.trials.done() > self.settings.trials {
            self.restart_trials();
        }
        let recorded = |settings: &Settings| (settings.cell, settings.firing, settings.oscillation);
        if recorded(&old) != recorded(&self.settings) || self.recording.cycles > self.settings.cycles {
            self.recording = oscillation::start(&self.settings, self.seed);
        }
        if old.probe != self.settings.probe {
            self.integrals = Integrals::of(&self.settings.probe);
        }
    }

    fn advance(&mut self, steps: u64) {
        (0..steps).for_each(|_| self.take_step());
    }

    fn steps_to_settle(&self) -> u64 {
        match self.settings.topic {
            Topic::Population => self.trials.batches_left(&self.population, &self.settings),
            Topic::Oscillation => (self.settings.cycles - self.recording.cycles) as u64,
            Topic::Conjugate => self.tracker.steps_to_settle(),
            _ => 0,
        }
    }

    fn readouts(&self) -> Readings {
        match self.settings.topic {
            Topic::Population => [self.trials.readings(), vec![cell::central_point(&self.settings)]].concat(),
            Topic::Cell => cell::readings(&self.settings),
            Topic::Oscillation => oscillation::readings(self),
            Topic::Fields => self.integrals.readings(),
            Topic::Conjugate => self.tracker.readings(&self.settings, &self.pose),
            Topic::MotorCortex => special::motor_readings(&self.settings),
            Topic::PlaceCells => special::place_readings(self),
        }
    }

    fn pages(&self) -> Vec<Page> {
        let one_cell = Page::new("One cell", &["cell cell cell tuning tuning", "cell cell cell speed speed"]);
        match self.settings.topic {
            Topic::Population => vec![
                Page::new(
                    "Object and cells",
                    &["object object object flow flow", "object object object rates rates"],
                ),
                Page::tiled("Preferences", &["directions", "axes"]),
                Page::new(
                    "Decoding",
                    &[
                        "decoded-u decoded-omega",
                        "decoded-u decoded-omega",
                        "decoded-u decoded-omega",
                        "errors errors",
                        "errors errors",
                    ],
                ),
                one_cell,
            ],
            Topic::Cell => {
                vec![
                    one_cell,
                    Page::new("MT and MST", &["best-flow direction-tuning", "best-flow spiral-tuning"]),
                ]
            }
            Topic::Oscillation => {
                vec![Page::new("Oscillation", &["rocking histogram", "rocking modulation"])]
            }
            Topic::Fields => vec![
                Page::new("Loop", &["t-field t-field t-field circulation circulation"]),
                Page::new("Surface", &["r-field r-field r-field flux flux"]),
            ],
            Topic::Conjugate => {
                vec![Page::new(
                    "View and motion",
                    &["view view bump bump bump", "view view view-error view-error view-error"],
                )]
            }
            Topic::MotorCortex => vec![Page::new("Motor cortex", &["arm reach-tuning", "arm reach-loop"])],
            Topic::PlaceCells => vec![Page::new("Place cells", &["track track", "place-field place-speed"])],
        }
    }

    fn figure(&self, name: &str) -> Option<Figure> {
        let settings = &self.settings;
        Some(match name {
            "object" => population::object(self),
            "flow" => stage::optic_flow(&self.pose, &settings.motion),
            "rates" => population::rates(self),
            "directions" => population::globe(
                self,
                "Rates by preferred direction T",
                |cell| cell.t,
                settings.motion.u,
                ("U", Ink::Input),
            ),
            "axes" => population::globe(
                self,
                "Rates by preferred axis R",
                |cell| cell.r,
                settings.motion.omega,
                ("Ω", Ink::Control),
            ),
            "decoded-u" => self.trials.cloud(settings, "Decoded translation", 0),
            "decoded-omega" => self.trials.cloud(settings, "Decoded rotation", 3),
            "errors" => self.trials.errors(),
            "cell" => cell::scene(settings),
            "tuning" => cell::tuning(settings),
            "speed" => cell::speed(settings),
            "best-flow" => stage::best_flow(&settings.cell),
            "direction-tuning" => cell::direction_tuning(settings),
            "spiral-tuning" => cell::spiral_tuning(settings),
            "rocking" => oscillation::scene(self),
            "histogram" => oscillation::histogram(self),
            "modulation" => oscillation::modulation(self),
            "t-field" => fields::loop_scene(&settings.probe),
            "circulation" => fields::running_integral("T", &self.integrals.along_loop),
            "r-field" => fields::surface_scene(&settings.probe),
            "flux" => self.integrals.flux_bars(),
            "view" => self.tracker.view(settings, &self.pose),
            "bump" => self.tracker.bump(&self.pose, self.population.cells().len()),
            "view-error" => self.tracker.error_trace(),
            "arm" => special::arm(self),
            "reach-tuning" => special::reach_tuning(settings),
            "reach-loop" => fields::running_integral("P", &special::motor_integral()),
            "track" => special::track(self),
            "place-field" => special::place_field(settings),
            "place-speed" => special::place_speed(self),
            _ => return None,
        })
    }

    fn neuron_count(&self) -> usize {
        self.population.cells().len() + ViewCells::COUNT
    }

    fn silence(&mut self, silenced: &[bool]) {
        let (motion_cells, view_cells) = silenced.split_at(self.population.cells().len());
        self.tracker.views.silence(view_cells);
        if motion_cells != self.population.silenced() {
            self.population.silence(motion_cells);
            self.restart_trials();
        }
    }

    fn inspect(&self, neuron: usize) -> Option<Figure> {
        match neuron.checked_sub(self.population.cells().len()) {
            None => population::inspect(self, neuron),
            Some(view_cell) => self.tracker.inspect(view_cell, &self.pose),
        }
    }

    fn memory(&self) -> Memory {
        let neurons = self.population.cells().len();
        let recording = 8 * Recording::AXES * (Recording::BINS + 3);
        Memory {
            state: size_of::<Self>() + 8 * neurons + recording + Trials::BYTES + self.tracker.bytes(),
            shared: 97 * neurons + 81 * ViewCells::COUNT,
        }
    }

    fn warnings(&self) -> Vec<String> {
        let settings = &self.settings;
        match settings.topic {
            Topic::Population => [self.trials.warnings(), cell::axis_warnings(settings)].concat(),
            Topic::Cell => [cell::axis_warnings(settings), cell::clipping_warnings(settings)].concat(),
            Topic::Oscillation => oscillation::warnings(settings),
            Topic::Fields => self.integrals.warnings(),
            Topic::MotorCortex => cell::trough_warnings(&settings.firing, settings.speed),
            Topic::Conjugate | Topic::PlaceCells => Vec::new(),
        }
    }
}
