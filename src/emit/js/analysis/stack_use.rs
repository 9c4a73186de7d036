//! Which functions can take part in a chain of calls of any length.
//!
//! A function's height is the most stack that a call of it takes, apart from the functions that it
//! is given and applies. Those count at each call, so `map` is as bounded as its argument. Any other
//! unknown function may be any that is used as a value.
//!
//! A function of the host's that may wait counts as unbounded, since its callers too must keep their frames on the heap.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::arena::{Arena, Id};
use crate::ir::{Atom, Block, Census, Exit, FunctionId, Op, OpKind, Program, Stmt, Usage, Var};
use crate::stack;

/// Stack is measured in slots, which are machine words. A frame has so many before any for values.
const FRAME_HEADER: u32 = 8;
/// The least that a frame counts as, which leaves room for what an engine inlines into a small function.
pub const SMALL_FRAME: u32 = 20;
/// The most arguments that can wait in a frame, around the innermost call of a nested expression.
const MOST_WAITING: usize = 24 * 32;
/// The most that a frame adds to a height, so that one huge function alone is still bounded.
const HEAVIEST_FRAME: u32 = 6400;
/// The most stack that a function may use and still count as bounded.
const BOUND: u32 = 8000;
const UNBOUNDED: u32 = u32::MAX;

pub struct StackUse {
    slots: Arena<FunctionId, u32>,
    is_unbounded: Arena<FunctionId, bool>,
    /// Functions have the same number if each can reach the other through known calls.
    cycles: Arena<FunctionId, usize>,
    is_in_tail_chain: Arena<FunctionId, bool>,
    is_branching: Arena<FunctionId, bool>,
    /// Whether some function that is used as a value is unbounded.
    has_unbounded_value: bool,
}

impl StackUse {
    /// `reused` are the parameters of loops that need no variable of their own.
    pub fn new(program: &Program, census: &Census, reused: &FxHashMap<Var, Var>, host_may_wait: bool) -> Self {
        let mut graph = CallGraph::new(program, census, reused, host_may_wait);
        let mut is_unbounded = Arena::filled(program.functions.count(), false);
        graph
            .callers
            .clone()
            .into_iter()
            .for_each(|caller| is_unbounded[caller] = graph.summary(caller).height > BOUND);
        let has_unbounded_value = graph.unknown_height() > BOUND;
        if has_unbounded_value {
            graph.spread(&mut is_unbounded);
        }
        let (cycles, is_in_tail_chain) = (graph.cycles(), Arena::filled(program.functions.count(), false));
        let CallGraph { slots, is_branching, tail_calls, .. } = graph;
        let mut found = Self { slots, is_unbounded, cycles, is_in_tail_chain, is_branching, has_unbounded_value };
        found.find_tail_chains(program, &tail_calls);
        found
    }

    /// Marks the functions whose tail calls lead to one that is unknown or recursive.
    fn find_tail_chains(&mut self, program: &Program, tail_calls: &[(FunctionId, &Op)]) {
        let (mut callers, mut found) = (FxHashMap::<FunctionId, Vec<FunctionId>>::default(), Vec::new());
        for &(caller, call) in tail_calls.iter().filter(|(caller, _)| self.is_unbounded[*caller]) {
            match program.callee(call) {
                Some(callee) if !self.is_recursive(caller, callee) => callers.entry(callee).or_default().push(caller),
                _ => found.extend(self.may_overflow(program, caller, call).then_some(caller)),
            }
        }
        while let Some(function) = found.pop() {
            self.is_in_tail_chain[function] = true;
            found.extend(callers.remove(&function).into_iter().flatten());
        }
    }

    /// How many slots a frame of `function` counts as.
    pub fn weight(&self, function: FunctionId) -> u32 {
        weight(self.slots[function])
    }

    /// Whether `callee`, which `caller` calls, can call it back through known calls.
    pub fn is_recursive(&self, caller: FunctionId, callee: FunctionId) -> bool {
        self.cycles[caller] == self.cycles[callee]
    }

