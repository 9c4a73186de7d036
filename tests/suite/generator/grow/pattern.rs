//! Patterns and `match`.

use super::scope::Known;
use super::{Generator, NAMES};
use crate::generator::library::constructors_of;
use crate::generator::term::{Form, Pattern, Term};
use crate::generator::types::{Head, Type};

impl Generator {
    pub(super) fn matching(&mut self, depth: usize, mut grow_body: impl FnMut(&mut Self) -> Term) -> Term {
        let in_scope =
            self.recent(|known| known.ty.arrows() == 0 && known.generic.is_empty()).filter(|_| self.rng.bool());
        let matched = in_scope.as_ref().map_or_else(|| self.any_type(2), |known| known.ty.clone());
        let mut parts = vec![in_scope.map_or_else(|| self.subject(&matched, depth), |known| known.term)];
        let mut arms = Vec::new();
        for remaining in (0..self.rng.usize(2..5)).rev() {
            let (mut bound, mut other_bound) = (Vec::new(), Vec::new());
            let mut alternatives = vec![self.pattern(&matched, if remaining == 0 { 0 } else { 3 }, &mut bound)];
            let other = self.pattern(&matched, 3, &mut other_bound);
            if bound.iter().map(|known| &known.ty).eq(other_bound.iter().map(|known| &known.ty)) {
                alternatives.push(other);
            }
            let is_guarded = remaining > 0 && self.one_in(3);
            parts.extend(self.within(&bound, |this| {
                [if is_guarded { this.term(&Type::BOOL, depth) } else { Term::Bool(true) }, grow_body(this)]
            }));
            arms.push(alternatives);
        }
        Form::Match(arms).of(parts)
    }

    /// A term to match. It is often a choice among constructors, from which the optimiser jumps straight to the arms.
    fn subject(&mut self, ty: &Type, depth: usize) -> Term {
        let mut subject = self.term(ty, depth);
        while matches!(ty.head, Head::Data(_) | Head::List) && !ty.is_collection() && self.rng.bool() {
            let condition = self.use_scope(&Type::BOOL, 2).unwrap_or_else(|| self.term(&Type::BOOL, 2));
            subject = Form::If.of([condition, self.introduction(ty, depth / 2), subject]);
        }
        subject
    }

    pub(super) fn total_pattern(&mut self, ty: &Type) -> (Pattern, Vec<Known>) {
        let (mut bound, known) = (Vec::new(), self.known(ty));
        let has_one_form = matches!(ty.head, Head::Tuple | Head::Record(..) | Head::Data("Box") | Head::Unit);
        if has_one_form && self.rng.bool() {
            (self.pattern(ty, 1, &mut bound), bound)
        } else {
            (known.pattern(), vec![known])
        }
    }

    /// Sometimes with an alternative, or with a name.
    fn pattern(&mut self, ty: &Type, depth: usize, bound: &mut Vec<Known>) -> Pattern {
        let mut other_bound = bound.clone();
        let first = self.plain_pattern(ty, depth, bound);
        match self.rng.usize(..8) {
            0..3 if self.has_data() => {
                let other = self.pattern(ty, depth, &mut other_bound);
                let agree = bound.iter().map(|known| &known.ty).eq(other_bound.iter().map(|known| &known.ty));
                if agree && depth > 0 { Pattern::Either(Box::new([first, other])) } else { first }
            }
            3 if let Some(free) = NAMES.get(bound.len()).filter(|_| self.has_data()) => {
                bound.push(Known::new((*free).into(), ty.clone()));
                Pattern::Named(Box::new(first), (*free).into())
            }
            _ => first,
        }
    }

    fn plain_pattern(&mut self, ty: &Type, depth: usize, bound: &mut Vec<Known>) -> Pattern {
        let choice = self.rng.usize(..4);
        let has_no_form = matches!(ty.head, Head::Function | Head::Variable(_) | Head::Float | Head::Rational)
            || ty.head == Head::Record(Vec::new(), None)
            || matches!(ty.head, Head::Date | Head::Serial)
            || ty.is_collection();
        if depth == 0 || choice == 0 || has_no_form {
            let Some(free) = NAMES.get(bound.len()).filter(|_| !self.one_in(3)) else { return Pattern::Any };
            bound.push(Known::new((*free).into(), ty.clone()));
            return Pattern::Bind((*free).into());
        }
        let (form, parts) = match &ty.head {
            Head::Tuple => (Form::Tuple, ty.parts.clone()),
            Head::Record(..) => {
                let (labels, parts) = ty.fields().into_iter().skip(self.rng.usize(..ty.parts.len())).unzip();
                (Form::Record(labels), parts)
            }
            Head::Data(_) => {
                let (name, parts) = self.pick(&constructors_of(ty));
                (Form::Constructor(name), parts)
            }
            Head::List if choice == 1 => (Form::List, vec![ty.parts[0].clone(); self.rng.usize(..depth)]),
            Head::List => {
                return Pattern::Cons(Box::new([&ty.parts[0], ty].map(|part| self.pattern(part, depth - 1, bound))));
            }
            Head::Nat if choice == 1 => return Pattern::Succ(Box::new(self.pattern(ty, depth - 1, bound))),
            _ => return Pattern::Literal(Box::new(self.introduction(ty, 0))),
        };
        Pattern::Data(Box::new(form), parts.iter().map(|part| self.pattern(part, depth - 1, bound)).collect())
    }
}
