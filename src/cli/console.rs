//! Standard output and standard error. Nothing here panics on a closed pipe.

use std::fmt::Display;
use std::io::{self, Write};

use clap::ColorChoice;

use super::{Outcome, Status};
use crate::diagnostic::format::printable;
use crate::driver::describe_io_error;
use crate::system::{self, Stream};

#[derive(Clone, Copy)]
pub struct Console {
    colour: ColorChoice,
}

impl Console {
    pub fn new(colour: ColorChoice) -> Self {
        Self { colour }
    }

    /// Whether to colour what goes to `stream`.
    pub fn colours(self, stream: Stream) -> bool {
        let is_set = |name| system::variable(name).is_some_and(|value| !value.is_empty());
        match self.colour {
            ColorChoice::Always => true,
            ColorChoice::Never => false,
            ColorChoice::Auto => {
                system::is_terminal(stream)
                    && !is_set("NO_COLOR")
                    && system::variable("TERM").is_none_or(|term| term != "dumb")
            }
        }
    }

    /// Writes to standard output. If the reader has gone, the rest is dropped without a word.
    pub fn print(self, text: &str) -> Outcome<()> {
        self.print_bytes(text.as_bytes())
    }

    pub fn print_bytes(self, bytes: &[u8]) -> Outcome<()> {
        let mut out = system::writer(Stream::Output);
        match out.write_all(bytes).and_then(|()| out.flush()).map_err(|error| self.stream_failed(&error)) {
            Ok(()) | Err(Status::Success) => Ok(()),
            Err(status) => Err(status),
        }
    }

    /// How a command ends when a standard stream fails: quietly, if it is only a closed pipe.
    pub fn stream_failed(self, error: &io::Error) -> Status {
        if error.kind() == io::ErrorKind::BrokenPipe {
            return Status::Success;
        }
        self.trouble(format_args!("cannot use a standard stream: {}", describe_io_error(error)))
    }

    /// Writes to standard error, where a failure to write could not be reported anyway.
    pub fn tell(self, text: &str) {
        _ = system::writer(Stream::Error).write_all(text.as_bytes());
    }

    /// Reports, in one line, something that is not a problem in a program.
    pub fn trouble(self, message: impl Display) -> Status {
        let label = if self.colours(Stream::Error) { "\x1B[1;91merror\x1B[0m" } else { "error" };
        self.tell(&format!("{label}: {}\n", printable(&message.to_string()).replace('\n', " ")));
        Status::Trouble
    }
}
