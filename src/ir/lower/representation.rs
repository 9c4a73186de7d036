//! From the checker's types to representations.

use super::Lowerer;
use crate::ir::{Atom, Representation, ShapeId, Var};
use crate::syntax::{PatternId, Symbol};
use crate::types::{Base, Outline, TypeHandle};

impl Lowerer<'_> {
    pub(super) fn representation(&mut self, ty: TypeHandle) -> Representation {
        match self.module.outline(ty) {
            Outline::Unknown => Representation::Unknown,
            Outline::Base(Base::Nat) => Representation::Nat,
            Outline::Base(Base::Int) => Representation::Int,
            Outline::Base(Base::Float) => Representation::Float,
            Outline::Base(Base::Rational) => Representation::Rational,
            Outline::Overloaded => self.domain.into(),
            Outline::Base(Base::Bool) => Representation::Bool,
            Outline::Base(Base::Unit) => Representation::Unit,
            Outline::Base(Base::String) => Representation::String,
            Outline::List => Representation::List,
            Outline::Function => Representation::Function,
            Outline::Tuple(parts) => Representation::Tuple(parts),
            Outline::Data(name) => Representation::Data(self.program().types.data(&name).first_tag),
            Outline::Record(labels) => {
                let mut labels: Vec<Symbol> = labels.into_iter().map(|label| self.symbol(label)).collect();
                labels.sort_by_key(|label| &self.shared.builder.program.names[*label]);
                Representation::Record(self.intern_shape(labels.into()))
            }
        }
    }

    /// `labels` are in alphabetical order.
    pub(super) fn intern_shape(&mut self, labels: Box<[Symbol]>) -> ShapeId {
        let shapes = &mut self.shared.builder.program.shapes;
        *self.shared.shapes.entry(labels).or_insert_with_key(|labels| shapes.push(labels.clone()))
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
            let representation = functions.next().and_then(|function| match module.arrow(function)? {
                _ if module.defers_argument(function) => Some(Representation::Function),
                [parameter, _] => Some(self.representation(parameter)),
            });
            self.program().new_var(None, representation.unwrap_or_default())
        };
        positions.map(parameter).collect()
    }
}
