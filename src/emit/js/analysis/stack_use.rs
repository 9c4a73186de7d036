//! Which functions can take part in a chain of calls of any length.
//!
//! A function's height is the most stack that a call of it takes, apart from the functions that it
//! is given and applies. Those count at each call, so `map` is as bounded as its argument. Any other
//! unknown function may be any that is used as a value.
//!
//! A function of the host's that may wait counts as unbounded, since its callers too must keep their frames on the heap.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::arena::Arena;
use crate::ir::{Atom, Block, Census, Exit, FunctionId, Op, OpKind, Program, Stmt, Usage, Var};
use crate::stack;

/// Stack is measured in frames of a small function. A larger function counts as several.
const STATEMENTS_PER_FRAME: u32 = 16;
/// The most arguments that can wait in a frame, around the innermost call of a nested expression.
const MOST_WAITING: usize = 24 * 32;
const HEAVIEST_FRAME: u32 = 400;
/// The most stack that a function may use and still count as bounded.
const BOUND: u32 = 600;
const UNBOUNDED: u32 = u32::MAX;

pub struct StackUse {
    statements: Arena<FunctionId, u32>,
    is_unbounded: Arena<FunctionId, bool>,
    is_branching: Arena<FunctionId, bool>,
    /// Whether some function that is used as a value is unbounded.
    has_unbounded_value: bool,
}

impl StackUse {
    pub fn new(program: &Program, census: &Census, host_may_wait: bool) -> Self {
        let mut graph = CallGraph::new(program, census, host_may_wait);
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
        Self { statements: graph.statements, is_unbounded, is_branching: graph.is_branching, has_unbounded_value }
    }

    /// How many small frames one frame of `function` counts as.
    pub fn weight(&self, function: FunctionId) -> u32 {
        weight(self.statements[function])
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

fn weight(statements: u32) -> u32 {
    (1 + statements / STATEMENTS_PER_FRAME).min(HEAVIEST_FRAME)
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
    statements: Arena<FunctionId, u32>,
    is_branching: Arena<FunctionId, bool>,
    /// The functions that are used as values.
    values: Vec<FunctionId>,
    /// What each [`OpKind::Curry`] is of.
    curried: FxHashMap<Var, Atom>,
    summaries: Arena<FunctionId, Option<Summary>>,
    unknown_height: Option<u32>,
}

impl<'p> CallGraph<'p> {
    fn new(program: &'p Program, census: &Census, host_may_wait: bool) -> Self {
        let count = program.functions.count();
        let mut graph = Self {
            program,
            callers: vec![FunctionId::MAIN],
            calls: Arena::filled(count, Vec::new()),
            statements: Arena::filled(count, 0),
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
            let looping = if let Exit::Loop { parameters, .. } = &program[block].exit { parameters.len() } else { 0 };
            let bound = program[block].stmts.iter().map(|stmt| stmt.bound().len().max(1));
            graph.statements[function] += (bound.sum::<usize>() + looping) as u32;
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
            graph.statements[function] += (program[function].parameters.len() + most_waiting[function]) as u32;
            let Usage { owner, uses, calls, .. } = census[var];
            let is_passed_on = uses == 1 && only_leaves[owner] && sole_result(program, owner) == Some(Atom::Var(var));
            let leaving = exports.get(&Atom::Var(var)).unwrap_or(&0) + u32::from(is_passed_on);
            only_leaves[function] = uses == leaving;
            // A function that leaves may be given one that waits, as any other value may.
            graph.values.extend((uses > calls + if host_may_wait { 0 } else { leaving }).then_some(function));
        }
        graph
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
        let summary = Summary { height: below.saturating_add(weight(self.statements[function])), applied };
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
