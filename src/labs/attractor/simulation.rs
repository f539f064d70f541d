//! Builds and steps the attractor lab.

use std::f64::consts::TAU;

use nalgebra::Vector3;

use super::params::Settings;
use super::past::Past;
use crate::figure::Point;
use crate::geometry::sphere::wrapped;
use crate::labs::common::Trace;
use crate::labs::common::populations::{by_direction, of_model};
use crate::labs::common::sauser::{DT, LayoutKind, settling_steps};
use crate::labs::common::stability::Stability;
use crate::labs::{Dynamics, Intervention, Lesions, Populations, Settling, Simulation};
use crate::memory::Memory;
use crate::models::attractor::{Attractor, Coupling, Diffusion, Drift, Heading, TwoLayers};
use crate::models::population::{Drive, Population, Space};
use crate::random::{self, Generator};
use crate::value::Changes;
use crate::{Result, Task};

/// The names of the first layer, which is the recurrent one, and of the second.
pub const BUMP: &str = "bump";
pub const OUTPUT: &str = "output";

#[derive(Clone)]
pub struct AttractorLab {
    pub settings: Settings,
    layers: TwoLayers,
    pub drift: Option<Drift>,
    /// The recent past of the fitted β, eq. 16's β, h and β_v, in this order.
    pub trace: Trace,
    pub past: Past,
    pub diffusion: Option<Diffusion>,
    pub stability: Stability,
    /// The bump's azimuth at the start of the last step.
    heading: Heading,
    /// The input's azimuth in radians. It follows each change the short way round, as the bump does, and so counts whole turns.
    azimuth: f64,
    /// The sum of the head's turns so far, in radians.
    turned: f64,
    generator: Generator,
    seed: u64,
    /// Whether any neuron of the first layer is silenced.
    is_lesioned: bool,
}

impl AttractorLab {
    pub fn attractor(&self) -> &Attractor {
        &self.layers.attractor
    }

    /// The first layer, which is the recurrent one.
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

    /// The head's true azimuth in radians, not wrapped.
    pub fn head(&self) -> f64 {
        self.azimuth + self.turned
    }

    pub fn has_turned(&self) -> bool {
        self.turned != 0.0 || self.settings.landmark > 0.0
    }

    /// The bump's azimuth in degrees, not wrapped.
    pub fn heading(&self) -> Option<f64> {
        Some(self.heading.following(&self.attractor().direction()?).0.to_degrees())
    }

    pub fn heading_error(&self) -> Option<f64> {
        Some(wrapped(self.heading()? - self.head().to_degrees()))
    }

    /// The sum of all inputs to the first layer.
    pub fn drive(&self) -> Drive {
        self.settings.drive(self.head())
    }

    /// The direction of the summed vectorial inputs. If they sum to zero, it is the direction that is set for the
    /// first.
    pub fn input_direction(&self) -> Vector3<f64> {
        self.drive().vector.try_normalize(1e-12).unwrap_or(self.settings.direction)
    }

    /// The growth of the variance that the copies show, in square degrees a second.
    pub fn measured_diffusion(&self) -> Option<f64> {
        Some(self.diffusion.as_ref()?.rate()?.to_degrees().to_degrees() / DT)
    }

    /// The growth of the variance by theory, in square degrees a second. `None` if h is too low to hold a bump.
    pub fn predicted_diffusion(&self) -> Option<f64> {
        let Settings { uniform, noise, tau, .. } = self.settings;
        let rate = self.coupling().diffusion(uniform, noise, self.layer_size());
        (uniform > 1e-6).then(|| rate.to_degrees().to_degrees() / tau)
    }

    /// Gives the recurrent layer these `potentials`, and the η of the settings.
    pub fn set_state(&mut self, potentials: &[f64]) {
        self.layers.attractor.set_eta(self.settings.eta);
        self.layers.attractor.population_mut().set_potentials(potentials);
    }

    fn start_diffusion(&mut self) {
        let Settings { copies, direction, uniform, noise, tau, .. } = self.settings;
        let start =
            || Diffusion::new(self.attractor(), copies, direction, uniform, noise, DT / tau, self.seed);
        self.diffusion = (copies > 0).then(start);
    }

