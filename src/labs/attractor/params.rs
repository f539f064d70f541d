//! The attractor lab's parameters.

use std::sync::LazyLock;

use nalgebra::Vector3;

use crate::geometry::sphere::{azimuth, direction};
use crate::labs::common::sauser::{self, ETA, OUTPUT_RULE, Placement, SPACE, TAU};
use crate::labs::{Grip, LabSettings};
use crate::models::attractor::{AttractorKnob, OutputRule, Perturbation};
use crate::models::population::{Drive, Space};
use crate::param::{Key, Param, Params};
use crate::{Error, Result};

/// The most neurons in all the copies that drift.
const MOST_DRIFTING: usize = 500_000;

const H: Key<f64> = Key::new("h");
const BETA_V: Key<f64> = Key::new("beta_v");
const NEURONS: Key<usize> = Key::new("neurons");
const STARTS: Key<usize> = Key::new("starts");
const DROP: Key<Vector3<f64>> = Key::new("drop");
const NOISE: Key<f64> = Key::new("noise");
const COPIES: Key<usize> = Key::new("copies");
const SECOND: Key<f64> = Key::new("second");
const SECOND_AZIMUTH: Key<f64> = Key::new("second_azimuth");
const TURN: Key<f64> = Key::new("turn");
const TURN_GAIN: Key<f64> = Key::new("turn_gain");
const LANDMARK: Key<f64> = Key::new("landmark");

pub const INPUT_TIP: Grip<Settings> =
    Grip::new("input", |settings, tip| sauser::aim_input(settings.placement.space, BETA_V, tip));
pub const SECOND_TIP: Grip<Settings> = Grip::new("second", |_, tip| {
    vec![SECOND_AZIMUTH.to(azimuth(&tip).to_degrees()), SECOND.to(tip.xy().norm())]
});
pub const UNIFORM_INPUT: Grip<Settings> = Grip::new("uniform", |_, at| vec![H.to(at.x)]);
pub const DROP_POINT: Grip<Settings> = Grip::new("drop", |_, at| vec![DROP.to(at)]);

pub fn declarations() -> Vec<Param> {
    vec![
        sauser::eta_param(0.3).into(),
        H.number("uniform input", 0.5, -10.0..=10.0)
            .symbol("h")
            .slider(-1.0..=1.5)
            .help(
                "The same input to every neuron. Above zero it sustains a bump, and below zero it switches \
                 it off.",
            )
            .into(),
        BETA_V
            .number("vector input", 0.4, 0.0..=10.0)
            .symbol("β_{v}")
            .slider(0.0..=1.5)
            .help("The length of the vectorial input, which tells the bump where to be.")
            .idle_on(&["Drift", "Diffusion"]).into(),
        sauser::azimuth_param().idle_on(&["Drift", "Diffusion"]).into(),
        sauser::elevation_param().idle_on(&["Drift"]).into(),
        SECOND
            .number("second input", 0.0, 0.0..=10.0)
            .slider(0.0..=1.5)
            .help("The length of a second vectorial input, on the equator. It adds to the first.")
            .idle_on(&["Drift", "Diffusion"]).into(),
        SECOND_AZIMUTH
            .angle("second azimuth", 150.0)
            .help("The second input's direction.")
            .when(|params| params.get(SECOND) > 0.0)
            .idle_on(&["Drift", "Diffusion"]).into(),
        NOISE
            .number("noise", 0.0, 0.0..=10.0)
            .symbol("σ")
            .slider(0.0..=1.0)
            .help("Independent white noise in each neuron of the first layer: τ du gains σ √τ dW.")
            .idle_on(&["Drift"]).into(),
        COPIES
            .integer("diffusing copies", 0, 0..=500)
            .slider(0.0..=200.0)
            .help("Copies of the ring that get h and noise alone. The Diffusion page follows them for 5 s.")
            .structural()
            .when(|params| params.get(SPACE) == Space::Ring && (params.get(NOISE) > 0.0 || params.get(COPIES) > 0))
            .into(),
        TURN.number("head turn", 0.0, -3600.0..=3600.0)
            .symbol("ω")
            .unit("°/s")
            .slider(-360.0..=360.0)
            .help("The head's angular velocity. It turns the lateral input about z, so a free bump moves at that speed.")
            .idle_on(&["Drift", "Diffusion"]).into(),
        TURN_GAIN
            .number("sensed share of turn", 1.0, 0.0..=2.0)
            .slider(0.8..=1.2)
            .help("The ring is told this many times the true turn. Any value but 1 makes the compass drift.")
            .folded()
            .into(),
        LANDMARK
            .number("landmark", 0.0, 0.0..=10.0)
            .slider(0.0..=0.5)
            .help("The length of an input that points where the head truly does: the azimuth, plus every turn so far.")
            .idle_on(&["Drift", "Diffusion"]).into(),
        sauser::output_rule_param().idle_on(&["Bump", "Map", "Gain", "Weights", "Over time", "Compass", "Drift", "Diffusion", "Stability", "Branch"]).into(),
        sauser::space_param().into(),
        sauser::layout_param().into(),
        sauser::weighting_param().into(),
        NEURONS
            .integer("neurons", 256, 3..=100_000)
            .symbol("N")
            .help("The size of each layer. The default is 256 on the ring and 800 on the sphere.")
            .slider(3.0..=2000.0)
            .logarithmic()
            .structural()
            .folded()
            .default_from(|params| match params.get(SPACE) {
                Space::Ring => 256,
                Space::Sphere => 800,
            })
            .into(),
        STARTS
            .integer("drifting starts", 0, 0..=200)
            .help(
                "Copies of the network that get h alone, each started in another direction. The Drift page \
                 follows them.",
            )
            .structural()
            .folded()
            .into(),
        DROP.vector("dropped bump", [0.0; 3], -2.0..=2.0)
            .help(
                "Each change starts one more drifting copy in this direction, as a click on the Drift page does. \
                 The latest 20 are kept.",
            )
            .folded()
            .when(|params| params.get(STARTS) > 0)
            .into(),
        sauser::spread_param().into(),
        sauser::tau_param().into(),
    ]
}

