//! The motion lab's parameters.

use nalgebra::Vector3;

use crate::geometry::rigid::RigidMotion;
use crate::labs::{Grip, LabSettings};
use crate::models::motion::{Arrangement, Field, Firing, MotionCell, Oscillation, Probe, Recording};
use crate::param::{Key, Param, Params, choices};
use crate::{Error, Result};

/// The most that neurons times trials may be. So many spike counts take about half a minute.
const MOST_COUNTS: usize = 200_000_000;

const TOPIC: Key<Topic> = Key::new("topic");
const U: Key<Vector3<f64>> = Key::new("u");
const OMEGA: Key<Vector3<f64>> = Key::new("omega");
const NEURONS: Key<usize> = Key::new("neurons");
const ARRANGEMENT: Key<Arrangement> = Key::new("arrangement");
const WINDOW: Key<f64> = Key::new("window");
const TRIALS: Key<usize> = Key::new("trials");
const SIGHT: Key<Sight> = Key::new("sight");
const COUPLED: Key<bool> = Key::new("coupled");
const CELL: Key<CellKind> = Key::new("cell");
const CELL_T: Key<Vector3<f64>> = Key::new("cell_t");
const CELL_R: Key<Vector3<f64>> = Key::new("cell_r");
const DETECTOR_DIRECTION: Key<Vector3<f64>> = Key::new("detector_direction");
const DETECTOR_POINT: Key<Vector3<f64>> = Key::new("detector_point");
const SECOND_POINT: Key<Vector3<f64>> = Key::new("second_point");
const REFERENCE: Key<Vector3<f64>> = Key::new("reference");
const MOVEMENT: Key<Movement> = Key::new("movement");
const FREQUENCY: Key<f64> = Key::new("frequency");
const CYCLES: Key<usize> = Key::new("cycles");
const SHOWN_AXIS: Key<usize> = Key::new("shown_axis");
const SWING: Key<f64> = Key::new("swing");
const SLIDE: Key<f64> = Key::new("slide");
const FIELD: Key<Field> = Key::new("field");
const CENTRE: Key<Vector3<f64>> = Key::new("centre");
const RADIUS: Key<f64> = Key::new("radius");
const TILT: Key<f64> = Key::new("tilt");
const SPEED: Key<f64> = Key::new("speed");
const BASELINE: Key<f64> = Key::new("baseline");
const GAIN: Key<f64> = Key::new("gain");

pub const U_TIP: Grip<Settings> = Grip::new("u", |_, tip| vec![U.to(tip)]);
pub const OMEGA_TIP: Grip<Settings> = Grip::new("omega", |_, tip| vec![OMEGA.to(tip)]);
pub const T_TIP: Grip<Settings> = Grip::new("t", |_, tip| vec![CELL_T.to(tip)]);
pub const R_TIP: Grip<Settings> = Grip::new("r", |_, tip| vec![CELL_R.to(tip)]);
pub const PIVOT: Grip<Settings> = Grip::new("pivot", |_, at| vec![REFERENCE.to(at)]);
pub const FIRST_DETECTOR: Grip<Settings> = Grip::new("first", |_, at| vec![DETECTOR_POINT.to(at)]);
pub const SECOND_DETECTOR: Grip<Settings> = Grip::new("second", |_, at| vec![SECOND_POINT.to(at)]);
/// The grip at the tip of the detectors' direction p, which is measured from the first detector's point.
pub const P_TIP: Grip<Settings> = Grip::new("p", |_, tip| vec![DETECTOR_DIRECTION.to(tip)]);
pub const PROBE_CENTRE: Grip<Settings> = Grip::new("centre", |_, at| vec![CENTRE.to(at)]);
pub const PROBE_RIM: Grip<Settings> =
    Grip::new("rim", |settings, at| vec![RADIUS.to((at - settings.probe.centre).norm())]);

/// A part of the paper. It decides which controls, pages and readouts there are, and what is simulated.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Topic {
    Population,
    Cell,
    Oscillation,
    Fields,
    Conjugate,
    MotorCortex,
    PlaceCells,
}

impl Topic {
    /// The topic's default test speed, in m/s.
    fn usual_speed(self) -> f64 {
        match self {
            Self::MotorCortex => 0.2,
            Self::PlaceCells => 0.5,
            Self::Population | Self::Cell | Self::Oscillation | Self::Fields | Self::Conjugate => 3.0,
        }
    }

