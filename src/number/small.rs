//! Fractions whose parts fit in words. Each operation gives what it does on a [`Number`](super::Number), or
//! `None` to leave the case to that.

use std::cmp::Ordering;

use dashu_int::ops::Gcd;

use super::{Operation, Rounding};

/// So many decimal digits always fit.
const MOST_DIGITS: usize = 18;

/// It is in lowest terms, and its denominator is above zero.
#[derive(Clone, Copy)]
pub struct SmallFraction {
    pub numerator: i64,
    pub denominator: i64,
}

impl SmallFraction {
    pub fn whole(numerator: i64) -> Self {
        Self { numerator, denominator: 1 }
    }

    fn reduced(mut above: i128, mut below: i128) -> Option<Self> {
        // Dividing words is several times as quick as dividing 128 bits.
        if let (Ok(above), Ok(below @ 2..)) = (i64::try_from(above), i64::try_from(below)) {
            let shared = above.unsigned_abs().gcd(below.unsigned_abs()).cast_signed();
            return Some(Self { numerator: above / shared, denominator: below / shared });
        }
        if below != 1 {
            let shared = (below != 0).then(|| above.unsigned_abs().gcd(below.unsigned_abs()).cast_signed())?;
            if shared > 1 {
                (above, below) = (above / shared, below / shared);
            }
        }
        Some(Self { numerator: (above * below.signum()).try_into().ok()?, denominator: below.abs().try_into().ok()? })
    }

    fn wide(self) -> (i128, i128) {
        (self.numerator.into(), self.denominator.into())
    }

    pub fn calculate(self, operation: Operation, other: Self) -> Option<Self> {
        let ((a, b), (c, d)) = (self.wide(), other.wide());
        match operation {
            Operation::Add => Self::reduced(a * d + c * b, b * d),
            Operation::Subtract => Self::reduced(a * d - c * b, b * d),
            Operation::Multiply => Self::reduced(a * c, b * d),
            Operation::Divide => Self::reduced(a * d, b * c),
            Operation::Power => {
                let times = u32::try_from(c).ok()?;
                let [numerator, denominator] = [self.numerator, self.denominator].map(|part| part.checked_pow(times));
                Some(Self { numerator: numerator?, denominator: denominator? })
            }
            Operation::Remainder | Operation::Bits(_) => None,
        }
    }

    pub fn compare(self, other: Self) -> Ordering {
        let ((a, b), (c, d)) = (self.wide(), other.wide());
        (a * d).cmp(&(c * b))
    }

    pub fn round(self, rounding: Rounding) -> i64 {
        let (floor, rest) = (self.numerator.div_euclid(self.denominator), self.numerator.rem_euclid(self.denominator));
        let goes_up = match rounding {
            Rounding::Floor => false,
            Rounding::Ceiling => rest > 0,
            Rounding::Nearest => rest.cmp(&(self.denominator - rest)).then(self.numerator.cmp(&0)).is_gt(),
        };
        floor + i64::from(goes_up)
    }

    /// If both parts are exact as floats, their quotient is rounded once.
    pub fn to_float(self) -> Option<f64> {
        let larger = self.numerator.unsigned_abs().max(self.denominator.unsigned_abs());
        (larger <= 1 << f64::MANTISSA_DIGITS).then(|| self.numerator as f64 / self.denominator as f64)
    }

    /// The value of a well-formed literal, if that is a few digits and perhaps a point.
    pub fn read(literal: &str) -> Option<Self> {
        let (mut units, mut scale) = (0_i64, 0_i64);
        for byte in (literal.len() <= MOST_DIGITS).then(|| literal.bytes())? {
            match byte {
                b'0'..=b'9' => (units, scale) = (10 * units + i64::from(byte - b'0'), 10 * scale),
                b'.' => scale = 1,
                _ => return None,
            }
        }
        Self::reduced(units.into(), scale.max(1).into())
    }

    /// Its text, as `show` gives it.
    pub fn text(self) -> Option<String> {
        let Self { numerator, denominator } = self;
        let twos = denominator.trailing_zeros();
        let fives = (denominator >> twos).ilog(5);
        if denominator >> twos != 5_i64.pow(fives) {
            return Some(format!("{numerator}/{denominator}"));
        }
        let places = twos.max(fives);
        let (size, below, scale) = (numerator.unsigned_abs(), denominator.unsigned_abs(), 10_u64.checked_pow(places)?);
        let (sign, width) = (if numerator < 0 { "-" } else { "" }, places as usize);
        Some(match places {
            0 => numerator.to_string(),
            _ => format!("{sign}{}.{:0width$}", size / below, size % below * (scale / below)),
        })
    }
}
