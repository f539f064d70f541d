//! Builds and steps the compass lab.

use super::params::{Decoder, Settings};
use crate::geometry::sphere::{azimuth, direction};
use crate::labs::common::populations::of_model;
use crate::labs::{Lesions, Populations, Settling, Simulation};
use crate::memory::Memory;
use crate::models::population::{Population, Space};
use crate::{Result, Task};

/// The time step, in seconds.
pub const DT: f64 = 0.001;
/// The neurons' time constant, in seconds.
const TAU: f64 = 0.02;

#[derive(Clone)]
pub struct CompassLab {
    pub settings: Settings,
    pub ring: Population,
}

impl CompassLab {
    /// The heading in radians, unless no neuron fires.
    pub fn decoded(&self) -> Option<f64> {
        if self.ring.is_silent() {
            return None;
        }
        let vector = match self.settings.decoder {
            Decoder::Vector => self.ring.vector(),
            Decoder::Winner => {
                let neurons = self.ring.rates().zip(self.ring.directions());
                *neurons.max_by(|(a, _), (b, _)| a.total_cmp(b))?.1
            }
        };
        Some(azimuth(&vector))
    }
}

impl Simulation for CompassLab {
    type Settings = Settings;

    fn build(settings: Settings, _seed: u64, _task: &Task) -> Result<Self> {
        Ok(Self { settings, ring: Population::even(Space::Ring, settings.neurons) })
    }

    fn apply(&mut self, settings: Settings) {
        self.settings = settings;
    }

    fn advance(&mut self, steps: u64) {
        let input = direction(self.settings.heading, 0.0);
        for _ in 0..steps {
            self.ring.relax_towards(input.into(), DT / TAU);
        }
    }

    fn settling(&self) -> Settling {
        Settling::after_change((25.0 * TAU / DT) as u64)
    }

    fn populations(&self) -> Populations<'_> {
        Populations(vec![of_model("ring", &self.ring)])
    }

    fn silence(&mut self, lesions: &Lesions<'_>) {
        self.ring.silence(lesions.all);
    }

    fn memory(&self) -> Memory {
        self.ring.memory()
    }
}
