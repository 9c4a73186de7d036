//! `Int`, `Float` and `Rational`.

use std::cmp::Ordering;

use dashu_int::ops::{Abs, BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use self::Signed::{Float, Int, Rational};
use super::{Ending, Outcome, stuck};
use crate::generator::types::Head;

const MOST_BITS: usize = 6000;
/// The largest exponent, or number of places.
pub const MOST_TIMES: usize = 40;

#[derive(Clone)]
pub enum Signed {
    Int(IBig),
    Float(f64),
    Rational(RBig),
}

pub fn ten_to(power: usize) -> RBig {
    UBig::from(10_u8).pow(power).into()
}

impl Signed {
    /// What `string.to_int` and its like make of a text.
    pub fn read(ty: &Head, text: &str) -> Option<Self> {
        if let Some(size) = text.strip_prefix('-').filter(|size| !size.starts_with('-') && *size != "NaN") {
            return Some(Self::read(ty, size)?.negated());
        }
        let digits = |text: &str| {
            let is_between = !text.starts_with('_') && !text.ends_with('_');
            text.replace('_', "").parse::<UBig>().ok().filter(|_| is_between && !text.contains('+'))
        };
        let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, "0"));
        let literal = || {
            let exponent = exponent.parse::<isize>().ok().filter(|exponent| exponent.abs() < 10_000)?;
            let value = digits(whole)? + RBig::from(digits(fraction)?) / ten_to(fraction.replace('_', "").len());
            Some(if exponent < 0 { value / ten_to(exponent.unsigned_abs()) } else { value * ten_to(exponent as usize) })
        };
        match (ty, text.split_once('/')) {
            (Head::Int, _) => digits(text).map(|size| Int(size.into())),
            (Head::Float, _) if text == "NaN" || text == "Infinity" => text.parse().ok().map(Float),
            (Head::Float, _) => literal().map(|exact| exact.to_f64().value()).filter(|x| x.is_finite()).map(Float),
            (_, Some((top, bottom))) if !text.contains('_') => {
                Some(Rational(RBig::from_parts(digits(top)?.into(), digits(bottom).filter(|size| !size.is_zero())?)))
            }
            _ => literal().map(Rational),
        }
    }

    pub fn negated(&self) -> Self {
        match self {
            Int(n) => Int(-n),
            Float(x) => Float(-x),
            Rational(x) => Rational(-x),
        }
    }

    pub fn exact(&self) -> Outcome<RBig> {
        match self {
            Int(n) => Ok(n.clone().into()),
            Float(x) => {
                RBig::try_from(*x).map_err(|_| Ending::Failed(format!("{} is not a finite number", self.show())))
            }
            Rational(x) => Ok(x.clone()),
        }
    }

    pub fn compare(&self, other: &Self) -> Outcome<Ordering> {
        match (self, other) {
            (Float(a), Float(b)) if a.is_nan() || b.is_nan() => Ok(a.is_nan().cmp(&b.is_nan())),
            (Float(a), Float(b)) => Ok((a + 0.0).total_cmp(&(b + 0.0))),
            (Int(_), Int(_)) | (Rational(_), Rational(_)) => Ok(self.exact()?.cmp(&other.exact()?)),
            _ => stuck("two numbers of one type"),
        }
    }

    pub fn operate(&self, operator: &str, other: &Self) -> Outcome<Self> {
        self.compare(other)?;
        if let (Float(a), Float(b)) = (self, other) {
            let results = [("+", a + b), ("-", a - b), ("*", a * b), ("/", a / b)];
            return results
                .iter()
                .find(|(own, _)| *own == operator)
                .map_or_else(|| stuck(operator), |(_, x)| Ok(Float(*x)));
        }
        let (a, b) = (self.exact()?, other.exact()?);
        let result = match (operator, self) {
            ("/" | "%", _) if b.is_zero() => return Err(Ending::Failed("division by zero".to_owned())),
            ("+", _) => a + b,
            ("-", _) => a - b,
            ("*", _) => a * b,
            ("/", _) => a / b,
            ("%", Int(_)) => &a - (&a / &b).floor() * b,
            _ => return stuck(operator),
        };
        if result.numerator().bit_len() + result.denominator().bit_len() > MOST_BITS {
            return Err(Ending::TooLong);
        }
        Ok(if let Int(_) = self { Int(result.floor()) } else { Rational(result) })
    }

    pub fn show(&self) -> String {
        match self {
            Int(n) => n.to_string(),
            Float(x) => show_float(*x),
            Rational(x) => {
                let (mut rest, mut places) = (x.denominator().clone(), 0);
                while let Some(factor) = [10_u8, 5, 2].into_iter().find(|factor| &rest % *factor == 0) {
                    (rest, places) = (rest / factor, places + 1);
                }
                if rest.is_one() { fixed(places, x) } else { format!("{}/{}", x.numerator(), x.denominator()) }
            }
        }
    }

    /// As the harness writes the JavaScript value that stands for it.
    pub fn note(&self) -> String {
        match self {
            Int(n) if n.unsigned_abs().bit_len() > 53 => format!("{n}n"),
            Rational(_) => format!("\"{}\"", self.show()),
            _ => self.show(),
        }
    }
}

/// The rule of ECMAScript's `Number::toString`.
fn show_float(x: f64) -> String {
    match x {
        0.0 => return "0".to_owned(),
        ..0.0 => return format!("-{}", show_float(-x)),
        f64::INFINITY => return "Infinity".to_owned(),
        _ if x.is_nan() => return "NaN".to_owned(),
        _ => {}
    }
    // Of two shortest forms that are equally near, Rust takes the upper and ECMAScript the even one.
    let shortest = format!("{x:e}");
    let even = format!("{x:.*e}", shortest.find('e').unwrap().saturating_sub(2));
    let text = if even.parse() == Ok(x) { even } else { shortest };
    let (mantissa, exponent) = text.split_once('e').unwrap();
    let (digits, point) = (mantissa.replace('.', ""), exponent.parse::<isize>().unwrap() + 1);
    match point {
        1..=21 if digits.len() <= point as usize => format!("{digits:0<width$}", width = point as usize),
        1..=21 => format!("{}.{}", &digits[..point as usize], &digits[point as usize..]),
        -5..=0 => format!("0.{}{digits}", "0".repeat(point.unsigned_abs())),
        _ => format!("{mantissa}e{:+}", point - 1),
    }
}

pub fn half_away(x: &RBig) -> IBig {
    (x.clone().abs() + RBig::from_parts(IBig::ONE, 2_u8.into())).floor() * x.numerator().signum()
}

pub fn fixed(places: usize, x: &RBig) -> String {
    let units = half_away(&(x * ten_to(places)));
    let mut text = format!("{:0>width$}", (&units).unsigned_abs().to_string(), width = places + 1);
    if places > 0 {
        text.insert(text.len() - places, '.');
    }
    if units < IBig::ZERO { format!("-{text}") } else { text }
}
