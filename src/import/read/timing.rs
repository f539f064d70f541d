//! Times and durations, and which entry of a series belongs to which trial.

use std::collections::HashMap;
use std::ops::Range;

use super::Reader;
use super::columns::{Columns, RowsBy};
use super::error::{ReadError, ReadResult};
use crate::data::{Gaps, Ids, Pick, Span};
use crate::import::plan::{Basis, RowDuration, Stamps};
use crate::import::request::{CLOCK, DURATION};
use crate::statistics::{mean, median};

/// For each row, the entries of a series whose mean it takes.
pub type Entries = Vec<Range<usize>>;

/// How the rows of the activity are told apart.
pub enum TrialLayout {
    /// This many trials, one after the other.
    Counted(usize),
    /// All the repeats of one direction, and then those of the next.
    Crossed { directions: usize, repeats: usize },
    /// The trials of a long table: the item that holds their ids, and those ids.
    Named(usize, Ids),
}

impl TrialLayout {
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

/// The median step from one of the `times` to the next, if it is above zero.
pub fn usual_step(times: &[f64]) -> Option<f64> {
    median(times.windows(2).map(|pair| pair[1] - pair[0])).filter(|step| *step > 0.0)
}

/// The length of a sample with these `times`: the mean of the steps that are no gaps. Rounded stamps would bias their median.
pub fn sample_step(times: &[f64]) -> Option<f64> {
    let usual = usual_step(times)?;
    let steps = times.windows(2).map(|pair| pair[1] - pair[0]);
    let step = mean(steps.filter(|step| (step / usual - 1.0).abs() < 0.51))?;
    Some(if (step / usual - 1.0).abs() < 1e-6 { usual } else { step })
}

/// The least and the greatest of those `values` that are finite.
pub fn extent_of(values: &[f64]) -> Option<Span> {
    let finite = values.iter().filter(|value| value.is_finite());
    let [least, greatest] = finite.fold([f64::INFINITY, f64::NEG_INFINITY], |[least, greatest], value| {
        [least.min(*value), greatest.max(*value)]
    });
    (least <= greatest).then_some([least, greatest])
}

/// The step between neighbouring numbers of single precision at the largest of the `values`, if they all are such numbers.
fn single_precision_step(values: &[f64]) -> Option<f64> {
    let are_single = values.iter().all(|value| f64::from(*value as f32) == *value || value.is_nan());
    let [least, greatest] = are_single.then(|| extent_of(values))??;
    let largest = greatest.max(-least) as f32;
    Some(f64::from(largest.next_up() - largest))
}

impl Reader<'_> {
    /// Converts some `times` of an `item` to seconds.
    pub(super) fn convert(&mut self, item: usize, times: &mut [f64]) {
        let clock = self.plan.clocks.of(self.source, item);
        if clock.basis == Basis::UserForAll {
            self.honours(CLOCK);
        }
        // An item has single precision only if each of its lists has.
        let step = single_precision_step(times).map_or(0.0, |step| step / clock.value);
        if !times.is_empty() {
            let noted = self.facts.timed.entry(item).or_insert(step);
            *noted = if *noted > 0.0 && step > 0.0 { noted.max(step) } else { 0.0 };
        }
        if clock.value != 1.0 {
            times.iter_mut().for_each(|time| *time /= clock.value);
        }
    }

    /// Reads one column of times, in seconds.
    pub(super) fn seconds(&mut self, pick: &Pick) -> ReadResult<Vec<f64>> {
        self.seconds_in(pick, RowsBy::Shape)
    }

    fn seconds_in(&mut self, pick: &Pick, rows: RowsBy) -> ReadResult<Vec<f64>> {
        let mut columns = Columns::read(self.source, pick, rows)?.require(
            self.source,
            |_| true,
            "a time must be finite",
        )?;
        if columns.names.len() > 1 {
            return Err(self
                .source
                .refusal(pick.item, "has several columns. Add :1 or the like to its name")
                .into());
        }
        self.convert(pick.item, &mut columns.values);
        Ok(columns.values)
    }

    /// The times in seconds of the so many `samples` of a series, which the words of its `owner` name.
    pub(super) fn stamps(
        &mut self,
        stamps: &Stamps,
        samples: usize,
        owner: &'static str,
    ) -> ReadResult<Vec<f64>> {
        let pick = match stamps {
            Stamps::Regular(step) => return Ok((0..samples).map(|sample| sample as f64 * step).collect()),
            Stamps::Series(pick) => pick,
        };
        let item = &self.source.items()[pick.item];
        // Stamps that were made from a rate fit a series of any length.
        if let Some(rate) = item.rate_hz.filter(|_| item.is_part) {
            let start = self.source.series(pick.item, false)?[0];
            let mut times = Vec::from_iter((0..samples).map(|sample| start + sample as f64 / rate));
            self.convert(pick.item, &mut times);
            return Ok(times);
        }
        let times = self.seconds_in(pick, RowsBy::Count(samples, owner))?;
        match (0..times.len()).find(|&row| !(times[row.saturating_sub(1)]..).contains(&times[row])) {
            None => Ok(times),
            Some(row) => {
                let cause = "a time stamp must not be missing, or earlier than the last";
                Err(self.source.value_error(pick.item, &item.name, row, cause).into())
            }
        }
    }

    /// The clock of an `item` that says when something was recorded. One that the user gave for all applies to it only as long as it
    /// applies to the neurons, since those are mostly in the same file.
    pub(super) fn clock_of_validity(&mut self, item: usize) -> f64 {
        let stamps = self.roles.activity_times.as_ref().and_then(Stamps::pick);
        let neurons = self.plan.clocks.of(self.source, stamps.unwrap_or(&self.roles.neurons()[0]).item);
        let own = self.plan.clocks.of(self.source, item);
        self.facts.timed.entry(item).or_default();
        if own.basis == Basis::UserForAll && neurons.basis != Basis::UserForAll { 1.0 } else { own.value }
    }

