//! What goes where: in one module, or in the files of several entries.

use std::collections::BTreeSet;

use super::control::Place;
use super::exports::Describers;
use super::{Outcome, Translator};
use crate::emit::js::JavaScriptOptions;
use crate::emit::js::link::{Part, Role};
use crate::emit::js::tree::{Module, Stmt, StmtKind};
use crate::ir::{self, Census, FunctionId, Op, OpKind, Program, Representation};

/// The start of a module, before the wrappers of its exports.
pub struct Own {
    pub statements: usize,
    pub helpers: BTreeSet<&'static str>,
}

/// Fails with the place where the program nests too deeply.
pub fn translate(program: &Program, options: &JavaScriptOptions) -> Outcome<(Module, Own)> {
    let census = Census::new(program);
    let mut translator = Translator::new(program, &census, options);
    let mut body = Vec::new();
    translator.block(program.main(), Some(Place::End), &mut body)?;
    translator.mark_droppable(&mut body);
    let entry = program[program[FunctionId::MAIN].site].file;
    let mut values = translator.export_values(entry);
    if let Some(label) = translator.end_label {
        body.append(&mut translator.twins()?);
        body = vec![StmtKind::Labelled(label, body).into()];
    }
    if !translator.stack_safe {
        body = translator.guard(body, &mut values);
    }
    // A function is hoisted, so it can stand after its uses.
    let is_library = |stmt: &Stmt| matches!(&stmt.kind, StmtKind::Function(_, function) if program.file_of(function.site).is_library);
    let (library, mut body): (Vec<_>, Vec<_>) = body.into_iter().partition(is_library);
    body.extend(library.into_iter().chain(translator.twins()?));
    let helpers = translator.module.helpers.clone();

    let mut describers = Describers::new();
    let mut wrappers = translator.wrappers(entry, values, &mut describers)?;
    let mut exports = translator.describers(&mut describers)?;
    exports.append(&mut wrappers);
    body.splice(0..0, translator.constants());
    let own = Own { statements: body.len(), helpers };
    body.append(&mut exports);
    Ok((Module { body, ..translator.module }, own))
}

/// The same for a program with an [`OpKind::Begin`] before each module. The module's own body is left empty.
pub fn translate_parts(program: &Program, options: &JavaScriptOptions) -> Outcome<(Module, Vec<Part>)> {
    let census = Census::new(program);
    let mut translator = Translator::new(program, &census, options);
    let mut parts = vec![Part { role: Role::Runtime, body: Vec::new() }];
    for stmt in &program[program.main()].stmts {
        let Part { role, body } = parts.last_mut().expect("the runtime is the first");
        let ir::Stmt::Let(_, Op { kind: OpKind::Begin(next), .. }) = *stmt else {
            // An importer cannot assign a variable, and may have inlined a function that does.
            let is_cell = |var: &&ir::Var| {
                matches!(role, Role::Runtime | Role::Imported(_))
                    && program[**var].representation == Representation::Cell
            };
            translator.boxed_cells.extend(stmt.bound().iter().filter(is_cell));
            translator.statement(stmt, body)?;
            continue;
        };
        translator.flush(body);
        body.append(&mut translator.twins()?);
        let role = |file| if program.is_imported(file) { Role::Imported(file) } else { Role::Entry(file) };
        parts.extend(next.map(|file| Part { role: role(file), body: Vec::new() }));
    }
    let mut describers = Describers::new();
    for &entry in &program.entries {
        let own = parts.iter().position(|part| part.role == Role::Entry(entry));
        let mut part = own.map_or(Part { role: Role::Entry(entry), body: Vec::new() }, |own| parts.remove(own));
        let values = translator.export_values(entry);
        part.body.append(&mut translator.wrappers(entry, values, &mut describers)?);
        parts.push(part);
    }
    translator.mark_droppable(parts.iter_mut().flat_map(|part| &mut part.body));
    let mut describers = translator.describers(&mut describers)?;
    parts[0].body.append(&mut describers);
    parts[0].body.splice(0..0, translator.constants());
    Ok((translator.module, parts))
}
