//! A built network, and its state as it runs.

mod dynamics;
mod neuron;

use std::ops::Range as Span;
use std::sync::Arc;

use pulp::Arch;
use rayon::prelude::*;

pub use self::neuron::Neuron;
use super::kernel::{SILENT, Step};
use super::network::Node;
use super::weights::Weights;
use super::{MOST_DIMENSIONS, Network, STEP, Signal};
use crate::random::substream;
use crate::{Error, Result, Task};

/// Fewer neurons than this take less time to step than to hand to another thread.
pub(super) const NEURONS_PER_JOB: usize = 32_768;
const PROBE_SYNAPSE: f64 = 0.005;
const RATE_FILTER: f64 = 0.05;

/// What stands in for each ensemble.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Its function, computed exactly. There are no neurons.
    Direct,
    /// Neurons that give their steady firing rates.
    Rate,
    /// Neurons that spike.
    Spiking,
}

/// An ensemble and where its state lies.
struct Unit {
    node: Node,
    weights: Weights,
    /// Its first neuron's flat index.
    first_neuron: usize,
    /// Its place in the padded arrays.
    cells: Span<usize>,
    /// The share of the way that its synapses go in a step.
    synapse: f64,
}

impl Unit {
    /// What it decodes from steady rates at a represented point `x`, given the network's `biases`.
    fn steady_outputs(&self, biases: &[f32], x: &[f64]) -> Vec<f64> {
        let mut outputs = vec![0.0; self.node.outputs.len()];
        if self.cells.is_empty() {
            self.node.evaluate(x, &mut outputs);
            return outputs;
        }
        let step = Step {
            spiking: false,
            x: &x.iter().map(|x| *x as f32).collect::<Vec<_>>(),
            biases: &biases[self.cells.clone()],
            encoders: &self.weights.encoders,
            decoders: &self.weights.decoders,
            cells: &mut vec![0.0; self.cells.len()],
            outputs: &mut outputs,
        };
        step.run(Arch::new());
        outputs
    }

    /// Moves the represented value a `share` of the way to what the sources say.
    #[inline]
    fn listen(&self, sources: &[f64], share: f64, represented: &mut [f64; MOST_DIMENSIONS]) {
        for (d, input) in self.node.inputs.iter().enumerate() {
            let x = (input.value(|source| sources[source]) - self.node.centre[d]) / self.node.radius[d];
            approach(&mut represented[d], x, share);
        }
    }
}

/// What building fixes.
struct Circuit {
    mode: Mode,
    units: Vec<Unit>,
    inputs: Vec<usize>,
    probes: Vec<(Signal, f64)>,
    /// The share of the way that the probes' synapses go in a step.
    probe_synapse: f64,
    parts: Vec<(String, Span<usize>)>,
    neuron_count: usize,
}

/// A running network. A clone shares the weights, and costs four bytes a neuron.
///
/// Neurons have flat indices, in the order in which their ensembles were added. The numbers do not depend on
/// the thread count.
#[derive(Clone)]
pub struct Simulator {
    circuit: Arc<Circuit>,
    /// Every bias, with the lesions applied.
    biases: Arc<[f32]>,
    cells: Vec<f32>,
    /// What each ensemble represents, in units of its radius.
    represented: Vec<[f64; MOST_DIMENSIONS]>,
    /// Inputs and decoded values. Ensembles read these and write `next_sources`, so they need no order.
    sources: Vec<f64>,
    next_sources: Vec<f64>,
    probe_synapses: Vec<f64>,
    probes: Vec<f64>,
    mean_rate: f64,
}

impl Simulator {
    pub(super) fn new(network: &Network, mode: Mode, seed: u64, task: &Task) -> Result<Self> {
        task.begin(network.nodes.len() as u64);
        let solve = |(index, node): (usize, &Node)| {
            task.advance(1)?;
            match mode {
                Mode::Direct => Ok(Weights::default()),
                _ => Weights::new(node, &mut substream(seed, "ensemble", index as u64)),
            }
        };
        let weights: Vec<Weights> = network.nodes.par_iter().enumerate().map(solve).collect::<Result<_>>()?;
        let mut units = Vec::new();
        let mut neuron_count = 0;
        let mut cell_count = 0;
        for (node, weights) in network.nodes.iter().zip(weights) {
            let cells = cell_count..cell_count + weights.biases.len();
            cell_count = cells.end;
            let synapse = share_per_step(node.design.synapse);
            let mut unit = Unit { node: node.clone(), weights, first_neuron: neuron_count, cells, synapse };
            if node.is_recurrent && mode == Mode::Spiking {
                unit.synapse = share_per_step(node.design.synapse + unit.lead_of_spikes().max(0.0));
            }
            units.push(unit);
            neuron_count += if mode == Mode::Direct { 0 } else { node.design.neurons };
        }
        let mut cells = vec![0.0; cell_count];
        if mode == Mode::Spiking {
            // Scattered voltages keep the first spikes from coming all at once.
            let mut random = substream(seed, "voltages", 0);
            cells.fill_with(|| rand::RngExt::random(&mut random));
        }
        let probes = network.probes.iter().map(|(signal, tau)| (signal.clone(), share_per_step(*tau)));
        let inputs = network.inputs.clone();
        let parts = network.parts.clone();
        let probe_synapse = share_per_step(network.probe_synapse.unwrap_or(PROBE_SYNAPSE));
        let circuit =
            Circuit { mode, units, inputs, probes: probes.collect(), probe_synapse, parts, neuron_count };
        Ok(Self {
            biases: circuit.intact_biases().into(),
            cells,
            represented: vec![[0.0; MOST_DIMENSIONS]; circuit.units.len()],
            sources: vec![0.0; network.examples.len()],
            next_sources: vec![0.0; network.examples.len()],
            probe_synapses: vec![0.0; circuit.probes.len()],
            probes: vec![0.0; circuit.probes.len()],
            mean_rate: 0.0,
            circuit: Arc::new(circuit),
        })
    }

