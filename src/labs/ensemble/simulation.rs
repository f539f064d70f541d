//! Builds and steps the ensemble lab.

use std::collections::VecDeque;

use super::design::{Computation, Design};
use super::errors;
use super::params::Settings;
use super::spike_log::SpikeLog;
use crate::figure::short_number;
use crate::labs::common::Trace;
use crate::labs::common::populations::of_ensembles;
use crate::labs::common::spiking::{self, Raster, RasterSpan};
use crate::labs::{Deferred, Lesions, Neuron, Populations, Settling, Simulation};
use crate::memory::{Memory, bytes_of};
use crate::models::attractor::Heading;
use crate::models::nef::lif::Membrane;
use crate::models::nef::{Mode, STEP, Simulator, in_pool};
use crate::{Result, Task};

/// The step after a change from which the oscillator's frequency is measured, once its filters have caught up.
const FIRST_TIMED_STEP: u64 = 400;

const SETTLING_STEPS: u64 = 1000;
pub const VOLTAGE_STEPS: usize = 20;

#[derive(Clone)]
pub struct EnsembleLab {
    pub design: Design,
    pub mode: Mode,
    pub simulator: Simulator,
    pub exact: Vec<f64>,
    /// A recurrent network's copy in direct mode, whose output is the exact one.
    exact_network: Option<Simulator>,
    operands: Vec<f64>,
    pub spike_log: SpikeLog,
    /// The angle of the oscillator's output, in radians, with its whole turns.
    phase: Heading,
    /// The angle that the oscillator's output had when its timing began, in radians.
    first_phase: Heading,
    /// The steps that the oscillator has taken since the last change.
    steady_steps: u64,
    /// Whether the integrator's exact value has ever been beyond the range. What was lost then stays lost.
    has_overflowed: bool,
    pub watched: usize,
    /// For each recent step, the watched membrane before it and the current during it.
    pub voltages: VecDeque<(Membrane, f64)>,
    pub raster: Raster,
    /// The recent output: the decoded components, then the exact ones, and the first decoded one before its filter.
    pub trace: Trace,
    /// The error against the neuron count, with rates and then with spikes.
    pub errors_by_size: Deferred<[Vec<f64>; 2]>,
    pub errors_by_regularization: Deferred<Vec<[f64; 3]>>,
}

impl EnsembleLab {
    /// The distance between the decoded and the exact result.
    pub fn error(&self) -> f64 {
        let pairs = self.simulator.probes().iter().zip(&self.exact);
        let squares: f64 = pairs.map(|(output, exact)| (output - exact).powi(2)).sum();
        squares.sqrt()
    }

    pub fn is_oscillator(&self) -> bool {
        matches!(self.design.computation, Computation::Oscillator { .. })
    }

    /// The decoded output's turns a second, since shortly after the last change.
    pub fn measured_frequency(&self) -> Option<f64> {
        let steps = self.steady_steps.checked_sub(FIRST_TIMED_STEP).filter(|steps| *steps >= 100)?;
        let turns = (self.phase.0 - self.first_phase.0) / std::f64::consts::TAU;
        let is_alive =
            self.simulator.probes().iter().any(|component| component.abs() > 0.01 * self.design.range);
        is_alive.then(|| turns / (steps as f64 * STEP))
    }

    fn follow_dynamics(&mut self) {
        let Some(exact_network) = &mut self.exact_network else { return };
        exact_network.advance(1);
        self.exact = exact_network.probes().to_vec();
        let is_integrator = matches!(self.design.computation, Computation::Integrator);
        self.has_overflowed |=
            is_integrator && self.mode != Mode::Direct && self.exact[0].abs() > 1.05 * self.design.range;
        if let [x, y] = *self.simulator.probes() {
            self.phase = self.phase.following(&[x, y, 0.0].into());
            self.steady_steps += 1;
            if self.steady_steps == FIRST_TIMED_STEP {
                self.first_phase = self.phase;
            }
        }
    }

    fn step(&mut self) {
        let before = self.simulator.neuron(self.watched).and_then(|neuron| neuron.membrane());
        self.simulator.advance(1);
        if let Some((before, neuron)) = before.zip(self.simulator.neuron(self.watched)) {
            if self.voltages.len() == VOLTAGE_STEPS {
                self.voltages.pop_front();
            }
            self.voltages.push_back((before, neuron.current()));
            self.raster.record(&self.simulator);
            self.spike_log.record(&self.simulator);
        }
        self.follow_dynamics();
        let raw = &self.simulator.probes_at_synapse()[..1];
        self.trace.record(|| self.simulator.probes().iter().chain(&self.exact).chain(raw).copied());
    }
}

