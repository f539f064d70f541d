//! The lab's parameters, and the models' settings that they stand for.

use crate::models::sonpc::{Kind, Start, Training, World};
use crate::param::{Param, Params};
use crate::{Error, Result};

/// The weights, and so every checkpoint, grow with the square of this.
const MOST_NEURONS: usize = 1600;

/// The narrowest range of a joint, in degrees.
const LEAST_RANGE: f64 = 1.0;

fn has_table(params: &Params) -> bool {
    params.path("data").is_some()
}

fn has_robot(params: &Params) -> bool {
    !has_table(params)
}

fn adapts(params: &Params) -> bool {
    !params.is("code", "fixed")
}

pub fn declare() -> Vec<Param> {
    [code_params(), world_params(), table_params(), training_params()].concat()
}

fn code_params() -> Vec<Param> {
    vec![
        Param::choice("code", "code", &["sonpc", "homoscedastic", "fixed", "som"]).structural().help(
            "What the neurons learn: means and covariances, means and one shared variance (eq. 18), \
             nothing, or means alone with only the winner active (Kohonen's map).",
        ),
        Param::counts("grid", "lattice", &[10, 10], 1..=100).slider(1.0..=30.0).structural().help(
            "Neurons along each side of both lattices, at most 1600 in each. A single coordinate gets a \
             chain as long as the longer side.",
        ),
        Param::flag("reflection", "Mean Reflection", Training::default().reflection)
            .when(adapts)
            .help("Virtual points beyond the border pull the outer neurons to the data's edge (eqs. 15–17)."),
        Param::number("width", "tuning width", 0.045, 0.001..=1.0)
            .symbol("σ")
            .slider(0.02..=0.1)
            .when(|params| !adapts(params))
            .help("The fixed code's standard deviation, as a share of the data's range."),
        Param::choice("start", "start", &["grid", "random"])
            .structural()
            .folded()
            .when(adapts)
            .help("The means start in order over the middle of the range, or anywhere in it."),
        Param::flag("learning", "keep learning", true)
            .help("Learning goes on past the schedule's end, at its final rates. Off, nothing changes."),
    ]
}

fn world_params() -> Vec<Param> {
    let world = World::default();
    vec![
        Param::vector("target", "target", &[0.1, 0.4], -9.0..=9.0)
            .unit("m")
            .slider(-0.6..=0.6)
            .when(has_robot)
            .help("The point in the arm's plane that the robot looks at and points to."),
        Param::number("crowding", "uneven sampling", world.crowding, 0.0..=1.0)
            .when(has_robot)
            .help("The share of movements that end near the favourite posture."),
        Param::vector("favourite", "favourite posture", world.favourite.as_slice(), -90.0..=180.0)
            .unit("°")
            .folded()
            .when(|params| has_robot(params) && params.number("crowding") > 0.0)
            .help("The shoulder and elbow angles that uneven sampling prefers."),
        Param::vector("camera", "camera", &[world.camera.x, world.camera.y], -2.0..=2.0)
            .unit("m")
            .slider(-0.5..=0.5)
            .folded()
            .when(has_robot)
            .help("The point of the arm's plane below the camera. The shoulder is at the origin."),
        Param::number("camera_height", "camera height", world.camera.z, 0.05..=2.0)
            .unit("m")
            .folded()
            .when(has_robot)
            .help("The camera's height above the arm's plane."),
        Param::vector("shoulder", "shoulder range", &world.shoulder, -90.0..=180.0)
            .unit("°")
            .folded()
            .when(has_robot)
            .help("The angles between which the shoulder babbles, from +x."),
        Param::vector("elbow", "elbow range", &world.elbow, 0.0..=170.0)
            .unit("°")
            .folded()
            .when(has_robot)
            .help("The angles between which the elbow babbles, from a straight arm."),
        Param::flag("lock_elbow", "lock the elbow", world.elbow_locked)
            .structural()
            .folded()
            .when(has_robot)
            .help("Leaves one coordinate in each space, shoulder and pan, and a chain of neurons for each."),
    ]
}

