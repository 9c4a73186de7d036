//! A static type checker, evaluator and JavaScript transpiler for a typed lambda calculus.
//!
//! Source goes in; diagnostics, types, output or JavaScript come out. The library reads no file
//! and writes to no stream.
//!
//! ```
//! use lambdac::{BuildOptions, RunOptions, Source};
//!
//! let checked = lambdac::check(&Source::new("main.lambda", "let double n = 2 * n; double 21"));
//! let program = checked.program().expect("it has no errors");
//!
//! assert_eq!(program.signatures()[0].to_string(), "double : Nat -> Nat");
//! assert_eq!(program.run(&RunOptions::default()).output, "42\n");
//! assert!(program.build(&BuildOptions::default()).unwrap().code.contains("function double(n)"));
//! ```

mod advice;
mod api;
mod arena;
mod calculus;
#[doc(hidden)]
pub mod cli;
mod diagnostic;
mod disk;
mod driver;
mod emit;
mod eval;
mod format;
#[cfg(any(fuzzing, test))]
#[doc(hidden)]
pub mod fuzzing;
mod ir;
mod library;
mod limits;
mod lsp;
mod number;
mod playground;
mod source;
mod stack;
mod syntax;
mod types;

pub use api::{Build, BuildOptions, Checked, Program, Run, RunOptions, Source, check};
pub use diagnostic::{Diagnostic, Severity};
pub use source::{Language, Position};
pub use types::Signature;
