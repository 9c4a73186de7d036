//! Core to JavaScript.
//!
//! `translate` builds a syntax tree in which variables are still ids; `rename` gives each a name
//! that captures nothing; `print` lays the tree out with `pretty`, after the `runtime` helpers that
//! it uses.

mod declarations;
mod print;
mod rename;
mod runtime;
mod source_map;
pub(super) mod text;
mod translate;
mod tree;

use crate::arena::{discard, is_large};
use crate::diagnostic::{Diagnostic, ProgramProblem};
use crate::ir::Program;
use crate::source::Span;

#[derive(Clone, Debug)]
pub struct JavaScriptOptions {
    pub stack_safe: bool,
    pub source_map: Option<MapOptions>,
}

impl Default for JavaScriptOptions {
    fn default() -> Self {
        Self { stack_safe: true, source_map: None }
    }
}

#[derive(Clone, Debug, Default)]
pub struct MapOptions {
    /// The name of the module's file, beside which the map is `NAME.map`. Without one, the map is
    /// put inside the module.
    pub file: Option<String>,
    /// The way from the module's folder to that of the main source file.
    pub source_folder: String,
}

pub struct JavaScript {
    pub code: String,
    /// How many bytes at the start of the code are the runtime's helpers.
    pub runtime_bytes: usize,
    /// TypeScript declarations, if there are exports.
    pub declarations: Option<String>,
    pub source_map: Option<String>,
}

/// From this many exports on, their declarations are worth a thread of their own.
const MANY_EXPORTS: usize = 1000;

/// `program` must be curried.
pub fn javascript(program: &Program, options: &JavaScriptOptions) -> Result<JavaScript, Box<Diagnostic>> {
    let declare = || (program.exports.count() > 0).then(|| declarations::declarations(program));
    let code = || module(program, options);
    let (code, declarations) =
        if program.exports.count() > MANY_EXPORTS { rayon::join(code, declare) } else { (code(), declare()) };
    code.map(|built| JavaScript { declarations, ..built })
}

/// Everything but the declarations.
fn module(program: &Program, options: &JavaScriptOptions) -> Result<JavaScript, Box<Diagnostic>> {
    let mut module = translate::translate(program, options.stack_safe).map_err(|site| {
        let site = program.user_site(site);
        Box::new(Diagnostic::new(
            program.file_of(site),
            Span::at(program[site].span.start),
            ProgramProblem::TooDeepForTarget,
        ))
    })?;
    let names = rename::rename(&mut module);
    let prelude = runtime::helpers(&module.helpers);
    let runtime_bytes = prelude.len();
    let (mut code, mappings) = print::print(&module, &names, prelude, options.source_map.is_some());
    let source_map =
        options.source_map.as_ref().and_then(|options| source_map::attach(&mut code, program, &mappings, options));
    if is_large(module.idents.count()) {
        discard(module);
    }
    Ok(JavaScript { code, runtime_bytes, declarations: None, source_map })
}
