//! `lambdac normalize`, and what `trace` shares with it.

use super::console::Console;
use super::input::{self, Program};
use super::report::{Format, Report};
use super::run::{LimitArguments, Process};
use super::{Outcome, Status};
use crate::calculus::{self, Notation, Selection, Source};
use crate::disk::Disk;
use crate::driver;
use crate::eval::{Limits, Stop};

pub const UNTYPED_ADVICE: &str = "with `--untyped`, a term needs no type and may have free names";

#[derive(clap::Args)]
#[command(mut_arg("max_steps", |steps| steps.help(steps_help(calculus::NORMALIZE_STEPS))))]
pub struct Arguments {
    #[command(flatten)]
    program: Program,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    limits: LimitArguments,
}

#[derive(clap::Args, Default)]
pub struct Options {
    /// Do not check types, and allow free names
    #[arg(long)]
    pub untyped: bool,
    /// Write variables as de Bruijn indices
    #[arg(long)]
    de_bruijn: bool,
    /// Write Church numerals and Booleans as what they stand for
    #[arg(long)]
    decode: bool,
}

impl Options {
    pub fn print(&self, program: calculus::Program, limits: &Limits) -> Result<(), Stop> {
        let notation = Notation { de_bruijn: self.de_bruijn, decode: self.decode };
        calculus::normalize(program, notation, limits, &mut Process::new(Vec::new()))
    }
}

pub fn steps_help(default: u64) -> String {
    format!("Stop with status 3 after N steps [default: {default}]")
}

pub fn normalize(arguments: &Arguments, console: Console) -> Outcome {
    let program = terms(&arguments.program, arguments.options.untyped, "`normalize`", console)?;
    conclude(arguments.options.print(program, &arguments.limits.limits()), console)
}

/// The terms of `program`, for the command called `by`.
pub fn terms(program: &Program, untyped: bool, by: &'static str, console: Console) -> Outcome<calculus::Program> {
    let mut report = Report::new(console, Format::Human);
    let translated = if untyped {
        let file = input::accept(driver::load_untyped(&Disk, program.root(console)?), &mut report)?;
        calculus::translate(Source::untyped(&[file]), Selection::default(), by)
    } else {
        let mut loaded = program.load(console, &Disk)?;
        calculus::suggest_untyped(&mut loaded.diagnostics, UNTYPED_ADVICE);
        calculus::translate(Source::checked(&*input::accept(loaded, &mut report)?), Selection::default(), by)
    };
    translated.map_err(|refusal| {
        report.add(vec![*refusal], Vec::new());
        Status::Rejected
    })
}

pub fn conclude(outcome: Result<(), Stop>, console: Console) -> Outcome {
    match outcome {
        Ok(()) => Ok(Status::Success),
        Err(Stop::Failure(failure)) => Report::new(console, Format::Human).end_with(*failure, Status::Failed),
        Err(Stop::Io(error)) => Ok(console.stream_failed(&error)),
        Err(Stop::Interrupted) => Ok(Status::Failed),
    }
}
