//! What is in scope, and how a term uses it: at any instance of its type, with any number of
//! arguments.

use super::{Generator, NAMES};
use crate::generator::library::{CONSTRUCTORS, Entry, LIBRARY};
use crate::generator::term::{Form, Name, Pattern, Term};
use crate::generator::types::{Head, Instance, Label, Type, Variable};

/// The fields that a row variable is given. No record has them as its own.
const FURTHER_LABELS: [Label; 3] = ["extra", "note", "z"];

#[derive(Clone)]
pub struct Known {
    pub name: Name,
    /// How to use it: its name, or for a recursive function a call that counts down.
    pub term: Term,
    pub ty: Type,
    /// The variables of `ty` that each use chooses.
    pub generic: Vec<Variable>,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Plain,
    Var,
    /// A parameter that is the only source of values of a type with a variable. Nothing shadows it.
    Witness,
}

impl Known {
    pub fn new(name: Name, ty: Type) -> Self {
        Self { term: Term::Name(name.clone()), name, ty, generic: Vec::new(), role: Role::Plain }
    }

    fn of_library(Entry { name, ty }: &'static Entry) -> Self {
        let term = if name.starts_with(char::is_uppercase) { Form::Constructor(name).of([]) } else { Term::name(name) };
        let generic = ty.variables().into_iter().map(|(variable, _)| variable).collect();
        Self { term, generic, ..Self::new((*name).into(), ty.clone()) }
    }

    pub fn pattern(&self) -> Pattern {
        Pattern::Bind(self.name.clone())
    }
}

impl Generator {
    pub(super) fn declare(&mut self, known: &[Known]) {
        self.scope.retain(|old| known.iter().all(|new| new.name != old.name));
        self.scope.extend_from_slice(known);
    }

    pub(super) fn within<T>(&mut self, known: &[Known], grow: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.clone();
        self.declare(known);
        let grown = grow(self);
        self.scope = outer;
        grown
    }

    /// With a name from the pool.
    pub(super) fn known(&mut self, ty: &Type) -> Known {
        Known::new(self.pick(&NAMES).into(), ty.clone())
    }

    pub(super) fn unique_known(&mut self, prefix: &str, ty: &Type) -> Known {
        Known::new(self.unique(prefix), ty.clone())
    }

    /// One of the things in scope that pass `test`, more often a recent one.
    pub(super) fn recent(&mut self, test: impl Fn(&Known) -> bool) -> Option<Known> {
        let found: Vec<&Known> = self.scope.iter().filter(|known| test(known)).collect();
        let mut index = || self.rng.usize(..found.len().max(1));
        found.get(index().max(index())).map(|known| (*known).clone())
    }

    pub(super) fn witnessed_type(&mut self, comparable: bool) -> Option<Type> {
        let is_usable = |known: &Known| known.role == Role::Witness && (!comparable || known.ty.is_comparable());
        self.recent(is_usable).map(|witness| witness.ty)
    }

    pub(super) fn witness(&self, ty: &Type) -> Term {
        self.scope.iter().find(|known| known.role == Role::Witness && known.ty == *ty).unwrap().term.clone()
    }

    pub(super) fn library_function(&mut self) -> Known {
        let table = if self.one_in(8) { &*CONSTRUCTORS } else { &*LIBRARY };
        let function = Known::of_library(&table[self.rng.usize(..table.len())]);
        let may_stop = [
            "fix",
            "range",
            "pow",
            "shift_left",
            ".round",
            "date.add",
            "repeat",
            ".pad",
            ".make",
            ".init",
            "array.get",
            "array.set",
        ]
        .iter()
        .any(|word| function.name.contains(word))
            && !self.one_in(8);
        let is_extra = function.ty.has_extra()
            || ["codes", "unique", "fixed", "bit_", "shift_"].iter().any(|word| function.name.contains(word));
        let is_converted = function.name.starts_with("date.") || function.name.starts_with("serial");
        if may_stop
            || (is_converted && !self.has_conversions())
            || (is_extra && !self.has_extras)
            || (self.is_quiet && &*function.name == "print")
        {
            self.library_function()
        } else {
            function
        }
    }

