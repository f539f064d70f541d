//! Runs. Python's threads may share one, and then take turns.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Mutex;
use std::time::Instant;

use popscope::{Result, Task, Value};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::convert::{Changes, columns_of, dict_of, numpy_of, object_of};
use crate::errors::respelled;
use crate::picture::Picture;
use crate::scene::{Motion, Scene};
use crate::work::{self, WATCH_INTERVAL, lock};

/// What is known of how long a run's calls take. One that is expected to be brief starts no thread, which would cost more than a step.
#[derive(Clone, Default)]
struct Pace {
    /// The real seconds that a second of model time has last taken.
    seconds_per_second: Option<f64>,
    /// The parameters that can be set without a build.
    live_params: Option<HashSet<String>>,
    were_readouts_brief: bool,
}

/// The part of a `record` with this `name`.
fn part<'a>(record: &'a Value, name: &str) -> Option<&'a Value> {
    let Value::Record(parts) = record else { return None };
    parts.iter().find(|(own, _)| own == name).map(|(_, value)| value)
}

fn live_params_of(run: &popscope::Run) -> HashSet<String> {
    let description = run.present_scene().describe();
    let params = part(&description, "params").and_then(Value::as_list).unwrap_or_default();
    let live = params.iter().filter(|param| part(param, "structural") == Some(&Value::Flag(false)));
    live.filter_map(|param| Some(part(param, "name")?.as_text()?.to_owned())).collect()
}

#[pyclass(frozen, module = "popscope._core")]
pub struct Run {
    /// It is locked only without the GIL, or two threads could each wait for the other.
    run: Mutex<popscope::Run>,
    pace: Mutex<Pace>,
}

/// A population's name, its rates, its preferences, and what those are.
type PopulationParts<'py> = (String, Bound<'py, PyAny>, Bound<'py, PyAny>, Vec<String>);

impl Run {
    fn of(run: popscope::Run) -> Self {
        Self { run: Mutex::new(run), pace: Mutex::default() }
    }

    fn work<T: Send>(
        &self,
        py: Python<'_>,
        is_brief: bool,
        label: &str,
        work: impl FnOnce(&mut popscope::Run) -> Result<T> + Send,
    ) -> PyResult<T> {
        work::either(py, is_brief, label, |task: &Task| {
            let mut run = lock(&self.run);
            run.set_task(task);
            work(&mut run)
        })
    }

    fn brief<T: Send>(&self, py: Python<'_>, look: impl FnOnce(&popscope::Run) -> T + Send) -> PyResult<T> {
        self.work(py, true, "", |run| Ok(look(run)))
    }

    fn long<T: Send>(
        &self,
        py: Python<'_>,
        label: &str,
        work: impl FnOnce(&mut popscope::Run) -> Result<T> + Send,
    ) -> PyResult<T> {
        self.work(py, false, label, work)
    }

    /// Does work that may build another network, whose pace is then unknown.
    fn rebuilding<T: Send>(
        &self,
        py: Python<'_>,
        label: &str,
        work: impl FnOnce(&mut popscope::Run) -> Result<T> + Send,
    ) -> PyResult<T> {
        *lock(&self.pace) = Pace::default();
        self.long(py, label, work)
    }
}

#[pymethods]
impl Run {
    #[new]
    fn new(py: Python<'_>, scene: &Scene) -> PyResult<Self> {
        work::long(py, "building", |task| popscope::Run::with_task(&scene.0, task)).map(Self::of)
    }

    fn copy(&self, py: Python<'_>) -> PyResult<Self> {
        self.brief(py, popscope::Run::clone).map(Self::of)
    }

    fn advance(&self, py: Python<'_>, seconds: f64) -> PyResult<()> {
        let is_brief = lock(&self.pace)
            .seconds_per_second
            .is_some_and(|pace| pace * seconds < WATCH_INTERVAL.as_secs_f64());
        self.work(py, is_brief, "running", |run| {
            let (began, before) = (Instant::now(), run.time());
            run.advance(seconds)?;
            if run.time() > before {
                lock(&self.pace).seconds_per_second =
                    Some(began.elapsed().as_secs_f64() / (run.time() - before));
            }
            Ok(())
        })
    }

    fn settle(&self, py: Python<'_>) -> PyResult<()> {
        self.rebuilding(py, "running", popscope::Run::settle)
    }

