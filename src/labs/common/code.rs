//! The parameters and readouts that the labs on Sauser & Billard's model share.

use nalgebra::Vector3;

use crate::figure::{Ink, Point};
use crate::geometry::sphere::{azimuth, direction, elevation};
use crate::labs::{Readings, Readout};
use crate::models::attractor::OutputRule;
use crate::models::population::{Layout, Organizer, Population, Space, amplitude_error, angle_error_degrees};
use crate::param::{Param, Params};
use crate::value::{Changes, changes};
use crate::{Error, Result, Task, Value, random};

pub const PAPER: &str = "Sauser & Billard 2005";
pub const DT: f64 = 0.001;

/// The paper's 50,000 samples for 100 neurons, scaled to any number.
pub const SAMPLES_PER_NEURON: u64 = 500;

/// Self-organizing takes a time that grows with the square of the count.
const MOST_SELF_ORGANIZED: usize = 2000;

pub fn space_param() -> Param {
    Param::choice("space", "directions on", &["ring", "sphere"])
        .help("Preferred directions lie on a ring for vectors in 2D, and on a sphere for vectors in 3D.")
        .structural()
}

pub fn layout_param() -> Param {
    Param::choice("layout", "layout", &["even", "random", "self-organized", "clustered"])
        .help("How the preferred directions are spread. Self-organized ones learn by eqs. 27–28.")
        .structural()
}

pub fn spread_param() -> Param {
    Param::number("spread", "cluster spread", 0.1, 0.001..=3.0)
        .symbol("V")
        .unit("rad²")
        .help("The density of directions falls as exp(−θ²/V) away from each axis.")
        .logarithmic()
        .structural()
        .folded()
        .when(|params| params.is("layout", "clustered"))
}

pub fn direction_params() -> [Param; 2] {
    [
        Param::angle("azimuth", "input azimuth", 45.0).help("The input's direction, from +x towards +y."),
        Param::number("elevation", "input elevation", 20.0, -90.0..=90.0)
            .unit("°")
            .help("The input's direction, towards +z.")
            .when(|params| params.is("space", "sphere")),
    ]
}

pub fn eta_param(default: f64) -> Param {
    Param::number("eta", "recurrence", default, 0.01..=0.99)
        .symbol("η")
        .help("Sets the lateral weights: a free bump has the amplitude h/η. A small η multiplies more exactly, and more slowly.")
}

pub fn tau_param() -> Param {
    Param::number("tau", "time constant", 0.01, 0.001..=1.0)
        .symbol("τ")
        .unit("s")
        .help("The membrane time constant of every neuron.")
        .logarithmic()
        .folded()
}

pub fn output_rule_param() -> Param {
    Param::choice("output_rule", "output rule", &["corrected", "published"])
        .help("Eq. 17 subtracts h, which makes the output layer fire where h is negative. The corrected rule subtracts f(h).")
}

pub fn space(params: &Params) -> Space {
    if params.is("space", "ring") { Space::Ring } else { Space::Sphere }
}

pub fn output_rule(params: &Params) -> OutputRule {
    if params.is("output_rule", "corrected") { OutputRule::Corrected } else { OutputRule::Published }
}

/// The unit vector of `azimuth` and, on the sphere, `elevation`.
pub fn input_direction(params: &Params) -> Vector3<f64> {
    let elevation = if space(params) == Space::Sphere { params.radians("elevation") } else { 0.0 };
    direction(params.radians("azimuth"), elevation)
}

/// The changes that point the input at `tip`, with its length in the parameter `length`.
pub fn aim_input(space: Space, length: &str, tip: Point) -> Changes {
    let mut changes = changes!["azimuth" => azimuth(&tip).to_degrees(), length => tip.norm()];
    if space == Space::Sphere {
        changes.extend(changes!["elevation" => elevation(&tip).to_degrees()]);
    }
    changes
}

/// Refuses a self-organized layout whose size, in the parameter `count`, would take too long.
pub fn check_layout(params: &Params, count: &str) -> Result<()> {
    if params.is("layout", "self-organized") && params.count(count) > MOST_SELF_ORGANIZED {
        return Err(Error::input(format!(
            "{count} must be at most {MOST_SELF_ORGANIZED} for the self-organized layout"
        )));
    }
    Ok(())
}

pub fn organizer(space: Space, count: usize, seed: u64) -> Organizer {
    Organizer::new(space, count, SAMPLES_PER_NEURON * count as u64, random::stream(seed, "layout"))
}

/// A population at rest, laid out as `layout` says.
pub fn population(params: &Params, space: Space, count: usize, seed: u64, task: &Task) -> Result<Population> {
    let layout = match params.text("layout") {
        "even" => Layout::Even,
        "random" => Layout::Random,
        "clustered" => Layout::Clustered { spread: params.number("spread") },
        _ => return Ok(Population::new(space, organizer(space, count, seed).finish(task)?)),
    };
    Ok(Population::new(space, layout.directions(space, count, &mut random::stream(seed, "layout"))))
}

/// A vector with as many components as its space has dimensions.
pub fn components(space: Space, vector: Option<Vector3<f64>>) -> Value {
    vector.map(|vector| vector.as_slice()[..space.dimensions()].to_vec()).into()
}

pub fn decoded_readout(name: &'static str, label: &'static str, help: &'static str) -> Readout {
    Readout::new(name, label, help).list(3).ink(Ink::Network).undefined("no vector")
}

pub fn error_readouts() -> [Readout; 2] {
    [
        Readout::new(
            "amplitude_error",
            "length error E_{β}",
            "The error in length, as a fraction of the exact length.",
        )
        .percent()
        .undefined("no vector"),
        Readout::new(
            "angle_error",
            "angle error E_{θ}",
            "The angle between the decoded and the exact vector.",
        )
        .unit("°")
        .undefined("no vector"),
    ]
}

pub fn error_readings(decoded: Option<Vector3<f64>>, exact: &Vector3<f64>) -> Readings {
    vec![
        ("amplitude_error", decoded.and_then(|decoded| amplitude_error(&decoded, exact)).into()),
        ("angle_error", decoded.and_then(|decoded| angle_error_degrees(&decoded, exact)).into()),
    ]
}

/// The steps that remain of a time of settling.
#[derive(Clone, Copy, Debug, Default)]
pub struct Countdown(u64);

impl Countdown {
    /// Extreme parameters would take hours to settle, so the wait ends after a minute.
    pub fn of(seconds: f64) -> Self {
        Self((seconds.min(60.0) * 10.0).ceil() as u64 * (0.1 / DT).round() as u64)
    }

    pub fn tick(&mut self) {
        self.0 = self.0.saturating_sub(1);
    }

    pub fn steps(self) -> u64 {
        self.0
    }
}
