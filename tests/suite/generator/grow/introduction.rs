//! Terms that make a value of a given type.

use super::{Fragment, Generator, LABELS};
use crate::generator::library::constructors_of;
use crate::generator::term::{Form, Term};
use crate::generator::types::{Head, Type};

const TEXTS: [&str; 16] = [
    "",
    "a",
    "é\n",
    "😀",
    "\u{FF5E}\"\\",
    "</script>\u{2028}`${",
    "long enough to be joined as a rope\u{1B}",
    " a\ta\r\u{A0}",
    "Straße ΟΔΟΣ)\r\n\n",
    "a 😀 and an é, and then some more characters beyond ASCII: 😀😀 é",
    "12",
    "-1_0",
    "-2.5e-3",
    "2/6",
    "-Infinity",
    "18446744073709551617",
];
pub const EDGES: [u128; 8] = [1 << 26, 94_906_266, 1 << 31, 1 << 52, 1 << 53, 1 << 62, 1 << 63, 1 << 64];

impl Generator {
    /// A constant, if `ty` has no parts.
    pub(super) fn literal(&mut self, ty: &Type) -> Option<Term> {
        Some(match ty.head {
            Head::Nat if self.one_in(5) => Term::Nat((self.pick(&EDGES) + self.rng.u128(..5) - 2).into()),
            Head::Nat => Term::nat(self.pick(&[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 12, 30])),
            Head::Int | Head::Float | Head::Rational => self.number(ty),
            Head::Bool => Term::Bool(self.rng.bool()),
            Head::Unit => Term::UNIT,
            Head::Date | Head::Serial => self.converted(ty),
            // Around the lengths at which each back end makes a rope.
            Head::Text if self.one_in(8) => {
                let (piece, length) = (self.pick(&TEXTS), self.pick(&[64, 127, 129, 255, 256, 257, 600]));
                Term::Text(piece.chars().cycle().take(length).collect())
            }
            Head::Text => Term::Text(self.pick(&TEXTS).to_owned()),
            _ => return None,
        })
    }

    pub(super) fn introduction(&mut self, ty: &Type, depth: usize) -> Term {
        let (is_leaf, inner) = (depth == 0, depth.saturating_sub(1));
        match &ty.head {
            _ if is_leaf && let Some(literal) = self.literal(ty) => literal,
            Head::Nat => self.arithmetic(inner),
            Head::Int | Head::Float | Head::Rational => self.signed_arithmetic(ty, inner),
            Head::Bool => self.condition(inner),
            Head::Unit => self.effect(inner),
            Head::Text => self.text(inner),
            Head::Date => self.date(ty, inner),
            Head::Serial => Term::call("serial", [self.term(&Type::NAT, inner)]),
            Head::Variable(_) | Head::Constrained(_) => self.witness(ty),
            Head::Deferred => self.term(&ty.parts[0], depth),
            Head::Tuple => Form::Tuple.of(self.terms(&ty.parts, inner)),
            Head::List if is_leaf || self.rng.bool() => {
                Form::List.of((0..self.rng.usize(..5)).map(|_| self.term(&ty.parts[0], inner / 2)))
            }
            Head::List => Term::operator("::", self.term(&ty.parts[0], inner), self.term(ty, inner)),
            _ if ty.is_collection() => self.collection(ty, inner),
            Head::Data(_) => {
                let mut constructors = constructors_of(ty);
                if is_leaf {
                    constructors.retain(|(_, parts)| parts.iter().all(|part| part != ty && !part.parts.contains(ty)));
                }
                let (name, parts) = self.pick(&constructors);
                Form::Constructor(name).of(self.terms(&parts, inner))
            }
            Head::Record(..) => self.record(ty, depth),
            Head::Function => {
                let (pattern, bound) = self.total_pattern(&ty.parts[0]);
                Term::lambda(pattern, self.within(&bound, |this| this.term(&ty.parts[1], inner)))
            }
        }
    }

