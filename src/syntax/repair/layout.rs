//! What the indentation says. It means nothing to the language, but it shows where the writer
//! thought that things end.

use super::context::{Context, Lexeme};
use super::hypothesis::Hypothesis;
use super::phrase::starts_atom;
use crate::diagnostic::{Candidate, Code, Diagnostic, Edit, Role, SyntaxProblem};
use crate::source::Span;
use crate::syntax::Token;

/// How many places are tried for one missing token.
const PLACES: usize = 4;

pub fn hypotheses(context: &Context, error: &Diagnostic) -> Vec<Hypothesis> {
    let lexemes: Vec<&Lexeme> = context.lexemes.iter().filter(|lexeme| lexeme.token != Token::Comment).collect();
    let before = &lexemes[..lexemes.partition_point(|lexeme| lexeme.span.start <= error.primary.span.start)];
    let mut hypotheses = Vec::new();
    if error.code.is_of_syntax() {
        hypotheses.extend(missing_in(context, before, error));
        hypotheses.extend(closers(context, before, error));
    }
    hypotheses.extend(semicolons(&lexemes, error));
    hypotheses
}

fn hypothesis(title: String, edits: Vec<Edit>, rewording: Diagnostic) -> Hypothesis {
    Hypothesis {
        candidate: Some(Candidate::new(Role::Step, title, edits)),
        rewording: Some(rewording),
        ..Hypothesis::default()
    }
}

/// A `;` before each line that starts no further right than the statement above it.
fn semicolons(lexemes: &[&Lexeme], error: &Diagnostic) -> Option<Hypothesis> {
    use Token::{Alias, If, Import, Lambda, Let, Match, OpenBrace, Pub, Semicolon, Succ, Type, Var};
    let (mut gaps, mut margins) = (Vec::new(), rustc_hash::FxHashMap::default());
    for lexeme in lexemes.iter().filter(|lexeme| matches!(lexeme.within.opener, Semicolon | OpenBrace)) {
        let can_start = starts_atom(lexeme.token)
            || matches!(lexeme.token, Let | Var | Pub | Type | Alias | Import | If | Match | Lambda | Succ);
        let block = (lexeme.within.opener == OpenBrace).then_some(lexeme.within.index);
        let margin = margins.entry(block).or_insert(lexeme.indent);
        if matches!(lexeme.previous.0, Semicolon | OpenBrace) {
            *margin = lexeme.indent;
        } else if lexeme.starts_line && lexeme.indent <= *margin && lexeme.previous.0.ends_phrase() && can_start {
            gaps.push(*lexeme);
        }
    }
    let first = gaps.first().filter(|gap| gap.previous.1.end <= error.primary.span.end)?;
    let place = Span::at(first.previous.1.end);
    let mut rewording =
        Diagnostic::new(&error.primary.file, place, SyntaxProblem::MissingSemicolon { next: first.span });
    let candidate = rewording.candidates.pop()?;
    let everywhere = gaps.iter().map(|gap| Edit::insert(gap.previous.1.end, ";")).collect();
    Some(Hypothesis {
        candidate: Some(candidate),
        everywhere: Some(everywhere),
        rewording: Some(rewording),
        ..Hypothesis::default()
    })
}

/// A `let` inside an expression, with a line under it that reads as its body.
fn missing_in(context: &Context, before: &[&Lexeme], error: &Diagnostic) -> Option<Hypothesis> {
    let mut open = Vec::new();
    for (index, lexeme) in before.iter().enumerate() {
        match lexeme.token {
            Token::Let
                if !matches!(lexeme.previous.0, Token::Semicolon | Token::OpenBrace | Token::Pub) && index > 0 =>
            {
                open.push(index)
            }
            Token::In => _ = open.pop(),
            _ => {}
        }
    }
    let keyword = before[*open.first()?];
    let is_body = |lexeme: &&&Lexeme| lexeme.starts_line && lexeme.indent == keyword.indent && keyword.starts_line;
    let edit = match (before[open[0] + 1..].iter().find(is_body), before.last()?) {
        (Some(body), _) if body.previous.0.ends_phrase() => Edit::insert(body.previous.1.end, " in"),
        (_, last) if last.token == Token::Semicolon => {
            let rest = &context.text[last.span.end as usize..];
            let next = (context.text.len() - rest.trim_start().len()) as u32;
            let is_under =
                !context.text[last.span.end as usize..next as usize].contains('\n') || context.indent_at(next) > 0;
            is_under.then(|| Edit::replace(last.span, " in"))?
        }
        _ => return None,
    };
    let problem = SyntaxProblem::Unfinished { opener: keyword.span, lacks: "in", after: edit.span.start };
    let found = if edit.span.range().is_empty() { before[open[0] + 1..].iter().find(is_body)?.span } else { edit.span };
    let title = if edit.span.range().is_empty() { "add the `in`" } else { "write `in` instead of `;`" };
    Some(hypothesis(title.to_owned(), vec![edit], Diagnostic::new(&error.primary.file, found, problem)))
}

