//! Whole programs: items, modules, and the entries of a REPL.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::calls::{Caller, Export};
use super::definition::Definition;
use super::scope::Known;
use super::{Fragment, Generator};
use crate::generator::term::{Binder, Form, Item, Name, Pattern, Program, Term};
use crate::generator::types::Type;

/// What a module makes public, and how JavaScript may call it.
type Public = BTreeMap<Name, (Known, Option<Export>)>;

pub fn generate(seed: u64, fragment: Fragment) -> Program {
    generate_with(seed, fragment, true)
}

pub fn generate_for_types(seed: u64, fragment: Fragment) -> Program {
    generate_with(seed, fragment, false)
}

fn generate_with(seed: u64, fragment: Fragment, has_extras: bool) -> Program {
    let mut rng = Rng::with_seed(seed);
    let mut generator =
        Generator { taste: rng.u64(..), rng, fragment, has_extras, scope: Vec::new(), fresh: 0, is_quiet: false };
    stacker::grow(1 << 26, || generator.program())
}

impl Generator {
    fn program(&mut self) -> Program {
        let mut modules = Vec::new();
        for number in 0..if self.fragment > Fragment::Everything { self.pick(&[0, 0, 1, 2]) } else { 0 } {
            let (items, public) = self.within(&[], |this| this.module(3, false));
            let qualified = |(known, _): (Known, _)| Known {
                generic: known.generic,
                ..Known::new(format!("m{number}.{}", known.name).into(), known.ty)
            };
            self.declare(&public.into_values().map(qualified).collect::<Vec<_>>());
            modules.push(items);
        }
        let (items, public) = self.module(7, true);
        modules.push(items);
        let mut caller = Caller { suits_plain: self.rng.bool(), returned: Vec::new(), generator: self };
        let calls = public.values().filter_map(|(_, export)| Some(caller.call_of(export.as_ref()?))).collect();
        let Caller { returned, suits_plain, .. } = caller;
        let most_steps = if self.fragment == Fragment::Project { 3_000_000 } else { 50_000 };
        Program { modules, calls, returned, suits_plain, most_steps, is_explicit: false }
    }

    fn module(&mut self, count: usize, is_main: bool) -> (Vec<Item>, Public) {
        let (mut items, mut public) = (Vec::new(), Public::new());
        let publishes = !is_main || self.fragment == Fragment::Project;
        for remaining in (0..count).rev() {
            let start = items.len();
            if !is_main || (remaining > 1 && self.rng.bool()) {
                self.defining_items(&mut items, publishes.then_some(&mut public));
            } else {
                items.extend(self.expressions().into_iter().map(|shown| Item::new(None, vec![shown])));
            }
            if self.fragment == Fragment::Session && is_main {
                items.extend(self.one_in(3).then(|| self.doomed_items()).into_iter().flatten());
                items.iter_mut().skip(start + 1).for_each(|item| item.continues_entry = true);
            }
        }
        if is_main && publishes && self.has_extras && self.rng.bool() {
            self.export_with_callback(&mut items, &mut public);
        }
        (items, public)
    }

    /// Adds a public function that is sure to call the function that it is given, as few others are.
    fn export_with_callback(&mut self, items: &mut Vec<Item>, public: &mut Public) {
        let [given, returned] = [(); 2].map(|()| self.any_type(1));
        let callback = self.unique_known("callback", &Type::function([given.clone()], returned.clone()));
        let answer = self.unique_known("answer", &returned);
        let body = self.within(std::slice::from_ref(&callback), |this| {
            let call = Term::call(&callback.name, [this.term(&given, 2)]);
            let rest = this.within(std::slice::from_ref(&answer), |this| this.term(&returned, 3));
            Term::bind(&answer.name, call, rest)
        });
        let known = self.unique_known("caller", &Type::function([callback.ty.clone()], returned));
        let mut definition = Definition {
            binder: Binder::Let(known.pattern()),
            values: vec![Term::lambda(callback.pattern(), body)],
            known: vec![known.clone()],
        };
        annotate(&mut definition);
        public.insert(known.name.clone(), (known, Some(export(&definition, 0))));
        items.push(Item { is_public: true, ..Item::new(Some(definition.binder), definition.values) });
    }