    fn step(&mut self) {
        let Settings { eta, tau, turn, .. } = self.settings;
        let drive = self.drive();
        let predicted = self.predicted_amplitude();
        let attractor = &mut self.layers.attractor;
        let lateral = attractor.step_with(drive, self.settings.perturbation(), DT / tau, &mut self.generator);
        self.heading = self.heading.following(&lateral);
        self.turned += turn * DT;
        if let Some(drift) = &mut self.drift {
            drift.step(eta, drive.uniform, DT / tau);
        }
        if let Some(diffusion) = &mut self.diffusion {
            diffusion.step();
        }
        let head = self.head();
        let attractor = &self.layers.attractor;
        let amplitude = || attractor.population().fitted_cosine().vector.norm();
        self.trace.record(|| [amplitude(), predicted, drive.uniform, drive.vector.norm()]);
        let bump =
            || attractor.direction().map_or(f64::NAN, |direction| self.heading.following(&direction).0);
        self.past.record(attractor.population(), || [bump(), head].map(f64::to_degrees));
    }

    /// The baseline α of the cosine that is fitted to the potentials.
    pub fn baseline(&self) -> f64 {
        self.population().fitted_cosine().uniform
    }

    /// The amplitude β of the cosine that is fitted to the potentials.
    pub fn amplitude(&self) -> f64 {
        self.population().fitted_cosine().vector.norm()
    }

    /// The amplitude β by eq. 16. That equation holds for h from zero up, and below it is cut off at zero.
    pub fn predicted_amplitude(&self) -> f64 {
        let drive = self.drive();
        self.coupling().approximate_amplitude(drive.uniform, drive.vector.norm()).max(0.0)
    }

    pub fn output_rates(&self) -> Vec<f64> {
        self.layers.output_rates(self.drive(), self.settings.rule)
    }

    pub fn output(&self) -> Option<Vector3<f64>> {
        self.layers.output(self.drive(), self.settings.rule)
    }
}

