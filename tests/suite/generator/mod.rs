//! Random well-typed programs, and a reference evaluator for them that shares nothing with lambdac.

mod census;
mod grow;
mod host;
mod library;
mod mutate;
mod reference;
mod script;
mod source;
mod term;
mod types;

pub use census::Census;
pub use grow::{Fragment, data_types, generate, generate_for_types};
pub use host::{Script, Value};
pub use mutate::mutate;
pub use reference::{ARGUMENTS, Ending, Meaning, evaluate, evaluate_entries};
pub use term::{Program, Term};
