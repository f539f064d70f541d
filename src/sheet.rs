//! Tables that the program writes, and their CSV form.

use std::collections::HashSet;
use std::io::Write;

use crate::Value;

/// A table: named columns over rows of single values.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Sheet {
    /// The names of the columns. The program gives no two of them the same name.
    pub columns: Vec<String>,
    /// Each row has a value for each column.
    pub rows: Vec<Vec<Value>>,
}

impl Sheet {
    /// An empty table. A name that comes again, as a user's own can, gets a number: `x`, `x_2`, `x_3`.
    pub(crate) fn new<S: Into<String>>(columns: impl IntoIterator<Item = S>) -> Self {
        let mut columns: Vec<String> = columns.into_iter().map(Into::into).collect();
        let mut taken: HashSet<String> = columns.iter().cloned().collect();
        let mut seen = HashSet::new();
        for name in columns.iter_mut().filter(|name| !seen.insert((*name).clone())) {
            let mut numbered = (2_usize..).map(|number| format!("{name}_{number}"));
            *name = numbered.find(|free| taken.insert(free.clone())).expect("the numbers never end");
        }
        Self { columns, rows: Vec::new() }
    }

    pub(crate) fn push(&mut self, row: Vec<Value>) {
        self.rows.push(row);
    }

    /// The table as a CSV file in UTF-8, with a header. An undefined value is an empty cell.
    pub fn to_csv(&self) -> Vec<u8> {
        let mut bytes = csv_line(self.columns.iter().map(|column| csv_text(column)));
        for row in &self.rows {
            bytes.extend(csv_line(row.iter().map(csv_cell)));
        }
        bytes
    }
}

/// One line of CSV, quoted where needed.
pub fn csv_line(cells: impl IntoIterator<Item = String>) -> Vec<u8> {
    let mut bytes = Vec::new();
    let cells: Vec<String> = cells.into_iter().collect();
    // The writer searches a cell anew each time that its buffer is full, so a long one needs a buffer as long.
    let capacity = cells.iter().map(String::len).max().unwrap_or_default().max(256);
    let mut writer = csv::WriterBuilder::new().buffer_capacity(capacity).from_writer(bytes.by_ref());
    writer.write_record(cells).expect("writing to memory cannot fail");
    drop(writer);
    bytes
}

/// A value as a cell. An undefined value is an empty cell.
pub fn csv_cell(value: &Value) -> String {
    match value {
        Value::Undefined => String::new(),
        Value::Text(text) => csv_text(text),
        _ => value.to_string(),
    }
}

/// Spreadsheets run a cell that starts with one of these signs, so an apostrophe marks it as text.
fn csv_text(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    if is_formula { format!("'{text}") } else { text.to_owned() }
}

/// Spreads a value over columns: a vector `v` gives `v_1`, `v_2`, …, and a record `e` gives `e_part`.
pub fn flatten(name: &str, value: &Value) -> Vec<(String, Value)> {
    match value {
        Value::List(items) => {
            (1..).zip(items).flat_map(|(index, item)| flatten(&format!("{name}_{index}"), item)).collect()
        }
        Value::Record(parts) => {
            parts.iter().flat_map(|(part, item)| flatten(&format!("{name}_{part}"), item)).collect()
        }
        _ => vec![(name.to_owned(), value.clone())],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_that_comes_again_gets_a_number_that_no_other_column_has() {
        assert_eq!(Sheet::new(["x", "x", "x_2", "y", "x"]).columns, ["x", "x_3", "x_2", "y", "x_4"]);
    }

    #[test]
    fn text_stays_text_and_numbers_stay_numbers() {
        let mut sheet = Sheet::new(["=cmd()", "a,b", "c"]);
        sheet.push(vec![(-1.5).into(), "@x".into(), Value::Undefined]);
        assert_eq!(sheet.to_csv(), b"'=cmd(),\"a,b\",c\n-1.5,'@x,\n");
    }
}
