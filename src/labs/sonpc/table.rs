//! A user's table of paired coordinates.

use super::params::{MOTOR, VISION};
use crate::data::Table;
use crate::error::excerpt;
use crate::models::sonpc::MOST_DIMENSIONS;
use crate::models::sonpc::pairs::{Pairs, Points};
use crate::{Error, Result};

/// One row in this many is held out for testing.
const HOLD_OUT: usize = 5;
const LEAST_ROWS: usize = 2 * HOLD_OUT;
/// Squares of values, and of one over their range, must stay finite.
const LARGEST_VALUE: f64 = 1e100;

/// The chosen columns of a table, split by row.
pub struct PairedColumns {
    pub training: Pairs,
    pub test: Pairs,
    /// The names of the vision columns and of the motor columns.
    pub names: [Vec<String>; 2],
    pub notes: Vec<String>,
}

impl PairedColumns {
    pub fn new(table: &Table, vision: &[String], motor: &[String]) -> Result<Self> {
        for (role, names) in [(VISION, vision), (MOTOR, motor)] {
            if names.len() > MOST_DIMENSIONS {
                let count = names.len();
                return Err(Error::input(format!(
                    "{role} may name at most {MOST_DIMENSIONS} columns, not {count}"
                )));
            }
        }
        let columns = vision.iter().chain(motor).map(|name| table.find(name)).collect::<Result<Vec<_>>>()?;
        let values = columns.iter().map(|&column| table.numbers(column)).collect::<Result<Vec<_>>>()?;
        let names: Vec<String> = columns.iter().map(|&column| table.columns()[column].name.clone()).collect();
        for (&column, values) in columns.iter().zip(&values) {
            if let Some(row) = values.iter().position(|value| value.abs() > LARGEST_VALUE) {
                return Err(table.cell_error(
                    row,
                    column,
                    &format!("the number is beyond {LARGEST_VALUE:e}"),
                ));
            }
        }

        let rows = table.complete_rows(&columns)?;
        if rows.len() < LEAST_ROWS {
            let quoted: Vec<String> = names.iter().map(|name| format!("\"{}\"", excerpt(name))).collect();
            let cause = format!(
                "too few rows: the table ends here with {} that have a number in each of {}, and at least \
                 {LEAST_ROWS} are needed",
                rows.len(),
                quoted.join(", ")
            );
            return Err(table.cell_error(table.rows() - 1, columns[0], &cause));
        }
        let is_held_out = |index: usize| index % HOLD_OUT == HOLD_OUT - 1;
        let points =
            |first: usize, count: usize| Points::from_fn(count, rows.len(), |k, at| rows[at][first + k]);
        for (k, &column) in columns.iter().enumerate() {
            let first = rows[0][k];
            let differs = |(index, row): (usize, &Vec<f64>)| {
                !is_held_out(index) && (row[k] - first).abs() > 1.0 / LARGEST_VALUE
            };
            if !rows.iter().enumerate().any(differs) {
                let row = values[k].iter().position(|&value| value == first).unwrap_or(0);
                let cause = format!("the column is constant: every training row from here on holds {first}");
                return Err(table.cell_error(row, column, &cause));
            }
        }

        let all = Pairs { vision: points(0, vision.len()), motor: points(vision.len(), motor.len()) };
        let mut notes = table.notes().to_vec();
        let gap = |(&column, values): (&usize, &&[f64])| {
            Some(table.cell_error(values.iter().position(|value| value.is_nan())?, column, "no value"))
        };
        if let Some(gap) = columns.iter().zip(&values).find_map(gap) {
            notes.push(format!("{gap}. Rows left out for a missing value: {}.", table.rows() - rows.len()));
        }
        Ok(Self {
            training: all.select(|index| !is_held_out(index)),
            test: all.select(is_held_out),
            names: [names[..vision.len()].to_vec(), names[vision.len()..].to_vec()],
            notes,
        })
    }
}
