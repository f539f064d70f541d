//! Counts, rates or signals, from a matrix, a long table or an array of any shape.

use super::columns::Columns;
use super::direction::Direction;
use super::grid::Place;
use super::roles::Duration;
use super::timing::{Entries, Trials, samples_in, trace_in, usual_step};
use super::{Reader, Rows, check_size};
use crate::data::Span;
use crate::figure::short_number;
use crate::labs::recordings::options::{AXES, Along, DURATION, SPIKES, TRIAL_ID, VALUES, Values};
use crate::statistics::median;
use crate::{Error, Result};

const RATE_WORDS: [&str; 4] = ["hz", "rate", "rates", "fr"];
const NEVER_NEGATIVE: &str = "a count or a rate must be zero or more, and never negative";

/// The activity as the file has it, summed over the samples of each row.
struct Sums {
    names: Vec<String>,
    /// One neuron's rows after the other's.
    values: Vec<f64>,
    /// For each row: how many samples it sums, and how long each lasts in seconds.
    samples: Vec<f64>,
    sample_seconds: Vec<f64>,
    entries: Entries,
    start_times: Option<Vec<f64>>,
}

impl Reader<'_> {
    pub(super) fn activity(&mut self, direction: &mut Direction) -> Result<Rows> {
        let sums = if self.roles.neuron_id.is_some() {
            self.long_table(direction)?
        } else if self.roles.axes.is_empty() {
            self.matrix(direction)?
        } else {
            self.array(direction)?
        };
        let Sums { names, mut values, samples, sample_seconds, entries, start_times } = sums;
        let kind = self.kind_of(&values, &sample_seconds);
        if kind != Values::Counts {
            values
                .iter_mut()
                .zip(sample_seconds.iter().cycle())
                .for_each(|(value, seconds)| *value *= seconds);
        }
        let words = match kind {
            Values::Auto | Values::Counts => "counts",
            Values::Rates => "rates in Hz",
            Values::Signed => "signed values",
        };
        let first = self.roles.activity[0].item;
        self.account.values = match self.roles.activity.len() {
            1 => format!("{words} from {}", self.source.quoted(first)),
            _ => words.to_owned(),
        };
        let durations =
            samples.iter().zip(&sample_seconds).map(|(samples, seconds)| samples * seconds).collect();
        Ok(Rows {
            names,
            counts: values,
            durations,
            entries,
            is_signed: kind == Values::Signed,
            start_times,
            spiking: None,
        })
    }

    /// Refuses a value that no activity can have. One below zero is a question, unless the user has said what they are.
    fn checked(&mut self, columns: Columns) -> Result<Columns> {
        let is_signed = self.file.values == Values::Signed || self.seems_signed;
        let has_fractions = columns.values.iter().any(|value| value.fract().abs() > 0.0);
        let columns = columns.require(self.source, |_| true, "the activity must be finite")?;
        let Some(at) = columns.values.iter().position(|value| *value < 0.0).filter(|_| !is_signed) else {
            return Ok(columns);
        };
        let cause = format!("{NEVER_NEGATIVE}, not {}", columns.values[at]);
        let error = self.source.value_error(
            columns.item,
            &columns.names[at / columns.rows],
            at % columns.rows,
            &cause,
        );
        self.doubt_sign(error, has_fractions).map(|()| columns)
    }

    fn doubt_sign(&mut self, error: Error, has_fractions: bool) -> Result<()> {
        let request = format!("{error}. If the values are signed, as ΔF/F is, say so");
        match self.file.values {
            Values::Auto if has_fractions => self.doubts.ask((VALUES, "signed"), request, Some("signed")),
            Values::Auto => return Err(self.doubts.need((VALUES, "signed"), request)),
            _ => return Err(error),
        }
        self.seems_signed = true;
        Ok(())
    }

    fn kind_of(&mut self, values: &[f64], sample_seconds: &[f64]) -> Values {
        let first = &self.source.items()[self.roles.activity[0].item];
        let is_divided = sample_seconds.iter().any(|seconds| (seconds - 1.0).abs() > 0.0);
        match self.file.values {
            Values::Auto if self.seems_signed => Values::Signed,
            Values::Auto if ["hz", "spikes/s"].contains(&first.unit.to_lowercase().as_str()) => Values::Rates,
            Values::Auto if is_divided && first.has_word(&RATE_WORDS) => {
                let request = format!(
                    "\"{}\" is named like a rate, but only counts are divided by the duration. Say which the values are",
                    first.name
                );
                self.doubts.ask((VALUES, "counts or rates"), request, Some("rates"));
                Values::Rates
            }
            Values::Auto => {
                if is_divided && values.iter().any(|value| value.fract() > 0.0) {
                    let request = "The values are not whole numbers, and were divided by the duration as counts. If they are rates, say so";
                    self.doubts.advise((VALUES, "rates"), request.to_owned());
                }
                Values::Counts
            }
            given => given,
        }
    }

    /// One sample in each of the `trials`.
    fn by_trial(
        &mut self,
        names: Vec<String>,
        values: Vec<f64>,
        trials: &Trials,
        direction: &Direction,
    ) -> Result<Sums> {
        if self.file.window.is_some()
            || self.file.bin_seconds.is_some()
            || self.roles.onset.is_some() && self.roles.offset.is_none()
        {
            let request = "This activity is already counted, so a window, bins or onsets cannot apply to it. Leave them out, or give the spike times";
            return Err(self.doubts.need((SPIKES, "NAME"), request));
        }
        let sample_seconds = match (self.durations(trials)?, &self.roles.offset) {
            (Some(durations), _) => durations,
            (None, Some(offset)) => {
                let ends = self.seconds_by_trial(offset, trials)?;
                let onsets = self.onsets_by_trial(trials)?;
                ends.iter()
                    .zip(onsets)
                    .map(|(end, onset)| if *end > onset { end - onset } else { f64::NAN })
                    .collect()
            }
            (None, None) => {
                self.account.timing = "as none is given".to_owned();
                vec![1.0; trials.count()]
            }
        };
        let entries = self.lagged(self.direction_entries(direction, trials)?, &sample_seconds)?;
        Ok(Sums {
            names,
            values,
            samples: vec![1.0; trials.count()],
            sample_seconds,
            entries,
            start_times: None,
        })
    }

    /// Zero where there are none.
    pub(super) fn onsets_by_trial(&self, trials: &Trials) -> Result<Vec<f64>> {
        self.roles
            .onset
            .as_ref()
            .map_or(Ok(vec![0.0; trials.count()]), |onset| self.seconds_by_trial(onset, trials))
    }

    /// Gives each row of a trace without a clock the direction of a later row.
    fn lagged(&self, entries: Entries, durations: &[f64]) -> Result<Entries> {
        let lag = self.file.lag_seconds;
        let step = durations.first().copied().unwrap_or(1.0);
        let shift = (lag / step).round();
        if lag != 0.0
            && ((lag / step - shift).abs() > 1e-6 || durations.iter().any(|duration| *duration != step))
        {
            return Err(Error::input(format!(
                "the lag must be a whole number of equally long rows, and these last {} s",
                short_number(step)
            )));
        }
        let later =
            |row: usize| row.checked_add_signed(shift as isize).and_then(|row| entries.get(row).cloned());
        Ok((0..entries.len()).map(|row| later(row).unwrap_or(0..0)).collect())
    }

    fn matrix(&mut self, direction: &Direction) -> Result<Sums> {
        let roles = self.roles;
        let own_times = self.stamps_of(roles.activity[0].item, None, None)?;
        let rows = own_times.as_ref().map_or(direction.vectors.len(), Vec::len);
        let duration = match &roles.duration {
            Some(Duration::Series(pick)) => Columns::read(self.source, pick, None).ok(),
            _ => None,
        };
        let stamps = roles.times.as_ref().and_then(|pick| Columns::read(self.source, pick, None).ok());
        let mut values = Vec::new();
        let mut names = Vec::new();
        for pick in &roles.activity {
            self.task.check()?;
            let taken = direction.columns.iter().chain(&duration).chain(&stamps);
            let columns =
                self.checked(taken.fold(Columns::read(self.source, pick, Some(rows))?, Columns::without))?;
            names.extend(columns.names);
            check_size(names.len(), rows).map_err(|error| self.source.named(error))?;
            if values.is_empty() { values = columns.values } else { values.extend(columns.values) }
        }
        if names.is_empty() {
            return Err(self
                .source
                .named(Error::input("the activity has only the columns of the direction or the duration")));
        }
        self.doubt_repeats(direction, names.len());
        let is_cut = self.file.bin_seconds.is_some()
            || roles.onset.is_some()
                && matches!(roles.duration, Some(Duration::Seconds(_)))
                && self.file.window.is_some();
        let times = match own_times.or(direction.times.clone()) {
            None if is_cut => self.regular_times(rows)?,
            None => return self.by_trial(names, values, &Trials::Counted(rows), direction),
            Some(times) => times,
        };
        self.sampled(names, values, &times, direction)
    }

    /// With each direction there only once, the other axis of a matrix may hold its repeats.
    fn doubt_repeats(&mut self, direction: &Direction, neurons: usize) {
        let numbers = direction.numbers();
        let picks = self.roles.activity.len();
        if neurons == picks
            || numbers.len() > 72
            || !numbers.is_sorted_by(|a, b| a < b)
            || !self.file.axes.is_empty()
        {
            return;
        }
        let request =
            "Each direction occurs once, so what is read as neurons may be repeats. Say what each axis is";
        match picks {
            1 => self.doubts.advise((AXES, "A,B"), request.to_owned()),
            _ => self.doubts.ask((AXES, "repeat,direction"), request, None),
        }
    }

    /// Activity with a time for each sample.
    fn sampled(
        &mut self,
        names: Vec<String>,
        values: Vec<f64>,
        times: &[f64],
        direction: &Direction,
    ) -> Result<Sums> {
        let step = match self.roles.duration {
            Some(Duration::Seconds(seconds)) if self.roles.onset.is_none() || self.file.window.is_some() => {
                seconds
            }
            _ => usual_step(times)
                .ok_or_else(|| self.source.named(Error::input("the time stamps do not rise")))?,
        };
        let (spans, entries, own) = if self.file.bin_seconds.is_some() || self.roles.onset.is_some() {
            let windows = self.windows(direction)?;
            let own = samples_in(times, &windows.spans);
            (windows.spans, windows.entries, own)
        } else {
            let spans: Vec<Span> = times.iter().map(|time| [*time, time + step]).collect();
            let is_alongside = direction.vectors.len() == times.len() && self.file.lag_seconds == 0.0;
            let entries = match direction
                .times
                .as_ref()
                .filter(|own| !(is_alongside && (own[0] - times[0]).abs() < step))
            {
                Some(own_times) => trace_in(own_times, &self.delayed(&spans, 1.0)),
                None => {
                    self.lagged(self.direction_entries(direction, &Trials::Counted(times.len()))?, &[step])?
                }
            };
            self.account.timing = "by the time stamps".to_owned();
            (spans, entries, (0..times.len()).map(|sample| sample..sample + 1).collect())
        };
        check_size(names.len(), spans.len())?;
        let invalid = self.source.schema().invalid_times()?;
        let recorded = times[0] - step..=times[times.len() - 1] + 2.0 * step;
        let is_whole =
            |span: &Span| !invalid.reach_into(*span) && span.iter().all(|time| recorded.contains(time));
        let samples = own
            .iter()
            .zip(&spans)
            .map(|(own, span)| if !own.is_empty() && is_whole(span) { own.len() as f64 } else { f64::NAN });
        let sums = values
            .chunks(times.len())
            .flat_map(|values| own.iter().map(|own| values[own.clone()].iter().sum::<f64>()));
        Ok(Sums {
            names,
            values: sums.collect(),
            samples: samples.collect(),
            sample_seconds: vec![step; spans.len()],
            entries,
            start_times: Some(spans.iter().map(|span| span[0]).collect()),
        })
    }

    fn long_table(&mut self, direction: &Direction) -> Result<Sums> {
        let pick = &self.roles.activity[0];
        let columns = self.checked(Columns::read(self.source, pick, None)?)?;
        if self.roles.activity.len() > 1 || columns.names.len() > 1 {
            return Err(self.source.named(Error::input("the activity of a long table is one column")));
        }
        let (names, neurons, Some(trials)) = self.long_ids(pick.item, columns.rows)? else {
            return Err(self.doubts.need((TRIAL_ID, "NAME"), "A long table of counts needs its trial ids"));
        };
        let mut values = vec![None; names.len() * trials.count()];
        for (row, value) in columns.values.iter().enumerate() {
            let Some((neuron, trial)) = neurons.of(row).zip(trials.of_row(row)) else { continue };
            if values[neuron * trials.count() + trial].replace(*value).is_some() {
                let cause = format!(
                    "{} already has a value in this trial. Each trial needs an id of its own",
                    names[neuron]
                );
                return Err(self.source.value_error(pick.item, &columns.names[0], row, &cause));
            }
        }
        let absent = if self.file.values == Values::Signed || self.seems_signed { f64::NAN } else { 0.0 };
        self.by_trial(
            names,
            values.into_iter().map(|value| value.unwrap_or(absent)).collect(),
            &trials,
            direction,
        )
    }

    fn array(&mut self, direction: &mut Direction) -> Result<Sums> {
        let grid = self.grid(&self.roles.activity, &self.roles.axes, false)?;
        direction.space_evenly(&grid.trials);
        let rows = grid.trials.count();
        let is_timed = self.roles.axes.contains(&Along::Time);
        if is_timed && rows == 1 {
            return Err(Error::input(
                "a time axis is summed, which leaves one row. Call the bins of a trace trial",
            ));
        }
        let timing = is_timed.then(|| self.bins_by_trial(&grid.trials)).transpose()?;
        let mut values = vec![0.0; grid.names.len() * rows];
        let mut samples = vec![0.0; values.len()];
        for part in &grid.parts {
            let stored = || part.blocks.blocks.iter().flat_map(|block| &block.values);
            if let Some(value) = stored().find(|value| value.is_infinite()) {
                return Err(self.source.refusal(part.item, format!("must be finite, not {value}")));
            }
            if let Some(value) = stored()
                .find(|value| **value < 0.0)
                .filter(|_| self.file.values != Values::Signed && !self.seems_signed)
            {
                let error = self.source.refusal(part.item, format!("holds {value}, but {NEVER_NEGATIVE}"));
                self.doubt_sign(error, stored().any(|value| value.fract().abs() > 0.0))?;
            }
            for block in &part.blocks.blocks {
                self.task.check()?;
                block.for_each(|index, value| {
                    let is_inside = |place: &Place| {
                        timing.as_ref().is_none_or(|(_, bins)| bins[place.row].contains(&(place.time as f64)))
                    };
                    if let Some(place) = grid.place(part, index).filter(is_inside) {
                        values[place.neuron * rows + place.row] += value;
                        samples[place.neuron * rows + place.row] += 1.0;
                    }
                });
            }
        }
        // A neuron that lacks some of a row's bins is missing there, and so is a trial that the window overhangs.
        let due = |row: usize| match timing.as_ref().map(|(_, bins)| bins[row].end - bins[row].start) {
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
        if is_timed && values.iter().all(|value| value.is_nan()) {
            let cause = "no trial has the whole window on its time axis, which starts at 0 s. The window must also hold the start of a bin";
            return Err(self.source.named(Error::input(cause)));
        }
        let Some((sample_seconds, _)) = timing else {
            return self.by_trial(grid.names, values, &grid.trials, direction);
        };
        let entries = self.direction_entries(direction, &grid.trials)?;
        Ok(Sums { names: grid.names, values, samples: due, sample_seconds, entries, start_times: None })
    }

    /// For a time axis: the length of each trial's bins, and the indices of those that start within its window.
    fn bins_by_trial(&mut self, trials: &Trials) -> Result<(Vec<f64>, Vec<std::ops::Range<f64>>)> {
        let Some(steps) = self.durations(trials)? else {
            return Err(self
                .doubts
                .need((DURATION, "SECONDS"), "Give the length of one bin of the time axis"));
        };
        if self.file.window.is_none() && self.roles.offset.is_none() {
            self.account.timing =
                format!("in bins of {} s", short_number(median(steps.iter().copied()).unwrap_or(0.0)));
            return Ok((steps, vec![0.0..f64::INFINITY; trials.count()]));
        }
        let onsets = self.onsets_by_trial(trials)?;
        let spans = self.spans_after(&onsets, trials)?;
        let bins = |trial: usize| {
            let [first, end] = spans[trial].map(|time| ((time + onsets[trial]) / steps[trial] - 1e-6).ceil());
            first..end
        };
        let bins = (0..trials.count()).map(bins).collect();
        Ok((steps, bins))
    }
}
