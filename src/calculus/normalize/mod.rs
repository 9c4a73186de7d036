//! Normalisation by evaluation.
//!
//! The `machine` evaluates a term by need until its outermost shape is known. `read_back` turns
//! that into a term again, evaluating the parts in turn, and going under a lambda by applying it to
//! a variable. Nothing is evaluated unless the normal form depends on it, so one is found whenever
//! one exists. Both keep their stacks on the heap.

mod church;
mod heap;
mod machine;
mod read_back;

use self::machine::Machine;
use super::meter::{Halt, Meter};
use super::print::{Style, print};
use super::term::{ItemKind, Program, TermId, Terms};
use crate::diagnostic::FailureKind;
use crate::eval::{Host, Limits, Stop};

/// The limit for each item, unless another is given. A step is a reduction, a node of the result,
/// or a like amount of work on large numbers.
pub const NORMALIZE_STEPS: u64 = 50_000_000;

/// How to write a normal form.
#[derive(Clone, Copy, Default)]
pub struct Notation {
    pub de_bruijn: bool,
    /// Whether Church numerals and Booleans are written as what they stand for.
    pub decode: bool,
}

/// Prints the normal form of each expression of `program`.
pub fn normalize(program: Program, notation: Notation, limits: &Limits, host: &mut dyn Host) -> Result<(), Stop> {
    let mut machine = Machine::new(program.terms, Meter::new(limits, NORMALIZE_STEPS));
    for item in program.items {
        let ItemKind::Expression(term) = item.kind else { continue };
        let line = normal_form(&mut machine, term, notation)
            .map_err(|halt| machine.meter.stop(halt, &machine.terms, item.site, FailureKind::NoNormalForm))?;
        host.print_line(&line).and_then(|()| host.flush()).map_err(Stop::Io)?;
    }
    Ok(())
}

/// Whether each of `wanted` turns out to have a normal form within `limits`.
pub(super) fn have_normal_forms(terms: Terms, wanted: &[TermId], limits: &Limits) -> bool {
    let mut machine = Machine::new(terms, Meter::new(limits, NORMALIZE_STEPS));
    wanted.iter().all(|&term| machine.read_back(term).is_ok())
}

fn normal_form(machine: &mut Machine, term: TermId, notation: Notation) -> Result<String, Halt> {
    let before = machine.terms.count();
    machine.meter.restart();
    let normal = machine.read_back(term)?;
    let is_ambiguous = notation.decode && church::decode(&mut machine.terms, before);
    let style = Style { de_bruijn: notation.de_bruijn, ..Style::default() };
    let text = print(&machine.terms, normal, style, machine.room()?).ok_or(Halt::OutOfMemory)?.text;
    machine.terms.truncate(before);
    Ok(if is_ambiguous { text + "  -- 0 is also false" } else { text })
}
