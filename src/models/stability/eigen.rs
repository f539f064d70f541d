//! The eigenvalues with the largest real parts, of a matrix that is known only by its products with vectors.
//!
//! A small matrix is written out for faer. A large one gets a block Arnoldi method with thick restarts, as in Stewart's Krylov–Schur
//! (2002). A block is needed because symmetry repeats eigenvalues, and one vector finds each only once.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par, c64};
use rand::RngExt;

use crate::models::products::product;
use crate::{Error, Result, Task, arrays, random};

/// A matrix of up to this size is always written out.
const SMALL: usize = 128;
/// One of up to this size is written out if the iteration does not converge.
const LARGEST_DENSE: usize = 1200;
/// The basis has this many blocks, of which a restart keeps two.
const BLOCKS: usize = 8;
const MOST_RESTARTS: usize = 40;
/// A vector has converged if its residual is this share of the largest eigenvalue's size.
const TOLERANCE: f64 = 1e-5;

/// Some eigenvalues, by falling real part and then by falling imaginary part.
pub struct Eigen {
    pub values: Vec<c64>,
    /// The real and the imaginary parts of the leading eigenvectors, a column for each.
    pub vectors: [Mat<f64>; 2],
    /// Whether the values can be trusted to the tolerance. Otherwise they are the best that was found.
    pub has_converged: bool,
}

/// At least the `wanted` leading eigenvalues of the matrix of this `size` that `multiply` applies, or all if it has fewer.
pub fn leading(
    size: usize,
    wanted: usize,
    multiply: &dyn Fn(&[f64]) -> Vec<f64>,
    task: &Task,
) -> Result<Eigen> {
    if size > SMALL.max(2 * BLOCKS * wanted) {
        let eigen = iterated(size, wanted, multiply, task)?;
        if eigen.has_converged || size > LARGEST_DENSE {
            return Ok(eigen);
        }
    }
    let mut matrix = Mat::identity(size, size);
    for column in 0..size {
        task.check()?;
        let image = multiply(matrix.col_as_slice(column));
        matrix.col_as_slice_mut(column).copy_from_slice(&image);
    }
    dense(matrix.as_ref(), size)
}

/// All eigenvalues of a `matrix`, with so many `vectors`.
fn dense(matrix: MatRef<f64>, vectors: usize) -> Result<Eigen> {
    let eigen = matrix.is_all_finite().then(|| matrix.eigen().ok()).flatten();
    let eigen = eigen
        .ok_or_else(|| Error::input("the network has no finite slopes in this state, so it has no modes"))?;
    let mut order = Vec::from_iter(0..matrix.nrows());
    // Real parts that differ only by rounding count as equal.
    let grain = 1e-10 * matrix.norm_max().max(f64::MIN_POSITIVE);
    let key = |index: &usize| [(eigen.S()[*index].re / grain).round(), eigen.S()[*index].im];
    order.sort_by(|a, b| key(b).partial_cmp(&key(a)).unwrap_or(std::cmp::Ordering::Equal));
    let part = |of: fn(c64) -> f64| {
        Mat::from_fn(order.len(), vectors.min(order.len()), |row, column| of(eigen.U()[(row, order[column])]))
    };
    let values = order.iter().map(|index| eigen.S()[*index]).collect();
    Ok(Eigen { values, vectors: [part(|entry| entry.re), part(|entry| entry.im)], has_converged: true })
}

/// Makes the columns of a `block` orthonormal, and orthogonal to a `basis`. One that lies in their span becomes another direction.
fn orthonormalise(block: &mut Mat<f64>, basis: MatRef<f64>, generator: &mut random::Generator) {
    // One pass leaves errors as large as the cancellation was, and a column that was all rounding needs a third.
    for pass in 0..3 {
        let overlaps = product(basis.transpose(), block.as_ref());
        if pass == 2 && overlaps.norm_max() < 1e-13 {
            return;
        }
        matmul(block.as_mut(), Accum::Add, basis, overlaps.as_ref(), -1.0, Par::Seq);
        for column in 0..block.ncols() {
            let mut own = block.col_as_slice(column).to_vec();
            for earlier in (0..column).map(|earlier| block.col_as_slice(earlier)) {
                arrays::remove_along(&mut own, earlier);
            }
            if arrays::dot(&own, &own) < 1e-24 {
                own.fill_with(|| generator.random::<f64>() - 0.5);
            }
            let scale = 1.0 / arrays::length(&own);
            arrays::update(block.col_as_slice_mut(column), &own, |_, value| scale * value);
        }
    }
}

/// An orthonormal basis of the real span of the first eigenvectors of an `eigen`, which keeps their order.
fn span_of(eigen: &Eigen) -> Mat<f64> {
    let [real, imaginary] = &eigen.vectors;
    // The two vectors of a conjugate pair have the same real part, and opposite imaginary ones.
    let part = |column: usize| if eigen.values[column].im < 0.0 { imaginary } else { real };
    Mat::from_fn(real.nrows(), real.ncols(), |row, column| part(column)[(row, column)]).qr().compute_thin_Q()
}

fn iterated(size: usize, wanted: usize, multiply: &dyn Fn(&[f64]) -> Vec<f64>, task: &Task) -> Result<Eigen> {
    let generator = &mut random::stream(0, "eigenvalues");
    let [mut basis, mut images] = [(); 2].map(|()| Mat::<f64>::zeros(size, BLOCKS * wanted));
    let mut block = Mat::from_fn(size, wanted, |_, _| generator.random::<f64>() - 0.5);
    let kept = 2 * wanted;
    let put = |mut matrix: MatMut<f64>, first: usize, columns: &Mat<f64>| {
        matrix.as_mut().subcols_mut(first, columns.ncols()).copy_from(columns)
    };
    let mut restarts = 0;
    loop {
        for first in (if restarts == 0 { 0 } else { kept }..basis.ncols()).step_by(wanted) {
            task.check()?;
            orthonormalise(&mut block, basis.subcols(0, first), generator);
            put(basis.as_mut(), first, &block);
            for column in 0..wanted {
                let image = multiply(block.col_as_slice(column));
                block.col_as_slice_mut(column).copy_from_slice(&image);
            }
            put(images.as_mut(), first, &block);
        }
        let projected = product(basis.transpose(), images.as_ref());
        let ritz = dense(projected.as_ref(), kept)?;
        let span = span_of(&ritz);
        let [new_basis, new_images] = [&basis, &images].map(|own| product(own.as_ref(), span.as_ref()));
        let reduced = product(span.transpose(), product(projected.as_ref(), span.as_ref()).as_ref());
        let residuals = &new_images - product(new_basis.as_ref(), reduced.as_ref());
        let limit = TOLERANCE * ritz.values.iter().map(|value| value.norm()).fold(0.0, f64::max);
        let converged = (0..kept).take_while(|column| residuals.col(*column).norm_l2() <= limit).count();
        restarts += 1;
        if converged >= wanted || restarts == MOST_RESTARTS {
            // A conjugate pair stays whole.
            let count = wanted + usize::from(ritz.values[wanted - 1].im > limit);
            let vectors =
                ritz.vectors.each_ref().map(|part| product(basis.as_ref(), part.subcols(0, wanted)));
            return Ok(Eigen {
                values: ritz.values[..count].to_vec(),
                vectors,
                has_converged: converged >= wanted,
            });
        }
        put(basis.as_mut(), 0, &new_basis);
        put(images.as_mut(), 0, &new_images);
        block = residuals.subcols(converged, wanted).to_owned();
    }
}
