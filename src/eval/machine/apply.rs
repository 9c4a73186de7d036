//! Calls with the wrong number of arguments, and the returns that they lead to.

use super::Machine;
use crate::eval::bytecode::Instruction;
use crate::eval::value::{Entry, Header, Kind, Value};
use crate::eval::{Fault, Host};

impl Machine {
    /// Applies the function that follows the `count` arguments of the present frame.
    pub(super) fn apply(&mut self, mut count: usize, host: &mut dyn Host) -> Result<(), Fault> {
        loop {
            let function = self.stack[self.base + 1 + count];
            let header = self.heap.header(function);
            if header.is(Kind::Partial) {
                let held = header.size() - 1;
                self.ensure_stack(count + held + 4)?;
                let (first, function) = (self.base + 1, self.stack[self.base + 1 + count]);
                self.stack.copy_within(first..first + count, first + held);
                (0..held).for_each(|index| self.stack[first + index] = self.heap.part(function, 1 + index));
                count += held;
                self.stack[first + count] = self.heap.part(function, 0);
                continue;
            }
            debug_assert!(header.is(Kind::Closure), "expected a function");
            let entry = Entry(self.heap.part(function, 0));
            if count < entry.arity() {
                match self.return_partial(count)? {
                    Some(left_over) => count = left_over,
                    None => return Ok(()),
                }
                continue;
            }
            if count > entry.arity() {
                self.defer_arguments(entry.arity(), count)?;
            }
            self.address = entry.start();
            self.budget.meter(host).spend(1)?;
            return self.ensure_stack(0);
        }
    }

    /// Returns a function that holds the arguments so far. If the caller has arguments left over
    /// for it, gives their number.
    fn return_partial(&mut self, count: usize) -> Result<Option<usize>, Fault> {
        self.ensure_stack(0)?;
        if self.heap.is_full() {
            self.collect(count + 2, 0, false)?;
        }
        let frame = &mut self.stack[self.base + 1..=self.base + count + 1];
        frame.rotate_right(1);
        let partial = self.heap.make(Header::class(Kind::Partial, 0), frame)?;
        Ok(self.give_back(partial))
    }

    /// Returns `value` from the present frame. If it is a function for which arguments were left
    /// over, gives their number.
    pub(super) fn give_back(&mut self, value: Value) -> Option<usize> {
        let resume = self.stack[self.base].as_small() as usize;
        match self.image.code[resume] {
            Instruction::Resume { to, offset } => {
                (self.base, self.address) = (self.base - offset as usize, resume + 1);
                self.stack[self.base + to as usize] = value;
            }
            Instruction::ApplyRest => return Some(self.take_deferred(value)),
            _ => (self.address, self.stack[self.base + 1]) = (resume, value),
        }
        None
    }

    /// Keeps the arguments beyond `arity` in this frame, and starts one above it for the others.
    fn defer_arguments(&mut self, arity: usize, count: usize) -> Result<(), Fault> {
        self.ensure_stack(count + 4)?;
        let (first, left_over) = (self.base + 1, count - arity);
        let function = self.stack[first + count];
        self.stack[first..first + count].rotate_left(arity);
        self.stack.copy_within(first + left_over..first + count, first + left_over + 2);
        self.stack[first + left_over] = Value::small(left_over as u64);
        self.base += left_over + 2;
        self.stack[self.base] = Value::small(Instruction::APPLY_REST.into());
        self.stack[self.base + arity + 1] = function;
        Ok(())
    }

    /// Goes back to the frame of the arguments left over, with `function` to take them.
    fn take_deferred(&mut self, function: Value) -> usize {
        let count = self.stack[self.base - 1].as_small() as usize;
        self.base -= count + 2;
        self.stack[self.base + count + 1] = function;
        count
    }
}
