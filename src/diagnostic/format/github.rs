//! GitHub Actions workflow commands, which become annotations on a pull request.

use std::fmt::Write;

use super::{PathOf, Unreadable, printable};
use crate::diagnostic::{Diagnostic, Label};

pub fn github(diagnostics: &[Diagnostic], unreadable: &[Unreadable], path_of: PathOf) -> String {
    let mut out = String::new();
    for file in unreadable.iter().map(|file| file.renamed(path_of)) {
        _ = writeln!(out, "::error file={}::{}", property(&file.file), data(&file.to_string()));
    }
    for diagnostic in diagnostics {
        let (start, end) = (diagnostic.start(), diagnostic.end());
        let (file, message) = (property(&path_of(diagnostic.file())), data(&message(diagnostic, path_of)));
        let command = if diagnostic.is_advice() { "notice" } else { diagnostic.severity().name() };
        _ = write!(out, "::{command} file={file},line={}", start.line);
        // An annotation has columns only when it stays on one line, and both of its ends count.
        if start.line == end.line {
            _ = write!(out, ",col={},endColumn={}", start.column, (end.column - 1).max(start.column));
        }
        _ = writeln!(out, ",endLine={},title={}::{message}", end.line, diagnostic.code());
    }
    out
}

/// It starts with its place, since the log shows nothing else and only ten become annotations.
fn message(diagnostic: &Diagnostic, path_of: PathOf) -> String {
    let placed = |label: &Label, text: &str| {
        let start = label.start();
        format!("{}:{}:{}: {text}", path_of(&label.file.name), start.line, start.column)
    };
    let mut lines = vec![placed(&diagnostic.primary, &diagnostic.message)];
    lines.extend(diagnostic.secondary.iter().map(|label| placed(label, &label.message)));
    lines.extend(diagnostic.remarks());
    lines.join("\n")
}

fn data(text: &str) -> String {
    printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")).into_owned()
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}
