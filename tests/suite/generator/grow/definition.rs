//! Definitions, local or at the top level.

use super::scope::{Known, Role};
use super::{Fragment, Generator, LABELS, Rule};
use crate::generator::term::{Binder, Form, Pattern, Term};
use crate::generator::types::{Head, Type, Variable};

pub struct Definition {
    pub binder: Binder,
    pub values: Vec<Term>,
    /// What it brings into scope.
    pub known: Vec<Known>,
}

impl Definition {
    pub fn of(known: Known, value: Term) -> Self {
        Self { binder: Binder::Let(known.pattern()), values: vec![value], known: vec![known] }
    }

    pub fn around(self, body: Term) -> Term {
        Form::Define(self.binder).of(self.values.into_iter().chain([body]))
    }
}

/// Each gives one or more definitions, of which the last has to do with the type.
const DEFINITIONS: [Rule<Vec<Definition>>; 10] = {
    use Fragment::{Calculus, Everything};
    [
        (5, Calculus, |this, ty, depth| {
            let (pattern, known) = this.total_pattern(ty);
            Some(vec![Definition { binder: Binder::Let(pattern), values: vec![this.term(ty, depth)], known }])
        }),
        (5, Calculus, |this, ty, depth| Some(vec![this.function(ty, |this, result| this.term(result, depth), true)])),
        (5, Calculus, |this, ty, depth| Some(vec![this.recursive(ty, depth)])),
        (3, Calculus, |this, _, depth| Some(this.saved_comparison(depth.min(1)))),
        (3, Calculus, |this, _, depth| Some(vec![this.alias(depth)?])),
        (5, Everything, |this, ty, depth| {
            let known = Known { role: Role::Var, ..this.known(ty) };
            Some(vec![Definition {
                binder: Binder::Var(known.name.clone()),
                ..Definition::of(known, this.term(ty, depth))
            }])
        }),
        (2, Everything, |this, _, _| Some(this.generic_functions())),
        (1, Everything, |this, _, _| this.has_extras.then(|| this.round_trips())),
        (2, Everything, |this, ty, depth| {
            let known = this.known(ty);
            let binder = Binder::Let(Pattern::Deferred(known.name.clone()));
            Some(vec![Definition { binder, ..Definition::of(known, this.term(ty, depth)) }])
        }),
        (1, Everything, |this, ty, depth| {
            let (deferred, function) = (this.unique_known("lazy", ty), Type::function([Type::NAT], ty.clone()));
            let body = this.within(std::slice::from_ref(&deferred), |this| this.term(&function, depth + 1));
            let known = this.known(&Type::function([Head::Deferred.of([ty.clone()])], function));
            Some(vec![Definition::of(known, Term::lambda(Pattern::Deferred(deferred.name), body))])
        }),
    ]
};

impl Generator {
    pub(super) fn definitions(&mut self, depth: usize) -> Vec<Definition> {
        let ty = self.any_type(2);
        self.by_rule(&DEFINITIONS, &ty, depth)
    }

    /// Defines something, often shows what it does, and goes on with `rest`.
    pub(super) fn after_definition(&mut self, depth: usize, rest: impl FnOnce(&mut Self) -> Term) -> Term {
        let definitions = self.definitions(depth);
        let body = self.within(&[], |this| {
            definitions.iter().for_each(|definition| this.declare(&definition.known));
            let latest = definitions[definitions.len() - 1].known.last();
            let shown = latest.filter(|_| this.has_data() && !this.is_quiet && this.rng.bool());
            let exercises = shown.map(|known| this.exercises(known, depth.min(1))).unwrap_or_default();
            exercises.into_iter().rfold(rest(this), |rest, exercise| Term::call("print", [exercise]).then(rest))
        });
        definitions.into_iter().rfold(body, |body, definition| definition.around(body))
    }

    /// A parameter whose type has a new variable: as the whole of it, or as the rest of a record.
    pub(super) fn abstract_parameter(&mut self) -> (Known, Variable) {
        let name = self.unique("given");
        let variable = Variable { number: 1000 + self.fresh, equality: self.one_in(3) };
        let ty = if self.has_data() && self.rng.bool() {
            let mut fields = self.record_type(&LABELS[1..], 0, variable.equality).fields();
            fields.push((LABELS[0], Type::NAT));
            Type::record(fields, Some(variable))
        } else {
            Head::Variable(variable).of([])
        };
        (Known { role: Role::Witness, ..Known::new(name, ty) }, variable)
    }

