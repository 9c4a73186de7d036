//! `lambdac run`.

use std::io::{self, BufRead, BufWriter, Read, Write};

use super::console::Console;
use super::input::Program;
use super::report::{Format, FormatArgument, Report};
use super::{Outcome, Status};
use crate::eval::{Host, Limits, Stop, check_named};
use crate::system::{self, Stream};
use crate::{disk, driver};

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
    /// Arguments for the program, which `io.args ()` gives. It can read and replace the files that they name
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
        Limits::new(self.max_steps, self.max_memory)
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
        self.limits.limits().with_machine(!self.no_native, self.stress_heap, self.stress_native)
    }
}

pub fn run(arguments: &Arguments, console: Console) -> Outcome {
    // Only a program with arguments can have a temporary file to clear away.
    if !arguments.arguments.is_empty() {
        system::catch_signals();
    }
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

/// This process's streams, arguments and files, as a program sees them.
pub struct Process {
    output: BufWriter<Box<dyn Write>>,
    is_terminal: bool,
    input: Box<dyn BufRead>,
    /// How many bytes of the input are known to be there without waiting.
    ready: usize,
    arguments: Vec<String>,
    last_words: Option<String>,
}

impl Process {
    pub fn new(arguments: Vec<String>) -> Self {
        Self {
            output: BufWriter::with_capacity(1 << 16, system::writer(Stream::Output)),
            is_terminal: system::is_terminal(Stream::Output),
            input: Box::new(system::input()),
            ready: 0,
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
        self.ready = 0;
        self.input.by_ref().take(most as u64 + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn read_line(&mut self, most: usize, line: &mut Vec<u8>) -> io::Result<()> {
        while line.len() <= most {
            if self.ready == 0 {
                self.flush()?;
            }
            let available = match self.input.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                outcome => outcome?,
            };
            let end = memchr::memchr(b'\n', available);
            let (taken, rest) = available.split_at(end.map_or(available.len(), |end| end + 1));
            line.extend_from_slice(taken);
            let count = taken.len();
            self.ready = rest.len();
            self.input.consume(count);
            if end.is_some() || count == 0 {
                break;
            }
        }
        Ok(())
    }

    fn warn(&mut self, line: &str) -> io::Result<()> {
        self.flush()?;
        // A failure to write there could not be reported anyway.
        _ = system::writer(Stream::Error).write_all([line, "\n"].concat().as_bytes());
        Ok(())
    }

    fn read_file(&mut self, path: &str, most: usize) -> Result<Vec<u8>, &'static str> {
        check_named(&self.arguments, path)?;
        disk::read_data(&system::parse_path(path.into()), most)
    }

    fn write_file(&mut self, path: &str, text: &str) -> Result<(), &'static str> {
        check_named(&self.arguments, path)?;
        disk::write_data(&system::parse_path(path.into()), text.as_bytes())
    }
}
