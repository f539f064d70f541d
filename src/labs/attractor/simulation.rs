//! Builds and steps the attractor lab.

use nalgebra::Vector3;

use super::params::Settings;
use crate::figure::Figure;
use crate::labs::common::sauser::{DT, LayoutKind, settling_steps};
use crate::labs::common::{Trace, profiles};
use crate::labs::{Memory, Settling, Simulation};
use crate::models::attractor::{Attractor, Coupling, Drift, TwoLayers};
use crate::models::population::{Drive, Population, Space};
use crate::{Result, Task};

/// The first layer's neurons have the indices from 0, and the second layer's follow.
#[derive(Clone)]
pub struct AttractorLab {
    pub settings: Settings,
    layers: TwoLayers,
    pub drift: Option<Drift>,
    /// The fitted β, eq. 16's β, h and β_v.
    pub trace: Trace,
}

impl AttractorLab {
    pub fn attractor(&self) -> &Attractor {
        &self.layers.attractor
    }

    /// The first layer.
    pub fn population(&self) -> &Population {
        self.attractor().population()
    }

    pub fn coupling(&self) -> Coupling {
        self.attractor().coupling()
    }

    pub fn space(&self) -> Space {
        self.population().space()
    }

    pub fn layer_size(&self) -> usize {
        self.population().neuron_count()
    }

    pub fn has_drift(&self) -> bool {
        self.drift.is_some()
    }

    /// α, fitted to the potentials.
    pub fn baseline(&self) -> f64 {
        self.population().fitted_cosine().uniform
    }

    /// β, fitted to the potentials.
    pub fn amplitude(&self) -> f64 {
        self.population().fitted_cosine().vector.norm()
    }

    /// Eq. 16 holds for h from zero up. Below, it is shown where it reaches zero.
    pub fn predicted_amplitude(&self) -> f64 {
        let drive = self.settings.drive;
        self.coupling().approximate_amplitude(drive.uniform, drive.vector.norm()).max(0.0)
    }

    pub fn output_rates(&self) -> Vec<f64> {
        self.layers.output_rates(self.settings.drive, self.settings.rule)
    }

    pub fn output(&self) -> Option<Vector3<f64>> {
        self.layers.output(self.settings.drive, self.settings.rule)
    }
}

/// Flat activity is an unstable balance that only rounding would tip, so a trace of a bump tips it.
fn tip(attractor: &mut Attractor, direction: Vector3<f64>, baseline: f64) {
    attractor
        .population_mut()
        .relax_towards(Drive { vector: 1e-3 * direction, uniform: baseline }, f64::INFINITY);
}

impl Simulation for AttractorLab {
    type Settings = Settings;

    fn build(settings: Settings, seed: u64, task: &Task) -> Result<Self> {
        let mut attractor = Attractor::new(settings.placement.population(seed, task)?, settings.eta);
        let mut drift = (settings.starts > 0).then(|| Drift::new(&attractor, settings.starts, seed));
        if let Some((drift, direction)) = drift.as_mut().zip(settings.dropped) {
            drift.drop_bump(direction);
        }
        tip(&mut attractor, settings.direction, 0.0);
        Ok(Self { settings, layers: TwoLayers::new(attractor), drift, trace: Trace::new(4.0, 200, DT) })
    }

    fn apply(&mut self, settings: Settings) {
        self.layers.attractor.set_eta(settings.eta);
        let is_free = settings.drive.uniform > 0.0 && settings.drive.vector == Vector3::zeros();
        if is_free && self.amplitude() < 1e-9 {
            let baseline = self.baseline();
            tip(&mut self.layers.attractor, settings.direction, baseline);
        }
        let dropped = settings.dropped.filter(|_| settings.dropped != self.settings.dropped);
        if let Some((drift, direction)) = self.drift.as_mut().zip(dropped) {
            drift.drop_bump(direction);
        }
        self.settings = settings;
    }

    fn advance(&mut self, steps: u64) {
        let Settings { drive, eta, tau, .. } = self.settings;
        let predicted = self.predicted_amplitude();
        let attractor = &mut self.layers.attractor;
        for _ in 0..steps {
            attractor.step(drive, DT / tau);
            if let Some(drift) = &mut self.drift {
                drift.step(eta, drive.uniform, DT / tau);
            }
            let amplitude = || attractor.population().fitted_cosine().vector.norm();
            self.trace.record(|| [amplitude(), predicted, drive.uniform, drive.vector.norm()]);
        }
    }

    fn settling(&self) -> Settling {
        let Settings { drive, tau, .. } = self.settings;
        let mut time_constants = 25.0 * self.coupling().slowest_time(drive.uniform, drive.vector.norm());
        if self.has_drift() {
            time_constants = time_constants.max(Drift::TIME_CONSTANTS);
        }
        Settling::after_change(settling_steps(time_constants * tau.max(DT)))
    }

    fn moving_parts(&self) -> Vec<f64> {
        let drifting = self.drift.iter().flat_map(Drift::directions);
        [self.population().vector()].into_iter().chain(drifting).flat_map(<[f64; 3]>::from).collect()
    }

    fn neuron_count(&self) -> usize {
        2 * self.layer_size()
    }

    fn silence(&mut self, silenced: &[bool]) {
        self.layers.silence(silenced);
        if let Some(drift) = &mut self.drift {
            drift.silence(silenced);
        }
    }

    fn inspect(&self, neuron: usize) -> Option<Figure> {
        let Some(output) = neuron.checked_sub(self.layer_size()) else {
            return profiles::tuning_in(self.population(), neuron);
        };
        let preferred = self.population().directions().get(output)?;
        let cosine = self.output().unwrap_or_default().into();
        Some(profiles::tuning(self.space(), preferred, cosine, self.output_rates()[output]))
    }

    fn memory(&self) -> Memory {
        let drift = self.drift.as_ref().map_or(0, Drift::bytes);
        Memory {
            state: 8 * self.layer_size() + self.trace.bytes() + drift,
            shared: 26 * self.layer_size() + self.population().shares().bytes(),
        }
    }

    fn warnings(&self) -> Vec<String> {
        let Settings { drive, placement, .. } = self.settings;
        let fault = if self.attractor().runs_away(drive) {
            "The activity runs away"
        } else if self.has_drift() && drive.vector == Vector3::zeros() {
            // What uneven directions do to free bumps is then the very subject.
            return Vec::new();
        } else if self.attractor().is_distorted(drive) && placement.layout == LayoutKind::Even {
            let cause =
                "The bump's height or place is off: the neurons are too few for this η and this input.";
            return vec![format!("{cause} Add neurons, or raise η or β_{{v}}.")];
        } else if self.attractor().is_distorted(drive) {
            "The bump's height or place is off"
        } else {
            return Vec::new();
        };
        vec![format!(
            "{fault}: these directions are too uneven for this η. {}, or raise η.",
            placement.remedy()
        )]
    }
}
