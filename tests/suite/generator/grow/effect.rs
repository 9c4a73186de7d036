//! Terms of type `Unit`.

use super::scope::{Known, Role};
use super::{Fragment, Generator, Rule};
use crate::generator::term::{Binder, Form, Pattern, Term};
use crate::generator::types::{Head, Type};

const EFFECTS: [Rule; 11] = {
    use Fragment::Everything;
    [
        (1, Everything, |this, _, depth| this.one_in(3).then(|| Term::call("assert", [this.term(&Type::BOOL, depth)]))),
        (3, Everything, |this, _, depth| Some(Term::name("when").apply(this.terms(&[Type::BOOL, Type::UNIT], depth)))),
        (3, Everything, |this, _, depth| Some(this.counted_loop(depth))),
        (14, Everything, |this, _, depth| this.assignment(depth)),
        (10, Everything, |this, _, depth| this.store(depth)),
        (2, Everything, |this, _, depth| {
            let rounds = this.rng.usize(..if this.fragment == Fragment::Project && depth > 1 { 300 } else { 8 });
            (!this.is_quiet && this.has_extras).then(|| this.refill(rounds))
        }),
        (6, Everything, |this, _, _| this.observation()),
        (10, Everything, |this, _, depth| {
            (this.fragment == Fragment::Process && !this.is_quiet).then(|| this.stream_effect(depth))
        }),
        (3, Everything, |this, _, depth| (!this.is_quiet).then(|| this.churn(depth))),
        (1, Everything, |_, _, _| Some(Term::UNIT)),
        (4, Everything, |this, _, depth| {
            let ty = this.any_type(1);
            (!this.is_quiet).then(|| Term::call("print", [this.term(&ty, depth)]))
        }),
    ]
};

pub fn variable(known: &Known, initial: Term, body: Term) -> Term {
    Form::Define(Binder::Var(known.name.clone())).of([initial, body])
}

pub fn assign(known: &Known, value: Term) -> Term {
    Form::Assign(known.name.clone()).of([value])
}

impl Generator {
    pub(super) fn effect(&mut self, depth: usize) -> Term {
        self.by_rule(&EFFECTS, &Type::UNIT, depth)
    }

    fn assignment(&mut self, depth: usize) -> Option<Term> {
        let target = self.recent(|known| known.role == Role::Var)?;
        Some(assign(&target, self.term(&target.ty, depth)))
    }

    /// Prints something in scope, so that a wrong value is seen.
    pub(super) fn observation(&mut self) -> Option<Term> {
        let seen = self.recent(|known| known.ty.arrows() == 0).filter(|_| !self.is_quiet)?;
        Some(Term::call("print", [seen.term]))
    }

    fn counted_loop(&mut self, depth: usize) -> Term {
        let round = self.unique_known("round", &Type::NAT);
        let step = assign(&round, Term::call("succ", [round.term.clone()]));
        let body = self.within(std::slice::from_ref(&round), |this| this.effect(depth.saturating_sub(1))).then(step);
        variable(
            &round,
            Term::nat(0),
            Term::call("while", [Term::operator("<", round.term.clone(), Term::nat(3)), body]),
        )
    }

    /// A `var` that a closure fills and clears in each round of a loop, and a sum of what it held.
    fn churn(&mut self, depth: usize) -> Term {
        let (head, empty) = self.pick(&[(Head::List, Form::List), (Head::Data("Option"), Form::Constructor("None"))]);
        let ty = head.of([self.any_type(1)]);
        let (slot, new) = (self.unique_known("slot", &ty), self.unique_known("new", &ty));
        let [total, round] = ["total", "round"].map(|prefix| self.unique_known(prefix, &Type::NAT));
        let put = self.unique("put");
        let rounds = self.rng.usize(..if self.fragment == Fragment::Project && depth > 1 { 300 } else { 8 });
        let step = |this: &mut Self| match this.rng.usize(..3) {
            0 => Term::call(&put, [empty.clone().of([])]),
            1 => Term::call(&put, [this.introduction(&ty, 1)]),
            _ => {
                let size = Term::call("string.length", [Term::call("show", [slot.term.clone()])]);
                assign(&total, Term::operator("+", total.term.clone(), size))
            }
        };
        let body =
            self.quietly(std::slice::from_ref(&round), |this| (0..4).map(|_| step(this)).reduce(Term::then).unwrap());
        let repeat = Term::call(
            "for",
            [Term::call("range", [Term::nat(0), Term::nat(rounds)]), Term::lambda(round.pattern(), body)],
        );
        let report = Term::call("print", [Form::Tuple.of([total.term.clone(), slot.term.clone()])]);
        let uses = Term::bind(&put, Term::lambda(new.pattern(), assign(&slot, new.term)), repeat.then(report));
        let whole = variable(&slot, empty.of([]), variable(&total, Term::nat(0), uses));
        Term::lambda(Pattern::Any, whole).apply([Term::UNIT])
    }

    /// Grows what will run many times. It can use `known`, but nothing that might print.
    pub(super) fn quietly<T>(&mut self, known: &[Known], grow: impl FnOnce(&mut Self) -> T) -> T {
        let was_quiet = std::mem::replace(&mut self.is_quiet, true);
        let grown = self.within(known, |this| {
            this.scope.retain(|old| old.role == Role::Witness || known.iter().any(|new| new.name == old.name));
            grow(this)
        });
        self.is_quiet = was_quiet;
        grown
    }
}
