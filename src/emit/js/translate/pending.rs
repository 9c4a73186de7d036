//! Values that wait to become part of the expression that uses them.
//!
//! They form a stack in the order of evaluation. An operand may leave it only if every effect that
//! came later leaves too, to its right; otherwise the stack is written out as `const`s.

use std::borrow::Cow;

use super::Translator;
use crate::emit::js::tree::{Expr, Stmt, StmtKind};
use crate::ir::{Atom, FunctionId, SiteId, Var};

/// How deeply one expression nests before a `const` breaks it up.
pub const DEEPEST: usize = 24;
/// How far down the stack an operand is looked for.
const FURTHEST: usize = 64;

pub struct Pending {
    var: Var,
    value: Value,
    /// What to call it, if it is written out after all.
    name: Cow<'static, str>,
    site: SiteId,
}

/// An expression, with what decides where it may go.
pub struct Value {
    pub expr: Expr,
    /// Whether it gives the same, and does nothing else, wherever it is evaluated.
    pub is_pure: bool,
}

impl Translator<'_> {
    /// Binds `var`: as a statement, or by leaving the value for its one use.
    pub(super) fn define(
        &mut self,
        var: Var,
        value: Value,
        name: impl Into<Cow<'static, str>>,
        site: SiteId,
        out: &mut Vec<Stmt>,
    ) {
        let (usage, name) = (self.census[var], name.into());
        // A name from inlined library code means nothing to the reader.
        let is_library = |site| self.program.file_of(site).is_library;
        let is_inlined = |function: FunctionId| {
            function != FunctionId::MAIN && is_library(site) && !is_library(self.program[function].site)
        };
        let is_temporary = self.program[var].name.is_none() || is_inlined(self.frame.function);
        if usage.uses == 1 && !usage.leaves_block && is_temporary && value.expr.depth() < DEEPEST {
            self.is_pending[var] = true;
            return self.frame.pending.push(Pending { var, value, name, site });
        }
        let stmt = if usage.uses == 0 {
            StmtKind::Expr(value.expr)
        } else {
            StmtKind::Const(self.declare(var, &name), value.expr)
        };
        if !value.is_pure {
            self.flush_effects(out);
        }
        out.push(stmt.at(site));
    }

    /// Writes out the pending values that a statement with an effect must not overtake.
    pub(super) fn flush_effects(&mut self, out: &mut Vec<Stmt>) {
        if self.frame.pending.len() > FURTHEST || self.frame.pending.iter().any(|pending| !pending.value.is_pure) {
            self.flush(out);
        }
    }

    pub(super) fn flush(&mut self, out: &mut Vec<Stmt>) {
        for Pending { var, value, name, site } in std::mem::take(&mut self.frame.pending) {
            self.is_pending[var] = false;
            out.push(StmtKind::Const(self.declare(var, &name), value.expr).at(site));
        }
    }

    /// Whether `atom` is pending, and has an effect or depends on one.
    pub(super) fn is_pending_effect(&self, atom: Atom) -> bool {
        let pending = &self.frame.pending;
        atom.var().is_some_and(|var| {
            self.is_pending[var]
                && pending
                    .iter()
                    .rev()
                    .take(FURTHEST)
                    .find(|pending| pending.var == var)
                    .is_none_or(|pending| !pending.value.is_pure)
        })
    }

    /// The site of `atom`, if it is the value computed last.
    pub(super) fn pending_site(&self, atom: Atom) -> Option<SiteId> {
        self.frame.pending.last().filter(|last| Atom::Var(last.var) == atom).map(|last| last.site)
    }

    pub(super) fn operand(&mut self, atom: Atom, out: &mut Vec<Stmt>) -> Value {
        let Some(var) = atom.var().filter(|&var| self.is_pending[var]) else {
            return Value { expr: self.atom(atom), is_pure: true };
        };
        let pending = &self.frame.pending;
        let index = pending
            .iter()
            .rev()
            .take(FURTHEST)
            .position(|pending| pending.var == var)
            .map(|above| pending.len() - 1 - above);
        match index.filter(|&index| {
            pending[index].value.is_pure || pending[index + 1..].iter().all(|later| later.value.is_pure)
        }) {
            Some(index) => {
                self.is_pending[var] = false;
                self.frame.pending.remove(index).value
            }
            None => {
                self.flush(out);
                Value { expr: self.name(var), is_pure: true }
            }
        }
    }

    /// Operands that will be evaluated from left to right.
    pub(super) fn operand_values(&mut self, atoms: &[Atom], out: &mut Vec<Stmt>) -> Vec<Value> {
        let mut values: Vec<Value> = atoms.iter().rev().map(|&atom| self.operand(atom, out)).collect();
        values.reverse();
        values
    }

    /// The same as expressions, and whether all are pure.
    pub(super) fn operands(&mut self, atoms: &[Atom], out: &mut Vec<Stmt>) -> (Vec<Expr>, bool) {
        let values = self.operand_values(atoms, out);
        let is_pure = values.iter().all(|value| value.is_pure);
        (values.into_iter().map(|value| value.expr).collect(), is_pure)
    }
}