    /// Sets every input, in the order in which they were added. They hold until they are set again.
    pub fn set_inputs(&mut self, values: &[f64]) -> Result<()> {
        let inputs = &self.circuit.inputs;
        if values.len() != inputs.len() || values.iter().any(|value| !value.is_finite()) {
            return Err(Error::input(format!("the network takes {} finite inputs", inputs.len())));
        }
        for (&source, &value) in inputs.iter().zip(values) {
            self.sources[source] = value;
            self.next_sources[source] = value;
        }
        Ok(())
    }

    /// Advances by `steps` of [`STEP`].
    pub fn advance(&mut self, steps: usize) {
        in_pool(self.neuron_count(), || (0..steps).for_each(|_| self.step()));
    }

    fn step(&mut self) {
        let circuit = &*self.circuit;
        let job = Job {
            units: &circuit.units,
            cells: &mut self.cells,
            represented: &mut self.represented,
            first_output: 0,
            outputs: &mut self.next_sources,
        };
        let activity = job.run(circuit.mode, &self.biases, &self.sources);
        std::mem::swap(&mut self.sources, &mut self.next_sources);
        let mean_rate = activity / circuit.neuron_count.max(1) as f64;
        approach(&mut self.mean_rate, mean_rate, share_per_step(RATE_FILTER));
        let synapse = circuit.probe_synapse;
        for (p, (signal, filter)) in circuit.probes.iter().enumerate() {
            approach(&mut self.probe_synapses[p], signal.value(|source| self.sources[source]), synapse);
            approach(&mut self.probes[p], self.probe_synapses[p], *filter);
        }
    }

    /// In direct mode, jumps to the state that the present inputs lead to. Neurons must take their time.
    pub(crate) fn settle_if_direct(&mut self) {
        if self.circuit.mode != Mode::Direct {
            return;
        }
        for (unit, x) in self.circuit.units.iter().zip(&mut self.represented) {
            unit.listen(&self.sources, 1.0, x);
            unit.node.evaluate(&x[..unit.node.inputs.len()], &mut self.sources[unit.node.outputs.clone()]);
        }
        for (p, (signal, _)) in self.circuit.probes.iter().enumerate() {
            self.probes[p] = signal.value(|source| self.sources[source]);
            self.probe_synapses[p] = self.probes[p];
        }
    }

    /// The filtered value of each probe, in the order in which they were added.
    pub fn probes(&self) -> &[f64] {
        &self.probes
    }

    /// The value of each probe after its synapse, before its filter.
    pub(crate) fn probes_at_synapse(&self) -> &[f64] {
        &self.probe_synapses
    }

    /// How many neurons are simulated: none in direct mode.
    pub fn neuron_count(&self) -> usize {
        self.circuit.neuron_count
    }

    /// About how many bytes a clone takes for itself, and how many all clones share.
    pub(crate) fn bytes(&self) -> (usize, usize) {
        let rows = |unit: &Unit| 2 + unit.node.inputs.len() + unit.node.outputs.len();
        let shared = self.circuit.units.iter().map(|unit| 512 + 4 * unit.cells.len() * rows(unit)).sum();
        (4 * self.cells.len() + 32 * self.represented.len() + 16 * self.sources.len(), shared)
    }

    /// The mean firing rate of all neurons, in hertz, filtered at 50 ms.
    pub fn mean_rate(&self) -> f64 {
        self.mean_rate
    }

    /// The neurons of a nested network, by its path. Empty if there is no such network.
    pub fn part(&self, path: &str) -> Span<usize> {
        let part = self.circuit.parts.iter().find(|(name, _)| name == path && self.neuron_count() > 0);
        part.map_or(0..0, |(_, neurons)| neurons.clone())
    }

    /// How many of the ensembles that start among `neurons` are driven over 5% beyond their range.
    ///
    /// Nothing clips such a signal, but its decoding soon goes wrong.
    pub fn overdriven(&self, neurons: Span<usize>) -> usize {
        let units = self.circuit.units.iter().zip(&self.represented);
        let units = units.filter(|(unit, _)| neurons.contains(&unit.first_neuron));
        units.filter(|(unit, x)| unit.node.extent(&x[..unit.node.inputs.len()]) > 1.05).count()
    }

