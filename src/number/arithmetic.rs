//! Operations, order and conversions.

use std::cmp::Ordering;

use dashu_int::ops::{BitTest, DivRem, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::Relaxed;

use super::{Bitwise, Domain, Number, fraction};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Add,
    /// Subtraction of `Nat`s stops at 0.
    Subtract,
    Multiply,
    /// Division of whole numbers rounds down.
    Divide,
    /// The remainder has the sign of the divisor.
    Remainder,
    /// The exponent is a `Nat`.
    Power,
    /// It is for whole numbers only.
    Bits(Bitwise),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rounding {
    Floor,
    Ceiling,
    /// A half goes away from zero.
    Nearest,
}

/// Why an operation has no result.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Undefined {
    DivisionByZero,
    /// An infinity or NaN was to become an exact number.
    NotFinite(f64),
    TooLarge,
}

impl Operation {
    pub fn divides(self) -> bool {
        matches!(self, Self::Divide | Self::Remainder)
    }

    /// The type of the second operand, if the first is of `domain`.
    pub fn right_domain(self, domain: Domain) -> Domain {
        match self {
            Self::Power | Self::Bits(Bitwise::ShiftLeft | Bitwise::ShiftRight) => Domain::Nat,
            _ => domain,
        }
    }

    /// The result of the operation on two `Float`s.
    #[inline(always)]
    pub fn of_floats(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            _ => a / b,
        }
    }
}

impl Comparison {
    pub fn holds(self, ordering: Ordering) -> bool {
        match self {
            Self::Less => ordering.is_lt(),
            Self::LessEqual => ordering.is_le(),
            Self::Greater => ordering.is_gt(),
            Self::GreaterEqual => ordering.is_ge(),
        }
    }

    /// The comparison that holds just when this one does not, unless an operand is NaN.
    pub fn opposite(self) -> Self {
        match self {
            Self::Less => Self::GreaterEqual,
            Self::LessEqual => Self::Greater,
            Self::Greater => Self::LessEqual,
            Self::GreaterEqual => Self::Less,
        }
    }
}

impl Number {
    /// Applies an operation at `domain`, which is the type of `self`.
    pub fn calculate(self, operation: Operation, domain: Domain, other: Self) -> Result<Self, Undefined> {
        match (self, other) {
            (base, Self::Whole(exponent)) if operation == Operation::Power => base.power(exponent.unsigned_abs()),
            (Self::Whole(a), Self::Whole(b)) => whole(operation, domain, a, b).map(Self::Whole),
            (Self::Float(a), Self::Float(b)) => Ok(Self::Float(operation.of_floats(a, b))),
            (Self::Fraction(a), Self::Fraction(b)) => Ok(Self::Fraction(match operation {
                Operation::Add => fraction::sum(a, b),
                Operation::Subtract => fraction::sum(a, -b),
                Operation::Multiply => fraction::product(a, b),
                _ if b.is_zero() => return Err(Undefined::DivisionByZero),
                _ => fraction::quotient(a, b),
            })),
            _ => unreachable!("the operands of a checked operation have one type"),
        }
    }

    /// A bound on the [`Number::size`] of what [`Number::calculate`] gives.
    pub fn size_after(&self, operation: Operation, other: &Self) -> usize {
        match (operation, self, other) {
            (Operation::Power, Self::Whole(_) | Self::Fraction(_), Self::Whole(exponent))
                if !self.is_fixed_by_powers() =>
            {
                usize::try_from(exponent).unwrap_or(usize::MAX).saturating_mul(self.size().max(2))
            }
            (Operation::Bits(Bitwise::ShiftLeft), _, Self::Whole(places)) => {
                usize::try_from(places).unwrap_or(usize::MAX).saturating_add(self.size())
            }
            (Operation::Multiply, ..) | (_, Self::Fraction(_), _) => self.size() + other.size(),
            _ => self.size().max(other.size()),
        }
    }

    /// Whether it is exactly -1, 0 or 1, so that no power of it is any larger.
    fn is_fixed_by_powers(&self) -> bool {
        let is_least = |whole: &IBig| (IBig::NEG_ONE..=IBig::ONE).contains(whole);
        match self {
            Self::Whole(whole) => is_least(whole),
            Self::Fraction(fraction) => is_least(fraction.numerator()) && fraction.denominator().is_one(),
            Self::Float(_) => false,
        }
    }

