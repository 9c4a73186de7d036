//! Short ways to write the nodes of a lowered program.

use crate::source::Span;
use crate::syntax::{Binding, Expr, ExprId, Item, ItemKind, Let, Pattern, PatternId, Tree};

#[derive(Default)]
pub struct Writer {
    pub tree: Tree,
}

impl Writer {
    pub fn name(&mut self, name: &str, span: Span) -> ExprId {
        let symbol = self.tree.names.intern(name);
        self.tree.add_expr(Expr::Name(symbol), span)
    }

    pub fn number(&mut self, digits: &str, span: Span) -> ExprId {
        let symbol = self.tree.names.intern_number(digits);
        self.tree.add_expr(Expr::Number(symbol), span)
    }

    pub fn string(&mut self, text: &str, span: Span) -> ExprId {
        let symbol = self.tree.names.intern(text);
        self.tree.add_expr(Expr::String(symbol), span)
    }

    pub fn apply(&mut self, function: ExprId, arguments: &[ExprId], span: Span) -> ExprId {
        arguments
            .iter()
            .fold(function, |function, &argument| self.tree.add_expr(Expr::Apply { function, argument }, span))
    }

    /// Calls a function by a name that is nowhere in the source. Such a leaf stands at the end of
    /// `span`, where `syntax::depth` does not take it for the parent of the arguments.
    pub fn call(&mut self, function: &str, arguments: &[ExprId], span: Span) -> ExprId {
        let function = self.name(function, Span::at(span.end));
        self.apply(function, arguments, span)
    }

    pub fn binder(&mut self, name: &str, span: Span) -> PatternId {
        let symbol = self.tree.names.intern(name);
        self.tree.add_pattern(Pattern::Bind(symbol), span)
    }

    /// `let target = value`, or with parameters `let rec target parameters = value`.
    pub fn define(&mut self, target: PatternId, parameters: &[PatternId], value: ExprId, span: Span) -> Item {
        let binding = Binding { target, parameters: parameters.into(), annotation: None, value };
        let definition = Let { recursive: !parameters.is_empty(), bindings: Box::new([binding]), span };
        Self::item(ItemKind::Let(self.tree.lets.push(definition)), span)
    }

    /// `let _ = value`.
    pub fn discard(&mut self, value: ExprId) -> Item {
        let span = self.tree.span(value);
        let wildcard = self.tree.add_pattern(Pattern::Wildcard, Span::at(span.end));
        self.define(wildcard, &[], value, span)
    }

    pub fn evaluate(&self, value: ExprId) -> Item {
        Self::item(ItemKind::Expr(value), self.tree.span(value))
    }

    pub fn item(kind: ItemKind, span: Span) -> Item {
        Item { kind, public: false, span }
    }
}
