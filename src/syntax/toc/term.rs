//! Expressions.

use super::Lowering;
use super::ast::{Term, TermId};
use super::scope::Variable;
use crate::diagnostic::NameProblem;
use crate::source::Span;
use crate::syntax::{Arm, Expr, ExprId, Item, Name, Operator, Pattern, PatternId, Qualified};

impl Lowering<'_> {
    pub(super) fn term(&mut self, id: TermId) -> ExprId {
        let &(ref term, span) = &self.ast.terms[id];
        self.nested(span, |lowering| {
            let text = lowering.file.slice(span);
            let (function, argument) = match *term {
                Term::Number => ("Number'", lowering.out.number(text, span)),
                Term::String => ("String'", lowering.out.string(&text[1..text.len() - 1], span)),
                Term::Boolean(truth) => ("Boolean'", lowering.out.tree.add_expr(Expr::Bool(truth), span)),
                Term::Not(operand) => ("not'", lowering.term(operand)),
                Term::Null => return lowering.null(span),
                Term::Variable => return lowering.variable(span),
                Term::Assign(name, value) => return lowering.assign(name, value, span),
                Term::Binary(left, operator, right) => return lowering.binary(left, operator, right, span),
                Term::Call(callee, ref arguments) => return lowering.call(callee, arguments, span),
            };
            lowering.out.call(function, &[argument], span)
        })
    }

    pub(super) fn condition(&mut self, term: TermId) -> ExprId {
        let value = self.term(term);
        self.out.call("truthy'", &[value], self.ast.terms[term].1)
    }

    fn resolve(&mut self, name: Span) -> Option<Variable> {
        let text = self.file.slice(name);
        if let Some(variable) = self.scopes.find(text) {
            variable.is_hoisted |= !variable.is_declared;
            return Some(variable.clone());
        }
        if !self.reporter.is_full() {
            self.reporter.report(name, NameProblem::UnknownName(Vec::from_iter(self.scopes.hint(text))));
        }
        None
    }

    pub(super) fn variable(&mut self, name: Span) -> ExprId {
        let Some(variable) = self.resolve(name) else { return self.null(name) };
        let value = self.out.name(&variable.lowered, name);
        if variable.is_declared {
            return value;
        }
        let text = self.out.string(self.file.slice(name), Span::at(name.end));
        self.checked("declared'", &[text, value], name)
    }

    fn assign(&mut self, name: Span, value: TermId, span: Span) -> ExprId {
        let (variable, value) = (self.resolve(name), self.term(value));
        let Some(variable) = variable else { return value };
        let binder = self.out.binder("assigned'", name);
        let mut items = vec![self.out.define(binder, &[], value, span)];
        if !variable.is_declared {
            let old = self.variable(name);
            items.push(self.out.discard(old));
        }
        let [stored, result] = [(); 2].map(|()| self.out.call("assigned'", &[], span));
        items.push(self.store(&variable, stored, span));
        self.block(items, result, span)
    }

    pub(super) fn store(&mut self, variable: &Variable, value: ExprId, span: Span) -> Item {
        let target = self.out.call(&variable.lowered, &[], span);
        let assignment = self.out.tree.add_expr(Expr::Assign { target, value }, span);
        self.out.discard(assignment)
    }

    fn binary(&mut self, left: TermId, operator: Operator, right: TermId, span: Span) -> ExprId {
        let operands = [self.term(left), self.term(right)];
        let function = match operator {
            Operator::And | Operator::Or => return self.decide(operator, operands, span),
            Operator::Equal => return self.out.call("equal'", &operands, span),
            Operator::NotEqual => return self.out.call("unequal'", &operands, span),
            Operator::Less => "less'",
            Operator::LessEqual => "at_most'",
            Operator::Greater => "greater'",
            Operator::GreaterEqual => "at_least'",
            Operator::Add => "add'",
            Operator::Subtract => "subtract'",
            Operator::Multiply => "multiply'",
            Operator::Divide => "divide'",
            Operator::Remainder => "remainder'",
            Operator::Pipe | Operator::Cons | Operator::Concat => unreachable!("Toc has no `{}`", operator.text()),
        };
        self.checked(function, &operands, span)
    }

    /// `&&` and `||` give the operand that decided.
    fn decide(&mut self, operator: Operator, [left, right]: [ExprId; 2], span: Span) -> ExprId {
        let binder = self.out.binder("left'", Span::at(span.end));
        let definition = self.out.define(binder, &[], left, span);
        let [tested, left] = [(); 2].map(|()| self.out.call("left'", &[], span));
        let condition = self.out.call("truthy'", &[tested], span);
        let (then, otherwise) = if operator == Operator::And { (right, left) } else { (left, right) };
        let choice = self.out.tree.add_expr(Expr::If { condition, then, otherwise }, span);
        self.block(vec![definition], choice, span)
    }

    fn call(&mut self, callee: TermId, arguments: &[TermId], span: Span) -> ExprId {
        if let Some(code) = self.known_function(callee, arguments.len()) {
            let arguments = self.terms(arguments);
            return self.direct_call(&code, arguments, span);
        }
        let (callee, arguments) = (self.term(callee), self.terms(arguments));
        let count = self.out.number(&arguments.len().to_string(), Span::at(span.end));
        let list = self.out.tree.add_expr(Expr::List(arguments.into()), span);
        let code = self.checked("callee'", &[callee, count], span);
        self.out.apply(code, &[list], span)
    }

    fn terms(&mut self, terms: &[TermId]) -> Vec<ExprId> {
        terms.iter().map(|&term| self.term(term)).collect()
    }

    /// The lambda function that `callee` surely is, if that takes `count` arguments.
    fn known_function(&mut self, callee: TermId, count: usize) -> Option<String> {
        let (Term::Variable, name) = self.ast.terms[callee] else { return None };
        self.scopes.find(self.file.slice(name)).filter(|known| known.arity == Some(count)).map(|known| known.code())
    }

    pub(super) fn direct_call(&mut self, code: &str, mut arguments: Vec<ExprId>, span: Span) -> ExprId {
        if arguments.is_empty() {
            arguments.push(self.out.tree.add_expr(Expr::Unit, Span::at(span.end)));
        }
        self.out.call(code, &arguments, span)
    }

    /// `match function arguments with | Fine' it' -> it' | Wrong' it' -> fail' it' end`, which fails
    /// at `span`.
    fn checked(&mut self, function: &str, arguments: &[ExprId], span: Span) -> ExprId {
        let outcome = self.out.call(function, arguments, span);
        let [fine, wrong] = ["Fine'", "Wrong'"].map(|constructor| {
            let name = Name { symbol: self.out.tree.names.intern(constructor), span: Span::at(span.end) };
            let arguments = Box::new([self.out.binder("it'", name.span)]);
            let pattern = Pattern::Constructor { name: Box::new(Qualified { module: None, name }), arguments };
            self.out.tree.add_pattern(pattern, name.span)
        });
        let [value, message] = [(); 2].map(|()| self.out.call("it'", &[], span));
        let failure = self.out.call("fail'", &[message], span);
        self.choose(outcome, [(fine, value), (wrong, failure)], span)
    }

    pub(super) fn choose(&mut self, scrutinee: ExprId, arms: [(PatternId, ExprId); 2], span: Span) -> ExprId {
        let arms = arms.map(|(pattern, body)| Arm { alternatives: Box::new([pattern]), guard: None, body });
        self.out.tree.add_expr(Expr::Match { scrutinee, arms: arms.into() }, span)
    }
}