    /// Whether any number of tail calls in a row can follow from `function`.
    pub fn is_in_tail_chain(&self, function: FunctionId) -> bool {
        self.is_in_tail_chain[function]
    }

    /// Whether some call of `function` has no bound.
    pub fn is_unbounded(&self, function: FunctionId) -> bool {
        self.is_unbounded[function]
    }

    /// Whether `function` calls only itself, and twice in one block, so that few of its many calls are deep.
    pub fn is_branching(&self, function: FunctionId) -> bool {
        self.is_branching[function]
    }

    /// Whether `call`, which `caller` makes, may be of an unbounded function.
    pub fn may_overflow(&self, program: &Program, caller: FunctionId, call: &Op) -> bool {
        match program.callee(call) {
            Some(callee) => self.is_unbounded[callee],
            None => self.has_unbounded_value && self.is_unbounded[caller],
        }
    }
}

fn weight(slots: u32) -> u32 {
    (FRAME_HEADER + slots).max(SMALL_FRAME)
}

/// The most variables that the translation of `block` can declare.
fn variables(program: &Program, census: &Census, reused: &FxHashMap<Var, Var>, block: &Block) -> usize {
    let bound: usize = block.stmts.iter().map(|stmt| stmt.bound().len().max(1)).sum();
    let is_temporary = |var: Var| census[var].uses == 1 && program[var].name.is_none();
    match (&block.exit, block.stmts.last()) {
        (Exit::Loop { parameters, .. }, _) => bound + parameters.iter().filter(|var| !reused.contains_key(var)).count(),
        // Assigning several variables at once can take a temporary for each but the last.
        (Exit::Jump(_, arguments), _) => bound + arguments.len().saturating_sub(1),
        // The last value is written inside the exit that uses it.
        (exit, Some(&Stmt::Let(var, _))) if exit.operands() == [Atom::Var(var)] && is_temporary(var) => bound - 1,
        _ => bound,
    }
}

/// What `function` returns, if it has only one way out. The body of a join may have others.
fn sole_result(program: &Program, function: FunctionId) -> Option<Atom> {
    let Block { stmts, exit: Exit::Return(result) } = &program[program[function].body] else { return None };
    stmts.iter().all(|stmt| !matches!(stmt, Stmt::Join { .. })).then_some(*result)
}

#[derive(Clone)]
struct Summary {
    height: u32,
    /// The position of each parameter that it applies, and to how many arguments.
    applied: SmallVec<[(usize, usize); 2]>,
}

/// A value that is applied to so many arguments, during a call of a known function or else directly.
#[derive(Clone, Copy)]
struct Application {
    value: Atom,
    count: usize,
    during: Option<FunctionId>,
}

struct CallGraph<'p> {
    program: &'p Program,
    /// Every function that the program makes, and the program itself.
    callers: Vec<FunctionId>,
    calls: Arena<FunctionId, Vec<&'p Op>>,
    tail_calls: Vec<(FunctionId, &'p Op)>,
    /// How many values each function's frame can hold.
    slots: Arena<FunctionId, u32>,
    is_branching: Arena<FunctionId, bool>,
    /// The functions that are used as values.
    values: Vec<FunctionId>,
    /// What each [`OpKind::Curry`] is of.
    curried: FxHashMap<Var, Atom>,
    summaries: Arena<FunctionId, Option<Summary>>,
    unknown_height: Option<u32>,
}

