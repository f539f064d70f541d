//! The one table reader: CSV, TSV and xlsx, as people save them.

#[cfg(feature = "readers")]
mod builder;
mod cell;
#[cfg(feature = "readers")]
mod delimited;
#[cfg(feature = "readers")]
mod header;
#[cfg(all(test, feature = "readers"))]
mod tests;
#[cfg(feature = "readers")]
mod workbook;

use std::ops::RangeInclusive;
use std::path::Path;

use self::cell::Cell;
use super::file::{Format, read_bytes};
use super::ids::{Ids, Words};
use super::names;
use crate::error::excerpt;
use crate::platform::files;
use crate::{Error, Result, Task};

/// Where in its file a table stands.
#[derive(Clone, Debug, Default)]
pub struct TablePlace {
    /// A workbook's sheet. If this is empty, it is the first sheet that holds a table.
    pub sheet: String,
    /// The only lines to read, counted from 1.
    pub lines: Option<RangeInclusive<usize>>,
}

/// An empty line and then one of only words, as the title or the header of another table is.
#[derive(Clone, Debug)]
pub struct TableBreak {
    /// The lines of the table before it.
    pub first_table: RangeInclusive<usize>,
    /// The line of the words.
    pub line: usize,
}

/// Named columns of equal length. Every error names the file.
#[derive(Clone, Debug)]
pub struct Table {
    columns: Vec<Column>,
    /// The line of the file that each row came from, counted from 1.
    lines: Vec<usize>,
    notes: Vec<String>,
    next_table: Option<TableBreak>,
    /// The file's path, as errors show it.
    place: String,
}

#[derive(Clone, Debug, Default)]
pub struct Column {
    /// The name in the header. An unnamed column is `index` if it leads, and otherwise such as `column 3`.
    pub name: String,
    /// The unit, from a row of units below the header. It is empty if there is none.
    pub unit: String,
    values: Vec<f64>,
    /// How many cells hold a number.
    numbers: usize,
    words: Words,
    /// The line and the cause of the first cell that cannot be read. It matters only if the column is used.
    fault: Option<(usize, String)>,
}

impl Column {
    /// Whether the column is meant to hold numbers, even if some cells are mistyped.
    pub fn is_numeric(&self) -> bool {
        self.numbers > 0 && self.numbers >= self.words.count()
    }

    /// Whether every value is missing.
    pub fn is_empty(&self) -> bool {
        self.numbers + self.words.count() == 0
    }

    pub fn has_words(&self) -> bool {
        self.words.count() > 0
    }

    pub fn ids(&self) -> Ids {
        Ids::new(&self.values, &self.words)
    }
}

/// Whether a cell with this `text` counts as missing.
pub fn means_missing(text: &str) -> bool {
    matches!(Cell::parse(text), Cell::Missing(_))
}

/// The ids that some `texts` are, if each is read as a cell.
pub fn ids_of_texts(texts: &[String]) -> Ids {
    let mut words = Words::default();
    let number = |(row, text): (usize, &String)| {
        let cell = Cell::parse(text);
        cell.text().into_iter().for_each(|word| words.push(row, word));
        cell.number().unwrap_or(f64::NAN)
    };
    let numbers: Vec<f64> = texts.iter().enumerate().map(number).collect();
    Ids::new(&numbers, &words)
}

impl Table {
    /// Reads a text table, or a workbook's first sheet that holds a table.
    pub fn read(path: &Path, task: &Task) -> Result<Self> {
        Self::read_at(path, &TablePlace::default(), task)
    }

    /// Reads the table at this `place` in a text file or a workbook.
    #[cfg(feature = "readers")]
    pub fn read_at(path: &Path, place: &TablePlace, task: &Task) -> Result<Self> {
        let read = || {
            let table = match Format::of(path)? {
                Format::Text => delimited::read(read_bytes(path, delimited::MOST_BYTES)?, place, task)?,
                Format::Xlsx => workbook::read(path, place, task)?,
                _ => return Err(Error::input("this file holds arrays, not a table. Save it as CSV or xlsx")),
            };
            if table.columns.iter().all(|column| column.numbers == 0) {
                let whole = || "the file has".to_owned();
                let part = place
                    .lines
                    .as_ref()
                    .map(|lines| format!("lines {} to {} have", lines.start(), lines.end()));
                return Err(Error::input(format!("{} no rows of numbers", part.unwrap_or_else(whole))));
            }
            Ok(Self { place: files::shown(path).to_string(), ..table })
        };
        read().map_err(|error| error.at(files::shown(path)))
    }

    /// The number of rows, without the header and empty rows.
    pub fn rows(&self) -> usize {
        self.lines.len()
    }

    /// The line of the file that each row stands on. Empty lines are no rows.
    pub fn lines(&self) -> &[usize] {
        &self.lines
    }

    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// What the reader decided that the user should know, a sentence each.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Where another table may start below this one, whose lines were read as part of it.
    pub fn next_table(&self) -> Option<&TableBreak> {
        self.next_table.as_ref()
    }

    /// The position of the column called `name`, in any letter case.
    pub fn find(&self, name: &str) -> Result<usize> {
        let names: Vec<&str> = self.columns.iter().map(|column| column.name.as_str()).collect();
        names::find("column", name, &names).map_err(|error| error.at(&self.place))
    }

    /// A column's finite numbers, with NaN where a value is missing. Text among them is an error.
    pub fn numbers(&self, column: usize) -> Result<&[f64]> {
        self.numbers_or_cause(column).map_err(|cause| cause.at(&self.place))
    }

    /// A column's [`numbers`](Self::numbers), or an error that does not name the file.
    pub(super) fn numbers_or_cause(&self, column: usize) -> Result<&[f64]> {
        let Column { name, values, fault, numbers, .. } = &self.columns[column];
        match fault {
            Some((line, cause)) => Err(self.error_at(*line, column, cause)),
            None if *numbers == 0 => Err(Error::input(format!("column \"{}\" is empty", excerpt(name)))),
            None => Ok(values),
        }
    }

    /// The rows that have a value in each of `columns`, each with its values in the order of `columns`.
    pub fn complete_rows(&self, columns: &[usize]) -> Result<Vec<Vec<f64>>> {
        let columns = columns.iter().map(|&column| self.numbers(column)).collect::<Result<Vec<_>>>()?;
        let rows = (0..self.rows()).map(|row| columns.iter().map(|column| column[row]).collect());
        Ok(rows.filter(|row: &Vec<f64>| row.iter().all(|value| !value.is_nan())).collect())
    }

    /// An error about one cell, which names the file, the line and the column.
    pub fn cell_error(&self, row: usize, column: usize, cause: &str) -> Error {
        self.error_at(self.lines[row], column, cause).at(&self.place)
    }

    /// An error about one cell, which names the line and the column but not the file.
    pub(super) fn error_at(&self, line: usize, column: usize, cause: &str) -> Error {
        let name = excerpt(&self.columns[column].name);
        Error::input(format!("line {line}, column \"{name}\": {cause}"))
    }
}
