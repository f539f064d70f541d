//! The two decoders over many trials, beside the Cramér-Rao bound.

use std::sync::Arc;

use nalgebra::{Matrix6, Vector6};

use super::settings::Settings;
use super::{VECTOR_INK, stage};
use crate::figure::{Axis, Figure, Ink, Mark, Symbol};
use crate::geometry::rigid::RigidMotion;
use crate::labs::Readings;
use crate::models::motion::{Accuracy, MotionCell, MotionPopulation, Trial};

/// The spike counts that one step draws and decodes, which keeps the lab faster than real time.
const COUNTS_PER_STEP: usize = 10_000;
const MOST_DOTS: usize = 300;
const COMPONENTS: [&str; 6] = ["U_{x}", "U_{y}", "U_{z}", "Ω_{x}", "Ω_{y}", "Ω_{z}"];

/// The trials since the motion, the firing or the lesion last changed.
#[derive(Clone)]
pub struct Trials {
    accuracy: Accuracy,
    first: Arc<Vec<Trial>>,
    bound: Option<Matrix6<f64>>,
    /// The share of the cells whose rate is cut off at zero.
    clipped: f64,
}

impl Trials {
    pub const BYTES: usize = MOST_DOTS * size_of::<Trial>();

    pub fn new(population: &MotionPopulation, settings: &Settings) -> Self {
        let is_clipped = |cell: &&MotionCell| settings.firing.linear_rate(cell.drive(&settings.motion)) < 0.0;
        let cells = population.cells();
        Self {
            accuracy: Accuracy::default(),
            first: Arc::default(),
            bound: population.cramer_rao(&settings.motion, settings.window),
            clipped: cells.iter().filter(is_clipped).count() as f64 / cells.len() as f64,
        }
    }

    pub fn done(&self) -> usize {
        self.accuracy.trials
    }

    fn batch(population: &MotionPopulation) -> usize {
        // Below some 200 cells, the cost of a trial no longer falls with their number.
        COUNTS_PER_STEP.div_ceil(population.cells().len().max(200))
    }

    pub fn batches_left(&self, population: &MotionPopulation, settings: &Settings) -> u64 {
        (settings.trials - self.done()).div_ceil(Self::batch(population)) as u64
    }

    pub fn run_batch(&mut self, population: &MotionPopulation, settings: &Settings, seed: u64) {
        let indices = self.done()..settings.trials.min(self.done() + Self::batch(population));
        if indices.is_empty() {
            return;
        }
        let trials = Trial::run(population, &settings.motion, settings.window, seed, indices);
        self.accuracy.add(&trials, &settings.motion);
        if let room @ 1.. = MOST_DOTS - self.first.len() {
            Arc::make_mut(&mut self.first).extend(trials.into_iter().take(room));
        }
    }

    fn least_errors(&self) -> Option<Vector6<f64>> {
        self.bound.map(|bound| bound.diagonal())
    }

    pub fn readings(&self) -> Readings {
        vec![
            ("rmse_vector", self.accuracy.vector_errors().map(Accuracy::overall).into()),
            ("rmse_likelihood", self.accuracy.likelihood_errors().map(Accuracy::overall).into()),
            ("cramer_rao", self.least_errors().map(Accuracy::overall).into()),
            ("trials_done", self.done().into()),
            ("clipped", self.clipped.into()),
        ]
    }

    pub fn warnings(&self) -> Vec<String> {
        let warnings = [
            (self.bound.is_none(), "Too few cells fire to sense all six components, so there is no bound."),
            (
                self.clipped > 0.0,
                "Some rates are cut off at zero. That bends the cosine, and the bound need not be reached.",
            ),
        ];
        warnings.into_iter().filter(|(applies, _)| *applies).map(|(_, text)| text.to_owned()).collect()
    }

    /// A limit for errors that holds still while the trials come in.
    fn error_limit(&self, deviations: f64) -> f64 {
        let bias = self.accuracy.vector_errors().map_or(0.0, |errors| errors.max().sqrt());
        let needed =
            (deviations * self.least_errors().map_or(1.0, |errors| errors.max().sqrt())).max(1.2 * bias);
        stage::limit(needed)
    }

    /// The estimates of the x and z components that start at `first` in [`COMPONENTS`].
    pub fn cloud(&self, settings: &Settings, title: &str, first: usize) -> Figure {
        let (x, z) = (first, first + 2);
        let place = |motion: &RigidMotion| [x, z].map(|component| motion.components()[component]);
        let (exact, reach) = (place(&settings.motion), self.error_limit(4.0));
        let unit = if first == 0 { "m/s" } else { "rad/s" };
        let axis = |component: usize, middle: f64| {
            Axis::new(format!("{} ({unit})", COMPONENTS[component]), middle - reach..=middle + reach)
        };
        let dots = |decoder: fn(&Trial) -> &RigidMotion, ink| {
            Mark::dots(self.first.iter().map(|trial| place(decoder(trial))), ink).weight(0.6).opacity(0.65)
        };
        let ellipse = |bound: Matrix6<f64>| {
            let covariance = nalgebra::matrix![bound[(x, x)], bound[(x, z)]; bound[(z, x)], bound[(z, z)]];
            Mark::ellipse(exact.into(), covariance, 2.0, Ink::Exact).labelled("bound, 2σ")
        };
        Figure::map(title, axis(x, exact[0]), axis(z, exact[1]))
            .with(dots(|trial| &trial.vector, VECTOR_INK).labelled("vector"))
            .with(dots(|trial| &trial.likelihood, Ink::Network).labelled("likelihood"))
            .with_all(self.bound.map(ellipse))
            .with(Mark::symbols([exact], Symbol::Plus, Ink::Exact).weight(2.0))
    }

    pub fn errors(&self) -> Figure {
        let roots = |errors: Option<Vector6<f64>>| {
            errors.into_iter().flat_map(|errors| (0..6).map(move |k| (k as f64, errors[k].sqrt())))
        };
        let bars = |errors, offset: f64, ink: Ink, label: &'static str| {
            roots(errors).map(move |(at, error)| bar(at + offset, 0.3, error, ink).labelled(label))
        };
        let bounds = roots(self.least_errors()).map(|(at, error)| [[at - 0.42, error], [at + 0.42, error]]);
        let title = format!("Errors over {} trials", self.done());
        Figure::chart(
            title,
            Axis::categories("", COMPONENTS),
            Axis::new("RMS error", 0.0..=self.error_limit(1.5)),
        )
        .with_all(bars(self.accuracy.vector_errors(), -0.17, VECTOR_INK, "population vector (eq. 18)"))
        .with_all(bars(self.accuracy.likelihood_errors(), 0.17, Ink::Network, "likelihood (eq. 19)"))
        .with(Mark::segments(bounds, Ink::Exact).labelled("Cramér-Rao bound"))
    }
}

pub fn bar(middle: f64, width: f64, height: f64, ink: Ink) -> Mark {
    let (left, right) = (middle - 0.5 * width, middle + 0.5 * width);
    Mark::area([middle, 0.5 * height], [[left, 0.0], [left, height], [right, height], [right, 0.0]], ink)
}
