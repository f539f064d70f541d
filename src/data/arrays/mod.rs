//! Named arrays from MATLAB, NumPy and HDF5 files. Their numbers are converted only when asked for.

mod blocks;
mod collection;
#[cfg(feature = "readers")]
mod hdf5;
#[cfg(feature = "readers")]
mod links;
#[cfg(feature = "readers")]
mod mat;
#[cfg(feature = "readers")]
mod npy;
#[cfg(feature = "readers")]
mod number;
mod nwb;
mod slices;
mod texts;

use std::path::Path;
use std::sync::Arc;

pub use self::blocks::Blocks;
use self::collection::{Members, gather};
use self::slices::Slicer;
use self::texts::TextLoader;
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

/// Reads an array's numbers, in the order in which they are stored.
type Loader = Arc<dyn Fn() -> Result<Vec<f64>> + Send + Sync>;

/// An array of a file, or something else that the file holds under a name.
#[derive(Clone)]
pub struct Array {
    /// The full name, such as `spikes`, `session.spikes`, `trial(3).rates` or `units/counts`.
    pub name: String,
    /// The length of each axis, as the program that wrote the file shows it.
    pub shape: Vec<usize>,
    /// The unit of the numbers. It is empty unless the file gives one.
    pub unit: String,
    /// The array belongs to another, as one cell does to the whole.
    pub is_part: bool,
    /// The array gathers others that also have names of their own.
    pub repeats_parts: bool,
    order: Order,
    /// How to get the numbers in stored order, or what the array holds instead.
    content: std::result::Result<Loader, NoMatrix>,
    slicer: Option<Slicer>,
    texts: Option<TextLoader>,
    nesting: Nesting,
    /// The sampling rate of an NWB time series in Hz. The file keeps it with the starting time, and the stamps made from that have it too.
    pub rate_hz: Option<f64>,
}

/// How an array holds other arrays.
#[derive(Clone)]
enum Nesting {
    None,
    /// A cell array, or one field of a struct array, of the shape `outer`.
    Elements {
        outer: Vec<usize>,
        members: Arc<Members>,
        are_lists: bool,
    },
    /// Lists that are stored end to end, with the position after the last entry of each.
    Ragged {
        ends: Box<Array>,
    },
}

/// How an item's numbers are arranged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ItemLayout {
    /// A plain array with up to two axes.
    Matrix,
    /// Three axes or more.
    Deep,
    /// Lists of different lengths.
    Lists,
    /// No numbers that can be read.
    Other,
}

/// What an item holds in place of a matrix of numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoMatrix {
    /// The item has no values at all.
    Empty,
    /// The item holds what these words describe, such as "text".
    Other(&'static str),
}

impl NoMatrix {
    /// The words that complete "it holds …".
    pub fn words(self) -> &'static str {
        match self {
            Self::Empty => "nothing",
            Self::Other(words) => words,
        }
    }
}

