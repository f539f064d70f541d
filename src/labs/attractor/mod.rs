//! A recurrent population that holds a bump of activity, and multiplies with it.

mod drift;
mod figures;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use nalgebra::Vector3;

use self::drift::Drift;
use super::common::code::{self, Countdown, DT};
use super::common::{Trace, profiles};
use super::{Guide, Lab, Memory, Readings, Readout, Simulation};
use crate::figure::{Figure, Ink, Page};
use crate::models::attractor::{Attractor, OutputRule, RUNAWAY};
use crate::models::population::{Drive, SHORTEST_VECTOR};
use crate::param::{Param, Params};
use crate::{Error, Result, Task};

/// The most neurons in all the copies that drift.
const MOST_DRIFTING: usize = 500_000;

pub fn lab() -> Lab {
    let [azimuth, elevation] = code::direction_params();
    Lab {
        name: "attractor",
        title: "Attractor network",
        paper: code::PAPER,
        dt: DT,
        params: vec![
            code::eta_param(0.3),
            Param::number("h", "uniform input", 0.5, -10.0..=10.0)
                .symbol("h")
                .slider(-1.0..=1.5)
                .help("The same input to every neuron. Above zero it sustains a bump, and below zero it switches it off."),
            Param::number("beta_v", "vector input", 0.4, 0.0..=10.0)
                .symbol("β_{v}")
                .slider(0.0..=1.5)
                .help("The length of the vectorial input, which tells the bump where to be."),
            azimuth,
            elevation,
            code::output_rule_param(),
            code::space_param(),
            code::layout_param(),
            Param::integer("neurons", "neurons", 256, 3..=100_000)
                .symbol("N")
                .help("The size of each layer. The default is 256 on the ring and 800 on the sphere.")
                .slider(3.0..=2000.0)
                .logarithmic()
                .structural()
                .folded()
                .default_from(|params| if params.is("space", "ring") { 256 } else { 800 }.into()),
            Param::integer("starts", "drifting starts", 0, 0..=200)
                .help("Copies of the network that get h alone, each started in another direction. The Drift page follows them.")
                .structural()
                .folded(),
            code::spread_param(),
            code::tau_param(),
        ],
        readouts: vec![
            Readout::new("alpha", "baseline α", "The baseline of the cosine fitted to the potentials."),
            Readout::new("beta", "amplitude β", "The amplitude of the cosine fitted to the potentials.").ink(Ink::Network),
            Readout::new("beta_predicted", "β by eq. 16", "The amplitude h/η + β_{v}/χ that eq. 16 predicts."),
            code::decoded_readout("direction", "bump direction", "The unit vector decoded from the first layer's rates."),
            code::decoded_readout("output", "output vector", "The population vector of the second layer."),
            Readout::new("gamma", "γ", "The scale of the lateral weights, 1/κ(η, 1)."),
            Readout::new("chi", "χ", "1 − γκ₀. Without h, the network amplifies its input by 1/χ."),
            Readout::new("attractors", "resting places", "How many separate places, 5° or more apart, the drifting starts are at."),
        ],
        guide: Guide {
            about: "Neurons with like directions excite each other, and opposite ones inhibit. A uniform input h then grows \
                    a bump in proportion to itself. A second layer keeps just that product.",
            equations: &[
                "τ du/dt = −u + ∮ w f(u′) dr′ + x",
                "w = γ (r · r′),  x = r · v + h",
                "β ≈ h/η + β_{v}/χ",
                "output ≈ h v/‖v‖",
            ],
            things_to_try: &[
                "Take β_{v} to zero: the bump stays.",
                "Take h below zero: it goes out.",
                "Make the layout random: a free bump drifts.",
            ],
        },
        check,
        build,
    }
}

fn check(params: &Params) -> Result<()> {
    if params.count("starts") * params.count("neurons") > MOST_DRIFTING {
        return Err(Error::input(format!("starts times neurons must be at most {MOST_DRIFTING}")));
    }
    code::check_layout(params, "neurons")
}

/// The first layer's neurons have the indices from 0, and the second layer's follow.
#[derive(Clone)]
struct AttractorLab {
    attractor: Attractor,
    silenced_outputs: Arc<[bool]>,
    drift: Option<Drift>,
    direction: Vector3<f64>,
    drive: Drive,
    rule: OutputRule,
    tau: f64,
    /// The fitted β, eq. 16's β, h and β_v.
    trace: Trace,
    settling: Countdown,
}

fn build(params: &Params, seed: u64, task: &Task) -> Result<Box<dyn Simulation>> {
    let population = code::population(params, code::space(params), params.count("neurons"), seed, task)?;
    let mut attractor = Attractor::new(population, params.number("eta"));
    let drift = (params.count("starts") > 0).then(|| Drift::new(&attractor, params.count("starts"), seed));
    // A flat start is an unstable balance that only rounding would tip, so a trace of a bump tips it.
    attractor.population_mut().relax_towards((1e-3 * code::input_direction(params)).into(), f64::INFINITY);
    let mut lab = AttractorLab {
        attractor,
        silenced_outputs: Arc::new([]),
        drift,
        direction: Vector3::x(),
        drive: Drive::default(),
        rule: OutputRule::Corrected,
        tau: 0.0,
        trace: Trace::new(4.0, 200, DT),
        settling: Countdown::default(),
    };
    lab.apply(params);
    Ok(Box::new(lab))
}

