//! Builds and steps the frames lab.

use nalgebra::Vector3;

use super::params::{Settings, Transform};
use super::past::Past;
use crate::figure::Figure;
use crate::labs::common::profiles;
use crate::labs::common::sauser::{DT, settling_steps};
use crate::labs::{Memory, Settling, Simulation};
use crate::models::frames::{Chain, Sizes};
use crate::models::population::Space;
use crate::{Result, Task};

#[derive(Clone)]
pub struct FramesLab {
    pub settings: Settings,
    pub chain: Chain,
    pub past: Past,
}

impl FramesLab {
    pub fn space(&self) -> Space {
        self.chain.input().space()
    }

    pub fn is_in_series(&self) -> bool {
        self.settings.transform == Transform::Chain
    }

    pub fn exact(&self) -> Vector3<f64> {
        self.settings.exact()
    }

    /// The vector that the population after the first `stages` codes, unless it is silent.
    pub fn decoded_after(&self, stages: usize) -> Option<Vector3<f64>> {
        let population = self.chain.source_of(stages);
        (!population.is_silent()).then(|| population.vector())
    }

    pub fn output(&self) -> Option<Vector3<f64>> {
        self.decoded_after(self.settings.motions.len())
    }
}

impl Simulation for FramesLab {
    type Settings = Settings;

    fn build(settings: Settings, seed: u64, task: &Task) -> Result<Self> {
        let sizes = match settings.spheres {
            None => Sizes::planar(settings.ring_neurons),
            Some(spheres) => Sizes::like(spheres.population(seed, task)?, settings.ring_neurons),
        };
        let chain = Chain::new(sizes, settings.dynamics, &settings.motions);
        Ok(Self { settings, past: Past::new(&chain), chain })
    }

    fn apply(&mut self, settings: Settings) {
        self.chain.tune(settings.dynamics);
        self.settings = settings;
    }

    fn advance(&mut self, steps: u64) {
        let exact = self.exact();
        for _ in 0..steps {
            self.chain.step(self.settings.vector, &self.settings.motions, DT);
            self.past.record(&self.chain, &exact);
        }
    }

    fn settling(&self) -> Settling {
        Settling::after_change(settling_steps(self.settings.dynamics.settling_time(self.exact().norm())))
    }

    fn neuron_count(&self) -> usize {
        self.chain.neuron_count()
    }

    fn silence(&mut self, silenced: &[bool]) {
        self.chain.silence(silenced);
    }

    fn inspect(&self, neuron: usize) -> Option<Figure> {
        profiles::tuning_in_chain(&self.chain, neuron)
    }

    fn memory(&self) -> Memory {
        Memory { state: self.chain.state_bytes() + self.past.bytes(), shared: self.chain.shared_bytes() }
    }
}
