//! Scenes, and the waves and tracks that they can have.

use std::path::PathBuf;

use numpy::PyReadonlyArray1;
use popscope::{Error, Result, Value};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::convert::{Changes, array_of, dict_of, object_of, value_of};
use crate::work::brief;

#[pyclass(frozen, module = "popscope._core")]
pub struct Motion(pub popscope::Motion);

#[pymethods]
impl Motion {
    #[staticmethod]
    fn wave(
        start: &Bound<'_, PyAny>,
        end: &Bound<'_, PyAny>,
        period: f64,
        ramp: bool,
        arc: bool,
    ) -> PyResult<Self> {
        let wave = popscope::Motion::wave(value_of(start)?, value_of(end)?, period);
        let wave = if ramp { wave.ramp() } else { wave };
        Ok(Self(if arc { wave.arc() } else { wave }))
    }

    #[staticmethod]
    fn track(times: PyReadonlyArray1<'_, f64>, values: Vec<Bound<'_, PyAny>>, slope: bool) -> PyResult<Self> {
        let values: Vec<Value> = values.iter().map(value_of).collect::<PyResult<_>>()?;
        let track = popscope::Motion::track(&times.as_array().to_vec(), values);
        Ok(Self(if slope { track.slope() } else { track }))
    }
}

#[pyclass(frozen, module = "popscope._core")]
pub struct Scene(pub popscope::Scene);

/// The scene whose file has these `keys`. An error quotes the line, since the user has seen no text to count lines in.
fn scene_with(keys: Value) -> Result<popscope::Scene> {
    let table = keys.to_string().parse::<toml::Value>().ok().and_then(|table| toml::to_string(&table).ok());
    let text = table.ok_or_else(|| Error::Input("this dict cannot be written as a scene file".to_owned()))?;
    popscope::Scene::from_text(&text).map_err(|error| {
        let message = error.to_string();
        let quoted = || {
            let (number, cause) = message.strip_prefix("Line ")?.split_once(": ")?;
            let line = text.lines().nth(number.parse::<usize>().ok()?.checked_sub(1)?)?;
            Some(Error::Input(format!("at `{}`: {cause}", String::from_iter(line.chars().take(80)))))
        };
        quoted().unwrap_or(error)
    })
}

impl Scene {
    fn changed(
        &self,
        py: Python<'_>,
        change: impl FnOnce(popscope::Scene) -> Result<popscope::Scene> + Send,
    ) -> PyResult<Self> {
        brief(py, || change(self.0.clone())).map(Self)
    }
}

#[pymethods]
impl Scene {
    #[staticmethod]
    fn lab_names() -> Vec<&'static str> {
        popscope::Scene::lab_names()
    }

    #[staticmethod]
    fn preset_names() -> Vec<&'static str> {
        popscope::Scene::preset_names()
    }

    #[staticmethod]
    fn load(py: Python<'_>, name: &str) -> PyResult<Self> {
        brief(py, || popscope::Scene::load(name)).map(Self)
    }

    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        brief(py, || popscope::Scene::open(&path)).map(Self)
    }

    #[staticmethod]
    fn from_text(py: Python<'_>, text: &str) -> PyResult<Self> {
        brief(py, || popscope::Scene::from_text(text)).map(Self)
    }

    #[staticmethod]
    fn from_dict(keys: &Bound<'_, PyDict>) -> PyResult<Self> {
        let table = Value::Record(Changes::of(keys)?.0);
        brief(keys.py(), || scene_with(table)).map(Self)
    }

    fn set(&self, values: &Bound<'_, PyDict>) -> PyResult<Self> {
        let changes = Changes::of(values)?;
        self.changed(values.py(), |scene| scene.set(changes.iter()))
    }

    fn set_at(&self, seconds: f64, values: &Bound<'_, PyDict>) -> PyResult<Self> {
        let changes = Changes::of(values)?;
        self.changed(values.py(), |scene| scene.set_at(seconds, changes.iter()))
    }

    fn with_seed(&self, seed: u64) -> Self {
        Self(self.0.clone().with_seed(seed))
    }

    fn ending_at(&self, py: Python<'_>, seconds: f64) -> PyResult<Self> {
        self.changed(py, |scene| scene.ending_at(seconds))
    }

    fn moving(&self, py: Python<'_>, name: &str, motion: &Motion) -> PyResult<Self> {
        self.changed(py, |scene| scene.moving(name, motion.0.clone()))
    }

    fn with_arrays(&self, name: &str, arrays: &Bound<'_, PyDict>) -> PyResult<Self> {
        let names: Vec<String> = arrays.keys().extract()?;
        let copies: Vec<_> = arrays.values().iter().map(|array| array_of(&array)).collect::<PyResult<_>>()?;
        self.changed(arrays.py(), |scene| {
            scene.with_arrays(name, names.iter().map(String::as_str).zip(copies))
        })
    }

    fn seed(&self) -> u64 {
        self.0.seed()
    }

    fn start(&self) -> f64 {
        self.0.start()
    }

    fn overruled_at(&self, name: &str) -> Option<f64> {
        self.0.overruled_at(name)
    }

    fn data_files(&self, py: Python<'_>) -> PyResult<Vec<PathBuf>> {
        brief(py, || Ok(Vec::from_iter(self.0.data_files())))
    }

    fn speed(&self) -> f64 {
        self.0.speed()
    }

    fn params<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        dict_of(py, &self.0.params())
    }

    fn describe<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        object_of(py, &self.0.describe())
    }

    fn text(&self, py: Python<'_>) -> PyResult<String> {
        brief(py, || self.0.to_text())
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        brief(py, || self.0.save(&path))
    }

    fn link(&self, py: Python<'_>, page: &str) -> PyResult<String> {
        brief(py, || self.0.link(page))
    }
}
