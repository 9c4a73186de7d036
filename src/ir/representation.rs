//! What is known of the values of a variable.
//!
//! It comes from the type, from the operation that makes the value, or from all the values that
//! reach a label. An optimisation reads it, and never guesses from one use: a polymorphic variable
//! can hold a pair now and a number later.

use crate::arena::id;
use crate::number::Domain;

id!(pub TagId);
id!(pub ShapeId);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Representation {
    /// Any value. So is a record that may have further fields.
    #[default]
    Unknown,
    /// It is also an `Int`.
    Nat,
    Int,
    Float,
    Rational,
    Bool,
    Unit,
    String,
    List,
    /// Of so many parts.
    Tuple(u32),
    /// With just these fields.
    Record(ShapeId),
    /// The declared type whose first constructor this is.
    Data(TagId),
    Function,
    /// A `var`, which is not a value.
    Cell,
}

impl From<Domain> for Representation {
    fn from(domain: Domain) -> Self {
        match domain {
            Domain::Nat => Self::Nat,
            Domain::Int => Self::Int,
            Domain::Float => Self::Float,
            Domain::Rational => Self::Rational,
            Domain::String => Self::String,
        }
    }
}

impl Representation {
    /// Whether a value of this may stand where `wanted` is expected.
    pub fn fits(self, wanted: Self) -> bool {
        self == wanted
            || (self, wanted) == (Self::Nat, Self::Int)
            || ([self, wanted].contains(&Self::Unknown) && ![self, wanted].contains(&Self::Cell))
    }

    /// What is known of a value that is one of the two.
    pub fn or(self, other: Self) -> Self {
        match (self, other) {
            _ if self == other => self,
            (Self::Nat | Self::Int, Self::Nat | Self::Int) => Self::Int,
            _ => Self::Unknown,
        }
    }
}
