//! The reach lab's parameters, and the model's settings that follow from them.

use nalgebra::Vector3;

use crate::Result;
use crate::figure::Point;
use crate::geometry::eye_head::{Body, Linkage, Posture, Stage, bearing_from_forward};
use crate::labs::common::spiking::{self, NEURONS, WIRING};
use crate::labs::{Grip, LabSettings};
use crate::models::nef::Mode;
use crate::models::visuomotor::inputs::{GAZE_RANGE, HEAD_RANGE, LARGEST_REFLEX_GAIN, LONGEST_OFFSET};
use crate::models::visuomotor::situation::Situation;
use crate::models::visuomotor::{Carry, Command, Design, Fitting, Level, SignalNoise, Theory, Wiring};
use crate::param::{Choice, Declaration, Key, Param, Params, choices};
use crate::value::Changes;

/// The number of neurons per product up to which no network exceeds the limit on its size.
const ALWAYS_ALLOWED: usize = 5000;

/// The words on screen for the stages whose names, with spaces for hyphens, would not do.
const STAGE_WORDING: &[(&str, &str)] = &[("listing", "Listing's law"), ("counter-roll", "counter-roll")];

const MODE: Key<Substrate> = Key::new("mode");
const GAZE_AZIMUTH: Key<f64> = Key::new("gaze_azimuth");
const GAZE_ELEVATION: Key<f64> = Key::new("gaze_elevation");
const HEAD_YAW: Key<f64> = Key::new("head_yaw");
const HEAD_PITCH: Key<f64> = Key::new("head_pitch");
const HEAD_ROLL: Key<f64> = Key::new("head_roll");
const OMIT: Key<Vec<Stage>> = Key::new("omit");
const CARRY: Key<Carry> = Key::new("carry");
const FRAME: Key<Anchoring> = Key::new("frame");
const TARGET: Key<Vector3<f64>> = Key::new("target");
const HAND: Key<Vector3<f64>> = Key::new("hand");
const RANGE: Key<f64> = Key::new("range");
pub const STAGE: Key<Level> = Key::new("stage");
const DONDERS: Key<bool> = Key::new("donders");
const GAIN_VERTICAL: Key<f64> = Key::new("gain_vertical");
const GAIN_TORSIONAL: Key<f64> = Key::new("gain_torsional");
const GAIN_HORIZONTAL: Key<f64> = Key::new("gain_horizontal");
const LISTING_TILT: Key<f64> = Key::new("listing_tilt");
const PITCH_GAIN: Key<f64> = Key::new("pitch_gain");
const COUNTER_ROLL_GAIN: Key<f64> = Key::new("counter_roll_gain");
const EYE_FORWARD: Key<f64> = Key::new("eye_forward");
const EYE_UP: Key<f64> = Key::new("eye_up");
const SHOULDER_LENGTH: Key<f64> = Key::new("shoulder_length");
const NECK_LENGTH: Key<f64> = Key::new("neck_length");
const WRIST: Key<bool> = Key::new("wrist");
const EYE_NOISE: Key<f64> = Key::new("eye_noise");
const EYE_NOISE_GROWTH: Key<f64> = Key::new("eye_noise_growth");
const HEAD_NOISE: Key<f64> = Key::new("head_noise");
const WRIST_YAW: Key<f64> = Key::new("wrist_yaw");
const WRIST_PITCH: Key<f64> = Key::new("wrist_pitch");
const WRIST_ROLL: Key<f64> = Key::new("wrist_roll");

/// What computes the transformation: ensembles in one of their three modes, or gain fields.
#[derive(Clone, Copy, PartialEq)]
enum Substrate {
    Spiking,
    Rate,
    Direct,
    GainFields,
}

/// The frame in which the target and the hand are given, and so hold still.
#[derive(Clone, Copy, PartialEq)]
enum Anchoring {
    Eye,
    /// The shoulder's frame.
    Body,
}

choices!(Substrate { Spiking => "spiking", Rate => "rate", Direct => "direct", GainFields => "gain-field" });
choices!(Anchoring { Eye => "eye", Body => "body" });
choices!(Carry { Reach => "reach", Target => "target" });

impl Choice for Stage {
    const ALL: &'static [Self] = &Stage::ALL;

    fn name(self) -> &'static str {
        Level::Stage(self).name()
    }
}

