//! Code that follows from a type alone. It is ordinary core, made once for each type, so every back
//! end gets it alike.

mod comparison;

pub use comparison::Comparisons;
