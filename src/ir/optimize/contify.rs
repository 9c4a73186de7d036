//! Makes a local function part of the function around it, where that closes a cycle of tail calls.
//!
//! In `let rec outer i = let rec inner j = … outer (i + 1) … in inner 0`, the call of `outer` is a
//! tail call of `inner`. Once `inner` is a join of `outer`, it is one of `outer`, and can be a jump.

use crate::arena::Arena;
use crate::ir::{Atom, Block, BlockId, Exit, Function, FunctionId, Op, OpKind, Program, Stmt, Var};

/// The most functions that may lie between a tail call and the enclosing function that it calls.
const FURTHEST: usize = 16;

/// Where each function is defined.
pub struct Nesting(Arena<FunctionId, Option<Definition>>);

#[derive(Clone, Copy)]
struct Definition {
    parent: FunctionId,
    /// The first function of its `let rec`, if it is in one.
    group: Option<Var>,
}

impl Nesting {
    pub fn new(program: &Program, blocks: &[(FunctionId, BlockId)]) -> Self {
        let mut definitions = Arena::filled(program.functions.count(), None);
        for &(parent, block) in blocks {
            for stmt in &program[block].stmts {
                if let Stmt::Functions { vars, recursive } = stmt {
                    let definition = Definition { parent, group: recursive.then(|| vars[0]) };
                    vars.iter().for_each(|&var| definitions[program.function_of(var)] = Some(definition));
                }
            }
        }
        Self(definitions)
    }

    /// The `let rec` groups that the code of `function` is inside.
    pub fn groups_around(&self, function: FunctionId) -> impl Iterator<Item = Var> {
        let outwards = std::iter::successors(self.0[function], |inner| self.0[inner.parent]);
        outwards.take(FURTHEST).filter_map(|definition| definition.group)
    }

    pub fn is_local(&self, function: FunctionId) -> bool {
        self.0.get(function).copied().flatten().is_some_and(|definition| definition.parent != FunctionId::MAIN)
    }

    pub fn group_of(&self, function: FunctionId) -> Option<Var> {
        (*self.0.get(function)?)?.group
    }
}

/// Turns the function that statement `index` of `block` defines into a join around the rest of the
/// block, if it is only ever called in tail position there. Says whether it did.
pub fn contify(program: &mut Program, (owner, block): (FunctionId, BlockId), index: usize, var: Var) -> bool {
    let is_call = |id: &BlockId| matches!(&program[*id].exit, Exit::TailCall(Op { kind: OpKind::Call, operands, .. }) if operands[0] == Atom::Var(var));
    let calls: Vec<BlockId> = program.blocks_within(block).into_iter().filter(is_call).collect();
    let uses =
        |(_, id): (FunctionId, BlockId)| program[id].operands().filter(|operand| *operand == Atom::Var(var)).count();
    if program.blocks_under(owner, block).map(uses).sum::<usize>() != calls.len() {
        return false;
    }
    let label = program.new_label();
    for call in calls {
        program[call].exit = Exit::Jump(label, program[call].exit.operands()[1..].into());
    }
    let Function { parameters, body, .. } = program[program.function_of(var)].clone();
    let Block { stmts, exit } = std::mem::take(&mut program[body]);
    let rest = Block {
        stmts: program[block].stmts.split_off(index + 1),
        exit: std::mem::replace(&mut program[block].exit, exit),
    };
    program[block].stmts[index] = Stmt::Join { label, parameters, body: program.blocks.push(rest) };
    program[block].stmts.extend(stmts);
    true
}
