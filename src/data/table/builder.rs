//! Gathers rows of cells into columns of numbers.

use super::cell::{Cell, DecimalMark};
use super::header::{Header, Row};
use super::{Column, Table, TableBreak};
use crate::data::file::{MOST_VALUES, too_many_values};
use crate::error::excerpt;
use crate::{Error, Result};

pub const MOST_COLUMNS: usize = 20_000;
/// The header is sought in this many rows.
pub const SAMPLE_ROWS: usize = 200;
/// The fewest rows of numbers that make a table. Fewer are taken for notes.
pub const FEWEST_ROWS: usize = 5;
/// The words that start a row which sums up the table, and so is no part of it.
const SUMMARIES: [&str; 9] =
    ["total", "totals", "grand total", "sum", "mean", "average", "median", "sd", "std"];

#[derive(Default)]
pub struct Builder {
    /// The rows come from a text file, in which a short row is a fault. A workbook simply leaves out its empty cells.
    is_text: bool,
    /// The first rows, which are held back until the header is found among them.
    sample: Vec<Row>,
    has_started: bool,
    /// The number of names in the header, or 0 without one.
    named: usize,
    columns: Vec<ColumnBuilder>,
    lines: Vec<usize>,
    notes: Vec<String>,
    /// The line and the length of the first of the shortest rows.
    shortest: Option<(usize, usize)>,
    /// The table's first line, which is that of its header if it has one.
    first_line: usize,
    next_table: Option<TableBreak>,
    /// The first line after a break that has more or fewer cells than the table.
    misfit: Option<usize>,
}

#[derive(Default)]
struct ColumnBuilder {
    column: Column,
    /// For each [`DecimalMark`], the line and the value of the first number spelled that way.
    marks: [Option<(usize, f64)>; 5],
}

impl Builder {
    pub fn for_text() -> Self {
        Self { is_text: true, ..Self::default() }
    }

    pub fn push(&mut self, line: usize, cells: &[Cell]) -> Result<()> {
        if cells.len() > MOST_COLUMNS {
            return Err(Error::input(format!("line {line}: more than the limit of {MOST_COLUMNS} columns")));
        }
        if self.has_started {
            return self.push_data(line, cells);
        }
        if cells.iter().any(Cell::is_filled) {
            self.sample.push(Row { line, cells: cells.iter().cloned().map(Cell::into_owned).collect() });
        }
        if self.sample.len() == SAMPLE_ROWS { self.start() } else { Ok(()) }
    }

    fn start(&mut self) -> Result<()> {
        let sample = std::mem::take(&mut self.sample);
        let Header { names, units, first } = Header::find(&sample);
        self.has_started = true;
        let above =
            &sample[..first.saturating_sub(usize::from(!names.is_empty()) + usize::from(!units.is_empty()))];
        self.first_line = above.last().map_or(1, |row| row.line + 1);
        let with_numbers =
            above.iter().filter(|row| row.cells.iter().filter_map(Cell::number).nth(1).is_some());
        if let Some(last) = with_numbers.skip(FEWEST_ROWS - 1).last() {
            self.notes.push(format!(
                "The numbers down to line {} stand above the header, and are left out.",
                last.line
            ));
        }
        self.named = names.len();
        let units = units.into_iter().chain(std::iter::repeat(String::new()));
        let builder = |(name, unit)| ColumnBuilder {
            column: Column { name, unit, ..Column::default() },
            ..ColumnBuilder::default()
        };
        self.columns = names.into_iter().zip(units).map(builder).collect();
        sample[first..].iter().try_for_each(|row| self.push_data(row.line, &row.cells))
    }

