//! From a file and its roles to the bins that are decoded.

use nalgebra::Vector2;

use super::params::{UNITS, Units};
use super::roles::{Duration, Roles, has_word};
use crate::data::{Pick, Source};
use crate::error::excerpt;
use crate::geometry::sphere::unit;
use crate::labs::Question;
use crate::models::decoding::{Bins, MOST_NEURONS};
use crate::param::Choice;
use crate::{Error, Result};

/// A recording has at least ten rows, so an array with fewer is stored the other way round.
const FEWEST_ROWS: usize = 10;

/// The picked columns of one item.
struct Columns {
    item: usize,
    names: Vec<String>,
    rows: usize,
    /// One column after the other.
    values: Vec<f64>,
}

impl Columns {
    /// With `rows`, the array is turned so that it has that many.
    fn read(source: &Source, pick: &Pick, rows: Option<usize>) -> Result<Self> {
        let item = &source.items()[pick.item];
        let refuse =
            |cause: String| source.named(Error::input(format!("\"{}\" {cause}", excerpt(&item.name))));
        let [height, width] = match item.shape {
            Ok(shape) => shape,
            // A table's own message names the line.
            Err(content) => {
                return source
                    .series(pick.item, false)
                    .and(Err(refuse(format!("holds {content}, not numbers"))));
            }
        };
        let transposed = match rows {
            None => height < FEWEST_ROWS && width > height,
            Some(rows) if height == rows && width == rows && pick.columns.is_none() => {
                return Err(refuse(format!(
                    "is square, so either way round could be meant. If its columns are the neurons, add :1-{width} to its name"
                )));
            }
            Some(rows) if height == rows || width == rows => height != rows,
            Some(rows) => return Err(refuse(format!("is {}, but the direction has {rows} rows", item.size))),
        };
        let (rows, width) = if transposed { (width, height) } else { (height, width) };
        let columns = pick.columns.clone().unwrap_or(0..width);
        if rows == 0 || width == 0 || columns.end > width {
            return Err(refuse(format!("is {}, and has no column {}", item.size, columns.end.max(1))));
        }
        if columns.len() > MOST_NEURONS {
            return Err(refuse(format!("has {} columns, and the limit is {MOST_NEURONS}", columns.len())));
        }
        let mut values = source.series(pick.item, transposed)?;
        values.truncate(columns.end * rows);
        values.drain(..columns.start * rows);
        let name = |column: usize| {
            if width == 1 { item.name.clone() } else { format!("{}:{}", item.name, column + 1) }
        };
        Ok(Self { item: pick.item, names: columns.map(name).collect(), rows, values })
    }

    /// Leaves out the columns that `other` has too.
    fn without(mut self, other: &Self) -> Self {
        if self.item == other.item {
            for name in &other.names {
                if let Some(column) = self.names.iter().position(|own| own == name) {
                    self.names.remove(column);
                    self.values.drain(column * self.rows..(column + 1) * self.rows);
                }
            }
        }
        self
    }

    /// Refuses the first value that is neither missing nor allowed.
    fn require(self, source: &Source, is_allowed: impl Fn(f64) -> bool, rule: &str) -> Result<Self> {
        match self
            .values
            .iter()
            .position(|value| !(value.is_nan() || value.is_finite() && is_allowed(*value)))
        {
            None => Ok(self),
            Some(at) => Err(source.value_error(
                self.item,
                &self.names[at / self.rows],
                at % self.rows,
                &format!("{rule}, not {}", self.values[at]),
            )),
        }
    }
}

