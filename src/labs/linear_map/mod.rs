//! Linear maps between two populations, written down or learned (Baraduc & Guigon 2002).

mod figures;
mod params;
mod simulation;
#[cfg(test)]
mod tests;

use self::figures::{lateral, learning, map, theory};
use self::simulation::LinearMapLab;
use super::common::vectors::{amplitude_error_readout, angle_error_readout, components, decoded_readout};
use super::{Blueprint, FigureEntry, Guide, Lab, PageEntry, Readout, ReadoutEntry};
use crate::models::population::{Noise, Tuning, amplitude_error, angle_error_degrees};

pub fn lab() -> Lab {
    Lab::from(Blueprint {
        name: "linear-map",
        title: "Linear maps",
        paper: "Baraduc & Guigon 2002",
        dt: simulation::DT,
        opening: "linear-shear",
        guide: GUIDE,
        params: params::declarations(),
        readouts: readouts(),
        pages: PAGES,
        inspect: map::inspect,
        grips: &[params::INPUT_TIP, params::TARGET_POINT],
        tables: &[],
    })
}

const GUIDE: Guide = Guide {
    about: "One matrix of weights between two cosine-tuned populations computes any linear map, if the \
            preferred attributes are regular. A Hebbian rule can learn it.",
    equations: &[
        "x = E^{T} X + b",
        "weights = F^{T} M E",
        "Q = E E^{T} / N ∝ I",
        "Δw_{ij} ∝ y_{i} x_{j} − w_{ij}",
    ],
};

const CIRCLE: FigureEntry<LinearMapLab> = FigureEntry::new("circle", map::circle);
const IMAGE: FigureEntry<LinearMapLab> = FigureEntry::new("image", map::image);
const INPUT: FigureEntry<LinearMapLab> = FigureEntry::new("input", map::input_rates);
const WEIGHTS: FigureEntry<LinearMapLab> = FigureEntry::new("weights", map::weights);
const OUTPUT: FigureEntry<LinearMapLab> = FigureEntry::new("output", map::output_rates);
const CURVE: FigureEntry<LinearMapLab> = FigureEntry::new("curve", learning::curve);
const ARM: FigureEntry<LinearMapLab> = FigureEntry::new("arm", learning::arm);
const REGULARITY: FigureEntry<LinearMapLab> = FigureEntry::new("regularity", theory::ellipse);
const BIAS: FigureEntry<LinearMapLab> = FigureEntry::new("bias", theory::bias);
const ATTRIBUTES: FigureEntry<LinearMapLab> = FigureEntry::new("attributes", theory::attributes);
const CLOUD: FigureEntry<LinearMapLab> = FigureEntry::new("cloud", theory::cloud);
const FILTER: FigureEntry<LinearMapLab> = FigureEntry::new("filter", lateral::filter);
const STABILITY: FigureEntry<LinearMapLab> = FigureEntry::new("stability", lateral::stability);
const GIVEN: FigureEntry<LinearMapLab> = FigureEntry::new("given", lateral::given);
const COMPLETED: FigureEntry<LinearMapLab> = FigureEntry::new("completed", lateral::completed);
const BROADENING: FigureEntry<LinearMapLab> = FigureEntry::new("broadening", theory::broadening);

const PAGES: &[PageEntry<LinearMapLab>] = &[
    PageEntry::new("Arm", &[ARM.at(0..3, 0..2), CURVE.at(3..5, 0..1), WEIGHTS.at(3..5, 1..2)])
        .when(LinearMapLab::is_arm),
    PageEntry::new(
        "Map",
        &[
            CIRCLE.at(0..3, 0..3),
            IMAGE.at(3..6, 0..3),
            INPUT.at(0..2, 3..5),
            WEIGHTS.at(2..4, 3..5),
            OUTPUT.at(4..6, 3..5),
        ],
    ),
    PageEntry::new("Learning", &[IMAGE.at(0..3, 0..2), CURVE.at(3..5, 0..1), WEIGHTS.at(3..5, 1..2)])
        .when(|lab| lab.learner().is_some()),
    PageEntry::new(
        "Regularity",
        &[REGULARITY.at(0..1, 0..2), BIAS.at(1..2, 0..1), ATTRIBUTES.at(1..2, 1..2)],
    ),
    PageEntry::new("Noise", &[CLOUD.at(0..1, 0..1), FILTER.at(1..2, 0..1)])
        .when(|lab| lab.settings.noise != Noise::None),
    PageEntry::new(
        "Lateral",
        &[FILTER.at(0..1, 0..1), STABILITY.at(1..2, 0..1), GIVEN.at(0..1, 1..2), COMPLETED.at(1..2, 1..2)],
    )
    .when(|lab| !lab.is_arm()),
    PageEntry::new("Tuning", &[BROADENING.at(0..1, 0..1), REGULARITY.at(1..2, 0..2), BIAS.at(0..1, 1..2)])
        .when(|lab| lab.settings.tuning != Tuning::Cosine),
];

fn readouts() -> Vec<ReadoutEntry<LinearMapLab>> {
    vec![
        decoded_readout(
            "output",
            "decoded Y",
            "The output's population vector. For the arm, the joints' velocity in rad/s.",
        )
        .reads(|lab: &LinearMapLab| components(lab.network.output().space(), lab.decoded())),
        Readout::new(
            "exact",
            "exact Y",
            "What the method should give, without neurons: M X, its transpose's or its inverse's.",
        )
        .list(3)
        .reads(|lab: &LinearMapLab| components(lab.network.output().space(), Some(lab.exact()))),
        amplitude_error_readout().hidden().reads_if(|lab: &LinearMapLab| lab.error_by(amplitude_error)),
        angle_error_readout().reads_if(|lab: &LinearMapLab| lab.error_by(angle_error_degrees)),
        Readout::new("learned_matrix", "matrix read back", "The map that the weights stand for.")
            .list(3)
            .list(3)
            .hidden()
            .reads(LinearMapLab::learned_matrix),
        Readout::new(
            "matrix_error",
            "matrix error",
            "The distance between the learned matrix and the right one, both scaled to unit norm.",
        )
        .undefined("no weights")
        .reads(LinearMapLab::matrix_error),
        Readout::new(
            "map_gain",
            "gain of the map",
            "The norm of the arm's learned map over that of the inverse Jacobian, at the present posture.",
        )
        .reads_if(LinearMapLab::map_gain),
        Readout::new("examples_seen", "examples", "How many examples have been learned from.")
            .reads_if(|lab: &LinearMapLab| lab.examples_seen().map(|count| count as usize)),
        Readout::new(
            "reach_error",
            "hand to target",
            "The hand's distance from the target, as a fraction of the arm's length.",
        )
        .percent()
        .reads_if(LinearMapLab::reach_error),
    ]
}
