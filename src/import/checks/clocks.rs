//! Checks that the times are in the units in which they were read.

use super::Evidence;
use crate::data::{Pick, Span};
use crate::figure::short_number;
use crate::import::clocks::{GivenClocks, MILLISECONDS, SECONDS, in_words};
use crate::import::doubts::{Doubt, ParamHint};
use crate::import::guess::LONGEST_LIKELY_ROW;
use crate::import::plan::{Basis, Stamps, Stated};
use crate::import::read::{extent_of, usual_step};
use crate::import::request::{CLOCK, WINDOW};
use crate::statistics::{mean, median};

const HINT: ParamHint<String> = (CLOCK, "s, ms, HZ or NAME=UNIT");
/// The plausible mean rates of sorted units, in Hz. One outside them more likely comes from times in another unit.
const LIKELY_RATES: std::ops::RangeInclusive<f64> = 0.15..=1000.0;
/// Two spans of time are of one session if the shorter lies within the longer by this share, and is not much shorter.
const LEAST_OVERLAP: f64 = 0.5;
/// One span is much shorter than another if that is this many times as long. A wrong unit gives a thousand.
const MUCH_LONGER: f64 = 60.0;
/// Samples that lie this many seconds apart more likely have their stamps in a smaller unit.
const LONGEST_LIKELY_STEP: f64 = 8.0;
/// Times are too coarse if their step is more than this share of a row.
const COARSEST_STEP: f64 = 0.1;

fn length([start, end]: Span) -> f64 {
    end - start
}

fn are_one_session(one: Span, other: Span) -> bool {
    let overlap = one[1].min(other[1]) - one[0].max(other[0]);
    let [shorter, longer] = [f64::min, f64::max].map(|pick| pick(length(one), length(other)));
    overlap >= LEAST_OVERLAP * shorter && longer <= MUCH_LONGER * shorter
}

impl Evidence<'_> {
    fn clock(&self, item: usize) -> Stated<f64> {
        self.plan.clocks.of(self.source, item)
    }

    /// The user's clocks, with those of some items `changed`. One unit stands for all where it can.
    fn clocks_with(&self, changed: &[(usize, f64)]) -> String {
        let given = &self.request.clocks;
        let is_changed_alike = |item: &usize| changed.contains(&(*item, changed[0].1));
        if given.by_name.is_empty() && self.reading.facts.timed.keys().all(is_changed_alike) {
            return GivenClocks { of_all: Some(changed[0].1), by_name: Vec::new() }.to_string();
        }
        let named = changed.iter().map(|(item, clock)| (self.source.items()[*item].name.clone(), *clock));
        GivenClocks { by_name: given.by_name.iter().cloned().chain(named).collect(), ..*given }.to_string()
    }

    /// The mean rate of the spikes in their windows, in Hz.
    fn spike_rate(&self) -> Option<f64> {
        let rates = self
            .counts()
            .flat_map(|counts| counts.iter().zip(&self.reading.bins.durations))
            .map(|(count, seconds)| count / seconds);
        mean(rates.filter(|rate| rate.is_finite())).filter(|_| self.has_spikes())
    }

    /// The items with the times of the activity, and those with the times of its labels.
    fn timed_items(&self) -> [Vec<usize>; 2] {
        let roles = &self.plan.roles;
        let of_activity = roles.spikes.iter().chain(roles.activity_times.as_ref().and_then(Stamps::pick));
        let of_labels = roles
            .onset
            .iter()
            .chain(&roles.offset)
            .chain(roles.direction_times.as_ref().and_then(Stamps::pick));
        let was_read =
            |pick: &Pick| Some(pick.item).filter(|item| self.reading.facts.timed.contains_key(item));
        let mut items: [Vec<usize>; 2] =
            [of_activity.filter_map(was_read).collect(), of_labels.filter_map(was_read).collect()];
        items.iter_mut().for_each(Vec::dedup);
        items
    }

    /// Whether the rows look as they would under a wrong clock: spikes are too rare or frequent, or most rows have nothing.
    fn look_mistimed(&self) -> bool {
        let bins = &self.reading.bins;
        let lacking = bins
            .durations
            .iter()
            .zip(&bins.vectors)
            .filter(|(seconds, vector)| (*seconds + vector.x).is_nan())
            .count();
        self.spike_rate().is_some_and(|rate| !LIKELY_RATES.contains(&rate)) || 2 * lacking > self.rows()
    }
}

