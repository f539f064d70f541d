//! Figures of a run at one moment.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::convert::columns_of;
use crate::work::brief;

#[pyclass(frozen, module = "popscope._core")]
pub struct Picture(pub popscope::Picture);

#[pymethods]
impl Picture {
    fn titles(&self) -> Vec<String> {
        self.0.titles()
    }

    fn svg(&self, py: Python<'_>) -> PyResult<String> {
        brief(py, || Ok(self.0.svg()))
    }

    fn png(&self, py: Python<'_>, magnification: f32) -> PyResult<Vec<u8>> {
        brief(py, || self.0.png(magnification))
    }

    fn table<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        columns_of(py, &brief(py, || self.0.table())?)
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        brief(py, || self.0.save(&path))
    }
}
