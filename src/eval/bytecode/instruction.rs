//! The instructions.
//!
//! A frame is a window of the stack: the return address, the arguments, the closure if the
//! function captures anything, and then its other registers. A callee's frame starts just above the
//! caller's last live register, at `offset`.

use crate::eval::value::Value;
use crate::ir::Primitive;
use crate::number::{Bitwise, Domain};

/// A slot of the current frame.
pub type Register = u32;
/// The position of an instruction.
pub type Address = u32;

/// The registers to copy to the start of a new frame. Copying all three is quicker than counting.
pub type Passed = [Register; 3];

/// A run of entries in the image's pool of registers or addresses.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    pub start: u32,
    pub count: u32,
}

impl Run {
    #[inline]
    pub fn of(self, pool: &[u32]) -> &[u32] {
        &pool[self.start as usize..][..self.count as usize]
    }
}

#[derive(Clone, Copy, Debug)]
#[repr(u8, align(32))]
pub enum Instruction {
    Move {
        to: Register,
        from: Register,
    },
    /// Loads an immediate value.
    Load {
        to: Register,
        value: Value,
    },
    LoadGlobal {
        to: Register,
        global: u32,
    },
    StoreGlobal {
        global: u32,
        from: Register,
    },
    /// Adds one to a coverage counter, which is a global that holds a small number.
    Count {
        global: u32,
    },

    Add {
        to: Register,
        a: Register,
        b: Register,
    },
    AddSmall {
        to: Register,
        a: Register,
        b: Value,
    },
    /// Subtraction of `Nat`s, which stops at 0.
    Subtract {
        to: Register,
        a: Register,
        b: Register,
    },
    SubtractSmall {
        to: Register,
        a: Register,
        b: Value,
    },
    SubtractSigned {
        to: Register,
        a: Register,
        b: Register,
    },
    Multiply {
        to: Register,
        a: Register,
        b: Register,
    },
    MultiplySmall {
        to: Register,
        a: Register,
        b: Value,
    },
    Divide {
        to: Register,
        a: Register,
        b: Register,
    },
    DivideSmall {
        to: Register,
        a: Register,
        b: Value,
    },
    Remainder {
        to: Register,
        a: Register,
        b: Register,
    },
    RemainderSmall {
        to: Register,
        a: Register,
        b: Value,
    },
    DivideByPowerOfTwo {
        to: Register,
        a: Register,
        b: Value,
    },
    RemainderByPowerOfTwo {
        to: Register,
        a: Register,
        b: Value,
    },
    Bits {
        bitwise: Bitwise,
        to: Register,
        a: Register,
        b: Register,
    },
    AddFloat {
        to: Register,
        a: Register,
        b: Register,
    },
    SubtractFloat {
        to: Register,
        a: Register,
        b: Register,
    },
    MultiplyFloat {
        to: Register,
        a: Register,
        b: Register,
    },
    DivideFloat {
        to: Register,
        a: Register,
        b: Register,
    },
    SquareRoot {
        to: Register,
        a: Register,
    },
    /// Converts a whole number.
    ToFloat {
        domain: Domain,
        to: Register,
        a: Register,
    },
    /// Anything that is too long or too rare for the inner loop. With fewer operands, the last is repeated.
    Primitive {
        primitive: Primitive,
        to: Register,
        operands: [Register; 3],
    },
    /// 0, 1 or 2, for less, equal or greater.
    Compare {
        to: Register,
        a: Register,
        b: Register,
    },
    /// The byte of a text that is no rope and no slice, or -1 past its end.
    GetByte {
        to: Register,
        offset: Register,
        text: Register,
    },
    GetElement {
        to: Register,
        index: Register,
        array: Register,
    },
    /// `SetElement` and `Push` put `()` in `to`.
    SetElement {
        to: Register,
        index: Register,
        from: Register,
        array: Register,
    },
    Push {
        to: Register,
        from: Register,
        array: Register,
    },

    Jump {
        target: Address,
    },
    /// A jump backwards, which counts as a step.
    Repeat {
        target: Address,
    },
    JumpIfLess {
        a: Register,
        b: Register,
        target: Address,
    },
    JumpIfAtLeast {
        a: Register,
        b: Register,
        target: Address,
    },
    JumpIfLessSmall {
        a: Register,
        target: Address,
        b: Value,
    },
    JumpIfAtLeastSmall {
        a: Register,
        target: Address,
        b: Value,
    },
    /// Taken if the comparison gives `holds`. Because of NaN, no other comparison is its opposite.
    JumpByFloatLess {
        holds: bool,
        a: Register,
        b: Register,
        target: Address,
    },
    JumpByFloatAtLeast {
        holds: bool,
        a: Register,
        b: Register,
        target: Address,
    },
    JumpIfEqual {
        a: Register,
        b: Register,
        target: Address,
    },
    JumpIfUnequal {
        a: Register,
        b: Register,
        target: Address,
    },
    /// Jumps if `a` is the immediate value `b`.
    JumpIfIs {
        a: Register,
        target: Address,
        b: Value,
    },
    JumpIfIsNot {
        a: Register,
        target: Address,
        b: Value,
    },
    /// Jumps if `subject` was made by the constructor `tag`, which is one of its type's.
    JumpIfTag {
        subject: Register,
        tag: u32,
        target: Address,
    },
    /// `targets` has an address for each constructor of the type, whose tags start at `first`.
    JumpByTag {
        subject: Register,
        first: u32,
        targets: Run,
    },

