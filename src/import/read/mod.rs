//! Follows a plan to the letter, from a source's arrays to rows of activity with their directions.

mod activity;
mod columns;
mod direction;
mod error;
mod grid;
mod matrix;
mod shaped;
mod spikes;
mod timing;
mod windows;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

pub use self::direction::{Components, Direction, MOST_LABELS, is_evenly_spaced, labels_of, means};
pub use self::error::{ReadError, ReadResult};
pub use self::spikes::Spiking;
use self::timing::Entries;
pub use self::timing::{extent_of, usual_step};
use super::plan::{Plan, Roles};
use super::request::MIN_SPEED;
use crate::data::{MOST_VALUES, Source, Span, Train};
use crate::models::decoding::{Bins, MOST_NEURONS, Timeline, Unlabelled};
use crate::param::Key;
use crate::{Error, Result, Task};

/// One neuron, and what tells it in another array of the same neurons.
#[derive(Clone)]
pub struct Neuron {
    pub name: String,
    pub item: usize,
    /// Its index on the axis of neurons of that item.
    pub place: usize,
    /// Its id, if the file has any.
    pub id: Option<String>,
}

/// The phrases of the account, as the reader comes upon them.
#[derive(Default)]
pub struct Phrases {
    pub values: String,
    /// How many directions and repeats there are. It is empty unless the activity has an axis of directions.
    pub axes: String,
    pub direction: String,
    pub timing: String,
}

/// What the reader has seen on its way, for the checks to judge. All times are in seconds.
#[derive(Default)]
pub struct Facts {
    /// The parameters that have had an effect.
    pub honoured: BTreeSet<&'static str>,
    /// Each item that was read as times, with the step to which single precision has rounded them, or else 0.
    pub timed: BTreeMap<usize, f64>,
    /// The length of the axis of neurons in the first array, picked or not.
    pub width: usize,
    /// The first array is a matrix whose rows run along its second axis.
    pub is_transposed: bool,
    /// The numbers of directions and repeats, if the activity has an axis of directions.
    pub crossing: Option<[usize; 2]>,
    /// For each item of ids, how many rows with a value have no id.
    pub rows_without_id: Vec<(usize, usize)>,
    /// The trials of a long table were paired with the directions by their order, since those have no ids.
    pub is_paired_by_order: bool,
    /// The activity has values that are not whole numbers.
    pub has_fractions: bool,
    /// The length of one sample of the activity in each row. Spike times have none.
    pub sample_seconds: Vec<f64>,
    /// No length of a row was given or found, so each is taken to last a second.
    pub is_duration_assumed: bool,
    /// From the first to the last spike or sample, if the activity is on the session's clock.
    pub extent: Option<Span>,
    /// The span in which each row was counted, if the activity has a clock.
    pub spans: Vec<Span>,
    /// The onset of each trial on the clock of the `spans`. Bins have none.
    pub onsets: Vec<f64>,
    /// From the earliest to the latest spike relative to its trial's start, if spikes are kept trial by trial.
    pub trial_extent: Option<Span>,
}

/// The activity in the rows of a recording.
struct Rows {
    neurons: Vec<Neuron>,
    /// The first neuron's count in every row, then the next neuron's. A rate or a signal is multiplied by the duration.
    counts: Vec<f64>,
    /// The length of each row, in seconds.
    durations: Vec<f64>,
    entries: Entries,
    trains: Vec<Train>,
}

/// All that a plan has given.
pub struct Reading {
    pub neurons: Vec<Neuron>,
    pub bins: Bins,
    pub direction: Direction,
    /// For each row, the entries of the direction that belong to it.
    pub entries: Entries,
    /// Each neuron's spikes, if the activity is spike times.
    pub trains: Vec<Train>,
    pub facts: Facts,
    pub phrases: Phrases,
}

/// The state of one reading. The files of this folder each add their methods to it.
struct Reader<'a> {
    source: &'a Source,
    plan: &'a Plan,
    roles: &'a Roles,
    task: &'a Task,
    facts: Facts,
    phrases: Phrases,
}

