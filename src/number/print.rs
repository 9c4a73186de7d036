//! Numbers as `show` gives them.

use std::fmt::{Display, Formatter, Result};

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{Sign, UBig};
use dashu_ratio::Relaxed;

use super::Number;

impl Display for Number {
    fn fmt(&self, out: &mut Formatter) -> Result {
        match self {
            Self::Whole(whole) => write!(out, "{whole}"),
            Self::Float(float) => out.write_str(ryu_js::Buffer::new().format(*float)),
            Self::Fraction(fraction) => match decimal(fraction) {
                Some(text) => out.write_str(&text),
                None => write!(out, "{}/{}", fraction.numerator(), fraction.denominator()),
            },
        }
    }
}

/// The decimal of a fraction, which ends if the denominator is made of twos and fives.
fn decimal(fraction: &Relaxed) -> Option<String> {
    let twos = fraction.denominator().trailing_zeros()?;
    let odd = fraction.denominator() >> twos;
    // At most one power of five has this many bits.
    let (five, fives) = (UBig::from(5u8), (odd.bit_len() as f64 / 5f64.log2()) as usize);
    if five.pow(fives) != odd {
        return None;
    }
    let places = twos.max(fives);
    let digits = ((fraction.numerator().unsigned_abs() * five.pow(places - fives)) << (places - twos)).to_string();
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
    let (whole, rest) = digits.split_at(digits.len() - places);
    let sign = if fraction.sign() == Sign::Negative { "-" } else { "" };
    Some(format!("{sign}{whole}{}{rest}", if places == 0 { "" } else { "." }))
}
