//! What a circuit must keep to. It is checked from the formulas, before any memory is taken.

use super::{Axis, Circuit, Formula, Synapses, Variable, with_knobs};
use crate::Error;
use crate::formula::{Operand, Program};

/// The most neurons in all groups together.
pub const MOST_NEURONS: usize = 4_200_000;

/// The most numbers in the tables of all connections together, which take 800 MB.
const MOST_WEIGHTS: f64 = 1e8;

/// The most steps of any delay.
pub(super) const LONGEST_DELAY: usize = 100_000;

/// The most rates that are kept for all delays together.
const MOST_DELAYED: f64 = 5e7;

/// A time constant that differs from neuron to neuron is checked ahead in a group of up to this size, and in a larger one
/// as it runs.
const MOST_CHECKED: usize = 100_000;

/// The key of a group or a connection, which is given by its place in the file's order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Tau(usize),
    Weight(usize),
    Delay(usize),
}

/// Why a circuit cannot be run with some values of its knobs.
pub struct Refusal {
    pub part: Part,
    pub error: Error,
}

fn refuse(part: Part, cause: String) -> Result<(), Refusal> {
    Err(Refusal { part, error: Error::Input(cause) })
}

impl Circuit {
    /// Checks the time constants, the delays and the size of the weights, with these `knobs`.
    pub fn check(&self, knobs: &[f64]) -> Result<(), Refusal> {
        for (index, group) in self.groups.iter().enumerate() {
            if let Some(tau) = self.first_bad_tau(index, &with_knobs(&group.tau, knobs)) {
                return refuse(
                    Part::Tau(index),
                    format!("tau of {} must be positive and finite, not {tau}", group.name),
                );
            }
        }
        let mut delays = vec![0; self.groups.len()];
        let mut weights = 0.0;
        for (index, connection) in self.connections.iter().enumerate() {
            let route = || self.route_of(index);
            let delay = connection.delay_with(knobs);
            if delay.is_nan() || delay < 0.0 {
                return refuse(
                    Part::Delay(index),
                    format!("the delay of {} must be 0 or more, not {delay}", route()),
                );
            }
            let steps = self.steps_in(delay);
            if steps > LONGEST_DELAY {
                let cause = format!(
                    "the delay of {} is {delay} s, which is above the limit of {LONGEST_DELAY} steps",
                    route()
                );
                return refuse(Part::Delay(index), cause);
            }
            delays[connection.from] = delays[connection.from].max(steps);
            let delayed: f64 = delays
                .iter()
                .zip(&self.groups)
                .map(|(steps, group)| *steps as f64 * group.grid.count() as f64)
                .sum();
            if delayed > MOST_DELAYED {
                let cause = format!(
                    "with the delay of {}, {delayed} rates would be kept, and the limit is {MOST_DELAYED}",
                    route()
                );
                return refuse(Part::Delay(index), cause);
            }
            weights += Synapses::plan(connection, knobs)
                .iter()
                .map(|piece| piece.stored(&connection.links))
                .sum::<f64>();
            if weights > MOST_WEIGHTS {
                let cause = format!(
                    "with the connection {}, {weights} weights would be stored, and the limit is {MOST_WEIGHTS}. Use fewer \
                     neurons, or a weight that depends only on dx, dy and d between equal grids",
                    route()
                );
                return refuse(Part::Weight(index), cause);
            }
        }
        Ok(())
    }

    /// A value of a `group`'s `tau` that is no time constant, if that can be told without running.
    fn first_bad_tau(&self, group: usize, tau: &Formula) -> Option<f64> {
        let grid = &self.groups[group].grid;
        let is_bad = |tau: &f64| !(tau.is_finite() && *tau > 0.0);
        if tau.as_number().is_some()
            || grid.count() > MOST_CHECKED
            || tau.mentions(&|variable| !matches!(variable, Variable::Place(..)))
        {
            return tau.as_number().filter(is_bad);
        }
        let places = Axis::BOTH.map(|axis| grid.places(axis));
        let mut values = vec![0.0; grid.count()];
        let inputs =
            |variable| Operand::Each(&places[usize::from(variable == Variable::Place(group, Axis::Y))]);
        Program::new(tau).evaluate(&inputs, 0, &mut values);
        values.into_iter().find(is_bad)
    }
}
