//! Operations on the bits of whole numbers, which are in two's complement at any size.

use dashu_int::IBig;
use dashu_int::ops::BitTest;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Bitwise {
    And,
    Or,
    Xor,
    /// The second operand of a shift is the number of places, a `Nat`.
    ShiftLeft,
    /// It rounds down.
    ShiftRight,
}

impl Bitwise {
    /// `None` if no memory could hold the result.
    pub(super) fn apply(self, a: IBig, b: IBig) -> Option<IBig> {
        let places = usize::try_from(&b);
        Some(match self {
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::ShiftLeft if a.is_zero() => a,
            Self::ShiftLeft => a << places.ok()?,
            Self::ShiftRight => {
                let places = places.unwrap_or(usize::MAX).min(a.bit_len() + 1);
                // The complement of a negative number is at least 0, and shifting that needs no rounding.
                if a < IBig::ZERO { !(!a >> places) } else { a >> places }
            }
        })
    }
}
