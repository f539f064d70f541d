//! An attractor with its output layer, in which neurons can be silenced too (eq. 17).

use nalgebra::Vector3;

use super::{Attractor, OutputRule};
use crate::memory::Memory;
use crate::models::lesion::Lesion;
use crate::models::population::{Drive, SHORTEST_VECTOR};

#[derive(Clone)]
pub struct TwoLayers {
    pub attractor: Attractor,
    output_lesion: Lesion,
}

impl TwoLayers {
    pub fn new(attractor: Attractor) -> Self {
        Self { output_lesion: Lesion::none(attractor.population().neuron_count()), attractor }
    }

    pub fn memory(&self) -> Memory {
        self.attractor.population().memory() + Memory::of_shared(self.output_lesion.bytes())
    }

    pub fn silence(&mut self, recurrent: &[bool], output: &[bool]) {
        self.attractor.population_mut().silence(recurrent);
        self.output_lesion = Lesion::of(output, self.attractor.population().neuron_count());
    }

    pub fn output_rates(&self, drive: Drive, rule: OutputRule) -> Vec<f64> {
        let healthy: Vec<f64> = self.attractor.output_rates(drive, rule).collect();
        self.output_lesion.mute(healthy.into_iter()).collect()
    }

    /// The output layer's population vector, unless it is silent.
    pub fn output(&self, drive: Drive, rule: OutputRule) -> Option<Vector3<f64>> {
        let population = self.attractor.population();
        let rates = self.output_rates(drive, rule);
        let fires = rates.iter().any(|rate| *rate > SHORTEST_VECTOR);
        fires.then(|| population.integrate(rates) / population.space().kappa_zero())
    }
}
