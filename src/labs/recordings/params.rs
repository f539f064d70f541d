//! The recordings lab's parameters.

use std::path::PathBuf;

use crate::labs::LabSettings;
use crate::labs::common::split::SPLIT;
use crate::labs::common::weighting::{WEIGHTING, weighting_param};
use crate::models::decoding::{SimulatedReaches, Split};
use crate::models::population::Weighting;
use crate::param::{Key, Param, Params, choices};
use crate::{Result, data};

const EXTENSIONS: &[&str] =
    &["csv", "tsv", "txt", "tab", "dat", "xlsx", "mat", "npy", "npz", "nwb", "h5", "hdf5"];

const DATA: Key<Option<PathBuf>> = Key::new("data");
pub const ACTIVITY: Key<String> = Key::new("activity");
pub const DIRECTION: Key<String> = Key::new("direction");
pub const UNITS: Key<Units> = Key::new("units");
pub const DURATION: Key<String> = Key::new("duration");
const POOL: Key<usize> = Key::new("pool");
const MIN_SPEED: Key<f64> = Key::new("min_speed");
pub const SHEET: Key<String> = Key::new("sheet");
const CELLS: Key<usize> = Key::new("cells");
const TRIALS: Key<usize> = Key::new("trials");
const TWO_PEAKED: Key<f64> = Key::new("two_peaked");
const STRETCH: Key<f64> = Key::new("stretch");
const NEURON: Key<usize> = Key::new("neuron");
const ROW: Key<usize> = Key::new("row");

/// The unit of a file's angles, as the user gives it.
#[derive(Clone, Copy, PartialEq)]
pub enum Units {
    Auto,
    Degrees,
    Radians,
    /// Evenly spaced labels, the lowest at 0°.
    Index,
}

choices!(Units { Auto => "auto", Degrees => "deg", Radians => "rad", Index => "index" });

pub fn declarations() -> Vec<Param> {
    [file_params(), simulation_params(), study_params()].concat()
}

fn file_params() -> Vec<Param> {
    vec![
        DATA.path("data file", EXTENSIONS)
            .help("A table or a file of arrays. Without one, the recordings are simulated.")
            .into(),
        ACTIVITY
            .text("activity")
            .help(
                "The array or columns of counts or rates. In a table, by default, every column without \
                 another role.",
            )
            .structural()
            .reset_with(DATA)
            .when(has_file)
            .into(),
        DIRECTION
            .text("direction")
            .help(
                "Angles, or vectors such as a velocity. NAME:2 is an array's second column, and X,Y are \
                 two columns.",
            )
            .structural()
            .reset_with(DATA)
            .when(has_file)
            .into(),
        UNITS
            .choice("angles in")
            .worded(&[("auto", "automatic"), ("deg", "degrees"), ("rad", "radians"), ("index", "labels")])
            .help("The unit of the angles. index means evenly spaced labels, the lowest at 0°.")
            .structural()
            .reset_with(DATA)
            .when(has_file)
            .into(),
        DURATION
            .text("duration")
            .help(
                "The length of a row: seconds, or a column's name. By default a column named like \
                 duration, or else 1.",
            )
            .structural()
            .reset_with(DATA)
            .when(has_file)
            .into(),
        POOL.integer("rows to pool", 1, 1..=100_000)
            .slider(1.0..=20.0)
            .help("First sum each so many consecutive rows.")
            .structural()
            .reset_with(DATA)
            .when(has_file)
            .into(),
        MIN_SPEED
            .number("least speed", 0.0, 0.0..=1e12)
            .slider(0.0..=10.0)
            .help("Then drop rows whose vector is shorter than this.")
            .structural()
            .reset_with(DATA)
            .when(has_file)
            .into(),
        SHEET
            .text("sheet")
            .help("A workbook's sheet. By default the first that holds a table.")
            .folded()
            .structural()
            .reset_with(DATA)
            .when(has_file)
            .into(),
    ]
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
            .help("Whose tuning is shown, counted from 1 and round again.")
            .into(),
        ROW.integer("row shown", 0, 0..=100_000_000)
            .slider(0.0..=200.0)
            .help("Whose fan is shown, counted from 1 and round again. At 0 they take turns.")
            .into(),
        SPLIT
            .choice("folds")
            .structural()
            .help("Five folds: every fifth row, or five stretches of time.")
            .into(),
        weighting_param().into(),
    ]
}

fn has_file(params: &Params) -> bool {
    params.get(DATA).is_some()
}

fn is_simulated(params: &Params) -> bool {
    !has_file(params)
}

/// A user's file, and how to read it. A name that is empty is looked for.
#[derive(Clone)]
pub struct FileSettings {
    pub path: PathBuf,
    pub sheet: String,
    pub activity: String,
    pub direction: String,
    pub units: Units,
    /// Seconds, or a name.
    pub duration: String,
    pub pool: usize,
    pub min_speed: f64,
}

/// How the decoders are fitted and judged.
#[derive(Clone, Copy)]
pub struct Method {
    pub split: Split,
    /// Of the population vector.
    pub weighting: Weighting,
}

#[derive(Clone)]
pub struct Settings {
    pub file: Option<FileSettings>,
    /// What is decoded without a file.
    pub simulated: SimulatedReaches,
    pub method: Method,
    /// Counted from 0, and round again.
    pub neuron: usize,
    /// Likewise. Without one, the rows take turns.
    pub row: Option<usize>,
}

impl LabSettings for Settings {
    fn read(params: &Params) -> Result<Self> {
        let file = params.get(DATA).map(|path| FileSettings {
            path,
            sheet: params.get(SHEET),
            activity: params.get(ACTIVITY),
            direction: params.get(DIRECTION),
            units: params.get(UNITS),
            duration: params.get(DURATION),
            pool: params.get(POOL),
            min_speed: params.get(MIN_SPEED),
        });
        Ok(Self {
            file,
            simulated: SimulatedReaches {
                cells: params.get(CELLS),
                trials: params.get(TRIALS),
                two_peaked: params.get(TWO_PEAKED),
                stretch: params.get(STRETCH),
            },
            method: Method { split: params.get(SPLIT), weighting: params.get(WEIGHTING) },
            neuron: params.get(NEURON) - 1,
            row: params.get(ROW).checked_sub(1),
        })
    }

    fn files(&self) -> Vec<PathBuf> {
        let Some(file) = &self.file else { return Vec::new() };
        let roles = [&file.activity, &file.direction, &file.duration];
        let companions = roles.into_iter().flat_map(|wanted| data::companions(&file.path, wanted));
        companions.chain([file.path.clone()]).collect()
    }
}
