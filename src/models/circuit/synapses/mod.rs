//! A connection at work: the tables of its pieces, and how they turn the sources' activity into the targets' input.

mod convolution;
mod dense;
mod fourier;
mod separable;

use std::sync::Arc;

use self::convolution::Convolution;
use self::dense::{Dense, RowFormula};
use self::separable::Separable;
use super::structure::{self, Core, Piece};
use super::{Axis, Connection, Formula, Grid, Links, Variable, with_knobs};
use crate::arrays::{self, Scratch};
use crate::formula::{Expr, Operand, Program};
use crate::memory::{Memory, bytes_of};
use crate::{Result, Task};

/// Sets those `weights` to zero whose products could be subnormal numbers, which processors multiply very slowly.
fn without_underflow(weights: &mut [f64]) {
    weights.iter_mut().filter(|weight| weight.abs() < 1e-150).for_each(|weight| *weight = 0.0);
}

/// The tables of a [`Core`].
#[derive(Clone)]
enum Operator {
    Uniform,
    Convolution(Arc<Convolution>),
    Separable(Arc<Separable>),
    Dense(Arc<Dense>),
}

impl Operator {
    /// Adds `factor` times the weighted sum of the `inputs` to each of the `results`.
    fn add(&self, links: &Links, inputs: &[f64], factor: f64, results: &mut [f64]) {
        match self {
            Self::Uniform => add_sums(links, inputs, factor, results),
            Self::Convolution(convolution) => convolution.add(inputs, factor, results),
            Self::Separable(separable) => separable.add(links, inputs, factor, results),
            Self::Dense(dense) => dense.add(links, inputs, factor, results),
        }
    }

    fn bytes(&self) -> usize {
        match self {
            Self::Uniform => 0,
            Self::Convolution(convolution) => convolution.bytes(),
            Self::Separable(separable) => separable.bytes(),
            Self::Dense(dense) => bytes_of(dense.weights()),
        }
    }
}

/// Adds `factor` times the sum of its slice of the `inputs` to each of the `results`.
fn add_sums(links: &Links, inputs: &[f64], factor: f64, results: &mut [f64]) {
    if links.same == Some(Axis::Y) {
        let side = links.source.side(Axis::Y);
        let mut sums = Scratch::new(side);
        sums.fill(0.0);
        inputs.chunks_exact(side).for_each(|row| arrays::update(&mut sums, row, |sum, input| sum + input));
        results
            .chunks_exact_mut(side)
            .for_each(|row| arrays::update(row, &sums, |result, sum| result + factor * sum));
        return;
    }
    let slices = inputs.chunks_exact(links.per_target());
    for (results, slice) in results.chunks_exact_mut(results.len() / slices.len()).zip(slices) {
        let added = factor * arrays::sum(slice);
        results.iter_mut().for_each(|result| *result += added);
    }
}

/// A [`Piece`] with its tables. A factor that is 1 everywhere has none.
#[derive(Clone)]
struct Table {
    piece: Piece,
    target: Option<Arc<[f64]>>,
    source: Option<Arc<[f64]>>,
    operator: Operator,
}

/// The value of a `factor` at each neuron of a `grid`, unless it is 1 everywhere.
fn factor_table(factor: &Formula, grid: &Grid) -> Option<Arc<[f64]>> {
    (*factor != Expr::Number(1.0)).then(|| {
        let places = Axis::BOTH.map(|axis| grid.places(axis));
        let inputs = |variable: Variable| {
            let is_y = matches!(variable, Variable::Target(Axis::Y) | Variable::Source(Axis::Y));
            Operand::Each(&places[usize::from(is_y)])
        };
        let mut values = vec![0.0; grid.count()];
        Program::new(factor).evaluate(&inputs, 0, &mut values);
        values.into()
    })
}

