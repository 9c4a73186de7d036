//! lambdac's errors as Python's.

use std::error::Error as _;

use lambdac::binding::Refusal;
use lambdac::{Diagnostic, Error};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::IntoPyDict;

const WRONG_CALL: &str = "E0708";

fn class<'py>(py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
    py.import("lambdac._errors")?.getattr(name)
}

fn diagnostic<'py>(py: Python<'py>, found: &Diagnostic) -> PyResult<Bound<'py, PyAny>> {
    let start = found.start();
    class(py, "Diagnostic")?.call1((
        found.code(),
        found.message(),
        found.file(),
        start.line,
        start.column,
        found.to_string(),
    ))
}

fn raised(exception: PyResult<Bound<'_, PyAny>>) -> PyErr {
    exception.map_or_else(|error| error, PyErr::from_value)
}

pub fn check_error(py: Python<'_>, found: &[Diagnostic]) -> PyErr {
    let all: PyResult<Vec<_>> = found.iter().map(|one| diagnostic(py, one)).collect();
    raised(all.and_then(|all| class(py, "CheckError")?.call1((all,))))
}

pub fn call_error(py: Python<'_>, error: &Error) -> PyErr {
    match error.source().and_then(|cause| cause.downcast_ref::<PyErr>()) {
        Some(own) => own.clone_ref(py),
        None if error.diagnostic().code() == WRONG_CALL => raised(type_error(py, error)),
        None => raised(diagnostic(py, error.diagnostic()).and_then(|one| class(py, "RunError")?.call1((one,)))),
    }
}

fn type_error<'py>(py: Python<'py>, error: &Error) -> PyResult<Bound<'py, PyAny>> {
    let problems = error.problems().iter().map(|one| [("path", &one.path), ("message", &one.message)].into_py_dict(py));
    let exception = py.get_type::<PyTypeError>().call1((error.diagnostic().message(),))?;
    exception.setattr("problems", problems.collect::<PyResult<Vec<_>>>()?)?;
    Ok(exception)
}

/// Carries an exception through the call that it stops.
pub trait OrStop<T> {
    fn or_stop(self) -> Result<T, Refusal>;
}

impl<T> OrStop<T> for PyResult<T> {
    #[inline]
    fn or_stop(self) -> Result<T, Refusal> {
        self.map_err(|exception| Refusal::Host(exception.into()))
    }
}
