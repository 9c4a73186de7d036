//! Which top-level definitions could be left out, along with all that uses them, and nobody know.

use crate::arena::Arena;
use crate::ir::{self, Atom, BlockId, Exit, OpKind, Primitive, Program, Stmt, Var};

/// What using a value may do, from the least to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Effect {
    Nothing,
    /// It makes variables of its own, which may live on in what it gives.
    OwnState,
    Visible,
}

/// For each variable that the program's own block binds: whether computing it does nothing else. It is
/// taken to end, and to have room.
pub fn quiet_definitions(program: &Program) -> Arena<Var, bool> {
    let mut of_use = Arena::filled(program.vars.count(), Effect::Nothing);
    let mut is_quiet = Arena::filled(program.vars.count(), false);
    for stmt in &program[program.main()].stmts {
        let mut inner = Vec::new();
        let mut effect = own_effect(program, &of_use, stmt, &mut inner);
        while let Some(id) = inner.pop().filter(|_| effect < Effect::Visible) {
            let block = &program[id];
            let is_failure = matches!(block.exit, Exit::Fail { .. });
            effect = effect.max(if is_failure { Effect::Visible } else { greatest(&of_use, block.exit.operands()) });
            effect =
                block.stmts.iter().map(|stmt| own_effect(program, &of_use, stmt, &mut inner)).fold(effect, Ord::max);
            inner.extend(block.exit.blocks());
        }
        // Once state has been made, all that use it can tell what the others have done.
        let holds_state = effect == Effect::OwnState && !matches!(stmt, Stmt::Functions { .. });
        for &var in stmt.bound() {
            (of_use[var], is_quiet[var]) =
                (if holds_state { Effect::Visible } else { effect }, effect < Effect::Visible);
        }
    }
    is_quiet
}

fn greatest(of_use: &Arena<Var, Effect>, operands: &[Atom]) -> Effect {
    operands.iter().filter_map(|operand| operand.var()).map(|var| of_use[var]).fold(Effect::Nothing, Ord::max)
}

/// It leaves the blocks in `stmt` to the caller, in `inner`.
fn own_effect(program: &Program, of_use: &Arena<Var, Effect>, stmt: &Stmt, inner: &mut Vec<BlockId>) -> Effect {
    match stmt {
        Stmt::Functions { vars, .. } => inner.extend(vars.iter().map(|&var| program[program.function_of(var)].body)),
        Stmt::Join { body, .. } => inner.push(*body),
        Stmt::Let(_, op) => {
            let own = match op.kind {
                OpKind::Primitive(primitive) if primitive.effect() == ir::Effect::Grows => Effect::Nothing,
                // The library tests its own divisors.
                OpKind::Primitive(Primitive::Calculate(..)) if program.file_of(op.site).is_library => Effect::Nothing,
                OpKind::NewCell | OpKind::Write => Effect::OwnState,
                OpKind::Call | OpKind::Apply | OpKind::Fill(_) => Effect::Nothing,
                _ if op.is_removable() => Effect::Nothing,
                _ => Effect::Visible,
            };
            return own.max(greatest(of_use, &op.operands));
        }
    }
    Effect::Nothing
}
