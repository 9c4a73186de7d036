//! `lambdac repl`. Entries come from a `terminal` or a `pipe`; each is part of a program, or one of
//! the `command`s.

mod command;
mod entry;
mod pipe;
mod terminal;
mod untyped;

use std::io::{self, IsTerminal};
use std::path::Path;
use std::sync::Arc;

use self::untyped::UntypedSession;
use super::console::Console;
use super::normalize::{self, conclude};
use super::report::{Format, Report};
use super::run::{MachineArguments, Process};
use super::{Outcome, Status};
use crate::diagnostic::Diagnostic;
use crate::disk::Disk;
use crate::driver::{Question, Session};
use crate::eval::{Host, Limits, Stop};
use crate::source::{Language, SourceFile};
use crate::syntax::Parsed;

#[derive(clap::Args)]
#[command(mut_arg("max_steps", |steps| steps.help("Stop an entry after N steps")))]
#[command(mut_arg("max_memory", |memory| memory.help("Stop an entry rather than use more than MIB mebibytes")))]
pub struct Arguments {
    /// Check no types, allow free names, and print normal forms
    #[arg(long)]
    untyped: bool,
    #[command(flatten)]
    limits: MachineArguments,
}

pub fn repl(arguments: &Arguments, console: Console) -> Outcome {
    let converse = if io::stdin().is_terminal() { terminal::converse } else { pipe::converse };
    converse(arguments.untyped, arguments.limits.limits(), console)
}

enum Mode {
    Typed(Box<Session<'static>>),
    Untyped(UntypedSession),
}

impl Mode {
    fn new(untyped: bool, limits: &Limits) -> Self {
        if untyped {
            Self::Untyped(UntypedSession::default())
        } else {
            Self::Typed(Box::new(Session::new(&Disk, limits.clone())))
        }
    }

    fn is_untyped(&self) -> bool {
        matches!(self, Self::Untyped(_))
    }

    fn names(&self) -> Vec<String> {
        match self {
            Self::Typed(session) => session.names(),
            Self::Untyped(session) => session.names(),
        }
    }
}

struct Repl {
    mode: Mode,
    limits: Limits,
    console: Console,
    /// How many entries there have been. Messages call each by its number.
    entries: usize,
}

impl Repl {
    fn new(untyped: bool, limits: Limits, console: Console) -> Self {
        Self { mode: Mode::new(untyped, &limits), limits, console, entries: 0 }
    }

    /// `Err` ends the REPL, which no mistake in an entry does.
    fn answer(&mut self, text: &str) -> Outcome<()> {
        if text.trim().is_empty() {
            return Ok(());
        }
        self.entries += 1;
        match text.trim_start().strip_prefix(':') {
            Some(command) => self.obey(command),
            None => self.run(&self.parse(text), Path::new("")),
        }
    }

    fn parse(&self, text: &str) -> Parsed {
        Parsed::new(Arc::new(SourceFile::new(format!("<entry {}>", self.entries), text.trim_end(), Language::Lambda)))
    }

    fn run(&mut self, entry: &Parsed, folder: &Path) -> Outcome<()> {
        let outcome = match &mut self.mode {
            Mode::Typed(session) => {
                let Some(question) = accept(self.console, session.check(entry, folder)) else { return Ok(()) };
                let mut process = Process::new(Vec::new());
                session.run(&question, &mut process).and(process.flush().map_err(Stop::Io))
            }
            Mode::Untyped(session) => {
                let Some(entry) = unless_refused(self.console, untyped::load(&entry.file, folder)) else {
                    return Ok(());
                };
                let program = session.add(entry).map_err(Stop::Failure);
                program.and_then(|program| normalize::Options::default().print(program, &self.limits))
            }
        };
        self.settle(outcome)
    }

    /// Reports why an entry stopped, if it did. Only a broken stream ends the REPL.
    fn settle(&self, outcome: Result<(), Stop>) -> Outcome<()> {
        match outcome {
            Err(Stop::Interrupted) => self.console.tell("\nInterrupted.\n"),
            Err(Stop::Io(error)) => return Err(self.console.stream_failed(&error)),
            other => _ = conclude(other, self.console),
        }
        Ok(())
    }
}

fn report(console: Console, diagnostics: Vec<Diagnostic>) {
    Report::new(console, Format::Human).add(diagnostics, Vec::new());
}

fn unless_refused<T>(console: Console, result: Result<T, Vec<Diagnostic>>) -> Option<T> {
    result.map_err(|errors| report(console, errors)).ok()
}

/// The checked entry, once its warnings or errors have been reported.
fn accept(console: Console, checked: Result<Question, Vec<Diagnostic>>) -> Option<Question> {
    let mut question = unless_refused(console, checked)?;
    report(console, std::mem::take(&mut question.diagnostics));
    Some(question)
}

fn unreadable(console: Console, error: &impl std::fmt::Display) -> Status {
    console.trouble(format_args!("cannot read standard input: {error}"))
}
