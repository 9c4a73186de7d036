//! The patterns of `habits.txt`, whose heading explains them.

use super::context::{Binding, Context, Lexeme};
use super::phrase::{Reader, starts_atom};
use crate::source::Span;
use crate::syntax::Token;

pub struct Pattern {
    /// What must be true of the first token.
    places: Vec<fn(&Lexeme) -> bool>,
    pieces: Vec<Piece>,
}

enum Piece {
    /// Any one of these.
    Text(Vec<&'static str>),
    /// Any one of these comes next, and is left for the hole that follows.
    Ahead(Vec<&'static str>),
    Hole(Hole, &'static str),
    EndOfLine,
    /// Whether there is a blank here.
    Blank(bool),
    FocusStart,
    FocusEnd,
}

#[derive(Clone, Copy, PartialEq)]
enum Hole {
    Name,
    Upper,
    Letter,
    Number,
    Var,
    Defined,
    Bound,
    Atom,
    Operand,
    Code,
    Pattern,
    Expr,
    List,
    Tuple,
    Block,
    Line,
    Text,
}

fn hole(name: &str) -> Option<Hole> {
    Some(match name.trim_end_matches(|c: char| c.is_ascii_digit()) {
        "name" => Hole::Name,
        "Name" => Hole::Upper,
        "letter" => Hole::Letter,
        "number" => Hole::Number,
        "var" => Hole::Var,
        "defined" => Hole::Defined,
        "bound" => Hole::Bound,
        "atom" => Hole::Atom,
        "operand" => Hole::Operand,
        "code" => Hole::Code,
        "pattern" => Hole::Pattern,
        "expr" => Hole::Expr,
        "list" => Hole::List,
        "tuple" => Hole::Tuple,
        "block" => Hole::Block,
        "line" => Hole::Line,
        "text" => Hole::Text,
        _ => return None,
    })
}

fn place(name: &str) -> Option<fn(&Lexeme) -> bool> {
    Some(match name {
        "<statement>" => Lexeme::starts_statement,
        "<line>" => |lexeme| lexeme.starts_line,
        "<operand>" => Lexeme::follows_operand,
        "<fresh>" => |lexeme| !lexeme.follows_operand(),
        "<list>" => |lexeme| lexeme.within.opener == Token::OpenSquare && lexeme.is_enclosed,
        "<braces>" => |lexeme| lexeme.within.opener == Token::OpenBrace,
        "<arms>" => |lexeme| lexeme.within.opener == Token::Match,
        "<pattern>" => |lexeme| lexeme.within.is_pattern,
        "<type>" => |lexeme| lexeme.within.is_type,
        "<value>" => |lexeme| !lexeme.within.is_type,
        _ => return None,
    })
}

/// Where a pattern has matched.
#[derive(Clone, Default)]
pub struct Match {
    pub whole: Span,
    /// The part that is blamed, and rewritten.
    pub focus: Span,
    /// The pieces of plain text.
    pub words: Vec<Span>,
    pub holes: Vec<(&'static str, Span)>,
}

impl Match {
    /// What gives the habit away: the first plain text of the focus, or else of the whole.
    pub fn keyword(&self, context: &Context) -> Span {
        let rank = |word: &&Span| (word.start < self.focus.start, context.slice(**word) == ".");
        let words = self.words.iter().filter(|word| word.start < self.focus.end);
        *words.min_by_key(rank).unwrap_or(&self.focus)
    }
}

impl Pattern {
    pub fn parse(source: &'static str) -> Result<Self, String> {
        let (mut places, mut pieces) = (Vec::new(), Vec::new());
        for word in source.split_whitespace() {
            let bare = word.trim_start_matches('«').trim_end_matches('»');
            pieces.extend(word.starts_with('«').then_some(Piece::FocusStart));
            match bare {
                "" => {}
                "<eol>" => pieces.push(Piece::EndOfLine),
                "<tight>" | "<blank>" => pieces.push(Piece::Blank(bare == "<blank>")),
                _ if let Some(test) = place(bare) => places.push(test),
                _ if bare.starts_with(['$', '<']) && bare[1..].starts_with(char::is_alphabetic) => {
                    let (name, choices) = bare[1..].split_once('=').unwrap_or((&bare[1..], ""));
                    pieces.extend((!choices.is_empty()).then(|| Piece::Ahead(choices.split('|').collect())));
                    pieces.push(Piece::Hole(hole(name).ok_or(format!("there is no `{bare}`"))?, name));
                }
                _ if bare.contains(char::is_alphabetic) => pieces.push(Piece::Text(bare.split('|').collect())),
                _ => pieces.push(Piece::Text(vec![bare])),
            }
            pieces.extend(word.ends_with('»').then_some(Piece::FocusEnd));
        }
        if !source.contains('«') {
            pieces.insert(0, Piece::FocusStart);
            pieces.push(Piece::FocusEnd);
        }
        Ok(Self { places, pieces })
    }

    pub fn has_hole(&self, wanted: &str) -> bool {
        self.pieces.iter().any(|piece| matches!(piece, Piece::Hole(_, name) if *name == wanted))
    }

    /// A quick test that rules out most patterns. After a `$text`, the rest could be anywhere.
    pub fn may_be_in(&self, text: &str) -> bool {
        let mut near = self.pieces.iter().take_while(|piece| !matches!(piece, Piece::Hole(Hole::Text, _)));
        near.all(|piece| match piece {
            Piece::Text(choices) | Piece::Ahead(choices) => choices.iter().any(|choice| text.contains(choice)),
            _ => true,
        })
    }

    pub fn at(&self, context: &Context, reader: &Reader, lexeme: &Lexeme) -> Option<Match> {
        let first = self.pieces.iter().find(|piece| !matches!(piece, Piece::FocusStart | Piece::FocusEnd))?;
        if !self.places.iter().all(|test| test(lexeme)) || !can_start(first, lexeme, context) {
            return None;
        }
        let mut matcher = Matcher { context, reader, margin: lexeme.indent, found: Match::default() };
        let end = matcher.run(&self.pieces, lexeme.span.start)?;
        Some(Match { whole: Span::new(lexeme.span.start, end), ..matcher.found })
    }
}

/// A match starts where its first piece does, and not in the middle of a longer one of that kind.
fn can_start(first: &Piece, lexeme: &Lexeme, context: &Context) -> bool {
    use Token::{Arrow, Assign, Colon, Comma, Dot, Else, Equals, If, In, Lambda, Let, Rec, Semicolon, Then, Var};
    let (previous, before) = lexeme.previous;
    let is_tight = before.end == lexeme.span.start;
    let is_label = previous == Dot && is_tight && starts_atom(lexeme.token);
    match first {
        _ if is_label => false,
        Piece::Hole(Hole::Atom, _) => !(is_tight && previous.ends_phrase()),
        Piece::Text(choices) => {
            choices.iter().any(|choice| context.text[lexeme.span.start as usize..].starts_with(choice))
        }
        Piece::Hole(Hole::Operand | Hole::Pattern, _) => {
            !lexeme.follows_operand() && !matches!(previous, Let | Rec | Var | Lambda)
        }
        Piece::Hole(Hole::Expr, _) => {
            previous.closer().is_some()
                || matches!(previous, Equals | Comma | Semicolon | Colon | Arrow | Assign | If | Then | Else | In)
        }
        _ => true,
    }
}

struct Matcher<'m> {
    context: &'m Context<'m>,
    reader: &'m Reader<'m>,
    margin: usize,
    found: Match,
}

impl Matcher<'_> {
    /// Matches `pieces` from `at`, and gives where they end.
    fn run(&mut self, pieces: &[Piece], at: u32) -> Option<u32> {
        let Some((piece, rest)) = pieces.split_first() else { return Some(at) };
        let start = self.reader.skip_blanks(at);
        match piece {
            Piece::EndOfLine => self.reader.ends_line(at).then(|| self.run(rest, at))?,
            Piece::Blank(is_wanted) => ((start > at) == *is_wanted).then(|| self.run(rest, at))?,
            Piece::FocusStart => {
                self.found.focus.start = start;
                self.run(rest, at)
            }
            Piece::FocusEnd => {
                let begun = self.found.focus.start;
                let end = self.run(rest, at)?;
                self.found.focus = Span::new(begun.min(at), at);
                Some(end)
            }
            Piece::Text(choices) => choices.iter().find_map(|choice| {
                let word = Span::new(start, self.end_of(choice, start)?);
                let end = self.run(rest, word.end)?;
                self.found.words.insert(0, word);
                Some(end)
            }),
            Piece::Ahead(choices) => {
                choices.iter().any(|choice| self.end_of(choice, start).is_some()).then(|| self.run(rest, at))?
            }
            &Piece::Hole(hole, name) => {
                self.fill(hole, name, rest, if let Hole::Block | Hole::Line | Hole::Text = hole { at } else { start })
            }
        }
    }

    /// Matches a hole. It takes as little text as it can, or as much as it can if it is the last piece.
    fn fill(&mut self, hole: Hole, name: &'static str, rest: &[Piece], start: u32) -> Option<u32> {
        if let Some(&(_, earlier)) = self.found.holes.iter().find(|(own, _)| *own == name) {
            return self.run(rest, self.end_of(self.context.slice(earlier), start)?);
        }
        let mut ends = self.ends(hole, start);
        if rest.iter().all(|piece| matches!(piece, Piece::FocusEnd)) {
            ends.reverse();
        }
        ends.into_iter().find_map(|end| {
            self.found.holes.push((name, Span::new(start, end)));
            self.run(rest, end).or_else(|| self.found.holes.pop().and(None))
        })
    }

    /// The end of `wanted`, if that is at `start` and does not stop in the middle of a token.
    fn end_of(&self, wanted: &str, start: u32) -> Option<u32> {
        let end = self.reader.text[start as usize..].starts_with(wanted).then_some(start + wanted.len() as u32)?;
        let mut next = self.reader.token(start)?;
        while next.1.end < end {
            next = self.reader.token(next.1.end)?;
        }
        let is_loose = matches!(next.0, Token::Comment | Token::Invalid | Token::String | Token::TypeVariable);
        (next.1.end == end || is_loose || !wanted.is_ascii()).then_some(end)
    }

    /// Every place where a hole that starts at `start` could end, the nearest first.
    fn ends(&self, hole: Hole, start: u32) -> Vec<u32> {
        let (reader, declared) = (self.reader, self.context.declared);
        let one = |test: &dyn Fn(Token, &str) -> bool| {
            Vec::from_iter(
                reader
                    .token(start)
                    .filter(|&(token, span)| test(token, self.context.slice(span)))
                    .map(|(_, span)| span.end),
            )
        };
        match hole {
            Hole::Name => one(&|token, _| matches!(token, Token::Lower | Token::Upper | Token::Underscore)),
            Hole::Upper => one(&|token, _| token == Token::Upper),
            Hole::Letter => {
                one(&|token, text| matches!(token, Token::Lower | Token::Upper) && text.chars().count() == 1)
            }
            Hole::Number => one(&|token, _| token == Token::Number),
            Hole::Var => one(&|_, text| declared.binding(text) == Some(Binding::Variable)),
            Hole::Defined => one(&|_, text| declared.binding(text) >= Some(Binding::Definition)),
            Hole::Bound => one(&|_, text| declared.binds(text)),
            Hole::Atom => reader.atom(start),
            Hole::Operand => reader.run(start, &[Token::Succ, Token::Pred, Token::IsZero]),
            Hole::Pattern => reader.run(start, &[Token::Succ, Token::Cons, Token::Colon]),
            Hole::Code => {
                reader.run(start, &[]).into_iter().filter(|&end| self.is_code(Span::new(start, end))).collect()
            }
            Hole::Expr => reader.expression(start, self.margin),
            Hole::Block => vec![reader.block(start, self.margin)],
            Hole::List => reader.contents(start),
            Hole::Tuple => Vec::from_iter(
                reader.contents(start).pop().filter(|&end| reader.parts(Span::new(start, end)).len() > 1),
            ),
            Hole::Line | Hole::Text => {
                let rest = &reader.text[start as usize..];
                let rest = if hole == Hole::Line { rest.lines().next().unwrap_or_default() } else { rest };
                // `(*)` is an operator.
                let marks = rest
                    .char_indices()
                    .filter(|(_, c)| !c.is_alphanumeric() && !c.is_whitespace() && !rest.starts_with(')'));
                marks.map(|(at, _)| start + at as u32).collect()
            }
        }
    }

    /// Whether some words are more likely an operand than English.
    fn is_code(&self, span: Span) -> bool {
        let text = self.context.slice(span);
        let mut words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
        text.bytes().all(|c| c.is_ascii_digit() || c == b'_')
            || text.starts_with('(')
            || (!text.starts_with(|c: char| c.is_ascii_digit()) && words.any(|word| self.context.declared.binds(word)))
    }
}
