//! The SONPC lab's parameters.

use std::path::PathBuf;

use nalgebra::Vector2;

use crate::import::request::SPLIT;
use crate::labs::{Grip, LabSettings};
use crate::models::decoding::Split;
use crate::models::sonpc::{Kind, Start, Training, World};
use crate::param::{Key, Param, Params, choices};
use crate::{Error, Result};

/// The most neurons in one code. The weights, and so every checkpoint, grow with the square of their number.
const MOST_NEURONS: usize = 1600;

/// The narrowest range of a joint, in degrees.
const LEAST_RANGE: f64 = 1.0;

const TABLE_EXTENSIONS: &[&str] = &["csv", "tsv", "txt", "xlsx"];

const CODE: Key<CodeKind> = Key::new("code");
const ARM: Key<ArmKind> = Key::new("arm");
const GRID: Key<Vec<usize>> = Key::new("grid");
const REFLECTION: Key<bool> = Key::new("reflection");
const WIDTH: Key<f64> = Key::new("width");
const START: Key<Start> = Key::new("start");
const LEARNING: Key<bool> = Key::new("learning");
const TARGET: Key<Vector2<f64>> = Key::new("target");
const CROWDING: Key<f64> = Key::new("crowding");
const FAVOURITE: Key<Vector2<f64>> = Key::new("favourite");
const CAMERA: Key<Vector2<f64>> = Key::new("camera");
const CAMERA_HEIGHT: Key<f64> = Key::new("camera_height");
const SHOULDER: Key<Vector2<f64>> = Key::new("shoulder");
const ELBOW: Key<Vector2<f64>> = Key::new("elbow");
const LOCK_ELBOW: Key<bool> = Key::new("lock_elbow");
pub const DATA: Key<Option<PathBuf>> = Key::new("data");
pub const VISION: Key<Vec<String>> = Key::new("vision");
pub const MOTOR: Key<Vec<String>> = Key::new("motor");
pub const PREDICT: Key<Option<PathBuf>> = Key::new("predict");
const PROBE: Key<Vec<f64>> = Key::new("probe");
const ITERATIONS: Key<usize> = Key::new("iterations");
const HEBBIAN_RATE: Key<f64> = Key::new("hebbian_rate");
const INITIAL_RATE: Key<f64> = Key::new("initial_rate");
const FINAL_RATE: Key<f64> = Key::new("final_rate");
const INITIAL_NEIGHBOURHOOD: Key<f64> = Key::new("initial_neighbourhood");
const FINAL_NEIGHBOURHOOD: Key<f64> = Key::new("final_neighbourhood");
const ORDERING: Key<f64> = Key::new("ordering");

pub const TARGET_POINT: Grip<Settings> = Grip::new("target", |_, at| vec![TARGET.to(at.xy())]);
pub const CAMERA_POINT: Grip<Settings> = Grip::new("camera", |_, at| vec![CAMERA.to(at.xy())]);
/// The grip that takes a pan and a tilt, and moves the target to where that gaze meets the arm's plane.
pub const SEEN_TARGET: Grip<Settings> = Grip::new("gaze", |settings, gaze| {
    let world = settings.world;
    let tilt = if world.elbow_locked { world.look_at(settings.target).y } else { gaze.y };
    vec![TARGET.to(world.point_seen_at(Vector2::new(gaze.x, tilt)))]
});
/// The grip that sets the target from shares of the first two vision columns' ranges.
pub const TARGET_IN_DATA: Grip<Settings> = Grip::new("probe", |settings, shares| {
    let dragged = [shares.x, shares.y].into_iter().take(settings.vision.len());
    let kept = settings.probe.iter().copied().skip(2);
    vec![PROBE.to(dragged.chain(kept).collect())]
});
/// The grip that sets the target from shares of the first three vision coordinates' ranges.
pub const TARGET_IN_SPACE: Grip<Settings> = Grip::new("probe-in-space", |settings, shares| {
    let kept = settings.probe.iter().skip(3);
    vec![PROBE.to(shares.iter().chain(kept).copied().collect())]
});

