//! The built-in operators.

use crate::number::{Comparison, Operation};

/// An infix operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Pipe,
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Cons,
    Concat,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

/// Which way a chain of operators of one precedence groups.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    None,
}

impl Operator {
    pub fn text(self) -> &'static str {
        match self {
            Self::Pipe => "|>",
            Self::Or => "||",
            Self::And => "&&",
            Self::Equal => "==",
            Self::NotEqual => "!=",
            Self::Less => "<",
            Self::LessEqual => "<=",
            Self::Greater => ">",
            Self::GreaterEqual => ">=",
            Self::Cons => "::",
            Self::Concat => "++",
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Remainder => "%",
        }
    }

    pub fn operation(self) -> Option<Operation> {
        Some(match self {
            Self::Add => Operation::Add,
            Self::Subtract => Operation::Subtract,
            Self::Multiply => Operation::Multiply,
            Self::Divide => Operation::Divide,
            Self::Remainder => Operation::Remainder,
            _ => return None,
        })
    }

    pub fn comparison(self) -> Option<Comparison> {
        Some(match self {
            Self::Less => Comparison::Less,
            Self::LessEqual => Comparison::LessEqual,
            Self::Greater => Comparison::Greater,
            Self::GreaterEqual => Comparison::GreaterEqual,
            _ => return None,
        })
    }

    /// Higher binds tighter.
    pub fn precedence(self) -> u8 {
        match self {
            Self::Pipe => 1,
            Self::Or => 2,
            Self::And => 3,
            Self::Equal | Self::NotEqual | Self::Less | Self::LessEqual | Self::Greater | Self::GreaterEqual => 4,
            Self::Cons | Self::Concat => 5,
            Self::Add | Self::Subtract => 6,
            Self::Multiply | Self::Divide | Self::Remainder => 7,
        }
    }

    pub fn associativity(self) -> Associativity {
        match self.precedence() {
            4 => Associativity::None,
            5 => Associativity::Right,
            _ => Associativity::Left,
        }
    }
}

/// A keyword that takes the whole application to its right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prefix {
    Succ,
    Pred,
    IsZero,
}

impl Prefix {
    pub fn text(self) -> &'static str {
        match self {
            Self::Succ => "succ",
            Self::Pred => "pred",
            Self::IsZero => "iszero",
        }
    }
}