/// The activity and its labels do not cover the same time, but would if either were in seconds or in ms.
pub fn disagree(evidence: &Evidence<'_>) -> Option<Doubt> {
    let reading = evidence.reading;
    let [of_activity, of_labels] = evidence.timed_items();
    let items = [*of_activity.first()?, *of_labels.first()?];
    let label_times = if reading.facts.onsets.is_empty() {
        reading.direction.times.as_ref()?
    } else {
        &reading.facts.onsets
    };
    let spans = [reading.facts.extent?, extent_of(label_times)?];
    let clocks = items.map(|item| evidence.clock(item).value);
    let is_covered =
        spans[0][1].min(spans[1][1]) - spans[0][0].max(spans[1][0]) >= LEAST_OVERLAP * length(spans[1]);
    if items[0] == items[1] || are_one_session(spans[0], spans[1]) || is_covered && !evidence.look_mistimed()
    {
        return None;
    }
    let spikes_per_neuron = mean(reading.trains.iter().map(|train| train.times().len() as f64));
    let fits = |other: &[f64; 2]| {
        let [activity, labels] = [0, 1].map(|side| spans[side].map(|time| time * clocks[side] / other[side]));
        are_one_session(activity, labels)
            && spikes_per_neuron.is_none_or(|spikes| LIKELY_RATES.contains(&(spikes / length(activity))))
    };
    let [own, others] = clocks.map(|clock| [clock, SECONDS, MILLISECONDS]);
    let candidates = own.into_iter().flat_map(|own| others.map(|other| [own, other])).filter(fits);
    let better = candidates.min_by_key(|other| (0..2).filter(|side| other[*side] != clocks[*side]).count());
    if better.is_none() && !evidence.look_mistimed() {
        return None;
    }

    let described = |side: usize| {
        let [start, end] = spans[side].map(short_number);
        format!(
            "{}, read {}, runs from {start} to {end} s",
            evidence.source.quoted(items[side]),
            in_words(clocks[side])
        )
    };
    let question =
        Doubt::question(HINT, format!("{}, but {}. Give the unit of each", described(0), described(1)));
    let Some(better) = better else {
        return Some(question.unless(is_covered));
    };
    let sides = [of_activity, of_labels]
        .into_iter()
        .zip(better)
        .zip(clocks)
        .filter(|((_, better), clock)| better != clock);
    let changed = Vec::from_iter(
        sides.flat_map(|((items, better), _)| items.into_iter().map(move |item| (item, better))),
    );
    let has_spoken = changed.iter().all(|(item, _)| evidence.clock(*item).basis == Basis::User);
    Some(question.guessing(evidence.clocks_with(&changed).as_str()).unless(has_spoken))
}

/// A column of durations is too long for seconds.
pub fn long_rows(evidence: &Evidence<'_>) -> Option<Doubt> {
    let item = evidence.plan.roles.duration_pick()?.item;
    let clock = Some(evidence.clock(item)).filter(|_| evidence.reading.facts.timed.contains_key(&item))?;
    let lengths = if evidence.has_spikes() {
        &evidence.reading.bins.durations
    } else {
        &evidence.reading.facts.sample_seconds
    };
    let usual = median(lengths.iter().copied()).filter(|usual| *usual > LONGEST_LIKELY_ROW)?;
    let request = format!(
        "{} is about {} s if it is {}. Give its unit",
        evidence.source.quoted(item),
        short_number(usual),
        in_words(clock.value)
    );
    let question = Doubt::question((CLOCK, "s or ms"), request)
        .guessing(evidence.clocks_with(&[(item, MILLISECONDS)]).as_str());
    (!matches!(clock.basis, Basis::User | Basis::UserForAll))
        .then(|| question.unless(clock.basis != Basis::Default))
}

