//! The parameters that say how a user's file is to be read.

use std::path::PathBuf;

use super::params::Settings;
use crate::data::{self, Span};
use crate::error::excerpt;
use crate::labs::Grip;
use crate::param::{Choice, Declaration, Key, Param, Params, Setting, choices};
use crate::value::Changes;
use crate::{Error, Result};

/// The extensions of the data files that the lab opens.
pub const EXTENSIONS: &[&str] =
    &["csv", "tsv", "txt", "tab", "dat", "xlsx", "mat", "npy", "npz", "nwb", "h5", "hdf5"];

pub const DATA: Key<Option<PathBuf>> = Key::new("data");
pub const WITH: Key<Vec<String>> = Key::new("with");
pub const ACTIVITY: Key<String> = Key::new("activity");
pub const SPIKES: Key<String> = Key::new("spikes");
pub const DIRECTION: Key<String> = Key::new("direction");
pub const UNITS: Key<Units> = Key::new("units");
pub const DURATION: Key<String> = Key::new("duration");
pub const VALUES: Key<Values> = Key::new("values");
pub const AXES: Key<String> = Key::new("axes");
pub const NEURON_ID: Key<String> = Key::new("neuron_id");
pub const TRIAL_ID: Key<String> = Key::new("trial_id");
pub const ONSET: Key<String> = Key::new("onset");
pub const OFFSET: Key<String> = Key::new("offset");
pub const WINDOW: Key<String> = Key::new("window");
pub const INTERVALS: Key<String> = Key::new("intervals");
pub const BIN: Key<f64> = Key::new("bin");
pub const TIMES: Key<String> = Key::new("times");
pub const LAG: Key<f64> = Key::new("lag");
pub const CLOCK: Key<String> = Key::new("clock");
pub const PERIOD: Key<Period> = Key::new("period");
pub const TARGETS: Key<usize> = Key::new("targets");
pub const SKIP: Key<String> = Key::new("skip");
pub const POOL: Key<usize> = Key::new("pool");
pub const MIN_SPEED: Key<f64> = Key::new("min_speed");
pub const SHEET: Key<String> = Key::new("sheet");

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

/// What the numbers of the activity are.
#[derive(Clone, Copy, PartialEq)]
pub enum Values {
    Auto,
    Counts,
    Rates,
    Signed,
}

choices!(Values { Auto => "auto", Counts => "counts", Rates => "rates", Signed => "signed" });

/// Whether the stimulus repeats after 360°, as a direction does, or after 180°, as an orientation does.
#[derive(Clone, Copy, PartialEq)]
pub enum Period {
    Direction,
    Orientation,
}

choices!(Period { Direction => "360", Orientation => "180" });

impl Period {
    /// The factor by which the file's angles are multiplied in a study, so that one period is one turn.
    pub fn factor(self) -> f64 {
        if self == Self::Direction { 1.0 } else { 2.0 }
    }

    /// Converts an angle of a study to degrees as the file means them, which halves an orientation again.
    pub fn degrees(self, radians: f64) -> f64 {
        radians.to_degrees() / self.factor()
    }
}

/// What an axis of the activity runs through.
#[derive(Clone, Copy, PartialEq)]
pub enum ArrayAxis {
    Neuron,
    Trial,
    Direction,
    Repeat,
    Time,
}

choices!(ArrayAxis { Neuron => "neuron", Trial => "trial", Direction => "direction", Repeat => "repeat", Time => "time" });

pub const WINDOW_START: Grip<Settings> =
    Grip::new("window-start", |settings, at| moved_end(settings, 0, at.x));
pub const WINDOW_END: Grip<Settings> = Grip::new("window-end", |settings, at| moved_end(settings, 1, at.x));

/// The change that drags the counting window's start (`end` 0) or its end (1) to this many `seconds` after the onset.
fn moved_end(settings: &Settings, end: usize, seconds: f64) -> Changes {
    const SHORTEST_MS: f64 = 10.0;
    let Some(window) = settings.file.as_ref().and_then(|file| file.window) else { return Vec::new() };
    let [from, to] = window.map(|seconds| 1000.0 * seconds);
    let dragged = (1000.0 * seconds).round();
    let [from, to] =
        if end == 0 { [dragged.min(to - SHORTEST_MS), to] } else { [from, dragged.max(from + SHORTEST_MS)] };
    vec![WINDOW.to(window_text([from / 1000.0, to / 1000.0]))]
}

fn window_text(window: Span) -> String {
    let [from, to] = window.map(|seconds| (seconds * 1e6).round() / 1e6 + 0.0);
    format!("{from}:{to}")
}

pub fn declarations() -> Vec<Param> {
    let data = DATA.path("data file", EXTENSIONS).help(
        "A table, a file of arrays, or a Kilosort or Phy folder, which its spike_times.npy stands for. \
         Without one, the recordings are simulated.",
    );
    [vec![data.into()], usual(), layout(), timing(), selection()].concat()
}

