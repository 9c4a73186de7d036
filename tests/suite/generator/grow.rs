//! Grows a term of a wanted type. Names come from a small pool, so shadowing is common, and every
//! recursion counts down, so programs end.

use fastrand::Rng;

use super::term::{Form, Name, Pattern, Term};

/// Which constructs a program may use.
#[derive(Clone, Copy, PartialEq)]
pub enum Fragment {
    /// Functions, `let`, `let rec`, numbers, Booleans, operators and `if`.
    Calculus,
    Everything,
}

#[derive(Clone, PartialEq)]
enum Type {
    Nat,
    Bool,
    Unit,
    Text,
    Tree,
    Function(Box<Type>, Box<Type>),
    Pair(Box<Type>, Box<Type>),
    List(Box<Type>),
    Option(Box<Type>),
    /// With the fields of `LABELS`.
    Record(Box<Type>, Box<Type>),
}

/// Among them, words that JavaScript reserves and names that the emitter likes to use itself.
const NAMES: [&str; 10] = ["x", "y", "n", "f", "x'", "class", "result", "value", "depth", "last"];
const LABELS: [&str; 2] = ["tag", "__proto__"];
const TEXTS: [&str; 7] =
    ["", "a", "é\n", "😀", "\u{FF5E}\"\\", "</script>\u{2028}`${", "long enough to be joined as a rope\u{1B}"];
const EDGES: [u128; 7] = [1 << 26, 94_906_266, 1 << 31, 1 << 52, 1 << 53, 1 << 63, 1 << 64];

/// Something in scope.
#[derive(Clone)]
struct Known {
    name: Name,
    /// How to use it: its name, or for a recursive function a call that counts down.
    term: Term,
    ty: Type,
    is_var: bool,
}

struct Generator {
    rng: Rng,
    fragment: Fragment,
    scope: Vec<Known>,
    fresh: usize,
}

pub fn generate(seed: u64, fragment: Fragment) -> Term {
    Generator { rng: Rng::with_seed(seed), fragment, scope: Vec::new(), fresh: 0 }.items(8)
}

fn function(parameter: Type, result: Type) -> Type {
    Type::Function(Box::new(parameter), Box::new(result))
}

fn name(name: &Name) -> Term {
    Term::Name(name.clone())
}

impl Generator {
    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    /// One of the first `calculus` choices, or of all `everything` if the fragment allows.
    fn choose(&mut self, calculus: usize, everything: usize) -> usize {
        self.rng.usize(..if self.fragment == Fragment::Calculus { calculus } else { everything })
    }

    fn unique(&mut self, prefix: &str) -> Name {
        self.fresh += 1;
        format!("{prefix}{}", self.fresh).into()
    }

    fn ty(&mut self, depth: usize, with_functions: bool) -> Type {
        let choice = if depth == 0 { [0, 0, 0, 3, 6, 7][self.choose(4, 6)] } else { self.choose(6, 14) };
        let mut part = || Box::new(self.ty(depth - 1, with_functions));
        match choice {
            3 => Type::Bool,
            4 | 5 if with_functions => Type::Function(part(), part()),
            6 => Type::Text,
            7 => Type::Unit,
            8 => Type::Tree,
            9 => Type::Pair(part(), part()),
            10 | 11 => Type::List(part()),
            12 => Type::Option(part()),
            13 => Type::Record(part(), part()),
            _ => Type::Nat,
        }
    }

    fn within<T>(&mut self, known: Vec<Known>, grow: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.clone();
        self.scope.retain(|old| known.iter().all(|new| new.name != old.name));
        self.scope.extend(known);
        let grown = grow(self);
        self.scope = outer;
        grown
    }

    fn known(&mut self, ty: &Type) -> Known {
        let name: Name = self.pick(&NAMES).into();
        Known { term: Term::Name(name.clone()), name, ty: ty.clone(), is_var: false }
    }

    fn items(&mut self, count: usize) -> Term {
        match count {
            0 => Term::UNIT,
            _ if count > 2 && self.rng.bool() => self.definition(3, |this| this.items(count - 1)),
            _ => {
                let ty = self.ty(2, false);
                Term::Form(Form::Item, vec![self.term(&ty, 4), self.items(count - 1)])
            }
        }
    }

