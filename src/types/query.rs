//! What later stages may ask of a checked module's types.

use super::matching::{self, Clause};
use super::module::{TypeArgument, TypeHandle};
use super::store::Shape;
use super::{DecisionTree, Module, Node};
use crate::number::Domain;
use crate::syntax::{Arm, Expr, ExprId, PatternId, Symbol};

/// [`Module::outline`] reads no more fields than this, so that it takes bounded time.
const WIDEST_RECORD: usize = 64;

pub type Layer = Node<TypeHandle, Symbol>;

impl Module {
    pub fn expr_type(&self, expr: ExprId) -> TypeHandle {
        TypeHandle(self.facts.expr_types[expr])
    }

    pub fn pattern_type(&self, pattern: PatternId) -> TypeHandle {
        TypeHandle(self.facts.pattern_types[pattern])
    }

    /// The one handle that stands for all those that have been unified with `ty`.
    pub fn root(&self, ty: TypeHandle) -> TypeHandle {
        TypeHandle(self.store().resolve(ty.0).0)
    }

    /// The outermost layer of `ty`.
    pub fn layer(&self, ty: TypeHandle) -> Layer {
        self.store().layer(ty.0, &self.tree.names).map(TypeHandle, |label| label)
    }

    /// The same, unless `ty` is a record that is wide or may have further fields.
    pub fn outline(&self, ty: TypeHandle) -> Option<Layer> {
        let mut store = self.store();
        let is_known =
            !matches!(store.shape(ty.0), Shape::Record { .. }) || store.is_closed_within(ty.0, WIDEST_RECORD);
        is_known.then(|| store.layer(ty.0, &self.tree.names).map(TypeHandle, |label| label))
    }

    /// The parameter and the result, if `ty` is a function.
    pub fn arrow(&self, ty: TypeHandle) -> Option<[TypeHandle; 2]> {
        match self.store().shape(ty.0) {
            Shape::Function { parameter, result, .. } => Some([parameter, result].map(TypeHandle)),
            _ => None,
        }
    }

    /// The types that `expr` gives to the constrained variables of a generic function, if it names one.
    pub fn type_arguments(&self, expr: ExprId) -> &[TypeArgument] {
        self.facts.type_arguments.get(&expr).map_or(&[], |arguments| arguments)
    }

    /// The decision tree of a `match` that has checked. It is made again, since keeping every tree costs more than that.
    pub fn decision_tree(&self, arms: &[Arm]) -> DecisionTree {
        let clauses: Vec<_> = arms.iter().map(Clause::of).collect();
        matching::compile(&self.tree, &self.tree.names, &self.facts, &clauses).expect("the checker has made it").tree
    }

    /// The type that a literal or an operator is used at.
    pub fn operand_type(&self, expr: ExprId) -> Option<TypeHandle> {
        match self.tree[expr] {
            Expr::Number(_) | Expr::Decimal(_) | Expr::Negate(_) => Some(self.expr_type(expr)),
            Expr::Binary { left, .. } => Some(self.expr_type(left)),
            Expr::Operator(_) => self.arrow(self.expr_type(expr)).map(|[left, _]| left),
            _ => None,
        }
    }

    /// The domain that `ty` is. For a constrained variable, it is the first that it can be.
    pub fn domain(&self, ty: TypeHandle) -> Option<Domain> {
        self.store().shape(ty.0).domains().first()
    }

    /// The [`Module::domain`] that a literal or an operator is used at.
    pub fn domain_of(&self, expr: ExprId) -> Option<Domain> {
        self.domain(self.operand_type(expr)?)
    }
}
