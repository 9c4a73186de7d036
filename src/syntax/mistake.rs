//! Works out what a person meant from where the parser stopped. It reads the broken item's tokens
//! again, so that a program without mistakes pays nothing for it.

use super::lexer::interpolation;
use super::multiline::{self, Closer, QUOTES};
use super::{KEYWORDS, Token, is_constraint, tokens, tokens_in_context};
use crate::diagnostic::{SyntaxHint, SyntaxProblem};
use crate::source::Span;

const BODY: &str = "`.` or `->` and then the function's body";

pub struct Diagnosis {
    pub span: Span,
    pub problem: SyntaxProblem,
    /// The token that the item still lacks, if that is the trouble.
    pub awaited: Option<Token>,
}

fn tokens_in(text: &str, span: Span) -> impl Iterator<Item = (Token, Span)> {
    let shift = move |inner: Span| Span::new(span.start + inner.start, span.start + inner.end);
    tokens_in_context(&text[span.range()]).into_iter().map(move |(token, at)| (token, shift(at)))
}

/// Diagnoses the item that begins at `start`, where the parser `found` a token (or the end of the
/// file) at `span` and would have taken any of the grammar's `expected` terminals.
pub fn diagnose(text: &str, start: u32, found: Option<Token>, span: Span, expected: &[String]) -> Diagnosis {
    // A string is only whole, and so only has holes, with the rest of its line, or of its lines.
    let line_end = span.end + text[span.end as usize..].split('\n').next().unwrap_or_default().len() as u32;
    let from = start.min(span.start);
    let token_end = tokens(&text[from as usize..]).map(|(_, other)| from + other.end).find(|&end| end >= span.end);
    let all = tokens_in(text, Span::new(from, line_end.max(token_end.unwrap_or(0))));
    let before: Vec<_> = all.take_while(|(_, other)| other.start < span.start).collect();
    let ends_hole = matches!(found, Some(Token::StringMiddle | Token::StringEnd));
    let span = if ends_hole { Span::new(span.start, span.start + 1) } else { span };
    let context = Context { text, before, found, span, expected };
    let plain = |problem| Diagnosis { span, problem, awaited: None };
    if found == Some(Token::Invalid) {
        let (span, problem) = invalid_token(text, span);
        return Diagnosis { span, problem, awaited: None };
    }
    if let Some(problem) = context.definition_without_let() {
        return plain(problem);
    }
    if let Some(diagnosis) = context.lower_case_in_type() {
        return diagnosis;
    }
    let is_escaped_bracket = ends_hole && text[..span.start as usize].ends_with('\\');
    let hint = if is_escaped_bracket { Some(SyntaxHint::EscapedBracket) } else { context.hint() };
    if hint.is_none()
        && let Some(diagnosis) = context.unfinished()
    {
        return diagnosis;
    }
    let mut diagnosis = plain(SyntaxProblem::Unexpected { expected: context.expectation(), hint });
    if found == Some(Token::Semicolon) {
        diagnosis.awaited = context.innermost_open().map(|open| open.awaits);
    }
    diagnosis
}

/// What is wrong with text that is no token.
pub fn invalid_token(text: &str, span: Span) -> (Span, SyntaxProblem) {
    let opener = |length| Span::new(span.start, span.start + length);
    match text[span.range()].chars().next() {
        Some('"') if multiline::opens(&text[span.range()]) => invalid_multiline(text, span),
        Some('"') => (span, SyntaxProblem::UnclosedString),
        Some('/') => (opener(2), SyntaxProblem::UnclosedComment),
        Some('0'..='9') => (span, SyntaxProblem::BadNumber),
        other => (span, SyntaxProblem::BadCharacter(other.unwrap_or(char::REPLACEMENT_CHARACTER))),
    }
}

