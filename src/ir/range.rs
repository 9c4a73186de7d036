//! Range analysis: which arithmetic can never meet a big number, go below zero or divide by it.
//!
//! Each variable has an interval. Comparisons narrow intervals in the branches that they guard.
//! What flows into a parameter, a `var` or a result is accumulated to a fixed point, with the upper
//! bound jumping between a few thresholds so that loops converge.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Atom, BlockId, Case, Census, Exit, FunctionId, Label, MAX_SMALL, Op, OpKind, Primitive, Program, Stmt, Var,
};
use crate::arena::Arena;
use crate::stack;

/// How much care one arithmetic operation needs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Arithmetic {
    /// Anything may happen.
    #[default]
    General,
    /// The operands are small, but the result may not be, or may be below zero, or the divisor zero.
    SmallOperands,
    /// Machine arithmetic gives the right answer.
    Plain,
}

/// How many statements the search for a fixed point may visit. It visits most of them several times,
/// so for a program of a quarter of this size it is not begun.
const MOST_STEPS: usize = 1_000_000;

/// The care that each operation needs, by the variable that it binds.
pub fn arithmetic(program: &Program, census: &Census) -> Arena<Var, Arithmetic> {
    let mut analysis = Analysis::new(program, census, program.vars.count() < MOST_STEPS / 4);
    if analysis.solve().is_none() {
        analysis = Analysis::new(program, census, false);
        analysis.solve();
    }
    analysis.care
}

/// The numbers from `low` to `high`. A `high` of [`UNBOUNDED`] includes big numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Interval {
    low: u64,
    high: u64,
}

const UNBOUNDED: u64 = u64::MAX;
const THRESHOLDS: [u64; 4] = [1 << 16, 1 << 26, 1 << 32, 1 << 44];

impl Interval {
    const ANY: Self = Self { low: 0, high: UNBOUNDED };
    /// Of a variable that nothing has reached yet.
    const NONE: Self = Self { low: UNBOUNDED, high: 0 };

    fn new(low: u64, high: u64) -> Self {
        Self { low: low.min(MAX_SMALL), high: if high > MAX_SMALL { UNBOUNDED } else { high } }
    }

    fn is_empty(self) -> bool {
        self.low > self.high
    }

    fn is_small(self) -> bool {
        self.high != UNBOUNDED
    }

    fn hull(self, other: Self) -> Self {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other,
            (_, true) => self,
            _ => Self { low: self.low.min(other.low), high: self.high.max(other.high) },
        }
    }

    /// Like `hull`, but a bound that moves goes all the way to the next threshold.
    fn widen(self, other: Self) -> Self {
        let hull = self.hull(other);
        if self.is_empty() {
            return hull;
        }
        let low = if hull.low < self.low { hull.low.min(1) } else { self.low };
        let threshold = THRESHOLDS.into_iter().find(|threshold| *threshold >= hull.high).unwrap_or(UNBOUNDED);
        Self { low, high: if hull.high > self.high { threshold } else { self.high } }
    }
}

/// The interval of a result, and the care that computing it needs.
fn operate(primitive: Primitive, a: Interval, b: Interval) -> (Interval, Arithmetic) {
    if a.is_empty() || b.is_empty() {
        return (Interval::NONE, Arithmetic::General);
    }
    let unless_big = |high: u64| if a.is_small() { high } else { UNBOUNDED };
    let result = match primitive {
        Primitive::Add => Interval::new(a.low + b.low, a.high.saturating_add(b.high)),
        Primitive::Multiply => Interval::new(a.low.saturating_mul(b.low), a.high.saturating_mul(b.high)),
        Primitive::Subtract => Interval::new(a.low.saturating_sub(b.high), unless_big(a.high.saturating_sub(b.low))),
        Primitive::Divide => Interval::new(a.low / b.high.max(1), unless_big(a.high / b.low.max(1))),
        _ => Interval::new(0, a.high.min(b.high.saturating_sub(u64::from(b.is_small())))),
    };
    let is_plain = match primitive {
        Primitive::Add | Primitive::Multiply => result.is_small(),
        Primitive::Subtract => a.low >= b.high,
        _ => b.low > 0,
    };
    let care = match (a.is_small() && b.is_small(), is_plain) {
        (false, _) => Arithmetic::General,
        (true, false) => Arithmetic::SmallOperands,
        (true, true) => Arithmetic::Plain,
    };
    (result, care)
}