#[derive(Clone, Copy, PartialEq)]
pub enum ArmKind {
    Planar,
    Spatial,
}

#[derive(Clone, Copy, PartialEq)]
enum CodeKind {
    Sonpc,
    Homoscedastic,
    Fixed,
    Som,
}

choices!(CodeKind { Sonpc => "sonpc", Homoscedastic => "homoscedastic", Fixed => "fixed", Som => "som" });
choices!(ArmKind { Planar => "planar", Spatial => "spatial" });
choices!(Start { Grid => "grid", Random => "random" });

pub fn declarations() -> Vec<Param> {
    [code_params(), world_params(), table_params(), training_params()].concat()
}

fn code_params() -> Vec<Param> {
    vec![
        CODE.choice("code").worded(&[("sonpc", "SONPC"), ("homoscedastic", "one variance"), ("som", "Kohonen's map")])
            .structural()
            .help(
                "What the neurons learn: means and covariances, means and one shared variance (eq. 18), \
             nothing, or means alone with only the winner active (Kohonen's map).",
            )
            .into(),
        ARM.choice("arm")
            .structural()
            .when(|params| !has_table(params))
            .help("Two joints in a plane before a camera, in degrees. Or three joints whose hand is seen in space, in radians.")
            .into(),
        GRID.counts("lattice", &[10, 10], 2..=3, 1..=100)
            .slider(1.0..=30.0)
            .structural()
            .default_from(|params| if is_solid(params) { vec![8, 8, 8] } else { vec![10, 10] })
            .help(
                "Neurons along the two or three sides of both lattices, at most 1600 in each. The default is \
                 8 × 8 × 8 for three or more coordinates. A code with fewer coordinates leaves out the shortest sides.",
            )
            .into(),
        REFLECTION
            .flag("Mean Reflection", Training::default().reflection)
            .when(adapts)
            .help("Virtual points beyond the border pull the outer neurons to the data's edge (eqs. 15–17).")
            .into(),
        WIDTH
            .number("tuning width", 0.045, 0.001..=1.0)
            .symbol("σ")
            .slider(0.02..=0.1)
            .when(|params| !adapts(params))
            .help("The fixed code's standard deviation, as a share of the data's range.")
            .into(),
        START
            .choice("start")
            .structural()
            .folded()
            .when(adapts)
            .help("The means start in order over the middle of the range, or anywhere in it.")
            .into(),
        LEARNING
            .flag("keep learning", true)
            .help("Learning goes on past the schedule's end, at its final rates. Off, nothing changes.")
            .into(),
    ]
}

fn world_params() -> Vec<Param> {
    let world = World::default();
    vec![
        TARGET
            .vector("target", [0.1, 0.4], -9.0..=9.0)
            .unit("m")
            .slider(-0.6..=0.6)
            .when(has_robot)
            .help("The point in the arm's plane that the robot looks at and points to.")
            .into(),
        CROWDING
            .number("uneven sampling", world.crowding, 0.0..=1.0)
            .when(has_robot)
            .help("The share of movements that end near the favourite posture.")
            .into(),
        FAVOURITE
            .vector("favourite posture", world.favourite.into(), -90.0..=180.0)
            .unit("°")
            .folded()
            .when(|params| has_robot(params) && params.get(CROWDING) > 0.0)
            .help("The shoulder and elbow angles that uneven sampling prefers.")
            .into(),
        CAMERA
            .vector("camera", [world.camera.x, world.camera.y], -2.0..=2.0)
            .unit("m")
            .slider(-0.5..=0.5)
            .folded()
            .when(has_robot)
            .help("The point of the arm's plane below the camera. The shoulder is at the origin.")
            .into(),
        CAMERA_HEIGHT
            .number("camera height", world.camera.z, 0.05..=2.0)
            .unit("m")
            .folded()
            .when(has_robot)
            .help("The camera's height above the arm's plane.")
            .into(),
        SHOULDER
            .vector("shoulder range", world.shoulder, -90.0..=180.0)
            .unit("°")
            .folded()
            .when(has_robot)
            .help("The angles between which the shoulder babbles, from +x.")
            .into(),
        ELBOW
            .vector("elbow range", world.elbow, 0.0..=170.0)
            .unit("°")
            .folded()
            .when(has_robot)
            .help("The angles between which the elbow babbles, from a straight arm.")
            .into(),
        LOCK_ELBOW
            .flag("lock the elbow", world.elbow_locked)
            .structural()
            .folded()
            .when(has_robot)
            .help("Leaves one coordinate in each space, shoulder and pan, and a chain of neurons for each.")
            .into(),
    ]
}