/// Starts a tiny bump along `direction`. Flat activity is an unstable balance, which otherwise only rounding would
/// upset.
fn break_symmetry(attractor: &mut Attractor, direction: Vector3<f64>, baseline: f64) {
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
        let head = settings.azimuth;
        if settings.is_perturbed() {
            // A bump that is still growing would turn too fast, and noise would decide where it forms.
            attractor.form_bump(settings.drive(head), settings.direction);
        } else {
            break_symmetry(&mut attractor, settings.direction, 0.0);
        }
        let mut lab = Self {
            settings,
            past: Past::new(attractor.population()),
            layers: TwoLayers::new(attractor),
            drift,
            trace: Trace::new(4.0, 200, DT),
            diffusion: None,
            stability: Stability::default(),
            heading: Heading(head),
            azimuth: head,
            turned: 0.0,
            generator: random::stream(seed, "noise"),
            seed,
            is_lesioned: false,
        };
        lab.start_diffusion();
        Ok(lab)
    }

    fn apply(&mut self, settings: Settings) {
        self.layers.attractor.set_eta(settings.eta);
        self.azimuth = settings.azimuth + TAU * ((self.azimuth - settings.azimuth) / TAU).round();
        let is_free = settings.uniform > 0.0 && settings.drive(self.head()).vector == Vector3::zeros();
        if is_free && self.amplitude() < 1e-9 {
            let baseline = self.baseline();
            break_symmetry(&mut self.layers.attractor, settings.direction, baseline);
        }
        let dropped = settings.dropped.filter(|_| settings.dropped != self.settings.dropped);
        if let Some((drift, direction)) = self.drift.as_mut().zip(dropped) {
            drift.drop_bump(direction);
        }
        // A branch's figure knows of η, h and β_v itself.
        let besides_knobs = |own: &Settings| {
            (own.direction, own.second_input, own.landmark, own.tau, own.noise > 0.0, own.turn != 0.0)
        };
        if besides_knobs(&settings) == besides_knobs(&self.settings) {
            self.stability.note_tuning();
        } else {
            self.stability.note_new_equations();
        }
        let of_copies = |settings: &Settings| [settings.eta, settings.uniform, settings.noise, settings.tau];
        if of_copies(&std::mem::replace(&mut self.settings, settings)) != of_copies(&settings) {
            self.start_diffusion();
        }
    }

    fn advance(&mut self, steps: u64) {
        if steps > 0 {
            self.stability.note_motion();
        }
        (0..steps).for_each(|_| self.step());
    }

    fn dynamics(&self) -> Option<&dyn Dynamics> {
        Some(self)
    }

    fn intervene(&mut self, intervention: &Intervention, task: &Task) -> Result<()> {
        let (frozen, present) = (self.frozen(), self.population().potentials().to_vec());
        let potentials = self.stability.potentials_after(intervention, frozen.as_ref(), present, task)?;
        self.set_state(&potentials);
        Ok(())
    }

    fn pick(&self, figure: &str, point: Point) -> Changes {
        self.stability.pick(self, figure, point)
    }

    fn settling(&self) -> Settling {
        let drive = self.drive();
        let tau = self.settings.tau;
        let mut time_constants = 25.0 * self.coupling().slowest_time(drive.uniform, drive.vector.norm());
        if self.has_drift() {
            time_constants = time_constants.max(Drift::TIME_CONSTANTS);
        }
        Settling::after_change(settling_steps(time_constants * tau.max(DT)))
            .and(Settling::work_left(self.diffusion.as_ref().map_or(0, Diffusion::steps_left)))
    }

    fn moving_parts(&self) -> Vec<f64> {
        if self.settings.is_perturbed() {
            return Vec::new();
        }
        let drifting = self.drift.iter().flat_map(Drift::directions);
        [self.population().vector()].into_iter().chain(drifting).flat_map(<[f64; 3]>::from).collect()
    }

    fn populations(&self) -> Populations<'_> {
        let bump = self.population();
        Populations(vec![
            of_model(BUMP, bump),
            by_direction(OUTPUT, bump.space(), bump.directions(), || self.output_rates()),
        ])
    }

    fn silence(&mut self, lesions: &Lesions<'_>) {
        let [bump, output] = lesions.by_population[..] else { return };
        self.layers.silence(bump, output);
        self.is_lesioned = bump.contains(&true);
        self.stability.note_new_equations();
        if let Some(drift) = &mut self.drift {
            drift.silence(bump);
        }
        self.start_diffusion();
    }

    fn memory(&self) -> Memory {
        let drift = self.drift.as_ref().map_or(0, Drift::bytes);
        let diffusion = self.diffusion.as_ref().map_or(0, Diffusion::bytes);
        self.layers.memory() + self.past.memory() + Memory::of_state(self.trace.bytes() + drift + diffusion)
    }

    fn warnings(&self) -> Vec<String> {
        [self.layout_warnings(), self.perturbation_warnings()].concat()
    }
}

impl AttractorLab {
    fn perturbation_warnings(&self) -> Vec<String> {
        let Settings { noise, uniform, eta, .. } = self.settings;
        let turn = self.settings.perturbation().turn.abs();
        let is_free = self.drive().vector == Vector3::zeros() && self.space() == Space::Ring;
        // The mean speed is √(ω² − roughness²), which is 2% short here.
        let is_held_back = turn > 0.0 && is_free && self.attractor().roughness() > 0.2 * turn;
        let is_too_noisy = self.diffusion.is_some() && noise > 0.35 * uniform / eta;
        let warnings = [
            (
                is_held_back,
                "The gaps between the neurons hold so slow a turn back. Add neurons, or turn faster.",
            ),
            (
                is_too_noisy,
                "The noise is too strong for the theory, which needs σ below a third of the bump's height.",
            ),
            // At 0.8 the copies spread 4% faster than predicted, and at 0.9 17%.
            (
                self.diffusion.is_some() && eta > 0.8,
                "Above η = 0.8 the theory predicts too little diffusion.",
            ),
            (
                self.diffusion.is_some() && self.is_lesioned,
                "The theory of diffusion is for a whole ring, and does not hold with a lesion.",
            ),
            (
                self.has_drift() && self.settings.is_perturbed(),
                "The copies on the Drift page get neither noise nor a turn.",
            ),
        ];
        warnings.into_iter().filter(|(holds, _)| *holds).map(|(_, warning)| warning.to_owned()).collect()
    }

    fn layout_warnings(&self) -> Vec<String> {
        let drive = self.drive();
        let placement = self.settings.placement;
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
