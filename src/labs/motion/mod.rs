//! Cells tuned to the motion of a rigid object (Zhang & Sejnowski). Only the chosen topic is simulated.

mod figures;
mod params;
mod simulation;
#[cfg(test)]
mod tests;

use self::figures::{cell, conjugate, decoding, fields, oscillation, population, special};
use self::params::Topic;
use self::simulation::{MotionLab, MotionTrials};
use super::{Blueprint, FigureEntry, Guide, Lab, PageEntry, Readout, ReadoutEntry};
use crate::figure::Ink;

pub fn lab() -> Lab {
    Lab::from(Blueprint {
        name: "motion",
        title: "Object motion",
        paper: "Zhang & Sejnowski",
        dt: simulation::DT,
        opening: "motion-tumbling-object",
        guide: GUIDE,
        params: params::declarations(),
        readouts: readouts(),
        pages: PAGES,
        inspect: figures::inspect,
        grips: &[
            params::U_TIP,
            params::OMEGA_TIP,
            params::T_TIP,
            params::R_TIP,
            params::PIVOT,
            params::FIRST_DETECTOR,
            params::SECOND_DETECTOR,
            params::P_TIP,
            params::PROBE_CENTRE,
            params::PROBE_RIM,
        ],
        tables: &[],
    })
}

const GUIDE: Guide = Guide {
    about: "A rigid object can only translate (U) and rotate (Ω). So a cell that signals the change in any \
            feature A of it has a preferred direction T and a preferred axis R, with cosine tuning to both.",
    equations: &["f = f_{0} + dA/dt", "f = f_{0} + T·U + R·Ω", "R′ = R + T × C", "∮ T·dl = 0"],
};

const OBJECT: FigureEntry<MotionLab> = FigureEntry::new("object", population::object);
const FLOW: FigureEntry<MotionLab> = FigureEntry::new("flow", population::flow);
const RATES: FigureEntry<MotionLab> = FigureEntry::new("rates", population::rates);
const DIRECTIONS: FigureEntry<MotionLab> = FigureEntry::new("directions", population::directions);
const AXES: FigureEntry<MotionLab> = FigureEntry::new("axes", population::axes);
const DECODED_U: FigureEntry<MotionLab> = FigureEntry::new("decoded-u", decoding::translation);
const DECODED_OMEGA: FigureEntry<MotionLab> = FigureEntry::new("decoded-omega", decoding::rotation);
const ERRORS: FigureEntry<MotionLab> = FigureEntry::new("errors", decoding::errors);
const CELL: FigureEntry<MotionLab> = FigureEntry::new("cell", cell::scene);
const TUNING: FigureEntry<MotionLab> = FigureEntry::new("tuning", cell::tuning);
const SPEED: FigureEntry<MotionLab> = FigureEntry::new("speed", cell::speed);
const BEST_FLOW: FigureEntry<MotionLab> = FigureEntry::new("best-flow", cell::best_flow);
const DIRECTION_TUNING: FigureEntry<MotionLab> = FigureEntry::new("direction-tuning", cell::direction_tuning);
const SPIRAL_TUNING: FigureEntry<MotionLab> = FigureEntry::new("spiral-tuning", cell::spiral_tuning);
const ROCKING: FigureEntry<MotionLab> = FigureEntry::new("rocking", oscillation::scene);
const HISTOGRAM: FigureEntry<MotionLab> = FigureEntry::new("histogram", oscillation::histogram);
const MODULATION: FigureEntry<MotionLab> = FigureEntry::new("modulation", oscillation::modulation);
const T_FIELD: FigureEntry<MotionLab> = FigureEntry::new("t-field", fields::loop_scene);
const CIRCULATION: FigureEntry<MotionLab> = FigureEntry::new("circulation", fields::circulation);
const R_FIELD: FigureEntry<MotionLab> = FigureEntry::new("r-field", fields::surface_scene);
const FLUX: FigureEntry<MotionLab> = FigureEntry::new("flux", fields::flux_bars);
const VIEW: FigureEntry<MotionLab> = FigureEntry::new("view", conjugate::view);
const BUMP: FigureEntry<MotionLab> = FigureEntry::new("bump", conjugate::bump);
const VIEW_ERROR: FigureEntry<MotionLab> = FigureEntry::new("view-error", conjugate::error_trace);
const ARM: FigureEntry<MotionLab> = FigureEntry::new("arm", special::arm);
const REACH_TUNING: FigureEntry<MotionLab> = FigureEntry::new("reach-tuning", special::reach_tuning);
const REACH_LOOP: FigureEntry<MotionLab> = FigureEntry::new("reach-loop", special::reach_loop);
const TRACK: FigureEntry<MotionLab> = FigureEntry::new("track", special::track);
const PLACE_FIELD: FigureEntry<MotionLab> = FigureEntry::new("place-field", special::place_field);
const PLACE_SPEED: FigureEntry<MotionLab> = FigureEntry::new("place-speed", special::place_speed);

