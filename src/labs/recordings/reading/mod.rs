//! From a file and its roles to the rows that are decoded, with an account of what was read.

mod activity;
mod columns;
mod direction;
mod doubts;
mod evidence;
mod grid;
mod looks;
mod matrix;
mod roles;
mod shaped;
mod spikes;
mod table;
mod timing;
mod windows;

use nalgebra::Vector2;

use self::direction::Direction;
pub use self::doubts::{Doubts, listing};
pub use self::roles::Roles;
pub use self::spikes::Spiking;
pub use self::table::shortest_naming;
use self::timing::Entries;
use super::options::{ACTIVITY, FileSettings, SPIKES, UNITS};
use super::params::Method;
use super::study::{Origin, Study};
use crate::data::{MOST_VALUES, Source};
use crate::error::excerpt;
use crate::figure::short_number;
use crate::models::decoding::{Bins, LeftOut, MOST_NEURONS};
use crate::{Error, Result, Task};

/// What was read, in words, each part after its heading.
pub type Account = [(&'static str, String); 5];

/// The phrases of the account, as the reader comes upon them.
#[derive(Default)]
struct Phrases {
    values: String,
    /// Empty, unless the axes are named.
    axes: String,
    direction: String,
    /// For angles that only seemed to be degrees.
    direction_as_radians: String,
    timing: String,
}

/// The activity in the rows of a recording.
struct Rows {
    names: Vec<String>,
    /// One neuron's rows after the other's. A rate or a signal is multiplied by the duration.
    counts: Vec<f64>,
    /// In seconds.
    durations: Vec<f64>,
    /// Of the direction.
    entries: Entries,
    is_signed: bool,
    /// In seconds, where the rows are on one clock.
    start_times: Option<Vec<f64>>,
    spiking: Option<Spiking>,
}

struct Reader<'a> {
    source: &'a Source,
    roles: &'a Roles,
    file: &'a FileSettings,
    doubts: &'a mut Doubts,
    task: &'a Task,
    account: Phrases,
    /// Values below zero are being read as a signal, until the user says.
    seems_signed: bool,
}

fn check_size(neurons: usize, rows: usize) -> Result<()> {
    if neurons > MOST_NEURONS || neurons.saturating_mul(rows) > MOST_VALUES {
        return Err(Error::input(format!(
            "{neurons} neurons in {rows} rows are more than the limits of {MOST_NEURONS} neurons and {MOST_VALUES} values allow"
        )));
    }
    Ok(())
}

/// For each row, the mean of those of its `vectors` that are not missing.
fn means(vectors: &[Vector2<f64>], entries: &Entries) -> Vec<Vector2<f64>> {
    let mean = |entries: &std::ops::Range<usize>| {
        let present = || vectors[entries.clone()].iter().filter(|vector| !vector.sum().is_nan());
        present().sum::<Vector2<f64>>() / present().count() as f64
    };
    entries.iter().map(mean).collect()
}

/// Reads the `source` by its `roles`, and fits everything to it. What is unclear adds to the `doubts`.
pub fn study(
    (source, roles): (&Source, &Roles),
    file: &FileSettings,
    (method, seed): (Method, u64),
    doubts: &mut Doubts,
    task: &Task,
) -> Result<(Study, Account)> {
    let mut reader =
        Reader { source, roles, file, doubts, task, account: Phrases::default(), seems_signed: false };
    let mut direction = reader.direction()?;
    let rows = if roles.spikes.is_empty() {
        reader.activity(&mut direction)
    } else {
        reader.spikes(&mut direction)
    }?;
    let vectors = reader.vectors(&direction, &rows);
    let phrases = reader.account;

    let Rows { names, counts, durations, entries, is_signed, start_times, spiking } = rows;
    let is_skipped = |entries: &&std::ops::Range<usize>| {
        !entries.is_empty() && !direction.are_skipped[(*entries).clone()].contains(&false)
    };
    let skipped = entries.iter().filter(is_skipped).count();
    let lengths = lengths_in_words(&durations, file.pool);
    let bins = Bins { counts, vectors, durations, is_signed };
    evidence::doubt_gaps(&bins, &names, if roles.spikes.is_empty() { ACTIVITY } else { SPIKES }, doubts);
    if roles.spikes.is_empty() {
        evidence::doubt_noiseless(&bins, &names, doubts);
    }
    let origin = Origin {
        period: file.period,
        pool: file.pool,
        start_times,
        spiking: spiking.filter(|_| file.pool == 1),
    };
    let pooled = bins.pooled(file.pool, file.min_speed);
    let mut study = pooled
        .and_then(|pooled| Study::new(pooled, names, origin, method, seed, task))
        .map_err(|error| source.named(error))?;
    study.left_out.missing -= skipped;
    evidence::doubt_study(&study, method.split, doubts);
    if direction.are_spread {
        evidence::doubt_spread_labels(&study, doubts);
    }
    let lag = if file.lag_seconds == 0.0 {
        String::new()
    } else {
        format!(", {} s before the direction", file.lag_seconds)
    };
    let account = [
        ("neurons", neurons_in_words(&study.names)),
        ("activity", phrases.values + &phrases.axes),
        ("direction", phrases.direction),
        (
            "duration",
            format!("{lengths}{}{}{lag}", if phrases.timing.is_empty() { "" } else { ", " }, phrases.timing),
        ),
        ("rows", rows_in_words(study.starts.len(), entries.len() / file.pool, study.left_out, skipped)),
    ];
    Ok((study, account))
}

impl Reader<'_> {
    /// Each row's direction. Angles that only seem to be degrees are radians if the neurons are tuned to them as such.
    fn vectors(&mut self, direction: &Direction, rows: &Rows) -> Vec<Vector2<f64>> {
        let vectors = means(&direction.vectors, &rows.entries);
        let Some((item, as_radians)) = direction.item.zip(direction.as_radians.as_ref()) else {
            return vectors;
        };
        let as_radians = means(as_radians, &rows.entries);
        let [in_degrees, in_radians] =
            [&vectors, &as_radians].map(|vectors| evidence::tuning_strength(&rows.counts, vectors));
        if in_radians < 2.0 * in_degrees + 5.0 / vectors.len() as f64 {
            return vectors;
        }
        let request = format!(
            "{} spans as much as degrees would, but the neurons are tuned to it as radians. Choose its units",
            self.source.quoted(item)
        );
        self.doubts.ask((UNITS, "deg or rad"), request, Some("rad"));
        self.doubts.advice.clear();
        self.account.direction = std::mem::take(&mut self.account.direction_as_radians);
        as_radians
    }
}

