//! The machine's side of the native tier: entering machine code, the helpers that it calls, and deoptimising.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use super::unchecked::Cursor;
use super::{Machine, Trap, quick_compare};
use crate::eval::bytecode::Instruction;
use crate::eval::heap::stress::DEAD_SLOT;
pub use crate::eval::native::Tier;
use crate::eval::native::{DEOPTIMIZED, DIRECT, FixedAddresses, Helpers, Reason};
use crate::eval::value::Value;
use crate::eval::{Fault, Host};

/// One run of machine code, from entry until it returns or deoptimises. Each helper gets it as its first argument.
struct Activation<'a> {
    machine: &'a mut Machine,
    host: &'a mut dyn Host,
    /// The highest slot of the stack at which a frame may start.
    last_base: usize,
    /// The exit at which the innermost frame has deoptimised.
    exit: Option<usize>,
    deoptimized_frames: u64,
    /// Why an instruction has failed. A panic cannot unwind through machine code, so it waits here.
    error: Option<Result<Fault, Box<dyn Any + Send>>>,
}

impl Machine {
    /// Readies the tier for a program that has just been compiled.
    pub(super) fn prepare_tier(&mut self) {
        macro_rules! direct {
            ($($index:literal)*) => { [$((direct::<$index> as *const ()).expose_provenance()),*] };
        }
        let helpers = Helpers {
            direct: direct!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15),
            deoptimize: (deoptimize as *const ()).expose_provenance(),
            attempt: (attempt as *const ()).expose_provenance(),
            quick_compare: (quick_compare as *const ()).expose_provenance(),
        };
        let globals = self.globals.as_mut_ptr().expose_provenance();
        let field_caches = self.records.caches.as_mut_ptr().expose_provenance();
        self.tier.prepare(&self.image, &self.records, FixedAddresses { helpers, globals, field_caches });
    }

    /// Runs the function or loop that has just been entered, if it is hot. `None` leaves the next
    /// instruction to the inner loop.
    pub(super) fn run_natively(&mut self, host: &mut dyn Host) -> Result<Option<Trap>, Fault> {
        let Some(entry_point) = self.tier.entry_point(&self.image, &self.records, self.address) else {
            return Ok(None);
        };
        let room = entry_point.depth.min(self.stack.len() - self.image.frame_size - self.base);
        let (start, base, last_base, fuel) = (self.address, self.base, self.base + room, self.budget.fuel);
        self.tier.context.describe(&mut self.heap);
        self.tier.context.last_frame = self.stack.as_mut_ptr().wrapping_add(last_base).expose_provenance();
        // The step of entering has been counted, and machine code counts it again.
        self.tier.context.fuel = fuel + 1;

        let context = &raw mut *self.tier.context;
        let mut activation =
            Activation { machine: self, host, last_base, exit: None, deoptimized_frames: 0, error: None };
        let value = entry_point.run(context, &mut activation, room);
        let Activation { exit, deoptimized_frames, error, .. } = activation;
        if let Some(error) = error {
            let fault = error.unwrap_or_else(|panic| resume_unwind(panic));
            return self.retry(Err(fault), host).map(|()| None);
        }
        let Some(exit) = exit else {
            self.tier.context.report(&mut self.heap);
            (self.base, self.budget.fuel, self.stack[base + 1]) = (base, self.tier.context.fuel, value);
            // This address has no source, so a failure now is the caller's.
            self.address = Instruction::APPLY_REST as usize;
            self.collect_if_due(2)?;
            return Ok(Some(Trap::Returned(self.stack[base + 1])));
        };
        self.tier.note_deoptimized(start, fuel.saturating_sub(self.budget.fuel), deoptimized_frames);
        let (reason, live) = self.tier.learn_from(exit, &self.image);
        self.collect_if_due(live)?;
        Ok(match reason {
            Reason::Checkpoint => Some(Trap::Checkpoint),
            Reason::Mismatch(count) => Some(Trap::Mismatch { count }),
            _ => None,
        })
    }

    fn collect_if_due(&mut self, live_registers: usize) -> Result<(), Fault> {
        if self.heap.is_full() { self.collect(live_registers, 0, false) } else { Ok(()) }
    }
}

