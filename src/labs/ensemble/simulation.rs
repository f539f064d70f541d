//! Builds and steps the ensemble lab.

use std::collections::VecDeque;

use super::design::{Computation, Design};
use super::errors;
use super::params::Settings;
use super::spike_log::SpikeLog;
use crate::figure::Figure;
use crate::labs::common::Trace;
use crate::labs::common::spiking::{self, Raster, Span};
use crate::labs::{Deferred, Memory, Settling, Simulation};
use crate::models::attractor::Heading;
use crate::models::nef::lif::Membrane;
use crate::models::nef::{Mode, STEP, Simulator, in_pool};
use crate::{Result, Task};

/// The oscillator's frequency is measured from so many steps after a change, once its filters have caught up.
const FIRST_TIMED_STEP: u64 = 400;

const SETTLING_STEPS: u64 = 1000;
pub const VOLTAGE_STEPS: usize = 20;

#[derive(Clone)]
pub struct EnsembleLab {
    pub design: Design,
    pub mode: Mode,
    pub simulator: Simulator,
    pub exact: Vec<f64>,
    /// For a recurrent network, the same in direct mode, whose output is the exact one.
    twin: Option<Simulator>,
    operands: Vec<f64>,
    pub spike_log: SpikeLog,
    /// The angle of the oscillator's output, that angle when its timing began, and the steps since the last change.
    phase: Heading,
    first_phase: Heading,
    steady_steps: u64,
    pub watched: usize,
    /// For each recent step, the watched membrane before it and the current during it.
    pub voltages: VecDeque<(Membrane, f64)>,
    pub raster: Raster,
    /// The decoded components, then the exact ones, and the first decoded one before its filter.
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
        let Some(twin) = &mut self.twin else { return };
        twin.advance(1);
        self.exact = twin.probes().to_vec();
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
        let twin =
            design.is_recurrent().then(|| design.build(Mode::Direct, seed, &task.part())).transpose()?;
        let [by_size, by_regularization] = [design.clone(), design.clone()];
        let mut lab = Self {
            mode: settings.mode,
            raster: Raster::new(&simulator, 0..simulator.neuron_count(), Span::BRIEF),
            spike_log: SpikeLog::new(simulator.neuron_count()),
            exact: simulator.probes().to_vec(),
            simulator,
            twin,
            operands: Vec::new(),
            phase: Heading(0.0),
            first_phase: Heading(0.0),
            steady_steps: 0,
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
        for simulator in self.twin.iter_mut().chain([&mut self.simulator]) {
            simulator.set_inputs(&settings.operands).expect("the settings have counted the operands");
        }
        if let Some(exact) = self.design.exact(&settings.operands) {
            self.exact = exact;
        }
        if settings.operands != self.operands {
            self.operands = settings.operands;
            self.steady_steps = 0;
        }
        let watched = settings.watched % self.neuron_count().max(1);
        if std::mem::replace(&mut self.watched, watched) != watched {
            self.voltages.clear();
        }
    }

    fn advance(&mut self, steps: u64) {
        in_pool(self.neuron_count(), || (0..steps).for_each(|_| self.step()));
    }

    fn settling(&self) -> Settling {
        let synapses = (30.0 * self.design.arithmetic.physiology.synapse / STEP) as u64;
        Settling::after_change(match self.design.computation {
            Computation::Integrator => SETTLING_STEPS,
            Computation::Oscillator { .. } => 5 * SETTLING_STEPS,
            Computation::Arithmetic(_) | Computation::Formula(_) => SETTLING_STEPS.max(synapses),
        })
    }

    fn neuron_count(&self) -> usize {
        self.simulator.neuron_count()
    }

    fn silence(&mut self, silenced: &[bool]) {
        self.simulator.silence(silenced);
        self.steady_steps = 0;
    }

    fn inspect(&self, neuron: usize) -> Option<Figure> {
        Some(spiking::inspect(&self.simulator.neuron(neuron)?))
    }

    fn has_spiked(&self, neuron: usize) -> Option<bool> {
        spiking::has_spiked(&self.simulator.neuron(neuron)?)
    }

    fn memory(&self) -> Memory {
        let (state, shared) = self.simulator.bytes();
        spiking::memory((state + self.spike_log.bytes() + self.trace.bytes(), shared))
    }

    fn warnings(&self) -> Vec<String> {
        match self.simulator.overdriven(0..self.neuron_count()) {
            0 => Vec::new(),
            1 => vec!["A signal is beyond its ensemble's range, so it decodes poorly.".to_owned()],
            count => {
                vec![format!("Signals are beyond the range of {count} ensembles, so they decode poorly.")]
            }
        }
    }
}