    /// Defines something, and then goes on with `rest`.
    fn definition(&mut self, depth: usize, rest: impl FnOnce(&mut Self) -> Term) -> Term {
        let ty = self.ty(2, true);
        let known = self.known(&ty);
        let target = known.name.clone();
        match self.choose(5, 9) {
            0 | 1 => self.recursive(&ty, depth, rest),
            5 | 6 => Term::Form(
                Form::Var,
                vec![
                    self.term(&ty, depth),
                    Term::scope([target], self.within(vec![Known { is_var: true, ..known }], rest)),
                ],
            ),
            7 => Term::bind(Pattern::Deferred(target), self.term(&ty, depth), self.within(vec![known], rest)),
            _ => {
                let (pattern, bound) = self.total_pattern(&ty);
                Term::bind(pattern, self.term(&ty, depth), self.within(bound, rest))
            }
        }
    }

    /// One or two functions `f count a b`, which call each other with a smaller count.
    fn recursive(&mut self, result: &Type, depth: usize, rest: impl FnOnce(&mut Self) -> Term) -> Term {
        let names: Vec<Name> = (0..self.rng.usize(1..=2)).map(|_| self.unique("go")).collect();
        let parameters: Vec<[Type; 2]> = names
            .iter()
            .map(|_| [if self.rng.bool() { result.clone() } else { self.ty(1, true) }, self.ty(0, true)])
            .collect();
        let calls = |count: Term| {
            let call = |(f, [a, b]): (&Name, &[Type; 2])| Known {
                name: f.clone(),
                term: name(f).apply(count.clone()),
                ty: function(a.clone(), function(b.clone(), result.clone())),
                is_var: false,
            };
            names.iter().zip(&parameters).map(call).collect::<Vec<_>>()
        };
        let mut parts = Vec::new();
        for types in &parameters {
            let (count, [a, b]) = (self.unique("count"), types.clone().map(|ty| self.known(&ty)));
            let counter = Known { name: count.clone(), term: name(&count), ty: Type::Nat, is_var: false };
            let inner = calls(Term::operator("-", name(&count), Term::nat(1)));
            let branches = self.within(vec![counter, a.clone()], |this| {
                this.within(vec![b.clone()], |this| {
                    [
                        this.term(result, 1),
                        this.within(inner.clone(), |this| this.recursive_step(result, &inner, depth)),
                    ]
                })
            });
            let body =
                Term::Form(Form::If, [Term::library("iszero", [name(&count)])].into_iter().chain(branches).collect());
            let lambdas = [count, a.name, b.name]
                .into_iter()
                .rfold(body, |body, parameter| Term::lambda(Pattern::Bind(parameter), body));
            parts.push(Term::scope(names.clone(), lambdas));
        }
        let outer = calls(Term::nat(self.rng.u64(1..5)));
        parts.push(Term::scope(names.clone(), self.within(outer, rest)));
        Term::Form(Form::Rec(names), parts)
    }

    /// Favours the shapes that become loops: a call in tail position, or under a constructor.
    fn recursive_step(&mut self, ty: &Type, calls: &[Known], depth: usize) -> Term {
        let depth = depth.saturating_sub(1);
        match (self.rng.usize(..8), ty) {
            (0, _) => self.term(ty, depth),
            (1, _) => Term::Form(
                Form::If,
                vec![
                    self.term(&Type::Bool, 1),
                    self.recursive_step(ty, calls, depth),
                    self.recursive_step(ty, calls, depth),
                ],
            ),
            (2..6, Type::List(element)) => {
                Term::operator("::", self.term(element, depth), self.recursive_step(ty, calls, depth))
            }
            (2..6, Type::Tree) => {
                let mut parts = vec![self.term(ty, 0), self.term(&Type::Nat, 1), self.term(ty, 0)];
                parts[self.pick(&[0, 2])] = self.recursive_step(ty, calls, depth);
                Term::Form(Form::Constructor("Fork"), parts)
            }
            _ => {
                let call = self.pick(calls);
                self.applied(call.term, &call.ty, ty, depth)
            }
        }
    }

    /// `term` of type `from`, applied to as many arguments as give the type `to`.
    fn applied(&mut self, term: Term, from: &Type, to: &Type, depth: usize) -> Term {
        match from {
            Type::Function(parameter, result) if from != to => {
                let argument = self.term(parameter, depth);
                self.applied(term.apply(argument), result, to, depth)
            }
            _ => term,
        }
    }

    fn term(&mut self, ty: &Type, depth: usize) -> Term {
        fn leads_to(from: &Type, to: &Type) -> bool {
            from == to || matches!(from, Type::Function(_, result) if leads_to(result, to))
        }
        let usable: Vec<Known> = self
            .scope
            .iter()
            .filter(|known| known.ty == *ty || (depth > 0 && leads_to(&known.ty, ty)))
            .cloned()
            .collect();
        if !usable.is_empty() && self.rng.usize(..depth + 3) < 2 {
            let known = self.pick(&usable);
            return self.applied(known.term, &known.ty, ty, depth.saturating_sub(1));
        }
        if depth == 0 || self.rng.bool() { self.introduction(ty, depth) } else { self.elimination(ty, depth - 1) }
    }

