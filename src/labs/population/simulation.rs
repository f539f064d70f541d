//! Builds and steps the population lab.

use nalgebra::Vector3;

use super::params::{STEPS_PER_WINDOW, Settings};
use crate::labs::common::Trace;
use crate::labs::common::populations::{by_direction, of_model};
use crate::labs::common::sauser::{DT, LayoutKind, Placement, settling_steps};
use crate::labs::{Lesions, Populations, Settling, Simulation};
use crate::memory::{Memory, bytes_of};
use crate::models::population::{Noise, Organizer, Population, Space, uniformity_error};
use crate::random::{self, Generator};
use crate::statistics::mean;
use crate::{Result, Task};

/// The number of steps that self-organizing takes.
pub const ORGANIZING_STEPS: u64 = 5000;
/// The steps between two records of the uniformity error ε, while the directions organize themselves.
pub const STEPS_PER_EPSILON: u64 = 25;

/// The name of the ring that a sphere projects to.
pub const PROJECTION: &str = "projection";

/// The size of the ring that a sphere projects to.
const PROJECTION_NEURONS: usize = 64;

#[derive(Clone)]
pub struct PopulationLab {
    pub settings: Settings,
    pub population: Population,
    /// The ring that a sphere projects to (Fig. 2).
    pub projection: Option<Population>,
    organizer: Option<Organizer>,
    pub epsilons: Vec<f32>,
    /// What the noise added to each rate in the present window. Empty without noise.
    deviations: Vec<f64>,
    generator: Generator,
    /// The decoded vector, once in each window.
    pub trace: Trace,
    step: u64,
}

impl PopulationLab {
    pub fn space(&self) -> Space {
        self.population.space()
    }

    pub fn is_noisy(&self) -> bool {
        self.settings.noise != Noise::None
    }

    pub fn organizes_itself(&self) -> bool {
        self.organizer.is_some()
    }

    pub fn input(&self) -> Vector3<f64> {
        self.settings.drive().vector
    }

    pub fn kappa(&self) -> f64 {
        self.space().kappa(self.settings.baseline, self.settings.amplitude)
    }

    /// The rates as they are observed: with this window's noise, except in silenced neurons.
    pub fn rates(&self) -> impl Iterator<Item = f64> {
        let floor = if matches!(self.settings.noise, Noise::Poisson { .. }) { 0.0 } else { f64::MIN };
        let observed = move |(neuron, rate): (usize, f64)| {
            let deviation = self.deviations.get(neuron).copied().unwrap_or(0.0);
            (rate + deviation).max(floor)
        };
        self.population.lesion().mute(self.population.rates().enumerate().map(observed))
    }

    pub fn vector(&self) -> Option<Vector3<f64>> {
        let fires = !self.population.is_silent() && self.rates().any(|rate| rate > 0.0);
        (self.kappa() > 0.0 && fires).then(|| self.population.integrate(self.rates()) / self.kappa())
    }

    /// The RMS distance of the traced vectors from their mean, in the plane of x and y.
    pub fn scatter(&self) -> Option<f64> {
        let variance = |axis: usize| {
            let values = || {
                self.trace
                    .samples()
                    .map(move |(_, row)| f64::from(row[axis]))
                    .filter(|value| value.is_finite())
            };
            let middle = mean(values())?;
            mean(values().map(|value| (value - middle).powi(2)))
        };
        Some((variance(0)? + variance(1)?).sqrt())
    }

    fn organize(&mut self) {
        let Some(organizer) = self.organizer.as_mut().filter(|_| self.step <= ORGANIZING_STEPS) else {
            return;
        };
        let samples = Organizer::SAMPLES_PER_NEURON * self.population.neuron_count() as u64;
        let samples_by = |step: u64| samples * step / ORGANIZING_STEPS;
        organizer.learn(samples_by(self.step) - samples_by(self.step - 1));
        self.population.redirect(organizer.directions());
        if self.step.is_multiple_of(STEPS_PER_EPSILON) {
            self.epsilons.push(uniformity_error(organizer.directions()) as f32);
            self.population.weigh(self.settings.placement.weighting);
        }
    }

    fn draw_noise(&mut self) {
        self.deviations = self.population.rates().collect();
        self.settings.noise.corrupt(&mut self.deviations, &mut self.generator);
        for (noisy, rate) in self.deviations.iter_mut().zip(self.population.rates()) {
            *noisy -= rate;
        }
    }

