//! Counts, rates or signals: what their values are, and how long each row lasts.

use super::columns::Columns;
use super::direction::Direction;
use super::error::{ReadError, ReadResult};
use super::timing::{Entries, TrialLayout};
use super::{Neuron, Reader, Rows};
use crate::Error;
use crate::data::{FileError, Pick};
use crate::figure::short_number;
use crate::import::doubts::Doubt;
use crate::import::plan::Basis;
use crate::import::request::{LAG, OFFSET, ONSET, SPIKES, VALUES, Values};

pub const NEVER_NEGATIVE: &str = "a count or a rate must be zero or more, and never negative";

/// The activity as the file has it, summed over the samples of each row.
pub struct Sums {
    pub neurons: Vec<Neuron>,
    /// The first neuron's sum in every row, then the next neuron's.
    pub values: Vec<f64>,
    /// How many samples each row sums.
    pub samples: Vec<f64>,
    /// The length of one sample in each row, in seconds.
    pub sample_seconds: Vec<f64>,
    pub entries: Entries,
}

impl Reader<'_> {
    pub(super) fn activity(&mut self, direction: &mut Direction) -> ReadResult<Rows> {
        let sums = if self.roles.neuron_id.is_some() {
            self.long_table(direction)?
        } else if self.plan.is_matrix() {
            self.matrix(direction)?
        } else {
            self.array(direction)?
        };
        let Sums { neurons, mut values, samples, sample_seconds, entries } = sums;
        self.facts.has_fractions = values.iter().any(|value| value.fract() > 0.0);
        let words = match self.plan.values.value {
            Values::Auto | Values::Counts => "counts",
            Values::Rates => "rates in Hz",
            Values::Signed => "signed values",
        };
        if self.plan.values.value != Values::Counts {
            values
                .iter_mut()
                .zip(sample_seconds.iter().cycle())
                .for_each(|(value, seconds)| *value *= seconds);
        }
        let first = self.roles.activity[0].item;
        self.phrases.values = match self.roles.activity.iter().all(|pick| pick.item == first) {
            true => format!("{words} from {}", self.source.quoted(first)),
            false => words.to_owned(),
        };
        let durations =
            samples.iter().zip(&sample_seconds).map(|(samples, seconds)| samples * seconds).collect();
        self.facts.sample_seconds = sample_seconds;
        Ok(Rows { neurons, counts: values, durations, entries, trains: Vec::new() })
    }

    pub(super) fn is_signed(&self) -> bool {
        self.plan.values.value == Values::Signed
    }

    /// Refuses a value that the activity cannot have.
    pub(super) fn checked(&self, columns: Columns) -> ReadResult<Columns> {
        let columns = columns.require(self.source, |_| true, "the activity must be finite")?;
        let Some(at) = columns.values.iter().position(|value| *value < 0.0).filter(|_| !self.is_signed())
        else {
            return Ok(columns);
        };
        let cause = format!("{NEVER_NEGATIVE}, not {}", short_number(columns.values[at]));
        let error = self.source.value_error(
            columns.item,
            &columns.names[at / columns.rows],
            at % columns.rows,
            &cause,
        );
        Err(self.below_zero(error, columns.values.iter()))
    }

    /// The `error` of a value below zero among the `values`. It is a question, unless the user has said what they are.
    pub(super) fn below_zero<'v>(
        &self,
        error: FileError,
        mut values: impl Iterator<Item = &'v f64>,
    ) -> ReadError {
        if self.plan.values.basis == Basis::User {
            return error.into();
        }
        // Among whole numbers, it is more likely a code or a slip.
        let guess = values.any(|value| value.fract().abs() > 0.0).then_some("signed");
        let request = format!("{error}. If the values are signed, as ΔF/F is, say so");
        Doubt::question((VALUES, "signed"), request).guessing(guess).into()
    }

    /// Makes rows of activity that has one value for each of the `trials`.
    pub(super) fn by_trial(
        &mut self,
        neurons: Vec<Neuron>,
        values: Vec<f64>,
        trials: &TrialLayout,
        direction: &Direction,
    ) -> ReadResult<Sums> {
        if self.plan.window.is_some()
            || self.plan.bin_seconds.is_some()
            || self.roles.onset.is_some() && self.roles.offset.is_none()
        {
            let request = "This activity is already counted, so a window, bins or onsets cannot apply to it. Leave them out, or give the spike times";
            return Err(Doubt::question((SPIKES, "NAME"), request).into());
        }
        let sample_seconds = match (self.durations(trials)?, &self.roles.offset) {
            (Some(durations), _) => durations,
            (None, Some(offset)) => {
                self.honours(OFFSET);
                let ends = self.seconds_by_trial(offset, trials)?;
                let onsets = self.onsets_by_trial(trials)?;
                ends.iter()
                    .zip(onsets)
                    .map(|(end, onset)| if *end > onset { end - onset } else { f64::NAN })
                    .collect()
            }
            (None, None) => {
                self.phrases.timing = "as none is given".to_owned();
                self.facts.is_duration_assumed = true;
                vec![1.0; trials.count()]
            }
        };
        let entries = self.direction_entries(direction, trials)?;
        let entries = self.lagged(entries, &sample_seconds)?;
        let samples = self
            .valid_trials(trials)?
            .into_iter()
            .map(|is_valid| if is_valid { 1.0 } else { f64::NAN })
            .collect();
        Ok(Sums { neurons, values, samples, sample_seconds, entries })
    }

    /// Whether each of the `trials` keeps clear of the invalid times. Their times are those of the NWB table that they stand for.
    pub(super) fn valid_trials(&mut self, trials: &TrialLayout) -> ReadResult<Vec<bool>> {
        let source = self.source;
        let neurons = self.roles.neurons()[0].item;
        let usual = || {
            source.usual_table().filter(|_| source.units_of(neurons).is_some_and(|units| units != neurons))
        };
        let mut beside = self
            .roles
            .direction
            .iter()
            .chain(&self.roles.onset)
            .filter_map(|pick| source.table_of(pick.item));
        let table = beside
            .next()
            .or_else(usual)
            .filter(|table| source.items()[table.start].lengths == [trials.count()]);
        let ends = table
            .and_then(|table| Some([table.start, table.stop?]))
            .filter(|_| !source.invalid_tables().is_empty());
        let Some(ends) = ends else { return Ok(vec![true; trials.count()]) };
        let invalid = self.invalid_times()?;
        let [starts, stops] = ends.map(|item| self.seconds(&Pick::whole(item)));
        Ok(starts?.into_iter().zip(stops?).map(|span| !invalid.reach_into(span.into())).collect())
    }

    /// The onset of each trial in seconds, or zeros if no onsets are given.
    pub(super) fn onsets_by_trial(&mut self, trials: &TrialLayout) -> ReadResult<Vec<f64>> {
        let Some(onset) = &self.roles.onset else { return Ok(vec![0.0; trials.count()]) };
        self.honours(ONSET);
        self.seconds_by_trial(onset, trials)
    }

    /// Gives each row of a trace without a clock the direction of a later row.
    pub(super) fn lagged(&mut self, entries: Entries, durations: &[f64]) -> ReadResult<Entries> {
        self.honours(LAG);
        let lag = self.plan.options.lag_seconds;
        let step = durations.first().copied().unwrap_or(1.0);
        let shift = (lag / step).round();
        if lag != 0.0
            && ((lag / step - shift).abs() > 1e-6 || durations.iter().any(|duration| *duration != step))
        {
            let step = short_number(step);
            return Err(Error::input(format!(
                "the lag must be a whole number of equally long rows, and these last {step} s"
            ))
            .into());
        }
        let later =
            |row: usize| row.checked_add_signed(shift as isize).and_then(|row| entries.get(row).cloned());
        Ok((0..entries.len()).map(|row| later(row).unwrap_or(0..0)).collect())
    }
}
