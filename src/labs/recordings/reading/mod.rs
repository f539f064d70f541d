//! From a file and its roles to the rows that are decoded, with an account of what was read.

mod activity;
mod columns;
mod direction;
mod doubts;
mod error;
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
pub use self::error::ReadError;
use self::error::ReadResult;
pub use self::roles::{Role, Roles};
pub use self::spikes::Spiking;
pub use self::table::shortest_naming;
use self::timing::Entries;
use super::options::{ACTIVITY, ArrayAxis, FileSettings, SPIKES, UNITS};
use super::params::Method;
use super::study::{RowOrigin, Study};
use crate::data::{MOST_VALUES, Source};
use crate::error::excerpt;
use crate::figure::short_number;
use crate::models::decoding::{Bins, LeftOut, MOST_NEURONS};
use crate::{Error, Result, Task};

/// What was read, in words, with a phrase for each topic.
pub type Account = [(Topic, String); 5];

/// What one part of an [`Account`] is about.
#[derive(Clone, Copy, PartialEq)]
pub enum Topic {
    Neurons,
    Activity,
    Direction,
    Duration,
    Rows,
}

impl Topic {
    pub fn heading(self) -> &'static str {
        match self {
            Self::Neurons => "neurons",
            Self::Activity => "activity",
            Self::Direction => "direction",
            Self::Duration => "duration",
            Self::Rows => "rows",
        }
    }
}

/// The phrases of the account, as the reader comes upon them.
#[derive(Default)]
struct Phrases {
    values: String,
    /// How many directions and repeats there are. It is empty unless the activity has an axis of directions.
    axes: String,
    direction: String,
    /// The phrase that replaces `direction` if angles that seemed to be degrees turn out to be radians.
    direction_as_radians: String,
    timing: String,
}

/// The activity in the rows of a recording.
struct Rows {
    names: Vec<String>,
    /// The first neuron's count in every row, then the next neuron's. A rate or a signal is multiplied by the duration.
    counts: Vec<f64>,
    /// The length of each row, in seconds.
    durations: Vec<f64>,
    /// For each row, the entries of the direction that belong to it.
    entries: Entries,
    is_signed: bool,
    /// When each row starts, in seconds, if the rows are on one clock.
    start_times: Option<Vec<f64>>,
    spiking: Option<Spiking>,
}

/// The state of one reading of a file. The files of this folder each add their methods to it.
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
) -> ReadResult<(Study, Account)> {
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
    let origin = RowOrigin {
        period: file.period,
        pool: file.pool,
        start_times,
        spiking: spiking.filter(|_| file.pool == 1),
        may_be_in_order: !roles.axes.contains(&ArrayAxis::Direction),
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
        (Topic::Neurons, neurons_in_words(&study.names)),
        (Topic::Activity, phrases.values + &phrases.axes),
        (Topic::Direction, phrases.direction),
        (
            Topic::Duration,
            format!("{lengths}{}{}{lag}", if phrases.timing.is_empty() { "" } else { ", " }, phrases.timing),
        ),
        (Topic::Rows, rows_in_words(study.starts.len(), entries.len() / file.pool, study.left_out, skipped)),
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
