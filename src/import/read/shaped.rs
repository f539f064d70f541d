//! Activity in a long table, or in arrays whose axes are named.

use std::ops::Range;

use super::Reader;
use super::activity::{NEVER_NEGATIVE, Sums};
use super::columns::{Columns, RowsBy};
use super::direction::Direction;
use super::error::ReadResult;
use super::grid::{Grid, Place};
use super::timing::sample_step;
use crate::Error;
use crate::figure::short_number;
use crate::import::doubts::Doubt;
use crate::import::plan::Stamps;
use crate::import::request::{TIMES, TRIAL_ID};
use crate::statistics::median;

/// By how much of a bin a window's edge may miss the bin's start, and still be taken to meet it.
const BIN_ROUNDING: f64 = 1e-6;
/// The same for an axis with stamps, which may have single precision.
const STAMP_ROUNDING: f64 = 1e-3;

/// How a time axis is cut.
struct AxisCut {
    /// The length of each trial's bins, in seconds.
    steps: Vec<f64>,
    /// The indices of the bins within each trial's window. They may reach beyond the axis.
    bins: Vec<Range<f64>>,
    /// The time of the first bin, in seconds.
    start: f64,
}

/// The index of the first of some `stamps` that is not before a `time`. Beyond their ends they go on by this `step`.
fn index_from(stamps: &[f64], step: f64, time: f64) -> f64 {
    let last = stamps.len() - 1;
    let beyond = |end: usize| end as f64 + ((time - stamps[end]) / step - STAMP_ROUNDING).ceil();
    match time {
        _ if time > stamps[last] => beyond(last),
        _ if time > stamps[0] => stamps.partition_point(|stamp| *stamp < time - STAMP_ROUNDING * step) as f64,
        _ => beyond(0),
    }
}

