//! Translations and rotations of a vector, by populations and gain fields.

mod figures;
mod params;
mod past;
mod simulation;
#[cfg(test)]
mod tests;

use self::figures::{codes, field, over_time, scenes};
use self::params::Transform;
use self::simulation::FramesLab;
use super::common::sauser;
use super::common::vectors::{amplitude_error_readout, angle_error_readout, decoded_readout};
use super::{Blueprint, FigureEntry, Guide, Lab, PageEntry, Readout, ReadoutEntry};
use crate::models::population::{Space, amplitude_error, angle_error_degrees};

pub fn lab() -> Lab {
    Lab::from(Blueprint {
        name: "frames",
        title: "Frames of reference",
        paper: sauser::PAPER,
        dt: sauser::DT,
        opening: "frames-rotation",
        guide: GUIDE,
        params: params::declarations(),
        readouts: readouts(),
        pages: PAGES,
        inspect: figures::inspect,
        grips: &[
            params::V_TIP,
            params::SHIFT_TIP,
            params::PHI_TIP,
            params::AXIS_TIP,
            params::NOSE,
            params::TARGET,
        ],
        tables: &[],
    })
}

const GUIDE: Guide = Guide {
    about: "A rotation is a product of two codes. Each column of the gain field is an attractor that multiplies \
            the code of φ by its share of v. Fixed weights read the turned vector off the field.",
    equations: &[
        "x(r, s) = β_{φ} (r · r_{φ}) + s · v",
        "f(u^{o}) ≈ (r · r_{φ}) (s · v)",
        "w = r′ · (s / r) / κ_{0}^{2}",
        "v′ = v + T, turned by −φ",
    ],
};

const V: FigureEntry<FramesLab> = FigureEntry::new("v", codes::input);
const PHI: FigureEntry<FramesLab> = FigureEntry::new("phi", codes::angle);
const FIELD: FigureEntry<FramesLab> = FigureEntry::optional("field", field::first_field);
const FIELD_Y: FigureEntry<FramesLab> =
    FigureEntry::optional("field-y", |lab| field::field(lab, 2, "Field for y"));
const FIELD_X: FigureEntry<FramesLab> =
    FigureEntry::optional("field-x", |lab| field::field(lab, 3, "Field for x"));
const TUNING: FigureEntry<FramesLab> = FigureEntry::optional("tuning", field::tuning);
const AFTER_Z: FigureEntry<FramesLab> = FigureEntry::new("after-z", |lab| codes::result(lab, 2, "After z"));
const AFTER_Y: FigureEntry<FramesLab> = FigureEntry::new("after-y", |lab| codes::result(lab, 3, "After y"));
const OUTPUT: FigureEntry<FramesLab> = FigureEntry::new("output", codes::output);
const TRANSLATION: FigureEntry<FramesLab> = FigureEntry::new("translation", codes::translation);
const SUM: FigureEntry<FramesLab> = FigureEntry::new("sum", codes::sum);
const V_HISTORY: FigureEntry<FramesLab> = FigureEntry::new("v-history", over_time::input);
const PHI_HISTORY: FigureEntry<FramesLab> = FigureEntry::new("phi-history", over_time::angle);
const OUTPUT_HISTORY: FigureEntry<FramesLab> = FigureEntry::new("output-history", over_time::output);
const ANSWER: FigureEntry<FramesLab> = FigureEntry::new("answer", over_time::answer);
const LENGTH_ERROR: FigureEntry<FramesLab> = FigureEntry::new("length-error", over_time::length_error);
const ANGLE_ERROR: FigureEntry<FramesLab> = FigureEntry::new("angle-error", over_time::angle_error);
const HEAD: FigureEntry<FramesLab> = FigureEntry::new("head", scenes::head);
const GEOMETRY: FigureEntry<FramesLab> = FigureEntry::new("geometry", scenes::geometry);

const PAGES: &[PageEntry<FramesLab>] = &[
    PageEntry::new(
        "Rotation",
        &[V.at(0..1, 0..6), PHI.at(0..1, 6..12), FIELD.at(1..3, 0..19), OUTPUT.at(0..1, 12..19)],
    )
    .when(|lab| !lab.is_in_series()),
    PageEntry::new(
        "Rotation",
        &[
            V.at(0..3, 0..1),
            AFTER_Z.at(3..6, 0..1),
            AFTER_Y.at(6..9, 0..1),
            OUTPUT.at(9..12, 0..1),
            FIELD.at(0..4, 1..2),
            FIELD_Y.at(4..8, 1..2),
            FIELD_X.at(8..12, 1..2),
        ],
    )
    .when(|lab| lab.is_in_series()),
    PageEntry::new("Gain", &[TUNING.at(0..1, 0..3), FIELD.at(1..2, 0..3), ANSWER.at(0..2, 3..5)])
        .when(|lab| lab.space() == Space::Ring),
    PageEntry::new("Translation", &[TRANSLATION.at(0..1, 0..1), SUM.at(1..2, 0..1)]),
    PageEntry::new(
        "Over time",
        &[
            V_HISTORY.at(0..1, 0..1),
            ANSWER.at(1..2, 0..1),
            PHI_HISTORY.at(0..1, 1..2),
            LENGTH_ERROR.at(1..2, 1..2),
            OUTPUT_HISTORY.at(0..1, 2..3),
            ANGLE_ERROR.at(1..2, 2..3),
        ],
    ),
    PageEntry::new(
        "Head and target",
        &[
            HEAD.at(0..1, 0..3),
            V_HISTORY.at(1..2, 0..1),
            PHI_HISTORY.at(1..2, 1..2),
            OUTPUT_HISTORY.at(1..2, 2..3),
        ],
    )
    .when(|lab| lab.settings.transform == Transform::Planar),
    PageEntry::new("Geometry", &[GEOMETRY.at(0..2, 0..2), V.at(2..3, 0..1), OUTPUT.at(2..3, 1..2)])
        .when(|lab| lab.settings.transform == Transform::Axis),
    PageEntry::new("Geometry", &[GEOMETRY.at(0..2, 0..2), ANSWER.at(2..3, 0..1), ANGLE_ERROR.at(2..3, 1..2)])
        .when(|lab| lab.is_in_series()),
];

fn readouts() -> Vec<ReadoutEntry<FramesLab>> {
    vec![
        decoded_readout("output", "decoded v′", "The population vector of the last population.")
            .reads(FramesLab::output),
        Readout::new("exact", "exact v′", "v + T turned by −φ, computed without neurons.")
            .list(3)
            .reads(FramesLab::exact),
        amplitude_error_readout().reads(|lab: &FramesLab| amplitude_error(&lab.output()?, &lab.exact())),
        angle_error_readout().reads(|lab: &FramesLab| angle_error_degrees(&lab.output()?, &lab.exact())),
        Readout::new("neuron_count", "neurons", "All neurons of the network.")
            .reads(|lab: &FramesLab| lab.chain.neuron_count()),
        Readout::new(
            "lag",
            "lag",
            "While the input moves, the delay that explains most of the last second's error in direction.",
        )
        .unit("s")
        .undefined("none")
        .hidden()
        .reads(|lab: &FramesLab| lab.past.lag()),
    ]
}
