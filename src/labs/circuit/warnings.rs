//! What a user must know before trusting a circuit's run.

use std::f64::consts::TAU;

use super::design::{Design, Knob};
use crate::figure::{round_up, short_number, significant};
use crate::formula::{Expr, Unary};
use crate::models::circuit::{Circuit, Formula, Halt, HaltCause, Network, StepError, Variable, summands};

/// The longest step that draws no warning, as a share of the shortest time constant.
const LONGEST_STEP: f64 = 0.25;

/// The share by which rounding to whole steps may change a delay.
const DELAY_TOLERANCE: f64 = 0.1;

/// The advice to write the longest round step that is at most so many `seconds`.
fn advice(seconds: f64) -> String {
    let above = round_up(seconds);
    let step = if above <= seconds * (1.0 + 1e-9) { above } else { round_up(above / 2.6) };
    let step = significant(step.max(1e-7), 1);
    format!("Write dt = {step} above the circuit's first table.")
}

fn of_halt(network: &Network, Halt { cause, group, time }: &Halt) -> String {
    let name = &network.circuit().groups[*group].name;
    let time = (time * 1e9).round() / 1e9;
    match cause {
        HaltCause::RanAway => {
            format!("The activity of {name} ran away at {time} s, and the run has stopped.")
        }
        HaltCause::NotFinite => format!(
            "The activity of {name} was not finite at {time} s, and the run has stopped. Look{} for a division by zero, an \
             overflow, or a root or logarithm of a negative number.",
            network.unsound_connection(*group).map_or_else(String::new, |index| {
                format!(" in the weight of connection {}, {},", index + 1, network.circuit().route_of(index))
            })
        ),
        HaltCause::Tau => {
            format!("The time constant of {name} was not positive at {time} s, and the run has stopped.")
        }
    }
}

fn of_time_constants(network: &Network) -> Option<String> {
    let circuit = network.circuit();
    let shortest = |group: usize| (group, network.time_constant_range(group)[0]);
    let (group, tau) = (0..circuit.groups.len())
        .map(shortest)
        .filter(|(_, tau)| *tau > 0.0)
        .min_by(|a, b| a.1.total_cmp(&b.1))?;
    (circuit.dt > LONGEST_STEP * tau * (1.0 + 1e-9)).then(|| {
        let (name, shown) = (&circuit.groups[group].name, significant(tau, 3));
        format!(
            "The step of {} s is long beside the time constant of {name}, {shown} s. {}",
            circuit.dt,
            advice(0.1 * tau)
        )
    })
}

fn of_mode(dt: f64, StepError { exact, simulated_growth, excess }: StepError) -> String {
    let cause = match simulated_growth {
        Some(growth) => format!(
            "is long beside an oscillation of {} Hz. It changes that mode's rate of growth from {} to {} a second",
            short_number(exact.im.abs() / TAU),
            short_number(exact.re),
            short_number(growth)
        ),
        None => format!("overshoots a mode whose time scale is {} s", short_number(1.0 / exact.norm())),
    };
    format!("The step of {dt} s {cause}. {}", advice(dt / (2.0 * excess).max(5.0)))
}

fn of_delays(network: &Network) -> Option<String> {
    let circuit = network.circuit();
    circuit.connections.iter().zip(network.delays()).enumerate().find_map(|(index, (connection, steps))| {
        let delay = connection.delay_with(network.knobs());
        ((*steps as f64 * circuit.dt - delay).abs() > DELAY_TOLERANCE * delay).then(|| {
            let (route, rounded) =
                (circuit.route_of(index), (*steps as f64 * circuit.dt * 1e9).round() / 1e9);
            format!(
                "The delay of {route} is rounded to whole steps, which makes it {rounded} s. {}",
                advice(0.2 * delay)
            )
        })
    })
}

/// Whether a `formula` takes the sine, the cosine or the wrap of a sum that has this `knob` in it, unscaled.
fn takes_as_angle(formula: &Formula, knob: usize) -> bool {
    let is_knob = |(factor, part): &(f64, Formula)| {
        factor.abs() == 1.0 && *part == Expr::Variable(Variable::Knob(knob))
    };
    matches!(formula, Expr::Unary(Unary::Sin | Unary::Cos | Unary::Wrap, angle) if summands(angle).iter().any(is_knob))
        || formula.parts().iter().any(|part| takes_as_angle(part, knob))
}

/// The warning of a knob that says it is in degrees, but is not converted and is used as radians.
fn of_degrees(design: &Design) -> Option<String> {
    let Circuit { groups, connections, .. } = &*design.circuit;
    let of_groups = groups.iter().flat_map(|group| [&group.input, &group.start, &group.rate]);
    let formulas = of_groups.chain(connections.iter().map(|connection| &connection.weight));
    let (_, Knob { param, .. }) = design.knobs.iter().enumerate().find(|(index, knob)| {
        let unit = knob.param.unit.to_lowercase();
        (unit.starts_with("deg") || unit.starts_with('º'))
            && formulas.clone().any(|formula| takes_as_angle(formula, *index))
    })?;
    Some(format!(
        "The knob {} is used as an angle in radians. For degrees, write unit = \"°\", or \"\\u00b0\" without that key.",
        param.name
    ))
}

/// The warnings for a `network` of this `design` in which this `step_error` was found. Of those about the step, only one is given.
pub fn all(design: &Design, network: &Network, step_error: Option<StepError>) -> Vec<String> {
    let of_mode = step_error.map(|error| of_mode(network.circuit().dt, error));
    let of_step = of_mode.or_else(|| of_time_constants(network)).or_else(|| of_delays(network));
    network
        .halt()
        .map(|halt| of_halt(network, halt))
        .into_iter()
        .chain(of_step)
        .chain(of_degrees(design))
        .collect()
}

/// Examines a network's modes now and then, since that takes as long as some twenty steps.
#[derive(Clone, Copy)]
pub struct StepWatch {
    /// The worst error since the knobs last moved. An oscillation shows it only in a part of its cycle.
    pub worst: Option<StepError>,
    /// Whether the knobs have moved since the last examination.
    is_outdated: bool,
    /// The steps until the next examination, and from that one until the one after.
    steps_left: u64,
    interval: u64,
}

impl StepWatch {
    const FIRST_INTERVAL: u64 = 30;
    const INTERVAL_AFTER_CHANGE: u64 = 200;
    const LONGEST_INTERVAL: u64 = 4000;

    pub fn new() -> Self {
        Self { worst: None, is_outdated: false, steps_left: 3, interval: Self::FIRST_INTERVAL }
    }

    pub fn note_change(&mut self) {
        self.is_outdated = true;
        self.steps_left = self.steps_left.min(Self::INTERVAL_AFTER_CHANGE);
        self.interval = Self::INTERVAL_AFTER_CHANGE;
    }

    /// Call it after every step of the `network`.
    pub fn follow(&mut self, network: &Network) {
        self.steps_left -= 1;
        if self.steps_left > 0 {
            return;
        }
        let earlier = self.worst.filter(|_| !self.is_outdated);
        self.worst =
            earlier.into_iter().chain(network.step_error()).max_by(|a, b| a.excess.total_cmp(&b.excess));
        self.is_outdated = false;
        self.steps_left = self.interval;
        self.interval = (4 * self.interval).min(Self::LONGEST_INTERVAL);
    }
}
