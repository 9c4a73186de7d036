//! What can go wrong, and how it is told.
//!
//! A pass hands a [`Problem`], which is plain data, to a [`Reporter`]. The `wording` module turns
//! it into a [`Diagnostic`], and the `format` module writes those out.

mod advice;
mod code;
mod fix;
pub mod format;
mod hazard;
mod hint;
mod problem;
mod reporter;
mod suggest;
mod wording;

use std::sync::Arc;

pub use advice::Advice;
pub use code::Code;
pub use fix::{Candidate, Edit, Fix, Role};
pub use hazard::{Hazard, HazardKind};
pub use hint::Hint;
pub use problem::*;
pub use reporter::{Reporter, Stopped};
pub use suggest::{closest, near_misses};
pub use wording::{abridge, counted};

use crate::source::{Language, Position, SourceFile, Span};

/// How serious a diagnostic is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The program is refused, or has stopped.
    Error,
    /// The program works, but part of it has no effect, or may have been misread.
    Warning,
    /// The program works, but probably means something other than its writer does.
    Advice,
}

impl Severity {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Advice => "advice",
        }
    }
}

/// One problem with a program, worded for the person who wrote it.
///
/// Its `Display` form is the report that `lambdac check` prints, without colour.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub(crate) code: Code,
    /// One line that stands on its own.
    pub(crate) message: String,
    pub(crate) primary: Label,
    pub(crate) secondary: Vec<Label>,
    pub(crate) notes: Vec<String>,
    pub(crate) fixes: Vec<Fix>,
    /// Repairs that are still to be tried. If they never are, the first is shown as words only.
    pub(crate) candidates: Vec<Candidate>,
}

/// A remark on a piece of source.
#[derive(Clone, Debug)]
pub struct Label {
    pub file: Arc<SourceFile>,
    pub span: Span,
    pub message: String,
}

impl Diagnostic {
    pub(crate) fn new(file: &Arc<SourceFile>, span: Span, problem: impl Into<Problem>) -> Self {
        wording::word(file, span, problem.into())
    }

    /// The stable code, such as `E0301`. `lambdac explain` describes each one.
    pub fn code(&self) -> &'static str {
        self.code.text()
    }

    /// Whether this is an error, a warning or advice.
    pub fn severity(&self) -> Severity {
        self.code.severity()
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The name of the file that has the problem.
    pub fn file(&self) -> &str {
        &self.primary.file.name
    }

    /// Where the problem starts.
    pub fn start(&self) -> Position {
        self.primary.start()
    }

    /// The position just after the problem.
    pub fn end(&self) -> Position {
        self.primary.end()
    }

    pub(crate) fn is_error(&self) -> bool {
        self.severity() == Severity::Error
    }

    pub(crate) fn is_advice(&self) -> bool {
        self.severity() == Severity::Advice
    }

    /// The notes, then the suggested fixes, as they are shown under the source.
    pub(crate) fn remarks(&self) -> impl Iterator<Item = String> {
        let titles =
            self.fixes.iter().map(|fix| &fix.title).chain(self.candidates.first().map(|untried| &untried.title));
        self.notes.iter().cloned().chain(titles.map(|title| format!("help: {title}")))
    }
}

impl From<format::Unreadable> for Diagnostic {
    fn from(unreadable: format::Unreadable) -> Self {
        let file = Arc::new(SourceFile::new(unreadable.file, "", Language::Lambda));
        Self::new(&file, Span::at(0), ProgramProblem::Unreadable { reason: unreadable.reason })
    }
}

impl Label {
    pub fn start(&self) -> Position {
        self.file.position(self.span.start)
    }

    pub fn end(&self) -> Position {
        self.file.position(self.span.end)
    }
}

impl std::fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&format::human(self, false))
    }
}
