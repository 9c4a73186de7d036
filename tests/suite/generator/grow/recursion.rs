//! Recursive functions. Each counts down, and reaches its next round in one of the many ways that
//! the optimiser and the back ends tell apart.

use super::definition::Definition;
use super::effect::{assign, variable};
use super::scope::Known;
use super::{Fragment, Generator};
use crate::generator::library::constructors_of;
use crate::generator::term::{Binder, Form, Pattern, Term};
use crate::generator::types::{Head, Type};

/// A count above this ends the recursion at once, so that any number may be passed.
const MOST_ROUNDS: usize = 5;
/// More calls than a JavaScript engine has stack for.
const DEEP: std::ops::Range<usize> = 12_000..14_000;

impl Generator {
    pub(super) fn recursive(&mut self, result: &Type, depth: usize) -> Definition {
        let mut group = self.group(result, depth, Some(MOST_ROUNDS), &[]);
        if self.rng.bool() {
            group.known = self.started(&group.known, 1..MOST_ROUNDS);
        }
        group
    }

    /// The size of the result of a very deep recursion.
    pub(super) fn deep_recursion(&mut self) -> Term {
        self.quietly(&[], |this| {
            let result = this.any_type(1);
            let group = this.group(&result, 3, None, &[]);
            let start = this.started(&group.known, DEEP).remove(0);
            let ty = this.instantiate(&start, Vec::new());
            let call = start.term.apply(this.arguments(&ty, ty.arrows(), 0));
            group.around(Term::call("string.length", [Term::call("show", [call])]))
        })
    }

    /// A small function that calls itself twice in a round: for the argument of a tail call, or for two results.
    pub(super) fn double_recursion(&mut self) -> Term {
        let ty = if self.rng.bool() { Type::NAT } else { self.ty(1, true) };
        let (go, count) = (self.unique("go"), self.unique_known("count", &Type::NAT));
        let [given, first, second] = ["given", "first", "second"].map(|prefix| self.unique_known(prefix, &ty));
        let value = |this: &mut Self, known: &[&Known]| {
            let known: Vec<Known> = known.iter().map(|&known| known.clone()).collect();
            let (own, other) = (this.pick(&known[1..]).term, this.quietly(&known, |this| this.term(&ty, 0)));
            match this.rng.usize(..3) {
                0 => other,
                1 if ty == Type::NAT => {
                    let more = if this.rng.bool() { other } else { this.pick(&known).term };
                    Term::operator(this.pick(&["+", "+", "-"]), own, more)
                }
                _ => own,
            }
        };
        let is_deep = self.fragment == Fragment::Project && self.one_in(4);
        let fewer = Term::operator("-", count.term.clone(), Term::nat(1));
        let mut counts = [fewer.clone(), if is_deep || self.rng.bool() { Term::nat(0) } else { fewer }];
        self.rng.shuffle(&mut counts);
        let arguments = [value(self, &[&count, &given]), value(self, &[&count, &given, &first])];
        let [earlier, later] =
            [0, 1].map(|call| Term::name(&go).apply([counts[call].clone(), arguments[call].clone()]));
        let rest = if self.rng.bool() {
            later
        } else {
            Term::bind(&second.name, later, value(self, &[&count, &first, &second]))
        };
        let ends = Term::call("iszero", [count.term.clone()]);
        let body = Form::If.of([ends, value(self, &[&count, &given]), Term::bind(&first.name, earlier, rest)]);
        let start = [Term::nat(self.rng.usize(if is_deep { DEEP } else { 0..MOST_ROUNDS })), self.term(&ty, 1)];
        let function = Term::lambdas([count.pattern(), given.pattern()], body);
        Form::Define(Binder::Rec(vec![go.clone()])).of([function, Term::name(&go).apply(start)])
    }

    /// The functions of a group, each with a count as its first argument.
    fn started(&mut self, group: &[Known], counts: std::ops::Range<usize>) -> Vec<Known> {
        counting(group, &Term::nat(self.rng.usize(counts)))
    }

