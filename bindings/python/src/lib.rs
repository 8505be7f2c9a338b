//! The compiled part of the Python package. `python/satderby` gives it the names and habits of PySAT.

mod convert;
mod solver;
mod state;
mod watch;

use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: satderby_allocator::Allocator = satderby_allocator::Allocator;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<solver::Solver>()?;
    module.add_class::<solver::Models>()?;
    module.add_function(wrap_pyfunction!(convert::dimacs, module)?)?;
    module.add("__version__", env!("CARGO_PKG_VERSION"))
}
