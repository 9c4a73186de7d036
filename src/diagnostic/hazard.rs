//! Arithmetic that checks, but could make a fix give a wrong answer, as data.

use crate::number::Domain;
use crate::source::Span;

#[derive(Debug)]
pub struct Hazard {
    pub span: Span,
    pub kind: HazardKind,
}

#[derive(Debug)]
pub enum HazardKind {
    /// A `/` at this type.
    Division(Domain),
    /// A `%` on `Int`.
    SignedRemainder,
    /// A `-` on `Nat`. If its left side is a `var` with no annotation, `variable` is where that is declared.
    StopsAtZero { variable: Option<Span> },
    /// A conversion of a value that depends on `source`, the text of a whole division or a `Nat` subtraction.
    LateConversion { source: String, is_division: bool },
}
