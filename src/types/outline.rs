//! What the back ends may ask of a checked module's types.

use std::sync::Arc;

use super::store::{Base, Shape, Type};
use super::{Module, TypeName};
use crate::number::Domain;
use crate::syntax::{Expr, ExprId, PatternId, Symbol};

/// A record of more fields than this has no outline, so that asking for one takes bounded time.
const WIDEST_RECORD: usize = 64;

/// A type of the module that gave it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct TypeHandle(Type);

/// The outermost layer of a type.
pub enum Outline {
    /// A type variable, or a record that may have further fields.
    Unknown,
    Base(Base),
    /// The type that a function of the library is overloaded on.
    Overloaded,
    List,
    Function,
    Tuple(u32),
    /// Each label once.
    Record(Vec<Symbol>),
    Data(Arc<TypeName>),
}

impl Module {
    pub fn expr_type(&self, expr: ExprId) -> TypeHandle {
        TypeHandle(self.facts.expr_types[expr])
    }

    pub fn pattern_type(&self, pattern: PatternId) -> TypeHandle {
        TypeHandle(self.facts.pattern_types[pattern])
    }

    /// The type that a literal, an operator or an overloaded function is used at. Inside such a
    /// function, `own` is the type that it is being compiled for.
    pub fn domain_of(&self, expr: ExprId, own: Domain) -> Option<Domain> {
        let ty = match self.tree[expr] {
            Expr::Number(_) | Expr::Decimal(_) | Expr::Negate(_) => self.facts.expr_types[expr],
            Expr::Binary { left, .. } => self.facts.expr_types[left],
            _ => *self.facts.overloads.get(&expr)?,
        };
        match self.store().shape(ty) {
            Shape::Overloaded(_) => Some(own),
            shape => shape.domains().first(),
        }
    }

    /// The parameter and the result, if `ty` is a function.
    pub fn arrow(&self, ty: TypeHandle) -> Option<[TypeHandle; 2]> {
        match self.store().shape(ty.0) {
            Shape::Function { parameter, result, .. } => Some([parameter, result].map(TypeHandle)),
            _ => None,
        }
    }

    /// Whether `ty` is a function that is given a thunk in place of its argument.
    pub fn defers_argument(&self, ty: TypeHandle) -> bool {
        matches!(self.store().shape(ty.0), Shape::Function { deferred: true, .. })
    }

    /// The types of the parts, if `ty` is a tuple.
    pub fn components(&self, ty: TypeHandle) -> Option<Vec<TypeHandle>> {
        let mut store = self.store();
        let shape = store.shape(ty.0);
        matches!(shape, Shape::Tuple(_)).then(|| store.parts_of(shape).into_iter().map(TypeHandle).collect())
    }

    /// The labels and types of the visible fields, if `ty` is a record with an outline.
    pub fn fields(&self, ty: TypeHandle) -> Vec<(Symbol, TypeHandle)> {
        let Outline::Record(labels) = self.outline(ty) else { return Vec::new() };
        let mut store = self.store();
        labels.into_iter().filter_map(|label| Some((label, TypeHandle(store.field(ty.0, label).ok()?)))).collect()
    }

    pub fn outline(&self, ty: TypeHandle) -> Outline {
        let mut store = self.store();
        match store.shape(ty.0) {
            Shape::Variable | Shape::Rigid(_) | Shape::Number(_) | Shape::Error => Outline::Unknown,
            Shape::Overloaded(_) => Outline::Overloaded,
            Shape::Base(base) => Outline::Base(base),
            Shape::List(_) => Outline::List,
            Shape::Function { .. } => Outline::Function,
            Shape::Tuple(parts) => Outline::Tuple(parts.len),
            Shape::Data(name, _) => Outline::Data(store.name(name).clone()),
            Shape::Record { .. } | Shape::NoFields => {
                let Some(mut labels) = store.closed_labels(ty.0, WIDEST_RECORD) else { return Outline::Unknown };
                labels.sort_unstable();
                labels.dedup();
                Outline::Record(labels)
            }
        }
    }
}