fn table_params() -> Vec<Param> {
    vec![
        DATA.path("own data", TABLE_EXTENSIONS)
            .help("A table of paired vision and motor coordinates to learn from, in place of the robot.")
            .into(),
        VISION
            .names("vision columns")
            .structural()
            .reset_with(DATA)
            .when(has_table)
            .help("The table's one to eight columns that the network is shown.")
            .into(),
        MOTOR
            .names("motor columns")
            .structural()
            .reset_with(DATA)
            .when(has_table)
            .help("The table's one to eight columns that the network has to command.")
            .into(),
        SPLIT
            .choice("held out")
            .structural()
            .when(has_table)
            .help(
                "Every fifth row, or every fifth of 25 blocks of rows. In the log of a movement, only blocks \
                 keep the test apart from the training.",
            )
            .into(),
        PREDICT
            .path("new rows", TABLE_EXTENSIONS)
            .when(has_table)
            .reset_with(DATA)
            .help("A table with the same vision columns. The table predictions has the motor columns for its rows.")
            .into(),
        PROBE
            .numbers("target in the data", &[0.5, 0.5], 1..=8, -9.0..=9.0)
            .slider(0.0..=1.0)
            .folded()
            .when(|params| !has_robot(params))
            .help("The target, as a share of each vision coordinate's range. One that is left out is at its middle.")
            .into(),
    ]
}

fn training_params() -> Vec<Param> {
    let training = Training::default();
    let schedule = [
        INITIAL_RATE
            .number("initial rate", training.initial_rate, 0.0..=1.0)
            .symbol("α_{i}")
            .help("The falling part of the learning rate (eq. 8). About half of it is left at the start."),
        FINAL_RATE
            .number("final rate", training.final_rate, 0.0..=0.3)
            .symbol("α_{f}")
            .help("The learning rate that remains, and that of the virtual points."),
        INITIAL_NEIGHBOURHOOD
            .number("initial reach", training.initial_neighbourhood, 0.0..=1.0)
            .symbol("σ_{i}")
            .help("The falling part of the neighbourhood's width, as a share of the lattice's longest side."),
        FINAL_NEIGHBOURHOOD
            .number("final reach", training.final_neighbourhood, 0.1..=3.0)
            .symbol("σ_{f}")
            .help("The neighbourhood's final width, in lattice steps. The paper has 0.5."),
        ORDERING
            .number("nearest wins for", training.ordering, 0.0..=1.0)
            .default_from(|params| if is_solid(params) { 1.0 } else { Training::default().ordering })
            .help(
                "The share of the schedule in which the nearest neuron wins (eq. 1), not the most active. The \
                 default is 1 for three or more coordinates.",
            ),
    ];
    let mut params: Vec<Param> = vec![
        ITERATIONS
            .integer("schedule length", training.iterations as usize, 1..=1_000_000)
            .symbol("L")
            .slider(1000.0..=100_000.0)
            .logarithmic()
            .folded()
            .help("The number of samples over which the learning rate and the neighbourhood fall.")
            .into(),
        HEBBIAN_RATE
            .number("Hebbian rate", training.hebbian_rate, 0.0..=1.0)
            .symbol("η")
            .folded()
            .help("How fast the weights between the populations learn and forget (eq. 10).")
            .into(),
    ];
    params.extend(schedule.map(|param| param.folded().when(adapts).into()));
    params
}

fn has_table(params: &Params) -> bool {
    params.get(DATA).is_some()
}

