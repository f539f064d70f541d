//! A circuit that is running.

use std::sync::Arc;

use rand::RngExt;

use super::layer::{Places, Rules};
use super::limits::LONGEST_DELAY;
use super::{Axis, Circuit, Formula, Layer, Synapses, Variable, with_knobs};
use crate::arrays::{self, Scratch};
use crate::formula::{Operand, Program};
use crate::memory::{Memory, bytes_of};
use crate::models::lesion::Lesion;
use crate::names::former_places;
use crate::{Result, Task, random};

/// The most rates that are kept for delays longer than the present ones, in case a knob asks for them.
const MOST_RESERVED: usize = 4_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HaltCause {
    RanAway,
    NotFinite,
    /// A time constant that depends on the state or on time became negative.
    Tau,
}

/// Why a network has stopped for good.
#[derive(Clone, Debug, PartialEq)]
pub struct Halt {
    pub cause: HaltCause,
    /// The index of the first group at fault.
    pub group: usize,
    /// The model time, in seconds.
    pub time: f64,
}

/// The state of a [`Circuit`]. Every draw follows from the seed and the step, so it holds no generator.
#[derive(Clone)]
pub struct Network {
    pub(super) circuit: Arc<Circuit>,
    knobs: Vec<f64>,
    step: u64,
    pub(super) layers: Vec<Layer>,
    synapses: Vec<Synapses>,
    /// Each connection's delay, in steps.
    delays: Vec<usize>,
    halt: Option<Halt>,
    /// At most one for each group.
    pokes: Vec<PassingInput>,
    seed: u64,
}

/// An input to each neuron of a group, which ends by itself.
#[derive(Clone)]
struct PassingInput {
    group: usize,
    strength: f64,
    inputs: Arc<[f64]>,
    /// The first step that no longer has it.
    end: u64,
}

impl Network {
    /// A network at time zero. The circuit must have passed its [check](Circuit::check) with these `knobs`.
    pub fn new(circuit: Arc<Circuit>, knobs: Vec<f64>, seed: u64, task: &Task) -> Result<Self> {
        let places_in =
            |group: &super::Group| -> Places {
                Arc::new(Axis::BOTH.map(|axis| {
                    if group.grid.space.has(axis) { group.grid.places(axis) } else { Vec::new() }
                }))
            };
        let places: Vec<Places> = circuit.groups.iter().map(places_in).collect();
        let mut layers = Vec::with_capacity(places.len());
        for (group, own_places) in circuit.groups.iter().zip(&places) {
            task.check()?;
            let rules = Rules::new(group, &knobs, circuit.dt, &places);
            layers.push(Layer::new(group, rules, Arc::clone(own_places), &knobs, seed));
        }
        let connect = |(index, connection)| {
            task.check()?;
            Synapses::new(
                connection,
                &knobs,
                random::stream(seed, &circuit.identity_of(index)).random(),
                task,
            )
        };
        let synapses = circuit.connections.iter().enumerate().map(connect).collect::<Result<_>>()?;
        let mut network = Self {
            circuit,
            knobs,
            step: 0,
            layers,
            synapses,
            delays: Vec::new(),
            halt: None,
            pokes: Vec::new(),
            seed,
        };
        network.set_delays();
        network.fire();
        Ok(network)
    }

    /// A network of another `circuit` with the same groups at time zero, with this one's seed and lesions.
    pub fn restarted_as(&self, circuit: Arc<Circuit>, knobs: Vec<f64>, task: &Task) -> Result<Self> {
        let mut network = Self::new(circuit, knobs, self.seed, task)?;
        network.layers.iter_mut().zip(&self.layers).for_each(|(new, old)| new.lesion.clone_from(&old.lesion));
        network.fire();
        Ok(network)
    }

    pub fn circuit(&self) -> &Circuit {
        &self.circuit
    }

    /// The knobs' values as formulas get them, with angles in radians.
    pub fn knobs(&self) -> &[f64] {
        &self.knobs
    }

    pub fn layers(&self) -> &[Layer] {
        &self.layers
    }

    pub fn synapses(&self) -> &[Synapses] {
        &self.synapses
    }

    /// The shortest time constant of any neuron, in seconds.
    pub fn shortest_time_constant(&self) -> f64 {
        (0..self.layers.len()).map(|group| self.time_constant_range(group)[0]).reduce(f64::min).unwrap_or(0.0)
    }