    fn set(&self, values: &Bound<'_, PyDict>) -> PyResult<()> {
        let (py, changes) = (values.py(), Changes::of(values)?);
        let are_live = |live: &HashSet<String>| changes.0.iter().all(|(name, _)| live.contains(name));
        let is_brief = lock(&self.pace).live_params.as_ref().is_some_and(are_live);
        if is_brief {
            return self.work(py, true, "", |run| run.set(changes.iter()));
        }
        let live =
            self.rebuilding(py, "building", |run| run.set(changes.iter()).map(|()| live_params_of(run)))?;
        lock(&self.pace).live_params = Some(live);
        Ok(())
    }

    fn set_at(&self, seconds: f64, values: &Bound<'_, PyDict>) -> PyResult<()> {
        let changes = Changes::of(values)?;
        self.rebuilding(values.py(), "building", |run| run.set_at(seconds, changes.iter()))
    }

    fn start_moving(&self, py: Python<'_>, name: &str, motion: &Motion) -> PyResult<()> {
        self.rebuilding(py, "building", |run| run.start_moving(name, motion.0.clone()))
    }

    fn time(&self, py: Python<'_>) -> PyResult<f64> {
        self.brief(py, popscope::Run::time)
    }

    fn is_settled(&self, py: Python<'_>) -> PyResult<bool> {
        self.brief(py, popscope::Run::is_settled)
    }

    fn warnings(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.brief(py, |run| run.warnings().iter().map(|warning| respelled(warning)).collect())
    }

    fn params<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        dict_of(py, &self.brief(py, popscope::Run::params)?)
    }

    fn readouts<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (began, is_brief) = (Instant::now(), lock(&self.pace).were_readouts_brief);
        let readouts = self.work(py, is_brief, "measuring", |run| run.readouts())?;
        lock(&self.pace).were_readouts_brief = began.elapsed() < WATCH_INTERVAL;
        dict_of(py, &readouts)
    }

    fn populations<'py>(&self, py: Python<'py>) -> PyResult<Vec<PopulationParts<'py>>> {
        let parts = |own: popscope::Population| {
            Ok((own.name, numpy_of(py, own.rates)?, numpy_of(py, own.preferred)?, own.quantities))
        };
        self.long(py, "measuring", |run| run.populations())?.into_iter().map(parts).collect()
    }

    fn record<'py>(
        &self,
        py: Python<'py>,
        seconds: Option<f64>,
        every: Option<f64>,
        populations: Vec<String>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let names = Vec::from_iter(populations.iter().map(String::as_str));
        let dict = PyDict::new(py);
        for (name, array) in self.rebuilding(py, "recording", |run| run.record(seconds, every, &names))? {
            dict.set_item(name, numpy_of(py, array)?)?;
        }
        Ok(dict)
    }

    fn record_to(&self, py: Python<'_>, path: PathBuf, every: f64, populations: Vec<String>) -> PyResult<()> {
        let names = Vec::from_iter(populations.iter().map(String::as_str));
        self.rebuilding(py, "recording", |run| run.record_to(&path, every, &names))
    }

    fn table_names(&self, py: Python<'_>) -> PyResult<Vec<&'static str>> {
        self.brief(py, popscope::Run::table_names)
    }

    fn table<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyDict>> {
        columns_of(py, &self.long(py, "measuring", |run| run.table(name))?)
    }

    fn pages(&self, py: Python<'_>) -> PyResult<Vec<(&'static str, Vec<&'static str>)>> {
        self.brief(py, popscope::Run::pages)
    }

    fn picture(&self, py: Python<'_>, figures: Vec<String>, page: Option<&str>) -> PyResult<Picture> {
        let names = Vec::from_iter(figures.iter().map(String::as_str));
        let draw = |run: &mut popscope::Run| {
            page.map_or_else(|| run.picture(&names), |title| run.picture_of_page(title))
        };
        self.long(py, "drawing", draw).map(Picture)
    }

    fn stability<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        object_of(py, &self.long(py, "finding the modes", |run| run.stability())?)
    }

    fn follow<'py>(&self, py: Python<'py>, knob: &str, start: f64, end: f64) -> PyResult<Bound<'py, PyAny>> {
        object_of(py, &self.long(py, "following", |run| run.follow(knob, start, end))?)
    }

    fn scene(&self, py: Python<'_>) -> PyResult<Scene> {
        self.brief(py, popscope::Run::scene).map(Scene)
    }

    fn present_scene(&self, py: Python<'_>) -> PyResult<Scene> {
        self.brief(py, popscope::Run::present_scene).map(Scene)
    }
}