impl Reader<'_> {
    pub(super) fn long_table(&mut self, direction: &Direction) -> ReadResult<Sums> {
        let pick = &self.roles.activity[0];
        let columns = self.checked(Columns::read(self.source, pick, RowsBy::Shape)?)?;
        if self.roles.activity.len() > 1 || columns.names.len() > 1 {
            return Err(self.source.named(Error::input("the activity of a long table is one column")).into());
        }
        let (neurons, ids, Some(trials)) = self.long_ids(&columns)? else {
            return Err(
                Doubt::question((TRIAL_ID, "NAME"), "A long table of counts needs its trial ids").into()
            );
        };
        let mut values = vec![None; neurons.len() * trials.count()];
        for (row, value) in columns.values.iter().enumerate() {
            let Some((neuron, trial)) = ids.of(row).zip(trials.of_row(row)) else { continue };
            if values[neuron * trials.count() + trial].replace(*value).is_some() {
                let cause = format!(
                    "{} already has a value in this trial. Each trial needs an id of its own",
                    neurons[neuron].name
                );
                return Err(self.source.value_error(pick.item, &columns.names[0], row, &cause).into());
            }
        }
        let absent = if self.is_signed() { f64::NAN } else { 0.0 };
        self.by_trial(
            neurons,
            values.into_iter().map(|value| value.unwrap_or(absent)).collect(),
            &trials,
            direction,
        )
    }

    pub(super) fn array(&mut self, direction: &mut Direction) -> ReadResult<Sums> {
        let grid = self.grid(&self.roles.activity, false)?;
        direction.space_evenly(&grid.trials);
        let rows = grid.trials.count();
        if self.plan.has_time_axis() && rows == 1 && self.roles.has_direction() {
            return Err(Error::input(
                "a time axis is summed, which leaves one row. Call the bins of a trace trial",
            )
            .into());
        }
        let cut = self.plan.has_time_axis().then(|| self.cut_axis(&grid)).transpose()?;
        let mut values = vec![0.0; grid.neurons.len() * rows];
        let mut samples = vec![0.0; values.len()];
        for part in &grid.parts {
            let stored = || part.blocks.blocks.iter().flat_map(|block| &block.values);
            if let Some(value) = stored().find(|value| value.is_infinite()) {
                return Err(self.source.refusal(part.item, format!("must be finite, not {value}")).into());
            }
            if let Some(value) = stored().find(|value| **value < 0.0).filter(|_| !self.is_signed()) {
                let error = self
                    .source
                    .refusal(part.item, format!("holds {}, but {NEVER_NEGATIVE}", short_number(*value)));
                return Err(self.below_zero(error, stored()));
            }
            for block in &part.blocks.blocks {
                self.task.check()?;
                block.for_each(|index, value| {
                    let is_inside = |place: &Place| {
                        cut.as_ref().is_none_or(|cut| cut.bins[place.row].contains(&(place.time as f64)))
                    };
                    if let Some(place) = grid.place(part, index).filter(is_inside) {
                        values[place.neuron * rows + place.row] += value;
                        samples[place.neuron * rows + place.row] += 1.0;
                    }
                });
            }
        }
        // A neuron that lacks some of a row's bins is missing there, and so is a trial that the window overhangs.
        let due = |row: usize| match cut.as_ref().map(|cut| cut.bins[row].end - cut.bins[row].start) {
            Some(bins) if bins != f64::INFINITY => bins.max(1.0),
            _ => samples.iter().skip(row).step_by(rows).copied().fold(1.0, f64::max),
        };
        let due: Vec<f64> = (0..rows).map(due).collect();
        let is_short = samples.iter().zip(due.iter().cycle()).map(|(samples, due)| samples < due);
        values
            .iter_mut()
            .zip(is_short)
            .filter(|(_, is_short)| *is_short)
            .for_each(|(value, _)| *value = f64::NAN);
        let Some(AxisCut { steps, start, .. }) = cut else {
            return self.by_trial(grid.neurons, values, &grid.trials, direction);
        };
        if values.iter().all(|value| value.is_nan()) {
            let end = start + grid.bins as f64 * median(steps).unwrap_or(0.0);
            let [start, end] = [start, end].map(short_number);
            let cause = format!(
                "no trial has the whole window on its time axis, which runs from {start} to {end} s. The window must also hold the start of a bin"
            );
            return Err(self.source.named(Error::Input(cause)).into());
        }
        let entries = self.direction_entries(direction, &grid.trials)?;
        let are_valid = self.valid_trials(&grid.trials)?;
        let samples = due
            .into_iter()
            .zip(are_valid)
            .map(|(due, is_valid)| if is_valid { due } else { f64::NAN })
            .collect();
        Ok(Sums { neurons: grid.neurons, values, samples, sample_seconds: steps, entries })
    }

    fn cut_axis(&mut self, grid: &Grid) -> ReadResult<AxisCut> {
        let trials = &grid.trials;
        let stamps = self
            .roles
            .activity_times
            .as_ref()
            .map(|stamps| self.stamps_of_axis(stamps, grid.bins))
            .transpose()?;
        let by_stamps = stamps.as_deref().and_then(sample_step).map(|step| vec![step; trials.count()]);
        let source = self.source;
        let unknown = || source.named(Error::input("the time stamps do not rise"));
        let steps = self.durations(trials)?.or(by_stamps).ok_or_else(unknown)?;
        let start = stamps.as_ref().map_or(0.0, |stamps| stamps[0]);
        if self.plan.window.is_none() && self.roles.offset.is_none() {
            self.phrases.timing =
                format!("in bins of {} s", short_number(median(steps.iter().copied()).unwrap_or(0.0)));
            return Ok(AxisCut { steps, bins: vec![0.0..f64::INFINITY; trials.count()], start });
        }
        let onsets = self.onsets_by_trial(trials)?;
        let spans = self.spans_after(
            &onsets,
            trials,
            if stamps.is_some() { "the time stamps' zero" } else { "the first bin's start" },
        )?;
        let bins = |trial: usize| {
            let [first, end] = spans[trial].map(|time| match &stamps {
                Some(stamps) => index_from(stamps, steps[trial], time + onsets[trial]),
                None => ((time + onsets[trial]) / steps[trial] - BIN_ROUNDING).ceil(),
            });
            first..end
        };
        Ok(AxisCut { bins: (0..trials.count()).map(bins).collect(), steps, start })
    }

    /// The time of each of so many `bins`, in seconds. One stamp more than that makes them the bins' edges.
    fn stamps_of_axis(&mut self, stamps: &Stamps, bins: usize) -> ReadResult<Vec<f64>> {
        self.honours(TIMES);
        let are_edges =
            stamps.pick().is_some_and(|pick| self.source.items()[pick.item].lengths == [bins + 1]);
        self.stamps(stamps, bins + usize::from(are_edges), "the time axis")
    }
}
