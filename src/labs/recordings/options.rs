//! The parameters that say how a user's file is to be read.

use super::params::Settings;
use crate::data::Span;
use crate::import::request::{
    ACTIVITY, APPLY, AXES, BIN, CLOCK, DATA, DIRECTION, DURATION, FROM, INTERVALS, LAG, LINES, MIN_SPEED,
    NEURON_ID, OFFSET, ONSET, PERIOD, POOL, QUALITY, SHEET, SKIP, SPIKES, TARGETS, TIMES, TRIAL_ID, UNITS,
    VALUES, WINDOW, WITH,
};
use crate::labs::Grip;
use crate::param::{Declaration, Key, Param, Params, Setting};
use crate::value::Changes;

/// The extensions of the data files that the lab opens.
pub const EXTENSIONS: &[&str] =
    &["csv", "tsv", "txt", "tab", "dat", "xlsx", "mat", "npy", "npz", "nwb", "h5", "hdf5"];

pub const WINDOW_START: Grip<Settings> =
    Grip::new("window-start", |settings, at| moved_end(settings, 0, at.x));
pub const WINDOW_END: Grip<Settings> = Grip::new("window-end", |settings, at| moved_end(settings, 1, at.x));

/// The change that drags the counting window's start (`end` 0) or its end (1) to this many `seconds` after the onset.
fn moved_end(settings: &Settings, end: usize, seconds: f64) -> Changes {
    const SHORTEST_MS: f64 = 10.0;
    let Some(window) = settings.file.as_ref().and_then(|file| file.request.window) else { return Vec::new() };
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
    params.get(DATA).is_some() || !params.held.is_empty()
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
            "Angles, or vectors such as a velocity. NAME:2 is an array's second column, X,Y are two columns, and none leaves only the geometry.",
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
        name(
            APPLY,
            "apply to",
            "Activity of the same neurons without directions, such as sleep, which the fitted decoders then read.",
        ),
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
        folded_name(LINES, "lines", "FROM:TO reads only these lines of a table or a sheet, counted from 1, with the header among them."),
        QUALITY
            .choice("units to take")
            .worded(&[("usable", "all but noise"), ("good", "only good ones")])
            .help("Which sorted units count, by the verdicts of Phy, Kilosort or an NWB file. good leaves out multi-units.")
            .folded().of_file(),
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
            "The time stamps of a trace or of a time axis, where the file does not give them. NAME=STAMPS gives those of one array.",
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
            "The unit of every time and duration in the files: s, ms, or their sampling rate in Hz. NAME=UNIT gives that of one array.",
        ),
    ]
}

fn selection() -> Vec<Param> {
    vec![
        folded_name(
            FROM,
            "direction's origin",
            "X,Y of the place that the direction points from, such as the rear marker on a head.",
        ),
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
