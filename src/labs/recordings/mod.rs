//! Tuning curves and decoders for recorded neurons.

mod analyses;
mod contents;
mod export;
mod figures;
mod options;
mod params;
mod preview;
mod prompts;
mod simulation;
#[cfg(test)]
mod tests;

use self::simulation::RecordingsLab;
use super::{Blueprint, FigureEntry, Guide, Lab, PageEntry, Readout, ReadoutEntry, TableEntry};
use crate::figure::Ink;
use crate::models::decoding::DecoderKind;

pub const NAME: &str = "recordings";

pub fn lab() -> Lab {
    Lab::from(Blueprint {
        name: NAME,
        title: "Recorded neurons",
        paper: "Your own data",
        dt: 0.001,
        opening: "recordings-fan",
        guide: GUIDE,
        params: params::declarations(),
        readouts: readouts(),
        pages: PAGES,
        inspect: |lab, neuron| figures::tuning(lab, neuron.index),
        grips: &[options::WINDOW_START, options::WINDOW_END],
        tables: TABLES,
    })
}

const GUIDE: Guide = Guide {
    about: "Choose a file of spikes or counts. Each neuron gets a tuning curve, and five decoders guess \
            the direction of rows that they have not seen.",
    equations: &["rate = b + c_{1} cos θ + c_{2} sin θ", "P = Σ (rate − b) c / |c|", "Q = E E^{T} / N"],
};

/// How a decoder is named and drawn.
struct DecoderStyle {
    kind: DecoderKind,
    /// The decoder's name in results, which is also the name of its figure.
    name: &'static str,
    title: &'static str,
    ink: Ink,
}

/// Every decoder. The first three are in the order of [`Decoder::ALL`](crate::models::decoding::Decoder::ALL).
const DECODERS: [DecoderStyle; 5] = [
    DecoderStyle { kind: DecoderKind::Vector, name: "vector", title: "Population vector", ink: Ink::Network },
    DecoderStyle { kind: DecoderKind::Linear, name: "linear", title: "Linear decoder", ink: Ink::Series(0) },
    DecoderStyle {
        kind: DecoderKind::Likelihood,
        name: "likelihood",
        title: "Likelihood",
        ink: Ink::Series(2),
    },
    DecoderStyle { kind: DecoderKind::Bayes, name: "bayes", title: "Bayes", ink: Ink::Series(3) },
    DecoderStyle {
        kind: DecoderKind::Discriminant,
        name: "discriminant",
        title: "Discriminant",
        ink: Ink::Series(5),
    },
];

const ACCOUNT: FigureEntry<RecordingsLab> = FigureEntry::optional("read", figures::account);
const CONTENTS: FigureEntry<RecordingsLab> = FigureEntry::optional("contents", figures::contents);
const RASTERS: FigureEntry<RecordingsLab> = FigureEntry::optional("rasters", figures::spikes::rasters);
const WINDOW: FigureEntry<RecordingsLab> = FigureEntry::optional("window", figures::spikes::window);
const GROWTH: FigureEntry<RecordingsLab> = FigureEntry::optional("growth", figures::spikes::growth);
const POPULATION: FigureEntry<RecordingsLab> =
    FigureEntry::optional("population", figures::traces::population);
const CONFUSION: FigureEntry<RecordingsLab> =
    FigureEntry::optional("confusion", figures::confusion::confusion);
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
const BAYES: FigureEntry<RecordingsLab> =
    FigureEntry::optional(DECODERS[3].name, |lab| figures::answers(lab, &DECODERS[3]));
const DISCRIMINANT: FigureEntry<RecordingsLab> =
    FigureEntry::optional(DECODERS[4].name, |lab| figures::answers(lab, &DECODERS[4]));
const DROPPING: FigureEntry<RecordingsLab> = FigureEntry::optional("dropping", figures::dropping)
    .waits_for(|lab| lab.analyses.dropping_curve.as_ref()?.work());
const COMPONENTS: FigureEntry<RecordingsLab> =
    FigureEntry::optional("components", figures::population::components)
        .waits_for(|lab| lab.analyses.geometry.as_ref()?.work());
const VARIANCE: FigureEntry<RecordingsLab> = FigureEntry::optional("variance", figures::population::variance)
    .waits_for(|lab| lab.analyses.geometry.as_ref()?.work());
const FANO: FigureEntry<RecordingsLab> = FigureEntry::optional("fano", figures::population::fano_factors);
const CORRELATIONS: FigureEntry<RecordingsLab> =
    FigureEntry::optional("correlations", figures::population::correlations)
        .waits_for(|lab| lab.analyses.pairs.as_ref()?.work());
const APPLIED: FigureEntry<RecordingsLab> = FigureEntry::optional("applied", figures::traces::applied);
const POSTERIOR: FigureEntry<RecordingsLab> = FigureEntry::optional("posterior", figures::traces::posterior);