    /// Functions `go count a b`, which call each other with a smaller count. At 0 they make one of
    /// the calls `onward`, if there are any.
    fn group(&mut self, result: &Type, depth: usize, most: Option<usize>, onward: &[Known]) -> Definition {
        let (abstracts, generic): (Vec<Known>, Vec<_>) =
            (0..self.rng.usize(..3) / 2).map(|_| self.abstract_parameter()).unzip();
        let mut members: Vec<(Known, Vec<Known>)> = Vec::new();
        for _ in 0..self.pick(&[1, 1, 2, 3]) {
            let mut parameters = abstracts.clone();
            for position in 0..self.rng.usize(..3) {
                let ty = if position == 0 && self.rng.bool() { result.clone() } else { self.any_type(1) };
                parameters.push(self.known(&ty));
            }
            let types = [Type::NAT].into_iter().chain(parameters.iter().map(|parameter| parameter.ty.clone()));
            members.push((self.unique_known("go", &Type::function(types, result.clone())), parameters));
        }
        let group: Vec<Known> = members.iter().map(|(member, _)| member.clone()).collect();
        let values = members.into_iter().map(|(_, parameters)| {
            let count = self.unique_known("count", &Type::NAT);
            let calls = counting(&group, &Term::operator("-", count.term.clone(), Term::nat(1)));
            let mut ends = Term::call("iszero", [count.term.clone()]);
            if let Some(most) = most {
                ends = Term::operator("||", ends, Term::operator(">", count.term.clone(), Term::nat(most)));
            }
            let all = [vec![count], parameters].concat();
            let body = self.within(&[], |this| {
                all.iter().for_each(|parameter| this.declare(std::slice::from_ref(parameter)));
                let last = if onward.is_empty() { this.term(result, 1) } else { this.step(result, onward, depth / 2) };
                // A quiet function makes just one call in each round.
                this.declare(if this.is_quiet { &[] } else { &calls });
                Form::If.of([ends, last, this.step(result, &calls, depth)])
            });
            Term::lambdas(all.iter().map(Known::pattern), body)
        });
        Definition {
            values: values.collect(),
            binder: Binder::Rec(group.iter().map(|member| member.name.clone()).collect()),
            known: group.into_iter().map(|member| Known { generic: generic.clone(), ..member }).collect(),
        }
    }

