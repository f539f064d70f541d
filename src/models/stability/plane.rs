//! The whole flow of two units, over a rectangle of their potentials.

use nalgebra::{Matrix2, Vector2};

use super::Flow;
use crate::{Result, Task};

/// The number of cells along each side in which the nullclines are sought.
const CELLS: usize = 96;
/// The velocity is given in every so many-th cell.
const ARROW_SPACING: usize = 6;
const MOST_NEWTON_STEPS: usize = 30;
/// Where both nullclines are one line, every point of it is fixed. Only so many are kept.
const MOST_FIXED_POINTS: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FixedKind {
    Stable,
    /// One mode grows, and one dies.
    Saddle,
    /// No mode dies, or one neither dies nor grows.
    Unstable,
}

pub struct PhasePlane {
    /// For each unit, short pieces of the curves on which its potential holds still.
    pub nullclines: [Vec<[Vector2<f64>; 2]>; 2],
    /// Some places, each with du/dt there in 1/s.
    pub velocities: Vec<[Vector2<f64>; 2]>,
    pub fixed_points: Vec<(Vector2<f64>, FixedKind)>,
}

fn gaps_at(flow: &mut dyn Flow, place: Vector2<f64>) -> Vector2<f64> {
    flow.move_to(place.as_slice().to_vec());
    Vector2::from_column_slice(flow.gaps())
}

fn matrix_of(multiply: impl Fn(&[f64]) -> Vec<f64>) -> Matrix2<f64> {
    Matrix2::from_column_slice(&[multiply(&[1.0, 0.0]), multiply(&[0.0, 1.0])].concat())
}

/// The fixed point that Newton's method finds from a `place`, with gaps below the `tolerance`.
fn fixed_point_from(
    flow: &mut dyn Flow,
    mut place: Vector2<f64>,
    tolerance: f64,
) -> Option<(Vector2<f64>, FixedKind)> {
    for _ in 0..MOST_NEWTON_STEPS {
        let gaps = gaps_at(flow, place);
        if gaps.norm() < tolerance {
            let jacobian = matrix_of(|change| flow.jacobian_times(change));
            let kind = match (jacobian.determinant(), jacobian.trace()) {
                (..0.0, _) => FixedKind::Saddle,
                (determinant, ..0.0) if determinant > 0.0 => FixedKind::Stable,
                _ => FixedKind::Unstable,
            };
            return Some((place, kind));
        }
        place -= matrix_of(|change| flow.change_of_gaps(change)).try_inverse()? * gaps;
    }
    None
}

impl PhasePlane {
    /// The plane of a `flow` of two neurons, over the `ranges` of their potentials.
    pub fn of(flow: &mut dyn Flow, ranges: [[f64; 2]; 2], task: &Task) -> Result<Self> {
        let cell_size = Vector2::from(ranges.map(|[low, high]| (high - low) / CELLS as f64));
        let place = |column: usize, row: usize| {
            Vector2::new(ranges[0][0], ranges[1][0])
                + cell_size.component_mul(&Vector2::new(column as f64, row as f64))
        };
        let mut plane =
            Self { nullclines: Default::default(), velocities: Vec::new(), fixed_points: Vec::new() };
        let mut gaps = Vec::with_capacity((CELLS + 1).pow(2));
        for row in 0..=CELLS {
            task.check()?;
            for column in 0..=CELLS {
                gaps.push(gaps_at(flow, place(column, row)));
                if [column, row].map(|index| index % ARROW_SPACING) == [ARROW_SPACING / 2; 2] {
                    plane
                        .velocities
                        .push([place(column, row), Vector2::from_column_slice(&flow.velocities())]);
                }
            }
        }
        for (column, row) in (0..CELLS * CELLS).map(|cell| (cell % CELLS, cell / CELLS)) {
            let corners = [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(right, up)| {
                (place(column + right, row + up), gaps[(row + up) * (CELLS + 1) + column + right])
            });
            // Marching squares: a nullcline crosses each edge whose ends have gaps of opposite signs.
            let crossings = [0, 1].map(|unit| {
                let crossing = |edge: usize| {
                    let [(from, before), (to, after)] = [corners[edge], corners[(edge + 1) % 4]];
                    ((before[unit] > 0.0) != (after[unit] > 0.0))
                        .then(|| from.lerp(&to, before[unit] / (before[unit] - after[unit])))
                };
                Vec::from_iter((0..4).filter_map(crossing))
            });
            for (nullcline, crossings) in plane.nullclines.iter_mut().zip(&crossings) {
                nullcline.extend(crossings.as_chunks::<2>().0);
            }
            if crossings.iter().all(|crossings| !crossings.is_empty())
                && plane.fixed_points.len() < MOST_FIXED_POINTS
            {
                let found = fixed_point_from(flow, crossings[0][0], 1e-8 * cell_size.norm());
                let is_new = |(place, _): &(Vector2<f64>, _)| {
                    plane
                        .fixed_points
                        .iter()
                        .all(|(other, _)| (place - other).norm() > 0.01 * cell_size.norm())
                };
                plane.fixed_points.extend(found.filter(is_new));
            }
        }
        Ok(plane)
    }
}
