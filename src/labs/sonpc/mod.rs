//! A robot's vision and motor codes organize themselves (Zhou, Dudek & Shi).

mod export;
mod figures;
mod learner;
mod measures;
mod params;
mod simulation;
mod source;
mod table;
#[cfg(test)]
mod tests;
mod warnings;

use self::figures::{charts, codes, robot};
use self::simulation::SonpcLab;
use self::source::Side;
use super::{Blueprint, FigureEntry, Guide, Lab, PageEntry, Readout, ReadoutEntry, TableEntry};
use crate::figure::Ink;
use crate::models::sonpc::MOST_DIMENSIONS;
use crate::models::sonpc::evaluation::{BORDER, CENTRE};

pub fn lab() -> Lab {
    Lab::from(Blueprint {
        name: "sonpc",
        title: "Self-organizing codes",
        paper: "Zhou, Dudek & Shi",
        // One step is one sample. At normal speed each can be followed by eye.
        dt: 0.25,
        opening: "sonpc-babbling",
        guide: GUIDE,
        params: params::declarations(),
        readouts: readouts(),
        pages: PAGES,
        inspect: figures::inspect,
        grips: &[
            params::TARGET_POINT,
            params::CAMERA_POINT,
            params::SEEN_TARGET,
            params::TARGET_IN_DATA,
            params::TARGET_IN_SPACE,
        ],
        tables: TABLES,
    })
}

const GUIDE: Guide = Guide {
    about: "The arm moves at random and the camera follows its hand. In each population the \
            neuron that fits best and its neighbours adapt their tuning to the sample. Hebbian weights \
            then join the two.",
    equations: &[
        "a_{i} ∝ N(x | m_{i}, Σ_{i})",
        "Δm_{i} = α h_{wi} d,  d = x − m_{i}",
        "ΔΣ_{i} = α h_{wi} (d d^{T} − Σ_{i})",
        "Δw_{ij} = η a_{m}(i) a_{v}(j)",
    ],
};

const VISION: FigureEntry<SonpcLab> =
    FigureEntry::optional("vision", |lab| Some(codes::figure(lab.learner()?, Side::Vision)));
const MOTOR: FigureEntry<SonpcLab> =
    FigureEntry::optional("motor", |lab| Some(codes::figure(lab.learner()?, Side::Motor)));
const VISION_ACTIVITY: FigureEntry<SonpcLab> =
    FigureEntry::optional("vision-activity", |lab| Some(charts::activity(lab.learner()?, Side::Vision)));
const MOTOR_ACTIVITY: FigureEntry<SonpcLab> =
    FigureEntry::optional("motor-activity", |lab| Some(charts::activity(lab.learner()?, Side::Motor)));
const ROBOT: FigureEntry<SonpcLab> = FigureEntry::optional("robot", |lab| robot::figure(lab.learner()?));
const MAPPING: FigureEntry<SonpcLab> =
    FigureEntry::optional("mapping", |lab| lab.learner().map(charts::mapping));
const PROFILE: FigureEntry<SonpcLab> =
    FigureEntry::optional("profile", |lab| lab.learner().map(charts::profile));
const JOINTS: FigureEntry<SonpcLab> =
    FigureEntry::optional("joints", |lab| lab.learner().map(charts::joints));
const CURVE: FigureEntry<SonpcLab> = FigureEntry::optional("curve", |lab| lab.learner().map(charts::curve));
const WEIGHTS: FigureEntry<SonpcLab> =
    FigureEntry::optional("weights", |lab| lab.learner().map(charts::weights));
const RATE: FigureEntry<SonpcLab> = FigureEntry::optional("rate", |lab| lab.learner().map(charts::rate));
const REACH: FigureEntry<SonpcLab> = FigureEntry::optional("reach", |lab| lab.learner().map(charts::reach));
const COLUMNS: FigureEntry<SonpcLab> = FigureEntry::new("columns", figures::columns);

const PAGES: &[PageEntry<SonpcLab>] = &[
    PageEntry::new("Learning", &[COLUMNS.at(0..1, 0..1)]).when(|lab| !lab.learns()),
    PageEntry::new(
        "Learning",
        &[VISION.at(0..1, 0..3), MOTOR.at(1..2, 0..3), ROBOT.at(0..1, 3..5), CURVE.at(1..2, 3..5)],
    )
    .when(SonpcLab::has_robot),
    PageEntry::new(
        "Learning",
        &[VISION.at(0..1, 0..3), MOTOR.at(1..2, 0..3), MAPPING.at(0..1, 3..5), CURVE.at(1..2, 3..5)],
    )
    .when(SonpcLab::has_table),
    PageEntry::new("Codes", &[VISION.at(0..1, 0..1), MOTOR.at(1..2, 0..1)]).when(SonpcLab::learns),
    PageEntry::new(
        "Pointing",
        &[ROBOT.at(0..3, 0..2), VISION_ACTIVITY.at(3..5, 0..1), MOTOR_ACTIVITY.at(3..5, 1..2)],
    )
    .when(SonpcLab::has_robot),
    PageEntry::new(
        "Pointing",
        &[
            VISION.at(0..1, 0..1),
            MOTOR.at(1..2, 0..1),
            VISION_ACTIVITY.at(0..1, 1..2),
            MOTOR_ACTIVITY.at(1..2, 1..2),
        ],
    )
    .when(SonpcLab::has_table),
    PageEntry::new("Accuracy", &[MAPPING.at(0..3, 0..2), PROFILE.at(3..5, 0..1), JOINTS.at(3..5, 1..2)])
        .when(SonpcLab::learns),
    PageEntry::new("Weights", &[WEIGHTS.at(0..3, 0..2), RATE.at(3..5, 0..1), REACH.at(3..5, 1..2)])
        .when(SonpcLab::learns),
];