    /// A function that is often polymorphic. If `may_vary`, its result may have another type than `result`.
    pub(super) fn function(
        &mut self,
        result: &Type,
        grow_body: impl FnOnce(&mut Self, &Type) -> Term,
        may_vary: bool,
    ) -> Definition {
        let (mut parameters, generic): (Vec<Known>, Vec<Variable>) =
            (0..self.pick(&[0, 1, 1, 2])).map(|_| self.abstract_parameter()).unzip();
        let (result, body) = self.within(&parameters.clone(), |this| {
            for _ in 0..this.rng.usize(usize::from(parameters.is_empty())..3) {
                let ty = this.any_type(1);
                parameters.push(this.known(&ty));
            }
            this.rng.shuffle(&mut parameters);
            parameters.iter().for_each(|parameter| this.declare(std::slice::from_ref(parameter)));
            let result = if may_vary && !generic.is_empty() { this.any_type(1) } else { result.clone() };
            let body = grow_body(this, &result);
            (result, parameters.iter().fold(body, |body, parameter| this.after_look_at(parameter, body)))
        });
        let ty = Type::function(parameters.iter().map(|parameter| parameter.ty.clone()), result);
        let named = if may_vary { self.known(&ty) } else { self.unique_known("local", &ty) };
        Definition {
            binder: Binder::Function(named.name.clone(), self.rng.usize(..=parameters.len())),
            values: vec![Term::lambdas(parameters.iter().map(Known::pattern), body)],
            known: vec![Known { generic, ..named }],
        }
    }

    /// `body`, sometimes after a use of an abstract parameter: of its known field, and as a whole.
    fn after_look_at(&mut self, parameter: &Known, body: Term) -> Term {
        if parameter.role != Role::Witness || self.is_quiet || !self.has_data() || self.rng.bool() {
            return body;
        }
        let field = parameter.ty.fields().first().map(|(label, _)| Form::Field(label).of([parameter.term.clone()]));
        field
            .into_iter()
            .chain([parameter.term.clone()])
            .fold(body, |body, seen| Term::call("print", [seen]).then(body))
    }

    /// Another name for a function, of the program or the library, or for a partial application.
    fn alias(&mut self, depth: usize) -> Option<Definition> {
        let original = if self.has_data() && self.one_in(3) {
            self.library_function()
        } else {
            self.recent(|known| known.ty.arrows() > 0)?
        };
        let is_name = !matches!(original.term, Term::Form(Form::Apply, _));
        if is_name && self.one_in(3) {
            let known = Known { generic: original.generic, ..self.known(&original.ty) };
            return Some(Definition::of(known, original.term));
        }
        let ty = self.instantiate(&original, Vec::new());
        let count = self.rng.usize(..ty.arrows().max(1));
        let known = self.known(ty.results().nth(count)?);
        Some(Definition::of(known, original.term.apply(self.arguments(&ty, count, depth))))
    }

    /// A number, a comparison of it, a function that branches on that, and arithmetic on its results.
    fn saved_comparison(&mut self, depth: usize) -> Vec<Definition> {
        let [number, outcome] = ["number", "outcome"].map(|prefix| self.unique_known(prefix, &Type::NAT));
        let saved = self.unique_known("saved", &Type::BOOL);
        let reader = self.unique_known("reader", &Type::function([Type::NAT], Type::NAT));
        let (value, bound) = (self.term(&Type::NAT, depth), self.term(&Type::NAT, depth + 1));
        let comparison = self.comparison(number.term.clone(), bound);
        let mut branches = [number.term.clone(), self.term(&Type::NAT, 0)];
        self.rng.shuffle(&mut branches);
        let read = Term::lambda(Pattern::Any, Form::If.of([saved.term.clone()].into_iter().chain(branches)));
        let [left, right] = [0, 1].map(|argument| reader.term.clone().apply([Term::nat(argument)]));
        let combined = self.combined(left, right);
        let pairs = [(number, value), (saved, comparison), (reader, read), (outcome, combined)];
        pairs.into_iter().map(|(known, value)| Definition::of(known, value)).collect()
    }
}