pub fn has_file(params: &Params) -> bool {
    params.get(DATA).is_some()
}

trait OfFile {
    /// Finishes a parameter that applies only with a file, and returns to its default when the file changes.
    fn of_file(self) -> Param;
}

impl<T: Setting + 'static> OfFile for Declaration<T> {
    fn of_file(self) -> Param {
        self.structural().reset_with(DATA).when(has_file).into()
    }
}

fn name(key: Key<String>, label: &'static str, help: &'static str) -> Param {
    key.text(label).help(help).of_file()
}

fn folded_name(key: Key<String>, label: &'static str, help: &'static str) -> Param {
    key.text(label).help(help).folded().of_file()
}

fn usual() -> Vec<Param> {
    vec![
        name(
            ACTIVITY,
            "activity",
            "The array or columns of counts or rates. In a table, by default, every column without another role.",
        ),
        name(
            SPIKES,
            "or spike times",
            "A list of times for each neuron, or one list beside the neurons' ids.",
        ),
        name(
            DIRECTION,
            "direction",
            "Angles, or vectors such as a velocity. NAME:2 is an array's second column, and X,Y are two columns.",
        ),
        UNITS
            .choice("angles in")
            .worded(&[("auto", "automatic"), ("deg", "degrees"), ("rad", "radians"), ("index", "labels")])
            .help("The unit of the angles. index means evenly spaced labels, the lowest at 0°.")
            .of_file(),
        name(
            DURATION,
            "duration",
            "The length of a row, or of one bin of a time axis: seconds, or a column's name. By default a column named like duration, or else 1.",
        ),
        name(
            ONSET,
            "trial onsets",
            "When each trial starts. Without onsets, spike times count from their own trial's start.",
        ),
        name(WINDOW, "counting window", "FROM:TO, in seconds after the onset. It also cuts a time axis."),
    ]
}

fn layout() -> Vec<Param> {
    vec![
        WITH.files("further files", EXTENSIONS).help("Files whose arrays or columns can be named too.").folded().of_file(),
        VALUES
            .choice("values are")
            .worded(&[("auto", "automatic"), ("signed", "signed, as ΔF/F")])
            .help("Counts are divided by the duration, and rates are not. Signed values have no Poisson decoders.")
            .folded().of_file(),
        folded_name(AXES, "axes", "What each axis of the activity or the spikes is, with commas between: neuron, trial, direction, repeat or time."),
        folded_name(NEURON_ID, "neuron ids", "In a long table, the neuron of each row or spike."),
        folded_name(TRIAL_ID, "trial ids", "In a long table, the trial of each row or spike."),
        folded_name(SHEET, "sheet", "A workbook's sheet. By default the first that holds a table."),
    ]
}

fn timing() -> Vec<Param> {
    vec![
        folded_name(OFFSET, "trial ends", "When each trial ends, in place of a window."),
        folded_name(
            INTERVALS,
            "table of trials",
            "An NWB file's table of trials. By default the one named trials, or the only one.",
        ),
        BIN.number("bin width", 0.0, 0.0..=1e6)
            .unit("s")
            .slider(0.0..=1.0)
            .help("Cuts a continuous trace into bins, from its first sample. Zero means trials.")
            .folded()
            .of_file(),
        folded_name(
            TIMES,
            "time stamps",
            "The time stamps of a continuous direction, where the file does not give them.",
        ),
        LAG.number("lag", 0.0, -1e4..=1e4)
            .unit("s")
            .slider(-0.5..=0.5)
            .help("The activity leads the direction by this much.")
            .folded()
            .of_file(),
        folded_name(
            CLOCK,
            "clock",
            "The unit of every time and duration in the files: s, ms, or their sampling rate in Hz.",
        ),
    ]
}

fn selection() -> Vec<Param> {
    vec![
        PERIOD
            .choice("angles are")
            .worded(&[("360", "directions"), ("180", "orientations")])
            .help("After how many degrees the stimulus is the same again.")
            .folded()
            .of_file(),
        TARGETS
            .integer("number of targets", 0, 0..=3600)
            .slider(0.0..=36.0)
            .help("For labels: the circle has so many targets. At 0, as many as occur.")
            .folded()
            .of_file(),
        folded_name(
            SKIP,
            "directions to skip",
            "Rows with these directions are left out, such as -1 for blanks. Put commas between them.",
        ),
        POOL.integer("rows to pool", 1, 1..=100_000)
            .slider(1.0..=20.0)
            .help("So many consecutive rows are summed into one.")
            .folded()
            .of_file(),
        MIN_SPEED
            .number("least speed", 0.0, 0.0..=1e12)
            .slider(0.0..=10.0)
            .help("After pooling, rows whose vector is shorter than this are dropped.")
            .folded()
            .of_file(),
    ]
}

