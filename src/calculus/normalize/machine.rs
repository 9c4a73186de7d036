//! A call-by-need machine. Its state is one cell: a thunk is still to be evaluated, and anything
//! else is a value for the topmost frame.

use super::heap::{Cell, Heap, Ref};
use crate::arena::Id;
use crate::calculus::arithmetic::{self, Constant, Undefined};
use crate::calculus::meter::{Halt, Meter};
use crate::calculus::term::{GroupId, SiteId, Term, TermId, Terms};
use crate::syntax::{Operator, Prefix, Symbol};

/// The most that a multiplication or division costs for each word of its larger operand, in steps.
const PRODUCT_COST: u64 = 32;

/// A continuation frame, which waits for a value. Each frame has one cell, which its variant describes.
#[derive(Clone, Copy)]
enum Frame {
    /// The thunk that the value is to replace.
    Update,
    /// The argument for a function.
    Apply,
    /// The `succ`, `pred` or `iszero` that wants an operand.
    Prefix(Prefix),
    /// The environment of an `if` that wants its condition, or an operator its left operand.
    First(TermId),
    /// The left operand of an operator that wants its right.
    Second(TermId),
}

/// A task of reading back: the normal form of `value`, under `depth` lambdas, becomes the part numbered `part` of
/// `node`.
#[derive(Clone, Copy)]
pub struct Task {
    pub value: Ref,
    pub depth: u32,
    pub node: TermId,
    pub part: u8,
}

pub struct Machine<'l> {
    pub terms: Terms,
    pub meter: Meter<'l>,
    pub(super) heap: Heap,
    pub(super) tasks: Vec<Task>,
    /// The empty environment.
    pub(super) empty: Ref,
    /// Whether the whole term needs the value at hand. If not, as in a branch that may never be
    /// taken, a division by zero is no failure, but a part of the normal form.
    pub(super) is_needed: bool,
    stack: Vec<(Frame, Ref)>,
    globals: Vec<Ref>,
}

impl<'l> Machine<'l> {
    pub fn new(terms: Terms, meter: Meter<'l>) -> Self {
        let mut heap = Heap::default();
        let empty = heap.add(Cell::Empty);
        let globals = terms.globals.iter().map(|(_, global)| heap.add(Cell::Thunk(global.value, empty))).collect();
        Self { terms, meter, heap, tasks: Vec::new(), empty, is_needed: true, stack: Vec::new(), globals }
    }

    pub fn room(&self) -> Result<usize, Halt> {
        let stacks = size_of_val(&*self.stack) + size_of_val(&*self.tasks);
        self.meter.room(self.terms.bytes() + self.heap.bytes() + stacks)
    }

    /// Evaluates `cell` until its outermost shape is known.
    pub(super) fn force(&mut self, cell: Ref) -> Result<Cell, Halt> {
        let mut state = self.enter(cell)?;
        loop {
            if self.heap.is_due() {
                state = self.collect(state)?;
            }
            state = match state {
                Cell::Thunk(term, environment) => self.evaluate(term, environment)?,
                value => match self.stack.pop() {
                    Some((frame, cell)) => self.resume(frame, cell, value)?,
                    None => return Ok(value),
                },
            };
        }
    }

    #[cold]
    fn collect(&mut self, state: Cell) -> Result<Cell, Halt> {
        let mut state = self.heap.add(state);
        let frames = self.stack.iter_mut().map(|(_, cell)| cell);
        let tasks = self.tasks.iter_mut().map(|task| &mut task.value);
        self.heap.collect(frames.chain(tasks).chain(&mut self.globals).chain([&mut self.empty, &mut state]));
        self.room().map(|_| self.heap.cells[state])
    }

    #[inline]
    fn enter(&mut self, cell: Ref) -> Result<Cell, Halt> {
        match self.heap.cells[cell] {
            thunk @ Cell::Thunk(..) => {
                self.heap.cells[cell] = Cell::Running;
                self.stack.push((Frame::Update, cell));
                Ok(thunk)
            }
            // The thunk needs its own value, so no number of steps would be enough.
            Cell::Running => Err(Halt::OutOfSteps),
            value => Ok(value),
        }
    }

    /// A cell for the value of `term`, without evaluating it.
    #[inline]
    fn delay(&mut self, term: TermId, environment: Ref) -> Ref {
        match self.terms.get(term) {
            Term::Bound(index) => self.heap.look_up(environment, index),
            Term::Global(global) => self.globals[global.index()],
            _ => self.heap.add(Cell::Thunk(term, environment)),
        }
    }

    /// Reduces `body` with `value` for its innermost variable.
    #[inline]
    fn bind(&mut self, value: Ref, environment: Ref, body: TermId) -> Result<Cell, Halt> {
        self.meter.spend(1)?;
        Ok(Cell::Thunk(body, self.heap.add(Cell::Pair(value, environment))))
    }

    #[inline]
    fn evaluate(&mut self, id: TermId, environment: Ref) -> Result<Cell, Halt> {
        Ok(match self.terms.get(id) {
            Term::Bound(_) | Term::Global(_) => {
                let cell = self.delay(id, environment);
                self.enter(cell)?
            }
            Term::Lambda(..) => Cell::Closure(id, environment),
            Term::Apply(function, argument) | Term::Binary(Operator::Pipe, argument, function, _) => {
                let argument = self.delay(argument, environment);
                self.stack.push((Frame::Apply, argument));
                Cell::Thunk(function, environment)
            }
            Term::Binary(_, first, ..) | Term::If(first, ..) => {
                self.stack.push((Frame::First(id), environment));
                Cell::Thunk(first, environment)
            }
            Term::Let(_, value, body) => {
                let value = self.delay(value, environment);
                self.bind(value, environment, body)?
            }
            Term::Rec(group, body) => Cell::Thunk(body, self.tie(group, environment)?),
            Term::Free(name) => Cell::Free(name),
            Term::Number(number) => self.heap.number(self.terms.number(number).clone()),
            Term::Bool(value) => Cell::Bool(value),
            Term::Prefix(prefix) => Cell::Prefix(prefix),
            Term::Marked(inner) => Cell::Thunk(inner, environment),
        })
    }

