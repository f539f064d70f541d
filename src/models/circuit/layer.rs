//! One group of a running network.

use std::collections::VecDeque;
use std::sync::Arc;

use rand::RngExt;
use rand_distr::StandardNormal;

use super::{Axis, Formula, Group, HaltCause, Variable, with_knobs};
use crate::arrays::{self, Scratch};
use crate::formula::{Expr, Operand, Program, Unary, poisson};
use crate::memory::{Memory, bytes_of};
use crate::models::lesion::Lesion;
use crate::random;

/// A potential or a rate above this has run away.
pub(super) const RUNAWAY: f64 = 1e9;

/// A potential that decays stops at this size. Below it lie the subnormal numbers, which processors work on very slowly.
const SMALLEST: f64 = 1e-100;

/// The formulas of a group, with the knobs and the places worked in.
pub(super) struct Rules {
    rate: Program<Variable>,
    pub input: Program<Variable>,
    pub tau: Program<Variable>,
    /// The share of the way to its input that a potential goes in a step: 1 − exp(−dt/τ).
    share: Program<Variable>,
    /// The standard deviation of a step's noise: σ √(dt/τ).
    deviation: Program<Variable>,
}

/// The x and the y of each neuron. A coordinate that the space lacks is empty.
pub(super) type Places = Arc<[Vec<f64>; 2]>;

impl Rules {
    /// `places` has those of every group, since an input can take a mean over any of them.
    pub fn new(group: &Group, knobs: &[f64], dt: f64, places: &[Places]) -> Self {
        let fixed = |variable| match variable {
            Variable::Place(group, axis) => Some(Operand::of(&places[group][axis as usize])),
            _ => None,
        };
        let compiled = |formula: &Formula| {
            Program::new(&with_knobs(formula, knobs).tabulated(group.grid.count(), &fixed))
        };
        let steps = || Expr::Number(dt) / group.tau.clone();
        let is_quiet = with_knobs(&group.noise, knobs) == Expr::Number(0.0);
        Self {
            rate: compiled(&group.rate),
            input: compiled(&group.input),
            tau: compiled(&group.tau),
            share: compiled(&(Expr::Number(1.0) - steps().apply(Unary::Negate).apply(Unary::Exp))),
            deviation: compiled(&if is_quiet {
                Expr::Number(0.0)
            } else {
                group.noise.clone() * steps().apply(Unary::Sqrt)
            }),
        }
    }

    fn bytes(&self) -> usize {
        [&self.rate, &self.input, &self.tau, &self.share, &self.deviation]
            .into_iter()
            .map(Program::bytes)
            .sum()
    }
}

#[derive(Clone)]
pub struct Layer {
    pub(super) rules: Arc<Rules>,
    pub(super) places: Places,
    /// The seed of the group's noise, spikes and draws. It follows the group's name, so no other group affects it.
    seed: u64,
    pub(super) potentials: Vec<f64>,
    rates: Vec<f64>,
    /// Each neuron's spike count divided by the step, if the group spikes.
    pub(super) spikes: Option<Vec<f64>>,
    /// What the group sent in earlier steps, the latest first.
    past: VecDeque<Arc<[f64]>>,
    /// The number of earlier steps that delays may ask for.
    pub(super) steps_kept: usize,
    pub(super) lesion: Option<Lesion>,
}

/// The variables of a group's own formulas, at a `time` in seconds.
fn own_inputs<'a>(places: &'a Places, potentials: &'a [f64], time: f64) -> impl Fn(Variable) -> Operand<'a> {
    move |variable| match variable {
        Variable::Place(_, axis) => Operand::of(&places[axis as usize]),
        Variable::Potential(_) => Operand::of(potentials),
        _ => Operand::One(time),
    }
}

impl Layer {
    /// A group with its starting potentials, whose rates have yet to [follow](Self::fire).
    pub(super) fn new(group: &Group, rules: Rules, places: Places, knobs: &[f64], scene_seed: u64) -> Self {
        let count = group.grid.count();
        let seed = random::stream(scene_seed, &format!("group {}", group.name)).random();
        let mut layer = Self {
            rules: Arc::new(rules),
            places,
            seed,
            potentials: Vec::new(),
            rates: vec![0.0; count],
            spikes: group.spikes.then(|| vec![0.0; count]),
            past: VecDeque::new(),
            steps_kept: 0,
            lesion: None,
        };
        layer.potentials = layer.starting_potentials(group, knobs);
        layer
    }

    pub(super) fn starting_potentials(&self, group: &Group, knobs: &[f64]) -> Vec<f64> {
        let mut potentials = vec![0.0; group.grid.count()];
        let start = Program::new(&with_knobs(&group.start, knobs));
        start.evaluate(
            &own_inputs(&self.places, &[], 0.0),
            random::stream(self.seed, "start").random(),
            &mut potentials,
        );
        potentials
    }

    pub fn potentials(&self) -> &[f64] {
        &self.potentials
    }

    pub fn rates(&self) -> &[f64] {
        &self.rates
    }

    /// Each neuron's spike count in the present step divided by the step, if the group spikes.
    pub fn spikes(&self) -> Option<&[f64]> {
        self.spikes.as_deref()
    }

    /// One coordinate of each neuron. It is empty if the space lacks the `axis`.
    pub fn places(&self, axis: Axis) -> &[f64] {
        &self.places[axis as usize]
    }

