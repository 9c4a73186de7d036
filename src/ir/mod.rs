//! The core language, which every back end reads.
//!
//! Scoping, order of evaluation, pattern compilation, arities and tail position are decided once,
//! by [`lower`]. [`optimize`] then rewrites the [`Program`] in place. Each variable has a
//! [`Representation`], and a debug build runs the checks of `verify` after each pass.

mod analysis;
mod boundary;
mod builder;
mod coverage;
mod derive;
mod lower;
mod optimize;
mod primitive;
mod print;
mod program;
mod representation;
mod verify;

pub use analysis::{Care, Census, Usage, VarSet, captures, care};
pub use boundary::{Boundary, Form, Forms, GROWING, TypeRef, reachable};
pub use coverage::{Counters, Region, RegionKind, regions};
pub use lower::{Entry, Sampling, Step, draws_samples, lower, lower_entries, may_have_tests};
pub use optimize::{Goal, optimize};
pub use primitive::{Charge, Effect, Primitive};
pub use print::print;
pub use program::*;
pub use representation::{Representation, ShapeId, TagId};
pub use verify::verify_after;