fn table_params() -> Vec<Param> {
    vec![
        Param::path("data", "own data", &["csv", "tsv", "txt", "xlsx"])
            .help("A table of paired vision and motor coordinates to learn from, in place of the robot."),
        Param::names("vision", "vision columns")
            .structural()
            .reset_with("data")
            .when(has_table)
            .help("The table's one to eight columns that the network is shown."),
        Param::names("motor", "motor columns")
            .structural()
            .reset_with("data")
            .when(has_table)
            .help("The table's one to eight columns that the network has to command."),
        Param::vector("probe", "target in the data", &[0.5, 0.5], -9.0..=9.0)
            .lengths(1..=8)
            .slider(0.0..=1.0)
            .folded()
            .when(has_table)
            .help(
                "The target, as a share of each vision column's range. A column left out is at its middle.",
            ),
    ]
}

fn training_params() -> Vec<Param> {
    let training = Training::default();
    let schedule = [
        Param::number("initial_rate", "initial rate", training.initial_rate, 0.0..=1.0)
            .symbol("α_{i}")
            .help("The falling part of the learning rate (eq. 8). About half of it is left at the start."),
        Param::number("final_rate", "final rate", training.final_rate, 0.0..=0.3)
            .symbol("α_{f}")
            .help("The learning rate that remains, and that of the virtual points."),
        Param::number("initial_neighbourhood", "initial reach", training.initial_neighbourhood, 0.0..=1.0)
            .symbol("σ_{i}")
            .help("The falling part of the neighbourhood's width, as a share of the lattice's longer side."),
        Param::number("final_neighbourhood", "final reach", training.final_neighbourhood, 0.1..=3.0)
            .symbol("σ_{f}")
            .help("The neighbourhood's final width, in lattice steps. The paper has 0.5."),
        Param::number("ordering", "nearest wins for", training.ordering, 0.0..=1.0)
            .help("The share of the schedule in which the nearest neuron wins (eq. 1), not the most active."),
    ];
    let mut params = vec![
        Param::integer("iterations", "schedule length", training.iterations as usize, 1..=1_000_000)
            .symbol("L")
            .slider(1000.0..=100_000.0)
            .logarithmic()
            .folded()
            .help("The number of samples over which the learning rate and the neighbourhood fall."),
        Param::number("hebbian_rate", "Hebbian rate", training.hebbian_rate, 0.0..=1.0)
            .symbol("η")
            .folded()
            .help("How fast the weights between the populations learn and forget (eq. 10)."),
    ];
    params.extend(schedule.map(|param| param.folded().when(adapts)));
    params
}

pub fn check(params: &Params) -> Result<()> {
    let [columns, rows] = sides(params);
    if columns * rows > MOST_NEURONS {
        return Err(Error::input(format!(
            "grid may have at most {MOST_NEURONS} neurons, not {columns} × {rows} = {}",
            columns * rows
        )));
    }
    for joint in ["shoulder", "elbow"] {
        let [from, to] = pair(params, joint);
        if to - from < LEAST_RANGE {
            return Err(Error::input(format!(
                "{joint} must rise by at least {LEAST_RANGE}°, not from {from} to {to}"
            )));
        }
    }
    Ok(())
}

pub fn pair(params: &Params, name: &str) -> [f64; 2] {
    params.vector(name).xy().into()
}

pub fn sides(params: &Params) -> [usize; 2] {
    pair(params, "grid").map(|side| side as usize)
}

pub fn kind(params: &Params) -> Kind {
    match params.text("code") {
        "homoscedastic" => Kind::Homoscedastic,
        "fixed" => Kind::Fixed { width: params.number("width") },
        "som" => Kind::Som,
        _ => Kind::Sonpc,
    }
}

pub fn start(params: &Params) -> Start {
    if params.is("start", "random") { Start::Random } else { Start::Grid }
}

pub fn training(params: &Params) -> Training {
    Training {
        iterations: params.count("iterations") as u64,
        initial_rate: params.number("initial_rate"),
        final_rate: params.number("final_rate"),
        initial_neighbourhood: params.number("initial_neighbourhood"),
        final_neighbourhood: params.number("final_neighbourhood"),
        ordering: params.number("ordering"),
        reflection: params.flag("reflection"),
        hebbian_rate: params.number("hebbian_rate"),
    }
}

pub fn world(params: &Params) -> World {
    World {
        camera: params.vector("camera").xy().push(params.number("camera_height")),
        shoulder: pair(params, "shoulder"),
        elbow: pair(params, "elbow"),
        elbow_locked: params.flag("lock_elbow"),
        crowding: params.number("crowding"),
        favourite: pair(params, "favourite").into(),
        ..World::default()
    }
}
