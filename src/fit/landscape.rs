//! The loss over the free parameters. A point has each as a share of the way between its bounds.

use std::collections::HashMap;
use std::sync::Mutex;

use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;

use super::aim::Aims;
use super::free::Free;
use crate::error::catch_panic;
use crate::platform::{lock, threads};
use crate::value::Changes;
use crate::{Error, Result, Run, Scene, Task};

/// Outputs that differ by less than this share of their size are alike. Where a run counts as settled makes such differences.
const ALIKE: f64 = 1e-4;
const NEGLIGIBLE: f64 = 1e-7;

/// The best point so far, as the user sees it.
#[derive(Clone, Debug)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Trial {
    pub changes: Changes,
    pub loss: f64,
    pub runs: usize,
}

/// The outputs at a point, or why there are none.
pub type Outputs = Result<DVector<f64>>;

#[derive(Clone)]
pub struct Best {
    pub point: Vec<f64>,
    pub outputs: DVector<f64>,
    pub loss: f64,
}

#[derive(Default)]
struct Memory {
    /// The outputs of each run, by its values and its seed.
    runs: HashMap<(Vec<u64>, u64), Outputs>,
    best: Option<Best>,
    /// The number of seeds over which outputs are averaged.
    seeds: usize,
}

pub struct Landscape<'a> {
    pub scene: &'a Scene,
    pub free: &'a [Free],
    pub aims: &'a Aims,
    pub task: &'a Task,
    watch: &'a (dyn Fn(Trial) + Sync),
    memory: Mutex<Memory>,
}

pub fn mean_of(outputs: &[DVector<f64>]) -> DVector<f64> {
    outputs.iter().sum::<DVector<f64>>() / outputs.len() as f64
}

impl<'a> Landscape<'a> {
    pub fn new(
        scene: &'a Scene,
        free: &'a [Free],
        aims: &'a Aims,
        task: &'a Task,
        watch: &'a (dyn Fn(Trial) + Sync),
    ) -> Self {
        Self { scene, free, aims, task, watch, memory: Mutex::new(Memory { seeds: 1, ..Memory::default() }) }
    }

    pub fn start(&self) -> Vec<f64> {
        self.free.iter().map(|free| free.share_of(free.start)).collect()
    }

    pub fn changes_at(&self, point: &[f64]) -> Changes {
        self.free
            .iter()
            .zip(point)
            .map(|(free, share)| (free.param.name.to_owned(), free.value_at(*share)))
            .collect()
    }

    pub fn run_count(&self) -> usize {
        lock(&self.memory).runs.len()
    }

    pub fn seeds(&self) -> usize {
        lock(&self.memory).seeds
    }

    /// Averages over so many `seeds` from now on. The losses so far no longer compare.
    pub fn average_over(&self, seeds: usize) {
        let mut memory = lock(&self.memory);
        (memory.seeds, memory.best) = (seeds, None);
    }

    pub fn best(&self) -> Option<Best> {
        lock(&self.memory).best.clone()
    }

    /// A run at a `point`, with the seed that comes `later` than the scene's by so many.
    pub fn run_at(&self, point: &[f64], later: u64) -> Result<Run> {
        let scene = self.scene.clone().changed(&self.changes_at(point))?;
        Run::with_task(&scene.with_seed(self.scene.seed + later), &self.task.part())
    }

    fn outputs_at(&self, point: &[f64], later: u64) -> Outputs {
        let bits = |(_, value): &(_, crate::Value)| value.as_number().unwrap_or_default().to_bits();
        let key = (self.changes_at(point).iter().map(bits).collect(), later);
        if let Some(known) = lock(&self.memory).runs.get(&key) {
            return known.clone();
        }
        let outputs = catch_panic(|| self.aims.outputs(self.run_at(point, later)?));
        lock(&self.memory).runs.insert(key, outputs.clone());
        outputs
    }

