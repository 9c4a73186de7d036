//! Which top-level definitions could be left out, along with all that uses them, and nobody know.

use super::{BlockId, Exit, Op, OpKind, Primitive, Program, Stmt, Var};
use crate::arena::Arena;
use crate::number::Operation;

/// For each variable that the program's own block binds: whether computing it, or calling it with such
/// values, does nothing else. It is taken to end, and to have room.
pub fn quiet_definitions(program: &Program) -> Arena<Var, bool> {
    let mut is_loud = Arena::filled(program.vars.count(), false);
    let mut is_quiet = Arena::filled(program.vars.count(), false);
    for stmt in &program[program.main()].stmts {
        let mut inner = Vec::new();
        let mut has_effect = is_loud_itself(program, &is_loud, stmt, &mut inner);
        while let Some(id) = inner.pop().filter(|_| !has_effect) {
            let block = &program[id];
            has_effect = matches!(block.exit, Exit::Fail { .. })
                || block.exit.operands().iter().filter_map(|operand| operand.var()).any(|var| is_loud[var])
                || block.stmts.iter().any(|stmt| is_loud_itself(program, &is_loud, stmt, &mut inner));
            inner.extend(block.exit.blocks());
        }
        let is_cell = matches!(stmt, Stmt::Let(_, Op { kind: OpKind::NewCell, .. }));
        stmt.bound().iter().for_each(|&var| (is_loud[var], is_quiet[var]) = (has_effect || is_cell, !has_effect));
    }
    is_quiet
}

/// It leaves the blocks in `stmt` to the caller, in `inner`.
fn is_loud_itself(program: &Program, is_loud: &Arena<Var, bool>, stmt: &Stmt, inner: &mut Vec<BlockId>) -> bool {
    match stmt {
        Stmt::Functions { vars, .. } => inner.extend(vars.iter().map(|&var| program[program.function_of(var)].body)),
        Stmt::Join { body, .. } => inner.push(*body),
        Stmt::Let(_, op) => {
            let is_quiet = match op.kind {
                OpKind::Primitive(Primitive::Calculate(Operation::Power, _)) => true,
                // The library tests its own divisors.
                OpKind::Primitive(Primitive::Calculate(..)) if program.file_of(op.site).is_library => true,
                OpKind::Call | OpKind::Apply | OpKind::Fill(_) | OpKind::Write => true,
                _ => op.is_removable(),
            };
            return !is_quiet || op.operands.iter().filter_map(|operand| operand.var()).any(|var| is_loud[var]);
        }
    }
    false
}
