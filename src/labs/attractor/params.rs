//! The attractor lab's parameters.

use nalgebra::Vector3;

use crate::labs::common::sauser::{self, ETA, OUTPUT_RULE, Placement, SPACE, TAU};
use crate::labs::{Grip, LabSettings};
use crate::models::attractor::OutputRule;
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

pub const INPUT_TIP: Grip<Settings> =
    Grip::new("input", |settings, tip| sauser::aim_input(settings.placement.space, BETA_V, tip));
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
            .into(),
        sauser::azimuth_param().into(),
        sauser::elevation_param().into(),
        sauser::output_rule_param().into(),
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

#[derive(Clone, Copy)]
pub struct Settings {
    pub placement: Placement,
    pub starts: usize,
    /// Where the latest bump was dropped, as a unit vector.
    pub dropped: Option<Vector3<f64>>,
    pub eta: f64,
    /// Where the input points, also when it has no length.
    pub direction: Vector3<f64>,
    pub drive: Drive,
    pub rule: OutputRule,
    /// In seconds.
    pub tau: f64,
}

impl LabSettings for Settings {
    fn read(params: &Params) -> Result<Self> {
        let starts = params.get(STARTS);
        if starts * params.get(NEURONS) > MOST_DRIFTING {
            return Err(Error::input(format!("{STARTS} times {NEURONS} must be at most {MOST_DRIFTING}")));
        }
        let direction = sauser::input_direction(params);
        Ok(Self {
            placement: Placement::read(params, params.get(SPACE), NEURONS)?,
            starts,
            dropped: params.get(SPACE).flatten(params.get(DROP)).try_normalize(1e-9),
            eta: params.get(ETA),
            direction,
            drive: Drive { vector: params.get(BETA_V) * direction, uniform: params.get(H) },
            rule: params.get(OUTPUT_RULE),
            tau: params.get(TAU),
        })
    }
}
