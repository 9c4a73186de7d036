//! Statements and declarations. Each has a value, so each becomes an expression.

use super::Lowering;
use super::ast::{For, Fun, Statement, StatementId};
use super::scope::Variable;
use crate::diagnostic::NameProblem;
use crate::source::Span;
use crate::syntax::dialect::Writer;
use crate::syntax::{Expr, ExprId, Item, ItemKind, Pattern, PatternId};

/// A statement in a list: a declaration has items, and any other statement is just its value.
enum Lowered {
    Declaration(Vec<Item>, Span),
    Value(ExprId),
}

impl Lowering<'_> {
    pub(super) fn program(&mut self, statements: &[StatementId]) {
        self.open_scope(&[], statements);
        let (items, value) = self.sequence(statements, |out, value| out.evaluate(value), Span::at(0));
        let printed = self.out.call("finish'", &[value], self.out.tree.span(value));
        let mut items = self.close_scope(items);
        items.push(self.out.evaluate(printed));
        self.out.tree.items = items;
    }

    /// Opens the scope of some parameters and of all that `statements` declare.
    fn open_scope(&mut self, parameters: &[Span], statements: &[StatementId]) {
        let declared = statements.iter().filter_map(|&statement| match self.ast.statements[statement].0 {
            Statement::Fun(Fun { name, .. }) | Statement::Var { name, .. } => Some(name),
            _ => None,
        });
        self.scopes.open();
        for name in parameters.iter().copied().chain(declared) {
            if let Err(first) = self.scopes.add(self.file.slice(name), name) {
                self.reporter.report(name, NameProblem::DeclaredTwice { first });
            }
        }
    }

    /// The items of a scope, after a `var` for each variable that is used ahead of its declaration.
    fn close_scope(&mut self, items: Vec<Item>) -> Vec<Item> {
        let hoisted = self.scopes.close().into_iter().filter(|variable| variable.is_hoisted);
        let unset = |variable: Variable| {
            let value = self.out.call("Unset'", &[], variable.span);
            self.var(&variable, value)
        };
        hoisted.map(unset).chain(items).collect()
    }

    fn var(&mut self, variable: &Variable, value: ExprId) -> Item {
        let name = self.out.binder(&variable.lowered, variable.span);
        Writer::item(ItemKind::Var { name, annotation: None, value }, variable.span)
    }

    /// The items for `statements`, and the value of the last. `unused` deals with the other values.
    fn sequence(
        &mut self,
        statements: &[StatementId],
        unused: fn(&mut Writer, ExprId) -> Item,
        span: Span,
    ) -> (Vec<Item>, ExprId) {
        let mut items = Vec::new();
        for (index, &statement) in statements.iter().enumerate() {
            match (self.declaration(statement), index + 1 == statements.len()) {
                (Lowered::Value(value), true) => return (items, value),
                (Lowered::Value(value), false) => items.push(unused(&mut self.out, value)),
                (Lowered::Declaration(own, name), is_last) => {
                    items.extend(own);
                    if is_last {
                        return (items, self.variable(name));
                    }
                }
            }
        }
        (items, self.null(span))
    }

    pub(super) fn block(&mut self, mut items: Vec<Item>, value: ExprId, span: Span) -> ExprId {
        items.push(self.out.evaluate(value));
        self.out.tree.add_expr(Expr::Block { items: items.into(), yields: true }, span)
    }

    fn declaration(&mut self, id: StatementId) -> Lowered {
        match &self.ast.statements[id] {
            (Statement::Fun(fun), span) => Lowered::Declaration(self.fun(fun, *span), fun.name),
            &(Statement::Var { name, value }, span) => {
                let value = match value {
                    Some(value) => self.term(value),
                    None => self.null(span),
                };
                Lowered::Declaration(vec![self.initialize(name, value, span)], name)
            }
            _ => Lowered::Value(self.statement(id)),
        }
    }

    /// Gives a variable of the innermost scope its first value.
    fn initialize(&mut self, name: Span, value: ExprId, span: Span) -> Item {
        let text = self.file.slice(name);
        self.scopes.own(text).is_declared = true;
        let variable = self.scopes.own(text).clone();
        if variable.is_hoisted {
            return self.store(&variable, value, span);
        }
        if self.ast.assigned.contains(text) {
            return self.var(&variable, value);
        }
        let binder = self.out.binder(&variable.lowered, name);
        self.out.define(binder, &[], value, span)
    }

    fn statement(&mut self, id: StatementId) -> ExprId {
        let &(ref statement, span) = &self.ast.statements[id];
        self.nested(span, |lowering| match statement {
            Statement::Term(term) => lowering.term(*term),
            Statement::Block(statements) => {
                lowering.open_scope(&[], statements);
                lowering.rest_of_scope(Vec::new(), statements, span)
            }
            &Statement::If { condition, then, otherwise } => {
                let (condition, then) = (lowering.condition(condition), lowering.statement(then));
                let otherwise = match otherwise {
                    Some(otherwise) => lowering.statement(otherwise),
                    None => lowering.null(span),
                };
                lowering.out.tree.add_expr(Expr::If { condition, then, otherwise }, span)
            }
            Statement::For(parts) => lowering.for_loop(parts, span),
            Statement::Fun(_) | Statement::Var { .. } => unreachable!("the grammar has declarations only in lists"),
        })
    }

    fn rest_of_scope(&mut self, mut items: Vec<Item>, statements: &[StatementId], span: Span) -> ExprId {
        let (own, value) = self.sequence(statements, Writer::discard, span);
        items.extend(own);
        let items = self.close_scope(items);
        self.block(items, value, span)
    }

    /// `start; let rec for' last' = if condition then { let last' = body; step; for' last' } else last'; for' null`
    fn for_loop(&mut self, &For { start, condition, step, body }: &For, span: Span) -> ExprId {
        self.open_scope(&[], start.as_slice());
        let (mut items, first) = self.sequence(start.as_slice(), Writer::discard, span);
        items.push(self.out.discard(first));
        let condition = condition.map(|condition| self.condition(condition));
        let step = step.map(|step| self.term(step));

        let (body, end) = (self.statement(body), Span::at(span.end));
        let [name, parameter, last] = ["for'", "last'", "last'"].map(|name| self.out.binder(name, end));
        let mut round = vec![self.out.define(last, &[], body, span)];
        round.extend(step.map(|step| self.out.discard(step)));
        let last = self.out.name("last'", end);
        let again = self.out.call("for'", &[last], span);
        let mut round = self.block(round, again, span);
        if let Some(condition) = condition {
            let otherwise = self.out.name("last'", end);
            round = self.out.tree.add_expr(Expr::If { condition, then: round, otherwise }, span);
        }
        items.push(self.out.define(name, &[parameter], round, span));

        let (items, null) = (self.close_scope(items), self.null(span));
        let run = self.out.call("for'", &[null], span);
        self.block(items, run, span)
    }

    /// A lambda function, which calls by name can use directly, and then the Toc value for it.
    fn fun(&mut self, fun: &Fun, span: Span) -> Vec<Item> {
        let text = self.file.slice(fun.name);
        self.scopes.own(text).arity = (!self.ast.assigned.contains(text)).then_some(fun.parameters.len());
        let code = self.scopes.own(text).code();

        self.scopes.functions += 1;
        self.open_scope(&fun.parameters, &fun.body);
        let (parameters, copies) = self.parameters(&fun.parameters, span);
        let body = self.nested(span, |lowering| lowering.rest_of_scope(copies, &fun.body, span));
        self.scopes.functions -= 1;

        let binder = self.out.binder(&code, fun.name);
        let definition = self.out.define(binder, &parameters, body, span);
        let value = self.function_value(fun, &code, span);
        vec![definition, self.initialize(fun.name, value, span)]
    }

    /// The patterns for some parameters, and a `var` in place of each that may be assigned.
    fn parameters(&mut self, names: &[Span], span: Span) -> (Vec<PatternId>, Vec<Item>) {
        let (mut patterns, mut copies) = (Vec::new(), Vec::new());
        for &name in names {
            let text = self.file.slice(name);
            self.scopes.own(text).is_declared = true;
            patterns.push(self.out.binder(&self.scopes.own(text).lowered, name));
            if self.ast.assigned.contains(text) {
                let argument = self.variable(name);
                copies.push(self.initialize(name, argument, name));
            }
        }
        patterns.extend(names.is_empty().then(|| self.out.tree.add_pattern(Pattern::Unit, Span::at(span.end))));
        (patterns, copies)
    }

    /// `function' "f(a, b)" 2 (λarguments'. match arguments' with | [a, b] -> code a b | _ -> null end)`
    fn function_value(&mut self, fun: &Fun, code: &str, span: Span) -> ExprId {
        let names: Vec<&str> = fun.parameters.iter().map(|&name| self.file.slice(name)).collect();
        let end = Span::at(span.end);
        let binders = fun.parameters.iter().zip(&names).map(|(&span, name)| self.out.binder(name, span)).collect();
        let arguments = fun.parameters.iter().zip(&names).map(|(&span, name)| self.out.name(name, span)).collect();
        let patterns =
            [Pattern::List(binders), Pattern::Wildcard].map(|pattern| self.out.tree.add_pattern(pattern, end));
        let arms = [(patterns[0], self.direct_call(code, arguments, fun.name)), (patterns[1], self.null(span))];
        let (parameter, list) = (self.out.binder("arguments'", end), self.out.name("arguments'", end));
        let body = self.choose(list, arms, span);
        let code = self.out.tree.add_expr(Expr::Lambda { parameters: Box::new([parameter]), body }, span);

        let heading = self.out.string(&format!("{}({})", self.file.slice(fun.name), names.join(", ")), end);
        let arity = self.out.number(&names.len().to_string(), end);
        self.out.call("function'", &[heading, arity, code], span)
    }
}
