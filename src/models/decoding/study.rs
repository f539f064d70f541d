//! A recording with everything that is fitted to it.

use std::sync::Arc;

use nalgebra::Matrix2;
use rayon::prelude::*;

use super::{
    Cosine, Fit, LeftOut, NoiseModel, PooledRows, Quality, Recording, RowOrder, Sectors, Selectivity,
    SimulatedReaches, Split, Supports, Timeline, Unlabelled, VonMises,
};
use crate::memory::{Memory, bytes_of};
use crate::models::population::{Weighting, regularity};
use crate::{Result, Task};

/// The number of sectors that continuous directions are grouped into, for their selectivity.
const SELECTIVITY_SECTORS: usize = 36;

/// Whether the stimulus repeats after 360°, as a direction does, or after 180°, as an orientation does.
#[derive(Clone, Copy, PartialEq)]
pub enum Period {
    Direction,
    Orientation,
}

impl Period {
    /// The factor by which the user's angles are multiplied in a study, so that one period is one turn.
    pub fn factor(self) -> f64 {
        if self == Self::Direction { 1.0 } else { 2.0 }
    }
}

/// How the decoders are fitted and judged.
#[derive(Clone, Copy)]
pub struct Method {
    pub split: Split,
    /// How much each neuron counts in the population vector.
    pub weighting: Weighting,
    /// The seed of the shuffles.
    pub seed: u64,
}

/// What the rows were made from.
pub struct RowOrigin {
    /// The neurons' names.
    pub names: Vec<String>,
    pub period: Period,
    /// How many bins are summed into one row.
    pub pool: usize,
    pub timeline: Timeline,
    /// Whether a rate times its row's length can be a count. It cannot if rates were given without that length.
    pub has_counts: bool,
    /// Whether the rows may stand in the order in which they were recorded. Those of an axis of directions do not.
    pub may_be_in_order: bool,
}

/// What is measured of a neuron beyond its cosine.
pub struct NeuronTraits {
    pub curve: Option<VonMises>,
    pub selectivity: Option<Selectivity>,
    pub fano_factor: Option<f64>,
}

/// A recording with its tuning curves and decoders. All angles are in radians, and orientations are doubled.
pub struct Study {
    pub recording: Arc<Recording>,
    /// The same neurons' activity without directions, which the decoders are applied to.
    pub unlabelled: Option<Arc<Unlabelled>>,
    /// Where each row starts among the bins, from 0.
    pub starts: Vec<usize>,
    pub left_out: LeftOut,
    pub origin: RowOrigin,
    pub order: RowOrder,
    /// The rows of each distinct direction, if there are few of those.
    pub targets: Sectors,
    pub tuning: Vec<Cosine>,
    pub traits: Vec<NeuronTraits>,
    pub qualities: Vec<Quality>,
    /// The groups of rows in which tuning is shown and judged.
    pub sectors: Sectors,
    /// The decoders' fit to all the neurons.
    pub fit: Arc<Fit>,
    pub method: Method,
}

impl Study {
    /// Fits everything to the rows of a recording.
    pub fn new(
        PooledRows { recording, starts, left_out }: PooledRows,
        origin: RowOrigin,
        unlabelled: Option<Arc<Unlabelled>>,
        method: Method,
        task: &Task,
    ) -> Result<Self> {
        let recording = Arc::new(recording.with_weighting(method.weighting));
        let targets = Sectors::new(recording.directions(), 1);
        let sectors = recording.sectors();
        let order = match origin.may_be_in_order {
            true => RowOrder::of(recording.directions(), &targets, &sectors),
            false => RowOrder::MIXED,
        };
        let fit = Arc::new(Fit::of(
            (&recording, &order),
            unlabelled.as_deref(),
            (0..recording.neurons()).collect(),
            method,
            task,
        )?);
        let tuning = recording.tuning();
        let qualities = recording.qualities(&tuning, &sectors, &order, task)?;
        let mut traits = traits(&recording, &targets, &qualities, task)?;
        if !origin.has_counts {
            traits.iter_mut().for_each(|own| own.fano_factor = None);
        }
        Ok(Self {
            recording,
            unlabelled,
            starts,
            left_out,
            origin,
            order,
            targets,
            tuning,
            traits,
            qualities,
            sectors,
            fit,
            method,
        })
    }

    pub fn memory(&self) -> Memory {
        let names = bytes_of(&self.origin.names) + self.origin.names.iter().map(String::len).sum::<usize>();
        let curves = bytes_of(&self.tuning) + bytes_of(&self.traits) + bytes_of(&self.qualities);
        Memory::of_state(
            size_of::<Self>()
                + names
                + curves
                + bytes_of(&self.starts)
                + self.origin.timeline.starts().map_or(0, bytes_of),
        ) + self.order.memory()
            + self.targets.memory()
            + self.sectors.memory()
            + Memory::of_shared((self.recording.memory() + self.fit.memory()).total())
    }

    pub fn simulate(reaches: SimulatedReaches, method: Method, task: &Task) -> Result<Self> {
        let origin = RowOrigin {
            names: (1..=reaches.cells).map(|cell| format!("simulated {cell}")).collect(),
            period: Period::Direction,
            pool: 1,
            timeline: Timeline::Unknown,
            has_counts: true,
            may_be_in_order: true,
        };
        Self::new(reaches.bins(method.seed).pooled(1, 0.0)?, origin, None, method, task)
    }

    /// Fits the decoders again, to only these `neurons`.
    pub fn refit(&self, neurons: Vec<usize>, task: &Task) -> Result<Fit> {
        Fit::of((&self.recording, &self.order), self.unlabelled.as_deref(), neurons, self.method, task)
    }

    /// Converts an angle of the study to degrees as the user means them, which halves an orientation again.
    pub fn degrees(&self, radians: f64) -> f64 {
        radians.to_degrees() / self.origin.period.factor()
    }

    /// The times in seconds on a `timeline`. Rows without a clock have them only if the study is of a trace, since trials have gaps.
    pub fn times_on<'a>(&self, timeline: &'a Timeline) -> Option<&'a [f64]> {
        timeline.starts().filter(|_| self.order.is_smooth || matches!(timeline, Timeline::Clock(_)))
    }

    /// When each row starts, in seconds, if that [is known](Self::times_on).
    pub fn start_times(&self) -> Option<Vec<f64>> {
        let of_bins = self.times_on(&self.origin.timeline)?;
        Some(self.starts.iter().map(|start| of_bins[*start]).collect())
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

fn traits(
    recording: &Recording,
    targets: &Sectors,
    qualities: &[Quality],
    task: &Task,
) -> Result<Vec<NeuronTraits>> {
    let supports = Supports::new(recording.directions(), targets);
    let sectors = Sectors::new(recording.directions(), SELECTIVITY_SECTORS);
    let noise = NoiseModel::of(recording);
    let fit = |neuron: usize| {
        task.check()?;
        let rates = recording.rates(neuron);
        let means: Vec<f64> = sectors.means(rates).into_iter().map(|(mean, _)| mean).collect();
        Ok(NeuronTraits {
            curve: VonMises::fit(rates, &supports, qualities[neuron].inflation),
            selectivity: Selectivity::of(&sectors.angles, &means),
            fano_factor: noise.fano_factor(neuron),
        })
    };
    (0..recording.neurons()).into_par_iter().map(fit).collect()
}
