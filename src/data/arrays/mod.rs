//! Named arrays from MATLAB, NumPy and HDF5 files. Their numbers are converted only when asked for.

#[cfg(feature = "readers")]
mod hdf5;
#[cfg(feature = "readers")]
mod mat;
#[cfg(feature = "readers")]
mod npy;
#[cfg(feature = "readers")]
mod number;
#[cfg(feature = "readers")]
mod nwb;

use std::path::Path;
use std::sync::Arc;

#[cfg(not(feature = "readers"))]
pub use super::absent::read_arrays as read;
use super::file::{Format, MOST_VALUES, damaged, guarded, too_many_values};
use super::names::tidy;
use crate::error::excerpt;
use crate::{Error, Result, Task};

/// The most arrays, cells and fields in one file.
const MOST_PARTS: usize = 500_000;
/// The deepest nesting of structs, cells and groups.
const MOST_DEPTH: usize = 32;

type Loader = Arc<dyn Fn() -> Result<Vec<f64>> + Send + Sync>;

/// An array of a file, or something else that the file holds under a name.
#[derive(Clone)]
pub struct Array {
    /// Such as `spikes`, `session.spikes`, `trial(3).rates` or `units/counts`.
    pub name: String,
    /// As the program that wrote the file shows it.
    pub shape: Vec<usize>,
    order: Order,
    /// How to get the numbers in stored order, or what the array holds instead.
    content: std::result::Result<Loader, &'static str>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Order {
    RowMajor,
    ColumnMajor,
}

/// Everything in a file of arrays. Errors do not name the file.
#[cfg(feature = "readers")]
pub fn read(path: &Path, format: Format, task: &Task) -> Result<Vec<Array>> {
    let mut walk = Walk { parts: 0, task };
    let mut arrays = guarded(|| match format {
        Format::Mat => mat::read(path, &mut walk),
        Format::Npy => npy::read(path),
        Format::Npz => npy::read_archive(path, &mut walk),
        Format::Hdf5 => hdf5::read(path, &mut walk),
        Format::Text | Format::Xlsx => Err(Error::input("this file holds a table, not arrays")),
    })?;
    if arrays.is_empty() {
        return Err(Error::input("the file holds no arrays"));
    }
    for array in &mut arrays {
        array.name = tidy(&array.name);
    }
    Ok(arrays)
}

impl Array {
    fn new(
        name: String,
        shape: Vec<usize>,
        order: Order,
        load: impl Fn() -> Result<Vec<f64>> + Send + Sync + 'static,
    ) -> Self {
        Self { name, shape, order, content: Ok(Arc::new(load)) }
    }

    fn other(name: String, shape: Vec<usize>, holds: &'static str) -> Self {
        Self { name, shape, order: Order::RowMajor, content: Err(holds) }
    }

    /// Rows and columns, with axes of length 1 left out, so that any vector is one column.
    /// If this is no matrix of numbers: what it holds instead.
    pub fn matrix_shape(&self) -> std::result::Result<[usize; 2], &'static str> {
        self.content.as_ref().map_err(|holds| *holds)?;
        match *self.shape.iter().copied().filter(|&length| length != 1).collect::<Vec<_>>() {
            _ if self.shape.contains(&0) => Err("nothing"),
            [] => Ok([1, 1]),
            [rows] => Ok([rows, 1]),
            [rows, columns] => Ok([rows, columns]),
            _ => Err("more than two dimensions"),
        }
    }

    /// The matrix's columns one after the other, or if `transposed` its rows.
    pub fn series(&self, transposed: bool) -> Result<Vec<f64>> {
        let place = format!("\"{}\"", excerpt(&self.name));
        let [rows, columns] =
            self.matrix_shape().map_err(|holds| Error::input(format!("{place} holds {holds}")))?;
        let values = self.stored().map_err(|error| error.at(place))?;
        Ok(match (self.order, transposed) {
            (Order::RowMajor, false) if columns > 1 => transpose(&values, columns),
            (Order::ColumnMajor, true) if columns > 1 => transpose(&values, rows),
            _ => values,
        })
    }

    /// The number of elements, or `usize::MAX` if a damaged shape gives more.
    fn count(&self) -> usize {
        count(&self.shape)
    }

    fn stored(&self) -> Result<Vec<f64>> {
        let load = self.content.as_ref().map_err(|holds| Error::input(format!("holds {holds}")))?;
        if self.count() > MOST_VALUES {
            return Err(too_many_values());
        }
        let values = guarded(|| load())?;
        if values.len() != self.count() {
            return Err(damaged("the values do not fill the shape"));
        }
        Ok(values)
    }

    /// MATLAB's sparse matrix: for each column the start of its entries, then their rows and values.
    fn sparse(
        name: String,
        [height, width]: [usize; 2],
        load: impl Fn() -> Result<[Vec<f64>; 3]> + Send + Sync + 'static,
    ) -> Self {
        Self::new(name, vec![height, width], Order::ColumnMajor, move || {
            let [starts, rows, values] = load()?;
            let unsound = || damaged("a sparse matrix has an entry out of place");
            if starts.len() != width + 1 || !starts.is_sorted() {
                return Err(unsound());
            }
            let mut dense = vec![0.0; height * width];
            for (column, ends) in dense.chunks_mut(height.max(1)).zip(starts.windows(2)) {
                for entry in ends[0] as usize..ends[1] as usize {
                    let cell = rows.get(entry).and_then(|&row| column.get_mut(row as usize));
                    *cell.ok_or_else(unsound)? = *values.get(entry).ok_or_else(unsound)?;
                }
            }
            Ok(dense)
        })
    }
}

