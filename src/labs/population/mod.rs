//! One population of cosine-tuned neurons, and its population vector.

mod figures;
#[cfg(test)]
mod tests;

use nalgebra::Vector3;

use super::common::code::{self, Countdown, DT};
use super::common::{Trace, profiles};
use super::{Guide, Lab, Memory, Readings, Readout, Simulation};
use crate::figure::{Figure, Ink, Page};
use crate::models::population::{Drive, Noise, Organizer, Population, Space, uniformity_error};
use crate::param::{Param, Params};
use crate::random::{self, Generator};
use crate::{Result, Task};

/// How long self-organizing takes, in steps, and how often ε is noted meanwhile.
const ORGANIZING_STEPS: u64 = 5000;
const STEPS_PER_EPSILON: u64 = 25;

/// Spikes are counted, or Gaussian noise is drawn, over windows of this many steps.
const STEPS_PER_WINDOW: u64 = 50;

/// The size of the ring that a sphere projects to.
const PROJECTION_NEURONS: usize = 64;

pub fn lab() -> Lab {
    let [azimuth, elevation] = code::direction_params();
    let [amplitude_error, angle_error] = code::error_readouts();
    Lab {
        name: "population",
        title: "Population vector",
        paper: code::PAPER,
        dt: DT,
        params: vec![
            code::space_param(),
            Param::integer("neurons", "neurons", 64, 1..=100_000)
                .symbol("N")
                .help("The size of the population. The default is 64 on the ring and 400 on the sphere.")
                .slider(1.0..=2000.0)
                .logarithmic()
                .structural()
                .default_from(|params| if params.is("space", "ring") { 64 } else { 400 }.into()),
            code::layout_param(),
            azimuth,
            elevation,
            Param::number("amplitude", "amplitude", 1.0, 0.0..=10.0)
                .symbol("β")
                .slider(0.0..=2.0)
                .help("The length of the input, and so the depth of the cosine."),
            Param::number("baseline", "baseline", 0.0, -10.0..=10.0)
                .symbol("α")
                .slider(-2.0..=2.0)
                .help("Added to every potential. At −β or below, the population is silent."),
            Param::choice("noise", "noise", &["none", "gaussian", "poisson"])
                .help("Noise on each neuron's rate, drawn afresh every 50 ms."),
            Param::number("sigma", "noise deviation", 0.2, 0.0..=5.0)
                .symbol("σ")
                .slider(0.0..=1.0)
                .help("The standard deviation of the Gaussian noise, in units of activity.")
                .when(|params| params.is("noise", "gaussian")),
            Param::number("gain", "rate at activity 1", 100.0, 1.0..=10_000.0)
                .unit("Hz")
                .help("The Poisson rate of a neuron whose activity is 1.")
                .logarithmic()
                .when(|params| params.is("noise", "poisson")),
            code::spread_param(),
            code::tau_param(),
        ],
        readouts: vec![
            Readout::new("exact", "input v", "The input vector.").list(3).ink(Ink::Input),
            code::decoded_readout(
                "vector",
                "population vector P",
                "The vector decoded from the rates (eq. 5).",
            ),
            amplitude_error,
            angle_error,
            Readout::new("kappa", "κ(α, β)", "The normalisation of Table 1. Zero for a silent population."),
            Readout::new(
                "uniformity",
                "imbalance ε",
                "The length of the mean preferred direction. Zero is balanced.",
            ),
        ],
        guide: Guide {
            about: "Each neuron prefers a direction r, and fires by the cosine between r and the input. \
                    Let every neuron vote for its own direction, as loudly as it fires, and the votes add up to the input.",
            equations: &[
                "u_{r} = β (r · r_{v}) + α",
                "f(u) = max(u, 0)",
                "P = ∮ f(u_{r}) r dr / κ(α, β)",
                "ε = ‖Σ r_{i}‖ / N",
            ],
            things_to_try: &[
                "Drag the tip of the input.",
                "Lower α until the population falls silent.",
                "Make the layout random, then add neurons.",
            ],
        },
        check: |params| code::check_layout(params, "neurons"),
        build,
    }
}

