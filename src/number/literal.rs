//! Numbers as a program writes them: `7`, `1_000.25`, `2.5e-3`, `0xFF`, `0b101`.

use dashu_int::UBig;
use dashu_ratio::Relaxed;

use super::{Domain, Number};
use crate::limits;

/// A well-formed decimal literal, without a sign.
#[derive(Clone, Copy)]
pub struct Literal<'t> {
    whole: &'t str,
    fraction: &'t str,
    exponent: i64,
}

/// Digits, with underscores only between them.
fn is_digits_in(radix: u32, text: &str) -> bool {
    !text.is_empty()
        && !text.starts_with('_')
        && !text.ends_with('_')
        && text.bytes().all(|byte| byte == b'_' || char::from(byte).is_digit(radix))
}

fn is_digits(text: &str) -> bool {
    is_digits_in(10, text)
}

/// A well-formed literal in hexadecimal or binary, which is always whole.
#[derive(Clone, Copy)]
pub struct RadixLiteral<'t> {
    radix: u32,
    digits: &'t str,
}

impl<'t> RadixLiteral<'t> {
    pub fn read(text: &'t str) -> Option<Self> {
        let (radix, digits) = match text.split_at_checked(2)? {
            ("0x", digits) => (16, digits),
            ("0b", digits) => (2, digits),
            _ => return None,
        };
        is_digits_in(radix, digits).then_some(Self { radix, digits })
    }

    /// The same number in decimal digits.
    pub fn decimal(self) -> String {
        UBig::from_str_radix(&self.digits.replace('_', ""), self.radix).unwrap_or_default().to_string()
    }
}

impl<'t> Literal<'t> {
    /// Reads a literal. Gives `None` if the text is none, or if its exponent is beyond [`limits::EXPONENT`].
    pub fn read(text: &'t str) -> Option<Self> {
        Self::read_unlimited(text).filter(|literal| literal.exponent.unsigned_abs() <= limits::EXPONENT.into())
    }

    /// The nearest `Float` to a literal with any exponent, or NaN if the text is no literal.
    pub fn read_float(text: &'t str) -> f64 {
        Self::read_unlimited(text).map_or(f64::NAN, Self::nearest_float)
    }

    fn read_unlimited(text: &'t str) -> Option<Self> {
        let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let size = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
        if size.is_empty() || !size.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        // No text has enough digits to make up for an exponent beyond this.
        let size = size.parse().unwrap_or(i64::MAX).min(i64::MAX / 2);
        let exponent = if exponent.starts_with('-') { -size } else { size };
        let (whole, fraction) = digits.split_once('.').map_or((digits, None), |(whole, rest)| (whole, Some(rest)));
        let literal = Self { whole, fraction: fraction.unwrap_or_default(), exponent };
        (is_digits(whole) && fraction.is_none_or(is_digits)).then_some(literal)
    }

    /// Its digits without the point, and the power of ten that they are multiplied by.
    fn digits_and_scale(self) -> (String, i64) {
        let places = self.fraction.bytes().filter(u8::is_ascii_digit).count();
        ([self.whole, self.fraction].concat().replace('_', ""), self.exponent - places as i64)
    }

    /// How many digits the numerator and the denominator have before they are reduced.
    pub fn digits_above_and_below(self) -> [usize; 2] {
        let (digits, scale) = self.digits_and_scale();
        [digits.len() + scale.max(0) as usize, (-scale).max(0) as usize]
    }

    fn nearest_float(self) -> f64 {
        let (digits, scale) = self.digits_and_scale();
        // The standard library misreads a very long exponent, so the point goes before the first digit that counts.
        let digits = digits.trim_start_matches('0');
        let exponent = (scale + digits.len() as i64).clamp(-1000, 1000);
        format!("0.{digits}e{exponent}").parse().unwrap_or(f64::NAN)
    }

    /// Its exact value, or the nearest `Float`, which may be infinite. As a `Nat` or an `Int`, it
    /// must be whole.
    pub fn value(self, domain: Domain) -> Number {
        if domain == Domain::Float {
            return Number::Float(self.nearest_float());
        }
        let (digits, exponent) = self.digits_and_scale();
        let (digits, places): (UBig, _) = (digits.parse().unwrap_or_default(), exponent.unsigned_abs() as usize);
        match domain {
            // Only twos and fives can cancel, which spares a search for common factors in quadratic time.
            // `from_parts` sees to the twos.
            Domain::Rational if exponent < 0 => {
                let five = UBig::from(5u8);
                let (numerator, fives) = cancel(digits, &five, places);
                Number::Fraction(Relaxed::from_parts(numerator.into(), five.pow(places - fives) << places))
            }
            Domain::Rational => Number::Fraction((digits * UBig::from(10u8).pow(places)).into()),
            _ => Number::Whole(digits.into()),
        }
    }
}

/// Divides by `factor` as often as that leaves no remainder, up to `most` times. Gives what is left, and how often.
/// It takes out the square first, where `UBig::remove` would take quadratic time.
fn cancel(number: UBig, factor: &UBig, most: usize) -> (UBig, usize) {
    let divides = |number: &UBig| (number % factor).is_zero();
    if most == 0 || !divides(&number) {
        return (number, 0);
    }
    let (left, pairs) = cancel(number, &factor.sqr(), most / 2);
    if 2 * pairs < most && divides(&left) { (left / factor, 2 * pairs + 1) } else { (left, 2 * pairs) }
}
