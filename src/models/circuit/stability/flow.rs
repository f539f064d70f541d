//! A circuit's equations without noise, delays or learning, and their derivative.

use std::ops::Range;

use crate::formula::{Dual, Operand, Program};
use crate::models::circuit::{Formula, Network, Variable};
use crate::{Result, arrays};

/// How far to each side of a state its slopes are compared.
const NUDGE: f64 = 1e-10;
/// The slopes of a smooth formula differ by less than this across those two nudges.
const SHARPEST_BEND: f64 = 1e-4;

/// A formula and its change with the state, which is `None` if the state does not affect it.
struct Differentiated {
    value: Program<Dual<Variable>>,
    change: Option<Program<Dual<Variable>>>,
}

struct GroupRules {
    /// The group's neurons among all.
    neurons: Range<usize>,
    rate: Differentiated,
    input: Differentiated,
    tau: Differentiated,
}

/// The potentials of all neurons with their rates, or small changes of both.
#[derive(Clone, Copy)]
struct State<'a> {
    potentials: &'a [f64],
    rates: &'a [f64],
}

/// du/dt = (drive − u) / τ, at one state that can be moved. All arrays run through the groups in the file's order.
pub struct Flow {
    /// The network gives the weights, the knobs, the lesions and the time. Its own state is not used.
    network: Network,
    groups: Vec<GroupRules>,
    potentials: Vec<f64>,
    rates: Vec<f64>,
    /// Each neuron's drive less its potential, which is zero at a fixed point.
    gaps: Vec<f64>,
    taus: Vec<f64>,
}

pub fn is_state(variable: Variable) -> bool {
    matches!(variable, Variable::Potential(_) | Variable::Rate(_) | Variable::Sent(_))
}

impl Differentiated {
    fn of(formula: &Formula) -> Self {
        Self {
            value: Program::new(&formula.expected()),
            change: formula.change(&is_state).as_ref().map(Program::new),
        }
    }
}

impl Flow {
    /// The flow at the present state of a `network`.
    pub fn new(network: &Network) -> Self {
        let mut end = 0;
        let rules = |group: &crate::models::circuit::Group| {
            end += group.grid.count();
            let [rate, input, tau] = [&group.rate, &group.input, &group.tau].map(Differentiated::of);
            GroupRules { neurons: end - group.grid.count()..end, rate, input, tau }
        };
        let groups = network.circuit().groups.iter().map(rules).collect();
        let potentials =
            Vec::from_iter(network.layers().iter().flat_map(|layer| layer.potentials()).copied());
        let mut flow = Self {
            network: network.clone(),
            groups,
            potentials: Vec::new(),
            rates: Vec::new(),
            gaps: Vec::new(),
            taus: Vec::new(),
        };
        flow.move_to(potentials);
        flow
    }

    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The neurons of a `group` among all.
    pub fn neurons_of(&self, group: usize) -> Range<usize> {
        self.groups[group].neurons.clone()
    }

    pub fn potentials(&self) -> &[f64] {
        &self.potentials
    }

    pub fn gaps(&self) -> &[f64] {
        &self.gaps
    }

    /// The inverse of the shortest time constant, in 1/s.
    pub fn fastest_rate(&self) -> f64 {
        1.0 / arrays::extremes(&self.taus)[0]
    }

    /// A copy of the network in this flow's state.
    pub fn as_network(&self) -> Network {
        let mut network = self.network.clone();
        network.set_potentials(&self.potentials);
        network
    }

    /// Sets a `knob` to a `value` as formulas get it, which counts from the next move. Fails if the circuit cannot have that value.
    pub fn tune(&mut self, knob: usize, value: f64) -> Result<()> {
        let mut knobs = self.network.knobs().to_vec();
        if std::mem::replace(&mut knobs[knob], value) != value {
            self.network.circuit().check(&knobs).map_err(|refusal| refusal.error)?;
            self.network.tune(knobs);
        }
        Ok(())
    }

    pub fn move_to(&mut self, potentials: Vec<f64>) {
        let none = State { potentials: &[], rates: &[] };
        let rates = self.rates_of(
            |rules| Some(&rules.rate.value),
            State { potentials: &potentials, rates: &[] },
            none,
        );
        let state = State { potentials: &potentials, rates: &rates };
        let gaps = self.gaps_of(self.evaluated(|rules| Some(&rules.input.value), state, none), state);
        let taus = self.evaluated(|rules| Some(&rules.tau.value), state, none);
        (self.potentials, self.rates, self.gaps, self.taus) = (potentials, rates, gaps, taus);
    }

