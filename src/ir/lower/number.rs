//! Numbers, at the types that the checker has chosen.

use dashu_ratio::Relaxed;

use super::Lowerer;
use crate::ir::builder::Builder;
use crate::ir::{Atom, Exit, Extra, Primitive, Representation, SiteId};
use crate::number::{Comparison, Domain, Literal, Number, Operation};
use crate::syntax::{ExprId, Symbol};

impl Lowerer<'_> {
    /// The type that a literal, an operator or an overloaded function is used at.
    pub(super) fn domain_of(&self, expr: ExprId) -> Domain {
        self.module.domain_of(expr, self.domain).unwrap_or(self.domain)
    }

    pub(super) fn literal(&mut self, expr: ExprId, text: Symbol) -> Atom {
        let (text, domain) = (&self.tree[text], self.domain_of(expr));
        if !domain.is_whole() {
            let site = self.site(expr);
            self.note_extra(Extra::Fraction, site);
        }
        let value = match text.parse::<u64>() {
            Ok(small) if domain.is_whole() => Number::Whole(small.into()),
            _ => Literal::read(text).expect("the lexer has read the literal").value(domain),
        };
        self.program().number(value)
    }

    /// Subtracts from zero. Only from minus zero does that negate both of the zeros of `Float`.
    pub(super) fn negate(&mut self, expr: ExprId, operand: Atom) -> Atom {
        let (domain, site) = (self.domain_of(expr), self.site(expr));
        let zero = match domain {
            Domain::Float => Number::Float(-0.0),
            Domain::Rational => Number::Fraction(Relaxed::ZERO),
            _ => Number::Whole(0.into()),
        };
        if let Some(constant) = self.program().value_of(operand)
            && let Ok(negative) = zero.clone().calculate(Operation::Subtract, domain, constant)
        {
            return self.program().number(negative);
        }
        let zero = self.program().number(zero);
        self.primitive(Primitive::Calculate(Operation::Subtract, domain), &[zero, operand], site)
    }

    /// `min` or `max`: the first operand, if it stands in that `order` to the second under `compare`.
    pub(super) fn pick(&mut self, order: Comparison, domain: Domain, operands: &[Atom], site: SiteId) -> Atom {
        let is_first = if domain == Domain::Float {
            let rank = self.primitive(Primitive::Compare, operands, site);
            self.primitive(Primitive::Test(order, Domain::Nat), &[rank, Atom::Whole(1)], site)
        } else {
            self.primitive(Primitive::Test(order, domain), operands, site)
        };
        self.join(|lowerer, target| {
            let [first, second] = [0, 1].map(|index| lowerer.block(|_| Builder::deliver(operands[index], target)));
            Exit::branch(is_first, first, second, site)
        })
    }

    pub(super) fn primitive(&mut self, primitive: Primitive, operands: &[Atom], site: SiteId) -> Atom {
        let (wanted, result) = primitive.signature();
        if [wanted[0], result].iter().any(|one| matches!(one, Representation::Float | Representation::Rational)) {
            self.note_extra(Extra::Fraction, site);
        } else if matches!(primitive, Primitive::Code | Primitive::Character) {
            self.note_extra(Extra::Code, site);
        }
        self.builder().primitive(primitive, operands, site)
    }
}
