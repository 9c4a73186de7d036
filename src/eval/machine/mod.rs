//! The machine. Its inner loop, in `dispatch`, runs the common case of each instruction and calls
//! nothing. For anything else it stops with a [`Trap`], which is handled here or in `slow`.
//!
//! Every slot of the stack holds a valid value at all times: a collection updates the slots in
//! use, and clears the rest.

mod dispatch;
mod slow;
mod trace;
mod unchecked;

use rustc_hash::FxHashMap;

use super::bytecode::Instruction;
use super::compile::compile;
use super::heap::{Heap, lengthen};
use super::image::Image;
use super::value::Value;
use super::{Budget, Fault, Host, Limits, Stop};
use crate::ir::Program;

/// How many slots beyond those in use the stack keeps after a collection.
const SPARE_STACK: usize = 1024;

/// Runs programs. What one leaves in the heap, a later one can recall.
pub struct Machine {
    image: Image,
    heap: Heap,
    globals: Vec<Value>,
    stack: Vec<Value>,
    /// The instruction to run next, and the start of its frame.
    address: usize,
    base: usize,
    budget: Budget,
    limits: Limits,
    /// For a record's shape and the shape added to it: the result, and where each field comes from.
    extensions: FxHashMap<(u32, u32), slow::Extension>,
}

/// Why the inner loop has stopped.
enum Trap {
    Halted,
    /// The instruction needs so many words of heap, and will then be run again.
    HeapFull(usize),
    /// The function just entered needs more stack, or the next ration of steps.
    Checkpoint,
    /// The instruction has met a case that the inner loop leaves out.
    Slow,
    /// The frame holds so many arguments and then a function that does not take just those.
    Mismatch {
        count: usize,
    },
    /// A function has returned this one, for the arguments left over.
    Returned(Value),
}

impl Machine {
    pub fn new(limits: Limits) -> Self {
        Self {
            image: Image::default(),
            heap: Heap::new(limits.bytes()),
            globals: Vec::new(),
            stack: Vec::new(),
            address: 0,
            base: 0,
            budget: Budget::new(&limits),
            limits,
            extensions: FxHashMap::default(),
        }
    }

    pub fn run(&mut self, program: Program, host: &mut dyn Host) -> Result<(), Stop> {
        (self.address, self.base, self.budget) = (self.image.code.len(), 0, Budget::new(&self.limits));
        (self.stack, self.heap.stack_words) = (vec![Value::small(Instruction::HALT.into())], 0);
        let main = program.main_file().clone();
        let outcome =
            compile(program, &mut self.image, &mut self.heap, &mut self.globals).and_then(|()| self.execute(host));
        outcome.map_err(|fault| self.locate(fault, &main))
    }

    fn execute(&mut self, host: &mut dyn Host) -> Result<(), Fault> {
        self.ensure_stack(0)?;
        loop {
            match self.dispatch() {
                Trap::Halted => return Ok(()),
                Trap::HeapFull(words) => self.collect(self.live_registers(), words, false)?,
                Trap::Checkpoint => {
                    if self.budget.ration == 0 {
                        host.flush().map_err(Fault::Io)?;
                    }
                    self.budget.spend(1)?;
                    self.ensure_stack(0)?;
                }
                Trap::Slow => self.run_slowly(host)?,
                Trap::Mismatch { count } => self.apply(count)?,
                Trap::Returned(function) => {
                    let count = self.take_deferred(function);
                    self.apply(count)?;
                }
            }
        }
    }

    fn live_registers(&self) -> usize {
        self.image.notes[self.address].live as usize
    }

    /// Makes sure that any function's frame fits, with `extra` slots more.
    fn ensure_stack(&mut self, extra: usize) -> Result<(), Fault> {
        let needed = self.base + self.image.frame_size + extra;
        if needed > self.stack.len() {
            let length = needed + (needed / 8).max(SPARE_STACK);
            if length + 2 * self.heap.top > self.heap.allowance {
                return Err(Fault::OutOfMemory);
            }
            lengthen(&mut self.stack, length)?;
            self.heap.stack_words = length;
        }
        Ok(())
    }

    fn collect(&mut self, live_registers: usize, wanted: usize, thorough: bool) -> Result<(), Fault> {
        let (in_use, kept) = (self.base + live_registers, self.base + self.image.frame_size + SPARE_STACK);
        self.stack.truncate(kept);
        self.stack.shrink_to(4 * kept);
        self.stack[in_use..].fill(Value::default());
        self.heap.stack_words = self.stack.len();
        self.heap.collect(&mut [&mut self.stack[..in_use], &mut self.globals], wanted, thorough)
    }
}
