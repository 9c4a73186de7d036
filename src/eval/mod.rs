//! The evaluator: core is compiled to register bytecode, which a [`Machine`] runs. What gets hot is
//! compiled again, to machine code, by `native`.
//!
//! Values are single words, data lives in a traced heap, and calls use a stack of the machine's
//! own. Nothing here recurses over a value.
//!
//! | module | job |
//! | --- | --- |
//! | `value` | The tagged word, and the layout of each kind of object |
//! | `heap` | Allocation and garbage collection |
//! | `cost` | The budget of steps, and the price of each primitive |
//! | `data` | Numbers, strings, arrays and dictionaries in the heap, and comparing any two values |
//! | `bytecode` | The instructions, and the image that holds them |
//! | `show` | Values as text |
//! | `compile` | From core to bytecode |
//! | `native` | From bytecode to machine code |
//! | `machine` | Runs bytecode, and hands what is hot to `native` |
//! | `embedding` | Calls between a program and a host that has the machine inside it |

mod bytecode;
mod compile;
mod cost;
mod data;
pub mod embedding;
mod heap;
mod machine;
#[cfg(native)]
mod native;
mod show;
mod value;

use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub use machine::Machine;

use crate::diagnostic::{Diagnostic, FailureKind};
use crate::source::{SourceFile, Span};

pub const NO_FILES: &str = "there are no files here";

/// A program can open only a path that is one of its `arguments`.
pub fn check_named(arguments: &[String], path: &str) -> Result<(), &'static str> {
    if arguments.iter().any(|argument| argument == path) {
        Ok(())
    } else {
        Err("it is not one of the program's arguments")
    }
}

/// The world outside a running program.
pub trait Host {
    fn print_line(&mut self, line: &str) -> io::Result<()>;

    /// Called every few milliseconds, so that buffered lines are not held back by a long computation.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }

    fn arguments(&self) -> Vec<String> {
        Vec::new()
    }

    /// The rest of standard input, or as much of it as shows that it is more than `most` bytes.
    fn read_all(&mut self, _most: usize) -> io::Result<Vec<u8>> {
        Ok(Vec::new())
    }

    /// Adds standard input to `line`, up to the next `\n` and with it, or until `line` has more than `most` bytes.
    fn read_line(&mut self, _most: usize, _line: &mut Vec<u8>) -> io::Result<()> {
        Ok(())
    }

    /// A line for standard error, where the host has that.
    fn warn(&mut self, _line: &str) -> io::Result<()> {
        Ok(())
    }

    /// The bytes of a file, or as many as show that it has more than `most`. `Err` is the reason to give the program.
    fn read_file(&mut self, path: &str, _most: usize) -> Result<Vec<u8>, &'static str> {
        check_named(&self.arguments(), path).and(Err(NO_FILES))
    }

    fn write_file(&mut self, path: &str, _text: &str) -> Result<(), &'static str> {
        check_named(&self.arguments(), path).and(Err(NO_FILES))
    }

    /// Called before `io.stop` fails the program, with the text that should be the whole report.
    fn last_words(&mut self, _text: &str) {}

    /// Whether to run the test that stands at `span`. If so, [`Host::end_test`] follows.
    fn begin_test(&mut self, _name: &str, _file: &Arc<SourceFile>, _span: Span) -> bool {
        false
    }

    fn end_test(&mut self, _failure: Option<Diagnostic>) {}

    /// One case of the present test has ended. Gives 0 if it has passed, and otherwise a number for its failure.
    fn end_case(&mut self, _failure: Option<Diagnostic>) -> usize {
        0
    }

    /// What the library has found out about the present test's cases.
    fn report_cases(&mut self, _report: &str) {}

    /// How many bytes the host keeps about the tests so far. They count against the memory limit.
    fn bytes_kept(&self) -> usize {
        0
    }
}

/// When to stop a program that has not finished.
#[derive(Clone, Debug)]
pub struct Limits {
    /// A step is a call, a round of a loop, or a like amount of work on large data.
    pub steps: Option<u64>,
    pub mebibytes: usize,
    /// Set from another thread, or a signal handler, to stop the program.
    pub interrupt: Option<Arc<AtomicBool>>,
    /// For tests: the interval of the heap's stress mode.
    pub stress: Option<usize>,
    pub native: Native,
}

/// When to compile to machine code, where that can be done at all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Native {
    Never,
    WhenHot,
    /// For tests: everything, before it runs.
    AtOnce,
    /// For tests: the tiers take turns at points that this seed chooses.
    AtRandom(u64),
}

impl Limits {
    pub const DEFAULT_MEBIBYTES: usize = 2048;

    pub fn new(steps: Option<u64>, mebibytes: usize) -> Self {
        Self { steps, mebibytes, ..Self::default() }
    }

    /// With the choices that the commands and the API offer. `stress_native` is the seed of [`Native::AtRandom`], and 0
    /// means [`Native::AtOnce`].
    pub fn with_machine(self, is_native: bool, stress: Option<usize>, stress_native: Option<u64>) -> Self {
        let native = match stress_native {
            _ if !is_native => Native::Never,
            None => Native::WhenHot,
            Some(0) => Native::AtOnce,
            Some(seed) => Native::AtRandom(seed),
        };
        Self { stress, native, ..self }
    }

    pub fn bytes(&self) -> usize {
        self.mebibytes.saturating_mul(1 << 20)
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self { steps: None, mebibytes: Self::DEFAULT_MEBIBYTES, interrupt: None, stress: None, native: Native::WhenHot }
    }
}

/// Why a program did not finish.
#[derive(Debug)]
pub enum Stop {
    Failure(Box<Diagnostic>),
    /// The host could not read or write.
    Io(io::Error),
    Interrupted,
}

/// A [`Stop`] that has not been given its place in the source yet. It is small, so that a result fits in registers.
pub(crate) enum Fault {
    Failure(Box<FailureKind>),
    OutOfSteps,
    OutOfMemory,
    Io(io::Error),
    Interrupted,
}

impl From<FailureKind> for Fault {
    fn from(kind: FailureKind) -> Self {
        Self::Failure(Box::new(kind))
    }
}
