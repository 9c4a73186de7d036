//! Application, and the slips that people make with it.

use std::ops::Range;

use smallvec::SmallVec;

use super::Checker;
use super::expectation::{Because, Misfit};
use crate::diagnostic::{Hint, TypeProblem};
use crate::source::{Language, Span};
use crate::syntax::{Expr, ExprId};
use crate::types::Resolution;
use crate::types::store::{Shape, Type};
use crate::types::unify::{Conflict, Failure};

/// `function arguments…`, at the argument numbered `index` from 0.
#[derive(Clone, Copy)]
struct Call<'a> {
    function: ExprId,
    arguments: &'a [ExprId],
    index: usize,
}

impl Call<'_> {
    fn argument(self) -> ExprId {
        self.arguments[self.index]
    }

    /// The function or argument just before this argument.
    fn previous(self) -> ExprId {
        self.index.checked_sub(1).map_or(self.function, |index| self.arguments[index])
    }

    fn because(self, parameter: Type) -> Because {
        Because::Argument { function: self.function, position: self.index as u32 + 1, parameter }
    }
}

impl Checker<'_> {
    /// A function is applied to one argument at a time.
    pub(super) fn infer_application(&mut self, whole: ExprId) -> Type {
        let (mut nodes, mut arguments) = (SmallVec::<[ExprId; 8]>::new(), SmallVec::<[ExprId; 8]>::new());
        let mut function = whole;
        while let Expr::Apply { function: inner, argument } = self.tree[function] {
            nodes.push(function);
            arguments.push(argument);
            function = inner;
        }
        arguments.reverse();

        let outer_run_on = self.context.run_on;
        let first_new = self.store.next_type();
        let mut ty = self.infer(function);
        let is_name = self.facts.resolutions[function] != Resolution::None;
        let fresh = first_new..if is_name { self.store.next_type() } else { first_new };
        for (index, node) in nodes.into_iter().rev().enumerate() {
            let call = Call { function, arguments: &arguments, index };
            if self.looks_like_new_item(call.argument()) {
                self.context.run_on = Some(self.tree.span(call.previous()).end);
            }
            let mistakes = self.mistakes();
            ty = self.apply(ty, call, &fresh);
            if self.mistakes() > mistakes {
                // After a wrong argument, nobody knows what the others were meant to be.
                if matches!(self.last_reason(), Some(Because::Argument { function: own, .. }) if own == function) {
                    ty = Type::ERROR;
                }
                if self.context.run_on != outer_run_on {
                    ty = Type::ERROR;
                    break;
                }
            }
            self.facts.expr_types[node] = ty;
        }
        self.context.run_on = outer_run_on;
        ty
    }

    /// `fresh` are the types made for this use of a named function.
    fn apply(&mut self, function: Type, call: Call, fresh: &Range<Type>) -> Type {
        let argument = call.argument();
        let Some((parameter, result)) = self.parameter_and_result(function, call) else {
            let follows_stray =
                self.unknown_name(call.previous()).is_some() && self.is_stray_word(argument, call.index);
            if follows_stray {
                self.silenced();
            } else if self.context.run_on.is_none() || matches!(self.store.shape(function), Shape::Error) {
                self.infer(argument);
            }
            return Type::ERROR;
        };
        // Leaving out the occurs check here keeps `Some (Some (… None))` linear.
        if self.store.is_untouched(parameter, fresh) {
            let found = self.infer(argument);
            self.store.link(parameter, found);
            return result;
        }
        if let Some(keyword) = self.greedy_prefix(argument, parameter) {
            let Expr::Apply { function: prefix, .. } = self.tree[argument] else { return Type::ERROR };
            let prefix_type = self.infer(prefix);
            let found =
                if let Shape::Function { result, .. } = self.store.shape(prefix_type) { result } else { Type::ERROR };
            let failure = Failure { conflict: Conflict::Different { expected: parameter, found }, path: Vec::new() };
            let misfit =
                Misfit { span: self.tree.span(argument), expected: parameter, found, because: call.because(parameter) };
            self.report_clash(misfit, failure, Some(Hint::PrefixTookArguments(keyword)));
            return Type::ERROR;
        }
        if !matches!(self.tree[argument], Expr::Name(_) | Expr::Field { .. } | Expr::Tuple(_)) {
            self.check(argument, parameter, call.because(parameter));
            return result;
        }
        let found = self.infer(argument);
        self.pass(call, parameter, found, result)
    }

    /// `argument |> function` is an application whose argument comes first.
    pub(super) fn infer_pipe(&mut self, argument: ExprId, function: ExprId) -> Type {
        let found = self.infer(argument);
        let function_type = self.infer(function);
        let call = Call { function, arguments: &[argument], index: 0 };
        match self.parameter_and_result(function_type, call) {
            Some((parameter, result)) => self.pass(call, parameter, found, result),
            None => Type::ERROR,
        }
    }

    /// Takes a function type apart. This is also where an argument is found to be deferred.
    fn parameter_and_result(&mut self, function: Type, call: Call) -> Option<(Type, Type)> {
        match self.store.shape(function) {
            Shape::Function { parameter, result, deferred } => {
                if deferred {
                    self.facts.deferred_arguments.insert(call.argument());
                }
                Some((parameter, result))
            }
            Shape::Variable => {
                let (parameter, result) = (self.fresh(), self.fresh());
                let shape = self.store.function(parameter, false, result);
                self.expect(self.tree.span(call.function), function, shape, Because::Matched(None))
                    .then_some((parameter, result))
            }
            Shape::Error => None,
            // In `7 mod 2` the mistake is `mod`.
            _ if self.context.run_on.is_none() && self.is_infix_word(call) => None,
            _ => {
                self.report_not_a_function(function, call);
                None
            }
        }
    }

    /// Passes an argument whose type is known. After a slip that shifts the arguments, the rest
    /// of the call means nothing.
    fn pass(&mut self, call: Call, parameter: Type, found: Type, result: Type) -> Type {
        let Err(failure) = self.store.unify(parameter, found) else { return result };
        let span = self.tree.span(call.argument());
        let is_function = |checker: &mut Self, ty| matches!(checker.store.shape(ty), Shape::Function { .. });
        let slip = match &self.tree[call.argument()] {
            _ if self.context.run_on.is_some() || self.file.language != Language::Lambda => None,
            Expr::Tuple(parts)
                if parts.len() + (call.arguments.len() - call.index - 1) <= 1 + self.arrows(result)
                    && !matches!(self.store.shape(parameter), Shape::Tuple(_)) =>
            {
                Some(Hint::TupleForArguments(span))
            }
            _ if matches!(failure.conflict, Conflict::Infinite { .. }) && self.is_applied_to_itself(call) => {
                Some(Hint::SelfApplication)
            }
            _ if is_function(self, found) && !is_function(self, parameter) => self.missing_brackets(call, call.index),
            _ => None,
        };
        let result = if slip.is_some() { Type::ERROR } else { result };
        self.report_clash(
            Misfit { span, expected: parameter, found, because: call.because(parameter) },
            *failure,
            slip,
        );
        result
    }

    fn is_applied_to_itself(&self, call: Call) -> bool {
        matches!((&self.tree[call.function], &self.tree[call.argument()]), (Expr::Name(a), Expr::Name(b)) if a == b)
    }

    /// Whether the argument is an unknown name that comes after the function.
    fn is_infix_word(&mut self, call: Call) -> bool {
        self.tree.span(call.function) < self.tree.span(call.argument()) && self.unknown_name(call.argument()).is_some()
    }

    /// The keyword of `succ x`, if that stands unbracketed where a function is wanted.
    fn greedy_prefix(&mut self, argument: ExprId, parameter: Type) -> Option<Span> {
        let Expr::Apply { function, .. } = self.tree[argument] else { return None };
        (matches!(self.tree[function], Expr::Prefix(_))
            && matches!(self.store.shape(parameter), Shape::Function { .. }))
        .then(|| self.tree.span(function))
    }

    /// Brackets around the function at `index` and the arguments that it could take.
    fn missing_brackets(&mut self, call: Call, index: usize) -> Option<Hint> {
        let last = (index + self.arrows(self.facts.expr_types[call.arguments[index]])).min(call.arguments.len() - 1);
        let span = self.tree.span(call.arguments[index]).to(self.tree.span(call.arguments[last]));
        (last > index && self.file.language == Language::Lambda).then_some(Hint::MissingBrackets(span))
    }

    #[cold]
    fn report_not_a_function(&mut self, ty: Type, call: Call) {
        let is_name = |index: &usize| matches!(self.tree[call.arguments[*index]], Expr::Name(_) | Expr::Field { .. });
        let candidate = call.index.checked_sub(1).filter(is_name);
        let hint = self.context.run_on.map(Hint::MissingSemicolon).or_else(|| self.missing_brackets(call, candidate?));
        let hints = hint.into_iter().chain(self.hides_library(call.function)).collect();
        let [found] = self.print([ty]);
        let found = self.shown(ty, found);
        let callee = self.tree.span(call.function);
        let problem = TypeProblem::NotAFunction {
            found,
            callee,
            accepted: call.index,
            given: call.arguments.len(),
            argument: self.tree.span(call.argument()),
            hints,
        };
        self.error(callee.to(self.tree.span(call.previous())), problem);
    }

    /// Whether `argument` starts a line, no further right than the item that it is in.
    fn looks_like_new_item(&self, argument: ExprId) -> bool {
        let indentation = |offset: u32| {
            let before = &self.file.text.as_bytes()[..offset as usize];
            let blanks = before.iter().rev().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
            before[..before.len() - blanks].last().is_none_or(|byte| *byte == b'\n').then_some(blanks)
        };
        indentation(self.tree.span(argument).start).is_some_and(|own| Some(own) <= indentation(self.context.item.start))
            && self.file.language == Language::Lambda
    }
}