impl Choice for Level {
    const ALL: &'static [Self] = &[
        Self::Stage(Stage::Listing),
        Self::Stage(Stage::CounterRoll),
        Self::Stage(Stage::EyeOffset),
        Self::Stage(Stage::HeadRotation),
        Self::Stage(Stage::HeadOffset),
        Self::Input,
        Self::Wrist,
    ];

    fn name(self) -> &'static str {
        Level::name(self)
    }
}

pub const GAZE_TIP: Grip<Settings> = Grip::new("gaze-tip", |settings, tip| {
    let eye = settings.situation.command.linkage.shoulder_from_eye();
    aim_gaze(bearing_from_forward(tip - eye.offset()).map(f64::to_degrees))
});
pub const GAZE_ANGLES: Grip<Settings> = Grip::new("gaze-angles", |_, at| aim_gaze([at.x, at.y]));
pub const TARGET_PLACE: Grip<Settings> = Grip::new(TARGET.name(), |settings, at| place(TARGET, settings, at));
pub const HAND_PLACE: Grip<Settings> = Grip::new(HAND.name(), |settings, at| place(HAND, settings, at));

/// The changes that set the gaze to an azimuth and an elevation, in degrees.
fn aim_gaze([azimuth, elevation]: [f64; 2]) -> Changes {
    vec![GAZE_AZIMUTH.to(azimuth), GAZE_ELEVATION.to(elevation)]
}

/// The change that moves the position `key` to the point `at` in the shoulder's frame.
fn place(key: Key<Vector3<f64>>, settings: &Settings, at: Point) -> Changes {
    let eye = settings.situation.command.linkage.shoulder_from_eye();
    vec![key.to(if settings.anchoring == Anchoring::Body { at } else { eye.inverse().move_point(at) })]
}

fn angle(
    key: Key<f64>,
    label: &'static str,
    limit: f64,
    slider: f64,
    help: &'static str,
) -> Declaration<f64> {
    key.number(label, 0.0, -limit..=limit).slider(-slider..=slider).unit("°").help(help)
}

/// Whether there are ensembles of neurons.
fn has_ensembles(params: &Params) -> bool {
    matches!(params.get(MODE), Substrate::Spiking | Substrate::Rate)
}

pub fn declarations() -> Vec<Param> {
    let position = |key: Key<Vector3<f64>>, default: [f64; 3]| {
        key.vector(key.name(), default, -500.0..=500.0).slider(-60.0..=60.0).unit("cm").folded()
    };
    let in_ensembles = |params: &Params| params.get(MODE) != Substrate::GainFields;
    let mut params = vec![
        angle(GAZE_AZIMUTH, "gaze azimuth", 180.0, GAZE_RANGE, "Gaze to the right, relative to the body.")
            .into(),
        angle(GAZE_ELEVATION, "gaze elevation", 90.0, GAZE_RANGE, "Gaze upwards, relative to the body.")
            .into(),
        angle(HEAD_YAW, "head yaw", 90.0, HEAD_RANGE, "The head's turn to the right, beyond Donders' law.")
            .into(),
        angle(HEAD_PITCH, "head pitch", 90.0, HEAD_RANGE, "The head's nod upwards, beyond Donders' law.")
            .into(),
        angle(HEAD_ROLL, "head roll", 90.0, HEAD_RANGE, "The head's tilt towards the right shoulder.").into(),
        MODE.choice("mode").worded(&[("gain-field", "gain fields")])
            .help("Ensembles that spike, give rates or compute exactly. Or Sauser & Billard's gain fields, where the \
                   paper proposes Salinas & Abbott's.")
            .structural()
            .into(),
        spiking::wiring_param().when(in_ensembles).into(),
        spiking::sum_range_param().when(|params| has_ensembles(params) && spiking::is_published(params)).into(),
        OMIT.choices("stages off")
            .worded(STAGE_WORDING)
            .help("Each of these stages is replaced by the identity.")
            .into(),
        spiking::neurons_param("neurons per product")
            .folded()
            .when(has_ensembles)
            .into(),
        spiking::regularization_param().folded().when(has_ensembles).into(),
        CARRY
            .choice("carry")
            .help(
                "The displacement from hand to target, which offsets leave alone, or the target's \
                 position.",
            )
            .structural()
            .folded()
            .into(),
        FRAME
            .choice("target and hand fixed to")
            .help("The frame in which target and hand are given and hold still. The body's is centred on the shoulder.")
            .folded()
            .into(),
        position(TARGET, [10.0, 40.0, -5.0]).help("The target: right, forward and up, in the frame that it is fixed to.").into(),
        position(HAND, [-5.0, 25.0, -20.0]).help("The hand: right, forward and up, in the frame that it is fixed to.").into(),
        RANGE
            .number("range", 60.0, 10.0..=1000.0)
            .unit("cm")
            .help("The network is built for a target and a hand up to this far from the eye.")
            .logarithmic()
            .structural()
            .folded()
            .when(|params| params.get(MODE) != Substrate::Direct)
            .into(),
        STAGE
            .choice("shown stage")
            .worded(STAGE_WORDING)
            .help("The stage whose neurons are shown.")
            .folded()
            .into(),
        DONDERS
            .flag("Donders' law", true)
            .help("Whether the head takes its share of a gaze shift.")
            .folded()
            .into(),
    ];
    params.extend(body_params().into_iter().chain(future_work_params()));
    params
}