/// Finishes deoptimising one frame, whose unit has stored its live registers: boxes its floats, clears its dead slots
/// and writes the return address of its callee. Gives `room` back, which saves the unit from keeping it.
extern "C" fn deoptimize(activation: &mut Activation, room: isize, fuel: u64, number: usize) -> isize {
    let Machine { tier, stack, heap, address, base, budget, .. } = activation.machine;
    let start = activation.last_base.wrapping_add_signed(-room);
    if activation.exit.is_none() {
        tier.context.report(heap);
        (activation.exit, *address, *base, budget.fuel) = (Some(number), tier.exit(number).address, start, fuel);
    }
    activation.deoptimized_frames += 1;
    let (exit, frame) = (tier.exit(number), &mut stack[start..]);
    exit.dead.iter().for_each(|&register| frame[register as usize] = DEAD_SLOT);
    for (&register, &word) in exit.floats.iter().zip(&tier.context.boxes) {
        let slot = &mut frame[register as usize];
        *slot = if word == 0 { heap.adopt_float(slot.0) } else { Value(word) };
    }
    if let Reason::Calling { offset } = exit.reason {
        frame[offset as usize] = Value::small(exit.address as u64);
    }
    room
}

impl Activation<'_> {
    /// Does `work` for a unit that has so much `fuel`, and gives its word. It gives `DEOPTIMIZED` if the work fails, or
    /// if a collection has to come first.
    #[inline(always)]
    fn help(&mut self, fuel: u64, work: impl FnOnce(&mut Machine, &mut dyn Host) -> Result<u64, Fault>) -> u64 {
        let machine = &mut *self.machine;
        machine.tier.context.report(&mut machine.heap);
        if machine.heap.is_full() {
            machine.tier.context.fuel = fuel;
            return DEOPTIMIZED.0;
        }
        machine.budget.fuel = fuel;
        let outcome = catch_unwind(AssertUnwindSafe(|| work(machine, self.host)));
        machine.tier.context.describe(&mut machine.heap);
        machine.tier.context.fuel = machine.budget.fuel;
        self.error = Some(match outcome {
            Ok(Ok(word)) => return word,
            Ok(Err(fault)) => Ok(fault),
            Err(panic) => Err(panic),
        });
        DEOPTIMIZED.0
    }
}

/// Runs the instruction at `address`, whose operands are in the frame, and gives the next address.
extern "C" fn attempt(activation: &mut Activation, fuel: u64, room: isize, address: usize) -> u64 {
    let base = activation.last_base.wrapping_add_signed(-room);
    activation.help(fuel, |machine, host| {
        (machine.address, machine.base) = (address, base);
        machine.attempt(host).map(|()| machine.address as u64)
    })
}

/// Runs the primitive at `INDEX` of [`DIRECT`], and gives its result.
extern "C" fn direct<const INDEX: usize>(activation: &mut Activation, fuel: u64, a: u64, b: u64, c: u64) -> u64 {
    activation.help(fuel, |machine, host| {
        machine
            .tentatively(|machine| machine.primitive(DIRECT[INDEX], [Value(a), Value(b), Value(c)], host))
            .map(|value| value.0)
    })
}

/// The result of `compare`, or `DEOPTIMIZED` if that needs the slow path.
extern "C" fn quick_compare(activation: &mut Activation, a: u64, b: u64) -> u64 {
    let ordering = quick_compare::compare(&Cursor::new(&mut activation.machine.heap.words, 0), Value(a), Value(b));
    ordering.map_or(DEOPTIMIZED, |ordering| Value::whole(ordering as i64 + 1)).0
}
