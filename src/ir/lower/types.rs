//! From the checker's types to those of the core, in the instance that is being lowered.

use super::Lowerer;
use crate::ir::{Atom, Representation, Type, TypeId, Var};
use crate::number::Domain;
use crate::stack;
use crate::syntax::PatternId;
use crate::types::{Layer, Node, TypeHandle};

impl Lowerer<'_> {
    pub(super) fn type_of(&mut self, ty: TypeHandle) -> TypeId {
        let root = self.module.root(ty);
        if let Some(&known) = self.types.get(&root) {
            return known;
        }
        let id = stack::grow(|| self.intern_layer(self.module.layer(root), Self::type_of));
        *self.types.entry(root).or_insert(id)
    }

    /// `ty` with nothing known of its parts, which takes constant time.
    pub(super) fn outermost_type(&mut self, ty: TypeHandle) -> TypeId {
        let layer = self.module.outline(ty).unwrap_or(Node::Error);
        self.intern_layer(layer, |lowerer, _| lowerer.program().types.intern(Type::ANY))
    }

    fn intern_layer(&mut self, layer: Layer, mut part: impl FnMut(&mut Self, TypeHandle) -> TypeId) -> TypeId {
        let ty = match layer {
            Node::Variable(variable) => match self.substitution.iter().find(|(own, _)| *own == variable.identity) {
                Some(&(_, ty)) => return ty,
                None => variable.default().map_or(Type::ANY, Type::Base),
            },
            _ => {
                let layer = layer.map(|inner| part(self, inner), |label| label);
                let layer = layer.map(|inner| inner, |label| self.symbol(label));
                self.program().type_of_layer(layer)
            }
        };
        self.program().types.intern(ty)
    }

    pub(super) fn domain(&mut self, ty: TypeHandle) -> Option<Domain> {
        let ty = self.outermost_type(ty);
        self.program().types.domain(ty)
    }

    pub(super) fn representation(&mut self, ty: TypeHandle) -> Representation {
        let ty = self.outermost_type(ty);
        self.program().representation_of_type(ty)
    }

    /// Notes that `value`, which has just been made for one expression or pattern, has type `ty`.
    pub(super) fn ascribe(&mut self, value: Atom, ty: TypeHandle) {
        if let Atom::Var(var) = value
            && self.program()[var].representation == Representation::Unknown
        {
            self.program()[var].representation = self.representation(ty);
        }
    }

    /// A variable for the whole value that `pattern` matches.
    pub(super) fn var_for(&mut self, pattern: PatternId) -> Var {
        let name = self.tree.sole_binder(pattern).map(|binder| self.binder_name(binder));
        let representation = if self.tree.is_deferred(pattern) {
            Representation::Function
        } else {
            self.representation(self.module.pattern_type(pattern))
        };
        self.program().new_var(name, representation)
    }

    /// A variable for each of the parameters of the function type `ty` that `positions` numbers.
    pub(super) fn parameters_of(&mut self, ty: TypeHandle, positions: std::ops::Range<usize>) -> Vec<Var> {
        let module = self.module;
        let mut functions =
            std::iter::successors(Some(ty), |&ty| module.arrow(ty).map(|[_, result]| result)).skip(positions.start);
        let parameter = |_| {
            let representation = functions.next().and_then(|function| match module.outline(function)? {
                Node::Function { deferred: true, .. } => Some(Representation::Function),
                Node::Function { parameter, .. } => Some(self.representation(parameter)),
                _ => None,
            });
            self.program().new_var(None, representation.unwrap_or_default())
        };
        positions.map(parameter).collect()
    }
}