/// A bracket or a `match` that is still open at a line which is no longer indented under it.
fn closers(context: &Context, before: &[&Lexeme], error: &Diagnostic) -> Vec<Hypothesis> {
    let (mut open, mut places) = (Vec::<Open>::new(), Vec::new());
    // On one line, any arm of an inner `match` could be the outer one's.
    let mut arms = Vec::new();
    let mut line_start = Token::Semicolon;
    for &lexeme in before {
        if lexeme.starts_line {
            line_start = lexeme.token;
            while let Some(inner) = open.pop_if(|inner| inner.is_left_by(lexeme)) {
                places.push((inner, lexeme));
            }
        }
        match (lexeme.token, open.len(), open.last_mut()) {
            (Token::Bar, depth, Some(inner)) if inner.closer == Token::End => {
                arms.extend((inner.has_arm && depth > 1).then_some((*inner, lexeme)));
                inner.has_arm = true;
            }
            (token, _, Some(inner)) if inner.closer == token => _ = open.pop(),
            (token, ..) => {
                let closer = if token == Token::Match { Some(Token::End) } else { token.closer() };
                open.extend(closer.map(|closer| Open {
                    lexeme,
                    closer,
                    is_in_arm: line_start == Token::Bar,
                    has_arm: false,
                }));
            }
        }
    }
    if error.code == Code::Unfinished {
        places.extend(arms.into_iter().rev().filter(|(_, lexeme)| !lexeme.starts_line));
    }
    let is_inner = |inner: &Open| inner.lexeme.within.opener != Token::Semicolon;
    let closing = |(inner, next): (Open, &Lexeme)| {
        let (at, lacks) = (next.previous.1.end, inner.closer.spelling());
        let is_own_line = matches!(inner.closer, Token::End | Token::CloseBrace)
            && context.slice(Span::new(inner.lexeme.span.end, at)).contains('\n');
        let lead_in = match inner.closer {
            _ if is_own_line => format!("\n{}", " ".repeat(inner.lexeme.indent + 2 * usize::from(inner.is_in_arm))),
            Token::End => " ".to_owned(),
            _ => String::new(),
        };
        let at = if next.previous.0 == Token::Semicolon && inner.closer != Token::CloseBrace {
            next.previous.1.start
        } else {
            at
        };
        let rewording = if is_inner(&inner) || inner.closer == Token::CloseBrace {
            Diagnostic::new(&error.primary.file, inner.lexeme.span, SyntaxProblem::UnfinishedInside { lacks, at })
        } else {
            Diagnostic::new(
                &error.primary.file,
                next.span,
                SyntaxProblem::Unfinished { opener: inner.lexeme.span, lacks, after: at },
            )
        };
        hypothesis(format!("add the `{lacks}`"), vec![Edit::insert(at, lead_in + lacks)], rewording)
    };
    places.into_iter().take(PLACES).map(closing).collect()
}

#[derive(Clone, Copy)]
struct Open<'s> {
    lexeme: &'s Lexeme,
    closer: Token,
    /// Whether its line starts with the `|` of an outer `match`.
    is_in_arm: bool,
    has_arm: bool,
}

impl Open<'_> {
    /// Whether `first`, the first token of a line, stands outside this.
    fn is_left_by(&self, first: &Lexeme) -> bool {
        let continues = match first.token {
            Token::Bar if self.closer == Token::End => !(self.is_in_arm && self.has_arm),
            Token::End if self.is_in_arm => false,
            token => token == self.closer || matches!(token, Token::With | Token::Comma | Token::Bar | Token::Pipe),
        };
        first.indent < self.lexeme.indent || (first.indent == self.lexeme.indent && !continues)
    }
}
