//! What arithmetic on large numbers costs, by the growth of the algorithms that `dashu` uses.
//!
//! Sizes are in 64-bit words, and are floats so that nothing overflows. The operations used are
//! correctly rounded, so the steps are the same on every machine.

use std::ops::Add;

use super::Cost;
use crate::eval::heap::Heap;
use crate::eval::value::{Kind, Value};
use crate::number::{Bitwise, Operation};

/// Arithmetic needs working space of several times the size of its operands and result.
const BYTES_PER_WORD: f64 = 64.0;
const DIGITS_PER_WORD: f64 = 19.0;
/// The estimate for any exponent that is not a small number.
const HUGE_EXPONENT: f64 = 1e30;

/// An exponent, or the places of a shift.
fn count(natural: Value) -> f64 {
    if natural.is_small() { natural.as_small() as f64 } else { HUGE_EXPONENT }
}

fn multiplying(a: f64, b: f64) -> f64 {
    a.max(b) * a.min(b).sqrt() / 32.0
}

fn dividing(dividend: f64, divisor: f64) -> f64 {
    3.0 * multiplying((dividend - divisor).max(0.0) + 1.0, divisor)
}

/// Putting a fraction in lowest terms takes one division, and then quadratic time in the smaller part.
fn reducing(a: f64, b: f64) -> f64 {
    let (small, large) = (a.min(b), a.max(b));
    1.0 + 2.0 * dividing(large, small) + small * (1.0 + small / 64.0)
}

/// The steps of converting between binary and decimal, in either direction.
fn converting(words: f64) -> f64 {
    words / 2.0 + 4.0 * multiplying(words, words)
}

/// The cost of so many `steps`, and of copying so many `words` out of the heap and back.
fn work(steps: f64, words: f64) -> Cost {
    Cost { steps: (steps + words / 8.0) as u64, bytes: (words * BYTES_PER_WORD) as u64 }
}

impl Cost {
    /// The cost of making a number whose numerator and denominator have so many decimal digits.
    pub fn of_parsing(above: usize, below: usize) -> Self {
        let [above, below] = [above, below].map(|digits| digits as f64 / DIGITS_PER_WORD);
        // At worst the numerator is all fives, which are divided out by ever larger powers.
        let cancelling = 16.0 * multiplying(above, above.min(below));
        work(1.0 + converting(above) + multiplying(below, below) + cancelling, above + below)
    }
}

impl Heap {
    fn is_kind(&self, value: Value, kind: Kind) -> bool {
        value.is_object() && self.header(value).is(kind)
    }

    /// The size of a whole number or a float.
    fn words(&self, number: Value) -> f64 {
        let bits = if number.is_small() {
            number.as_whole().unsigned_abs().checked_ilog2().map_or(0, |highest| u64::from(highest) + 1)
        } else if let (true, [lower @ .., highest]) = (self.is_kind(number, Kind::Big), self.body(number)) {
            64 * (lower.len() as u64 + 1) - u64::from(highest.leading_zeros())
        } else {
            64
        };
        bits as f64 / 64.0
    }

    /// The numerator and the denominator, if the number is a fraction.
    fn fraction_parts(&self, number: Value) -> Option<[Value; 2]> {
        self.is_kind(number, Kind::Fraction).then(|| [0, 1].map(|index| self.part(number, index)))
    }

    /// The sizes of the numerator and the denominator. The second is 0 unless the number is a fraction.
    fn sizes(&self, number: Value) -> [f64; 2] {
        self.fraction_parts(number)
            .map_or_else(|| [self.words(number), 0.0], |parts| parts.map(|part| self.words(part)))
    }

    pub(super) fn cost_of_copying(&self, number: Value) -> Cost {
        work(0.0, self.sizes(number).iter().sum())
    }

    pub(super) fn cost_of_rounding(&self, number: Value) -> Cost {
        let [above, below] = self.sizes(number);
        work(if below > 0.0 { 1.0 + dividing(above, below) } else { 0.0 }, above + below)
    }

    pub(super) fn cost_of_calculating(&self, operation: Operation, a: Value, b: Value) -> Cost {
        if operation == Operation::Power {
            return self.cost_of_power(a, b);
        }
        let ([a_above, a_below], [b_above, b_below]) = (self.sizes(a), self.sizes(b));
        let words = a_above + a_below + b_above + b_below;
        if !self.is_kind(a, Kind::Fraction) {
            return match operation {
                Operation::Multiply => work(multiplying(a_above, b_above), words),
                Operation::Divide | Operation::Remainder => work(dividing(a_above, b_above), words),
                Operation::Bits(Bitwise::ShiftLeft) if a_above > 0.0 => work(0.0, a_above + count(b) / 64.0),
                _ => work(0.0, a_above.max(b_above)),
            };
        }
        let (cancelling, above, below) = match operation {
            Operation::Multiply => {
                (reducing(a_above, b_below) + reducing(b_above, a_below), a_above + b_above, a_below + b_below)
            }
            Operation::Divide => {
                (reducing(a_above, b_above) + reducing(b_below, a_below), a_above + b_below, a_below + b_above)
            }
            _ => {
                let above = (a_above + b_below).max(b_above + a_below);
                (reducing(a_below, b_below) + reducing(above, a_below.min(b_below)), above, a_below + b_below)
            }
        };
        let adds_whole = matches!(operation, Operation::Add | Operation::Subtract)
            && [a, b].iter().any(|&fraction| self.part(fraction, 1) == Value::small(1));
        // Cancelling by parts is never much more work than reducing the result.
        let cancelling = if adds_whole { 1.0 } else { cancelling.min(reducing(above, below)) };
        work(multiplying(a_above + a_below, b_above + b_below) + cancelling, words)
    }

    fn cost_of_power(&self, base: Value, exponent: Value) -> Cost {
        let operands = Cost::ONE_STEP + self.cost_of_copying(base) + self.cost_of_copying(exponent);
        if self.is_kind(base, Kind::Float) {
            // There are two products for each bit of the exponent.
            return operands + work(2.0 * self.words(exponent), 0.0);
        }
        let times = count(exponent);
        // The powers of 0, 1 and -1 do not grow.
        let grown = |whole: Value| match whole.is_small() && whole.as_whole().abs() <= 1 {
            true => 0.0,
            false => times * self.words(whole),
        };
        let raising = |whole: Value| {
            // A power of two is a shift.
            let is_shift = whole.is_small() && whole.as_whole().unsigned_abs().is_power_of_two();
            work(if is_shift { 0.0 } else { multiplying(grown(whole), grown(whole)) }, grown(whole))
        };
        self.fraction_parts(base).unwrap_or([base, Value::small(1)]).into_iter().map(raising).fold(operands, Cost::add)
    }

    /// The cost of ordering two fractions, which are multiplied crosswise.
    pub fn cost_of_ordering(&self, a: Value, b: Value) -> Cost {
        let ([a_above, a_below], [b_above, b_below]) = (self.sizes(a), self.sizes(b));
        work(multiplying(a_above, b_below) + multiplying(b_above, a_below), a_above + a_below + b_above + b_below)
    }

    pub fn cost_of_showing(&self, number: Value) -> Cost {
        let [above, below] = self.sizes(number);
        // As a decimal, a fraction has up to a digit for each bit of its denominator.
        let words = above + 4.0 * below;
        work(1.0 + converting(words), 2.0 * words)
    }
}