/// The order in which an array's values are stored.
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
        Self { order, content: Ok(Arc::new(load)), ..Self::other(name, shape, "") }
    }

    /// An array without numbers that can be read. `holds` says what it has instead, such as "text".
    fn other(name: String, shape: Vec<usize>, holds: &'static str) -> Self {
        Self {
            name,
            shape,
            unit: String::new(),
            is_part: false,
            repeats_parts: false,
            order: Order::RowMajor,
            content: Err(NoMatrix::Other(holds)),
            slicer: None,
            texts: None,
            nesting: Nesting::None,
            rate_hz: None,
        }
    }

    fn empty(name: String) -> Self {
        Self { content: Err(NoMatrix::Empty), ..Self::other(name, vec![0, 0], "") }
    }

    /// An array of `values` in memory, in which the last axis of the `shape` runs fastest.
    pub fn of_values(name: String, shape: Vec<usize>, values: Vec<f64>) -> Self {
        Self::new(name, shape, Order::RowMajor, move || Ok(values.clone()))
    }

    /// A list in memory, with what each of its `elements` holds, such as one neuron's spike times.
    pub(super) fn of_elements(name: &str, elements: Vec<Vec<Self>>) -> Vec<Self> {
        gather(name, ['{', '}'], &[elements.len()], elements)
    }

    pub(super) fn of_texts(name: String, texts: Vec<String>) -> Self {
        Self::text(name, vec![texts.len()], move || Ok(texts.clone()))
    }

    pub fn renamed(self, name: &str) -> Self {
        Self { name: name.to_owned(), ..self }
    }

    /// Makes one axis of all but the first, if the numbers are stored in that order.
    pub(super) fn merge_later_axes(&mut self) {
        if let ([first, later @ ..], Order::RowMajor, None) = (&self.shape[..], self.order, &self.slicer) {
            self.shape = vec![*first, later.iter().product()];
        }
    }

    pub fn with_unit(self, unit: &str) -> Self {
        Self { unit: tidy(unit), ..self }
    }

    /// This array, with each number converted as it is read.
    fn mapped(self, convert: impl Fn(f64) -> f64 + Copy + Send + Sync + 'static) -> Self {
        let converted = move |values: Result<Vec<f64>>| Ok(values?.into_iter().map(convert).collect());
        let content = self.content.map(|load| Arc::new(move || converted(load())) as Loader);
        let slicer =
            self.slicer.map(|slice| Arc::new(move |axis, range| converted(slice(axis, range))) as Slicer);
        Self { content, slicer, ..self }
    }

    /// What one element of a cell or struct array holds, by its `position` from 0.
    pub fn element(&self, position: usize) -> Option<Self> {
        let Nesting::Elements { members, .. } = &self.nesting else { return None };
        members.iter().find(|(own, _)| *own == position).map(|(_, member)| member.clone())
    }

    pub fn layout(&self) -> ItemLayout {
        match &self.nesting {
            Nesting::Ragged { .. } if self.content.is_ok() => ItemLayout::Lists,
            _ if self.matrix_shape().is_ok() => ItemLayout::Matrix,
            Nesting::Elements { are_lists: true, .. } => ItemLayout::Lists,
            Nesting::Elements { .. } => ItemLayout::Deep,
            _ if self.content.is_ok() && self.count() > 0 => ItemLayout::Deep,
            _ => ItemLayout::Other,
        }
    }

    /// The size in words, such as `171 × 15536`, or `80 of 12 × 30` for the elements of a struct array.
    pub fn size(&self) -> String {
        let product = |lengths: &[usize]| match lengths {
            [] => "1".to_owned(),
            _ => lengths.iter().map(usize::to_string).collect::<Vec<_>>().join(" × "),
        };
        match &self.nesting {
            Nesting::None => product(&self.shape),
            Nesting::Ragged { ends } => format!("{} lists, {} in all", ends.count(), product(&self.shape)),
            Nesting::Elements { members, .. } => {
                let [outer, inner] = self.axes();
                let filled = members.iter().map(|(_, member)| member.count()).filter(|&count| count > 0);
                let do_differ = self.layout() == ItemLayout::Lists || filled.clone().min() != filled.max();
                format!("{} of {}{}", product(&outer), if do_differ { "up to " } else { "" }, product(&inner))
            }
        }
    }

    /// The numbers of rows and columns, or what the array holds instead of a matrix of numbers. Axes of length 1 are
    /// left out, so that any vector is one column.
    pub fn matrix_shape(&self) -> std::result::Result<[usize; 2], NoMatrix> {
        self.content.as_ref().map_err(|holds| *holds)?;
        match *self.shape.iter().copied().filter(|&length| length != 1).collect::<Vec<_>>() {
            _ if self.shape.contains(&0) => Err(NoMatrix::Empty),
            [] => Ok([1, 1]),
            [rows] => Ok([rows, 1]),
            [rows, columns] => Ok([rows, columns]),
            _ => Err(NoMatrix::Other("more than two dimensions")),
        }
    }

    /// The matrix's columns one after the other, or if `transposed` its rows.
    pub fn series(&self, transposed: bool) -> Result<Vec<f64>> {
        let place = format!("\"{}\"", excerpt(&self.name));
        let [rows, columns] =
            self.matrix_shape().map_err(|holds| Error::input(format!("{place} holds {}", holds.words())))?;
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
        let load = self.content.as_ref().map_err(|holds| Error::input(format!("holds {}", holds.words())))?;
        if self.count() > MOST_VALUES {
            return Err(too_many_values());
        }
        let values = guarded(|| load())?;
        if values.len() != self.count() {
            return Err(damaged("the values do not fill the shape"));
        }
        Ok(values)
    }

    /// One of MATLAB's sparse matrices. `load` gives the start of each column's entries, then the entries' rows and
    /// values.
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
