//! The REPL without a terminal: no prompts, and nothing on standard output but the answers.

use std::io::{self, BufRead, Read};

use super::{Repl, entry, unreadable};
use crate::cli::console::Console;
use crate::cli::{Outcome, Status};
use crate::eval::Limits;
use crate::limits;
use crate::source::DecodeError;
use crate::syntax::multiline;

/// From this many bytes on, an entry is parsed only after a line that looks like its last.
const LONG_ENTRY: usize = 4096;

pub fn converse(untyped: bool, limits: Limits, console: Console) -> Outcome {
    let (mut repl, mut text, mut ends_midway) = (Repl::new(untyped, limits, console), String::new(), false);
    let mut is_in_string = false;
    while let Some(line) = read_line(limits::FILE_BYTES - text.len()).map_err(|error| unreadable(console, &error))? {
        if is_in_string && !multiline::closes(&line) {
            text += &line;
            continue;
        }
        let is_command = line.starts_with(':') && !line.starts_with("::");
        let continues = entry::continues(&text, &line);
        if is_command || !(continues || ends_midway || entry::is_unfinished(&text)) {
            repl.answer(&std::mem::take(&mut text))?;
        }
        text += &line;
        is_in_string = line.trim_end().ends_with(multiline::QUOTES) && entry::ends_in_string(&text);
        let is_long = text.len() >= LONG_ENTRY + line.len();
        ends_midway = is_long && entry::ends_midway(&line);
        // A whole entry on one line is answered at once, as the writer may be waiting for that.
        if !(ends_midway || (is_long && continues) || entry::is_open(&text) || entry::is_unfinished(&text)) {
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
