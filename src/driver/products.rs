//! What can be done with a module that has no errors: running it, and building it.

use std::path::PathBuf;
use std::sync::Arc;

use super::library::json;
use crate::arena::{discard, is_large};
use crate::diagnostic::Diagnostic;
use crate::emit::{self, JavaScriptOptions, for_javascript};
use crate::eval::embedding::Library;
use crate::eval::{Host, Limits, Machine, Stop};
use crate::ir::{self, Entry, Goal};
use crate::types::Module;

/// The core of a module, ready for the machine.
pub fn core(module: &Arc<Module>, optimize: bool) -> Result<ir::Program, Box<Diagnostic>> {
    Ok(ir::optimize(ir::lower(module, Entry::Program)?, if optimize { Goal::Fast } else { Goal::Unoptimized }))
}

pub fn run(module: &Arc<Module>, optimize: bool, limits: Limits, host: &mut dyn Host) -> Result<(), Stop> {
    Machine::new(limits).run(core(module, optimize).map_err(Stop::Failure)?, host)
}

/// Compiles a module for hosts that call its exports, and perhaps do so with JSON.
pub fn compile(module: &Arc<Module>, with_json: bool) -> Result<Library, Box<Diagnostic>> {
    let entry = if with_json { Entry::JsonLibrary(json()) } else { Entry::Library };
    Ok(Library::new(ir::optimize(ir::lower(module, entry)?, Goal::Fast)))
}

pub enum Target {
    JavaScript(JavaScriptOptions),
    /// TypeScript types, which `tsc` evaluates.
    TypeLevel,
}

pub struct BuildOptions {
    pub target: Target,
    pub optimize: bool,
}

pub type Built = emit::JavaScript;

pub fn build(module: &Arc<Module>, options: &BuildOptions) -> Result<Built, Box<Diagnostic>> {
    let program = ir::lower(module, Entry::Library)?;
    let program = match (&options.target, options.optimize) {
        (Target::JavaScript(_), true) => for_javascript(ir::optimize(program, Goal::Readable)),
        (Target::JavaScript(_), false) => for_javascript(ir::optimize(program, Goal::Unoptimized)),
        (Target::TypeLevel, true) => ir::optimize(program, Goal::Immutable),
        // This target needs no rewrite: its stack is data, and it leaves out unused functions.
        (Target::TypeLevel, false) => program,
    };
    let built = match &options.target {
        Target::JavaScript(options) => emit::javascript(&program, options),
        Target::TypeLevel => emit::type_level(&program).map(|code| Built { code, ..Built::default() }),
    };
    if is_large(program.vars.count()) {
        discard(program);
    }
    built
}

/// The files of several entries, each with its path from their folder. What they share is in one of them.
/// `folder` is where the names of the entries start from.
pub fn build_entries(
    entries: &[Arc<Module>],
    folder: PathBuf,
    options: &JavaScriptOptions,
    optimize: bool,
) -> Result<Vec<(String, Built)>, Box<Diagnostic>> {
    let lowered = |goal| ir::lower_entries(entries).map(|program| ir::optimize(program, goal));
    let mut program = lowered(if optimize { Goal::Readable } else { Goal::Unoptimized })?;
    // The optimiser drops whatever follows a module that always fails, but other entries do not need that one.
    if !program.has_every_module() {
        program = lowered(Goal::Unoptimized)?;
    }
    program.folder = folder;
    emit::javascript_files(&for_javascript(program), options)
}
