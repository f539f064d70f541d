//! Reading only a part of an array, where its format allows that.

use std::ops::Range;
use std::sync::Arc;

use super::{Array, Nesting};
use crate::Result;

/// Reads the numbers whose index on an axis lies in a range, in the order in which they are stored.
pub(super) type Slicer = Arc<dyn Fn(usize, Range<usize>) -> Result<Vec<f64>> + Send + Sync>;

impl Array {
    pub(super) fn sliced_by(
        self,
        slice: impl Fn(usize, Range<usize>) -> Result<Vec<f64>> + Send + Sync + 'static,
    ) -> Self {
        Self { slicer: Some(Arc::new(slice)), ..self }
    }

    /// The part of the array with this `range` of indices on an `axis`, if it can be read alone.
    pub(super) fn slice(&self, axis: usize, range: Range<usize>) -> Option<Self> {
        let slicer = self.slicer.clone().filter(|_| range.len() < self.shape[axis])?;
        let mut shape = self.shape.clone();
        shape[axis] = range.len();
        let content = Ok(Arc::new(move || slicer(axis, range.clone())) as _);
        Some(Self { shape, content, slicer: None, nesting: Nesting::None, ..self.clone() })
    }

    /// Some of the `columns` that [`series`](Self::series) would give.
    pub fn columns(&self, transposed: bool, columns: Range<usize>) -> Result<Vec<f64>> {
        let long_axes = Vec::from_iter((0..self.shape.len()).filter(|axis| self.shape[*axis] != 1));
        let [first, second] = long_axes[..] else {
            // A vector is one column, or if transposed a column for each of its values.
            let values = self.series(transposed)?;
            return Ok(if transposed { values[columns].to_vec() } else { values });
        };
        let [across, down] = if transposed { [first, second] } else { [second, first] };
        if let Some(part) = self.slice(across, columns.clone()) {
            return part.series(transposed);
        }
        let mut values = self.series(transposed)?;
        values.truncate(columns.end * self.shape[down]);
        values.drain(..columns.start * self.shape[down]);
        Ok(values)
    }
}
