//! Waves and tracks as they are written: in a scene file, in a cue that starts one, and by a program.

use std::path::Path;

use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::toml_text::plain_cause;
use super::{Mover, Track, Wave};
use crate::import::course::CourseFile;
use crate::import::samples::{CourseOrigin, Samples};
use crate::labs::{Lab, START_TRACK, START_WAVE};
use crate::param::Params;
use crate::platform::files;
use crate::value::{Changes, changes};
use crate::{Error, Result, Task, Value};

/// How a parameter moves by itself, until it is set. [`Scene::moving`](crate::Scene::moving) and
/// [`Run::start_moving`](crate::Run::start_moving) take one.
///
/// ```
/// use popscope::{Motion, Run, Scene};
///
/// let mut run = Run::new(&Scene::load("attractor")?)?;
/// run.advance(1.0)?;
/// run.start_moving("azimuth", Motion::wave(0.0, 90.0, 2.0).ramp())?;
/// run.advance(1.0)?;
/// assert!(run.params().contains(&("azimuth", 45.0.into())));
/// # Ok::<(), popscope::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Motion {
    /// The name of the change that starts it in a cue.
    kind: &'static str,
    /// The keys of its table in a scene file, less `param`.
    keys: Changes,
}

impl Motion {
    /// Swings a number or a vector to and fro, with a `period` in seconds.
    pub fn wave(from: impl Into<Value>, to: impl Into<Value>, period: f64) -> Self {
        Self {
            kind: START_WAVE,
            keys: changes!["from" => from.into(), "to" => to.into(), "period" => Value::Number(period)],
        }
    }

    /// Follows `values` by straight lines. The `times` are model times in seconds, and each has a number or a vector.
    pub fn track(times: &[f64], values: impl IntoIterator<Item = impl Into<Value>>) -> Self {
        /// An undefined value is a missing sample, which TOML writes as nan.
        fn spelled(value: Value) -> Value {
            match value {
                Value::Undefined => Value::Number(f64::NAN),
                Value::List(components) => components.into_iter().map(spelled).collect(),
                other => other,
            }
        }
        let times = Value::from_iter(times.iter().copied().map(Value::Number));
        Self {
            kind: START_TRACK,
            keys: changes!["times" => times, "values" => spelled(values.into_iter().collect())],
        }
    }

    fn with_flag(mut self, flag: &str) -> Self {
        self.keys.push((flag.to_owned(), true.into()));
        self
    }

    /// Makes a wave run from start to end at a steady pace, and jump back.
    pub fn ramp(self) -> Self {
        self.with_flag("ramp")
    }

    /// Makes a wave turn a vector along the great circle between its ends.
    pub fn arc(self) -> Self {
        self.with_flag("arc")
    }

    /// Makes a track give the values' change per second, as a speed of turning follows from a heading.
    pub fn slope(self) -> Self {
        self.with_flag("slope")
    }

    /// A track with these `keys` of a `[[track]]` table.
    pub(super) fn of_track_keys(keys: Changes) -> Self {
        Self { kind: START_TRACK, keys }
    }

    /// The change with which a cue starts to move the parameter of this `name`.
    pub(crate) fn change(self, name: &str) -> (String, Value) {
        let keys = changes!["param" => name].into_iter().chain(self.keys);
        (self.kind.to_owned(), Value::Record(keys.collect()))
    }

    pub(super) fn mover(self, name: &str, params: &Params) -> Result<Mover> {
        let (kind, table) = self.change(name);
        Mover::of_table(&kind, &table, params)
    }
}

/// Whether the change of this `name` starts a wave or a track.
pub fn starts_mover(name: &str) -> bool {
    [START_WAVE, START_TRACK].contains(&name)
}

/// The name of what a change sets, or starts to move.
pub fn moved_by((name, value): &(String, Value)) -> &str {
    let Value::Record(keys) = value else { return name };
    let param = keys.iter().find(|(key, _)| key == "param" && starts_mover(name));
    param.and_then(|(_, param)| param.as_text()).unwrap_or(name)
}

