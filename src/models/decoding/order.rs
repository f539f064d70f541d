//! How far the order of the rows lets a slow drift of the rates pass for tuning.
//!
//! Drift makes neighbouring rows alike. That is harmless while their directions are unrelated. If those are alike too, the rows hold
//! fewer independent observations than their number, and every test must allow for it.

use std::ops::Range;

use nalgebra::Vector2;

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

/// How the directions follow each other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sequence {
    /// Neighbouring rows share their direction no more often than by chance.
    Mixed,
    /// Each target comes in several runs of rows.
    Runs,
    /// The direction moves little from one row to the next, and comes back to each value many times.
    Trace,
    /// Each direction has about one stretch of the recording to itself, so nothing can tell tuning from drift.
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
    let centre = directions.iter().map(|angle| unit(*angle)).sum::<Vector2<f64>>() / count as f64;
    let [x, y] =
        [0, 1].map(|axis| Vec::from_iter(directions.iter().map(|angle| (unit(*angle) - centre)[axis])));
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
            return Self::MIXED;
        }
        let lags = lags_of(directions, &labels, chance);
        let stretches =
            count / (1.0 + 2.0 * lags.iter().map(|lag| lag.weight * lag.of_cosine.powi(2)).sum::<f64>());
        let sequence = match targets.are_targets && !is_smooth {
            true if (runs.len() as f64) < FEWEST_RUNS * sectors.rows.len() as f64 => Sequence::Confounded,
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
