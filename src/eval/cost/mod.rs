//! What each primitive costs in steps and in memory outside the heap, charged before it works.
//!
//! A step stands for at most a few hundred nanoseconds. The table of primitives gives each a [`Charge`], which is
//! priced here.

pub mod budget;
mod number;

use std::ops::Add;

use self::budget::Meter;
use super::Fault;
use super::heap::Heap;
use super::value::Value;
use crate::ir::Charge;

/// How many bytes are copied, compared or searched in a step.
pub const BYTES_PER_STEP: usize = 64;
/// How many bytes are looked at one by one in a step.
pub const SCANNED_PER_STEP: usize = 16;
/// How many words are filled in a step.
const WORDS_PER_STEP: usize = 16;
/// How many levels of a balanced tree are walked and rebuilt in a step.
pub const LEVELS_PER_STEP: usize = 4;
/// How many copies of a text a report holds at once: the record, the diagnostic and the escaped output.
pub const REPORT_COPIES: usize = 4;
/// The longest float that is always read quickly. A longer one near a tie needs exact arithmetic.
const LONGEST_QUICK_FLOAT: usize = 19;

#[derive(Clone, Copy)]
pub struct Cost {
    steps: u64,
    /// Working space, which is given back when the primitive ends.
    bytes: u64,
}

impl Cost {
    const FREE: Self = Self::steps(0);
    const ONE_STEP: Self = Self::steps(1);

    pub const fn steps(steps: usize) -> Self {
        Self { steps: steps as u64, bytes: 0 }
    }

    pub const fn space(bytes: usize) -> Self {
        Self { steps: 0, bytes: bytes as u64 }
    }

    /// The cost of making so many `copies` of a text, at `rate` bytes a step.
    pub fn text(bytes: usize, rate: usize, copies: usize) -> Self {
        Self::steps(1 + bytes / rate) + Self::space(bytes.saturating_mul(copies))
    }
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { steps: self.steps.saturating_add(other.steps), bytes: self.bytes.saturating_add(other.bytes) }
    }
}

impl Heap {
    #[inline]
    pub fn charge(&self, cost: Cost, meter: &mut Meter) -> Result<(), Fault> {
        if cost.bytes > self.spare_bytes() as u64 {
            return Err(Fault::OutOfMemory);
        }
        meter.spend_many(cost.steps)
    }

    /// The price of `charge` on these operands, of which the last is repeated to make three.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn cost(&self, charge: Charge, [a, b, last]: [Value; 3]) -> Cost {
        let text = |string, rate, copies| Cost::text(self.byte_length(string), rate, copies);
        let levels = |count: usize| Cost::steps(1 + count / LEVELS_PER_STEP);
        match charge {
            Charge::Free => Cost::FREE,
            Charge::Metered => Cost::ONE_STEP,
            Charge::Arithmetic(operation) => self.cost_of_calculating(operation, a, b),
            Charge::Quotient => self.cost_of_rounding(a),
            Charge::CopiesNumber(steps) => Cost::steps(steps) + self.cost_of_copying(a),
            Charge::CopiesText => text(a, BYTES_PER_STEP, 1),
            Charge::Scans(copies) => text(a, SCANNED_PER_STEP, copies),
            Charge::ScansBoth => text(a, SCANNED_PER_STEP, 1) + text(b, SCANNED_PER_STEP, 1),
            Charge::MapsCase if self.is_ascii(a) => text(a, BYTES_PER_STEP, 3),
            // The result can be three times as long, in a buffer that doubles. Each letter is looked up in a table.
            Charge::MapsCase => text(a, SCANNED_PER_STEP / 4, 6),
            Charge::ParsesFloat if self.byte_length(a) <= LONGEST_QUICK_FLOAT => Cost::steps(2),
            Charge::ParsesFloat => Cost::steps(64) + text(a, SCANNED_PER_STEP, 4),
            Charge::ParsesDigits => text(a, SCANNED_PER_STEP, 3) + Cost::of_parsing(self.byte_length(a), 0),
            Charge::WalksRope(times) => {
                let height = |operand| if self.is_string(operand) { self.height(operand) } else { 0 };
                levels(times * height(a).max(height(b)).max(height(last)))
            }
            Charge::WalksDict => levels(self.entry_count(last).checked_ilog2().unwrap_or(0) as usize),
            // A count that no memory could hold should fail for lack of memory, not of steps.
            Charge::FillsArray => match a.is_small().then(|| usize::try_from(a.as_small())) {
                Some(Ok(count)) if count <= self.allowance => Cost::steps(1 + count / WORDS_PER_STEP),
                _ => Cost::FREE,
            },
            Charge::Reports => Cost::steps(8) + text(a, SCANNED_PER_STEP, REPORT_COPIES),
        }
    }
}
