//! Puts a module's own code in a `try`, from the first call that could overflow the stack, so that
//! the error can name `--no-stack-safe`.

use rustc_hash::FxHashSet;

use super::Translator;
use crate::emit::js::tree::{Child, Expr, Ident, Stmt, StmtKind};

impl Translator<'_> {
    /// `exported` are the values of the exports, which must stay in reach after the `try`.
    pub(super) fn guard(&mut self, mut body: Vec<Stmt>, exported: &mut [Expr]) -> Vec<Stmt> {
        let holds = |stmt: &Stmt, into_functions, test: &dyn Fn(&Expr) -> bool| {
            Child::Block(std::slice::from_ref(stmt)).any(into_functions, &test)
        };
        let is_risky = |stmt: &Stmt| holds(stmt, false, &|expr| matches!(expr, Expr::Call(call) if call.may_overflow));
        let Some(first) = body.iter().position(is_risky) else { return body };

        let mut rest = body.split_off(first);
        let mut inside: FxHashSet<Ident> = rest.iter().filter_map(Stmt::declares).collect();
        let mut guarded = Vec::new();
        for stmt in rest.drain(..) {
            let is_definition =
                matches!(stmt.kind, StmtKind::Function(..) | StmtKind::Const(_, Expr::Word(_) | Expr::Function(_)));
            let needs_inside = |expr: &Expr| matches!(expr, Expr::Name(name) if Some(*name) != stmt.declares() && inside.contains(name));
            if is_definition && !holds(&stmt, true, &needs_inside) {
                stmt.declares().iter().for_each(|name| _ = inside.remove(name));
                body.push(stmt);
            } else {
                guarded.push(stmt);
            }
        }
        for value in exported {
            if let Expr::Name(name) = *value
                && inside.contains(&name)
            {
                let outer = self.module.idents.push(self.module.idents[name]);
                body.push(StmtKind::Let(outer, None).into());
                guarded.push(StmtKind::Assign(Expr::Name(outer), std::mem::replace(value, Expr::Name(outer))).into());
            }
        }
        self.helper("$explainOverflow");
        body.push(StmtKind::Guarded(guarded).into());
        body
    }
}