    fn record(&mut self, ty: &Type, depth: usize) -> Term {
        let (mut fields, inner) = (ty.fields(), depth.saturating_sub(1));
        let is_open = matches!(ty.head, Head::Record(_, Some(_)));
        self.rng.shuffle(&mut fields);
        match (self.rng.usize(..3), fields.split_first()) {
            (0, Some(((label, field), _))) if depth > 0 => Form::Update(label).of(self.terms([ty, field], inner)),
            _ if is_open => self.witness(ty),
            (1, Some(((label, field), others))) if depth > 0 => {
                Form::Child(label).of(self.terms([field, &Type::record(others.to_vec(), None)], inner))
            }
            _ => Form::Record(fields.iter().map(|(label, _)| *label).collect())
                .of(self.terms(fields.iter().map(|(_, field)| field), inner)),
        }
    }

    pub(super) fn arithmetic(&mut self, depth: usize) -> Term {
        if self.one_in(9) {
            return Term::call(self.pick(&["succ", "pred"]), [self.term(&Type::NAT, depth)]);
        }
        let (left, right) = (self.term(&Type::NAT, depth), self.term(&Type::NAT, depth / 2));
        self.combined(left, right)
    }

    /// Two numbers under an operator, which seldom fails.
    pub(super) fn combined(&mut self, left: Term, right: Term) -> Term {
        let operator = self.pick(&["+", "+", "-", "*", "/", "%"]);
        let is_guarded = matches!(operator, "/" | "%") && !self.one_in(30);
        Term::operator(operator, left, if is_guarded { Term::call("succ", [right]) } else { right })
    }

    pub(super) fn comparison(&mut self, left: Term, right: Term) -> Term {
        let operator = self.pick(&["<", "<=", ">", ">=", "==", "!="]);
        if self.rng.bool() { Term::operator(operator, left, right) } else { Term::operator(operator, right, left) }
    }

    fn condition(&mut self, depth: usize) -> Term {
        let (operators, ty): (&[_], _) = match self.rng.usize(..7) {
            0 => return Term::call("iszero", [self.term(&Type::NAT, depth)]),
            1 if self.has_data() => return Term::call("not", [self.term(&Type::BOOL, depth)]),
            5 if self.has_data() => return self.other_comparison(depth),
            2 => (&["&&", "||"], Type::BOOL),
            3 | 4 => (&["==", "!="], self.ty(2, true)),
            _ => (&["<", "<=", ">", ">="], Type::NAT),
        };
        Term::operator(self.pick(operators), self.term(&ty, depth), self.term(&ty, depth))
    }

    fn text(&mut self, depth: usize) -> Term {
        let (any, comparable) = (self.any_type(2), self.ty(2, true));
        let shown = match self.rng.usize(..16) {
            0 if self.fragment == Fragment::Project => {
                Term::call(self.pick(&["io.args", "io.read_all", "io.read_line"]), [Term::UNIT])
            }
            1..4 => {
                let holes = self.rng.usize(1..4);
                let form = Form::Interpolation((0..=holes).map(|_| self.pick(&TEXTS[..6])).collect());
                let types: Vec<Type> = (0..holes).map(|_| self.any_type(1)).collect();
                return form.of(self.terms(&types, depth));
            }
            ..7 => return Term::operator("++", self.term(&Type::TEXT, depth), self.term(&Type::TEXT, depth)),
            7..10 => Term::name("compare").apply(self.terms([&comparable; 2], depth)),
            // The new field may hide one of the parent's.
            10..13 => {
                let parent = self.recent(|known| matches!(known.ty.head, Head::Record(..))).map(|known| known.ty);
                let parent = parent.unwrap_or_else(|| self.record_type(&LABELS, 1, false));
                Form::Child(self.pick(&LABELS)).of(self.terms([&any, &parent], depth))
            }
            _ => self.term(&any, depth),
        };
        Term::call("show", [shown])
    }
}
