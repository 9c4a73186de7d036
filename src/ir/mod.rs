//! The core language, which every back end reads.
//!
//! Scoping, order of evaluation, pattern compilation, arities and tail position are decided once,
//! by [`lower`]. [`optimize`] then rewrites the [`Program`] in place. Each variable has a
//! [`Representation`], and a debug build runs the checks of `verify` after each pass.

mod builder;
mod callbacks;
mod capture;
mod census;
mod constant;
mod curry;
mod effects;
mod entries;
mod evaluate;
mod lower;
mod optimize;
mod primitive;
mod print;
mod program;
mod range;
mod representation;
mod reuse;
mod sink;
mod site;
mod stack_use;
mod verify;
mod walk;

pub use capture::{VarSet, captures};
pub use census::{Census, Usage};
pub use curry::{MOST_NESTED_FUNCTIONS, curry};
pub use effects::quiet_definitions;
pub use lower::{Entry, Step, lower, lower_entries, may_have_tests};
pub use optimize::{Goal, optimize};
pub use primitive::Primitive;
pub use print::print;
pub use program::*;
pub use range::{Care, care};
pub use representation::Representation;
pub use reuse::reusable_parameters;
pub use sink::sink;
pub use stack_use::StackUse;
