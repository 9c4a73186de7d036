//! `lambdac repl`. Entries come from a `terminal` or a `pipe`; each is part of a program, or one of
//! the `command`s.

mod command;
mod entry;
mod pipe;
mod terminal;

use std::io::{self, IsTerminal};
use std::path::Path;
use std::sync::Arc;

use super::console::Console;
use super::normalize::conclude;
use super::report::{Format, Report};
use super::run::{LimitArguments, Process};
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
    #[command(flatten)]
    limits: LimitArguments,
}

pub fn repl(arguments: &Arguments, console: Console) -> Outcome {
    let limits = arguments.limits.limits();
    if io::stdin().is_terminal() { terminal::converse(limits, console) } else { pipe::converse(limits, console) }
}

struct Repl {
    session: Session<'static>,
    limits: Limits,
    console: Console,
    /// How many entries there have been. Messages call each by its number.
    entries: usize,
}

impl Repl {
    fn new(limits: Limits, console: Console) -> Self {
        Self { session: Session::new(&Disk, limits.clone()), limits, console, entries: 0 }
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

    fn report(&self, diagnostics: Vec<Diagnostic>) {
        Report::new(self.console, Format::Human).add(diagnostics, Vec::new());
    }

    /// The checked entry, once its warnings or errors have been reported.
    fn accept(&self, checked: Result<Question, Vec<Diagnostic>>) -> Option<Question> {
        let mut question = checked.map_err(|errors| self.report(errors)).ok()?;
        self.report(std::mem::take(&mut question.diagnostics));
        Some(question)
    }

    fn run(&mut self, entry: &Parsed, folder: &Path) -> Outcome<()> {
        let Some(question) = self.accept(self.session.check(entry, folder)) else { return Ok(()) };
        let mut process = Process::new(Vec::new());
        let outcome = self.session.run(&question, &mut process);
        self.settle(outcome.and(process.flush().map_err(Stop::Io)))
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

fn unreadable(console: Console, error: &impl std::fmt::Display) -> Status {
    console.trouble(format_args!("cannot read standard input: {error}"))
}
