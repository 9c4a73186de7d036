//! Functions and calls.
//!
//! A known function takes all its arguments at once; as a value, any function takes one at a time.
//!
//! With `--stack-safe`, a function that could overflow is also passed the depth of the stack. Past
//! a limit it hands over to its twin, a generator whose calls are run by the helper `$deep`.

use super::control::Place;
use super::pending::Value;
use super::{Frame, Outcome, Translator};
use crate::emit::js::tree::{Call, Expr, Function, Ident, Operator, Stmt, StmtKind};
use crate::ir::{FunctionId, Op, OpKind, SiteId, Var};

/// The depth, in small frames, at which calls move to the heap. It is about half of Node's stack.
const DEPTH_LIMIT: &str = "2000";
/// A function of more parameters is curried by a helper, not by nested arrows.
const MOST_ARROWS: usize = 8;

/// How the calls of the function being translated are made.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    /// On the stack, whose depth is in this parameter under `--stack-safe`.
    Direct(Option<Ident>),
    /// In a twin: by yielding.
    Generator,
    /// In a function inside a twin that makes no unbounded call itself.
    InsideTwin,
}

fn arrow(parameters: Vec<Ident>, result: Expr, site: SiteId) -> Expr {
    Expr::Function(Function::returning(parameters, result, site))
}

fn names(idents: &[Ident]) -> Vec<Expr> {
    idents.iter().copied().map(Expr::Name).collect()
}

