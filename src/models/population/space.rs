//! The ring and the sphere, with the normalisation κ of each.

use std::f64::consts::{PI, TAU};

use nalgebra::Vector3;
use rand::RngExt;

use crate::random::Generator;

/// Where preferred directions lie (Sauser & Billard 2005, eq. 1). The ring is in the plane z = 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Space {
    /// Unit vectors in two dimensions.
    Ring,
    /// Unit vectors in three dimensions.
    Sphere,
}

impl Space {
    /// The number of dimensions, 2 or 3.
    pub fn dimensions(self) -> usize {
        match self {
            Self::Ring => 2,
            Self::Sphere => 3,
        }
    }

    /// The ring's length or the sphere's area.
    pub fn measure(self) -> f64 {
        match self {
            Self::Ring => TAU,
            Self::Sphere => 2.0 * TAU,
        }
    }

    /// κ(α, β) of Table 1, for a cosine of `amplitude` β on a `baseline` α. Zero means silence.
    pub fn kappa(self, baseline: f64, amplitude: f64) -> f64 {
        if amplitude <= -baseline {
            return 0.0;
        }
        // At a ratio of 1 the middle row of the table meets the last.
        let ratio = (baseline / amplitude).min(1.0);
        match self {
            Self::Ring => ratio * (1.0 - ratio * ratio).sqrt() + (-ratio).acos(),
            Self::Sphere => PI / 3.0 * (2.0 + 3.0 * ratio - ratio.powi(3)),
        }
    }

    /// κ₀, the value of κ without a baseline.
    pub fn kappa_zero(self) -> f64 {
        self.measure() / (2 * self.dimensions()) as f64
    }

    /// The part of `vector` that a population in this space can represent.
    pub fn flatten(self, vector: Vector3<f64>) -> Vector3<f64> {
        match self {
            Self::Ring => Vector3::new(vector.x, vector.y, 0.0),
            Self::Sphere => vector,
        }
    }

    /// A direction drawn uniformly (eq. 27).
    pub fn random_direction(self, generator: &mut Generator) -> Vector3<f64> {
        let azimuth = generator.random_range(0.0..TAU);
        match self {
            Self::Ring => at_height(azimuth, 0.0),
            Self::Sphere => at_height(azimuth, generator.random_range(-1.0..1.0)),
        }
    }
}

/// The unit vector with an `azimuth` in radians and z = `height`.
pub(super) fn at_height(azimuth: f64, height: f64) -> Vector3<f64> {
    let radius = (1.0 - height * height).sqrt();
    Vector3::new(radius * azimuth.cos(), radius * azimuth.sin(), height)
}
