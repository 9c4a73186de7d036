//! Growing the stack, and folding it.
//!
//! Recursion that never ends stops at the memory limit, and just touching that much memory takes
//! seconds. But its frames are nearly always regular: the same few calls over and over, with each
//! number changing by a fixed step. Such a run of periods is folded into its first period and a
//! note, and unfolded if it is ever returned to. It counts against the limit all the same.
//!
//! | slots of the note | hold |
//! | --- | --- |
//! | 1 | The return address of the first folded frame |
//! | the period | The step of each slot |
//! | 2 | How many periods are folded, and the period |
//!
//! The frame above the note returns to [`Instruction::Unfold`].

use super::Machine;
use crate::eval::Fault;
use crate::eval::bytecode::Instruction;
use crate::eval::heap::lengthen;
use crate::eval::value::Value;

/// How many slots beyond those in use the stack keeps.
pub const SPARE_STACK: usize = 1024;
/// A shorter stack is not worth folding.
const LEAST_FOLDED: usize = 1 << 16;
const MOST_CALLS_IN_PERIOD: usize = 8;
const UNFOLDED_AT_ONCE: usize = 256;

/// A note on the stack.
#[derive(Clone, Copy)]
pub struct Fold {
    pub start: usize,
    pub period: usize,
    pub count: usize,
}

impl Machine {
    /// Makes sure that any function's frame fits, with `extra` slots more. It may collect, and it
    /// may move the present frame.
    pub(super) fn ensure_stack(&mut self, extra: usize) -> Result<(), Fault> {
        let frame = self.image.frame_size + extra;
        if self.base + frame <= self.stack.len() {
            return Ok(());
        }
        if self.base >= LEAST_FOLDED || self.heap.stress.is_some() {
            self.fold();
        }
        let needed = self.base + frame;
        let length = self.stack.len().max(needed + (needed / 8).max(SPARE_STACK));
        let words = length + self.folded;
        if words + 2 * self.heap.top > self.heap.allowance && words < self.heap.allowance {
            // Which registers are live is not known here, so all of them count.
            self.collect(frame, 0, true)?;
        }
        if words + 2 * self.heap.top > self.heap.allowance {
            return Err(Fault::OutOfMemory);
        }
        self.heap.stack_words = words;
        lengthen(&mut self.stack, length)
    }

    /// `base`, and then the start of each frame or note under it.
    pub(super) fn frames_from(&self, base: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(base), |&base| match self.image.code[self.stack[base].as_small() as usize] {
            Instruction::Resume { offset, .. } => Some(base - offset as usize),
            Instruction::ApplyRest => Some(base - self.stack[base - 1].as_small() as usize - 2),
            Instruction::Unfold => Some(self.fold_under(base).start),
            _ => None,
        })
    }

    pub(super) fn fold_under(&self, base: usize) -> Fold {
        let [count, period] = [2, 1].map(|below| self.stack[base - below].as_small() as usize);
        Fold { start: base - period - 3, period, count }
    }

    /// The length of the calls under the present frame that have just been made twice in a row.
    fn period(&self) -> Option<usize> {
        let is_plain = |&base: &usize| self.stack[base] != Value::small(Instruction::UNFOLD.into());
        let bases: Vec<usize> =
            self.frames_from(self.base).take_while(is_plain).take(2 * MOST_CALLS_IN_PERIOD + 1).collect();
        let repeats = |&calls: &usize| {
            let period = bases[0] - bases[calls];
            (0..=calls).all(|call| {
                bases[call] - bases[call + calls] == period
                    && self.stack[bases[call]] == self.stack[bases[call + calls]]
            })
        };
        (1..bases.len().div_ceil(2)).find(repeats).map(|calls| bases[0] - bases[calls])
    }

    /// Folds the frames under the present one, if they are regular and most of the stack.
    fn fold(&mut self) {
        let Some(period) = self.period() else { return };
        let (base, stack) = (self.base, &mut self.stack);
        let last_two = stack[base - period..base].iter().zip(&stack[base - 2 * period..]);
        let step =
            |(&new, &old): (&Value, &Value)| (new == old || new.both_small(old)).then(|| new.0.wrapping_sub(old.0));
        let Some(steps) = last_two.map(step).collect::<Option<Vec<u64>>>() else { return };
        let pairs = stack[..base].iter().rev().zip(stack[..base - period].iter().rev());
        let is_regular = |((new, old), step): &((&Value, &Value), &u64)| new.0.wrapping_sub(old.0) == **step;
        let count = pairs.zip(steps.iter().rev().cycle()).take_while(is_regular).count() / period;
        if count * period < (base / 2).max(period + 3) {
            return;
        }
        let start = base - count * period;
        let ending = [count, period, Instruction::UNFOLD as usize].map(|number| Value::small(number as u64));
        for (slot, value) in stack[start + 1..].iter_mut().zip(steps.into_iter().map(Value).chain(ending)) {
            *slot = value;
        }
        (self.base, self.folded) = (start + period + 3, self.folded + count * period);
        stack.copy_within(base + 1.., self.base + 1);
    }

    /// Restores the latest frames of the note under the present frame, which is returning.
    pub(super) fn unfold(&mut self) -> Result<(), Fault> {
        let Fold { start, period, count } = self.fold_under(self.base);
        let (address, steps) = (self.stack[start], self.stack[start + 1..][..period].to_vec());
        let left = count.saturating_sub(UNFOLDED_AT_ONCE);
        let first = if left == 0 { start } else { self.base };
        let top = first + (count - left) * period;
        let length = self.stack.len().max(top + self.image.frame_size + SPARE_STACK);
        lengthen(&mut self.stack, length)?;
        for (index, slot) in (first..top).enumerate() {
            let (number, column) = ((left + 1 + index / period) as u64, index % period);
            let original = self.stack[start - period + column];
            self.stack[slot] = Value(original.0.wrapping_add(number.wrapping_mul(steps[column].0)));
        }
        if left > 0 {
            self.stack[first - 2] = Value::small(left as u64);
            self.stack[first] = Value::small(Instruction::UNFOLD.into());
        }
        (self.base, self.stack[top], self.folded) = (top, address, self.folded - (count - left) * period);
        Ok(())
    }
}
