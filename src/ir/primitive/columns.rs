//! The effects and charges that the table of primitives chooses from.

use crate::number::{Bitwise, Domain, Operation};

/// What a primitive does besides giving its result, which limits how it may be moved or removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// It cannot fail, and gives the same whenever it runs.
    Pure,
    /// It cannot fail, but may read an array, which can change.
    Reads,
    /// It fails if its second operand is 0.
    Divides,
    /// It fails on NaN and the infinities.
    NeedsFinite,
    /// Its result can be too large for any memory, and that failure must not be optimised away.
    Grows,
    /// It reads or writes an element, and fails if the index is out of range.
    Indexes,
    /// It makes or changes an array.
    Writes,
    /// It does input or output.
    UsesHost,
    /// It calls a function of the program.
    Calls,
}

impl Effect {
    pub(super) fn of_calculating(operation: Operation, domain: Domain) -> Self {
        match operation {
            _ if domain == Domain::Float => Self::Pure,
            Operation::Divide | Operation::Remainder => Self::Divides,
            Operation::Power | Operation::Bits(Bitwise::ShiftLeft) => Self::Grows,
            Operation::Add | Operation::Subtract | Operation::Multiply | Operation::Bits(_) => Self::Pure,
        }
    }

    pub(super) fn of_making_exact(domain: Domain) -> Self {
        if domain == Domain::Float { Self::NeedsFinite } else { Self::Pure }
    }
}

/// How a primitive is charged before it runs, which `eval/cost` turns into steps and bytes. One that may stop
/// early, such as a comparison or a search, pays for the rest as it goes.
#[derive(Clone, Copy, Debug)]
pub enum Charge {
    /// Nothing. Both tiers must count alike, so this is the charge for whatever machine code does inline.
    Free,
    /// One step for starting.
    Metered,
    /// The operation, by the sizes of its operands.
    Arithmetic(Operation),
    /// Dividing the numerator of the operand by its denominator.
    Quotient,
    /// So many steps, and copying the operand.
    CopiesNumber(usize),
    /// Copying the first operand, a string.
    CopiesText,
    /// Reading the first operand a byte at a time, with room for so many copies of it.
    Scans(usize),
    /// Reading both operands a byte at a time.
    ScansBoth,
    /// Converting the case of each letter.
    MapsCase,
    ParsesDigits,
    ParsesFloat,
    /// Going down the highest rope among the operands, so many times.
    WalksRope(usize),
    /// Going down the last operand, a dictionary.
    WalksDict,
    /// Filling as many elements as the first operand says.
    FillsArray,
    /// Keeping the first operand for a report of tests.
    Reports,
}
