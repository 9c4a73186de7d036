//! Turns tail recursion into loops, so that it takes no stack in JavaScript either.
//!
//! Functions that call each other in tail position are first merged into one, which switches on
//! which of them is meant. A parameter that never changes stays outside the loop; so `while` stops
//! being recursive, and can be inlined with its condition and body.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::smallvec;

use super::Goal;
use super::contify::{Nesting, contify};
use super::under_constructor::{self, Accumulator};
use crate::arena::Arena;
use crate::ir::{
    Atom, Atoms, Block, BlockId, Case, Exit, Function, FunctionId, Op, OpKind, Program, Representation, Stmt, Var, Vars,
};

/// How many local functions of one function are considered as joins. Each takes a walk over the
/// function, and nests it one level deeper.
const MOST_JOINS: u8 = 32;

/// Turns every cycle of tail calls into a loop, and gives whether there was any.
pub fn make_loops(program: &mut Program, goal: Goal) -> bool {
    let mut changed = false;
    let blocks = program.all_blocks();
    let nesting = Nesting::new(program, &blocks);
    let (mut attempts, mut onward) = (Arena::filled(program.functions.count(), 0), FxHashMap::default());
    // Innermost and last first, since each rewrite moves what is inside it and after it.
    for (owner, block) in blocks.into_iter().rev() {
        for index in (0..program[block].stmts.len()).rev() {
            let Stmt::Functions { vars, recursive } = &program[block].stmts[index] else { continue };
            let mut vars = vars.clone();
            if *recursive {
                changed |= loop_group(program, &mut vars, goal);
                program[block].stmts[index] = Stmt::Functions { vars: vars.clone(), recursive: true };
            }
            if let [only] = vars[..]
                && attempts[owner] < MOST_JOINS
                && calls_outwards(program, &nesting, &mut onward, owner, only)
            {
                attempts[owner] += 1;
                changed |= contify(program, (owner, block), index, only);
            }
        }
    }
    changed
}

/// Makes a loop of each cycle in a group, adding any merged function to it.
fn loop_group(program: &mut Program, group: &mut Vars, goal: Goal) -> bool {
    let mut cycles = cycles(program, group);
    cycles.retain(|cycle| goal != Goal::Immutable || !needs_holes(program, cycle));
    for cycle in &cycles {
        let function = if let [only] = cycle[..] { only } else { merge(program, cycle) };
        group.extend((cycle.len() > 1).then_some(function));
        make_loop(program, function);
    }
    !cycles.is_empty()
}

/// The functions that one function ends by calling. A *last call* is a tail call, or a call under constructors that
/// are returned.
#[derive(Default)]
struct Onward {
    groups: FxHashSet<Var>,
    /// The first few local functions among them.
    local_functions: Vec<Var>,
}

const MOST_FOLLOWED: usize = 16;

impl Onward {
    fn of(program: &Program, nesting: &Nesting, function: Var) -> Self {
        let mut onward = Self::default();
        for (_, callee) in last_calls(program, function) {
            let (id, locals) = (program.function_of(callee), &mut onward.local_functions);
            onward.groups.extend(nesting.group_of(id));
            locals.extend(
                (nesting.is_local(id) && locals.len() < MOST_FOLLOWED && !locals.contains(&callee)).then_some(callee),
            );
        }
        onward
    }
}

/// Whether last calls lead from `function`, which `owner` defines, through a few local functions
/// to a recursive function around it. `known` saves walking a function for each of its callers.
fn calls_outwards(
    program: &Program,
    nesting: &Nesting,
    known: &mut FxHashMap<Var, Onward>,
    owner: FunctionId,
    function: Var,
) -> bool {
    let around: Vec<Var> = nesting.groups_around(owner).collect();
    let (mut reached, mut next) = (vec![function], 0);
    while let Some(&caller) = reached.get(next).filter(|_| !around.is_empty()) {
        let onward = known.entry(caller).or_insert_with(|| Onward::of(program, nesting, caller));
        if around.iter().any(|group| onward.groups.contains(group)) {
            return true;
        }
        for callee in &onward.local_functions {
            reached.extend((reached.len() < MOST_FOLLOWED && !reached.contains(callee)).then_some(callee));
        }
        next += 1;
    }
    false
}

