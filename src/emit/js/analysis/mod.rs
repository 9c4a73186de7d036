//! Facts about a core program that only JavaScript needs.

mod effects;
mod reuse;
mod stack_use;

pub use effects::quiet_definitions;
pub use reuse::reusable_parameters;
pub use stack_use::{SMALL_FRAME, StackUse};