/// A `[[wave]]` table. `Name` holds the parameter's name, in a file together with its place.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WaveEntry<Name> {
    pub param: Name,
    from: toml::Value,
    to: toml::Value,
    period: f64,
    #[serde(default)]
    ramp: bool,
    #[serde(default)]
    arc: bool,
}

/// A `[[track]]` table, which either names a file or has the samples.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TrackEntry<Name> {
    pub param: Name,
    file: Option<String>,
    value: Option<ColumnNames>,
    time: Option<String>,
    times: Option<Vec<f64>>,
    values: Option<SampleValues>,
    #[serde(default)]
    slope: bool,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "the name of a column, or a list of names")]
enum ColumnNames {
    One(String),
    Several(Vec<String>),
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "`values` must be a list of numbers, or of lists of numbers")]
enum SampleValues {
    Numbers(Vec<f64>),
    Vectors(Vec<Vec<f64>>),
}

impl<Name> WaveEntry<Name> {
    pub fn wave(self, name: &str, params: &Params) -> Result<Wave> {
        let [from, to] = [self.from, self.to].map(Value::from_toml);
        let wave = Wave { ramp: self.ramp, ..Wave::new(params, name, &from, &to, self.period)? };
        if self.arc { wave.along_arc() } else { Ok(wave) }
    }
}

impl<Name> TrackEntry<Name> {
    /// The track, whose file is sought from this `folder`.
    pub fn track(self, name: &str, params: &Params, folder: &Path) -> Result<Track> {
        let origin: CourseOrigin = match (self.file, self.value, self.time, self.times, self.values) {
            (Some(file), Some(columns), time, None, None) => {
                let value = match columns {
                    ColumnNames::One(name) => name,
                    ColumnNames::Several(names) => names.join(","),
                };
                CourseFile { path: folder.join(files::path_of(&file)), value, time: time.unwrap_or_default() }
                    .into()
            }
            (None, None, None, Some(times), Some(SampleValues::Numbers(values))) => {
                Samples { times, columns: vec![values] }.into()
            }
            (None, None, None, Some(times), Some(SampleValues::Vectors(rows))) => {
                Samples::of_rows(times, &rows)?.into()
            }
            _ => {
                return Err(Error::input(
                    "a track needs either the keys `file` and `value`, or `times` and `values`",
                ));
            }
        };
        Track::new(params, name, origin, self.slope)
    }
}

impl Mover {
    /// Reads the `table` of a change that is called `kind`.
    fn of_table(kind: &str, table: &Value, params: &Params) -> Result<Self> {
        fn entry<T: DeserializeOwned>(table: &Value) -> Result<T> {
            table.to_toml().try_into().map_err(|error| plain_cause(&error))
        }
        if kind == START_WAVE {
            let entry: WaveEntry<String> = entry(table)?;
            let name = entry.param.clone();
            return entry.wave(&name, params).map(Self::Wave);
        }
        let entry: TrackEntry<String> = entry(table)?;
        if entry.file.is_some() {
            return Err(Error::input(
                "only a [[track]] table can name a file. Give `times` and `values` here",
            ));
        }
        let name = entry.param.clone();
        entry.track(&name, params, Path::new("")).map(|track| Self::Track(Box::new(track)))
    }

    /// The waves and tracks that some `changes` start at the model time `now`.
    pub fn started_by(
        changes: &[(String, Value)],
        lab: &Lab,
        params: &Params,
        now: f64,
    ) -> Result<Vec<Self>> {
        let start = |(kind, table): &(String, Value)| match Self::of_table(kind, table, params)? {
            Self::Wave(wave) => wave.check(lab, params).map(|()| Self::Wave(Wave { start: now, ..wave })),
            Self::Track(track) => Ok(Self::Track(Box::new(track.read(&Task::default())?.started_at(now)))),
        };
        changes.iter().filter(|(name, _)| starts_mover(name)).map(start).collect()
    }
}
