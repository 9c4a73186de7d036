//! Strings with holes. To everything but the parser, such a string is one token.

use logos::Logos;

use super::Token;
use crate::source::Span;
use crate::syntax::multiline::{self, Closer};

/// Cuts the string that `text` starts with into its pieces and the tokens of its holes, and gives
/// its length. `None` if it is not closed, or if a line ends in a hole.
pub fn cut(text: &str, mut emit: impl FnMut(Token, Span)) -> Option<usize> {
    let is_multiline = multiline::opens(text);
    let text = if is_multiline { &text[..Closer::find(text)?.end] } else { text };
    // For each hole that is open, how many brackets are open in it.
    let (mut holes, mut at) = (Vec::<usize>::new(), 0);
    loop {
        let rest = &text[at..];
        let (token, length) = match (rest.bytes().next()?, holes.last()) {
            (_, None) if is_multiline => long_piece(rest, [Token::String, Token::StringStart]),
            (b')', Some(0)) if is_multiline && holes.len() == 1 => {
                long_piece(rest, [Token::StringEnd, Token::StringMiddle])
            }
            (b'"', _) => piece(rest, [Token::String, Token::StringStart])?,
            (b')', Some(0)) => piece(rest, [Token::StringEnd, Token::StringMiddle])?,
            _ => code(rest)?,
        };
        match token {
            Token::StringStart => holes.push(0),
            Token::StringEnd => _ = holes.pop(),
            Token::OpenParen => *holes.last_mut()? += 1,
            Token::CloseParen => *holes.last_mut()? -= 1,
            _ => {}
        }
        emit(token, (at..at + length).into());
        if holes.is_empty() {
            return Some(at + length);
        }
        at = text.len() - rest[length..].trim_start_matches(|c: char| c.is_whitespace() && c != '\n').len();
    }
}

/// The text after a `"` or a `)`: the first of `kinds` if it runs to a quote, the second if to a hole.
fn piece(rest: &str, kinds: [Token; 2]) -> Option<(Token, usize)> {
    let mut is_escaped = false;
    for (at, byte) in rest.bytes().enumerate().skip(1) {
        match (byte, is_escaped) {
            (b'\n', _) => break,
            (b'"', false) => return Some((kinds[0], at + 1)),
            (b'(', true) => return Some((kinds[1], at + 1)),
            _ => is_escaped = byte == b'\\' && !is_escaped,
        }
    }
    None
}

/// The same for a string over several lines, which ends where `rest` does.
fn long_piece(rest: &str, kinds: [Token; 2]) -> (Token, usize) {
    let mut is_escaped = false;
    for (at, byte) in rest.bytes().enumerate() {
        if byte == b'(' && is_escaped {
            return (kinds[1], at + 1);
        }
        is_escaped = byte == b'\\' && !is_escaped;
    }
    (kinds[0], rest.len())
}

fn code(rest: &str) -> Option<(Token, usize)> {
    let may_leave_line = rest.starts_with(['\n', '/']);
    let mut lexer = Token::lexer(if may_leave_line { rest.split('\n').next()? } else { rest });
    Some((lexer.next()?.unwrap_or(Token::Invalid), lexer.span().end))
}

/// `token` of `text`, or its parts if it is a string with holes.
pub fn opened(text: &str, (token, span): (Token, Span), mut emit: impl FnMut(Token, Span)) {
    if token != Token::String {
        return emit(token, span);
    }
    cut(&text[span.range()], |part, inner| emit(part, Span::new(span.start + inner.start, span.start + inner.end)));
}
