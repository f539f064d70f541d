//! A circuit's equations without noise, delays or learning, and their derivative.

use std::ops::Range;

use super::{Formula, Group, Network, Variable, sliding};
use crate::formula::{Dual, Operand, Program};
use crate::models::stability::{Caveat, Flow};
use crate::{Result, arrays};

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

/// All arrays run through the groups in the file's order.
pub struct CircuitFlow {
    /// The network gives the weights, the knobs, the lesions and the time. Its own state is not used.
    network: Network,
    groups: Vec<GroupRules>,
    potentials: Vec<f64>,
    rates: Vec<f64>,
    /// Each neuron's drive less its potential, which is zero at a fixed point.
    gaps: Vec<f64>,
    taus: Vec<f64>,
}

fn is_state(variable: Variable) -> bool {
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

impl CircuitFlow {
    /// The flow at the present state of a `network`.
    pub fn new(network: &Network) -> Self {
        let mut end = 0;
        let rules = |group: &Group| {
            end += group.grid.count();
            let [rate, input, tau] = [&group.rate, &group.input, &group.tau].map(Differentiated::of);
            GroupRules { neurons: end - group.grid.count()..end, rate, input, tau }
        };
        let groups = network.circuit().groups.iter().map(rules).collect();
        let mut flow = Self {
            network: network.clone(),
            groups,
            potentials: Vec::new(),
            rates: Vec::new(),
            gaps: Vec::new(),
            taus: Vec::new(),
        };
        flow.move_to(network.potentials());
        flow
    }

    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The neurons of a `group` among all.
    pub fn neurons_of(&self, group: usize) -> Range<usize> {
        self.groups[group].neurons.clone()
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

impl Flow for CircuitFlow {
    fn potentials(&self) -> &[f64] {
        &self.potentials
    }

    fn gaps(&self) -> &[f64] {
        &self.gaps
    }

    fn velocities(&self) -> Vec<f64> {
        self.gaps.iter().zip(&self.taus).map(|(gap, tau)| gap / tau).collect()
    }

    fn fastest_rate(&self) -> f64 {
        1.0 / arrays::extremes(&self.taus)[0]
    }

    fn tune(&mut self, knob: usize, value: f64) -> Result<()> {
        let mut knobs = self.network.knobs().to_vec();
        if std::mem::replace(&mut knobs[knob], value) != value {
            self.network.circuit().check(&knobs).map_err(|refusal| refusal.error)?;
            self.network.tune(knobs);
        }
        Ok(())
    }

    fn move_to(&mut self, potentials: Vec<f64>) {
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

    fn change_of_gaps(&self, change: &[f64]) -> Vec<f64> {
        let rates = self.rates_of(
            |rules| rules.rate.change.as_ref(),
            self.state(),
            State { potentials: change, rates: &[] },
        );
        let change = State { potentials: change, rates: &rates };
        self.gaps_of(self.evaluated(|rules| rules.input.change.as_ref(), self.state(), change), change)
    }

    fn jacobian_times(&self, change: &[f64]) -> Vec<f64> {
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

    fn run_step(&self) -> f64 {
        self.network.circuit().dt
    }

    fn sliding_directions(&mut self) -> Vec<Vec<f64>> {
        sliding::directions(self)
    }

    fn caveats(&self) -> Vec<Caveat> {
        let has_formula = |is_meant: fn(&Formula) -> bool| {
            self.network
                .circuit()
                .groups
                .iter()
                .flat_map(|group| [&group.rate, &group.input, &group.tau])
                .any(is_meant)
        };
        let caveats = [
            (Caveat::Jumps, has_formula(|formula| formula.has_jumps(&is_state))),
            (Caveat::Delays, self.network.delays().iter().any(|delay| *delay > 0)),
            (Caveat::Learning, self.network.synapses().iter().any(|synapses| synapses.learns())),
            (Caveat::Noise, self.network.is_noisy()),
            (Caveat::Driven, has_formula(|formula| formula.mentions(&|variable| variable == Variable::Time))),
        ];
        caveats.into_iter().filter(|(_, holds)| *holds).map(|(caveat, _)| caveat).collect()
    }
}
