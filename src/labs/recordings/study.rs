//! A recording with everything that is fitted to it.

use std::sync::Arc;

use nalgebra::Matrix2;
use rayon::prelude::*;

use super::options::Period;
use super::params::Method;
use super::reading::Spiking;
use crate::labs::Deferred;
use crate::models::decoding::{
    Chance, Classified, Cosine, Decoded, Decoder, DroppingPoint, LeftOut, Quality, Recording, Sectors,
    Selectivity, SimulatedReaches, Split, VonMises, mean_error,
};
use crate::models::population::regularity;
use crate::param::choices;
use crate::statistics::mean;
use crate::{Result, Task};

/// A von Mises curve is fitted to continuous directions in so many sectors.
const FITTED_SECTORS: usize = 36;

/// Any of the lab's decoders.
#[derive(Clone, Copy, PartialEq)]
pub enum Rule {
    Vector,
    Linear,
    Likelihood,
    Bayes,
    Discriminant,
}

choices!(Rule {
    Discriminant => "discriminant",
    Bayes => "bayes",
    Likelihood => "likelihood",
    Linear => "linear",
    Vector => "vector",
});

/// What the decoders make of some of the neurons.
pub struct Fit {
    pub neurons: Vec<usize>,
    pub decoded: Decoded,
    classified: Classified,
    /// In radians, in the order of the rules.
    errors: [Option<f64>; 5],
    /// Of the discriminant, which every recording has.
    pub chance: Chance,
}

impl Fit {
    fn of(
        recording: &Recording,
        is_trace: bool,
        neurons: Vec<usize>,
        split: Split,
        seed: u64,
        task: &Task,
    ) -> Result<Self> {
        let decoded = recording.cross_validate(&neurons, split, task)?;
        let classified = recording.classify(&neurons, split, task)?;
        let chance = Chance::of(&classified.discriminant, recording.directions(), is_trace, seed);
        let fit = Self { neurons, decoded, classified, errors: [None; 5], chance };
        let rules = [Rule::Vector, Rule::Linear, Rule::Likelihood, Rule::Bayes, Rule::Discriminant];
        let errors = rules.map(|rule| Some(mean_error(fit.answers(rule)?, recording.directions())));
        Ok(Self { errors, ..fit })
    }

    /// For each row, from 0 to 2π. Signed values have no Poisson decoders.
    pub fn answers(&self, rule: Rule) -> Option<&[f64]> {
        let bayes = self.classified.bayes.as_deref();
        match rule {
            Rule::Vector => Some(self.decoded.angles(Decoder::Vector)),
            Rule::Linear => Some(self.decoded.angles(Decoder::Linear)),
            Rule::Likelihood => bayes.map(|_| self.decoded.angles(Decoder::Likelihood)),
            Rule::Bayes => bayes,
            Rule::Discriminant => Some(&self.classified.discriminant),
        }
    }

    pub fn error(&self, rule: Rule) -> Option<f64> {
        self.errors[rule as usize]
    }
}

/// Whether the direction is continuous, and changes little from one row to the next.
fn is_trace(recording: &Recording, targets: &Sectors) -> bool {
    let directions = recording.directions();
    let likeness = mean(directions.windows(2).map(|pair| (pair[1] - pair[0]).cos()));
    likeness.is_some_and(|likeness| likeness > 0.5) && !targets.are_targets
}

/// What the rows were made from.
pub struct Origin {
    pub period: Period,
    /// So many of the file's rows make one.
    pub pool: usize,
    /// For each of the file's rows, in seconds, if they are on one clock.
    pub start_times: Option<Vec<f64>>,
    pub spiking: Option<Spiking>,
}

/// A neuron's tuning, beyond its cosine.
pub struct Peaks {
    pub curve: Option<VonMises>,
    pub selectivity: Option<Selectivity>,
}

