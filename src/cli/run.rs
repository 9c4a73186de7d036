//! `lambdac run`.

use std::io::{self, BufWriter, Read, Write};

use super::console::Console;
use super::input::Program;
use super::report::{Format, FormatArgument, Report};
use super::{Outcome, Status};
use crate::driver;
use crate::eval::{Host, Limits, Native, Stop};
use crate::system::{self, Stream};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    program: Program,
    #[command(flatten)]
    report: FormatArgument,
    #[command(flatten)]
    limits: MachineArguments,
    /// Leave out the optimiser, which never changes what a program does
    #[arg(long)]
    no_optimize: bool,
    /// Arguments for the program, which `io.args ()` gives
    #[arg(last = true, value_name = "ARG")]
    arguments: Vec<std::ffi::OsString>,
}

#[derive(clap::Args)]
pub struct LimitArguments {
    /// Fail after N steps
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    /// Fail rather than use more than MIB mebibytes
    #[arg(long, value_name = "MIB", default_value_t = Limits::DEFAULT_MEBIBYTES, value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(1..))]
    max_memory: usize,
}

impl LimitArguments {
    pub fn limits(&self) -> Limits {
        Limits { steps: self.max_steps, mebibytes: self.max_memory, ..Limits::default() }
    }
}

/// The limits, for a command that runs the machine.
#[derive(clap::Args)]
pub struct MachineArguments {
    #[command(flatten)]
    limits: LimitArguments,
    /// Do not compile hot code to machine code
    #[arg(long)]
    no_native: bool,
    /// For lambdac's own tests: change tiers at random points, or with 0 compile everything at once
    #[arg(long, value_name = "SEED", hide = true)]
    stress_native: Option<u64>,
    /// For lambdac's own tests: collect after every WORDS words, and verify the heap
    #[arg(long, value_name = "WORDS", hide = true)]
    stress_heap: Option<usize>,
}

impl MachineArguments {
    pub fn limits(&self) -> Limits {
        let native = Native::new(!self.no_native, self.stress_native);
        Limits { stress: self.stress_heap, native, ..self.limits.limits() }
    }
}

pub fn run(arguments: &Arguments, console: Console) -> Outcome {
    let mut report = Report::new(console, arguments.report.format);
    let module = arguments.program.checked(console, &mut report)?;
    let mut process =
        Process::new(arguments.arguments.iter().map(|argument| argument.to_string_lossy().into_owned()).collect());
    let outcome = driver::run(&module, !arguments.no_optimize, arguments.limits.limits(), &mut process);
    let flushed = process.flush();
    match outcome.and(flushed.map_err(Stop::Io)) {
        Ok(()) => {
            report.finish_aside();
            Ok(Status::Success)
        }
        Err(Stop::Failure(_))
            if let (Some(text), Format::Human | Format::Short) = (&process.last_words, arguments.report.format) =>
        {
            console.tell(&format!("{text}\n"));
            Ok(Status::Failed)
        }
        Err(Stop::Failure(failure)) => report.end_with(*failure, Status::Failed),
        Err(Stop::Io(error)) => Ok(console.stream_failed(&error)),
        Err(Stop::Interrupted) => Ok(Status::Failed),
    }
}

/// This process's streams and arguments, as a program sees them.
pub struct Process {
    output: BufWriter<Box<dyn Write>>,
    is_terminal: bool,
    arguments: Vec<String>,
    last_words: Option<String>,
}

impl Process {
    pub fn new(arguments: Vec<String>) -> Self {
        Self {
            output: BufWriter::with_capacity(1 << 16, system::writer(Stream::Output)),
            is_terminal: system::is_terminal(Stream::Output),
            arguments,
            last_words: None,
        }
    }
}

impl Host for Process {
    fn print_line(&mut self, line: &str) -> io::Result<()> {
        writeln!(self.output, "{line}")?;
        if self.is_terminal { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }

    fn arguments(&self) -> Vec<String> {
        self.arguments.clone()
    }

    fn last_words(&mut self, text: &str) {
        self.last_words = Some(text.to_owned());
    }

    fn read_all(&mut self, most: usize) -> io::Result<Vec<u8>> {
        self.flush()?;
        let mut bytes = Vec::new();
        system::input().take(most as u64 + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}