    fn expressions(&mut self) -> Vec<Term> {
        match self.rng.usize(..100) {
            ..2 if self.fragment == Fragment::Project => vec![self.deep_recursion()],
            2..5 if self.fragment == Fragment::Project => vec![self.wide()],
            42..46 if self.has_data() => vec![self.double_recursion()],
            46..50 if self.fragment == Fragment::Project && self.has_extras => vec![self.history()],
            50..54 if self.has_data() => vec![self.text_walk()],
            54..=56 if self.has_data() => vec![self.ranking()],
            58 if self.has_data() && self.has_extras => vec![self.encoded()],
            59 if self.has_data() && self.has_extras => vec![self.table()],
            60 if self.has_data() && self.has_extras => vec![self.search()],
            70.. if self.fragment == Fragment::Process => (0..3).map(|_| self.stream_effect(2)).collect(),
            30..42 if self.has_data() && self.has_extras => vec![self.bounded_walk()],
            5..30 if self.has_data() => {
                let function = self.library_function();
                self.exercises(&function, 2)
            }
            _ => {
                let ty = self.ty(2, true);
                vec![self.term(&ty, 4)]
            }
        }
    }

    /// Adds a definition, and items that show what it does.
    fn defining_items(&mut self, items: &mut Vec<Item>, mut public: Option<&mut Public>) {
        let mut latest = None;
        for mut definition in self.definitions(3) {
            let is_settled = public.is_some() && annotate(&mut definition);
            self.declare(&definition.known);
            latest = definition.known.last().cloned();
            let is_named = |known: &Known| matches!(known.term, Term::Name(_));
            let can_be_public = !matches!(definition.binder, Binder::Var(_)) && definition.known.iter().all(is_named);
            let is_public = public.is_some() && can_be_public && !self.one_in(4);
            for (position, known) in definition.known.iter().enumerate().filter(|_| is_public) {
                let export = is_settled.then(|| export(&definition, position));
                public.as_mut().unwrap().insert(known.name.clone(), (known.clone(), export));
            }
            items.push(Item { is_public, ..Item::new(Some(definition.binder), definition.values) });
            items.extend(definition.known.iter().filter(|_| is_public && !is_settled).filter_map(settling_use));
        }
        let shown =
            latest.filter(|known| self.has_data() || known.ty.results().last().is_some_and(Type::is_comparable));
        let exercises = shown.map(|known| self.exercises(&known, 2)).unwrap_or_default();
        items.extend(exercises.into_iter().map(|exercise| Item::new(None, vec![exercise])));
    }

    /// An item that fails after its effects, and then items that never run. They may settle types.
    fn doomed_items(&mut self) -> Vec<Item> {
        let failing = self.effect(2).then(Term::call("fail", [Term::Text("midway".to_owned())]));
        let known = self.known(&Type::NAT);
        let mut items = vec![Item::new(self.rng.bool().then(|| Binder::Let(known.pattern())), vec![failing])];
        self.within(&[], |this| {
            this.scope.retain(|other| other.name != known.name);
            items.push(Item::new(None, vec![this.effect(2)]));
            this.defining_items(&mut items, None);
        });
        items.into_iter().map(|item| Item { is_doomed: true, ..item }).collect()
    }
}

/// Gives each value its type, if it is not polymorphic, and says whether it did. A module's types
/// must not stay open, and JavaScript must know just what to pass.
fn annotate(Definition { binder, values, known }: &mut Definition) -> bool {
    let is_whole = |known: &Known| known.generic.is_empty() && matches!(known.term, Term::Name(_));
    if matches!(binder, Binder::Let(pattern) if !matches!(pattern, Pattern::Bind(_) | Pattern::Deferred(_)))
        || !known.iter().all(is_whole)
    {
        return false;
    }
    for (value, known) in values.iter_mut().zip(known) {
        *value = Form::Annotated(known.ty.clone()).of([std::mem::replace(value, Term::UNIT)]);
    }
    true
}

/// An item that gives a name its type, for a definition that could not be annotated.
fn settling_use(known: &Known) -> Option<Item> {
    let annotated = || vec![Form::Annotated(known.ty.clone()).of([known.term.clone()])];
    known.generic.is_empty().then(|| Item::new(Some(Binder::Let(Pattern::Any)), annotated()))
}

fn export(definition: &Definition, position: usize) -> Export {
    let at_once = match definition.binder {
        Binder::Let(Pattern::Deferred(_)) => Some(0),
        _ => Some(definition.values[position].leading_lambdas()).filter(|count| *count > 0),
    };
    let known = &definition.known[position];
    Export { term: Term::name(&format!("main.{}", known.name)), ty: known.ty.clone(), at_once }
}
