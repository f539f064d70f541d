//! A recording with everything that is fitted to it.

use std::sync::Arc;

use nalgebra::Matrix2;
use rayon::prelude::*;

use super::options::Period;
use super::params::Method;
use super::reading::Spiking;
use crate::labs::Deferred;
use crate::memory::{Memory, bytes_of};
use crate::models::decoding::{
    Chance, Classified, Cosine, Decoded, Decoder, DroppingPoint, LeftOut, PooledRows, Quality, Recording,
    RowOrder, Sectors, Selectivity, SimulatedReaches, Split, Supports, VonMises, error_interval, mean_error,
};
use crate::models::population::regularity;
use crate::param::choices;
use crate::{Result, Task};

/// The number of sectors that continuous directions are grouped into, for their selectivity.
const SELECTIVITY_SECTORS: usize = 36;

/// Any of the lab's decoders.
#[derive(Clone, Copy, PartialEq)]
pub enum DecoderKind {
    Vector,
    Linear,
    Likelihood,
    Bayes,
    Discriminant,
}

choices!(DecoderKind {
    Discriminant => "discriminant",
    Bayes => "bayes",
    Likelihood => "likelihood",
    Linear => "linear",
    Vector => "vector",
});

/// The cross-validated answers and errors of all five decoders, from some of the neurons.
pub struct Fit {
    /// The indices of the neurons that were used.
    pub neurons: Vec<usize>,
    pub decoded: Decoded,
    classified: Classified,
    /// Each decoder's mean absolute error in radians, in the order of the variants of [`DecoderKind`].
    errors: [Option<f64>; 5],
    /// The 95% confidence interval of each of those errors.
    intervals: [Option<[f64; 2]>; 5],
    /// The error by chance of the discriminant's answers. That decoder applies to every recording.
    pub chance: Chance,
}

impl Fit {
    fn of(
        recording: &Recording,
        order: &RowOrder,
        neurons: Vec<usize>,
        split: Split,
        seed: u64,
        task: &Task,
    ) -> Result<Self> {
        let decoded = recording.cross_validate(&neurons, split, task)?;
        let classified = recording.classify(&neurons, split, task)?;
        let chance = Chance::of(&classified.discriminant, recording.directions(), order, split, seed);
        let fit = Self { neurons, decoded, classified, errors: [None; 5], intervals: [None; 5], chance };
        let kinds = [
            DecoderKind::Vector,
            DecoderKind::Linear,
            DecoderKind::Likelihood,
            DecoderKind::Bayes,
            DecoderKind::Discriminant,
        ];
        let errors = kinds.map(|kind| Some(mean_error(fit.answers(kind)?, recording.directions())));
        let intervals =
            kinds.map(|kind| Some(error_interval(fit.answers(kind)?, recording.directions(), order)));
        Ok(Self { errors, intervals, ..fit })
    }

    /// A decoder's answer for each row, from 0 to 2π. Signed values have no answers from the Poisson decoders.
    pub fn answers(&self, kind: DecoderKind) -> Option<&[f64]> {
        let bayes = self.classified.bayes.as_deref();
        match kind {
            DecoderKind::Vector => Some(self.decoded.angles(Decoder::Vector)),
            DecoderKind::Linear => Some(self.decoded.angles(Decoder::Linear)),
            DecoderKind::Likelihood => bayes.map(|_| self.decoded.angles(Decoder::Likelihood)),
            DecoderKind::Bayes => bayes,
            DecoderKind::Discriminant => Some(&self.classified.discriminant),
        }
    }

    /// A decoder's mean absolute error in radians, if it has answers.
    pub fn error(&self, kind: DecoderKind) -> Option<f64> {
        self.errors[kind as usize]
    }

    /// The 95% confidence interval of a decoder's [error](Self::error).
    pub fn interval(&self, kind: DecoderKind) -> Option<[f64; 2]> {
        self.intervals[kind as usize]
    }

    pub fn memory(&self) -> Memory {
        Memory::of_state(size_of::<Self>() + bytes_of(&self.neurons))
            + self.decoded.memory()
            + self.classified.memory()
    }
}

/// What the rows were made from.
pub struct RowOrigin {
    pub period: Period,
    /// How many of the file's rows are summed into one row.
    pub pool: usize,
    /// When each of the file's rows starts, in seconds, if they are on one clock.
    pub start_times: Option<Vec<f64>>,
    pub spiking: Option<Spiking>,
    /// Whether the rows may stand in the order in which they were recorded. Those of an axis of directions do not.
    pub may_be_in_order: bool,
}

