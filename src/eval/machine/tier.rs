//! The machine's side of the native tier: going there, helping out, and coming back.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use super::unchecked::Cursor;
use super::{Machine, Trap, glance};
use crate::eval::bytecode::Instruction;
use crate::eval::heap::stress::DEAD_SLOT;
pub use crate::eval::native::Tier;
use crate::eval::native::{Helpers, LEAVING, Reason, Surroundings};
use crate::eval::value::Value;
use crate::eval::{Fault, Host};

/// One stay in machine code. Each helper gets it as its first argument.
struct Visit<'a> {
    machine: &'a mut Machine,
    host: &'a mut dyn Host,
    /// Where a frame with no room above it would start.
    last_base: usize,
    /// The exit that the innermost frame has left by.
    exit: Option<usize>,
    frames_left: u64,
    /// Why an instruction has failed. A panic cannot unwind through machine code, so it waits here.
    trouble: Option<Result<Fault, Box<dyn Any + Send>>>,
}

impl Machine {
    /// Readies the tier for a program that has just been compiled.
    pub(super) fn prepare_tier(&mut self) {
        let helpers = Helpers {
            leave: (leave as *const ()).expose_provenance(),
            attempt: (attempt as *const ()).expose_provenance(),
            glance: (glance as *const ()).expose_provenance(),
        };
        let globals = self.globals.as_mut_ptr().expose_provenance();
        let field_caches = self.image.field_caches.as_mut_ptr().expose_provenance();
        self.tier.prepare(&self.image, Surroundings { helpers, globals, field_caches });
    }

    /// Runs the function or loop that has just been entered, if it is hot. `None` leaves the next
    /// instruction to the inner loop.
    pub(super) fn run_natively(&mut self, host: &mut dyn Host) -> Result<Option<Trap>, Fault> {
        let Some(entrance) = self.tier.entrance(&self.image, self.address) else { return Ok(None) };
        let room = entrance.depth.min(self.stack.len() - self.image.frame_size - self.base);
        let (start, base, last_base, ration) = (self.address, self.base, self.base + room, self.budget.ration);
        self.tier.context.describe(&mut self.heap);
        self.tier.context.last_frame = self.stack.as_mut_ptr().wrapping_add(last_base).expose_provenance();
        // The step of entering has been counted, and machine code counts it again.
        self.tier.context.ration = ration + 1;

        let context = &raw mut *self.tier.context;
        let mut visit = Visit { machine: self, host, last_base, exit: None, frames_left: 0, trouble: None };
        let value = entrance.run(context, &mut visit, room);
        let Visit { exit, frames_left, trouble, .. } = visit;
        if let Some(trouble) = trouble {
            let fault = trouble.unwrap_or_else(|panic| resume_unwind(panic));
            return self.retry(Err(fault), host).map(|()| None);
        }
        let Some(exit) = exit else {
            self.tier.context.report(&mut self.heap);
            (self.base, self.budget.ration, self.stack[base + 1]) = (base, self.tier.context.ration, value);
            // This address has no source, so a failure now is the caller's.
            self.address = Instruction::APPLY_REST as usize;
            self.collect_if_due(2)?;
            return Ok(Some(Trap::Returned(self.stack[base + 1])));
        };
        self.tier.note_stay(start, ration.saturating_sub(self.budget.ration), frames_left);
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

/// Makes the frame with so much `room` above it, whose live registers have been stored, one that
/// the machine could have made. Gives `room` back.
extern "C" fn leave(visit: &mut Visit, room: isize, ration: u64, number: usize) -> isize {
    let Machine { tier, stack, heap, address, base, budget, .. } = visit.machine;
    let start = visit.last_base.wrapping_add_signed(-room);
    if visit.exit.is_none() {
        tier.context.report(heap);
        (visit.exit, *address, *base, budget.ration) = (Some(number), tier.exit(number).address, start, ration);
    }
    visit.frames_left += 1;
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

/// Runs the instruction at `address`, whose operands are in the frame, and gives the next address.
/// It gives `LEAVING` if the instruction fails, or if a collection has to come first.
extern "C" fn attempt(visit: &mut Visit, room: isize, ration: u64, address: usize) -> u64 {
    let machine = &mut *visit.machine;
    machine.tier.context.report(&mut machine.heap);
    machine.tier.context.ration = ration;
    if machine.heap.is_full() {
        return LEAVING.0;
    }
    (machine.address, machine.base, machine.budget.ration) =
        (address, visit.last_base.wrapping_add_signed(-room), ration);
    let outcome = catch_unwind(AssertUnwindSafe(|| machine.attempt(visit.host)));
    machine.tier.context.describe(&mut machine.heap);
    machine.tier.context.ration = machine.budget.ration;
    visit.trouble = Some(match outcome {
        Ok(Ok(())) => return machine.address as u64,
        Ok(Err(fault)) => Ok(fault),
        Err(panic) => Err(panic),
    });
    LEAVING.0
}

/// The result of `compare`, or `LEAVING` if a glance does not tell.
extern "C" fn glance(visit: &mut Visit, a: u64, b: u64) -> u64 {
    let ordering = glance::compare(&Cursor::new(&mut visit.machine.heap.words, 0), Value(a), Value(b));
    ordering.map_or(LEAVING, |ordering| Value::whole(ordering as i64 + 1)).0
}