/// A user's file, and how to read it. A role whose name is empty is found or guessed from the file.
#[derive(Clone)]
pub struct FileSettings {
    pub path: PathBuf,
    /// The further files whose arrays or columns can be named.
    pub added: Vec<String>,
    pub sheet: String,
    pub activity: String,
    pub spikes: String,
    pub direction: String,
    pub units: Units,
    /// The length of a row: a number of seconds, or the name of an item.
    pub duration: String,
    pub values: Values,
    pub axes: Vec<ArrayAxis>,
    pub neuron_id: String,
    pub trial_id: String,
    pub onset: String,
    pub offset: String,
    /// The counting window, in seconds after the onset.
    pub window: Option<Span>,
    pub intervals: String,
    pub bin_seconds: Option<f64>,
    pub times: String,
    pub lag_seconds: f64,
    /// How many units of the files' times make a second, if the user has said.
    pub ticks_per_second: Option<f64>,
    pub period: Period,
    pub targets: Option<usize>,
    /// The directions whose rows are left out, in the file's own unit.
    pub skipped: Vec<f64>,
    pub pool: usize,
    pub min_speed: f64,
}

impl FileSettings {
    pub fn read(params: &Params) -> Result<Option<Self>> {
        let Some(path) = params.get(DATA) else { return Ok(None) };
        Ok(Some(Self {
            path,
            added: params.get(WITH),
            sheet: params.get(SHEET),
            activity: params.get(ACTIVITY),
            spikes: params.get(SPIKES),
            direction: params.get(DIRECTION),
            units: params.get(UNITS),
            duration: params.get(DURATION),
            values: params.get(VALUES),
            axes: parsed(params, AXES, axes, "some of neuron, trial, direction, repeat and time, each once")?
                .unwrap_or_default(),
            neuron_id: params.get(NEURON_ID),
            trial_id: params.get(TRIAL_ID),
            onset: params.get(ONSET),
            offset: params.get(OFFSET),
            window: parsed(params, WINDOW, window, "FROM:TO in seconds, the lower first, such as 0:0.5")?,
            intervals: params.get(INTERVALS).trim().to_owned(),
            bin_seconds: Some(params.get(BIN)).filter(|seconds| *seconds > 0.0),
            times: params.get(TIMES),
            lag_seconds: params.get(LAG),
            ticks_per_second: parsed(params, CLOCK, clock, "s, ms or a sampling rate in Hz")?,
            period: params.get(PERIOD),
            targets: Some(params.get(TARGETS)).filter(|targets| *targets > 0),
            skipped: parsed(
                params,
                SKIP,
                |text| text.split(',').map(number).collect(),
                "numbers with commas between",
            )?
            .unwrap_or_default(),
            pool: params.get(POOL),
            min_speed: params.get(MIN_SPEED),
        }))
    }

    pub fn files(&self) -> Vec<PathBuf> {
        let Self { activity, spikes, direction, duration, neuron_id, trial_id, onset, offset, times, .. } =
            self;
        let wanted = [activity, spikes, direction, duration, neuron_id, trial_id, onset, offset, times];
        data::files_read(&self.path, &self.added, wanted.into_iter().map(String::as_str))
    }
}

/// Parses a text parameter, and gives `None` if it is empty. The error says that it must have this `form`.
fn parsed<T>(
    params: &Params,
    key: Key<String>,
    parse: impl Fn(&str) -> Option<T>,
    form: &str,
) -> Result<Option<T>> {
    let text = params.get(key);
    let refusal = || Error::input(format!("{key} must be {form}, not \"{}\"", excerpt(&text)));
    (!text.trim().is_empty())
        .then(|| parse(text.trim().to_lowercase().as_str()).ok_or_else(refusal))
        .transpose()
}

fn number(text: &str) -> Option<f64> {
    text.trim().replace(',', ".").replace('−', "-").parse().ok().filter(|number: &f64| number.abs() <= 1e12)
}

fn window(text: &str) -> Option<Span> {
    let (from, to) = text.split_once(':')?;
    Some([number(from)?, number(to)?]).filter(|[from, to]| to - from >= 1e-6)
}

/// The ticks per second of a clock that is given as `s`, `ms` or a rate in Hz.
fn clock(text: &str) -> Option<f64> {
    match text {
        "s" => Some(1.0),
        "ms" => Some(1000.0),
        rate => number(rate.trim_end_matches("hz")).filter(|rate| *rate >= 1e-6),
    }
}

fn axes(text: &str) -> Option<Vec<ArrayAxis>> {
    let axis = |word: &str| {
        ArrayAxis::ALL.iter().copied().find(|axis| axis.name() == word.trim().trim_end_matches('s'))
    };
    let axes: Vec<ArrayAxis> = text.split(',').map(axis).collect::<Option<_>>()?;
    (1..axes.len()).all(|axis| !axes[..axis].contains(&axes[axis])).then_some(axes)
}
