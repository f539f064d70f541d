//! The matrix products and the regularised solve that the decoders and the search for eigenvalues use.

use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::linalg::solvers::Solve;
use faer::{Accum, Mat, MatRef, Par, Side};

use crate::{Error, Result, Task};

/// How many rows are multiplied at a time, to stay in the cache and to notice a cancellation.
pub const BLOCK: usize = 256;

pub fn add_product(sum: &mut Mat<f64>, left: MatRef<f64>, right: MatRef<f64>) {
    matmul(sum.as_mut(), Accum::Add, left, right, 1.0, Par::Seq);
}

pub fn product(left: MatRef<f64>, right: MatRef<f64>) -> Mat<f64> {
    let mut product = Mat::zeros(left.nrows(), right.ncols());
    add_product(&mut product, left, right);
    product
}

pub fn is_tall(x: MatRef<f64>) -> bool {
    x.nrows() >= x.ncols()
}

/// The lower triangle of XᵀX if X [is tall](is_tall), and otherwise of the smaller XXᵀ.
pub fn smaller_gram(x: MatRef<f64>, task: &Task) -> Result<Mat<f64>> {
    use BlockStructure::{Rectangular, TriangularLower};
    let tall = if is_tall(x) { x } else { x.transpose() };
    let mut gram = Mat::zeros(tall.ncols(), tall.ncols());
    for start in (0..tall.nrows()).step_by(BLOCK) {
        task.check()?;
        let block = tall.subrows(start, BLOCK.min(tall.nrows() - start));
        triangular::matmul(
            gram.as_mut(),
            TriangularLower,
            Accum::Add,
            block.transpose(),
            Rectangular,
            block,
            Rectangular,
            1.0,
            Par::Seq,
        );
    }
    Ok(gram)
}

/// (G + λ)⁻¹ `right`, from the lower triangle of G.
pub fn solve(mut gram: Mat<f64>, lambda: f64, right: MatRef<f64>) -> Result<Mat<f64>> {
    (0..gram.nrows()).for_each(|i| gram[(i, i)] += lambda);
    let factors =
        gram.llt(Side::Lower).map_err(|_| Error::input("the rates are too extreme to regress on"))?;
    Ok(factors.solve(right))
}
