//! Builds and steps the frames lab.

use nalgebra::Vector3;

use super::params::{Settings, Transform};
use super::past::Past;
use crate::figure::short_number;
use crate::labs::common::populations::of_chain;
use crate::labs::common::sauser::{DT, settling_steps};
use crate::labs::{Lesions, Populations, Settling, Simulation};
use crate::memory::Memory;
use crate::models::attractor::OutputRule;
use crate::models::frames::{Chain, Sizes};
use crate::models::population::{Space, amplitude_error, angle_error_degrees};
use crate::{Result, Task};

/// The error in direction, in degrees, above which the bumps' locking to the rings' grid is worth a warning.
const NOTABLE_LOCK: f64 = 0.6;
/// The error in length, as a share of the exact one, above which the output is worth a warning.
const NOTABLE_LENGTH: f64 = 0.05;

#[derive(Clone)]
pub struct FramesLab {
    pub settings: Settings,
    pub chain: Chain,
    pub past: Past,
    pub is_lesioned: bool,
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

    /// Names the cause if the `output` has come to rest in the wrong direction.
    fn direction_warning(&self, output: &Vector3<f64>) -> Option<String> {
        let allowed = NOTABLE_LOCK * if self.is_in_series() { 2.0 } else { 1.0 };
        let error = angle_error_degrees(output, &self.exact()).filter(|error| *error > allowed)?;
        let cause = if self.chain.lag().to_degrees() > 0.5 * error {
            "the bumps have stuck, because the code of φ is too weak beside v to move them on. Raise β_{φ}, or add \
             neurons per ring"
        } else if self.space() == Space::Sphere {
            "the spheres are too coarse, or the fields too inexact. Add neurons, or lower η"
        } else {
            "the rings are too coarse. Add neurons per ring"
        };
        Some(format!("The output rests {}° off: {cause}.", short_number(error)))
    }

    fn length_warning(&self, output: &Vector3<f64>) -> Option<String> {
        let error = amplitude_error(output, &self.exact()).filter(|error| *error > NOTABLE_LENGTH)?;
        let is_long = output.norm() > self.exact().norm();
        let advice = if is_long { self.advice_on_excess() } else { "" };
        Some(format!(
            "The output rests {:.0}% too {}.{advice}",
            100.0 * error,
            if is_long { "long" } else { "short" }
        ))
    }

    fn advice_on_excess(&self) -> &'static str {
        match self.settings.dynamics.rule {
            OutputRule::Published => " The published output rule adds to it.",
            OutputRule::Corrected if self.settings.dynamics.eta > 0.4 => " Lower η for a more exact product.",
            OutputRule::Corrected => "",
        }
    }
}

impl Simulation for FramesLab {
    type Settings = Settings;

    fn build(settings: Settings, seed: u64, task: &Task) -> Result<Self> {
        let sizes = match settings.spheres {
            None => Sizes::planar(settings.ring_neurons),
            Some(spheres) => Sizes::like(spheres.population(seed, task)?, settings.ring_neurons),
        };
        let sizes = if settings.has_recurrent_spheres { sizes.with_lateral_weights() } else { sizes };
        let chain = Chain::new(sizes, settings.dynamics, &settings.motions);
        Ok(Self { settings, past: Past::new(&chain), chain, is_lesioned: false })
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

    fn moving_parts(&self) -> Vec<f64> {
        self.chain.output().vector().as_slice().to_vec()
    }

    fn populations(&self) -> Populations<'_> {
        of_chain(&self.chain)
    }

    fn silence(&mut self, lesions: &Lesions<'_>) {
        self.chain.silence(lesions.all);
        self.is_lesioned = lesions.all.contains(&true);
    }

    fn memory(&self) -> Memory {
        self.chain.memory() + self.past.memory()
    }

    /// Tells of errors that no other warning and no lesion accounts for.
    fn warnings_at_rest(&self) -> Vec<String> {
        let is_unexplained = !self.is_lesioned && self.warnings().is_empty();
        let Some(output) = self.output().filter(|_| is_unexplained) else { return Vec::new() };
        self.direction_warning(&output).into_iter().chain(self.length_warning(&output)).collect()
    }

    fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        // An angle of zero lies on the grid.
        let turns = self.settings.exact() != self.settings.exact_after(1);
        if turns && self.chain.grid_lock().to_degrees() > NOTABLE_LOCK {
            let step = short_number(360.0 / self.settings.ring_neurons as f64);
            warnings.push(format!(
                "The output turns in jumps of up to {step}°, because the bumps lock to the rings' grid. Add \
                 neurons per ring, or raise η."
            ));
        }
        if let Some(spheres) = self.settings.spheres.filter(|_| self.chain.is_distorted()) {
            warnings.push(format!(
                "The spheres' directions are too uneven to carry the vector. {}.",
                spheres.remedy()
            ));
        }
        // An input that turns never lets the output rest. Its lag can only shorten the output.
        if self.past.is_moving()
            && let Some(excess) = self.past.excess_length().filter(|excess| *excess > NOTABLE_LENGTH)
        {
            let percent = (100.0 * excess).floor();
            warnings
                .push(format!("The output stays at least {percent}% too long.{}", self.advice_on_excess()));
        }
        warnings
    }
}