fn body_params() -> Vec<Param> {
    let body = Body::default();
    let donders = |key: Key<f64>, label, symbol, default, help| {
        key.number(label, default, -1.0..=1.0).symbol(symbol).help(help).when(|params| params.get(DONDERS))
    };
    let reflex = |key: Key<f64>, label, symbol, default, help| {
        key.number(label, default, -1.0..=1.0).slider(0.0..=LARGEST_REFLEX_GAIN).symbol(symbol).help(help)
    };
    let length = |key: Key<f64>, label, default, help| {
        key.number(label, default, 0.0..=LONGEST_OFFSET).unit("cm").help(help)
    };
    let gains = body.donders_gains;
    vec![
        donders(
            GAIN_VERTICAL,
            "vertical gain",
            "γ_{V}",
            gains.x,
            "The head's share of a vertical gaze shift.",
        )
        .folded()
        .into(),
        donders(
            GAIN_TORSIONAL,
            "torsional gain",
            "γ_{T}",
            gains.y,
            "The head's twist in an oblique gaze shift.",
        )
        .folded()
        .into(),
        donders(
            GAIN_HORIZONTAL,
            "horizontal gain",
            "γ_{H}",
            gains.z,
            "The head's share of a horizontal gaze shift.",
        )
        .folded()
        .into(),
        LISTING_TILT
            .number("Listing's tilt", 5.0, -30.0..=30.0)
            .symbol("α_{0}")
            .unit("°")
            .help("The tilt of Listing's plane with the head upright.")
            .folded()
            .into(),
        reflex(
            PITCH_GAIN,
            "gravity gain",
            "c_{P}",
            body.pitch_gain,
            "The tilt of Listing's plane per degree of head pitch.",
        )
        .folded()
        .into(),
        reflex(
            COUNTER_ROLL_GAIN,
            "counter-roll gain",
            "c_{OCR}",
            body.counter_roll_gain,
            "The eye's roll against each degree of head roll.",
        )
        .folded()
        .into(),
        length(
            EYE_FORWARD,
            "eye forward",
            body.eye_offset.y,
            "How far the eye lies before the head's pivot.",
        )
        .folded()
        .into(),
        length(EYE_UP, "eye up", body.eye_offset.z, "How far the eye lies above the head's pivot.")
            .folded()
            .into(),
        length(
            SHOULDER_LENGTH,
            "shoulder length",
            -body.head_offset.x,
            "From the neck to the right shoulder.",
        )
        .folded()
        .into(),
        length(NECK_LENGTH, "neck length", body.head_offset.z, "From the shoulders up to the head's pivot.")
            .folded()
            .into(),
    ]
}

