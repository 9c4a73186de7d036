//! The layout of patterns and types.

use super::writer::{Doc, Gap, Writer, indent};
use crate::stack;
use crate::syntax::{Field, Pattern, PatternId, Qualified, Token, TypeExpr, TypeId};

impl<'a> Writer<'a> {
    pub fn pattern(&mut self, pattern: PatternId) -> Doc<'a> {
        stack::grow(|| match &self.tree[pattern] {
            Pattern::Number(_) if self.at(Token::Minus) => self.token() + self.gap(Gap::Tight) + self.token(),
            Pattern::Wildcard | Pattern::Bind(_) | Pattern::Number(_) | Pattern::String(_) | Pattern::Bool(_) => {
                self.token()
            }
            Pattern::Deferred(_) | Pattern::Unit => self.token() + self.token(),
            Pattern::Bracketed { inner, annotation } => {
                let inside = |this: &mut Self| this.pattern(*inner) + this.annotation(Gap::Tight, *annotation);
                // The `x: T` of `λx: T. e` has no brackets.
                if self.at(Token::OpenParen) { self.token() + inside(self) + self.token() } else { inside(self) }
            }
            Pattern::Tuple(parts) | Pattern::List(parts) => self.sequence(parts, |this, part| this.pattern(*part)),
            Pattern::Cons { head, tail } => self.pattern(*head) + self.infix(Gap::Fill) + self.pattern(*tail),
            Pattern::Alternatives(all) => {
                self.separated(all, |this| this.infix(Gap::Fill), |this, one| this.pattern(*one))
            }
            Pattern::Named { inner, binder } => self.pattern(*inner) + self.infix(Gap::Fill) + self.pattern(*binder),
            Pattern::Succ(inner) => self.token() + self.gap(Gap::Fill) + self.pattern(*inner),
            Pattern::Record(fields) => self.sequence(fields, Self::field_pattern),
            Pattern::Constructor { name, arguments } => self.qualified(name) + self.arguments(arguments, Self::pattern),
        })
    }

    fn field_pattern(&mut self, field: &Field<PatternId>) -> Doc<'a> {
        let name = self.token();
        if self.at(Token::Equals) { name + self.infix(Gap::Space) + self.pattern(field.value) } else { name }
    }

    fn qualified(&mut self, name: &Qualified) -> Doc<'a> {
        self.each(name.module, |this, _| this.token() + this.token()) + self.token()
    }

    /// `: type`, if there is one, with `gap` before the colon.
    pub fn annotation(&mut self, gap: Gap, annotation: Option<TypeId>) -> Doc<'a> {
        self.each(annotation, |this, ty| this.after(gap) + this.type_after(ty))
    }

    /// A type after `:` or `=`. One in brackets opens on the same line.
    pub fn type_after(&mut self, ty: TypeId) -> Doc<'a> {
        match self.tree[ty] {
            TypeExpr::Function { .. } => indent(self.gap(Gap::Line) + self.ty(ty)).group(),
            _ => self.gap(Gap::Space) + self.ty(ty),
        }
    }

    pub fn ty(&mut self, ty: TypeId) -> Doc<'a> {
        stack::grow(|| match &self.tree[ty] {
            TypeExpr::Hole | TypeExpr::Variable(_) => self.token(),
            TypeExpr::Named { name, arguments } => self.qualified(name) + self.arguments(arguments, Self::ty),
            TypeExpr::Function { .. } => self.function_type(ty),
            TypeExpr::Bracketed(inner) => self.brackets(|this| this.ty(*inner)),
            TypeExpr::Tuple(parts) => self.sequence(parts, |this, part| this.ty(*part)),
            TypeExpr::Record { fields, rest } => self.brackets(|this| {
                let own = this.commas(fields, Gap::Line, |this, field| {
                    this.token() + this.annotation(Gap::Tight, Some(field.value))
                });
                let gap = this.each(rest.filter(|_| !fields.is_empty()), |this, _| this.gap(Gap::Line));
                own + gap + this.each(*rest, |this, _| this.token() + this.after(Gap::Space))
            }),
        })
    }

    fn function_type(&mut self, mut ty: TypeId) -> Doc<'a> {
        let mut parameters = Vec::new();
        while let TypeExpr::Function { parameter, result, .. } = self.tree[ty] {
            parameters.push(parameter);
            ty = result;
        }
        let parameters = self.each(parameters, |this, parameter| {
            this.optional(Token::Dollar, Gap::Tight) + this.ty(parameter) + this.infix(Gap::Line)
        });
        (parameters + self.ty(ty)).group()
    }
}
