//! Walks over lists that a back end may write in a special way: callbacks and sorting.

use super::Generator;
use crate::generator::term::{Binder, Form, Pattern, Term};
use crate::generator::types::{Head, Type};

impl Generator {
    /// The words or characters of a text, given to one or two functions of lists.
    pub(super) fn text_walk(&mut self) -> Term {
        let text = Head::Text.of([]);
        let spaced = (0..self.rng.usize(..6)).flat_map(|_| {
            let space = self.pick(&[" ", "\n\t", "\u{2003}", ""]);
            [self.term(&text, 1), Term::Text(space.to_owned())]
        });
        let whole = Term::call("string.join", [Term::Text(String::new()), Form::List.of(spaced)]);
        let (pieces, made) = (self.unique("pieces"), Term::call(self.pick(&["string.words", "string.chars"]), [whole]));
        let mut walks = vec![self.walk(Term::name(&pieces))];
        walks.extend(self.one_in(4).then(|| self.walk(Term::name(&pieces))));
        // The same functions may get an ordinary list too.
        let ordinary = Form::List.of([self.term(&text, 0)]);
        walks.push(self.walk(ordinary));
        Term::bind(&pieces, made, Form::Tuple.of(walks))
    }

    fn walk(&mut self, list: Term) -> Term {
        let text = Head::Text.of([]);
        let [total, piece] = ["total", "piece"].map(|prefix| self.unique_known(prefix, &text));
        let known = [total.clone(), piece.clone()];
        let more = self.within(&known, |this| this.term(&text, 1));
        let joined = Term::operator("++", Term::operator("++", total.term.clone(), piece.term.clone()), more);
        let step = Term::lambdas(known.map(|one| one.pattern()), joined);
        let is_long = Term::operator(">", Term::call("string.length", [piece.term.clone()]), Term::nat(1));
        let (test, start) = (Term::lambda(piece.pattern(), is_long), Term::Text(String::new()));
        match self.rng.usize(..8) {
            0 => Term::call("fold", [step, start, list]),
            1 => Term::call("fold_right", [step, list, start]),
            2 => Term::call(self.pick(&["filter", "take_while", "drop_while", "find", "any", "count"]), [test, list]),
            3 => Term::call(self.pick(&["take", "drop", "nth"]), [Term::nat(2), list]),
            4 => Term::call(self.pick(&["length", "reverse", "enumerate", "sort", "show", "head"]), [list]),
            5 => Term::call(self.pick(&["zip", "append"]), [list, Form::List.of([start])]),
            _ => self.own_fold(step, start, list),
        }
    }

    /// A recursive function that applies its first parameter to two arguments, and may hand it to the library.
    fn own_fold(&mut self, step: Term, start: Term, list: Term) -> Term {
        let [go, f, xs, x, rest] = ["go", "f", "xs", "x", "rest"].map(|prefix| self.unique(prefix));
        let onward = Term::call(&go, [Term::name(&f), Term::name(&rest)]);
        let first = match self.rng.usize(..4) {
            0 => Term::call("fold", [Term::name(&f), Term::name(&x), Form::List.of([Term::name(&x)])]),
            1 => Term::call(
                "show",
                [Term::call("map", [Term::call(&f, [Term::name(&x)]), Form::List.of([start.clone()])])],
            ),
            _ => Term::name(&x),
        };
        let later = self.unique("later");
        let combined = Term::bind(&later, onward, Term::call(&f, [first, Term::name(&later)]));
        let arms = vec![
            vec![Pattern::Data(Box::new(Form::List), Vec::new())],
            vec![Pattern::Cons(Box::new([Pattern::Bind(x), Pattern::Bind(rest)]))],
        ];
        let body = Form::Match(arms).of([Term::name(&xs), Term::Bool(true), start, Term::Bool(true), combined]);
        let function = Term::lambdas([f, xs].map(Pattern::Bind), body);
        Form::Define(Binder::Rec(vec![go.clone()])).of([function, Term::call(&go, [step, list])])
    }

    /// Values of one type in order, and how the first two compare.
    pub(super) fn ranking(&mut self) -> Term {
        let ty: Type = self.ty(2, true);
        let mut value = || Form::Annotated(ty.clone()).of([self.quietly(&[], |this| this.introduction(&ty, 2))]);
        let values: Vec<Term> = (0..9).map(|_| value()).collect();
        let [a, b] = [0, 1].map(|index| values[index].clone());
        let numbered = Term::call("enumerate", [Form::List.of(values)]);
        Form::Tuple.of([
            Term::call("map", [Term::name("fst"), Term::call("sort_by", [Term::name("snd"), numbered])]),
            Term::call("compare", [a.clone(), b.clone()]),
            Term::call("compare", [a.clone(), a.clone()]),
            Term::operator("==", a, b),
        ])
    }
}
