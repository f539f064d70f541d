//! From eye to shoulder in spiking neurons (DeWolf 2009).

mod charts;
mod params;
mod scene;
mod stages;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;

use nalgebra::Vector3;

use self::params::Settings;
use super::common::Trace;
use super::ensemble::spiking::{self, Raster};
use super::{Guide, Lab, Memory, Readings, Readout, Simulation};
use crate::figure::{Figure, Ink, Page};
use crate::models::nef::{STEP, Simulator, in_pool};
use crate::models::visuomotor::{Carry, Command, Design, Level, Theory, Transformation};
use crate::param::Params;
use crate::random::{Generator, substream};
use crate::{Result, Task, Value};

const SETTLING_STEPS: u64 = 1200;
/// With noise, a run counts as settled after this many trials.
const SETTLING_TRIALS: u64 = 21;
const MOST_END_POINTS: usize = 200;

pub fn lab() -> Lab {
    Lab {
        name: "reach",
        title: "From eye to shoulder",
        paper: spiking::PAPER,
        dt: STEP,
        params: params::declare(),
        readouts: readouts(),
        guide: Guide {
            about: "The eye sees hand and target, but the arm moves from the shoulder. Five stages undo the turns and offsets of eye and head. Each is a dual quaternion Q, and neurons do the multiplying.",
            equations: &["R′ = Q R Q̄", "Q = Q_{HT} Q_{D} Q_{EYET} Q_{OCR} Q_{L}"],
            things_to_try: &[
                "Drag the gaze or the target.",
                "Click a stage to see its spikes.",
                "Switch off a stage, and look aside.",
                "Try the published wiring.",
            ],
        },
        check: params::check,
        build,
    }
}

fn readouts() -> Vec<Readout> {
    let vector = |name, label, help| Readout::new(name, label, help).list(3).unit("cm");
    let mut readouts = vec![
        vector(
            "output",
            "decoded",
            "The shoulder-centred vector, decoded from the neurons and filtered at 50 ms.",
        )
        .ink(Ink::Network),
        vector("exact", "exact", "The same without neurons or noise, and with every stage.").ink(Ink::Exact),
        Readout::new("error_cm", "error", "The distance between the decoded and the exact vector.")
            .unit("cm"),
    ];
    readouts.extend(spiking::neuron_readouts());
    readouts.extend([
        Readout::new("delay", "delay", "The time that the output took to cover 90% of its last jump.")
            .unit("s")
            .undefined("no jump"),
        Readout::new("scatter_cm", "scatter", "The RMS distance of the trials' end points from their mean.")
            .unit("cm")
            .hidden(),
        Readout::new("torsion", "eye torsion", "The eye's twist about its line of sight.").unit("°").hidden(),
        vector("wrist_output", "decoded at the wrist", "The wrist-centred vector, decoded from the neurons.")
            .hidden(),
        vector("wrist_exact", "exact at the wrist", "The wrist-centred vector without neurons.").hidden(),
        Readout::new(
            "screw_axis",
            "screw axis",
            "The whole chain is one screw motion, about this direction.",
        )
        .list(3)
        .hidden(),
        vector("screw_point", "screw point", "The point of the screw's axis that is nearest the origin.")
            .hidden(),
        Readout::new("screw_angle", "screw turn", "The screw's turn θ.").unit("°").hidden(),
        Readout::new("screw_slide", "screw slide", "The screw's slide d along its axis.").unit("cm").hidden(),
    ]);
    readouts
}

fn build(params: &Params, seed: u64, task: &Task) -> Result<Box<dyn Simulation>> {
    let (design, settings) = (params::design(params), Settings::read(params)?);
    let told = told(&settings, &mut substream(seed, "trial", 0));
    let network = Transformation::new(design, &told, seed, task)?;
    let raster = |simulator| Level::ALL.map(|level| Raster::new(simulator, network.neurons_of(level)));
    let mut reach = Reach {
        design,
        seed,
        rasters: network.simulator().map(raster),
        network,
        settings,
        shown: params::shown_level(params),
        steps: 0,
        quiet_steps: 0,
        jump: None,
        delay: None,
        end_points: VecDeque::new(),
        trace: Trace::new(3.0, 200, STEP),
    };
    reach.start_jump();
    Ok(Box::new(reach))
}

/// The command that the network gets on one trial: with noise, and without the omitted stages.
fn told(settings: &Settings, random: &mut Generator) -> Command {
    let mut command = settings.command;
    if settings.is_noisy() {
        command.linkage = settings.noise.perturb(command.linkage, random);
    }
    command.without(&settings.omitted)
}

#[derive(Clone)]
struct Reach {
    design: Design,
    seed: u64,
    network: Transformation,
    settings: Settings,
    shown: Level,
    /// One for each level. Gain fields have none.
    rasters: Option<[Raster; Level::ALL.len()]>,
    steps: u64,
    /// Steps since the last change.
    quiet_steps: u64,
    /// Where the output was at the last change and where it should go, until it gets there.
    jump: Option<[Vector3<f64>; 2]>,
    delay: Option<f64>,
    /// Decoded minus exact at the end of each trial since the last change.
    end_points: VecDeque<Vector3<f64>>,
    /// The decoded components, then the exact ones.
    trace: Trace,
}

impl Reach {
    fn output(&self) -> Vector3<f64> {
        self.network.vector(Level::SHOULDER).unwrap_or_default()
    }

    fn exact(&self, level: Level) -> Vector3<f64> {
        self.settings.command.exact(self.design.carry, level)
    }

    /// A trial is long enough for the network to follow its noise.
    fn trial_steps(&self) -> u64 {
        if self.design.theory == Theory::GainFields { 1000 } else { 500 }
    }

