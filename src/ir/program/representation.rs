//! The [`Representation`]s of operands, of types and of new data.

use dashu_int::Sign;

use super::{Atom, Layout, Program, Representation, TagId, Type, TypeId};
use crate::arena::Id;
use crate::types::Base;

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
