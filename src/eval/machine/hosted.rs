//! Calls from a host, and to one.
//!
//! The machine never calls a host's function itself: it pauses, and the host resumes it. So no machine code is running
//! while the host is, and the host can make further calls in frames above the one that waits.
//!
//! Whenever the host has control, the present frame is [`RESTING`] slots long, and any value that the host still needs
//! is in `held` or `pinned`.

use super::Machine;
use crate::eval::bytecode::Instruction;
use crate::eval::bytecode::image::Shapes;
use crate::eval::cost::budget::Meter;
use crate::eval::heap::Heap;
use crate::eval::value::Value;
use crate::eval::{Fault, Host};

/// A return address, an argument and a closure.
const RESTING: usize = 3;

pub enum Pause {
    Returned(Value),
    /// The program has applied this closure, which stands for a function of the host.
    CalledHost {
        closure: Value,
        argument: Value,
    },
}

/// Where a machine rests.
#[derive(Clone, Copy)]
pub struct Frame {
    address: usize,
    base: usize,
}

impl Machine {
    pub fn frame(&self) -> Frame {
        Frame { address: self.address, base: self.base }
    }

    /// Abandons all the calls above `frame`.
    pub fn return_to(&mut self, frame: Frame) {
        (self.address, self.base) = (frame.address, frame.base);
    }

    pub fn shapes(&mut self) -> &mut Shapes {
        &mut self.records.shapes
    }

    pub fn collect_all(&mut self) -> Result<(), Fault> {
        self.collect(RESTING, 0, true)
    }

    /// Makes an object of the values that are held. Any value that is not held may be stale afterwards.
    #[inline]
    pub fn allocate(
        &mut self,
        host: &mut dyn Host,
        make: impl Fn(&mut Heap, &[Value], &mut Meter) -> Result<Value, Fault>,
    ) -> Result<Value, Fault> {
        if self.heap.is_full() {
            self.collect(RESTING, 0, false)?;
        }
        match make(&mut self.heap, &self.held, &mut self.budget.meter(host)) {
            Err(Fault::OutOfMemory) => {
                self.collect_all()?;
                make(&mut self.heap, &self.held, &mut self.budget.meter(host))
            }
            outcome => outcome,
        }
    }

    /// Takes a function, and `count` arguments after it, from the top of `held`, and applies it in a new frame.
    pub fn enter(&mut self, count: usize, host: &mut dyn Host) -> Result<Pause, Fault> {
        self.ensure_stack(RESTING + count)?;
        self.base += RESTING;
        let function = self.held.len() - count - 1;
        assert!(self.held[function].is_object(), "the top level has defined every function that is offered");
        let frame = &mut self.stack[self.base..self.base + count + 2];
        (frame[0], frame[count + 1]) = (Value::small(Instruction::HALT.into()), self.held[function]);
        frame[1..=count].copy_from_slice(&self.held[function + 1..]);
        self.held.truncate(function);
        self.apply(count, host)?;
        self.until_pause(host)
    }

    /// Returns `value` from the function of the host that the program waits for.
    pub fn resume(&mut self, value: Value, host: &mut dyn Host) -> Result<Pause, Fault> {
        if let Some(count) = self.give_back(value) {
            self.apply(count, host)?;
        }
        self.until_pause(host)
    }

    fn until_pause(&mut self, host: &mut dyn Host) -> Result<Pause, Fault> {
        self.execute(host)?;
        let [argument, closure] = [1, 2].map(|register| self.get(register));
        let has_called = self.address == Instruction::CALL_HOST as usize;
        Ok(if has_called { Pause::CalledHost { closure, argument } } else { Pause::Returned(argument) })
    }
}
