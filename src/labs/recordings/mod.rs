//! Tuning curves and decoders for recorded neurons.

mod contents;
mod export;
mod figures;
mod load;
mod params;
mod roles;
mod simulation;
mod study;
#[cfg(test)]
mod tests;

use self::simulation::RecordingsLab;
use super::{Blueprint, FigureEntry, Guide, Lab, PageEntry, Readout, ReadoutEntry, Simulation, TableEntry};
use crate::figure::Ink;
use crate::models::decoding::Decoder;

pub fn lab() -> Lab {
    Lab::from(Blueprint {
        name: "recordings",
        title: "Recorded neurons",
        paper: "Your own data",
        dt: 0.001,
        opening: "recordings-fan",
        guide: GUIDE,
        params: params::declarations(),
        readouts: readouts(),
        pages: PAGES,
        grips: &[],
        tables: TABLES,
    })
}

const GUIDE: Guide = Guide {
    about: "Choose a file of spike counts. Each neuron gets a cosine, and three decoders guess \
            the direction of rows that they have not seen.",
    equations: &["rate = b + c_{1} cos θ + c_{2} sin θ", "P = Σ (rate − b) c / |c|", "Q = E E^{T} / N"],
    things_to_try: &[
        "Hover over a neuron.",
        "Find one that a cosine fits badly.",
        "Lesion the best-tuned neurons.",
    ],
};

/// How a decoder is named and drawn.
struct Shown {
    decoder: Decoder,
    /// In results, and of its figure.
    name: &'static str,
    title: &'static str,
    ink: Ink,
}

/// In the order of [`Decoder::ALL`].
const DECODERS: [Shown; 3] = [
    Shown { decoder: Decoder::Vector, name: "vector", title: "Population vector", ink: Ink::Network },
    Shown { decoder: Decoder::Linear, name: "linear", title: "Linear decoder", ink: Ink::Series(0) },
    Shown { decoder: Decoder::Likelihood, name: "likelihood", title: "Likelihood", ink: Ink::Series(2) },
];

const CONTENTS: FigureEntry<RecordingsLab> = FigureEntry::optional("contents", figures::contents);
const FAN: FigureEntry<RecordingsLab> = FigureEntry::optional("fan", figures::fan);
const TUNING: FigureEntry<RecordingsLab> =
    FigureEntry::optional("tuning", |lab| figures::tuning(lab, lab.settings.neuron));
const PREFERRED: FigureEntry<RecordingsLab> = FigureEntry::optional("preferred", figures::preferred);
const FITS: FigureEntry<RecordingsLab> = FigureEntry::optional("fits", figures::fits);
const VECTOR: FigureEntry<RecordingsLab> =
    FigureEntry::optional(DECODERS[0].name, |lab| figures::answers(lab, &DECODERS[0]));
const LINEAR: FigureEntry<RecordingsLab> =
    FigureEntry::optional(DECODERS[1].name, |lab| figures::answers(lab, &DECODERS[1]));
const LIKELIHOOD: FigureEntry<RecordingsLab> =
    FigureEntry::optional(DECODERS[2].name, |lab| figures::answers(lab, &DECODERS[2]));
const DROPPING: FigureEntry<RecordingsLab> =
    FigureEntry::optional("dropping", figures::dropping).waits_for(|lab| lab.study()?.dropping_curve.work());

/// It comes first while a role is only guessed, and last otherwise.
const FILE_PAGE: PageEntry<RecordingsLab> =
    PageEntry::new("File", &[CONTENTS.at(0..1, 0..2), TUNING.at(1..2, 0..1), VECTOR.at(1..2, 1..2)]);

const PAGES: &[PageEntry<RecordingsLab>] = &[
    PageEntry::new("File", &[CONTENTS.at(0..1, 0..1)]).when(|lab| !lab.has_study()),
    FILE_PAGE.when(|lab| lab.has_study() && lab.open_choices().is_some()),
    PageEntry::new("Trials", &[FAN.at(0..3, 0..2), TUNING.at(3..5, 0..1), VECTOR.at(3..5, 1..2)])
        .when(RecordingsLab::has_study),
    PageEntry::new("Tuning", &[PREFERRED.at(0..1, 0..2), TUNING.at(1..2, 0..1), FITS.at(1..2, 1..2)])
        .when(RecordingsLab::has_study),
    PageEntry::new(
        "Decoders",
        &[VECTOR.at(0..1, 0..1), LINEAR.at(1..2, 0..1), LIKELIHOOD.at(2..3, 0..1), DROPPING.at(0..3, 1..2)],
    )
    .when(RecordingsLab::has_study),
    FILE_PAGE.when(|lab| lab.has_study() && lab.contents.is_some() && lab.open_choices().is_none()),
];

const TABLES: &[TableEntry<RecordingsLab>] = &[
    TableEntry::new("fits", export::fits).when(RecordingsLab::has_study),
    TableEntry::new("decoded", export::decoded).when(RecordingsLab::has_study),
];

fn readouts() -> Vec<ReadoutEntry<RecordingsLab>> {
    let error = |name: &'static str, shown: &Shown| {
        Readout::new(name, shown.name, "This decoder's mean absolute error over held-out rows.")
            .unit("°")
            .ink(shown.ink)
            .undefined("no neurons")
    };
    vec![
        Readout::new("source", "recordings", "The file's name, or \"simulated\".")
            .reads(RecordingsLab::source_name),
        error("error_vector", &DECODERS[0])
            .reads_if(|lab: &RecordingsLab| lab.error_degrees(Decoder::Vector)),
        error("error_linear", &DECODERS[1])
            .reads_if(|lab: &RecordingsLab| lab.error_degrees(Decoder::Linear)),
        error("error_likelihood", &DECODERS[2])
            .reads_if(|lab: &RecordingsLab| lab.error_degrees(Decoder::Likelihood)),
        Readout::new("neurons", "neurons", "The number of neurons.")
            .reads_if(|lab: &RecordingsLab| Some(lab.study()?.names.len())),
        Readout::new("rows", "rows", "The trials or pooled bins that are decoded.")
            .reads_if(|lab: &RecordingsLab| Some(lab.study()?.starts.len())),
        Readout::new("dropped_rows", "dropped rows", "Rows of the file that have a missing value.")
            .hidden()
            .reads_if(|lab: &RecordingsLab| Some(lab.study()?.left_out.missing)),
        Readout::new(
            "regularity",
            "regularity",
            "The smaller eigenvalue of Q over the larger: 1 for regular preferred directions.",
        )
        .reads_if(|lab: &RecordingsLab| Some(lab.study()?.roundness())),
        Readout::new("errors", "errors", "The three errors together: vector, linear and likelihood.")
            .unit("°")
            .parts(&DECODERS.map(|shown| shown.name))
            .hidden()
            .reads_if(export::errors),
        Readout::new(
            "tuning",
            "tuning",
            "For each neuron: its name, baseline and depth in Hz, and preferred direction in degrees.",
        )
        .parts(&[])
        .hidden()
        .reads_if(export::tuning),
    ]
}
