//! `honegumi._native`: the library's calls, as Python can make them.
//!
//! It deals in plain values. The classes that users see are in `python/honegumi`, where `_native.pyi` declares
//! everything here.

#![cfg(feature = "module")]

mod attend;
mod digits;
mod errors;
mod gauges;
mod model;
mod pace;
mod recorder;
mod records;
mod results;
mod simulation;
mod specimen;
mod study;
mod threads;
mod values;
mod workers;

use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::prelude::*;

/// Carries out the `honegumi` command, and gives its exit code.
#[pyfunction]
fn command(py: Python<'_>, program: PathBuf, arguments: Vec<OsString>) -> u8 {
    py.detach(|| honegumi::command(&program, arguments))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<gauges::Gauges>()?;
    module.add_class::<model::Model>()?;
    module.add_class::<recorder::Recorder>()?;
    module.add_class::<records::Record>()?;
    module.add_class::<results::Page>()?;
    module.add_class::<results::Results>()?;
    module.add_class::<simulation::Simulation>()?;
    module.add_class::<specimen::Specimen>()?;
    module.add_class::<study::Study>()?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    module.add_function(wrap_pyfunction!(model::to_toml, module)?)?;
    module.add_function(wrap_pyfunction!(study::study_report, module)?)?;
    module.add_function(wrap_pyfunction!(study::study_summary, module)?)
}
