//! Functions that are generic in a number type. Such a function means what it would if it were
//! written again for each type, so the reference evaluator is given just that: the same body, grown
//! again from the same seed.

use fastrand::Rng;

use super::Generator;
use super::definition::Definition;
use crate::generator::term::{Binder, Form, Name, Pattern, Term};
use crate::generator::types::{Head, Type};

const KINDS: [(&str, &[Head]); 6] = [
    ("number", &[Head::Nat, Head::Int, Head::Float, Head::Rational]),
    ("whole", &[Head::Nat, Head::Int]),
    ("signed", &[Head::Int, Head::Float, Head::Rational]),
    ("fractional", &[Head::Float, Head::Rational]),
    ("exact", &[Head::Nat, Head::Int, Head::Rational]),
    ("binary", &[Head::Nat, Head::Int, Head::Float]),
];

/// A function of two numbers, which may call those before it, and may have a local one.
#[derive(Clone)]
struct Template {
    name: Name,
    seed: u64,
    kind: &'static str,
    earlier: Vec<Template>,
}

fn binary(head: &Head) -> Type {
    Type::function([head.clone().of([]), head.clone().of([])], head.clone().of([]))
}

impl Template {
    fn at(&self, head: &Head) -> Term {
        let body = self.expression(&mut Rng::with_seed(self.seed), head, 3);
        Form::Annotated(binary(head)).of([Term::lambdas(["x", "y"].map(|name| Pattern::Bind(name.into())), body)])
    }

    fn expression(&self, rng: &mut Rng, head: &Head, depth: usize) -> Term {
        let literal = |text: &str| match head {
            Head::Nat => Term::Nat(text.parse().unwrap()),
            _ => Term::Number(head.clone(), text.to_owned()),
        };
        let choice = rng.usize(..if depth == 0 { 3 } else { 11 });
        let (operator, constant) = (rng.choice(["+", "-", "*"]).unwrap(), rng.choice(["1", "2", "7"]).unwrap());
        let callee = rng.choice(&self.earlier);
        let mut inner = || self.expression(rng, head, depth - 1);
        match choice {
            0 => Term::name("x"),
            1 => Term::name("y"),
            2 => literal(if self.kind == "fractional" { "0.5" } else { constant }),
            3 => Term::operator(if self.kind == "whole" { "%" } else { "/" }, inner(), literal(constant)),
            4 => Form::If.of([Term::operator("<", inner(), inner()), inner(), inner()]),
            5 if ["signed", "fractional"].contains(&self.kind) => Form::Negate.of([inner()]),
            6 | 7 if let Some(callee) = callee => {
                let is_generic = matches!(head, Head::Constrained(_));
                (if is_generic { Term::name(&callee.name) } else { callee.at(head) }).apply([inner(), inner()])
            }
            8 => {
                // It has a variable of its own, and is used at the outer one.
                let own = if let Head::Constrained(word) = head {
                    Head::Constrained(format!("{}{}", word, depth + 1))
                } else {
                    head.clone()
                };
                let local =
                    Self { name: "local".into(), seed: self.seed.wrapping_mul(31) ^ depth as u64, ..self.clone() };
                let body = local.expression(&mut Rng::with_seed(local.seed), &own, depth - 1);
                let function = Term::lambdas(["x", "y"].map(|name| Pattern::Bind(name.into())), body);
                Term::bind(
                    &local.name,
                    Form::Annotated(binary(&own)).of([function]),
                    Term::call("local", [inner(), inner()]),
                )
            }
            _ => Term::operator(operator, inner(), inner()),
        }
    }
}

impl Generator {
    /// A function that is generic in `data`, and takes a value to JSON and back; and then a name for it at each of a
    /// few types. To the reference evaluator, each only drops the sign of a zero.
    pub(super) fn round_trips(&mut self) -> Vec<Definition> {
        let (name, lambda) = (self.unique("carry"), |body| Term::lambdas([Pattern::Bind("x".into())], body));
        let text = Term::call(self.pick(&["json.encode", "json.pretty"]), [Term::name("x")]);
        let lost = Term::call("fail", [Term::Text("lost".to_owned())]);
        let read = Pattern::Data(Box::new(Form::Constructor("Ok")), vec![Pattern::Bind("y".into())]);
        let parts = [Term::call("json.decode", [text]), Term::Bool(true), Term::name("y"), Term::Bool(true), lost];
        let back = Form::Match(vec![vec![read], vec![Pattern::Any]]).of(parts);
        let from_and_to = |ty: Type| Type::function([ty.clone()], ty);
        let generic = Form::Annotated(from_and_to(Head::Constrained("data".to_owned()).of([]))).of([lambda(back)]);
        let values = vec![Term::written_as(generic, Term::UNIT)];
        let mut definitions =
            vec![Definition { binder: Binder::Let(Pattern::Bind(name.clone())), values, known: Vec::new() }];
        for _ in 0..self.rng.usize(1..4) {
            let ty = from_and_to(self.data_type());
            let written = Form::Annotated(ty.clone()).of([Term::name(&name)]);
            definitions.push(Definition::of(
                self.known(&ty),
                Term::written_as(written, lambda(Term::call("without_minus_zero", [Term::name("x")]))),
            ));
        }
        definitions
    }

    /// Generic functions, and then a name for the last of them at each of a few types.
    pub(super) fn generic_functions(&mut self) -> Vec<Definition> {
        let (kind, heads) = self.pick(&KINDS[..if self.has_extras { KINDS.len() } else { 2 }]);
        let (mut definitions, mut earlier) = (Vec::new(), Vec::<Template>::new());
        for _ in 0..self.rng.usize(1..4) {
            let template =
                Template { name: self.unique("generic"), seed: self.rng.u64(..), kind, earlier: earlier.clone() };
            let values = vec![Term::written_as(template.at(&Head::Constrained(kind.to_owned())), Term::UNIT)];
            definitions.push(Definition {
                binder: Binder::Let(Pattern::Bind(template.name.clone())),
                values,
                known: Vec::new(),
            });
            earlier.push(template);
        }
        let last = earlier.pop().unwrap();
        for _ in 0..self.rng.usize(1..4) {
            let head = self.pick(&heads[..if self.has_extras { heads.len() } else { 2 }]);
            let written = Form::Annotated(binary(&head)).of([Term::name(&last.name)]);
            definitions.push(Definition::of(self.known(&binary(&head)), Term::written_as(written, last.at(&head))));
        }
        definitions
    }
}
