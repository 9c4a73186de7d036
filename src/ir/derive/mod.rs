//! Code that follows from a type alone. It is ordinary core, made once for each type, so every back
//! end gets it alike.

mod codec;
mod comparison;
mod reader;
mod sampler;
mod survey;
mod writer;

pub use codec::{Combinators, Derived, Direction, derive};
pub use comparison::Comparisons;