    /// Stops the marked neurons from firing and heals the others, also those past the list's end.
    pub fn silence(&mut self, silenced: &[bool]) {
        let mut biases = self.circuit.intact_biases();
        for unit in &self.circuit.units {
            let marks = silenced.iter().skip(unit.first_neuron);
            // A mark that runs over into the padding changes nothing, since padding is silent.
            for (bias, _) in biases[unit.cells.clone()].iter_mut().zip(marks).filter(|(_, marked)| **marked) {
                *bias = SILENT;
            }
        }
        self.biases = biases.into();
    }

    /// A bit for each neuron, from the lowest up, set if it has spiked in the last step.
    pub(crate) fn spikes(&self) -> Vec<u64> {
        let mut words = vec![0; self.neuron_count().div_ceil(64)];
        for unit in &self.circuit.units {
            let cells = self.cells[unit.cells.clone()].iter().take(unit.node.design.neurons);
            for (neuron, cell) in (unit.first_neuron..).zip(cells) {
                words[neuron / 64] |= u64::from(*cell < 0.0) << (neuron % 64);
            }
        }
        words
    }

    /// A view of one neuron.
    pub fn neuron(&self, index: usize) -> Option<Neuron<'_>> {
        let units = &self.circuit.units;
        (index < self.neuron_count()).then(|| {
            let unit = units.partition_point(|unit| unit.first_neuron <= index) - 1;
            Neuron { simulator: self, unit, offset: index - units[unit].first_neuron }
        })
    }
}

impl Circuit {
    fn intact_biases(&self) -> Vec<f32> {
        self.units.iter().flat_map(|unit| &unit.weights.biases).copied().collect()
    }
}

/// Consecutive ensembles, with the state that they alone write.
struct Job<'a> {
    units: &'a [Unit],
    cells: &'a mut [f32],
    represented: &'a mut [[f64; MOST_DIMENSIONS]],
    /// The source at which `outputs` starts.
    first_output: usize,
    outputs: &'a mut [f64],
}

impl Job<'_> {
    /// Steps the ensembles and returns their summed activity. The halving ignores the thread count.
    fn run(self, mode: Mode, biases: &[f32], sources: &[f64]) -> f64 {
        let first_cell = self.units.first().map_or(0, |unit| unit.cells.start);
        if self.cells.len() > NEURONS_PER_JOB && self.units.len() > 1 {
            let (left, right) = self.units.split_at(self.units.len() / 2);
            let cells = self.cells.split_at_mut(right[0].cells.start - first_cell);
            let represented = self.represented.split_at_mut(left.len());
            let first_on_right = right[0].node.outputs.start;
            let outputs = self.outputs.split_at_mut(first_on_right - self.first_output);
            let job = |units, cells, represented, first_output, outputs| {
                move || Job { units, cells, represented, first_output, outputs }.run(mode, biases, sources)
            };
            let (left, right) = rayon::join(
                job(left, cells.0, represented.0, self.first_output, outputs.0),
                job(right, cells.1, represented.1, first_on_right, outputs.1),
            );
            return left + right;
        }
        let arch = Arch::new();
        let mut activity = 0.0;
        for (unit, represented) in self.units.iter().zip(&mut *self.represented) {
            unit.listen(sources, unit.synapse, represented);
        }
        for (unit, represented) in self.units.iter().zip(self.represented) {
            let dimensions = unit.node.inputs.len();
            let outputs =
                unit.node.outputs.start - self.first_output..unit.node.outputs.end - self.first_output;
            let outputs = &mut self.outputs[outputs];
            if mode == Mode::Direct {
                unit.node.evaluate(&represented[..dimensions], outputs);
                continue;
            }
            let step = Step {
                spiking: mode == Mode::Spiking,
                x: &represented.map(|x| x as f32)[..dimensions],
                biases: &biases[unit.cells.clone()],
                encoders: &unit.weights.encoders,
                decoders: &unit.weights.decoders,
                cells: &mut self.cells[unit.cells.start - first_cell..unit.cells.end - first_cell],
                outputs,
            };
            activity += step.run(arch);
        }
        activity
    }
}

/// Runs a loop that steps `neurons`. Entering the pool once keeps its threads awake from step to step.
pub(crate) fn in_pool(neurons: usize, steps: impl FnOnce() + Send) {
    if neurons > NEURONS_PER_JOB { rayon::scope(|_| steps()) } else { steps() }
}

/// The share of the way to its input that a low-pass filter of `tau` seconds goes in a step.
pub(super) fn share_per_step(tau: f64) -> f64 {
    -(-STEP / tau.abs()).exp_m1()
}

#[inline]
fn approach(value: &mut f64, target: f64, share: f64) {
    // A decay towards zero would otherwise end in subnormal numbers, on which many processors crawl.
    const NEGLIGIBLE: f64 = 1e-20;
    let gap = target - *value;
    *value = if gap.abs() < NEGLIGIBLE { target } else { *value + gap * share };
}
