//! From values back to terms. A node is made before its parts, each of which is then a task, so
//! that a numeral of any size needs no stack.

use super::heap::{Cell, Ref};
use super::machine::{Machine, Task};
use crate::calculus::meter::Halt;
use crate::calculus::term::{Term, TermId};

/// What a node has in place of a part that is still to be read back.
const HOLE: TermId = TermId::bound(0);

impl Machine<'_> {
    /// The normal form of a closed term.
    pub fn read_back(&mut self, term: TermId) -> Result<TermId, Halt> {
        let whole = self.heap.add(Cell::Thunk(term, self.empty));
        self.is_needed = true;
        let value = self.force(whole)?;
        self.is_needed = false;
        let root = self.shape(value, 0);
        while let Some(Task { value, depth, node, part }) = self.tasks.pop() {
            self.meter.spend(1)?;
            self.room()?;
            let value = self.force(value)?;
            let found = self.shape(value, depth);
            self.terms.set(node, self.terms.get(node).with_part(part, found));
        }
        Ok(root)
    }

    /// The outermost node of `value`, with a task for each of its parts.
    #[inline]
    fn shape(&mut self, value: Cell, depth: u32) -> TermId {
        match value {
            Cell::Level(level) => TermId::bound(depth - 1 - level),
            Cell::Closure(lambda, environment) => {
                let ((name, body), variable) = (self.lambda(lambda), self.heap.add(Cell::Level(depth)));
                let body = Cell::Thunk(body, self.heap.add(Cell::Pair(variable, environment)));
                let body = self.heap.add(body);
                self.node(Term::Lambda(name, HOLE), [body], depth + 1)
            }
            Cell::Apply(function, argument) => self.node(Term::Apply(HOLE, HOLE), [function, argument], depth),
            Cell::Binary(term, operands) => {
                let ((operator, _, site), (left, right)) = (self.operation(term), self.heap.pair(operands));
                self.node(Term::Binary(operator, HOLE, HOLE, site), [left, right], depth)
            }
            Cell::If(condition, branches) => {
                let (then, otherwise) = self.heap.pair(branches);
                self.node(Term::If(HOLE, HOLE, HOLE), [condition, then, otherwise], depth)
            }
            Cell::Number(number) => {
                let literal = self.terms.literal(self.heap.numbers[number].clone());
                self.terms.add(literal)
            }
            Cell::Free(name) => self.terms.add(Term::Free(name)),
            Cell::Bool(value) => self.terms.add(Term::Bool(value)),
            Cell::Prefix(prefix) => self.terms.add(Term::Prefix(prefix)),
            Cell::Thunk(..) | Cell::Running | Cell::Pair(..) | Cell::Empty | Cell::Moved(_) => {
                unreachable!("forcing gives a value")
            }
        }
    }

    #[inline]
    fn node<const PARTS: usize>(&mut self, mut term: Term, parts: [Ref; PARTS], depth: u32) -> TermId {
        let node = self.terms.add(term);
        for (part, value) in (0..PARTS as u8).zip(parts).rev() {
            // Most parts are variables, which need no evaluation.
            match self.heap.cells[value] {
                Cell::Level(level) => term = term.with_part(part, TermId::bound(depth - 1 - level)),
                _ => self.tasks.push(Task { value, depth, node, part }),
            }
        }
        self.terms.set(node, term);
        node
    }
}
