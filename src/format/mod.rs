//! The source formatter.
//!
//! The tree decides the layout and the tokens supply the text: a `Writer` walks the tree in the
//! order of the source, and takes each token from the file as it goes. So every spelling is the
//! author's, and a comment needs no place in the tree. It belongs to the gap between two tokens,
//! and is written by whichever construct lays out that gap.

mod control;
mod expr;
mod item;
mod pattern;
#[cfg(test)]
mod properties;
mod stream;
mod writer;

use std::sync::Arc;
use std::time::Duration;

use similar::TextDiff;

use self::stream::Stream;
use self::writer::Writer;
use crate::diagnostic::Diagnostic;
use crate::source::{Language, SourceFile};
use crate::syntax::Parsed;

const WIDTH: usize = 100;

/// What to say of [`Refusal::Unfaithful`].
pub const UNFAITHFUL: &str = "formatting would change more than the layout, which is a bug in lambdac";

/// Why a file is left as it is.
#[derive(Debug)]
pub enum Refusal {
    OtherLanguage,
    Syntax(Vec<Diagnostic>),
    /// The result would not have had the file's tokens and comments: a fault in the formatter.
    Unfaithful,
}

/// The text of `file` in the standard style, with `\n` line endings.
pub fn format(file: &Arc<SourceFile>) -> Result<String, Refusal> {
    if file.language != Language::Lambda {
        return Err(Refusal::OtherLanguage);
    }
    let parsed = Parsed::new(file.clone());
    if parsed.has_errors() {
        return Err(Refusal::Syntax(parsed.diagnostics));
    }
    let (stream, arena) = (Stream::new(&file.text), pretty::Arena::new());
    let text = Writer::new(&arena, &parsed.tree, &stream).program().pretty(WIDTH).to_string();
    if stream.says_the_same_as(&Stream::new(&text)) { Ok(text) } else { Err(Refusal::Unfaithful) }
}

/// The lines that differ. For two large, unlike texts the answer is right but may not be the shortest.
pub fn changes<'t>(old: &'t str, new: &'t str) -> TextDiff<'t, 't, str> {
    let mut settings = TextDiff::configure();
    // WebAssembly has no clock.
    if !cfg!(target_family = "wasm") {
        settings.timeout(Duration::from_secs(1));
    }
    settings.diff_lines(old, new)
}
