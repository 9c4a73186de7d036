//! The tokens around an error, each with what can be told of its place without parsing.

use rustc_hash::FxHashMap;

use crate::source::Span;
use crate::syntax::{Token, tokens};

/// How many bytes before and after an error are read.
const REACH: usize = 8 << 10;

/// The tokens of the item that has an error.
pub struct Context<'t> {
    /// The file, cut off at the limit of what is read.
    pub text: &'t str,
    pub lexemes: Vec<Lexeme>,
    /// Where the error shows.
    pub place: Span,
    /// An explanation that is not at the error must start after this offset.
    pub since: u32,
    pub declared: &'t Declared<'t>,
}

/// A token or a comment, with its surroundings.
#[derive(Clone, Copy)]
pub struct Lexeme {
    pub token: Token,
    pub span: Span,
    /// The token before, if that is no comment. The `.` after a lambda's parameters is an arrow.
    pub previous: (Token, Span),
    pub starts_line: bool,
    /// The indentation of its line.
    pub indent: usize,
    pub within: Frame,
    /// Whether the innermost bracket is ever closed.
    pub is_enclosed: bool,
}

/// The innermost thing that is open.
#[derive(Clone, Copy)]
pub struct Frame {
    /// `;` at the top level, a bracket, `if` up to its `then`, or `match` up to its `end`.
    pub opener: Token,
    /// Its index among the lexemes.
    pub index: usize,
    pub is_type: bool,
    pub is_pattern: bool,
    /// Whether this is in a `type` or `alias`, where `=` does not end a type.
    is_declaration: bool,
    awaits_body: bool,
}

impl Lexeme {
    /// Whether it could be an argument of what comes before it on its line.
    pub fn follows_operand(&self) -> bool {
        self.previous.0.ends_phrase() && !self.starts_line
    }

    pub fn starts_statement(&self) -> bool {
        matches!(self.previous.0, Token::Semicolon | Token::OpenBrace | Token::Pub) || self.starts_line
    }
}

impl<'t> Context<'t> {
    pub fn new(text: &'t str, error: Span, since: u32, declared: &'t Declared<'t>) -> Self {
        let at = error.start as usize;
        let text = &text[..text.floor_char_boundary(at + REACH)];
        let earliest = text.ceil_char_boundary(at.saturating_sub(REACH));
        let is_margin = |&start: &usize| !text[start..].starts_with([' ', '\t', '\n', '}']);
        let mut line_starts = text[earliest..at].match_indices('\n').map(|(index, _)| earliest + index + 1);
        let start = if earliest == 0 { 0 } else { line_starts.find(is_margin).unwrap_or(earliest) };
        Self { text, lexemes: read_item(text, start, error.start), place: error, since, declared }
    }

    pub fn slice(&self, span: Span) -> &'t str {
        &self.text[span.range()]
    }

    pub fn span(&self) -> Span {
        self.lexemes.first().zip(self.lexemes.last()).map_or(Span::default(), |(first, last)| first.span.to(last.span))
    }

    /// The number of blanks that start the line of `offset`.
    pub fn indent_at(&self, offset: u32) -> usize {
        indent_at(self.text, offset as usize)
    }
}

fn indent_at(text: &str, offset: usize) -> usize {
    let near = text.ceil_char_boundary(offset.saturating_sub(REACH));
    let line = &text[text[near..offset].rfind('\n').map_or(near, |at| near + at + 1)..];
    line.bytes().take_while(|byte| matches!(byte, b' ' | b'\t')).count()
}

/// The tokens of the top-level item at `error`, reading from `start`.
fn read_item(text: &str, start: usize, error: u32) -> Vec<Lexeme> {
    use Token::{Alias, Comment, Import, Let, Pub, Semicolon, Type, Var};
    let top = Frame {
        opener: Semicolon,
        index: 0,
        is_type: false,
        is_pattern: false,
        is_declaration: false,
        awaits_body: false,
    };
    let (mut lexemes, mut frames, mut closed) = (Vec::<Lexeme>::new(), vec![top], Vec::new());
    let (mut previous, mut indent) = ((Semicolon, Span::at(start as u32)), indent_at(text, start));
    let mut end_of_last = start;
    for (token, inner) in tokens(&text[start..]) {
        let span = Span::new(start as u32 + inner.start, start as u32 + inner.end);
        let gap = &text[end_of_last..span.start as usize];
        let starts_line = end_of_last == 0 || gap.contains('\n');
        indent = gap.rsplit('\n').next().filter(|_| starts_line).map_or(indent, str::len);
        end_of_last = span.end as usize;

        let is_open = |kind: fn(Token) -> bool| frames.iter().any(|frame| kind(frame.opener));
        let at_margin = starts_line && indent == 0;
        if span.start <= error {
            let follows_item = previous.0 == Semicolon && !is_open(|opener| opener == Token::OpenBrace);
            let is_item = at_margin && frames.len() == 1 && matches!(token, Let | Var | Pub | Type | Alias | Import);
            if follows_item || (is_item && span.start < error) {
                (lexemes, frames, closed) = (Vec::new(), vec![top], Vec::new());
            }
        } else if previous.0 == Semicolon
            && !token.is_closer()
            && (at_margin || !is_open(|opener| opener.closer().is_some()))
        {
            break;
        }
        let within = frames.last().copied().unwrap_or(top);
        lexemes.push(Lexeme { token, span, previous, starts_line, indent, within, is_enclosed: false });
        if token != Comment {
            previous = (pass(&mut frames, &mut closed, &lexemes), span);
        }
    }
    closed.sort_unstable();
    lexemes.iter_mut().for_each(|lexeme| lexeme.is_enclosed = closed.binary_search(&lexeme.within.index).is_ok());
    lexemes
}

