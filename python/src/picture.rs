//! Figures of a run at one moment.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::convert::columns_of;
use crate::work::brief;

#[pyclass(frozen, module = "popscope._core")]
pub struct Picture(pub popscope::Picture);

impl Picture {
    fn changed(
        &self,
        py: Python<'_>,
        change: impl FnOnce(popscope::Picture) -> popscope::Result<popscope::Picture> + Send,
    ) -> PyResult<Self> {
        brief(py, || change(self.0.clone())).map(Self)
    }
}

#[pymethods]
impl Picture {
    fn with_size(&self, py: Python<'_>, width: u32, height: u32) -> PyResult<Self> {
        self.changed(py, |picture| picture.with_size(width, height))
    }

    fn with_size_in_mm(&self, py: Python<'_>, width: f64, height: f64) -> PyResult<Self> {
        self.changed(py, |picture| picture.with_size_in_mm(width, height))
    }

    fn with_theme(&self, py: Python<'_>, name: &str) -> PyResult<Self> {
        self.changed(py, |picture| picture.with_theme(name))
    }

    fn with_paper_style(&self, py: Python<'_>, type_size: f64) -> PyResult<Self> {
        self.changed(py, |picture| picture.with_paper_style(type_size))
    }

    fn warning(&self, py: Python<'_>) -> PyResult<Option<String>> {
        brief(py, || Ok(self.0.warning()))
    }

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
