//! From a failed unification to a problem that a person can act on.

use super::Checker;
use crate::diagnostic::{Cause, Clash, Hint, Problem, Reason, TypeProblem, closest};
use crate::source::Span;
use crate::syntax::{Expr, ExprId, ItemKind, Operator, PatternId, Symbol, TypeId};
use crate::types::Printer;
use crate::types::store::{Base, Shape, Type};
use crate::types::unify::{Conflict, Failure, Turn};

/// Why a type is expected. It is cheap to make, and becomes a [`Reason`] only on failure.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Because {
    /// The whole `if`.
    Condition(ExprId),
    Guard(ExprId),
    OtherBranch(ExprId),
    OtherArm(ExprId),
    OtherElement(ExprId),
    Prepended(ExprId),
    OtherOperand(ExprId),
    OtherAlternative(PatternId),
    /// `position` counts from 1.
    Argument {
        function: ExprId,
        position: u32,
        parameter: Type,
    },
    /// The whole operation.
    Operand(ExprId),
    Annotation(TypeId),
    Statement(ExprId),
    Assigned(PatternId),
    Matched(Option<ExprId>),
    Destructured(PatternId),
    UpdatedField(Span),
    RecursiveUse(PatternId),
    RecordUse,
}

impl Checker<'_> {
    pub(super) fn error(&mut self, span: Span, problem: impl Into<Problem>) -> Type {
        self.reporter.report(span, problem);
        Type::ERROR
    }

    /// The type of something whose mistake has been reported elsewhere.
    pub(super) fn silenced(&mut self) -> Type {
        self.context.silenced += 1;
        Type::ERROR
    }

    /// Why a type was expected, in the latest clash of this item.
    pub(super) fn last_reason(&self) -> Option<Because> {
        self.context.last_clash.as_ref().map(|(because, ..)| *because)
    }

    /// Prints types that appear in one message.
    pub(super) fn print<const N: usize>(&mut self, types: [Type; N]) -> [String; N] {
        let schemes = types.map(|ty| self.store.export(ty, &self.names));
        let mut printer = Printer::abridging(&schemes);
        schemes.map(|scheme| printer.print(&scheme))
    }

    /// Demands that what stands at `span`, of type `found`, has the type `expected`.
    #[inline]
    pub(super) fn expect(&mut self, span: Span, expected: Type, found: Type, because: Because) -> bool {
        let Err(failure) = self.store.unify(expected, found) else { return true };
        let hint = self.guess_slip(span, expected, found, because);
        self.report_clash(span, [expected, found], *failure, because, hint);
        false
    }

    #[cold]
    pub(super) fn report_clash(
        &mut self,
        span: Span,
        [expected, found]: [Type; 2],
        failure: Failure,
        because: Because,
        hint: Option<Hint>,
    ) {
        if self.reporter.is_full() {
            return;
        }
        let (first, second) = match failure.conflict {
            Conflict::Different { expected, found } => (expected, found),
            Conflict::Infinite { variable, container } => (variable, container),
            Conflict::NotComparable { culprit: only, .. } | Conflict::Escape { rigid: only } => (only, only),
            Conflict::Deferral { .. } | Conflict::Field { .. } => (Type::ERROR, Type::ERROR),
        };
        let parameter = if let Because::Argument { parameter, .. } = because { parameter } else { Type::ERROR };
        let is_rigid = [first, second].map(|ty| matches!(self.store.shape(ty), Shape::Rigid(_)));
        let [expected, found, first, second, parameter] = self.print([expected, found, first, second, parameter]);

        // Each arm, element or operand that is wrong in the same way is one mistake.
        let signature = Some((because, expected.clone(), found.clone()));
        if std::mem::replace(&mut self.context.last_clash, signature) == self.context.last_clash {
            self.silenced();
            return;
        }
        let cause = match failure.conflict {
            Conflict::Different { .. } if is_rigid[0] => Cause::Rigid { variable: first, other: second },
            Conflict::Different { .. } if is_rigid[1] => Cause::Rigid { variable: second, other: first },
            Conflict::Different { .. } => Cause::Different { expected: first, found: second },
            Conflict::Infinite { .. } => Cause::Infinite { variable: first, container: second },
            Conflict::NotComparable { kind, .. } => Cause::NotComparable { culprit: first, kind },
            Conflict::Escape { .. } => Cause::Escape { variable: first },
            Conflict::Deferral { expected_deferred } => Cause::Deferral { expected_deferred },
            Conflict::Field { label, lacking, is_missing } => Cause::Field {
                field: self.names[label].to_owned(),
                is_missing,
                suggestion: self.nearest_field(lacking, label),
            },
        };
        let path = failure.path.iter().map(|turn| self.describe(*turn)).collect();
        let reason = self.reason(because, parameter);
        let hint = hint.or(self.context.run_on.map(Hint::MissingSemicolon));
        self.error(span, TypeProblem::Mismatch(Box::new(Clash { expected, found, cause, path, reason, hint })));
    }

    pub(super) fn nearest_field(&mut self, record: Type, label: Symbol) -> Option<String> {
        let (fields, _) = self.store.row(record);
        closest(&self.names[label], fields.iter().map(|(label, _)| &self.names[*label]))
    }

    fn describe(&self, turn: Turn) -> String {
        match turn {
            Turn::Parameter => "the parameter".to_owned(),
            Turn::Result => "the result".to_owned(),
            Turn::Elements => "the elements".to_owned(),
            Turn::Component(index) => format!("part {} of the tuple", index + 1),
            Turn::Argument(index) => format!("type argument {}", index + 1),
            Turn::Field(label) => format!("field `{}`", &self.names[label]),
        }
    }

    fn reason(&self, because: Because, parameter: String) -> Reason {
        let tree = self.tree;
        match because {
            Because::Condition(whole) => {
                Reason::Condition(Span::new(tree.span(whole).start, tree.span(whole).start + 2))
            }
            Because::Guard(_) => Reason::Guard,
            Because::OtherBranch(expr) => Reason::OtherBranch(self.result_span(expr)),
            Because::OtherArm(expr) => Reason::OtherArm(self.result_span(expr)),
            Because::OtherElement(expr) => Reason::OtherElement(tree.span(expr)),
            Because::Prepended(expr) => Reason::Prepended(tree.span(expr)),
            Because::OtherOperand(expr) => Reason::OtherOperand(tree.span(expr)),
            Because::OtherAlternative(binder) => Reason::OtherAlternative(tree.span(binder)),
            Because::Argument { function, position, .. } => {
                Reason::Argument { function: tree.span(function), position: position as usize, parameter }
            }
            Because::Operand(operation) => Reason::Operand(self.operator_span(operation)),
            Because::Annotation(annotation) => Reason::Annotation(tree.span(annotation)),
            Because::Statement(expr) => Reason::Statement(tree.span(expr).start),
            Because::Assigned(binder) => Reason::Assigned(tree.span(binder)),
            Because::Matched(value) => Reason::Matched(value.map(|value| tree.span(value))),
            Because::Destructured(pattern) => Reason::Destructured(tree.span(pattern)),
            Because::UpdatedField(label) => Reason::UpdatedField(label),
            Because::RecursiveUse(binder) => Reason::RecursiveUse(tree.span(binder)),
            Because::RecordUse => Reason::RecordUse,
        }
    }

    /// The part of `expr` that gives its value.
    fn result_span(&self, mut expr: ExprId) -> Span {
        loop {
            expr = match &self.tree[expr] {
                Expr::Let { body, .. } => *body,
                Expr::Block { items, yields: true }
                    if let Some(ItemKind::Expr(last)) = items.last().map(|item| &item.kind) =>
                {
                    *last
                }
                _ => return self.tree.span(expr),
            };
        }
    }

    fn operator_span(&self, operation: ExprId) -> Span {
        let Expr::Binary { operator, left, right } = self.tree[operation] else { return self.tree.span(operation) };
        let between = Span::new(self.tree.span(left).end, self.tree.span(right).start.max(self.tree.span(left).end));
        let found = self.file.slice(between).find(operator.text()).map(|at| between.start + at as u32);
        found.map_or(between, |start| Span::new(start, start + operator.text().len() as u32))
    }

    #[cold]
    pub(super) fn guess_slip(&mut self, span: Span, expected: Type, found: Type, because: Because) -> Option<Hint> {
        let (expected, found_shape) = (self.store.shape(expected), self.store.shape(found));
        if matches!(found_shape, Shape::Function { .. })
            && !matches!(expected, Shape::Function { .. } | Shape::Variable | Shape::Rigid(_))
        {
            return Some(Hint::MissingArguments(self.arrows(found)));
        }
        if matches!(expected, Shape::Base(Base::Unit))
            && self.file.slice(span).split_whitespace().collect::<String>() == "{}"
        {
            return Some(Hint::EmptyBraces(span));
        }
        let Because::Operand(operation) = because else { return None };
        let Expr::Binary { operator, left, .. } = self.tree[operation] else { return None };
        let left_is_culprit = self.tree.span(left).touches(span.start);
        match (operator, found_shape) {
            (Operator::Add, Shape::Base(Base::String)) if left_is_culprit => {
                Some(Hint::OtherOperator(self.operator_span(operation), "++"))
            }
            (Operator::Add | Operator::Concat, Shape::List(_)) => Some(Hint::JoiningLists),
            (Operator::Concat, _) => Some(Hint::Show(span)),
            (Operator::Less | Operator::LessEqual | Operator::Greater | Operator::GreaterEqual, _)
                if left_is_culprit =>
            {
                Some(Hint::OrderingOtherValues)
            }
            _ => None,
        }
    }

    /// How many arguments a function of this type is known to take.
    pub(super) fn arrows(&mut self, mut ty: Type) -> usize {
        let mut count = 0;
        while let Shape::Function { result, .. } = self.store.shape(ty) {
            (count, ty) = (count + 1, result);
        }
        count
    }
}