/// The call that a block ends with: in tail position, or under constructors that are.
fn last_call(program: &Program, block: BlockId) -> Option<&Op> {
    let block = &program[block];
    let call = match (&block.exit, under_constructor::find(block)) {
        (Exit::TailCall(call), _) => call,
        (_, Some(found)) => found.call(block)?,
        _ => return None,
    };
    Some(call).filter(|call| call.kind == OpKind::Call)
}

/// The blocks of `function` that end in a known call, each with the function called.
fn last_calls(program: &Program, function: Var) -> Vec<(BlockId, Var)> {
    let blocks = program.blocks_within(program[program.function_of(function)].body);
    blocks.into_iter().filter_map(|block| Some((block, last_call(program, block)?.operands[0].var()?))).collect()
}

/// Whether one of these functions calls another of them under a constructor.
fn needs_holes(program: &Program, cycle: &[Var]) -> bool {
    let mut calls = cycle.iter().flat_map(|&function| last_calls(program, function));
    calls.any(|(block, callee)| !matches!(program[block].exit, Exit::TailCall(_)) && cycle.contains(&callee))
}

/// The sets of functions in a group that call each other in a cycle of last calls.
fn cycles(program: &Program, group: &[Var]) -> Vec<Vec<Var>> {
    if let [only] = *group {
        return last_calls(program, only)
            .iter()
            .any(|(_, callee)| *callee == only)
            .then(|| vec![only])
            .into_iter()
            .collect();
    }
    let mut graph = DiGraph::<Var, ()>::default();
    let nodes: FxHashMap<Var, NodeIndex> = group.iter().map(|&var| (var, graph.add_node(var))).collect();
    for &caller in group {
        for callee in last_calls(program, caller).iter().filter_map(|(_, callee)| nodes.get(callee)) {
            graph.add_edge(nodes[&caller], *callee, ());
        }
    }
    let mut components = kosaraju_scc(&graph);
    components.retain(|component| component.len() > 1 || graph.contains_edge(component[0], component[0]));
    components.iter_mut().for_each(|component| component.sort());
    components.into_iter().map(|component| component.into_iter().map(|node| graph[node]).collect()).collect()
}

/// Moves the bodies of `members` into one new function, whose first parameter says which to run.
fn merge(program: &mut Program, members: &[Var]) -> Var {
    let functions: Vec<FunctionId> = members.iter().map(|&member| program.function_of(member)).collect();
    let widest = functions.iter().map(|&function| program[function].parameters.len()).max().unwrap_or(0);
    let names: Vec<&str> = members.iter().take(3).filter_map(|&member| program.name_of(member)).collect();
    let merged = program.named_var(&names.join("_or_"), Representation::Function);
    let state = program.named_var("state", Representation::Nat);
    let slot = |position: usize| {
        let of_member = |&function: &FunctionId| match program[function].parameters.get(position) {
            Some(&parameter) => program[parameter].representation,
            None => Representation::Unit,
        };
        let shared = functions.iter().map(of_member).reduce(Representation::or).unwrap_or_default();
        program.named_var(&format!("argument{}", position + 1), shared)
    };
    let slots: Vars = (0..widest).map(slot).collect();
    let states: FxHashMap<Var, i64> = members.iter().copied().zip(0..).collect();
    let redirect = |state: i64, arguments: &[Atom]| -> Atoms {
        let padded = arguments.iter().copied().chain(std::iter::repeat(Atom::Unit)).take(widest);
        [Atom::Var(merged), Atom::Whole(state)].into_iter().chain(padded).collect()
    };

    let mut cases = Vec::new();
    for (&member, &function) in members.iter().zip(&functions) {
        for (block, callee) in last_calls(program, member) {
            if let (Some(&state), Some(call)) = (states.get(&callee), last_call_mut(&mut program[block])) {
                call.operands = redirect(state, &call.operands[1..]);
            }
        }
        let Function { parameters, body, site, .. } = program[function].clone();
        let unpack = parameters.iter().zip(&slots).map(|(&parameter, &slot)| {
            Stmt::Let(parameter, Op { kind: OpKind::Assume, operands: smallvec![Atom::Var(slot)], site })
        });
        program[body].stmts.splice(0..0, unpack);
        cases.push(Case { values: smallvec![Atom::Whole(states[&member])], body });

        let parameters: Vars = parameters.iter().map(|&parameter| program.copy_var(parameter)).collect();
        let operands = redirect(states[&member], &parameters.iter().copied().map(Atom::Var).collect::<Atoms>());
        let body = program
            .blocks
            .push(Block { stmts: Vec::new(), exit: Exit::TailCall(Op { kind: OpKind::Call, operands, site }) });
        program[function] = Function { parameters, body, site, is_thunk: false };
    }
    let (site, default) = (program[functions[0]].site, cases[cases.len() - 1].body);
    cases.pop();
    let body = program
        .blocks
        .push(Block { stmts: Vec::new(), exit: Exit::Switch { subject: Atom::Var(state), cases, default, site } });
    let parameters = std::iter::once(state).chain(slots).collect();
    program[merged].function = Some(program.functions.push(Function { parameters, body, site, is_thunk: false }));
    merged
}

