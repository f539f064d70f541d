//! Arrays that hold text, which may be ids, labels or numbers that were stored as words.

use std::sync::Arc;

use super::{Array, MOST_PARTS};
use crate::data::file::guarded;
use crate::data::ids::Ids;
use crate::{Error, Result};

/// Reads the text of each row of an array.
pub(super) type TextLoader = Arc<dyn Fn() -> Result<Vec<String>> + Send + Sync>;

impl Array {
    /// An array of text, of which `load` gives a string for each row.
    pub(super) fn text(
        name: String,
        shape: Vec<usize>,
        load: impl Fn() -> Result<Vec<String>> + Send + Sync + 'static,
    ) -> Self {
        Self { texts: Some(Arc::new(load)), ..Self::other(name, shape, "text") }
    }

    /// One of MATLAB's matrices of characters, each row of which is a string. `load` gives the UTF-16 codes, column by column.
    pub(super) fn characters(
        name: String,
        shape: Vec<usize>,
        load: impl Fn() -> Result<Vec<f64>> + Send + Sync + 'static,
    ) -> Self {
        let rows = shape.first().copied().unwrap_or(1);
        Self::text(name, shape, move || {
            let codes = load()?;
            let row = |row: usize| Vec::from_iter(codes[row..].iter().step_by(rows).map(|code| *code as u16));
            Ok((0..rows.min(codes.len())).map(|index| String::from_utf16_lossy(&row(index))).collect())
        })
    }

    pub fn is_text(&self) -> bool {
        self.texts.is_some()
    }

    /// The text of each row. A number is spelled out.
    pub(super) fn strings(&self) -> Result<Vec<String>> {
        const MOST_STRINGS: usize = 20 * MOST_PARTS;
        match &self.texts {
            Some(_) if self.count() > MOST_STRINGS => {
                Err(Error::input(format!("holds more than the limit of {MOST_STRINGS} texts")))
            }
            Some(load) => guarded(|| load()),
            None => Ok(self.stored()?.iter().map(f64::to_string).collect()),
        }
    }

    /// The ids that an array of text holds, each read as the cell of a table is.
    pub fn ids_of_texts(&self) -> Result<Ids> {
        Ok(crate::data::table::ids_of_texts(&self.strings()?))
    }
}
