//! Dictionaries, sets and arrays.

use super::Generator;
use crate::generator::term::{Form, Term};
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
        let made = Term::call("array.init", [Term::nat(3), Term::lambda(round.pattern(), first)]);
        Term::bind(name, made, repeat.then(Term::call("print", [array.clone()])))
    }
}
