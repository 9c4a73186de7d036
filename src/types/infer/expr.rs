//! The rules for expressions.
//!
//! [`Checker::infer`] finds a type; [`Checker::check`] is given one, and carries it inwards where
//! that puts an error nearer to its cause. Both accept the same programs.

use super::Checker;
use super::expectation::{Because, Expectation, Misfit};
use super::meaning::{Meaning, ValueKind};
use super::number::operand_domains;
use crate::diagnostic::NameProblem;
use crate::number::Domains;
use crate::source::Span;
use crate::stack;
use crate::syntax::{Expr, ExprId, Name, Operator, PatternId, Prefix};
use crate::types::Resolution;
use crate::types::store::{Marks, Parts, Shape, Type};

impl Checker<'_> {
    pub(super) fn infer(&mut self, expr: ExprId) -> Type {
        self.visit(expr, None)
    }

    pub(super) fn check(&mut self, expr: ExprId, expected: Type, because: Because) {
        if let Shape::Variable = self.store.shape(expected) {
            let found = self.infer(expr);
            self.expect(self.tree.span(expr), expected, found, because);
        } else {
            self.visit(expr, Some((expected, because)));
        }
    }

    pub(super) fn visit(&mut self, expr: ExprId, expectation: Expectation) -> Type {
        let ty = stack::grow(|| match &self.tree[expr] {
            Expr::If { condition, then, otherwise } => self.visit_if(expr, *condition, *then, *otherwise, expectation),
            Expr::Let { .. } => self.visit_let(expr, expectation),
            Expr::Block { items, yields } => self.visit_block(expr, items, *yields, expectation),
            Expr::Match { scrutinee, arms } => self.visit_match(expr, *scrutinee, arms, expectation),
            Expr::Bracketed { inner, annotation: None } => self.visit(*inner, expectation),
            Expr::Lambda { parameters, body } => self.visit_lambda(expr, parameters, *body, expectation),
            Expr::Number(_) | Expr::Decimal(_) => self.visit_literal(expr, expectation),
            _ => {
                let found = self.synthesize(expr);
                self.meet(expr, found, expectation)
            }
        });
        self.facts.expr_types[expr] = ty;
        ty
    }

    pub(super) fn meet(&mut self, expr: ExprId, found: Type, expectation: Expectation) -> Type {
        if let Some((expected, because)) = expectation {
            self.expect(self.tree.span(expr), expected, found, because);
        }
        found
    }

    /// The rules that have no use for an expectation.
    fn synthesize(&mut self, expr: ExprId) -> Type {
        match &self.tree[expr] {
            Expr::Name(name) => self.infer_name(expr, *name),
            Expr::String(_) => Type::STRING,
            Expr::Interpolation(parts) => {
                parts.iter().for_each(|part| _ = self.infer(*part));
                Type::STRING
            }
            Expr::Bool(_) => Type::BOOL,
            Expr::Unit => Type::UNIT,
            Expr::Prefix(prefix) => self.infer_prefix(*prefix),
            Expr::Operator(operator) => self.infer_operator(*operator),
            Expr::Negate(operand) => self.infer_negation(expr, *operand),
            Expr::Apply { .. } => self.infer_application(expr),
            Expr::Binary { operator, left, right } => self.infer_binary(expr, *operator, *left, *right),
            Expr::Assign { target, value } => self.infer_assignment(*target, *value),
            Expr::Bracketed { inner, annotation: Some(annotation) } => {
                let ty = self.annotation(*annotation);
                self.check(*inner, ty, Because::Annotation(*annotation));
                ty
            }
            Expr::Tuple(elements) => {
                let elements: Parts = elements.iter().map(|element| self.infer(*element)).collect();
                self.store.tuple(&elements)
            }
            Expr::List(elements) => self.infer_list(elements),
            Expr::Record(fields) => self.infer_record(fields, None),
            Expr::Child { fields, parent } => self.infer_record(fields, Some(*parent)),
            Expr::Update { record, fields } => self.infer_update(*record, fields),
            Expr::Field { record, name } => self.infer_field(expr, *record, *name),
            Expr::If { .. }
            | Expr::Number(_)
            | Expr::Decimal(_)
            | Expr::Let { .. }
            | Expr::Block { .. }
            | Expr::Match { .. }
            | Expr::Bracketed { .. }
            | Expr::Lambda { .. } => self.infer(expr),
        }
    }

    /// Both branches have the type of the whole.
    fn visit_if(
        &mut self,
        whole: ExprId,
        condition: ExprId,
        then: ExprId,
        otherwise: ExprId,
        expectation: Expectation,
    ) -> Type {
        self.check(condition, Type::BOOL, Because::Condition(whole));
        let first = self.visit(then, expectation);
        let (result, because) = expectation.unwrap_or((first, Because::OtherBranch(then)));
        self.check_sibling(otherwise, result, because)
    }

    /// Checks a later branch against the type so far, and gives the type of the whole. Where the
    /// branches disagree nobody knows which is right, so the whole has none.
    pub(super) fn check_sibling(&mut self, branch: ExprId, result: Type, because: Because) -> Type {
        self.check(branch, result, because);
        match self.store.shape(result) {
            _ if self.last_reason() == Some(because) => Type::ERROR,
            Shape::Error => self.facts.expr_types[branch],
            _ => result,
        }
    }

    /// A parameter has one type, which is never generalised.
    fn visit_lambda(
        &mut self,
        whole: ExprId,
        parameters: &[PatternId],
        body: ExprId,
        expectation: Expectation,
    ) -> Type {
        // Other reasons speak of a whole type, and would mislead about a part of one.
        let usable =
            expectation.filter(|(_, because)| matches!(because, Because::Argument { .. } | Because::Annotation(_)));
        let Some(((types, result), because)) =
            usable.and_then(|(ty, because)| Some((self.split_function(ty, parameters)?, because)))
        else {
            let found = self.scoped(|checker| {
                let types = checker.bind_parameters(parameters, None);
                let result = checker.infer(body);
                checker.curried(parameters, &types, result)
            });
            return self.meet(whole, found, expectation);
        };
        self.scoped(|checker| {
            checker.bind_parameters(parameters, Some((&types, because)));
            checker.check(body, result, because);
        });
        self.curried(parameters, &types, result)
    }

    /// The parameter types and result of `ty`, if it is known to fit these parameters.
    fn split_function(&mut self, mut ty: Type, parameters: &[PatternId]) -> Option<(Parts, Type)> {
        let mut types = Parts::new();
        for &pattern in parameters {
            match self.store.shape(ty) {
                Shape::Function { parameter, result, deferred } if deferred == self.tree.is_deferred(pattern) => {
                    types.push(parameter);
                    ty = result;
                }
                _ => return None,
            }
        }
        Some((types, ty))
    }

    pub(super) fn curried(&mut self, parameters: &[PatternId], types: &[Type], result: Type) -> Type {
        let arrows = parameters.iter().zip(types).rev();
        arrows.fold(result, |result, (&pattern, &ty)| self.store.function(ty, self.tree.is_deferred(pattern), result))
    }

    fn infer_prefix(&mut self, prefix: Prefix) -> Type {
        let result = if prefix == Prefix::IsZero { Type::BOOL } else { Type::NAT };
        self.store.function(Type::NAT, false, result)
    }

    /// The types of an operator's left operand, right operand and result.
    fn signature(&mut self, operator: Operator) -> [Type; 3] {
        match operator {
            Operator::And | Operator::Or => [Type::BOOL; 3],
            Operator::Concat => [Type::STRING; 3],
            Operator::Equal | Operator::NotEqual => {
                let operand = self.store.variable(self.level, Marks { equality: true, ..Marks::default() });
                [operand, operand, Type::BOOL]
            }
            Operator::Cons => {
                let element = self.fresh();
                let list = self.store.list(element);
                [element, list, list]
            }
            Operator::Pipe => {
                let (argument, result) = (self.fresh(), self.fresh());
                [argument, self.store.function(argument, false, result), result]
            }
            _ => {
                let operand = self.store.number(operand_domains(operator).unwrap_or(Domains::NUMBER), self.level);
                [operand, operand, if operator.comparison().is_some() { Type::BOOL } else { operand }]
            }
        }
    }

    fn infer_operator(&mut self, operator: Operator) -> Type {
        let [left, right, result] = self.signature(operator);
        let partial = self.store.function(right, false, result);
        self.store.function(left, false, partial)
    }

    fn infer_binary(&mut self, whole: ExprId, operator: Operator, left: ExprId, right: ExprId) -> Type {
        match operator {
            Operator::Pipe => self.infer_pipe(left, right),
            Operator::Equal | Operator::NotEqual => self.infer_equality(whole, left, right),
            Operator::Cons => {
                let element = self.infer(left);
                let list = self.store.list(element);
                self.check_sibling(right, list, Because::Prepended(left))
            }
            _ => {
                let result = if let Some(domains) = operand_domains(operator) {
                    let operand = self.check_operands(whole, [left, right], domains);
                    if operator.comparison().is_some() { Type::BOOL } else { operand }
                } else {
                    let [left_type, right_type, result] = self.signature(operator);
                    self.check(left, left_type, Because::Operand(whole));
                    self.check(right, right_type, Because::Operand(whole));
                    result
                };
                // With a wrong operand the operator itself may be the mistake.
                if self.last_reason() == Some(Because::Operand(whole)) { Type::ERROR } else { result }
            }
        }
    }

    /// Both sides have one type, which holds no function.
    fn infer_equality(&mut self, whole: ExprId, left: ExprId, right: ExprId) -> Type {
        let operand = self.infer(left);
        let operand = self.check_sibling(right, operand, Because::OtherOperand(left));
        if let Err(failure) = self.store.require_equality(operand) {
            let (span, because) = (self.tree.span(left), Because::Operand(whole));
            self.report_clash(Misfit { span, expected: operand, found: operand, because }, *failure, None);
        }
        Type::BOOL
    }

    /// Every element has the type of the first.
    fn infer_list(&mut self, elements: &[ExprId]) -> Type {
        let Some((&first, rest)) = elements.split_first() else {
            let element = self.fresh();
            return self.store.list(element);
        };
        let expected = self.infer(first);
        let mut element = expected;
        for &other in rest {
            if self.check_sibling(other, expected, Because::OtherElement(first)) == Type::ERROR {
                element = Type::ERROR;
            }
        }
        self.store.list(element)
    }

    /// Only a `var` can be assigned, and only at its one type.
    fn infer_assignment(&mut self, target: ExprId, value: ExprId) -> Type {
        let Expr::Name(symbol) = self.tree[target] else { return Type::ERROR };
        let span = self.tree.span(target);
        match self.meaning(symbol) {
            Some(Meaning::Value { ty, resolution: Resolution::Local(binder), kind: ValueKind::Variable }) => {
                self.infer(target);
                self.check(value, ty, Because::Assigned(binder));
                return Type::UNIT;
            }
            Some(Meaning::Broken) => self.silenced(),
            Some(_) if !self.context.unknown.insert(symbol) => self.silenced(),
            Some(Meaning::Value { resolution: Resolution::Local(binder), .. }) => {
                let keyword = self.let_keyword(binder);
                self.error(span, NameProblem::NotAssignable { definition: Some(self.tree.span(binder)), keyword })
            }
            Some(_) => self.error(span, NameProblem::NotAssignable { definition: None, keyword: None }),
            None => self.report_unknown(Name { symbol, span }),
        };
        self.infer(value);
        Type::UNIT
    }

    /// The `let` of the item `let binder = …`, which could as well be a `var`.
    fn let_keyword(&self, binder: PatternId) -> Option<Span> {
        let (id, definition) = self.tree.lets.iter().find(|(_, definition)| definition.bindings[0].target == binder)?;
        let has_body = self
            .tree
            .exprs
            .iter()
            .any(|(_, (expr, _))| matches!(expr, Expr::Let { definition, .. } if *definition == id));
        let is_plain = !has_body && !definition.recursive && definition.bindings[0].parameters.is_empty();
        is_plain.then(|| Span::new(definition.span.start, definition.span.start + 3))
    }
}
