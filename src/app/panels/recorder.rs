//! The readouts as they have been shown, so that any can be plotted over time.

use std::collections::BTreeMap;

use crate::Value;
use crate::engine::Shown;
use crate::figure::{Axis, Figure, Ink, Mark, round_up};
use crate::labs::Readout;

/// The most samples of one readout.
const MOST_SAMPLES: usize = 1500;

/// The most readouts that are plotted at once. More charts would be too narrow to read, so the oldest makes way.
const MOST_CHARTS: usize = 3;

/// A time in seconds, and the readout's components then.
type Sample = (f64, Vec<f64>);

#[derive(Default)]
pub struct Recorder {
    /// The [origin](Shown::origin) of the scene that the samples come from.
    origin: u64,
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
    pub fn watch(&mut self, shown: &Shown) {
        if self.origin != shown.origin {
            *self = Self { origin: shown.origin, ..Self::default() };
        }
        let now = shown.snapshot.time;
        let is_chosen =
            |readout: &Readout| shown.snapshot.shown_readouts.iter().any(|name| name == readout.name);
        for readout in shown.lab.readouts.iter().filter(|readout| readout.shown || is_chosen(readout)) {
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
            let value = shown.snapshot.reading(readout.name);
            samples.push((now, value.map(|value| components(readout, value)).unwrap_or_default()));
        }
    }

    /// A chart for each plotted readout, with its name.
    pub fn figures(&mut self, shown: &Shown) -> Vec<(&'static str, Figure)> {
        self.plotted.drain(..self.plotted.len().saturating_sub(MOST_CHARTS));
        let chart = |name: &&'static str| {
            let readout = shown.lab.readouts.iter().find(|readout| readout.name == *name)?;
            shown.snapshot.reading(name)?;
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
    let line = |index: usize| {
        let points =
            samples.iter().map(|(time, values)| [time - end, values.get(index).copied().unwrap_or(f64::NAN)]);
        match count {
            1 => Mark::line(points, readout.ink.unwrap_or(Ink::Neutral)),
            _ => Mark::line(points, Ink::Series(index)).labelled(ordinal(index + 1)),
        }
    };
    // The label is that of the labs' own charts, so that they share a cursor.
    let time = Axis::time("time before now (s)", -round_up(end.max(1.0))..=0.0);
    let quantity = match readout.shown_unit().1 {
        "" => "value".to_owned(),
        unit => format!("value ({unit})"),
    };
    Figure::chart(format!("{} over time", readout.label), time, Axis::new(quantity, low..=high))
        .with_all((0..count).map(line))
}

/// The name of a list's component. Lists that are shown are short.
fn ordinal(place: usize) -> String {
    format!("{place}{}", ["st", "nd", "rd"].get(place - 1).unwrap_or(&"th"))
}
