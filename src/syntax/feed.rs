//! The tokens as the parser wants them: no comments, the holes of strings opened, those marked whose
//! meaning depends on their place, and a `;` supplied where one is plainly missing. It looks ahead
//! one top-level item at a time.

use logos::{Lexer, Logos};

use super::annotation::mark_annotation_ends;
use super::lexer::interpolation;
use super::{Token, inner_tokens, label};
use crate::diagnostic::{Reporter, Stopped, SyntaxProblem};
use crate::limits;
use crate::number::Domains;
use crate::source::Span;

pub struct Feed<'f> {
    lexer: Lexer<'f, Token>,
    item: Vec<(Token, Span)>,
    next: usize,
    comments: Vec<Span>,
    problems: Vec<(Span, SyntaxProblem)>,
}

impl<'f> Feed<'f> {
    pub fn new(text: &'f str) -> Self {
        Self { lexer: Token::lexer(text), item: Vec::new(), next: 0, comments: Vec::new(), problems: Vec::new() }
    }

    /// Reports what the feed found wrong, and gives the comments that it passed over.
    pub fn finish(self, reporter: &mut Reporter) -> Vec<Span> {
        for (span, problem) in self.problems {
            reporter.report(span, problem);
        }
        self.comments
    }

    fn read_item(&mut self) -> Result<(), Stopped> {
        self.item.clear();
        self.next = 0;
        let (mut brackets, mut braces) = (0_usize, 0_usize);
        let mut may_lack_semicolon = false;
        while let Some(token) = self.lexer.next() {
            let (token, span) = (token.unwrap_or(Token::Invalid), Span::from(self.lexer.span()));
            match token {
                Token::Comment => {
                    self.comments.push(span);
                    continue;
                }
                Token::OpenParen | Token::OpenSquare | Token::OpenBrace => {
                    brackets += 1;
                    braces += usize::from(token == Token::OpenBrace);
                    if brackets > limits::BRACKET_DEPTH {
                        self.problems.push((span, SyntaxProblem::BracketsTooDeep));
                        return Err(Stopped);
                    }
                }
                Token::CloseParen | Token::CloseSquare | Token::CloseBrace => {
                    brackets = brackets.saturating_sub(1);
                    braces = braces.saturating_sub(usize::from(token == Token::CloseBrace));
                }
                Token::String => {
                    let keep = |part, span| self.item.extend((part != Token::Comment).then_some((part, span)));
                    interpolation::opened(self.lexer.source(), (token, span), keep);
                    continue;
                }
                Token::Let | Token::Var | Token::Pub | Token::Type | Token::Alias | Token::Import => {
                    may_lack_semicolon |= match self.item[..] {
                        [.., (Token::Dot, dot), (_, label)] if dot.end == label.start => true,
                        [.., (last, _)] => last.ends_phrase(),
                        [] => false,
                    };
                }
                _ => {}
            }
            self.item.push((token, span));
            if token == Token::Semicolon && braces == 0 {
                break;
            }
        }
        mark(self.lexer.source(), &mut self.item);
        if may_lack_semicolon {
            self.supply_semicolons();
        }
        Ok(())
    }

    fn supply_semicolons(&mut self) {
        let (gaps, is_balanced) = missing_semicolons(self.lexer.source(), &self.item);
        let mut gaps = gaps.into_iter().peekable();
        for (index, (token, span)) in std::mem::take(&mut self.item).into_iter().enumerate() {
            if gaps.next_if_eq(&index).is_some()
                && let Some(&(_, last)) = self.item.last()
            {
                // If a bracket is never closed, that is the mistake, and the parser reports it.
                if is_balanced {
                    self.problems.push((Span::at(last.end), SyntaxProblem::MissingSemicolon { next: span }));
                }
                self.item.push((Token::Semicolon, Span::at(last.end)));
            }
            self.item.push((token, span));
        }
    }
}

/// If `word` is a constrained variable when it stands in a type, its kind: `number` for `number2`.
#[inline]
pub fn constraint_kind(word: &str) -> Option<&str> {
    let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
    (stem.len() > 3 && (stem == "data" || Domains::named(stem).is_some())).then_some(stem)
}

#[inline]
pub fn is_constraint(word: &str) -> bool {
    constraint_kind(word).is_some()
}

fn mark(text: &str, tokens: &mut [(Token, Span)]) {
    if let [(Token::Pub, _), (word, span), (Token::Type, _), ..] = tokens
        && &text[span.range()] == "opaque"
    {
        *word = Token::Opaque;
    }
    label::mark_fields(text, tokens);
    mark_annotation_ends(tokens);
    label::mark_accesses(text, tokens);
}

/// The tokens of a short text, without comments, in which a keyword that is a label is a name.
pub fn tokens_in_context(text: &str) -> Vec<(Token, Span)> {
    let mut tokens: Vec<_> = inner_tokens(text).filter(|(token, _)| *token != Token::Comment).collect();
    label::mark_fields(text, &mut tokens);
    label::mark_accesses(text, &mut tokens);
    tokens
}

/// The indices of tokens that can only start an item, yet follow the end of another; and whether
/// every bracket is closed.
fn missing_semicolons(text: &str, tokens: &[(Token, Span)]) -> (Vec<usize>, bool) {
    /// A bracket or `match`, with the item keywords in it that no `in` has claimed.
    struct Scope {
        holds_items: bool,
        unclaimed: Vec<usize>,
    }

    let mut gaps = Vec::new();
    let mut settle = |scope: &mut Scope| {
        for index in scope.unclaimed.drain(..).filter(|&index| scope.holds_items && index > 0) {
            match tokens[index - 1].0 {
                Token::Semicolon | Token::OpenBrace | Token::Pub | Token::Opaque => {}
                before if before.ends_phrase() => gaps.push(index),
                // This `let` is inside an expression, so what is missing is its `in`.
                _ => break,
            }
        }
    };
    let mut scope = Scope { holds_items: true, unclaimed: Vec::new() };
    let mut outer = Vec::new();
    for (index, &(token, span)) in tokens.iter().enumerate() {
        match token {
            Token::Let => scope.unclaimed.push(index),
            // In the middle of a line, one of these is more likely a keyword used as a name.
            Token::Var | Token::Pub | Token::Type | Token::Alias | Token::Import
                if index > 0 && text[tokens[index - 1].1.end as usize..span.start as usize].contains('\n') =>
            {
                scope.unclaimed.push(index);
            }
            Token::In => _ = scope.unclaimed.pop(),
            Token::Semicolon => settle(&mut scope),
            Token::OpenParen | Token::OpenSquare | Token::OpenBrace | Token::Match => {
                let inner = Scope { holds_items: token == Token::OpenBrace, unclaimed: Vec::new() };
                outer.push(std::mem::replace(&mut scope, inner));
            }
            Token::CloseParen | Token::CloseSquare | Token::CloseBrace | Token::End => {
                if let Some(enclosing) = outer.pop() {
                    settle(&mut std::mem::replace(&mut scope, enclosing));
                }
            }
            _ => {}
        }
    }
    settle(&mut scope);
    gaps.sort_unstable();
    (gaps, outer.is_empty())
}

impl Iterator for Feed<'_> {
    type Item = Result<(u32, Token, u32), Stopped>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if self.next == self.item.len()
            && let Err(stopped) = self.read_item()
        {
            return Some(Err(stopped));
        }
        let &(token, span) = self.item.get(self.next)?;
        self.next += 1;
        let is_constraint = token == Token::Lower && is_constraint(&self.lexer.source()[span.range()]);
        Some(Ok((span.start, if is_constraint { Token::Constraint } else { token }, span.end)))
    }
}
