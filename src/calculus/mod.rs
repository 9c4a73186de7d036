//! The calculus at work: normal forms, small steps and typing derivations.
//!
//! `translate` turns the part of the language that textbooks cover into a [`Program`] of de Bruijn
//! terms. `normalize` evaluates those on a lazy machine, `trace` rewrites them one step at a time,
//! and `print` gives them names again. `derive` reads the checker's types, and covers everything.

mod advice;
mod arithmetic;
mod derive;
mod meter;
mod normalize;
mod print;
mod recurrence;
mod step;
mod substitute;
mod term;
mod trace;
mod translate;

pub use advice::suggest_untyped;
pub use derive::{Derivation, derive, latex};
pub use normalize::{NORMALIZE_STEPS, Notation, normalize};
pub use step::Strategy;
pub use term::Program;
pub use trace::{Highlight, Line, TRACE_STEPS, Tracing, trace};
pub use translate::{Selection, Source, Untyped, translate};
