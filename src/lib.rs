//! A static type checker, evaluator and JavaScript transpiler for a typed lambda calculus.
//!
//! Source goes in; diagnostics, types, output or JavaScript come out. The library reads no file
//! and writes to no stream. [`Program::compile`] is the way to call a program's functions.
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
#![cfg_attr(
    any(not(feature = "cli"), target_family = "wasm"),
    allow(dead_code, unused_imports, reason = "the shared modules also serve commands that this build lacks")
)]

mod advice;
mod api;
mod arena;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod binding;
mod calculus;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod diagnostic;
#[cfg(feature = "cli")]
mod disk;
mod driver;
mod emit;
mod eval;
#[cfg(feature = "cli")]
mod format;
#[cfg(any(fuzzing, test))]
#[doc(hidden)]
pub mod fuzzing;
mod ir;
mod library;
mod limits;
#[cfg(all(feature = "cli", not(target_family = "wasm")))]
mod lsp;
mod number;
#[cfg(feature = "cli")]
mod playground;
#[cfg(feature = "cli")]
mod reference;
mod source;
mod stack;
mod syntax;
#[cfg(feature = "cli")]
mod system;
mod types;

pub use api::{
    Arguments, Build, BuildOptions, Caller, Checked, Compiled, Function, Instance, InstanceOptions, Program, Run,
    RunOptions, Source, check,
};
pub use diagnostic::{Diagnostic, Severity};
pub use eval::embedding::{Error, Handle, Interrupter, Problem};
pub use source::{Language, Position};
pub use types::Signature;
