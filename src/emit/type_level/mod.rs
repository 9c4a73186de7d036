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

use crate::diagnostic::{Diagnostic, ProgramProblem};
use crate::ir::{Program, SiteId};

/// Why a program cannot be built, and where.
struct Refusal(SiteId, ProgramProblem);

/// A `.ts` file of types alone. `program` must not change data that it has made.
pub fn type_level(program: &Program) -> Result<String, Box<Diagnostic>> {
    write(program).map_err(|Refusal(site, problem)| {
        let site = program.user_site(site);
        Box::new(Diagnostic::new(program.file_of(site), program[site].span, problem))
    })
}

fn write(program: &Program) -> Result<String, Refusal> {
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
