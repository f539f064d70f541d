//! Weights that depend only on the shift from source to target.

use std::sync::Arc;

use super::fourier::{Filter, Transforms};
use crate::formula::{Operand, Program};
use crate::memory::bytes_of;
use crate::models::circuit::structure::{row_axis, transform_length};
use crate::models::circuit::{Axis, Formula, Links, Variable};

pub struct Convolution {
    filter: Filter,
    /// The number of neurons in a row.
    row_length: usize,
    /// The padded length along x and along y.
    lengths: [usize; 2],
    /// The weight at each shift along x and y, with y running fastest. Negative shifts count back from the end.
    kernel: Vec<f64>,
}

impl Convolution {
    /// The transforms of an `earlier` convolution of the same connection are used again, if they have the right size.
    pub fn new(kernel: &Formula, wraps: bool, links: &Links, earlier: Option<&Self>) -> Self {
        let lengths = Axis::BOTH.map(|axis| transform_length(links, axis, wraps));
        let [rows, length] = if row_axis(links) == Axis::Y { lengths } else { [1, lengths[0]] };
        let reused = earlier
            .map(|earlier| Arc::clone(&earlier.filter.transforms))
            .filter(|transforms| transforms.size() == [rows, length]);
        let transforms = reused.unwrap_or_else(|| Arc::new(Transforms::new(rows, length)));
        let kernel = kernel_table(kernel, links, lengths);
        Self {
            filter: Filter::new(transforms, &kernel),
            row_length: links.source.side(row_axis(links)),
            lengths,
            kernel,
        }
    }

    /// Adds `factor` times the weighted sum of the `inputs` to each of the `results`.
    pub fn add(&self, inputs: &[f64], factor: f64, results: &mut [f64]) {
        self.filter.add(inputs, self.row_length, factor, results);
    }

    /// The weight to the neuron in the cell `target` from that in the cell `source`.
    pub fn weight(&self, target: [usize; 2], source: [usize; 2]) -> f64 {
        let [x, y] =
            [0, 1].map(|axis| (target[axis] + self.lengths[axis] - source[axis]) % self.lengths[axis]);
        self.kernel[x * self.lengths[1] + y]
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.kernel) + self.filter.bytes()
    }
}

/// The values of a `kernel` on a grid of shifts with these `lengths`, with zero at the shifts that no link has.
fn kernel_table(kernel: &Formula, links: &Links, lengths: [usize; 2]) -> Vec<f64> {
    let shifts = Axis::BOTH.map(|axis| {
        let (side, length) = (links.source.side(axis), lengths[axis as usize]);
        let shift = |index: usize| {
            let cells = if index < side { index as f64 } else { index as f64 - length as f64 };
            let is_linked = if links.same == Some(axis) { index == 0 } else { cells > -(side as f64) };
            is_linked.then_some(cells * links.source.spacing(axis))
        };
        (0..length).map(shift).collect::<Vec<Option<f64>>>()
    });
    let cells = || shifts[0].iter().flat_map(|x| shifts[1].iter().map(move |y| x.zip(*y)));
    let (along_x, along_y): (Vec<f64>, Vec<f64>) = cells().map(Option::unwrap_or_default).unzip();
    // The kernel is the same from every source, so it is worked out from one at the origin.
    let inputs = |variable: Variable| match variable {
        Variable::Target(Axis::X) => Operand::Each(&along_x),
        Variable::Target(Axis::Y) => Operand::Each(&along_y),
        _ => Operand::One(0.0),
    };
    let mut table = vec![0.0; along_x.len()];
    Program::new(&links.spelled_out(kernel)).evaluate(&inputs, 0, &mut table);
    table.iter_mut().zip(cells()).filter(|(_, cell)| cell.is_none()).for_each(|(weight, _)| *weight = 0.0);
    table
}
