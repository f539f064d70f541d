//! Any data files as one list of named items, whether they are a table's columns or arrays.

use std::collections::HashSet;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::arrays::{self, Array, Blocks};
use super::curation::Curation;
use super::error::{FileError, FileResult};
use super::file::Format;
use super::held::HeldFile;
use super::ids::Ids;
use super::item::Item;
use super::pick::{companion, is_beside};
use super::table::{Table, TableBreak, TablePlace};
use super::trains::Span;
use super::{recorded, sorter};
use crate::error::excerpt;
use crate::platform::files;
use crate::{Error, Result, Task};

/// What a data file holds, with any that were added to it. Every error names its file.
#[derive(Default)]
pub struct Source {
    /// The file that was opened, and then those that were added.
    paths: Vec<PathBuf>,
    items: Vec<Item>,
    /// Where the values of each item are kept.
    stores: Vec<Store>,
    notes: Vec<String>,
    sorters: Vec<Sorter>,
    /// The format of the file that was opened first. A sorter's folder has none.
    format: Option<Format>,
}

/// What a spike sorter's folder has added to a source.
pub struct Sorter {
    /// The item of the spikes' times.
    pub times: usize,
    /// The item of the spikes' clusters.
    pub clusters: usize,
    pub curation: Option<Curation>,
}

enum Store {
    Column(Arc<Table>, usize),
    Array(Box<Array>),
}

impl Source {
    /// Reads a file of any format, or a spike sorter's folder. The `place` matters only for a table.
    pub fn read(path: &Path, place: &TablePlace, task: &Task) -> Result<Self> {
        let mut source = Self::default();
        source.format = source.load(path, place, task)?;
        Ok(source)
    }

    pub fn of_held(file: &HeldFile) -> Self {
        let mut source = Self::default();
        source.add_held(file);
        source
    }

    /// Adds the items of another file. One whose name is taken is called `STEM/NAME`.
    pub fn add(&mut self, name: &str, task: &Task) -> Result<()> {
        let first = self.items.len();
        self.load(&companion(&self.paths[0], name), &TablePlace::default(), task)?;
        self.rename_from(first);
        Ok(())
    }

    /// Adds arrays that are in memory, like those of another file.
    pub fn add_held(&mut self, file: &HeldFile) {
        let first = self.items.len();
        self.paths.push(file.name.clone().into());
        file.arrays.iter().for_each(|array| self.push_array(array.clone(), file.is_table));
        self.rename_from(first);
    }

    /// Renames those items of the last file, from the `first` on, whose names an earlier file has taken.
    fn rename_from(&mut self, first: usize) {
        let (earlier, own) = self.items.split_at_mut(first);
        let taken: HashSet<String> = earlier.iter().map(|item| item.name.to_lowercase()).collect();
        let stem = self.paths[self.paths.len() - 1].file_stem().unwrap_or_default().to_string_lossy();
        for item in own.iter_mut().filter(|item| taken.contains(&item.name.to_lowercase())) {
            item.name = super::names::tidy(&format!("{stem}/{}", item.name));
        }
    }

    /// The index of the file of this `name`, which may lack its extension if the file has been added. Any other is added now.
    pub fn file_named(&mut self, name: &str, task: &Task) -> Result<Option<usize>> {
        let path = companion(&self.paths[0], name);
        let is_meant = |own: &PathBuf| {
            files::is_same_file(own, &path) || own.file_stem().is_some_and(|stem| stem == name)
        };
        match self.paths.iter().position(is_meant) {
            None if is_beside(&self.paths[0], name) => {
                self.add(name, task).map(|()| Some(self.paths.len() - 1))
            }
            found => Ok(found),
        }
    }

    fn load(&mut self, path: &Path, place: &TablePlace, task: &Task) -> Result<Option<Format>> {
        let named = |error: Error| error.at(files::shown(path));
        let first = self.items.len();
        self.paths.push(path.to_owned());
        if let Some(folder) = sorter::folder_of(path) {
            let sorted = sorter::read(folder, task).map_err(named)?;
            sorted.arrays.into_iter().for_each(|array| self.push_array(array, false));
            self.sorters.push(Sorter { times: first, clusters: first + 1, curation: sorted.curation });
            return Ok(None);
        }
        let format = Format::of(path).map_err(named)?;
        if matches!(format, Format::Text | Format::Xlsx) {
            self.push_table(Table::read_at(path, place, task)?);
        } else {
            let mut arrays = arrays::read(path, format, task).map_err(named)?;
            recorded::flatten_sheets(&mut arrays);
            let are_records = format == Format::Npy && arrays.len() > 1;
            arrays.into_iter().for_each(|array| self.push_array(array, are_records));
        }
        Ok(Some(format))
    }

