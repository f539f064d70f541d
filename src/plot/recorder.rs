//! The readouts as they have been shown, so that any can be plotted over time.

use std::collections::BTreeMap;

use crate::Value;
use crate::engine::{PlacedFigure, Snapshot};
use crate::figure::{Axis, Figure, Ink, Mark, TimeUnit, round_up};
use crate::labs::{Lab, Readout};

/// The most samples of one readout.
const MOST_SAMPLES: usize = 1500;

/// The most readouts that are plotted at once. More charts would be too narrow to read, so the oldest makes way.
const MOST_CHARTS: usize = 3;

/// The share of a page that stays above the strip of plotted readouts.
pub const ABOVE_STRIP: f32 = 0.68;

/// No line joins two samples that are further apart than this share of the axis, since nothing was seen between them.
const WIDEST_STEP: f64 = 0.06;

/// A time in seconds, and the readout's components then.
type Sample = (f64, Vec<f64>);

#[derive(Default)]
pub struct Recorder {
    samples: BTreeMap<&'static str, Vec<Sample>>,
    /// The names of the readouts that have a chart.
    pub plotted: Vec<&'static str>,
}

fn components(readout: &Readout, value: &Value) -> Vec<f64> {
    let numbers = match value {
        Value::Flag(flag) => Some(vec![f64::from(*flag)]),
        _ => value.as_number().map(|number| vec![number]).or(value.as_numbers()),
    };
    let (factor, _) = readout.shown_unit();
    numbers.unwrap_or_default().into_iter().map(|number| factor * number).collect()
}

impl Recorder {
    /// Notes the present readings. What came later than now, before a rewind, is forgotten.
    pub fn watch(&mut self, lab: &Lab, snapshot: &Snapshot) {
        let now = snapshot.time;
        let is_chosen = |readout: &Readout| snapshot.shown_readouts.iter().any(|name| name == readout.name);
        for readout in lab.readouts.iter().filter(|readout| readout.shown || is_chosen(readout)) {
            let samples = self.samples.entry(readout.name).or_default();
            samples.truncate(samples.partition_point(|(time, _)| *time < now));
            // The newest sample is always kept, in place of one that came too soon after the one before.
            if let [.., (before, _), (last, _)] = samples[..]
                && (last - before) * (MOST_SAMPLES as f64) < now
            {
                samples.pop();
            }
            if samples.len() >= MOST_SAMPLES {
                *samples = std::mem::take(samples).into_iter().step_by(2).collect();
            }
            let value = snapshot.reading(readout.name);
            samples.push((now, value.map(|value| components(readout, value)).unwrap_or_default()));
        }
    }

    /// Forgets what was seen from this `time` on, because the run has taken another course there.
    pub fn forget_from(&mut self, time: f64) {
        for samples in self.samples.values_mut() {
            samples.truncate(samples.partition_point(|(seen, _)| *seen < time));
            // A sample without values breaks the line.
            samples.push((time, Vec::new()));
        }
    }

    /// A chart for each plotted readout, with its name.
    pub fn figures(&mut self, lab: &Lab, snapshot: &Snapshot) -> Vec<(&'static str, Figure)> {
        self.plotted.drain(..self.plotted.len().saturating_sub(MOST_CHARTS));
        let chart = |name: &&'static str| {
            let readout = lab.readouts.iter().find(|readout| readout.name == *name)?;
            snapshot.reading(name)?;
            Some((*name, chart(readout, self.samples.get(name)?)))
        };
        self.plotted.iter().filter_map(chart).collect()
    }
}

fn chart(readout: &Readout, samples: &[Sample]) -> Figure {
    let end = samples.last().map_or(0.0, |(time, _)| *time);
    // The first moments are left out of the range, so that they do not flatten the rest.
    let later = samples.iter().filter(|(time, _)| *time >= 0.1 * end);
    let values = || later.clone().flat_map(|(_, values)| values.iter().copied());
    let step = round_up(values().fold(0.0, |most: f64, value| most.max(value.abs())).max(1e-9)) / 5.0;
    let low = step * (values().fold(0.0, f64::min) / step).floor();
    let high = step * (values().fold(0.0, f64::max) / step + 0.2).ceil();

    let count = samples.iter().map(|(_, values)| values.len()).max().unwrap_or(0);
    let span = round_up(end.max(1.0));
    let marks = |index: usize| {
        let mut points: Vec<[f64; 2]> = Vec::new();
        for (time, values) in samples {
            if points.last().is_some_and(|[last, _]| time - end - last > WIDEST_STEP * span) {
                points.push([time - end, f64::NAN]);
            }
            points.push([time - end, values.get(index).copied().unwrap_or(f64::NAN)]);
        }
        let runs = points.split(|[_, value]| value.is_nan());
        let lone = Vec::from_iter(runs.filter(|run| run.len() == 1).map(|run| run[0]));
        let ink = if count == 1 { readout.ink.unwrap_or(Ink::Neutral) } else { Ink::Series(index) };
        let line = Mark { label: (count > 1).then(|| ordinal(index + 1)), ..Mark::line(points, ink) };
        [line, Mark::dots(lone, ink).weight(0.7)]
    };
    let quantity = match readout.shown_unit().1 {
        "" => "value".to_owned(),
        unit => format!("value ({unit})"),
    };
    let time = Axis::before_now(span, TimeUnit::Seconds);
    let chart = Figure::chart(format!("{} over time", readout.label), time, Axis::new(quantity, low..=high));
    Figure { now: end, ..chart }.with_all((0..count).flat_map(marks))
}

/// The name of the figure that plots the `readout` of this name.
pub fn figure_name(readout: &str) -> String {
    format!("{readout}-over-time")
}

/// Puts the `charts` of readouts, each with its readout's name, in a strip under a `snapshot`'s figures.
pub fn add_strip(snapshot: &mut Snapshot, charts: Vec<(impl AsRef<str>, Figure)>) {
    if charts.is_empty() {
        return;
    }
    for PlacedFigure { cell: [_, top, _, height], .. } in &mut snapshot.figures {
        *top *= ABOVE_STRIP;
        *height *= ABOVE_STRIP;
    }
    let width = 1.0 / charts.len() as f32;
    snapshot.figures.extend(charts.into_iter().enumerate().map(|(index, (readout, figure))| PlacedFigure {
        name: figure_name(readout.as_ref()),
        cell: [index as f32 * width, ABOVE_STRIP, width, 1.0 - ABOVE_STRIP],
        figure,
    }));
}

/// The name of a list's component. Lists that are shown are short.
fn ordinal(place: usize) -> String {
    format!("{place}{}", ["st", "nd", "rd"].get(place - 1).unwrap_or(&"th"))
}