impl<'p> CallGraph<'p> {
    fn new(program: &'p Program, census: &Census, reused: &FxHashMap<Var, Var>, host_may_wait: bool) -> Self {
        let count = program.functions.count();
        let mut graph = Self {
            program,
            callers: vec![FunctionId::MAIN],
            calls: Arena::filled(count, Vec::new()),
            tail_calls: Vec::new(),
            slots: Arena::filled(count, 0),
            is_branching: Arena::filled(count, false),
            values: Vec::new(),
            curried: FxHashMap::default(),
            summaries: Arena::filled(count, None),
            unknown_height: host_may_wait.then_some(UNBOUNDED),
        };
        let (mut functions, mut exports) = (Vec::new(), FxHashMap::<Atom, u32>::default());
        let (mut waiting, mut most_waiting) = (Arena::filled(program.vars.count(), 0), Arena::filled(count, 0));
        for (function, block) in program.each_block() {
            // An intermediate value is written inside the operation that uses it, whose other operands wait.
            let mut nest = |result: Option<Var>, op: &Op| {
                let inner = op.operands.iter().filter_map(|operand| operand.var()).map(|var| waiting[var]).max();
                let own = (inner.unwrap_or(0) + op.operands.len()).min(MOST_WAITING + op.operands.len());
                most_waiting[function] = own.max(most_waiting[function]);
                result.filter(|&var| census[var].uses == 1).into_iter().for_each(|var| waiting[var] = own);
            };
            for stmt in &program[block].stmts {
                if let Stmt::Let(var, op) = stmt {
                    nest(
                        Some(*var).filter(|&var| program[var].name.is_none() || program.file_of(op.site).is_library),
                        op,
                    );
                }
            }
            if let Exit::TailCall(op) = &program[block].exit {
                nest(None, op);
            }
            graph.slots[function] += variables(program, census, reused, &program[block]) as u32;
            let earlier_calls = graph.calls[function].len();
            for stmt in &program[block].stmts {
                match stmt {
                    Stmt::Let(_, op) if op.is_call() => graph.calls[function].push(op),
                    Stmt::Let(var, Op { kind: OpKind::Curry, operands, .. }) => {
                        _ = graph.curried.insert(*var, operands[0])
                    }
                    Stmt::Let(_, Op { kind: OpKind::Export(_), operands, .. }) => {
                        *exports.entry(operands[0]).or_default() += 1
                    }
                    Stmt::Functions { vars, .. } => functions.extend_from_slice(vars),
                    _ => {}
                }
            }
            if let Exit::TailCall(op) = &program[block].exit {
                graph.calls[function].push(op);
                graph.tail_calls.push((function, op));
            }
            let is_own = |call: &&&Op| program.known_function(call.operands[0]) == Some(function);
            graph.is_branching[function] |= graph.calls[function][earlier_calls..].iter().filter(is_own).count() > 1;
        }
        // What only leaves the module can come back only through the boundary, which counts afresh.
        let mut only_leaves = Arena::filled(count, false);
        for (var, function) in functions.into_iter().map(|var| (var, program.function_of(var))) {
            graph.callers.push(function);
            graph.is_branching[function] &= graph.calls[function].iter().all(|call| call.operands[0] == Atom::Var(var));
            // An engine keeps room in each frame for the most arguments that ever wait, even on a path never taken.
            graph.slots[function] += (program[function].parameters.len() + most_waiting[function]) as u32;
            let Usage { owner, uses, calls, .. } = census[var];
            let is_passed_on = uses == 1 && only_leaves[owner] && sole_result(program, owner) == Some(Atom::Var(var));
            let leaving = exports.get(&Atom::Var(var)).unwrap_or(&0) + u32::from(is_passed_on);
            only_leaves[function] = uses == leaving;
            // A function that leaves may be given one that waits, as any other value may.
            graph.values.extend((uses > calls + if host_may_wait { 0 } else { leaving }).then_some(function));
        }
        graph
    }

    /// The number of each function's strongly connected component, in the graph of known calls.
    fn cycles(&self) -> Arena<FunctionId, usize> {
        let edges = self.callers.iter().flat_map(|&caller| {
            let callees = self.calls[caller].iter().filter_map(|call| self.program.callee(call));
            callees.map(move |callee| (NodeIndex::new(caller.index()), NodeIndex::new(callee.index())))
        });
        let mut cycles = Arena::filled(self.program.functions.count(), 0);
        for (number, members) in kosaraju_scc(&DiGraph::<(), ()>::from_edges(edges)).into_iter().enumerate() {
            members.into_iter().for_each(|member| cycles[FunctionId::from_index(member.index())] = number);
        }
        cycles
    }