fn check_size(neurons: usize, rows: usize) -> Result<()> {
    if neurons > MOST_NEURONS || neurons.saturating_mul(rows) > MOST_VALUES {
        return Err(Error::input(format!(
            "{neurons} neurons in {rows} rows are more than the limits of {MOST_NEURONS} neurons and {MOST_VALUES} values allow"
        )));
    }
    Ok(())
}

pub fn read(source: &Source, plan: &Plan, task: &Task) -> ReadResult<Reading> {
    let facts = Facts { honoured: plan.honoured.clone(), ..Facts::default() };
    let mut reader = Reader { source, plan, roles: &plan.roles, task, facts, phrases: Phrases::default() };
    let mut direction = reader.direction()?;
    let rows = if plan.roles.spikes.is_empty() {
        reader.activity(&mut direction)
    } else {
        reader.spikes(&mut direction)
    };
    let Rows { neurons, counts, durations, entries, trains } = rows?;
    let is_averaged = plan.options.pool > 1 || entries.iter().any(|entries| entries.len() > 1);
    if plan.roles.has_direction() && (direction.angles.is_none() || is_averaged) {
        reader.honours(MIN_SPEED);
    }
    let is_signed = plan.values.value == super::request::Values::Signed;
    let bins = Bins { counts, vectors: means(&direction.vectors, &entries), durations, is_signed };
    Ok(Reading { neurons, bins, direction, entries, trains, facts: reader.facts, phrases: reader.phrases })
}

impl Reader<'_> {
    /// Gives those of the `neurons` their ids that are the units of an NWB file. Their names follow if they `are_renamed`.
    fn identify_units(&self, neurons: &mut [Neuron], are_renamed: bool) -> ReadResult<()> {
        let (source, first) = (self.source, neurons.first().map(|neuron| neuron.item));
        for own in neurons.chunk_by_mut(|one, next| one.item == next.item) {
            let is_listed =
                |units: usize, ids: &usize| source.items()[*ids].lengths == source.items()[units].elements;
            let ids = source
                .units_of(own[0].item)
                .and_then(|units| source.beside(units, "id").filter(|ids| is_listed(units, ids)));
            let Some(ids) = ids.map(|ids| source.ids(ids)).transpose()? else { continue };
            // Each table counts its own units.
            let item = &source.items()[own[0].item];
            let table =
                item.name.rsplit_once('/').map(|(table, _)| table).filter(|_| Some(own[0].item) != first);
            for neuron in own.iter_mut().filter(|neuron| neuron.place < ids.rows()) {
                let Some(id) = ids.of(neuron.place).map(|id| &ids.names[id]) else { continue };
                neuron.id = Some(table.map_or(id.clone(), |table| format!("{table} {id}")));
                if are_renamed {
                    neuron.name = format!("{} {id}", table.unwrap_or("unit"));
                }
            }
        }
        Ok(())
    }

    /// Notes that a parameter has had an effect. One that is given and never noted is warned of.
    fn honours<T>(&mut self, param: Key<T>) {
        self.facts.honoured.insert(param.name());
    }
}

impl Reading {
    /// How many rows have only directions that the user skips.
    pub fn skipped_rows(&self) -> usize {
        let is_skipped = |entries: &&Range<usize>| {
            !entries.is_empty() && !self.direction.are_skipped[(*entries).clone()].contains(&false)
        };
        self.entries.iter().filter(is_skipped).count()
    }

    /// When the rows start.
    pub fn timeline(&self) -> Timeline {
        let Facts { extent, spans, is_duration_assumed, .. } = &self.facts;
        if extent.is_some() {
            return Timeline::Clock(spans.iter().map(|span| span[0]).collect());
        }
        let usual =
            crate::statistics::median(self.bins.durations.iter().copied()).filter(|_| !is_duration_assumed);
        let Some(usual) = usual else { return Timeline::Unknown };
        let lengths = self.bins.durations.iter().map(|length| if length.is_nan() { usual } else { *length });
        Timeline::EndToEnd(
            lengths.scan(0.0, |end, length| Some(std::mem::replace(end, *end + length))).collect(),
        )
    }

    /// The activity without its directions, with each `pool` rows summed.
    pub fn into_unlabelled(self, pool: usize) -> Result<Unlabelled> {
        let timeline = self.timeline();
        self.bins.unlabelled(pool, &timeline)
    }
}