    fn push_table(&mut self, table: Table) {
        let table = Arc::new(table);
        self.notes.extend_from_slice(table.notes());
        for (position, column) in table.columns().iter().enumerate() {
            self.items.push(Item { file: self.paths.len() - 1, ..Item::column(column, table.rows()) });
            self.stores.push(Store::Column(Arc::clone(&table), position));
        }
    }

    fn push_array(&mut self, array: Array, is_column: bool) {
        self.items.push(Item { file: self.paths.len() - 1, is_column, ..Item::array(&array) });
        self.stores.push(Store::Array(Box::new(array)));
    }

    /// Adds the array of the .npy file called `name`, and gives its index. Such a file holds one array, so a recording
    /// often comes as several in one folder.
    pub(super) fn add_npy(&mut self, name: &str, task: &Task) -> Result<usize> {
        let path = companion(&self.paths[0], name);
        if self.is_single() && files::is_same_file(&path, &self.paths[0]) {
            return Ok(0);
        }
        let mut arrays = arrays::read(&path, Format::Npy, task).map_err(|error| error.at(excerpt(name)))?;
        let array = arrays
            .pop()
            .filter(|_| arrays.is_empty())
            .ok_or_else(|| Error::input(format!("{} holds records, not one array", excerpt(name))))?;
        self.paths.push(path);
        self.push_array(array.renamed(name), false);
        Ok(self.items.len() - 1)
    }

    /// Adds what the array `whole` holds at the `positions`, one for each level of its cells or structs, and gives its index.
    pub(super) fn add_element(&mut self, name: &str, whole: usize, positions: &[usize]) -> Option<usize> {
        let Store::Array(array) = &self.stores[whole] else { return None };
        let element =
            positions.iter().try_fold(array.as_ref().clone(), |array, position| array.element(*position))?;
        let element = element.renamed(name);
        self.items.push(Item { file: self.items[whole].file, ..Item::array(&element) });
        self.stores.push(Store::Array(Box::new(element)));
        Some(self.items.len() - 1)
    }

    /// Makes each row of the table an item, in place of the columns. A first column of text, or one that
    /// `has_labels`, names them.
    pub fn transpose(&mut self, has_labels: bool) -> Result<()> {
        let labels = (has_labels || self.items[0].shape.is_err()).then(|| self.ids(0)).transpose()?;
        let numeric =
            (usize::from(labels.is_some())..self.items.len()).filter(|&item| self.items[item].shape.is_ok());
        let columns: Vec<Vec<f64>> =
            numeric.map(|item| self.series(item, false)).collect::<FileResult<_>>()?;
        let rows = columns
            .first()
            .map(Vec::len)
            .ok_or_else(|| self.named(Error::input("only the labels are numbers")))?;
        self.items.clear();
        self.stores.clear();
        for row in 0..rows {
            let label = labels.as_ref().and_then(|labels| Some(labels.names[labels.of(row)?].clone()));
            let name = label.unwrap_or_else(|| format!("row {}", row + 1));
            let values = columns.iter().map(|column| column[row]).collect();
            self.push_array(Array::of_values(name, vec![columns.len()], values), true);
        }
        Ok(())
    }

    /// The items of the file, and then those of the files that were added or picked.
    pub fn items(&self) -> &[Item] {
        &self.items
    }

    /// Whether the file's own items are the columns of one table, or the fields of one NumPy record array.
    pub fn is_table(&self) -> bool {
        self.items[0].is_column
    }

    /// Whether the file itself holds one item and no more.
    pub fn is_single(&self) -> bool {
        self.items.get(1).is_none_or(|item| item.file > 0)
    }

