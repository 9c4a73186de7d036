//! String literals: reading their escapes and lines, and writing them.

use std::fmt::Write;

use super::multiline::{Closer, QUOTES};
use crate::diagnostic::SyntaxProblem;
use crate::source::Span;

type Mistake = (Span, SyntaxProblem);

/// A run of text in one piece of a string, and its offset.
type Run<'t> = (usize, &'t str);

/// Reads string literals, and the pieces of those with holes, in the order of one text.
pub struct Reader<'t> {
    text: &'t str,
    /// The end of the latest string over several lines, which all its pieces share.
    closer: Closer<'t>,
}

impl<'t> Reader<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { text, closer: Closer::default() }
    }

    /// Calls `visit` with the parts of the piece at `span` that make up its value: all but its delimiters and
    /// its indentation.
    fn runs(&mut self, span: Span, mut visit: impl FnMut(Run<'t>) -> Result<(), Mistake>) -> Result<(), Mistake> {
        let (start, piece) = (span.start as usize, &self.text[span.range()]);
        let (body, opens_hole) =
            piece.strip_suffix("\\(").map_or((&piece[..piece.len() - 1], false), |body| (body, true));
        let Some((first, _)) = body.split_once('\n') else { return visit((start + 1, &body[1..])) };
        if self.closer.end <= start {
            let closer = Closer::find(&self.text[start..]).expect("the lexer has found it");
            self.closer = Closer { end: start + closer.end, ..closer };
        }
        let (closer, is_opening) = (self.closer, piece.starts_with('"'));
        if !is_opening {
            visit((start + 1, &first[1..]))?;
        }
        let body = if opens_hole { body } else { body.rsplit_once('\n').map_or(body, |(lines, _)| lines) };
        let mut at = start + first.len();
        for (index, line) in body.split('\n').skip(1).enumerate() {
            if index > 0 || !is_opening {
                visit((at, "\n"))?;
            }
            let whole = at + 1..at + 1 + line.len();
            let is_before_hole = opens_hole && whole.end == start + body.len();
            let own = if is_before_hole { line.strip_prefix(closer.indentation) } else { closer.dedent(line) };
            let Some(own) = own else {
                let quotes = Span::from(closer.end - QUOTES.len()..closer.end);
                let visible = whole.end - line.trim_start().len();
                let width = self.text[visible..].chars().next().map_or(0, char::len_utf8);
                return Err(((visible..visible + width).into(), SyntaxProblem::LessIndented { quotes }));
            };
            visit((whole.end - own.len(), own))?;
            at = whole.end;
        }
        Ok(())
    }

    /// The value of the piece at `span`, or its first mistake.
    pub fn value(&mut self, span: Span) -> Result<String, Mistake> {
        let mut value = String::with_capacity(span.range().len());
        self.runs(span, |(offset, mut run)| {
            let end = offset + run.len();
            while let Some((plain, rest)) = run.split_once('\\') {
                let (character, length) = escape(rest);
                let after = end - rest.len();
                value.push_str(plain);
                value.push(character.ok_or(((after - 1..after + length).into(), SyntaxProblem::BadEscape))?);
                run = &rest[length..];
            }
            value.push_str(run);
            Ok(())
        })?;
        Ok(value)
    }
}

/// Where the character at `position` of the value of the literal at `span` is written. Failing that, the literal.
pub fn character_span(text: &str, span: Span, position: usize) -> Span {
    let (mut seen, mut found) = (0, span);
    _ = Reader::new(text).runs(span, |(mut at, mut run)| {
        while let Some(first) = run.chars().next().filter(|_| seen <= position) {
            let length = if first == '\\' { 1 + escape(&run[1..]).1 } else { first.len_utf8() };
            if seen == position {
                found = (at..at + length).into();
            }
            (seen, at, run) = (seen + 1, at + length, &run[length..]);
        }
        Ok(())
    });
    found
}

/// The character that the text after a backslash stands for, and how many bytes it takes.
fn escape(rest: &str) -> (Option<char>, usize) {
    if let Some((digits, _)) = rest.strip_prefix("u{").and_then(|rest| rest.split_once('}')) {
        let code = u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'));
        return (code.and_then(char::from_u32), digits.len() + 3);
    }
    match rest.chars().next() {
        Some('n') => (Some('\n'), 1),
        Some('t') => (Some('\t'), 1),
        Some('r') => (Some('\r'), 1),
        Some(same @ ('\\' | '"')) => (Some(same), 1),
        other => (None, other.map_or(0, char::len_utf8)),
    }
}

/// `value` as a literal, which is also how `show` prints it.
pub fn quote(value: &str) -> String {
    let mut literal = String::with_capacity(value.len() + 2);
    literal.push('"');
    for c in value.chars() {
        match c {
            '\n' => literal.push_str("\\n"),
            '\t' => literal.push_str("\\t"),
            '\r' => literal.push_str("\\r"),
            '\\' | '"' => literal.extend(['\\', c]),
            c if c.is_control() => _ = write!(literal, "\\u{{{:X}}}", c as u32),
            c => literal.push(c),
        }
    }
    literal.push('"');
    literal
}
