//! From types as written to types in the store.

use super::Checker;
use super::expectation::Because;
use super::meaning::TypeMeaning;
use crate::diagnostic::{NameProblem, TypeProblem};
use crate::number::Domains;
use crate::source::Span;
use crate::stack;
use crate::syntax::{Name, Qualified, Symbol, TypeExpr, TypeId, constraint_kind};
use crate::types::store::{Marks, Parts, Shape, Type};

/// A type variable in scope.
pub struct TypeVariable {
    ty: Type,
    /// Its first use that says what kind of thing it stands for.
    first_use: Option<(Kind, Span)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Type,
    /// The rest of a record's fields.
    Row,
    /// An argument of a type whose declaration is still being read.
    Unknown,
}

impl Checker<'_> {
    pub(super) fn declare_type_variable(&mut self, name: Symbol) -> Type {
        let imperative = self.file.is_library && &self.names[name] == "'imperative";
        let kind = constraint_kind(&self.names[name]);
        let data = kind == Some("data");
        let marks = Marks { equality: data || self.names[name].starts_with("''"), data, imperative };
        let ty = match kind.and_then(Domains::named) {
            Some(domains) => self.store.constrained(domains, Some(name), self.level, marks),
            None => self.store.rigid(name, self.level, marks),
        };
        self.type_variables.insert(name, TypeVariable { ty, first_use: None });
        ty
    }

    pub(super) fn is_row_variable(&self, name: Symbol) -> bool {
        matches!(self.type_variables.get(name), Some(TypeVariable { first_use: Some((Kind::Row, _)), .. }))
    }

    pub(super) fn annotation(&mut self, written: TypeId) -> Type {
        self.convert(written, Kind::Type, None)
    }

    /// A type inside the declaration of `owner`, where nothing is left to inference.
    pub(super) fn declared_type(&mut self, written: TypeId, owner: Name) -> Type {
        self.convert(written, Kind::Type, Some(owner))
    }

    fn convert(&mut self, written: TypeId, kind: Kind, owner: Option<Name>) -> Type {
        let span = self.tree.span(written);
        let ty = stack::grow(|| match &self.tree[written] {
            TypeExpr::Hole => match owner {
                Some(owner) => self.error(span, NameProblem::UnboundTypeVariable { declaration: owner.span }),
                None => self.fresh(),
            },
            TypeExpr::Variable(symbol) => self.use_type_variable(Name { symbol: *symbol, span }, kind, owner),
            TypeExpr::Bracketed(inner) => self.convert(*inner, kind, owner),
            TypeExpr::Named { name, arguments } => self.convert_named(span, *name, arguments, owner),
            TypeExpr::Function { deferred, parameter, result } => {
                let [parameter, result] = [*parameter, *result].map(|part| self.convert(part, Kind::Type, owner));
                self.store.function(parameter, *deferred, result)
            }
            TypeExpr::Tuple(elements) => {
                let elements: Parts =
                    elements.iter().map(|element| self.convert(*element, Kind::Type, owner)).collect();
                self.store.tuple(&elements)
            }
            TypeExpr::Record { fields, rest } => {
                let distinct = self.distinct("field", fields.iter().map(|field| field.name));
                let fields = fields
                    .iter()
                    .map(|field| (field.name.symbol, self.convert(field.value, Kind::Type, owner)))
                    .collect();
                let rest = rest.map_or(Type::NO_FIELDS, |rest| self.convert(rest, Kind::Row, owner));
                if distinct { self.store.record(fields, rest) } else { Type::ERROR }
            }
        });
        match self.store.shape(ty) {
            Shape::Record { .. } | Shape::Variable | Shape::Rigid(_) | Shape::Error => ty,
            _ if kind == Kind::Row => self.error(span, TypeProblem::RowAsType { other: None }),
            _ => ty,
        }
    }

    fn use_type_variable(&mut self, name: Name, kind: Kind, owner: Option<Name>) -> Type {
        let Some(variable) = self.type_variables.get_mut(name.symbol) else {
            return match owner.filter(|_| self.context.unknown.insert(name.symbol)) {
                Some(owner) => self.error(name.span, NameProblem::UnboundTypeVariable { declaration: owner.span }),
                None => self.silenced(),
            };
        };
        match variable.first_use {
            _ if kind == Kind::Unknown => {}
            None => variable.first_use = Some((kind, name.span)),
            Some((first, other)) if first != kind => {
                return self.error(name.span, TypeProblem::RowAsType { other: Some(other) });
            }
            Some(_) => {}
        }
        variable.ty
    }

    fn convert_named(&mut self, span: Span, name: Qualified, arguments: &[TypeId], owner: Option<Name>) -> Type {
        let meaning = self.lookup_type(name, owner);
        let kind_of = |is_row: &bool| if *is_row { Kind::Row } else { Kind::Type };
        let kinds = match &meaning {
            TypeMeaning::Base(_) => Vec::new(),
            TypeMeaning::List => vec![Kind::Type],
            TypeMeaning::Alias { is_row, .. } => is_row.iter().map(kind_of).collect(),
            TypeMeaning::Data(name) => name
                .traits
                .get()
                .map_or(vec![Kind::Unknown; name.arity], |traits| traits.is_row.iter().map(kind_of).collect()),
            TypeMeaning::Broken => vec![Kind::Unknown; arguments.len()],
        };
        if kinds.len() != arguments.len() {
            return self.error(
                span,
                TypeProblem::TypeArguments { name: name.name.span, expected: kinds.len(), found: arguments.len() },
            );
        }
        let types: Parts =
            arguments.iter().zip(kinds).map(|(argument, kind)| self.convert(*argument, kind, owner)).collect();
        match meaning {
            TypeMeaning::Base(base) => base.into(),
            TypeMeaning::List => self.store.list(types[0]),
            TypeMeaning::Data(name) => self.store.data(&name, &types),
            TypeMeaning::Alias { template, .. } => self.expand_alias(span, template, &types),
            TypeMeaning::Broken => self.silenced(),
        }
    }

    fn expand_alias(&mut self, span: Span, template: Type, arguments: &[Type]) -> Type {
        let instance = self.instantiate(template, span);
        let shape = self.store.shape(instance);
        let mut parameters = self.store.parts_of(shape);
        let body = parameters.pop().unwrap_or(Type::ERROR);
        for (parameter, &argument) in parameters.into_iter().zip(arguments) {
            self.expect(span, parameter, argument, Because::Matched(None));
        }
        body
    }
}
