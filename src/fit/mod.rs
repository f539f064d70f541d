//! Tuning parameters until readouts meet an aim. `docs/fitting.md` describes the methods.

mod aim;
mod free;
mod intervals;
mod landscape;
mod leverage;
mod report;
mod search;
#[cfg(test)]
mod tests;
mod verdict;

use std::path::Path;

pub(crate) use self::aim::Aim;
use self::aim::Aims;
use self::free::Free;
use self::landscape::Landscape;
pub(crate) use self::landscape::Trial;
pub(crate) use self::leverage::leverages;
pub use self::report::Fitted;
use crate::import::course::CourseFile;
use crate::import::samples::Samples;
use crate::scene::PlainScene;
use crate::{Error, Result, Scene, Task};

/// A noisy model is fitted on the mean of so many seeds, unless told otherwise.
const USUAL_SEEDS: usize = 8;
const MOST_SEEDS: usize = 1000;

/// A search for the parameters at which a scene meets its aims, as `popscope fit` does it. Readouts go by their columns
/// in CSV files, so the first component of `output` is `output_1`.
///
/// ```
/// use popscope::{Fit, Scene, Task};
///
/// let fit = Fit::new(Scene::load("attractor")?).free("eta", 0.05, 0.9).target("beta", 3.0);
/// let fitted = fit.run(&Task::default())?;
/// assert!(fitted.converged && fitted.loss < 1e-8);
/// # Ok::<(), popscope::Error>(())
/// ```
#[derive(Clone)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
#[must_use]
pub struct Fit {
    scene: PlainScene,
    free: Vec<(String, [f64; 2])>,
    aims: Vec<Aim>,
    seeds: usize,
    /// Whether the scene had arrays in memory, which its plain form lacks.
    had_arrays: bool,
}

impl Fit {
    /// A fit of this `scene`, which still needs a free parameter and an aim.
    pub fn new(scene: Scene) -> Self {
        let had_arrays = !scene.params.held.is_empty();
        Self {
            had_arrays,
            scene: PlainScene::new(scene),
            free: Vec::new(),
            aims: Vec::new(),
            seeds: USUAL_SEEDS,
        }
    }

    /// Lets the number of this `name` take any value between two bounds.
    pub fn free(mut self, name: &str, from: f64, to: f64) -> Self {
        self.free.push((name.to_owned(), [from, to]));
        self
    }

    pub(crate) fn aim(mut self, aim: Aim) -> Self {
        self.aims.push(aim);
        self
    }

    /// Asks that a `readout` ends at this `value`.
    pub fn target(self, readout: &str, value: f64) -> Self {
        self.aim(Aim::Target(readout.to_owned(), value))
    }

    /// Asks that a `readout` ends as small as it can.
    pub fn minimize(self, readout: &str) -> Self {
        self.aim(Aim::Least(readout.to_owned()))
    }

    /// Asks that a `readout` ends as large as it can.
    pub fn maximize(self, readout: &str) -> Self {
        self.aim(Aim::Greatest(readout.to_owned()))
    }

    /// Asks that a `readout` follows a `column` of the data file at `path` over time.
    pub fn matching(self, readout: &str, path: &Path, column: &str) -> Self {
        let file = CourseFile { path: path.to_owned(), value: column.to_owned(), time: String::new() };
        self.aim(Aim::Match(readout.to_owned(), file.into()))
    }

    /// Asks that a `readout` has these `values` at these model `times`, in seconds.
    pub fn matching_samples(self, readout: &str, times: Vec<f64>, values: Vec<f64>) -> Self {
        self.aim(Aim::Match(readout.to_owned(), Samples { times, columns: vec![values] }.into()))
    }

    /// Sets how many `seeds` are averaged if the readouts depend on the seed.
    pub fn with_seeds(self, seeds: usize) -> Self {
        Self { seeds, ..self }
    }

    /// Searches. An aim that is out of reach is no error: the result is the nearest that was found, with a warning.
    pub fn run(&self, task: &Task) -> Result<Fitted> {
        self.run_watched(task, &|_| {})
    }

    /// Searches like [`run`](Self::run), and shows each improvement to `watch`.
    pub(crate) fn run_watched(&self, task: &Task, watch: &(dyn Fn(Trial) + Sync)) -> Result<Fitted> {
        if self.free.is_empty() || self.aims.is_empty() {
            return Err(Error::input("a fit needs a parameter that may move, and an aim"));
        }
        if self.had_arrays {
            return Err(Error::input(
                "a fit cannot read arrays that are in memory. Save them as a data file",
            ));
        }
        if !(1..=MOST_SEEDS).contains(&self.seeds) {
            return Err(Error::input(format!(
                "the number of seeds must be from 1 to {MOST_SEEDS}, not {}",
                self.seeds
            )));
        }
        let scene = self.scene.clone().resolve()?.with_tracks_read(task)?;
        let mut free: Vec<Free> = Vec::new();
        for (name, bounds) in &self.free {
            if free.iter().any(|other| other.param.name == name) {
                return Err(Error::input(format!("{name} is freed twice")));
            }
            free.push(Free::new(&scene, name, *bounds)?);
        }
        let aims = Aims::read(&scene, &self.aims, task)?;
        let landscape = Landscape::new(&scene, &free, &aims, task, watch);
        let search = search::lowest(&landscape, self.seeds)?;
        verdict::judge(&landscape, search)
    }
}
