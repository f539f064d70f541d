//! Parameters that follow a user's samples.

use std::sync::Arc;

use super::LATEST_TIME;
use crate::data::ROUNDING;
use crate::figure::short_number;
use crate::geometry::sphere::wrapped;
use crate::import::course::{Course, PlacedCourse, count_turns};
use crate::import::samples::CourseOrigin;
use crate::param::{Kind, Limits, Param, Params};
use crate::platform::files::{self, Stamp};
use crate::{Error, Result, Task, Value};

/// Moves a number or a vector as samples say, until a cue or the user sets it.
#[derive(Clone)]
pub struct Track {
    pub param: Param,
    pub origin: CourseOrigin,
    /// Whether the parameter is the columns' change per second, and not their value.
    pub is_slope: bool,
    /// The samples, once they have been read, and the stamp of their file if they have one. Angles count whole turns.
    samples: Option<Arc<(Option<Stamp>, Course)>>,
    /// The model time at zero of the samples' seconds.
    delay: f64,
    /// The model time at which a cue has started it, in seconds, or else zero.
    start: f64,
}

impl PartialEq for Track {
    fn eq(&self, other: &Self) -> bool {
        (self.param.name, &self.origin, self.is_slope) == (other.param.name, &other.origin, other.is_slope)
    }
}

impl Track {
    /// A track whose samples are yet to be [read](Self::read).
    pub fn new(params: &Params, name: &str, origin: impl Into<CourseOrigin>, is_slope: bool) -> Result<Self> {
        let param = params.declaration(name)?.clone();
        if !matches!(param.kind, Kind::Scalar(_) | Kind::Vector { .. }) {
            return Err(Error::input(format!("a track can move only a number or a vector, and not {name}")));
        }
        Ok(Self { param, origin: origin.into(), is_slope, samples: None, delay: 0.0, start: 0.0 })
    }

    /// This track among the `params` of another version of its lab, if they still have its parameter.
    pub fn among(&self, params: &Params) -> Option<Self> {
        let track = Self::new(params, self.param.name, self.origin.clone(), self.is_slope).ok()?;
        Some(Self { samples: self.samples.clone(), delay: self.delay, start: self.start, ..track })
    }

    fn limits(&self) -> Limits {
        self.param.kind.limits().expect("a track moves numbers")
    }

    /// Whether the parameter is an angle that can go all the way round.
    fn is_direction(&self) -> bool {
        let Limits { min, max, .. } = self.limits();
        self.param.unit == "°" && min <= -180.0 && max >= 180.0 && !self.is_slope
    }

    /// This track with the samples that its file has now.
    pub fn read(&self, task: &Task) -> Result<Self> {
        let stamp = self.origin.file().map(|file| files::stamp(&file.path));
        if self.samples.as_ref().is_some_and(|samples| samples.0 == stamp) {
            return Ok(self.clone());
        }
        let checked = |mut placed: PlacedCourse| {
            if self.is_direction() || self.is_slope && self.param.unit == "°/s" {
                placed.course.columns.iter_mut().for_each(|column| count_turns(column));
            }
            self.check(&placed).map(|()| placed.course)
        };
        let course = self.origin.read(self.param.unit.starts_with('°'), task).and_then(checked);
        let course = course.map_err(|error| error.at(format!("the track of {}", self.param.name)))?;
        Ok(Self { samples: Some(Arc::new((stamp, course))), ..self.clone() })
    }

    fn check(&self, placed: &PlacedCourse) -> Result<()> {
        let (Course { seconds, columns, .. }, Param { name, kind, .. }) = (&placed.course, &self.param);
        let count = columns.len();
        if !matches!(kind, Kind::Vector { lengths, .. } if lengths.contains(&count))
            && !matches!((kind, count), (Kind::Scalar(_), 1))
        {
            let named = if count == 1 { "one column is".to_owned() } else { format!("{count} columns are") };
            return Err(Error::input(format!("{named} named, but {name} is {}", kind.allowed())));
        }
        if let Some(sample) = seconds.iter().position(|time| *time > LATEST_TIME) {
            let cause = format!(
                "no run lasts {} s. If the times are in ms, put that into their column's name",
                seconds[sample]
            );
            return Err(placed.refusal(0, sample, &cause));
        }
        let Limits { min, max, .. } = self.limits();
        for (index, column) in columns.iter().enumerate().filter(|_| !self.is_direction()) {
            let value = |at: usize| match self.is_slope {
                true if at == 0 || column[at] == column[at - 1] => 0_f64.clamp(min, max),
                true => (column[at] - column[at - 1]) / (seconds[at] - seconds[at - 1]),
                false => column[at],
            };
            if let Some(sample) = (0..column.len()).find(|at| !(min..=max).contains(&value(*at))) {
                let found = match self.is_slope {
                    true => format!("the slope {}", short_number(value(sample))),
                    false => value(sample).to_string(),
                };
                let cause = format!("{found} is out of range: {name} must be {}", kind.allowed());
                return Err(placed.refusal(index, sample, &cause));
            }
        }
        Ok(())
    }

    /// Puts this track on one clock with those of the `courses` that it overlaps.
    pub(super) fn align<'a>(&mut self, courses: impl Iterator<Item = &'a Course>) {
        self.delay = self.course().delay_among(courses);
    }

    /// This track, which has been read, as a cue starts it at the model time `now`.
    pub fn started_at(self, now: f64) -> Self {
        Self { delay: self.course().delay_from(now), start: now, ..self }
    }

    pub fn course(&self) -> &Course {
        &self.samples.as_ref().expect("a run reads its tracks first").1
    }

    /// What the user should know about the samples, a sentence each.
    pub fn notes(&self) -> impl Iterator<Item = String> {
        let notes = self.samples.iter().flat_map(|samples| samples.1.notes_after(self.delay, self.start));
        notes.map(|note| format!("The track of {}: {note}", self.param.name))
    }

    /// The time of the last sample, in seconds.
    pub fn end(&self) -> f64 {
        self.course().seconds.last().map_or(0.0, |end| (end + self.delay).max(0.0))
    }

    /// A `column` at a model time. Outside its samples it holds the nearest.
    fn column_at(&self, column: &[f64], time: f64) -> f64 {
        let (seconds, time) = (&self.course().seconds, time - self.delay);
        // Otherwise a last sample at 0.1 + 0.2 s would leave a trace of its slope at 0.3 s.
        let next = seconds.partition_point(|sample| *sample <= time + ROUNDING);
        // Each new value of a structural parameter is a build, so it waits for the next sample.
        if next == 0 || next == seconds.len() || self.param.structural && !self.is_slope {
            return column[next.saturating_sub(1)];
        }
        let share = (time - seconds[next - 1]) / (seconds[next] - seconds[next - 1]);
        column[next - 1] + share * (column[next] - column[next - 1])
    }

    /// The value for the step of `dt` seconds from this model `time`. A slope is the step's mean, so its sum is the columns' own change.
    pub fn value_at(&self, time: f64, dt: f64) -> Value {
        let limits = self.limits();
        let mut values = self.course().columns.iter().map(|column| {
            let now = self.column_at(column, time);
            limits.nearest(match self.is_slope {
                true => (self.column_at(column, time + dt) - now) / dt,
                false if self.is_direction() => wrapped(now),
                false => now,
            })
        });
        if matches!(self.param.kind, Kind::Scalar(_)) { values.next().into() } else { values.collect() }
    }
}
