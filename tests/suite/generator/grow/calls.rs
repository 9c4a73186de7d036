//! What JavaScript does with a module's exports: it calls them with literals and callbacks, passes
//! some of what comes back in again, and notes the results.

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

/// Expressions that give `x` back after it has been in the module again. `#` is the number of its type, whose
/// exports `source.rs` writes.
const ROUND_TRIPS: [&str; 6] = [
    "main.pass#(main.pass#(x))",
    "main.unseal#(main.seal#(x))",
    "main.unseal(main.reseal(main.seal#(x)))",
    "main.unseal#(main.seal(x))",
    "main.unseal#(main.swap_sealed(x, main.seal#(x)))",
    "main.unseal#(main.bind_sealed(main.seal#(x), (given) => main.seal#(given)))",
];

pub(super) struct Caller<'g> {
    pub generator: &'g mut Generator,
    /// The types of the values that have been passed back in.
    pub returned: Vec<Type>,
    pub suits_plain: bool,
}

/// Whether a value is the same after crossing twice. An array is copied, and a key `-0.0` becomes `0.0`.
fn survives_round_trip(ty: &Type, is_in_collection: bool) -> bool {
    let is_lost = ty.head == Head::Data("Array") || (is_in_collection && ty.head == Head::Float);
    !is_lost && ty.parts.iter().all(|part| survives_round_trip(part, is_in_collection || ty.is_collection()))
}

fn is_large(literal: &Term) -> bool {
    match literal {
        Term::Nat(number) => *number >= (1_u64 << 53).into(),
        Term::Number(Head::Int, text) => text.len() > 15,
        Term::Form(_, parts) => parts.iter().any(is_large),
        _ => false,
    }
}

/// A script writes constructors and notes by their types, which decide their plain forms.
fn typed(term: Term, ty: &Type) -> Term {
    Form::Annotated(ty.clone()).of([term])
}

impl Caller<'_> {
    pub(super) fn call_of(&mut self, Export { term, ty, at_once }: &Export) -> Term {
        let Some(count) = *at_once else {
            // JavaScript has a copy, which does not follow what other calls do to the array.
            return if ty.holds_array() { Term::UNIT } else { self.consume(term.clone(), ty) };
        };
        let arguments: Vec<Term> = ty.results().take(count).map(|arrow| self.foreign(&arrow.parts[0], 2)).collect();
        self.consume(Form::Call.of([term.clone()].into_iter().chain(arguments)), ty.results().nth(count).unwrap())
    }

    /// Notes a value, or calls it if it is a function: twice, if it takes several arguments.
    fn consume(&mut self, mut value: Term, ty: &Type) -> Term {
        // TypeScript takes no `void` for an argument.
        if self.generator.has_extras && *ty != Type::UNIT && survives_round_trip(ty, false) && self.generator.one_in(3)
        {
            let known = self.returned.iter().position(|other| other == ty);
            let number = known.unwrap_or(self.returned.len());
            self.returned.extend(known.is_none().then(|| ty.clone()));
            let route = self.generator.pick(&ROUND_TRIPS).replace('#', &format!("_{number}"));
            value = Term::call("round_trip", [Term::Text(route), value]);
        }
        if ty.head != Head::Function {
            return Term::call("note", [typed(value, ty)]);
        }
        let function = self.generator.unique("got");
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
                let given = self.generator.unique("given");
                let body = self.consume(Term::name(&given), &ty.parts[0]).then(self.foreign(&ty.parts[1], inner));
                return Term::lambda(Pattern::Bind(given), body);
            }
            Head::Deferred => {
                return Form::Thunk.of([
                    Term::call("note", [typed(Term::UNIT, &Type::UNIT)]).then(self.foreign(&ty.parts[0], inner))
                ]);
            }
            Head::Tuple => (Form::Tuple, ty.parts.clone()),
            Head::List => (Form::List, vec![ty.parts[0].clone(); self.generator.rng.usize(..4)]),
            Head::Record(labels, _) => (Form::Record(labels.clone()), ty.parts.clone()),
            _ if ty.is_collection() => {
                let (function, element) = maker(ty);
                return Term::call(function, [self.foreign(&Head::List.of([element]), depth)]);
            }
            Head::Data(_) => {
                let constructors = constructors_of(ty);
                let (name, parts) =
                    self.generator.pick(&constructors[..if depth == 0 { 1 } else { constructors.len() }]);
                return typed(Form::Constructor(name).of(parts.iter().map(|part| self.foreign(part, inner))), ty);
            }
            _ => {
                let mut literals = std::iter::repeat_with(|| self.generator.literal(ty).unwrap());
                return literals.find(|literal| !self.suits_plain || !is_large(literal)).unwrap();
            }
        };
        form.of(parts.iter().map(|part| self.foreign(part, inner)))
    }
}
