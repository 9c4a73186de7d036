//! The report formats.

pub mod coverage;
mod excerpt;
mod github;
mod human;
mod json;
#[cfg(feature = "cli")]
mod junit;
mod manual;
mod sarif;

use std::borrow::Cow;

pub use github::github;
pub use human::human;
pub use json::json;
#[cfg(feature = "cli")]
pub use junit::junit;
pub use manual::plain_explanation;
pub use sarif::sarif;

use super::{Diagnostic, Label};

/// A test that has run.
pub struct TestRecord {
    pub name: String,
    pub place: Label,
    pub failure: Option<Diagnostic>,
    pub cases: Option<CaseRecord>,
}

/// The cases of a test that draws samples.
pub struct CaseRecord {
    pub seed: u64,
    /// How many have run, without those that were discarded or were tried in shrinking.
    pub count: u64,
    /// Each value of the smallest case that fails, at the place where it was drawn.
    pub drawn: Vec<Label>,
}

impl CaseRecord {
    /// About how much memory its values take, here and in the test's failure.
    pub fn bytes(&self) -> usize {
        self.drawn.iter().map(|label| size_of::<Label>() + 2 * label.message.len()).sum()
    }
}

/// A file that could not be read, which a report lists beside the diagnostics.
#[derive(Clone, Debug)]
pub struct Unreadable {
    pub file: String,
    pub reason: String,
}

/// From the name of a file to the path by which a report's reader knows it.
pub type PathOf = fn(&str) -> String;

impl Unreadable {
    fn renamed(&self, path_of: PathOf) -> Self {
        Self { file: path_of(&self.file), reason: self.reason.clone() }
    }
}

impl std::fmt::Display for Unreadable {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "cannot read {}: {}", self.file, self.reason)
    }
}

/// `FILE:LINE:COLUMN: error[CODE]: message`, and a line break.
pub fn short(diagnostic: &Diagnostic) -> String {
    let place = diagnostic.primary.file.locate(diagnostic.primary.span.start);
    let line = format!("{place}: {}[{}]: {}", diagnostic.severity().name(), diagnostic.code(), diagnostic.message);
    printable(&line).replace('\n', "␊") + "\n"
}

/// A visible stand-in for a character that a terminal would obey, or that would not show.
fn stand_in(c: char) -> Option<char> {
    match c {
        '\n' | '\t' => None,
        '\0'..='\x1F' => char::from_u32(0x2400 + c as u32),
        '\x7F' => Some('␡'),
        '\u{80}'..='\u{9F}'
        | '\u{AD}'
        | '\u{200B}'..='\u{200F}'
        | '\u{2028}'..='\u{202E}'
        | '\u{2060}'..='\u{2069}'
        | '\u{FEFF}' => Some(char::REPLACEMENT_CHARACTER),
        _ => None,
    }
}

/// `text` made safe to write to a terminal.
pub fn printable(text: &str) -> Cow<'_, str> {
    if text.chars().all(|c| stand_in(c).is_none()) {
        return Cow::Borrowed(text);
    }
    Cow::Owned(text.chars().map(|c| stand_in(c).unwrap_or(c)).collect())
}
