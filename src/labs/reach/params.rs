//! The reach lab's parameters, and the model's settings that follow from them.

use nalgebra::Vector3;

use crate::Result;
use crate::geometry::eye_head::{Body, Linkage, Posture, Stage};
use crate::labs::ensemble::spiking;
use crate::models::visuomotor::inputs::{GAZE_RANGE, HEAD_RANGE, LARGEST_REFLEX_GAIN, LONGEST_OFFSET};
use crate::models::visuomotor::{Carry, Command, Design, Level, SignalNoise, Theory, Wiring};
use crate::param::{Param, Params};

/// The five stages come first, so that they also serve `omit`.
const LEVELS: &[&str] =
    &["listing", "counter-roll", "eye-offset", "head-rotation", "head-offset", "input", "wrist"];

/// Up to this many neurons per product, every network is within the limit.
const ALWAYS_ALLOWED: usize = 5000;

fn angle(name: &'static str, label: &'static str, limit: f64, slider: f64, help: &'static str) -> Param {
    Param::number(name, label, 0.0, -limit..=limit).slider(-slider..=slider).unit("°").help(help)
}

pub fn declare() -> Vec<Param> {
    let position = |name, default: [f64; 3]| {
        Param::vector(name, name, &default, -500.0..=500.0).slider(-60.0..=60.0).unit("cm").folded()
    };
    let in_ensembles = |params: &Params| !params.is("mode", "gain-field");
    let mut params = vec![
        angle("gaze_azimuth", "gaze azimuth", 180.0, GAZE_RANGE, "Gaze to the right, relative to the body."),
        angle("gaze_elevation", "gaze elevation", 90.0, GAZE_RANGE, "Gaze upwards, relative to the body."),
        angle("head_yaw", "head yaw", 90.0, HEAD_RANGE, "The head's turn to the right, beyond Donders' law."),
        angle("head_pitch", "head pitch", 90.0, HEAD_RANGE, "The head's nod upwards, beyond Donders' law."),
        angle("head_roll", "head roll", 90.0, HEAD_RANGE, "The head's tilt towards the right shoulder."),
        Param::choice("mode", "mode", &["spiking", "rate", "direct", "gain-field"])
            .help("Ensembles that spike, give rates or compute exactly; or Sauser & Billard's gain fields.")
            .structural(),
        spiking::wiring_param().when(in_ensembles),
        Param::choices("omit", "stages off", &LEVELS[..5])
            .help("Each of these stages is replaced by the identity."),
        spiking::neurons_param("neurons per product")
            .folded()
            .when(|params| params.is("mode", "spiking") || params.is("mode", "rate")),
        Param::choice("carry", "carry", &["reach", "target"])
            .help(
                "The displacement from hand to target, which offsets leave alone, or the target's position.",
            )
            .structural()
            .folded(),
        position("target", [10.0, 40.0, -5.0]).help("The target, seen from the eye: right, forward, up."),
        position("hand", [-5.0, 25.0, -20.0]).help("The hand, seen from the eye: right, forward, up."),
        Param::number("range", "range", 60.0, 10.0..=1000.0)
            .unit("cm")
            .help("The network is built for a target and a hand up to this far from the eye.")
            .logarithmic()
            .structural()
            .folded()
            .when(|params| !params.is("mode", "direct")),
        Param::choice("stage", "shown stage", LEVELS).help("The stage whose neurons are shown.").folded(),
        Param::flag("donders", "Donders' law", true)
            .help("Whether the head takes its share of a gaze shift.")
            .folded(),
    ];
    params.extend(body_params().into_iter().chain(future_work_params()).map(Param::folded));
    params
}

fn body_params() -> Vec<Param> {
    let body = Body::default();
    let donders = |name, label, symbol, default, help| {
        Param::number(name, label, default, -1.0..=1.0)
            .symbol(symbol)
            .help(help)
            .when(|params| params.flag("donders"))
    };
    let reflex = |name, label, symbol, default, help| {
        Param::number(name, label, default, -1.0..=1.0)
            .slider(0.0..=LARGEST_REFLEX_GAIN)
            .symbol(symbol)
            .help(help)
    };
    let length = |name, label, default, help| {
        Param::number(name, label, default, 0.0..=LONGEST_OFFSET).unit("cm").help(help)
    };
    let gains = body.donders_gains;
    vec![
        donders(
            "gain_vertical",
            "vertical gain",
            "γ_{V}",
            gains.x,
            "The head's share of a vertical gaze shift.",
        ),
        donders(
            "gain_torsional",
            "torsional gain",
            "γ_{T}",
            gains.y,
            "The head's twist in an oblique gaze shift.",
        ),
        donders(
            "gain_horizontal",
            "horizontal gain",
            "γ_{H}",
            gains.z,
            "The head's share of a horizontal gaze shift.",
        ),
        Param::number("listing_tilt", "Listing's tilt", 5.0, -30.0..=30.0)
            .symbol("α_{0}")
            .unit("°")
            .help("The tilt of Listing's plane with the head upright."),
        reflex(
            "pitch_gain",
            "gravity gain",
            "c_{P}",
            body.pitch_gain,
            "The tilt of Listing's plane per degree of head pitch.",
        ),
        reflex(
            "counter_roll_gain",
            "counter-roll gain",
            "c_{OCR}",
            body.counter_roll_gain,
            "The eye's roll against each degree of head roll.",
        ),
        length(
            "eye_forward",
            "eye forward",
            body.eye_offset.y,
            "How far the eye lies before the head's pivot.",
        ),
        length("eye_up", "eye up", body.eye_offset.z, "How far the eye lies above the head's pivot."),
        length(
            "shoulder_length",
            "shoulder length",
            -body.head_offset.x,
            "From the neck to the right shoulder.",
        ),
        length(
            "neck_length",
            "neck length",
            body.head_offset.z,
            "From the shoulders up to the head's pivot.",
        ),
    ]
}

