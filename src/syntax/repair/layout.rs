//! What the indentation says. It means nothing to the language, but it shows where the writer
//! thought that things end.

use super::lead::Lead;
use super::phrase::starts_atom;
use super::scene::{Scene, Spot};
use crate::diagnostic::{Candidate, Code, Diagnostic, Edit, Role, SyntaxProblem};
use crate::source::Span;
use crate::syntax::Token;

/// How many places are tried for one missing token.
const PLACES: usize = 4;

pub fn leads(scene: &Scene, error: &Diagnostic) -> Vec<Lead> {
    let spots: Vec<&Spot> = scene.spots.iter().filter(|spot| spot.token != Token::Comment).collect();
    let before = &spots[..spots.partition_point(|spot| spot.span.start <= error.primary.span.start)];
    let mut leads = Vec::new();
    if error.code.is_of_syntax() {
        leads.extend(missing_in(scene, before, error));
        leads.extend(closers(scene, before, error));
    }
    leads.extend(semicolons(&spots, error));
    leads
}

fn lead(title: String, edits: Vec<Edit>, retelling: Diagnostic) -> Lead {
    Lead { candidate: Some(Candidate::new(Role::Step, title, edits)), retelling: Some(retelling), ..Lead::default() }
}

/// A `;` before each line that starts no further right than the statement above it.
fn semicolons(spots: &[&Spot], error: &Diagnostic) -> Option<Lead> {
    use Token::{Alias, If, Import, Lambda, Let, Match, OpenBrace, Pub, Semicolon, Succ, Type, Var};
    let (mut gaps, mut margins) = (Vec::new(), rustc_hash::FxHashMap::default());
    for spot in spots.iter().filter(|spot| matches!(spot.within.opener, Semicolon | OpenBrace)) {
        let can_start = starts_atom(spot.token)
            || matches!(spot.token, Let | Var | Pub | Type | Alias | Import | If | Match | Lambda | Succ);
        let block = (spot.within.opener == OpenBrace).then_some(spot.within.index);
        let margin = margins.entry(block).or_insert(spot.indent);
        if matches!(spot.previous.0, Semicolon | OpenBrace) {
            *margin = spot.indent;
        } else if spot.starts_line && spot.indent <= *margin && spot.previous.0.ends_phrase() && can_start {
            gaps.push(*spot);
        }
    }
    let first = gaps.first().filter(|gap| gap.previous.1.end <= error.primary.span.end)?;
    let place = Span::at(first.previous.1.end);
    let mut retelling =
        Diagnostic::new(&error.primary.file, place, SyntaxProblem::MissingSemicolon { next: first.span });
    let candidate = retelling.candidates.pop()?;
    let everywhere = gaps.iter().map(|gap| Edit::insert(gap.previous.1.end, ";")).collect();
    Some(Lead {
        candidate: Some(candidate),
        everywhere: Some(everywhere),
        retelling: Some(retelling),
        ..Lead::default()
    })
}

/// A `let` inside an expression, with a line under it that reads as its body.
fn missing_in(scene: &Scene, before: &[&Spot], error: &Diagnostic) -> Option<Lead> {
    let mut open = Vec::new();
    for (index, spot) in before.iter().enumerate() {
        match spot.token {
            Token::Let if !matches!(spot.previous.0, Token::Semicolon | Token::OpenBrace | Token::Pub) && index > 0 => {
                open.push(index)
            }
            Token::In => _ = open.pop(),
            _ => {}
        }
    }
    let keyword = before[*open.first()?];
    let is_body = |spot: &&&Spot| spot.starts_line && spot.indent == keyword.indent && keyword.starts_line;
    let edit = match (before[open[0] + 1..].iter().find(is_body), before.last()?) {
        (Some(body), _) if body.previous.0.ends_phrase() => Edit::insert(body.previous.1.end, " in"),
        (_, last) if last.token == Token::Semicolon => {
            let rest = &scene.text[last.span.end as usize..];
            let next = (scene.text.len() - rest.trim_start().len()) as u32;
            let is_under =
                !scene.text[last.span.end as usize..next as usize].contains('\n') || scene.indent_at(next) > 0;
            is_under.then(|| Edit::replace(last.span, " in"))?
        }
        _ => return None,
    };
    let problem = SyntaxProblem::Unfinished { opener: keyword.span, lacks: "in", after: edit.span.start };
    let found = if edit.span.range().is_empty() { before[open[0] + 1..].iter().find(is_body)?.span } else { edit.span };
    let title = if edit.span.range().is_empty() { "add the `in`" } else { "write `in` instead of `;`" };
    Some(lead(title.to_owned(), vec![edit], Diagnostic::new(&error.primary.file, found, problem)))
}

