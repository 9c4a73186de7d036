//! Grows a term of a wanted type. Names come from a small pool, so shadowing is common, and every
//! recursion counts down, so programs end.
//!
//! Each program weights the rules in its own way, so that some have much of one construct.

mod calls;
mod collection;
mod data;
mod definition;
mod effect;
mod elimination;
mod generic;
mod introduction;
mod number;
mod outside;
mod pattern;
mod program;
mod recursion;
mod scope;
mod walk;
mod wide;

use fastrand::Rng;

pub use self::data::data_types;
pub use self::program::{generate, generate_for_types};
use self::scope::Known;
use super::term::{Name, Term};
use super::types::{Head, Label, Type};

/// Which constructs a program may use. Each has those of the ones before it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Fragment {
    /// Functions, `let`, `let rec`, numbers, Booleans, operators and `if`.
    Calculus,
    /// Every construct, in one file that does little work.
    Everything,
    /// Modules, files and warnings, so it must run as a process of its own.
    Process,
    /// In place of files and warnings: entries of a REPL that fail midway.
    Session,
    /// In place of those entries: input, deep recursion, very wide terms, and exports with calls.
    Project,
}

/// Among them, words that JavaScript reserves and names that the emitter likes to use itself.
const NAMES: [&str; 10] = ["x", "y", "n", "f", "x'", "class", "result", "value", "depth", "last"];
const LABELS: [Label; 5] = ["tag", "__proto__", "size", "y'", "end"];

struct Generator {
    rng: Rng,
    /// Decides this program's weights.
    taste: u64,
    fragment: Fragment,
    /// Whether it may use what `--target ts-types` refuses: fractions and collections.
    has_extras: bool,
    scope: Vec<Known>,
    fresh: usize,
    /// Whether the term will run thousands of times, and so must not print.
    is_quiet: bool,
}

/// A way to grow something from a wanted type and a depth: its weight, the least fragment that has
/// it, and the way itself, which may find that it does not apply.
type Rule<T = Term> = (u32, Fragment, fn(&mut Generator, &Type, usize) -> Option<T>);

impl Generator {
    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    fn one_in(&mut self, chances: usize) -> bool {
        self.rng.usize(..chances) == 0
    }

    fn has_data(&self) -> bool {
        self.fragment > Fragment::Calculus
    }

    /// Whether any term may be a `Date` or a `Serial`. Their code is slow to compile, so few programs have many.
    fn has_conversions(&self) -> bool {
        self.has_extras && self.taste.is_multiple_of(7)
    }

    /// A position among `weights`, of which this program has raised a few.
    fn weighted(&mut self, weights: impl ExactSizeIterator<Item = (u32, Fragment)>) -> usize {
        let mut taste = Rng::with_seed(self.taste ^ weights.len() as u64);
        let own = |(weight, least)| weight * [1, 2, 2, 8][taste.usize(..4)] * u32::from(least <= self.fragment);
        let weights: Vec<u32> = weights.map(own).collect();
        let mut point = self.rng.u32(..weights.iter().sum::<u32>());
        weights.iter().position(|&weight| point.checked_sub(weight).map(|rest| point = rest).is_none()).unwrap()
    }

    /// Tries rules until one applies. One of them always must.
    fn by_rule<T>(&mut self, rules: &[Rule<T>], ty: &Type, depth: usize) -> T {
        loop {
            let index = self.weighted(rules.iter().map(|&(weight, least, _)| (weight, least)));
            if let Some(grown) = rules[index].2(self, ty, depth) {
                return grown;
            }
        }
    }

    fn unique(&mut self, prefix: &str) -> Name {
        self.fresh += 1;
        format!("{prefix}{}", self.fresh).into()
    }

    fn any_type(&mut self, depth: usize) -> Type {
        self.ty(depth, false)
    }

    fn ty(&mut self, depth: usize, comparable: bool) -> Type {
        if self.one_in(4)
            && let Some(abstract_type) = self.witnessed_type(comparable)
        {
            return abstract_type;
        }
        use Fragment::{Calculus, Everything};
        let extra = u32::from(self.has_extras);
        let heads = [
            (8, Calculus, Head::Nat),
            (2, Calculus, Head::Bool),
            (2, Everything, Head::Text),
            (1, Everything, Head::Unit),
            (2, Everything, Head::Int),
            (extra, Everything, Head::Float),
            (extra, Everything, Head::Rational),
            (if comparable { 0 } else { 4 }, Calculus, Head::Function),
            (3, Everything, Head::Tuple),
            (4, Everything, Head::List),
            (3, Everything, Head::Record(Vec::new(), None)),
            (2, Everything, Head::Data("Option")),
            (2, Everything, Head::Data("Tree")),
            (1, Everything, Head::Data("Chain")),
            (2 * extra, Everything, Head::Data(self.pick(&["Dict", "Set"]))),
            (if comparable { 0 } else { 2 * extra }, Everything, Head::Data("Array")),
            (3 * u32::from(self.has_conversions()), Everything, self.pick(&[Head::Date, Head::Serial])),
            (1, Everything, Head::Data(self.pick(&["Box", "Outcome", "Order"]))),
        ];
        let heads = &heads[..if depth == 0 { 7 } else { heads.len() }];
        let head = heads[self.weighted(heads.iter().map(|(weight, least, _)| (*weight, *least)))].2.clone();
        let count = match head {
            Head::Record(..) => return self.record_type(&LABELS, depth - 1, comparable),
            Head::Data("Dict") => return head.of([self.ty(depth - 1, true), self.ty(depth - 1, comparable)]),
            Head::Data("Set") => return head.of([self.ty(depth - 1, true)]),
            Head::Tuple => self.pick(&[2, 2, 3, 4]),
            Head::Function => 2,
            Head::List | Head::Data("Option" | "Chain" | "Box" | "Array") => 1,
            _ => 0,
        };
        head.of((0..count).map(|_| self.ty(depth - 1, comparable)))
    }

    /// A record of some of `labels`, which may be none.
    fn record_type(&mut self, labels: &[Label], depth: usize, comparable: bool) -> Type {
        let labels: Vec<Label> = labels.iter().copied().filter(|_| self.rng.bool()).collect();
        Type::record(labels.into_iter().map(|label| (label, self.ty(depth, comparable))).collect(), None)
    }

    fn term(&mut self, ty: &Type, depth: usize) -> Term {
        if ty.head == Head::Deferred {
            return self.term(&ty.parts[0], depth);
        }
        if self.rng.usize(..depth + 3) < 2
            && let Some(used) = self.use_scope(ty, depth)
        {
            return used;
        }
        if depth == 0 || self.rng.bool() { self.introduction(ty, depth) } else { self.elimination(ty, depth - 1) }
    }

    fn terms<'t>(&mut self, types: impl IntoIterator<Item = &'t Type>, depth: usize) -> Vec<Term> {
        types.into_iter().map(|ty| self.term(ty, depth)).collect()
    }
}