    fn push_data(&mut self, line: usize, cells: &[Cell]) -> Result<()> {
        let Some(last) = cells.iter().rposition(Cell::is_filled) else { return Ok(()) };
        if let Some(text) = cells.iter().find(|cell| cell.is_filled()).and_then(Cell::text) {
            if text.starts_with("# ") || text.starts_with("```") || (last == 0 && text.starts_with('#')) {
                return Ok(());
            }
            if SUMMARIES.iter().any(|word| text.trim_end_matches(':').eq_ignore_ascii_case(word)) {
                self.notes.push(format!("Line {line} (\"{text}\") sums up the table and is left out."));
                self.notes.truncate(SUMMARIES.len());
                return Ok(());
            }
        }
        let has_only_words = || {
            cells.iter().any(|cell| cell.text().is_some()) && cells.iter().all(|cell| cell.number().is_none())
        };
        if let Some(end) = self.lines.last().filter(|end| line > *end + 1 && has_only_words()) {
            self.next_table.get_or_insert(TableBreak { first_table: self.first_line..=*end, line });
        }
        let needed =
            || self.columns.iter().rposition(|builder| builder.column.is_numeric()).map_or(0, |i| i + 1);
        if self.is_text
            && self.next_table.is_some()
            && (self.named > 0 && last >= self.named || cells.len() < needed())
        {
            self.misfit.get_or_insert(line);
            return Ok(());
        }
        if self.is_text && self.named > 0 && last >= self.named {
            return Err(Error::input(format!(
                "line {line} has {} cells, but the header names {} columns. \
                 Numbers with decimal commas need semicolons or tabs between them",
                last + 1,
                self.named
            )));
        }
        if self.is_text && self.shortest.is_none_or(|(_, length)| cells.len() < length) {
            self.shortest = Some((line, cells.len()));
        }
        if self.columns.len().max(last + 1) * (self.lines.len() + 1) > MOST_VALUES {
            return Err(too_many_values());
        }
        while self.columns.len() <= last {
            let column = Column { values: vec![f64::NAN; self.lines.len()], ..Column::default() };
            self.columns.push(ColumnBuilder { column, ..ColumnBuilder::default() });
        }
        self.lines.push(line);
        for (builder, cell) in
            self.columns.iter_mut().zip(cells.iter().chain(std::iter::repeat(&Cell::Empty)))
        {
            builder.push(line, cell);
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Table> {
        if !self.has_started {
            self.start()?;
        }
        let needed =
            self.columns.iter().rposition(|builder| builder.column.is_numeric()).map_or(0, |i| i + 1);
        if let Some((line, length)) = self.shortest.filter(|&(_, length)| length < needed) {
            return Err(Error::input(format!(
                "line {line} ends after {length} of {} cells. Is the file cut short?",
                self.columns.len()
            )));
        }
        let uses =
            |mark: DecimalMark| self.columns.iter().any(|builder| builder.marks[mark as usize].is_some());
        let uses_commas = uses(DecimalMark::Comma);
        let mut columns = Vec::new();
        for (position, mut builder) in self.columns.into_iter().enumerate() {
            builder.doubt_thousands(uses_commas);
            let mut column = builder.column;
            if column.name.is_empty() && column.is_empty() {
                continue;
            }
            if column.name.is_empty() {
                let is_index = self.named > 0 && columns.is_empty();
                column.name = if is_index { "index".into() } else { format!("column {}", position + 1) };
            }
            if let Some(line) = self.misfit {
                column
                    .fault
                    .get_or_insert_with(|| (line, "the line has other columns than the table".to_owned()));
            }
            column.values.shrink_to_fit();
            columns.push(column);
        }
        Ok(Table {
            columns,
            lines: self.lines,
            notes: self.notes,
            next_table: self.next_table,
            place: String::new(),
        })
    }
}

impl ColumnBuilder {
    fn push(&mut self, line: usize, cell: &Cell) {
        self.column.values.push(cell.number().unwrap_or(f64::NAN));
        match cell {
            Cell::Number(value, mark) => {
                self.column.numbers += 1;
                self.marks[*mark as usize].get_or_insert((line, *value));
            }
            Cell::Text(text) => {
                self.column.words.push(self.column.values.len() - 1, text);
                let fault = || (line, format!("\"{}\" is not a number", excerpt(text)));
                self.column.fault.get_or_insert_with(fault);
            }
            Cell::Empty | Cell::Missing(_) => {}
        }
    }

    /// Marks the column as faulty if a number may have a thousands separator. `1,234` is a fraction only among decimal
    /// commas, and `1.234` only away from them.
    fn doubt_thousands(&mut self, table_uses_commas: bool) {
        let first = |mark: DecimalMark| self.marks[mark as usize];
        let (doubtful, mark) = if table_uses_commas && first(DecimalMark::Point).is_none() {
            (first(DecimalMark::PointOrThousands), ".")
        } else {
            (first(DecimalMark::CommaOrThousands), ",")
        };
        if let Some((line, value)) = doubtful {
            let spelled = |mark: &str| format!("{value:.3}").replace('.', mark);
            let written = spelled(mark);
            let whole = spelled("");
            let cause = format!(
                "\"{written}\" may mean {value:.3} or {whole}. \
                 Save the file with decimal points and no thousands separators"
            );
            self.column.fault.get_or_insert((line, cause));
        }
    }
}
