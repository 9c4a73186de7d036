//! Facts about a core program that more than one back end needs.

mod capture;
mod census;
mod range;

pub use capture::{VarSet, captures};
pub use census::{Census, Usage};
pub use range::{Care, care};
