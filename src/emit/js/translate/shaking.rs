//! Tells a bundler which top-level definitions it may drop if nothing uses them.

use rustc_hash::FxHashSet;

use super::Translator;
use crate::emit::js::tree::{Child, Expr, Function, Ident, Stmt, StmtKind};
use crate::ir::{self, FunctionId, SiteId, Var};

/// Whether a bundler cannot see for itself that evaluating `expr` does nothing.
fn is_suspect(expr: &Expr) -> bool {
    let is_plain = |part: &Expr| match part {
        Expr::Object(properties) => properties.iter().all(|property| !property.is_spread()),
        _ => matches!(part, Expr::Name(_) | Expr::Word(_) | Expr::Array(_) | Expr::Function(_)),
    };
    Child::Expr(expr).any(false, &|part| !is_plain(part))
}

pub fn mark(value: &mut Expr, site: SiteId) {
    let expr = std::mem::replace(value, Expr::word(""));
    *value = match &expr {
        _ if !is_suspect(&expr) => expr,
        Expr::Call(call) if !is_suspect(&call.callee) && !call.arguments.iter().any(is_suspect) => {
            Expr::Pure(Box::new(expr))
        }
        _ => Expr::Pure(Box::new(Expr::Function(Function::returning(Vec::new(), expr, site)).call(Vec::new()))),
    };
}

impl Translator<'_> {
    pub(super) fn is_quiet(&self, var: Var) -> bool {
        self.quiet.as_ref().is_some_and(|quiet| quiet[var])
    }

    /// Makes one expression of the statements that `out` ends with, which give `result` its value.
    pub(super) fn enclose_join(&mut self, result: Var, first: usize, out: &mut Vec<Stmt>) {
        let Some(inner) = self.idents[result].filter(|_| self.is_quiet(result)) else { return };
        let mut body = out.split_off(first);
        body.push(StmtKind::Return(Some(Expr::Name(inner))).into());
        let function =
            Function { parameters: Vec::new(), body, is_generator: false, site: self.program[FunctionId::MAIN].site };
        out.push(
            StmtKind::Const(self.declare(result, "result"), Expr::Function(Box::new(function)).call(Vec::new())).into(),
        );
    }

    pub(super) fn mark_droppable<'s>(&self, body: impl IntoIterator<Item = &'s mut Stmt>) {
        let defined = self.program[self.program.main()].stmts.iter().flat_map(ir::Stmt::bound);
        let quiet: FxHashSet<Ident> =
            defined.filter(|&&var| self.is_quiet(var)).filter_map(|&var| self.idents[var]).collect();
        for stmt in body {
            if let StmtKind::Const(name, value) | StmtKind::Let(name, Some(value)) = &mut stmt.kind
                && quiet.contains(name)
            {
                mark(value, self.program[FunctionId::MAIN].site);
            }
        }
    }
}
