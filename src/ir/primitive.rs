//! The operations that each back end provides.

use super::Representation;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    Add,
    /// Stops at 0.
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    /// Structural equality.
    Equal,
    /// Equality where one side is known to have no parts.
    Same,
    Not,
    /// 0, 1 or 2, for less, equal or greater.
    Compare,
    Concat,
    Show,
    /// `Show` of a number or a Boolean.
    ShowScalar,
    /// A string as it is, and `Show` of anything else.
    Display,
    PrintLine,
    Length,
    Chars,
    /// `separator, text`; the separator is not empty.
    Split,
    /// `part, text`
    Contains,
    Trim,
    IsDigits,
    ParseDigits,
    Arguments,
    ReadAll,
}

impl Primitive {
    /// The primitive that the library calls `primitive.name`.
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "not" => Self::Not,
            "show" => Self::Show,
            "pow" => Self::Power,
            "compare" => Self::Compare,
            "length" => Self::Length,
            "chars" => Self::Chars,
            "split" => Self::Split,
            "contains" => Self::Contains,
            "trim" => Self::Trim,
            "is_digits" => Self::IsDigits,
            "parse_digits" => Self::ParseDigits,
            "args" => Self::Arguments,
            "read_all" => Self::ReadAll,
            _ => return None,
        })
    }

    /// Its operands, and its result.
    pub fn signature(self) -> (&'static [Representation], Representation) {
        use Representation::{Bool, List, Nat, String, Unit, Unknown};
        match self {
            Self::Add | Self::Subtract | Self::Multiply | Self::Divide | Self::Remainder | Self::Power => {
                (&[Nat, Nat], Nat)
            }
            Self::Less | Self::LessEqual | Self::Greater | Self::GreaterEqual => (&[Nat, Nat], Bool),
            Self::Equal | Self::Same => (&[Unknown, Unknown], Bool),
            Self::Not => (&[Bool], Bool),
            Self::Compare => (&[Unknown, Unknown], Nat),
            Self::Concat => (&[String, String], String),
            Self::Show | Self::ShowScalar | Self::Display => (&[Unknown], String),
            Self::PrintLine => (&[String], Unit),
            Self::Length | Self::ParseDigits => (&[String], Nat),
            Self::Chars => (&[String], List),
            Self::Split => (&[String, String], List),
            Self::Contains => (&[String, String], Bool),
            Self::Trim => (&[String], String),
            Self::IsDigits => (&[String], Bool),
            Self::Arguments => (&[Unit], List),
            Self::ReadAll => (&[Unit], String),
        }
    }

    /// The cheapest primitive that does the same, given the representation of one operand.
    pub fn specialized(self, operand: Representation) -> Self {
        match (self, operand) {
            (Self::Equal, _) if operand.is_scalar() => Self::Same,
            (Self::Show | Self::Display, Representation::Nat | Representation::Bool) => Self::ShowScalar,
            (Self::Display, Representation::String | Representation::Unknown) => self,
            (Self::Display, _) => Self::Show,
            _ => self,
        }
    }

    pub fn is_pure(self) -> bool {
        // A power can be too large for any memory, and that failure must not be optimised away.
        !matches!(self, Self::Divide | Self::Remainder | Self::Power | Self::PrintLine | Self::ReadAll)
    }
}