/// Something whose interval accumulates, and that other functions may read.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Source {
    Var(Var),
    Result(FunctionId),
}

struct Analysis<'p> {
    program: &'p Program,
    census: &'p Census,
    /// If not, parameters, results and `var`s are taken to be anything, and one pass is enough.
    follows_flow: bool,
    intervals: Arena<Var, Interval>,
    results: Arena<FunctionId, Interval>,
    care: Arena<Var, Arithmetic>,
    definitions: Arena<Var, Option<&'p Op>>,
    /// The parameters of each label, and whether it is a loop's.
    labels: Arena<Label, (&'p [Var], bool)>,
    /// What the comparisons on the way to the present branch add, and how to undo that.
    narrowed: Arena<Var, Option<Interval>>,
    trail: Vec<(Var, Option<Interval>)>,
    readers: FxHashMap<Source, Vec<FunctionId>>,
    known_readers: FxHashSet<(Source, FunctionId)>,
    /// Whether a variable has any readers, which saves looking for them.
    is_watched: Arena<Var, bool>,
    pending: std::collections::VecDeque<FunctionId>,
    is_pending: Arena<FunctionId, bool>,
    seen: Arena<FunctionId, bool>,
    function: FunctionId,
    steps: usize,
}

impl<'p> Analysis<'p> {
    fn new(program: &'p Program, census: &'p Census, follows_flow: bool) -> Self {
        let (vars, functions) = (program.vars.count(), program.functions.count());
        let start = if follows_flow { Interval::NONE } else { Interval::ANY };
        Self {
            program,
            census,
            follows_flow,
            intervals: Arena::filled(vars, start),
            results: Arena::filled(functions, start),
            care: Arena::filled(vars, Arithmetic::General),
            definitions: Arena::filled(vars, None),
            labels: Arena::filled(program.labels.count(), (&[], false)),
            narrowed: Arena::filled(vars, None),
            trail: Vec::new(),
            readers: FxHashMap::default(),
            known_readers: FxHashSet::default(),
            is_watched: Arena::filled(vars, false),
            pending: [FunctionId::MAIN].into(),
            is_pending: Arena::filled(functions, false),
            seen: Arena::filled(functions, false),
            function: FunctionId::MAIN,
            steps: 0,
        }
    }

    /// `None` if the fixed point would take too long.
    fn solve(&mut self) -> Option<()> {
        while let Some(function) = self.pending.pop_front() {
            (self.function, self.is_pending[function]) = (function, false);
            self.block(self.program[function].body);
            if self.follows_flow && self.steps > MOST_STEPS {
                return None;
            }
        }
        Some(())
    }

    fn schedule(&mut self, function: FunctionId) {
        if !std::mem::replace(&mut self.is_pending[function], true) {
            self.pending.push_back(function);
        }
    }

    fn watch(&mut self, source: Source) {
        if self.follows_flow && self.known_readers.insert((source, self.function)) {
            self.readers.entry(source).or_default().push(self.function);
        }
    }

    fn wake_readers(&mut self, source: Source) {
        for reader in self.readers.get(&source).cloned().unwrap_or_default() {
            self.schedule(reader);
        }
    }

    fn interval(&mut self, atom: Atom) -> Interval {
        match atom {
            Atom::Nat(value) => Interval::new(value, value),
            Atom::Var(var) if self.program[var].function.is_none() => {
                if self.census[var].owner != self.function {
                    self.is_watched[var] = true;
                    self.watch(Source::Var(var));
                }
                self.narrowed[var].unwrap_or(self.intervals[var])
            }
            _ => Interval::ANY,
        }
    }

