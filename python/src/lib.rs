//! The native part of the Python package. `lambdac::binding` checks every value, and this only describes them.

mod engine;
mod errors;
mod inward;
mod outward;

use std::ffi::OsString;

use pyo3::prelude::*;

/// `own_command` is the words that start this command again.
#[pyfunction]
fn run_command(py: Python<'_>, own_command: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
    lambdac::cli::set_own_command(own_command);
    py.detach(|| lambdac::cli::run_command(std::iter::once("lambdac".into()).chain(arguments).collect()))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::engine::{Engine, Function, Handle};
    #[pymodule_export]
    use super::run_command;
}