impl Translator<'_> {
    fn arity(&self, var: Var) -> usize {
        self.program[var].function.map_or(1, |function| self.program[function].parameters.len())
    }

    /// Whether a function of several parameters is defined to take them at once. If nothing calls
    /// it so, it is defined curried instead.
    fn takes_all_at_once(&self, var: Var) -> bool {
        let arity = self.arity(var);
        arity > 1 && (self.census[var].calls > 0 || arity > MOST_ARROWS || self.exported_functions.contains(&var))
    }

    fn takes_depth(&self, function: FunctionId) -> bool {
        self.stack_safe && self.stack_use.is_unbounded(function)
    }

    /// A variable as a value.
    pub(super) fn curried_name(&mut self, var: Var) -> Expr {
        let Some(id) = self.program[var].function.filter(|_| self.takes_all_at_once(var)) else {
            return self.name(var);
        };
        let function = &self.program[id];
        if function.parameters.len() > MOST_ARROWS {
            return self.helper("$curry").call(vec![Expr::word(function.parameters.len().to_string()), self.name(var)]);
        }
        let mut parameters: Vec<Ident> = function
            .parameters
            .iter()
            .map(|&parameter| self.ident(self.program.name_of(parameter).unwrap_or("value"), false))
            .collect();
        parameters.extend(self.takes_depth(id).then(|| self.ident("depth", false)));
        let call = self.name(var).call(names(&parameters));
        let last = arrow(parameters.split_off(function.parameters.len() - 1), call, function.site);
        parameters.into_iter().rfold(last, |inner, parameter| arrow(vec![parameter], inner, function.site))
    }

    pub(super) fn functions(&mut self, vars: &[Var], recursive: bool, out: &mut Vec<Stmt>) -> Outcome {
        if let [var] = *vars
            && !recursive
            && self.program[var].name.is_none()
            && self.census[var].calls == 0
            && !self.takes_all_at_once(var)
        {
            let (function, site) = (self.function(var, None)?, self.program[self.program.function_of(var)].site);
            self.define(var, Value { expr: Expr::Function(function), is_pure: true }, "callback", site, out);
            return Ok(());
        }
        let idents: Vec<Ident> = vars.iter().map(|&var| self.declare(var, "helper")).collect();
        for (&var, ident) in vars.iter().zip(idents) {
            let (mut twin, site) = (Vec::new(), self.program[self.program.function_of(var)].site);
            let is_top_level = self.frame.function == FunctionId::MAIN && self.frame.breakables.is_empty();
            let function = self.function(var, is_top_level.then_some(&mut twin))?;
            let is_curried = self.arity(var) > 1 && !self.takes_all_at_once(var);
            out.push(
                if is_curried {
                    StmtKind::Const(ident, Expr::Function(function))
                } else {
                    StmtKind::Function(ident, function)
                }
                .at(site),
            );
            out.append(&mut twin);
        }
        Ok(())
    }

    /// The definition of a function. Its twin, if it has one, is declared in `siblings` where
    /// there are any, since making a generator function on each call is slow.
    fn function(&mut self, var: Var, siblings: Option<&mut Vec<Stmt>>) -> Outcome<Box<Function>> {
        let id = self.program.function_of(var);
        let (site, arity) = (self.program[id].site, self.arity(var));
        let in_twin = matches!(self.frame.mode, Mode::Generator | Mode::InsideTwin);
        let depth = self.takes_depth(id).then(|| self.ident("depth", false));
        let mut function = match (depth, in_twin) {
            // Giving the functions inside a twin both forms again would double the code at each level.
            (Some(_), true) => {
                Function { parameters: self.parameters(id), body: Vec::new(), is_generator: false, site }
            }
            (None, true) => self.body(id, Mode::InsideTwin)?,
            (_, false) => self.body(id, Mode::Direct(depth))?,
        };
        let is_curried = arity > 1 && !self.takes_all_at_once(var);
        if let Some(depth) = depth {
            let hand_over = self.hand_over(var, &function.parameters, depth, siblings)?;
            let too_deep = Expr::binary(Operator::Greater, Expr::Name(depth), Expr::word(DEPTH_LIMIT));
            function.body.insert(
                0,
                if in_twin { hand_over } else { StmtKind::If(too_deep, vec![hand_over], Vec::new()).into() },
            );
            function.parameters.push(depth);
        }
        let outer: Vec<Ident> = function.parameters.drain(..if is_curried { arity - 1 } else { 0 }).collect();
        if depth.is_none() {
            let is_ignored =
                |parameter: &&Var| self.census[**parameter].uses == 0 && self.program[**parameter].name.is_none();
            let ignored = self.program[id].parameters.iter().rev().take_while(is_ignored).count();
            function.parameters.truncate(function.parameters.len().saturating_sub(ignored));
        }
        let curry = |inner, parameter| Function::returning(vec![parameter], Expr::Function(inner), site);
        Ok(outer.into_iter().rfold(Box::new(function), curry))
    }

    /// `return $deep(twin(parameters…), depth)`.
    fn hand_over(
        &mut self,
        var: Var,
        parameters: &[Ident],
        depth: Ident,
        siblings: Option<&mut Vec<Stmt>>,
    ) -> Outcome<Stmt> {
        let id = self.program.function_of(var);
        let twin = Box::new(self.nested(self.program[id].site, |translator| translator.body(id, Mode::Generator))?);
        let twin = match siblings {
            Some(siblings) => {
                let name = self.ident(&format!("{}$deep", self.program.name_of(var).unwrap_or("helper")), false);
                siblings.push(StmtKind::Function(name, twin).at(self.program[id].site));
                Expr::Name(name)
            }
            None => Expr::Function(twin),
        };
        Ok(StmtKind::Return(Some(self.helper("$deep").call(vec![twin.call(names(parameters)), Expr::Name(depth)])))
            .into())
    }

    fn parameters(&mut self, function: FunctionId) -> Vec<Ident> {
        let parameters = self.program[function].parameters.iter();
        parameters
            .map(|&parameter| self.declare(parameter, if self.census[parameter].uses == 0 { "_" } else { "value" }))
            .collect()
    }

    fn body(&mut self, id: FunctionId, mode: Mode) -> Outcome<Function> {
        let (function, parameters) = (&self.program[id], self.parameters(id));
        let outer = std::mem::replace(
            &mut self.frame,
            Frame { function: id, mode, pending: Vec::new(), breakables: Vec::new() },
        );
        let mut body = Vec::new();
        // Each arrow of a curried function is a level too, though a cheap one.
        let levels = if function.parameters.len() <= MOST_ARROWS { function.parameters.len() / 2 } else { 0 };
        self.depth += levels;
        self.nested(function.site, |translator| translator.block(function.body, Some(Place::End), &mut body))?;
        self.depth -= levels;
        self.frame = outer;
        Ok(Function { parameters, body, is_generator: mode == Mode::Generator, site: function.site })
    }

    pub(super) fn call(&mut self, op: &Op, is_tail: bool, out: &mut Vec<Stmt>) -> Expr {
        let may_overflow = self.stack_use.may_overflow(self.program, op);
        if let (OpKind::Call, Some(function)) = (op.kind, op.operands[0].var()) {
            let (arguments, _) = self.operands(&op.operands[1..], out);
            return self.invoke(self.name(function), arguments, op.site, may_overflow, is_tail);
        }
        // In `f(a)(b)`, `b` is evaluated after the first call, so it must not matter when it is.
        if op.operands.iter().skip(2).any(|&argument| self.is_pending_effect(argument)) {
            self.flush(out);
        }
        let (mut arguments, _) = self.operands(&op.operands, out);
        let (function, last) = (arguments.remove(0), op.operands.len() - 2);
        let apply =
            |callee, (index, argument)| self.invoke(callee, vec![argument], op.site, true, is_tail && index == last);
        arguments.into_iter().enumerate().fold(function, apply)
    }

    fn invoke(
        &mut self,
        callee: Expr,
        mut arguments: Vec<Expr>,
        site: SiteId,
        may_overflow: bool,
        is_tail: bool,
    ) -> Expr {
        let passes_depth = self.stack_safe && may_overflow;
        if passes_depth {
            let weight = Expr::word(self.stack_use.weight(self.frame.function).to_string());
            arguments.push(match self.frame.mode {
                Mode::Direct(Some(depth)) => Expr::binary(Operator::Add, Expr::Name(depth), weight),
                Mode::Direct(None) => Expr::word("0"),
                Mode::Generator | Mode::InsideTwin => Expr::word("Infinity"),
            });
        }
        while arguments.pop_if(|last| last.is_word("undefined")).is_some() {}
        let call = Expr::Call(Box::new(Call { callee, arguments, site: Some(site), may_overflow }));
        if passes_depth && self.frame.mode == Mode::Generator && !is_tail { Expr::Yield(Box::new(call)) } else { call }
    }
}
