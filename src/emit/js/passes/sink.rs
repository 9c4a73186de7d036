//! Moves an intermediate value into the join that follows it, if it is only used at the top of that.
//! The order of evaluation stays, and a back end can then write the value where it is used.

use rustc_hash::FxHashSet;

use crate::ir::verify_after;
use crate::ir::{Atom, BlockId, Census, FunctionId, OpKind, Program, Stmt};

/// `census` and `blocks` may be from before currying, which adds no join, and no value but a `Curry` with one use.
pub fn sink(mut program: Program, census: &Census, blocks: &[(FunctionId, BlockId)]) -> Program {
    for &(_, block) in blocks {
        if !program[block].stmts.windows(2).any(|pair| matches!(pair, [Stmt::Let(..), Stmt::Join { .. }])) {
            continue;
        }
        let mut kept = Vec::with_capacity(program[block].stmts.len());
        for stmt in std::mem::take(&mut program[block].stmts) {
            if let Stmt::Join { body, .. } = stmt {
                let (mut used, mut moved) = (FxHashSet::from_iter(program[body].operands()), Vec::new());
                while let Some(Stmt::Let(var, op)) = kept.last()
                    && used.contains(&Atom::Var(*var))
                    && (op.kind == OpKind::Curry || census[*var].uses == 1)
                    && program[*var].name.is_none()
                    && op.kind != OpKind::NewCell
                {
                    used.extend(op.operands.iter().copied());
                    moved.extend(kept.pop());
                }
                program[body].stmts.splice(0..0, moved.into_iter().rev());
            }
            kept.push(stmt);
        }
        program[block].stmts = kept;
    }
    verify_after("sink", &program);
    program
}
