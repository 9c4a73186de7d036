//! Functions and calls. The core has been curried: a function of several parameters is only ever
//! called with them all.

use super::control::Place;
use super::pending::Value;
use super::twin::Mode;
use super::{Frame, Outcome, Translator};
use crate::emit::js::analysis::SMALL_FRAME;
use crate::emit::js::passes::MOST_NESTED_FUNCTIONS;
use crate::emit::js::tree::{Call, Expr, Function, Ident, Stmt, StmtKind};
use crate::ir::{FunctionId, Op, OpKind, SiteId, Var};

fn arrow(parameters: Vec<Ident>, result: Expr, site: SiteId) -> Expr {
    Expr::Function(Function::returning(parameters, result, site))
}

impl Translator<'_> {
    /// The known function `var` as one that takes an argument at a time.
    pub(super) fn curried(&mut self, var: Var) -> Expr {
        let id = self.program.function_of(var);
        let function = &self.program[id];
        if function.parameters.len() > MOST_NESTED_FUNCTIONS {
            return self.helper("$curry").call(vec![Expr::word(function.parameters.len().to_string()), self.name(var)]);
        }
        let mut parameters: Vec<Ident> = function
            .parameters
            .iter()
            .map(|&parameter| self.ident(self.program.name_of(parameter).unwrap_or("value"), false))
            .collect();
        let mut arguments: Vec<Expr> = parameters.iter().copied().map(Expr::Name).collect();
        if let Some(depth) = self.depth_parameters(id) {
            parameters.extend(depth.parameters());
            arguments.extend(depth.passed_on(SMALL_FRAME));
        }
        let call = self.name(var).call(arguments);
        let last = arrow(parameters.split_off(function.parameters.len() - 1), call, function.site);
        parameters.into_iter().rfold(last, |inner, parameter| arrow(vec![parameter], inner, function.site))
    }

    pub(super) fn functions(&mut self, vars: &[Var], recursive: bool, out: &mut Vec<Stmt>) -> Outcome {
        if let [var] = *vars
            && !recursive
            && self.program[var].name.is_none()
            && self.census[var].calls == 0
            && (self.program[self.program.function_of(var)].parameters.len() == 1
                || self.program.callbacks.contains_key(&var))
        {
            let function = self.function(var)?;
            let site = function.site;
            self.define(var, Value { expr: Expr::Function(function), is_pure: true }, "callback", site, out);
            return Ok(());
        }
        let idents: Vec<Ident> = vars.iter().map(|&var| self.declare(var, "helper")).collect();
        for (&var, ident) in vars.iter().zip(idents) {
            if let Some(parts) = self.split_function(var, ident)? {
                out.extend(parts);
                continue;
            }
            let function = self.function(var)?;
            let site = function.site;
            let kind = match function.body[..] {
                [Stmt { kind: StmtKind::Return(Some(Expr::Function(_))), .. }] => {
                    StmtKind::Const(ident, Expr::Function(function))
                }
                _ => StmtKind::Function(ident, function),
            };
            out.push(kind.at(site));
        }
        Ok(())
    }

    fn function(&mut self, var: Var) -> Outcome<Box<Function>> {
        let id = self.program.function_of(var);
        if let Some(depth) = self.depth_parameters(id) {
            return self.guarded_function(var, depth).map(Box::new);
        }
        let mut function = self.body(id, Mode::Direct(None))?;
        let is_ignored =
            |parameter: &&Var| self.census[**parameter].uses == 0 && self.program[**parameter].name.is_none();
        let ignored = self.program[id].parameters.iter().rev().take_while(is_ignored).count();
        function.parameters.truncate(function.parameters.len() - ignored);
        Ok(Box::new(function))
    }

    pub(super) fn parameters(&mut self, function: FunctionId) -> Vec<Ident> {
        let parameters = self.program[function].parameters.iter();
        parameters
            .map(|&parameter| self.declare(parameter, if self.census[parameter].uses == 0 { "_" } else { "value" }))
            .collect()
    }

    pub(super) fn body(&mut self, id: FunctionId, mode: Mode) -> Outcome<Function> {
        let (function, parameters) = (&self.program[id], self.parameters(id));
        let outer = std::mem::replace(
            &mut self.frame,
            Frame { function: id, mode, pending: Vec::new(), breakables: Vec::new() },
        );
        let mut body = Vec::new();
        let translate = |translator: &mut Self| translator.block(function.body, Some(Place::End), &mut body);
        // An engine reads a chain of arrows with far less stack than it does blocks.
        if self.program.only_returns_function(id) {
            self.deeper(1, function.site, translate)?;
        } else {
            self.nested(function.site, translate)?;
        }
        self.frame = outer;
        body.shrink_to_fit();
        Ok(Function { parameters, body, is_generator: mode == Mode::Generator, site: function.site })
    }

    pub(super) fn call(&mut self, op: &Op, is_tail: bool, out: &mut Vec<Stmt>) -> Expr {
        let (site, may_overflow) = (Some(op.site), self.stack_use.may_overflow(self.program, self.frame.function, op));
        let known = self.program.callee(op);
        let invoke = |translator: &mut Self, callee, arguments, is_tail| {
            translator.invoke(Call { callee, arguments, site, may_overflow, is_on_one_line: false }, known, is_tail)
        };
        let takes_all = op.kind == OpKind::Call || self.program.callback_arity(op).is_some();
        if let Some(function) = op.operands[0].var().filter(|_| takes_all) {
            let (arguments, _) = self.operands(&op.operands[1..], out);
            let callee = self.name(function);
            return invoke(self, callee, arguments, is_tail);
        }
        // In `f(a)(b)`, `b` is evaluated after the first call, so it must not matter when it is.
        if op.operands.iter().skip(2).any(|&argument| self.is_pending_effect(argument)) {
            self.flush(out);
        }
        let (mut arguments, _) = self.operands(&op.operands, out);
        let (function, last) = (arguments.remove(0), op.operands.len() - 2);
        let apply = |callee, (index, argument)| invoke(self, callee, vec![argument], is_tail && index == last);
        arguments.into_iter().enumerate().fold(function, apply)
    }

    fn invoke(&mut self, mut call: Call, known: Option<FunctionId>, is_tail: bool) -> Expr {
        let passes_depth = self.stack_safe && call.may_overflow;
        if passes_depth {
            call.arguments.append(&mut self.depth_arguments(known, is_tail));
        }
        while call.arguments.pop_if(|last| last.is_word("undefined")).is_some() {}
        let call = Expr::Call(Box::new(call));
        if passes_depth && self.frame.mode == Mode::Generator && !is_tail { Expr::Yield(Box::new(call)) } else { call }
    }
}
