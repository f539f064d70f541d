//! Reading one angle from noisy spikes: likelihood, priors, information and discrimination.

mod figures;
mod params;
mod setup;
mod simulation;
mod slow_trial;
mod studies;
#[cfg(test)]
mod tests;
mod trials;

use self::figures::{adaptation, cues, discrimination, errors, information, noise, trial};
use self::simulation::DecodingLab;
use super::{Blueprint, FigureEntry, Guide, Lab, PageEntry, Readout, ReadoutEntry, TableEntry};
use crate::figure::Ink;
use crate::models::inference::Decoder;

pub fn lab() -> Lab {
    Lab::from(Blueprint {
        name: "decoding",
        title: "Decoding and information",
        paper: "Dayan & Abbott 2001",
        dt: simulation::DT,
        opening: "decoding-one-trial",
        guide: GUIDE,
        params: params::declarations(),
        readouts: [decoder_readouts(), other_readouts()].into_iter().flatten().collect(),
        pages: PAGES,
        inspect: trial::inspect,
        grips: &[
            params::STIMULUS_PLACE,
            params::PRIOR_PEAK,
            params::PRIOR_FLANK,
            params::SECOND_STIMULUS,
            params::SECOND_CUE,
            params::ADAPTOR_PLACE,
        ],
        tables: TABLES,
    })
}

const GUIDE: Guide = Guide {
    about: "Neuron i fires n_{i} spikes, and μ_{i}(s) on average. The likelihood L says how well each stimulus s \
            explains them. The Fisher information J limits every unbiased decoder.",
    equations: &[
        "posterior ∝ L × prior",
        "error ≥ 1/√J",
        "Poisson: J = Σ μ_{i}′^{2}/μ_{i}",
        "Gaussian: J = μ′^{T} Σ^{−1} μ′",
    ],
};

type Entry = FigureEntry<DecodingLab>;

const TUNING: Entry = Entry::new("tuning", trial::tuning);
const SPIKES: Entry = Entry::new("spikes", trial::spikes);
const COUNTS: Entry = Entry::new("counts", trial::counts);
const BELIEF: Entry = Entry::new("belief", trial::belief);
const WINNER: Entry = Entry::new("winner", |lab| errors::histogram(lab, Decoder::Winner));
const VECTOR: Entry = Entry::new("vector", |lab| errors::histogram(lab, Decoder::Vector));
const LIKELIHOOD: Entry = Entry::new("likelihood", |lab| errors::histogram(lab, Decoder::Likelihood));
const MAP: Entry = Entry::new("map", |lab| errors::histogram(lab, Decoder::Map));
const SPREAD: Entry = Entry::new("spread", errors::bias_and_spread);
const FISHER: Entry = Entry::new("fisher", information::by_neuron);
const BY_WIDTH: Entry =
    Entry::new("width", information::by_width).waits_for(|lab| lab.studies.by_width.work());
const BY_WINDOW: Entry =
    Entry::new("window", information::by_window).waits_for(|lab| lab.studies.by_window.work());
const BY_SIZE: Entry = Entry::new("size", information::by_size).waits_for(|lab| lab.studies.by_size.work());
const FANO: Entry = Entry::new("fano", noise::fano).waits_for(|lab| lab.studies.noise.work());
const MATRIX: Entry = Entry::new("matrix", noise::matrix).waits_for(|lab| lab.studies.noise.work());
const PAIR: Entry = Entry::new("pair", noise::pair).waits_for(|lab| lab.studies.noise.work());
const SATURATION: Entry =
    Entry::new("saturation", noise::saturation).waits_for(|lab| lab.studies.saturation.work());
const DISTRIBUTIONS: Entry = Entry::new("distributions", discrimination::distributions);
const ROC: Entry = Entry::new("roc", discrimination::roc);
const PSYCHOMETRIC: Entry =
    Entry::new("psychometric", discrimination::psychometric).waits_for(|lab| lab.studies.psychometric.work());
