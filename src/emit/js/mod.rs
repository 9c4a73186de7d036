//! Core to JavaScript.
//!
//! `translate` builds a syntax tree in which variables are still ids; `link` joins the files of
//! several entries; `rename` gives each variable a name that captures nothing; `print` lays the tree
//! out with `pretty`, among the `runtime` helpers that it uses.

mod analysis;
mod declarations;
mod link;
mod passes;
mod print;
mod rename;
mod runtime;
mod source_map;
pub(super) mod text;
mod translate;
mod tree;

use std::collections::BTreeSet;
use std::ops::Range;

use self::link::{Part, Role};
pub use self::link::{SHARED, entry_path};
pub use self::passes::for_javascript;
use self::print::{Output, print};
use crate::arena::{both, discard, is_large};
use crate::diagnostic::{Diagnostic, ProgramProblem};
use crate::ir::{Boundary, Program, SiteId};
use crate::source::Span;

#[derive(Clone, Debug)]
pub struct JavaScriptOptions {
    pub stack_safe: bool,
    /// Whether exports that take functions get an `async`, whose callbacks may return promises.
    pub is_async: bool,
    pub boundary: Boundary,
    pub source_map: Option<MapOptions>,
    /// Whether the declarations must fit those of other builds of the same project. The bundler plug-in
    /// rebuilds as entries are added, and rewrites only the declarations of the files that it loads.
    pub is_incremental: bool,
}

impl Default for JavaScriptOptions {
    fn default() -> Self {
        Self { stack_safe: true, is_async: false, boundary: Boundary::Exact, source_map: None, is_incremental: false }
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

#[derive(Default)]
pub struct JavaScript {
    pub code: String,
    /// The bytes of the code that are neither the runtime's helpers nor the wrappers of exports.
    pub own: Range<usize>,
    /// TypeScript declarations, if anything is public.
    pub declarations: Option<String>,
    pub source_map: Option<String>,
}

/// From this many exports on, their declarations are worth a thread of their own.
const MANY_EXPORTS: usize = 1000;

/// `program` must have been through [`for_javascript`].
pub fn javascript(program: &Program, options: &JavaScriptOptions) -> Result<JavaScript, Box<Diagnostic>> {
    let declare =
        || program.entries.first().and_then(|&entry| declarations::declarations(program, entry, None, options));
    let code = || one_module(program, options);
    let (code, declarations) = both(program.exports.count() > MANY_EXPORTS, code, declare);
    code.map(|built| JavaScript { declarations, ..built })
}

fn too_deep(program: &Program, site: SiteId) -> Box<Diagnostic> {
    let site = program.user_site(site);
    Box::new(Diagnostic::new(
        program.file_of(site),
        Span::at(program[site].span.start),
        ProgramProblem::TooDeepForTarget,
    ))
}

/// The user's code comes first, after only those helpers that it needs and that are not hoisted.
fn one_module(program: &Program, options: &JavaScriptOptions) -> Result<JavaScript, Box<Diagnostic>> {
    let (mut module, own) = translate::translate(program, options).map_err(|site| too_deep(program, site))?;
    let naming = rename::rename(&mut module);
    let [before, after] = runtime::helpers(&module.helpers, &own.helpers);
    let mut output = Output::new(options.source_map.is_some());
    output.paragraph(&before);
    let start = output.text.len();
    print(&module, 0..own.statements, &naming, &mut output);
    let own_bytes = start..output.text.len();
    output.paragraph(&after);
    print(&module, own.statements..module.body.len(), &naming, &mut output);
    if is_large(module.idents.count()) {
        discard(module);
    }
    Ok(JavaScript { own: own_bytes, ..finish(program, output, options.source_map.as_ref()) })
}

fn finish(program: &Program, output: Output, map: Option<&MapOptions>) -> JavaScript {
    let Output { text: mut code, mappings, .. } = output;
    let source_map = map.and_then(|options| source_map::attach(&mut code, program, &mappings, options));
    JavaScript { code, source_map, ..JavaScript::default() }
}

/// The files of a program of several entries, each with its path from the output folder. The entries are last.
pub fn javascript_files(
    program: &Program,
    options: &JavaScriptOptions,
) -> Result<Vec<(String, JavaScript)>, Box<Diagnostic>> {
    let (mut module, mut parts) =
        translate::translate_parts(program, options).map_err(|site| too_deep(program, site))?;
    let paths = link::paths(program, &parts);
    link::link(program, &mut parts, &paths);
    let place = |Part { role, mut body }| {
        let start = module.body.len();
        module.body.append(&mut body);
        (role, start..module.body.len())
    };
    let parts: Vec<_> = parts.into_iter().map(place).collect();
    let naming = rename::rename(&mut module);
    // The runtime stays free of Node, for the entries that do not read their input.
    let reading = BTreeSet::from_iter(module.helpers.take(runtime::IMPORTED_READER));
    let main_mark = runtime::main_mark(&module.helpers);
    let file = |((role, statements), path): ((Role, Range<usize>), &String)| {
        let mut output = Output::new(options.source_map.is_some());
        if role == Role::Runtime {
            output.paragraph(&runtime::exported_helpers(&module.helpers));
        }
        print(&module, statements, &naming, &mut output);
        if !reading.is_empty() && output.text.contains(runtime::IMPORTED_READER) {
            let [import, helper] = runtime::helpers(&reading, &reading);
            output.paragraph(&helper);
            output.prepend(&import);
        }
        if let Role::Entry(_) = role {
            output.paragraph(&main_mark);
        }
        if role != Role::Runtime {
            output.prepend(&runtime::import(&module.helpers, &output.text, &link::specifier(path, &paths[0])));
        }
        let map = options.source_map.as_ref().map(|map| match path.split_once('/') {
            Some((_, name)) => {
                MapOptions { file: Some(name.to_owned()), source_folder: format!("../{}", map.source_folder) }
            }
            None => MapOptions { file: Some(path.clone()), ..map.clone() },
        });
        let declarations = match role {
            Role::Entry(entry) => {
                declarations::declarations(program, entry, Some(&link::specifier(path, &paths[0])), options)
            }
            _ => None,
        };
        (path.clone(), JavaScript { declarations, ..finish(program, output, map.as_ref()) })
    };
    let mut files: Vec<_> = parts.into_iter().zip(&paths).map(file).collect();
    files[0].1.declarations =
        declarations::runtime_declarations(files.iter().filter_map(|(_, file)| file.declarations.as_deref()));
    Ok(files)
}
