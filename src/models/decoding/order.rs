//! How far the order of the rows lets a slow drift of the rates pass for tuning.
//!
//! Drift makes neighbouring rows alike. That is harmless while their directions are unrelated. If those are alike too, the rows hold
//! fewer independent observations than their number, and every test must allow for it.

use std::ops::Range;

use nalgebra::{DMatrix, Vector2};

use super::Sectors;
use crate::arrays::dot;
use crate::geometry::sphere::unit;
use crate::memory::{Memory, bytes_of};
use crate::statistics::mean;

/// By how many standard deviations more neighbours than by chance must share a sector for the rows to count as dependent.
const SIGNIFICANT: f64 = 3.5;
/// The least correlation of the directions at a lag that is still allowed for.
const LEAST_LIKENESS: f64 = 0.05;
/// Each lag at which correlations are measured is this much longer than the last, so that a long recording needs few.
const LAG_GROWTH: f64 = 1.3;
/// With fewer runs than this for each target, most targets were shown in one block.
const FEWEST_RUNS: f64 = 1.5;
/// With fewer independent stretches than this, a trace is hardly more than one sweep.
const FEWEST_STRETCHES: f64 = 8.0;

/// The numbers of equal parts into which the rows are cut, to see whether some directions keep to some parts.
const PARTS: [usize; 4] = [2, 5, 12, 30];
/// Directions are confined to their parts if χ² is above this much for each row. Two halves with no direction in common give 1.
const CONFINEMENT: f64 = 0.5;

/// How the directions follow each other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sequence {
    /// Neither neighbouring rows nor those of one part of the recording share their direction more often than by chance.
    Mixed,
    /// Each target comes in several runs of rows.
    Runs,
    /// The direction moves little from one row to the next, or the mixture of directions shifts, and each comes back many times.
    Trace,
    /// Each direction keeps to about one stretch of the recording, so nothing can tell tuning from drift.
    Confounded,
}

/// How alike the directions are of rows that lie so far apart.
#[derive(Clone, Copy, Debug)]
struct Lag {
    rows: usize,
    /// How many lags this one stands for.
    weight: f64,
    /// The autocorrelation of (cos θ, sin θ).
    of_cosine: f64,
    /// The autocorrelation of the sector that a row is in.
    of_sector: f64,
}

#[derive(Clone, Debug)]
pub struct RowOrder {
    pub sequence: Sequence,
    /// Whether the direction moves little from one row to the next, even if it is rounded to a few values.
    pub is_smooth: bool,
    /// The stretches of rows that share a sector, if the sequence is one of runs.
    pub(super) runs: Vec<Range<usize>>,
    lags: Vec<Lag>,
}

/// The factors by which dependence between rows multiplies the variance of a fitted cosine, and of the sectors' means.
#[derive(Clone, Copy, Debug)]
pub struct Inflation {
    pub of_cosine: f64,
    pub of_sectors: f64,
}

/// Whether a direction moves by small steps. Among `targets` it must also wander both ways, or they are only shown in turn.
fn is_smooth(directions: &[f64], targets: &Sectors) -> bool {
    let turns = || directions.windows(2).map(|pair| unit(pair[1] - pair[0]));
    let is_slow =
        |turns: &[Vector2<f64>]| mean(turns.iter().map(|turn| turn.x)).is_some_and(|likeness| likeness > 0.5);
    if !targets.are_targets {
        return is_slow(&Vec::from_iter(turns()));
    }
    let moves: Vec<_> = turns().filter(|turn| turn.x < 1.0 - 1e-9).collect();
    let to_the_left = mean(moves.iter().map(|turn| f64::from(turn.y > 0.0))).unwrap_or_default();
    is_slow(&moves) && moves.len() > 2 * targets.rows.len() && (0.1..=0.9).contains(&to_the_left)
}