    fn summary(&mut self, function: FunctionId) -> Summary {
        if let Some(known) = &self.summaries[function] {
            return known.clone();
        }
        // Meeting the function again before this is replaced means that it is recursive.
        self.summaries[function] = Some(Summary { height: UNBOUNDED, applied: SmallVec::new() });
        let (mut below, mut applied) = (0, SmallVec::new());
        for call in self.calls[function].clone() {
            let (own, applications) = stack::grow(|| self.applications(call));
            below = below.max(own);
            for Application { value, count, .. } in applications {
                match self.position_among(function, value) {
                    Some(position) if applied.contains(&(position, count)) => {}
                    Some(position) => applied.push((position, count)),
                    None => below = below.max(own.saturating_add(stack::grow(|| self.height_of(value, count)))),
                }
            }
        }
        let height = below.saturating_add(weight(self.slots[function]).min(HEAVIEST_FRAME));
        let summary = Summary { height, applied };
        self.summaries[function].insert(summary).clone()
    }

    fn position_among(&self, function: FunctionId, value: Atom) -> Option<usize> {
        self.program[function].parameters.iter().position(|&parameter| Atom::Var(parameter) == value)
    }

    /// The height of a call's known function, and the values that the call applies.
    fn applications(&mut self, call: &Op) -> (u32, SmallVec<[Application; 2]>) {
        let (callee, arguments) = (call.operands[0], &call.operands[1..]);
        let Some(function) = self.program.callee(call) else {
            return (0, smallvec::smallvec![Application { value: callee, count: arguments.len(), during: None }]);
        };
        let Summary { height, applied } = self.summary(function);
        let application = |(position, count)| Application { value: arguments[position], count, during: Some(function) };
        (height, applied.into_iter().map(application).collect())
    }

    /// The stack that it takes to apply `value` to `count` arguments.
    fn height_of(&mut self, value: Atom, count: usize) -> u32 {
        let original = value.var().and_then(|var| self.curried.get(&var)).unwrap_or(&value);
        let Some(function) = self.program.known_function(*original) else { return self.unknown_height() };
        let (own, arity) = (self.height_as_value(function), self.program[function].parameters.len());
        own.max(match sole_result(self.program, function) {
            _ if count <= arity => 0,
            Some(result) => self.height_of(result, count - arity),
            None => self.unknown_height(),
        })
    }

    fn height_as_value(&mut self, function: FunctionId) -> u32 {
        let Summary { height, applied } = self.summary(function);
        height.saturating_add(if applied.is_empty() { 0 } else { self.unknown_height() })
    }

    fn unknown_height(&mut self) -> u32 {
        if let Some(known) = self.unknown_height {
            return known;
        }
        self.unknown_height = Some(UNBOUNDED);
        let highest = self.values.clone().into_iter().map(|function| self.height_as_value(function)).max();
        *self.unknown_height.insert(highest.unwrap_or(0))
    }

    /// Adds the functions that may be given an unbounded function to apply.
    fn spread(&mut self, is_unbounded: &mut Arena<FunctionId, bool>) {
        let mut passes_to = Arena::filled(self.program.functions.count(), Vec::new());
        let mut found: Vec<FunctionId> = self.callers.iter().copied().filter(|&caller| is_unbounded[caller]).collect();
        found.extend(self.values.clone().into_iter().filter(|&function| !self.summary(function).applied.is_empty()));
        for caller in self.callers.clone() {
            for call in self.calls[caller].clone() {
                for Application { value, count, during } in self.applications(call).1 {
                    match self.position_among(caller, value) {
                        Some(_) => passes_to[caller].extend(during),
                        None => found.extend(during.filter(|_| self.height_of(value, count) > BOUND)),
                    }
                }
            }
        }
        while let Some(function) = found.pop() {
            is_unbounded[function] = true;
            found.append(&mut passes_to[function]);
        }
    }
}