    Make1 {
        to: Register,
        class: u32,
        parts: [Register; 1],
    },
    Make2 {
        to: Register,
        class: u32,
        parts: [Register; 2],
    },
    Make3 {
        to: Register,
        class: u32,
        parts: [Register; 3],
    },
    Make {
        to: Register,
        class: u32,
        parts: Run,
    },
    MakeClosure {
        to: Register,
        start: Address,
        arity: u32,
        captured: Run,
    },
    GetPart {
        to: Register,
        object: Register,
        index: u32,
    },
    SetPart {
        object: Register,
        index: u32,
        from: Register,
    },
    /// `cache` remembers where the field was in the last record.
    GetField {
        to: Register,
        record: Register,
        cache: u32,
    },
    SetField {
        record: Register,
        label: u32,
        from: Register,
    },
    /// `operands` are a record and then the fields of `shape`. `cache` remembers the last record's header.
    Extend {
        to: Register,
        shape: u32,
        cache: u32,
        operands: Run,
    },

    Call {
        start: Address,
        offset: u32,
        resume: Address,
        passed: Passed,
    },
    TailCall {
        start: Address,
        passed: Passed,
    },
    /// Calls any function. It is passed after the `count` arguments, where a closure belongs.
    Apply {
        count: u32,
        offset: u32,
        resume: Address,
        passed: Passed,
    },
    TailApply {
        count: u32,
        passed: Passed,
    },
    /// Follows each call, and is never run: a return reads where its value goes from here.
    Resume {
        to: Register,
        offset: u32,
    },
    /// Where a function returns to if it was given more arguments than it takes. Those left over,
    /// and their number, lie under its frame.
    ApplyRest,
    Return {
        from: Register,
    },
    /// Where the program itself returns to.
    Halt,
    /// Fails the program. The operands are those of the core's `Exit::Fail`.
    Fail {
        is_stop: bool,
        operands: Run,
    },
}

impl Instruction {
    pub const HALT: Address = 0;
    pub const APPLY_REST: Address = 1;
    /// The start of every function of the host. It halts too, and the host goes on from there.
    pub const CALL_HOST: Address = 2;

    /// The address of code that this refers to.
    pub fn target_mut(&mut self) -> Option<&mut Address> {
        match self {
            Self::Jump { target }
            | Self::Repeat { target }
            | Self::JumpIfLess { target, .. }
            | Self::JumpIfAtLeast { target, .. }
            | Self::JumpIfLessSmall { target, .. }
            | Self::JumpIfAtLeastSmall { target, .. }
            | Self::JumpByFloatLess { target, .. }
            | Self::JumpByFloatAtLeast { target, .. }
            | Self::JumpIfEqual { target, .. }
            | Self::JumpIfUnequal { target, .. }
            | Self::JumpIfIs { target, .. }
            | Self::JumpIfIsNot { target, .. }
            | Self::JumpIfTag { target, .. }
            | Self::Call { start: target, .. }
            | Self::TailCall { start: target, .. }
            | Self::MakeClosure { start: target, .. } => Some(target),
            _ => None,
        }
    }

    /// The conditional jump that is taken just when this one is not.
    pub fn negated(self) -> Option<Self> {
        Some(match self {
            Self::JumpIfLess { a, b, target } => Self::JumpIfAtLeast { a, b, target },
            Self::JumpIfAtLeast { a, b, target } => Self::JumpIfLess { a, b, target },
            Self::JumpIfLessSmall { a, b, target } => Self::JumpIfAtLeastSmall { a, b, target },
            Self::JumpIfAtLeastSmall { a, b, target } => Self::JumpIfLessSmall { a, b, target },
            Self::JumpByFloatLess { holds, a, b, target } => Self::JumpByFloatLess { holds: !holds, a, b, target },
            Self::JumpByFloatAtLeast { holds, a, b, target } => {
                Self::JumpByFloatAtLeast { holds: !holds, a, b, target }
            }
            Self::JumpIfEqual { a, b, target } => Self::JumpIfUnequal { a, b, target },
            Self::JumpIfUnequal { a, b, target } => Self::JumpIfEqual { a, b, target },
            Self::JumpIfIs { a, b, target } => Self::JumpIfIsNot { a, b, target },
            Self::JumpIfIsNot { a, b, target } => Self::JumpIfIs { a, b, target },
            _ => return None,
        })
    }
}
