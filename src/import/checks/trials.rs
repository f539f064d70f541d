//! Checks that the rows are the trials or bins that were meant.

use super::Evidence;
use crate::data::Source;
use crate::figure::short_number;
use crate::import::doubts::Doubt;
use crate::import::guess::{looks_like_times, named_like, stamps_of_axis};
use crate::import::read::usual_step;
use crate::import::request::{DIRECTION, LINES, NEURON_ID, ONSET, TIMES, TRIAL_ID, WINDOW};
use crate::statistics::median;

/// A row without any spike is suspect if the others have this many. Chance then gives one in 160,000.
const MANY_SPIKES: f64 = 12.0;
/// A window is too long if it lasts this many trials.
const LONGEST_WINDOW: f64 = 2.0;

/// The question whether to read only the first table, if another seems to follow it. It may explain why reading has failed.
pub fn question_of_lines(source: &Source) -> Option<Doubt> {
    let (next, _) = source.next_table()?;
    let request =
        format!("Another table or a remark starts on line {}. Give the lines of the one to read", next.line);
    let lines = format!("{}:{}", next.first_table.start(), next.first_table.end());
    Some(Doubt::question((LINES, "FROM:TO"), request).guessing(lines.as_str()))
}

/// Rows that seem to belong to another table were read with the first.
pub fn second_table(evidence: &Evidence<'_>) -> Option<Doubt> {
    /// A title and a header are no table yet.
    const FEWEST_LINES: usize = 3;
    evidence.source.next_table().filter(|(_, rows)| *rows >= FEWEST_LINES)?;
    Some(question_of_lines(evidence.source)?.unless(true))
}

/// Some rows of a long table have a value, but no neuron or no trial.
pub fn rows_without_ids(evidence: &Evidence<'_>) -> Option<Doubt> {
    let (item, rows) = *evidence
        .reading
        .facts
        .rows_without_id
        .iter()
        .max_by_key(|(_, rows)| *rows)
        .filter(|(_, rows)| *rows > 0)?;
    let role = if evidence.plan.roles.trial_id.as_ref().is_some_and(|pick| pick.item == item) {
        TRIAL_ID
    } else {
        NEURON_ID
    };
    let request = format!(
        "Rows that were left out because they have no id in {}: {rows}. If they belong to the recording, fill in their ids",
        evidence.source.quoted(item)
    );
    Some(Doubt::warning((role, "NAME"), request))
}

pub fn paired_by_order(evidence: &Evidence<'_>) -> Option<Doubt> {
    let request = "No trial ids stand beside the directions, so those are taken in the order in which the trials first appear";
    evidence.reading.facts.is_paired_by_order.then(|| Doubt::warning((TRIAL_ID, "NAME"), request))
}

/// Some rows have no spike at all, and the others many. Such rows were probably not recorded.
pub fn silent_rows(evidence: &Evidence<'_>) -> Option<Doubt> {
    let rows = Some(evidence.rows()).filter(|_| evidence.has_spikes())?;
    let mut totals = vec![0.0; rows];
    for counts in evidence.counts() {
        totals.iter_mut().zip(counts).for_each(|(total, count)| *total += count);
    }
    let silent = totals.iter().filter(|total| **total == 0.0).count();
    let usual = median(totals.into_iter().filter(|total| *total > 0.0))
        .filter(|usual| silent > 0 && *usual >= MANY_SPIKES)?;
    let is_binned = evidence.plan.bin_seconds.is_some();
    let (param, remedy) = if is_binned {
        (DIRECTION, "the direction should be NaN there")
    } else {
        (ONSET, "their onsets should be NaN")
    };
    let request = format!(
        "{silent} of the {rows} rows have no spike at all, and the others about {usual}. They count as silence. If they were not recorded, {remedy}"
    );
    Some(Doubt::warning((param, "NAME"), request))
}

fn sorted_onsets(evidence: &Evidence<'_>) -> Vec<f64> {
    let mut onsets =
        Vec::from_iter(evidence.reading.facts.onsets.iter().copied().filter(|onset| !onset.is_nan()));
    onsets.sort_by(f64::total_cmp);
    onsets
}

pub fn repeated_onsets(evidence: &Evidence<'_>) -> Option<Doubt> {
    let onsets = sorted_onsets(evidence);
    let same = onsets.chunk_by(|a, b| a == b).max_by_key(|same| same.len()).filter(|same| same.len() > 1)?;
    let request = format!(
        "{} trials have the same onset, {}. If they were aborted, their onsets should be NaN",
        same.len(),
        same[0]
    );
    Some(Doubt::warning((ONSET, "NAME"), request))
}

/// The window reaches far beyond a trial.
pub fn long_window(evidence: &Evidence<'_>) -> Option<Doubt> {
    let facts = &evidence.reading.facts;
    let (trial, measured) = match facts.trial_extent {
        Some([first, last]) => {
            (Some(last - first).filter(|length| *length > 0.0)?, "from a trial's start to its last spike")
        }
        None => (usual_step(&sorted_onsets(evidence))?, "from one onset to the next"),
    };
    let window = median(facts.spans.iter().map(|[start, end]| end - start))
        .filter(|window| *window > LONGEST_WINDOW * trial)?;
    let [window, trial] = [window, trial].map(short_number);
    let request = format!(
        "The window lasts {window} s, but it is only {trial} s {measured}. Check the clock, and give the window in seconds"
    );
    Some(Doubt::warning((WINDOW, "FROM:TO"), request))
}

/// A time axis was counted from its first bin, although the file has stamps for it that start elsewhere.
pub fn unused_stamps_of_axis(evidence: &Evidence<'_>) -> Option<Doubt> {
    let plan =
        Some(evidence.plan).filter(|plan| plan.has_time_axis() && plan.roles.activity_times.is_none())?;
    let item = stamps_of_axis(evidence.source, plan)?;
    let stamps = evidence.source.series(item, false).ok()?;
    // Stamps from 0 to one step on mark the start, the middle or the end of a first bin that starts at 0.
    let start_elsewhere = !(0.0..=1.01).contains(&(stamps[0] / usual_step(&stamps)?));
    let request = format!(
        "The time axis was taken to start at 0 s, but {} is as long and starts at {}. If those are its time stamps, say so, and choose a window",
        evidence.source.quoted(item),
        short_number(stamps[0])
    );
    start_elsewhere.then(|| Doubt::warning((TIMES, "NAME"), request))
}

/// Each row was taken to last a second, although the file has a column of times.
pub fn unused_time_column(evidence: &Evidence<'_>) -> Option<Doubt> {
    let source = Some(evidence.source).filter(|_| evidence.reading.facts.is_duration_assumed)?;
    let stamps = named_like(source, &["time", "times", "t"]).find(|item| looks_like_times(source, *item))?;
    let request = format!(
        "Each row is taken to last 1 s. If {} holds the time stamps of a trace, say so",
        source.quoted(stamps)
    );
    Some(Doubt::warning((TIMES, "NAME"), request))
}
