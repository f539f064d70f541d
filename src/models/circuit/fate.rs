//! What a run of a circuit ends as.

use rand::RngExt;

use super::{Axis, CircuitFlow, Network, sliding};
use crate::arrays::{self, dot, length};
use crate::models::stability::Flow;
use crate::{Result, Task, random};

/// A run is watched in stretches of so many of its longest time constant, with so many looks in each.
const STRETCH: f64 = 16.0;
const LOOKS: usize = 8;
/// The time before each look, as a share of the mean. Even looks could meet a rhythm at the same phase each time.
const LOOK_SHARES: [f64; LOOKS] = [0.618, 1.236, 0.854, 1.472, 1.09, 0.708, 1.326, 0.696];
/// What still moves after so many stretches is looked at so many times as often, so that a rhythm's path is measured truly.
const QUICK_STRETCHES: usize = 6;
const PIECES: usize = 8;
const MOST_STRETCHES: usize = 60;
/// The most steps between two looks, which bounds the work where time constants are far apart.
const MOST_STEPS_TO_A_LOOK: usize = 2000;
/// The size of the random nudge that upsets an unstable balance, as a share of the largest potential.
const NUDGE: f64 = 0.02;
/// A state is at rest once all the way that it has left to go is below this share of its size.
const REMAINDER: f64 = 1e-3;
/// A state that moves by less than this share of its size in a stretch only creeps, as a bump does towards a place between neurons.
const CREEPING: f64 = 0.02;
/// Rates below this are silence, and potentials below it have no size to speak of.
const SILENCE: f64 = 1e-4;
/// A group has a bump if its rates differ by this share of the largest.
const CONTRAST: f64 = 0.05;
/// A pattern travels if this share of its squared change is a shift along its neurons.
const SHIFTING: f64 = 0.7;
/// A motion lasts if three spells of so many stretches agree in their path and their size, within these shares.
const SPELL: usize = 4;
const SAME_PATH: f64 = 0.03;
const SAME_SIZE: f64 = 0.003;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Silent,
    /// At rest, with the same rate throughout each group.
    Flat,
    /// At rest, with any pattern.
    Bump,
    Travelling,
    /// Any other lasting motion, chaos too.
    Oscillating,
    RunningAway,
}

/// How a state has moved over one stretch.
#[derive(Clone, Copy)]
struct Motion {
    /// The length of its path from look to look.
    path: f64,
    /// Its greatest length.
    size: f64,
}

fn difference(one: &[f64], other: &[f64]) -> Vec<f64> {
    one.iter().zip(other).map(|(one, other)| one - other).collect()
}

/// Watches a stretch, with each look split into so many `pieces`.
fn watch(network: &mut Network, steps_to_a_look: usize, pieces: usize) -> Motion {
    let (mut motion, mut last) = (Motion { path: 0.0, size: 0.0 }, network.potentials());
    for share in LOOK_SHARES.iter().cycle().take(LOOKS * pieces) {
        (0..(share * steps_to_a_look as f64 / pieces as f64).ceil() as usize).for_each(|_| network.step());
        let now = network.potentials();
        motion = Motion {
            path: motion.path + length(&difference(&now, &last)),
            size: motion.size.max(length(&now)),
        };
        last = now;
    }
    motion
}

/// Whether the pattern's motion over the next stretch is a shift, and all one way.
fn travels(network: &mut Network, steps_to_a_look: usize) -> bool {
    let (mut shifts, mut shifted, mut moved) = (Vec::new(), 0.0, 0.0);
    for _ in 0..LOOKS {
        let flow = CircuitFlow::new(network);
        network.step();
        let change = difference(&network.potentials(), flow.potentials());
        let along = Axis::BOTH
            .map(|axis| sliding::slope(&flow, axis))
            .map(|slope| dot(&slope, &change) / length(&slope).max(1e-300));
        shifted += dot(&along, &along);
        moved += dot(&change, &change);
        shifts.push(along);
        (1..steps_to_a_look).for_each(|_| network.step());
    }
    let net = [0, 1].map(|axis| shifts.iter().map(|shift| shift[axis]).sum::<f64>());
    shifted > SHIFTING * moved
        && length(&net) > SHIFTING * shifts.iter().map(|shift| length(shift)).sum::<f64>()
}

