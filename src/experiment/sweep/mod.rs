//! One scene, run over a grid of parameters and seeds.

mod dimension;
mod figure;
mod plain;
pub mod rows;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub use dimension::Dimension;
pub use figure::Tally;
pub use plain::PlainSweep;

use crate::error::catch_panic;
use crate::param::Kind;
use crate::platform::threads;
use crate::value::Changes;
use crate::{Error, Result, Run, Scene, Task, Value};

pub const MOST_RUNS: usize = 1_000_000;

/// One scene, run at each point of a grid of parameters and with several seeds, as `popscope sweep` does it.
///
/// Runs are numbered from 0. The seed changes fastest, and the first parameter slowest.
///
/// ```
/// use popscope::{Scene, Sweep, Task};
///
/// let sweep = Sweep::over(Scene::load("attractor")?, [("eta", vec![0.2.into(), 0.4.into()])], 3)?;
/// let sheet = sweep.rows(0..sweep.run_count(), &Task::default())?;
/// assert_eq!((&sheet.columns[1][..], sheet.rows.len()), ("eta", 6));
/// # Ok::<(), popscope::Error>(())
/// ```
#[derive(Clone)]
pub struct Sweep {
    pub(crate) scene: Scene,
    pub(crate) dimensions: Vec<Dimension>,
    pub(crate) seeds: usize,
}

/// How a run ended.
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Measurement {
    /// When the run ended, in seconds of model time.
    pub time: f64,
    /// A value for each of the lab's columns.
    pub cells: Vec<Value>,
    pub warnings: Vec<String>,
}

pub type Outcome = Result<Measurement>;

impl Sweep {
    /// A sweep in which each parameter that is `varied` takes its values. The `seeds` are the scene's and those after it.
    pub fn over<'a>(
        scene: Scene,
        varied: impl IntoIterator<Item = (&'a str, Vec<Value>)>,
        seeds: usize,
    ) -> Result<Self> {
        let dimension = |(name, values)| Dimension::list(scene.params.declaration(name)?, values);
        let dimensions = varied.into_iter().map(dimension).collect::<Result<_>>()?;
        Self::new(scene, dimensions, seeds)
    }

    pub(crate) fn new(scene: Scene, dimensions: Vec<Dimension>, seeds: usize) -> Result<Self> {
        for (index, dimension) in dimensions.iter().enumerate() {
            if dimensions[..index].iter().any(|other| other.param.name == dimension.param.name) {
                return Err(Error::input(format!("{} is varied twice", dimension.param.name)));
            }
            if scene.tracks().any(|track| track.param.name == dimension.param.name) {
                return Err(Error::input(format!(
                    "{} cannot be varied while it follows a track",
                    dimension.param.name
                )));
            }
        }
        let runs =
            dimensions.iter().map(|dimension| dimension.values.len() as f64).product::<f64>() * seeds as f64;
        if !(1.0..=MOST_RUNS as f64).contains(&runs) {
            return Err(Error::input(format!(
                "a sweep can have from 1 to {MOST_RUNS} runs, and this grid with its seeds has {runs}"
            )));
        }
        Ok(Self { scene, dimensions, seeds })
    }

    /// The number of runs: that of the grid's points times that of the seeds.
    pub fn run_count(&self) -> usize {
        self.seeds * self.dimensions.iter().map(|dimension| dimension.values.len()).product::<usize>()
    }

    pub(crate) fn seed_of(&self, run: usize) -> u64 {
        self.scene.seed + (run % self.seeds) as u64
    }

    /// The values of the varied parameters in a run.
    pub(crate) fn changes_of(&self, run: usize) -> Changes {
        let mut stride = self.run_count();
        let value = |dimension: &Dimension| {
            stride /= dimension.values.len();
            (dimension.param.name.to_owned(), dimension.values[run / stride % dimension.values.len()].clone())
        };
        self.dimensions.iter().map(value).collect()
    }

    /// The roles that the scene gives to a file's columns hold for every file that is swept over.
    fn scene_of(&self, run: usize) -> Result<Scene> {
        let roles = self.scene.params.iter().filter(|(param, _)| param.is_reset_by_another());
        let held = roles.map(|(param, value)| (param.name.to_owned(), value.clone()));
        let changes: Changes = held.chain(self.changes_of(run)).collect();
        Ok(self.scene.clone().changed(&changes)?.with_seed(self.seed_of(run)))
    }

    /// The data files that any of the runs may read.
    pub(crate) fn data_files(&self) -> BTreeSet<PathBuf> {
        let names_files = |dimension: &&Dimension| matches!(dimension.param.kind, Kind::Path(_) | Kind::Text);
        let dimensions = self.dimensions.iter().filter(names_files).cloned().collect();
        let grid = Self { scene: self.scene.clone(), dimensions, seeds: 1 };
        let scenes = (0..grid.run_count()).filter_map(|run| grid.scene_of(run).ok());
        scenes.flat_map(|scene| scene.data_files()).chain(self.scene.data_files()).collect()
    }

    /// A sentence on each varied parameter that can have no effect.
    pub fn warnings(&self) -> Vec<String> {
        let idle = self.idle_params().into_iter();
        let idle = idle
            .map(|name| format!("{name} does not apply with these settings, so varying it changes nothing"));
        let overruled = self.dimensions.iter().filter_map(|dimension| {
            let name = dimension.param.name;
            Some(format!(
                "a cue sets {name} at {} s, in place of the varied value",
                self.scene.overruled_at(name)?
            ))
        });
        idle.chain(overruled).collect()
    }

    /// The varied parameters that apply in none of the runs.
    pub(crate) fn idle_params(&self) -> Vec<&'static str> {
        let scenes = || (0..self.run_count()).step_by(self.seeds).filter_map(|run| self.scene_of(run).ok());
        let params = self.dimensions.iter().map(|dimension| &dimension.param);
        params
            .filter(|param| {
                scenes().next().is_some() && scenes().all(|scene| !(param.applies)(&scene.params))
            })
            .map(|param| param.name)
            .collect()
    }

    fn outcome_of(&self, run: usize, task: &Task) -> Outcome {
        catch_panic(|| {
            let scene = self.scene_of(run)?;
            let mut run = Run::with_task(&scene, &task.part())?;
            run.settle()?;
            let cells = scene.lab.cells(&run.readouts()?);
            Ok(Measurement { time: run.time(), cells, warnings: run.warnings() })
        })
    }

    /// Does `runs` on `threads` threads, and hands each outcome to `deliver` as it comes.
    ///
    /// A run that fails is an outcome like any other. Only cancelling, or an error from `deliver`, ends the sweep.
    pub(crate) fn execute(
        &self,
        runs: &[usize],
        threads: usize,
        task: &Task,
        deliver: impl Fn(usize, Outcome) -> Result<()> + Sync,
    ) -> Result<()> {
        let sweep = Self { scene: self.scene.clone().with_tracks_read(task)?, ..self.clone() };
        task.begin(runs.len() as u64);
        let next = AtomicUsize::new(0);
        threads::on_each(threads.clamp(1, runs.len().max(1)), || {
            while let Some(run) = runs.get(next.fetch_add(1, Relaxed)) {
                let outcome = sweep.outcome_of(*run, task);
                task.check()?;
                deliver(*run, outcome).inspect_err(|_| next.store(runs.len(), Relaxed))?;
                task.advance(1)?;
            }
            Ok(())
        })
    }
}
