//! Arrays that are in memory, and in no file.

use std::sync::Arc;

use super::arrays::Array;
use super::names::tidy;
use crate::error::excerpt;
use crate::{Error, Result};

/// An array that a run has recorded, or that is to be decoded.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum DataArray {
    /// Numbers along any number of axes.
    Numbers {
        /// The length of each axis.
        shape: Vec<usize>,
        /// The numbers, with the last axis running fastest. NaN marks a missing one.
        values: Vec<f64>,
    },
    /// Arrays that may differ in size, such as each neuron's spike times.
    Lists(Vec<DataArray>),
    /// Ids, labels or names.
    Texts(Vec<String>),
}

impl DataArray {
    /// The numbers, with the last axis running fastest, unless this holds lists or texts.
    pub fn as_numbers(&self) -> Option<&[f64]> {
        if let Self::Numbers { values, .. } = self { Some(values) } else { None }
    }

    /// The length of an array that has one axis, and so could be a column of a table.
    fn column_length(&self) -> Option<usize> {
        match self {
            Self::Numbers { shape, values } => (shape.len() == 1).then_some(values.len()),
            Self::Lists(_) => None,
            Self::Texts(texts) => Some(texts.len()),
        }
    }

    /// The array in the form that a file's has. Lists that are neither all numbers nor all words give one array each.
    fn into_arrays(self, name: &str) -> Result<Vec<Array>> {
        Ok(match self {
            Self::Numbers { shape, values } => {
                if shape.iter().try_fold(1, |count: usize, length| count.checked_mul(*length))
                    != Some(values.len())
                {
                    return Err(Error::input(format!(
                        "{} values do not fill the shape {shape:?}",
                        values.len()
                    )));
                }
                vec![Array::of_values(name.to_owned(), shape, values)]
            }
            Self::Lists(lists) if lists.iter().all(Self::is_empty) => {
                vec![Array::of_values(name.to_owned(), vec![0], Vec::new())]
            }
            Self::Lists(lists) => Array::of_elements(
                name,
                lists.into_iter().map(|list| list.into_arrays("")).collect::<Result<_>>()?,
            ),
            Self::Texts(texts) => vec![Array::of_texts(name.to_owned(), texts)],
        })
    }

    fn is_empty(&self) -> bool {
        match self {
            Self::Numbers { values, .. } => values.is_empty(),
            Self::Lists(lists) => lists.iter().all(Self::is_empty),
            Self::Texts(texts) => texts.is_empty(),
        }
    }
}

/// A list of numbers.
impl From<Vec<f64>> for DataArray {
    fn from(values: Vec<f64>) -> Self {
        Self::Numbers { shape: vec![values.len()], values }
    }
}

/// Arrays in memory that are read as those of one file are.
#[derive(Clone)]
pub struct HeldFile {
    /// What messages call the file.
    pub name: String,
    pub(super) arrays: Arc<[Array]>,
    /// Whether the arrays are lists of one length, and so count as the columns of a table.
    pub(super) is_table: bool,
}

impl HeldFile {
    pub fn new(name: &str, named: Vec<(String, DataArray)>) -> Result<Self> {
        let Some((_, first)) = named.first() else {
            return Err(Error::input(format!("{name}: there is no array")));
        };
        let length = first.column_length();
        let is_table = length.is_some() && named.iter().all(|(_, array)| array.column_length() == length);
        let mut arrays = Vec::new();
        for (own, array) in named {
            let place = format!("{name}: \"{}\"", excerpt(&own));
            arrays.extend(array.into_arrays(&tidy(&own)).map_err(|error| error.at(place))?);
        }
        super::recorded::flatten_sheets(&mut arrays);
        Ok(Self { name: name.to_owned(), arrays: arrays.into(), is_table })
    }
}

// The loaders of these arrays only copy what they own, so a panic can leave nothing half changed.
impl std::panic::UnwindSafe for HeldFile {}
impl std::panic::RefUnwindSafe for HeldFile {}

impl std::fmt::Debug for HeldFile {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.name)
    }
}

/// Only copies of one file are equal.
impl PartialEq for HeldFile {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.arrays, &other.arrays)
    }
}