    /// Each connection's delay, in steps.
    pub fn delays(&self) -> &[usize] {
        &self.delays
    }

    /// What arrives from each source of a `connection` in the present step, after its delay.
    pub fn arriving(&self, connection: usize) -> &[f64] {
        self.layers[self.circuit.connections[connection].from].sent(self.delays[connection])
    }

    pub fn halt(&self) -> Option<&Halt> {
        self.halt.as_ref()
    }

    /// The number of steps since time zero.
    pub fn steps(&self) -> u64 {
        self.step
    }

    /// The model time, in seconds.
    pub fn time(&self) -> f64 {
        self.step as f64 * self.circuit.dt
    }

    /// Whether noise, spikes or draws keep the network from ever coming to rest.
    pub fn is_noisy(&self) -> bool {
        self.layers.iter().any(Layer::is_noisy)
            || self.circuit.groups.iter().any(|group| group.input.has_draws())
    }

    fn set_delays(&mut self) {
        let circuit = &self.circuit;
        self.delays = circuit
            .connections
            .iter()
            .map(|connection| circuit.steps_in(connection.delay_with(&self.knobs)))
            .collect();
        let reserve = (MOST_RESERVED / circuit.neuron_count().max(1)).min(LONGEST_DELAY);
        self.layers.iter_mut().for_each(|layer| layer.steps_kept = 0);
        for (connection, delay) in circuit.connections.iter().zip(&self.delays) {
            let kept = &mut self.layers[connection.from].steps_kept;
            *kept = circuit.steps_in(connection.longest_delay).min(reserve).max(*delay).max(*kept);
        }
    }

    /// Moves the knobs and keeps the state. The circuit must have passed its [check](Circuit::check) with them.
    pub fn tune(&mut self, knobs: Vec<f64>) {
        let before = std::mem::replace(&mut self.knobs, knobs);
        let (circuit, knobs) = (&self.circuit, &self.knobs);
        let is_affected = |formula: &Formula| {
            formula
                .mentions(&|variable| matches!(variable, Variable::Knob(knob) if knobs[knob] != before[knob]))
        };
        let places: Vec<Places> = self.layers.iter().map(|layer| Arc::clone(&layer.places)).collect();
        for (layer, group) in self.layers.iter_mut().zip(&circuit.groups) {
            if [&group.rate, &group.input, &group.tau, &group.noise].into_iter().any(is_affected) {
                layer.rules = Arc::new(Rules::new(group, knobs, circuit.dt, &places));
            }
        }
        for (synapses, connection) in self.synapses.iter_mut().zip(&circuit.connections) {
            synapses.tune(connection, knobs, &is_affected);
        }
        let do_rates_change = circuit.groups.iter().any(|group| is_affected(&group.rate));
        self.set_delays();
        if do_rates_change {
            self.fire();
        }
    }

