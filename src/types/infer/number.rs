//! The rules for literals and operators, which work on several types.

use super::Checker;
use super::expectation::{Because, Expectation};
use crate::diagnostic::TypeProblem;
use crate::number::{Domain, Domains, Literal, Number};
use crate::source::Span;
use crate::syntax::{Expr, ExprId, Operator, Symbol};
use crate::types::store::{Base, Type};

/// No whole number of fewer digits is too large for a `Float`.
const FLOAT_DIGITS: usize = 309;

/// The types that an operator works on, if it is overloaded.
pub fn operand_domains(operator: Operator) -> Option<Domains> {
    match operator {
        Operator::Add | Operator::Subtract | Operator::Multiply | Operator::Divide => Some(Domains::NUMBER),
        Operator::Remainder => Some(Domains::WHOLE),
        _ => operator.comparison().map(|_| Domains::ORDERED),
    }
}

impl Checker<'_> {
    /// Most literals stand where a number is already expected, and need no type of their own.
    pub(super) fn visit_literal(&mut self, literal: ExprId, expectation: Expectation) -> Type {
        let is_whole = matches!(self.tree[literal], Expr::Number(_));
        let (domains, span) = (if is_whole { Domains::NUMBER } else { Domains::FRACTIONAL }, self.tree.span(literal));
        if !is_whole || span.range().len() >= FLOAT_DIGITS {
            self.large_literals.push(literal);
        }
        match expectation {
            Some((expected, _)) if self.store.shape(expected).is_among(domains) => expected,
            _ => {
                let found = self.store.number(domains, self.level);
                self.meet(literal, found, expectation)
            }
        }
    }

    /// Infers an operand, which must be one of `domains`, and gives the type that the operation is at.
    fn infer_operand(&mut self, operand: ExprId, domains: Domains, because: Because) -> Type {
        let found = self.infer(operand);
        if self.store.shape(found).is_among(domains) {
            return found;
        }
        let expected = self.store.number(domains, self.level);
        self.expect(self.tree.span(operand), expected, found, because);
        expected
    }

    pub(super) fn infer_negation(&mut self, whole: ExprId, operand: ExprId) -> Type {
        let ty = self.infer_operand(operand, Domains::SIGNED, Because::Operand(whole));
        if self.last_reason() == Some(Because::Operand(whole)) { Type::ERROR } else { ty }
    }

    /// Both operands have one type, which is one of `domains`.
    pub(super) fn check_operands(&mut self, whole: ExprId, [left, right]: [ExprId; 2], domains: Domains) -> Type {
        let ty = self.infer_operand(left, domains, Because::Operand(whole));
        self.check(right, ty, Because::Operand(whole));
        self.store.with_shared_alias(ty, self.facts.expr_types[right])
    }

    /// A number in a pattern is whole, and with a sign it is an `Int`.
    pub(super) fn number_pattern(&mut self, span: Span, digits: Symbol, expected: Type) -> Type {
        match self.store.shape(expected) {
            _ if self.names[digits].contains(['.', 'e', 'E']) => self.error(span, TypeProblem::FractionInPattern),
            _ if self.names[digits].starts_with('-') => Base::Int.into(),
            shape if shape.is_among(Domains::WHOLE) => expected,
            _ => self.store.number(Domains::WHOLE, self.level),
        }
    }

    /// Ends a top-level item, so that no later one can change what it means.
    pub(super) fn settle_numbers(&mut self) {
        self.store.settle_numbers();
        while let Some(literal) = self.large_literals.pop() {
            let span = self.tree.span(literal);
            if self.store.shape(self.facts.expr_types[literal]).domains().contains(Domain::Float)
                && let Some(Number::Float(f64::INFINITY)) =
                    Literal::read(self.file.slice(span)).map(|literal| literal.value(Domain::Float))
            {
                self.error(span, TypeProblem::TooLargeForFloat);
            }
        }
    }
}
