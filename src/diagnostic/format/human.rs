//! The report for people, drawn by `codespan-reporting`.

use codespan_reporting::diagnostic as codespan;
use codespan_reporting::term::termcolor::Buffer;
use codespan_reporting::term::{self, Config};

use super::excerpt::Excerpt;
use super::{printable, short};
use crate::diagnostic::{Diagnostic, Label, Severity};

pub fn human(diagnostic: &Diagnostic, colour: bool) -> String {
    let labels = || std::iter::once(&diagnostic.primary).chain(&diagnostic.secondary);
    let excerpt = Excerpt::new(&diagnostic.primary.file, &labels().map(|label| label.span).collect::<Vec<_>>());
    let draw = |style, label: &Label| {
        codespan::Label::new(style, (), excerpt.range(label.span)).with_message(printable(&label.message))
    };
    let severity = match diagnostic.severity() {
        Severity::Error => codespan::Severity::Error,
        Severity::Warning => codespan::Severity::Warning,
        Severity::Advice => codespan::Severity::Help,
    };
    let report = codespan::Diagnostic::new(severity)
        .with_code(diagnostic.code())
        .with_message(printable(&diagnostic.message))
        .with_label(draw(codespan::LabelStyle::Primary, &diagnostic.primary))
        .with_labels_iter(diagnostic.secondary.iter().map(|label| draw(codespan::LabelStyle::Secondary, label)))
        .with_notes_iter(diagnostic.remarks().map(|note| printable(&note).into_owned()));
    let mut buffer = if colour { Buffer::ansi() } else { Buffer::no_color() };
    match term::emit_to_write_style(&mut buffer, &Config::default(), &excerpt, &report) {
        // `codespan-reporting` has no such level, so its heading for help is given our word.
        Ok(()) if diagnostic.is_advice() => String::from_utf8_lossy(buffer.as_slice()).replacen("help", "advice", 1),
        Ok(()) => String::from_utf8_lossy(buffer.as_slice()).into_owned(),
        Err(_) => short(diagnostic),
    }
}