    /// The times that any file of this session marks as invalid.
    pub(super) fn invalid_times(&mut self) -> ReadResult<Gaps> {
        let mut spans = Vec::new();
        let tables = self
            .source
            .invalid_tables()
            .into_iter()
            .filter(|table| self.plan.is_of_session(self.source, table.start));
        for ends in Vec::from_iter(tables).into_iter().filter_map(|table| Some([table.start, table.stop?])) {
            // A table without rows is no fault.
            let [starts, stops] = ends.map(|item| {
                let clock = self.clock_of_validity(item);
                let blocks = self.source.blocks(item).map(|all| all.blocks);
                blocks.map(|blocks| {
                    Vec::from_iter(blocks.into_iter().flat_map(|block| block.values).map(|time| time / clock))
                })
            });
            spans.extend(starts?.into_iter().zip(stops?).map(Span::from));
        }
        Ok(Gaps::new(spans))
    }

    /// For each of the `trials`, its entry among the `values` of an item. One that is NaN counts only if it `is_skipped`.
    pub(super) fn entries(
        &self,
        trials: &TrialLayout,
        item: usize,
        values: &[f64],
        is_skipped: &[bool],
    ) -> ReadResult<Entries> {
        let each = |entry: &dyn Fn(usize) -> usize| {
            Ok((0..trials.count()).map(|trial| entry(trial)..entry(trial) + 1).collect())
        };
        if let TrialLayout::Named(id_item, ids) = trials
            && let Some(entries) = self.entries_by_id(*id_item, ids, item, values, is_skipped)?
        {
            return Ok(entries);
        }
        let mismatch = |cause: String| Err(ReadError::Mismatch(self.source.refusal(item, cause)));
        match (trials, values.len()) {
            (_, length) if length == trials.count() => each(&|trial| trial),
            (_, 1) => each(&|_| 0),
            (TrialLayout::Crossed { directions, repeats }, length) if length == *directions => {
                each(&|trial| trial / repeats)
            }
            (TrialLayout::Crossed { directions, .. }, length) => {
                mismatch(format!("has {length} rows, but the axis of directions has {directions}"))
            }
            (_, length) => mismatch(format!("has {length} rows, but there are {} trials", trials.count())),
        }
    }

    /// The ids of the `trials` in an item's own table, which may be the long one or another. That is the column of
    /// the same name, or else one that has each of the ids once.
    pub(super) fn own_ids(&self, id_item: usize, trials: &Ids, item: usize) -> ReadResult<Option<Ids>> {
        let items = self.source.items();
        let is_beside = |other: &usize| {
            items[*other].file == items[item].file && items[*other].lengths == items[item].lengths
        };
        let beside = || (0..items.len()).filter(is_beside);
        if let Some(same) =
            beside().find(|other| items[*other].last_name().eq_ignore_ascii_case(items[id_item].last_name()))
        {
            return Ok(Some(self.ids(same)?));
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
        is_skipped: &[bool],
    ) -> ReadResult<Option<Entries>> {
        let items = self.source.items();
        let own = self.own_ids(id_item, trials, item)?.filter(|own| own.rows() == values.len());
        let Some(own) = own else { return Ok(None) };
        let mut first_rows: Vec<Option<usize>> = vec![None; own.names.len()];
        for (row, value) in values
            .iter()
            .enumerate()
            .filter(|(row, value)| !value.is_nan() || is_skipped.get(*row) == Some(&true))
        {
            let Some(id) = own.of(row) else { continue };
            let first = values[*first_rows[id].get_or_insert(row)];
            if first != *value && !(first.is_nan() && value.is_nan()) {
                let cause = format!(
                    "trial {} already has another value. Each trial needs an id of its own",
                    own.names[id]
                );
                return Err(self.source.value_error(item, &items[item].name, row, &cause).into());
            }
        }
        let by_name: HashMap<&String, Option<usize>> = own.names.iter().zip(first_rows).collect();
        let entry = |name: &String| by_name.get(name).copied().flatten().map_or(0..0, |row| row..row + 1);
        Ok(Some(trials.names.iter().map(entry).collect()))
    }

    /// An `item` as ids, which reach down over empty cells if the plan says so.
    pub(super) fn ids(&self, item: usize) -> ReadResult<Ids> {
        let ids = self.source.ids(item)?;
        Ok(if self.plan.filled_down.contains(&item) { ids.filled_down() } else { ids })
    }

    /// Each trial's entry of a column of times, in seconds.
    pub(super) fn seconds_by_trial(&mut self, pick: &Pick, trials: &TrialLayout) -> ReadResult<Vec<f64>> {
        let values = self.seconds(pick)?;
        let entries = self.entries(trials, pick.item, &values, &[])?;
        Ok(entries.into_iter().map(|entry| values[entry].first().copied().unwrap_or(f64::NAN)).collect())
    }

    /// The duration that was given or found for each trial, in seconds.
    pub(super) fn durations(&mut self, trials: &TrialLayout) -> ReadResult<Option<Vec<f64>>> {
        self.honours(DURATION);
        let pick = match &self.roles.duration {
            None => return Ok(None),
            Some(RowDuration::Seconds(seconds)) => return Ok(Some(vec![*seconds; trials.count()])),
            Some(RowDuration::Series(pick)) => pick,
        };
        let durations = Columns::read(self.source, pick, RowsBy::Shape)?;
        durations.require(self.source, |duration| duration > 0.0, "a duration must be above zero")?;
        self.phrases.timing = format!("from {}", self.source.quoted(pick.item));
        self.seconds_by_trial(pick, trials).map(Some)
    }
}
