//! Numbers, and what each operation on them means.
//!
//! The optimiser folds constants with this, and the machine leaves to it whatever its inner loop
//! does not do, so the two cannot disagree. A `Nat` and an `Int` of one value are the same
//! [`Number`]: only subtraction tells the two types apart.

mod arithmetic;
mod bits;
mod domain;
mod fraction;
mod literal;
mod print;
mod small;

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use dashu_ratio::Relaxed;

pub use self::arithmetic::{Comparison, Operation, Rounding, Undefined, compare_floats, float_exponent, float_power};
pub use self::bits::Bitwise;
pub use self::domain::{Domain, Domains};
pub use self::literal::{Literal, RadixLiteral};
pub use self::small::SmallFraction;

#[derive(Clone, Debug)]
pub enum Number {
    /// A `Nat` or an `Int`.
    Whole(IBig),
    Float(f64),
    /// A `Rational`, in lowest terms.
    Fraction(Relaxed),
}

impl Number {
    /// How many bits it takes to write down.
    pub fn size(&self) -> usize {
        match self {
            Self::Whole(whole) => whole.bit_len(),
            Self::Float(_) => 64,
            Self::Fraction(fraction) => fraction.numerator().bit_len() + fraction.denominator().bit_len(),
        }
    }
}
