//! Whether the arithmetic of a mended text still means what was written. That it checks is not
//! enough: `a / b` checks on whole numbers, and rounds down where Python would not.

use super::draft::{Draft, lines_around};
use crate::diagnostic::{Hazard, HazardKind};
use crate::number::Domain;
use crate::source::{SourceFile, Span};

/// Lists the hazards within a span of a checked text.
pub type Hazards = Box<dyn Fn(Span) -> Vec<Hazard>>;

/// The first operation on the changed lines of `draft` that could give a wrong answer.
pub fn first_hazard(original: &SourceFile, draft: &Draft, hazards: &Hazards) -> Option<Hazard> {
    let changed = draft.changed(&draft.file);
    let lines = lines_around(&draft.file, changed);
    let (old, new) = (original.slice(lines_around(original, draft.changed(original))), draft.file.slice(lines));
    let had_true_division = old.replace("//", "").contains('/');
    let had_whole_division =
        ["//", "div", "quot"].iter().any(|sign| old.matches(sign).count() > new.matches(sign).count());
    hazards(lines).into_iter().find(|hazard| match hazard.kind {
        HazardKind::LateConversion { .. } => changed.touches(hazard.span.start),
        _ if !draft.is_translation => false,
        HazardKind::Division(Domain::Nat) => had_true_division,
        HazardKind::Division(Domain::Float | Domain::Rational) => had_whole_division,
        HazardKind::Division(_) | HazardKind::SignedRemainder | HazardKind::StopsAtZero { .. } => true,
    })
}
