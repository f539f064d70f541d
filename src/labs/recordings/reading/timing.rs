//! Times and durations: which entry belongs to which trial, and the windows in which activity is counted.

use std::collections::HashMap;
use std::ops::Range;

use super::Reader;
use super::columns::Columns;
use super::direction::Direction;
use super::roles::{Duration, ask_for, named_like};
use crate::data::{Ids, MOST_VALUES, Pick, ROUNDING, Span};
use crate::figure::short_number;
use crate::labs::recordings::options::{BIN, CLOCK, DURATION, ONSET, TIMES, WINDOW};
use crate::statistics::median;
use crate::{Error, Result};

/// For each row, the entries of a series whose mean it takes.
pub type Entries = Vec<Range<usize>>;

/// A row that lasts longer than this many seconds is more likely measured in milliseconds.
const LONGEST_LIKELY_ROW: f64 = 45.0;
const USUAL_BIN: f64 = 0.2;

/// How the rows of the activity are told apart.
pub enum Trials {
    Counted(usize),
    /// All the repeats of one direction, and then those of the next.
    Crossed {
        directions: usize,
        repeats: usize,
    },
    /// By the item of a long table's ids.
    Named(usize, Ids),
}

impl Trials {
    pub fn count(&self) -> usize {
        match self {
            Self::Counted(count) => *count,
            Self::Crossed { directions, repeats } => directions * repeats,
            Self::Named(_, ids) => ids.names.len(),
        }
    }

    /// The trial of a long table's row.
    pub fn of_row(&self, row: usize) -> Option<usize> {
        if let Self::Named(_, ids) = self { ids.of(row) } else { None }
    }
}

/// Where activity with a clock is counted.
pub struct Windows {
    pub spans: Vec<Span>,
    /// Of the direction.
    pub entries: Entries,
    /// Empty for the bins of a trace.
    pub onsets: Vec<f64>,
}

/// The usual time from one of the `times` to the next.
pub fn usual_step(times: &[f64]) -> Option<f64> {
    median(times.windows(2).map(|pair| pair[1] - pair[0])).filter(|step| *step > 0.0)
}

/// The samples at `times` that fall in each span.
pub fn samples_in(times: &[f64], spans: &[Span]) -> Entries {
    let first_from = |moment: f64| times.partition_point(|time| *time < moment - ROUNDING);
    spans
        .iter()
        .map(|[start, end]| if start < end { first_from(*start)..first_from(*end) } else { 0..0 })
        .collect()
}

/// As [`samples_in`], but a span between two samples takes the earlier one, unless the trace has a gap there.
pub fn trace_in(times: &[f64], spans: &[Span]) -> Entries {
    let step = usual_step(times).unwrap_or(0.0);
    let held = |(entries, [start, _]): (Range<usize>, &Span)| match entries.start.checked_sub(1) {
        Some(before) if entries.is_empty() && start - times[before] < 1.5 * step => before..entries.start,
        _ => entries,
    };
    samples_in(times, spans).into_iter().zip(spans).map(held).collect()
}

