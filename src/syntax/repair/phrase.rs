//! Where a phrase could end, judged by brackets and keywords alone. The text need not be in this
//! language, so nothing here parses it.

use std::cell::Cell;

use crate::source::Span;
use crate::syntax::{Token, tokens};

/// How many tokens one reader looks at before it acts as if the text had ended.
const FUEL: u32 = 100_000;

pub struct Reader<'t> {
    pub text: &'t str,
    fuel: Cell<u32>,
}

pub fn starts_atom(token: Token) -> bool {
    use Token::{False, Lower, Number, String, True, TypeVariable, Underscore, Upper};
    token.closer().is_some()
        || matches!(token, Lower | Upper | TypeVariable | Number | String | True | False | Underscore)
}

impl<'t> Reader<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { text, fuel: Cell::new(FUEL) }
    }

    /// The first token at or after `at`, which may be a comment.
    pub fn token(&self, at: u32) -> Option<(Token, Span)> {
        self.fuel.set(self.fuel.get().checked_sub(1)?);
        let (token, span) = tokens(&self.text[at as usize..]).next()?;
        Some((token, Span::new(at + span.start, at + span.end)))
    }

    pub fn skip_blanks(&self, at: u32) -> u32 {
        (self.text.len() - self.text[at as usize..].trim_start().len()) as u32
    }

    /// Whether a line ends between `at` and the next token.
    pub fn ends_line(&self, at: u32) -> bool {
        let next = self.skip_blanks(at) as usize;
        next == self.text.len() || self.text[at as usize..next].contains('\n')
    }

    /// The end of the token at `at`, or of all that it opens.
    fn group(&self, mut at: u32) -> Option<u32> {
        let mut depth = 0_usize;
        loop {
            let (token, span) = self.token(at)?;
            depth = (depth + usize::from(token.closer().is_some())).checked_sub(usize::from(token.is_closer()))?;
            at = span.end;
            if depth == 0 {
                return Some(at);
            }
        }
    }

    /// A name, a literal or a bracket; and then each `.field`, `(…)` and `[…]` that is written
    /// close up to it.
    pub fn atom(&self, at: u32) -> Vec<u32> {
        let first = self.token(at).filter(|(token, _)| starts_atom(*token)).and_then(|_| self.group(at));
        let suffix = |&end: &u32| match self.token(end).filter(|(_, span)| span.start == end)? {
            (Token::OpenParen | Token::OpenSquare, _) => self.group(end),
            (Token::Dot, dot) => match self.token(dot.end)? {
                (Token::Lower | Token::Upper, name) if name.start == dot.end => Some(name.end),
                _ => None,
            },
            _ => None,
        };
        std::iter::successors(first, suffix).collect()
    }

    /// Atoms in a row on one line, with any of `joiners` among them.
    pub fn run(&self, mut at: u32, joiners: &[Token]) -> Vec<u32> {
        let mut ends = Vec::new();
        loop {
            match (self.token(at), self.atom(at).last()) {
                (_, Some(&end)) => {
                    ends.push(end);
                    at = end;
                }
                (Some((token, span)), None) if joiners.contains(&token) => at = span.end,
                _ => return ends,
            }
            if self.ends_line(at) {
                return ends;
            }
        }
    }

    /// Up to something that no expression holds, or a line that is indented by `margin` or less.
    pub fn expression(&self, mut at: u32, margin: usize) -> Vec<u32> {
        let (mut ends, mut owed) = (Vec::new(), Vec::new());
        while let Some((token, span)) = self.token(at) {
            let gap = &self.text[at as usize..span.start as usize];
            if owed.is_empty() && gap.rsplit_once('\n').is_some_and(|(_, indent)| indent.len() <= margin) {
                break;
            }
            match token {
                _ if owed.last() == Some(&token) => _ = owed.pop(),
                Token::Dot if owed.last() == Some(&Token::Arrow) => _ = owed.pop(),
                Token::If if !owed.contains(&Token::End) => owed.extend([Token::Else, Token::Then]),
                Token::Match => owed.push(Token::End),
                Token::Let => owed.push(Token::In),
                Token::Lambda => owed.push(Token::Arrow),
                _ if owed.contains(&Token::End) && token != Token::Semicolon => {}
                Token::Semicolon | Token::Comma | Token::Bar | Token::With => break,
                Token::Then | Token::Else | Token::In | Token::End => break,
                Token::Equals if owed.is_empty() && self.stands_alone(span) => break,
                _ => {}
            }
            let Some(end) = self.group(span.start) else { break };
            at = end;
            ends.extend((owed.is_empty() && (starts_atom(token) || token == Token::End)).then_some(end));
        }
        ends
    }

    /// Whether a token is no part of some other language's operator.
    fn stands_alone(&self, span: Span) -> bool {
        let is_sign = |c| "=<>+-*/!:".contains(c);
        !self.text[..span.start as usize].ends_with(is_sign) && !self.text[span.end as usize..].starts_with(is_sign)
    }

    /// The rest of the line, and the lines under it that are indented by more than `margin`.
    pub fn block(&self, at: u32, margin: usize) -> u32 {
        let is_inside = |line: &&str| line.trim().is_empty() || line.len() - line.trim_start().len() > margin;
        let mut lines = self.text[at as usize..].split_inclusive('\n');
        let length: usize = lines.next().into_iter().chain(lines.take_while(is_inside)).map(str::len).sum();
        at + self.text[at as usize..][..length].trim_end().trim_end_matches(';').len() as u32
    }

    /// Anything or nothing, up to a closing bracket.
    pub fn contents(&self, at: u32) -> Vec<u32> {
        std::iter::successors(Some(at), |&end| self.group(end)).collect()
    }

    /// The parts of `whole` between its commas.
    pub fn parts(&self, whole: Span) -> Vec<Span> {
        let (mut parts, mut part, mut at) = (Vec::new(), None::<Span>, whole.start);
        while let Some((token, span)) = self.token(at).filter(|(_, span)| span.start < whole.end) {
            at = self.group(at).unwrap_or(whole.end).min(whole.end);
            match token {
                Token::Comma => parts.extend(part.take()),
                _ => part = Some(Span::new(part.map_or(span.start, |part| part.start), at)),
            }
        }
        parts.extend(part);
        parts
    }

    /// Whether `span` can be an argument as it stands.
    pub fn is_argument(&self, span: Span) -> bool {
        let ends = self.atom(span.start);
        let is_call = |end: &u32| *end < span.end && !self.text[*end as usize..].starts_with('.');
        ends.contains(&span.end) && !ends.iter().any(is_call)
    }
}
