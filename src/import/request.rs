//! What the user has said about a recording's files, and the parameters by which that is said.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use super::clocks::GivenClocks;
use super::guess::has_row_labels;
use crate::data::{self, HeldFile, Source, Span, TablePlace, UnitQuality};
use crate::error::excerpt;
use crate::models::decoding::{Period, Split};
use crate::param::{Choice, Key, Params, Setting, choices};
use crate::platform::files;
use crate::value::Changes;
use crate::{Error, Result, Task};

pub const DATA: Key<Option<PathBuf>> = Key::new("data");
pub const WITH: Key<Vec<String>> = Key::new("with");
pub const SHEET: Key<String> = Key::new("sheet");
pub const LINES: Key<String> = Key::new("lines");
pub const ACTIVITY: Key<String> = Key::new("activity");
pub const SPIKES: Key<String> = Key::new("spikes");
pub const VALUES: Key<Values> = Key::new("values");
pub const AXES: Key<String> = Key::new("axes");
pub const NEURON_ID: Key<String> = Key::new("neuron_id");
pub const TRIAL_ID: Key<String> = Key::new("trial_id");
pub const QUALITY: Key<KeptUnits> = Key::new("quality");
pub const DIRECTION: Key<String> = Key::new("direction");
pub const FROM: Key<String> = Key::new("from");
pub const UNITS: Key<Units> = Key::new("units");
pub const PERIOD: Key<Period> = Key::new("period");
pub const TARGETS: Key<usize> = Key::new("targets");
pub const SKIP: Key<String> = Key::new("skip");
pub const DURATION: Key<String> = Key::new("duration");
pub const ONSET: Key<String> = Key::new("onset");
pub const OFFSET: Key<String> = Key::new("offset");
pub const WINDOW: Key<String> = Key::new("window");
pub const INTERVALS: Key<String> = Key::new("intervals");
pub const BIN: Key<f64> = Key::new("bin");
pub const TIMES: Key<String> = Key::new("times");
pub const LAG: Key<f64> = Key::new("lag");
pub const CLOCK: Key<String> = Key::new("clock");
pub const POOL: Key<usize> = Key::new("pool");
pub const MIN_SPEED: Key<f64> = Key::new("min_speed");
pub const APPLY: Key<String> = Key::new("apply");
/// How a lab holds out rows of a user's data.
pub const SPLIT: Key<Split> = Key::new("split");

/// The value of [`DIRECTION`] that says that there is none.
pub const NO_DIRECTION: &str = "none";

choices!(Split { Interleaved => "interleaved", Blocks => "blocks" });
choices!(Period { Direction => "360", Orientation => "180" });

/// The unit of a file's angles.
#[derive(Clone, Copy, PartialEq)]
pub enum Units {
    Auto,
    Degrees,
    Radians,
    /// Evenly spaced labels, the lowest at 0°.
    Index,
}

choices!(Units { Auto => "auto", Degrees => "deg", Radians => "rad", Index => "index" });

/// What the numbers of the activity are.
#[derive(Clone, Copy, PartialEq)]
pub enum Values {
    Auto,
    Counts,
    Rates,
    Signed,
}

choices!(Values { Auto => "auto", Counts => "counts", Rates => "rates", Signed => "signed" });

/// What an axis of the activity runs through.
#[derive(Clone, Copy, PartialEq)]
pub enum ArrayAxis {
    Neuron,
    Trial,
    Direction,
    Repeat,
    Time,
}

choices!(ArrayAxis { Neuron => "neuron", Trial => "trial", Direction => "direction", Repeat => "repeat", Time => "time" });

/// Which sorted units are taken as neurons.
#[derive(Clone, Copy, PartialEq)]
pub enum KeptUnits {
    /// All that are not marked as noise.
    Usable,
    Good,
    All,
}

choices!(KeptUnits { Usable => "usable", Good => "good", All => "all" });

impl KeptUnits {
    pub fn include(self, verdict: Option<UnitQuality>) -> bool {
        match self {
            Self::Usable => verdict != Some(UnitQuality::Noise),
            Self::Good => verdict == Some(UnitQuality::Good),
            Self::All => true,
        }
    }
}

/// The files that hold a recording.
#[derive(Clone)]
pub struct Files {
    /// The first file. Without one, the first of the `held` takes its place.
    pub path: Option<PathBuf>,
    /// The further files whose arrays or columns can be named.
    pub added: Vec<String>,
    pub held: Vec<HeldFile>,
}