fn neurons_in_words(names: &[String]) -> String {
    match names {
        [first, second, _, _, .., last] => {
            format!("{}: {}, {}, …, {}", names.len(), excerpt(first), excerpt(second), excerpt(last))
        }
        _ => format!("{}: {}", names.len(), listing(names.iter().map(|name| excerpt(name)), 4)),
    }
}

fn lengths_in_words(durations: &[f64], pool: usize) -> String {
    let ends = [f64::min, f64::max].map(|pick| durations.iter().copied().fold(f64::NAN, pick));
    let [shortest, longest] = ends.map(|seconds| {
        format!("{seconds:.3e}")
            .parse::<f64>()
            .map_or_else(|_| short_number(seconds), |rounded| rounded.to_string())
    });
    let length = if shortest == longest { shortest } else { format!("{shortest} to {longest}") };
    if pool > 1 { format!("{pool} × {length} s") } else { format!("{length} s") }
}

fn rows_in_words(kept: usize, all: usize, left_out: LeftOut, skipped: usize) -> String {
    let causes =
        [(skipped, "skipped"), (left_out.missing, "with a missing value"), (left_out.slow, "too slow")];
    let causes =
        causes.into_iter().filter(|(count, _)| *count > 0).map(|(count, cause)| format!(", {count} {cause}"));
    format!("{kept} of {all}{}", causes.collect::<String>())
}
