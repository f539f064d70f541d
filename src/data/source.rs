//! Any data file as a list of named items, whether they are a table's columns or arrays.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::arrays::{self, Array};
use super::file::Format;
use super::names;
use super::table::{Column, Table};
use crate::error::excerpt;
use crate::platform::files;
use crate::{Error, Result, Task};

/// What a data file holds. Every error names the file.
pub struct Source {
    path: PathBuf,
    /// Its columns are the first items, and the arrays the rest.
    table: Option<Table>,
    arrays: Vec<Array>,
    items: Vec<Item>,
    own_items: usize,
    is_table: bool,
}

/// A column or an array.
#[derive(Clone, Debug)]
pub struct Item {
    pub name: String,
    /// From a table's row of units, or empty.
    pub unit: String,
    /// As the program that wrote the file shows it, such as `171 × 15536`.
    pub size: String,
    /// Rows and columns, with any vector as one column. Or what the item holds instead of numbers.
    pub shape: std::result::Result<[usize; 2], &'static str>,
}

/// An item, or some of its columns.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pick {
    pub item: usize,
    /// Counted from 0.
    pub columns: Option<Range<usize>>,
}

impl Pick {
    pub fn whole(item: usize) -> Self {
        Self { item, columns: None }
    }
}

impl Source {
    /// Reads a file of any format. `sheet` names a workbook's sheet, or is empty.
    pub fn read(path: &Path, sheet: &str, task: &Task) -> Result<Self> {
        let named = |error: Error| error.at(path.display());
        let format = Format::of(path).map_err(named)?;
        let (table, arrays) = match format {
            Format::Text | Format::Xlsx => (Some(Table::read_sheet(path, sheet, task)?), Vec::new()),
            _ => (None, arrays::read(path, format, task).map_err(named)?),
        };
        let columns =
            table.iter().flat_map(|table| table.columns().iter().map(|c| Item::column(c, table.rows())));
        let items: Vec<Item> = columns.chain(arrays.iter().map(Item::array)).collect();
        let is_records = format == Format::Npy && items.len() > 1;
        let own_items = items.len();
        let is_table = table.is_some() || is_records;
        Ok(Self { path: path.to_owned(), table, arrays, items, own_items, is_table })
    }

    /// The file's items, then those of any .npy files that have been picked.
    pub fn items(&self) -> &[Item] {
        &self.items
    }

    /// Whether the items are the columns of one table, or the fields of one NumPy record array.
    pub fn is_table(&self) -> bool {
        self.is_table
    }

    /// Whether the file itself holds one item and no more.
    pub fn is_single(&self) -> bool {
        self.own_items == 1
    }

    /// What the reader decided that the user should know, a sentence each.
    pub fn notes(&self) -> &[String] {
        self.table.as_ref().map_or(&[], Table::notes)
    }

    /// Finds `NAME`, `NAME:2`, `NAME:2-40`, `PREFIX*` or `OTHER.npy`, or several with commas between.
    /// The error does not name the file.
    pub fn pick(&mut self, wanted: &str, task: &Task) -> Result<Vec<Pick>> {
        if self.is_name(wanted) {
            return self.pick_one(wanted, task);
        }
        let picks = wanted.split(',').map(|part| self.pick_one(part.trim(), task));
        Ok(picks.collect::<Result<Vec<_>>>()?.concat())
    }

    fn is_name(&self, text: &str) -> bool {
        self.items.iter().any(|item| item.name.eq_ignore_ascii_case(text))
    }

    fn pick_one(&mut self, wanted: &str, task: &Task) -> Result<Vec<Pick>> {
        if !self.is_name(wanted) {
            if let Some(prefix) = wanted.strip_suffix('*').map(str::to_lowercase) {
                let fits = |&item: &usize| self.items[item].name.to_lowercase().starts_with(&prefix);
                let picks: Vec<Pick> = (0..self.items.len()).filter(fits).map(Pick::whole).collect();
                let none = || Error::input(format!("no name starts with \"{}\"", excerpt(&prefix)));
                return if picks.is_empty() { Err(none()) } else { Ok(picks) };
            }
            if let Some((name, columns)) = wanted.rsplit_once(':')
                && let (first, last) = columns.split_once('-').unwrap_or((columns, columns))
                && let (Ok(first), Ok(last)) = (first.parse::<usize>(), last.parse())
            {
                if first == 0 || first > last {
                    let wanted = excerpt(wanted);
                    return Err(Error::input(format!("\"{wanted}\": columns are counted upwards from 1")));
                }
                return Ok(vec![Pick { item: self.find(name, task)?, columns: Some(first - 1..last) }]);
            }
        }
        Ok(vec![Pick::whole(self.find(wanted, task)?)])
    }