    /// What the readers decided that the user should know, a sentence each.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    pub fn sorters(&self) -> &[Sorter] {
        &self.sorters
    }

    /// Whether the file that was opened first is a workbook.
    pub fn has_sheets(&self) -> bool {
        self.format == Some(Format::Xlsx)
    }

    /// Whether the file that was opened first is a workbook or a table of text.
    pub fn has_lines(&self) -> bool {
        matches!(self.format, Some(Format::Text | Format::Xlsx))
    }

    /// Where another table may start in the file that was opened first, and how many rows were read from there on.
    pub fn next_table(&self) -> Option<(&TableBreak, usize)> {
        let Store::Column(table, _) = &self.stores[0] else { return None };
        let next = table.next_table()?;
        Some((next, table.lines().iter().filter(|line| **line >= next.line).count()))
    }

    /// The path of each file, in the order by which [`Item::file`] counts.
    pub fn paths(&self) -> &[PathBuf] {
        &self.paths
    }

    pub(super) fn repeats_parts(&self, item: usize) -> bool {
        matches!(&self.stores[item], Store::Array(array) if array.repeats_parts)
    }

    /// An item's columns one after the other, or if `transposed` its rows. NaN marks a missing value.
    pub fn series(&self, item: usize, transposed: bool) -> FileResult<Vec<f64>> {
        let values = match &self.stores[item] {
            Store::Column(table, column) => table.numbers_or_cause(*column).map(<[f64]>::to_vec),
            Store::Array(array) => array.series(transposed),
        };
        values.map_err(|cause| self.in_file_of(item, cause))
    }

    /// Some of the `columns` that [`series`](Self::series) would give. From HDF5, no others are read.
    pub fn columns(&self, item: usize, transposed: bool, columns: Range<usize>) -> FileResult<Vec<f64>> {
        match &self.stores[item] {
            Store::Column(..) if transposed => Ok(self.series(item, false)?[columns].to_vec()),
            Store::Column(..) => self.series(item, false),
            Store::Array(array) => {
                array.columns(transposed, columns).map_err(|cause| self.in_file_of(item, cause))
            }
        }
    }

    /// The values of an item of any shape.
    pub fn blocks(&self, item: usize) -> FileResult<Blocks> {
        self.blocks_among(item, 0..usize::MAX)
    }

    /// The values of an item, of whose cells or lists only those are read that are `wanted` on the first axis.
    pub fn blocks_among(&self, item: usize, wanted: Range<usize>) -> FileResult<Blocks> {
        let of_column = || self.series(item, false).map(Blocks::of_list);
        self.of_array(item, |array| array.blocks_among(wanted)).unwrap_or_else(of_column)
    }

    /// The spans of time in each row of an item such as NWB's `obs_intervals`.
    pub fn spans_by_row(&self, item: usize) -> FileResult<Vec<Vec<Span>>> {
        self.of_array(item, Array::spans_by_row).unwrap_or(Ok(Vec::new()))
    }

    /// How many entries of an item lie beyond the end of its index, and so belong to none of its lists.
    pub fn entries_in_no_list(&self, item: usize) -> FileResult<usize> {
        self.of_array(item, Array::entries_in_no_list).unwrap_or(Ok(0))
    }

    /// An item read as ids, which say what neuron or trial each row belongs to.
    pub fn ids(&self, item: usize) -> FileResult<Ids> {
        match &self.stores[item] {
            Store::Column(table, column) => Ok(table.columns()[*column].ids()),
            Store::Array(array) if array.is_text() => {
                array.ids_of_texts().map_err(|cause| self.about(item, cause))
            }
            Store::Array(_) => Ok(Ids::of_numbers(&self.series(item, false)?)),
        }
    }

    /// What `read` makes of an item, if that is an array.
    fn of_array<T>(&self, item: usize, read: impl FnOnce(&Array) -> Result<T>) -> Option<FileResult<T>> {
        let Store::Array(array) = &self.stores[item] else { return None };
        Some(read(array).map_err(|cause| self.about(item, cause)))
    }

    fn about(&self, item: usize, cause: Error) -> FileError {
        self.in_file_of(item, cause.at(self.quoted(item)))
    }

    /// An error about one value of the series called `name`, with its line or row.
    pub fn value_error(&self, item: usize, name: &str, row: usize, cause: &str) -> FileError {
        let cause = match &self.stores[item] {
            Store::Column(table, column) => table.error_at(table.lines()[row], *column, cause),
            Store::Array(_) => Error::input(format!("row {} of \"{}\": {cause}", row + 1, excerpt(name))),
        };
        self.in_file_of(item, cause)
    }

    /// The error that an item `does` something, such as "has no column 4".
    pub fn refusal(&self, item: usize, does: impl std::fmt::Display) -> FileError {
        self.in_file_of(item, Error::input(format!("{} {does}", self.quoted(item))))
    }

    /// An item's name in quotation marks, for a message.
    pub fn quoted(&self, item: usize) -> String {
        format!("\"{}\"", excerpt(&self.items[item].name))
    }

    /// Makes `cause` an error about the file that was opened first.
    pub fn named(&self, cause: Error) -> FileError {
        FileError { path: self.paths[0].clone(), cause }
    }

    fn in_file_of(&self, item: usize, cause: Error) -> FileError {
        FileError { path: self.paths[self.items[item].file].clone(), cause }
    }
}
