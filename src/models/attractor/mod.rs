//! The attractor network and its output layer (Sauser & Billard 2005, section 3).

mod diffusion;
mod drift;
mod flow;
#[cfg(test)]
mod tests;
mod two_layers;

use nalgebra::Vector3;

pub(crate) use diffusion::Diffusion;
pub(crate) use drift::{Drift, Waypoint};
pub(crate) use flow::{AttractorFlow, AttractorKnob, Conditions};
pub(crate) use two_layers::TwoLayers;

use super::population::{Drive, Noise, Population, SHORTEST_VECTOR, Space};
use crate::geometry::sphere::azimuth;
use crate::random::Generator;

/// The cap on the lateral input, far above that of any stable bump. Rates have no ceiling, so on few or uneven
/// directions that input could grow without end.
pub(crate) const RUNAWAY: f64 = 1e5;

/// An uneven layout is worth a warning once it changes a vector's length by this share, or turns it by as
/// many radians.
pub(crate) const NOTABLE_DISTORTION: f64 = 0.1;

/// What the output layer subtracts for the homogeneous input h (eq. 17).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutputRule {
    /// Subtracts f(h), so that a silent population stays silent.
    Corrected,
    /// Subtracts h, as printed. Where h is negative, this excites the output layer.
    Published,
}

impl OutputRule {
    pub(crate) fn inhibition(self, uniform: f64) -> f64 {
        match self {
            Self::Corrected => uniform.max(0.0),
            Self::Published => uniform,
        }
    }
}

/// What moves a bump besides its input.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Perturbation {
    /// The angular velocity ω about z, in radians per τ.
    pub turn: f64,
    /// The strength of the noise: σ in τ du = (…) dt + σ √τ dW.
    pub noise: f64,
}

/// A bump's azimuth in radians, which goes on counting past a whole turn.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Heading(pub f64);

impl Heading {
    /// The heading moved on to a population's `vector`, which must have turned by less than half a turn.
    pub fn following(self, vector: &Vector3<f64>) -> Self {
        use std::f64::consts::TAU;
        if vector.xy().norm() < SHORTEST_VECTOR {
            return self;
        }
        let wrapped = azimuth(vector);
        Self(wrapped + TAU * ((self.0 - wrapped) / TAU).round())
    }
}

/// The lateral weights that follow from η, and what theory predicts for them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Coupling {
    space: Space,
    eta: f64,
    gamma: f64,
}

impl Coupling {
    /// The coupling for `eta` strictly between 0 and 1.
    pub fn new(space: Space, eta: f64) -> Self {
        Self { space, eta, gamma: 1.0 / space.kappa(eta, 1.0) }
    }

    /// η, the ratio of baseline to amplitude that a free bump settles at.
    pub fn eta(&self) -> f64 {
        self.eta
    }

    /// γ = 1 / κ(η, 1), the scale of the lateral weights.
    pub fn gamma(&self) -> f64 {
        self.gamma
    }

    /// χ = 1 − γ κ₀ (eq. 14).
    pub fn chi(&self) -> f64 {
        1.0 - self.gamma * self.space.kappa_zero()
    }

    /// The amplitude by the linear approximation of eq. 16, for inputs h and β_v.
    pub fn approximate_amplitude(&self, uniform: f64, input_amplitude: f64) -> f64 {
        uniform / self.eta + input_amplitude / self.chi()
    }

    /// The stable amplitude β* of eq. 11 for inputs h and β_v, found by bisection.
    pub fn steady_amplitude(&self, uniform: f64, input_amplitude: f64) -> f64 {
        let mut low = 0.0;
        let mut high = 2.0 * self.approximate_amplitude(uniform.abs(), input_amplitude);
        for _ in 0..100 {
            let beta = 0.5 * (low + high);
            let growth = input_amplitude - beta * (1.0 - self.gamma * self.space.kappa(uniform, beta));
            if growth > 0.0 { low = beta } else { high = beta }
        }
        low
    }

    /// How fast the variance of a free bump's angle grows on an even ring of so many `neurons`, in rad² per τ.
    /// It is 2πσ² / (β² N κ(η, 1)), with β = h/η.
    pub(crate) fn diffusion(&self, uniform: f64, noise: f64, neurons: usize) -> f64 {
        std::f64::consts::TAU * self.gamma * (noise * self.eta / uniform).powi(2) / neurons as f64
    }

    /// The lateral input that `population` gives itself.
    ///
    /// The weights γ r·r′ have rank 2 or 3, so their whole effect is one summed vector.
    pub(crate) fn lateral_input(&self, population: &Population) -> Vector3<f64> {
        (self.gamma * population.integrate(population.rates())).cap_magnitude(RUNAWAY)
    }

    /// The slowest time constant near the steady state, in units of τ: the bump turns towards its
    /// input at the rate β_v / β*.
    pub(crate) fn slowest_time(&self, uniform: f64, input_amplitude: f64) -> f64 {
        let turning =
            if input_amplitude > 0.0 { uniform.max(0.0) / (self.eta * input_amplitude) } else { 0.0 };
        // The amplitude of a free bump settles slowly also where η nears 1.
        turning + 1.0 / self.chi() + 1.0 / (1.0 - self.eta)
    }
}

/// A population with cosine lateral weights (eq. 9).
#[derive(Clone, Debug)]
pub struct Attractor {
    population: Population,
    coupling: Coupling,
}

impl Attractor {
    /// Connects `population` to itself, for `eta` strictly between 0 and 1.
    pub fn new(population: Population, eta: f64) -> Self {
        Self { coupling: Coupling::new(population.space(), eta), population }
    }