#[derive(Clone)]
struct PopulationLab {
    population: Population,
    /// The ring that a sphere projects to (Fig. 2). Its neurons follow the sphere's.
    projection: Option<Population>,
    organizer: Option<Organizer>,
    epsilons: Vec<f32>,
    input: Input,
    /// What the noise added to each rate in the present window. Empty without noise.
    deviations: Vec<f64>,
    generator: Generator,
    /// The decoded vector, once in each window.
    trace: Trace,
    step: u64,
    settling: Countdown,
}

#[derive(Clone, Copy)]
struct Input {
    direction: Vector3<f64>,
    amplitude: f64,
    baseline: f64,
    noise: Noise,
    tau: f64,
}

impl Input {
    fn read(params: &Params) -> Self {
        let spikes_per_unit = params.number("gain") * STEPS_PER_WINDOW as f64 * DT;
        Self {
            direction: code::input_direction(params),
            amplitude: params.number("amplitude"),
            baseline: params.number("baseline"),
            noise: match params.text("noise") {
                "gaussian" => Noise::Gaussian { deviation: params.number("sigma"), correlation: 0.0 },
                "poisson" => Noise::Poisson { spikes_per_unit, correlation: 0.0 },
                _ => Noise::None,
            },
            tau: params.number("tau"),
        }
    }

    fn drive(&self) -> Drive {
        Drive { vector: self.amplitude * self.direction, uniform: self.baseline }
    }
}

fn build(params: &Params, seed: u64, task: &Task) -> Result<Box<dyn Simulation>> {
    let (space, count) = (code::space(params), params.count("neurons"));
    let organizer = params.is("layout", "self-organized").then(|| code::organizer(space, count, seed));
    let population = match &organizer {
        Some(organizer) => Population::new(space, organizer.directions().to_vec()),
        None => code::population(params, space, count, seed, task)?,
    };
    let mut lab = PopulationLab {
        epsilons: vec![uniformity_error(population.directions()) as f32],
        population,
        projection: (space == Space::Sphere).then(|| Population::even(Space::Ring, PROJECTION_NEURONS)),
        organizer,
        input: Input::read(params),
        deviations: Vec::new(),
        generator: random::stream(seed, "noise"),
        trace: Trace::new(200.0 * STEPS_PER_WINDOW as f64 * DT, 200, DT),
        step: 0,
        settling: Countdown::default(),
    };
    lab.apply(params);
    Ok(Box::new(lab))
}

impl PopulationLab {
    fn kappa(&self) -> f64 {
        self.population.space().kappa(self.input.baseline, self.input.amplitude)
    }

    /// The rates as they are observed: with this window's noise, except in silenced neurons.
    fn rates(&self) -> impl Iterator<Item = f64> {
        let deviations = self.deviations.iter().copied().chain(std::iter::repeat(0.0));
        let floor = if matches!(self.input.noise, Noise::Poisson { .. }) { 0.0 } else { f64::MIN };
        let observed = self
            .population
            .rates()
            .zip(deviations)
            .map(move |(rate, deviation)| (rate + deviation).max(floor));
        observed.zip(self.population.silenced()).map(|(rate, silenced)| if *silenced { 0.0 } else { rate })
    }

    fn vector(&self) -> Option<Vector3<f64>> {
        let fires = !self.population.is_silent() && self.rates().any(|rate| rate > 0.0);
        (self.kappa() > 0.0 && fires).then(|| self.population.integrate(self.rates()) / self.kappa())
    }

    fn organize(&mut self) {
        let Some(organizer) = self.organizer.as_mut().filter(|_| self.step <= ORGANIZING_STEPS) else {
            return;
        };
        let samples = code::SAMPLES_PER_NEURON * self.population.neuron_count() as u64;
        organizer
            .learn(samples * self.step / ORGANIZING_STEPS - samples * (self.step - 1) / ORGANIZING_STEPS);
        self.population.redirect(organizer.directions());
        if self.step.is_multiple_of(STEPS_PER_EPSILON) {
            self.epsilons.push(uniformity_error(organizer.directions()) as f32);
        }
    }

