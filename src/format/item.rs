//! The layout of items: definitions, declarations and the sequences that they stand in.

use pretty::DocAllocator;

use super::writer::{Doc, Gap, Writer, indent};
use crate::syntax::{Binding, ExprId, Item, ItemKind, LetId, Name, Token, TypeDeclaration, TypeId};

impl<'a> Writer<'a> {
    pub fn program(&mut self) -> Doc<'a> {
        let items = match &self.tree.items[..] {
            [] => self.arena.nil(),
            items => self.gap(Gap::Tight) + self.items(items, Gap::Break),
        };
        let whole = items + self.comments_above(true);
        if self.is_at_start() { whole } else { whole + self.arena.hardline() }
    }

    /// A block of one or two expressions may stay on one line. It is no group, so that the blocks
    /// of an `if` can break together.
    pub fn block(&mut self, items: &[Item]) -> Doc<'a> {
        if items.is_empty() {
            return self.token() + self.token() + self.token();
        }
        let is_brief = items.len() <= 2 && items.iter().all(|item| matches!(item.kind, ItemKind::Expr(_)));
        let gap = if is_brief { Gap::Line } else { Gap::Break };
        self.token() + self.enclosed(gap, gap, |this| this.items(items, gap))
    }

    fn items(&mut self, items: &[Item], gap: Gap) -> Doc<'a> {
        self.separated(
            items,
            |this| this.paragraph(gap),
            |this, item| {
                let doc = this.optional(Token::Pub, Gap::Space) + this.item(&item.kind);
                if this.at(Token::Semicolon) { doc + this.token() } else { doc }
            },
        )
    }

    fn item(&mut self, item: &ItemKind) -> Doc<'a> {
        match item {
            ItemKind::Import(_) => self.token() + indent(self.each(0..3, |this, _| this.after(Gap::Space))),
            ItemKind::Types(group) => {
                let opaque = self.optional(Token::Lower, Gap::Space);
                opaque + self.separated(group, |this| this.paragraph(Gap::Break), Self::type_declaration)
            }
            ItemKind::Alias(alias) => self.type_heading(&alias.parameters) + self.type_after(alias.body),
            ItemKind::Conversion(conversion) => {
                let heading = self.type_heading(&conversion.parameters);
                let outside = indent(self.gap(Gap::Space)) + self.ty(conversion.outside);
                heading + (outside.group() + indent(self.after(Gap::Space)) + self.body(conversion.functions)).group()
            }
            ItemKind::Let(definition) => self.definition(*definition),
            ItemKind::Var { annotation, value, .. } => {
                self.token() + indent(self.after(Gap::Space)) + self.annotated_value(*annotation, *value).group()
            }
            ItemKind::Expr(expr) => self.expr(*expr),
            // A file with one of these is never formatted.
            ItemKind::Broken(_) => self.arena.nil(),
        }
    }

    /// `type Name 'a =`, or the same with `and`, `alias` or `as`.
    fn type_heading(&mut self, parameters: &[Name]) -> Doc<'a> {
        self.token() + indent(self.each(0..parameters.len() + 2, |this, _| this.after(Gap::Space)))
    }

    fn type_declaration(&mut self, declaration: &TypeDeclaration) -> Doc<'a> {
        let heading = self.type_heading(&declaration.parameters);
        let first = self.gap(Gap::Line) + self.if_broken("| ");
        let variants = self.separated(
            &declaration.variants,
            |this| this.infix(Gap::Line),
            |this, variant| this.token() + this.arguments(&variant.fields, Self::ty),
        );
        heading + indent(first + variants).group()
    }

    pub fn definition(&mut self, definition: LetId) -> Doc<'a> {
        self.separated(&self.tree[definition].bindings, |this| this.paragraph(Gap::Break), Self::binding)
    }

    /// A binding, with the `let`, `let rec` or `and` before it.
    fn binding(&mut self, binding: &Binding) -> Doc<'a> {
        let keywords = self.token() + self.gap(Gap::Space) + self.optional(Token::Rec, Gap::Space);
        let target = self.pattern(binding.target);
        let parameters =
            self.each(&binding.parameters, |this, parameter| this.gap(Gap::Line) + this.pattern(*parameter));
        // Twice indented, to stand apart from the body.
        keywords
            + target
            + (indent(indent(parameters)).group() + self.annotated_value(binding.annotation, binding.value)).group()
    }

    /// `: annotation = value`.
    fn annotated_value(&mut self, annotation: Option<TypeId>, value: ExprId) -> Doc<'a> {
        self.annotation(Gap::Space, annotation) + self.after(Gap::Space) + self.body(value)
    }
}
