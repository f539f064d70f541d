//! Weights between sheets that are the product of a factor along x and a factor along y.

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};

use super::without_underflow;
use crate::arrays::{self, Scratch};
use crate::formula::{Operand, Program};
use crate::memory::bytes_of;
use crate::models::circuit::{Axis, Formula, Links, Variable};

/// For each axis, the factor for every row of the target and every row of the source, target by target. An axis that linked
/// neurons share has none.
pub struct Separable([Option<Vec<f64>>; 2]);

impl Separable {
    pub fn new(factors: &[Formula; 2], links: &Links) -> Self {
        let matrix = |axis: Axis| {
            let program = Program::new(&links.spelled_out(&factors[axis as usize]));
            let sources: Vec<f64> =
                (0..links.source.side(axis)).map(|index| links.source.coordinate(axis, index)).collect();
            let mut matrix = vec![0.0; links.target.side(axis) * sources.len()];
            for (index, row) in matrix.chunks_exact_mut(sources.len()).enumerate() {
                let target = Operand::One(links.target.coordinate(axis, index));
                let inputs = |variable| {
                    if variable == Variable::Source(axis) { Operand::Each(&sources) } else { target }
                };
                program.evaluate(&inputs, 0, row);
                without_underflow(row);
            }
            matrix
        };
        Self(Axis::BOTH.map(|axis| (links.same != Some(axis)).then(|| matrix(axis))))
    }

    /// Adds `factor` times the weighted sum of the `inputs` to each of the `results`.
    pub fn add(&self, links: &Links, inputs: &[f64], factor: f64, results: &mut [f64]) {
        let ([source_x, source_y], [target_x, target_y]) = (links.source.sides, links.target.sides);
        let mut halfway = Scratch::new(source_x * target_y);
        // faer's matrices go column by column, so it sees each of ours transposed.
        match &self.0[Axis::Y as usize] {
            Some(along_y) => matmul(
                MatMut::from_column_major_slice_mut(&mut halfway, target_y, source_x),
                Accum::Replace,
                MatRef::from_row_major_slice(along_y, target_y, source_y),
                MatRef::from_column_major_slice(inputs, source_y, source_x),
                1.0,
                Par::Seq,
            ),
            None => halfway.copy_from_slice(inputs),
        }
        match &self.0[Axis::X as usize] {
            Some(along_x) => matmul(
                MatMut::from_column_major_slice_mut(results, target_y, target_x),
                Accum::Add,
                MatRef::from_column_major_slice(&halfway, target_y, source_x),
                MatRef::from_column_major_slice(along_x, source_x, target_x),
                factor,
                Par::Seq,
            ),
            None => arrays::update(results, &halfway, |result, value| result + factor * value),
        }
    }

    /// The weight to the neuron in the cell `target` from a linked one in the cell `source`.
    pub fn weight(&self, links: &Links, target: [usize; 2], source: [usize; 2]) -> f64 {
        let factor = |axis: usize| {
            self.0[axis]
                .as_ref()
                .map_or(1.0, |matrix| matrix[target[axis] * links.source.sides[axis] + source[axis]])
        };
        factor(0) * factor(1)
    }

    pub fn bytes(&self) -> usize {
        self.0.iter().flatten().map(|matrix| bytes_of(matrix)).sum()
    }
}