    /// The type of `known`, with a choice for each variable that `instance` has left open.
    pub(super) fn instantiate(&mut self, known: &Known, mut instance: Instance) -> Type {
        for (variable, is_row) in known.ty.variables() {
            if known.generic.contains(&variable) && instance.iter().all(|(chosen, _)| *chosen != variable) {
                let ty = if is_row {
                    self.record_type(&FURTHER_LABELS, 0, variable.equality)
                } else {
                    self.ty(1, variable.equality)
                };
                instance.push((variable, ty));
            }
        }
        known.ty.substituted(&instance)
    }

    /// The first `count` arguments of a function of type `ty`.
    pub(super) fn arguments(&mut self, ty: &Type, count: usize, depth: usize) -> Vec<Term> {
        self.terms(ty.results().take(count).map(|arrow| &arrow.parts[0]), depth)
    }

    /// `known`, applied to as many arguments as give the type `ty`, if any number does.
    pub(super) fn use_known(&mut self, known: &Known, ty: &Type, most: usize, depth: usize) -> Option<Term> {
        let fitting = |(count, result): (usize, &Type)| {
            let mut instance = Instance::new();
            result.fit(ty, &known.generic, &mut instance).then_some((count, instance))
        };
        let (count, instance) =
            self.rng.choice(known.ty.results().enumerate().take(most + 1).filter_map(fitting).collect::<Vec<_>>())?;
        let own = self.instantiate(known, instance);
        Some(known.term.clone().apply(self.arguments(&own, count, depth)))
    }

    pub(super) fn use_scope(&mut self, ty: &Type, depth: usize) -> Option<Term> {
        let most = if depth == 0 { 0 } else { 8 };
        let fits = |known: &Known| {
            known.ty.results().take(most + 1).any(|result| result.fit(ty, &known.generic, &mut Vec::new()))
        };
        let known = self.recent(fits)?;
        self.use_known(&known, ty, most, depth.saturating_sub(1))
    }

    pub(super) fn use_library(&mut self, ty: &Type, depth: usize) -> Option<Term> {
        // Those that can give any type would otherwise crowd out the rest.
        let gives_anything = |known: &Known| matches!(known.ty.results().last().unwrap().head, Head::Variable(_));
        (0..20).find_map(|_| {
            let function = Some(self.library_function()).filter(|known| !gives_anything(known) || self.one_in(4))?;
            self.use_known(&function, ty, 8, depth)
        })
    }

    /// Terms that show what `known` does: each has its own instance, and gives it all its arguments.
    pub(super) fn exercises(&mut self, known: &Known, depth: usize) -> Vec<Term> {
        (0..if known.generic.is_empty() { 1 } else { 2 }).map(|_| self.exercise(known, depth)).collect()
    }

    fn exercise(&mut self, known: &Known, depth: usize) -> Term {
        let ty = self.instantiate(known, Instance::new());
        let (count, is_strict) = (
            ty.arrows(),
            ty.results().all(|arrow| arrow.parts.first().is_none_or(|parameter| parameter.head != Head::Deferred)),
        );
        if count < 2 || !is_strict || !self.has_data() || self.one_in(3) {
            return known.term.clone().apply(self.arguments(&ty, count, depth));
        }
        // It is passed as a value, given some arguments, and then given the rest several times.
        let (passed, partial, early) = (self.unique("passed"), self.unique("partial"), self.rng.usize(1..count));
        let rest = ty.results().nth(early).unwrap();
        let uses = (0..3).map(|_| Term::Name(partial.clone()).apply(self.arguments(rest, count - early, depth / 2)));
        let uses = Form::Tuple.of(uses);
        let reuse = Term::bind(&partial, Term::Name(passed.clone()).apply(self.arguments(&ty, early, depth)), uses);
        Term::lambda(Pattern::Bind(passed), reuse).apply([known.term.clone()])
    }
}
