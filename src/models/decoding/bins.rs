//! From counts as they were recorded to the rows that are decoded.

use nalgebra::{DMatrix, Vector2};

use super::{HIGHEST_RATE, Recording, Unlabelled};
use crate::geometry::sphere::angle_of;
use crate::statistics::median;
use crate::{Error, Result};

/// Trials or time bins. NaN marks a missing value.
pub struct Bins {
    /// One neuron's counts in every bin, then the next neuron's.
    pub counts: Vec<f64>,
    /// Each bin's direction: a velocity, or the unit vector of an angle.
    pub vectors: Vec<Vector2<f64>>,
    /// The length of each bin, in seconds.
    pub durations: Vec<f64>,
    /// The counts are a signal that may be negative, times the durations.
    pub is_signed: bool,
}

/// When each of some bins starts, in seconds.
pub enum Timeline {
    /// The recording's own clock gives these times.
    Clock(Vec<f64>),
    /// There is no clock, and these are the times from 0 if no time passed between the bins.
    EndToEnd(Vec<f64>),
    /// Not even the bins' lengths are known.
    Unknown,
}

impl Timeline {
    pub fn starts(&self) -> Option<&[f64]> {
        match self {
            Self::Clock(starts) | Self::EndToEnd(starts) => Some(starts),
            Self::Unknown => None,
        }
    }
}

/// How many bins and pools gave no row, by cause.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LeftOut {
    /// Bins with a missing value. Each takes its whole pool with it.
    pub missing: usize,
    /// Pools whose vector is too short, or zero and so without a direction.
    pub slow: usize,
}

/// The rows that remain of some [`Bins`] after pooling.
pub struct PooledRows {
    pub recording: Recording,
    /// For each row, the position of its first bin, counted from 0.
    pub starts: Vec<usize>,
    pub left_out: LeftOut,
}

impl Bins {
    /// Sums each `pool` consecutive bins, and keeps those whose mean vector is at least `min_speed` long.
    pub fn pooled(self, pool: usize, min_speed: f64) -> Result<PooledRows> {
        let Self { mut counts, vectors, durations, is_signed } = self;
        let bins = vectors.len();
        let neurons = counts.len() / bins.max(1);
        let mut is_missing: Vec<bool> =
            vectors.iter().zip(&durations).map(|(vector, time)| (vector.sum() + time).is_nan()).collect();
        for counts in counts.chunks(bins.max(1)) {
            is_missing.iter_mut().zip(counts).for_each(|(is_missing, count)| *is_missing |= count.is_nan());
        }

        let mut left_out = LeftOut { missing: is_missing.iter().filter(|&&is| is).count(), slow: 0 };
        let mut starts = Vec::new();
        let mut directions = Vec::new();
        let mut times = Vec::new();
        for start in (0..bins / pool).map(|group| group * pool) {
            let group = start..start + pool;
            if is_missing[group.clone()].contains(&true) {
                continue;
            }
            let vector = vectors[group.clone()].iter().sum::<Vector2<f64>>() / pool as f64;
            let speed = vector.x.hypot(vector.y);
            if speed < min_speed || speed == 0.0 {
                left_out.slow += 1;
                continue;
            }
            starts.push(start);
            directions.push(angle_of(vector));
            times.push(durations[group].iter().sum::<f64>());
        }

        // The rates overwrite counts that have been used, so that a large recording is held only once.
        let rows = starts.len();
        for neuron in 0..neurons {
            for (row, (start, time)) in starts.iter().zip(&times).enumerate() {
                counts[neuron * rows + row] =
                    counts[neuron * bins + start..][..pool].iter().sum::<f64>() / time;
            }
        }
        counts.truncate(neurons * rows);
        counts.shrink_to_fit();
        let LeftOut { missing, slow } = left_out;
        let explain = |error: Error| match rows == bins {
            true => error,
            false => Error::input(format!(
                "{error}. The file has {bins} rows, pooled by {pool}: \
                 {missing} have a missing value and {slow} are slower than the least speed"
            )),
        };
        let recording = Recording::of_values(DMatrix::from_vec(rows, neurons, counts), directions, is_signed)
            .map_err(explain)?;
        let recording = Recording { durations: times, ..recording };
        Ok(PooledRows { recording, starts, left_out })
    }

    /// Sums each `pool` consecutive bins, whatever their directions. Every pool stays, so that the rows keep their places.
    pub fn unlabelled(self, pool: usize, timeline: &Timeline) -> Result<Unlabelled> {
        let bins = self.durations.len();
        let seconds: Vec<f64> = self.durations.chunks_exact(pool).map(|own| own.iter().sum()).collect();
        let rate = |row: usize, neuron: usize| {
            self.counts[neuron * bins + row * pool..][..pool].iter().sum::<f64>() / seconds[row]
        };
        let mut rates = DMatrix::from_fn(seconds.len(), self.counts.len() / bins.max(1), rate);
        let mut is_missing = vec![false; seconds.len()];
        for own in rates.as_slice().chunks(seconds.len().max(1)) {
            is_missing
                .iter_mut()
                .zip(own)
                .for_each(|(is_missing, rate)| *is_missing |= !(-HIGHEST_RATE..=HIGHEST_RATE).contains(rate));
        }
        if rates.is_empty() || !is_missing.contains(&false) {
            return Err(Error::input(format!("no row can be used. There are {bins}, pooled by {pool}")));
        }
        (0..seconds.len()).filter(|row| is_missing[*row]).for_each(|row| rates.row_mut(row).fill(f64::NAN));
        let pooled = |starts: &Vec<f64>| starts.chunks_exact(pool).map(|own| own[0]).collect();
        Ok(Unlabelled {
            rates,
            timeline: match timeline {
                Timeline::Clock(starts) => Timeline::Clock(pooled(starts)),
                Timeline::EndToEnd(starts) => Timeline::EndToEnd(pooled(starts)),
                Timeline::Unknown => Timeline::Unknown,
            },
            row_seconds: median(seconds).unwrap_or(1.0),
            is_signed: self.is_signed,
        })
    }
}
