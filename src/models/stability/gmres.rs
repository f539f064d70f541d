//! Solving a linear system that is known only by its products with vectors (Saad & Schultz 1986).

use crate::arrays::{self, length};

/// The most vectors in the basis, which bounds the memory and the time.
const MOST_ROUNDS: usize = 200;
/// The iteration ends when the residual is this share of the right-hand side.
const TOLERANCE: f64 = 1e-10;

/// The x for which `multiply` gives `right`, or else comes closest among those that were tried.
pub fn solve(multiply: impl Fn(&[f64]) -> Vec<f64>, right: &[f64]) -> Vec<f64> {
    let size = length(right);
    let mut basis: Vec<Vec<f64>> = Vec::new();
    // Givens rotations keep the projected matrix triangular. These are its columns, and its rotated right-hand side.
    let (mut columns, mut rotations): (Vec<Vec<f64>>, Vec<[f64; 2]>) = (Vec::new(), Vec::new());
    let (mut next, mut next_length, mut rotated) = (right.to_vec(), size, vec![size]);
    while basis.len() < MOST_ROUNDS.min(right.len()) && rotated[basis.len()].abs() > TOLERANCE * size {
        next.iter_mut().for_each(|value| *value /= next_length);
        let image = multiply(&next);
        basis.push(std::mem::replace(&mut next, image));
        let mut column = Vec::from_iter(basis.iter().map(|vector| arrays::remove_along(&mut next, vector)));
        next_length = length(&next);
        for (row, [cos, sin]) in rotations.iter().enumerate() {
            (column[row], column[row + 1]) =
                (cos * column[row] + sin * column[row + 1], cos * column[row + 1] - sin * column[row]);
        }
        let last = rotations.len();
        let diagonal = column[last].hypot(next_length);
        // The matrix is singular here, and a further step would only blow up rounding.
        if !(1e-12..f64::INFINITY).contains(&diagonal) {
            break;
        }
        let [cos, sin] = [column[last] / diagonal, next_length / diagonal];
        column[last] = diagonal;
        rotated.push(-sin * rotated[last]);
        rotated[last] *= cos;
        rotations.push([cos, sin]);
        columns.push(column);
    }
    let mut solution = vec![0.0; right.len()];
    for (index, column) in columns.iter().enumerate().rev() {
        let weight = rotated[index] / column[index];
        rotated.iter_mut().zip(column).for_each(|(value, entry)| *value -= weight * entry);
        arrays::update(&mut solution, &basis[index], |sum, along| sum + weight * along);
    }
    solution
}
