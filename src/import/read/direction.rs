//! A file's directions as vectors.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use nalgebra::Vector2;

use super::Reader;
use super::columns::{Columns, RowsBy};
use super::error::ReadResult;
use super::timing::{Entries, TrialLayout};
use crate::data::{Pick, Source};
use crate::error::excerpt;
use crate::figure::short_number;
use crate::geometry::sphere::{angle_of, unit};
use crate::import::doubts::Doubt;
use crate::import::plan::Plan;
use crate::import::request::{FROM, SKIP, TARGETS, UNITS, Units, number};
use crate::models::decoding::Period;

/// The most different values that a direction can have and still count as a set of targets.
pub const MOST_LABELS: usize = 72;

/// The one or two columns that give a direction or a place, as the file has them.
#[derive(Default)]
pub struct Components {
    pub names: Vec<String>,
    /// The values of each column, which are NaN where a row is missing or skipped.
    pub values: Vec<Vec<f64>>,
    pub are_skipped: Vec<bool>,
    /// The values to skip that some row has.
    pub met: BTreeSet<String>,
    /// The names of the picked columns beyond the second, which are not used.
    pub further: Vec<String>,
}

/// The direction, with an entry for each trial or for each sample of a trace.
#[derive(Default)]
pub struct Direction {
    /// The item that holds the direction. `None` if there is none, or if it is spaced evenly along an axis of the activity.
    pub item: Option<usize>,
    pub components: Components,
    /// The place that the direction points from. It has no columns unless the user has named it.
    pub origin: Components,
    /// The unit of the components, unless they are a vector.
    pub angles: Option<Units>,
    /// Each entry as a vector, with orientations doubled. One that is missing or skipped is NaN.
    pub vectors: Vec<Vector2<f64>>,
    pub are_skipped: Vec<bool>,
    /// The time of each entry, in seconds, if the direction is a trace.
    pub times: Option<Vec<f64>>,
    /// Labels were spread over the whole circle, for want of the number of targets.
    pub are_spread: bool,
}

impl Components {
    /// Reads the direction of a `plan`, if it has one.
    pub fn read(source: &Source, plan: &Plan) -> ReadResult<Option<Self>> {
        let picks = &plan.roles.direction;
        (!picks.is_empty()).then(|| Self::of(source, picks, RowsBy::Shape, &plan.options.skipped)).transpose()
    }

    fn of(source: &Source, picks: &[Pick], mut rows: RowsBy, skipped: &[String]) -> ReadResult<Self> {
        let mut components = Self::default();
        // For each column and row, which of the values to skip it has.
        let mut codes: Vec<Vec<Option<usize>>> = Vec::new();
        let numbers: Vec<Option<f64>> = skipped.iter().map(|value| number(value)).collect();
        // A file in single precision cannot hold a code such as 999.9 exactly.
        let code = |value: &f64| {
            numbers
                .iter()
                .position(|number| number.is_some_and(|own| own == *value || f64::from(own as f32) == *value))
        };
        for pick in picks {
            let item = &source.items()[pick.item];
            if components.values.len() == 2 {
                components.further.push(item.name.clone());
            } else if item.is_text && pick.columns.is_none() && picks.len() == 1 {
                let (values, words) = numbers_of_text(source, pick.item, skipped)?;
                codes.push(
                    values.iter().zip(words).map(|(value, word)| word.or_else(|| code(value))).collect(),
                );
                components.names.push(item.name.clone());
                components.values.push(values);
            } else {
                let columns = Columns::read(source, pick, rows)?.require(
                    source,
                    |_| true,
                    "a direction must be finite",
                )?;
                rows = RowsBy::Count(columns.rows, "the direction");
                for (name, values) in columns.names.into_iter().zip(columns.values.chunks(columns.rows)) {
                    if components.values.len() == 2 {
                        components.further.push(name);
                        continue;
                    }
                    codes.push(values.iter().map(code).collect());
                    components.names.push(name);
                    components.values.push(values.to_vec());
                }
            }
        }
        components.are_skipped =
            (0..codes[0].len()).map(|row| codes.iter().all(|codes| codes[row].is_some())).collect();
        for row in (0..codes[0].len()).filter(|row| components.are_skipped[*row]) {
            components.values.iter_mut().for_each(|values| values[row] = f64::NAN);
            components.met.extend(codes.iter().filter_map(|codes| Some(skipped[codes[row]?].clone())));
        }
        Ok(components)
    }

