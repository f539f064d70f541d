//! The usual inputs, nonlinearities and kernels.

use super::tokens::{Joint, written};
use super::{Drawing, Field};
use crate::figure::significant;
use crate::models::circuit::{Grid, Space};

/// Stands for a number in a pattern. It is read as a knob's name.
pub const BLANK: &str = "_";

/// What a number does in its formula, which decides its unit, its handle and its knob's range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// All of a term.
    Level,
    /// The factor on a shape whose peak is 1.
    Height,
    /// Where the peak is along x.
    Place,
    PlaceAlongY,
    Width,
    Threshold,
    /// The factor on u in a nonlinearity.
    Gain,
    /// A time constant, which must be positive.
    Tau,
    /// A time of zero or more, in seconds.
    Time,
    /// Any other size of zero or more.
    Size,
    Other,
}

/// A number's role, the word for it, and the name that its knob gets.
pub type Slot = (Role, &'static str, &'static str);

pub struct Template {
    pub name: &'static str,
    /// The ways in which it is written, with a [`BLANK`] for each of its first few `slots`.
    pub patterns: &'static [&'static str],
    pub slots: &'static [Slot],
}

const fn template(name: &'static str, patterns: &'static [&'static str], slots: &'static [Slot]) -> Template {
    Template { name, patterns, slots }
}

const HEIGHT: Slot = (Role::Height, "height", "height");
const PLACE: Slot = (Role::Place, "place", "place");
const WIDTH: Slot = (Role::Width, "width", "width");
const SHIFT: Slot = (Role::Place, "shift", "shift");
const GAIN: Slot = (Role::Gain, "gain", "gain");
const THRESHOLD: Slot = (Role::Threshold, "threshold", "threshold");

const INPUTS: &[Template] = &[
    template("uniform", &["_"], &[(Role::Level, "level", "level")]),
    template(
        "bump",
        &[
            "_ * gauss(wrap(x - _), _)",
            "_ * gauss(x - _, _)",
            "_ * gauss(wrap(x - _), _) * gauss(wrap(y - _), _)",
            "_ * gauss(x - _, _) * gauss(y - _, _)",
        ],
        &[
            HEIGHT,
            PLACE,
            WIDTH,
            (Role::PlaceAlongY, "place in y", "place_y"),
            (Role::Size, "width in y", "width_y"),
        ],
    ),
    template("cosine", &["_ * cos(x)", "_ * cos(x - _)", "_ * cos(y) * cos(x - _)"], &[HEIGHT, PLACE]),
    template(
        "pulse",
        &["_ * step(_ - t)"],
        &[(Role::Other, "height", "pulse"), (Role::Time, "until", "until")],
    ),
    template(
        "rhythm",
        &["_ * sin(2 * pi * _ * t)"],
        &[(Role::Other, "height", "swing"), (Role::Size, "frequency (Hz)", "frequency")],
    ),
];

const RATES: &[Template] = &[
    template("rectified", &["max(u, 0)"], &[]),
    template("sigmoid", &["sigmoid(u)", "sigmoid(_ * u)", "sigmoid(_ * (u - _))"], &[GAIN, THRESHOLD]),
    template("step", &["step(u)", "step(u - _)"], &[THRESHOLD]),
    template("tanh", &["tanh(u)", "tanh(_ * u)"], &[GAIN]),
    template("linear", &["u"], &[]),
    template(
        "normalised square",
        &["max(u, 0)^2 / (1 + _ * mean(max(u, 0)^2))"],
        &[(Role::Size, "division", "division")],
    ),
];

const KERNELS: &[Template] = &[
    template("uniform", &["_"], &[(Role::Level, "weight", "uniform")]),
    template(
        "cosine",
        &["_ * cos(dx)", "_ * cos(d)", "_ * cos(dx - _)"],
        &[(Role::Height, "height", "cosine"), SHIFT],
    ),
    template(
        "Gaussian",
        &["_ * gauss(wrap(dx - _), _)", "_ * gauss(dx - _, _)"],
        &[(Role::Height, "height", "gaussian"), SHIFT, WIDTH],
    ),
    template(
        "Gaussian",
        &["_ * gauss(d, _)", "_ * gauss(dx, _)"],
        &[(Role::Height, "height", "gaussian"), WIDTH],
    ),
    template("random", &["_ * sqrt(N) * normal()"], &[(Role::Other, "gain", "random_gain")]),
];

const TAU: &[Template] = &[template("", &["_"], &[(Role::Tau, "time constant", "tau")])];
const NOISE: &[Template] = &[template("", &["_"], &[(Role::Size, "noise", "noise")])];
const START: &[Template] = &[template("", &["_"], &[(Role::Other, "u at the start", "start")])];
const DELAY: &[Template] = &[template("", &["_"], &[(Role::Time, "delay", "delay")])];

/// The templates that the terms of a `field` are compared with.
pub fn of(field: Field) -> &'static [Template] {
    match field {
        Field::Input(_) => INPUTS,
        Field::Rate(_) => RATES,
        Field::Tau(_) => TAU,
        Field::Noise(_) => NOISE,
        Field::Start(_) => START,
        Field::Weight(_) => KERNELS,
        Field::Delay(_) => DELAY,
    }
}