fn future_work_params() -> Vec<Param> {
    let noise = |key: Key<f64>, label, unit, help| {
        key.number(label, 0.0, 0.0..=10.0).slider(0.0..=3.0).unit(unit).help(help)
    };
    let wrist = |key: Key<f64>, label| {
        angle(key, label, 180.0, 90.0, "The wrist's turn, relative to the shoulder.")
            .when(|params| params.get(WRIST))
    };
    vec![
        noise(
            EYE_NOISE,
            "eye noise",
            "°",
            "The constant standard deviation of each eye angle, drawn anew for each trial.",
        )
        .folded()
        .into(),
        noise(
            EYE_NOISE_GROWTH,
            "eye noise growth",
            "°/√°",
            "A further deviation: this times the square root of the eye's angle.",
        )
        .folded()
        .into(),
        noise(
            HEAD_NOISE,
            "head noise",
            "°",
            "The standard deviation of each head angle, drawn anew for each trial.",
        )
        .folded()
        .into(),
        WRIST
            .flag("wrist stage", false)
            .help("Adds a stage into the frame of the wrist, at the hand.")
            .structural()
            .folded()
            .into(),
        wrist(WRIST_YAW, "wrist yaw").folded().into(),
        wrist(WRIST_PITCH, "wrist pitch").folded().into(),
        wrist(WRIST_ROLL, "wrist roll").folded().into(),
    ]
}

pub struct Settings {
    pub design: Design,
    pub fitting: Fitting,
    /// The level whose neurons are shown.
    pub shown: Level,
    pub situation: Situation,
    anchoring: Anchoring,
}

impl LabSettings for Settings {
    fn read(params: &Params) -> Result<Self> {
        let situation = read_situation(params)?;
        Ok(Self {
            design: read_design(params)?,
            fitting: spiking::fitting(params),
            shown: params.get(STAGE),
            situation,
            anchoring: params.get(FRAME),
        })
    }
}

fn read_design(params: &Params) -> Result<Design> {
    let wiring = params.get(WIRING);
    let theory = match params.get(MODE) {
        Substrate::Spiking => Theory::Ensembles(Mode::Spiking, wiring),
        Substrate::Rate => Theory::Ensembles(Mode::Rate, wiring),
        Substrate::Direct => Theory::Ensembles(Mode::Direct, wiring),
        Substrate::GainFields => Theory::GainFields,
    };
    let design = Design {
        theory,
        neurons: params.get(NEURONS),
        carry: params.get(CARRY),
        range: params.get(RANGE),
        wrist: params.get(WRIST),
    };
    if design.neurons > ALWAYS_ALLOWED && matches!(design.theory, Theory::Ensembles(_, Wiring::Published)) {
        design.check().map_err(|error| error.at(format!("{NEURONS} = {}", design.neurons)))?;
    }
    Ok(design)
}

fn read_situation(params: &Params) -> Result<Situation> {
    let number = |key: Key<f64>| params.get(key);
    let radians = |key: Key<f64>| params.get(key).to_radians();
    let gains = Vector3::from([GAIN_VERTICAL, GAIN_TORSIONAL, GAIN_HORIZONTAL].map(number));
    let body = Body {
        listing_tilt: radians(LISTING_TILT),
        pitch_gain: number(PITCH_GAIN),
        counter_roll_gain: number(COUNTER_ROLL_GAIN),
        donders_gains: gains * f64::from(params.get(DONDERS)),
        eye_offset: Vector3::new(0.0, number(EYE_FORWARD), number(EYE_UP)),
        head_offset: Vector3::new(-number(SHOULDER_LENGTH), 0.0, number(NECK_LENGTH)),
    };
    let posture = Posture {
        gaze_azimuth: radians(GAZE_AZIMUTH),
        gaze_elevation: radians(GAZE_ELEVATION),
        head: [HEAD_YAW, HEAD_PITCH, HEAD_ROLL].map(radians),
    };
    let linkage = Linkage::new(&body, &posture)
        .map_err(|error| error.at(format!("{GAZE_AZIMUTH} = {}", number(GAZE_AZIMUTH))))?;
    let [target, hand] = [TARGET, HAND].map(|key| match params.get(FRAME) {
        Anchoring::Eye => params.get(key),
        Anchoring::Body => linkage.shoulder_from_eye().inverse().move_point(params.get(key)),
    });
    let command =
        Command::new(linkage, target, hand).with_wrist([WRIST_YAW, WRIST_PITCH, WRIST_ROLL].map(radians));
    let omit = params.get(OMIT);
    let omitted = Stage::ALL.into_iter().filter(|stage| omit.contains(stage)).collect();
    let noise = SignalNoise {
        eye: radians(EYE_NOISE),
        eye_growth: number(EYE_NOISE_GROWTH) * 1_f64.to_radians().sqrt(),
        head: radians(HEAD_NOISE),
    };
    Ok(Situation { body, posture, command, omitted, noise })
}