fn future_work_params() -> Vec<Param> {
    let noise = |name, label, unit, help| {
        Param::number(name, label, 0.0, 0.0..=10.0).slider(0.0..=3.0).unit(unit).help(help)
    };
    let wrist = |name, label| {
        angle(name, label, 180.0, 90.0, "The wrist's turn, relative to the shoulder.")
            .when(|params| params.flag("wrist"))
    };
    vec![
        noise(
            "eye_noise",
            "eye noise",
            "°",
            "The constant standard deviation of each eye angle, drawn anew for each trial.",
        ),
        noise(
            "eye_noise_growth",
            "eye noise growth",
            "°/√°",
            "A further deviation: this times the square root of the eye's angle.",
        ),
        noise(
            "head_noise",
            "head noise",
            "°",
            "The standard deviation of each head angle, drawn anew for each trial.",
        ),
        Param::flag("wrist", "wrist stage", false)
            .help("Adds a stage into the frame of the wrist, at the hand.")
            .structural(),
        wrist("wrist_yaw", "wrist yaw"),
        wrist("wrist_pitch", "wrist pitch"),
        wrist("wrist_roll", "wrist roll"),
    ]
}

pub fn check(params: &Params) -> Result<()> {
    Settings::read(params)?;
    let design = design(params);
    if design.neurons > ALWAYS_ALLOWED && matches!(design.theory, Theory::Ensembles(_, Wiring::Published)) {
        design.check().map_err(|error| error.at(format!("neurons = {}", design.neurons)))?;
    }
    Ok(())
}

pub fn design(params: &Params) -> Design {
    let ensembles = Theory::Ensembles(spiking::mode(params), spiking::wiring(params));
    Design {
        theory: if params.is("mode", "gain-field") { Theory::GainFields } else { ensembles },
        neurons: params.count("neurons"),
        carry: if params.is("carry", "reach") { Carry::Reach } else { Carry::Target },
        range: params.number("range"),
        wrist: params.flag("wrist"),
    }
}

pub fn shown_level(params: &Params) -> Level {
    Level::ALL.into_iter().find(|level| params.is("stage", level.name())).unwrap_or(Level::Input)
}

/// Everything that can change while the network runs.
#[derive(Clone, PartialEq)]
pub struct Settings {
    pub body: Body,
    pub posture: Posture,
    /// With the true linkage.
    pub command: Command,
    pub omitted: Vec<Stage>,
    pub noise: SignalNoise,
}

impl Settings {
    pub fn read(params: &Params) -> Result<Self> {
        let number = |name| params.number(name);
        let gains = Vector3::from(["gain_vertical", "gain_torsional", "gain_horizontal"].map(number));
        let body = Body {
            listing_tilt: params.radians("listing_tilt"),
            pitch_gain: number("pitch_gain"),
            counter_roll_gain: number("counter_roll_gain"),
            donders_gains: gains * f64::from(params.flag("donders")),
            eye_offset: Vector3::new(0.0, number("eye_forward"), number("eye_up")),
            head_offset: Vector3::new(-number("shoulder_length"), 0.0, number("neck_length")),
        };
        let posture = Posture {
            gaze_azimuth: params.radians("gaze_azimuth"),
            gaze_elevation: params.radians("gaze_elevation"),
            head: ["head_yaw", "head_pitch", "head_roll"].map(|name| params.radians(name)),
        };
        let linkage = Linkage::new(&body, &posture)
            .map_err(|error| error.at(format!("gaze_azimuth = {}", number("gaze_azimuth"))))?;
        let command = Command::new(linkage, params.vector("target"), params.vector("hand"))
            .with_wrist(["wrist_yaw", "wrist_pitch", "wrist_roll"].map(|name| params.radians(name)));
        let omit = params.texts("omit");
        let omitted =
            Stage::ALL.into_iter().filter(|&stage| omit.contains(&Level::Stage(stage).name())).collect();
        let noise = SignalNoise {
            eye: params.radians("eye_noise"),
            eye_growth: number("eye_noise_growth") * 1_f64.to_radians().sqrt(),
            head: params.radians("head_noise"),
        };
        Ok(Self { body, posture, command, omitted, noise })
    }

    pub fn is_noisy(&self) -> bool {
        self.noise != SignalNoise::default()
    }
}
