//! Terms that are long or wide, past the sizes at which lambdac changes its method.

use super::Generator;
use super::scope::Known;
use crate::generator::term::{Binder, Form, Pattern, Term};
use crate::generator::types::{Label, Type};

const MANY_LABELS: [Label; 14] = ["a", "b", "c", "d", "e", "f", "g", "h", "i", "j", "k", "l", "m", "n"];

impl Generator {
    pub(super) fn wide(&mut self) -> Term {
        let most = if self.one_in(8) { self.pick(&[1100, 4200]) } else { self.pick(&[12, 20, 40, 80]) };
        let count = self.rng.usize(most * 11 / 12..most);
        let seed = self.unique_known("seed", &Type::NAT);
        let body = self.quietly(std::slice::from_ref(&seed), |this| match this.rng.usize(..8) {
            6 => this.many_arms(count.min(70) * 3, &seed.term),
            0 | 1 => this.many_parameters(count.min(1100)),
            2 => this.many_definitions(count),
            3 => (0..count.min(80)).fold(seed.term.clone(), |otherwise, number| {
                Form::If.of([
                    this.comparison(seed.term.clone(), Term::nat(number)),
                    this.term(&Type::NAT, 1),
                    otherwise,
                ])
            }),
            4 => (0..count.min(80)).fold(Term::Bool(true), |left, _| {
                Term::operator(this.pick(&["&&", "||"]), left, this.term(&Type::BOOL, 1))
            }),
            5 => Form::List.of((0..count.min(80)).map(|_| this.term(&Type::NAT, 1))),
            _ => {
                let record = Form::Record(MANY_LABELS.into()).of(MANY_LABELS.map(|_| this.term(&Type::NAT, 0)));
                Form::Update(this.pick(&MANY_LABELS)).of([record, seed.term.clone()])
            }
        });
        Term::call("map", [Term::lambda(seed.pattern(), body), Form::List.of(self.terms([&Type::NAT; 2], 1))])
    }

    /// A `match` on many numbers, or on their text.
    fn many_arms(&mut self, count: usize, subject: &Term) -> Term {
        let is_text = self.rng.bool();
        let mut parts = vec![if is_text { Term::call("show", [subject.clone()]) } else { subject.clone() }];
        let mut arms = Vec::new();
        for position in 0..=count {
            let number = if self.rng.bool() { Term::nat(position) } else { self.literal(&Type::NAT).unwrap() };
            let literal = match number {
                Term::Nat(number) if is_text => Term::Text(number.to_string()),
                number => number,
            };
            arms.push(vec![if position == count { Pattern::Any } else { Pattern::Literal(literal.into()) }]);
            parts.extend([Term::Bool(true), Term::nat(position)]);
        }
        Form::Match(arms).of(parts)
    }

    fn many_definitions(&mut self, count: usize) -> Term {
        let numbers: Vec<Known> = (0..count).map(|_| self.unique_known("link", &Type::NAT)).collect();
        let mut previous = self.term(&Type::NAT, 0);
        let mut values = Vec::new();
        for number in &numbers {
            let step = self.term(&Type::NAT, 0);
            values.push(Term::operator(
                self.pick(&["+", "+", "-"]),
                std::mem::replace(&mut previous, number.term.clone()),
                step,
            ));
        }
        numbers.iter().zip(values).rfold(previous, |body, (number, value)| Term::bind(&number.name, value, body))
    }

    /// A loop that shuffles its parameters, given its arguments in two lots.
    fn many_parameters(&mut self, count: usize) -> Term {
        let parameters: Vec<Known> = (0..count).map(|_| self.unique_known("slot", &Type::NAT)).collect();
        let [go, rounds, partial] = ["go", "rounds", "partial"].map(|prefix| self.unique(prefix));
        let mut names: Vec<Term> = parameters.iter().map(|parameter| parameter.term.clone()).collect();
        let all = Form::List.of(names.clone());
        self.rng.shuffle(&mut names);
        let again = Term::call(&go, [Term::call("pred", [Term::name(&rounds)])]).apply(names);
        let body = Form::If.of([Term::call("iszero", [Term::name(&rounds)]), all, again]);
        let function =
            Term::lambdas([Pattern::Bind(rounds)].into_iter().chain(parameters.iter().map(Known::pattern)), body);
        let mut early = self.terms(vec![&Type::NAT; count], 0);
        let late = early.split_off(self.rng.usize(..count));
        let callee = if self.rng.bool() { Term::name(&go) } else { Term::call("id", [Term::name(&go)]) };
        let uses = Term::bind(&partial, callee.apply([Term::nat(2)]).apply(early), Term::name(&partial).apply(late));
        Form::Define(Binder::Rec(vec![go])).of([function, uses])
    }
}
