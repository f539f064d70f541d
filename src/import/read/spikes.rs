//! Spike times, on the session's clock or on each trial's own.

use super::columns::{Columns, RowsBy};
use super::direction::Direction;
use super::error::ReadResult;
use super::grid::Grid;
use super::timing::{Entries, TrialLayout, extent_of, usual_step};
use super::{Facts, Neuron, Reader, Rows, check_size};
use crate::Error;
use crate::data::{Gaps, ROUNDING, Span, Train};
use crate::import::clocks;
use crate::import::request::{ArrayAxis, Values};
use crate::memory::{Memory, bytes_of};
use crate::statistics::median;

/// The figures show at most this many seconds round an onset on the session's clock, unless the window is longer.
const LONGEST_VIEW: f64 = 4.0;

/// The spikes of a recording in trials, for its figures. All times are seconds on one clock.
pub struct Spiking {
    pub trains: Vec<Train>,
    pub onsets: Vec<f64>,
    /// The median counting window, in seconds after the onset.
    pub window: Span,
    /// The span that the figures show, in seconds after the onset. It includes the window.
    pub view: Span,
}

impl Spiking {
    /// The `trains` of a reading with these `facts`, if it has any and has counted them in trials.
    pub fn of(trains: Vec<Train>, Facts { spans, onsets, trial_extent, .. }: Facts) -> Option<Self> {
        let usual = |end: usize| median(spans.iter().zip(&onsets).map(|(span, onset)| span[end] - onset));
        let window = Some([usual(0)?, usual(1)?]).filter(|[from, to]| from < to && !trains.is_empty())?;
        let spacing = usual_step(&onsets).unwrap_or(1.0).min(LONGEST_VIEW);
        let view = trial_extent.unwrap_or([-0.25 * spacing, 0.75 * spacing]);
        Some(Self { trains, onsets, window, view: [view[0].min(window[0]), view[1].max(window[1])] })
    }

    pub fn memory(&self) -> Memory {
        Memory::of_state(bytes_of(&self.trains) + bytes_of(&self.onsets))
            + self.trains.iter().map(Train::memory).sum()
    }
}

/// Spike times in seconds: for each neuron a list for each trial, or one for the whole session. A list that is `None` is missing.
type Times = Vec<Vec<Option<Vec<f64>>>>;

struct Lists {
    neurons: Vec<Neuron>,
    times: Times,
    trials: Option<TrialLayout>,
}

