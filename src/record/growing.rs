//! Arrays that grow by rows while a run is recorded.

use std::io::{self, Write};
use std::path::Path;

use pulp::bytemuck::cast_slice;

use crate::DataArray;
use crate::platform::files::Spool;

/// The path of the archive beside which the rows wait on the disk. Without one, they stay in memory.
pub type Beside<'a> = Option<&'a Path>;

#[derive(Clone, Copy, PartialEq)]
pub enum Element {
    Float,
    /// A whole number. In memory it is a float like any other.
    Index,
}

enum Store {
    Disk(Spool),
    Memory(Vec<f64>),
}

/// An array whose first axis grows.
pub struct GrowingArray {
    pub name: String,
    pub element: Element,
    rows: usize,
    /// The lengths of the axes after the first.
    pub row_shape: Vec<usize>,
    store: Store,
}

impl GrowingArray {
    pub fn of_numbers(name: String, row_shape: &[usize], beside: Beside<'_>) -> Self {
        let store = beside.map_or(Store::Memory(Vec::new()), |path| Store::Disk(Spool::beside(path)));
        Self { name, element: Element::Float, rows: 0, row_shape: row_shape.to_vec(), store }
    }

    pub fn of_indices(name: String, beside: Beside<'_>) -> Self {
        Self { element: Element::Index, ..Self::of_numbers(name, &[], beside) }
    }

    /// An array in memory that has all its `values` already.
    pub fn whole(name: String, shape: &[usize], values: Vec<f64>) -> Self {
        Self {
            name,
            element: Element::Float,
            rows: shape[0],
            row_shape: shape[1..].to_vec(),
            store: Store::Memory(values),
        }
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn shape(&self) -> Vec<usize> {
        [&[self.rows], &self.row_shape[..]].concat()
    }

    pub fn row_length(&self) -> usize {
        self.row_shape.iter().product()
    }

    pub fn bytes(&self) -> u64 {
        (self.rows * self.row_length() * size_of::<f64>()) as u64
    }

    /// Adds a row. NaN stands for the `numbers` that it lacks.
    pub fn push(&mut self, numbers: &[f64]) -> io::Result<()> {
        let length = self.row_length();
        if numbers.len() != length {
            return self.push(&Vec::from_iter(
                numbers.iter().copied().chain(std::iter::repeat(f64::NAN)).take(length),
            ));
        }
        self.rows += 1;
        match (&mut self.store, self.element) {
            (Store::Disk(spool), Element::Float) => spool.add(cast_slice(numbers)),
            (Store::Disk(spool), Element::Index) => {
                numbers.iter().try_for_each(|index| spool.add(&(*index as i64).to_ne_bytes()))
            }
            (Store::Memory(values), _) => {
                values.try_reserve(length)?;
                values.extend_from_slice(numbers);
                Ok(())
            }
        }
    }

    /// Writes the numbers in the computer's own byte order.
    pub fn pour_into(self, target: &mut impl Write) -> io::Result<()> {
        match self.store {
            Store::Disk(spool) => spool.pour_into(target),
            Store::Memory(values) => target.write_all(cast_slice(&values)),
        }
    }

    /// The name and the array, if that is in memory.
    pub fn into_named(self) -> Option<(String, DataArray)> {
        let shape = self.shape();
        let Store::Memory(mut values) = self.store else { return None };
        values.shrink_to_fit();
        Some((self.name, DataArray::Numbers { shape, values }))
    }
}