    /// Extends the environment `outer` with the members of a `let rec`, whose own environment is the extended one.
    fn tie(&mut self, group: GroupId, outer: Ref) -> Result<Ref, Halt> {
        let group = self.terms.group(group);
        self.meter.spend(group.len() as u64)?;
        let cells: Vec<Ref> = group.iter().map(|_| self.heap.add(Cell::Running)).collect();
        let environment = cells.iter().fold(outer, |rest, &cell| self.heap.add(Cell::Pair(cell, rest)));
        for (cell, (_, value)) in cells.into_iter().zip(group.iter()) {
            self.heap.cells[cell] = Cell::Thunk(*value, environment);
        }
        Ok(environment)
    }

    #[inline]
    fn resume(&mut self, frame: Frame, cell: Ref, value: Cell) -> Result<Cell, Halt> {
        match (frame, value) {
            (Frame::Update, _) => {
                self.heap.cells[cell] = value;
                Ok(value)
            }
            (Frame::Apply, Cell::Closure(lambda, environment)) => self.bind(cell, environment, self.lambda(lambda).1),
            (Frame::Apply, Cell::Prefix(prefix)) => {
                self.stack.push((Frame::Prefix(prefix), self.heap.add(value)));
                self.enter(cell)
            }
            (Frame::Apply, _) => Ok(Cell::Apply(self.heap.add(value), cell)),
            (Frame::Prefix(prefix), Cell::Number(number)) => {
                let result = arithmetic::prefix(prefix, &self.heap.numbers[number]);
                self.meter.spend(1 + result.excess()).map(|()| self.cell_for(result))
            }
            (Frame::Prefix(_), _) => Ok(Cell::Apply(cell, self.heap.add(value))),
            (Frame::First(term), _) => self.after_first(term, cell, value),
            (Frame::Second(term), _) => self.operate(term, cell, value),
        }
    }

    /// The parameter's name and the body.
    #[inline]
    pub(super) fn lambda(&self, lambda: TermId) -> (Symbol, TermId) {
        match self.terms.get(lambda) {
            Term::Lambda(name, body) => (name, body),
            _ => unreachable!("a closure holds a lambda"),
        }
    }

    /// The operator, the right operand and the place of a binary term.
    pub(super) fn operation(&self, term: TermId) -> (Operator, TermId, SiteId) {
        match self.terms.get(term) {
            Term::Binary(operator, _, right, site) => (operator, right, site),
            _ => unreachable!("only an operator has operands"),
        }
    }

    fn after_first(&mut self, term: TermId, environment: Ref, first: Cell) -> Result<Cell, Halt> {
        if let Term::If(_, then, otherwise) = self.terms.get(term) {
            return self.choose(first, [then, otherwise], environment);
        }
        let (operator, right, _) = self.operation(term);
        Ok(match (arithmetic::deciding(operator), first) {
            (Some(deciding), Cell::Bool(left)) => {
                self.meter.spend(1)?;
                if left == deciding { first } else { Cell::Thunk(right, environment) }
            }
            (Some(_), _) => {
                let operands = Cell::Pair(self.heap.add(first), self.delay(right, environment));
                Cell::Binary(term, self.heap.add(operands))
            }
            (None, _) => {
                self.stack.push((Frame::Second(term), self.heap.add(first)));
                Cell::Thunk(right, environment)
            }
        })
    }

    fn choose(&mut self, condition: Cell, [then, otherwise]: [TermId; 2], environment: Ref) -> Result<Cell, Halt> {
        if let Cell::Bool(condition) = condition {
            self.meter.spend(1)?;
            return Ok(Cell::Thunk(if condition { then } else { otherwise }, environment));
        }
        let branches = Cell::Pair(self.delay(then, environment), self.delay(otherwise, environment));
        Ok(Cell::If(self.heap.add(condition), self.heap.add(branches)))
    }

    fn operate(&mut self, term: TermId, left: Ref, right: Cell) -> Result<Cell, Halt> {
        let (operator, _, site) = self.operation(term);
        if let (Some(a), Some(b)) = (self.constant(self.heap.cells[left]), self.constant(right)) {
            let is_product = operator.precedence() == Operator::Multiply.precedence();
            let per_word = if is_product { 1 + a.excess().min(b.excess()).min(PRODUCT_COST) } else { 1 };
            self.meter.spend(1 + a.excess().max(b.excess()) * per_word)?;
            match arithmetic::binary(operator, &a, &b) {
                Ok(result) => return Ok(self.cell_for(result)),
                Err(Undefined::DivisionByZero) if self.is_needed => return Err(Halt::DivisionByZero(site)),
                Err(_) => {}
            }
        }
        let operands = Cell::Pair(left, self.heap.add(right));
        Ok(Cell::Binary(term, self.heap.add(operands)))
    }

    fn constant(&self, value: Cell) -> Option<Constant> {
        match value {
            Cell::Number(number) => Some(Constant::Number(self.heap.numbers[number].clone())),
            Cell::Bool(value) => Some(Constant::Bool(value)),
            _ => None,
        }
    }

    fn cell_for(&mut self, constant: Constant) -> Cell {
        match constant {
            Constant::Number(number) => self.heap.number(number),
            Constant::Bool(value) => Cell::Bool(value),
        }
    }
}
