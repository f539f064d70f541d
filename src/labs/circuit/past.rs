//! What a group has done lately, for its figures over time and for the ranges of all its figures.

use std::collections::VecDeque;
use std::f64::consts::TAU;

use crate::arrays;
use crate::labs::common::Trace;
use crate::memory::Memory;
use crate::models::circuit::{Axis, Grid, Layer, Space};

/// The number of samples over the history. One unit is cheap to follow closely.
const ROWS: usize = 250;
const ROWS_OF_A_POINT: usize = 600;

/// The most bands along x into which the activity is sorted.
const MOST_BANDS: usize = 128;
const BANDS_OF_A_SPHERE: usize = 36;

/// The most neurons whose spikes are kept, and the most spikes.
const MOST_LISTENED: usize = 100;
const MOST_SPIKES: usize = 12_000;

/// The channels of [`Past::summary`].
pub const LOWEST_RATE: usize = 0;
pub const HIGHEST_RATE: usize = 1;
pub const LOWEST_POTENTIAL: usize = 2;
pub const HIGHEST_POTENTIAL: usize = 3;
/// The azimuth of the population vector in degrees, or NaN.
pub const ANGLE: usize = 4;
pub const MEAN_RATE: usize = 5;

#[derive(Clone)]
pub struct Past {
    pub summary: Trace,
    /// The rate in each band along x. Where a band spans y, it is the rate that is furthest from zero.
    pub activity: Trace,
    /// The step and the neuron of each recent spike, the oldest first.
    pub spikes: VecDeque<(u64, usize)>,
    /// The number of steps that the history spans.
    steps: u64,
}

/// Only every so many neurons' spikes are kept.
pub fn spike_stride(grid: &Grid) -> usize {
    grid.count().div_ceil(MOST_LISTENED)
}

fn bands(grid: &Grid, layer: &Layer) -> Vec<f64> {
    let rates = layer.rates();
    if grid.space == Space::Sphere {
        let mut bands = vec![f64::NAN; BANDS_OF_A_SPHERE];
        for (azimuth, rate) in layer.places(Axis::X).iter().zip(rates) {
            let band =
                &mut bands[((azimuth / TAU + 0.5) * BANDS_OF_A_SPHERE as f64) as usize % BANDS_OF_A_SPHERE];
            *band = if band.abs() > rate.abs() { *band } else { *rate };
        }
        return bands;
    }
    let [rows, length] = grid.sides;
    let count = rows.min(MOST_BANDS);
    let band = |band: usize| {
        let row = (2 * band + 1) * rows / (2 * count);
        if length == 1 {
            return rates[row];
        }
        let [low, high] = arrays::extremes(&rates[row * length..][..length]);
        if -low > high { low } else { high }
    };
    (0..count).map(band).collect()
}

impl Past {
    /// An empty past that will span `history` seconds, in steps of `dt` seconds.
    pub fn new(grid: &Grid, history: f64, dt: f64) -> Self {
        let trace = Trace::new(history, if grid.space == Space::Point { ROWS_OF_A_POINT } else { ROWS }, dt);
        Self {
            summary: trace.clone(),
            activity: trace,
            spikes: VecDeque::new(),
            steps: (history / dt).round() as u64,
        }
    }

    /// Notes the state of a `layer` after a `step`. `angle` gives the [`ANGLE`], if a sample is due.
    pub fn record(&mut self, grid: &Grid, layer: &Layer, step: u64, angle: impl FnOnce() -> f64) {
        self.summary.record(|| {
            let ([low, high], [low_u, high_u]) =
                (arrays::extremes(layer.rates()), arrays::extremes(layer.potentials()));
            [low, high, low_u, high_u, angle(), arrays::sum(layer.rates()) / grid.count() as f64]
        });
        if grid.space != Space::Point {
            self.activity.record(|| bands(grid, layer));
        }
        if let Some(spikes) = layer.spikes() {
            let spiking =
                spikes.iter().enumerate().step_by(spike_stride(grid)).filter(|(_, sent)| **sent > 0.0);
            self.spikes.extend(spiking.map(|(neuron, _)| (step, neuron)));
            let expired = self.spikes.partition_point(|(then, _)| then + self.steps < step);
            self.spikes.drain(..expired.max(self.spikes.len().saturating_sub(MOST_SPIKES)));
        }
    }

    /// Whether spikes within the history have had to make room for later ones.
    pub fn has_dropped_spikes(&self) -> bool {
        self.spikes.len() == MOST_SPIKES
    }

    /// The lowest value in the channel `low` and the highest in the channel `high`, widened to include those of `now`.
    pub fn extremes(&self, [low, high]: [usize; 2], now: &[f64]) -> [f64; 2] {
        let widen = |[least, most]: [f64; 2], (_, row): (f64, &[f32])| {
            [least.min(row[low].into()), most.max(row[high].into())]
        };
        self.summary.samples().fold(arrays::extremes(now), widen)
    }

    pub fn memory(&self) -> Memory {
        Memory::of_state(
            self.summary.bytes() + self.activity.bytes() + self.spikes.capacity() * size_of::<(u64, usize)>(),
        )
    }
}