const CUE_COUNTS: Entry = Entry::new("cue-counts", cues::counts);
const PRODUCT: Entry = Entry::new("product", cues::product);
const COMBINED: Entry = Entry::new("combined", cues::estimates).waits_for(|lab| lab.studies.cues.work());
const ADAPTED: Entry = Entry::new("adapted", adaptation::response);
const AFTER_EFFECT: Entry =
    Entry::new("after-effect", adaptation::after_effect).waits_for(|lab| lab.studies.by_stimulus.work());

const TRIAL: &str = "Trial";
const ERRORS: &str = "Errors";
const INFORMATION: &str = "Information";
const NOISE: &str = "Noise";
const TWO_STIMULI: &str = "Two stimuli";
const TWO_CUES: &str = "Two cues";
const ADAPTATION: &str = "Adaptation";

const PAGES: &[PageEntry<DecodingLab>] = &[
    PageEntry::new(
        TRIAL,
        &[TUNING.at(0..1, 0..1), SPIKES.at(1..2, 0..1), BELIEF.at(0..1, 1..2), COUNTS.at(1..2, 1..2)],
    ),
    PageEntry::new(
        ERRORS,
        &[
            WINNER.at(0..1, 0..1),
            VECTOR.at(1..2, 0..1),
            SPREAD.at(2..3, 0..2),
            LIKELIHOOD.at(0..1, 1..2),
            MAP.at(1..2, 1..2),
        ],
    ),
    PageEntry::new(
        INFORMATION,
        &[FISHER.at(0..1, 0..1), BY_WIDTH.at(1..2, 0..1), BY_WINDOW.at(0..1, 1..2), BY_SIZE.at(1..2, 1..2)],
    ),
    PageEntry::new(
        NOISE,
        &[FANO.at(0..1, 0..1), MATRIX.at(1..2, 0..1), PAIR.at(0..1, 1..2), SATURATION.at(1..2, 1..2)],
    ),
    PageEntry::new(
        TWO_STIMULI,
        &[DISTRIBUTIONS.at(0..2, 0..1), ROC.at(0..1, 1..2), PSYCHOMETRIC.at(1..2, 1..2)],
    ),
    PageEntry::new(TWO_CUES, &[CUE_COUNTS.at(0..1, 0..1), PRODUCT.at(1..2, 0..1), COMBINED.at(0..2, 1..2)]),
    PageEntry::new(ADAPTATION, &[TUNING.at(0..1, 0..1), ADAPTED.at(1..2, 0..1), AFTER_EFFECT.at(0..2, 1..2)]),
];

const TABLES: &[TableEntry<DecodingLab>] =
    &[TableEntry::new("trials", |lab| Some(lab.trials.table(lab.settings().stimulus)))];

fn decoder_readouts() -> Vec<ReadoutEntry<DecodingLab>> {
    let error =
        |name, label, help| Readout::new(name, label, help).unit("°").only_on(&[TRIAL, ERRORS, INFORMATION]);
    let bias = |name, label, help| Readout::new(name, label, help).unit("°").only_on(&[ADAPTATION]);
    vec![
        error("rmse_winner", "winner's error", "The RMS error of the most active neuron's preference.")
            .reads(|lab: &DecodingLab| lab.trials.errors(Decoder::Winner).rms()),
        error("rmse_vector", "vector's error", "The RMS error of the population vector.")
            .reads(|lab: &DecodingLab| lab.trials.errors(Decoder::Vector).rms()),
        error("rmse_likelihood", "likelihood's error", "The RMS error of the likelihood's peak.")
            .ink(Ink::Network)
            .reads(|lab: &DecodingLab| lab.trials.errors(Decoder::Likelihood).rms()),
        error("rmse_map", "posterior's error", "The RMS error of the posterior's peak (MAP).")
            .only_on(&[TRIAL, ERRORS])
            .reads(|lab: &DecodingLab| lab.trials.errors(Decoder::Map).rms()),
        bias("bias_winner", "winner's bias", "The mean error of the most active neuron's preference.")
            .reads(|lab: &DecodingLab| lab.trials.errors(Decoder::Winner).bias()),
        bias("bias_vector", "vector's bias", "The mean error of the population vector.")
            .reads(|lab: &DecodingLab| lab.trials.errors(Decoder::Vector).bias()),
        bias("bias_likelihood", "likelihood's bias", "The mean error of the likelihood's peak.")
            .ink(Ink::Network)
            .reads(|lab: &DecodingLab| lab.trials.errors(Decoder::Likelihood).bias()),
        bias("bias_map", "posterior's bias", "The mean error of the posterior's peak (MAP).")
            .reads(|lab: &DecodingLab| lab.trials.errors(Decoder::Map).bias()),
    ]
}

