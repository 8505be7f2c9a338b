//! From Python's values to literals, and from refusals to exceptions.

use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyByteArray, PyBytes, PyList};
use satderby::MAX_VARIABLES;

pub(crate) fn refused(error: impl ToString) -> PyErr {
    PyValueError::new_err(error.to_string())
}

fn literal(item: &Bound<'_, PyAny>) -> PyResult<i32> {
    if item.is_instance_of::<PyBool>() {
        return Err(PyTypeError::new_err(format!(
            "{item} is not a literal; use a non-zero integer"
        )));
    }
    item.extract().map_err(|error: PyErr| {
        match error.is_instance_of::<PyOverflowError>(item.py()) {
            true => refused(format!(
                "literal {item} is over the limit of {MAX_VARIABLES} variables; renumber them"
            )),
            false => error,
        }
    })
}

/// The integers of any iterable. The solver checks their range.
pub(crate) fn literals(items: &Bound<'_, PyAny>) -> PyResult<Vec<i32>> {
    if let Ok(list) = items.cast::<PyList>() {
        let mut literals = Vec::with_capacity(list.len());
        for item in list {
            literals.push(literal(&item)?);
        }
        return Ok(literals);
    } else if items.is_instance_of::<PyBytes>() || items.is_instance_of::<PyByteArray>() {
        return Err(PyTypeError::new_err("bytes are not literals; use a list of integers"));
    }
    items.try_iter()?.map(|item| literal(&item?)).collect()
}
