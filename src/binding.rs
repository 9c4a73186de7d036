//! For the project's own bindings to other languages, such as `python/`. Nothing here is promised.

use std::path::PathBuf;
use std::sync::Arc;

pub use dashu_int::IBig;

use crate::api::{Checked, Program, check_root};
use crate::disk::Disk;
use crate::driver::Root;
use crate::eval::Limits;
pub use crate::eval::embedding::*;
pub use crate::stack::grow;

/// Checks a file, and those that it imports.
pub fn check_file(path: PathBuf) -> Checked {
    check_root(&Disk, Root::file(path))
}

/// Compiles a program without what calls with JSON need.
pub fn compile(program: &Program) -> Result<Arc<Library>, Error> {
    program.library(false)
}

pub fn instantiate<B: Binding>(
    library: Arc<Library>,
    steps: Option<u64>,
    mebibytes: usize,
    sink: Sink,
) -> Result<Instance<B>, Error> {
    Instance::new(library, Limits::new(steps, mebibytes), Some(sink), Interrupter::default())
}
