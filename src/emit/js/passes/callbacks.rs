//! Which parameters can be given a function as it is, and call it with all its arguments at once.
//!
//! That is so for `fold`'s first, if every call of `fold` is in sight and passes a function of two parameters.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use crate::ir::{Atom, BlockId, Census, Exit, FunctionId, Op, Program, Representation, Stmt, Var};

/// What a curried function takes at once.
const CURRIED: usize = 1;

struct Candidate {
    index: usize,
    /// How many of its uses apply it, or pass it to another candidate.
    known_uses: u32,
}

/// Those parameters and the functions that they are given, each with its number of arguments.
pub fn callbacks(program: &Program, census: &Census, blocks: &[(FunctionId, BlockId)]) -> FxHashMap<Var, usize> {
    let mut candidates = candidates(program, census, blocks);
    // Candidates that are passed to each other must agree with each other, and with all that is asked of any.
    let mut groups = UnionFind::new(candidates.len());
    let (mut demands, mut given) = (Vec::new(), Vec::new());
    let note_use = |atom: Atom, candidates: &mut FxHashMap<Var, Candidate>| {
        let candidate = candidates.get_mut(&atom.var()?)?;
        candidate.known_uses += 1;
        Some(candidate.index)
    };
    for call in calls(program, blocks) {
        let (callee, arguments) = (call.operands[0], &call.operands[1..]);
        let Some(function) = program.callee(call) else {
            demands.extend(note_use(callee, &mut candidates).map(|index| (index, arguments.len())));
            continue;
        };
        for (parameter, &argument) in program[function].parameters.iter().zip(arguments) {
            let Some(&Candidate { index, .. }) = candidates.get(parameter) else { continue };
            if let Some(other) = note_use(argument, &mut candidates) {
                groups.union(index, other);
            } else {
                let known = program.known_function(argument);
                demands.push((index, known.map_or(CURRIED, |known| program[known].parameters.len())));
                given.extend(argument.var().map(|var| (var, index)));
            }
        }
    }
    let escaping = candidates.iter().filter(|(var, candidate)| census[**var].uses > candidate.known_uses);
    demands.extend(escaping.map(|(_, candidate)| (candidate.index, CURRIED)));

    let mut arities = FxHashMap::default();
    for (index, count) in demands {
        let agreed = arities.entry(groups.find_mut(index)).or_insert(count);
        *agreed = if *agreed == count { count } else { CURRIED };
    }
    let members = candidates.into_iter().map(|(var, candidate)| (var, candidate.index)).chain(given);
    let arity_of = |(var, index)| Some((var, *arities.get(&groups.find(index)).filter(|&&count| count != CURRIED)?));
    members.filter_map(arity_of).collect()
}

/// The parameters that are functions, of functions that are only called.
fn candidates(program: &Program, census: &Census, blocks: &[(FunctionId, BlockId)]) -> FxHashMap<Var, Candidate> {
    let stmts = blocks.iter().flat_map(|&(_, block)| &program[block].stmts);
    let functions = stmts.filter(|stmt| matches!(stmt, Stmt::Functions { .. })).flat_map(Stmt::bound);
    functions
        .filter(|&&function| census[function].uses == census[function].calls)
        .flat_map(|&function| &program[program.function_of(function)].parameters)
        .filter(|&&parameter| program[parameter].representation == Representation::Function)
        .enumerate()
        .map(|(index, &parameter)| (parameter, Candidate { index, known_uses: 0 }))
        .collect()
}

fn calls<'p>(program: &'p Program, blocks: &[(FunctionId, BlockId)]) -> impl Iterator<Item = &'p Op> {
    blocks.iter().map(|&(_, block)| &program[block]).flat_map(|block| {
        let operations =
            block.stmts.iter().filter_map(|stmt| if let Stmt::Let(_, op) = stmt { Some(op) } else { None });
        let last = if let Exit::TailCall(op) = &block.exit { Some(op) } else { None };
        operations.filter(|op| op.is_call()).chain(last)
    })
}
