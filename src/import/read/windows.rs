//! The windows in which activity with a clock is counted: after onsets, or in bins along a trace.

use std::ops::Range;

use super::Reader;
use super::direction::Direction;
use super::error::ReadResult;
use super::timing::{Entries, TrialLayout, usual_step};
use crate::Error;
use crate::data::{MOST_VALUES, ROUNDING, Span};
use crate::figure::short_number;
use crate::import::request::{BIN, LAG, OFFSET, ONSET, TIMES, WINDOW};

const MOST_BINS: usize = MOST_VALUES / 10;
/// A span without any sample of a trace takes the one before, if that is fewer than this many steps away.
const LONGEST_HOLD: f64 = 1.5;

/// The samples at `times` that fall in each span.
pub fn samples_in(times: &[f64], spans: &[Span]) -> Entries {
    let first_from = |moment: f64| times.partition_point(|time| *time < moment - ROUNDING);
    spans
        .iter()
        .map(|[start, end]| if start < end { first_from(*start)..first_from(*end) } else { 0..0 })
        .collect()
}

/// The samples of a trace in each span. A span between two samples takes the earlier one, unless the trace has a gap
/// there.
pub fn trace_in(times: &[f64], spans: &[Span]) -> Entries {
    let step = usual_step(times).unwrap_or(0.0);
    let held = |(entries, [start, _]): (Range<usize>, &Span)| match entries.start.checked_sub(1) {
        Some(before) if entries.is_empty() && start - times[before] < LONGEST_HOLD * step => {
            before..entries.start
        }
        _ => entries,
    };
    samples_in(times, spans).into_iter().zip(spans).map(held).collect()
}

impl Reader<'_> {
    /// Each trial's window, in seconds after its onset. Without onsets, the account says that they count from this `start`.
    pub(super) fn spans_after(
        &mut self,
        onsets: &[f64],
        trials: &TrialLayout,
        start: &str,
    ) -> ReadResult<Vec<Span>> {
        let after = self.roles.onset.as_ref().map_or(start.to_owned(), |pick| self.source.quoted(pick.item));
        let (spans, words): (Vec<Span>, String) = if let Some(window) = self.plan.window {
            self.honours(WINDOW);
            (vec![window; onsets.len()], format!("from {} to {} s after {after}", window[0], window[1]))
        } else if let Some(offset) = &self.roles.offset {
            self.honours(OFFSET);
            let ends = self.seconds_by_trial(offset, trials)?;
            let spans = ends.iter().zip(onsets).map(|(end, onset)| [0.0, end - onset]).collect();
            (spans, format!("from {after} to {}", self.source.quoted(offset.item)))
        } else {
            let durations = self.durations(trials)?.unwrap_or_default();
            (durations.into_iter().map(|duration| [0.0, duration]).collect(), format!("from {after}"))
        };
        if !spans.iter().any(|[start, end]| start < end) {
            return Err(self.source.named(Error::input(format!("no trial has any length, {words}"))).into());
        }
        self.phrases.timing = words;
        Ok(self.delayed(&spans, -1.0))
    }

    /// Notes the spans for activity on the session's own clock, which has this `extent`: one at each onset, or bins. Gives the
    /// direction's entries in each.
    pub(super) fn windows(&mut self, direction: &Direction, extent: Span) -> ReadResult<Entries> {
        if direction.times.is_some() {
            self.honours(TIMES);
        }
        let onset = match (&self.roles.onset, self.plan.bin_seconds) {
            (_, Some(width)) => return self.bins(direction, extent, width),
            (Some(onset), None) => onset,
            (None, None) => return Err(Error::input("there are neither onsets nor a bin width").into()),
        };
        self.honours(ONSET);
        let onsets = self.seconds(onset)?;
        let trials = TrialLayout::Counted(onsets.len());
        let after = self.spans_after(&onsets, &trials, "")?;
        let spans: Vec<Span> =
            after.iter().zip(&onsets).map(|(span, onset)| span.map(|time| time + onset)).collect();
        let entries = match &direction.times {
            Some(times) => trace_in(times, &self.delayed(&spans, 1.0)),
            None => self.direction_entries(direction, &trials)?,
        };
        (self.facts.spans, self.facts.onsets) = (spans, onsets);
        Ok(entries)
    }

    pub(super) fn direction_entries(
        &self,
        direction: &Direction,
        trials: &TrialLayout,
    ) -> ReadResult<Entries> {
        match (direction.item, trials) {
            (Some(item), _) => self.entries(trials, item, direction.numbers(), &direction.are_skipped),
            (None, TrialLayout::Crossed { repeats, .. }) => {
                Ok((0..trials.count()).map(|row| row / repeats).map(|entry| entry..entry + 1).collect())
            }
            (None, _) => Ok(vec![0..0; trials.count()]),
        }
    }

    /// The `spans`, moved later by `lags` times the user's lag.
    pub(super) fn delayed(&mut self, spans: &[Span], lags: f64) -> Vec<Span> {
        self.honours(LAG);
        spans.iter().map(|span| span.map(|time| time + lags * self.plan.options.lag_seconds)).collect()
    }

    /// Notes bins of this `width` along the direction's trace, or without one along the `extent` of the activity.
    fn bins(&mut self, direction: &Direction, extent: Span, width: f64) -> ReadResult<Entries> {
        self.honours(BIN);
        let times = direction.times.as_deref().unwrap_or_default();
        let (first, length) = match times {
            // The last sample lasts as long as the others.
            [first, .., last] => (*first, last - first + usual_step(times).unwrap_or(0.0)),
            _ => (extent[0], extent[1] - extent[0]),
        };
        let count = (length / width + 1e-6).floor();
        if count > MOST_BINS as f64 {
            let length = short_number(length);
            return Err(Error::input(format!(
                "bins of {width} s over {length} s are too many. Is the clock right?"
            ))
            .into());
        }
        let spans: Vec<Span> =
            (0..count as usize).map(|bin| [bin, bin + 1].map(|edge| first + edge as f64 * width)).collect();
        self.phrases.timing = format!("in bins from {} s on", short_number(first));
        self.facts.spans = self.delayed(&spans, -1.0);
        Ok(trace_in(times, &spans))
    }
}