/// The names of the arrays that have each role, as the user typed them. A role whose name is empty is found or guessed.
#[derive(Clone)]
pub struct Names {
    pub activity: String,
    pub spikes: String,
    pub direction: String,
    /// The place that the direction points from.
    pub origin: String,
    /// The length of a row: a number of seconds, or the name of an item.
    pub duration: String,
    pub neuron_id: String,
    pub trial_id: String,
    pub onset: String,
    pub offset: String,
    pub intervals: String,
    /// Time stamps: `STAMPS` and `NAME=STAMPS`, with commas between.
    pub times: String,
    /// The activity without labels that the decoders are applied to.
    pub applied: String,
}

/// The options that name no array and that nothing is guessed for.
#[derive(Clone)]
pub struct Options {
    pub lag_seconds: f64,
    pub period: Period,
    pub targets: Option<usize>,
    /// The directions whose rows are left out, as the file spells them.
    pub skipped: Vec<String>,
    pub quality: KeptUnits,
    pub pool: usize,
    pub min_speed: f64,
}

/// All that the user has said about how some arrays are to be read.
#[derive(Clone)]
pub struct Request {
    pub names: Names,
    pub options: Options,
    pub table: TablePlace,
    pub units: Units,
    pub values: Values,
    pub axes: Vec<ArrayAxis>,
    /// The counting window, in seconds after the onset.
    pub window: Option<Span>,
    pub bin_seconds: Option<f64>,
    pub clocks: GivenClocks,
}

impl Files {
    pub fn read(params: &Params) -> Option<Self> {
        let (path, held) = (params.get(DATA), &params.held);
        (path.is_some() || !held.is_empty()).then(|| Self {
            path,
            added: params.get(WITH),
            held: held.clone(),
        })
    }

    /// Every file that may be read for a `request`.
    pub fn paths(&self, request: &Request) -> Vec<PathBuf> {
        let Names {
            activity,
            spikes,
            direction,
            origin,
            duration,
            neuron_id,
            trial_id,
            onset,
            offset,
            times,
            applied,
            ..
        } = &request.names;
        let wanted = [
            activity, spikes, direction, origin, duration, neuron_id, trial_id, onset, offset, times, applied,
        ];
        let Some(path) = &self.path else {
            return self.added.iter().map(|name| files::path_of(name)).collect();
        };
        let applied_file = data::is_beside(path, applied).then(|| applied.clone());
        let added = Vec::from_iter(self.added.iter().cloned().chain(applied_file));
        data::files_read(path, &added, wanted.into_iter().map(String::as_str))
    }

    /// Opens the files. A table that has a row for each neuron is turned, so that its columns are the neurons.
    pub fn open(&self, request: &Request, task: &Task) -> Result<Source> {
        let (mut source, held) = match &self.path {
            Some(path) => (Source::read(path, &request.table, task)?, &self.held[..]),
            None => (Source::of_held(&self.held[0]), &self.held[1..]),
        };
        if source.is_table() && request.axes == [ArrayAxis::Neuron, ArrayAxis::Trial] {
            source.transpose(has_row_labels(&source))?;
        }
        for name in &self.added {
            source.add(name, task)?;
        }
        held.iter().for_each(|file| source.add_held(file));
        Ok(source)
    }
}

impl Request {
    pub fn read(params: &Params) -> Result<Self> {
        let skipped = params.get(SKIP);
        Ok(Self {
            names: Names {
                activity: params.get(ACTIVITY),
                spikes: params.get(SPIKES),
                direction: params.get(DIRECTION),
                origin: params.get(FROM),
                duration: params.get(DURATION),
                neuron_id: params.get(NEURON_ID),
                trial_id: params.get(TRIAL_ID),
                onset: params.get(ONSET),
                offset: params.get(OFFSET),
                intervals: params.get(INTERVALS).trim().to_owned(),
                times: params.get(TIMES),
                applied: params.get(APPLY).trim().to_owned(),
            },
            options: Options {
                lag_seconds: params.get(LAG),
                period: params.get(PERIOD),
                targets: Some(params.get(TARGETS)).filter(|targets| *targets > 0),
                skipped: skipped
                    .split(',')
                    .map(str::trim)
                    .filter(|value| !value.is_empty())
                    .map(str::to_owned)
                    .collect(),
                quality: params.get(QUALITY),
                pool: params.get(POOL),
                min_speed: params.get(MIN_SPEED),
            },
            table: TablePlace {
                sheet: params.get(SHEET),
                lines: parsed(params, LINES, lines, "FROM:TO, counted from 1, such as 1:81")?,
            },
            units: params.get(UNITS),
            values: params.get(VALUES),
            axes: parsed(params, AXES, axes, "some of neuron, trial, direction, repeat and time, each once")?
                .unwrap_or_default(),
            window: parsed(params, WINDOW, window, "FROM:TO in seconds, the lower first, such as 0:0.5")?,
            bin_seconds: Some(params.get(BIN)).filter(|seconds| *seconds > 0.0),
            clocks: parsed(
                params,
                CLOCK,
                GivenClocks::parse,
                "s, ms or a sampling rate in Hz, or NAME=UNIT for one array",
            )?
            .unwrap_or_default(),
        })
    }