/// The bins, and each neuron's name. A unit that has to be guessed adds to the questions.
pub fn bins(source: &Source, roles: &mut Roles, units: Units) -> Result<(Bins, Vec<String>)> {
    let read = |pick: &Pick, rows| {
        Columns::read(source, pick, rows)?.require(source, |_| true, "a direction must be finite")
    };
    // The columns of the direction and the duration, which are no neurons even if the activity names them.
    let mut taken = vec![read(&roles.direction[0], None)?];
    if let Some(second) = roles.direction.get(1) {
        taken.push(read(second, Some(taken[0].rows))?);
    }
    let vectors = vectors(source, &taken, units, roles)?;
    let rows = vectors.len();
    let durations = match &roles.duration {
        Duration::Seconds(seconds) => vec![*seconds; rows],
        Duration::Series(pick) => {
            let item = &source.items()[pick.item];
            let durations = Columns::read(source, pick, (item.shape != Ok([1, 1])).then_some(rows))?;
            let durations =
                durations.require(source, |duration| duration > 0.0, "a duration must be above zero")?;
            let per_second = if has_word(item, &["ms", "msec", "milliseconds"]) { 1000.0 } else { 1.0 };
            let seconds =
                durations.values.iter().cycle().take(rows).map(|duration| duration / per_second).collect();
            taken.push(durations);
            seconds
        }
    };
    let mut counts = Vec::new();
    let mut names = Vec::new();
    for pick in &roles.activity {
        let columns = taken.iter().fold(Columns::read(source, pick, Some(rows))?, Columns::without).require(
            source,
            |count| count >= 0.0,
            "a count or a rate must be zero or more, and never negative",
        )?;
        names.extend(columns.names);
        if names.len() > MOST_NEURONS || names.len() * rows > crate::data::MOST_VALUES {
            return Err(
                source.named(Error::input("the activity has more neurons or values than the limits allow"))
            );
        }
        if counts.is_empty() { counts = columns.values } else { counts.extend(columns.values) }
    }
    if names.is_empty() {
        return Err(
            source.named(Error::input("the activity has only the columns of the direction or the duration"))
        );
    }
    Ok((Bins { counts, vectors, durations }, names))
}

fn vectors(
    source: &Source,
    direction: &[Columns],
    units: Units,
    roles: &mut Roles,
) -> Result<Vec<Vector2<f64>>> {
    let Columns { item, rows, .. } = direction[0];
    let values: Vec<f64> = direction.iter().flat_map(|columns| &columns.values).copied().collect();
    if values.len() > rows {
        return Ok((0..rows).map(|row| Vector2::new(values[row], values[rows + row])).collect());
    }
    let mut labels: Vec<f64> = values.iter().copied().filter(|value| !value.is_nan()).collect();
    labels.sort_by(f64::total_cmp);
    labels.dedup();
    let column = &source.items()[item];
    let lowest = labels.first().copied().unwrap_or(0.0);
    let highest = labels.last().copied().unwrap_or(0.0);
    let units = match units {
        Units::Auto if has_word(column, &["deg", "degree", "degrees"]) => Units::Degrees,
        Units::Auto if has_word(column, &["rad", "radian", "radians"]) => Units::Radians,
        Units::Auto if has_word(column, &["index", "idx"]) => Units::Index,
        // With fewer than three directions the unit does not matter, because nothing can be fitted.
        Units::Auto if highest - lowest > 90.0 || labels.len() < 3 => Units::Degrees,
        Units::Auto => {
            let guess =
                if labels.iter().all(|label| label.fract() == 0.0) { Units::Index } else { Units::Radians };
            roles.questions.push(Question {
                request: format!(
                    "Choose the units of \"{}\", which runs from {lowest} to {highest}",
                    excerpt(&column.name)
                ),
                param: UNITS.name(),
                form: "deg, rad or index",
                guess: Some(guess.name().to_owned()),
            });
            roles.guesses.push(UNITS.to(guess));
            guess
        }
        Units::Degrees | Units::Radians | Units::Index => units,
    };
    let step = (highest - lowest) / (labels.len() as f64 - 1.0).max(1.0);
    if units == Units::Index && labels.windows(2).any(|pair| (pair[1] - pair[0] - step).abs() > 1e-6 * step) {
        let cause = format!(
            "the {} labels of \"{}\" have gaps, so their angles are unknown. Give them in degrees",
            labels.len(),
            excerpt(&column.name)
        );
        return Err(source.named(Error::Input(cause)));
    }
    let radians = |value: &f64| match units {
        Units::Auto | Units::Degrees => value.to_radians(),
        Units::Radians => *value,
        Units::Index => {
            std::f64::consts::TAU * (value - lowest) / step.max(f64::MIN_POSITIVE) / labels.len() as f64
        }
    };
    Ok(values.iter().map(radians).map(unit).collect())
}