    /// Sets the interval of a variable that is read only after its binding.
    fn set(&mut self, var: Var, interval: Interval) {
        // A function reads more than it captures: also the operands of a comparison that it branches on.
        if std::mem::replace(&mut self.intervals[var], interval) != interval && self.is_watched[var] {
            self.wake_readers(Source::Var(var));
        }
    }

    /// Adds to the interval of a variable that its function may have read already.
    fn accumulate(&mut self, var: Var, interval: Interval) {
        let widened = self.intervals[var].widen(interval);
        if widened != self.intervals[var] {
            self.set(var, widened);
            self.schedule(self.census[var].owner);
        }
    }

    fn pass(&mut self, parameters: &[Var], arguments: &[Atom]) {
        for (&parameter, &argument) in parameters.iter().zip(arguments) {
            let interval = self.interval(argument);
            self.accumulate(parameter, interval);
        }
    }

    fn block(&mut self, id: BlockId) {
        let block = &self.program[id];
        self.steps += block.stmts.len() + 1;
        stack::grow(|| {
            block.stmts.iter().for_each(|stmt| self.statement(stmt));
            self.exit(&block.exit);
        });
    }

    fn statement(&mut self, stmt: &'p Stmt) {
        match stmt {
            Stmt::Let(cell, Op { kind: OpKind::NewCell, operands, .. }) => self.pass(&[*cell], operands),
            Stmt::Let(var, op) => {
                self.definitions[*var] = Some(op);
                let interval = self.evaluate(Some(*var), op);
                self.set(*var, interval);
            }
            Stmt::Join { label, parameters, body } => {
                self.labels[*label] = (parameters, false);
                self.block(*body);
            }
            Stmt::Functions { vars, .. } => {
                for &var in vars {
                    let function = self.program.function_of(var);
                    if std::mem::replace(&mut self.seen[function], true) {
                        continue;
                    }
                    if self.census[var].uses > self.census[var].calls {
                        self.program[function]
                            .parameters
                            .iter()
                            .for_each(|&parameter| self.intervals[parameter] = Interval::ANY);
                    }
                    self.schedule(function);
                }
            }
        }
    }

    fn evaluate(&mut self, var: Option<Var>, op: &Op) -> Interval {
        use Primitive::{Add, Divide, Multiply, Remainder, Subtract};
        match op.kind {
            OpKind::Copy | OpKind::Read => self.interval(op.operands[0]),
            OpKind::Write => {
                self.pass(op.operands[0].var().as_slice(), &op.operands[1..]);
                Interval::ANY
            }
            OpKind::Primitive(primitive @ (Add | Subtract | Multiply | Divide | Remainder)) => {
                let (result, care) = operate(primitive, self.interval(op.operands[0]), self.interval(op.operands[1]));
                var.into_iter().for_each(|var| self.care[var] = care);
                result
            }
            OpKind::Primitive(Primitive::Length) => Interval::new(0, 1 << 32),
            OpKind::Call => {
                let Some(function) = self.program.known_function(op.operands[0]) else { return Interval::ANY };
                self.pass(&self.program[function].parameters, &op.operands[1..]);
                self.watch(Source::Result(function));
                self.results[function]
            }
            _ => Interval::ANY,
        }
    }

    fn exit(&mut self, exit: &'p Exit) {
        let result = match exit {
            Exit::Return(value) => self.interval(*value),
            Exit::TailCall(call) => self.evaluate(None, call),
            Exit::Fail { .. } => return,
            Exit::Jump(label, arguments) => return self.jump(*label, arguments),
            Exit::Loop { label, parameters, initial, body, .. } => {
                self.labels[*label] = (parameters, true);
                self.jump(*label, initial);
                return self.block(*body);
            }
            Exit::Switch { subject, cases, default, .. } => return self.switch(*subject, cases, *default),
        };
        let widened = self.results[self.function].widen(result);
        if std::mem::replace(&mut self.results[self.function], widened) != widened {
            self.wake_readers(Source::Result(self.function));
        }
    }