fn count(shape: &[usize]) -> usize {
    shape.iter().fold(1, |count, &length| count.saturating_mul(length))
}

/// Swaps the axes of a matrix that is stored as runs of `run` values.
fn transpose(values: &[f64], run: usize) -> Vec<f64> {
    // This many runs at a time stay in the cache.
    const BLOCK: usize = 64;
    let runs = values.len() / run;
    let mut swapped = vec![0.0; values.len()];
    for (block, source) in values.chunks(BLOCK * run).enumerate() {
        for (i, target) in swapped.chunks_exact_mut(runs).enumerate() {
            for (to, from) in target[block * BLOCK..].iter_mut().zip(source.chunks_exact(run)) {
                *to = from[i];
            }
        }
    }
    swapped
}

/// Names what the elements of a struct array or a cell array hold, each named from its element down.
///
/// A trial per element is a common layout, so where each element has a number or an equally long
/// vector under one name, these become the rows of one array.
fn gather(name: &str, [open, close]: [char; 2], elements: Vec<Vec<Array>>) -> Vec<Array> {
    let mut gathered = Vec::new();
    let mut stacked = std::collections::BTreeSet::new();
    for (position, first) in elements.first().into_iter().flatten().enumerate() {
        let Ok([length, 1]) = first.matrix_shape() else { continue };
        let alike = |array: &&Array| array.name == first.name && array.matrix_shape() == Ok([length, 1]);
        let rows: Option<Vec<Array>> =
            elements.iter().map(|element| element.get(position).filter(alike).cloned()).collect();
        let Some(rows) = rows else { continue };
        let shape = vec![rows.len(), length];
        gathered.push(Array::new(format!("{name}{}", first.name), shape, Order::RowMajor, move || {
            Ok(rows.iter().map(Array::stored).collect::<Result<Vec<_>>>()?.concat())
        }));
        stacked.insert(position);
    }
    for (index, element) in elements.into_iter().enumerate() {
        let rest = element.into_iter().enumerate().filter(|(position, _)| !stacked.contains(position));
        gathered.extend(rest.map(|(_, array)| Array {
            name: tidy(&format!("{name}{open}{}{close}{}", index + 1, array.name)),
            ..array
        }));
    }
    gathered
}

/// Keeps a walk through a file's nested parts finite and cancellable.
struct Walk<'a> {
    parts: usize,
    task: &'a Task,
}

impl Walk<'_> {
    fn enter(&mut self, depth: usize) -> Result<()> {
        self.parts += 1;
        if self.parts > MOST_PARTS || depth > MOST_DEPTH {
            return Err(Error::input(format!(
                "more than the limit of {MOST_PARTS} arrays, or of {MOST_DEPTH} levels of nesting. \
                 Save the arrays that you need in a file of their own"
            )));
        }
        self.task.check()
    }
}
