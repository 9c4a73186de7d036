//! Sums and products of fractions in lowest terms. They cancel before they multiply (Henrici, 1956), so a large
//! fraction and a small one never need the greatest common divisor of two large numbers.

use dashu_int::ops::Gcd;
use dashu_int::{IBig, UBig};
use dashu_ratio::Relaxed;

/// Both numbers without their common factors. The second is not 0.
fn cancel(above: IBig, below: UBig) -> (IBig, UBig) {
    let shared = (&above).gcd(&below);
    if shared.is_one() { (above, below) } else { (above / &shared, below / shared) }
}

pub fn sum(left: Relaxed, right: Relaxed) -> Relaxed {
    let ((a, b), (c, d)) = (left.into_parts(), right.into_parts());
    let shared = (&b).gcd(&d);
    let (b, d) = (b / &shared, d / &shared);
    // Only what the denominators share can divide the new numerator.
    let (above, shared) = cancel(a * &d + c * &b, shared);
    Relaxed::from_parts(above, b * d * shared)
}

pub fn product(left: Relaxed, right: Relaxed) -> Relaxed {
    let ((a, b), (c, d)) = (left.into_parts(), right.into_parts());
    let ((a, d), (c, b)) = (cancel(a, d), cancel(c, b));
    Relaxed::from_parts(a * c, b * d)
}

/// `right` is not 0.
pub fn quotient(left: Relaxed, right: Relaxed) -> Relaxed {
    let (above, below) = right.into_parts();
    product(left, Relaxed::from_parts_signed(below.into(), above))
}