impl Simulation for EnsembleLab {
    type Settings = Settings;

    fn build(settings: Settings, seed: u64, task: &Task) -> Result<Self> {
        let design = settings.design.clone();
        let simulator = design.build(settings.mode, seed, task)?;
        let exact_network =
            design.is_recurrent().then(|| design.build(Mode::Direct, seed, &task.part())).transpose()?;
        let [by_size, by_regularization] = [design.clone(), design.clone()];
        let mut lab = Self {
            mode: settings.mode,
            raster: Raster::new(&simulator, 0..simulator.neuron_count(), RasterSpan::BRIEF),
            spike_log: SpikeLog::new(simulator.neuron_count()),
            exact: simulator.probes().to_vec(),
            simulator,
            exact_network,
            operands: Vec::new(),
            phase: Heading(0.0),
            first_phase: Heading(0.0),
            steady_steps: 0,
            has_overflowed: false,
            watched: 0,
            voltages: VecDeque::new(),
            trace: if design.is_recurrent() {
                Trace::new(6.0, 750, STEP)
            } else {
                Trace::new(2.0, 250, STEP)
            },
            errors_by_size: Deferred::new("Measuring errors", move |task| {
                errors::by_size(&by_size, seed, task)
            }),
            errors_by_regularization: Deferred::new("Varying the regularisation", move |task| {
                errors::by_regularization(&by_regularization, seed, task)
            }),
            design,
        };
        lab.apply(settings);
        if !lab.design.is_recurrent() {
            lab.simulator.settle_if_direct();
        }
        Ok(lab)
    }

    fn apply(&mut self, settings: Settings) {
        for simulator in self.exact_network.iter_mut().chain([&mut self.simulator]) {
            simulator.set_inputs(&settings.operands).expect("the settings have counted the operands");
        }
        if let Some(exact) = self.design.exact(&settings.operands) {
            self.exact = exact;
        }
        if settings.operands != self.operands {
            self.operands = settings.operands;
            self.steady_steps = 0;
        }
        let watched = settings.watched % self.simulator.neuron_count().max(1);
        if std::mem::replace(&mut self.watched, watched) != watched {
            self.voltages.clear();
        }
    }

    fn advance(&mut self, steps: u64) {
        in_pool(self.simulator.neuron_count(), || (0..steps).for_each(|_| self.step()));
    }

    fn settling(&self) -> Settling {
        let synapses = (30.0 * self.design.arithmetic.physiology.synapse / STEP) as u64;
        Settling::after_change(match self.design.computation {
            Computation::Integrator => SETTLING_STEPS,
            Computation::Oscillator { .. } => 5 * SETTLING_STEPS,
            Computation::Arithmetic(_) | Computation::Formula(_) => SETTLING_STEPS.max(synapses),
        })
    }

    fn populations(&self) -> Populations<'_> {
        Populations(vec![of_ensembles("ensembles", &self.simulator, 0..self.simulator.neuron_count())])
    }

    fn silence(&mut self, lesions: &Lesions<'_>) {
        self.simulator.silence(lesions.all);
        self.steady_steps = 0;
    }

    fn spike_count(&self, neuron: Neuron) -> Option<usize> {
        spiking::spike_count(&self.simulator.neuron(neuron.overall)?)
    }

    fn memory(&self) -> Memory {
        let networks =
            self.simulator.memory() + self.exact_network.as_ref().map(Simulator::memory).unwrap_or_default();
        let values = bytes_of(&self.exact) + bytes_of(&self.operands);
        let voltages = VOLTAGE_STEPS * size_of::<(Membrane, f64)>();
        let records = voltages + self.spike_log.bytes() + self.trace.bytes();
        networks + self.raster.memory() + Memory::of_state(size_of::<Self>() + values + records)
    }

    fn warnings(&self) -> Vec<String> {
        if self.has_overflowed {
            let range = short_number(self.design.range);
            return vec![format!(
                "The integrator has overflowed. It holds values up to about {range}, and has lost the rest."
            )];
        }
        match self.simulator.overdriven(0..self.simulator.neuron_count()) {
            0 => Vec::new(),
            1 => vec!["A signal is beyond its ensemble's range, so it decodes poorly.".to_owned()],
            count => {
                vec![format!("Signals are beyond the range of {count} ensembles, so they decode poorly.")]
            }
        }
    }
}