impl Table {
    /// Works out the tables of a `piece`, but takes from the `earlier` pieces of its connection whatever is the same.
    fn new(piece: Piece, links: &Links, seed: u64, earlier: &[Self], task: &Task) -> Result<Self> {
        let target =
            earlier.iter().find(|table| table.piece.target == piece.target).map(|table| table.target.clone());
        let source =
            earlier.iter().find(|table| table.piece.source == piece.source).map(|table| table.source.clone());
        let operator = match (earlier.iter().find(|table| table.piece.core == piece.core), &piece.core) {
            (Some(table), _) => table.operator.clone(),
            (None, Core::Uniform) => Operator::Uniform,
            (None, Core::Convolution { kernel, wraps }) => {
                let earlier = earlier.iter().find_map(|table| match &table.operator {
                    Operator::Convolution(convolution) => Some(convolution.as_ref()),
                    _ => None,
                });
                Operator::Convolution(Arc::new(Convolution::new(kernel, *wraps, links, earlier)))
            }
            (None, Core::Separable(factors)) => Operator::Separable(Arc::new(Separable::new(factors, links))),
            (None, Core::Dense(weight)) => Operator::Dense(Arc::new(Dense::new(weight, links, seed, task)?)),
        };
        Ok(Self {
            target: target.unwrap_or_else(|| factor_table(&piece.target, &links.target)),
            source: source.unwrap_or_else(|| factor_table(&piece.source, &links.source)),
            operator,
            piece,
        })
    }

    /// Adds this piece's share of the mean of weight × `sent` to each target's `drive`.
    fn add(&self, links: &Links, sent: &[f64], drives: &mut [f64]) {
        let factor = self.piece.scale / links.per_target() as f64;
        if let (Operator::Uniform, None, Some(target)) = (&self.operator, links.same, &self.target) {
            let sum =
                self.source.as_ref().map_or_else(|| arrays::sum(sent), |source| arrays::dot(source, sent));
            return arrays::update(drives, target, |drive, gain| drive + factor * sum * gain);
        }
        let weighted = self.source.as_ref().map(|source| {
            let mut weighted = Scratch::new(sent.len());
            weighted.copy_from_slice(sent);
            arrays::update(&mut weighted, source, |sent, gain| sent * gain);
            weighted
        });
        let inputs = weighted.as_deref().unwrap_or(sent);
        let Some(target) = &self.target else { return self.operator.add(links, inputs, factor, drives) };
        let mut sums = Scratch::new(drives.len());
        sums.fill(0.0);
        self.operator.add(links, inputs, factor, &mut sums);
        arrays::update(&mut sums, target, |sum, gain| sum * gain);
        arrays::update(drives, &sums, |drive, sum| drive + sum);
    }

    fn factor_bytes(&self) -> usize {
        [&self.target, &self.source].into_iter().flatten().map(|table| bytes_of(table)).sum()
    }
}

/// One connection of a running network.
#[derive(Clone)]
pub struct Synapses {
    links: Links,
    /// The seed of the weights' draws.
    seed: u64,
    tables: Vec<Table>,
    /// The rule by which the weights change. They are then one dense table.
    rule: Option<Arc<RowFormula>>,
    /// Whether a knob has had an operator made anew, which the checkpoints from before do not share.
    is_remade: bool,
}

impl Synapses {
    /// The pieces of a `connection` with these `knobs`.
    pub(super) fn plan(connection: &Connection, knobs: &[f64]) -> Vec<Piece> {
        let weight = with_knobs(&connection.weight, knobs);
        if connection.learn.is_some() {
            vec![Piece::dense(weight)]
        } else {
            structure::plan(&weight, &connection.links)
        }
    }

    pub(super) fn new(connection: &Connection, knobs: &[f64], seed: u64, task: &Task) -> Result<Self> {
        let mut synapses =
            Self { links: connection.links, seed, tables: Vec::new(), rule: None, is_remade: false };
        synapses.set_weights(connection, knobs, task)?;
        synapses.set_rule(connection, knobs);
        Ok(synapses)
    }

    fn set_weights(&mut self, connection: &Connection, knobs: &[f64], task: &Task) -> Result<()> {
        let table = |piece: Piece| Table::new(piece, &self.links, self.seed, &self.tables, task);
        let tables: Vec<Table> =
            Self::plan(connection, knobs).into_iter().map(table).collect::<Result<_>>()?;
        let is_new = |table: &Table| self.tables.iter().all(|earlier| earlier.piece.core != table.piece.core);
        self.is_remade |= !self.tables.is_empty() && tables.iter().any(is_new);
        self.tables = tables;
        Ok(())
    }

    fn set_rule(&mut self, connection: &Connection, knobs: &[f64]) {
        self.rule = connection
            .learn
            .as_ref()
            .map(|rule| Arc::new(RowFormula::new(&with_knobs(rule, knobs), &self.links)));
    }