    fn draw_noise(&mut self) {
        self.deviations = self.population.rates().collect();
        self.input.noise.corrupt(&mut self.deviations, &mut self.generator);
        for (noisy, rate) in self.deviations.iter_mut().zip(self.population.rates()) {
            *noisy -= rate;
        }
    }

    fn step(&mut self) {
        self.step += 1;
        self.organize();
        let dt_over_tau = DT / self.input.tau;
        self.population.relax_towards(self.input.drive(), dt_over_tau);
        let is_new_window = self.step.is_multiple_of(STEPS_PER_WINDOW);
        if is_new_window && self.input.noise != Noise::None {
            self.draw_noise();
        }
        let vector = (is_new_window || self.projection.is_some()).then(|| self.vector()).flatten();
        if let Some(ring) = &mut self.projection {
            ring.relax_towards(vector.unwrap_or_default().into(), dt_over_tau);
        }
        if self.step >= STEPS_PER_WINDOW {
            self.trace.record(|| <[f64; 3]>::from(vector.unwrap_or(Vector3::repeat(f64::NAN))));
        }
        self.settling.tick();
    }
}

impl Simulation for PopulationLab {
    fn apply(&mut self, params: &Params) {
        self.input = Input::read(params);
        self.settling = Countdown::of(30.0 * self.input.tau);
        if self.input.noise == Noise::None {
            self.deviations.clear();
        }
    }

    fn advance(&mut self, steps: u64) {
        (0..steps).for_each(|_| self.step());
    }

    fn steps_to_settle(&self) -> u64 {
        let organized = ORGANIZING_STEPS + Countdown::of(30.0 * self.input.tau).steps();
        self.settling.steps().max(if self.organizer.is_some() {
            organized.saturating_sub(self.step)
        } else {
            0
        })
    }

    fn readouts(&self) -> Readings {
        let (space, vector, exact) = (self.population.space(), self.vector(), self.input.drive().vector);
        let mut readings = code::error_readings(vector, &exact);
        readings.extend([
            ("exact", code::components(space, Some(exact))),
            ("vector", code::components(space, vector)),
            ("kappa", self.kappa().into()),
            ("uniformity", uniformity_error(self.population.directions()).into()),
        ]);
        readings
    }

    fn pages(&self) -> Vec<Page> {
        let beside = if self.input.noise == Noise::None {
            "profile profile profile kappa kappa"
        } else {
            "profile profile profile scatter scatter"
        };
        let directions: &[&str] = if self.organizer.is_some() {
            &["directions uniformity", "directions bias"]
        } else {
            &["directions bias"]
        };
        let mut pages = vec![
            Page::new("Activity", &["profile profile profile curve curve", beside]),
            Page::new("Directions", directions),
        ];
        pages.push(match self.projection {
            Some(_) => Page::new("Projection", &["projection ring"]),
            None => Page::new("Votes", &["votes tuning"]),
        });
        pages
    }

    fn figure(&self, name: &str) -> Option<Figure> {
        figures::figure(self, name)
    }

    fn neuron_count(&self) -> usize {
        self.population.neuron_count() + self.projection.as_ref().map_or(0, Population::neuron_count)
    }

    fn silence(&mut self, silenced: &[bool]) {
        self.population.silence(silenced);
        if let Some(ring) = &mut self.projection {
            ring.silence(&silenced[self.population.neuron_count()..]);
        }
    }

    fn inspect(&self, neuron: usize) -> Option<Figure> {
        match self.rates().nth(neuron) {
            Some(rate) => Some(profiles::tuning(
                self.population.space(),
                &self.population.directions()[neuron],
                self.input.drive(),
                rate,
            )),
            None => profiles::tuning_in(self.projection.as_ref()?, neuron - self.population.neuron_count()),
        }
    }

    fn memory(&self) -> Memory {
        let directions = 25 * self.neuron_count();
        let moving = if self.organizer.is_some() { 2 * directions } else { 0 };
        Memory { state: 16 * self.neuron_count() + moving + self.trace.bytes(), shared: directions }
    }
}
