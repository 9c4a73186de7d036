//! Moves an intermediate value into the join that follows it, if it is only used at the top of that.
//! The order of evaluation stays, and a back end can then write the value where it is used.

use rustc_hash::FxHashSet;

use crate::ir::verify_after;
use crate::ir::{Atom, Census, OpKind, Program, Stmt};

pub fn sink(mut program: Program) -> Program {
    let census = Census::new(&program);
    for (_, block) in program.all_blocks() {
        let mut kept = Vec::new();
        for stmt in std::mem::take(&mut program[block].stmts) {
            if let Stmt::Join { body, .. } = stmt {
                let (mut used, mut moved) = (FxHashSet::from_iter(program[body].operands()), Vec::new());
                while let Some(Stmt::Let(var, op)) = kept.last()
                    && used.contains(&Atom::Var(*var))
                    && census[*var].uses == 1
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
