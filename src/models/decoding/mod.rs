//! Decoding a direction from recorded neurons, judged on rows that the decoder has not seen.
//!
//! ```
//! use nalgebra::DMatrix;
//! use popscope::Task;
//! use popscope::models::decoding::{Decoder, Recording, Split};
//!
//! // Four cosine-tuned neurons, at right angles, in 40 reaches.
//! let directions: Vec<f64> = (0..40).map(|reach| f64::from(45 * reach).to_radians()).collect();
//! let rates = DMatrix::from_fn(40, 4, |reach, neuron| {
//!     20.0 + 10.0 * (directions[reach] - (90.0 * neuron as f64).to_radians()).cos()
//! });
//! let recording = Recording::new(rates, directions)?;
//! assert!((recording.tuning()[1].depth() - 10.0).abs() < 1e-9);
//!
//! let decoded = recording.cross_validate(&[0, 1, 2, 3], Split::Interleaved, &Task::default())?;
//! assert!(decoded.mean_error(Decoder::Vector) < 1e-9);
//! # Ok::<(), popscope::Error>(())
//! ```

mod bins;
mod chance;
mod classifiers;
mod components;
mod cosine;
mod decoders;
mod discriminant;
mod dropping;
mod fit;
mod interval;
mod order;
mod quality;
mod sectors;
mod simulated;
mod study;
#[cfg(test)]
mod tests;
mod unlabelled;
mod variability;
mod von_mises;

use std::f64::consts::{PI, TAU};

use nalgebra::DMatrix;

pub(crate) use bins::{Bins, LeftOut, PooledRows, Timeline};
pub(crate) use chance::Chance;
pub(crate) use classifiers::Classified;
pub(crate) use components::PrincipalComponents;
pub use cosine::Cosine;
use cosine::Design;
pub use decoders::{Decoded, Decoder, Split};
pub(crate) use dropping::DroppingPoint;
pub(crate) use fit::{DecoderKind, Fit};
pub(crate) use interval::error_interval;
pub(crate) use order::{RowOrder, Sequence};
pub(crate) use quality::{Quality, Shape};
pub(crate) use sectors::Sectors;
pub(crate) use simulated::SimulatedReaches;
pub(crate) use study::{Method, Period, RowOrigin, Study};
pub(crate) use unlabelled::{Applied, Unlabelled};
pub(crate) use variability::NoiseModel;
pub(crate) use von_mises::{Selectivity, Supports, VonMises};

use super::population::Weighting;
use crate::memory::{Memory, bytes_of};
use crate::statistics::mean;
use crate::{Error, Result};

/// The fewest rows in a recording, which is two for each fold.
pub(crate) const FEWEST_ROWS: usize = 10;
pub(crate) const MOST_NEURONS: usize = 20_000;
/// The limit on the smaller of rows and neurons, since the linear decoder solves a system of that size.
const LARGEST_SYSTEM: usize = 5000;
/// The highest rate that is accepted, in Hz. It is far beyond any activity, and far from overflowing when squared and
/// summed.
const HIGHEST_RATE: f64 = 1e30;

/// The firing rates of some neurons, and a direction, in each of many trials or time bins.
#[derive(Clone, Debug)]
pub struct Recording {
    rates: DMatrix<f64>,
    directions: Vec<f64>,
    design: Design,
    /// How much each neuron counts in the population vector.
    weighting: Weighting,
    /// The values are no rates, and may be negative.
    is_signed: bool,
    /// The length of each row in seconds, which says how many spikes its rates stand for.
    durations: Vec<f64>,
}

/// The angle between the directions `a` and `b`, in radians from 0 to π.
pub(crate) fn angle_apart(a: f64, b: f64) -> f64 {
    ((a - b + PI).rem_euclid(TAU) - PI).abs()
}

/// The mean absolute angle between `answers` and true `directions`, in radians.
pub(crate) fn mean_error(answers: &[f64], directions: &[f64]) -> f64 {
    mean(answers.iter().zip(directions).map(|(a, b)| angle_apart(*a, *b))).unwrap_or_default()
}

impl Recording {
    /// `rates` are in Hz, with a row for each of `directions` (radians) and a column for each neuron.
    ///
    /// Fails with fewer than ten rows or three directions, or if a rate is negative or not a number.
    pub fn new(rates: DMatrix<f64>, directions: Vec<f64>) -> Result<Self> {
        Self::of_values(rates, directions, false)
    }

    fn of_values(rates: DMatrix<f64>, directions: Vec<f64>, is_signed: bool) -> Result<Self> {
        let (rows, neurons) = rates.shape();
        let lowest = if is_signed { -HIGHEST_RATE } else { 0.0 };
        let refusal = if rows != directions.len() {
            format!("there are {rows} rows of activity but {} directions", directions.len())
        } else if rows < FEWEST_ROWS {
            format!("too few rows: {rows} can be used, and five folds need at least {FEWEST_ROWS}")
        } else if !(1..=MOST_NEURONS).contains(&neurons) {
            format!("there are {neurons} neurons, and the limits are 1 and {MOST_NEURONS}")
        } else if rows.min(neurons) > LARGEST_SYSTEM {
            format!(
                "of {rows} rows and {neurons} neurons, only one may be above the limit of {LARGEST_SYSTEM}"
            )
        } else if let Some(rate) =
            rates.as_slice().iter().find(|rate| !(lowest..=HIGHEST_RATE).contains(*rate))
        {
            format!(
                "a rate of {rate:e} Hz is not between {} and {HIGHEST_RATE:e}",
                if is_signed { "-1e30" } else { "0" }
            )
        } else if let Some(design) = Design::new(directions.iter().copied()) {
            return Ok(Self {
                rates,
                directions,
                design,
                weighting: Weighting::Equal,
                is_signed,
                durations: vec![1.0; rows],
            });
        } else {
            "too few directions: fitting a cosine needs at least three different ones".to_owned()
        };
        Err(Error::input(refusal))
    }

    /// Sets how much each neuron counts in the population vector. The other decoders fit their own weights.
    pub fn with_weighting(self, weighting: Weighting) -> Self {
        Self { weighting, ..self }
    }

    pub(crate) fn is_signed(&self) -> bool {
        self.is_signed
    }

    pub(crate) fn memory(&self) -> Memory {
        Memory::of_state(
            bytes_of(self.rates.as_slice())
                + bytes_of(&self.directions)
                + bytes_of(&self.durations)
                + bytes_of(&self.design.centred),
        )
    }

    /// The number of neurons.
    pub fn neurons(&self) -> usize {
        self.rates.ncols()
    }

    /// Each row's true direction, in radians.
    pub fn directions(&self) -> &[f64] {
        &self.directions
    }

    /// One neuron's rate in each row, in Hz. Panics if there is no such neuron.
    pub fn rates(&self, neuron: usize) -> &[f64] {
        &self.rates.as_slice()[neuron * self.directions.len()..][..self.directions.len()]
    }

    /// Each neuron's cosine, fitted to all the rows by least squares.
    pub fn tuning(&self) -> Vec<Cosine> {
        (0..self.neurons()).map(|neuron| self.design.fit(self.rates(neuron))).collect()
    }
}
