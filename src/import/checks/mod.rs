//! The checks on what was read. Each stands alone: it sees no other's verdict, and changes nothing.
//!
//! `docs/labs/recordings-checks.md` lists them by name, and `import/tests/checks.rs` has a case for each.

mod angles;
mod clocks;
mod neurons;
mod options;
mod study;
mod trials;

pub use self::trials::question_of_lines;
use super::doubts::Doubt;
use super::plan::Plan;
use super::read::Reading;
use super::request::{APPLY, Request};
use crate::data::Source;
use crate::models::decoding::Study;

/// What a check on the rows can look at.
pub struct Evidence<'a> {
    pub source: &'a Source,
    pub request: &'a Request,
    pub plan: &'a Plan,
    pub reading: &'a Reading,
}

/// What a check on the fitted rows can look at.
pub struct Fitted<'a> {
    pub study: &'a Study,
    pub plan: &'a Plan,
    /// Labels were spread over the whole circle, for want of the number of targets.
    pub is_spread: bool,
}

type RowCheck = fn(&Evidence<'_>) -> Option<Doubt>;
type OptionCheck = fn(&Evidence<'_>) -> Vec<Doubt>;
type StudyCheck = fn(&Fitted<'_>) -> Option<Doubt>;

/// The checks on the rows, each with its name. Where several would amend the request, the first has its way.
pub const OF_ROWS: [(&str, RowCheck); 31] = [
    ("clocks disagree", clocks::disagree),
    ("long rows", clocks::long_rows),
    ("sparse stamps", clocks::sparse_stamps),
    ("unlikely spike rate", clocks::unlikely_spike_rate),
    ("coarse times", clocks::coarse_times),
    ("tuned in another unit", angles::tuned_in_another_unit),
    ("degrees like radians", angles::degrees_like_radians),
    ("radians like degrees", angles::radians_like_degrees),
    ("length as an angle", angles::length_as_an_angle),
    ("narrow span", angles::narrow_span),
    ("early wrap", angles::early_wrap),
    ("angles as a vector", angles::angles_as_a_vector),
    ("code for blanks", angles::code_for_blanks),
    ("lost as zero", angles::lost_as_zero),
    ("unused directions", angles::unused_directions),
    ("named like rates", neurons::named_like_rates),
    ("fractional counts", neurons::fractional_counts),
    ("no activity", neurons::no_activity),
    ("repeats as neurons", neurons::repeats_as_neurons),
    ("noiseless columns", neurons::noiseless_columns),
    ("costly gaps", neurons::costly_gaps),
    ("doubled spikes", neurons::doubled_spikes),
    ("short index", neurons::short_index),
    ("second table", trials::second_table),
    ("rows without ids", trials::rows_without_ids),
    ("paired by order", trials::paired_by_order),
    ("silent rows", trials::silent_rows),
    ("repeated onsets", trials::repeated_onsets),
    ("long window", trials::long_window),
    ("unused stamps of an axis", trials::unused_stamps_of_axis),
    ("unused time column", trials::unused_time_column),
];

/// The checks that find what the user has said in vain. Each can have several findings.
pub const OF_OPTIONS: [(&str, OptionCheck); 4] = [
    ("idle options", options::idle_options),
    ("surplus names", options::surplus_names),
    ("unmatched skips", options::unmatched_skips),
    ("idle files", options::idle_files),
];

pub const OF_STUDY: [(&str, StudyCheck); 5] = [
    ("directions in one fold", study::directions_in_one_fold),
    ("leaking folds", study::leaking_folds),
    ("unlikely mean rate", study::unlikely_mean_rate),
    ("open circle of labels", study::open_circle_of_labels),
    ("unlike applied rates", study::unlike_applied_rates),
];

pub fn of_rows(evidence: &Evidence<'_>) -> Vec<Doubt> {
    let of_options = OF_OPTIONS.iter().flat_map(|(_, check)| check(evidence));
    OF_ROWS.iter().filter_map(|(_, check)| check(evidence)).chain(of_options).collect()
}

/// The findings on the activity that the decoders are applied to. They are only warnings, since the options are the labelled activity's.
pub fn of_applied(evidence: &Evidence<'_>) -> impl Iterator<Item = Doubt> {
    let found = OF_ROWS.iter().filter_map(|(_, check)| check(evidence));
    found.map(|doubt| {
        Doubt::warning((APPLY, ""), format!("Of the activity to decode: {}", doubt.question.request))
    })
}

pub fn of_study(fitted: &Fitted<'_>) -> Vec<Doubt> {
    OF_STUDY.iter().filter_map(|(_, check)| check(fitted)).collect()
}

impl Evidence<'_> {
    fn rows(&self) -> usize {
        self.reading.entries.len()
    }

    /// Each neuron's counts.
    fn counts(&self) -> std::slice::Chunks<'_, f64> {
        self.reading.bins.counts.chunks(self.rows().max(1))
    }

    fn has_spikes(&self) -> bool {
        !self.plan.roles.spikes.is_empty()
    }

    /// The median length of a row, in seconds.
    fn row_seconds(&self) -> Option<f64> {
        crate::statistics::median(self.reading.bins.durations.iter().copied())
    }
}
