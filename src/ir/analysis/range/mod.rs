//! Range analysis: which arithmetic on whole numbers can never meet a big number, a sign or a divisor
//! of zero.
//!
//! Each variable has an interval. Comparisons narrow intervals in the branches that they guard.
//! What flows into a parameter, a `var` or a result is accumulated to a fixed point, with each
//! bound jumping between a few thresholds so that loops converge.

mod interval;

use rustc_hash::{FxHashMap, FxHashSet};

pub use self::interval::Care;
use self::interval::{Interval, sum};
use crate::arena::Arena;
use crate::ir::{
    Atom, BlockId, Case, Census, Exit, FunctionId, LONGEST_STRING, Label, MAX_SMALL, Op, OpKind, Primitive, Program,
    Representation, Stmt, Var,
};
use crate::number::{Comparison, Domain, Operation};
use crate::stack;

/// How many statements the search for a fixed point may visit. It visits most of them several times,
/// so for a program of a quarter of this size it is not begun.
const MOST_STEPS: usize = 1_000_000;

/// The checks that each operation needs, by the variable that it binds.
pub fn care(program: &Program, census: &Census) -> Arena<Var, Care> {
    let mut analysis = Analysis::new(program, census, program.vars.count() < MOST_STEPS / 4);
    if analysis.solve().is_none() {
        analysis = Analysis::new(program, census, false);
        analysis.solve();
    }
    analysis.care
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
    /// Whether intervals flow through parameters, results and `var`s. If not, those are unbounded, and one pass is
    /// enough.
    follows_flow: bool,
    intervals: Arena<Var, Interval>,
    results: Arena<FunctionId, Interval>,
    care: Arena<Var, Care>,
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
            care: Arena::filled(vars, Care::UTMOST),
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

    /// Finds the fixed point, or gives `None` if that would take too long.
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
            Atom::Whole(value) => Interval::new(value, value),
            Atom::Var(var) if self.program[var].function.is_none() => {
                if self.census[var].owner != self.function {
                    self.is_watched[var] = true;
                    self.watch(Source::Var(var));
                }
                let found = self.narrowed[var].unwrap_or(self.intervals[var]);
                let is_natural = self.program[var].representation == Representation::Nat;
                if is_natural { found.intersection(Interval::NATURAL) } else { found }
            }
            Atom::Big(_) if self.program.representation(atom) == Representation::Nat => Interval::at_least(MAX_SMALL),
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
        match op.kind {
            OpKind::Copy | OpKind::Read => self.interval(op.operands[0]),
            OpKind::Write => {
                self.pass(op.operands[0].var().as_slice(), &op.operands[1..]);
                Interval::ANY
            }
            OpKind::Primitive(Primitive::Calculate(operation, domain)) if domain.is_whole() => {
                let (result, care) =
                    self.interval(op.operands[0]).operate(operation, domain, self.interval(op.operands[1]));
                var.into_iter().for_each(|var| self.care[var] = care);
                result
            }
            OpKind::Primitive(Primitive::Magnitude) => match self.interval(op.operands[0]) {
                nothing if nothing.is_empty() => nothing,
                operand => Interval::new(0, operand.magnitude()),
            },
            OpKind::Primitive(Primitive::Exponent) => Interval::new(-1023, 1024),
            OpKind::Primitive(Primitive::ElementCount | Primitive::Code) => Interval::new(0, 1 << 32),
            OpKind::Primitive(Primitive::Length) => Interval::new(0, LONGEST_STRING),
            OpKind::Primitive(Primitive::Search) => Interval::new(-1, LONGEST_STRING),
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
                Atom::Whole(_) => self.assume_different(subject, value),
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
        match (*primitive, &operands[..]) {
            (Primitive::Not, &[inner]) => stack::grow(|| self.assume(inner, !holds)),
            (Primitive::Test(comparison, domain), &[a, b]) if domain.is_whole() => {
                match if holds { comparison } else { comparison.opposite() } {
                    Comparison::Less => self.assume_below(a, b, 1, domain),
                    Comparison::LessEqual => self.assume_below(a, b, 0, domain),
                    Comparison::Greater => self.assume_below(b, a, 1, domain),
                    Comparison::GreaterEqual => self.assume_below(b, a, 0, domain),
                }
            }
            (Primitive::Same, &[a, b]) if !holds => {
                self.assume_different(a, b);
                self.assume_different(b, a);
            }
            _ => {}
        }
    }

    /// Assumes `a + gap <= b`.
    fn assume_below(&mut self, a: Atom, b: Atom, gap: i64, domain: Domain) {
        let [lower, upper] = [a, b].map(|operand| self.interval(operand).intersection(Interval::of(domain)));
        if lower.is_empty() || upper.is_empty() {
            self.narrow(a, Interval::NONE);
            return self.narrow(b, Interval::NONE);
        }
        let high = sum(upper.high, -gap);
        self.narrow(b, Interval::at_least(sum(lower.low, gap)));
        self.narrow(a, Interval::at_most(high));
        // A bound on a sum or a square is a bound on what it is made of.
        let Some(Op { kind: OpKind::Primitive(Primitive::Calculate(operation, domain)), operands, .. }) =
            a.var().and_then(|var| self.definitions[var])
        else {
            return;
        };
        match (operation, &operands[..]) {
            (Operation::Add, &[x, y]) => {
                for (part, other) in [(x, y), (y, x)] {
                    let other = self.interval(other).intersection(Interval::of(*domain));
                    self.narrow(part, if other.is_empty() { other } else { Interval::at_most(sum(high, -other.low)) });
                }
            }
            (Operation::Multiply, &[x, y]) if x == y && Interval::new(0, high).is_small() => {
                let root = high.max(0).isqrt();
                self.narrow(x, Interval::new(-root, root));
            }
            _ => {}
        }
    }

    /// Assumes `a != b`. That narrows `a` if `b` is a constant at one end of its interval.
    fn assume_different(&mut self, a: Atom, b: Atom) {
        let (own, other) = (self.interval(a), self.interval(b));
        if other.is_empty() {
            self.narrow(a, Interval::NONE);
        } else if other.low == other.high && own.low == other.low {
            self.narrow(a, Interval::at_least(own.low + 1));
        } else if other.low == other.high && own.high == other.low {
            self.narrow(a, Interval::at_most(own.high - 1));
        }
    }

    fn narrow(&mut self, atom: Atom, bound: Interval) {
        if let Atom::Var(var) = atom {
            let narrowed = self.interval(atom).intersection(bound);
            self.trail.push((var, self.narrowed[var].replace(narrowed)));
        }
    }
}
