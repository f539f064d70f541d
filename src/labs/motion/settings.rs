//! The motion lab's live parameters, in the models' own types.

use nalgebra::Vector3;

use crate::geometry::rigid::RigidMotion;
use crate::models::motion::{Field, Firing, Loop, MotionCell, Oscillation};
use crate::param::Params;

/// A part of the paper. It decides which controls, pages and readouts there are, and what is simulated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
    pub const NAMES: [&str; 7] =
        ["population", "cell", "oscillation", "fields", "conjugate", "motor-cortex", "place-cells"];

    pub fn of(params: &Params) -> Self {
        match params.text("topic") {
            "population" => Self::Population,
            "cell" => Self::Cell,
            "oscillation" => Self::Oscillation,
            "fields" => Self::Fields,
            "conjugate" => Self::Conjugate,
            "motor-cortex" => Self::MotorCortex,
            _ => Self::PlaceCells,
        }
    }
}

/// A local detector, with the parameter that holds its point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Detector {
    pub param: &'static str,
    pub point: Vector3<f64>,
    pub direction: Vector3<f64>,
}

/// The loop and the sphere that test a field.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Probe {
    pub field: Field,
    pub centre: Vector3<f64>,
    pub radius: f64,
    pub tilt: f64,
}

impl Probe {
    pub fn path(&self) -> Loop {
        Loop::circle(self.centre, self.radius, self.tilt)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sight {
    Blinking,
    Visible,
    Hidden,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    pub topic: Topic,
    pub motion: RigidMotion,
    pub firing: Firing,
    pub window: f64,
    pub trials: usize,
    pub sight: Sight,
    pub coupled: bool,
    pub cell: MotionCell,
    /// What `cell` is built from, unless its T and R are set freely.
    pub detectors: Vec<Detector>,
    pub reference: Vector3<f64>,
    pub speed: f64,
    pub oscillation: Oscillation,
    pub cycles: usize,
    /// Counted from 0.
    pub shown_axis: usize,
    pub probe: Probe,
}

impl Settings {
    pub fn read(params: &Params) -> Self {
        let detectors = detectors(params);
        let built = detectors.iter().map(|detector| MotionCell::detector(detector.point, detector.direction));
        let free = MotionCell { t: params.vector("cell_t"), r: params.vector("cell_r") };
        let (reference, rotates) = (params.vector("reference"), params.is("movement", "rotation"));
        Self {
            topic: Topic::of(params),
            motion: RigidMotion { u: params.vector("u"), omega: params.vector("omega") },
            firing: Firing { baseline: params.number("baseline"), gain: params.number("gain") },
            window: params.number("window"),
            trials: params.count("trials"),
            sight: match params.text("sight") {
                "blinking" => Sight::Blinking,
                "visible" => Sight::Visible,
                _ => Sight::Hidden,
            },
            coupled: params.flag("coupled"),
            cell: built.reduce(std::ops::Add::add).unwrap_or(free),
            detectors,
            reference,
            speed: params.number("speed"),
            oscillation: Oscillation {
                frequency: params.number("frequency"),
                amplitude: if rotates { params.radians("swing") } else { params.number("slide") },
                pivot: rotates.then_some(reference),
            },
            cycles: params.count("cycles"),
            shown_axis: params.count("shown_axis") - 1,
            probe: Probe {
                field: match params.text("field") {
                    "sum" => Field::Sum,
                    "product" => Field::Product,
                    _ => Field::Circular,
                },
                centre: params.vector("centre"),
                radius: params.number("radius"),
                tilt: params.radians("tilt"),
            },
        }
    }
}

fn detectors(params: &Params) -> Vec<Detector> {
    let detector = |param, sign: f64| Detector {
        param,
        point: params.vector(param),
        direction: sign * params.vector("detector_direction"),
    };
    match params.text("cell") {
        "free" => Vec::new(),
        "detector" => vec![detector("detector_point", 1.0)],
        _ => vec![detector("detector_point", 1.0), detector("second_point", -1.0)],
    }
}
