//! Populations of tuned neurons and their population vector (Sauser & Billard 2005, section 2).

mod layout;
mod noise;
mod organizer;
mod space;
#[cfg(test)]
mod tests;
mod tuning;
mod weighting;

use std::sync::Arc;

use nalgebra::{Matrix4, Vector3, Vector4};

pub use layout::{Layout, regularity, uniformity_error};
pub use noise::{Noise, poisson_count};
pub use organizer::Organizer;
pub use space::Space;
pub use tuning::Tuning;
pub(crate) use weighting::Shares;
pub use weighting::Weighting;

use crate::geometry::sphere::angle_between;
use crate::memory::{Memory, bytes_of};
use crate::models::lanes::rectified;
use crate::models::lesion::Lesion;
use crate::random;

/// A vector shorter than this has no direction worth reporting.
pub(crate) const SHORTEST_VECTOR: f64 = 1e-6;

/// The input r · `vector` + `uniform` to the neuron that prefers r (eq. 4).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Drive {
    /// The vectorial input v.
    pub vector: Vector3<f64>,
    /// The homogeneous input h.
    pub uniform: f64,
}

impl Drive {
    /// The input to the neuron that prefers `direction`.
    pub fn at(&self, direction: &Vector3<f64>) -> f64 {
        let v = &self.vector;
        direction.x * v.x + direction.y * v.y + direction.z * v.z + self.uniform
    }
}

impl From<Vector3<f64>> for Drive {
    fn from(vector: Vector3<f64>) -> Self {
        Self { vector, uniform: 0.0 }
    }
}

/// Leaky integrators with preferred directions, which fire at f(u) = max(u, 0).
#[derive(Clone, Debug)]
pub struct Population {
    space: Space,
    directions: Arc<[Vector3<f64>]>,
    shares: Shares,
    lesion: Lesion,
    potentials: Vec<f64>,
}

impl Population {
    /// A population at rest, with a neuron for each of the unit vectors `directions`.
    pub fn new(space: Space, directions: Vec<Vector3<f64>>) -> Self {
        let count = directions.len();
        Self {
            space,
            directions: directions.into(),
            shares: Shares::default(),
            lesion: Lesion::none(count),
            potentials: vec![0.0; count],
        }
    }

    /// A population at rest with `count` evenly spread directions.
    pub fn even(space: Space, count: usize) -> Self {
        Self::new(space, Layout::Even.directions(space, count, &mut random::stream(0, "even")))
    }

    /// Sets how much each neuron counts in every sum over the population.
    pub fn weigh(&mut self, weighting: Weighting) {
        self.shares = Shares::new(weighting, self.space, &self.directions);
    }

    pub(crate) fn shares(&self) -> &Shares {
        &self.shares
    }

    /// Whether the preferred directions lie on the ring or on the sphere.
    pub fn space(&self) -> Space {
        self.space
    }

    /// The number of neurons.
    pub fn neuron_count(&self) -> usize {
        self.potentials.len()
    }

    /// The heap of the population. A clone copies only the potentials.
    pub(crate) fn memory(&self) -> Memory {
        Memory {
            state: bytes_of(&self.potentials),
            shared: bytes_of(&self.directions) + self.shares.bytes() + self.lesion.bytes(),
        }
    }

    /// Each neuron's preferred direction.
    pub fn directions(&self) -> &[Vector3<f64>] {
        &self.directions
    }

    /// Gives the same neurons new preferred directions.
    pub(crate) fn redirect(&mut self, directions: &[Vector3<f64>]) {
        assert_eq!(directions.len(), self.neuron_count());
        self.directions = directions.into();
    }

    /// Each neuron's membrane potential u.
    pub fn potentials(&self) -> &[f64] {
        &self.potentials
    }

    pub(crate) fn set_potentials(&mut self, potentials: &[f64]) {
        self.potentials.copy_from_slice(potentials);
    }

