//! Activity with a row for each trial, or for each sample of a trace.

use super::activity::Sums;
use super::columns::{Columns, RowsBy};
use super::direction::Direction;
use super::error::ReadResult;
use super::timing::{TrialLayout, sample_step};
use super::windows::{samples_in, trace_in};
use super::{Neuron, Reader, check_size};
use crate::Error;
use crate::data::Span;
use crate::import::plan::{Role, RowDuration, Stamps};
use crate::import::request::{DURATION, TIMES};

impl Reader<'_> {
    pub(super) fn matrix(&mut self, direction: &Direction) -> ReadResult<Sums> {
        let roles = self.roles;
        let mut rows_by = self.rows_by(direction);
        // One array may hold the direction, the durations or the times beside the neurons.
        let taken =
            Vec::from_iter(roles.picks().filter(|(role, _)| *role != Role::Activity).map(|(_, pick)| pick));
        let mut values = Vec::new();
        let mut neurons = Vec::new();
        let mut rows = 0;
        for (index, pick) in roles.activity.iter().enumerate() {
            self.task.check()?;
            let is_vector = matches!(self.source.items()[pick.item].shape, Ok([_, 1]));
            let own_rows =
                if index > 0 && is_vector { RowsBy::Count(rows, "the first neuron") } else { rows_by };
            let columns = Columns::read(self.source, pick, own_rows)?;
            if index == 0 {
                (rows, self.facts.width, self.facts.is_transposed) =
                    (columns.rows, columns.width, columns.is_transposed);
                if !matches!(rows_by, RowsBy::Axis(_) | RowsBy::Count(..)) {
                    rows_by = RowsBy::Count(rows, "the first array");
                }
            } else if columns.rows != rows {
                return Err(self
                    .source
                    .refusal(pick.item, format!("has {} rows, but the first array has {rows}", columns.rows))
                    .into());
            }
            let columns = self.checked(taken.iter().copied().fold(columns, Columns::without))?;
            neurons.extend(columns.names.into_iter().zip(columns.places).map(|(name, place)| Neuron {
                name,
                item: pick.item,
                place,
                id: None,
            }));
            check_size(neurons.len(), rows).map_err(|error| self.source.named(error))?;
            if values.is_empty() { values = columns.values } else { values.extend(columns.values) }
        }
        if neurons.is_empty() {
            let cause = Error::input("the activity has only the columns of the direction or the duration");
            return Err(self.source.named(cause).into());
        }
        self.identify_units(&mut neurons, false)?;
        match &roles.activity_times {
            None => self.by_trial(neurons, values, &TrialLayout::Counted(rows), direction),
            Some(stamps) => {
                let times = self.stamps(stamps, rows, "the activity")?;
                self.sampled(neurons, values, &times, direction)
            }
        }
    }

    fn rows_by(&self, direction: &Direction) -> RowsBy {
        let roles = self.roles;
        let is_alongside = direction.item.is_some()
            && (roles.activity_times.is_none() || roles.activity_times == roles.direction_times);
        match (self.plan.row_axis, roles.activity_times.as_ref().and_then(Stamps::pick)) {
            (Some(axis), _) => RowsBy::Axis(axis),
            _ if is_alongside => RowsBy::Count(direction.vectors.len(), "the direction"),
            (None, Some(stamps)) => {
                let length = self.source.items()[stamps.item].lengths.iter().max();
                RowsBy::Count(length.copied().unwrap_or(1), "its list of time stamps")
            }
            (None, None) => RowsBy::Length,
        }
    }

    /// Makes rows of activity that has a time for each sample, by summing the samples in each window or bin.
    fn sampled(
        &mut self,
        neurons: Vec<Neuron>,
        values: Vec<f64>,
        times: &[f64],
        direction: &Direction,
    ) -> ReadResult<Sums> {
        self.honours(TIMES);
        let is_cut = self.plan.bin_seconds.is_some() || self.roles.onset.is_some();
        let step = match (&self.roles.duration, &self.roles.activity_times) {
            (Some(RowDuration::Seconds(seconds)), _)
                if self.roles.onset.is_none() || self.plan.window.is_some() =>
            {
                self.honours(DURATION);
                *seconds
            }
            (_, Some(Stamps::Regular(step))) => *step,
            _ => sample_step(times)
                .ok_or_else(|| self.source.named(Error::input("the time stamps do not rise")))?,
        };
        let [first, last] = [times[0], times[times.len() - 1]];
        self.facts.extent = Some([first, last + step]);
        let (entries, own) = if is_cut {
            let entries = self.windows(direction, [first, last + step])?;
            (entries, samples_in(times, &self.facts.spans))
        } else {
            let spans: Vec<Span> = times.iter().map(|time| [*time, time + step]).collect();
            let is_alongside = direction.vectors.len() == times.len() && self.plan.options.lag_seconds == 0.0;
            // Two clocks that start together and have as many samples are one, unless they end far apart.
            let is_same_clock = |own: &[f64]| {
                (own[0] - first).abs() < step && (own[own.len() - 1] - last).abs() <= 0.01 * (last - first)
            };
            let entries = match direction.times.as_ref().filter(|own| !(is_alongside && is_same_clock(own))) {
                Some(own_times) => trace_in(own_times, &self.delayed(&spans, 1.0)),
                None => {
                    let entries = self.direction_entries(direction, &TrialLayout::Counted(times.len()))?;
                    self.lagged(entries, &[step])?
                }
            };
            self.phrases.timing = "by the time stamps".to_owned();
            self.facts.spans = spans;
            (entries, (0..times.len()).map(|sample| sample..sample + 1).collect())
        };
        check_size(neurons.len(), own.len())?;
        let invalid = self.invalid_times()?;
        let recorded = first - step..=last + 2.0 * step;
        let is_whole =
            |span: &Span| !invalid.reach_into(*span) && span.iter().all(|time| recorded.contains(time));
        let samples = own
            .iter()
            .zip(&self.facts.spans)
            .map(|(own, span)| if !own.is_empty() && is_whole(span) { own.len() as f64 } else { f64::NAN });
        let sums = values
            .chunks(times.len())
            .flat_map(|values| own.iter().map(|own| values[own.clone()].iter().sum::<f64>()));
        Ok(Sums {
            neurons,
            values: sums.collect(),
            samples: samples.collect(),
            sample_seconds: vec![step; own.len()],
            entries,
        })
    }
}