    fn power(self, exponent: UBig) -> Result<Self, Undefined> {
        let times = || match usize::try_from(&exponent) {
            Ok(0) => Ok(0),
            _ if self.is_fixed_by_powers() => Ok(if exponent.bit(0) { 1 } else { 2 }),
            times => times.map_err(|_| Undefined::TooLarge),
        };
        Ok(match &self {
            Self::Whole(base) => Self::Whole(base.pow(times()?)),
            Self::Fraction(base) => {
                Self::Fraction(Relaxed::from_parts(base.numerator().pow(times()?), base.denominator().pow(times()?)))
            }
            Self::Float(base) => Self::Float(float_power(*base, (0..exponent.bit_len()).map(|bit| exponent.bit(bit)))),
        })
    }

    /// The order of `compare` and `==`: the two zeros are equal, and NaN equals itself and is last.
    pub fn compare(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Whole(a), Self::Whole(b)) => a.cmp(b),
            (Self::Float(a), Self::Float(b)) => compare_floats(*a, *b),
            (Self::Fraction(a), Self::Fraction(b)) => a.cmp(b),
            _ => match (self.exactly(), other.exactly()) {
                (Ok(a), Ok(b)) => a.cmp(&b),
                (a, b) => compare_floats(a.err().unwrap_or(0.0), b.err().unwrap_or(0.0)),
            },
        }
    }

    /// The same number as a fraction, or else the float that is not finite.
    fn exactly(&self) -> Result<Relaxed, f64> {
        match self {
            Self::Whole(whole) => Ok(whole.clone().into()),
            Self::Float(float) => Relaxed::try_from(*float).map_err(|_| *float),
            Self::Fraction(fraction) => Ok(fraction.clone()),
        }
    }

    /// Whether an operator such as `<` holds. None holds of NaN.
    pub fn is(&self, comparison: Comparison, other: &Self) -> bool {
        match (self, other) {
            (Self::Float(a), Self::Float(b)) => a.partial_cmp(b).is_some_and(|ordering| comparison.holds(ordering)),
            _ => comparison.holds(self.compare(other)),
        }
    }

    /// The nearest `Float`. A tie goes to the even one.
    pub fn to_float(&self) -> f64 {
        match self {
            Self::Whole(whole) => Relaxed::from(whole.clone()).to_f64().value(),
            Self::Float(float) => *float,
            Self::Fraction(fraction) => fraction.to_f64().value(),
        }
    }

    pub fn into_fraction(self) -> Result<Relaxed, Undefined> {
        match self {
            Self::Whole(whole) => Ok(whole.into()),
            Self::Float(float) => Relaxed::try_from(float).map_err(|_| Undefined::NotFinite(float)),
            Self::Fraction(fraction) => Ok(fraction),
        }
    }

    pub fn round(self, rounding: Rounding) -> Result<IBig, Undefined> {
        if let Self::Float(float) = self {
            let rounded = match rounding {
                Rounding::Floor => float.floor(),
                Rounding::Ceiling => float.ceil(),
                Rounding::Nearest => float.round(),
            };
            if rounded.abs() < i64::MAX as f64 {
                return Ok((rounded as i64).into());
            }
        }
        let fraction = self.into_fraction()?;
        Ok(match rounding {
            Rounding::Floor => fraction.floor(),
            Rounding::Ceiling => fraction.ceil(),
            Rounding::Nearest => fraction.round(),
        })
    }
}

/// A power of a `Float`, by the bits of the exponent from the lowest up. Each product is rounded, so the optimiser and
/// JavaScript's runtime multiply in this same order.
#[inline]
pub fn float_power(base: f64, bits: impl DoubleEndedIterator<Item = bool>) -> f64 {
    bits.rfold(1.0, |power, is_set| if is_set { power * power * base } else { power * power })
}

/// The exponent field of a `Float`, less its bias.
pub fn float_exponent(float: f64) -> i64 {
    (float.to_bits() >> 52 & 0x7FF) as i64 - 1023
}

fn whole(operation: Operation, domain: Domain, a: IBig, b: IBig) -> Result<IBig, Undefined> {
    Ok(match operation {
        Operation::Add => a + b,
        Operation::Subtract if domain == Domain::Nat && a < b => IBig::ZERO,
        Operation::Subtract => a - b,
        Operation::Multiply => a * b,
        Operation::Bits(bitwise) => bitwise.apply(a, b).ok_or(Undefined::TooLarge)?,
        _ if b.is_zero() => return Err(Undefined::DivisionByZero),
        _ => {
            let (mut quotient, mut remainder) = a.div_rem(&b);
            if !remainder.is_zero() && remainder.sign() != b.sign() {
                (quotient, remainder) = (quotient - IBig::ONE, remainder + b);
            }
            if operation == Operation::Divide { quotient } else { remainder }
        }
    })
}

/// The order of `compare`, in which NaN is above all others and equal to itself.
pub fn compare_floats(a: f64, b: f64) -> Ordering {
    a.partial_cmp(&b).unwrap_or_else(|| a.is_nan().cmp(&b.is_nan()))
}
