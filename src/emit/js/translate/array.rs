//! Arrays. Each access is written out, so that an engine learns what kind of element it has there.

use super::Translator;
use super::pending::Value;
use crate::emit::js::tree::{Expr, Operator, Stmt, StmtKind};
use crate::ir::{Op, Var};

impl Translator<'_> {
    /// An operation whose last operand is the array.
    pub(super) fn access_array(&mut self, var: Var, method: Option<&'static str>, op: &Op, out: &mut Vec<Stmt>) {
        let (&array, others) = op.operands.split_last().expect("it has an array");
        // The array is written first, and twice. An element is written after its index is checked.
        if array.var().is_some_and(|array| self.is_pending[array])
            || others.get(1).is_some_and(|&element| self.is_pending_effect(element))
        {
            self.flush(out);
        }
        let (mut operands, items) = (self.operands(others, out).0, self.atom(array));
        let stmt = match method {
            Some(method) => StmtKind::Expr(items.member(method).call(operands)),
            None => {
                let index = operands.remove(0);
                let again = if let (Expr::Name(name), []) = (&index, &operands[..]) { Some(*name) } else { None };
                let arguments = vec![index, self.atom(array), self.place(op)];
                let expr = match again {
                    // The engine checks the bounds anyway, so our check can wait until it has found nothing.
                    Some(index) => Expr::binary(
                        Operator::Otherwise,
                        Expr::Element(Box::new([items, Expr::Name(index)])),
                        self.helper("$element").call(arguments).at(op.site),
                    ),
                    None => Expr::Element(Box::new([items, self.helper("$index").call(arguments).at(op.site)])),
                };
                let Some(element) = operands.pop() else {
                    return self.define(var, Value { expr, is_pure: false }, "element", op.site, out);
                };
                StmtKind::Assign(expr, element)
            }
        };
        self.flush_effects(out);
        out.push(stmt.at(op.site));
    }
}