const TABLES: &[TableEntry<SonpcLab>] = &[
    TableEntry::new("vision", |lab: &SonpcLab| Some(export::code(lab.learner()?, Side::Vision)))
        .when(SonpcLab::learns),
    TableEntry::new("motor", |lab: &SonpcLab| Some(export::code(lab.learner()?, Side::Motor)))
        .when(SonpcLab::learns),
    TableEntry::new("weights", |lab: &SonpcLab| lab.learner().map(export::weights)).when(SonpcLab::learns),
    TableEntry::new("predictions", |lab: &SonpcLab| export::predictions(lab.learner()?))
        .when(SonpcLab::has_new_rows),
];

fn readouts() -> Vec<ReadoutEntry<SonpcLab>> {
    vec![
        Readout::new("samples", "samples", "How many samples have been learned.")
            .reads_if(|lab: &SonpcLab| Some(lab.learner()?.network.iteration() as usize)),
        Readout::new(
            "mse",
            "MSE",
            "The squared error of the commanded posture, summed over the joints and averaged over 1600 \
             even test postures, in degrees². For the arm in space: over 1728, in rad². For a table: over its \
             held-out rows, in its own units.",
        )
        .ink(Ink::Network)
        .slow().reads_if(|lab: &SonpcLab| Some(lab.learner()?.mse())),
        Readout::new("mse_centre", "centre", "The MSE within the middle half of every joint's range.")
            .slow().reads_if(|lab: &SonpcLab| Some(lab.learner()?.mse_within(CENTRE))),
        Readout::new("mse_border", "border", "The MSE within a twentieth of the range from a joint's limit.")
            .slow().reads_if(|lab: &SonpcLab| Some(lab.learner()?.mse_within(BORDER))),
        Readout::new("rmse", "RMSE", "The root of the MSE.")
            .ink(Ink::Network)
            .slow().reads_if(|lab: &SonpcLab| Some(lab.learner()?.mse().map(f64::sqrt))),
        Readout::new("rmse_affine", "affine fit", "The RMSE of a least-squares affine fit, on the same test.")
            .reads_if(|lab: &SonpcLab| Some(lab.learner()?.source.baselines().affine.sum().sqrt())),
        Readout::new(
            "rmse_neighbours",
            "5 neighbours",
            "The RMSE of the mean of the five nearest training samples, with each vision coordinate scaled by \
             its range. A robot gives 1600 samples.",
        )
        .reads_if(|lab: &SonpcLab| Some(lab.learner()?.source.baselines().neighbours.sum().sqrt())),
        Readout::new("rmse_by_joint", "RMSE of each joint", "The network's RMSE in each motor coordinate alone.")
            .list(MOST_DIMENSIONS)
            .slow().reads_if(|lab: &SonpcLab| Some(lab.learner()?.rmse_by_joint())),
        Readout::new(
            "target_error",
            "miss",
            "How far the commanded posture leaves the hand from the target. A table has no arm.",
        )
        .unit("cm")
        .slow().reads_if(|lab: &SonpcLab| Some(lab.learner().filter(|_| lab.has_robot())?.miss_centimetres())),
        Readout::new("command", "command", "The motor coordinates decoded for the target (eq. 13).")
            .list(MOST_DIMENSIONS)
            .hidden()
            .slow().reads_if(|lab: &SonpcLab| Some(lab.learner()?.command())),
        Readout::new(
            "mse_by_distance",
            "MSE by distance",
            "The MSE in ten bands from the centre of the motor range to its border, if each has test points.",
        )
        .list(10)
        .hidden()
        .slow().reads_if(|lab: &SonpcLab| Some(lab.learner()?.mse_by_distance())),
        Readout::new(
            "quantization_error",
            "quantization error",
            "The mean distance from a test point to the nearest mean, as a share of the range, averaged \
             over both codes.",
        )
        .hidden()
        .slow().reads_if(|lab: &SonpcLab| Some(lab.learner()?.coverage(|coverage| coverage.quantization_error))),
        Readout::new(
            "topographic_error",
            "topographic error",
            "The share of test points whose two nearest means do not touch on the lattice, by a side or a \
             corner, averaged over both codes.",
        )
        .percent()
        .hidden()
        .slow().reads_if(|lab: &SonpcLab| Some(lab.learner()?.coverage(|coverage| coverage.topographic_error))),
        Readout::new(
            "folded",
            "folded cells",
            "The share of lattice cells that are turned over, in the worse code. An untangled map has none.",
        )
        .percent()
        .hidden()
        .slow().reads_if(|lab: &SonpcLab| Some(lab.learner()?.folded_share())),
    ]
}