    /// What the group sent so many steps ago, or else the earliest that it has kept.
    pub(super) fn sent(&self, steps_ago: usize) -> &[f64] {
        match steps_ago.min(self.past.len()) {
            0 => self.spikes().unwrap_or(&self.rates),
            age => &self.past[age - 1],
        }
    }

    /// The seed of the draws in the input of this `step`.
    pub(super) fn input_seed(&self, step: u64) -> u64 {
        self.seed.wrapping_add(step)
    }

    /// Whether noise or spikes keep the group from ever coming to rest.
    pub(super) fn is_noisy(&self) -> bool {
        self.spikes.is_some() || !matches!(self.rules.deviation.constant(), Some(Operand::One(0.0)))
    }

    /// Works out the rates and the spikes that follow from the potentials, in the state of this `step` of `dt` seconds.
    pub(super) fn fire(&mut self, step: u64, dt: f64) {
        self.rules.rate.evaluate(
            &own_inputs(&self.places, &self.potentials, step as f64 * dt),
            0,
            &mut self.rates,
        );
        if let Some(lesion) = &self.lesion {
            self.rates
                .iter_mut()
                .zip(lesion.iter())
                .filter(|(_, silenced)| **silenced)
                .for_each(|(rate, _)| *rate = 0.0);
        }
        if let Some(spikes) = &mut self.spikes {
            let generator = &mut random::substream(self.seed, "spikes", step);
            spikes
                .iter_mut()
                .zip(&self.rates)
                .for_each(|(sent, rate)| *sent = poisson(rate * dt, generator) / dt);
        }
    }

    /// Moves the potentials from the state of this `step` towards their `drives`, which it overwrites.
    pub(super) fn relax(&mut self, drives: &mut [f64], step: u64, dt: f64) -> Result<(), HaltCause> {
        if self.steps_kept > 0 {
            self.past.truncate(self.steps_kept - 1);
            self.past.push_front(self.sent(0).into());
        }
        // Both are worked out before any potential moves, since they may depend on the potentials.
        let [shares, deviations] = [&self.rules.share, &self.rules.deviation].map(|program| {
            program.constant().is_none().then(|| {
                let mut values = Scratch::new(drives.len());
                program.evaluate(
                    &own_inputs(&self.places, &self.potentials, step as f64 * dt),
                    0,
                    &mut values,
                );
                values
            })
        });
        let [shares, deviations] =
            [(&self.rules.share, &shares), (&self.rules.deviation, &deviations)].map(|(program, values)| {
                program.constant().unwrap_or(Operand::Each(values.as_deref().unwrap_or_default()))
            });
        let kept = |potential: f64| {
            if (potential.abs() < SMALLEST) & (potential != 0.0) {
                SMALLEST.copysign(potential)
            } else {
                potential
            }
        };
        match shares {
            Operand::One(share) if share >= 0.0 => {
                arrays::update(&mut self.potentials, drives, |u, drive| kept(u + share * (drive - u)))
            }
            Operand::Each(shares) if shares.iter().all(|share| *share >= 0.0) => {
                arrays::update(drives, &self.potentials, |drive, u| drive - u);
                arrays::update(drives, shares, |gap, share| share * gap);
                arrays::update(&mut self.potentials, drives, |u, change| kept(u + change));
            }
            _ => return Err(HaltCause::Tau),
        }
        if !matches!(deviations, Operand::One(0.0)) {
            let generator = &mut random::substream(self.seed, "noise", step);
            for (neuron, potential) in self.potentials.iter_mut().enumerate() {
                *potential += deviations.at(neuron) * generator.sample::<f64, _>(StandardNormal);
            }
        }
        Ok(())
    }

    /// Fails if a potential or a rate has run away or is no number.
    pub(super) fn check(&self) -> Result<(), HaltCause> {
        for values in [&self.potentials, &self.rates] {
            // The sum is quick to find, and below the limit in nearly every step.
            if arrays::absolute_sum(values) <= RUNAWAY {
                continue;
            }
            if values.iter().any(|value| !value.is_finite()) {
                return Err(HaltCause::NotFinite);
            }
            if values.iter().any(|value| value.abs() > RUNAWAY) {
                return Err(HaltCause::RanAway);
            }
        }
        Ok(())
    }

    /// Brings every potential and rate back to a size that can be drawn. Those that are no numbers become zero.
    pub(super) fn make_drawable(&mut self) {
        for value in self.potentials.iter_mut().chain(&mut self.rates) {
            *value = if value.is_finite() { value.clamp(-RUNAWAY, RUNAWAY) } else { 0.0 };
        }
    }

    /// Takes over the state of the same group in an `earlier` version of the circuit, where it had the same shape.
    pub(super) fn carry_on_from(&mut self, earlier: &Self) {
        self.potentials.clone_from(&earlier.potentials);
        self.past = earlier.past.iter().take(self.steps_kept).cloned().collect();
    }

    pub(super) fn memory(&self) -> Memory {
        let array = bytes_of(&self.potentials);
        let arrays = 2 + usize::from(self.spikes.is_some());
        let earlier_step = array + 3 * size_of::<Arc<[f64]>>();
        // A knob remakes the rules, so they count for each checkpoint.
        let state = arrays * array + self.past.len() * earlier_step + self.rules.bytes();
        let places: usize = self.places.iter().map(|places| bytes_of(places)).sum();
        Memory { state, shared: places + self.lesion.as_ref().map_or(0, Lesion::bytes) }
    }
}
