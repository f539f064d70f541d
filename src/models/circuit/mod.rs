//! Networks that users write: groups of rate neurons, and connections whose weights are formulas.
//!
//! Each neuron follows τ du/dt = −u + input + Σ mean(weight × source's rate), with a term for each connection. A
//! [`Circuit`] says what the network is, and a [`Network`] runs it. docs/circuit-files.md defines every part.

mod fate;
mod flow;
mod grid;
mod layer;
mod limits;
mod modes;
mod network;
mod sliding;
mod structure;
mod synapses;

pub use fate::Fate;
pub use flow::CircuitFlow;
pub use grid::{Axis, Grid, Links, Space};
pub use layer::Layer;
pub use limits::{MOST_NEURONS, Part, Refusal};
pub use modes::StepError;
pub use network::{Halt, HaltCause, Network};
pub use structure::summands;
pub use synapses::Synapses;

use crate::formula::Expr;

/// What a name in a formula stands for. Knobs and groups are given by their places in the file's order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variable {
    Knob(usize),
    /// The model time t, in seconds.
    Time,
    /// A coordinate of each neuron of a group.
    Place(usize, Axis),
    Potential(usize),
    Rate(usize),
    /// What a group sends along its connections: its rates, or its spike counts divided by the step.
    Sent(usize),
    /// The x or y of the neuron that a weight leads to.
    Target(Axis),
    /// The x0 or y0 of the neuron that a weight comes from.
    Source(Axis),
    /// The dx or dy from the source to the target.
    Offset(Axis),
    /// The distance d on a sheet or a sphere. Along one axis it is bound as the absolute offset.
    Distance,
    /// The weight w that is learning.
    Weight,
    Pre,
    Post,
}

pub type Formula = Expr<Variable>;

/// A `formula` with the values of the `knobs` in their places.
pub fn with_knobs(formula: &Formula, knobs: &[f64]) -> Formula {
    formula.substituted(&|variable| {
        if let Variable::Knob(knob) = variable { Some(Expr::Number(knobs[knob])) } else { None }
    })
}

/// The value of a `formula` that depends only on the `knobs`.
pub fn value_at_knobs(formula: &Formula, knobs: &[f64]) -> f64 {
    formula.at(&|variable| if let Variable::Knob(knob) = variable { knobs[knob] } else { f64::NAN })
}

#[derive(Debug)]
pub struct Circuit {
    /// The step, in seconds.
    pub dt: f64,
    pub groups: Vec<Group>,
    pub connections: Vec<Connection>,
}

#[derive(Clone, Debug)]
pub struct Group {
    pub name: String,
    pub grid: Grid,
    /// The time constant, in seconds.
    pub tau: Formula,
    pub rate: Formula,
    pub input: Formula,
    /// The potentials at time zero.
    pub start: Formula,
    /// σ in τ du = (…) dt + σ √τ dW.
    pub noise: Formula,
    /// Whether the group sends Poisson spikes in place of its rates.
    pub spikes: bool,
}

#[derive(Clone, Debug)]
pub struct Connection {
    /// The indices of the source group and of the target group.
    pub from: usize,
    pub to: usize,
    pub links: Links,
    pub weight: Formula,
    /// The delay in seconds, which depends only on knobs.
    pub delay: Formula,
    /// The longest delay that the knobs are expected to ask for, in seconds. So much of the source's past is kept ready.
    pub longest_delay: f64,
    /// The weight's change in a second, if it learns.
    pub learn: Option<Formula>,
}

impl Circuit {
    pub fn neuron_count(&self) -> usize {
        self.groups.iter().map(|group| group.grid.count()).sum()
    }

    /// Whether it is two points, so that it has a phase plane.
    pub fn is_two_units(&self) -> bool {
        self.groups.len() == 2 && self.groups.iter().all(|group| group.grid.space == Space::Point)
    }

    /// The same circuit with no noise, no spikes, and the mean of each draw in an input.
    pub fn without_noise(&self) -> Self {
        let quiet = |group: &Group| Group {
            noise: Expr::Number(0.0),
            spikes: false,
            input: group.input.without_draws(),
            ..group.clone()
        };
        Self {
            dt: self.dt,
            groups: self.groups.iter().map(quiet).collect(),
            connections: self.connections.clone(),
        }
    }

    /// The connection at this `index` in words, such as "retina → cortex".
    pub fn route_of(&self, index: usize) -> String {
        let Connection { from, to, .. } = self.connections[index];
        format!("{} → {}", self.groups[from].name, self.groups[to].name)
    }

    /// What tells the connection at this `index` from all others, also after an edit has added or removed some of those.
    fn identity_of(&self, index: usize) -> String {
        let ends = |connection: &Connection| (connection.from, connection.to);
        let twins =
            self.connections[..index].iter().filter(|other| ends(other) == ends(&self.connections[index]));
        format!("{} {}", self.route_of(index), twins.count())
    }

    /// The whole number of steps nearest to `seconds`. A tie goes to the even one.
    pub fn steps_in(&self, seconds: f64) -> usize {
        (seconds / self.dt).round_ties_even() as usize
    }
}

impl Connection {
    /// The delay with these `knobs`, in seconds.
    pub fn delay_with(&self, knobs: &[f64]) -> f64 {
        value_at_knobs(&self.delay, knobs)
    }
}
