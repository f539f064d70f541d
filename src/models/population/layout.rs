//! How preferred directions are spread.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI, TAU};

use nalgebra::{Matrix3, Vector3};
use rand::RngExt;
use rand_distr::StandardNormal;

use super::space::{Space, at_height};
use crate::geometry::sphere::plane_across;
use crate::random::Generator;

/// A way to spread preferred directions. See also [`Organizer`](super::Organizer).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Layout {
    /// Equal steps round the ring, or a Fibonacci spiral on the sphere.
    Even,
    /// Drawn uniformly (Sauser & Billard 2005, eq. 27).
    Random,
    /// Equal shares about each half-axis, with a density of exp(−θ²/V) up to 45° from it
    /// (Baraduc & Guigon 2002, section 5).
    Clustered {
        /// V, in square radians.
        spread: f64,
    },
    /// Even directions pulled towards ±x, which breaks the regularity condition.
    Lopsided {
        /// The factor on x before renormalising. 1 leaves the directions even.
        stretch: f64,
    },
}

impl Layout {
    /// `count` unit vectors.
    pub fn directions(self, space: Space, count: usize, generator: &mut Generator) -> Vec<Vector3<f64>> {
        let direction = |index: usize| match self {
            Self::Even => even(space, index, count),
            Self::Random => space.random_direction(generator),
            Self::Clustered { spread } => clustered(space, index, spread, generator),
            Self::Lopsided { stretch } => {
                even(space, index, count).component_mul(&Vector3::new(stretch, 1.0, 1.0)).normalize()
            }
        };
        (0..count).map(direction).collect()
    }
}

fn even(space: Space, index: usize, count: usize) -> Vector3<f64> {
    let (index, count) = (index as f64, count as f64);
    let golden_angle = PI * (3.0 - 5.0_f64.sqrt());
    match space {
        Space::Ring => at_height(TAU * index / count, 0.0),
        Space::Sphere => at_height(golden_angle * index, 1.0 - (2.0 * index + 1.0) / count),
    }
}

fn clustered(space: Space, index: usize, spread: f64, generator: &mut Generator) -> Vector3<f64> {
    let deviation = (spread / 2.0).sqrt();
    let mut offset = || deviation * generator.sample::<f64, _>(StandardNormal);
    let (along, across) = loop {
        let (along, across) = (offset(), if space == Space::Sphere { offset() } else { 0.0 });
        if along.hypot(across) < FRAC_PI_4 {
            break (along, across);
        }
    };
    if space == Space::Ring {
        return at_height((index % 4) as f64 * FRAC_PI_2 + along, 0.0);
    }
    let mut axis = Vector3::zeros();
    axis[index / 2 % 3] = if index.is_multiple_of(2) { 1.0 } else { -1.0 };
    let [first, second] = plane_across(&axis);
    let (angle, turn) = (along.hypot(across), across.atan2(along));
    axis * angle.cos() + (first * turn.cos() + second * turn.sin()) * angle.sin()
}

/// ε, the length of the mean direction (Sauser & Billard 2005, section 5.2). Zero is balanced.
pub fn uniformity_error(directions: &[Vector3<f64>]) -> f64 {
    directions.iter().sum::<Vector3<f64>>().norm() / directions.len() as f64
}

/// Q = EEᵀ/N, a multiple of the identity for regular directions (Baraduc & Guigon 2002, eq. 3.1).
pub fn regularity(directions: &[Vector3<f64>]) -> Matrix3<f64> {
    let outer_products = directions.iter().map(|direction| direction * direction.transpose());
    outer_products.sum::<Matrix3<f64>>() / directions.len() as f64
}