    fn find(&mut self, name: &str, task: &Task) -> Result<usize> {
        if !self.is_name(name) && is_npy(name) {
            return self.add_npy(name, task);
        }
        let names: Vec<&str> = self.items.iter().map(|item| item.name.as_str()).collect();
        let what = if self.is_table { "column" } else { "array" };
        // What is inside a struct or a group may go by its last name, if no other does.
        let last_names: Vec<&str> =
            names.iter().map(|name| name.rsplit(['.', '/']).next().unwrap_or(name)).collect();
        names::find(what, name, &names)
            .or_else(|error| names::position(what, name, &last_names).ok().flatten().ok_or(error))
    }

    /// A .npy file holds one array, so a recording often comes as several. They are sought side by side.
    fn add_npy(&mut self, name: &str, task: &Task) -> Result<usize> {
        let path = companion(&self.path, name);
        if self.is_single() && files::is_same_file(&path, &self.path) {
            return Ok(0);
        }
        let mut arrays = arrays::read(&path, Format::Npy, task).map_err(|error| error.at(excerpt(name)))?;
        let mut array = arrays
            .pop()
            .filter(|_| arrays.is_empty())
            .ok_or_else(|| Error::input(format!("{} holds records, not one array", excerpt(name))))?;
        array.name = name.to_owned();
        self.items.push(Item::array(&array));
        self.arrays.push(array);
        Ok(self.items.len() - 1)
    }

    /// An item's columns one after the other, or if `transposed` its rows. NaN marks a missing value.
    pub fn series(&self, item: usize, transposed: bool) -> Result<Vec<f64>> {
        match self.table_with(item) {
            Some(table) => table.numbers(item).map(<[f64]>::to_vec),
            None => {
                let array = &self.arrays[item + self.arrays.len() - self.items.len()];
                array.series(transposed).map_err(|error| self.named(error))
            }
        }
    }

    /// An error about one value of the series called `name`, with its line or row.
    pub fn value_error(&self, item: usize, name: &str, row: usize, cause: &str) -> Error {
        match self.table_with(item) {
            Some(table) => table.cell_error(row, item, cause),
            None => self.named(Error::input(format!("row {} of \"{}\": {cause}", row + 1, excerpt(name)))),
        }
    }

    /// Puts the file's name before an error.
    pub fn named(&self, error: Error) -> Error {
        error.at(self.path.display())
    }

    fn table_with(&self, item: usize) -> Option<&Table> {
        self.table.as_ref().filter(|_| item < self.own_items)
    }
}

fn is_npy(name: &str) -> bool {
    name.to_lowercase().ends_with(".npy")
}

/// The .npy file of this `name`: beside the file at `path`, or else from the working folder.
fn companion(path: &Path, name: &str) -> PathBuf {
    let name = files::path_of(name);
    let beside = path.parent().unwrap_or(Path::new("")).join(&name);
    if files::exists(&beside) { beside } else { name }
}

/// The further files that [`Source::pick`] may read for what is `wanted` from the file at `path`.
pub fn companions(path: &Path, wanted: &str) -> Vec<PathBuf> {
    let picks = wanted.split(',').map(str::trim);
    let names = picks.flat_map(|pick| [pick, pick.rsplit_once(':').map_or("", |(name, _)| name)]);
    names.filter(|name| is_npy(name)).map(|name| companion(path, name)).collect()
}

impl Item {
    fn column(column: &Column, rows: usize) -> Self {
        let shape = match column.is_numeric() {
            true => Ok([rows, 1]),
            false => Err(if column.is_empty() { "nothing" } else { "text" }),
        };
        Self { name: column.name.clone(), unit: column.unit.clone(), size: format!("{rows} rows"), shape }
    }

    fn array(array: &Array) -> Self {
        let lengths: Vec<String> = array.shape.iter().map(usize::to_string).collect();
        let size = if lengths.is_empty() { "1".to_owned() } else { lengths.join(" × ") };
        Self { name: array.name.clone(), unit: String::new(), size, shape: array.matrix_shape() }
    }
}