impl Reader<'_> {
    pub(super) fn spikes(&mut self, direction: &mut Direction) -> ReadResult<Rows> {
        if matches!(self.plan.values.value, Values::Rates | Values::Signed) {
            return Err(Error::input(
                "spike times are counted, so their values can be neither rates nor signed",
            )
            .into());
        }
        let Lists { neurons, times, trials } =
            if self.roles.neuron_id.is_some() { self.long_lists()? } else { self.lists()? };
        let (trains, entries) = match trials {
            Some(trials) => {
                direction.space_evenly(&trials);
                (self.concatenate_trials(times, &trials)?, self.direction_entries(direction, &trials)?)
            }
            None => self.session(times, &neurons, direction)?,
        };
        let spans = &self.facts.spans;
        check_size(neurons.len(), spans.len())?;
        // A spike on an edge belongs to the later window, whatever the rounding of its time.
        let edges: Vec<Span> = spans.iter().map(|span| span.map(|time| time - ROUNDING)).collect();
        let mut counts = Vec::with_capacity(neurons.len() * edges.len());
        for train in &trains {
            self.task.check()?;
            counts.extend(train.counts(&edges));
        }
        let durations =
            spans.iter().map(|[start, end]| if start < end { end - start } else { f64::NAN }).collect();
        let item = self.roles.spikes[0].item;
        let spikes: usize = trains.iter().map(|train| train.times().len()).sum();
        let unit = clocks::in_words(self.plan.clocks.of(self.source, item).value);
        self.phrases.values = format!("{spikes} spike times from {}, {unit}", self.source.quoted(item));
        Ok(Rows { neurons, counts, durations, entries, trains })
    }

    /// The spans in seconds in which each unit of an `item` was observed, if its NWB table says.
    fn observed_spans(&mut self, item: usize) -> ReadResult<Vec<Vec<Span>>> {
        let units = self.source.units_of(item).filter(|_| self.plan.axes == [ArrayAxis::Neuron]);
        let Some(column) = units.and_then(|units| self.source.beside(units, "obs_intervals")) else {
            return Ok(Vec::new());
        };
        let (mut spans, clock) = (self.source.spans_by_row(column)?, self.clock_of_validity(column));
        spans.iter_mut().flatten().flatten().for_each(|time| *time /= clock);
        Ok(spans)
    }

    /// The trains of spike times on the session's clock, and the direction's entries in each of their windows.
    fn session(
        &mut self,
        times: Times,
        neurons: &[Neuron],
        direction: &Direction,
    ) -> ReadResult<(Vec<Train>, Entries)> {
        let invalid = self.invalid_times()?;
        let mut gaps = Vec::new();
        for own in neurons.chunk_by(|one, next| one.item == next.item) {
            let observed = self.observed_spans(own[0].item)?;
            gaps.extend(own.iter().map(|neuron| {
                invalid.and_all_outside(observed.get(neuron.place).cloned().unwrap_or_default())
            }));
        }
        let train = |(mut lists, gaps): (Vec<Option<Vec<f64>>>, Gaps)| {
            Train::new(lists.pop().flatten().unwrap_or_default(), gaps)
        };
        let trains: Vec<Train> = times.into_iter().zip(gaps).map(train).collect();
        let ends = trains.iter().flat_map(|train| [train.times().first(), train.times().last()]).flatten();
        let extent = extent_of(&Vec::from_iter(ends.copied())).unwrap_or_default();
        self.facts.extent = Some(extent);
        // Bins without a direction lie on a grid, and reach from the first spike to the last.
        let (origin, width) = (self.plan.bin_origin, self.plan.bin_seconds.unwrap_or(1.0));
        let [first, last] = extent.map(|time| origin + width * ((time + ROUNDING - origin) / width).floor());
        Ok((trains, self.windows(direction, [first, last + width])?))
    }

    /// Puts the trials one after the other on a clock of their own, far enough apart that no window meets another's spikes.
    fn concatenate_trials(&mut self, mut times: Times, trials: &TrialLayout) -> ReadResult<Vec<Train>> {
        if self.plan.bin_seconds.is_some() {
            return Err(Error::input("bins need spike times on one clock, and these belong to trials").into());
        }
        let own_onsets = self.onsets_by_trial(trials)?;
        for (list, onset) in times.iter_mut().flat_map(|lists| lists.iter_mut().zip(&own_onsets)) {
            list.iter_mut().flatten().for_each(|time| *time -= onset);
        }
        let after = self.spans_after(&own_onsets, trials, "the trial's start")?;
        let are_valid = self.valid_trials(trials)?;
        let extent = |times: &mut dyn Iterator<Item = &f64>| {
            times
                .filter(|time| time.is_finite())
                .fold([0.0, 0.0], |[first, last]: Span, time| [first.min(*time), last.max(*time)])
        };
        let view = extent(&mut times.iter().flatten().flatten().flatten());
        let [first, last] = extent(&mut view.iter().chain(after.as_flattened()));
        let onsets: Vec<f64> =
            (0..trials.count()).map(|trial| trial as f64 * (last - first + 1.0).ceil()).collect();
        let train = |lists: Vec<Option<Vec<f64>>>| {
            let is_missing =
                |trial: &usize| lists[*trial].is_none() || own_onsets[*trial].is_nan() || !are_valid[*trial];
            let gaps = (0..lists.len())
                .filter(is_missing)
                .map(|trial| [onsets[trial] + first, onsets[trial] + last]);
            let shifted = lists
                .iter()
                .zip(&onsets)
                .flat_map(|(list, onset)| list.iter().flatten().map(move |time| time + onset));
            Train::new(shifted.collect(), Gaps::new(gaps.collect()))
        };
        let trains = times.into_iter().map(train).collect();
        self.facts.spans =
            after.iter().zip(&onsets).map(|(span, onset)| span.map(|time| time + onset)).collect();
        (self.facts.onsets, self.facts.trial_extent) = (onsets, Some(view));
        Ok(trains)
    }

    fn long_lists(&mut self) -> ReadResult<Lists> {
        let pick = &self.roles.spikes[0];
        let mut column = Columns::read(self.source, pick, RowsBy::Shape)?;
        if self.roles.spikes.len() > 1 || column.names.len() > 1 {
            return Err(self
                .source
                .named(Error::input("beside the neurons' ids, the spike times are one list"))
                .into());
        }
        self.convert(pick.item, &mut column.values);
        let (neurons, ids, trials) = self.long_ids(&column)?;
        let mut times =
            vec![vec![Some(Vec::new()); trials.as_ref().map_or(1, TrialLayout::count)]; neurons.len()];
        for (row, time) in column.values.into_iter().enumerate() {
            if let Some((neuron, trial)) =
                ids.of(row).zip(trials.as_ref().map_or(Some(0), |trials| trials.of_row(row)))
            {
                times[neuron][trial].get_or_insert_default().push(time);
            }
        }
        Ok(Lists { neurons, times, trials })
    }

    fn lists(&mut self) -> ReadResult<Lists> {
        let axes = &self.plan.axes;
        let mut grid = self.grid(&self.roles.spikes, true)?;
        let mut times: Times = vec![vec![None; grid.trials.count()]; grid.neurons.len()];
        for mut part in std::mem::take(&mut grid.parts) {
            let are_lists = axes
                .get(part.blocks.outer.len()..)
                .is_none_or(|inner| inner.iter().all(|kind| *kind == ArrayAxis::Time));
            for mut block in std::mem::take(&mut part.blocks.blocks) {
                self.task.check()?;
                self.convert(part.item, &mut block.values);
                if !are_lists {
                    block.for_each(|index, time| {
                        if let Some(place) = grid.place(&part, index) {
                            times[place.neuron][place.row].get_or_insert_default().push(time);
                        }
                    });
                } else if let Some(place) = grid.place(&part, &block.place) {
                    let list = times[place.neuron][place.row].get_or_insert_default();
                    if list.is_empty() { *list = block.values } else { list.extend(block.values) }
                }
            }
        }
        times.iter_mut().flatten().flatten().for_each(drop_padding);
        let Grid { mut neurons, trials, .. } = grid;
        if *axes == [ArrayAxis::Neuron] {
            self.identify_units(&mut neurons, true)?;
        }
        Ok(Lists { neurons, times, trials: (!self.plan.has_session_spikes()).then_some(trials) })
    }
}

/// Removes the zeros with which MATLAB pads a matrix of lists. No neuron fires twice at once, or at 0 after a later
/// time.
fn drop_padding(list: &mut Vec<f64>) {
    let filled = list.iter().rposition(|time| *time != 0.0).map_or(0, |last| last + 1);
    if list.len() > filled + 1 || list[..filled].last().is_some_and(|last| *last > 0.0) {
        list.truncate(filled);
    }
}
