//! Dictionaries, sets and arrays.

use super::Generator;
use crate::generator::term::{Form, Pattern, Term};
use crate::generator::types::{Head, Type};

/// `dict.of_list` or the like, and the type of the elements of its list.
pub fn maker(ty: &Type) -> (&'static str, Type) {
    match ty.head {
        Head::Data("Dict") => ("dict.of_list", Head::Tuple.of(ty.parts.clone())),
        Head::Data("Set") => ("set.of_list", ty.parts[0].clone()),
        _ => ("array.of_list", ty.parts[0].clone()),
    }
}

impl Generator {
    pub(super) fn collection(&mut self, ty: &Type, depth: usize) -> Term {
        let (function, element) = maker(ty);
        // Enough for a tree to rotate.
        let count = self.pick(&[0, 1, 2, 3, 9]);
        let made = Term::call(function, [Form::List.of((0..count).map(|_| self.term(&element, depth / count.max(1))))]);
        // The elements of an empty array would keep an open type.
        if ty.variables().is_empty() { Form::Annotated(ty.clone()).of([made]) } else { made }
    }

    /// A change to an array in scope, at a position that it has.
    pub(super) fn store(&mut self, depth: usize) -> Option<Term> {
        let known = self.recent(|known| known.ty.head == Head::Data("Array") && known.generic.is_empty())?;
        let (name, element) = (self.unique("array"), self.term(&known.ty.parts[0], depth));
        let (array, index) = (Term::name(&name), self.term(&Type::NAT, 0));
        let length = Term::call("array.length", [array.clone()]);
        let position = Term::operator("%", index, length.clone());
        let change = match self.rng.usize(..4) {
            0 => Term::call("array.push", [element, array]),
            1 => Term::call("const", [Term::UNIT, Term::call("array.pop", [array])]),
            2 => Term::call("array.push", [Term::call("array.get", [position, array.clone()]), array]),
            _ => Term::call("array.set", [position, element, array]),
        };
        Some(Term::bind(&name, known.term, Term::call("when", [Term::operator(">", length, Term::nat(0)), change])))
    }

    /// Many versions of one dictionary, each made from the last. Some are kept, and then read in another order.
    pub(super) fn history(&mut self) -> Term {
        let (round, [kept, latest, old]) =
            (self.unique_known("round", &Type::NAT), ["kept", "latest", "old"].map(|prefix| self.unique(prefix)));
        let modulo = |number: Term, divisor| Term::operator("%", number, Term::nat(divisor));
        let [part, other] = [true, false].map(|_| {
            let ty = self.ty(1, true);
            self.quietly(&[], |this| this.introduction(&ty, 1))
        });
        let (shape, distinct) = (self.rng.usize(..7), self.pick(&[5, 61, 1000]));
        let key = |number: Term| match (shape, modulo(Term::operator("*", number, Term::nat(37)), distinct)) {
            (0, number) => number,
            (1, number) => Term::call("show", [number]),
            (2, number) => Form::Tuple.of([part.clone(), number]),
            (3, number) => Form::Tuple.of([modulo(number.clone(), 7), number]),
            (4, number) => Form::Record(vec!["size", "end"]).of([number, part.clone()]),
            (5, number) => Form::Constructor("Box").of([part.clone(), number]),
            (_, number) => Form::List.of([Form::Tuple.of([number, part.clone()])]),
        };
        let value = if self.one_in(4) { Form::Tuple.of([round.term.clone(), other]) } else { round.term.clone() };
        let is_kept = Term::call("iszero", [modulo(round.term.clone(), self.pick(&[1, 13, 45]))]);
        let step = Form::Tuple.of([
            Form::If.of([is_kept, Term::operator("::", Term::name(&latest), Term::name(&kept)), Term::name(&kept)]),
            Term::call("dict.set", [key(round.term.clone()), value, Term::name(&latest)]),
        ]);
        let state = Pattern::Data(Box::new(Form::Tuple), vec![Pattern::Bind(kept), Pattern::Bind(latest)]);
        let start = Form::Tuple.of([Form::List.of([]), Term::call("dict.of_list", [Form::List.of([])])]);
        let rounds = Term::call("range", [Term::nat(0), Term::nat(self.rng.usize(30..200))]);
        let versions =
            Term::call("fst", [Term::call("fold", [Term::lambdas([state, round.pattern()], step), start, rounds])]);
        let probe = key(Term::nat(self.rng.usize(..200)));
        let looks = [
            Term::call("dict.size", [Term::name(&old)]),
            Term::call("dict.get", [probe.clone(), Term::name(&old)]),
            Term::call("dict.last", [Term::call("dict.remove", [probe, Term::name(&old)])]),
        ];
        let look = Form::Tuple.of(looks.into_iter().take(self.rng.usize(2..=3)));
        let ordered = if self.rng.bool() { versions } else { Term::call("reverse", [versions]) };
        Term::call("map", [Term::lambda(Pattern::Bind(old), look), ordered])
    }

    /// An array that grows old while new values are stored in it, and what it then holds.
    pub(super) fn refill(&mut self, rounds: usize) -> Term {
        let element = self.any_type(1);
        let (array, round) = (Term::Name(self.unique("slots")), self.unique_known("round", &Type::NAT));
        let [first, stored, pushed] =
            [0; 3].map(|_| self.quietly(std::slice::from_ref(&round), |this| this.introduction(&element, 1)));
        let position = Term::operator(
            "%",
            Term::operator("*", round.term.clone(), Term::nat(7)),
            Term::call("array.length", [array.clone()]),
        );
        let grows = Term::call("iszero", [Term::operator("%", round.term.clone(), Term::nat(4))]);
        let body = Term::call("array.set", [position, stored, array.clone()])
            .then(Term::call("when", [grows, Term::call("array.push", [pushed, array.clone()])]));
        let repeat = Term::call(
            "for",
            [Term::call("range", [Term::nat(0), Term::nat(rounds)]), Term::lambda(round.pattern(), body)],
        );
        let Term::Name(name) = &array else { unreachable!() };
        let made = match self.one_in(3) {
            true => {
                Term::call("array.make", [Term::nat(70), Term::lambda(round.pattern(), first).apply([Term::nat(0)])])
            }
            false => Term::call("array.init", [Term::nat(3), Term::lambda(round.pattern(), first)]),
        };
        Term::bind(name, made, repeat.then(Term::call("print", [array.clone()])))
    }
}
