//! For a target whose functions take a fixed number of arguments. Afterwards every function that is
//! a value takes one argument. One of several parameters is only ever called with them all, by its own
//! name or by that of a callback.

use rustc_hash::FxHashSet;
use smallvec::smallvec;

use super::callbacks::callbacks;
use crate::ir::verify_after;
use crate::ir::{
    Atom, Block, BlockId, Census, Exit, Function, FunctionId, Op, OpKind, Program, Representation, Stmt, Var, Vars,
};

/// A function of more parameters is not worth spelling out as so many functions.
pub const MOST_NESTED_FUNCTIONS: usize = 8;

pub fn curry(mut program: Program, census: &Census, blocks: &[(FunctionId, BlockId)]) -> Program {
    let (mut functions, mut exported) = (Vec::new(), FxHashSet::default());
    for stmt in blocks.iter().flat_map(|&(_, block)| &program[block].stmts) {
        match stmt {
            Stmt::Functions { vars, .. } => functions.extend_from_slice(vars),
            Stmt::Let(_, op) if !op.is_call() && takes_function_whole(&program, op) => {
                exported.extend(op.operands[0].var())
            }
            _ => {}
        }
    }
    program.callbacks = callbacks(&program, census, blocks);
    functions.retain(|var| census[*var].calls == 0 && !exported.contains(var) && !program.callbacks.contains_key(var));
    functions.into_iter().for_each(|var| nest(&mut program, var));
    let mut scratch = Vec::new();
    blocks.iter().for_each(|&(_, block)| wrap_values(&mut program, block, &mut scratch));
    program.is_curried = true;
    verify_after("curry", &program);
    program
}

/// Whether the first operand of `op` is a function that gets all its arguments at once.
fn takes_function_whole(program: &Program, op: &Op) -> bool {
    match op.kind {
        OpKind::Export(export) => !program.exports[export].parameters.is_empty(),
        kind => kind == OpKind::Call,
    }
}

/// Makes a function that is only used as a value take its first parameter, and return a function of the next.
fn nest(program: &mut Program, var: Var) {
    let outermost = program.function_of(var);
    let Function { mut parameters, mut body, site, is_thunk } = program[outermost].clone();
    while (2..=MOST_NESTED_FUNCTIONS).contains(&parameters.len()) {
        let last = Vars::from_iter(parameters.pop());
        let inner = program.new_var(None, Representation::Function);
        program[inner].function = Some(program.functions.push(Function { parameters: last, body, site, is_thunk }));
        let stmts = vec![Stmt::Functions { vars: smallvec![inner], recursive: false }];
        body = program.blocks.push(Block { stmts, exit: Exit::Return(Atom::Var(inner)) });
    }
    program[outermost] = Function { parameters, body, site, is_thunk };
}

/// Puts a [`OpKind::Curry`] before each use, as a value, of a function of several parameters.
/// `stmts` is empty before and after: the block keeps its own vector.
fn wrap_values(program: &mut Program, id: BlockId, stmts: &mut Vec<Stmt>) {
    let mut block = std::mem::take(&mut program[id]);
    for mut stmt in block.stmts.drain(..) {
        if let Stmt::Let(_, op) = &mut stmt {
            wrap_operands(program, op, stmts);
        }
        stmts.push(stmt);
    }
    match &mut block.exit {
        Exit::TailCall(op) => wrap_operands(program, op, stmts),
        Exit::Return(value) => wrap(program, std::slice::from_mut(value), stmts),
        Exit::Jump(_, values) | Exit::Loop { initial: values, .. } => wrap(program, values, stmts),
        Exit::Switch { .. } | Exit::Fail { .. } => {}
    }
    block.stmts.append(stmts);
    program[id] = block;
}

fn wrap_operands(program: &mut Program, op: &mut Op, stmts: &mut Vec<Stmt>) {
    let callee = program.callee(op);
    for position in usize::from(takes_function_whole(program, op))..op.operands.len() {
        if !callee.is_some_and(|callee| program.callbacks.contains_key(&program[callee].parameters[position - 1])) {
            wrap(program, &mut op.operands[position..=position], stmts);
        }
    }
}

fn wrap(program: &mut Program, values: &mut [Atom], stmts: &mut Vec<Stmt>) {
    for value in values {
        if let Some(function) = program.known_function(*value).filter(|&known| program[known].parameters.len() > 1) {
            let curried = program.new_var(None, Representation::Function);
            let operands = smallvec![std::mem::replace(value, Atom::Var(curried))];
            stmts.push(Stmt::Let(curried, Op { kind: OpKind::Curry, operands, site: program[function].site }));
        }
    }
}
