//! The machine. Its inner loop, in `dispatch`, runs the common case of each instruction and calls
//! nothing but `quick_compare`. For anything else it stops with a [`Trap`], which is handled here, in `slow` or in
//! `apply`. In `tier`, hot code goes to machine code, which stops with the same traps.
//!
//! Every slot of the stack holds a valid value at all times: a collection updates the slots in
//! use, and clears the rest.

mod apply;
mod dispatch;
mod failure;
mod hosted;
mod primitive;
mod quick_compare;
mod slow;
mod stack;
mod streams;
mod test;
#[cfg_attr(not(native), path = "no_tier.rs")]
mod tier;
mod trace;
mod unchecked;

use std::sync::Arc;

pub(super) use self::hosted::Pause;
use self::streams::Unread;
use self::tier::Tier;
use super::bytecode::Instruction;
use super::bytecode::image::{Constant, Image};
use super::bytecode::records::Records;
use super::compile::compile;
use super::cost::budget::Budget;
use super::heap::Heap;
use super::value::{Header, Kind, Value};
use super::{Fault, Host, Limits, Stop};
use crate::ir::{Atom, Program};
use crate::source::{SourceFile, Span};

/// An instance of an image: all that changes while its programs run. What one leaves in the heap, a later one can
/// recall.
pub struct Machine {
    image: Arc<Image>,
    records: Records,
    pub(super) heap: Heap,
    pub(super) globals: Vec<Value>,
    /// A stack of the values that are on their way to or from a host.
    pub(super) held: Vec<Value>,
    /// The values that a host has handles of.
    pub(super) pinned: Vec<Value>,
    stack: Vec<Value>,
    /// The instruction to run next, and the start of its frame.
    address: usize,
    base: usize,
    pub(super) budget: Budget,
    pub(super) limits: Limits,
    /// Whether the last program or call ran out of memory, and so has left the heap full.
    pub(super) has_run_out: bool,
    /// The place of the test that is running.
    test: Option<(Arc<SourceFile>, Span)>,
    unread: Unread,
    tier: Tier,
}

/// Why the inner loop has stopped.
enum Trap {
    Halted,
    /// The instruction needs so many words of heap, and will then be run again.
    HeapFull(usize),
    /// The function just entered needs more stack, or more fuel.
    Checkpoint,
    /// The function or loop just entered has run often.
    Hot,
    /// The instruction has met a case that the inner loop leaves out.
    Slow,
    /// The frame holds so many arguments and then a function that does not take just those.
    Mismatch {
        count: usize,
    },
    /// The present frame returns this value, and the inner loop cannot resume its caller.
    Returned(Value),
}

impl Machine {
    /// A machine with an image of its own, to which [`Machine::run`] adds.
    pub fn new(limits: Limits) -> Self {
        Self::sharing(Arc::default(), limits)
    }

    pub(super) fn sharing(image: Arc<Image>, limits: Limits) -> Self {
        Self {
            image,
            records: Records::default(),
            heap: Heap::new(limits.bytes(), limits.stress),
            globals: Vec::new(),
            held: Vec::new(),
            pinned: Vec::new(),
            stack: Vec::new(),
            address: 0,
            base: 0,
            budget: Budget::new(&limits),
            tier: Tier::new(limits.native),
            limits,
            has_run_out: false,
            test: None,
            unread: Unread::default(),
        }
    }

    pub fn run(&mut self, program: Program, host: &mut dyn Host) -> Result<(), Stop> {
        let image = Arc::get_mut(&mut self.image).expect("only a machine with an image of its own adds to it");
        image.shapes = std::mem::take(&mut self.records.shapes);
        compile(program, image);
        self.start(host)
    }

    /// The number and the count of each coverage counter in the program that has run.
    pub fn counts(&self) -> Vec<(u32, u64)> {
        self.image
            .counters
            .iter()
            .map(|(&counter, &global)| (counter, self.globals[global as usize].as_small()))
            .collect()
    }