    /// How the gaps change with a small `change` of the potentials.
    pub fn change_of_gaps(&self, change: &[f64]) -> Vec<f64> {
        let rates = self.rates_of(
            |rules| rules.rate.change.as_ref(),
            self.state(),
            State { potentials: change, rates: &[] },
        );
        let change = State { potentials: change, rates: &rates };
        self.gaps_of(self.evaluated(|rules| rules.input.change.as_ref(), self.state(), change), change)
    }

    /// The Jacobian of du/dt times a `change` of the potentials.
    pub fn jacobian_times(&self, change: &[f64]) -> Vec<f64> {
        let mut result = self.change_of_gaps(change);
        if self.groups.iter().any(|rules| rules.tau.change.is_some()) {
            let mut of_taus = self.evaluated(
                |rules| rules.tau.change.as_ref(),
                self.state(),
                State { potentials: change, rates: &[] },
            );
            arrays::update(&mut of_taus, &self.gaps, |change, gap| change * gap);
            arrays::update(&mut of_taus, &self.taus, |change, tau| change / tau);
            arrays::update(&mut result, &of_taus, |own, other| own - other);
        }
        arrays::update(&mut result, &self.taus, |change, tau| change / tau);
        result
    }

    /// Whether the slopes differ between the two sides of the state.
    pub fn is_at_corner(&mut self) -> bool {
        // Any direction will do that is irregular enough for no formula to cancel it.
        let direction =
            Vec::from_iter((0..self.potentials.len()).map(|neuron| 1.5 + (neuron as f64).powi(2).sin()));
        let state = self.potentials.clone();
        let [ahead, behind] = [NUDGE, -NUDGE].map(|nudge| {
            let moved =
                state.iter().zip(&direction).map(|(own, along)| own + nudge * along * own.abs().max(1.0));
            self.move_to(moved.collect());
            self.change_of_gaps(&direction)
        });
        self.move_to(state);
        ahead
            .iter()
            .zip(behind)
            .any(|(ahead, behind)| (ahead - behind).abs() > SHARPEST_BEND * ahead.abs().max(1.0))
    }

    fn state(&self) -> State<'_> {
        State { potentials: &self.potentials, rates: &self.rates }
    }

    /// The value at each neuron of its group's `program`, or zero where that has none.
    fn evaluated(
        &self,
        program: impl Fn(&GroupRules) -> Option<&Program<Dual<Variable>>>,
        state: State<'_>,
        change: State<'_>,
    ) -> Vec<f64> {
        let operand = |variable: Dual<Variable>| {
            let (own, variable) = match variable {
                Dual::Value(variable) => (state, variable),
                Dual::Change(variable) => (change, variable),
            };
            match variable {
                Variable::Knob(knob) => Operand::One(self.network.knobs()[knob]),
                Variable::Place(group, axis) => Operand::of(self.network.layers()[group].places(axis)),
                Variable::Potential(group) => Operand::of(&own.potentials[self.neurons_of(group)]),
                Variable::Rate(group) | Variable::Sent(group) => {
                    Operand::of(&own.rates[self.neurons_of(group)])
                }
                _ => Operand::One(self.network.time()),
            }
        };
        let mut values = vec![0.0; state.potentials.len()];
        for (rules, program) in self.groups.iter().filter_map(|rules| Some((rules, program(rules)?))) {
            program.evaluate(&operand, 0, &mut values[rules.neurons.clone()]);
        }
        values
    }

    /// Like [`evaluated`](Self::evaluated), but zero at the neurons that are silenced.
    fn rates_of(
        &self,
        program: impl Fn(&GroupRules) -> Option<&Program<Dual<Variable>>>,
        state: State<'_>,
        change: State<'_>,
    ) -> Vec<f64> {
        let mut rates = self.evaluated(program, state, change);
        for (rules, lesion) in self
            .groups
            .iter()
            .zip(self.network.layers())
            .filter_map(|(rules, layer)| Some((rules, layer.lesion.as_ref()?)))
        {
            let own = rates[rules.neurons.clone()].iter_mut().zip(lesion.iter());
            own.filter(|(_, is_silenced)| **is_silenced).for_each(|(rate, _)| *rate = 0.0);
        }
        rates
    }

    /// The `inputs`, plus what the connections make of a `state`'s rates, less its potentials. That is linear in both.
    fn gaps_of(&self, mut inputs: Vec<f64>, state: State<'_>) -> Vec<f64> {
        for (connection, synapses) in self.network.circuit().connections.iter().zip(self.network.synapses()) {
            synapses.add(
                &state.rates[self.neurons_of(connection.from)],
                &mut inputs[self.neurons_of(connection.to)],
            );
        }
        arrays::update(&mut inputs, state.potentials, |drive, potential| drive - potential);
        inputs
    }
}
