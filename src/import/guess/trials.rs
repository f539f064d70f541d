//! What the rows are: trials with their onsets and lengths, or bins along a trace.

use super::looks::{MOST_SEARCHED, looks_like_times, stamps_of_axis};
use super::{DURATION_WORDS, Guesser, LONGEST_LIKELY_ROW, ONSET_WORDS};
use crate::data::{IntervalTable, Item, Pick, Span};
use crate::import::doubts::Doubt;
use crate::import::plan::{RowDuration, Stamps};
use crate::import::request::{ArrayAxis, BIN, DURATION, INTERVALS, ONSET, TIMES, WINDOW};
use crate::models::decoding::FEWEST_ROWS;
use crate::statistics::median;
use crate::{Error, Result};

/// The width of a trace's bins until the user chooses one, in seconds.
const USUAL_BIN: f64 = 0.2;
/// The counting window until the user chooses one, in seconds after the onset.
const USUAL_WINDOW: Span = [0.0, 0.5];
/// A single number is taken for the length of a row only if its name has no other words than these.
const ROW_WORDS: [&str; 11] =
    ["trial", "bin", "row", "window", "stim", "stimulus", "s", "sec", "seconds", "ms", "msec"];

impl Guesser<'_> {
    /// Takes the onsets and ends from an NWB file's table of trials, for activity that has a clock.
    pub(super) fn find_table_of_trials(&mut self) -> Result<()> {
        let source = self.source;
        let mut tables = source.interval_tables();
        tables.retain(|table| self.plan.is_of_session(source, table.start));
        let names = || tables.iter().map(|table| table.name.as_str());
        let wanted = &self.request.names.intervals;
        let unknown = || source.named(Error::unknown("table of intervals", wanted, names()));
        let given = (!wanted.is_empty())
            .then(|| tables.iter().find(|table| table.name == *wanted).ok_or_else(unknown));
        let given = given.transpose()?.cloned();
        let roles = &self.plan.roles;
        let own = roles.direction.first().and_then(|pick| source.table_of(pick.item));
        if let Some((own, given)) =
            own.as_ref().zip(given.as_ref()).filter(|(own, given)| own.start != given.start)
        {
            let cause =
                format!("the direction is a column of the table {}, and not of {}", own.name, given.name);
            return Err(source.named(Error::Input(cause)).into());
        }
        if own.is_some() {
            self.plan.honoured.insert(INTERVALS.name());
        }
        let is_sampled = roles.activity_times.is_some() && self.plan.is_matrix();
        let has_trials = given.is_some() || !roles.spikes.is_empty() || is_sampled && own.is_some();
        if !has_trials || self.plan.bin_seconds.is_some() || roles.onset.is_some() {
            return Ok(());
        }
        // A direction that is a trace needs no trials, so it takes only a table that has some.
        let needs_trials = roles.direction_times.is_none() && roles.has_direction();
        let is_fit = |table: &IntervalTable| {
            self.plan.is_of_session(source, table.start) && (needs_trials || self.holds_trials(table))
        };
        let Some(table) = given.or(own).or_else(|| source.usual_table().filter(is_fit)) else {
            if tables.iter().any(is_fit) {
                let request =
                    format!("Choose the table of trials among {}", Vec::from_iter(names()).join(", "));
                self.doubts.push(Doubt::question((INTERVALS, "NAME"), request));
            }
            return Ok(());
        };
        let roles = &mut self.plan.roles;
        roles.onset = Some(Pick::whole(table.start));
        roles.offset =
            roles.offset.take().or(table.stop.map(Pick::whole).filter(|_| roles.duration.is_none()));
        self.plan.honoured.insert(INTERVALS.name());
        Ok(())
    }

    /// Whether a table's rows could be trials. Epochs such as sleep and wake are few or long.
    fn holds_trials(&self, table: &IntervalTable) -> bool {
        let [starts, stops] =
            [Some(table.start), table.stop].map(|item| self.source.series(item?, false).ok());
        let lengths = starts.iter().flatten().zip(stops.iter().flatten()).map(|(start, stop)| stop - start);
        let is_long = median(lengths).is_some_and(|length| {
            length / self.plan.clocks.of(self.source, table.start).value > LONGEST_LIKELY_ROW
        });
        starts.is_some_and(|starts| starts.len() >= FEWEST_ROWS)
            && (table.name == "trials" || self.plan.window.is_some() || !is_long)
    }

    pub(super) fn find_duration(&mut self) {
        let source = self.source;
        let roles = &self.plan.roles;
        let has_clock = roles.activity_times.is_some() || !self.request.names.times.trim().is_empty();
        let has_window =
            self.plan.window.is_some() || self.plan.bin_seconds.is_some() || roles.offset.is_some();
        if roles.duration.is_some() || has_clock || has_window || self.plan.axes.contains(&ArrayAxis::Time) {
            return;
        }
        let (candidates, unreadable): (Vec<usize>, Vec<usize>) =
            self.named_like(&DURATION_WORDS).partition(|item| source.items()[*item].shape.is_ok());
        let is_about_rows = |item: &Item| {
            let is_plain =
                |word: &String| DURATION_WORDS.contains(&word.as_str()) || ROW_WORDS.contains(&word.as_str());
            item.shape != Ok([1, 1]) || item.words().iter().all(is_plain)
        };
        let ask = |request: String| Doubt::question((DURATION, "SECONDS"), request).guessing("1");
        match (&candidates[..], unreadable.first().map(|item| source.series(*item, false))) {
            (&[only], _) if !is_about_rows(&source.items()[only]) => {
                return self.doubts.push(ask(format!(
                    "{} may not be the length of a row. Give that length",
                    source.quoted(only)
                )));
            }
            (&[first, _, ..], _) => self.ask_for((DURATION, "duration"), Some(first)),
            // Falling back to one second would scale every rate.
            (&[], Some(Err(error))) => {
                self.doubts.push(ask(format!("{error}. Correct it, or give the duration")))
            }
            _ => {}
        }
        self.plan.roles.duration = candidates.first().map(|item| RowDuration::Series(Pick::whole(*item)));
    }

    /// Settles where activity with a clock is counted.
    pub(super) fn find_windows(&mut self) {
        if self.plan.has_time_axis() {
            return self.find_step_of_axis();
        }
        self.guess_stamps();
        let roles = &self.plan.roles;
        if self.plan.has_session_spikes() && self.plan.bin_seconds.is_none() && roles.onset.is_none() {
            if roles.direction_times.is_some() || !roles.has_direction() {
                let cause =
                    if roles.has_direction() { "The direction is a trace" } else { "There are no trials" };
                let question = Doubt::question((BIN, "SECONDS"), format!("{cause}. Choose the bin width"));
                self.doubts.push(question.guessing(USUAL_BIN.to_string().as_str()));
                self.plan.bin_seconds = Some(USUAL_BIN);
                self.plan.roles.duration.take_if(|_| self.request.names.duration.trim().is_empty());
            } else if !self.guess_onset() {
                self.need(Doubt::question((BIN, "SECONDS"), "Or, for a continuous direction, the bin width"));
            }
        }
        if self.plan.is_matrix() || self.plan.has_session_spikes() {
            self.complete_stamps();
        }
        let Self { plan, .. } = self;
        let is_cut = !plan.roles.spikes.is_empty()
            || plan.is_matrix() && plan.roles.activity_times.is_some() && plan.roles.onset.is_some();
        let has_length = plan.bin_seconds.is_some()
            || plan.window.is_some()
            || plan.roles.offset.is_some()
            || plan.roles.duration.is_some();
        if plan.is_complete && is_cut && !has_length {
            let question = Doubt::question(
                (WINDOW, "FROM:TO"),
                "Choose the counting window, in seconds after each trial's start",
            );
            self.doubts.push(question.guessing(format!("{}:{}", USUAL_WINDOW[0], USUAL_WINDOW[1]).as_str()));
            self.plan.window = Some(USUAL_WINDOW);
        }
    }

    fn find_step_of_axis(&mut self) {
        if self.plan.roles.activity_times.is_some() || self.plan.roles.duration.is_some() {
            return;
        }
        let Some(stamps) = stamps_of_axis(self.source, &self.plan) else {
            return self
                .need(Doubt::question((DURATION, "SECONDS"), "Give the length of one bin of the time axis"));
        };
        self.ask_for((TIMES, "time stamps of the time axis, or give the duration of one bin"), Some(stamps));
        self.plan.roles.activity_times = Some(Stamps::Series(Pick::whole(stamps)));
    }

    /// Gives a trace without stamps those of its partner, or regular ones if it is to be cut and the length of a sample is given.
    fn complete_stamps(&mut self) {
        let roles = &self.plan.roles;
        let items = self.source.items();
        let has_length = |length: Option<usize>| {
            roles
                .activity
                .first()
                .zip(length)
                .is_some_and(|(pick, length)| items[pick.item].lengths.contains(&length))
        };
        let trials = roles.onset.as_ref().and_then(|pick| self.length_of(pick));
        let is_binned = self.plan.bin_seconds.is_some();
        let is_cut_at_onsets = self.plan.is_matrix() && trials.is_some() && !has_length(trials);
        let is_alongside = has_length(self.direction_length());
        let needs_direction_times = roles.has_direction() && (is_binned || is_cut_at_onsets && is_alongside);
        let regular = match roles.duration {
            Some(RowDuration::Seconds(step)) if is_binned || self.plan.window.is_some() => {
                Some(Stamps::Regular(step))
            }
            _ => None,
        };

        let shared = roles.activity_times.clone().filter(|_| is_alongside);
        let of_direction =
            roles.direction_times.clone().or(shared.or(regular.clone()).filter(|_| needs_direction_times));
        let own = regular.clone().filter(|_| is_binned || is_cut_at_onsets);
        let of_activity =
            roles.activity_times.clone().or(of_direction.clone()).or(own).filter(|_| self.plan.is_matrix());
        if regular.is_some() && [&of_activity, &of_direction].contains(&&regular) {
            self.plan.honoured.insert(DURATION.name());
        }
        let lacks_own = self.plan.is_matrix() && (is_binned || is_cut_at_onsets) && of_activity.is_none();
        if lacks_own || is_binned && needs_direction_times && of_direction.is_none() {
            let whose = if is_binned && roles.has_direction() { "direction" } else { "activity" };
            self.doubts
                .push(Doubt::question((TIMES, "NAME"), format!("Choose the time stamps of the {whose}")));
            self.need(Doubt::question(
                (DURATION, "SECONDS"),
                "Or, if it starts at 0 s, give the length of one sample as the duration",
            ));
        }
        self.plan.roles.activity_times = of_activity;
        self.plan.roles.direction_times = of_direction;
    }

    /// An item with an entry for each trial that is named as onsets are, or that only rises.
    pub(super) fn likely_onset(&self) -> Option<usize> {
        let source = self.source;
        let trials = self.direction_length()?;
        let is_as_long = |item: &usize| source.items()[*item].shape == Ok([trials, 1]);
        let rises =
            |item: &usize| self.plan.roles.role_of(*item).is_none() && looks_like_times(source, *item);
        let named = self.named_like(&ONSET_WORDS).find(is_as_long);
        named.or_else(|| (0..source.items().len().min(MOST_SEARCHED)).filter(is_as_long).find(rises))
    }

    /// Asks for the onsets, and says whether there is a guess.
    pub(super) fn guess_onset(&mut self) -> bool {
        let guess = self.likely_onset();
        self.ask_for((ONSET, "trials' onsets"), guess);
        self.plan.roles.onset = guess.map(Pick::whole);
        guess.is_some()
    }
}
