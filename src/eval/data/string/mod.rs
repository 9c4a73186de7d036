//! Strings: `flat` ones, the balanced trees of them in `rope`, and the `operations` that work on both.

pub mod flat;
mod operations;
pub mod rope;
