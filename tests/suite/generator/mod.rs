//! Random well-typed programs, and a reference evaluator for them that shares nothing with lambdac.

mod grow;
mod mutate;
mod reference;
mod source;
mod term;

pub use grow::{Fragment, generate};
pub use mutate::mutate;
pub use reference::{Ending, evaluate};