impl Reader<'_> {
    /// How many of an item's units make a second, if the user or the file says.
    pub(super) fn ticks_per_second(&self, item: usize) -> Option<f64> {
        let item = &self.source.items()[item];
        if item.is_in_seconds {
            return Some(1.0);
        }
        let in_milliseconds = item.has_word(&["ms", "msec", "milliseconds"]).then_some(1000.0);
        let is_nwb = item.name.starts_with("units/") || item.name.starts_with("intervals/");
        let in_seconds = (is_nwb || item.has_word(&["s", "sec", "seconds"])).then_some(1.0);
        self.file.ticks_per_second.or(in_milliseconds).or(in_seconds)
    }

    /// One column of times. With `rows`, a matrix is turned so that it has that many.
    fn seconds(&self, pick: &Pick, rows: Option<usize>) -> Result<Vec<f64>> {
        let columns = Columns::read(self.source, pick, rows)?.require(
            self.source,
            |_| true,
            "a time must be finite",
        )?;
        if columns.names.len() > 1 {
            return Err(self
                .source
                .refusal(pick.item, "has several columns. Add :1 or the like to its name"));
        }
        let ticks = self.ticks_per_second(pick.item).unwrap_or(1.0);
        Ok(columns.values.into_iter().map(|time| time / ticks).collect())
    }

    /// The time stamps of an item: those that are `given`, or else its own.
    pub(super) fn stamps_of(
        &self,
        item: usize,
        given: Option<&Pick>,
        rows: Option<usize>,
    ) -> Result<Option<Vec<f64>>> {
        let Some(pick) = given.cloned().or(self.source.beside(item, "timestamps").map(Pick::whole)) else {
            return Ok(None);
        };
        let times = self.seconds(&pick, rows)?;
        match (0..times.len()).find(|&row| !(times[row.saturating_sub(1)]..).contains(&times[row])) {
            None => Ok(Some(times)),
            Some(row) => {
                let name = &self.source.items()[pick.item].name;
                Err(self.source.value_error(
                    pick.item,
                    name,
                    row,
                    "a time stamp must not be missing, or earlier than the last",
                ))
            }
        }
    }

    /// For each of the `trials`, its entry among the `values` of an item.
    pub(super) fn entries(&self, trials: &Trials, item: usize, values: &[f64]) -> Result<Entries> {
        let each = |entry: &dyn Fn(usize) -> usize| {
            Ok((0..trials.count()).map(|trial| entry(trial)..entry(trial) + 1).collect())
        };
        if let Trials::Named(id_item, ids) = trials
            && let Some(entries) = self.entries_by_id(*id_item, ids, item, values)?
        {
            return Ok(entries);
        }
        match (trials, values.len()) {
            (_, length) if length == trials.count() => each(&|trial| trial),
            (_, 1) => each(&|_| 0),
            (Trials::Crossed { directions, repeats }, length) if length == *directions => {
                each(&|trial| trial / repeats)
            }
            (Trials::Crossed { directions, .. }, length) => Err(self
                .source
                .refusal(item, format!("has {length} rows, but the axis of directions has {directions}"))),
            (_, length) => Err(self
                .source
                .refusal(item, format!("has {length} rows, but there are {} trials", trials.count()))),
        }
    }

    /// The ids of the `trials` in an item's own table, which may be the long one or another. That is the column of
    /// the same name, or else one that has each of the ids once.
    pub(super) fn own_ids(&self, id_item: usize, trials: &Ids, item: usize) -> Result<Option<Ids>> {
        let items = self.source.items();
        let is_beside = |other: &usize| {
            items[*other].file == items[item].file && items[*other].lengths == items[item].lengths
        };
        let beside = || (0..items.len()).filter(is_beside);
        if let Some(same) =
            beside().find(|other| items[*other].last_name().eq_ignore_ascii_case(items[id_item].last_name()))
        {
            return self.source.ids(same).map(Some);
        }
        let mut free: Vec<usize> = beside()
            .filter(|other| items[*other].is_column && self.roles.role_of(*other).is_none())
            .collect();
        free.sort_by_key(|other| !items[*other].has_word(&["trial"]));
        let names_each_once = |ids: &Ids| ids.names.len() == ids.rows() && ids.has_all_of(trials);
        Ok(free.into_iter().filter_map(|other| self.source.ids(other).ok()).find(names_each_once))
    }

    fn entries_by_id(
        &self,
        id_item: usize,
        trials: &Ids,
        item: usize,
        values: &[f64],
    ) -> Result<Option<Entries>> {
        let items = self.source.items();
        let own = self.own_ids(id_item, trials, item)?.filter(|own| own.rows() == values.len());
        let Some(own) = own else { return Ok(None) };
        let mut first_rows: Vec<Option<usize>> = vec![None; own.names.len()];
        for (row, value) in values.iter().enumerate().filter(|(_, value)| !value.is_nan()) {
            let Some(id) = own.of(row) else { continue };
            if values[*first_rows[id].get_or_insert(row)] != *value {
                let cause = format!(
                    "trial {} already has another value. Each trial needs an id of its own",
                    own.names[id]
                );
                return Err(self.source.value_error(item, &items[item].name, row, &cause));
            }
        }
        let by_name: HashMap<&String, Option<usize>> = own.names.iter().zip(first_rows).collect();
        let entry = |name: &String| by_name.get(name).copied().flatten().map_or(0..0, |row| row..row + 1);
        Ok(Some(trials.names.iter().map(entry).collect()))
    }

    /// Each trial's entry of a column of times.
    pub(super) fn seconds_by_trial(&self, pick: &Pick, trials: &Trials) -> Result<Vec<f64>> {
        let values = self.seconds(pick, None)?;
        let entries = self.entries(trials, pick.item, &values)?;
        Ok(entries.into_iter().map(|entry| values[entry].first().copied().unwrap_or(f64::NAN)).collect())
    }

    /// The duration that was given or found for each trial, in seconds.
    pub(super) fn durations(&mut self, trials: &Trials) -> Result<Option<Vec<f64>>> {
        let pick = match &self.roles.duration {
            None => return Ok(None),
            Some(Duration::Seconds(seconds)) => return Ok(Some(vec![*seconds; trials.count()])),
            Some(Duration::Series(pick)) => pick,
        };
        Columns::read(self.source, pick, None)?.require(
            self.source,
            |duration| duration > 0.0,
            "a duration must be above zero",
        )?;
        let mut durations = self.seconds_by_trial(pick, trials)?;
        let usual = median(durations.iter().copied()).unwrap_or(0.0);
        if usual > LONGEST_LIKELY_ROW && self.ticks_per_second(pick.item).is_none() {
            let request =
                format!("{} is about {}. Give its unit", self.source.quoted(pick.item), short_number(usual));
            self.doubts.ask((CLOCK, "s or ms"), request, Some("ms"));
            durations.iter_mut().for_each(|duration| *duration /= 1000.0);
        }
        self.account.timing = format!("from {}", self.source.quoted(pick.item));
        Ok(Some(durations))
    }

    /// Each trial's window, counted from its onset.
    pub(super) fn spans_after(&mut self, onsets: &[f64], trials: &Trials) -> Result<Vec<Span>> {
        let after = self
            .roles
            .onset
            .as_ref()
            .map_or("the trial's start".to_owned(), |pick| self.source.quoted(pick.item));
        let (spans, words): (Vec<Span>, String) = if let Some(window) = self.file.window {
            (vec![window; onsets.len()], format!("from {} to {} s after {after}", window[0], window[1]))
        } else if let Some(offset) = &self.roles.offset {
            let ends = self.seconds_by_trial(offset, trials)?;
            let spans = ends.iter().zip(onsets).map(|(end, onset)| [0.0, end - onset]).collect();
            (spans, format!("from {after} to {}", self.source.quoted(offset.item)))
        } else if let Some(durations) = self.durations(trials)? {
            (durations.into_iter().map(|duration| [0.0, duration]).collect(), format!("from {after}"))
        } else {
            self.doubts.ask(
                (WINDOW, "FROM:TO"),
                "Choose the counting window, in seconds after each trial's start",
                Some("0:0.5"),
            );
            (vec![[0.0, 0.5]; onsets.len()], format!("from 0 to 0.5 s after {after}"))
        };
        if !spans.iter().any(|[start, end]| start < end) {
            return Err(self.source.named(Error::input(format!("no trial has any length, {words}"))));
        }
        self.account.timing = words;
        Ok(spans.into_iter().map(|span| span.map(|time| time - self.file.lag_seconds)).collect())
    }

    /// For activity on the session's own clock: windows at the onsets, or bins along the direction.
    pub(super) fn windows(&mut self, direction: &Direction) -> Result<Windows> {
        let onset = match (&self.roles.onset, self.file.bin_seconds) {
            (_, Some(width)) => return self.bins(direction, width),
            (Some(onset), None) => onset.clone(),
            (None, None) if direction.times.is_some() => {
                self.doubts.ask(
                    (BIN, "SECONDS"),
                    "The direction is a trace. Choose the bin width",
                    Some(&USUAL_BIN.to_string()),
                );
                return self.bins(direction, USUAL_BIN);
            }
            (None, None) => self.guess_onset(direction)?,
        };
        let onsets = self.seconds(&onset, None)?;
        let trials = Trials::Counted(onsets.len());
        let after = self.spans_after(&onsets, &trials)?;
        let spans: Vec<Span> =
            after.iter().zip(&onsets).map(|(span, onset)| span.map(|time| time + onset)).collect();
        self.doubt_onsets(&onsets, &after);
        let entries = match &direction.times {
            Some(times) => trace_in(times, &self.delayed(&spans, 1.0)),
            None => self.direction_entries(direction, &trials)?,
        };
        Ok(Windows { spans, entries, onsets })
    }

    /// Trials cannot start together, and seldom reach far into each other.
    fn doubt_onsets(&mut self, onsets: &[f64], spans: &[Span]) {
        let mut sorted: Vec<f64> = onsets.iter().copied().filter(|onset| !onset.is_nan()).collect();
        sorted.sort_by(f64::total_cmp);
        if let Some(same) =
            sorted.chunk_by(|a, b| a == b).max_by_key(|same| same.len()).filter(|same| same.len() > 1)
        {
            let request = format!(
                "{} trials have the same onset, {}. If they were aborted, their onsets should be NaN",
                same.len(),
                same[0]
            );
            self.doubts.advise((ONSET, "NAME"), request);
        }
        self.doubt_window(spans, usual_step(&sorted), "from one onset to the next");
    }

    /// Warns if the usual of the `spans` is far longer than a trial, which lasts so many `seconds`, `measured` thus.
    pub(super) fn doubt_window(&mut self, spans: &[Span], seconds: Option<f64>, measured: &str) {
        let length = median(spans.iter().map(|[start, end]| end - start));
        if let Some((length, seconds)) =
            length.zip(seconds).filter(|(length, seconds)| *length > 2.0 * seconds)
        {
            let [length, seconds] = [length, seconds].map(short_number);
            let request = format!(
                "The window lasts {length} s, but it is only {seconds} s {measured}. Give it in seconds"
            );
            self.doubts.advise((WINDOW, "FROM:TO"), request);
        }
    }

    fn guess_onset(&mut self, direction: &Direction) -> Result<Pick> {
        let is_as_long = |item: &usize| self.source.items()[*item].shape == Ok([direction.vectors.len(), 1]);
        let Some(guess) = named_like(self.source, &["onset", "onsets", "start", "on"]).find(is_as_long)
        else {
            self.doubts.ask((ONSET, "NAME"), "Choose the trials' onsets", None);
            return Err(self.doubts.need((BIN, "SECONDS"), "Or, for a continuous direction, the bin width"));
        };
        ask_for(self.source, self.doubts, (ONSET, "trials' onsets"), Some(guess));
        Ok(Pick::whole(guess))
    }

    pub(super) fn direction_entries(&self, direction: &Direction, trials: &Trials) -> Result<Entries> {
        match (direction.item, trials) {
            (Some(item), _) => self.entries(trials, item, direction.numbers()),
            (None, Trials::Crossed { repeats, .. }) => {
                Ok((0..trials.count()).map(|row| row / repeats).map(|entry| entry..entry + 1).collect())
            }
            (None, _) => Err(Error::input("there is no direction")),
        }
    }

    /// The `spans`, later by so many `lags`.
    pub(super) fn delayed(&self, spans: &[Span], lags: f64) -> Vec<Span> {
        spans.iter().map(|span| span.map(|time| time + lags * self.file.lag_seconds)).collect()
    }

    /// The times of a trace without time stamps, if the length of its samples is given.
    pub(super) fn regular_times(&mut self, samples: usize) -> Result<Vec<f64>> {
        let Some(Duration::Seconds(step)) = self.roles.duration else {
            self.doubts.ask((TIMES, "NAME"), "Choose the time stamps of the direction", None);
            return Err(self
                .doubts
                .need((DURATION, "SECONDS"), "Or, if it starts at 0 s, give the length of one sample"));
        };
        Ok((0..samples).map(|sample| sample as f64 * step).collect())
    }

    fn bins(&mut self, direction: &Direction, width: f64) -> Result<Windows> {
        let times =
            direction.times.clone().map_or_else(|| self.regular_times(direction.vectors.len()), Ok)?;
        let first = times.first().copied().unwrap_or(0.0);
        // The last sample lasts as long as the others.
        let length = times.last().map_or(0.0, |last| last - first) + usual_step(&times).unwrap_or(0.0);
        let count = (length / width + 1e-6).floor();
        if count > (MOST_VALUES / 10) as f64 {
            return Err(Error::input(format!(
                "bins of {width} s over {} s are too many. Is the clock right?",
                short_number(length)
            )));
        }
        let spans: Vec<Span> =
            (0..count as usize).map(|bin| [bin, bin + 1].map(|edge| first + edge as f64 * width)).collect();
        self.account.timing = format!("in bins from {} s on", short_number(first));
        Ok(Windows {
            entries: trace_in(&times, &spans),
            spans: self.delayed(&spans, -1.0),
            onsets: Vec::new(),
        })
    }
}