    /// Runs the top level of the image's last program.
    pub(super) fn start(&mut self, host: &mut dyn Host) -> Result<(), Stop> {
        let image = self.image.clone();
        let origin = image.origins.last().expect("the image has a program");
        (self.address, self.base, self.budget) = (origin.first_address, 0, Budget::new(&self.limits));
        (self.stack, self.heap.stack_words) = (vec![Value::small(Instruction::HALT.into())], 0);
        self.records.prepare(&image);
        self.globals.resize(image.globals as usize, Value::UNIT);
        image.counters.values().for_each(|&global| self.globals[global as usize] = Value::small(0));
        if std::mem::take(&mut self.has_run_out) {
            // If there is still too little room, this program will be told so in its turn.
            _ = self.collect(1, 0, true);
        }
        let define = |&(global, constant)| self.define(global, constant, &origin.program);
        let outcome = origin.constants.iter().try_for_each(define).and_then(|()| {
            self.prepare_tier();
            crate::stack::grow(|| self.execute(host))
        });
        self.has_run_out = matches!(outcome, Err(Fault::OutOfMemory));
        outcome.map_err(|fault| self.locate(fault, origin.program.main_file(), Span::at(0)))
    }

    /// Sets a global to a new object. An earlier program's garbage is collected if it is in the way.
    fn define(&mut self, global: u32, constant: Constant, program: &Program) -> Result<(), Fault> {
        let make = |heap: &mut Heap| match constant {
            Constant::Literal(Atom::String(text)) => heap.make_text(&program.names[text]),
            Constant::Literal(atom) => heap.make_number(program.value_of(atom).expect("the others are numbers")),
            Constant::EmptyRecord(class) => heap.make(class, &[]),
            Constant::Closure(entry) => heap.make(Header::class(Kind::Closure, 0), &[entry.0]),
        };
        self.globals[global as usize] =
            make(&mut self.heap).or_else(|_| self.collect(1, 0, true).and_then(|()| make(&mut self.heap)))?;
        Ok(())
    }

    fn execute(&mut self, host: &mut dyn Host) -> Result<(), Fault> {
        self.ensure_stack(0)?;
        // Whether a function or a loop may just have been entered.
        let mut is_at_start = true;
        loop {
            let stopped_natively = if is_at_start { self.run_natively(host)? } else { None };
            let trap = stopped_natively.unwrap_or_else(|| self.dispatch());
            is_at_start = !matches!(trap, Trap::HeapFull(_) | Trap::Slow);
            match trap {
                Trap::Halted => return Ok(()),
                Trap::HeapFull(words) => self.collect(self.live_registers(), words, false)?,
                Trap::Checkpoint => {
                    self.budget.meter(host).spend(1)?;
                    self.ensure_stack(0)?;
                    if self.heap.stress.is_some() {
                        self.collect(self.image.frame_size, 0, false)?;
                    }
                }
                Trap::Hot => {}
                Trap::Slow => {
                    self.tier.note_slow(&self.image, &self.records, self.address);
                    self.run_slowly(host)?;
                }
                Trap::Mismatch { count } => self.apply(count, host)?,
                Trap::Returned(value) => match self.give_back(value) {
                    Some(count) => self.apply(count, host)?,
                    None if self.address == Instruction::HALT as usize => return Ok(()),
                    None => is_at_start = false,
                },
            }
        }
    }

    fn live_registers(&self) -> usize {
        self.image.notes[self.address].live as usize
    }

    fn collect(&mut self, live_registers: usize, wanted: usize, thorough: bool) -> Result<(), Fault> {
        let in_use = self.stack.len().min(self.base + live_registers);
        self.trim_stack(in_use);
        self.heap.collect(
            &mut [&mut self.stack[..in_use], &mut self.globals, &mut self.held, &mut self.pinned],
            wanted,
            thorough,
        )
    }
}