    /// A term that makes a value of `ty`.
    fn introduction(&mut self, ty: &Type, depth: usize) -> Term {
        let (is_leaf, inner) = (depth == 0, depth.saturating_sub(1));
        let constructor = |name, parts| Term::Form(Form::Constructor(name), parts);
        match ty {
            Type::Nat if is_leaf && self.rng.usize(..5) == 0 => {
                Term::Nat((self.pick(&EDGES) + self.rng.u128(..5) - 2).into())
            }
            Type::Nat if is_leaf => Term::nat(self.rng.u64(..10)),
            Type::Nat => self.arithmetic(inner),
            Type::Bool if is_leaf => Term::Bool(self.rng.bool()),
            Type::Bool => self.condition(inner),
            Type::Unit if is_leaf => Term::UNIT,
            Type::Unit => self.effect(inner),
            Type::Text if is_leaf => Term::Text(self.pick(&TEXTS).to_owned()),
            Type::Text => self.text(inner),
            Type::Tree if is_leaf => constructor("Leaf", vec![]),
            Type::Tree if self.rng.bool() => constructor("Twig", vec![self.term(&Type::Nat, inner)]),
            Type::Tree => {
                constructor("Fork", vec![self.term(ty, inner), self.term(&Type::Nat, inner), self.term(ty, inner)])
            }
            Type::Option(_) if self.rng.usize(..3) == 0 => constructor("None", vec![]),
            Type::Option(part) => constructor("Some", vec![self.term(part, inner)]),
            Type::Pair(a, b) => Term::Form(Form::Tuple, vec![self.term(a, inner), self.term(b, inner)]),
            Type::Record(a, b) => match self.rng.usize(..if is_leaf { 1 } else { 3 }) {
                0 => Term::Form(Form::Record(LABELS.into()), vec![self.term(a, inner), self.term(b, inner)]),
                1 => Term::Form(Form::Update(LABELS[1]), vec![self.term(ty, inner), self.term(b, inner)]),
                _ => Term::Form(
                    Form::Child(LABELS[0]),
                    vec![self.term(a, inner), Term::Form(Form::Record(vec![LABELS[1]]), vec![self.term(b, inner)])],
                ),
            },
            Type::List(element) => {
                let other = self.ty(1, true);
                match self.rng.usize(..if is_leaf { 1 } else { 5 }) {
                    0 | 1 => Term::Form(
                        Form::List,
                        (0..self.rng.usize(..5)).map(|_| self.term(element, inner / 2)).collect(),
                    ),
                    2 => Term::operator("::", self.term(element, inner), self.term(ty, inner)),
                    3 => Term::library(
                        "filter",
                        [self.term(&function((**element).clone(), Type::Bool), inner), self.term(ty, inner)],
                    ),
                    _ => Term::library(
                        "map",
                        [
                            self.term(&function(other.clone(), (**element).clone()), inner),
                            self.term(&Type::List(other.into()), inner),
                        ],
                    ),
                }
            }
            Type::Function(parameter, result) => {
                let (pattern, bound) = self.total_pattern(parameter);
                Term::lambda(pattern, self.within(bound, |this| this.term(result, inner)))
            }
        }
    }

    fn arithmetic(&mut self, depth: usize) -> Term {
        match self.choose(9, 10) {
            0 => Term::library(self.pick(&["succ", "pred"]), [self.term(&Type::Nat, depth)]),
            9 => Term::library("string.length", [self.term(&Type::Text, depth)]),
            _ => {
                let (operator, left, right) = (
                    self.pick(&["+", "+", "-", "*", "/", "%"]),
                    self.term(&Type::Nat, depth),
                    self.term(&Type::Nat, depth / 2),
                );
                let is_guarded = matches!(operator, "/" | "%") && self.rng.usize(..10) > 0;
                Term::operator(operator, left, if is_guarded { Term::library("succ", [right]) } else { right })
            }
        }
    }

    fn condition(&mut self, depth: usize) -> Term {
        let (operators, ty): (&[_], _) = match self.choose(5, 6) {
            0 => return Term::library("iszero", [self.term(&Type::Nat, depth)]),
            5 => return Term::library("not", [self.term(&Type::Bool, depth)]),
            1 => (&["&&", "||"], Type::Bool),
            2 => (&["==", "!="], self.ty(2, false)),
            _ => (&["<", "<=", ">", ">="], Type::Nat),
        };
        Term::operator(self.pick(operators), self.term(&ty, depth), self.term(&ty, depth))
    }

