//! The words for each problem. A message says what was expected and why, points at both places,
//! and suggests a fix in the user's own names.

mod character;
mod name;
mod pattern;
mod program;
mod syntax;
mod typing;

use std::sync::Arc;

use super::{Code, Diagnostic, Fix, Hint, Label, Problem};
use crate::source::{Language, SourceFile, Span};

pub fn word(file: &Arc<SourceFile>, span: Span, problem: Problem) -> Diagnostic {
    let place = Place { file, span };
    match problem {
        Problem::Syntax(problem) => syntax::word(place, problem),
        Problem::Name(problem) => name::word(place, problem),
        Problem::Type(problem) => typing::word(place, problem),
        Problem::Pattern(problem) => pattern::word(place, problem),
        Problem::Program(problem) => program::word(place, problem),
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
fn abridge(text: &str, most: usize) -> String {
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

    pub(crate) fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    fn help(self, advice: impl AsRef<str>) -> Self {
        self.note(format!("help: {}", advice.as_ref()))
    }

    fn fix(mut self, title: impl Into<String>, span: Span, text: impl Into<String>) -> Self {
        self.fixes.push(Fix { title: title.into(), span, text: text.into() });
        self
    }

    fn suggest(self, suggestion: Option<String>) -> Self {
        let span = self.primary.span;
        match suggestion {
            Some(name) => self.fix(format!("did you mean `{name}`?"), span, name),
            None => self,
        }
    }

    fn hint(self, place: Place, hint: Option<Hint>) -> Self {
        let bracketed = |span| format!("({})", place.file.slice(span));
        match hint {
            None => self,
            Some(Hint::Spelling(name)) => self.suggest(Some(name)),
            Some(Hint::MissingRec(at)) => self.note("A plain `let` cannot refer to itself.").fix(
                format!("write `let rec {}`", place.text()),
                Span::at(at),
                "rec ",
            ),
            Some(Hint::DefinedLater(span)) => self.also(span, "it is defined here, further down").help(place.either(
                "move the definition up; functions that call each other go in one `let rec … and …`",
                "move the declaration up; only a function may use a name that is declared after it",
            )),
            Some(Hint::MissingSemicolon(at)) => self
                .also(Span::at(at), "without a `;` here, the next line continues this one")
                .fix("end the item with `;`", Span::at(at), ";"),
            Some(Hint::PrefixTookArguments(span)) => {
                let keyword = place.text_at(span);
                self.note(format!("`{keyword}` takes the whole application to its right.")).fix(
                    format!("to pass the function itself, write `({keyword})`"),
                    span,
                    bracketed(span),
                )
            }
            Some(Hint::MissingBrackets(span)) => self
                .note("Application groups to the left: `f a b` is `(f a) b`.")
                .fix(format!("did you mean `({})`, in brackets?", place.text_at(span)), span, bracketed(span)),
            Some(Hint::TupleForArguments(span)) => self
                .note(format!("`{}` is one tuple, not several arguments.", place.text_at(span)))
                .help("separate arguments with spaces alone: `f a b`"),
            Some(Hint::MissingArguments(count)) => {
                self.help(format!("this function still needs {}", counted(count, "more argument")))
            }
            Some(Hint::OtherOperator(span, operator)) => {
                self.fix(format!("did you mean `{operator}`?"), span, operator)
            }
            Some(Hint::EmptyBraces(span)) => {
                self.fix("`{}` is the empty record; to do nothing, write `()`", span, "()")
            }
            Some(Hint::JoiningLists) => self.help("join lists with `append xs ys`"),
            Some(Hint::OrderingOtherValues) => self.help("order other values with `compare a b`"),
            Some(Hint::Show(span)) => self.fix(
                format!("turn it into text with `show`: `(show {})`", abridge(&argument_form(place, span), 48)),
                span,
                format!("(show {})", argument_form(place, span)),
            ),
        }
    }
}

/// The source at `span`, bracketed if it would not be read as one argument.
fn argument_form(place: Place, span: Span) -> String {
    let text = place.file.slice(span);
    if text.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '.' | '\'')) {
        text.to_owned()
    } else {
        format!("({text})")
    }
}
