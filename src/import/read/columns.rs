//! The picked columns of a matrix, whichever way round it is stored.

use super::error::{ReadError, ReadResult};
use crate::data::{FileResult, Pick, Source};
use crate::models::decoding::{FEWEST_ROWS, MOST_NEURONS};

/// What tells along which axis of a matrix its rows run.
#[derive(Clone, Copy)]
pub enum RowsBy {
    /// They run along the first axis, unless that is too short for a recording.
    Shape,
    /// They run along the longer axis.
    Length,
    /// They run along the axis that is as long as another series, which these words name.
    Count(usize, &'static str),
    Axis(usize),
}

pub struct Columns {
    pub item: usize,
    pub names: Vec<String>,
    /// The index of each column in the whole matrix.
    pub places: Vec<usize>,
    /// The number of columns in the whole matrix.
    pub width: usize,
    pub is_transposed: bool,
    pub rows: usize,
    /// The values of the first column, then those of the next.
    pub values: Vec<f64>,
}

impl Columns {
    pub fn read(source: &Source, pick: &Pick, rows: RowsBy) -> ReadResult<Self> {
        let item = &source.items()[pick.item];
        let refuse = |cause: String| ReadError::from(source.refusal(pick.item, cause));
        let [height, width] = match item.shape {
            Ok(shape) => shape,
            // A table's own message names the line.
            Err(content) => {
                source.series(pick.item, false)?;
                return Err(refuse(format!("holds {}, not numbers", content.words())));
            }
        };
        let is_transposed = match rows {
            RowsBy::Shape => height < FEWEST_ROWS && width > height,
            RowsBy::Length => width > height,
            RowsBy::Axis(axis) => axis == 1,
            RowsBy::Count(rows, _)
                if rows > 1 && height == rows && width == rows && pick.columns.is_none() =>
            {
                return Err(refuse(format!(
                    "is square, so either way round could be meant. If its columns are the neurons, add :1-{width} to its name"
                )));
            }
            RowsBy::Count(rows, _) if height == rows || width == rows => height != rows,
            RowsBy::Count(rows, other) => {
                let cause = format!("has the size {}, but {other} has {rows} rows", item.size);
                return Err(ReadError::Mismatch(source.refusal(pick.item, cause)));
            }
        };
        let (rows, width) = if is_transposed { (width, height) } else { (height, width) };
        let columns = pick.columns.clone().unwrap_or(0..width);
        if rows == 0 || width == 0 || columns.end > width {
            return Err(refuse(format!("is {}, and has no column {}", item.size, columns.end.max(1))));
        }
        if columns.len() > MOST_NEURONS {
            return Err(refuse(format!("has {} columns, and the limit is {MOST_NEURONS}", columns.len())));
        }
        let values = source.columns(pick.item, is_transposed, columns.clone())?;
        let name = |column: usize| {
            if width == 1 { item.name.clone() } else { format!("{}:{}", item.name, column + 1) }
        };
        let names = columns.clone().map(name).collect();
        Ok(Self { item: pick.item, names, places: columns.collect(), width, is_transposed, rows, values })
    }

    /// Leaves out the columns that another `pick` has too.
    pub fn without(mut self, pick: &Pick) -> Self {
        let is_taken = |place: &usize| {
            self.item == pick.item && pick.columns.as_ref().is_none_or(|columns| columns.contains(place))
        };
        for column in
            Vec::from_iter((0..self.places.len()).rev().filter(|column| is_taken(&self.places[*column])))
        {
            self.names.remove(column);
            self.places.remove(column);
            self.values.drain(column * self.rows..(column + 1) * self.rows);
        }
        self
    }

    /// Refuses the first value that is neither missing nor allowed.
    pub fn require(self, source: &Source, is_allowed: impl Fn(f64) -> bool, rule: &str) -> FileResult<Self> {
        let is_sound = |value: f64| value.is_nan() || value.is_finite() && is_allowed(value);
        let Some(at) = self.values.iter().position(|value| !is_sound(*value)) else { return Ok(self) };
        let cause = format!("{rule}, not {}", self.values[at]);
        Err(source.value_error(self.item, &self.names[at / self.rows], at % self.rows, &cause))
    }
}