pub fn declaration_of(knob: AttractorKnob) -> &'static Param {
    static ALL: LazyLock<Vec<Param>> = LazyLock::new(declarations);
    let name = match knob {
        AttractorKnob::Eta => ETA.name(),
        AttractorKnob::Uniform => H.name(),
        AttractorKnob::InputLength => BETA_V.name(),
    };
    ALL.iter().find(|param| param.name == name).expect("the lab declares its keys")
}

#[derive(Clone, Copy)]
pub struct Settings {
    pub placement: Placement,
    pub starts: usize,
    /// Where the latest bump was dropped, as a unit vector.
    pub dropped: Option<Vector3<f64>>,
    pub eta: f64,
    /// Where the first input points, also when it has no length.
    pub direction: Vector3<f64>,
    /// The azimuth of that direction in radians, with any whole turns that were given.
    pub azimuth: f64,
    pub input: Vector3<f64>,
    pub second_input: Vector3<f64>,
    pub uniform: f64,
    /// The length of the input along the head's true direction.
    pub landmark: f64,
    /// The head's angular velocity, in radians a second.
    pub turn: f64,
    /// The factor on the head's angular velocity before it reaches the ring.
    pub turn_gain: f64,
    pub noise: f64,
    pub copies: usize,
    pub rule: OutputRule,
    /// The neurons' time constant, in seconds.
    pub tau: f64,
}

impl Settings {
    /// The sum of all inputs, while the `head` is at this azimuth in radians.
    pub fn drive(&self, head: f64) -> Drive {
        let vector = self.input + self.second_input + self.landmark * direction(head, 0.0);
        Drive { vector, uniform: self.uniform }
    }

    pub fn perturbation(&self) -> Perturbation {
        Perturbation { turn: self.turn_gain * self.turn * self.tau, noise: self.noise }
    }

    /// Whether a turn or noise keeps the bump moving.
    pub fn is_perturbed(&self) -> bool {
        self.turn != 0.0 || self.noise > 0.0
    }
}

impl LabSettings for Settings {
    fn read(params: &Params) -> Result<Self> {
        let starts = params.get(STARTS);
        let copies = if params.get(SPACE) == Space::Ring { params.get(COPIES) } else { 0 };
        for (key, count) in [(STARTS, starts), (COPIES, copies)] {
            if count * params.get(NEURONS) > MOST_DRIFTING {
                return Err(Error::input(format!("{key} times {NEURONS} must be at most {MOST_DRIFTING}")));
            }
        }
        let second_input = params.get(SECOND) * direction(params.get(SECOND_AZIMUTH).to_radians(), 0.0);
        let direction = sauser::input_direction(params);
        Ok(Self {
            placement: Placement::read(params, params.get(SPACE), NEURONS)?,
            starts,
            dropped: params.get(SPACE).flatten(params.get(DROP)).try_normalize(1e-9),
            eta: params.get(ETA),
            direction,
            azimuth: params.get(sauser::AZIMUTH).to_radians(),
            input: params.get(BETA_V) * direction,
            second_input,
            uniform: params.get(H),
            landmark: params.get(LANDMARK),
            turn: params.get(TURN).to_radians(),
            turn_gain: params.get(TURN_GAIN),
            noise: params.get(NOISE),
            copies,
            rule: params.get(OUTPUT_RULE),
            tau: params.get(TAU),
        })
    }
}
