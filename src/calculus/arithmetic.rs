//! What the operators do to constants, for the normaliser and the stepper alike.

use dashu_int::UBig;

use crate::syntax::{Operator, Prefix};

#[derive(Clone, PartialEq, Eq)]
pub enum Constant {
    Number(UBig),
    Bool(bool),
}

impl Constant {
    /// How many machine words it takes beyond the first, as a measure of the work that it causes.
    pub fn excess(&self) -> u64 {
        match self {
            Self::Number(number) => number.as_words().len().saturating_sub(1) as u64,
            Self::Bool(_) => 0,
        }
    }
}

/// Why an operator gives no constant.
pub enum Undefined {
    DivisionByZero,
    /// An operand has the wrong type, as it can in an untyped term.
    Stuck,
}

pub fn prefix(prefix: Prefix, number: &UBig) -> Constant {
    match prefix {
        Prefix::Succ => Constant::Number(number + UBig::ONE),
        Prefix::Pred => Constant::Number(monus(number, &UBig::ONE)),
        Prefix::IsZero => Constant::Bool(number.is_zero()),
    }
}

/// Applies an operator that needs both its operands.
pub fn binary(operator: Operator, left: &Constant, right: &Constant) -> Result<Constant, Undefined> {
    use Constant::{Bool, Number};
    Ok(match (operator, left, right) {
        (Operator::Equal | Operator::NotEqual, Number(_), Number(_))
        | (Operator::Equal | Operator::NotEqual, Bool(_), Bool(_)) => {
            Bool((left == right) == (operator == Operator::Equal))
        }
        (Operator::Less, Number(a), Number(b)) => Bool(a < b),
        (Operator::LessEqual, Number(a), Number(b)) => Bool(a <= b),
        (Operator::Greater, Number(a), Number(b)) => Bool(a > b),
        (Operator::GreaterEqual, Number(a), Number(b)) => Bool(a >= b),
        (Operator::Add, Number(a), Number(b)) => Number(a + b),
        (Operator::Subtract, Number(a), Number(b)) => Number(monus(a, b)),
        (Operator::Multiply, Number(a), Number(b)) => Number(a * b),
        (Operator::Divide | Operator::Remainder, Number(_), Number(b)) if b.is_zero() => {
            return Err(Undefined::DivisionByZero);
        }
        (Operator::Divide, Number(a), Number(b)) => Number(a / b),
        (Operator::Remainder, Number(a), Number(b)) => Number(a % b),
        _ => return Err(Undefined::Stuck),
    })
}

/// The left operand of `&&` or `||` that decides the result without the right.
pub fn deciding(operator: Operator) -> Option<bool> {
    match operator {
        Operator::And => Some(false),
        Operator::Or => Some(true),
        _ => None,
    }
}

fn monus(a: &UBig, b: &UBig) -> UBig {
    if a > b { a - b } else { UBig::ZERO }
}