    /// Takes up new values of the `knobs`. `is_affected` tells which formulas they change.
    pub(super) fn tune(
        &mut self,
        connection: &Connection,
        knobs: &[f64],
        is_affected: &impl Fn(&Formula) -> bool,
    ) {
        match &connection.learn {
            Some(rule) if is_affected(rule) => self.set_rule(connection, knobs),
            None if is_affected(&connection.weight) => {
                self.set_weights(connection, knobs, &Task::default()).expect("nobody can cancel this task");
            }
            _ => {}
        }
    }

    /// Takes over what the same connection has learned in an `earlier` version of the circuit, if both learn.
    pub(super) fn carry_on_from(&mut self, earlier: &Self) {
        if self.learns() && earlier.learns() && self.links == earlier.links {
            self.tables.clone_from(&earlier.tables);
        }
    }

    pub fn learns(&self) -> bool {
        self.rule.is_some()
    }

    /// Adds the mean of weight × `sent` over its sources to each target's drive.
    pub(super) fn add(&self, sent: &[f64], drives: &mut [f64]) {
        self.tables.iter().for_each(|table| table.add(&self.links, sent, drives));
    }

    /// Learns for `dt` seconds, if there is a rule. `pre` is what the sources send, and `at_targets` gives each variable that has
    /// a value for each target, such as `post`.
    pub(super) fn learn<'a>(&mut self, pre: &[f64], at_targets: impl Fn(Variable) -> Operand<'a>, dt: f64) {
        if let (Some(rule), [Table { operator: Operator::Dense(dense), .. }]) =
            (&self.rule, &mut self.tables[..])
        {
            Arc::make_mut(dense).learn(rule, &self.links, pre, at_targets, dt);
        }
    }

    /// The weights that are learning, target by target. A connection that does not learn has none.
    pub fn learning_weights(&self) -> &[f64] {
        match (&self.rule, &self.tables[..]) {
            (Some(_), [Table { operator: Operator::Dense(dense), .. }]) => dense.weights(),
            _ => &[],
        }
    }

    /// The weight that is in use from a `source` to a `target`, if the two are linked.
    pub fn weight(&self, target: usize, source: usize) -> Option<f64> {
        let links = &self.links;
        let position = links.position_of(target, source)?;
        let [target_cell, source_cell] = [links.target.cell(target), links.source.cell(source)];
        let share = |table: &Table| {
            let core = match &table.operator {
                Operator::Uniform => 1.0,
                Operator::Convolution(convolution) => convolution.weight(target_cell, source_cell),
                Operator::Separable(separable) => separable.weight(links, target_cell, source_cell),
                Operator::Dense(dense) => dense.weight(links, target, position),
            };
            let factor = |values: &Option<Arc<[f64]>>, neuron: usize| {
                values.as_ref().map_or(1.0, |values| values[neuron])
            };
            table.piece.scale * factor(&table.target, target) * core * factor(&table.source, source)
        };
        Some(self.tables.iter().map(share).sum())
    }

    /// How the weights are applied, in words such as "a constant + a convolution by FFT".
    pub fn method(&self) -> String {
        let pieces = || self.tables.iter().map(|table| &table.piece);
        let count = |is_meant: fn(&Core) -> bool| pieces().filter(|piece| is_meant(&piece.core)).count();
        let rank = count(|core| *core == Core::Uniform);
        let is_constant = pieces().all(|piece| piece.core != Core::Uniform || !piece.has_factors());
        let low_rank = (rank > 0)
            .then(|| if is_constant { "a constant".to_owned() } else { format!("low rank ({rank})") });
        let others = [
            (count(|core| matches!(core, Core::Separable(_))), "separable factors"),
            (count(|core| matches!(core, Core::Convolution { .. })), "a convolution by FFT"),
            (count(|core| matches!(core, Core::Dense(_))), "a dense matrix"),
        ];
        let others = others.into_iter().filter(|(count, _)| *count > 0).map(|(_, words)| words.to_owned());
        low_rank.into_iter().chain(others).collect::<Vec<_>>().join(" + ")
    }

    pub(super) fn memory(&self) -> Memory {
        let operators: usize = self.tables.iter().map(|table| table.operator.bytes()).sum();
        // A knob remakes the small tables too, so they count for each checkpoint.
        let small = self.tables.iter().map(Table::factor_bytes).sum::<usize>()
            + self.rule.as_ref().map_or(0, |rule| rule.bytes());
        let large = if self.is_remade || self.learns() {
            Memory::of_state(operators)
        } else {
            Memory::of_shared(operators)
        };
        large + Memory::of_state(small + bytes_of(&self.tables))
    }
}
