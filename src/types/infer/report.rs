//! From a failed unification to a problem that a person can act on.

use super::Checker;
use super::expectation::{Because, Misfit};
use super::number::operand_domains;
use crate::diagnostic::{Cause, Clash, Code, Hint, Problem, Reason, Shown, TypeProblem};
use crate::number::Domains;
use crate::source::{Language, Span};
use crate::syntax::{Expr, ExprId, ItemKind};
use crate::types::Printer;
use crate::types::store::{Shape, Type};
use crate::types::unify::{Conflict, Failure, Turn};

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
        let schemes = types.map(|ty| self.store.export_as_written(ty, &self.names));
        let mut printer = Printer::abridging(&schemes);
        if schemes.iter().any(|scheme| scheme.aliases().next().is_some()) {
            printer = printer.read_among(self.facts.declarations_before(self.context.top.end));
        }
        schemes.map(|scheme| printer.print(&scheme))
    }

    /// Demands that what stands at `span`, of type `found`, has the type `expected`.
    #[inline]
    pub(super) fn expect(&mut self, span: Span, expected: Type, found: Type, because: Because) -> bool {
        let Err(failure) = self.store.unify(expected, found) else { return true };
        self.report_clash(Misfit { span, expected, found, because }, *failure, None);
        false
    }

    /// `hint` is a slip that the caller has seen.
    #[cold]
    pub(super) fn report_clash(&mut self, mut misfit: Misfit, mut failure: Failure, hint: Option<Hint>) {
        if self.reporter.is_full() || self.is_repeat(misfit, &failure.conflict) {
            self.silenced();
            return;
        }
        self.context.clashes += 1;
        // Other reasons speak of a whole type, and would mislead about a part of one.
        let can_narrow = matches!(misfit.because, Because::Annotation(_) | Because::Argument { .. });
        if can_narrow && self.file.language == Language::Lambda && !failure.path.is_empty() {
            self.narrow(&mut misfit, &mut failure.path);
        }
        let parts = match failure.conflict {
            Conflict::Different { expected, found } => [expected, found],
            Conflict::Infinite { variable, container } => [variable, container],
            Conflict::NotComparable { culprit: only, .. }
            | Conflict::NotData { culprit: only, .. }
            | Conflict::Escape { rigid: only } => [only; 2],
            Conflict::Deferral { .. } | Conflict::Field { .. } => [Type::ERROR; 2],
        };
        let is_lambda = self.file.language == Language::Lambda;
        let of_numbers = self.number_slips(misfit, parts, &failure.path).filter(|_| is_lambda);
        let mut hints = self.hints(misfit, hint, of_numbers);
        let is_infinite = matches!(failure.conflict, Conflict::Infinite { .. });
        if let Some((record, label)) = parts.into_iter().find_map(|part| self.access_behind(part, misfit.span.end)) {
            if self.blames_hidden_module(record, label, if is_infinite { Code::InfiniteType } else { Code::Mismatch }) {
                return;
            }
            hints.extend((!is_infinite).then_some(Hint::AsksForField(label.span)));
        }
        if let Conflict::Field { label, is_missing } = failure.conflict {
            let twin = self.twin_label(misfit, &failure.path, label);
            if let Some(misspelling) = twin.and_then(|twin| self.misspelt_label([label, twin], misfit.span)) {
                let mut labels = [misspelling.typo].into_iter().chain(misspelling.model);
                let span = labels.find(|label| misfit.span.touches(label.start)).unwrap_or(misfit.span);
                self.error(span, TypeProblem::MisspeltField(Box::new(misspelling)));
                return;
            }
            misfit.span = self.label_within(misfit.span, label).filter(|_| !is_missing).unwrap_or(misfit.span);
        }
        let clash = self.clash(misfit, &failure, parts, hints);
        self.error(misfit.span, TypeProblem::Mismatch(Box::new(clash)));
    }

    /// Each arm, element or operand that is wrong in the same way is one mistake, and so is all that
    /// is infinite in one item.
    fn is_repeat(&mut self, misfit: Misfit, conflict: &Conflict) -> bool {
        let [expected, found] = self.print([misfit.expected, misfit.found]);
        let last = self.context.last_clash.replace((misfit.because, expected, found));
        last == self.context.last_clash
            || (matches!(conflict, Conflict::Infinite { .. })
                && std::mem::replace(&mut self.context.met_infinite, true))
    }

    /// `parts` are the types in conflict, within those of `misfit`.
    fn clash(&mut self, misfit: Misfit, failure: &Failure, parts: [Type; 2], hints: Vec<Hint>) -> Clash {
        let parameter = if let Because::Argument { parameter, .. } = misfit.because { parameter } else { Type::ERROR };
        let is_rigid = parts.map(|ty| matches!(self.store.shape(ty), Shape::Rigid(_)));
        let shapes = parts.map(|ty| self.store.shape(ty));
        let constrained = shapes.iter().position(|shape| matches!(shape, Shape::Constrained(..)));
        let [expected, found, first, second, parameter] =
            self.print([misfit.expected, misfit.found, parts[0], parts[1], parameter]);
        let cause = match failure.conflict {
            Conflict::Different { .. } if let Some(index) = constrained => {
                let [variable, other] = if index == 0 { [first, second] } else { [second, first] };
                let (allowed, needed) = (shapes[index].domains(), shapes[1 - index].domains());
                let narrower =
                    allowed.intersection(needed).name().filter(|_| matches!(shapes[1 - index], Shape::Number(_)));
                Cause::Constrained { variable, allowed, other, narrower }
            }
            Conflict::Different { .. } if is_rigid[0] => Cause::Rigid { variable: first, other: second },
            Conflict::Different { .. } if is_rigid[1] => Cause::Rigid { variable: second, other: first },
            Conflict::Different { .. } => Cause::Different { expected: first, found: second },
            Conflict::Infinite { .. } => Cause::Infinite { variable: first, container: second },
            Conflict::NotComparable { kind, .. } => Cause::NotComparable { culprit: first, kind },
            Conflict::NotData { ref kind, .. } => Cause::NotData { culprit: first, kind: kind.clone() },
            Conflict::Escape { .. } => Cause::Escape { variable: first },
            Conflict::Deferral { expected_deferred } => Cause::Deferral { expected_deferred },
            Conflict::Field { label, is_missing } => Cause::Field { field: self.names[label].to_owned(), is_missing },
        };
        let path = failure.path.iter().map(|turn| self.describe(*turn)).collect();
        let reason = self.second_operand(misfit).unwrap_or_else(|| self.reason(misfit.because, parameter));
        Clash {
            expected: self.shown(misfit.expected, expected),
            found: self.shown(misfit.found, found),
            cause,
            path,
            reason,
            hints,
        }
    }

    /// `ty`, which prints as `text`.
    pub(super) fn shown(&mut self, ty: Type, text: String) -> Shown {
        let shape = self.store.shape(ty);
        let undecided = if let Shape::Number(domains) = shape { Some(domains) } else { None };
        Shown { text, undecided, is_number: shape.is_among(Domains::NUMBER) }
    }

    /// The reason, if an overloaded operator would take what was found but for its other operand.
    fn second_operand(&mut self, misfit: Misfit) -> Option<Reason> {
        let Because::Operand(operation) = misfit.because else { return None };
        let Expr::Binary { operator, left, .. } = self.tree[operation] else { return None };
        let (first, found) = (self.tree.span(left), self.store.shape(misfit.found));
        (first.end <= misfit.span.start && found.is_among(operand_domains(operator)?))
            .then(|| Reason::SecondOperand { operator: self.operator_span(operation), first })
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
            Because::Statement(_) => Reason::Statement,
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

    pub(super) fn operator_span(&self, operation: ExprId) -> Span {
        let start = self.tree.span(operation).start;
        let Expr::Binary { operator, left, right } = self.tree[operation] else { return Span::new(start, start + 1) };
        let between = Span::new(self.tree.span(left).end, self.tree.span(right).start.max(self.tree.span(left).end));
        let found = self.file.slice(between).find(operator.text()).map(|at| between.start + at as u32);
        found.map_or(between, |start| Span::new(start, start + operator.text().len() as u32))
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
