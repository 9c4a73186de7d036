//! Why a fix that checks is not offered.

use super::abridge;
use crate::diagnostic::{Hazard, HazardKind};
use crate::number::Domain;
use crate::source::SourceFile;

impl Hazard {
    /// `file` is the mended text, which the hazard is in.
    pub fn note(&self, file: &SourceFile) -> String {
        let text = abridge(file.slice(self.span), 48);
        match &self.kind {
            HazardKind::Division(Domain::Nat) => {
                format!("`{text}` would round down. For a fraction, make the operands `Float` or `Rational`.")
            }
            HazardKind::Division(Domain::Int) => format!("`{text}` would round down, also below 0: `-7 / 2` is `-4`."),
            HazardKind::Division(_) => {
                format!("`{text}` would not round, since these are fractions. `floor` rounds down.")
            }
            HazardKind::SignedRemainder => format!("`{text}` would have the divisor's sign: `-7 % 3` is `2`."),
            HazardKind::StopsAtZero { .. } => {
                format!("`{text}` would stop at 0. For a difference with a sign, make the operands `Int`.")
            }
            HazardKind::LateConversion { source, is_division } => format!(
                "The value depends on `{}`, which {}. Unless that is meant, convert the operands there.",
                abridge(source, 48),
                if *is_division { "rounds down" } else { "stops at 0" }
            ),
        }
    }
}
