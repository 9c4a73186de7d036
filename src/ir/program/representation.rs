//! What is known of the values of a variable.
//!
//! It comes from the type, from the operation that makes the value, or from all the values that
//! reach a label. An optimisation reads it, and never guesses from one use: a polymorphic variable
//! can hold a pair now and a number later.

use dashu_int::Sign;

use super::{Atom, Layout, Program, ShapeId, TagId, Type, TypeId};
use crate::arena::Id;
use crate::number::Domain;
use crate::types::Base;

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

impl Program {
    pub fn representation(&self, atom: Atom) -> Representation {
        match atom {
            Atom::Var(var) => self[var].representation,
            Atom::Whole(0..) => Representation::Nat,
            Atom::Big(big) if self.big(big).sign() == Sign::Positive => Representation::Nat,
            Atom::Whole(_) | Atom::Big(_) => Representation::Int,
            Atom::Float(_) => Representation::Float,
            Atom::Fraction(_) => Representation::Rational,
            Atom::String(_) => Representation::String,
            Atom::Bool(_) => Representation::Bool,
            Atom::Unit => Representation::Unit,
            Atom::Nil => Representation::List,
            Atom::Tag(tag) => self.representation_of(Layout::Constructor(tag), 0),
            Atom::Hole => Representation::Unknown,
        }
    }

    pub fn representation_of_type(&mut self, ty: TypeId) -> Representation {
        match &self.types[ty] {
            Type::Variable { .. } | Type::Record { rest: Some(_), .. } => Representation::Unknown,
            Type::Base(Base::Bool) => Representation::Bool,
            Type::Base(base) => base.domain().map_or(Representation::Unit, Representation::from),
            Type::List(_) => Representation::List,
            Type::Function { .. } => Representation::Function,
            Type::Tuple(parts) => Representation::Tuple(parts.len() as u32),
            Type::Data(data, _) => Representation::Data(self.types[*data].first_tag),
            Type::Record { fields, rest: None } => {
                Representation::Record(self.intern_shape(fields.iter().map(|(label, _)| *label).collect()))
            }
        }
    }

    /// The representation of data that is made of so many `parts`.
    pub fn representation_of(&self, layout: Layout, parts: usize) -> Representation {
        match layout {
            Layout::Tuple => Representation::Tuple(parts as u32),
            Layout::Cons => Representation::List,
            Layout::Constructor(tag) => Representation::Data(TagId::from_index(tag.index() - self[tag].index)),
            Layout::Record(shape) => Representation::Record(shape),
        }
    }
}