    /// A term that makes one of `calls` on every path.
    fn step(&mut self, ty: &Type, calls: &[Known], depth: usize) -> Term {
        let (inner, small) = (depth.saturating_sub(1), depth.saturating_sub(1).min(usize::from(!self.is_quiet) + 1));
        let next = |this: &mut Self| this.step(ty, calls, inner);
        let choice = self.rng.usize(..if self.has_data() { 18 } else { 8 });
        match choice {
            _ if depth > 0
                && self.rng.bool()
                && let Some(data) = self.under_constructor(ty, calls, inner) =>
            {
                data
            }
            _ if depth == 0 || choice < 2 => {
                let call = self.pick(calls);
                let own = self.instantiate(&call, Vec::new());
                call.term.apply(self.arguments(&own, own.arrows() - ty.arrows(), small.max(usize::from(depth > 0))))
            }
            ..4 => Form::If.of([self.term(&Type::BOOL, 1), next(self), next(self)]),
            4 => {
                let (known, value) = (self.unique_known("rest", ty), next(self));
                let body = match ty.head {
                    Head::Nat => Term::operator("+", self.term(ty, small), known.term.clone()),
                    _ => self.within(std::slice::from_ref(&known), |this| this.term(ty, small)),
                };
                Term::bind(&known.name, value, body)
            }
            5 | 6 => {
                let local = self.function(ty, |this, _| next(this), false);
                let branches =
                    [self.term(&Type::BOOL, 1), self.step(ty, &local.known, 0), self.step(ty, &local.known, inner / 2)];
                local.around(Form::If.of(branches))
            }
            7 => {
                let local = self.group(ty, inner, None, calls);
                let starts = self.started(&local.known, 0..3);
                local.around(self.step(ty, &starts, inner / 2))
            }
            8..10 => self.matching(1, next),
            10 | 11 => self.effect(small).then(next(self)),
            12 => Term::call(
                "fold",
                [
                    Term::lambdas([Pattern::Any, Pattern::Any], next(self)),
                    self.term(ty, 0),
                    Form::List.of([Term::UNIT]),
                ],
            ),
            13 => Term::call("compose", [Term::name("id"), Term::lambda(Pattern::Any, next(self)), Term::UNIT]),
            14 => Term::lambda(Pattern::Deferred("later".into()), Term::name("later")).apply([next(self)]),
            15 => Term::call("fix", [Term::lambdas([Pattern::Any, Pattern::Any], next(self)), Term::UNIT]),
            16 => {
                let some = |term| Form::Constructor("Some").of([term]);
                let tried = |rest| Term::call("option.try", [some(Term::UNIT), Term::lambda(Pattern::Any, rest)]);
                match ty.head {
                    Head::Data("Option") => tried(next(self)),
                    _ => Term::call("option.default", [self.term(ty, 0), tried(some(next(self)))]),
                }
            }
            _ => {
                let held = self.unique_known("held", &Type::function([Type::UNIT], ty.clone()));
                let [first, second] = [self.term(ty, 0), next(self)].map(|body| Term::lambda(Pattern::Any, body));
                let call =
                    Term::lambda(Pattern::Any, assign(&held, second).then(held.term.clone().apply([Term::UNIT])));
                variable(&held, first, Term::call("id", [call, Term::UNIT]))
            }
        }
    }

    /// Data of type `ty` with a step as one of its parts, if `ty` is recursive.
    fn under_constructor(&mut self, ty: &Type, calls: &[Known], depth: usize) -> Option<Term> {
        let holds = |part: &Type| part == ty || (part.parts.contains(ty) && part.arrows() == 0);
        let (form, parts) = match ty.head {
            Head::List => (Form::Operator("::"), vec![ty.parts[0].clone(), ty.clone()]),
            Head::Data(_) => {
                let recursive: Vec<_> =
                    constructors_of(ty).into_iter().filter(|(_, parts)| parts.iter().any(holds)).collect();
                self.rng.choice(recursive).map(|(name, parts)| (Form::Constructor(name), parts))?
            }
            _ => return None,
        };
        Some(self.around_step(form, &parts, ty, |this| this.step(ty, calls, depth)))
    }

    fn around_step(&mut self, form: Form, parts: &[Type], ty: &Type, step: impl FnOnce(&mut Self) -> Term) -> Term {
        let mut terms = self.terms(parts, 0);
        let holders: Vec<usize> = (0..parts.len()).filter(|&position| parts[position] == *ty).collect();
        match (self.rng.choice(holders), &parts[0].head) {
            (Some(position), _) => terms[position] = step(self),
            (None, Head::Record(labels, _)) => {
                terms[0] = self.around_step_in(Form::Record(labels.clone()), &parts[0], ty, step)
            }
            (None, _) => terms[0] = self.around_step_in(Form::Tuple, &parts[0], ty, step),
        }
        form.of(terms)
    }

    fn around_step_in(&mut self, form: Form, holder: &Type, ty: &Type, step: impl FnOnce(&mut Self) -> Term) -> Term {
        let mut terms = self.terms(&holder.parts, 0);
        terms[holder.parts.iter().position(|part| part == ty).unwrap()] = step(self);
        form.of(terms)
    }
}

fn counting(group: &[Known], count: &Term) -> Vec<Known> {
    let call = |member: &Known| Known {
        term: member.term.clone().apply([count.clone()]),
        ty: member.ty.parts[1].clone(),
        ..member.clone()
    };
    group.iter().map(call).collect()
}
