//! Checks that what was read as neurons behaves like them.

use super::Evidence;
use crate::error::excerpt;
use crate::geometry::sphere::angle_of;
use crate::import::doubts::{Doubt, listing};
use crate::import::guess::follows_direction;
use crate::import::plan::Basis;
use crate::import::read::MOST_LABELS;
use crate::import::request::{ACTIVITY, AXES, SPIKES, VALUES};

const RATE_WORDS: [&str; 4] = ["hz", "rate", "rates", "fr"];
/// A neuron's gaps are costly if they take this share of the rows from the others.
const COSTLY_SHARE: f64 = 0.1;
/// A neuron's spikes are doubled if this share of them has the time of the one before, and a few times more than by chance.
const DOUBLED_SHARE: f64 = 0.02;
/// Rounded times fall together by chance. Doubled ones do so this many times as often.
const BEYOND_CHANCE: f64 = 3.0;
/// A grid of times is coarse if this share of the intervals between different times is a single step.
const COARSE_SHARE: f64 = 0.3;
/// Fewer repeated times than this in one neuron are not worth a word.
const FEWEST_DOUBLED: usize = 10;

impl Evidence<'_> {
    /// Whether the activity was divided by a duration only because nothing says what its values are.
    fn is_divided_by_default(&self) -> bool {
        self.plan.values.basis == Basis::Default
            && self.reading.facts.sample_seconds.iter().any(|seconds| (seconds - 1.0).abs() > 0.0)
    }
}

pub fn named_like_rates(evidence: &Evidence<'_>) -> Option<Doubt> {
    let first = &evidence.source.items()[evidence.plan.roles.activity.first()?.item];
    let request = format!(
        "\"{}\" is named like a rate, but only counts are divided by the duration. Say which the values are",
        first.name
    );
    (evidence.is_divided_by_default() && first.has_word(&RATE_WORDS))
        .then(|| Doubt::question((VALUES, "counts or rates"), request).guessing("rates"))
}

pub fn fractional_counts(evidence: &Evidence<'_>) -> Option<Doubt> {
    let request = "The values are not whole numbers, and were divided by the duration as counts. If they are rates, say so";
    (evidence.is_divided_by_default() && evidence.reading.facts.has_fractions)
        .then(|| Doubt::warning((VALUES, "rates"), request))
}

/// Every value of the activity is zero. For spike times, the check of their rate says so.
pub fn no_activity(evidence: &Evidence<'_>) -> Option<Doubt> {
    let item = evidence.plan.roles.activity.first()?.item;
    let counts = &evidence.reading.bins.counts;
    let is_silent = counts.contains(&0.0) && counts.iter().all(|count| *count == 0.0 || count.is_nan());
    is_silent.then(|| match evidence.source.units_of(item) {
        Some(_) => Doubt::question(
            (SPIKES, "NAME"),
            "No spike lies in any trial. Name the spike times instead, whose clock can be set",
        ),
        None => Doubt::question((ACTIVITY, "NAME"), "The activity is zero throughout. Choose another"),
    })
}

/// Each direction occurs only once, so the matrix's other axis may hold repeats.
pub fn repeats_as_neurons(evidence: &Evidence<'_>) -> Option<Doubt> {
    let numbers = evidence.reading.direction.numbers();
    let picks = evidence.plan.roles.activity.len();
    let occur_once = (1..=MOST_LABELS).contains(&numbers.len()) && numbers.is_sorted_by(|a, b| a < b);
    if !occur_once
        || !evidence.plan.is_matrix()
        || !evidence.request.axes.is_empty()
        || evidence.reading.neurons.len() == picks
    {
        return None;
    }
    let request =
        "Each direction occurs once, so what is read as neurons may be repeats. Say what each axis is";
    Some(if picks == 1 {
        Doubt::warning((AXES, "A,B"), request)
    } else {
        Doubt::question((AXES, "repeat,direction"), request)
    })
}

