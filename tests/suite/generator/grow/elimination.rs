//! Terms that take some other value apart, or run something first, and can have any type.

use super::effect::{assign, variable};
use super::{Fragment, Generator, LABELS, Rule};
use crate::generator::term::{Binder, Form, Pattern, Term};
use crate::generator::types::{Head, Type};

const ELIMINATIONS: [Rule; 14] = {
    use Fragment::{Calculus, Everything};
    [
        (6, Calculus, |this, ty, depth| Some(Form::If.of(this.terms([&Type::BOOL, ty, ty], depth)))),
        (9, Calculus, |this, ty, depth| Some(this.after_definition(depth, |this| this.term(ty, depth)))),
        (5, Calculus, |this, ty, depth| Some(this.application(ty, depth))),
        (2, Calculus, |this, ty, depth| {
            let argument = this.any_type(2);
            let function = Type::function([argument.clone()], ty.clone());
            Some(Term::operator("|>", this.term(&argument, depth), this.term(&function, depth)))
        }),
        (4, Calculus, |this, ty, depth| this.use_scope(ty, depth + 1)),
        (9, Everything, Generator::use_library),
        (5, Everything, |this, ty, depth| Some(this.effect(depth).then(this.term(ty, depth)))),
        (8, Everything, |this, ty, depth| Some(this.matching(depth, |this| this.term(ty, depth)))),
        (2, Everything, |this, ty, depth| {
            let label = this.pick(&LABELS[..2]);
            let others = this.record_type(&LABELS[2..], 1, false).fields();
            let record = Type::record([others, vec![(label, ty.clone())]].concat(), None);
            Some(Form::Field(label).of([this.term(&record, depth)]))
        }),
        (6, Everything, |this, ty, _| {
            let label_in = |record: &Type| record.fields().into_iter().find(|(_, field)| field == ty);
            let record = this.recent(|known| label_in(&known.ty).is_some())?;
            Some(Form::Field(label_in(&record.ty)?.0).of([record.term]))
        }),
        (2, Everything, |this, ty, depth| {
            let argument = this.any_type(2);
            let known = this.known(&argument);
            let body = this.within(std::slice::from_ref(&known), |this| this.term(ty, depth));
            Some(Term::lambda(Pattern::Deferred(known.name), body).apply([this.term(&argument, depth)]))
        }),
        (1, Everything, |this, _, _| {
            let name = if this.fragment == Fragment::Project && this.one_in(3) { "io.stop" } else { "fail" };
            this.one_in(8).then(|| Term::call(name, [this.term(&Type::TEXT, 0)]))
        }),
        (1, Everything, |this, ty, depth| {
            ty.variables().is_empty().then(|| Form::Annotated(ty.clone()).of([this.term(ty, depth)]))
        }),
        (1, Everything, |this, ty, depth| Some(this.hidden_variable(ty, depth))),
    ]
};

impl Generator {
    pub(super) fn elimination(&mut self, ty: &Type, depth: usize) -> Term {
        self.by_rule(&ELIMINATIONS, ty, depth)
    }

    /// Any term of a function type, with its arguments. It may take fewer at once, or more.
    fn application(&mut self, ty: &Type, depth: usize) -> Term {
        let parameters: Vec<Type> = (0..self.rng.usize(1..4)).map(|position| self.any_type(2 - position)).collect();
        let function = self.term(&Type::function(parameters.clone(), ty.clone()), depth + parameters.len() / 2);
        function.apply(self.terms(&parameters, depth))
    }

    /// A `var` behind a function that swaps its value. If `swap` were generalised, a mutant that
    /// uses it at two types would check, and go wrong.
    fn hidden_variable(&mut self, ty: &Type, depth: usize) -> Term {
        let held = self.unique_known("held", &Head::List.of([ty.clone()]));
        let [swap, old, new] = ["swap", "old", "new"].map(|prefix| self.unique(prefix));
        let last = Term::lambdas([Pattern::Any, Pattern::Bind(old.clone())], Term::name(&old));
        let read = Term::call("fold", [last, Term::name(&new), held.term.clone()]);
        let store = assign(&held, Form::List.of([Term::name(&new)]));
        let exchange = Term::lambda(Pattern::Bind(new), Term::bind(&old, read, store.then(Term::name(&old))));
        let uses = [0, depth].map(|depth| Term::call(&swap, [self.term(ty, depth)]));
        Term::bind(
            &swap,
            variable(&held, Form::List.of([]), exchange),
            Form::Define(Binder::Let(Pattern::Any)).of(uses),
        )
    }
}
