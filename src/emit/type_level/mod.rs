//! Core to TypeScript's types.
//!
//! `tsc` limits how deeply types may recurse, so the program becomes the states of a machine whose
//! stack is data. `control` and `operation` cut the core into short `steps`; `liveness` finds the
//! variables that each step must be handed; `print` writes each as an interface. `exports` adds
//! the types that people use, and `runtime` the helpers that all these mention.

mod control;
mod exports;
mod liveness;
mod operation;
mod print;
mod runtime;
mod steps;
mod value;

use std::cell::LazyCell;

use crate::diagnostic::{Diagnostic, ProgramProblem};
use crate::ir::{Atom, Block, Exit, Program, SiteId, Stmt};

/// Why a program cannot be built, and where.
struct Refusal(SiteId, ProgramProblem);

/// A `.ts` file of types alone. `program` must not change data that it has made.
pub fn type_level(program: &Program) -> Result<String, Box<Diagnostic>> {
    write(program).map_err(|Refusal(site, problem)| {
        let site = blamed(program, site);
        Box::new(Diagnostic::new(program.file_of(site), program[site].span, problem))
    })
}

/// The user's code that leads to `site`, also by way of functions of the library that were not inlined.
fn blamed(program: &Program, site: SiteId) -> SiteId {
    let is_users = |site: SiteId| !program.file_of(program.user_site(site)).is_library;
    let (blocks, mut leading, mut has_grown) = (program.all_blocks(), Vec::new(), !is_users(site));
    while std::mem::take(&mut has_grown) {
        for &(function, block) in &blocks {
            let ops = program[block].stmts.iter().filter_map(|stmt| match stmt {
                Stmt::Let(_, op) => Some((op.site, &op.operands[..])),
                _ => None,
            });
            let exit = &program[block].exit;
            let exit_site = if let Exit::TailCall(call) = exit { call.site } else { program[function].site };
            for (own, operands) in ops.chain([(exit_site, exit.operands())]) {
                let leads = |&atom: &Atom| program.known_function(atom).is_some_and(|used| leading.contains(&used));
                if own != site && !operands.iter().any(leads) {
                    continue;
                } else if is_users(own) {
                    return program.user_site(own);
                } else if !leading.contains(&function) {
                    leading.push(function);
                    has_grown = true;
                }
            }
        }
    }
    program.user_site(site)
}

/// The first call of a function of `sample` that the optimiser has left. Outside tests, each is a failure at its place.
fn first_draw(program: &Program) -> Option<SiteId> {
    let place = |site: SiteId| (program[site].file, program[site].span);
    let is_at = |draw, block| matches!(program[block], Block { exit: Exit::Fail { site, .. }, .. } if place(site) == place(draw));
    let blocks = LazyCell::new(|| program.all_blocks());
    program.draws.iter().copied().find(|&draw| blocks.iter().any(|&(_, block)| is_at(draw, block)))
}

fn write(program: &Program) -> Result<String, Refusal> {
    if let Some(site) = first_draw(program) {
        let covered = "Only `lambdac test` draws samples. Keep generators private, or in a module of their own.";
        return Err(operation::unsupported("`sample`", covered, site));
    }
    if let Some((extra, site)) = program.first_extra {
        return Err(operation::lacking(extra, site));
    }
    let exports = exports::exports(program)?;
    let steps = control::translate(program)?;
    let own = exports.code + &print::print(program, &steps, &liveness::inherited(&steps)?);
    let helpers = runtime::helpers(program, &own, exports.takes_text);
    Ok(format!(
        "// Built by lambdac. These types compute: `tsc` runs the program.\n\n{own}\n// The runtime.\n{helpers}"
    ))
}