    fn take_step(&mut self) {
        self.step += 1;
        self.organize();
        let dt_over_tau = DT / self.settings.tau;
        self.population.relax_towards(self.settings.drive(), dt_over_tau);
        let is_new_window = self.step.is_multiple_of(STEPS_PER_WINDOW);
        if is_new_window && self.is_noisy() {
            self.draw_noise();
        }
        if self.projection.is_some() {
            // The weights of eq. 6 are fixed, so they divide by κ₀ whatever the baseline is.
            let delivered = self.population.integrate(self.rates()) / self.space().kappa_zero();
            self.projection.iter_mut().for_each(|ring| ring.relax_towards(delivered.into(), dt_over_tau));
        }
        let vector = if is_new_window { self.vector() } else { None };
        if self.step >= STEPS_PER_WINDOW {
            self.trace.record(|| <[f64; 3]>::from(vector.unwrap_or(Vector3::repeat(f64::NAN))));
        }
    }
}

impl Simulation for PopulationLab {
    type Settings = Settings;

    fn build(settings: Settings, seed: u64, task: &Task) -> Result<Self> {
        let Placement { space, count, layout, weighting, .. } = settings.placement;
        // Here the directions organize themselves in view, and not during the build.
        let organizer =
            (layout == LayoutKind::SelfOrganized).then(|| Organizer::as_published(space, count, seed));
        let population = match &organizer {
            Some(organizer) => {
                let mut population = Population::new(space, organizer.directions().to_vec());
                population.weigh(weighting);
                population
            }
            None => settings.placement.population(seed, task)?,
        };
        Ok(Self {
            settings,
            epsilons: vec![uniformity_error(population.directions()) as f32],
            population,
            projection: (space == Space::Sphere).then(|| Population::even(Space::Ring, PROJECTION_NEURONS)),
            organizer,
            deviations: Vec::new(),
            generator: random::stream(seed, "noise"),
            trace: Trace::new(200.0 * STEPS_PER_WINDOW as f64 * DT, 200, DT),
            step: 0,
        })
    }

    fn apply(&mut self, settings: Settings) {
        self.settings = settings;
        if !self.is_noisy() {
            self.deviations.clear();
        }
    }

    fn advance(&mut self, steps: u64) {
        for _ in 0..steps {
            self.take_step();
        }
    }

    fn settling(&self) -> Settling {
        let relaxing = settling_steps(30.0 * self.settings.tau);
        let organizing = if self.organizes_itself() { ORGANIZING_STEPS } else { 0 };
        Settling::after_change(relaxing).and(Settling::after_build(organizing + relaxing))
    }

    fn populations(&self) -> Populations<'_> {
        let coding =
            by_direction("population", self.space(), self.population.directions(), || self.rates().collect());
        [coding].into_iter().chain(self.projection.iter().map(|ring| of_model(PROJECTION, ring))).collect()
    }

    fn silence(&mut self, lesions: &Lesions<'_>) {
        for (population, silenced) in
            [&mut self.population].into_iter().chain(&mut self.projection).zip(&lesions.by_population)
        {
            population.silence(silenced);
        }
    }

    fn warnings_at_rest(&self) -> Vec<String> {
        const NOTABLE_SHARE: f64 = 0.1;
        let placement = self.settings.placement;
        let input = self.input();
        let miss = self.population.distortion(self.settings.drive()).norm() / self.kappa();
        let is_off = input.norm() > 0.0 && self.kappa() > 0.0 && miss > NOTABLE_SHARE * input.norm();
        let is_uneven = placement.layout != LayoutKind::Even;
        let warning = format!("These directions are too uneven to code the input. {}.", placement.remedy());
        Vec::from_iter((is_off && is_uneven).then_some(warning))
    }

    fn memory(&self) -> Memory {
        let population = self.population.memory();
        let projection = self.projection.as_ref().map(Population::memory).unwrap_or_default();
        // While the directions organize themselves, each checkpoint has its own.
        let organizing = self.organizer.as_ref().map_or(0, |organizer| organizer.bytes() + population.shared);
        // Noise can be switched on at any time, so its deviations always count.
        let deviations = self.population.neuron_count() * size_of::<f64>();
        let traces = bytes_of(&self.epsilons) + self.trace.bytes();
        population + projection + Memory::of_state(organizing + deviations + traces)
    }
}