    /// Each neuron's firing rate f(u).
    pub fn rates(&self) -> impl ExactSizeIterator<Item = f64> + '_ {
        self.lesion.mute(self.potentials.iter().map(|potential| rectified(*potential)))
    }

    /// One neuron's firing rate f(u).
    pub(crate) fn rate(&self, neuron: usize) -> f64 {
        if self.lesion[neuron] { 0.0 } else { rectified(self.potentials[neuron]) }
    }

    /// Stops the marked neurons from firing and heals the others, also those past the list's end.
    pub fn silence(&mut self, silenced: &[bool]) {
        self.lesion = Lesion::of(silenced, self.neuron_count());
    }

    /// Which neurons are silenced.
    pub fn silenced(&self) -> &[bool] {
        &self.lesion
    }

    pub(crate) fn lesion(&self) -> &Lesion {
        &self.lesion
    }

    /// Advances τ du/dt = −u + x (eq. 2) by `dt_over_tau`, exactly for an input that holds still.
    ///
    /// An infinite step puts the potentials at their input.
    pub fn relax_towards(&mut self, drive: Drive, dt_over_tau: f64) {
        let share = -(-dt_over_tau).exp_m1();
        for (potential, direction) in self.potentials.iter_mut().zip(self.directions.iter()) {
            *potential += share * (drive.at(direction) - *potential);
        }
    }

    /// Adds `noise` to every potential.
    pub(crate) fn add_noise(&mut self, noise: Noise, generator: &mut random::Generator) {
        noise.corrupt(&mut self.potentials, generator);
    }

    /// ∮ a r dr for any `activity` a of these neurons, as a sum weighted by 2π/n or 4π/n, or as
    /// [`weigh`](Self::weigh) has set.
    pub fn integrate(&self, activity: impl IntoIterator<Item = f64>) -> Vector3<f64> {
        let mut x = 0.0;
        let mut y = 0.0;
        let mut z = 0.0;
        for (neuron, (value, direction)) in activity.into_iter().zip(self.directions.iter()).enumerate() {
            let value = value * self.shares.of(neuron);
            x += value * direction.x;
            y += value * direction.y;
            z += value * direction.z;
        }
        Vector3::new(x, y, z) * (self.space.measure() / self.neuron_count() as f64)
    }

    /// The population vector for a baseline of zero (eq. 5), which is also what the cosine weights of
    /// eq. 6 deliver to another population.
    pub fn vector(&self) -> Vector3<f64> {
        self.integrate(self.rates()) / self.space.kappa_zero()
    }

    /// What the layout's unevenness adds to ∮ f(u) r dr, for potentials that follow `cosine`. Lesions are ignored.
    pub(crate) fn distortion(&self, cosine: Drive) -> Vector3<f64> {
        let summed = self.integrate(self.directions.iter().map(|direction| cosine.at(direction).max(0.0)));
        summed - self.space.kappa(cosine.uniform, cosine.vector.norm()) * cosine.vector
    }

    /// Whether no neuron fires, so that there is no population vector.
    pub fn is_silent(&self) -> bool {
        self.rates().all(|rate| rate < SHORTEST_VECTOR)
    }

    /// The cosine α + β r·r_p nearest to the potentials by least squares (eq. 3), as α and β r_p.
    pub fn fitted_cosine(&self) -> Drive {
        let mut gram = Matrix4::zeros();
        let mut moment = Vector4::zeros();
        for (direction, potential) in self.directions().iter().zip(self.potentials()) {
            let basis = direction.push(1.0);
            gram += basis * basis.transpose();
            moment += basis * *potential;
        }
        // On the ring nothing determines z, and the least-norm solution leaves it at zero.
        let fit = gram.svd(true, true).solve(&moment, 1e-9).unwrap_or_default();
        Drive { vector: Vector3::new(fit.x, fit.y, fit.z), uniform: fit.w }
    }
}

/// E_β, the error in length relative to `exact` (section 5.3). `None` if `exact` is zero.
pub fn amplitude_error(decoded: &Vector3<f64>, exact: &Vector3<f64>) -> Option<f64> {
    (exact.norm() > SHORTEST_VECTOR).then(|| (decoded.norm() - exact.norm()).abs() / exact.norm())
}

/// E_θ, the error in direction, in degrees (section 5.3). `None` if either vector is zero.
pub fn angle_error_degrees(decoded: &Vector3<f64>, exact: &Vector3<f64>) -> Option<f64> {
    (decoded.norm().min(exact.norm()) > SHORTEST_VECTOR).then(|| angle_between(decoded, exact).to_degrees())
}