    /// This request with the `changes` by which a check would confirm its guess, or `None` if there are none.
    pub fn amended(&self, changes: &Changes) -> Option<Self> {
        let (name, value) = changes.first()?;
        let mut amended = self.clone();
        match name.as_str() {
            name if name == UNITS.name() => amended.units = Units::from_value(value)?,
            name if name == VALUES.name() => amended.values = Values::from_value(value)?,
            name if name == CLOCK.name() => amended.clocks = GivenClocks::parse(value.as_text()?)?,
            _ => return None,
        }
        Some(amended)
    }

    /// The parameters that the user has set, among those that only some layouts have a use for.
    pub fn given(&self) -> impl Iterator<Item = &'static str> {
        let Self { names, options, .. } = self;
        let is_named = |name: &String| !name.trim().is_empty();
        let params = [
            (SHEET.name(), is_named(&self.table.sheet)),
            (LINES.name(), self.table.lines.is_some()),
            (AXES.name(), !self.axes.is_empty()),
            (TRIAL_ID.name(), is_named(&names.trial_id)),
            (QUALITY.name(), options.quality == KeptUnits::Good),
            (FROM.name(), is_named(&names.origin)),
            (UNITS.name(), self.units != Units::Auto),
            (TARGETS.name(), options.targets.is_some()),
            (DURATION.name(), is_named(&names.duration)),
            (ONSET.name(), is_named(&names.onset)),
            (OFFSET.name(), is_named(&names.offset)),
            (WINDOW.name(), self.window.is_some()),
            (INTERVALS.name(), is_named(&names.intervals)),
            (BIN.name(), self.bin_seconds.is_some()),
            (TIMES.name(), is_named(&names.times)),
            (LAG.name(), options.lag_seconds != 0.0),
            (CLOCK.name(), self.clocks.of_all.is_some()),
            (MIN_SPEED.name(), options.min_speed > 0.0),
            (APPLY.name(), is_named(&names.applied)),
        ];
        params.into_iter().filter(|(_, is_given)| *is_given).map(|(param, _)| param)
    }
}

/// Parses a text parameter, and gives `None` if it is empty. The error says that it must have this `form`.
fn parsed<T>(
    params: &Params,
    key: Key<String>,
    parse: impl Fn(&str) -> Option<T>,
    form: &str,
) -> Result<Option<T>> {
    let text = params.get(key);
    let refusal = || Error::input(format!("{key} must be {form}, not \"{}\"", excerpt(&text)));
    (!text.trim().is_empty()).then(|| parse(text.trim()).ok_or_else(refusal)).transpose()
}

/// A number as a user types it, with a decimal point or comma.
pub fn number(text: &str) -> Option<f64> {
    text.trim().replace(',', ".").replace('−', "-").parse().ok().filter(|number: &f64| number.abs() <= 1e12)
}

fn window(text: &str) -> Option<Span> {
    let (from, to) = text.split_once(':')?;
    Some([number(from)?, number(to)?]).filter(|[from, to]| to - from >= 1e-6)
}

/// Lines such as `1:81`. An end that is left out is that of the file.
fn lines(text: &str) -> Option<RangeInclusive<usize>> {
    let (from, to) = text.split_once(':')?;
    let line =
        |text: &str, end: usize| if text.trim().is_empty() { Some(end) } else { text.trim().parse().ok() };
    Some(line(from, 1)?..=line(to, usize::MAX)?).filter(|lines| *lines.start() >= 1 && !lines.is_empty())
}

fn axes(text: &str) -> Option<Vec<ArrayAxis>> {
    let axis = |word: &str| {
        ArrayAxis::ALL
            .iter()
            .copied()
            .find(|axis| axis.name() == word.trim().to_lowercase().trim_end_matches('s'))
    };
    let axes: Vec<ArrayAxis> = text.split(',').map(axis).collect::<Option<_>>()?;
    (1..axes.len()).all(|axis| !axes[..axis].contains(&axes[axis])).then_some(axes)
}