/// The lags up to which the `directions`, whose sectors are the `labels`, stay alike. Two rows share a sector by this `chance`.
fn lags_of(directions: &[f64], labels: &[usize], chance: f64) -> Vec<Lag> {
    let count = directions.len();
    let centred = centred_vectors(directions);
    let [x, y] = [0, 1].map(|axis| Vec::from_iter(centred.iter().map(|vector| vector[axis])));
    let covariance = |rows: usize| dot(&x[rows..], &x[..count - rows]) + dot(&y[rows..], &y[..count - rows]);
    let variance = covariance(0);
    let longer = |rows: usize| (rows as f64 * LAG_GROWTH).ceil() as usize;
    let lag = |first: usize| {
        // It stands for all lags from `first` to the next, and is measured in their middle.
        let rows = (first + longer(first) - 1) / 2;
        let shared = labels.iter().zip(&labels[rows..]).filter(|(one, other)| one == other).count();
        let excess = (shared as f64 - chance * (count - rows) as f64) / ((1.0 - chance) * count as f64);
        Lag {
            rows,
            weight: (longer(first) - first) as f64,
            of_cosine: covariance(rows) / variance,
            of_sector: excess,
        }
    };
    let firsts =
        std::iter::successors(Some(1), |rows| Some(longer(*rows))).take_while(|rows| *rows < count / 4);
    firsts.map(lag).take_while(|lag| lag.of_cosine.max(lag.of_sector) > LEAST_LIKENESS).collect()
}

/// Pearson's χ² for each of some `labels`, of their spread over so many equal `parts`. `None` unless it is well above chance.
fn unevenness(labels: &[usize], parts: usize) -> Option<f64> {
    let kinds = labels.iter().max()? + 1;
    let mut counts = DMatrix::<f64>::zeros(parts, kinds);
    labels.iter().enumerate().for_each(|(row, label)| counts[(row * parts / labels.len(), *label)] += 1.0);
    let (of_parts, of_kinds, all) = (counts.column_sum(), counts.row_sum(), labels.len() as f64);
    let term = |part: usize, kind: usize| {
        let expected = of_parts[part] * of_kinds[kind] / all;
        (counts[(part, kind)] - expected).powi(2) / expected
    };
    let chi_squared: f64 = (0..parts).flat_map(|part| (0..kinds).map(move |kind| term(part, kind))).sum();
    // Wilson and Hilferty: the cube root of χ² over its degrees of freedom is nearly normal.
    let variance = 2.0 / (9.0 * ((parts - 1) * (kinds - 1)) as f64);
    let deviations = ((4.5 * variance * chi_squared).cbrt() - 1.0 + variance) / variance.sqrt();
    (deviations > SIGNIFICANT).then_some(chi_squared / all)
}

/// Whether the `labels` keep to the halves or the fifths of their sequence.
fn are_confined(labels: &[usize]) -> bool {
    PARTS[..2]
        .iter()
        .any(|parts| unevenness(labels, *parts).is_some_and(|unevenness| unevenness > CONFINEMENT))
}

/// The likeness of `directions` with these `labels` that alternate from row to row, and are alike only on average over a band of lags.
fn bands_of(directions: &[f64], labels: &[usize], chance: f64) -> Vec<Lag> {
    /// The width of the first band, which a cycle through a few directions fits into.
    const NARROWEST: usize = 8;
    let count = directions.len();
    let centred = centred_vectors(directions);
    let variance: f64 = centred.iter().map(Vector2::norm_squared).sum();
    let end_of = |first: usize| (first + NARROWEST).max((first as f64 * LAG_GROWTH) as usize);
    let band = |first: usize| {
        let end = end_of(first);
        // These hold the rows that lie from `first` up to `end` rows before the present one.
        let (mut sum, mut tally) =
            (Vector2::zeros(), vec![0.0; labels.iter().max().map_or(0, |last| last + 1)]);
        let (mut covariance, mut excess) = (0.0, 0.0);
        for row in first..count {
            for (earlier, sign) in [(Some(row - first), 1.0), (row.checked_sub(end), -1.0)]
                .into_iter()
                .filter_map(|(row, sign)| Some((row?, sign)))
            {
                sum += sign * centred[earlier];
                tally[labels[earlier]] += sign;
            }
            covariance += sum.dot(&centred[row]);
            excess += tally[labels[row]] - chance * (row + 1 - first).min(end - first) as f64;
        }
        let weight = (end - first) as f64;
        // A shift from one set of directions to another lies along a single contrast, which then has all the likeness.
        let of_one = |likeness: f64, contrasts: usize| (likeness * contrasts as f64).min(1.0);
        Lag {
            rows: (first + end - 1) / 2,
            weight,
            of_cosine: of_one(covariance / (weight * variance), 2),
            of_sector: of_one(excess / (weight * (1.0 - chance) * count as f64), tally.len() - 1),
        }
    };
    std::iter::successors(Some(1), |first| Some(end_of(*first)))
        .take_while(|first| end_of(*first) < count / 3)
        .map(band)
        .collect()
}