    /// The outputs at a `point` for each of some `seeds`, which count from the scene's.
    pub fn by_seed(&self, point: &[f64], seeds: std::ops::Range<usize>) -> Result<Vec<DVector<f64>>> {
        let outputs: Vec<Outputs> =
            seeds.into_par_iter().map(|later| self.outputs_at(point, later as u64)).collect();
        outputs.into_iter().collect()
    }

    /// The mean outputs at several `points`, without counting them as candidates. Only cancelling is an error of the whole.
    pub fn look(&self, points: &[Vec<f64>]) -> Result<Vec<Outputs>> {
        let seeds = self.seeds();
        let outputs = points.par_iter().map(|point| Ok(mean_of(&self.by_seed(point, 0..seeds)?))).collect();
        self.task.advance(points.len() as u64)?;
        Ok(outputs)
    }

    /// The mean outputs at several `points`, of which the best is kept.
    pub fn try_all(&self, points: &[Vec<f64>]) -> Result<Vec<Outputs>> {
        let mut all = Vec::new();
        // A few at a time, so that the user sees each improvement.
        for batch in points.chunks(threads::count()) {
            for (point, outputs) in batch.iter().zip(self.look(batch)?) {
                outputs.iter().for_each(|outputs| self.keep_if_best(point, outputs));
                all.push(outputs);
            }
        }
        Ok(all)
    }

    fn keep_if_best(&self, point: &[f64], outputs: &DVector<f64>) {
        let loss = self.aims.loss(outputs);
        if self.best().is_none_or(|best| loss < best.loss) {
            lock(&self.memory).best = Some(Best { point: point.to_vec(), outputs: outputs.clone(), loss });
            (self.watch)(Trial { changes: self.changes_at(point), loss, runs: self.run_count() });
        }
    }

    pub fn try_one(&self, point: &[f64]) -> Result<Outputs> {
        Ok(self.try_all(&[point.to_vec()])?.swap_remove(0))
    }

    /// Whether two sets of outputs differ by no more than the ends of two runs do.
    pub fn are_alike(&self, first: &DVector<f64>, second: &DVector<f64>) -> bool {
        self.aims.parts.iter().all(|part| {
            let size = part.rows.clone().fold(0.0, |size: f64, row| size.max(first[row].abs()));
            !part.rows.clone().any(|row| (first[row] - second[row]).abs() > ALIKE * size + NEGLIGIBLE)
        })
    }

    /// Whether another seed gives other outputs at a `point`.
    pub fn is_noisy_at(&self, point: &[f64]) -> Result<bool> {
        match self.by_seed(point, 0..3) {
            Err(Error::Cancelled) => Err(Error::Cancelled),
            Err(_) => Ok(true),
            Ok(outputs) => Ok(outputs[1..].iter().any(|other| !self.are_alike(&outputs[0], other))),
        }
    }

    /// The outputs' slopes at a `point`, a column for each free parameter. Each is from the differences at these `offsets` of
    /// its share. Where one is out of bounds or fails, the point itself stands in for it.
    pub fn slopes(&self, point: &[f64], offsets: impl Fn(usize) -> [f64; 2]) -> Result<DMatrix<f64>> {
        let moved = |index: usize| offsets(index).map(|offset| shifted(point, index, point[index] + offset));
        let points = Vec::from_iter((0..point.len()).flat_map(moved).chain([point.to_vec()]));
        let outputs = self.look(&points)?;
        let centre = outputs[points.len() - 1].clone()?;
        let column = |index: usize| {
            let [(low, below), (high, above)] = [2 * index, 2 * index + 1].map(|at| match &outputs[at] {
                Ok(outputs) => (points[at][index], outputs),
                Err(_) => (point[index], &centre),
            });
            ((above - below) / (high - low)).map(|slope| if slope.is_finite() { slope } else { 0.0 })
        };
        Ok(DMatrix::from_columns(&Vec::from_iter((0..point.len()).map(column))))
    }
}

/// A `point` with this `share` for the parameter at one `index`, or with its nearest bound.
pub fn shifted(point: &[f64], index: usize, share: f64) -> Vec<f64> {
    let mut moved = point.to_vec();
    moved[index] = share.clamp(0.0, 1.0);
    moved
}