impl RowOrigin {
    fn memory(&self) -> Memory {
        Memory::of_state(self.start_times.as_deref().map_or(0, bytes_of))
            + self.spiking.as_ref().map(Spiking::memory).unwrap_or_default()
    }
}

/// A neuron's tuning, beyond its cosine.
pub struct Peaks {
    pub curve: Option<VonMises>,
    pub selectivity: Option<Selectivity>,
}

/// A recording with its tuning curves and decoders. All angles are in radians, and orientations are doubled.
pub struct Study {
    pub recording: Arc<Recording>,
    /// The neurons' names.
    pub names: Vec<String>,
    /// Where each row starts among the file's rows, from 0.
    pub starts: Vec<usize>,
    pub left_out: LeftOut,
    pub origin: RowOrigin,
    pub order: RowOrder,
    /// The rows of each distinct direction, if there are few of those.
    pub targets: Sectors,
    pub tuning: Vec<Cosine>,
    pub peaks: Vec<Peaks>,
    pub qualities: Vec<Quality>,
    /// The groups of rows in which tuning is shown and judged.
    pub sectors: Sectors,
    /// The decoders' fit to all the neurons.
    pub fit: Arc<Fit>,
    pub dropping_curve: Deferred<Vec<DroppingPoint>>,
    pub seed: u64,
}

impl Study {
    /// Fits everything to the rows of a recording. `names` has a name for each neuron.
    pub fn new(
        PooledRows { recording, starts, left_out }: PooledRows,
        names: Vec<String>,
        origin: RowOrigin,
        Method { split, weighting }: Method,
        seed: u64,
        task: &Task,
    ) -> Result<Self> {
        let recording = Arc::new(recording.with_weighting(weighting));
        let targets = Sectors::new(recording.directions(), 1);
        let sectors = recording.sectors();
        let order = match origin.may_be_in_order {
            true => RowOrder::of(recording.directions(), &targets, &sectors),
            false => RowOrder::MIXED,
        };
        let fit = Arc::new(Fit::of(&recording, &order, (0..names.len()).collect(), split, seed, task)?);
        let tuning = recording.tuning();
        let qualities = recording.qualities(&tuning, &sectors, &order, task)?;
        let dropped = Arc::clone(&recording);
        Ok(Self {
            peaks: peaks(&recording, &targets, &qualities, task)?,
            qualities,
            order,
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

    pub fn memory(&self) -> Memory {
        let names = bytes_of(&self.names) + self.names.iter().map(String::len).sum::<usize>();
        let curves = bytes_of(&self.tuning) + bytes_of(&self.peaks) + bytes_of(&self.qualities);
        Memory::of_state(size_of::<Self>() + names + curves + bytes_of(&self.starts))
            + self.origin.memory()
            + self.order.memory()
            + self.targets.memory()
            + self.sectors.memory()
            + Memory::of_shared((self.recording.memory() + self.fit.memory()).total())
    }

    pub fn simulate(reaches: SimulatedReaches, method: Method, seed: u64, task: &Task) -> Result<Self> {
        let names = (1..=reaches.cells).map(|cell| format!("simulated {cell}")).collect();
        let origin = RowOrigin {
            period: Period::Direction,
            pool: 1,
            start_times: None,
            spiking: None,
            may_be_in_order: true,
        };
        Self::new(reaches.bins(seed).pooled(1, 0.0)?, names, origin, method, seed, task)
    }

    /// Fits the decoders again, to only these `neurons`.
    pub fn refit(&self, neurons: Vec<usize>, split: Split, task: &Task) -> Result<Fit> {
        Fit::of(&self.recording, &self.order, neurons, split, self.seed, task)
    }

    /// Converts an angle of the study to degrees as the file means them, which halves an orientation again.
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

fn peaks(recording: &Recording, targets: &Sectors, qualities: &[Quality], task: &Task) -> Result<Vec<Peaks>> {
    let supports = Supports::new(recording.directions(), targets);
    let sectors = Sectors::new(recording.directions(), SELECTIVITY_SECTORS);
    let fit = |neuron: usize| {
        task.check()?;
        let rates = recording.rates(neuron);
        let means: Vec<f64> = sectors.means(rates).into_iter().map(|(mean, _)| mean).collect();
        Ok(Peaks {
            curve: VonMises::fit(rates, &supports, qualities[neuron].inflation),
            selectivity: Selectivity::of(&sectors.angles, &means),
        })
    };
    (0..recording.neurons()).into_par_iter().map(fit).collect()
}
