//! What the activity itself says about how a file was read.

use std::collections::{HashMap, HashSet};

use nalgebra::Vector2;

use super::doubts::{Doubts, listing};
use crate::error::excerpt;
use crate::figure::short_number;
use crate::geometry::sphere::angle_of;
use crate::labs::common::split::SPLIT;
use crate::labs::recordings::options::{ACTIVITY, CLOCK, DURATION, TARGETS};
use crate::labs::recordings::study::Study;
use crate::models::decoding::{Bins, Sequence, Split};
use crate::param::Key;
use crate::statistics::{mean, median};

/// The plausible mean rates, in Hz. A rate outside them more likely comes from a wrong duration.
const LIKELY_RATES: std::ops::RangeInclusive<f64> = 0.05..=1000.0;

/// The neurons' mean squared correlation with the components of the `vectors`. Untuned ones give about 1/rows.
pub fn tuning_strength(counts: &[f64], vectors: &[Vector2<f64>]) -> f64 {
    let strength = |counts: &[f64]| {
        let pairs = || counts.iter().zip(vectors).filter(|(count, vector)| !(*count + vector.x).is_nan());
        let level = mean(pairs().map(|(count, _)| *count))?;
        let scatter: f64 = pairs().map(|(count, _)| (count - level).powi(2)).sum();
        let moment: Vector2<f64> = pairs().map(|(count, vector)| (count - level) * vector).sum();
        (scatter > 0.0).then(|| moment.norm_squared() / (scatter * pairs().count() as f64))
    };
    mean(counts.chunks(vectors.len().max(1)).filter_map(strength)).unwrap_or(0.0)
}

/// Whether the `values` vary, but never between two rows of the same direction. No neuron is so free of noise.
pub fn follows_direction(values: &[f64], direction: &[f64]) -> bool {
    let mut by_direction: HashMap<u64, f64> = HashMap::new();
    let mut pairs = direction.iter().zip(values).filter(|(angle, value)| !(*angle + *value).is_nan());
    let is_function =
        pairs.all(|(angle, value)| *by_direction.entry(angle.to_bits()).or_insert(*value) == *value);
    let varies = by_direction.values().any(|value| Some(value) != by_direction.values().next());
    is_function && varies && values.len() >= 3 * by_direction.len()
}

/// Warns of the few among noisy neurons that have no noise, as a target's coordinates have none.
pub fn doubt_noiseless(bins: &Bins, names: &[String], doubts: &mut Doubts) {
    let angles: Vec<f64> = bins.vectors.iter().map(|vector| angle_of(*vector)).collect();
    let distinct: HashSet<u64> = angles.iter().map(|angle| angle.to_bits()).collect();
    if 3 * distinct.len() > angles.len() {
        return;
    }
    let neurons = bins.counts.chunks(angles.len().max(1)).zip(names);
    let noiseless: Vec<String> = neurons
        .filter(|(counts, _)| follows_direction(counts, &angles))
        .map(|(_, name)| excerpt(name))
        .collect();
    if !noiseless.is_empty() && 2 * noiseless.len() < names.len() {
        let request = format!(
            "Some columns are the same in every row of a direction, and may not be neurons: {}. To leave them out, name the others",
            listing(noiseless.into_iter(), 4)
        );
        doubts.advise((ACTIVITY, "NAME:1-16"), request);
    }
}

/// Warns of neurons whose gaps cost the others many rows.
pub fn doubt_gaps(bins: &Bins, names: &[String], role: Key<String>, doubts: &mut Doubts) {
    let rows = bins.vectors.len().max(1);
    let mut has_any = vec![false; rows];
    for counts in bins.counts.chunks(rows) {
        has_any.iter_mut().zip(counts).for_each(|(has_any, count)| *has_any |= !count.is_nan());
    }
    let gaps = |counts: &[f64]| {
        counts.iter().zip(&has_any).filter(|(count, has_any)| count.is_nan() && **has_any).count()
    };
    let mut costly: Vec<(usize, &String)> =
        bins.counts.chunks(rows).map(gaps).zip(names).filter(|(gaps, _)| 10 * gaps >= rows).collect();
    costly.sort_by_key(|(gaps, _)| std::cmp::Reverse(*gaps));
    if !costly.is_empty() {
        let culprits =
            listing(costly.iter().map(|(gaps, name)| format!("{} ({gaps} rows)", excerpt(name))), 4);
        doubts.advise(
            (role, "NAME:1-4,NAME:6-9"),
            format!(
                "The gaps of {culprits} cost every neuron those rows. To keep the rows, name only the others, by their columns or their places"
            ),
        );
    }
}

/// Warns of folds that cannot be fair, and of rates that are not likely.
pub fn doubt_study(study: &Study, split: Split, doubts: &mut Doubts) {
    let recording = &study.recording;
    let rows = recording.directions().len();
    let targets = &study.targets;
    let is_in_one_fold =
        |own: &&Vec<usize>| own.iter().all(|row| split.fold(*row, rows) == split.fold(own[0], rows));
    let unseen = targets.rows.iter().filter(is_in_one_fold).count();
    if targets.are_targets && unseen > 0 {
        let request = format!(
            "{unseen} of the {} directions lie in one fold each, so the decoders never learn them before they are tested. Try the other split",
            targets.rows.len()
        );
        doubts.advise((SPLIT, if split == Split::Blocks { "interleaved" } else { "blocks" }), request);
    }
    if matches!(study.order.sequence, Sequence::Runs | Sequence::Trace) && split == Split::Interleaved {
        let request = "Neighbouring rows are alike, so interleaved folds leak: a drift of the rates alone can make the errors low, \
                           and chance has no threshold. Hold out blocks";
        doubts.advise((SPLIT, "blocks"), request.to_owned());
    }
    let rate = mean(study.tuning.iter().map(|cosine| cosine.baseline.abs())).unwrap_or(1.0);
    if !recording.is_signed()
        && rate > 0.0
        && !LIKELY_RATES.contains(&rate)
        && doubts.advice.iter().chain(&doubts.questions).all(|doubt| doubt.param != CLOCK.name())
    {
        doubts.advise(
            (DURATION, "SECONDS"),
            format!("The mean rate is {} Hz. Check the duration", short_number(rate)),
        );
    }
}

/// Warns if labels were spread over the whole circle, but the activity at the last and at the first is less alike than
/// at other neighbours.
pub fn doubt_spread_labels(study: &Study, doubts: &mut Doubts) {
    let targets = &study.targets;
    let count = targets.angles.len();
    let mut distances = vec![0.0; count];
    for neuron in 0..study.names.len() {
        let means = targets.means(study.recording.rates(neuron));
        for (target, distance) in distances.iter_mut().enumerate() {
            *distance += (means[target].0 - means[(target + 1) % count].0).powi(2);
        }
    }
    // The first label lies at 0°, which rounding may turn into just under a whole turn.
    let closing = distances.remove((targets.nearest(0.0) + count - 1) % count);
    if median(distances).is_some_and(|usual| closing > 2.5 * usual) {
        let request = format!(
            "The {count} labels were spread over the whole circle, but the last and the first do not look like neighbours. If there are more targets, give their number"
        );
        doubts.advise((TARGETS, "K"), request);
    }
}