    /// Changes η and keeps the activity.
    pub fn set_eta(&mut self, eta: f64) {
        self.coupling = Coupling::new(self.population.space(), eta);
    }

    /// The lateral weights.
    pub fn coupling(&self) -> Coupling {
        self.coupling
    }

    /// The recurrent layer.
    pub fn population(&self) -> &Population {
        &self.population
    }

    /// The recurrent layer, to silence neurons or set a starting bump.
    pub fn population_mut(&mut self) -> &mut Population {
        &mut self.population
    }

    /// The unit vector that the bump points along, if there is a bump.
    pub(crate) fn direction(&self) -> Option<Vector3<f64>> {
        self.population.vector().try_normalize(SHORTEST_VECTOR)
    }

    /// Whether the activity is far above any stable bump for this `drive`.
    pub(crate) fn runs_away(&self, drive: Drive) -> bool {
        let stable = self.coupling.approximate_amplitude(drive.uniform.abs(), drive.vector.norm());
        self.population.rates().any(|rate| rate > 0.01 * RUNAWAY + 10.0 * stable)
    }

    /// Whether the layout takes the bump, where it is now, notably away from what theory gives for `drive`.
    ///
    /// The layout's part of the lateral input acts as one more vectorial input. So it changes the amplitude by
    /// 1/χ times its length (eq. 14), and turns the bump until the true input balances it.
    pub(crate) fn is_distorted(&self, drive: Drive) -> bool {
        let cosine = self.population.fitted_cosine();
        let Some(bump) = self.direction().and(cosine.vector.try_normalize(SHORTEST_VECTOR)) else {
            return false;
        };
        let push = self.coupling.gamma * self.population.distortion(cosine);
        let steady = self.coupling.steady_amplitude(drive.uniform, drive.vector.norm());
        let amplitude = cosine.vector.norm().max(steady);
        let is_stretched = push.dot(&bump).abs() / self.coupling.chi() > NOTABLE_DISTORTION * amplitude;
        let pull = drive.vector.norm();
        is_stretched || (pull > 0.0 && push.cross(&bump).norm() > NOTABLE_DISTORTION * pull)
    }

    /// The fastest that the gaps between a ring's neurons turn a free bump near where it is, in radians per τ.
    pub(crate) fn roughness(&self) -> f64 {
        const PROBES: u32 = 8;
        let cosine = self.population.fitted_cosine();
        let spacing = std::f64::consts::TAU / self.population.neuron_count() as f64;
        let push = |probe: u32| {
            let turn =
                nalgebra::Rotation3::new(spacing * f64::from(probe) / f64::from(PROBES) * Vector3::z());
            let vector = turn * cosine.vector;
            self.population.distortion(Drive { vector, ..cosine }).cross(&vector).norm()
        };
        self.coupling.gamma * (0..PROBES).map(push).fold(0.0, f64::max)
            / cosine.vector.norm_squared().max(SHORTEST_VECTOR)
    }

    /// Advances eq. 9 by `dt_over_tau`.
    pub fn step(&mut self, drive: Drive, dt_over_tau: f64) {
        let vector = drive.vector + self.coupling.lateral_input(&self.population);
        self.population.relax_towards(Drive { vector, ..drive }, dt_over_tau);
    }

    /// Like [`step`](Self::step), with the lateral input turned and noise added. Gives the lateral input, which points
    /// where the bump was.
    ///
    /// A plain step would make both too slow, by about half of dt/τ and by all of it.
    pub(crate) fn step_with(
        &mut self,
        drive: Drive,
        perturbation: Perturbation,
        dt_over_tau: f64,
        generator: &mut Generator,
    ) -> Vector3<f64> {
        let lateral = self.coupling.lateral_input(&self.population);
        // The potentials go this share of the way to their input, so it must lie that much further round
        // than the bump is to go. For a short step this is γ(P + τω ẑ × P).
        let share = -(-dt_over_tau).exp_m1();
        let (sine, cosine) = (perturbation.turn * dt_over_tau).sin_cos();
        let flat = Vector3::new(lateral.x, lateral.y, 0.0);
        let lead = ((cosine - 1.0) * flat + sine * Vector3::z().cross(&flat)) / share;
        self.population.relax_towards(Drive { vector: drive.vector + lateral + lead, ..drive }, dt_over_tau);
        if perturbation.noise > 0.0 {
            // Along the ring nothing pulls a bump back, so the noise of the step must not decay within it.
            let deviation = perturbation.noise * dt_over_tau.sqrt();
            self.population.add_noise(Noise::Gaussian { deviation, correlation: 0.0 }, generator);
        }
        lateral
    }

    /// Puts the potentials at the steady bump for a `drive`, along the unit vector `direction`.
    pub(crate) fn form_bump(&mut self, drive: Drive, direction: Vector3<f64>) {
        let amplitude = self.coupling.steady_amplitude(drive.uniform, drive.vector.norm());
        self.population.relax_towards(Drive { vector: amplitude * direction, ..drive }, f64::INFINITY);
    }

    /// The firing rates of the output layer, which keeps only the product of h and the input's
    /// direction (eq. 17).
    pub fn output_rates(&self, drive: Drive, rule: OutputRule) -> impl Iterator<Item = f64> + '_ {
        let eta = self.coupling.eta;
        let matched = drive.vector / self.coupling.chi();
        let inhibition = rule.inhibition(drive.uniform);
        self.population.rates().zip(self.population.directions()).map(move |(rate, direction)| {
            (eta * (rate - inhibition - direction.dot(&matched).max(0.0))).max(0.0)
        })
    }
}
