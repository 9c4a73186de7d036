//! What JavaScript does with a module's exports: it calls them with literals and callbacks, and
//! notes whatever comes back.

use super::Generator;
use super::collection::maker;
use crate::generator::library::constructors_of;
use crate::generator::term::{Form, Pattern, Term};
use crate::generator::types::{Head, Type};

pub struct Export {
    /// As `main.name`.
    pub term: Term,
    pub ty: Type,
    /// How many arguments it takes at once. `None` for a value, and 0 for a deferred one.
    pub at_once: Option<usize>,
}

impl Generator {
    pub(super) fn call_of(&mut self, Export { term, ty, at_once }: &Export) -> Term {
        let Some(count) = *at_once else {
            // JavaScript has a copy, which does not follow what other calls do to the array.
            return if ty.holds_array() { Term::UNIT } else { self.consume(term.clone(), ty) };
        };
        let arguments: Vec<Term> = ty.results().take(count).map(|arrow| self.foreign(&arrow.parts[0], 2)).collect();
        self.consume(Form::Call.of([term.clone()].into_iter().chain(arguments)), ty.results().nth(count).unwrap())
    }

    /// Notes a value, or calls it if it is a function: twice, if it takes several arguments.
    fn consume(&mut self, value: Term, ty: &Type) -> Term {
        if ty.head != Head::Function {
            return Term::call("note", [value]);
        }
        let function = self.unique("got");
        let times = if (2..4).contains(&ty.arrows()) { 2 } else { 1 };
        let calls = (0..times).map(|_| {
            let call = Term::call(&function, [self.foreign(&ty.parts[0], 2)]);
            self.consume(call, &ty.parts[1])
        });
        Term::bind(&function, value, calls.reduce(Term::then).unwrap())
    }

    /// A value that JavaScript makes.
    fn foreign(&mut self, ty: &Type, depth: usize) -> Term {
        let inner = depth.saturating_sub(1);
        let (form, parts) = match &ty.head {
            Head::Function => {
                let given = self.unique("given");
                let body = self.consume(Term::name(&given), &ty.parts[0]).then(self.foreign(&ty.parts[1], inner));
                return Term::lambda(Pattern::Bind(given), body);
            }
            Head::Deferred => {
                return Form::Thunk.of([Term::call("note", [Term::UNIT]).then(self.foreign(&ty.parts[0], inner))]);
            }
            Head::Tuple => (Form::Tuple, ty.parts.clone()),
            Head::List => (Form::List, vec![ty.parts[0].clone(); self.rng.usize(..4)]),
            Head::Record(labels, _) => (Form::Record(labels.clone()), ty.parts.clone()),
            _ if ty.is_collection() => {
                let (function, element) = maker(ty);
                return Term::call(function, [self.foreign(&Head::List.of([element]), depth)]);
            }
            Head::Data(_) => {
                let constructors = constructors_of(ty);
                let (name, parts) = self.pick(&constructors[..if depth == 0 { 1 } else { constructors.len() }]);
                (Form::Constructor(name), parts)
            }
            _ => return self.literal(ty).unwrap(),
        };
        form.of(parts.iter().map(|part| self.foreign(part, inner)))
    }
}