/// Moves past the last of `lexemes`, and gives the part that it plays.
fn pass(frames: &mut Vec<Frame>, closed: &mut Vec<usize>, lexemes: &[Lexeme]) -> Token {
    let index = lexemes.len() - 1;
    let Lexeme { token, within, .. } = lexemes[index];
    let mut frame = within;
    let inner = Frame { opener: token, index, awaits_body: false, ..within };
    let mut part = token;
    let is_closed = |frame: &Frame| match token {
        Token::End => frame.opener == Token::Match,
        Token::Then => frame.opener == Token::If,
        _ => frame.opener.closer() == Some(token),
    };
    match token {
        Token::OpenParen | Token::OpenSquare | Token::OpenBrace | Token::Match => frames.push(inner),
        Token::If if !within.is_pattern => frames.push(inner),
        Token::CloseParen | Token::CloseSquare | Token::CloseBrace | Token::End | Token::Then => {
            if let Some(depth) = frames.iter().rposition(is_closed) {
                closed.push(frames[depth].index);
                frames.truncate(depth);
            }
        }
        Token::Semicolon => {
            while frames.pop_if(|frame| matches!(frame.opener, Token::If | Token::Match)).is_some() {}
            let is_declaration = frames.len() > 1 && within.is_declaration;
            frames
                .last_mut()
                .into_iter()
                .for_each(|frame| (frame.is_type, frame.is_declaration) = (is_declaration, is_declaration));
        }
        _ => {
            match token {
                Token::Type | Token::Alias => (frame.is_type, frame.is_declaration) = (true, true),
                Token::Colon => frame.is_type = true,
                Token::Equals if !frame.is_declaration => frame.is_type = false,
                Token::Lambda => frame.awaits_body = true,
                Token::Dot | Token::Arrow if frame.awaits_body && (token == Token::Dot || !frame.is_type) => {
                    (frame.awaits_body, frame.is_type, part) = (false, false, Token::Arrow)
                }
                Token::With | Token::Bar if frame.opener == Token::Match => frame.is_pattern = true,
                Token::Arrow | Token::If if frame.opener == Token::Match => {
                    (frame.is_pattern, frame.is_type) = (false, false)
                }
                _ => {}
            }
            frames.last_mut().into_iter().for_each(|last| *last = frame);
        }
    }
    part
}

/// The names that a file seems to bind, anywhere in it.
pub struct Declared<'t>(FxHashMap<&'t str, Binding>);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Binding {
    Parameter,
    Definition,
    Variable,
}

impl<'t> Declared<'t> {
    pub fn of(text: &'t str) -> Self {
        let mut names = FxHashMap::default();
        // The names of a heading, which count once it has ended as a heading should.
        let (mut heading, mut next, mut is_type) = (Vec::new(), None, false);
        for (token, span) in tokens(text) {
            let begins = match token {
                Token::Var => Some(Binding::Variable),
                Token::Let | Token::Type | Token::Alias => Some(Binding::Definition),
                Token::Lambda | Token::Bar => Some(Binding::Parameter),
                _ => None,
            };
            match token {
                _ if begins.is_some() => (heading, next, is_type) = (Vec::new(), begins, false),
                Token::Lower | Token::Upper if !is_type => {
                    heading.extend(next.map(|binding| (&text[span.range()], binding)));
                    next = next.and(Some(Binding::Parameter));
                }
                Token::Colon => is_type = true,
                Token::CloseParen => is_type = false,
                Token::Equals | Token::Dot | Token::Arrow | Token::If => {
                    for (name, binding) in heading.drain(..) {
                        names
                            .entry(name)
                            .and_modify(|known: &mut Binding| *known = binding.max(*known))
                            .or_insert(binding);
                    }
                    next = None;
                }
                Token::Semicolon => (heading, next) = (Vec::new(), None),
                _ => {}
            }
        }
        Self(names)
    }

    pub fn binding(&self, name: &str) -> Option<Binding> {
        self.0.get(name).copied()
    }

    pub fn binds(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }
}
