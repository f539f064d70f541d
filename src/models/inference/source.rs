//! Draws the counts of trials.

use std::sync::Arc;

use faer::linalg::matmul::triangular::{BlockStructure, matmul};
use faer::{Accum, Mat, Par};
use rand::{Rng, RngExt, SeedableRng};
use rand_distr::StandardNormal;

use super::poisson::PoissonTable;
use super::{Code, LANES, Lanes, Variability};
use crate::models::population::{Noise, poisson_count};
use crate::random::Generator;

/// Draws the counts of a code that is shown one stimulus over and over.
pub struct Source {
    code: Arc<Code>,
    stimulus: f64,
    /// The standard deviation of the stimulus from trial to trial, in degrees.
    jitter: f64,
    exposure: f64,
    /// The distribution of each neuron's count, if the noise is Poisson, the means are small and there is no
    /// jitter.
    tables: Option<Vec<PoissonTable>>,
    /// The bytes that the tables take. They are counted once, because a run's history asks often.
    table_bytes: usize,
}

impl Source {
    /// A source of trials of a `stimulus`. The `exposure` is a factor on each count's mean and variance, for a part
    /// of the window or a weaker cue.
    pub fn new(code: &Arc<Code>, stimulus: f64, jitter: f64, exposure: f64) -> Self {
        let design = &code.design;
        let are_few = exposure * design.highest_count() <= PoissonTable::LARGEST_MEAN;
        let has_tables = design.variability == Variability::Poisson && jitter == 0.0 && are_few;
        let tables = || code.means(stimulus).iter().map(|mean| PoissonTable::new(exposure * mean)).collect();
        let tables: Option<Vec<PoissonTable>> = has_tables.then(tables);
        let table_bytes = tables.iter().flatten().map(PoissonTable::bytes).sum();
        Self { code: Arc::clone(code), stimulus, jitter, exposure, tables, table_bytes }
    }

    /// Each neuron's count in a block of trials.
    pub fn draw(&self, generator: &mut Generator) -> Vec<Lanes> {
        self.clipped(self.draw_unclipped(generator))
    }

    /// The `counts`, with zero in place of any below it if the design says so.
    pub fn clipped(&self, mut counts: Vec<Lanes>) -> Vec<Lanes> {
        if self.code.design.is_clipped {
            counts.as_flattened_mut().iter_mut().for_each(|count| *count = count.max(0.0));
        }
        counts
    }

    /// Draws like [`draw`](Self::draw), for parts of a window, whose sum is what gets clipped.
    pub fn draw_unclipped(&self, generator: &mut Generator) -> Vec<Lanes> {
        if let Some(tables) = &self.tables {
            let mut fine = Generator::seed_from_u64(generator.next_u64());
            return tables.iter().map(|table| table.draw(generator, &mut fine)).collect();
        }
        let noise = self.gaussian_noise(generator);
        let mut means = self.code.means(self.stimulus);
        let mut counts = vec![[0.0; LANES]; means.len()];
        for lane in 0..LANES {
            if self.jitter > 0.0 {
                let shake: f64 = generator.sample(StandardNormal);
                means = self.code.means(self.stimulus + self.jitter * shake);
            }
            for (neuron, mean) in means.iter().enumerate().filter(|(neuron, _)| !self.code.lesion[*neuron]) {
                let mean = self.exposure * mean;
                let count = match &noise {
                    Some(noise) => mean + noise[(neuron, lane)],
                    None => poisson_count(mean, generator),
                };
                counts[neuron][lane] = count as f32;
            }
        }
        counts
    }

    /// The Gaussian noise of a block, with a row for each neuron and a column for each trial. `None` if the noise
    /// is Poisson.
    fn gaussian_noise(&self, generator: &mut Generator) -> Option<Mat<f64>> {
        let Variability::Gaussian { sigma, .. } = self.code.design.variability else { return None };
        let noise = Noise::Gaussian { deviation: sigma * self.exposure.sqrt(), correlation: 0.0 };
        let mut independent = Mat::zeros(self.code.design.neurons, LANES);
        for lane in 0..LANES {
            noise.corrupt(independent.col_as_slice_mut(lane), generator);
        }
        let Some(factor) = self.code.factor() else { return Some(independent) };
        let mut mixed = Mat::zeros(independent.nrows(), LANES);
        let lower = BlockStructure::TriangularLower;
        let full = BlockStructure::Rectangular;
        matmul(
            mixed.as_mut(),
            full,
            Accum::Replace,
            factor,
            lower,
            independent.as_ref(),
            full,
            1.0,
            Par::Seq,
        );
        Some(mixed)
    }

    /// The bytes of heap that the source holds, without its code.
    pub fn bytes(&self) -> usize {
        self.table_bytes
    }
}