    pub fn rows(&self) -> usize {
        self.are_skipped.len()
    }

    fn vector(&self, row: usize) -> Vector2<f64> {
        Vector2::new(self.values[0][row], self.values[1][row])
    }

    fn in_words(&self) -> String {
        format!("\"{}\" and \"{}\"", self.names[0], self.names[1])
    }
}

/// The angles of an `item` of text, such as `45` or `45°`. Beside them, which of the `skipped` words each row has.
fn numbers_of_text(
    source: &Source,
    item: usize,
    skipped: &[String],
) -> ReadResult<(Vec<f64>, Vec<Option<usize>>)> {
    let ids = source.ids(item)?;
    let meaning = |name: &String| {
        let bare = ["°", "deg", "degrees"].iter().find_map(|unit| name.strip_suffix(unit)).unwrap_or(name);
        (number(bare), skipped.iter().position(|word| word.eq_ignore_ascii_case(name)))
    };
    let meanings: Vec<_> = ids.names.iter().map(meaning).collect();
    let of_row = |row: usize| match ids.of(row).map(|id| (id, meanings[id])) {
        Some((id, (None, None))) => {
            let cause = format!("\"{}\" is not a number", excerpt(&ids.names[id]));
            let error = source.value_error(item, &source.items()[item].name, row, &cause);
            let may_mark_blanks =
                meanings.iter().any(|(number, _)| number.is_some()) && source.next_table().is_none();
            let question = Doubt::question((SKIP, "WORD"), format!("{error}. If that marks blanks, skip it"));
            Err(if may_mark_blanks { question.into() } else { super::ReadError::from(error) })
        }
        Some((_, (number, word))) => Ok((number.unwrap_or(f64::NAN), word)),
        None => Ok((f64::NAN, None)),
    };
    (0..ids.rows()).map(of_row).collect()
}

impl Direction {
    /// Gives each index on an axis of directions an evenly spaced angle, if the file has no directions.
    pub(super) fn space_evenly(&mut self, trials: &TrialLayout) {
        if let (None, &TrialLayout::Crossed { directions, .. }) = (self.item, trials) {
            self.vectors =
                (0..directions).map(|index| unit(TAU * index as f64 / directions as f64)).collect();
            self.are_skipped = vec![false; directions];
        }
    }

    /// The file's own angles, or the first component of its vectors.
    pub fn numbers(&self) -> &[f64] {
        self.components.values.first().map_or(&[], Vec::as_slice)
    }
}

/// For each row, the mean of those of its `vectors` that are not missing.
pub fn means(vectors: &[Vector2<f64>], entries: &Entries) -> Vec<Vector2<f64>> {
    let mean = |entries: &std::ops::Range<usize>| {
        let present = || vectors[entries.clone()].iter().filter(|vector| !vector.sum().is_nan());
        present().sum::<Vector2<f64>>() / present().count() as f64
    };
    entries.iter().map(mean).collect()
}

/// The different values, ascending.
pub fn labels_of(values: &[f64]) -> Vec<f64> {
    let mut labels: Vec<f64> = values.iter().copied().filter(|value| !value.is_nan()).collect();
    labels.sort_unstable_by(f64::total_cmp);
    labels.dedup();
    labels
}

/// Whether the steps between ascending `labels` differ from their mean by at most this share of it.
pub fn is_evenly_spaced(labels: &[f64], tolerance: f64) -> bool {
    let step = (labels[labels.len() - 1] - labels[0]) / (labels.len() as f64 - 1.0).max(1.0);
    labels.windows(2).all(|pair| (pair[1] - pair[0] - step).abs() <= tolerance * step)
}

