//! Compiled code: the instructions, and the image that holds them with their tables.

#[cfg_attr(not(native), allow(dead_code, reason = "some of its tables are for the native tier"))]
pub mod image;
mod instruction;
pub mod records;

pub use self::instruction::{Address, Instruction, Passed, Register, Run};
