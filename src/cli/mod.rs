//! The command line. Each command has a file here, with its own arguments.

mod build;
mod call;
mod check;
#[cfg(not(target_family = "wasm"))]
mod completions;
mod console;
#[cfg(not(target_family = "wasm"))]
mod derive;
mod doc;
mod explain;
mod fmt;
mod input;
#[cfg(not(target_family = "wasm"))]
mod lsp;
#[cfg(not(target_family = "wasm"))]
mod normalize;
#[cfg(not(target_family = "wasm"))]
mod playground;
#[cfg(not(target_family = "wasm"))]
mod progress;
#[cfg(not(target_family = "wasm"))]
mod repl;
mod report;
mod run;
mod test;
#[cfg(not(target_family = "wasm"))]
mod trace;
#[cfg(target_family = "wasm")]
mod wasm;
mod watch;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{ColorChoice, Parser, Subcommand};

use self::console::Console;
#[cfg(target_family = "wasm")]
use self::wasm::{completions, derive, end_with, lsp, normalize, playground, progress, repl, trace};
use crate::system;
#[cfg(not(target_family = "wasm"))]
pub use crate::system::set_own_command;

/// A type checker, evaluator and JavaScript transpiler for a typed lambda calculus
#[derive(Parser)]
#[command(name = "lambdac", version, after_help = EXIT_STATUSES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// When to use colour; `auto` honours NO_COLOR and pipes
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", display_order = 100)]
    color: ColorChoice,
}

const EXIT_STATUSES: &str = "Exit status: 0 success; 1 the program has errors; 2 wrong usage, or a file that cannot \
    be read or written; 3 failure at run time.";

#[derive(Subcommand)]
enum Command {
    /// Type-check files and folders, without running anything
    Check(check::Arguments),
    /// Check a program, then evaluate it
    Run(run::Arguments),
    /// Check a program, then call one of its exports with JSON
    Call(call::Arguments),
    /// Check a program, then write it as one JavaScript module
    Build(build::Arguments),
    /// Check files and folders, then run their tests
    Test(test::Arguments),
    /// Check files and folders, then write reference pages of what is public
    Doc(doc::Arguments),
    /// Format files and folders in place
    Fmt(fmt::Arguments),
    /// Serve an editor, by the Language Server Protocol on standard input and output
    Lsp(lsp::Arguments),
    /// Print the normal form of each top-level expression
    Normalize(normalize::Arguments),
    /// Print each small step of evaluation
    Trace(trace::Arguments),
    /// Print the typing derivation of each top-level item
    Derive(derive::Arguments),
    /// Evaluate definitions and expressions as they are typed
    Repl(repl::Arguments),
    /// Serve a page for trying programs in a browser
    Playground(playground::Arguments),
    /// Describe a diagnostic code, or list them all
    Explain(explain::Arguments),
    /// Print a completion script for a shell
    Completions(completions::Arguments),
}

/// How a command ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Success = 0,
    /// The program has errors.
    Rejected = 1,
    /// The command was wrong, or a file could not be read or written.
    Trouble = 2,
    /// The program failed while running.
    Failed = 3,
}

/// `Err` ends a command early, once the reason has been reported.
type Outcome<T = Status> = Result<T, Status>;

/// Prints help, the version, or what is wrong with the arguments.
#[cfg(not(target_family = "wasm"))]
fn end_with(answer: &clap::Error) -> u8 {
    answer.exit()
}

/// The entry point of the binary. It is no part of the library's API.
pub fn main() -> ExitCode {
    ExitCode::from(run_command(system::arguments()))
}

/// Runs the command with these words, of which its own name is the first, and gives its exit status.
pub fn run_command(words: Vec<OsString>) -> u8 {
    #[cfg(target_family = "wasm")]
    wasm::report_panics();
    let arguments = match Arguments::try_parse_from(words) {
        Ok(arguments) => arguments,
        Err(answer) => return end_with(&answer),
    };
    let console = Console::new(arguments.color);
    let outcome = match arguments.command {
        Command::Check(arguments) => check::check(&arguments, console),
        Command::Run(arguments) => run::run(&arguments, console),
        Command::Call(arguments) => call::call(&arguments, console),
        Command::Build(arguments) => build::build(&arguments, console),
        Command::Test(arguments) => test::test(&arguments, console),
        Command::Doc(arguments) => doc::doc(&arguments, console),
        Command::Fmt(arguments) => fmt::fmt(&arguments, console),
        Command::Lsp(arguments) => lsp::lsp(&arguments, console),
        Command::Normalize(arguments) => normalize::normalize(&arguments, console),
        Command::Trace(arguments) => trace::trace(&arguments, console),
        Command::Derive(arguments) => derive::derive(&arguments, console),
        Command::Repl(arguments) => repl::repl(&arguments, console),
        Command::Playground(arguments) => playground::playground(&arguments, console),
        Command::Explain(arguments) => explain::explain(&arguments, console),
        Command::Completions(arguments) => completions::completions(&arguments, console),
    };
    let (Ok(status) | Err(status)) = outcome;
    status as u8
}
