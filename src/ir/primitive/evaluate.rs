//! What the primitives on numbers give, for the optimiser and the machine alike.

use dashu_int::ops::Abs;

use super::Primitive;
use crate::number::{Number, Undefined};

impl Primitive {
    /// The result, if this takes numbers and gives a number. With one operand, `b` is not read.
    pub fn evaluate(self, a: Number, b: impl FnOnce() -> Number) -> Option<Result<Number, Undefined>> {
        Some(match (self, a) {
            (Self::Calculate(operation, domain), a) => a.calculate(operation, domain, b()),
            (Self::Round(rounding, _), a) => a.round(rounding).map(Number::Whole),
            (Self::ToFloat(_), a) => Ok(Number::Float(a.to_float())),
            (Self::ToRational(_), a) => a.into_fraction().map(Number::Fraction),
            (Self::Magnitude, Number::Whole(whole)) => Ok(Number::Whole(whole.abs())),
            (Self::Numerator, Number::Fraction(fraction)) => Ok(Number::Whole(fraction.into_parts().0)),
            (Self::Denominator, Number::Fraction(fraction)) => Ok(Number::Whole(fraction.into_parts().1.into())),
            (Self::SquareRoot, Number::Float(float)) => Ok(Number::Float(float.sqrt())),
            (Self::Exponent, Number::Float(float)) => {
                Ok(Number::Whole(((float.to_bits() >> 52 & 0x7FF) as i64 - 1023).into()))
            }
            _ => return None,
        })
    }
}