fn other_readouts() -> Vec<ReadoutEntry<DecodingLab>> {
    vec![
        Readout::new("fisher", "information J", "The Fisher information at the stimulus, without jitter.")
            .unit("/deg²")
            .only_on(&[INFORMATION, NOISE])
            .reads(|lab: &DecodingLab| lab.information),
        Readout::new("cramer_rao", "bound", "The Cramér-Rao bound √(1/J + jitter²): the least spread of an unbiased decoder.")
            .unit("°")
            .ink(Ink::Exact)
            .undefined("none")
            .reads(|lab: &DecodingLab| lab.bound),
        Readout::new("d_prime", "d′", "The difference between the two stimuli, over the bound.")
            .ink(Ink::Exact)
            .only_on(&[TWO_STIMULI])
            .reads(DecodingLab::d_prime),
        Readout::new(
            "percent_correct",
            "ordered rightly",
            "The share of trials, from 0 to 1, in which the likelihood's peaks put the two stimuli in the right order.",
        )
        .percent()
        .only_on(&[TWO_STIMULI])
        .reads(|lab: &DecodingLab| lab.trials.orderings.share_correct()),
        Readout::new("percent_predicted", "predicted", "The share Φ(d′/√2) that an ideal observer orders rightly.")
            .percent()
            .ink(Ink::Exact)
            .only_on(&[TWO_STIMULI])
            .reads(|lab: &DecodingLab| discrimination::ideal_share(lab.d_prime())),
        Readout::new("cue_weight", "second cue's weight", "The second cue's share of the information in the summed counts.")
            .percent()
            .only_on(&[TWO_CUES])
            .reads(DecodingLab::cue_weight),
        Readout::new("combined_shift", "predicted shift", "The second cue's weight times the conflict: where the summed counts should point.")
            .unit("°")
            .only_on(&[TWO_CUES])
            .reads(DecodingLab::combined_shift),
        Readout::new("combined_bound", "bound with both", "The spread that the summed counts' estimates should have.")
            .unit("°")
            .only_on(&[TWO_CUES])
            .reads(DecodingLab::combined_bound),
        Readout::new("fano", "Fano factor", "The variance of the first watched neuron's count, over its mean.")
            .only_on(&[NOISE])
            .reads(|lab: &DecodingLab| lab.trials.pair.fano_factor()),
        Readout::new("pair_correlation", "pair's correlation", "The correlation of the two watched neurons' counts.")
            .only_on(&[NOISE])
            .reads(|lab: &DecodingLab| lab.trials.pair.correlation()),
        Readout::new("trials_done", "trials", "How many trials have been decoded since the last change.")
            .not_on(&[TWO_CUES])
            .reads(|lab: &DecodingLab| lab.trials.done),
        Readout::new("silent_trials", "no spike", "How many trials had no spike. Only a prior answers those.")
            .only_on(&[ERRORS])
            .reads(|lab: &DecodingLab| lab.trials.silent),
    ]
}
