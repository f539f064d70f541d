//! What was read, in words.

use super::doubts::listing;
use super::plan::Plan;
use super::read::{Neuron, Reading};
use crate::error::excerpt;
use crate::figure::short_number;
use crate::models::decoding::Study;

/// A phrase for each topic.
pub type Account = Vec<(Topic, String)>;

/// What one part of an [`Account`] is about.
#[derive(Clone, Copy, PartialEq)]
pub enum Topic {
    Neurons,
    Activity,
    Direction,
    Duration,
    Rows,
    Applied,
}

impl Topic {
    pub fn heading(self) -> &'static str {
        match self {
            Self::Neurons => "neurons",
            Self::Activity => "activity",
            Self::Direction => "direction",
            Self::Duration => "duration",
            Self::Rows => "rows",
            Self::Applied => "applied to",
        }
    }
}

/// The account of all but the rows, which are known only after pooling.
pub fn of_reading(plan: &Plan, reading: &Reading) -> Account {
    let lag = match plan.options.lag_seconds {
        0.0 => String::new(),
        seconds => format!(", {seconds} s before the direction"),
    };
    let multi_units = match plan.multi_units {
        0 => String::new(),
        count => format!(" ({count} marked as multi-unit)"),
    };
    vec![
        (Topic::Neurons, neurons_in_words(&reading.neurons) + &multi_units),
        (Topic::Activity, reading.phrases.values.clone() + &reading.phrases.axes),
        (Topic::Direction, reading.phrases.direction.clone()),
        (Topic::Duration, timing_in_words(reading, plan.options.pool) + &lag),
    ]
}

fn neurons_in_words(neurons: &[Neuron]) -> String {
    let name = |neuron: &Neuron| excerpt(&neuron.name);
    match neurons {
        [first, second, _, _, .., last] => {
            format!("{}: {}, {}, …, {}", neurons.len(), name(first), name(second), name(last))
        }
        _ => format!("{}: {}", neurons.len(), listing(neurons.iter().map(name), 4)),
    }
}

pub fn timing_in_words(reading: &Reading, pool: usize) -> String {
    let ends = [f64::min, f64::max].map(|pick| reading.bins.durations.iter().copied().fold(f64::NAN, pick));
    let [shortest, longest] = ends.map(|seconds| {
        let rounded = format!("{seconds:.3e}").parse::<f64>();
        rounded.map_or_else(|_| short_number(seconds), |rounded| rounded.to_string())
    });
    let length = if shortest == longest { shortest } else { format!("{shortest} to {longest}") };
    let length = if pool > 1 { format!("{pool} × {length} s") } else { format!("{length} s") };
    if reading.phrases.timing.is_empty() { length } else { format!("{length}, {}", reading.phrases.timing) }
}

pub fn rows_in_words(study: &Study, all: usize, skipped: usize) -> String {
    let left_out = study.left_out;
    let causes =
        [(skipped, "skipped"), (left_out.missing, "with a missing value"), (left_out.slow, "too slow")];
    let causes =
        causes.into_iter().filter(|(count, _)| *count > 0).map(|(count, cause)| format!(", {count} {cause}"));
    format!("{} of {all}{}", study.starts.len(), causes.collect::<String>())
}
