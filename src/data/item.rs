//! What is known of a column or an array without reading its numbers.

use super::arrays::{Array, ItemLayout, NoMatrix};
use super::table::Column;

/// A column of a table, or an array, as it is listed.
#[derive(Clone, Debug)]
pub struct Item {
    pub name: String,
    /// The name within its own file. That differs from `name` if an earlier file had taken it.
    pub own_name: String,
    /// The unit, from a table's row of units or a time series' attribute. It is empty if the file gives none.
    pub unit: String,
    /// The size in words, as the program that wrote the file shows it, such as `171 × 15536`.
    pub size: String,
    /// The numbers of rows and columns, with any vector as one column, or what the item holds instead of such a matrix.
    pub shape: Result<[usize; 2], NoMatrix>,
    /// The lengths of all the item's axes, less those of length 1. The axes of a cell or struct array come first.
    pub lengths: Vec<usize>,
    /// The lengths of only the axes that run through cells, structs or lists.
    pub elements: Vec<usize>,
    pub layout: ItemLayout,
    /// The item is a column of a table, or a field of a NumPy record array.
    pub is_column: bool,
    /// The item belongs to another, as one cell does to its array, and so is neither listed nor guessed.
    pub is_part: bool,
    /// The item holds words, which [`Source::ids`](super::Source::ids) reads.
    pub is_text: bool,
    /// The sampling rate in Hz that a spike sorter gives for these times, or from which these time stamps were made.
    pub rate_hz: Option<f64>,
    /// The index of the item's file: 0 for the one that was opened, and counting on for those that were added.
    pub file: usize,
}

impl Item {
    /// The name that a table's author gave to this column. A column without one is only numbered.
    pub fn heading(&self) -> Option<&str> {
        let is_numbered =
            self.own_name.strip_prefix("column ").is_some_and(|rest| rest.parse::<usize>().is_ok());
        (self.is_column && matches!(self.shape, Ok([_, 1])) && !is_numbered).then_some(&self.own_name)
    }

    pub(super) fn column(column: &Column, rows: usize) -> Self {
        let shape = match column.is_numeric() {
            true => Ok([rows, 1]),
            false => Err(if column.is_empty() { NoMatrix::Empty } else { NoMatrix::Other("text") }),
        };
        Self {
            name: column.name.clone(),
            own_name: column.name.clone(),
            unit: column.unit.clone(),
            size: format!("{rows} rows"),
            shape,
            lengths: vec![rows],
            elements: Vec::new(),
            layout: if column.is_numeric() { ItemLayout::Matrix } else { ItemLayout::Other },
            is_column: true,
            is_part: false,
            is_text: column.has_words(),
            rate_hz: None,
            file: 0,
        }
    }

    pub(super) fn array(array: &Array) -> Self {
        let [outer, inner] = array.axes();
        Self {
            name: array.name.clone(),
            own_name: array.name.clone(),
            unit: array.unit.clone(),
            size: array.size(),
            shape: array.matrix_shape(),
            lengths: [outer.as_slice(), &inner].concat(),
            elements: outer,
            layout: array.layout(),
            is_column: false,
            is_part: array.is_part,
            is_text: array.is_text(),
            rate_hz: array.rate_hz,
            file: 0,
        }
    }

    /// The item's name within its struct or group.
    pub fn last_name(&self) -> &str {
        self.name.rsplit(['.', '/']).next().unwrap_or(&self.name)
    }

    /// The words of the item's name and unit.
    pub fn words(&self) -> Vec<String> {
        words_of(&format!("{} {}", self.name, self.unit))
    }

    pub fn has_word(&self, wanted: &[&str]) -> bool {
        self.words().iter().any(|word| wanted.contains(&word.as_str()))
    }
}

/// The words of a name, in lower case. `handVel` has the words hand and vel.
pub fn words_of(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut was_lower = false;
    for character in name.replace('°', " deg ").chars() {
        spaced.extend((was_lower && character.is_uppercase()).then_some(' '));
        spaced.extend(character.to_lowercase());
        was_lower = character.is_lowercase();
    }
    let words = spaced.split(|character: char| !character.is_alphanumeric());
    words.filter(|word| !word.is_empty()).map(str::to_owned).collect()
}
