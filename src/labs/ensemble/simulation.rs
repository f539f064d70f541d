//! Builds and steps the ensemble lab.

use std::collections::VecDeque;

use super::params::Settings;
use crate::figure::Figure;
use crate::labs::common::Trace;
use crate::labs::common::spiking::{self, Raster};
use crate::labs::{Deferred, Memory, Settling, Simulation};
use crate::models::nef::lif::Membrane;
use crate::models::nef::{Mode, STEP, Simulator, in_pool};
use crate::models::visuomotor::operation::Operation;
use crate::{Result, Task};

const SETTLING_STEPS: u64 = 1000;
pub const VOLTAGE_STEPS: usize = 20;

#[derive(Clone)]
pub struct EnsembleLab {
    operation: Operation,
    pub mode: Mode,
    pub simulator: Simulator,
    pub exact: Vec<f64>,
    pub watched: usize,
    /// For each recent step, the watched membrane before it and the current during it.
    pub voltages: VecDeque<(Membrane, f64)>,
    pub raster: Raster,
    /// The decoded components, then the exact ones.
    pub trace: Trace,
    /// The error against the neuron count, with rates and then with spikes.
    pub errors_by_size: Deferred<[Vec<f64>; 2]>,
}

impl EnsembleLab {
    /// The distance between the decoded and the exact result.
    pub fn error(&self) -> f64 {
        let pairs = self.simulator.probes().iter().zip(&self.exact);
        let squares: f64 = pairs.map(|(output, exact)| (output - exact).powi(2)).sum();
        squares.sqrt()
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
        }
        self.trace.record(|| self.simulator.probes().iter().chain(&self.exact).copied());
    }
}

impl Simulation for EnsembleLab {
    type Settings = Settings;

    fn build(settings: Settings, seed: u64, task: &Task) -> Result<Self> {
        let circuit = settings.circuit;
        let simulator = circuit.describe().build(settings.mode, seed, task)?;
        let mut lab = Self {
            operation: circuit.operation,
            mode: settings.mode,
            raster: Raster::new(&simulator, 0..simulator.neuron_count()),
            simulator,
            exact: Vec::new(),
            watched: 0,
            voltages: VecDeque::new(),
            trace: Trace::new(2.0, 250, STEP),
            errors_by_size: Deferred::new("Measuring errors", move |task| circuit.error_by_size(seed, task)),
        };
        lab.apply(settings);
        lab.simulator.settle_if_direct();
        Ok(lab)
    }

    fn apply(&mut self, settings: Settings) {
        self.simulator.set_inputs(&settings.operands).expect("the settings have counted the operands");
        self.exact = self.operation.exact(&settings.operands);
        let watched = settings.watched % self.neuron_count().max(1);
        if std::mem::replace(&mut self.watched, watched) != watched {
            self.voltages.clear();
        }
    }

    fn advance(&mut self, steps: u64) {
        in_pool(self.neuron_count(), || (0..steps).for_each(|_| self.step()));
    }

    fn settling(&self) -> Settling {
        Settling::after_change(SETTLING_STEPS)
    }

    fn neuron_count(&self) -> usize {
        self.simulator.neuron_count()
    }

    fn silence(&mut self, silenced: &[bool]) {
        self.simulator.silence(silenced);
    }

    fn inspect(&self, neuron: usize) -> Option<Figure> {
        Some(spiking::inspect(&self.simulator.neuron(neuron)?))
    }

    fn has_spiked(&self, neuron: usize) -> Option<bool> {
        spiking::has_spiked(&self.simulator.neuron(neuron)?)
    }

    fn memory(&self) -> Memory {
        spiking::memory(self.simulator.bytes())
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