/// What is wrong with a string over several lines that is no token.
fn invalid_multiline(text: &str, span: Span) -> (Span, SyntaxProblem) {
    let string = &text[span.range()];
    let at =
        |offset: usize, length: usize| Span::from(span.start as usize + offset..span.start as usize + offset + length);
    if Closer::find(string).is_none() {
        let inner = string.match_indices(QUOTES).nth(1).map(|(offset, _)| at(offset, QUOTES.len()));
        return (at(0, QUOTES.len()), SyntaxProblem::UnclosedMultiline { inner });
    }
    // The last of its own pieces ends in the hole that is not closed.
    let (mut depth, mut hole_start) = (0, 0);
    interpolation::cut(string, |token, piece| {
        depth += i32::from(token == Token::StringStart) - i32::from(token == Token::StringEnd);
        if depth == 1 && matches!(token, Token::StringStart | Token::StringMiddle) {
            hole_start = piece.end as usize;
        }
    });
    (at(hole_start - 2, 2), SyntaxProblem::UnclosedHole)
}

struct Context<'a> {
    text: &'a str,
    before: Vec<(Token, Span)>,
    found: Option<Token>,
    span: Span,
    expected: &'a [String],
}

/// A construct that has begun and awaits its next part.
#[derive(Clone, Copy)]
struct Open {
    span: Span,
    awaits: Token,
}

