//! The REPL without a terminal: no prompts, and nothing on standard output but the answers.

use std::io::{self, BufRead, Read};

use super::{Repl, entry, unreadable};
use crate::cli::console::Console;
use crate::cli::{Outcome, Status};
use crate::eval::Limits;
use crate::limits;
use crate::source::DecodeError;

pub fn converse(untyped: bool, limits: Limits, console: Console) -> Outcome {
    let (mut repl, mut text, mut is_unfinished) = (Repl::new(untyped, limits, console), String::new(), false);
    while let Some(line) = read_line(limits::FILE_BYTES - text.len()).map_err(|error| unreadable(console, &error))? {
        let is_command = line.starts_with(':') && !line.starts_with("::");
        if is_command || !(is_unfinished || entry::continues(&text, &line)) {
            repl.answer(&std::mem::take(&mut text))?;
        }
        text += &line;
        is_unfinished = entry::is_unfinished(&text);
        // A whole entry on one line is answered at once, as the writer may be waiting for that.
        if !is_unfinished && !entry::is_open(&text) {
            repl.answer(&std::mem::take(&mut text))?;
        }
    }
    repl.answer(&text).map(|()| Status::Success)
}

/// `None` at the end of the input.
fn read_line(room: usize) -> io::Result<Option<String>> {
    let mut bytes = Vec::new();
    io::stdin().lock().take(room as u64 + 1).read_until(b'\n', &mut bytes)?;
    let line = String::from_utf8_lossy(&bytes);
    if line.len() > room {
        return Err(io::Error::other(DecodeError::TooLarge.to_string()));
    }
    Ok((!line.is_empty()).then(|| line.trim_start_matches('\u{FEFF}').to_owned()))
}