    fn told(&self) -> Command {
        told(&self.settings, &mut substream(self.seed, "trial", self.steps / self.trial_steps()))
    }

    fn command_network(&mut self) {
        self.network.command(&self.told()).expect("parameters are finite");
    }

    fn start_jump(&mut self) {
        const SHORTEST_JUMP: f64 = 5.0;
        let [from, to] = [self.output(), self.told().exact(self.design.carry, Level::SHOULDER)];
        (self.jump, self.delay) = (((to - from).norm() > SHORTEST_JUMP).then_some([from, to]), None);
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

    fn scatter(&self) -> Option<f64> {
        let count = self.end_points.len() as f64;
        let mean = self.end_points.iter().sum::<Vector3<f64>>() / count;
        let squares: f64 = self.end_points.iter().map(|point| (point - mean).norm_squared()).sum();
        (count > 1.0).then(|| (squares / (count - 1.0)).sqrt())
    }

    fn is_overdriven(&self, level: Level) -> bool {
        self.network
            .simulator()
            .is_some_and(|simulator| simulator.overdriven(self.network.neurons_of(level)) > 0)
    }
}

impl Simulation for Reach {
    fn apply(&mut self, params: &Params) {
        self.shown = params::shown_level(params);
        let settings = Settings::read(params).expect("check has read these settings");
        if settings != self.settings {
            self.settings = settings;
            self.command_network();
            self.forget_trials();
            self.start_jump();
        }
    }

    fn advance(&mut self, steps: u64) {
        let exact = self.exact(Level::SHOULDER);
        in_pool(self.neuron_count(), || (0..steps).for_each(|_| self.step(exact)));
    }

    fn steps_to_settle(&self) -> u64 {
        let steps =
            if self.settings.is_noisy() { SETTLING_TRIALS * self.trial_steps() } else { SETTLING_STEPS };
        steps.saturating_sub(self.quiet_steps)
    }

    fn readouts(&self) -> Readings {
        let (output, exact, linkage) =
            (self.output(), self.exact(Level::SHOULDER), self.settings.command.linkage);
        let mut readings: Readings = vec![
            ("output", output.into()),
            ("exact", exact.into()),
            ("error_cm", (output - exact).norm().into()),
            ("neuron_count", self.neuron_count().into()),
            ("spike_rate", self.network.simulator().map(Simulator::mean_rate).into()),
            ("delay", self.delay.into()),
            ("scatter_cm", self.scatter().into()),
            ("torsion", linkage.torsion().to_degrees().into()),
        ];
        if let Some(wrist) = self.network.vector(Level::Wrist) {
            readings
                .extend([("wrist_output", wrist.into()), ("wrist_exact", self.exact(Level::Wrist).into())]);
        }
        if let Some(screw) = linkage.shoulder_from_eye().screw() {
            readings.extend([
                ("screw_axis", Value::from(screw.axis)),
                ("screw_point", screw.point.into()),
                ("screw_angle", screw.angle.to_degrees().into()),
                ("screw_slide", screw.slide.into()),
            ]);
        }
        readings
    }

    fn pages(&self) -> Vec<Page> {
        const TOP: &str = "scene scene scene scene scene stages stages stages";
        const SPIKES: &str = "spikes spikes spikes spikes spikes stages stages stages";
        const TRACE: &str = "trace trace trace trace trace stages stages stages";
        let mut pages = vec![Page::new("Reach", &[TOP]), Page::new("Omissions", &["scene map"])];
        if self.neuron_count() > 0 {
            pages[0] = Page::new("Reach", &[TOP, TOP, TOP, TOP, TOP, SPIKES, SPIKES, SPIKES]);
            pages.insert(1, Page::new("Stages", &[SPIKES, TRACE]));
        }
        pages.push(Page::new("Scatter", &["front above", "front above", "trace trace"]));
        pages
    }

    fn figure(&self, name: &str) -> Option<Figure> {
        match name {
            "scene" => Some(self.scene_figure()),
            "stages" => Some(self.stages_figure()),
            "spikes" => Some(self.spikes_figure()),
            "trace" => Some(self.trace_figure()),
            "map" => Some(self.map_figure()),
            "front" => Some(self.scatter_figure("End points from behind", 2)),
            "above" => Some(self.scatter_figure("End points from above", 1)),
            _ => None,
        }
    }

    fn neuron_count(&self) -> usize {
        self.network.neuron_count()
    }

    fn silence(&mut self, silenced: &[bool]) {
        self.network.silence(silenced);
        self.forget_trials();
        self.jump = None;
    }

    fn inspect(&self, neuron: usize) -> Option<Figure> {
        match self.network.chain() {
            Some(chain) => super::common::profiles::tuning_in_chain(chain, neuron),
            None => Some(spiking::inspect(&self.network.simulator()?.neuron(neuron)?)),
        }
    }

    fn memory(&self) -> Memory {
        let chain = self.network.chain().map(|chain| (chain.state_bytes(), 0));
        spiking::memory(self.network.simulator().map(Simulator::bytes).or(chain).unwrap_or_default())
    }

    fn warnings(&self) -> Vec<String> {
        let levels = self.design.levels().iter().filter(|level| self.is_overdriven(**level));
        let names: Vec<&str> = levels.map(|level| level.name()).collect();
        let mut warnings = Vec::new();
        if !names.is_empty() {
            warnings.push(format!("Signals are beyond their ensembles' range in: {}.", names.join(", ")));
        }
        if self.design.carry == Carry::Reach && self.settings.command.target == self.settings.command.hand {
            warnings.push("The hand is at the target, so the reach has zero length.".to_owned());
        }
        warnings
    }
}
