//! GitHub Actions workflow commands, which become annotations on a pull request.

use std::fmt::Write;

use super::{Unreadable, full_message, printable};
use crate::diagnostic::Diagnostic;

pub fn github(diagnostics: &[Diagnostic], unreadable: &[Unreadable]) -> String {
    let mut out = String::new();
    for file in unreadable {
        _ = writeln!(out, "::error file={}::{}", property(&file.file), data(&file.to_string()));
    }
    for diagnostic in diagnostics {
        let (start, end) = (diagnostic.start(), diagnostic.end());
        _ = write!(out, "::{} file={},line={}", diagnostic.severity().name(), property(diagnostic.file()), start.line);
        // An annotation has columns only when it stays on one line, and both of its ends count.
        if start.line == end.line {
            _ = write!(out, ",col={},endColumn={}", start.column, (end.column - 1).max(start.column));
        }
        _ = writeln!(out, ",endLine={},title={}::{}", end.line, diagnostic.code(), data(&full_message(diagnostic)));
    }
    out
}

fn data(text: &str) -> String {
    printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")).into_owned()
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}
