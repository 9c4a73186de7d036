//! Where an entry ends.

use std::sync::Arc;

use super::command::{Command, first_word, split_flags};
use crate::diagnostic::Diagnostic;
use crate::source::{Language, SourceFile, Span};
use crate::syntax::multiline::{self, Closer};
use crate::syntax::{Parsed, Token, tokens_in_context};

fn significant(text: &str) -> impl Iterator<Item = (Token, Span)> {
    tokens_in_context(text).into_iter()
}

/// The part of an entry that is a program.
fn program(entry: &str) -> &str {
    let Some(command) = entry.trim_start().strip_prefix(':') else { return entry };
    let (name, argument) = first_word(command);
    if Command::named(name).is_some_and(Command::takes_program) { split_flags(argument).1 } else { "" }
}

fn is_open_string(token: &str) -> bool {
    multiline::opens(token) && Closer::find(token).is_none()
}

/// Whether `entry` ends inside a string over several lines, where a blank line or a `:` is just text.
pub fn ends_in_string(entry: &str) -> bool {
    let file = SourceFile::new("", program(entry), Language::Lambda);
    significant(&file.text).last().is_some_and(|(_, last)| is_open_string(file.slice(last)))
}

/// Whether the only thing wrong with `entry` is that it stops too soon.
pub fn is_unfinished(entry: &str) -> bool {
    let file = Arc::new(SourceFile::new("", program(entry), Language::Lambda));
    let Some((token, last)) = significant(&file.text).last() else { return false };
    if token == Token::Invalid {
        return file.slice(last).starts_with("/*") || is_open_string(file.slice(last));
    }
    let first_error = Parsed::new(file.clone()).diagnostics.into_iter().find(Diagnostic::is_error);
    first_error.is_some_and(|error| error.primary.span.start >= last.end)
}

/// Whether no entry can end as `line` does.
pub fn ends_midway(line: &str) -> bool {
    let is_last = |token: Token| {
        token.ends_phrase()
            || matches!(token, Token::Semicolon | Token::Invalid | Token::Succ | Token::Pred | Token::IsZero)
    };
    significant(line).last().is_some_and(|(token, _)| !is_last(token))
}

/// Whether `entry` has run over several lines and not yet met a `;`, so that more may belong to it.
pub fn is_open(entry: &str) -> bool {
    let program = program(entry).trim_end();
    program.contains('\n') && significant(program).last().is_some_and(|(token, _)| token != Token::Semicolon)
}

/// Whether `line` reads as the continuation of `entry`, rather than the start of another.
pub fn continues(entry: &str, line: &str) -> bool {
    let indentation = entry.len() - entry.trim_start().len();
    let is_joiner = |token| matches!(token, Token::Bar | Token::And | Token::In | Token::Pipe);
    significant(line).next().is_some_and(|(token, span)| span.start as usize > indentation || is_joiner(token))
}

/// Whether the last line of `entry` is one variant of a type, which others are likely to follow.
pub fn ends_in_variant(entry: &str) -> bool {
    let starts_with = |text: &str, wanted| {
        let is_modifier = |&(token, span): &(Token, Span)| token == Token::Pub || &text[span.range()] == "opaque";
        significant(text).find(|word| !is_modifier(word)).is_some_and(|(token, _)| token == wanted)
    };
    is_open(entry)
        && starts_with(entry, Token::Type)
        && entry.lines().last().is_some_and(|line| starts_with(line, Token::Bar))
}