impl RowOrder {
    /// The order of rows that are independent, or that do not stand in the order in which they were recorded.
    pub const MIXED: Self =
        Self { sequence: Sequence::Mixed, is_smooth: false, runs: Vec::new(), lags: Vec::new() };

    /// Judges the order of the `directions`, in radians. `targets` groups them by their distinct values, if those are few, and
    /// `sectors` as their tuning is judged.
    pub fn of(directions: &[f64], targets: &Sectors, sectors: &Sectors) -> Self {
        let count = directions.len() as f64;
        let mut labels = vec![0; directions.len()];
        for (label, rows) in sectors.rows.iter().enumerate() {
            rows.iter().for_each(|row| labels[*row] = label);
        }
        let lengths = labels.chunk_by(|one, next| one == next).map(<[usize]>::len);
        let runs: Vec<_> =
            lengths.scan(0, |end, length| Some(std::mem::replace(end, *end + length)..*end)).collect();
        let chance: f64 = sectors.rows.iter().map(|rows| (rows.len() as f64 / count).powi(2)).sum();
        let excess = count - runs.len() as f64 - chance * count;
        let is_smooth = is_smooth(directions, targets);
        if !is_smooth && excess <= SIGNIFICANT * (count * chance * (1.0 - chance)).sqrt() {
            if PARTS.iter().all(|parts| unevenness(&labels, *parts).is_none()) {
                return Self::MIXED;
            }
            let sequence = if are_confined(&labels) { Sequence::Confounded } else { Sequence::Trace };
            return Self { sequence, lags: bands_of(directions, &labels, chance), ..Self::MIXED };
        }
        let lags = lags_of(directions, &labels, chance);
        let stretches =
            count / (1.0 + 2.0 * lags.iter().map(|lag| lag.weight * lag.of_cosine.powi(2)).sum::<f64>());
        let sequence = match targets.are_targets && !is_smooth {
            true if (runs.len() as f64) < FEWEST_RUNS * sectors.rows.len() as f64 => Sequence::Confounded,
            true if are_confined(&Vec::from_iter(runs.iter().map(|run| labels[run.start]))) => {
                Sequence::Confounded
            }
            true => Sequence::Runs,
            false if stretches < FEWEST_STRETCHES => Sequence::Confounded,
            false => Sequence::Trace,
        };
        Self { sequence, is_smooth, runs: if sequence == Sequence::Runs { runs } else { Vec::new() }, lags }
    }

    /// The inflation for a `noise` with a value in each row, by Bartlett's sum of the products of the two autocorrelations.
    pub fn inflation(&self, noise: &[f64]) -> Inflation {
        let mut sums = [0.0; 2];
        if !self.lags.is_empty() {
            let centred = centred(noise);
            let variance = dot(&centred, &centred);
            for lag in &self.lags {
                let likeness =
                    lag.weight * dot(&centred[lag.rows..], &centred[..noise.len() - lag.rows]) / variance;
                sums = [
                    sums[0] + likeness * lag.of_cosine.max(0.0),
                    sums[1] + likeness * lag.of_sector.max(0.0),
                ];
            }
        }
        // A noise without any variance gives no number, and then `max` gives 1.
        let [of_cosine, of_sectors] = sums.map(|sum| (1.0 + 2.0 * sum).max(1.0));
        Inflation { of_cosine, of_sectors }
    }

    pub fn memory(&self) -> Memory {
        Memory::of_state(bytes_of(&self.runs) + bytes_of(&self.lags))
    }
}

fn centred(values: &[f64]) -> Vec<f64> {
    let level = mean(values.iter().copied()).unwrap_or_default();
    values.iter().map(|value| value - level).collect()
}

/// The unit vectors of some `directions`, less their mean.
fn centred_vectors(directions: &[f64]) -> Vec<Vector2<f64>> {
    let centre = directions.iter().map(|angle| unit(*angle)).sum::<Vector2<f64>>() / directions.len() as f64;
    directions.iter().map(|angle| unit(*angle) - centre).collect()
}