/// A width that suits a `grid`, and the middle of its x and y.
fn scale_of(grid: &Grid) -> (f64, [f64; 2]) {
    let width = if grid.space.is_angular() { 0.5 } else { (grid.extents[0][1] - grid.extents[0][0]) / 20.0 };
    (significant(width, 2), grid.extents.map(|[low, high]| significant(0.5 * (low + high), 4)))
}

impl Drawing {
    /// The usual terms for a `field`, each with its name and its formula. A nonlinearity takes the place of the whole formula.
    pub fn offers(&self, field: Field) -> Vec<(String, String)> {
        let offer = |name: &str, formula: &str| Some((name.to_owned(), formula.to_owned()));
        match field {
            Field::Input(group) => self.inputs_for(group),
            Field::Rate(_) => [
                offer("rectified", "max(u, 0)"),
                offer("sigmoid", "sigmoid(4 * (u - 0))"),
                offer("step", "step(u - 0)"),
                offer("tanh", "tanh(1 * u)"),
                offer("linear", "u"),
                offer("normalised square", "max(u, 0)^2 / (1 + 5 * mean(max(u, 0)^2))"),
            ]
            .into_iter()
            .flatten()
            .collect(),
            Field::Weight(index) => {
                let links = self.circuit().connections[index].links;
                kernels_between(&links.source, &links.target)
            }
            Field::Tau(_) | Field::Noise(_) | Field::Start(_) | Field::Delay(_) => Vec::new(),
        }
    }

    fn inputs_for(&self, group: usize) -> Vec<(String, String)> {
        let grid = self.grid(group);
        let (width, middle) = scale_of(grid);
        let factor = |axis: &str, middle: f64| match grid.space.is_periodic() {
            true => format!("gauss(wrap({axis} - 0), {width})"),
            false => format!(
                "gauss({axis} {}, {width})",
                written(if middle < 0.0 { 1.0 } else { -1.0 }, &middle.abs().to_string(), Joint::Sum)
            ),
        };
        let (bump, cosine) = match grid.space {
            Space::Point => (None, None),
            Space::Sphere => (None, Some("0.2 * cos(y) * cos(x - 0)")),
            Space::Ring | Space::Line => {
                (Some(factor("x", middle[0])), grid.space.is_periodic().then_some("0.2 * cos(x - 0)"))
            }
            Space::Torus | Space::Plane => {
                (Some(format!("{} * {}", factor("x", middle[0]), factor("y", middle[1]))), None)
            }
        };
        let usual = [
            ("uniform", Some("1".to_owned())),
            ("bump", bump.map(|bump| format!("2 * {bump}"))),
            ("cosine", cosine.map(str::to_owned)),
            ("pulse", Some("1 * step(0.5 - t)".to_owned())),
            ("rhythm", Some("1 * sin(2 * pi * 1 * t)".to_owned())),
        ];
        let fits = |other: &usize| *other != group && [[1, 1], grid.sides].contains(&self.grid(*other).sides);
        let copies = self
            .group_names()
            .enumerate()
            .filter(|(other, _)| fits(other))
            .map(|(_, name)| (format!("rates of {name}"), format!("1 * {name}")));
        usual
            .into_iter()
            .filter_map(|(name, formula)| Some((name.to_owned(), formula?)))
            .chain(copies)
            .collect()
    }
}

/// The usual kernels from a `source` to a `target`, each with its name. A new connection gets the first.
pub fn kernels_between(source: &Grid, target: &Grid) -> Vec<(String, String)> {
    let (width, _) = scale_of(source);
    let is_spread = source.space != Space::Point
        && source.space.is_angular() == target.space.is_angular()
        && target.space != Space::Point;
    let cosine = match (source.space, target.space) {
        (Space::Ring, Space::Ring) => Some("1 * cos(dx - 0)".to_owned()),
        (Space::Sphere, Space::Sphere) => Some("1 * cos(d)".to_owned()),
        _ => None,
    };
    // These give back about half of what a neuron loses, so that nothing runs away at once.
    let height = if source.space.is_angular() { 2.0 } else { 4.0 };
    let gaussian = |height: f64, width: f64| match (source.space, target.space) {
        (Space::Ring, Space::Ring) => format!("{height} * gauss(wrap(dx - 0), {width})"),
        (Space::Line, Space::Line) => format!("{height} * gauss(dx - 0, {width})"),
        _ => format!("{height} * gauss(d, {width})"),
    };
    let hat = format!("{} - {}", gaussian(4.0 * height, width), gaussian(2.0 * height, 2.0 * width));
    let kernels = [
        ("cosine", cosine),
        ("Gaussian", is_spread.then(|| gaussian(height, width))),
        ("Mexican hat", is_spread.then_some(hat)),
        ("uniform", Some(if is_spread { "-1" } else { "0.5" }.to_owned())),
        ("random", (source.count() > 1).then(|| "0.5 * sqrt(N) * normal()".to_owned())),
    ];
    kernels.into_iter().filter_map(|(name, formula)| Some((name.to_owned(), formula?))).collect()
}