const PAGES: &[PageEntry<MotionLab>] = &[
    PageEntry::new("Object and cells", &[OBJECT.at(0..3, 0..2), FLOW.at(3..5, 0..1), RATES.at(3..5, 1..2)])
        .when(|lab| lab.shows(Topic::Population)),
    PageEntry::new("Preferences", &[DIRECTIONS.at(0..1, 0..1), AXES.at(1..2, 0..1)])
        .when(|lab| lab.shows(Topic::Population)),
    PageEntry::new(
        "Decoding",
        &[DECODED_U.at(0..1, 0..3), DECODED_OMEGA.at(1..2, 0..3), ERRORS.at(0..2, 3..5)],
    )
    .when(|lab| lab.shows(Topic::Population)),
    PageEntry::new("One cell", &[CELL.at(0..3, 0..2), TUNING.at(3..5, 0..1), SPEED.at(3..5, 1..2)])
        .when(MotionLab::inspects_a_cell),
    PageEntry::new(
        "MT and MST",
        &[BEST_FLOW.at(0..1, 0..2), DIRECTION_TUNING.at(1..2, 0..1), SPIRAL_TUNING.at(1..2, 1..2)],
    )
    .when(|lab| lab.shows(Topic::Cell)),
    PageEntry::new(
        "Oscillation",
        &[ROCKING.at(0..1, 0..2), HISTOGRAM.at(1..2, 0..1), MODULATION.at(1..2, 1..2)],
    )
    .when(|lab| lab.shows(Topic::Oscillation)),
    PageEntry::new("Loop", &[T_FIELD.at(0..3, 0..1), CIRCULATION.at(3..5, 0..1)])
        .when(|lab| lab.shows(Topic::Fields)),
    PageEntry::new("Surface", &[R_FIELD.at(0..3, 0..1), FLUX.at(3..5, 0..1)])
        .when(|lab| lab.shows(Topic::Fields)),
    PageEntry::new("View and motion", &[VIEW.at(0..2, 0..2), BUMP.at(2..5, 0..1), VIEW_ERROR.at(2..5, 1..2)])
        .when(|lab| lab.shows(Topic::Conjugate)),
    PageEntry::new(
        "Motor cortex",
        &[ARM.at(0..1, 0..2), REACH_TUNING.at(1..2, 0..1), REACH_LOOP.at(1..2, 1..2)],
    )
    .when(|lab| lab.shows(Topic::MotorCortex)),
    PageEntry::new(
        "Place cells",
        &[TRACK.at(0..2, 0..1), PLACE_FIELD.at(0..1, 1..2), PLACE_SPEED.at(1..2, 1..2)],
    )
    .when(|lab| lab.shows(Topic::PlaceCells)),
];