impl Context<'_> {
    fn expects(&self, terminal: &str) -> bool {
        self.expected.iter().any(|expected| expected.trim_matches('"') == terminal)
    }

    fn previous(&self, back: usize) -> Option<Token> {
        self.before.iter().rev().nth(back).map(|(token, _)| *token)
    }

    fn found_text(&self) -> &str {
        &self.text[self.span.range()]
    }

    fn is_mid_line(&self) -> bool {
        self.text[self.span.end as usize..].chars().next().is_some_and(|next| next != '\n')
    }

    fn innermost_open(&self) -> Option<Open> {
        let mut open: Vec<Open> = Vec::new();
        let mut previous = None;
        for &(token, span) in &self.before {
            let awaited = open.last().map(|innermost| innermost.awaits);
            match token {
                Token::Then if awaited == Some(token) => open.last_mut()?.awaits = Token::Else,
                Token::With if awaited == Some(token) => open.last_mut()?.awaits = Token::End,
                // The `if` was a guard.
                Token::Arrow
                    if awaited == Some(Token::Then)
                        && open.iter().rev().nth(1).is_some_and(|outer| outer.awaits == Token::End) =>
                {
                    _ = open.pop()
                }
                _ if awaited == Some(token) => _ = open.pop(),
                Token::StringStart => open.push(Open { span, awaits: Token::StringEnd }),
                Token::Semicolon => while open.pop_if(|innermost| innermost.awaits != Token::CloseBrace).is_some() {},
                Token::If => open.push(Open { span, awaits: Token::Then }),
                Token::Match => open.push(Open { span, awaits: Token::With }),
                Token::Let if !matches!(previous, None | Some(Token::Pub | Token::Semicolon | Token::OpenBrace)) => {
                    open.push(Open { span, awaits: Token::In });
                }
                _ => open.extend(token.closer().map(|awaits| Open { span, awaits })),
            }
            previous = Some(token);
        }
        open.pop()
    }

    /// Something that ends a phrase has come where an open construct needs its next part.
    fn unfinished(&self) -> Option<Diagnosis> {
        let open = self.innermost_open()?;
        let ends_phrase = self.found.is_none_or(|token| {
            use Token::{Bar, Else, End, In, Semicolon, StringEnd, StringMiddle, Then};
            token.is_closer() || matches!(token, Semicolon | End | In | Then | Else | Bar | StringMiddle | StringEnd)
        });
        let lacks = open.awaits.spelling();
        let could_finish = self.expects(lacks) || (self.found.is_none() && open.awaits == Token::CloseBrace);
        let after = self.before.last()?.1.end;
        (ends_phrase && could_finish).then_some(Diagnosis {
            span: self.span,
            problem: SyntaxProblem::Unfinished { opener: open.span, lacks, after },
            awaited: Some(open.awaits),
        })
    }

    /// In a type, the parser takes a lower-case name for a module, and only stops after it, or
    /// after the `.` that follows.
    fn lower_case_in_type(&self) -> Option<Diagnosis> {
        let back = usize::from(self.previous(0) == Some(Token::Dot));
        let is_qualifier = self.expected.len() == 1 && self.expects([".", "UPPER"][back]);
        let &(_, span) =
            self.before.iter().rev().nth(back).filter(|(token, _)| *token == Token::Lower && is_qualifier)?;
        let is_annotated_lambda =
            |tokens: &[(Token, Span)]| matches!(tokens, [(Token::Lambda, _), _, (Token::Colon, _)]);
        let problem = if self.previous(back + 1).is_some_and(Token::ends_phrase)
            && self.before.windows(3).any(is_annotated_lambda)
        {
            SyntaxProblem::Unexpected { expected: vec![BODY], hint: None }
        } else {
            let is_constraint = is_constraint(&self.text[span.range()]);
            let hint = if is_constraint { SyntaxHint::ConstraintNeedsBrackets } else { SyntaxHint::LowerCaseType };
            SyntaxProblem::Unexpected { expected: vec!["a type"], hint: Some(hint) }
        };
        Some(Diagnosis { span, problem, awaited: None })
    }

    /// `x = 1` or `f x = x`.
    fn definition_without_let(&self) -> Option<SyntaxProblem> {
        let name = self.before.first()?.1;
        let in_head = |token| {
            use Token::{CloseParen, Colon, Comma, Dollar, Lower, OpenParen, Upper};
            matches!(token, Lower | Upper | OpenParen | CloseParen | Comma | Colon | Dollar)
        };
        let is_head = matches!(self.before[0].0, Token::Lower | Token::Upper)
            && self.before.iter().all(|(token, _)| in_head(*token))
            && self.innermost_open().is_none();
        (self.found == Some(Token::Equals) && is_head).then_some(SyntaxProblem::DefinitionWithoutLet { name })
    }

    fn hint(&self) -> Option<SyntaxHint> {
        let found = self.found?;
        let replace = |with| SyntaxHint::Replace(self.span, with);
        let awaited = self.innermost_open().map(|open| open.awaits);
        let wants_name = self.expects("LOWER") && !self.expects("NUMBER");
        Some(match found {
            Token::Equals if self.expects("->") && self.expects("LOWER") && !self.expects("==") => replace("->"),
            Token::Equals if awaited == Some(Token::Then) => replace("=="),
            Token::Equals if self.expects(":") && !self.expects("==") => replace(":"),
            Token::Equals if self.expects("==") => SyntaxHint::EqualsInExpression,
            Token::Colon | Token::EqualEqual | Token::Arrow | Token::Assign if self.expects("=") => replace("="),
            _ if awaited.is_none() && (found.is_closer() || found == Token::End) && self.expects(";") => {
                SyntaxHint::StrayCloser { is_doubled: self.previous(0) == Some(found) }
            }
            Token::Semicolon if awaited == Some(Token::CloseSquare) && self.expects(",") && self.is_mid_line() => {
                replace(",")
            }
            Token::Var if self.previous(0) == Some(Token::Pub) => SyntaxHint::PublicVar,
            Token::Lower if self.expects("UPPER") && !self.expects("LOWER") => SyntaxHint::NeedsCapital,
            Token::Upper if wants_name && !self.expects("UPPER") => SyntaxHint::NeedsLowerCase,
            _ if self.expects("TYPE_VARIABLE") && self.previous(0) == Some(Token::Colon) => return None,
            _ if wants_name && KEYWORDS.contains(&self.found_text()) && !self.expects(";") => SyntaxHint::Keyword,
            _ if self.previous(0) == Some(Token::With) && self.expects("|") => SyntaxHint::ArmNeedsBar,
            _ => return None,
        })
    }

    /// What could have come here, in a person's words.
    fn expectation(&self) -> Vec<&'static str> {
        const PUNCTUATION: [(&str, &str); 15] = [
            ("=", "`=`"),
            ("->", "`->`"),
            ("as", "`as`"),
            ("then", "`then`"),
            ("else", "`else`"),
            ("with", "`with`"),
            ("in", "`in`"),
            ("|", "`|`"),
            ("end", "`end`"),
            (",", "`,`"),
            (")", "`)`"),
            ("STRING_END", "`)`"),
            ("]", "`]`"),
            ("}", "`}`"),
            (";", "`;`"),
        ];
        let after_phrase = self.previous(0).is_some_and(|token| token.ends_phrase() || token == Token::Underscore);
        if after_phrase {
            let mut words: Vec<_> =
                PUNCTUATION.iter().filter(|(terminal, _)| self.expects(terminal)).map(|(_, words)| *words).collect();
            // Any pattern could go on with these, which are seldom what is missing.
            if self.expects("::") && !self.expects("==") {
                words.retain(|words| *words != "`as`" && (*words != "`|`" || self.expects("->")));
            }
            if self.expects("ANNOTATION_END") || (self.expects("->") && self.expects("$")) {
                words = vec![BODY];
            }
            if !words.is_empty() {
                return words;
            }
        }
        vec![match () {
            () if self.expects("λ") => "an expression",
            () if self.expects("NUMBER") => "a pattern",
            () if self.expects("TYPE_VARIABLE") && self.expects("UPPER") => "a type",
            () if self.expects("TYPE_VARIABLE") => "a type variable such as `'a`",
            () if self.expects("STRING") => "a file's path in double quotes",
            () if self.previous(0) == Some(Token::Lambda) => "a parameter",
            () if self.expects("LOWER") => "a name",
            () if self.expects("UPPER") => "a name that starts with a capital",
            () if self.expects("let") => "`let`, `type` or `alias`",
            () if self.expects("|") => "`|`",
            () if self.expects(":") => "`:` and a type",
            () => "`;`",
        }]
    }
}

