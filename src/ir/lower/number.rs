//! Numbers, at the types that the checker has chosen.

use std::iter::successors;

use dashu_ratio::Relaxed;

use super::Lowerer;
use crate::ir::builder::Builder;
use crate::ir::{Atom, Exit, Extra, Primitive, Representation, SiteId};
use crate::number::{Comparison, Domain, Literal, Number, Operation};
use crate::syntax::{ExprId, Symbol};
use crate::types::{Node, TypeHandle};

impl Lowerer<'_> {
    /// The type of a literal or a negation.
    fn domain_of(&mut self, expr: ExprId) -> Domain {
        self.domain(self.module.expr_type(expr)).expect("it is a number")
    }

    /// The type that a primitive of the library is at: that of the constrained variable among its parameters.
    pub(super) fn first_domain(&mut self, primitive: ExprId) -> Domain {
        let module = self.module;
        let arrows = successors(module.arrow(module.expr_type(primitive)), |&[_, result]| module.arrow(result));
        let mut parameters = arrows.map(|[parameter, _]| parameter);
        let variable = parameters.find(|&parameter| matches!(module.outline(parameter), Some(Node::Variable(_))));
        variable.and_then(|variable| self.domain(variable)).unwrap_or(Domain::Nat)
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
    pub(super) fn pick(&mut self, order: Comparison, ty: TypeHandle, operands: [Atom; 2], site: SiteId) -> Atom {
        let is_first = match self.domain(ty) {
            Some(domain) if domain != Domain::Float => self.primitive(Primitive::Test(order, domain), &operands, site),
            _ => self.in_order(order, ty, operands, site),
        };
        self.builder().join(|builder, target| {
            let [first, second] = operands.map(|operand| builder.block(|_| Builder::deliver(operand, target)));
            Exit::branch(is_first, first, second, site)
        })
    }

    /// Whether the operands, of type `ty`, stand in that `order` under `compare`.
    pub(super) fn in_order(&mut self, order: Comparison, ty: TypeHandle, operands: [Atom; 2], site: SiteId) -> Atom {
        let ty = self.type_of(ty);
        self.shared.comparisons.holds(&mut self.shared.builder, order, operands, ty, site)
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
