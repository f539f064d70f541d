//! A recording with everything that is fitted to it.

use std::sync::Arc;

use nalgebra::Matrix2;

use super::params::Method;
use crate::labs::Deferred;
use crate::models::decoding::{
    Cosine, Decoded, DroppingPoint, LeftOut, Quality, Recording, Sectors, SimulatedReaches, Split,
};
use crate::models::population::regularity;
use crate::{Result, Task};

/// What the decoders make of some of the neurons.
pub struct Fit {
    pub neurons: Vec<usize>,
    pub decoded: Decoded,
}

impl Fit {
    pub fn of(recording: &Recording, neurons: Vec<usize>, split: Split, task: &Task) -> Result<Self> {
        Ok(Self { decoded: recording.cross_validate(&neurons, split, task)?, neurons })
    }
}

pub struct Study {
    pub recording: Arc<Recording>,
    pub names: Vec<String>,
    /// Where each row starts among the file's rows, from 0.
    pub starts: Vec<usize>,
    pub left_out: LeftOut,
    pub tuning: Vec<Cosine>,
    pub qualities: Vec<Quality>,
    pub sectors: Sectors,
    /// From all the neurons.
    pub fit: Arc<Fit>,
    pub dropping_curve: Deferred<Vec<DroppingPoint>>,
}

impl Study {
    /// Takes what [`Bins::pooled`](crate::models::decoding::Bins::pooled) gives, and each neuron's name.
    pub fn new(
        (recording, starts, left_out): (Recording, Vec<usize>, LeftOut),
        names: Vec<String>,
        Method { split, weighting }: Method,
        seed: u64,
        task: &Task,
    ) -> Result<Self> {
        let recording = recording.with_weighting(weighting);
        let fit = Arc::new(Fit::of(&recording, (0..names.len()).collect(), split, task)?);
        let tuning = recording.tuning();
        let sectors = Sectors::new(recording.directions());
        let judge =
            |neuron: usize| task.check().map(|()| recording.quality(neuron, &tuning[neuron], &sectors));
        let qualities = (0..names.len()).map(judge).collect::<Result<_>>()?;
        let recording = Arc::new(recording);
        let dropped = Arc::clone(&recording);
        let dropping_curve =
            Deferred::new("Dropping neurons", move |task| dropped.dropping_curve(split, seed, task));
        Ok(Self { recording, names, starts, left_out, tuning, qualities, sectors, fit, dropping_curve })
    }

    pub fn simulate(reaches: SimulatedReaches, method: Method, seed: u64, task: &Task) -> Result<Self> {
        let names = (1..=reaches.cells).map(|cell| format!("simulated {cell}")).collect();
        Self::new(reaches.bins(seed).pooled(1, 0.0)?, names, method, seed, task)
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
