//! Sweeps and fits, which each run one scene many times.

use std::path::PathBuf;

use popscope::Value;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::convert::{Changes, columns_of, object_of};
use crate::scene::Scene;
use crate::work::{self, brief, long};

#[pyclass(frozen, module = "popscope._core")]
pub struct Sweep(popscope::Sweep);

#[pymethods]
impl Sweep {
    #[new]
    fn new(scene: &Scene, vary: &Bound<'_, PyDict>, seeds: usize) -> PyResult<Self> {
        let lists = Changes::of(vary)?;
        let values_in = |list: Value| if let Value::List(values) = list { values } else { vec![list] };
        let varied = Vec::from_iter(lists.iter().map(|(name, list)| (name, values_in(list))));
        brief(vary.py(), || popscope::Sweep::over(scene.0.clone(), varied, seeds)).map(Self)
    }

    fn run_count(&self) -> usize {
        self.0.run_count()
    }

    fn warnings(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        brief(py, || Ok(self.0.warnings()))
    }

    /// The rows of the runs from `start` to before `stop`. Zero `threads` stand for one on each core.
    fn rows<'py>(
        &self,
        py: Python<'py>,
        start: usize,
        stop: usize,
        threads: usize,
        label: &str,
    ) -> PyResult<Bound<'py, PyDict>> {
        columns_of(
            py,
            &long(py, label, |task| work::pool(threads)?.install(|| self.0.rows(start..stop, task)))?,
        )
    }
}

#[pyclass(frozen, module = "popscope._core")]
pub struct Fit(popscope::Fit);

#[pymethods]
impl Fit {
    #[new]
    fn new(scene: &Scene) -> Self {
        Self(popscope::Fit::new(scene.0.clone()))
    }

    fn free(&self, name: &str, start: f64, end: f64) -> Self {
        Self(self.0.clone().free(name, start, end))
    }

    fn target(&self, readout: &str, value: f64) -> Self {
        Self(self.0.clone().target(readout, value))
    }

    fn minimize(&self, readout: &str) -> Self {
        Self(self.0.clone().minimize(readout))
    }

    fn maximize(&self, readout: &str) -> Self {
        Self(self.0.clone().maximize(readout))
    }

    fn matching(&self, readout: &str, path: PathBuf, column: &str) -> Self {
        Self(self.0.clone().matching(readout, &path, column))
    }

    fn matching_samples(&self, readout: &str, times: Vec<f64>, values: Vec<f64>) -> Self {
        Self(self.0.clone().matching_samples(readout, times, values))
    }

    fn with_seeds(&self, seeds: usize) -> Self {
        Self(self.0.clone().with_seeds(seeds))
    }

    /// The result in the form of `popscope fit --json`, and the columns of the residuals.
    fn run<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, Bound<'py, PyDict>)> {
        let fitted = long(py, "fitting", |task| self.0.run(task))?;
        Ok((object_of(py, &fitted.summary())?, columns_of(py, &fitted.residuals())?))
    }
}
