//! Types that are known only to be one of a set: undecided numbers, and constrained variables.
//!
//! An undecided number is a variable that is never generalised. What is still undecided at the end
//! of a top-level item gets the first type of its set. It stays a class of its own then, which is
//! how a message can tell that a `Nat` is one only by default.
//!
//! A constrained variable comes from an annotation such as `number`. It is generalised, and each use
//! of its function gets an undecided number in its place.

use super::store::{Base, Level, Marks, Shape, Store, Type};
use super::unify::{Conflict, Outcome, fail};
use crate::number::{Domain, Domains};
use crate::syntax::Symbol;

impl From<Domain> for Base {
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

impl Base {
    pub fn domain(self) -> Option<Domain> {
        Some(match self {
            Self::Nat => Domain::Nat,
            Self::Int => Domain::Int,
            Self::Float => Domain::Float,
            Self::Rational => Domain::Rational,
            Self::String => Domain::String,
            Self::Bool | Self::Unit => return None,
        })
    }
}

impl Shape {
    /// The types that this is or may yet be, of those that operations are overloaded on.
    pub fn domains(self) -> Domains {
        match self {
            Self::Number(domains) | Self::Constrained(domains, _) => domains,
            Self::Base(base) => base.domain().map_or(Domains::NONE, |domain| Domains::NONE.with(domain)),
            _ => Domains::NONE,
        }
    }

    /// Whether it is surely one of `domains`.
    pub fn is_among(self, domains: Domains) -> bool {
        self.domains() != Domains::NONE && self.domains().intersection(domains) == self.domains()
    }
}

impl Store {
    /// A type that will be one of `domains`.
    pub fn number(&mut self, domains: Domains, level: Level) -> Type {
        // Most can only become a type without variables. Those are ground, so no traversal looks at them.
        let is_ordered = domains == Domains::ORDERED;
        let level = if is_ordered || self.has_constraints { level } else { Level::GROUND };
        let number = self.node(Shape::Number(domains), level, 1, Marks { equality: is_ordered, ..Marks::default() });
        self.undecided.push(number);
        number
    }

    pub fn constrained(&mut self, domains: Domains, name: Option<Symbol>, level: Level, marks: Marks) -> Type {
        self.node(Shape::Constrained(domains, name), level, 1, Marks { equality: true, ..marks })
    }

    /// Unifies two roots, of which the first is undecided. If they have no type in common, it fails with `clash`.
    pub(super) fn decide(&mut self, number: Type, domains: Domains, other: (Type, Shape), clash: Conflict) -> Outcome {
        let (other, shape) = other;
        let shared = domains.intersection(shape.domains());
        match (shape, shared.first()) {
            (Shape::Base(_), Some(_)) => self.link(number, other),
            (Shape::Number(_), Some(only)) if shared == Domains::NONE.with(only) => {
                let base = Type::from(Base::from(only));
                [number, other].into_iter().for_each(|ty| self.link(ty, base));
            }
            (Shape::Number(_), Some(_)) => self.bind(number, other)?,
            _ if domains == Domains::ORDERED || shape.is_among(domains) => self.bind(number, other)?,
            _ => return fail(clash),
        }
        Ok(())
    }

    /// Gives each undecided type its default.
    pub fn settle_numbers(&mut self) {
        while let Some(number) = self.undecided.pop() {
            if let Shape::Number(domains) = self.shape(number)
                && let Some(first) = domains.first()
            {
                let base = Base::from(first);
                self.ordered_defaults.extend((domains.contains(Domain::String) && !self.is_library).then_some(number));
                if self.is_library { self.link(number, base.into()) } else { self.reshape(number, Shape::Base(base)) }
            }
        }
    }

    /// A type of another module that is `base` only by default.
    pub(super) fn imported_default(&mut self, base: Base) -> Type {
        let ty = self.node(Shape::Base(base), Level::GROUND, 1, Marks::default());
        self.imported_defaults.push(ty);
        ty
    }

    /// Whether `ty` is what it is only because nothing in its item said otherwise.
    pub fn is_default(&mut self, ty: Type) -> bool {
        matches!(self.resolve(ty), (root, Shape::Base(base)) if root != self.resolve(base.into()).0)
    }

    pub fn is_imported_default(&mut self, ty: Type) -> bool {
        (0..self.imported_defaults.len()).any(|index| self.are_one(self.imported_defaults[index], ty))
    }

    /// Whether `ty` could still have been `String` when it got its default.
    pub fn is_ordered_default(&mut self, ty: Type) -> bool {
        (0..self.ordered_defaults.len()).any(|index| self.are_one(self.ordered_defaults[index], ty))
    }

    /// Whether two types have been merged, and are not merely equal.
    pub fn are_one(&mut self, a: Type, b: Type) -> bool {
        self.resolve(a).0 == self.resolve(b).0
    }
}