/// The activity's time stamps lie far apart, or further than the window or the bin is long.
pub fn sparse_stamps(evidence: &Evidence<'_>) -> Option<Doubt> {
    let plan = evidence.plan;
    let item = plan.roles.activity_times.as_ref()?.pick()?.item;
    let clock = evidence.clock(item);
    let step = usual_step(&evidence.source.series(item, false).ok()?)? / clock.value;
    let is_too_short =
        plan.bin_seconds.or(plan.window.map(length)).is_some_and(|row| row < 0.99 * step && step >= 0.99);
    let is_doubtful = (is_too_short || step >= LONGEST_LIKELY_STEP)
        && !matches!(clock.basis, Basis::User | Basis::UserForAll);
    let request = format!(
        "The stamps of {} lie {} s apart if they are {}. Give their unit",
        evidence.source.quoted(item),
        short_number(step),
        in_words(clock.value)
    );
    // Whatever else has no unit is on the same clock.
    let alike = evidence
        .reading
        .facts
        .timed
        .keys()
        .filter(|other| **other == item || evidence.clock(**other).basis == Basis::Default);
    let guess = evidence.clocks_with(&Vec::from_iter(alike.map(|other| (*other, MILLISECONDS)).chain(
        [(item, MILLISECONDS)].into_iter().filter(|_| !evidence.reading.facts.timed.contains_key(&item)),
    )));
    is_doubtful.then(|| {
        Doubt::question(HINT, request)
            .guessing(guess.as_str())
            .unless(!is_too_short || clock.basis != Basis::Default)
    })
}

/// The neurons fire very seldom or very often in their windows.
pub fn unlikely_spike_rate(evidence: &Evidence<'_>) -> Option<Doubt> {
    let rate = evidence.spike_rate().filter(|rate| !LIKELY_RATES.contains(rate))?;
    let clock = evidence.clock(evidence.plan.roles.spikes[0].item);
    let finding = if rate == 0.0 {
        "No spike lies in any window".to_owned()
    } else {
        format!("The neurons fire at {} Hz in the windows", short_number(rate))
    };
    let request = format!(
        "{finding}. If the times are not {}, set the clock to their unit. Otherwise check the onsets",
        in_words(clock.value)
    );
    let is_stated = clock.basis != Basis::Default || rate > *LIKELY_RATES.end();
    Some(Doubt::question(HINT, request).unless(rate > 0.0 && is_stated))
}

/// The step of a grid on which all the spikes lie, if there is one.
fn grid_of_spikes(evidence: &Evidence<'_>) -> Option<f64> {
    /// By how much of a step an interval may miss the grid.
    const TOLERANCE: f64 = 0.01;
    /// Fewer intervals than this may lie on a grid by chance.
    const FEWEST_INTERVALS: usize = 100;
    const MOST_INTERVALS: usize = 20_000;
    let row = evidence.row_seconds()?;
    let intervals = evidence
        .reading
        .trains
        .iter()
        .flat_map(|train| train.times().windows(2).map(|pair| pair[1] - pair[0]));
    // A longer one may reach across the gap that was put between two trials.
    let intervals = Vec::from_iter(
        intervals.filter(|interval| *interval > 1e-7 && *interval < row.max(1.0)).take(MOST_INTERVALS),
    );
    let [step, _] = extent_of(&intervals).filter(|_| intervals.len() >= FEWEST_INTERVALS)?;
    intervals
        .iter()
        .all(|interval| (interval / step - (interval / step).round()).abs() < TOLERANCE)
        .then_some(step)
}

/// Times are rounded to steps that are not small against a row.
pub fn coarse_times(evidence: &Evidence<'_>) -> Option<Doubt> {
    let row = evidence.row_seconds()?;
    let in_single_precision = evidence.reading.facts.timed.iter().map(|(item, step)| (*item, *step));
    let on_a_grid =
        evidence.plan.roles.spikes.first().and_then(|pick| Some((pick.item, grid_of_spikes(evidence)?)));
    let (item, step) = in_single_precision.chain(on_a_grid).find(|(_, step)| *step > COARSEST_STEP * row)?;
    let request = format!(
        "The times of {} have a precision of only {} s, and a row lasts {} s. Save them unrounded in double precision, or count over longer",
        evidence.source.quoted(item),
        short_number(step),
        short_number(row)
    );
    Some(Doubt::warning((WINDOW, "FROM:TO"), request))
}