/// A bracket or a `match` that is still open at a line which is no longer indented under it.
fn closers(scene: &Scene, before: &[&Spot], error: &Diagnostic) -> Vec<Lead> {
    let (mut open, mut places) = (Vec::<Open>::new(), Vec::new());
    // On one line, any arm of an inner `match` could be the outer one's.
    let mut arms = Vec::new();
    let mut line_start = Token::Semicolon;
    for &spot in before {
        if spot.starts_line {
            line_start = spot.token;
            while let Some(inner) = open.pop_if(|inner| inner.is_left_by(spot)) {
                places.push((inner, spot));
            }
        }
        match (spot.token, open.len(), open.last_mut()) {
            (Token::Bar, depth, Some(inner)) if inner.closer == Token::End => {
                arms.extend((inner.has_arm && depth > 1).then_some((*inner, spot)));
                inner.has_arm = true;
            }
            (token, _, Some(inner)) if inner.closer == token => _ = open.pop(),
            (token, ..) => {
                let closer = if token == Token::Match { Some(Token::End) } else { token.closer() };
                open.extend(closer.map(|closer| Open {
                    spot,
                    closer,
                    is_in_arm: line_start == Token::Bar,
                    has_arm: false,
                }));
            }
        }
    }
    if error.code == Code::Unfinished {
        places.extend(arms.into_iter().rev().filter(|(_, spot)| !spot.starts_line));
    }
    let is_inner = |inner: &Open| inner.spot.within.opener != Token::Semicolon;
    let closing = |(inner, next): (Open, &Spot)| {
        let (at, lacks) = (next.previous.1.end, inner.closer.spelling());
        let is_own_line = matches!(inner.closer, Token::End | Token::CloseBrace)
            && scene.slice(Span::new(inner.spot.span.end, at)).contains('\n');
        let lead_in = match inner.closer {
            _ if is_own_line => format!("\n{}", " ".repeat(inner.spot.indent + 2 * usize::from(inner.is_in_arm))),
            Token::End => " ".to_owned(),
            _ => String::new(),
        };
        let at = if next.previous.0 == Token::Semicolon && inner.closer != Token::CloseBrace {
            next.previous.1.start
        } else {
            at
        };
        let retelling = if is_inner(&inner) || inner.closer == Token::CloseBrace {
            Diagnostic::new(&error.primary.file, inner.spot.span, SyntaxProblem::UnfinishedInside { lacks, at })
        } else {
            Diagnostic::new(
                &error.primary.file,
                next.span,
                SyntaxProblem::Unfinished { opener: inner.spot.span, lacks, after: at },
            )
        };
        lead(format!("add the `{lacks}`"), vec![Edit::insert(at, lead_in + lacks)], retelling)
    };
    places.into_iter().take(PLACES).map(closing).collect()
}

#[derive(Clone, Copy)]
struct Open<'s> {
    spot: &'s Spot,
    closer: Token,
    /// Whether its line starts with the `|` of an outer `match`.
    is_in_arm: bool,
    has_arm: bool,
}

impl Open<'_> {
    /// Whether `first`, the first token of a line, stands outside this.
    fn is_left_by(&self, first: &Spot) -> bool {
        let continues = match first.token {
            Token::Bar if self.closer == Token::End => !(self.is_in_arm && self.has_arm),
            Token::End if self.is_in_arm => false,
            token => token == self.closer || matches!(token, Token::With | Token::Comma | Token::Bar | Token::Pipe),
        };
        first.indent < self.spot.indent || (first.indent == self.spot.indent && !continues)
    }
}
