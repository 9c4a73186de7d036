//! A loop that calls its own function and then goes round again, as Ackermann's function does.
//!
//! What the rest of the round needs waits in the heap, so the call becomes a jump too. The function then
//! has a bound, and needs no twin in JavaScript. That pays only while it calls nothing else and
//! one value waits.

use smallvec::{SmallVec, smallvec};

use crate::ir::{
    Atom, Atoms, Block, BlockId, Exit, Op, OpKind, Primitive, Program, Representation, Stmt, Var, Waiting,
};

const MOST_STATEMENTS: usize = 64;

pub fn flatten_nested_calls(program: &mut Program) {
    for (_, block) in program.all_blocks() {
        let alone = |stmt: &Stmt| match stmt {
            Stmt::Functions { vars, recursive: true } if vars.len() == 1 => Some(vars[0]),
            _ => None,
        };
        for function in program[block].stmts.iter().filter_map(alone).collect::<Vec<_>>() {
            if let Some(found) = NestedCall::find(program, function) {
                found.flatten(program);
            }
        }
    }
}

struct NestedCall {
    /// The function's body, which is only the loop.
    entry: BlockId,
    /// The block with the call, and where it is there.
    caller: BlockId,
    position: usize,
    /// The call's arguments, as those of a jump.
    arguments: Atoms,
    /// The one block that returns.
    last: BlockId,
    /// What is bound in the loop before the call, and used after it.
    saved: Option<Var>,
}

fn operation(stmt: &Stmt) -> Option<&Op> {
    if let Stmt::Let(_, op) = stmt { Some(op) } else { None }
}

fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}

/// Whether the block has only operations on values, and then branches or ends.
fn is_plain(block: &Block) -> bool {
    let is_on_values = |op: &Op| !matches!(op.kind, OpKind::NewCell | OpKind::Fill(_));
    block.stmts.iter().all(|stmt| operation(stmt).is_some_and(is_on_values))
        && !matches!(block.exit, Exit::Loop { .. } | Exit::TailCall(_))
}

/// The blocks that the exit of `block` leads to.
fn blocks_after(program: &Program, block: BlockId) -> Vec<BlockId> {
    program.blocks_within(block).split_off(1)
}

impl NestedCall {
    fn find(program: &Program, var: Var) -> Option<Self> {
        let function = &program[program.function_of(var)];
        let Block { stmts, exit: Exit::Loop { parameters, initial, body, .. } } = &program[function.body] else {
            return None;
        };
        let blocks = program.blocks_within(*body);
        let size: usize = blocks.iter().map(|&block| 1 + program[block].stmts.len()).sum();
        if !stmts.is_empty() || size > MOST_STATEMENTS || !blocks.iter().all(|&block| is_plain(&program[block])) {
            return None;
        }
        let calls_in = |&block: &BlockId| {
            let operations = program[block].stmts.iter().filter_map(operation).enumerate();
            operations.filter(|(_, op)| op.is_call()).map(move |(position, op)| (block, position, op))
        };
        let (caller, position, call) = only(blocks.iter().flat_map(calls_in))?;
        let last = only(blocks.iter().copied().filter(|&block| matches!(program[block].exit, Exit::Return(_))))?;
        let after = blocks_after(program, caller);
        if (call.kind, call.operands[0]) != (OpKind::Call, Atom::Var(var)) || last == caller || after.contains(&last) {
            return None;
        }

        // A parameter must stay as it is, or else only start the loop.
        let passed: SmallVec<[_; 4]> =
            function.parameters.iter().map(|&parameter| Atom::Var(parameter)).zip(&call.operands[1..]).collect();
        let argument_for = |start: &Atom| passed.iter().find(|(parameter, _)| parameter == start).map(|(_, new)| **new);
        if passed.iter().any(|(parameter, new)| parameter != *new && !initial.contains(parameter))
            || blocks.iter().flat_map(|&block| program[block].operands()).any(|used| initial.contains(&used))
        {
            return None;
        }

        let earlier = blocks.iter().filter(|block| !after.contains(block)).flat_map(|&block| {
            &program[block].stmts[..if block == caller { position } else { program[block].stmts.len() }]
        });
        let rest = Block { stmts: program[caller].stmts[position + 1..].to_vec(), exit: program[caller].exit.clone() };
        let used: Vec<Atom> =
            rest.operands().chain(after.iter().flat_map(|&block| program[block].operands())).collect();
        let mut saved = parameters
            .iter()
            .chain(earlier.flat_map(Stmt::bound))
            .copied()
            .filter(|&var| used.contains(&Atom::Var(var)));
        let arguments = initial.iter().map(argument_for).collect::<Option<_>>()?;
        Some(Self { entry: function.body, caller, position, arguments, last, saved: saved.next() })
            .filter(|_| saved.next().is_none())
    }

    fn flatten(self, program: &mut Program) {
        let Exit::Loop { label, site, .. } = program[self.entry].exit else { return };
        let bind = |var, kind, operands| Stmt::Let(var, Op { kind, operands, site });
        let on_stack = |var, operation, operands| bind(var, OpKind::Primitive(Primitive::Waiting(operation)), operands);
        let stack = program.named_var("waiting", Representation::Unknown);
        program[self.entry].stmts.push(on_stack(stack, Waiting::New, smallvec![]));
        let [pushed, is_empty] = [Representation::Unit, Representation::Bool].map(|kind| program.new_var(None, kind));

        let push = smallvec![self.saved.map_or(Atom::Unit, Atom::Var), Atom::Var(stack)];
        let caller = &mut program[self.caller];
        let stmts = caller.stmts.split_off(self.position);
        let mut rest = Block { stmts, exit: std::mem::replace(&mut caller.exit, Exit::Jump(label, self.arguments)) };
        caller.stmts.push(on_stack(pushed, Waiting::Push, push));

        let returned = std::mem::take(&mut program[self.last].exit);
        let restored = program.copy_var(self.saved.unwrap_or(pushed));
        let result = rest.stmts.remove(0).bound()[0];
        let rest = program.blocks.push(rest);
        // What is returned belongs to this round, even if it is the variable that was saved.
        self.saved.into_iter().for_each(|saved| replace(program, rest, saved, restored));
        let pop = on_stack(restored, Waiting::Pop, smallvec![Atom::Var(stack)]);
        program[rest].stmts.splice(0..0, [pop, bind(result, OpKind::Assume, returned.operands().into())]);
        let done = program.blocks.push(Block { stmts: Vec::new(), exit: returned });
        program[self.last].stmts.push(on_stack(is_empty, Waiting::IsEmpty, smallvec![Atom::Var(stack)]));
        program[self.last].exit = Exit::branch(Atom::Var(is_empty), done, rest, site);
    }
}

/// For blocks that are plain and do not return.
fn replace(program: &mut Program, body: BlockId, old: Var, new: Var) {
    for block in program.blocks_within(body) {
        let Block { stmts, exit } = &mut program[block];
        let of_exit = match exit {
            Exit::Switch { subject, .. } => std::slice::from_mut(subject),
            Exit::Jump(_, operands) | Exit::Fail { operands, .. } => operands,
            Exit::Return(_) | Exit::TailCall(_) | Exit::Loop { .. } => &mut [],
        };
        let of_stmts =
            stmts.iter_mut().flat_map(|stmt| if let Stmt::Let(_, op) = stmt { &mut op.operands[..] } else { &mut [] });
        of_stmts
            .chain(of_exit)
            .filter(|operand| **operand == Atom::Var(old))
            .for_each(|operand| *operand = Atom::Var(new));
    }
}
