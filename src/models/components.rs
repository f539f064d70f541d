//! The principal components of a few hundred states, quickly enough for every frame.

use faer::{Mat, Side};

use super::products::product;
use crate::arrays::{self, dot, length};

/// The components are sought among this many directions, which power iteration turns towards them.
const SEARCHED: usize = 8;
const ITERATIONS: usize = 12;

#[derive(Clone, Default)]
pub struct Component {
    /// Each state's deviation from the mean along the component.
    pub scores: Vec<f64>,
    /// The component's share of the total variance.
    pub share: f64,
}

/// The first `N` components of some `states`. Each has the sign that puts the first state which lies well off the mean on its positive side.
pub fn principal_components<const N: usize>(states: Vec<Vec<f64>>) -> [Component; N] {
    let (count, width) = (states.len(), states.first().map_or(0, Vec::len));
    let none = || std::array::from_fn(|_| Component { scores: vec![0.0; count], share: 0.0 });
    let means = Vec::from_iter(
        (0..width).map(|column| states.iter().map(|state| state[column]).sum::<f64>() / count as f64),
    );
    let centred = Mat::from_fn(count, width, |row, column| states[row][column] - means[column]);
    let total = centred.squared_norm_l2();
    if !total.is_normal() {
        return none();
    }
    let searched = SEARCHED.min(count).min(width);
    let mut basis =
        Mat::from_fn(width, searched, |row, column| ((1 + row * SEARCHED + column) as f64).powi(2).sin());
    for _ in 0..ITERATIONS {
        basis = product(centred.transpose(), product(centred.as_ref(), basis.as_ref()).as_ref())
            .qr()
            .compute_thin_Q();
    }
    let projected = product(centred.as_ref(), basis.as_ref());
    let Ok(eigen) = product(projected.transpose(), projected.as_ref()).self_adjoint_eigen(Side::Lower) else {
        return none();
    };
    let all_scores = product(projected.as_ref(), eigen.U());
    std::array::from_fn(|index| {
        // The eigenvalues rise, so the first component is the last.
        let mut scores = searched
            .checked_sub(index + 1)
            .map_or(vec![0.0; count], |column| all_scores.col_as_slice(column).to_vec());
        let typical = length(&scores) / (count as f64).sqrt();
        let sign =
            scores.iter().find(|score| score.abs() >= 0.5 * typical).map_or(1.0, |score| score.signum());
        arrays::update(&mut scores, &vec![sign; count], |score, sign| sign * score);
        Component { share: dot(&scores, &scores) / total, scores }
    })
}

#[cfg(test)]
mod tests {
    use nalgebra::DMatrix;
    use rand::RngExt;

    use super::*;

    #[test]
    fn scores_and_shares_are_those_of_a_singular_value_decomposition() {
        let generator = &mut crate::random::stream(1, "components");
        let states = DMatrix::from_fn(60, 25, |_, column| {
            3.0 + generator.random_range(-1.0..1.0) / (1.0 + column as f64)
        });
        let found =
            principal_components::<2>(states.row_iter().map(|row| row.iter().copied().collect()).collect());
        let centred =
            DMatrix::from_fn(60, 25, |row, column| states[(row, column)] - states.column(column).mean());
        let svd = centred.clone().svd(true, false);
        for (index, component) in found.iter().enumerate() {
            let value = svd.singular_values[index];
            assert!((component.share - value * value / centred.norm_squared()).abs() < 1e-9);
            let expected = svd.u.as_ref().unwrap().column(index) * value;
            assert!(
                component
                    .scores
                    .iter()
                    .zip(&expected)
                    .all(|(ours, theirs)| (ours.abs() - theirs.abs()).abs() < 1e-6)
            );
        }
        assert_eq!(principal_components::<2>(vec![vec![1.0]; 3])[0].scores, [0.0; 3]);
    }
}
