//! The words for each problem. A message says what was expected and why, points at both places,
//! and suggests a fix in the user's own names.

mod advice;
mod character;
mod data;
mod hazard;
mod hint;
mod name;
mod number;
mod pattern;
mod program;
mod syntax;
mod typing;

use std::sync::Arc;

use super::{Candidate, Code, Diagnostic, Edit, Label, Problem, Role};
use crate::source::{Language, SourceFile, Span};

pub fn word(file: &Arc<SourceFile>, span: Span, problem: Problem) -> Diagnostic {
    let place = Place { file, span };
    match problem {
        Problem::Syntax(problem) => syntax::word(place, problem),
        Problem::Name(problem) => name::word(place, problem),
        Problem::Type(problem) => typing::word(place, problem),
        Problem::Pattern(problem) => pattern::word(place, problem),
        Problem::Program(problem) => program::word(place, problem),
        Problem::Advice(advice) => advice::word(place, advice),
        Problem::Failure(failure) => program::word_failure(place, failure),
    }
}

/// Where a problem is.
#[derive(Clone, Copy)]
struct Place<'f> {
    file: &'f Arc<SourceFile>,
    span: Span,
}

impl Place<'_> {
    fn says(self, code: Code, message: impl Into<String>) -> Diagnostic {
        let primary = Label { file: self.file.clone(), span: self.span, message: String::new() };
        Diagnostic {
            code,
            message: message.into(),
            primary,
            secondary: Vec::new(),
            notes: Vec::new(),
            fixes: Vec::new(),
            candidates: Vec::new(),
        }
    }

    /// The source at `span`, short enough to quote.
    fn text_at(self, span: Span) -> String {
        abridge(self.file.slice(span), 48)
    }

    fn text(self) -> String {
        self.text_at(self.span)
    }

    /// The words for a lambda file, or else those for Toc and TLTSS.
    fn either(self, lambda: &'static str, others: &'static str) -> &'static str {
        if self.file.language == Language::Lambda { lambda } else { others }
    }
}

/// The start of the first line of `text`.
pub fn abridge(text: &str, most: usize) -> String {
    let kept: String = text.chars().take(most).take_while(|&c| c != '\n').collect();
    if kept.len() < text.len() { kept + "…" } else { kept }
}

/// "1 field", "2 fields".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// "a, b or c".
fn listed(items: &[impl AsRef<str>], conjunction: &str) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match &items[..] {
        [most @ .., last] if !most.is_empty() => format!("{} {conjunction} {last}", most.join(", ")),
        _ => items.concat(),
    }
}

impl Diagnostic {
    fn here(mut self, message: impl Into<String>) -> Self {
        self.primary.message = message.into();
        self
    }

    fn also(mut self, span: Span, message: impl Into<String>) -> Self {
        self.secondary.push(Label { file: self.primary.file.clone(), span, message: message.into() });
        self
    }

    /// Several hints may have the same note, which is given once.
    pub(crate) fn note(mut self, note: impl Into<String>) -> Self {
        let note = note.into();
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
        self
    }

    pub(crate) fn help(self, advice: impl AsRef<str>) -> Self {
        self.note(format!("help: {}", advice.as_ref()))
    }

    /// With the words of `problem` as notes.
    pub(crate) fn explained(self, problem: impl Into<Problem>) -> Self {
        let Self { message, notes, .. } = word(&self.primary.file, self.primary.span, problem.into());
        let (first, rest) = message.split_at(message.ceil_char_boundary(1));
        notes.into_iter().fold(self.note(format!("{}{rest}.", first.to_uppercase())), Self::note)
    }

    fn offer(mut self, candidate: Candidate) -> Self {
        self.candidates.push(candidate);
        self
    }

    /// Offers a candidate of one edit.
    fn fix(self, title: impl Into<String>, span: Span, text: impl Into<String>) -> Self {
        self.offer(Candidate::new(Role::Step, title, [Edit::replace(span, text)]))
    }

    fn suggest(self, names: impl IntoIterator<Item = String>) -> Self {
        let span = self.primary.span;
        names.into_iter().fold(self, |diagnostic, name| {
            let title = format!("did you mean `{name}`?");
            diagnostic.offer(Candidate::new(Role::Respelling, title, [Edit::replace(span, name)]))
        })
    }
}
