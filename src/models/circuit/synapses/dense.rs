//! A weight for every link.

use rayon::prelude::*;

use super::without_underflow;
use crate::arrays::{self, Scratch};
use crate::formula::{Operand, Program};
use crate::memory::bytes_of;
use crate::models::circuit::{Axis, Formula, Links, Variable};
use crate::platform::threads;
use crate::{Result, Task};

/// About how many weights a thread takes at a time. A smaller matrix is not worth sharing out.
const WEIGHTS_PER_JOB: usize = 1 << 17;

/// A formula that is worked out for all the links of one target at a time.
pub struct RowFormula {
    program: Program<Variable>,
    /// The x0 and the y0 of the sources in a slice. What a formula can mention of them is the same in all slices.
    sources: [Vec<f64>; 2],
}

impl RowFormula {
    pub fn new(formula: &Formula, links: &Links) -> Self {
        let sources = Axis::BOTH.map(|axis| {
            let place = |position: usize| links.source.place(axis, links.source_at(0, position));
            (0..links.per_target()).map(place).collect::<Vec<f64>>()
        });
        let fixed = |variable| {
            if let Variable::Source(axis) = variable {
                Some(Operand::of(&sources[axis as usize]))
            } else {
                None
            }
        };
        Self {
            program: Program::new(&links.spelled_out(formula).tabulated(links.per_target(), &fixed)),
            sources,
        }
    }

    /// Fills the `row` of one `target`. `others` gives the variables that are no places.
    fn evaluate<'a>(
        &'a self,
        links: &Links,
        target: usize,
        others: impl Fn(Variable) -> Operand<'a>,
        seed: u64,
        row: &mut [f64],
    ) {
        let inputs = |variable: Variable| match variable {
            Variable::Target(axis) => Operand::One(links.target.place(axis, target)),
            Variable::Source(axis) => Operand::of(&self.sources[axis as usize]),
            other => others(other),
        };
        self.program.evaluate(&inputs, seed, row);
    }

    pub fn bytes(&self) -> usize {
        self.program.bytes() + 2 * bytes_of(&self.sources[0])
    }
}

/// The weights of each target's links, target by target.
#[derive(Clone)]
pub struct Dense(Vec<f64>);

impl Dense {
    /// The same `seed` gives the same draws.
    pub fn new(weight: &Formula, links: &Links, seed: u64, task: &Task) -> Result<Self> {
        let formula = RowFormula::new(weight, links);
        let (length, rows) = (links.per_target(), rows_per_job(links));
        let mut weights = vec![0.0; links.target.count() * length];
        task.begin(links.target.count() as u64);
        weights.par_chunks_mut(rows * length).enumerate().try_for_each(|(job, weights)| {
            for (target, row) in (job * rows..).zip(weights.chunks_exact_mut(length)) {
                formula.evaluate(links, target, |_| Operand::One(0.0), seed.wrapping_add(target as u64), row);
                without_underflow(row);
            }
            task.advance(rows as u64)
        })?;
        Ok(Self(weights))
    }

    /// Adds `factor` times the weighted sum of the `inputs` to each of the `results`.
    pub fn add(&self, links: &Links, inputs: &[f64], factor: f64, results: &mut [f64]) {
        let (length, rows) = (links.per_target(), rows_per_job(links));
        let sliced = in_slices(links, inputs);
        let inputs = sliced.as_deref().unwrap_or(inputs);
        let add_rows = |(job, results): (usize, &mut [f64])| {
            if links.same.is_none() {
                return arrays::add_products(&self.0[job * rows * length..], inputs, factor, results);
            }
            for (target, result) in (job * rows..).zip(results) {
                let slice = &inputs[links.slice_of(target) * length..][..length];
                *result += factor * arrays::dot(&self.0[target * length..][..length], slice);
            }
        };
        if results.len() <= 2 * rows || threads::count() == 1 {
            add_rows((0, results));
        } else {
            results.par_chunks_mut(rows).enumerate().for_each(add_rows);
        }
    }

    /// Adds `dt` seconds of the change that a `rule` gives. [`Synapses::learn`](super::Synapses::learn) explains the rest.
    pub fn learn<'a>(
        &mut self,
        rule: &RowFormula,
        links: &Links,
        pre: &[f64],
        at_targets: impl Fn(Variable) -> Operand<'a>,
        dt: f64,
    ) {
        let length = links.per_target();
        let sliced = in_slices(links, pre);
        let pre = sliced.as_deref().unwrap_or(pre);
        let mut changes = Scratch::new(length);
        for (target, row) in self.0.chunks_exact_mut(length).enumerate() {
            let activity = |variable: Variable| match variable {
                Variable::Pre => Operand::of(&pre[links.slice_of(target) * length..][..length]),
                Variable::Weight => Operand::of(row),
                other => Operand::One(at_targets(other).at(target)),
            };
            rule.evaluate(links, target, activity, 0, &mut changes);
            arrays::update(row, &changes, |weight, change| weight + dt * change);
        }
    }

    /// The weight of the link at a `position` among those of a `target`.
    pub fn weight(&self, links: &Links, target: usize, position: usize) -> f64 {
        self.0[target * links.per_target() + position]
    }

    pub fn weights(&self) -> &[f64] {
        &self.0
    }
}

fn rows_per_job(links: &Links) -> usize {
    // A multiple of the rows that are multiplied together.
    WEIGHTS_PER_JOB.div_ceil(links.per_target()).next_multiple_of(arrays::ROWS_TOGETHER)
}

/// The sources' `values` slice by slice, unless they are in that order already.
fn in_slices(links: &Links, values: &[f64]) -> Option<Scratch> {
    (links.same == Some(Axis::Y)).then(|| {
        let mut sliced = Scratch::new(values.len());
        for (slice, sliced) in sliced.chunks_exact_mut(links.per_target()).enumerate() {
            for (position, value) in sliced.iter_mut().enumerate() {
                *value = values[links.source_at(slice, position)];
            }
        }
        sliced
    })
}
