//! Typing derivations. Inference has already found the type of every expression, so a derivation
//! is the program's tree read again, with one rule for each construct.
//!
//! A context lists the local variables; top-level names and the library are taken as given.

mod abridge;
mod context;
mod latex;
mod rules;
mod tree;

pub use self::latex::latex;
use self::rules::Deriver;
use super::Selection;
use crate::diagnostic::{Diagnostic, ProgramProblem};
use crate::source::{Language, Span};
use crate::types::Module;

/// `context ⊢ term : ty`, by `rule` from `premises`. Long terms, types and contexts are abridged.
pub struct Derivation {
    pub rule: &'static str,
    pub context: String,
    pub term: String,
    pub ty: String,
    pub premises: Vec<Derivation>,
}

type Derived<T = Derivation> = Result<T, Box<Diagnostic>>;

/// A derivation for each top-level expression and definition of a module without errors.
pub fn derive(module: &Module, selection: Selection) -> Derived<Vec<Derivation>> {
    if module.file.language != Language::Lambda {
        let covered = "Its rules are those of `.lambda` files.";
        return Err(refuse(module, Span::at(0), "a program in another language", covered));
    }
    let mut derivations = Vec::new();
    for (_, item) in selection.items(&module.tree) {
        derivations.extend(Deriver::new(module).top_item(item)?);
    }
    Ok(derivations)
}

fn refuse(module: &Module, span: Span, construct: &'static str, covered: &'static str) -> Box<Diagnostic> {
    Box::new(Diagnostic::new(&module.file, span, ProgramProblem::Unsupported { construct, by: "`derive`", covered }))
}
