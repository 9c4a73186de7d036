//! The core language, which every back end reads.
//!
//! Scoping, order of evaluation, pattern compilation, arities and tail position are decided once,
//! by [`lower`]. [`optimize`] then rewrites the [`Program`] in place.

mod builder;
mod census;
mod lower;
mod optimize;
mod primitive;
mod program;
mod range;

pub use census::Census;
pub use lower::{Entry, lower};
pub use optimize::{Goal, optimize};
pub use primitive::Primitive;
pub use program::*;
pub use range::{Arithmetic, arithmetic};