/// A few among noisy neurons have no noise, as a target's coordinates have none.
pub fn noiseless_columns(evidence: &Evidence<'_>) -> Option<Doubt> {
    let reading = Some(evidence.reading).filter(|_| !evidence.has_spikes())?;
    let angles: Vec<f64> = reading.bins.vectors.iter().map(|vector| angle_of(*vector)).collect();
    // This holds for the angles themselves only if they repeat, and spares a search through a long trace.
    follows_direction(&angles, &angles).then_some(())?;
    let neurons = evidence.counts().zip(&reading.neurons);
    let noiseless = Vec::from_iter(
        neurons
            .filter(|(counts, _)| follows_direction(counts, &angles))
            .map(|(_, neuron)| excerpt(&neuron.name)),
    );
    (!noiseless.is_empty() && 2 * noiseless.len() < reading.neurons.len()).then(|| {
        let request = format!(
            "Some columns are the same in every row of a direction, and may not be neurons: {}. To leave them out, name the others",
            listing(noiseless.into_iter(), 4)
        );
        Doubt::warning((ACTIVITY, "NAME:1-16"), request)
    })
}

/// The gaps of some neurons cost the others many rows.
pub fn costly_gaps(evidence: &Evidence<'_>) -> Option<Doubt> {
    let mut has_any = vec![false; evidence.rows()];
    for counts in evidence.counts() {
        has_any.iter_mut().zip(counts).for_each(|(has_any, count)| *has_any |= !count.is_nan());
    }
    let gaps = |counts: &[f64]| {
        counts.iter().zip(&has_any).filter(|(count, has_any)| count.is_nan() && **has_any).count()
    };
    let is_costly = |gaps: usize| gaps as f64 >= COSTLY_SHARE * evidence.rows() as f64;
    let mut costly = Vec::from_iter(
        evidence.counts().map(gaps).zip(&evidence.reading.neurons).filter(|(gaps, _)| is_costly(*gaps)),
    );
    costly.sort_by_key(|(gaps, _)| std::cmp::Reverse(*gaps));
    let culprits =
        listing(costly.iter().map(|(gaps, neuron)| format!("{} ({gaps} rows)", excerpt(&neuron.name))), 4);
    let request = format!(
        "The gaps of {culprits} cost every neuron those rows. To keep the rows, name only the others, by their columns or their places"
    );
    let role = if evidence.has_spikes() { SPIKES } else { ACTIVITY };
    (!costly.is_empty()).then(|| Doubt::warning((role, "NAME:1-4,NAME:6-9"), request))
}

/// How many of a neuron's ascending spike `times` repeat the one before, if those are more than rounding explains.
fn doubled(times: &[f64]) -> Option<usize> {
    let intervals = || times.windows(2).map(|pair| pair[1] - pair[0]);
    let repeated = intervals().filter(|interval| *interval == 0.0).count();
    if repeated < FEWEST_DOUBLED || (repeated as f64) < DOUBLED_SHARE * times.len() as f64 {
        return None;
    }
    // On a fine grid, about half as many intervals are rounded to nothing as to one step. On a coarse one, any number may be.
    let step = intervals().filter(|interval| *interval > 0.0).fold(f64::INFINITY, f64::min);
    let of_one_step = intervals().filter(|interval| *interval > 0.0 && *interval < 1.5 * step).count() as f64;
    let is_fine = of_one_step < COARSE_SHARE * (times.len() - repeated) as f64;
    (is_fine && repeated as f64 > BEYOND_CHANCE * 0.5 * of_one_step).then_some(repeated)
}

pub fn doubled_spikes(evidence: &Evidence<'_>) -> Option<Doubt> {
    let trains = evidence.reading.trains.iter().zip(&evidence.reading.neurons);
    let described = trains.filter_map(|(train, neuron)| {
        Some(format!("{} ({} of {})", excerpt(&neuron.name), doubled(train.times())?, train.times().len()))
    });
    let culprits = Some(listing(described, 3)).filter(|culprits| !culprits.is_empty())?;
    let request = format!(
        "Many spikes have the same time as the one before, and each was counted: {culprits}. If they were saved twice, save them again"
    );
    Some(Doubt::warning((SPIKES, "NAME"), request))
}

/// The index of an NWB file's spike times ends before they do.
pub fn short_index(evidence: &Evidence<'_>) -> Option<Doubt> {
    let source = evidence.source;
    let mut tables = evidence
        .plan
        .roles
        .neurons()
        .chunk_by(|one, next| one.item == next.item)
        .filter_map(|picks| source.units_of(picks[0].item));
    let (item, unlisted) = tables.find_map(|item| {
        Some((item, source.entries_in_no_list(item).ok().filter(|unlisted| *unlisted > 0)?))
    })?;
    let request = format!(
        "{unlisted} spike times of {} lie beyond the end of its index, so they belong to no unit and were not counted. \
         The index should hold each unit's running total of spikes",
        evidence.source.quoted(item)
    );
    Some(Doubt::warning((SPIKES, "NAME"), request))
}
