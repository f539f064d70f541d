//! The recordings lab's parameters.

use std::path::PathBuf;

use super::options::{self, has_file};
use crate::Result;
use crate::import::request::{DATA, Files, Request, SPLIT};
use crate::labs::LabSettings;
use crate::labs::common::weighting::{WEIGHTING, weighting_param};
use crate::models::decoding::{DecoderKind, SimulatedReaches, Split};
use crate::models::population::Weighting;
use crate::param::{Key, Param, Params, choices};

const CELLS: Key<usize> = Key::new("cells");
const TRIALS: Key<usize> = Key::new("trials");
const TWO_PEAKED: Key<f64> = Key::new("two_peaked");
const STRETCH: Key<f64> = Key::new("stretch");
const NEURON: Key<usize> = Key::new("neuron");
const ROW: Key<usize> = Key::new("row");
const SCROLL: Key<f64> = Key::new("scroll");
const DECODER: Key<DecoderKind> = Key::new("decoder");

choices!(DecoderKind {
    Discriminant => "discriminant",
    Bayes => "bayes",
    Likelihood => "likelihood",
    Linear => "linear",
    Vector => "vector",
});

pub fn declarations() -> Vec<Param> {
    [options::declarations(), simulation_params(), study_params()].concat()
}

fn simulation_params() -> Vec<Param> {
    vec![
        CELLS
            .integer("simulated neurons", 60, 1..=1000)
            .logarithmic()
            .help("The number of simulated neurons.")
            .structural()
            .when(is_simulated)
            .into(),
        TRIALS
            .integer("simulated trials", 160, 16..=4000)
            .logarithmic()
            .help("Reaches of 0.3 s, to eight targets in turn.")
            .structural()
            .when(is_simulated)
            .into(),
        TWO_PEAKED
            .number("two-peaked share", 0.1, 0.0..=1.0)
            .help("The share of simulated neurons with two opposite peaks.")
            .structural()
            .when(is_simulated)
            .into(),
        STRETCH
            .number("lopsidedness", 1.0, 1.0..=10.0)
            .help("Above 1, the simulated neurons prefer left and right over up and down.")
            .structural()
            .when(is_simulated)
            .into(),
    ]
}

fn study_params() -> Vec<Param> {
    vec![
        NEURON
            .integer("neuron shown", 1, 1..=20_000)
            .slider(1.0..=200.0)
            .help("The neuron whose tuning is shown, counted from 1. Past the last one, the count starts again.")
            .idle_on(&["Decoders", "Classifiers", "Geometry", "Noise"]).into(),
        ROW.integer("row shown", 0, 0..=100_000_000)
            .slider(0.0..=200.0)
            .help("The row whose votes are shown, or where a trace starts, counted from 1. At 0 the rows take turns.")
            .idle_on(&["Decoders", "Classifiers", "Geometry", "Noise"]).into(),
        SCROLL
            .number("trace shown from", 0.0, 0.0..=100.0)
            .unit("%")
            .help("How far through a trace its view is. At 0 it starts at the row shown, or scrolls.")
            .reset_with(DATA)
            .when(has_file)
            .into(),
        DECODER.choice("decoder shown").help("The decoder whose confusions are shown, and whose answers lie on a trace.").idle_on(&["Tuning", "Trials", "Decoders", "Geometry", "Noise"]).into(),
        SPLIT
            .choice("folds")
            .structural()
            .help("Five folds: every fifth row, or five stretches of time.")
            .into(),
        weighting_param().into(),
    ]
}

fn is_simulated(params: &Params) -> bool {
    !has_file(params)
}

/// A user's files, and how to read them.
#[derive(Clone)]
pub struct FileSettings {
    pub files: Files,
    pub request: Request,
}

#[derive(Clone)]
pub struct Settings {
    pub file: Option<FileSettings>,
    /// What is decoded without a file.
    pub simulated: SimulatedReaches,
    pub split: Split,
    /// How much each neuron counts in the population vector.
    pub weighting: Weighting,
    /// The neuron that is shown, counted from 0. Past the last neuron, the count starts again.
    pub neuron: usize,
    /// The row that is shown, counted from 0 and modulo the number of rows. Without one, the rows take turns.
    pub row: Option<usize>,
    /// How far through a trace its view is held, from 0 to 1.
    pub scroll: Option<f64>,
    pub decoder: DecoderKind,
}

impl LabSettings for Settings {
    fn read(params: &Params) -> Result<Self> {
        Ok(Self {
            file: Files::read(params)
                .map(|files| Request::read(params).map(|request| FileSettings { files, request }))
                .transpose()?,
            simulated: SimulatedReaches {
                cells: params.get(CELLS),
                trials: params.get(TRIALS),
                two_peaked: params.get(TWO_PEAKED),
                stretch: params.get(STRETCH),
            },
            split: params.get(SPLIT),
            weighting: params.get(WEIGHTING),
            neuron: params.get(NEURON) - 1,
            row: params.get(ROW).checked_sub(1),
            scroll: Some(params.get(SCROLL) / 100.0).filter(|share| *share > 0.0),
            decoder: params.get(DECODER),
        })
    }

    fn files(&self) -> Vec<PathBuf> {
        self.file.as_ref().map(|file| file.files.paths(&file.request)).unwrap_or_default()
    }
}