impl Reader<'_> {
    pub(super) fn direction(&mut self) -> ReadResult<Direction> {
        let Some(components) = Components::read(self.source, self.plan)? else {
            let words =
                if self.roles.has_direction() { "evenly spaced along its axis, from 0°" } else { "none" };
            self.phrases.direction = words.to_owned();
            return Ok(Direction::default());
        };
        let (item, rows) = (self.roles.direction[0].item, components.rows());
        let times = self
            .roles
            .direction_times
            .as_ref()
            .map(|stamps| self.stamps(stamps, rows, "the direction"))
            .transpose()?;
        let mut direction = Direction {
            item: Some(item),
            are_skipped: components.are_skipped.clone(),
            components,
            times,
            ..Direction::default()
        };
        if !self.roles.origin.is_empty() {
            direction.origin = Components::of(
                self.source,
                &self.roles.origin,
                RowsBy::Count(rows, "the direction"),
                &self.plan.options.skipped,
            )?;
            if direction.origin.values.len() + direction.components.values.len() < 4 {
                let request =
                    "With an origin, both it and the direction are places. Name an x and a y for each";
                return Err(Doubt::question((FROM, "X,Y"), request).into());
            }
            direction
                .are_skipped
                .iter_mut()
                .zip(&direction.origin.are_skipped)
                .for_each(|(own, other)| *own |= other);
            self.honours(FROM);
        }
        let Direction { components, origin, .. } = &direction;
        if components.values.len() == 1 {
            return self.with_angles(direction, item);
        }
        let has_origin = !origin.values.is_empty();
        self.phrases.direction = match has_origin {
            true => format!("from {} to {}", origin.in_words(), components.in_words()),
            false => format!("the vector of {}", components.in_words()),
        };
        let vector = |row: usize| {
            let vector =
                if has_origin { components.vector(row) - origin.vector(row) } else { components.vector(row) };
            match self.plan.options.period {
                Period::Direction => vector,
                Period::Orientation => vector.norm() * unit(2.0 * angle_of(vector)),
            }
        };
        Ok(Direction { vectors: (0..rows).map(vector).collect(), ..direction })
    }

    fn with_angles(&mut self, direction: Direction, item: usize) -> ReadResult<Direction> {
        let values = direction.numbers();
        let Some([lowest, highest]) = super::extent_of(values) else {
            return Err(self.source.refusal(item, "has no direction that is not missing or skipped").into());
        };
        let units = self.plan.angles.value;
        let factor = self.plan.options.period.factor();
        let vectors = |radians: &dyn Fn(f64) -> f64| {
            values.iter().map(|value| unit(radians(*value))).collect::<Vec<_>>()
        };
        let (vectors, words) = match units {
            Units::Auto | Units::Degrees => {
                (vectors(&|degrees| factor * degrees.to_radians()), "in degrees".to_owned())
            }
            Units::Radians => (vectors(&|radians| factor * radians), "in radians".to_owned()),
            Units::Index => {
                let (targets, step) = self.targets_of(item, &labels_of(values))?;
                self.honours(TARGETS);
                (
                    vectors(&|label| TAU * (label - lowest) / step / targets as f64),
                    format!("as labels of {targets} targets"),
                )
            }
        };
        self.honours(UNITS);
        let kind = if self.plan.options.period == Period::Orientation { ", as orientations" } else { "" };
        let name = &direction.components.names[0];
        self.phrases.direction =
            format!("\"{name}\" {words}{kind}, from {} to {}", short_number(lowest), short_number(highest));
        let are_spread = units == Units::Index && self.plan.options.targets.is_none();
        Ok(Direction { vectors, angles: Some(units), are_spread, ..direction })
    }

    /// The number of targets on the circle, and the difference between the labels of two neighbours.
    fn targets_of(&self, item: usize, labels: &[f64]) -> ReadResult<(usize, f64)> {
        let span = labels[labels.len() - 1] - labels[0];
        let fits = |targets: usize| {
            span < targets as f64 && labels.iter().all(|label| (label - labels[0]).fract() == 0.0)
        };
        match self.plan.options.targets {
            Some(targets) if fits(targets) => Ok((targets, 1.0)),
            Some(targets) => Err(self
                .source
                .refusal(item, format!("does not count {targets} targets in steps of 1"))
                .into()),
            None if is_evenly_spaced(labels, 1e-6) => {
                Ok((labels.len(), (span / (labels.len() as f64 - 1.0).max(1.0)).max(f64::MIN_POSITIVE)))
            }
            None => {
                let request = format!(
                    "The {} labels of {} have gaps, so their angles are unknown. Give the number of targets",
                    labels.len(),
                    self.source.quoted(item)
                );
                Err(Doubt::question((TARGETS, "K"), request).into())
            }
        }
    }
}