    fn jump(&mut self, label: Label, arguments: &[Atom]) {
        let (parameters, is_loop) = self.labels[label];
        if is_loop {
            return self.pass(parameters, arguments);
        }
        for (&parameter, &argument) in parameters.iter().zip(arguments) {
            let hull = self.intervals[parameter].hull(self.interval(argument));
            self.set(parameter, hull);
        }
    }

    fn switch(&mut self, subject: Atom, cases: &[Case], default: BlockId) {
        let mark = self.trail.len();
        for case in cases {
            if case.values[..] == [Atom::Bool(true)] {
                self.assume(subject, true);
            }
            self.block(case.body);
            self.undo(mark);
        }
        for &value in cases.iter().flat_map(|case| &case.values) {
            match value {
                Atom::Bool(true) => self.assume(subject, false),
                Atom::Nat(_) => self.assume_different(subject, value),
                _ => break,
            }
        }
        self.block(default);
        self.undo(mark);
    }

    fn undo(&mut self, mark: usize) {
        self.trail.drain(mark..).rev().for_each(|(var, before)| self.narrowed[var] = before);
    }

    fn assume(&mut self, condition: Atom, holds: bool) {
        let Some(Op { kind: OpKind::Primitive(primitive), operands, .. }) =
            condition.var().and_then(|var| self.definitions[var])
        else {
            return;
        };
        match (primitive, &operands[..], holds) {
            (Primitive::Not, &[inner], _) => stack::grow(|| self.assume(inner, !holds)),
            (Primitive::Less, &[a, b], true) | (Primitive::Greater, &[b, a], true) => self.assume_below(a, b, 1),
            (Primitive::GreaterEqual, &[a, b], false) | (Primitive::LessEqual, &[b, a], false) => {
                self.assume_below(a, b, 1)
            }
            (Primitive::LessEqual, &[a, b], true) | (Primitive::GreaterEqual, &[b, a], true) => {
                self.assume_below(a, b, 0)
            }
            (Primitive::Greater, &[a, b], false) | (Primitive::Less, &[b, a], false) => self.assume_below(a, b, 0),
            (Primitive::Same, &[a, b], false) => {
                self.assume_different(a, b);
                self.assume_different(b, a);
            }
            _ => {}
        }
    }

    /// Assumes `a + gap <= b`.
    fn assume_below(&mut self, a: Atom, b: Atom, gap: u64) {
        let (lower, upper) = (self.interval(a), self.interval(b));
        if lower.is_empty() || upper.is_empty() {
            self.narrow(a, Interval::NONE);
            return self.narrow(b, Interval::NONE);
        }
        self.narrow(b, Interval::new(lower.low + gap, UNBOUNDED));
        if !upper.is_small() {
            return;
        }
        let high = upper.high.saturating_sub(gap);
        self.narrow(a, Interval::new(0, high));
        // A bound on a sum or a square is a bound on what it is made of.
        match a.var().and_then(|var| self.definitions[var]).map(|op| (op.kind, &op.operands[..])) {
            Some((OpKind::Primitive(Primitive::Add), parts)) => {
                parts.iter().for_each(|&part| self.narrow(part, Interval::new(0, high)))
            }
            Some((OpKind::Primitive(Primitive::Multiply), &[x, y])) if x == y => {
                self.narrow(x, Interval::new(0, high.isqrt()))
            }
            _ => {}
        }
    }

    /// Being different from a constant moves a bound that is that constant.
    fn assume_different(&mut self, a: Atom, b: Atom) {
        let (own, other) = (self.interval(a), self.interval(b));
        if other.is_empty() {
            self.narrow(a, Interval::NONE);
        } else if other.low == other.high && own.low == other.low {
            self.narrow(a, Interval::new(own.low + 1, UNBOUNDED));
        } else if other.low == other.high && own.high == other.low {
            self.narrow(a, Interval::new(0, own.high.saturating_sub(1)));
        }
    }

    fn narrow(&mut self, atom: Atom, bound: Interval) {
        if let Atom::Var(var) = atom {
            let known = self.interval(atom);
            let narrowed = Interval { low: known.low.max(bound.low), high: known.high.min(bound.high) };
            self.trail.push((var, self.narrowed[var].replace(narrowed)));
        }
    }
}
