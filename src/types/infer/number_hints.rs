//! What to do where one type of number stands for another: annotate a default, or convert.

use super::Checker;
use super::expectation::{Because, Misfit};
use crate::diagnostic::Hint;
use crate::number::{Domain, Domains};
use crate::source::Span;
use crate::syntax::{Expr, ExprId, ItemKind, Operator, Pattern, PatternId, TypeExpr};
use crate::types::Resolution;
use crate::types::store::{Base, Shape, Type};
use crate::types::unify::Turn;

/// The function from one type to another that loses nothing but digits.
fn widening(from: Domain, to: Domain) -> Option<&'static str> {
    match (from, to) {
        (Domain::Nat, Domain::Int) => Some("to_int"),
        (Domain::Nat | Domain::Int | Domain::Rational, Domain::Float) => Some("to_float"),
        (Domain::Nat | Domain::Int, Domain::Rational) => Some("to_rational"),
        _ => None,
    }
}

impl Checker<'_> {
    /// The hints for a clash of two numbers, which are the `parts` at `path` within `misfit`. `None`
    /// if one of them is no number.
    pub(super) fn number_slips(&mut self, misfit: Misfit, parts: [Type; 2], path: &[Turn]) -> Option<Vec<Hint>> {
        let shapes = parts.map(|part| self.store.shape(part));
        if shapes.iter().any(|shape| matches!(shape, Shape::Constrained(..))) {
            return Some(Vec::new());
        }
        if matches!(shapes[1], Shape::Base(Base::String)) && self.is_only_ordered(parts[0]) {
            return self.default_behind(parts[0], Domain::String).map(|hint| vec![hint]);
        }
        let [expected, found] = shapes.map(|shape| self.likeliest(shape.domains().intersection(Domains::NUMBER)));
        let (expected, found) = (expected?, found?);
        if let Some(hint) = self.needless_conversion(misfit, found) {
            return Some(vec![hint]);
        }
        let mut hints = Vec::from_iter(self.default_behind(parts[0], found));
        hints.extend(self.default_behind(parts[1], expected));
        let is_default = !hints.is_empty();
        let is_literal = matches!(shapes[1], Shape::Number(_));
        if is_literal && let Because::Annotation(written) = misfit.because {
            let is_named = matches!(&self.tree[written], TypeExpr::Named { arguments, .. } if arguments.is_empty());
            hints.extend(is_named.then(|| Hint::OtherAnnotation(self.tree.span(written), Base::from(found).name())));
        }
        let Some(culprit) = self.expr_at(misfit.span) else { return Some(hints) };
        match path {
            [Turn::Elements] => {
                hints.extend(widening(found, expected).map(|by| Hint::ConvertElements(misfit.span, by)))
            }
            [] => {
                let other = self.counterpart(culprit, misfit.because);
                // Either conversion could spoil exact arithmetic, unless a `Float` is plainly asked for.
                if !expected.is_whole() && !found.is_whole() && (other.is_some() || found == Domain::Float) {
                    hints.extend((!is_default).then_some(Hint::MixedFractions));
                    return Some(hints);
                }
                hints.extend(widening(found, expected).filter(|_| !is_literal).map(|by| self.conversion(culprit, by)));
                hints.extend(other.zip(widening(expected, found)).map(|(other, by)| self.conversion(other, by)));
                if expected == Domain::Int && !found.is_whole() && !is_literal && other.is_none() {
                    hints.push(Hint::Unrounded);
                }
                let is_operand = matches!(misfit.because, Because::Operand(_) | Because::OtherOperand(_));
                hints.extend(
                    (expected == Domain::Nat && !(is_literal || is_operand || is_default))
                        .then_some(Hint::NotANat(found)),
                );
            }
            _ => {}
        }
        Some(hints)
    }

    /// Whether `ty` is a number only because values of it are put in order, as strings can be too.
    fn is_only_ordered(&mut self, ty: Type) -> bool {
        let (tree, facts, store) = (self.tree, &self.facts, &mut self.store);
        // A later item may have calculated with it.
        let is_numeric = |expr: &Expr| match expr {
            Expr::Binary { operator, .. } => *operator != Operator::Pipe,
            _ => matches!(expr, Expr::Number(_) | Expr::Decimal(_) | Expr::Negate(_)),
        };
        store.is_ordered_default(ty)
            && !tree.exprs.iter().any(|(id, (expr, _))| is_numeric(expr) && store.are_one(facts.expr_types[id], ty))
    }

    /// A fraction is a `Float` by default, but a detour through one would spoil exact arithmetic.
    fn likeliest(&self, domains: Domains) -> Option<Domain> {
        let imported = self.dependencies.iter().filter(|(_, module)| !module.file.is_library);
        let mut names = imported.map(|(_, module)| &module.tree.names).chain([&self.names]);
        let is_exact = domains == Domains::FRACTIONAL
            && !["Float", "to_float", "float."].iter().any(|word| self.file.slice(self.context.top).contains(word))
            && names.any(|names| names.get("Rational").or(names.get("to_rational")).is_some());
        if is_exact { Some(Domain::Rational) } else { domains.first() }
    }

    /// `to_float x`, where `x` is a `Float` already.
    fn needless_conversion(&self, misfit: Misfit, found: Domain) -> Option<Hint> {
        let Because::Argument { function, .. } = misfit.because else { return None };
        let is_library = matches!(self.facts.resolutions[function], Resolution::Imported(..));
        let call = self.tree.span(function);
        (is_library && Some(self.file.slice(call)) == widening(Domain::Nat, found) && call.end <= misfit.span.start)
            .then(|| Hint::NeedlessConversion(Span::new(call.start, misfit.span.start), Base::from(found).name()))
    }

    /// The expression that has given the type which `culprit` does not have.
    fn counterpart(&self, culprit: ExprId, because: Because) -> Option<ExprId> {
        match because {
            Because::Operand(operation) => match self.tree[operation] {
                Expr::Binary { left, right, .. } if self.tree.span(right).touches(self.tree.span(culprit).start) => {
                    Some(left)
                }
                _ => None,
            },
            Because::OtherOperand(other)
            | Because::OtherBranch(other)
            | Because::OtherArm(other)
            | Because::OtherElement(other)
            | Because::Prepended(other) => Some(other),
            _ => None,
        }
    }

    /// Converting a quotient or a difference would keep what the narrower type has lost, so its
    /// operands are converted instead.
    fn conversion(&self, value: ExprId, by: &'static str) -> Hint {
        const MOST_OPERANDS: usize = 64;
        let (mut operands, mut pending, mut is_lossy) = (Vec::new(), vec![value], false);
        while let Some(expr) = pending.pop().filter(|_| operands.len() + pending.len() < MOST_OPERANDS) {
            match self.tree[self.tree.unbracketed(expr)] {
                Expr::Binary {
                    operator: operator @ (Operator::Divide | Operator::Subtract | Operator::Add | Operator::Multiply),
                    left,
                    right,
                } => {
                    is_lossy |= matches!(operator, Operator::Divide | Operator::Subtract);
                    pending.extend([right, left]);
                }
                Expr::Negate(operand) => pending.push(operand),
                Expr::Apply { function, argument } if self.file.slice(self.tree.span(function)) == "abs" => {
                    pending.push(argument)
                }
                Expr::Number(_) | Expr::Decimal(_) => {}
                _ => operands.push(self.tree.span(expr)),
            }
        }
        Hint::Convert {
            values: if is_lossy && !operands.is_empty() { operands } else { vec![self.tree.span(value)] },
            by,
        }
    }

    /// Where `ty` became what it is, if that was by default, and how to make it `wanted`.
    fn default_behind(&mut self, ty: Type, wanted: Domain) -> Option<Hint> {
        let default = self.store.base(ty).filter(|_| self.store.is_default(ty))?.name();
        if self.store.is_imported_default(ty) {
            return Some(Hint::ImportedDefault(default));
        }
        let (tree, facts, store) = (self.tree, &self.facts, &mut self.store);
        let value = tree.exprs.iter().map(|(id, _)| id).find(|&id| store.are_one(facts.expr_types[id], ty));
        let item = value.and_then(|value| tree.item_at(tree.span(value).start)).map(|item| item.span);
        let is_its_variable = |&id: &PatternId| {
            matches!(tree[id], Pattern::Bind(_))
                && item.is_none_or(|item| tree.span(id).start < item.end)
                && store.are_one(facts.pattern_types[id], ty)
        };
        let variable = tree.patterns.iter().map(|(id, _)| id).find(is_its_variable);
        let span = variable.map(|variable| tree.span(variable)).or(value.map(|value| tree.span(value)))?;
        // Making it a fraction would also change what other items get from dividing it.
        let (name, top) = (self.file.slice(span), self.context.top);
        let divides_it = |(id, (expr, at)): (ExprId, &(Expr, Span))| {
            let Expr::Binary { operator: Operator::Divide, left, right } = *expr else { return false };
            let is_named = [left, right].iter().any(|&operand| self.file.slice(tree.span(operand)) == name);
            !top.touches(at.start)
                && item.is_some_and(|item| item.end < at.start)
                && (is_named || store.are_one(facts.expr_types[id], ty))
        };
        if default != "Float" && Domains::FRACTIONAL.contains(wanted) && tree.exprs.iter().any(divides_it) {
            return None;
        }
        let ends = match variable {
            Some(variable) if self.is_target(variable) => ["", " : ", ""],
            Some(_) => ["(", ": ", ")"],
            None => ["(", " : ", ")"],
        };
        let annotated =
            format!("{}{}{}{}{}", ends[0], self.file.slice(span), ends[1], Base::from(wanted).name(), ends[2]);
        Some(Hint::ByDefault { span, default, annotated })
    }

    /// Whether `binder` is what a `let` or a `var` defines, so that its annotation has no brackets.
    fn is_target(&self, binder: PatternId) -> bool {
        let is_var = |kind: &ItemKind| matches!(kind, ItemKind::Var { name, .. } if *name == binder);
        self.tree.lets.iter().any(|(_, definition)| definition.bindings[0].target == binder)
            || self.tree.items.iter().any(|item| is_var(&item.kind))
    }

    /// `f -1`, which is `f - 1`. Gives the `-1`.
    pub(super) fn sign_in_argument(&self, operation: ExprId) -> Option<Span> {
        let Expr::Binary { operator: Operator::Subtract, left, mut right } = self.tree[operation] else { return None };
        while let Expr::Binary { left: first, .. } | Expr::Apply { function: first, .. } = self.tree[right] {
            right = first;
        }
        let (sign, argument) = (self.operator_span(operation), self.tree.span(right));
        (self.tree.span(left).end < sign.start && sign.end == argument.start).then(|| sign.to(argument))
    }
}
