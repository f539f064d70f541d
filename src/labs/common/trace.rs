//! The recent past of some signals, for figures over time.

use std::collections::VecDeque;
use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::figure::{Axis, Image, Ink, Mark, Scale, TimeUnit};
use crate::geometry::sphere::wrapped;
use crate::memory::bytes_of;

/// A sliding window of samples, each a row of channels. Copies share the rows.
#[derive(Clone, Debug, Default)]
pub struct Trace {
    rows: VecDeque<Arc<[f32]>>,
    capacity: usize,
    steps_per_row: u64,
    steps_until_row: u64,
    seconds_per_row: f64,
}

impl Trace {
    /// Keeps about `rows` samples over the last `span` seconds of a model that steps by `dt` seconds.
    pub fn new(span: f64, rows: usize, dt: f64) -> Self {
        let steps_per_row = (span / dt / rows as f64).round().max(1.0);
        Self {
            rows: VecDeque::new(),
            capacity: (span / dt / steps_per_row).round() as usize + 1,
            steps_per_row: steps_per_row as u64,
            steps_until_row: 0,
            seconds_per_row: steps_per_row * dt,
        }
    }

    /// Adds a row if one is due, and only then runs `sample`. Call it once in every step. NaN leaves a gap in a line.
    pub fn record<I: IntoIterator<Item = f64>>(&mut self, sample: impl FnOnce() -> I) {
        if self.steps_until_row == 0 {
            if self.rows.len() == self.capacity {
                self.rows.pop_front();
            }
            self.rows.push_back(sample().into_iter().map(|value| value as f32).collect());
            self.steps_until_row = self.steps_per_row;
        }
        self.steps_until_row -= 1;
    }

    /// The time axis, with the present at zero.
    pub fn axis(&self) -> Axis {
        Axis::before_now(-self.time_of(self.capacity - 1), TimeUnit::Seconds)
    }

    fn time_of(&self, age: usize) -> f64 {
        -(age as f64) * self.seconds_per_row
    }

    /// Each row with its time, oldest first.
    pub fn samples(&self) -> impl Iterator<Item = (f64, &[f32])> {
        let newest = self.rows.len().saturating_sub(1);
        self.rows.iter().enumerate().map(move |(index, row)| (self.time_of(newest - index), row.as_ref()))
    }

    /// How long ago the newest row was added, in seconds.
    fn newest_age(&self) -> f64 {
        self.seconds_per_row * (1.0 - (self.steps_until_row + 1) as f64 / self.steps_per_row as f64)
    }

    /// How long ago each row was added, in seconds, oldest first.
    pub fn ages(&self) -> impl Iterator<Item = f64> {
        self.samples().map(|(time, _)| self.newest_age() - time)
    }

    pub fn channels(&self) -> usize {
        self.rows.back().map_or(0, |row| row.len())
    }

    /// A `channel`'s value at an `age` in seconds, on the straight line between two rows. Beyond the rows it is that of the nearest.
    pub fn value_at(&self, age: f64, channel: usize) -> f64 {
        let Some(last) = self.rows.len().checked_sub(1) else { return f64::NAN };
        let place = last as f64 - ((age - self.newest_age()) / self.seconds_per_row).clamp(0.0, last as f64);
        // An age that is a row's own, but for rounding, must not take in its neighbour's gap.
        let [before, after] = [(place + 1e-6).floor(), (place - 1e-6).ceil()]
            .map(|row| f64::from(self.rows[row as usize][channel]));
        before + place.fract() * (after - before)
    }

    /// One channel over time.
    pub fn line(&self, channel: usize, ink: Ink) -> Mark {
        let value = |row: &[f32]| row.get(channel).map_or(f64::NAN, |value| f64::from(*value));
        Mark::line(self.samples().map(|(time, row)| [time, value(row)]), ink)
    }

    /// A range that holds zero and every sample, whose ends are whole multiples of `step` with a small margin.
    pub fn range(&self, step: f64) -> RangeInclusive<f64> {
        let values = || self.rows.iter().flat_map(|row| row.iter()).map(|value| f64::from(*value) / step);
        // Noise about a multiple does not take the next one.
        let low = (values().fold(0.0, f64::min) + 0.1).floor();
        let high = (values().fold(0.0, f64::max) - 0.1).ceil().max(low + 1.0);
        (low - 0.25) * step..=(high + 0.25) * step
    }

    /// All channels over time as a heat map, with the channels spread over `y`.
    pub fn image(&self, y: RangeInclusive<f64>, scale: Scale, quantity: &str) -> Image {
        let channels = self.rows.front().map_or(0, |row| row.len());
        let values = (0..channels).flat_map(|channel| self.rows.iter().map(move |row| row[channel]));
        Image {
            columns: self.rows.len(),
            values: values.collect(),
            x: self.time_of(self.rows.len())..=0.0,
            y,
            scale,
            quantity: quantity.to_owned(),
            neurons: None,
        }
    }

    /// The most bytes that a clone keeps alive, once the window is full and the original has moved on.
    pub fn bytes(&self) -> usize {
        // The queue grows by doubling, so it has up to two slots for a row.
        let slots = 2 * size_of::<Arc<[f32]>>();
        let reference_counts = 2 * size_of::<usize>();
        let values = self.rows.front().map_or(0, |row| bytes_of(row));
        self.capacity * (slots + reference_counts + values)
    }
}

/// An `angle` in degrees over the time of a `trace`, broken where it wraps.
pub fn wrapped_line(trace: &Trace, angle: impl Fn(&[f32]) -> f32, ink: Ink) -> Mark {
    let mut points: Vec<[f64; 2]> = Vec::new();
    for (time, row) in trace.samples() {
        let degrees = wrapped(angle(row).into());
        if points.last().is_some_and(|[_, last]| (degrees - last).abs() > 180.0) {
            points.push([time, f64::NAN]);
        }
        points.push([time, degrees]);
    }
    Mark::line(points, ink)
}
