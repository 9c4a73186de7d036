//! What each primitive costs in steps and in memory outside the heap, charged before it works.
//!
//! A step stands for at most a few hundred nanoseconds. A primitive that may stop early, such as a
//! comparison or a search, pays here for starting, and for the rest as it goes.
//!
//! Both tiers must count alike. So what either can do without help costs nothing: arithmetic on
//! small numbers and floats, and reading or writing an element.

mod number;

use std::ops::Add;

use super::Fault;
use super::budget::Meter;
use super::heap::Heap;
use super::value::Value;
use crate::ir::Primitive;

/// How many bytes are copied, compared or searched in a step.
pub const BYTES_PER_STEP: usize = 64;
/// How many bytes are looked at one by one in a step.
pub const SCANNED_PER_STEP: usize = 16;
/// How many words are filled in a step.
const WORDS_PER_STEP: usize = 16;
/// How many levels of a balanced tree are walked and rebuilt in a step.
const LEVELS_PER_STEP: usize = 4;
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

    /// The cost of a primitive on these operands, of which the last is repeated to make three.
    #[inline]
    pub fn cost(&self, primitive: Primitive, [a, b, c]: [Value; 3]) -> Cost {
        use Primitive as P;
        let text = |string, rate, copies| Cost::text(self.byte_length(string), rate, copies);
        let levels = |count: usize| Cost::steps(1 + count / LEVELS_PER_STEP);
        let dict_levels = |tree| levels(self.entry_count(tree).checked_ilog2().unwrap_or(0) as usize);
        match primitive {
            P::Test(..) | P::Equal | P::Same | P::Not | P::Compare | P::Length => Cost::FREE,
            // An array grows by half, so the pushes that filled it have paid for the copy.
            P::ElementCount | P::GetElement | P::SetElement | P::Push | P::DropLast => Cost::FREE,
            P::SquareRoot | P::Exponent => Cost::FREE,
            P::Calculate(operation, _) => self.cost_of_calculating(operation, a, b),
            P::Round(..) | P::ToFloat(_) => self.cost_of_rounding(a),
            P::Magnitude => self.cost_of_copying(a),
            P::ToRational(_) | P::Numerator | P::Denominator => Cost::ONE_STEP + self.cost_of_copying(a),

            P::Sort | P::Show | P::ShowScalar | P::Display | P::Arguments | P::ReadAll | P::Character => Cost::ONE_STEP,
            P::Contains | P::Search => text(a, SCANNED_PER_STEP, 1),
            P::Concat => levels(self.height(a).max(self.height(b))),
            P::Slice => levels(2 * self.height(c)),
            P::Trim => levels(4 * self.height(a)),
            P::PrintLine | P::IsDigits | P::Code => text(a, BYTES_PER_STEP, 1),
            P::Chars | P::Words => text(a, SCANNED_PER_STEP, 1),
            P::Split => text(a, SCANNED_PER_STEP, 1) + text(b, SCANNED_PER_STEP, 1),
            P::Lower | P::Upper if self.is_ascii(a) => text(a, BYTES_PER_STEP, 3),
            // The result can be three times as long, in a buffer that doubles. Each letter is looked up in a table.
            P::Lower | P::Upper => text(a, SCANNED_PER_STEP / 4, 6),
            P::IsLiteral | P::ParseRational => text(a, SCANNED_PER_STEP, 3),
            P::ParseFloat if self.byte_length(a) <= LONGEST_QUICK_FLOAT => Cost::steps(2),
            P::ParseFloat => Cost::steps(64) + text(a, SCANNED_PER_STEP, 4),
            P::ParseDigits => text(a, SCANNED_PER_STEP, 3) + Cost::of_parsing(self.byte_length(a), 0),

            P::Find | P::Delete => dict_levels(b),
            P::Insert => dict_levels(c),
            // A count that no memory could hold is left to fail as that.
            P::Allocate | P::Filled => match a.is_small().then(|| usize::try_from(a.as_small())) {
                Some(Ok(count)) if count <= self.allowance => Cost::steps(1 + count / WORDS_PER_STEP),
                _ => Cost::FREE,
            },
            P::RunTest => Cost::steps(8) + text(a, SCANNED_PER_STEP, REPORT_COPIES),
        }
    }
}