    fn text(&mut self, depth: usize) -> Term {
        let (any, comparable) = (self.ty(2, true), self.ty(2, false));
        let shown = match self.rng.usize(..5) {
            0 | 1 => return Term::operator("++", self.term(&Type::Text, depth), self.term(&Type::Text, depth)),
            2 => Term::library("compare", [self.term(&comparable, depth), self.term(&comparable, depth)]),
            3 => Term::Form(
                Form::Child(LABELS[0]),
                vec![self.term(&any, depth), self.term(&Type::Record(Type::Nat.into(), comparable.into()), depth)],
            ),
            _ => self.term(&any, depth),
        };
        Term::library("show", [shown])
    }

    fn effect(&mut self, depth: usize) -> Term {
        let variables: Vec<Known> = self.scope.iter().filter(|known| known.is_var).cloned().collect();
        match self.rng.usize(..30) {
            0 => Term::library("assert", [self.term(&Type::Bool, depth)]),
            1..4 => Term::library("when", [self.term(&Type::Bool, depth), self.term(&Type::Unit, depth)]),
            4..8 => {
                let round = self.unique("round");
                let counter = Known { name: round.clone(), term: name(&round), ty: Type::Nat, is_var: false };
                let step = Term::Form(Form::Assign, vec![name(&round), Term::library("succ", [name(&round)])]);
                let body = self.within(vec![counter], |this| this.effect(depth.saturating_sub(1))).then(step);
                let repeat = Term::library("while", [Term::operator("<", name(&round), Term::nat(3)), body]);
                Term::Form(Form::Var, vec![Term::nat(0), Term::scope([round], repeat)])
            }
            8..22 if !variables.is_empty() => {
                let variable = self.pick(&variables);
                Term::Form(Form::Assign, vec![variable.term, self.term(&variable.ty, depth)])
            }
            _ => {
                let ty = self.ty(1, true);
                Term::library("print", [self.term(&ty, depth)])
            }
        }
    }

    /// A term that takes some other value apart, or runs something first, and can have any type.
    fn elimination(&mut self, ty: &Type, depth: usize) -> Term {
        let other = self.ty(2, true);
        match self.choose(9, 18) {
            0 | 1 => {
                Term::Form(Form::If, vec![self.term(&Type::Bool, depth), self.term(ty, depth), self.term(ty, depth)])
            }
            2..5 => self.definition(depth, |this| this.term(ty, depth)),
            5 => self.term(&function(other.clone(), ty.clone()), depth).apply(self.term(&other, depth)),
            6 => Term::operator("|>", self.term(&other, depth), self.term(&function(other, ty.clone()), depth)),
            7 => {
                let curried = function(other, function(self.ty(0, true), ty.clone()));
                let function = self.term(&curried, depth + 1);
                self.applied(function, &curried, ty, depth)
            }
            8 => self.polymorphic(ty, &other, depth),
            9 | 10 => self.effect(depth).then(self.term(ty, depth)),
            11..14 => self.matching(ty, &other, depth),
            14 => Term::Form(
                Form::Field(LABELS[0]),
                vec![self.term(&Type::Record(ty.clone().into(), other.into()), depth)],
            ),
            15 => {
                let step = self.term(&function(ty.clone(), function(other.clone(), ty.clone())), depth + 1);
                Term::library("fold", [step, self.term(ty, depth), self.term(&Type::List(other.into()), depth)])
            }
            16 => {
                let known = self.known(&other);
                Term::lambda(
                    Pattern::Deferred(known.name.clone()),
                    self.within(vec![known], |this| this.term(ty, depth)),
                )
                .apply(self.term(&other, depth))
            }
            _ if self.rng.usize(..8) == 0 => Term::library("fail", [self.term(&Type::Text, 0)]),
            _ => self.hidden_variable(ty, depth),
        }
    }

    /// `let first a b = a in first (first x y) z`, where `first` needs two types.
    fn polymorphic(&mut self, ty: &Type, other: &Type, depth: usize) -> Term {
        let (first, a): (Name, Name) = (self.unique("first"), "a".into());
        let uses = name(&first)
            .apply(name(&first).apply(self.term(ty, depth)).apply(self.term(other, depth)))
            .apply(self.term(&Type::Bool, 0));
        Term::bind(
            Pattern::Bind(first),
            Term::lambda(Pattern::Bind(a.clone()), Term::lambda(Pattern::Any, name(&a))),
            uses,
        )
    }