    /// Stops the marked neurons of each group from firing, and heals the others.
    pub fn silence<'a>(&mut self, silenced: impl IntoIterator<Item = &'a [bool]>) {
        for (layer, marks) in self.layers.iter_mut().zip(silenced) {
            layer.lesion = marks.contains(&true).then(|| Lesion::of(marks, layer.potentials.len()));
        }
        self.fire();
    }

    /// The potentials of all neurons, group after group.
    pub fn potentials(&self) -> Vec<f64> {
        self.layers.iter().map(Layer::potentials).collect::<Vec<_>>().concat()
    }

    /// The potentials that a start with the present knobs would give, group after group.
    pub fn starting_potentials(&self) -> Vec<f64> {
        let starts = self.layers.iter().zip(&self.circuit.groups);
        starts.flat_map(|(layer, group)| layer.starting_potentials(group, &self.knobs)).collect()
    }

    /// Gives a `group` a passing input, a Gaussian about a `place`, in place of any that it has. Unless they are given, its `strength` is
    /// twice the group's largest potential and at least 1, its `width` a sixteenth of the space, and its `duration` 20 time constants.
    pub fn poke(&mut self, group: usize, place: [f64; 2], [strength, width, duration]: [Option<f64>; 3]) {
        let grid = self.circuit.groups[group].grid;
        // A poke raises the potentials, so one that goes on from the last must not grow with them.
        let last =
            self.pokes.extract_if(.., |poke| poke.group == group).next().filter(|poke| poke.end > self.step);
        let usual = || (2.0 * arrays::largest(self.layers[group].potentials())).max(1.0);
        let strength = strength.or(last.map(|poke| poke.strength)).unwrap_or_else(usual);
        let width = width.unwrap_or((grid.extents[0][1] - grid.extents[0][0]) / 16.0);
        let duration = duration.unwrap_or(20.0 * self.time_constant_range(group)[1]);
        let input =
            |neuron: usize| strength * (-0.5 * (grid.distance_to(neuron, place) / width).powi(2)).exp();
        let end = self.step.saturating_add(self.circuit.steps_in(duration).max(1) as u64);
        self.pokes.push(PassingInput {
            group,
            strength,
            inputs: (0..grid.count()).map(input).collect(),
            end,
        });
    }

    /// The number of steps until the last poke has ended.
    pub fn steps_of_poke(&self) -> u64 {
        self.pokes.iter().map(|poke| poke.end.saturating_sub(self.step)).max().unwrap_or(0)
    }

    /// Puts the `potentials` of all neurons, group after group, in the place of the present ones.
    pub fn set_potentials(&mut self, mut potentials: &[f64]) {
        for layer in &mut self.layers {
            let own =
                potentials.split_off(..layer.potentials.len()).expect("there is a potential for each neuron");
            layer.potentials.copy_from_slice(own);
        }
        self.halt = None;
        self.fire();
    }

    /// Takes over the time and the state of an `earlier` version of the circuit. A group keeps its state if it keeps its
    /// shape, and either its name or its place in the file. After a halt only the time is kept.
    ///
    /// Gives for each group the index that it had in the earlier version, if its state is kept.
    pub fn carry_on_from(&mut self, earlier: &Self) -> Vec<Option<usize>> {
        let (groups, earlier_groups) = (&self.circuit.groups, &earlier.circuit.groups);
        let [old_names, names] = [earlier_groups, groups]
            .map(|groups| Vec::from_iter(groups.iter().map(|group| group.name.as_str())));
        let shape = |group: &super::Group| (group.grid.space, group.grid.sides);
        let origin = |(group, former): (_, Option<usize>)| {
            former.filter(|former| earlier.halt.is_none() && shape(&earlier_groups[*former]) == shape(group))
        };
        let origins: Vec<Option<usize>> =
            groups.iter().zip(former_places(&old_names, &names)).map(origin).collect();
        for (layer, origin) in self.layers.iter_mut().zip(&origins) {
            origin.iter().for_each(|origin| layer.carry_on_from(&earlier.layers[*origin]));
        }
        let mut learned: Vec<_> = earlier
            .circuit
            .connections
            .iter()
            .zip(&earlier.synapses)
            .filter(|(_, old)| old.learns())
            .collect();
        for (connection, synapses) in
            self.circuit.connections.iter().zip(&mut self.synapses).filter(|(_, new)| new.learns())
        {
            let ends = origins[connection.from].zip(origins[connection.to]);
            if let Some(index) = learned.iter().position(|(old, _)| ends == Some((old.from, old.to))) {
                synapses.carry_on_from(learned.remove(index).1);
            }
        }
        self.step = earlier.step;
        if origins.iter().any(Option::is_some) {
            self.halt = None;
        }
        self.fire();
        origins
    }

    /// The present value of a `variable` of a group's formula or of a readout.
    fn value_of(&self, variable: Variable) -> Operand<'_> {
        match variable {
            Variable::Knob(knob) => Operand::One(self.knobs[knob]),
            Variable::Place(group, axis) => Operand::of(self.layers[group].places(axis)),
            Variable::Potential(group) => Operand::of(self.layers[group].potentials()),
            Variable::Rate(group) => Operand::of(self.layers[group].rates()),
            Variable::Sent(group) => Operand::of(self.layers[group].sent(0)),
            _ => Operand::One(self.time()),
        }
    }

    /// The present mean of a `formula` over `count` neurons.
    pub fn mean_of(&self, formula: &Formula, count: usize) -> f64 {
        Program::new(&with_knobs(formula, &self.knobs)).mean(&|variable| self.value_of(variable), 0, count)
    }

    /// Fills `values` with the present input of each neuron of a `group`, without what its connections add.
    pub fn input_of(&self, group: usize, values: &mut [f64]) {
        let layer = &self.layers[group];
        layer.rules.input.evaluate(&|variable| self.value_of(variable), layer.input_seed(self.step), values);
        if let Some(poke) = self.pokes.iter().find(|poke| poke.group == group && poke.end > self.step) {
            arrays::update(values, &poke.inputs, |input, added| input + added);
        }
    }

    /// The index of a connection onto a `group` that has a weight which is not finite, if there is one.
    pub fn unsound_connection(&self, group: usize) -> Option<usize> {
        self.circuit.connections.iter().zip(&self.synapses).position(|(connection, synapses)| {
            connection.to == group && {
                let mut sums = vec![0.0; connection.links.target.count()];
                synapses.add(&vec![1.0; connection.links.source.count()], &mut sums);
                !arrays::absolute_sum(&sums).is_finite()
            }
        })
    }

    /// The present time constant of each neuron of a `group`, in seconds.
    pub(super) fn time_constants(&self, group: usize) -> Vec<f64> {
        let mut values = vec![0.0; self.layers[group].potentials.len()];
        self.layers[group].rules.tau.evaluate(&|variable| self.value_of(variable), 0, &mut values);
        values
    }

    /// The shortest and the longest present time constant in a `group`, in seconds.
    pub fn time_constant_range(&self, group: usize) -> [f64; 2] {
        match self.layers[group].rules.tau.constant() {
            Some(Operand::One(tau)) => [tau; 2],
            _ => arrays::extremes(&self.time_constants(group)),
        }
    }

    /// Fills `drives` with what each neuron's potential is moving towards, group after group. Only those connections
    /// count whose delay in steps `is_included`.
    pub(super) fn drive(&self, drives: &mut [f64], is_included: impl Fn(usize) -> bool) {
        let mut rest = drives;
        for (group, layer) in self.layers.iter().enumerate() {
            let drives =
                rest.split_off_mut(..layer.potentials.len()).expect("there is a drive for each neuron");
            self.input_of(group, drives);
            for ((connection, synapses), delay) in
                self.circuit.connections.iter().zip(&self.synapses).zip(&self.delays)
            {
                if connection.to == group && is_included(*delay) {
                    synapses.add(self.layers[connection.from].sent(*delay), drives);
                }
            }
        }
    }

    /// Takes one step, in which every right-hand side comes from the state before it. After a halt only time passes.
    pub fn step(&mut self) {
        if self.halt.is_some() {
            self.step += 1;
            return;
        }
        let dt = self.circuit.dt;
        let mut drives = Scratch::new(self.circuit.neuron_count());
        self.drive(&mut drives, |_| true);
        let layers = &self.layers;
        for ((connection, synapses), delay) in
            self.circuit.connections.iter().zip(&mut self.synapses).zip(&self.delays)
        {
            let at_targets = |variable: Variable| match variable {
                Variable::Rate(group) => Operand::of(layers[group].rates()),
                Variable::Potential(group) => Operand::of(layers[group].potentials()),
                Variable::Sent(group) => Operand::of(layers[group].sent(0)),
                _ => Operand::of(layers[connection.to].rates()),
            };
            synapses.learn(layers[connection.from].sent(*delay), at_targets, dt);
        }
        let mut rest = &mut drives[..];
        for group in 0..self.layers.len() {
            let layer = &mut self.layers[group];
            let drives =
                rest.split_off_mut(..layer.potentials.len()).expect("there is a drive for each neuron");
            if let Err(cause) = layer.relax(drives, self.step, dt) {
                self.stop(cause, group);
                break;
            }
        }
        self.step += 1;
        self.fire();
    }

    /// Lets the rates follow from the potentials, and halts if either has run away.
    fn fire(&mut self) {
        if self.halt.is_some() {
            return;
        }
        self.layers.iter_mut().for_each(|layer| layer.fire(self.step, self.circuit.dt));
        let mut faults =
            self.layers.iter().enumerate().filter_map(|(group, layer)| Some((layer.check().err()?, group)));
        if let Some((cause, group)) = faults.next() {
            self.stop(cause, group);
        }
    }

    fn stop(&mut self, cause: HaltCause, group: usize) {
        self.halt = Some(Halt { cause, group, time: self.time() });
        self.layers.iter_mut().for_each(Layer::make_drawable);
    }

    pub fn memory(&self) -> Memory {
        let parts: Memory =
            self.layers.iter().map(Layer::memory).chain(self.synapses.iter().map(Synapses::memory)).sum();
        parts + Memory::of_state(bytes_of(&self.layers) + bytes_of(&self.synapses) + bytes_of(&self.knobs))
    }
}
