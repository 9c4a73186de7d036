//! The values of small sums and products of literals, and of the names that are defined as literals.

use rustc_hash::FxHashMap;

use crate::syntax::{Binding, Expr, ExprId, Operator, PatternId};
use crate::types::{Module, Resolution};

/// How deep an expression may be, so that a long chain is not walked once for each link.
const DEPTH: u32 = 4;

pub struct Constants<'m> {
    module: &'m Module,
    literals: FxHashMap<PatternId, ExprId>,
}

impl<'m> Constants<'m> {
    pub fn new(module: &'m Module) -> Self {
        Self { module, literals: FxHashMap::default() }
    }

    pub fn define(&mut self, binding: &Binding) {
        if binding.parameters.is_empty() && matches!(self.module.tree[binding.value], Expr::Number(_)) {
            self.literals.insert(binding.target, binding.value);
        }
    }

    pub fn pair(&self, left: ExprId, right: ExprId) -> Option<(u128, u128)> {
        Some((self.value(left, DEPTH)?, self.value(right, DEPTH)?))
    }

    /// The value of a constant expression. A subtraction that stops at 0 has none, so that it is reported only once.
    fn value(&self, expr: ExprId, depth: u32) -> Option<u128> {
        let (tree, depth) = (&self.module.tree, depth.checked_sub(1)?);
        match (&tree[expr], self.module.facts.resolutions[expr]) {
            (Expr::Number(digits), _) => tree[*digits].parse().ok(),
            (Expr::Name(_), Resolution::Local(binder)) => self.value(*self.literals.get(&binder)?, 1),
            (Expr::Bracketed { inner, .. }, _) => self.value(*inner, depth),
            (&Expr::Binary { operator, left, right }, _) => {
                let operation = match operator {
                    Operator::Add => u128::checked_add,
                    Operator::Subtract => u128::checked_sub,
                    Operator::Multiply => u128::checked_mul,
                    Operator::Divide => u128::checked_div,
                    Operator::Remainder => u128::checked_rem,
                    _ => return None,
                };
                operation(self.value(left, depth)?, self.value(right, depth)?)
            }
            _ => None,
        }
    }
}
