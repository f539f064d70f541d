//! The attractor's equation (eq. 9) for the analysis of its stability.

use nalgebra::Vector3;

use super::Attractor;
use crate::models::population::{Drive, SHORTEST_VECTOR, Space};
use crate::models::stability::{Caveat, Flow};
use crate::{Error, Result, arrays};

/// The settings that a branch can be followed along, in the order of their indices.
#[derive(Clone, Copy)]
pub enum AttractorKnob {
    Eta,
    Uniform,
    InputLength,
}

impl AttractorKnob {
    pub const ALL: [Self; 3] = [Self::Eta, Self::Uniform, Self::InputLength];
}

/// What the recurrent layer is set to, besides its coupling.
pub struct Conditions {
    /// All inputs but the first vectorial one.
    pub other_inputs: Drive,
    /// The first vectorial input's unit vector, and its length β_v.
    pub direction: Vector3<f64>,
    pub input_length: f64,
    /// The time constant and the run's step, in seconds.
    pub tau: f64,
    pub dt: f64,
    pub caveats: Vec<Caveat>,
}

pub struct AttractorFlow {
    attractor: Attractor,
    conditions: Conditions,
    gaps: Vec<f64>,
}

impl AttractorFlow {
    /// The flow at the present state of an `attractor`.
    pub fn new(attractor: &Attractor, conditions: Conditions) -> Self {
        let mut flow = Self { attractor: attractor.clone(), conditions, gaps: Vec::new() };
        flow.move_to(attractor.population.potentials().to_vec());
        flow
    }

    fn drive(&self) -> Drive {
        let Conditions { other_inputs, direction, input_length, .. } = self.conditions;
        Drive { vector: other_inputs.vector + input_length * direction, ..other_inputs }
    }

    /// What a `drive` gives each neuron, less its entry of the `potentials`.
    fn gaps_under(&self, drive: Drive, potentials: &[f64]) -> Vec<f64> {
        let directions = self.attractor.population.directions().iter();
        directions.zip(potentials).map(|(direction, potential)| drive.at(direction) - potential).collect()
    }
}

impl Flow for AttractorFlow {
    fn potentials(&self) -> &[f64] {
        self.attractor.population.potentials()
    }

    fn gaps(&self) -> &[f64] {
        &self.gaps
    }

    fn velocities(&self) -> Vec<f64> {
        self.gaps.iter().map(|gap| gap / self.conditions.tau).collect()
    }

    fn move_to(&mut self, potentials: Vec<f64>) {
        self.attractor.population.set_potentials(&potentials);
        let (drive, lateral) =
            (self.drive(), self.attractor.coupling.lateral_input(&self.attractor.population));
        self.gaps = self.gaps_under(Drive { vector: drive.vector + lateral, ..drive }, &potentials);
    }

    fn tune(&mut self, knob: usize, value: f64) -> Result<()> {
        match AttractorKnob::ALL[knob] {
            AttractorKnob::Eta if value <= 0.0 || value >= 1.0 => {
                return Err(Error::input("η must lie between 0 and 1"));
            }
            AttractorKnob::Eta => self.attractor.set_eta(value),
            AttractorKnob::Uniform => self.conditions.other_inputs.uniform = value,
            AttractorKnob::InputLength => self.conditions.input_length = value,
        }
        Ok(())
    }

    fn change_of_gaps(&self, change: &[f64]) -> Vec<f64> {
        let population = &self.attractor.population;
        let of_rates =
            population.rates().zip(change).map(|(rate, change)| if rate > 0.0 { *change } else { 0.0 });
        self.gaps_under((self.attractor.coupling.gamma * population.integrate(of_rates)).into(), change)
    }

    fn jacobian_times(&self, change: &[f64]) -> Vec<f64> {
        self.change_of_gaps(change).into_iter().map(|gap| gap / self.conditions.tau).collect()
    }

    fn fastest_rate(&self) -> f64 {
        1.0 / self.conditions.tau
    }

    fn run_step(&self) -> f64 {
        self.conditions.dt
    }

    /// A bump that no vectorial input holds can turn: one way on the ring, and two on the sphere.
    fn sliding_directions(&mut self) -> Vec<Vec<f64>> {
        let population = &self.attractor.population;
        let is_free = self.drive().vector.norm() < SHORTEST_VECTOR;
        let bump = population.fitted_cosine().vector.try_normalize(SHORTEST_VECTOR);
        let Some(bump) = bump.filter(|_| is_free) else { return Vec::new() };
        let sideways = Vector3::z().cross(&bump).try_normalize(SHORTEST_VECTOR).unwrap_or(Vector3::x());
        let upwards = (population.space() == Space::Sphere).then(|| bump.cross(&sideways));
        let mut slides: Vec<Vec<f64>> = Vec::new();
        for turn in [sideways].into_iter().chain(upwards) {
            let mut slope = Vec::from_iter(population.directions().iter().map(|own| own.dot(&turn)));
            slides.iter().for_each(|earlier| _ = arrays::remove_along(&mut slope, earlier));
            let length = arrays::length(&slope);
            slides.extend(
                (length > SHORTEST_VECTOR).then(|| slope.iter().map(|value| value / length).collect()),
            );
        }
        slides
    }

    fn caveats(&self) -> Vec<Caveat> {
        self.conditions.caveats.clone()
    }
}
