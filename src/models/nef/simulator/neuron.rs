//! Looking at single neurons.

use std::ops::Range as Span;

use super::{Mode, Simulator, Unit};
use crate::models::nef::lif::{self, Membrane};
use crate::models::nef::{Encoders, kernel};

/// One neuron of a running network.
#[derive(Clone, Copy)]
pub struct Neuron<'a> {
    pub(super) simulator: &'a Simulator,
    pub(super) unit: usize,
    pub(super) offset: usize,
}

impl Neuron<'_> {
    fn unit(&self) -> &Unit {
        &self.simulator.circuit.units[self.unit]
    }

    fn cell(&self) -> usize {
        self.unit().cells.start + self.offset
    }

    /// The gain times the preferred direction.
    fn scaled_encoder(&self) -> impl Iterator<Item = f64> {
        let unit = self.unit();
        unit.weights.encoders[self.offset..].iter().step_by(unit.cells.len()).map(|&e| f64::from(e))
    }

    fn gain(&self) -> f64 {
        self.scaled_encoder().map(|e| e * e).sum::<f64>().sqrt()
    }

    /// The neurons of its ensemble.
    pub fn ensemble(&self) -> Span<usize> {
        self.unit().first_neuron..self.unit().first_neuron + self.unit().node.design.neurons
    }

    /// Its preferred direction, a unit vector.
    pub fn encoder(&self) -> Vec<f64> {
        let gain = self.gain();
        self.scaled_encoder().map(|e| e / gain).collect()
    }

    /// How far the represented value now lies along the preferred direction, with 1 at the edge of the range.
    pub fn projection(&self) -> f64 {
        self.drive() / self.gain()
    }

    /// The value of the ensemble's first input that is represented as `x`, from −1 to 1.
    pub(crate) fn first_input_at(&self, x: f64) -> f64 {
        self.unit().node.centre[0] + self.unit().node.radius[0] * x
    }

    /// At `count` points of a [cut](Self::cuts_diagonally) through its ensemble's range: the first input, the exact first
    /// output, and the one decoded from steady rates with the present lesions.
    pub(crate) fn ensemble_response(&self, count: usize) -> Vec<[f64; 3]> {
        let unit = self.unit();
        let mut exact = vec![0.0; unit.node.outputs.len()];
        let point = |index: usize| {
            let x = self.point_of_cut(index, count);
            unit.node.evaluate(&x, &mut exact);
            [self.first_input_at(x[0]), exact[0], unit.steady_outputs(&self.simulator.biases, &x)[0]]
        };
        (0..count).map(point).collect()
    }

    /// Whether its ensemble is shown with all inputs alike, which suits a product. Otherwise the first input
    /// varies, and the others are as they are now.
    pub(crate) fn cuts_diagonally(&self) -> bool {
        self.unit().node.design.encoders == Encoders::Diagonal
    }

    /// The represented value at one of `count` points along the cut.
    fn point_of_cut(&self, index: usize, count: usize) -> Vec<f64> {
        let dimensions = self.unit().node.inputs.len();
        let along = (2.0 * index as f64 / (count - 1) as f64 - 1.0) / (dimensions as f64).sqrt();
        let now = self.simulator.represented[self.unit];
        (0..dimensions).map(|d| if d == 0 || self.cuts_diagonally() { along } else { now[d] }).collect()
    }

    /// Its part of the decoded [`ensemble_response`](Self::ensemble_response): its steady rate times its decoder.
    pub(crate) fn weighted_tuning(&self, count: usize) -> impl Iterator<Item = f64> {
        let decoder = f64::from(self.unit().weights.decoders[self.offset]);
        let bias = f64::from(self.simulator.biases[self.cell()]);
        let [first, last] = [0, count - 1].map(|index| {
            bias + self.scaled_encoder().zip(self.point_of_cut(index, count)).map(|(e, x)| e * x).sum::<f64>()
        });
        (0..count)
            .map(move |index| decoder * lif::rate(first + (last - first) * index as f64 / (count - 1) as f64))
    }

    /// The highest rate that a neuron of its ensemble may have within the range, in hertz.
    pub(crate) fn highest_rate(&self) -> f64 {
        self.unit().node.design.max_rates[1]
    }

    /// Its steady rate in hertz at a [`projection`](Self::projection).
    pub fn tuning(&self, projection: f64) -> f64 {
        lif::rate(f64::from(self.simulator.biases[self.cell()]) + self.gain() * projection)
    }

    /// Its input current, with the threshold at 1.
    pub fn current(&self) -> f64 {
        f64::from(self.simulator.biases[self.cell()]) + self.drive()
    }

    /// The steady rate for its present current, in hertz.
    pub fn rate(&self) -> f64 {
        lif::rate(self.current())
    }

    /// Whether it spiked in the last step.
    pub fn spiked(&self) -> bool {
        self.simulator.cells[self.cell()] < 0.0
    }

    /// Its membrane, in spiking mode.
    pub(crate) fn membrane(&self) -> Option<Membrane> {
        let spiking = self.simulator.circuit.mode == Mode::Spiking;
        spiking.then(|| kernel::membrane(self.simulator.cells[self.cell()]))
    }

    fn drive(&self) -> f64 {
        self.scaled_encoder().zip(self.simulator.represented[self.unit]).map(|(e, x)| e * x).sum()
    }
}
