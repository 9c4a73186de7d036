//! The layout of expressions, apart from those that branch or bind.
//!
//! A block, a lambda, bracketed data or a string over several lines can *hang*: it opens on the line of
//! whatever leads to it, and only its inside moves to further lines.

use super::writer::{Doc, Gap, Writer, if_room, indent, shared};
use crate::stack;
use crate::syntax::{Associativity, Expr, ExprId, Field, Operator, PatternId, Token, TypeId};

impl<'a> Writer<'a> {
    pub fn expr(&mut self, expr: ExprId) -> Doc<'a> {
        stack::grow(|| match &self.tree[expr] {
            Expr::Name(_) | Expr::Number(_) | Expr::Decimal(_) | Expr::String(_) | Expr::Bool(_) | Expr::Prefix(_) => {
                self.token()
            }
            // A line cannot break inside a string, so its holes stay as they are written.
            Expr::Interpolation(_) => self.token(),
            Expr::Negate(operand) => {
                // Two signs together would start a comment.
                let gap = if matches!(self.tree[*operand], Expr::Negate(_)) { Gap::Space } else { Gap::Tight };
                self.token() + self.gap(gap) + self.expr(*operand)
            }
            Expr::Unit => self.token() + self.token(),
            Expr::Operator(_) => self.token() + self.token() + self.token(),
            Expr::Lambda { .. } => self.lambdas(expr),
            Expr::Apply { .. } if self.attempt(expr).is_some() => self.attempts(expr),
            Expr::Apply { .. } => self.application(expr),
            Expr::Binary { operator, .. } => self.operators(expr, *operator),
            Expr::If { .. } => self.conditional(expr),
            Expr::Let { .. } => self.lets(expr),
            Expr::Match { scrutinee, arms } => self.matching(*scrutinee, arms),
            Expr::Block { items, .. } => self.block(items).group(),
            Expr::Assign { value, .. } => self.named(*value),
            Expr::Bracketed { inner, annotation } => self.bracketed(*inner, *annotation),
            Expr::Tuple(parts) => self.sequence(parts, |this, part| this.expr(*part)),
            Expr::List(elements) => self.list(elements),
            // Without its comma, this would be a block.
            Expr::Record(fields) if matches!(fields[..], [only] if self.tree.is_short(only)) => {
                self.brackets(|this| this.token() + this.comma())
            }
            Expr::Record(fields) => self.brackets(|this| this.fields(fields)),
            Expr::Child { fields, parent } => {
                self.brackets(|this| this.fields(fields) + this.infix(Gap::Line) + indent(this.expr(*parent)))
            }
            Expr::Update { record, fields } => {
                let heading = self.token() + indent(self.gap(Gap::Tight) + self.expr(*record) + self.after(Gap::Space));
                (heading + self.enclosed(Gap::Line, Gap::Soft, |this| this.fields(fields))).group()
            }
            Expr::Field { record, .. } => self.expr(*record) + indent(self.token() + self.token()),
        })
    }

    pub fn hangs(&self, expr: ExprId) -> bool {
        match &self.tree[expr] {
            Expr::List(parts) | Expr::Tuple(parts) => !parts.is_empty(),
            Expr::Record(fields) => !fields.is_empty(),
            Expr::String(_) | Expr::Interpolation(_) => self.is_multiline(self.tree.span(expr)),
            Expr::Block { .. } | Expr::Lambda { .. } | Expr::Child { .. } | Expr::Update { .. } => true,
            _ => false,
        }
    }

    /// What follows `=`, an arrow or the like: on the same line, or indented on the next if the
    /// caller's group does not fit on one.
    pub fn body(&mut self, body: ExprId) -> Doc<'a> {
        if self.hangs(body) && !self.is_commented() {
            return self.gap(Gap::Space) + self.expr(body);
        }
        indent(self.gap(Gap::Line) + self.expr(body))
    }

    /// `name = value`, or `name <- value`.
    fn named(&mut self, value: ExprId) -> Doc<'a> {
        self.token() + self.after(Gap::Space) + self.body(value).group()
    }

    fn fields(&mut self, fields: &[Field<ExprId>]) -> Doc<'a> {
        self.commas(
            fields,
            Gap::Line,
            |this, field| if this.tree.is_short(*field) { this.token() } else { this.named(field.value) },
        )
    }

    /// A table of numbers fills its lines.
    fn list(&mut self, elements: &[ExprId]) -> Doc<'a> {
        let size = |number: ExprId| if let Expr::Negate(size) = self.tree[number] { size } else { number };
        let are_numbers =
            elements.iter().all(|element| matches!(self.tree[size(*element)], Expr::Number(_) | Expr::Decimal(_)));
        let gap = if are_numbers { Gap::Fill } else { Gap::Line };
        self.brackets(|this| this.commas(elements, gap, |this, element| this.expr(*element)))
    }

    fn bracketed(&mut self, inner: ExprId, annotation: Option<TypeId>) -> Doc<'a> {
        if annotation.is_none() && self.hangs(inner) {
            return self.token() + self.gap(Gap::Tight) + self.expr(inner) + self.token();
        }
        self.brackets(|this| this.expr(inner) + this.annotation(Gap::Space, annotation))
    }

    /// `λa. λb. body` is one heading and one body.
    fn lambdas(&mut self, mut expr: ExprId) -> Doc<'a> {
        let mut headings = Vec::new();
        while let Expr::Lambda { parameters, body } = &self.tree[expr] {
            headings.push(&**parameters);
            expr = *body;
        }
        (indent(self.separated(headings, |this| this.gap(Gap::Fill), Self::lambda_heading)) + self.body(expr)).group()
    }

    pub fn lambda_heading(&mut self, parameters: &[PatternId]) -> Doc<'a> {
        let is_word = self.next_text().starts_with(|c: char| c.is_ascii_alphabetic());
        let lambda = self.token() + self.gap(if is_word { Gap::Space } else { Gap::Tight });
        let parameters =
            self.separated(parameters, |this| this.gap(Gap::Space), |this, pattern| this.pattern(*pattern));
        lambda + parameters + self.after(if self.at(Token::Dot) { Gap::Tight } else { Gap::Space })
    }

    fn application(&mut self, whole: ExprId) -> Doc<'a> {
        let (function, arguments) = self.tree.spine(whole);
        let start = self.mark();
        let head = self.expr(function);
        match arguments[..] {
            [operand] if matches!(self.tree[function], Expr::Prefix(_)) => {
                head + self.gap(Gap::Fill) + self.expr(operand)
            }
            [ref leading @ .., last] if self.hangs_as_argument(last, leading.is_empty()) => {
                let head = shared(head);
                let leading = shared(self.each(leading, |this, argument| this.gap(Gap::Line) + this.expr(*argument)));
                let (is_commented, gap) = (self.is_commented(), shared(self.gap(Gap::Line)));
                let opening = self.mark();
                let last = shared(self.expr(last));
                let hanging = head.clone() + indent(leading.clone() + gap.clone()).group() + last.clone();
                let stacked = head + indent(leading + gap + last).group();
                if is_commented { stacked } else { if_room(self.width_to_break(start, opening), hanging, stacked) }
            }
            _ => head + self.arguments(&arguments, Self::expr),
        }
    }

    fn hangs_as_argument(&self, argument: ExprId, is_alone: bool) -> bool {
        match self.tree[argument] {
            Expr::Bracketed { inner, .. } => is_alone || self.hangs(inner),
            _ => self.hangs(argument),
        }
    }

    /// A chain of operators of one precedence is on one line, or each operator starts a line.
    fn operators(&mut self, whole: ExprId, operator: Operator) -> Doc<'a> {
        let leans_right = operator.associativity() == Associativity::Right;
        let (mut operands, mut rest) = (Vec::new(), whole);
        while let Expr::Binary { operator: next, left, right } = self.tree[rest]
            && next.precedence() == operator.precedence()
        {
            operands.push(if leans_right { left } else { right });
            rest = if leans_right { right } else { left };
        }
        operands.push(rest);
        if !leans_right {
            operands.reverse();
        }
        self.separated(operands, |this| this.infix(Gap::Line), Self::operand).group()
    }

    fn operand(&mut self, operand: ExprId) -> Doc<'a> {
        let doc = self.expr(operand);
        match self.tree[operand] {
            Expr::Binary { .. } | Expr::If { .. } | Expr::Let { .. } | Expr::Match { .. } => indent(doc),
            _ => doc,
        }
    }
}