/// Whether the latest `motions` neither grow nor fade.
fn is_lasting(motions: &[Motion]) -> bool {
    let Some(latest) = motions.last_chunk::<{ 3 * SPELL }>() else { return false };
    let spread = |measure: fn(&[Motion]) -> f64| {
        let [low, high] = arrays::extremes(&Vec::from_iter(latest.chunks(SPELL).map(measure)));
        (high - low) / high
    };
    latest.iter().all(|motion| motion.path > CREEPING * motion.size)
        && spread(|spell| spell.iter().map(|motion| motion.path).sum()) < SAME_PATH
        && spread(|spell| spell.iter().map(|motion| motion.size).fold(0.0, f64::max)) < SAME_SIZE
}

impl Fate {
    fn in_motion(network: &mut Network, steps_to_a_look: usize) -> Self {
        if travels(network, steps_to_a_look) { Self::Travelling } else { Self::Oscillating }
    }

    fn at_rest(network: &Network) -> Self {
        let rates = || network.layers().iter().map(|layer| arrays::extremes(layer.rates()));
        let has_bump = |ends: [f64; 2]| ends[1] - ends[0] > (CONTRAST * arrays::largest(&ends)).max(SILENCE);
        match () {
            () if rates().all(|ends| arrays::largest(&ends) < SILENCE) => Self::Silent,
            () if rates().any(has_bump) => Self::Bump,
            () => Self::Flat,
        }
    }

    /// Runs a `network` without noise until it is clear what it ends as. It is nudged once any poke is over.
    pub fn of(mut network: Network, task: &Task) -> Result<Self> {
        let taus = (0..network.layers().len()).map(|group| network.time_constant_range(group)[1]);
        let steps_of_tau = taus.fold(0.0, f64::max) / network.circuit().dt
            + network.delays().iter().copied().max().unwrap_or(0) as f64;
        let steps_to_a_look =
            ((STRETCH * steps_of_tau / LOOKS as f64) as usize).clamp(1, MOST_STEPS_TO_A_LOOK);
        watch(&mut network, steps_to_a_look, 1);
        while network.steps_of_poke() > 0 && network.halt().is_none() {
            task.check()?;
            network.step();
        }
        if network.halt().is_none() {
            let (mut potentials, generator) = (network.potentials(), &mut random::stream(0, "nudge"));
            let nudge = NUDGE * arrays::largest(&potentials).max(100.0 * SILENCE);
            potentials
                .iter_mut()
                .for_each(|potential| *potential += nudge * generator.random_range(-1.0..1.0));
            network.set_potentials(&potentials);
        }
        // The first stretch has the nudge's own decay in it, which says nothing of the slow modes.
        watch(&mut network, steps_to_a_look, 1);
        let mut motions: Vec<Motion> = Vec::new();
        while motions.len() < MOST_STRETCHES {
            task.check()?;
            let pieces = if motions.len() < QUICK_STRETCHES { 1 } else { PIECES.min(steps_to_a_look) };
            let now = watch(&mut network, steps_to_a_look, pieces);
            if network.halt().is_some() {
                return Ok(Self::RunningAway);
            }
            // Steps that shrink by a steady factor add up to a geometric series.
            let remainder = motions
                .last()
                .filter(|last| now.path < last.path)
                .map(|last| now.path * now.path / (last.path - now.path));
            if now.path <= 1e-12 * now.size
                || remainder
                    .is_some_and(|remainder| remainder.max(now.path) < REMAINDER * now.size.max(SILENCE))
            {
                return Ok(Self::at_rest(&network));
            }
            motions.push(now);
            if is_lasting(&motions) {
                return Ok(Self::in_motion(&mut network, steps_to_a_look));
            }
        }
        let quarter = |index: usize| &motions[index * MOST_STRETCHES / 4..(index + 1) * MOST_STRETCHES / 4];
        let [earlier, later] = [2, 3].map(|index| {
            quarter(index).iter().map(|motion| motion.path).sum::<f64>() / quarter(index).len() as f64
        });
        let is_growing = motions[MOST_STRETCHES / 2..].windows(2).all(|pair| pair[1].size > pair[0].size);
        let [halfway, size] = [MOST_STRETCHES / 2, MOST_STRETCHES - 1].map(|index| motions[index].size);
        Ok(match () {
            () if is_growing && later > 0.9 * earlier && size > 1.5 * halfway => Self::RunningAway,
            () if later < CREEPING * size || later < 0.8 * earlier => Self::at_rest(&network),
            () => Self::in_motion(&mut network, steps_to_a_look),
        })
    }
}