/// Whether the samples come from the planar robot, which has a camera.
fn has_robot(params: &Params) -> bool {
    !has_table(params) && params.get(ARM) == ArmKind::Planar
}

/// Whether either code has three or more coordinates.
fn is_solid(params: &Params) -> bool {
    if has_table(params) {
        params.get(VISION).len().max(params.get(MOTOR).len()) >= 3
    } else {
        params.get(ARM) == ArmKind::Spatial
    }
}

fn adapts(params: &Params) -> bool {
    params.get(CODE) != CodeKind::Fixed
}

#[derive(Clone)]
pub struct Settings {
    pub kind: Kind,
    /// The fixed code's tuning width, as a share of the data's range.
    pub width: f64,
    /// The number of neurons along each side of a lattice.
    pub sides: Vec<usize>,
    pub arm: ArmKind,
    pub start: Start,
    pub is_learning: bool,
    pub training: Training,
    pub world: World,
    /// The planar robot's target in the arm's plane, in metres.
    pub target: Vector2<f64>,
    pub data: Option<PathBuf>,
    pub vision: Vec<String>,
    pub motor: Vec<String>,
    pub split: Split,
    /// A table of new rows to predict.
    pub predict: Option<PathBuf>,
    /// The target where there is no camera, as shares of the vision columns' ranges.
    pub probe: Vec<f64>,
}

impl LabSettings for Settings {
    fn read(params: &Params) -> Result<Self> {
        let sides = params.get(GRID);
        let neurons: usize = sides.iter().product();
        if neurons > MOST_NEURONS {
            let sides = sides.iter().map(usize::to_string).collect::<Vec<_>>().join(" × ");
            return Err(Error::input(format!(
                "{GRID} may have at most {MOST_NEURONS} neurons, not {sides} = {neurons}"
            )));
        }
        let width = params.get(WIDTH);
        Ok(Self {
            kind: match params.get(CODE) {
                CodeKind::Sonpc => Kind::Sonpc,
                CodeKind::Homoscedastic => Kind::Homoscedastic,
                CodeKind::Fixed => Kind::Fixed { width },
                CodeKind::Som => Kind::Som,
            },
            width,
            sides,
            arm: params.get(ARM),
            start: params.get(START),
            is_learning: params.get(LEARNING),
            training: training(params),
            world: world(params)?,
            target: params.get(TARGET),
            data: params.get(DATA),
            vision: params.get(VISION),
            motor: params.get(MOTOR),
            split: params.get(SPLIT),
            predict: params.get(PREDICT),
            probe: params.get(PROBE),
        })
    }

    fn files(&self) -> Vec<PathBuf> {
        self.data.iter().chain(&self.predict).cloned().collect()
    }
}

fn training(params: &Params) -> Training {
    Training {
        iterations: params.get(ITERATIONS) as u64,
        initial_rate: params.get(INITIAL_RATE),
        final_rate: params.get(FINAL_RATE),
        initial_neighbourhood: params.get(INITIAL_NEIGHBOURHOOD),
        final_neighbourhood: params.get(FINAL_NEIGHBOURHOOD),
        ordering: params.get(ORDERING),
        reflection: params.get(REFLECTION),
        hebbian_rate: params.get(HEBBIAN_RATE),
    }
}

fn world(params: &Params) -> Result<World> {
    Ok(World {
        camera: params.get(CAMERA).push(params.get(CAMERA_HEIGHT)),
        shoulder: joint_range(params, SHOULDER)?,
        elbow: joint_range(params, ELBOW)?,
        elbow_locked: params.get(LOCK_ELBOW),
        crowding: params.get(CROWDING),
        favourite: params.get(FAVOURITE),
        ..World::default()
    })
}

fn joint_range(params: &Params, joint: Key<Vector2<f64>>) -> Result<[f64; 2]> {
    let [from, to] = params.get(joint).into();
    if to - from < LEAST_RANGE {
        return Err(Error::input(format!(
            "{joint} must rise by at least {LEAST_RANGE}°, not from {from} to {to}"
        )));
    }
    Ok([from, to])
}
