//! Growing the stack, and walking its frames.

use super::Machine;
use crate::eval::Fault;
use crate::eval::bytecode::Instruction;
use crate::eval::heap::lengthen;
use crate::eval::heap::stress::DEAD_SLOT;

/// The stack grows by at least so many slots.
pub const LEAST_GROWTH: usize = 1024;
/// The most slots beyond those in use that the stack keeps after a collection, which must clear them all. Each time
/// that machine code outgrows the stack, it has to deoptimise.
const MOST_SPARE: usize = 1 << 14;

impl Machine {
    /// Makes sure that any function's frame fits, with `extra` slots more. It may collect.
    pub(super) fn ensure_stack(&mut self, extra: usize) -> Result<(), Fault> {
        let frame = self.image.frame_size + extra;
        let needed = self.base + frame;
        if needed <= self.stack.len() {
            return Ok(());
        }
        let length = needed + (needed / 8).max(LEAST_GROWTH);
        if length + 2 * self.heap.top > self.heap.allowance && length < self.heap.allowance {
            // Which registers are live is not known here, so all of them count.
            self.collect(frame, 0, true)?;
        }
        if length + 2 * self.heap.top > self.heap.allowance {
            return Err(Fault::OutOfMemory);
        }
        self.heap.stack_words = length;
        lengthen(&mut self.stack, length)
    }

    /// Clears the slots from `in_use` on, and gives back most of their memory.
    pub(super) fn trim_stack(&mut self, in_use: usize) {
        let spare = (self.heap.allowance / 256).clamp(LEAST_GROWTH, MOST_SPARE);
        let kept = in_use.max(self.base + self.image.frame_size) + spare;
        self.stack.truncate(kept);
        self.stack.shrink_to(4 * kept);
        self.stack[in_use..].fill(DEAD_SLOT);
        self.heap.stack_words = self.stack.len();
    }

    /// The return address of the present frame, and then that of each frame under it.
    pub(super) fn return_addresses(&self) -> impl Iterator<Item = usize> {
        let return_address = |base: usize| self.stack[base].as_small() as usize;
        let bases = std::iter::successors(Some(self.base), move |&base| match self.image.code[return_address(base)] {
            Instruction::Resume { offset, .. } => Some(base - offset as usize),
            Instruction::ApplyRest => Some(base - self.stack[base - 1].as_small() as usize - 2),
            _ => None,
        });
        bases.map(return_address)
    }
}
