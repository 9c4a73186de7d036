//! Which variables of loops need no place of their own.

use rustc_hash::FxHashMap;

use crate::ir::{Census, Exit, Program, Stmt, Var};

/// For a parameter of a loop, the parameter of its function that does nothing but start it. The loop
/// can assign to that: each call has its own, no closure holds it, and no outer loop reads it again.
pub fn reusable_parameters(program: &Program, census: &Census) -> FxHashMap<Var, Var> {
    let mut reused = FxHashMap::default();
    for (id, body) in program.each_block().filter(|&(function, block)| program[function].body == block) {
        let (function, mut pending) = (&program[id], vec![body]);
        while let Some(block) = pending.pop().map(|block| &program[block]) {
            pending.extend(
                block
                    .stmts
                    .iter()
                    .filter_map(|stmt| if let Stmt::Join { body, .. } = stmt { Some(*body) } else { None }),
            );
            let Exit::Loop { parameters, initial, .. } = &block.exit else {
                pending.extend(block.exit.blocks());
                continue;
            };
            let is_spare = |var: &Var| census[*var].uses == 1 && function.parameters.contains(var);
            reused.extend(
                parameters.iter().zip(initial).filter_map(|(&own, start)| Some((own, start.var().filter(is_spare)?))),
            );
        }
    }
    reused
}