/// The names that a broken item would probably have declared.
pub fn declared_names(text: &str, item: Span) -> Vec<Span> {
    let mut tokens: Vec<_> = tokens_in(text, item).skip_while(|(token, _)| *token == Token::Pub).collect();
    if matches!(tokens[..], [(Token::Lower, _), (Token::Type, _), ..]) {
        tokens.remove(0);
    }
    let is_name = |token: Token| matches!(token, Token::Lower | Token::Upper);
    let names = |part: &[(Token, Span)]| {
        part.iter().filter(|(token, _)| is_name(*token)).map(|(_, span)| *span).collect::<Vec<_>>()
    };
    let head = tokens.split(|(token, _)| *token == Token::Equals).next().unwrap_or_default();
    let after = |keywords: &[Token]| {
        let pairs = tokens.windows(2).filter(|pair| keywords.contains(&pair[0].0) && is_name(pair[1].0));
        pairs.map(|pair| pair[1].1).collect::<Vec<_>>()
    };
    match tokens[..] {
        [(Token::Type, _), _, (Token::As, _), ..] => Vec::new(),
        [(Token::Type, _), ..] => after(&[Token::Type, Token::And, Token::Equals, Token::Bar]),
        [(Token::Import, _), ..] => after(&[Token::As]),
        [(Token::Let, _), (Token::OpenParen | Token::OpenBrace, _), ..] => names(head),
        // Every `let`, since the junk of a broken item can swallow the next one.
        [(Token::Let | Token::Var | Token::Alias, _), ..] => {
            after(&[Token::Let, Token::Var, Token::Alias, Token::Rec, Token::And, Token::Dollar])
        }
        [(first, name), ..] if is_name(first) && head.len() < tokens.len() => vec![name],
        _ => after(&[Token::Let, Token::Rec, Token::Var]),
    }
}
