//! Excel workbooks (.xlsx).

use std::collections::BTreeMap;
use std::io::{self, BufReader, Read, Seek};
use std::ops::RangeInclusive;
use std::path::Path;

use calamine::{CellErrorType, DataRef, Dimensions, Reader, SheetType, SheetVisible, Xlsx};

use super::builder::{Builder, FEWEST_ROWS, MOST_COLUMNS};
use super::cell::{Cell, DecimalMark};
use super::{Table, TablePlace};
use crate::data::file::{MOST_BYTES, damaged, guarded, open, open_archive, unpacks_too_large};
use crate::data::names;
use crate::error::excerpt;
use crate::{Error, Result, Task};

/// The sheet named `wanted`, or without a name the first visible sheet that holds a table.
pub fn read(path: &Path, TablePlace { sheet: wanted, lines }: &TablePlace, task: &Task) -> Result<Table> {
    check_unpacked_size(path, task)?;
    guarded(|| {
        let mut book = Xlsx::new(BufReader::new(open(path)?)).map_err(damaged)?;
        let sheets = book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        let mut sheets: Vec<String> = sheets
            .filter(|sheet| sheet.visible == SheetVisible::Visible || !wanted.is_empty())
            .map(|sheet| sheet.name.clone())
            .collect();
        let listed = excerpt(&sheets.join(", "));
        if !wanted.is_empty() {
            let names: Vec<&str> = sheets.iter().map(String::as_str).collect();
            sheets = vec![names[names::find("sheet", wanted, &names)?].to_owned()];
        }
        let rows = |table: &Table| table.columns.iter().map(|column| column.numbers).max().unwrap_or(0);
        let mut best: Option<Table> = None;
        for name in &sheets {
            let place = format!("sheet \"{}\"", excerpt(name));
            let mut table = read_sheet(&mut book, name, lines.clone().unwrap_or(1..=usize::MAX), task)
                .map_err(|error| error.at(&place))?;
            if sheets.len() > 1 {
                table.notes.push(format!("Read {place}. The workbook has: {listed}."));
            }
            if rows(&table) >= FEWEST_ROWS {
                return Ok(table);
            }
            best = best.filter(|best| rows(best) >= rows(&table)).or(Some(table));
        }
        best.ok_or_else(|| Error::input("the workbook has no visible sheet"))
    })
}

/// Refuses a workbook that unpacks to too much. It unpacks every part, since the sizes that an archive declares need
/// not be true.
fn check_unpacked_size(path: &Path, task: &Task) -> Result<()> {
    let mut archive = open_archive(path)?;
    let mut room = MOST_BYTES;
    for index in 0..archive.len() {
        task.check()?;
        let part = archive.by_index(index).map_err(damaged)?;
        let size = io::copy(&mut part.take(room + 1), &mut io::sink()).map_err(damaged)?;
        room = room.checked_sub(size).ok_or_else(unpacks_too_large)?;
    }
    Ok(())
}

/// Reads a sheet cell by cell, since one stray cell far away would make a dense range enormous.
fn read_sheet(
    book: &mut Xlsx<impl Read + Seek>,
    name: &str,
    lines: RangeInclusive<usize>,
    task: &Task,
) -> Result<Table> {
    let mut merged = MergedCells::new(book.merge_cells_by_sheet_name(name).unwrap_or_default());
    let mut reader = book.worksheet_cells_reader(name).map_err(damaged)?;
    let mut builder = Builder::default();
    let mut line = 0;
    let mut cells = Vec::new();
    let mut push = |line: usize, cells: &mut Vec<Cell<'static>>| {
        merged.fill(line, cells);
        if lines.contains(&line) { builder.push(line, cells) } else { Ok(()) }
    };
    while let Some(found) = reader.next_cell().map_err(damaged)? {
        let (row, column) = found.get_position();
        let row = row as usize + 1;
        let column = (column as usize).min(MOST_COLUMNS);
        if row != line {
            task.check()?;
            push(line, &mut cells)?;
            cells.clear();
            line = row;
        }
        let cell = convert(found.get_value());
        if cell.is_filled() {
            cells.resize(cells.len().max(column + 1), Cell::Empty);
            cells[column] = cell;
        }
    }
    push(line, &mut cells)?;
    builder.finish()
}

/// The cells that are merged down a column. A sheet keeps their value only in the first.
struct MergedCells {
    /// The merged ranges that have not begun yet, the next one last.
    waiting: Vec<Dimensions>,
    /// For each column that a range has begun in, the range's last line and its value.
    begun: BTreeMap<usize, (usize, Cell<'static>)>,
}

impl MergedCells {
    fn new(mut waiting: Vec<Dimensions>) -> Self {
        waiting.sort_by_key(|range| std::cmp::Reverse(range.start.0));
        Self { waiting, begun: BTreeMap::new() }
    }

    /// Gives the `cells` of a `line`, which counts from 1, the values that are merged into them from above.
    fn fill(&mut self, line: usize, cells: &mut Vec<Cell<'static>>) {
        self.begun.retain(|_, (last, _)| line <= *last);
        // A name that is merged over a row of units must not turn that into a second header.
        if cells.iter().any(|cell| cell.number().is_some()) {
            for (column, (_, value)) in &self.begun {
                cells.resize(cells.len().max(column + 1), Cell::Empty);
                cells[*column] = value.clone();
            }
        }
        while let Some(Dimensions { start, end }) =
            self.waiting.pop_if(|range| (range.start.0 as usize) < line)
        {
            let value = cells.get(start.1 as usize).filter(|_| start.0 as usize + 1 == line);
            self.begun.extend(value.map(|value| (start.1 as usize, (end.0 as usize + 1, value.clone()))));
        }
    }
}

fn convert(value: &DataRef) -> Cell<'static> {
    match value {
        DataRef::Int(value) => Cell::Number(*value as f64, DecimalMark::None),
        DataRef::Float(value) if value.is_finite() => Cell::Number(*value, DecimalMark::None),
        DataRef::Float(value) => Cell::parse(&value.to_string()).into_owned(),
        DataRef::String(text) => Cell::parse(text).into_owned(),
        DataRef::SharedString(text) => Cell::parse(text).into_owned(),
        DataRef::Bool(value) => Cell::Text(value.to_string().into()),
        DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => {
            Cell::Text("a date or a time".into())
        }
        DataRef::Error(CellErrorType::NA) => Cell::Missing("#N/A".into()),
        DataRef::Error(error) => Cell::Text(error.to_string().into()),
        DataRef::Empty => Cell::Empty,
    }
}