fn last_call_mut(block: &mut Block) -> Option<&mut Op> {
    let found = under_constructor::find(block);
    match (&mut block.exit, found.map(|found| &mut block.stmts[found.call])) {
        (Exit::TailCall(call), _) | (_, Some(Stmt::Let(_, call))) => Some(call),
        _ => None,
    }
}

/// Replaces the last calls that `var` makes to itself by jumps.
fn make_loop(program: &mut Program, var: Var) {
    let function = program.function_of(var);
    let Function { parameters, body, site, .. } = program[function].clone();
    let mut repeats: Vec<BlockId> =
        last_calls(program, var).into_iter().filter(|(_, callee)| *callee == var).map(|(block, _)| block).collect();
    // If the loop never returns, its data would be garbage at once, and an endless recursion would never meet the
    // memory limit.
    let ends = |block: &BlockId| matches!(program[*block].exit, Exit::Return(_) | Exit::TailCall(_));
    if program.blocks_within(body).iter().filter(|block| ends(block)).count() == repeats.len() {
        repeats.retain(|&block| matches!(program[block].exit, Exit::TailCall(_)));
    }
    if repeats.is_empty() {
        return;
    }
    let passes_on = |block: BlockId, index: usize| {
        last_call(program, block).is_some_and(|call| call.operands[index + 1] == Atom::Var(parameters[index]))
    };
    let changing: Vec<usize> =
        (0..parameters.len()).filter(|&index| !repeats.iter().all(|&block| passes_on(block, index))).collect();

    let label = program.new_label();
    let mut entry = Block::default();
    let mut loop_parameters: Vars = changing.iter().map(|&index| parameters[index]).collect();
    let mut initial = Atoms::new();
    for &index in &changing {
        let outer = program.copy_var(parameters[index]);
        program[function].parameters[index] = outer;
        initial.push(Atom::Var(outer));
    }
    let accumulator = Accumulator::start(program, body, &repeats, &mut entry.stmts, site);
    if let Some(accumulator) = &accumulator {
        loop_parameters.extend(accumulator.parameters());
        initial.extend(accumulator.initial());
    }
    for &block in &repeats {
        let Some(call) = last_call(program, block) else { continue };
        let mut arguments: Atoms = changing.iter().map(|&index| call.operands[index + 1]).collect();
        if let Some(accumulator) = &accumulator {
            arguments.extend(accumulator.advance(program, block));
        }
        program[block].exit = Exit::Jump(label, arguments);
    }
    if let Some(accumulator) = &accumulator {
        accumulator.finish(program, body);
    }
    entry.exit = Exit::Loop { label, parameters: loop_parameters, initial, body, site };
    program[function].body = program.blocks.push(entry);
}
