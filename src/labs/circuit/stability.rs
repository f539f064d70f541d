//! A circuit's equations, for the analysis of its stability.

use std::sync::Arc;

use super::readouts::{Measure, Quantity};
use super::simulation::CircuitLab;
use crate::labs::{Dynamics, FlowKnob, Readings, Readout};
use crate::models::circuit::{CircuitFlow, Space, Variable};
use crate::models::stability::{Flow, MOST_ANALYSED};
use crate::{Error, Result, arrays};

impl Dynamics for CircuitLab {
    fn flow(&self) -> Result<Box<dyn Flow>> {
        match self.design.circuit.neuron_count() {
            _ if self.network.halt().is_some() => {
                Err(Error::input("the run has stopped, so there is no state to analyse"))
            }
            0 => Err(Error::input("the circuit has no neurons yet")),
            count if count > MOST_ANALYSED => Err(Error::input(format!(
                "the circuit has {count} neurons, and at most {MOST_ANALYSED} are analysed"
            ))),
            _ => Ok(Box::new(CircuitFlow::new(&self.network))),
        }
    }

    /// Knobs in weights come first, the last of them before all, since that is often the one that was added to be tried.
    fn knobs(&self) -> Vec<FlowKnob> {
        let count = self.design.knobs.len();
        let describe = |(index, knob): (usize, &super::design::Knob)| {
            let mut weights = self.design.circuit.connections.iter().map(|connection| &connection.weight);
            let is_in_weight =
                weights.any(|weight| weight.mentions(&|variable| variable == Variable::Knob(index)));
            let rank = match (knob.is_angle, is_in_weight) {
                (false, true) => count - index,
                (false, false) => count + index + 1,
                (true, _) => 2 * count + index + 1,
            };
            FlowKnob {
                param: knob.param.clone(),
                value: self.knob_values[index],
                factor: knob.in_formulas(1.0),
                rank,
            }
        };
        self.design.knobs.iter().enumerate().map(describe).collect()
    }

    fn state_readouts(&self) -> Vec<Readout> {
        let rank = |measure: &&Measure| match measure.quantity {
            Quantity::Peak(group) if self.grid(group).space == Space::Point => None,
            Quantity::Peak(_) => Some(0),
            Quantity::Mean(_) => Some(1),
            Quantity::Formula { .. } => Some(2),
            Quantity::Angle(_) => Some(3),
        };
        let mut measures =
            Vec::from_iter(self.design.measures.iter().filter(|measure| rank(measure).is_some()));
        measures.sort_by_key(rank);
        measures.into_iter().map(|measure| measure.readout.clone()).collect()
    }

    fn readings_at(&self, knob: usize, value: f64, potentials: &[f64]) -> Readings {
        let (mut network, mut knobs) = (self.network.clone(), self.network.knobs().to_vec());
        knobs[knob] = self.design.knobs[knob].in_formulas(value);
        // A range may reach where the circuit cannot be, as to a time constant of zero.
        if self.design.circuit.check(&knobs).is_err() {
            return Readings::new();
        }
        network.tune(knobs);
        network.set_potentials(potentials);
        self.with_network(network).readings()
    }

    /// The state at time zero, and the present one with each group's potentials made alike.
    fn other_states(&self) -> Vec<Vec<f64>> {
        let flat = |own: &[f64]| vec![arrays::sum(own) / own.len() as f64; own.len()];
        vec![
            self.network.starting_potentials(),
            self.network.layers().iter().flat_map(|layer| flat(layer.potentials())).collect(),
        ]
    }

    fn frozen(&self) -> Arc<dyn Dynamics> {
        Arc::new(self.with_network(self.network.clone()))
    }
}
