//! CSV, TSV and their dialects.

use std::collections::BTreeMap;

use csv::{ReaderBuilder, StringRecord};

use super::builder::{Builder, MOST_COLUMNS, SAMPLE_ROWS};
use super::cell::Cell;
use super::{Table, TablePlace};
use crate::data::file::damaged;
use crate::data::text::{DecodedText, decode};
use crate::{Error, Result, Task};

pub const MOST_BYTES: u64 = 1 << 29;
/// The most bytes in a line, which is far more than [`MOST_COLUMNS`] numbers need. The CSV parser holds a whole line at
/// once.
const LONGEST_LINE: usize = 64 * MOST_COLUMNS;

pub fn read(bytes: Vec<u8>, place: &TablePlace, task: &Task) -> Result<Table> {
    let DecodedText { mut text, doubtful_line } = decode(bytes)?;
    if let Some(lines) = &place.lines {
        // The lines before stay as empty ones, so that a message counts lines as the file does.
        let kept = text
            .lines()
            .zip(1..=*lines.end())
            .map(|(own, line)| if lines.contains(&line) { own } else { "" });
        text = kept.flat_map(|line| [line, "\n"]).collect();
    }
    if let Some(at) = text.lines().position(|line| line.len() > LONGEST_LINE) {
        return Err(Error::input(format!(
            "line {} is longer than the limit of {LONGEST_LINE} bytes",
            at + 1
        )));
    }
    // A first line such as `sep=;` is Excel's way to name the separator.
    let (text, separator) = match text.as_bytes() {
        [b's', b'e', b'p', b'=', separator, b'\n', ..] => (&text[5..], *separator),
        _ => (text.as_str(), find_separator(&text)),
    };
    let mut builder = Builder::for_text();
    task.begin(text.len() as u64);
    for_each_row(text, separator, usize::MAX, |line, record, cells| {
        task.advance((record.as_slice().len() + record.len()) as u64)?;
        let swallows_rows = |field: &str| {
            field.lines().skip(1).any(|rest| rest.split(char::from(separator)).count() >= record.len().max(3))
        };
        if cells.iter().filter_map(Cell::text).any(swallows_rows) {
            return Err(Error::input(format!("line {line} opens a quotation mark and does not close it")));
        }
        builder.push(line, cells)
    })?;
    let mut table = builder.finish()?;
    if doubtful_line.is_some() {
        table
            .notes
            .push("The file does not name its encoding, so names may look wrong: save it as UTF-8.".into());
    }
    Ok(table)
}

fn for_each_row(
    text: &str,
    separator: u8,
    most_rows: usize,
    mut take: impl FnMut(usize, &StringRecord, &[Cell]) -> Result<()>,
) -> Result<()> {
    let mut options = ReaderBuilder::new();
    let mut reader =
        options.delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let mut record = StringRecord::new();
    for _ in 0..most_rows {
        let start = reader.position().clone();
        if !reader.read_record(&mut record).map_err(damaged)? {
            break;
        }
        let empty_lines = text.as_bytes()[start.byte() as usize..].iter().take_while(|&&byte| byte == b'\n');
        let mut cells = Vec::with_capacity(record.len());
        // Columns aligned with spaces have any number of them in between.
        cells.extend(record.iter().filter(|field| separator != b' ' || !field.is_empty()).map(Cell::parse));
        take(start.line() as usize + empty_lines.count(), &record, &cells)?;
    }
    Ok(())
}

/// The separator that cuts the first rows into equally many cells, and into the most numbers.
fn find_separator(text: &str) -> u8 {
    let merit = |separator: u8| {
        let mut widths = BTreeMap::<usize, usize>::new();
        let mut numbers = 0;
        let counted = for_each_row(text, separator, SAMPLE_ROWS, |_, _, cells| {
            let count = cells.iter().filter_map(Cell::number).count();
            if count > 0 {
                *widths.entry(cells.len()).or_default() += 1;
            }
            numbers += count;
            Ok(())
        });
        let rows: usize = widths.values().sum();
        let is_regular =
            counted.is_ok() && widths.iter().any(|(&width, &count)| width > 1 && 2 * count > rows);
        // Spaces are also found in remarks, so they count only where nothing else does nearly as well.
        if separator == b' ' {
            (is_regular && numbers > 2 * rows, numbers / 2)
        } else {
            (is_regular, numbers)
        }
    };
    // Of equals the last wins, and a comma may be a decimal mark.
    b" |,;\t".iter().copied().max_by_key(|&separator| merit(separator)).unwrap_or(b',')
}