impl AttractorLab {
    fn layer_size(&self) -> usize {
        self.attractor.population().neuron_count()
    }

    fn output_rates(&self) -> Vec<f64> {
        let rate = |(neuron, rate): (usize, f64)| {
            if self.silenced_outputs.get(neuron) == Some(&true) { 0.0 } else { rate }
        };
        self.attractor.output_rates(self.drive, self.rule).enumerate().map(rate).collect()
    }

    fn output(&self) -> Option<Vector3<f64>> {
        let (population, rates) = (self.attractor.population(), self.output_rates());
        rates
            .iter()
            .any(|rate| *rate > SHORTEST_VECTOR)
            .then(|| population.integrate(rates) / population.space().kappa_zero())
    }

    fn bump_direction(&self) -> Option<Vector3<f64>> {
        self.attractor.population().vector().try_normalize(SHORTEST_VECTOR)
    }

    /// Eq. 16 holds for h from zero up. Below, it is shown where it reaches zero.
    fn predicted_amplitude(&self) -> f64 {
        self.attractor.coupling().approximate_amplitude(self.drive.uniform, self.drive.vector.norm()).max(0.0)
    }
}

impl Simulation for AttractorLab {
    fn apply(&mut self, params: &Params) {
        self.attractor.set_eta(params.number("eta"));
        self.direction = code::input_direction(params);
        self.drive = Drive { vector: params.number("beta_v") * self.direction, uniform: params.number("h") };
        (self.rule, self.tau) = (code::output_rule(params), params.number("tau"));
        let slowest = self.attractor.coupling().slowest_time(self.drive.uniform, self.drive.vector.norm());
        let time_constants =
            (25.0 * slowest).max(if self.drift.is_some() { drift::TIME_CONSTANTS } else { 0.0 });
        self.settling = Countdown::of(time_constants * self.tau.max(DT));
    }

    fn advance(&mut self, steps: u64) {
        let (predicted, drive) = (self.predicted_amplitude(), self.drive);
        for _ in 0..steps {
            self.attractor.step(drive, DT / self.tau);
            if let Some(drift) = &mut self.drift {
                drift.step(self.attractor.coupling().eta(), drive.uniform, DT / self.tau);
            }
            let amplitude = || self.attractor.population().fitted_cosine().vector.norm();
            self.trace.record(|| [amplitude(), predicted, drive.uniform, drive.vector.norm()]);
            self.settling.tick();
        }
    }

    fn steps_to_settle(&self) -> u64 {
        self.settling.steps()
    }

    fn readouts(&self) -> Readings {
        let (population, coupling) = (self.attractor.population(), self.attractor.coupling());
        let fit = population.fitted_cosine();
        let mut readings = vec![
            ("alpha", fit.uniform.into()),
            ("beta", fit.vector.norm().into()),
            ("beta_predicted", self.predicted_amplitude().into()),
            ("direction", code::components(population.space(), self.bump_direction())),
            ("output", code::components(population.space(), self.output())),
            ("gamma", coupling.gamma().into()),
            ("chi", coupling.chi().into()),
        ];
        readings.extend(self.drift.as_ref().map(|drift| ("attractors", drift.resting_places().into())));
        readings
    }

    fn pages(&self) -> Vec<Page> {
        let mut pages = vec![
            Page::new(
                "Bump",
                &["profile profile profile curve curve", "profile profile profile history history"],
            ),
            Page::new("Gain", &["family amplitude"]),
            Page::new("Two layers", &["block output", "layers output", "layers output"]),
            Page::new("Weights", &["weights matrix"]),
        ];
        pages.extend(self.drift.as_ref().map(|_| Page::new("Drift", &["drift drift drift speed speed"])));
        pages
    }

    fn figure(&self, name: &str) -> Option<Figure> {
        match name {
            "drift" => Some(self.drift.as_ref()?.trails(self.attractor.population())),
            "speed" => Some(self.drift.as_ref()?.distances()),
            _ => figures::figure(self, name),
        }
    }

    fn neuron_count(&self) -> usize {
        2 * self.layer_size()
    }

    fn silence(&mut self, silenced: &[bool]) {
        self.attractor.population_mut().silence(silenced);
        self.silenced_outputs = silenced[self.layer_size()..].into();
        if let Some(drift) = &mut self.drift {
            drift.silence(silenced);
        }
    }

    fn inspect(&self, neuron: usize) -> Option<Figure> {
        let population = self.attractor.population();
        let Some(output) = neuron.checked_sub(self.layer_size()) else {
            return profiles::tuning_in(population, neuron);
        };
        let cosine = self.output().unwrap_or_default().into();
        Some(profiles::tuning(
            population.space(),
            population.directions().get(output)?,
            cosine,
            self.output_rates()[output],
        ))
    }

    fn warnings(&self) -> Vec<String> {
        let stable = self
            .attractor
            .coupling()
            .approximate_amplitude(self.drive.uniform.abs(), self.drive.vector.norm());
        let runs_away = self.attractor.population().rates().any(|rate| rate > 0.01 * RUNAWAY + 10.0 * stable);
        let warning = "The activity runs away: these directions are too uneven for so small an η. Raise η, or add neurons.";
        runs_away.then(|| warning.to_owned()).into_iter().collect()
    }

    fn memory(&self) -> Memory {
        let state = 8 * self.layer_size() + self.trace.bytes() + self.drift.as_ref().map_or(0, Drift::bytes);
        Memory { state, shared: 26 * self.layer_size() }
    }
}
