//! The module `popscope._core`, which hands the library to the Python package. `popscope/_core.pyi` has its types.

mod convert;
mod errors;
mod picture;
mod run;
mod scene;
mod search;
mod work;

use pyo3::prelude::*;

/// Panics, so that a test can see what becomes of that.
#[pyfunction]
fn provoke_panic(py: Python<'_>, is_long: bool) -> PyResult<()> {
    work::either(py, !is_long, "", |_| panic!("on purpose"))
}

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    work::note_process();
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<picture::Picture>()?;
    module.add_class::<run::Run>()?;
    module.add_class::<scene::Motion>()?;
    module.add_class::<scene::Scene>()?;
    module.add_class::<search::Fit>()?;
    module.add_class::<search::Sweep>()?;
    module.add_function(wrap_pyfunction!(provoke_panic, module)?)
}
