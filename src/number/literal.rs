//! Numbers as a program writes them: `7`, `1_000.25`, `2.5e-3`.

use dashu_int::{IBig, UBig};
use dashu_ratio::Relaxed;

use super::{Domain, Number};
use crate::limits;

/// A well-formed literal, without a sign.
#[derive(Clone, Copy)]
pub struct Literal<'t> {
    whole: &'t str,
    fraction: &'t str,
    exponent: i32,
}

/// Digits, with underscores only between them.
fn is_digits(text: &str) -> bool {
    !text.is_empty()
        && !text.starts_with('_')
        && !text.ends_with('_')
        && text.bytes().all(|byte| byte == b'_' || byte.is_ascii_digit())
}

impl<'t> Literal<'t> {
    /// `None` also if the exponent is beyond [`limits::EXPONENT`].
    pub fn read(text: &'t str) -> Option<Self> {
        let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let exponent = exponent.parse::<i32>().ok().filter(|exponent| exponent.unsigned_abs() <= limits::EXPONENT)?;
        let (whole, fraction) = digits.split_once('.').map_or((digits, None), |(whole, rest)| (whole, Some(rest)));
        let literal = Self { whole, fraction: fraction.unwrap_or_default(), exponent };
        (is_digits(whole) && fraction.is_none_or(is_digits)).then_some(literal)
    }

    /// Its exact value, or the nearest `Float`, which may be infinite. As a `Nat` or an `Int`, it
    /// must be whole.
    pub fn value(self, domain: Domain) -> Number {
        if domain == Domain::Float {
            let text = format!("{}.{}e{}", self.whole, self.fraction, self.exponent);
            return Number::Float(text.replace('_', "").parse().unwrap_or(f64::NAN));
        }
        let digits = [self.whole, self.fraction].concat().replace('_', "");
        let places = self.fraction.bytes().filter(u8::is_ascii_digit).count();
        let exponent = i64::from(self.exponent) - places as i64;
        let digits: IBig = digits.parse().unwrap_or_default();
        let scale = || UBig::from(10u8).pow(exponent.unsigned_abs() as usize);
        match domain {
            Domain::Rational if exponent < 0 => Number::reduced(Relaxed::from_parts(digits, scale())),
            Domain::Rational => Number::Fraction((digits * scale()).into()),
            _ => Number::Whole(digits),
        }
    }
}
