//! Numbers as operands. Each value has one [`Atom`], so that equal atoms are equal values.

use dashu_int::IBig;
use dashu_ratio::Relaxed;

use super::{Atom, BigId, FractionId, MAX_SMALL, Program};
use crate::arena::Id;
use crate::number::Number;

impl Atom {
    pub fn float(value: f64) -> Self {
        Self::Float(if value.is_nan() { f64::NAN } else { value }.to_bits())
    }

    /// Whether it is a constant that is safe to divide by.
    pub fn is_divisor(self) -> bool {
        !matches!(self, Self::Var(_) | Self::Whole(0) | Self::Fraction(FractionId::ZERO))
    }
}

impl Program {
    pub fn number(&mut self, value: Number) -> Atom {
        match value {
            Number::Whole(whole) => match i64::try_from(&whole) {
                Ok(small) if (-MAX_SMALL..=MAX_SMALL).contains(&small) => Atom::Whole(small),
                _ => Atom::Big(BigId::from_index(self.bigs.insert_full(whole).0)),
            },
            Number::Float(float) => Atom::float(float),
            Number::Fraction(fraction) => {
                self.fractions.insert(Relaxed::ZERO.into_parts());
                Atom::Fraction(FractionId::from_index(self.fractions.insert_full(fraction.into_parts()).0))
            }
        }
    }

    pub fn big(&self, id: BigId) -> &IBig {
        &self.bigs[id.index()]
    }

    /// The value of `atom`, if it is a constant number.
    pub fn value_of(&self, atom: Atom) -> Option<Number> {
        Some(match atom {
            Atom::Whole(small) => Number::Whole(small.into()),
            Atom::Big(id) => Number::Whole(self.big(id).clone()),
            Atom::Float(bits) => Number::Float(f64::from_bits(bits)),
            Atom::Fraction(id) => {
                let (numerator, denominator) = self.fractions[id.index()].clone();
                Number::Fraction(Relaxed::from_parts(numerator, denominator))
            }
            _ => return None,
        })
    }
}