const PAGES: &[PageEntry<RecordingsLab>] = &[
    PageEntry::new("File", &[CONTENTS.at(0..1, 0..1)])
        .when(|lab| lab.contents.is_some() && !lab.has_account()),
    PageEntry::new("File", &[ACCOUNT.at(0..1, 0..3), CONTENTS.at(0..1, 3..10)])
        .when(RecordingsLab::has_account),
    PageEntry::new("Spikes", &[RASTERS.at(0..3, 0..2), WINDOW.at(3..5, 0..1), GROWTH.at(3..5, 1..2)])
        .when(|lab| lab.spiking.is_some()),
    PageEntry::new("Trace", &[POPULATION.at(0..1, 0..1)])
        .when(|lab| lab.study().is_some_and(|study| study.order.is_smooth)),
    PageEntry::new("Trials", &[FAN.at(0..3, 0..2), TUNING.at(3..5, 0..1), VECTOR.at(3..5, 1..2)])
        .when(RecordingsLab::has_study),
    PageEntry::new("Tuning", &[PREFERRED.at(0..1, 0..2), TUNING.at(1..2, 0..1), FITS.at(1..2, 1..2)])
        .when(RecordingsLab::has_study),
    PageEntry::new(
        "Decoders",
        &[VECTOR.at(0..1, 0..1), LINEAR.at(1..2, 0..1), LIKELIHOOD.at(2..3, 0..1), DROPPING.at(0..3, 1..2)],
    )
    .when(RecordingsLab::has_study),
    PageEntry::new(
        "Classifiers",
        &[CONFUSION.at(0..3, 0..2), BAYES.at(3..5, 0..1), DISCRIMINANT.at(3..5, 1..2)],
    )
    .when(RecordingsLab::has_study),
    PageEntry::new("Geometry", &[COMPONENTS.at(0..2, 0..1), VARIANCE.at(2..3, 0..1)])
        .when(|lab| lab.analyses.geometry.is_some()),
    PageEntry::new("Noise", &[FANO.at(0..1, 0..1), CORRELATIONS.at(1..2, 0..1)])
        .when(RecordingsLab::has_fano_factors),
    PageEntry::new("Noise", &[CORRELATIONS.at(0..1, 0..1)])
        .when(|lab| lab.has_study() && !lab.has_fano_factors()),
    PageEntry::new("Applied", &[APPLIED.at(0..1, 0..2), POSTERIOR.at(0..1, 2..5)])
        .when(RecordingsLab::is_applied),
];

const TABLES: &[TableEntry<RecordingsLab>] = &[
    TableEntry::new("fits", export::fits).when(RecordingsLab::has_study),
    TableEntry::new("decoded", export::decoded).when(RecordingsLab::has_study),
    TableEntry::new("confusion", export::confusion).when(|lab| lab.has_study() && lab.contents.is_some()),
    TableEntry::new("applied", export::applied).when(RecordingsLab::is_applied),
];

fn readouts() -> Vec<ReadoutEntry<RecordingsLab>> {
    let error = |name: &'static str, style: &DecoderStyle| {
        Readout::new(name, style.name, "This decoder's mean absolute error over held-out rows.")
            .unit("°")
            .ink(style.ink)
            .not_on(&["Applied"])
            .undefined("no answers")
    };
    vec![
        Readout::new("read", "what was read", "The neurons, activity, direction, duration and rows, as they were taken from the file.")
            .parts(&[])
            .hidden()
            .reads_if(export::account),
        Readout::new("source", "recordings", "The file's name, or \"simulated\".")
            .only_on(&["File", "Trials"])
            .reads(RecordingsLab::source_name),
        error("error_vector", &DECODERS[0])
            .reads_if(|lab: &RecordingsLab| lab.error_degrees(DecoderKind::Vector)),
        error("error_linear", &DECODERS[1])
            .reads_if(|lab: &RecordingsLab| lab.error_degrees(DecoderKind::Linear)),
        error("error_likelihood", &DECODERS[2])
            .reads_if(|lab: &RecordingsLab| lab.error_degrees(DecoderKind::Likelihood)),
        error("error_bayes", &DECODERS[3])
            .reads_if(|lab: &RecordingsLab| lab.error_degrees(DecoderKind::Bayes)),
        error("error_discriminant", &DECODERS[4])
            .reads_if(|lab: &RecordingsLab| lab.error_degrees(DecoderKind::Discriminant)),
        Readout::new("chance", "chance", "The discriminant's mean error against shuffled directions.")
            .not_on(&["Applied"])
            .unit("°")
            .undefined("no answers")
            .reads_if(|lab: &RecordingsLab| lab.chance_degrees(|chance| Some(chance.mean))),
        Readout::new("chance_threshold", "best 5% of chance", "The error that one shuffle in twenty stays under. There is none where drift alone could pass it.")
            .unit("°")
            .undefined("none")
            .only_on(&["Classifiers"])
            .reads_if(|lab: &RecordingsLab| lab.chance_degrees(|chance| chance.threshold)),
        Readout::new("neurons", "neurons", "The number of neurons.")
            .not_on(&["File", "Classifiers", "Applied"])
            .reads_if(|lab: &RecordingsLab| Some(lab.size()?[0])),
        Readout::new("rows", "rows", "The trials or pooled bins that are decoded.")
            .not_on(&["File", "Classifiers", "Applied"])
            .reads_if(|lab: &RecordingsLab| Some(lab.size()?[1])),
        Readout::new("dropped_rows", "dropped rows", "Rows of the file that have a missing value.")
            .hidden()
            .reads_if(|lab: &RecordingsLab| Some(lab.study()?.left_out.missing)),
        Readout::new(
            "regularity",
            "regularity",
            "The smaller eigenvalue of Q over the larger: 1 for regular preferred directions.",
        )
        .only_on(&["Tuning"])
        .reads_if(|lab: &RecordingsLab| Some(lab.study()?.roundness())),
        Readout::new("errors", "errors", "The five errors together.")
            .unit("°")
            .parts(&DECODERS.map(|style| style.name))
            .hidden()
            .reads_if(export::errors),
        Readout::new("error_intervals", "intervals", "The 95% confidence interval of each of the five errors.")
            .unit("°")
            .parts(&[])
            .hidden()
            .reads_if(export::intervals),
        Readout::new(
            "tuning",
            "tuning",
            "For each neuron: its name, its cosine, its von Mises peaks, its selectivity and its Fano factor, in Hz and degrees.",
        )
        .parts(&[])
        .hidden()
        .reads_if(export::tuning),
    ]
}
