//! Computing with primitives: their results on numbers, which the optimiser and the machine share, and their
//! cheaper forms.

use dashu_int::ops::Abs;

use super::Primitive;
use crate::ir::Representation;
use crate::number::{Number, Undefined, float_exponent};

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
            (Self::Exponent, Number::Float(float)) => Ok(Number::Whole(float_exponent(float).into())),
            _ => return None,
        })
    }

    /// The cheapest primitive that does the same, given the representation of one operand.
    pub fn specialized(self, operand: Representation) -> Self {
        use Representation::{Bool, Float, Int, Nat, Rational, String, Unit, Unknown};
        match (self, operand) {
            (Self::Equal, Nat | Int | Bool | Unit) => Self::Same,
            (Self::Show | Self::Display, Nat | Int | Float | Rational | Bool) => Self::ShowScalar,
            (Self::Display, String | Unknown) => self,
            (Self::Display, _) => Self::Show,
            _ => self,
        }
    }
}
