//! From Python's values to literals, and from refusals to exceptions.

use std::fmt::Write;

use pyo3::exceptions::{PyMemoryError, PyOSError, PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyByteArray, PyBytes, PyList};
use satderby::{InputError, MAX_VARIABLES, Stopped};

pub(crate) fn refused(error: impl ToString) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// `None` for a limit or an interrupt, which are no failures.
pub(crate) fn failure(stopped: Stopped) -> Option<PyErr> {
    match stopped {
        Stopped::Memory => Some(PyMemoryError::new_err(stopped.to_string())),
        Stopped::Proof(_) => Some(PyOSError::new_err(stopped.to_string())),
        _ => None,
    }
}

#[inline]
pub(crate) fn literal(item: &Bound<'_, PyAny>) -> PyResult<i32> {
    if item.is_instance_of::<PyBool>() {
        return Err(PyTypeError::new_err(format!(
            "{item} is not a literal; use a non-zero integer"
        )));
    }
    match item.extract::<i32>() {
        Ok(number) => InputError::check(number).map(|()| number).map_err(refused),
        Err(error) if !error.is_instance_of::<PyOverflowError>(item.py()) => Err(error),
        Err(_) => Err(refused(format!(
            "literal {item} is over the limit of {MAX_VARIABLES} variables; renumber them"
        ))),
    }
}

/// The literals of any iterable.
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

/// The clauses of any iterable, as a DIMACS file.
#[pyfunction]
pub(crate) fn dimacs(formula: &Bound<'_, PyAny>) -> PyResult<Vec<u8>> {
    let (mut text, mut variables, mut clauses) = (String::new(), 0, 0_usize);
    for clause in formula.try_iter()? {
        formula.py().check_signals()?;
        for number in literals(&clause?)? {
            variables = variables.max(number.abs());
            _ = write!(text, "{number} ");
        }
        text.push_str("0\n");
        clauses += 1;
    }
    text.insert_str(0, &format!("p cnf {variables} {clauses}\n"));
    Ok(text.into_bytes())
}
