//! Arithmetic on intervals of whole numbers.

use crate::ir::MAX_SMALL;
use crate::number::{Bitwise, Domain, Operation};

/// Which checks one operation on whole numbers needs, as far as range analysis has shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Care {
    /// Whether both operands are small. The result may not be, and the divisor may be zero.
    pub small_operands: bool,
    /// Whether the operands and the result are all small.
    pub small_result: bool,
    /// Whether a sign can matter: an operand may be below zero, or a difference.
    pub signed: bool,
    /// Whether the second operand may be zero.
    pub zero_divisor: bool,
    /// Whether the processor's product of floats may be minus zero.
    pub minus_zero: bool,
}

impl Care {
    pub const UTMOST: Self =
        Self { small_operands: false, small_result: false, signed: true, zero_divisor: true, minus_zero: true };
}

/// The numbers from `low` to `high`. A bound of [`UNBOUNDED`], with either sign, includes big numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Interval {
    pub low: i64,
    pub high: i64,
}

pub const UNBOUNDED: i64 = i64::MAX;
const THRESHOLDS: [i64; 4] = [1 << 16, 1 << 26, 1 << 32, 1 << 44];

/// `a + b` for two bounds on the same side.
pub fn sum(a: i64, b: i64) -> i64 {
    [a, b].into_iter().find(|bound| bound.abs() == UNBOUNDED).unwrap_or_else(|| a + b)
}

impl Interval {
    pub const ANY: Self = Self { low: -UNBOUNDED, high: UNBOUNDED };
    pub const NATURAL: Self = Self { low: 0, high: UNBOUNDED };
    /// The empty interval, of a variable that no value has reached yet.
    pub const NONE: Self = Self { low: UNBOUNDED, high: -UNBOUNDED };

    pub fn new(low: i64, high: i64) -> Self {
        Self {
            low: if low < -MAX_SMALL { -UNBOUNDED } else { low.min(MAX_SMALL) },
            high: if high > MAX_SMALL { UNBOUNDED } else { high.max(-MAX_SMALL) },
        }
    }

    pub fn at_least(low: i64) -> Self {
        Self::new(low, UNBOUNDED)
    }

    pub fn at_most(high: i64) -> Self {
        Self::new(-UNBOUNDED, high)
    }

    /// The interval of all the values of `domain`.
    pub fn of(domain: Domain) -> Self {
        if domain == Domain::Nat { Self::NATURAL } else { Self::ANY }
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    pub fn is_small(self) -> bool {
        self.magnitude() != UNBOUNDED
    }

    pub fn magnitude(self) -> i64 {
        self.low.abs().max(self.high.abs())
    }

    fn has_zero(self) -> bool {
        self.low <= 0 && 0 <= self.high
    }

    pub fn intersection(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    pub fn hull(self, other: Self) -> Self {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other,
            (_, true) => self,
            _ => Self { low: self.low.min(other.low), high: self.high.max(other.high) },
        }
    }

    /// Like `hull`, but a bound that moves goes all the way to the next threshold.
    pub fn widen(self, other: Self) -> Self {
        let hull = self.hull(other);
        if self.is_empty() {
            return hull;
        }
        let beyond = |bound: i64| THRESHOLDS.into_iter().find(|threshold| *threshold >= bound).unwrap_or(UNBOUNDED);
        let low = if hull.low >= 0 { hull.low.min(1) } else { -beyond(-hull.low) };
        Self {
            low: if hull.low < self.low { low } else { self.low },
            high: if hull.high > self.high { beyond(hull.high) } else { self.high },
        }
    }

    /// The interval of a result, and the checks that computing it needs.
    pub fn operate(self, operation: Operation, domain: Domain, other: Self) -> (Self, Care) {
        let (a, b) = (self.intersection(Self::of(domain)), other.intersection(Self::of(domain)));
        if a.is_empty() || b.is_empty() {
            return (Self::NONE, Care::UTMOST);
        }
        let result = match operation {
            Operation::Add => Self::new(sum(a.low, b.low), sum(a.high, b.high)),
            Operation::Subtract => Self::new(sum(a.low, -b.high), sum(a.high, -b.low)),
            Operation::Multiply => {
                let corners = [a.low, a.high].map(|x| [b.low, b.high].map(|y| x.saturating_mul(y)));
                let corners = corners.into_iter().flatten();
                Self::new(corners.clone().fold(UNBOUNDED, i64::min), corners.fold(-UNBOUNDED, i64::max))
            }
            Operation::Divide => a.quotient(b),
            Operation::Remainder if b.low >= 0 => {
                Self::new(0, sum(b.high.max(1), -1).min(if a.low >= 0 { a.high } else { UNBOUNDED }))
            }
            Operation::Remainder => Self::new(-b.magnitude(), b.magnitude()),
            Operation::Power => Self::ANY,
            Operation::Bits(bitwise) => a.bits(bitwise, b),
        };
        let small_operands = a.is_small() && b.is_small();
        let care = Care {
            small_operands,
            small_result: small_operands && result.is_small(),
            signed: if operation == Operation::Subtract { result.low < 0 } else { a.low < 0 || b.low < 0 },
            zero_divisor: b.has_zero(),
            minus_zero: (a.has_zero() && b.low < 0) || (b.has_zero() && a.low < 0),
        };
        let least = Self::of(domain).low;
        (Self { low: result.low.max(least), high: result.high.max(least) }, care)
    }

    fn bits(self, bitwise: Bitwise, other: Self) -> Self {
        let two_to = |places: i64| if places < 62 { 1 << places.max(0) } else { UNBOUNDED };
        let scale = Self::new(two_to(other.low), two_to(other.high));
        // Both operands fit in so many bits and a sign, and so does the result.
        let bound = two_to(64 - i64::from(self.magnitude().max(other.magnitude()).leading_zeros()));
        let natural_high = [self, other].iter().filter(|one| one.low >= 0).map(|one| one.high).min();
        match (bitwise, natural_high) {
            (Bitwise::ShiftLeft, _) => self.operate(Operation::Multiply, Domain::Int, scale).0,
            (Bitwise::ShiftRight, _) => self.quotient(scale),
            (Bitwise::And, Some(high)) => Self::new(0, high),
            _ => Self::new(if self.low.min(other.low) < 0 { -bound } else { 0 }, sum(bound, -1)),
        }
    }

    /// The interval of a quotient that is rounded down. A divisor of zero adds nothing to it, since the division
    /// fails.
    fn quotient(self, divisor: Self) -> Self {
        if divisor.low < 0 {
            return Self::new(-self.magnitude(), self.magnitude());
        }
        let divide = |bound: i64, by: i64| if bound.abs() == UNBOUNDED { bound } else { bound.div_euclid(by.max(1)) };
        let low = divide(self.low, if self.low < 0 { divisor.low } else { divisor.high });
        Self::new(low, divide(self.high, if self.high < 0 { divisor.high } else { divisor.low }))
    }
}
