use std::sync::Arc;

use super::{Diagnostic, Problem};
use crate::limits;
use crate::source::{SourceFile, Span};

/// A pass has given up, and has already reported why.
#[derive(Clone, Copy, Debug)]
pub struct Stopped;

/// Collects the diagnostics of one file, up to a limit for each severity.
pub struct Reporter {
    file: Arc<SourceFile>,
    diagnostics: Vec<Diagnostic>,
    errors: usize,
    /// Warnings, or advice: no pass reports both.
    others: usize,
}

impl Reporter {
    pub fn new(file: Arc<SourceFile>) -> Self {
        Self { file, diagnostics: Vec::new(), errors: 0, others: 0 }
    }

    pub fn report(&mut self, span: Span, problem: impl Into<Problem>) {
        if self.is_full() {
            return;
        }
        let mut diagnostic = Diagnostic::new(&self.file, span, problem);
        let count = if diagnostic.is_error() { &mut self.errors } else { &mut self.others };
        *count += 1;
        if *count == limits::MESSAGES_PER_FILE {
            let kind = if diagnostic.is_advice() {
                "pieces of advice".to_owned()
            } else {
                format!("{}s", diagnostic.severity().name())
            };
            diagnostic.notes.push(format!("That makes {count} {kind} in this file; no more are reported."));
        }
        if *count <= limits::MESSAGES_PER_FILE {
            self.diagnostics.push(diagnostic);
        }
    }

    pub fn error_count(&self) -> usize {
        self.errors
    }

    /// Whether further errors would go unreported, so that looking for them is wasted work.
    pub fn is_full(&self) -> bool {
        self.errors >= limits::MESSAGES_PER_FILE
    }

    /// The diagnostics in the order of the source.
    pub fn finish(mut self) -> Vec<Diagnostic> {
        self.diagnostics.sort_by_key(|diagnostic| diagnostic.primary.span.start);
        self.diagnostics
    }
}
