//! Checks that need the fitted tuning or the folds.

use super::Fitted;
use crate::figure::short_number;
use crate::import::doubts::Doubt;
use crate::import::request::{APPLY, DURATION, SPLIT, TARGETS};
use crate::models::decoding::{Sequence, Split};
use crate::statistics::{mean, median};

/// The plausible mean rates, in Hz. A rate outside them more likely comes from a wrong duration.
const LIKELY_RATES: std::ops::RangeInclusive<f64> = 0.05..=1000.0;
/// The last and the first label are no neighbours if their activity differs this many times as much as is usual, in squares.
const WIDE_GAP: f64 = 2.5;
/// It must also differ this many times as much as that of any other neighbours, since few neurons cover a circle unevenly.
const WIDER_THAN_ANY: f64 = 1.8;
/// Two mean rates are unlike if one is this many times the other.
const UNLIKE_RATES: f64 = 4.0;

pub fn directions_in_one_fold(Fitted { study, .. }: &Fitted<'_>) -> Option<Doubt> {
    let (split, rows, targets) = (study.method.split, study.starts.len(), &study.targets);
    let is_in_one_fold =
        |own: &&Vec<usize>| own.iter().all(|row| split.fold(*row, rows) == split.fold(own[0], rows));
    let unseen = Some(targets.rows.iter().filter(is_in_one_fold).count())
        .filter(|unseen| targets.are_targets && *unseen > 0)?;
    let request = format!(
        "{unseen} of the {} directions lie in one fold each, so the decoders never learn them before they are tested. Try the other split",
        targets.rows.len()
    );
    Some(Doubt::warning((SPLIT, if split == Split::Blocks { "interleaved" } else { "blocks" }), request))
}

pub fn leaking_folds(Fitted { study, .. }: &Fitted<'_>) -> Option<Doubt> {
    let do_leak = matches!(study.order.sequence, Sequence::Runs | Sequence::Trace)
        && study.method.split == Split::Interleaved;
    let request = "Nearby rows have like directions, so interleaved folds leak: a drift of the rates alone can make the errors low, \
                   and chance has no threshold. Hold out blocks";
    do_leak.then(|| Doubt::warning((SPLIT, "blocks"), request))
}

/// Counts or rates give a mean rate that no neuron has. Spike times have a check of their own.
pub fn unlikely_mean_rate(Fitted { study, plan, .. }: &Fitted<'_>) -> Option<Doubt> {
    let rate = mean(study.tuning.iter().map(|cosine| cosine.baseline.abs()))?;
    let is_unlikely = plan.roles.spikes.is_empty()
        && !study.recording.is_signed()
        && rate > 0.0
        && !LIKELY_RATES.contains(&rate);
    let request = format!("The mean rate is {} Hz. Check the duration and its unit", short_number(rate));
    is_unlikely.then(|| Doubt::warning((DURATION, "SECONDS"), request))
}

/// Labels were spread over the whole circle, but the activity at the last and at the first is less alike than at other neighbours.
pub fn open_circle_of_labels(Fitted { study, is_spread, .. }: &Fitted<'_>) -> Option<Doubt> {
    let targets = is_spread.then_some(&study.targets)?;
    let count = targets.angles.len();
    let mut distances = vec![0.0; count];
    for neuron in 0..study.recording.neurons() {
        let means = targets.means(study.recording.rates(neuron));
        for (target, distance) in distances.iter_mut().enumerate() {
            *distance += (means[target].0 - means[(target + 1) % count].0).powi(2);
        }
    }
    // The first label lies at 0°, which rounding may turn into just under a whole turn.
    let closing = distances.remove((targets.nearest(0.0) + count - 1) % count);
    let request = format!(
        "The {count} labels were spread over the whole circle, but the last and the first do not look like neighbours. If there are more targets, give their number"
    );
    (closing > WIDER_THAN_ANY * distances.iter().copied().fold(0.0, f64::max)
        && closing > WIDE_GAP * median(distances)?)
    .then(|| Doubt::warning((TARGETS, "K"), request))
}

/// The activity that the decoders are applied to has other rates than the labelled one, by far more than sleep explains.
pub fn unlike_applied_rates(Fitted { study, .. }: &Fitted<'_>) -> Option<Doubt> {
    let unlabelled = study.unlabelled.as_ref()?;
    let level = |rates: &mut dyn Iterator<Item = &f64>| {
        mean(rates.map(|rate| rate.abs()).filter(|rate| !rate.is_nan()))
    };
    let labelled = level(&mut (0..unlabelled.neurons()).flat_map(|neuron| study.recording.rates(neuron)))?;
    let applied = level(&mut (0..unlabelled.neurons()).flat_map(|neuron| unlabelled.rates(neuron)))?;
    let (level, unit) = if unlabelled.is_signed { ("mean size", "") } else { ("mean", " Hz") };
    let request = format!(
        "The activity to decode has a {level} of {}{unit}, and the labelled one of {}{unit}. Check that it is in the same units, and its rows as long",
        short_number(applied),
        short_number(labelled)
    );
    (applied.max(labelled) > UNLIKE_RATES * applied.min(labelled))
        .then(|| Doubt::warning((APPLY, "NAME"), request))
}