    /// A `var` behind a function that swaps its value. If `swap` were generalised, a mutant that
    /// uses it at two types would check, and go wrong.
    fn hidden_variable(&mut self, ty: &Type, depth: usize) -> Term {
        let [swap, held, old, new] = ["swap", "held", "old", "new"].map(|prefix| self.unique(prefix));
        let store = Term::Form(Form::Assign, vec![name(&held), Term::Form(Form::List, vec![name(&new)])]);
        let read = Term::library(
            "fold",
            [Term::lambda(Pattern::Any, Term::lambda(Pattern::Bind(old.clone()), name(&old))), name(&new), name(&held)],
        );
        let exchange =
            Term::lambda(Pattern::Bind(new), Term::bind(Pattern::Bind(old.clone()), read, store.then(name(&old))));
        let maker = Term::Form(Form::Var, vec![Term::Form(Form::List, vec![]), Term::scope([held], exchange)]);
        let uses =
            Term::bind(Pattern::Any, name(&swap).apply(self.term(ty, 0)), name(&swap).apply(self.term(ty, depth)));
        Term::bind(Pattern::Bind(swap), maker, uses)
    }

    fn matching(&mut self, ty: &Type, matched: &Type, depth: usize) -> Term {
        let (mut arms, mut parts) = (Vec::new(), vec![self.term(matched, depth)]);
        for remaining in (0..self.rng.usize(2..5)).rev() {
            let mut bound = Vec::new();
            let mut alternatives = vec![self.pattern(matched, if remaining == 0 { 0 } else { 3 }, &mut bound)];
            let mut other_bound = Vec::new();
            let other = self.pattern(matched, 3, &mut other_bound);
            if bound.len() == other_bound.len()
                && bound.iter().zip(&other_bound).all(|(a, b)| a.name == b.name && a.ty == b.ty)
            {
                alternatives.push(other);
            }
            let names = alternatives[0].names();
            let is_guarded = remaining > 0 && self.rng.usize(..3) == 0;
            let [guard, body] = self.within(bound, |this| {
                [if is_guarded { this.term(&Type::Bool, depth) } else { Term::Bool(true) }, this.term(ty, depth)]
            });
            parts.extend([Term::scope(names.clone(), guard), Term::scope(names, body)]);
            arms.push(alternatives);
        }
        Term::Form(Form::Match(arms), parts)
    }

    fn total_pattern(&mut self, ty: &Type) -> (Pattern, Vec<Known>) {
        let mut bound = Vec::new();
        if matches!(ty, Type::Pair(..) | Type::Record(..)) && self.rng.bool() {
            return (self.pattern(ty, 1, &mut bound), bound);
        }
        let known = self.known(ty);
        (Pattern::Bind(known.name.clone()), vec![known])
    }

    fn pattern(&mut self, ty: &Type, depth: usize, bound: &mut Vec<Known>) -> Pattern {
        let choice = self.rng.usize(..4);
        if depth == 0 || choice == 0 || matches!(ty, Type::Function(..)) {
            let Some(free) = NAMES.get(bound.len()).filter(|_| self.rng.usize(..3) > 0) else { return Pattern::Any };
            bound.push(Known { name: (*free).into(), term: Term::Name((*free).into()), ty: ty.clone(), is_var: false });
            return Pattern::Bind((*free).into());
        }
        let mut data = |form, types: &[&Type]| {
            Pattern::Data(Box::new(form), types.iter().map(|ty| self.pattern(ty, depth - 1, bound)).collect())
        };
        match (ty, choice) {
            (Type::Pair(a, b), _) => data(Form::Tuple, &[a, b]),
            (Type::Record(_, b), 1) => data(Form::Record(vec![LABELS[1]]), &[b]),
            (Type::Record(a, b), _) => data(Form::Record(LABELS.into()), &[a, b]),
            (Type::Option(_), 1) => data(Form::Constructor("None"), &[]),
            (Type::Option(part), _) => data(Form::Constructor("Some"), &[part]),
            (Type::Tree, 1) => data(Form::Constructor("Leaf"), &[]),
            (Type::Tree, 2) => data(Form::Constructor("Twig"), &[&Type::Nat]),
            (Type::Tree, _) => data(Form::Constructor("Fork"), &[ty, &Type::Nat, ty]),
            (Type::List(element), 1) => data(Form::List, &vec![&**element; depth - 1]),
            (Type::List(element), _) => {
                Pattern::Cons(Box::new([self.pattern(element, depth - 1, bound), self.pattern(ty, depth - 1, bound)]))
            }
            (Type::Nat, 1) => Pattern::Succ(Box::new(self.pattern(ty, depth - 1, bound))),
            _ => Pattern::Literal(Box::new(self.introduction(ty, 0))),
        }
    }
}