/// All its angles are in radians, with orientations doubled.
pub struct Study {
    pub recording: Arc<Recording>,
    pub names: Vec<String>,
    /// Where each row starts among the file's rows, from 0.
    pub starts: Vec<usize>,
    pub left_out: LeftOut,
    pub origin: Origin,
    pub is_trace: bool,
    /// The rows of each distinct direction, if there are few of those.
    pub targets: Sectors,
    pub tuning: Vec<Cosine>,
    pub peaks: Vec<Peaks>,
    pub qualities: Vec<Quality>,
    pub sectors: Sectors,
    /// From all the neurons.
    pub fit: Arc<Fit>,
    pub dropping_curve: Deferred<Vec<DroppingPoint>>,
    pub seed: u64,
}

impl Study {
    /// Takes what [`Bins::pooled`](crate::models::decoding::Bins::pooled) gives, and each neuron's name.
    pub fn new(
        (recording, starts, left_out): (Recording, Vec<usize>, LeftOut),
        names: Vec<String>,
        origin: Origin,
        Method { split, weighting }: Method,
        seed: u64,
        task: &Task,
    ) -> Result<Self> {
        let recording = Arc::new(recording.with_weighting(weighting));
        let targets = Sectors::new(recording.directions(), 1);
        let is_trace = is_trace(&recording, &targets);
        let fit = Arc::new(Fit::of(&recording, is_trace, (0..names.len()).collect(), split, seed, task)?);
        let tuning = recording.tuning();
        let sectors = recording.sectors();
        let dropped = Arc::clone(&recording);
        Ok(Self {
            qualities: recording.qualities(&tuning, &sectors, task)?,
            peaks: peaks(&recording, task)?,
            is_trace,
            targets,
            dropping_curve: Deferred::new("Dropping neurons", move |task| {
                dropped.dropping_curve(split, seed, task)
            }),
            recording,
            names,
            starts,
            left_out,
            origin,
            tuning,
            sectors,
            fit,
            seed,
        })
    }

    pub fn simulate(reaches: SimulatedReaches, method: Method, seed: u64, task: &Task) -> Result<Self> {
        let names = (1..=reaches.cells).map(|cell| format!("simulated {cell}")).collect();
        let origin = Origin { period: Period::Direction, pool: 1, start_times: None, spiking: None };
        Self::new(reaches.bins(seed).pooled(1, 0.0)?, names, origin, method, seed, task)
    }

    /// The decoders with only these `neurons`.
    pub fn refit(&self, neurons: Vec<usize>, split: Split, task: &Task) -> Result<Fit> {
        Fit::of(&self.recording, self.is_trace, neurons, split, self.seed, task)
    }

    /// One of its angles in the file's true degrees.
    pub fn degrees(&self, radians: f64) -> f64 {
        self.origin.period.degrees(radians)
    }

    /// Baraduc & Guigon's Q of the preferred directions, if any neuron has one.
    pub fn regularity(&self) -> Option<Matrix2<f64>> {
        let axes: Vec<_> = self.tuning.iter().filter_map(|cosine| Some(cosine.axis()?.push(0.0))).collect();
        (!axes.is_empty()).then(|| regularity(&axes).fixed_view::<2, 2>(0, 0).into())
    }

    /// The smaller eigenvalue of Q over the larger.
    pub fn roundness(&self) -> Option<f64> {
        let eigenvalues = self.regularity()?.symmetric_eigenvalues();
        Some(eigenvalues.min().max(0.0) / eigenvalues.max())
    }
}

fn peaks(recording: &Recording, task: &Task) -> Result<Vec<Peaks>> {
    let sectors = Sectors::new(recording.directions(), FITTED_SECTORS);
    let fit = |neuron: usize| {
        task.check()?;
        let rates = recording.rates(neuron);
        let means: Vec<f64> = sectors.means(rates).into_iter().map(|(mean, _)| mean).collect();
        Ok(Peaks {
            curve: VonMises::fit(rates, &sectors, &means),
            selectivity: Selectivity::of(&sectors.angles, &means),
        })
    };
    (0..recording.neurons()).into_par_iter().map(fit).collect()
}
