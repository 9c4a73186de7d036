//! The layout of `if`, `let … in`, `match` and chains of `try`.

use pretty::DocAllocator;

use super::writer::{Doc, Gap, Writer, indent};
use crate::stack;
use crate::syntax::{Arm, Expr, ExprId, PatternId};

impl<'a> Writer<'a> {
    /// `if subject then`, or `match subject with`.
    fn heading(&mut self, subject: ExprId) -> Doc<'a> {
        (self.token() + self.enclosed(Gap::Line, Gap::Line, |this| this.expr(subject))).group()
    }

    /// One `if` may stay on a line. In a chain each `else` starts a line, or follows a `}`.
    pub fn conditional(&mut self, mut expr: ExprId) -> Doc<'a> {
        let (mut doc, mut gap) = (self.arena.nil(), Gap::Line);
        while let Expr::If { condition, then, otherwise } = self.tree[expr] {
            let continues = matches!(self.tree[otherwise], Expr::If { .. });
            let follows_block = matches!(self.tree[then], Expr::Block { .. });
            if continues {
                gap = Gap::Break;
            }
            doc += self.heading(condition) + self.branch(then);
            doc += self.after(if follows_block { Gap::Space } else { gap });
            if continues {
                doc += self.gap(Gap::Space);
            }
            expr = otherwise;
        }
        (doc + self.branch(expr)).group()
    }

    fn branch(&mut self, branch: ExprId) -> Doc<'a> {
        match &self.tree[branch] {
            Expr::Block { items, .. } => self.gap(Gap::Space) + stack::grow(|| self.block(items)),
            _ => self.body(branch).group(),
        }
    }

    /// One `let … in` may stay on a line. In a chain each starts a line.
    pub fn lets(&mut self, mut expr: ExprId) -> Doc<'a> {
        let mut definitions = Vec::new();
        while let Expr::Let { definition, body } = self.tree[expr] {
            definitions.push(definition);
            expr = body;
        }
        let gap = if definitions.len() > 1 { Gap::Break } else { Gap::Line };
        let definitions = self.each(definitions, |this, definition| {
            let last = this.tree[definition].bindings.last().map(|binding| binding.value);
            let is_closed =
                last.is_some_and(|value| this.hangs(value) && !matches!(this.tree[value], Expr::Lambda { .. }));
            let link = this.definition(definition) + this.after(if is_closed { Gap::Space } else { Gap::Line });
            link.group() + this.paragraph(gap)
        });
        (definitions + self.expr(expr)).group()
    }

    /// The function, the subject, the parameters and the body of `result.try subject λx. body`.
    pub fn attempt(&self, expr: ExprId) -> Option<(ExprId, ExprId, &'a [PatternId], ExprId)> {
        let tree = self.tree;
        let Expr::Apply { function: partial, argument: last } = tree[expr] else { return None };
        let (&Expr::Apply { function, argument: subject }, Expr::Lambda { parameters, body }) =
            (&tree[partial], &tree[last])
        else {
            return None;
        };
        let Expr::Field { record, name } = tree[function] else { return None };
        let is_library = matches!(tree[record], Expr::Name(module) if self.attempting.contains(&module));
        (is_library && &tree[name.symbol] == "try").then_some((function, subject, parameters, *body))
    }

    /// Each `try` reads as a binding, and is laid out as a `let … in` is.
    pub fn attempts(&mut self, mut expr: ExprId) -> Doc<'a> {
        let (mut doc, mut gap) = (self.arena.nil(), Gap::Line);
        while let Some((function, subject, parameters, body)) = self.attempt(expr) {
            if self.attempt(body).is_some() {
                gap = Gap::Break;
            }
            let head = self.expr(function) + self.gap(Gap::Space) + self.expr(subject);
            doc += head + indent(self.gap(Gap::Fill) + self.lambda_heading(parameters)) + self.paragraph(gap);
            expr = body;
        }
        (doc + self.expr(expr)).group()
    }

    /// Every arm starts a line, and so does `end`.
    pub fn matching(&mut self, scrutinee: ExprId, arms: &[Arm]) -> Doc<'a> {
        let heading = self.heading(scrutinee) + self.gap(Gap::Break);
        heading + self.separated(arms, |this| this.paragraph(Gap::Break), Self::arm) + self.after(Gap::Break)
    }

    fn arm(&mut self, arm: &Arm) -> Doc<'a> {
        let alternatives = self.separated(
            &arm.alternatives,
            |this| this.gap(Gap::Line),
            |this, pattern| this.token() + indent(this.gap(Gap::Space) + this.pattern(*pattern)),
        );
        let guard =
            self.each(arm.guard, |this, guard| indent(indent(this.infix(Gap::Line) + this.expr(guard))).group());
        alternatives.group() + (guard + self.after(Gap::Space) + self.body(arm.body)).group()
    }
}