fn readouts() -> Vec<ReadoutEntry<MotionLab>> {
    vec![
        Readout::new(
            "rmse_vector",
            "vector error",
            "The population vector's RMS error, averaged over the six components of U (m/s) and Ω (rad/s).",
        )
        .ink(figures::VECTOR_INK)
        .reads_if(|lab: &MotionLab| lab.decoding().map(MotionTrials::vector_error)),
        Readout::new("rmse_likelihood", "likelihood error", "Maximum likelihood's RMS error, averaged over the six components of U (m/s) and Ω (rad/s).")
            .ink(Ink::Network)
            .reads_if(|lab: &MotionLab| lab.decoding().map(MotionTrials::likelihood_error)),
        Readout::new(
            "cramer_rao",
            "Cramér-Rao bound",
            "The least RMS error that an unbiased decoder can have, averaged over the six components of U and Ω.",
        )
        .ink(Ink::Exact)
        .undefined("no bound")
        .reads_if(|lab: &MotionLab| lab.decoding().map(MotionTrials::least_error)),
        Readout::new("trials_done", "trials", "How many trials the decoders' errors rest on so far.")
            .hidden()
            .reads_if(|lab: &MotionLab| lab.decoding().map(MotionTrials::done)),
        Readout::new(
            "clipped",
            "cut off at 0 Hz",
            "The share of the motion cells that eq. 4 would take below zero.",
        )
        .percent()
        .reads_if(|lab: &MotionLab| lab.decoding().map(|trials| trials.clipped)),
        Readout::new(
            "central_point",
            "central point",
            "The point of the inspected cell's central axis nearest the origin.",
        )
        .list(3)
        .unit("m")
        .undefined("no central axis")
        .reads_if(MotionLab::central_point),
        Readout::new(
            "shifted_axis",
            "R′ about C",
            "The inspected cell's preferred axis about the reference point (eq. 7).",
        )
        .list(3)
        .unit("m")
        .reads_if(MotionLab::shifted_axis),
        Readout::new(
            "axis_angle",
            "angle of R′ to T",
            "The angle between the lines of R′ and T, which is zero on the central axis.",
        )
        .unit("°")
        .reads_if(|lab: &MotionLab| lab.only_in(Topic::Cell, || lab.axis_angle())),
        Readout::new(
            "recovered",
            "recovered from spikes",
            "R′ or T, as the oscillation experiment finds it.",
        )
        .list(3)
        .ink(Ink::Network)
        .reads_if(|lab: &MotionLab| lab.only_in(Topic::Oscillation, || lab.recovered())),
        Readout::new(
            "recovery_error",
            "angle error",
            "The angle between the recovered and the true preference.",
        )
        .unit("°")
        .reads_if(|lab: &MotionLab| lab.only_in(Topic::Oscillation, || lab.recovery_error())),
        Readout::new(
            "circulation",
            "integral round the loop",
            "The integral of eq. 5, or of eq. 14 for motor cortex.",
        )
        .reads_if(MotionLab::circulation),
        Readout::new("flux", "net flux of R", "The integral of eq. 6.")
            .reads_if(|lab: &MotionLab| lab.only_in(Topic::Fields, || lab.integrals.net_flux())),
        Readout::new(
            "view_error",
            "view error",
            "The angle between the object's orientation and the one decoded from the view cells.",
        )
        .unit("°")
        .ink(Ink::Network)
        .undefined("no bump")
        .reads_if(|lab: &MotionLab| lab.only_in(Topic::Conjugate, || lab.tracker.view_error(&lab.pose))),
        Readout::new("view_hidden", "view hidden", "Whether the object is hidden from the view cells now.")
            .hidden()
            .reads_if(|lab: &MotionLab| {
                lab.only_in(Topic::Conjugate, || lab.tracker.is_hidden(lab.settings.sight))
            }),
        Readout::new(
            "path_error",
            "largest path error",
            "How far the population vectors, laid head to tail, stray from the hand's path.",
        )
        .unit("cm")
        .ink(Ink::Network)
        .reads_if(|lab: &MotionLab| lab.only_in(Topic::MotorCortex, || lab.path_error_centimetres())),
        Readout::new(
            "speed_correlation",
            "correlation with speed",
            "The correlation of a place cell's measured rate with running speed.",
        )
        .reads_if(|lab: &MotionLab| lab.only_in(Topic::PlaceCells, || lab.speed_correlation())),
    ]
}