    fn usual_firing(self) -> Firing {
        match self {
            Self::MotorCortex => Firing { baseline: 30.0, gain: 100.0 },
            Self::PlaceCells => Firing { baseline: 2.0, gain: 40.0 },
            Self::Population | Self::Cell | Self::Oscillation | Self::Fields | Self::Conjugate => {
                Firing::default()
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Sight {
    Blinking,
    Visible,
    Hidden,
}

#[derive(Clone, Copy, PartialEq)]
enum CellKind {
    Free,
    Detector,
    DetectorPair,
}

#[derive(Clone, Copy, PartialEq)]
enum Movement {
    Rotation,
    Translation,
}

choices!(Topic {
    Population => "population",
    Cell => "cell",
    Oscillation => "oscillation",
    Fields => "fields",
    Conjugate => "conjugate",
    MotorCortex => "motor-cortex",
    PlaceCells => "place-cells",
});
choices!(Arrangement { Random => "random", Balanced => "balanced", Detectors => "detectors" });
choices!(Sight { Blinking => "blinking", Visible => "visible", Hidden => "hidden" });
choices!(CellKind { Free => "free", Detector => "detector", DetectorPair => "detector-pair" });
choices!(Movement { Rotation => "rotation", Translation => "translation" });
choices!(Field { Sum => "sum", Product => "product", Circular => "circular" });

pub fn declarations() -> Vec<Param> {
    let topic = TOPIC.choice("topic").help("Which part of the paper is shown.").into();
    [vec![topic], population_params(), cell_params(), oscillation_params(), field_params(), firing_params()]
        .concat()
}

fn population_params() -> Vec<Param> {
    let decodes = |params: &Params| params.get(TOPIC) == Topic::Population;
    let tracks = |params: &Params| params.get(TOPIC) == Topic::Conjugate;
    vec![
        U.vector("translation", [0.5, 0.0, 0.2], -20.0..=20.0)
            .symbol("U")
            .unit("m/s")
            .help("The velocity that the object has at the origin. Its point at r moves at U + Ω × r.")
            .slider(-2.0..=2.0)
            .when(has_population)
            .into(),
        OMEGA
            .vector("rotation", [0.0, 0.0, 1.0], -20.0..=20.0)
            .symbol("Ω")
            .unit("rad/s")
            .help("The object's angular velocity, which points along its rotation axis.")
            .slider(-2.0..=2.0)
            .when(has_population)
            .into(),
        NEURONS
            .integer("motion cells", 1000, 6..=200_000)
            .symbol("N")
            .help("The number of motion-tuned cells. The 2000 view-tuned cells are numbered after them. Topics with \
                   other cells number those from 0.")
            .slider(6.0..=10_000.0)
            .logarithmic()
            .structural()
            .when(has_population)
            .into(),
        ARRANGEMENT
            .choice("T and R")
            .help(
                "Balanced cells meet the conditions of eq. 18, random ones do on average, and local \
                 detectors beside the origin do not.",
            )
            .structural()
            .when(has_population)
            .into(),
        WINDOW
            .number("counting window", 0.1, 0.001..=100.0)
            .symbol("τ")
            .unit("s")
            .help("How long spikes are counted for one estimate.")
            .slider(0.01..=10.0)
            .logarithmic()
            .when(decodes)
            .into(),
        TRIALS
            .integer("trials", 1000, 1..=1_000_000)
            .help("How many windows are decoded to measure the errors.")
            .slider(10.0..=10_000.0)
            .logarithmic()
            .folded()
            .when(decodes)
            .into(),
        SIGHT
            .choice("the view is")
            .help(
                "Whether the view cells see the object. Blinking shows it for 1 s and hides it for 3 s. \
                 The motion cells always respond.",
            )
            .when(tracks)
            .into(),
        COUPLED
            .flag("motion moves the bump", true)
            .help("Whether the rotation decoded from the motion cells reaches the view cells.")
            .when(tracks)
            .into(),
    ]
}

fn cell_params() -> Vec<Param> {
    let free = |params: &Params| has_cell(params) && params.get(CELL) == CellKind::Free;
    let built = |params: &Params| has_cell(params) && params.get(CELL) != CellKind::Free;
    let vector = |key: Key<Vector3<f64>>, label, default: [f64; 3]| {
        key.vector(label, default, -100.0..=100.0).slider(-1.5..=1.5)
    };
    vec![
        CELL.choice("inspected cell")
            .help(
                "A cell with any T and R, one local motion detector (eq. 10), or two opposite ones (eq. 11).",
            )
            .when(has_cell)
            .into(),
        vector(CELL_T, "preferred direction", [0.0, 0.0, 1.0])
            .symbol("T")
            .help("The translation that the inspected cell prefers.")
            .when(free)
            .into(),
        vector(CELL_R, "preferred axis", [0.0, 0.6, 0.5])
            .symbol("R")
            .unit("m")
            .help("The rotation about the origin that the inspected cell prefers.")
            .when(free)
            .into(),
        vector(DETECTOR_DIRECTION, "detector direction", [0.0, 0.0, 0.7])
            .symbol("p")
            .help("The local velocity that the first detector prefers. The second prefers its opposite.")
            .when(built)
            .into(),
        vector(DETECTOR_POINT, "detector point", [0.8, 0.0, 0.0])
            .symbol("r_{1}")
            .unit("m")
            .help("The object's point that the first detector watches.")
            .when(built)
            .into(),
        vector(SECOND_POINT, "second point", [-0.6, 0.0, 0.0])
            .symbol("r_{2}")
            .unit("m")
            .help("The object's point that the second detector watches.")
            .when(|params| has_cell(params) && params.get(CELL) == CellKind::DetectorPair)
            .idle_on(&["Object and cells", "Preferences", "Decoding"])
            .into(),
        vector(REFERENCE, "reference point", [0.5, 0.0, 0.0])
            .symbol("C")
            .unit("m")
            .help("The point that rotation axes pass through. About it the cell prefers R′ = R + T × C.")
            .folded()
            .when(|params| has_cell(params) && !oscillates_by(params, Movement::Translation))
            .into(),
    ]
}

fn oscillation_params() -> Vec<Param> {
    let oscillates = |params: &Params| params.get(TOPIC) == Topic::Oscillation;
    vec![
        MOVEMENT
            .choice("oscillate by")
            .help("Rocking the object finds R′, and sliding it finds T.")
            .when(oscillates)
            .into(),
        FREQUENCY
            .number("frequency", 1.0, 0.1..=10.0)
            .symbol("F")
            .unit("Hz")
            .help("Cycles per second. The modulation of the rate grows in proportion.")
            .logarithmic()
            .when(oscillates)
            .into(),
        CYCLES
            .integer("cycles per axis", 200, 1..=10_000)
            .help(
                "How many cycles are recorded about each axis. They are recorded faster than they are shown.",
            )
            .logarithmic()
            .when(oscillates)
            .into(),
        SHOWN_AXIS
            .integer("axis shown", 1, 1..=Recording::AXES)
            .help("Which of the tested axes the scene and the histogram show.")
            .when(oscillates)
            .into(),
        SWING
            .number("swing", 15.0, 0.1..=45.0)
            .unit("°")
            .help("How far the object turns to either side.")
            .folded()
            .when(|params| oscillates_by(params, Movement::Rotation))
            .into(),
        SLIDE
            .number("slide", 0.25, 0.001..=1.0)
            .unit("m")
            .help("How far the object moves to either side.")
            .folded()
            .when(|params| oscillates_by(params, Movement::Translation))
            .into(),
    ]
}

fn field_params() -> Vec<Param> {
    let probes = |params: &Params| params.get(TOPIC) == Topic::Fields;
    vec![
        FIELD
            .choice("field")
            .help(
                "A is the sum or the product of two features of the object. The circular field comes from \
                 no A.",
            )
            .when(probes)
            .into(),
        CENTRE
            .vector("centre", [0.3, 0.5, 0.2], -2.0..=2.0)
            .unit("m")
            .help("The centre of the loop and of the closed surface.")
            .when(probes)
            .into(),
        RADIUS
            .number("radius", 0.7, 0.05..=1.5)
            .unit("m")
            .help("The radius of the loop and of the closed surface.")
            .when(probes)
            .into(),
        TILT.number("tilt of the loop", 0.0, -90.0..=90.0)
            .unit("°")
            .help("Tips the loop about the x axis.")
            .when(probes)
            .into(),
    ]
}

fn firing_params() -> Vec<Param> {
    let fires = |params: &Params| params.get(TOPIC) != Topic::Fields;
    vec![
        SPEED
            .number("test speed", 3.0, 0.01..=20.0)
            .unit("m/s")
            .help(
                "The speed of the hand, of the animal, or of the stimulus that tests the inspected cell. \
                 Test rotations turn at as many rad/s.",
            )
            .logarithmic()
            .default_from(|params| params.get(TOPIC).usual_speed())
            .when(|params| {
                !matches!(params.get(TOPIC), Topic::Oscillation | Topic::Fields | Topic::Conjugate)
            })
            .idle_on(&["Object and cells", "Preferences", "Decoding"])
            .into(),
        BASELINE
            .number("baseline rate", Firing::default().baseline, 0.0..=500.0)
            .symbol("f_{0}")
            .unit("Hz")
            .help(
                "The rate while nothing moves. Lower it, and the troughs of the cosine are cut off at \
                 zero.",
            )
            .slider(0.0..=100.0)
            .default_from(|params| params.get(TOPIC).usual_firing().baseline)
            .when(fires)
            .into(),
        GAIN.number("gain", Firing::default().gain, 0.1..=1000.0)
            .unit("Hz per m/s")
            .help("The change in rate for each unit of T·U + R·Ω.")
            .logarithmic()
            .default_from(|params| params.get(TOPIC).usual_firing().gain)
            .folded()
            .when(fires)
            .into(),
    ]
}

fn has_population(params: &Params) -> bool {
    matches!(params.get(TOPIC), Topic::Population | Topic::Conjugate)
}

fn has_cell(params: &Params) -> bool {
    matches!(params.get(TOPIC), Topic::Population | Topic::Cell | Topic::Oscillation)
}

fn oscillates_by(params: &Params, movement: Movement) -> bool {
    params.get(TOPIC) == Topic::Oscillation && params.get(MOVEMENT) == movement
}

/// A local motion detector: the point that it watches, and the velocity that it prefers there.
#[derive(Clone, Copy)]
pub struct Detector {
    pub point: Vector3<f64>,
    pub direction: Vector3<f64>,
}

#[derive(Clone)]
pub struct Settings {
    pub topic: Topic,
    pub motion: RigidMotion,
    pub neurons: usize,
    pub arrangement: Arrangement,
    pub firing: Firing,
    /// How long spikes are counted for one estimate, in seconds.
    pub window: f64,
    pub trials: usize,
    pub sight: Sight,
    pub coupled: bool,
    pub cell: MotionCell,
    /// What `cell` is built from, unless its T and R are set freely.
    pub detectors: Vec<Detector>,
    pub reference: Vector3<f64>,
    /// The speed of the hand, of the animal or of the test stimulus, in m/s.
    pub speed: f64,
    pub oscillation: Oscillation,
    pub cycles: usize,
    /// The index of the tested axis that the figures show, counted from 0.
    pub shown_axis: usize,
    pub probe: Probe,
}

impl LabSettings for Settings {
    fn read(params: &Params) -> Result<Self> {
        let neurons = params.get(NEURONS);
        let trials = params.get(TRIALS);
        let most = MOST_COUNTS / neurons;
        if trials > most {
            return Err(Error::input(format!(
                "{TRIALS} must be at most {most} for {neurons} neurons, not {trials}"
            )));
        }
        let detectors = detectors(params);
        let built = detectors.iter().map(|detector| MotionCell::detector(detector.point, detector.direction));
        let free = MotionCell { t: params.get(CELL_T), r: params.get(CELL_R) };
        Ok(Self {
            topic: params.get(TOPIC),
            motion: RigidMotion { u: params.get(U), omega: params.get(OMEGA) },
            neurons,
            arrangement: params.get(ARRANGEMENT),
            firing: Firing { baseline: params.get(BASELINE), gain: params.get(GAIN) },
            window: params.get(WINDOW),
            trials,
            sight: params.get(SIGHT),
            coupled: params.get(COUPLED),
            cell: built.reduce(std::ops::Add::add).unwrap_or(free),
            detectors,
            reference: params.get(REFERENCE),
            speed: params.get(SPEED),
            oscillation: oscillation(params),
            cycles: params.get(CYCLES),
            shown_axis: params.get(SHOWN_AXIS) - 1,
            probe: Probe {
                field: params.get(FIELD),
                centre: params.get(CENTRE),
                radius: params.get(RADIUS),
                tilt: params.get(TILT).to_radians(),
            },
        })
    }
}

fn detectors(params: &Params) -> Vec<Detector> {
    let first = Detector { point: params.get(DETECTOR_POINT), direction: params.get(DETECTOR_DIRECTION) };
    let second = Detector { point: params.get(SECOND_POINT), direction: -first.direction };
    match params.get(CELL) {
        CellKind::Free => Vec::new(),
        CellKind::Detector => vec![first],
        CellKind::DetectorPair => vec![first, second],
    }
}

fn oscillation(params: &Params) -> Oscillation {
    let frequency = params.get(FREQUENCY);
    match params.get(MOVEMENT) {
        Movement::Rotation => Oscillation {
            frequency,
            amplitude: params.get(SWING).to_radians(),
            pivot: Some(params.get(REFERENCE)),
        },
        Movement::Translation => Oscillation { frequency, amplitude: params.get(SLIDE), pivot: None },
    }
}
