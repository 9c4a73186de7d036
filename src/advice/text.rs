//! Comments and strings that another language would read as code.

use super::scope::Scopes;
use crate::diagnostic::{Advice, Reporter};
use crate::library::{PARTS, Prefix};
use crate::number::RadixLiteral;
use crate::source::Span;
use crate::syntax::{Expr, ExprId, Token, tokens};
use crate::types::{Base, Module, Node};

pub fn advise(module: &Module, reporter: &mut Reporter) {
    let reader = Reader { module, scopes: Scopes::new(&module.tree, module.file.text.len()) };
    let suspects = module.tree.comments.iter().filter_map(|&comment| reader.suspect(comment));
    for (end, span, advice) in suspects {
        if reader.could_be_number(end) {
            reporter.report(span, advice);
        }
    }
    if !module.file.text.contains("${") {
        return;
    }
    for (_, &(_, string)) in module.tree.exprs.iter().filter(|(_, (expr, _))| matches!(expr, Expr::String(_))) {
        let holes = reader.placeholders(string);
        if let Some(&first) = holes.first() {
            reporter.report(first, Advice::Placeholder { string, holes });
        }
    }
}

struct Reader<'m> {
    module: &'m Module,
    scopes: Scopes<'m>,
}

impl Reader<'_> {
    /// The advice for a comment that may be meant as an operator, with the offset at which its left operand would
    /// end.
    fn suspect(&self, comment: Span) -> Option<(u32, Span, Advice)> {
        let (before, text) = (&self.module.file.text[..comment.start as usize], self.module.file.slice(comment));
        let is_word = |c: char| c.is_alphanumeric() && c != 'λ' || matches!(c, '_' | '\'');
        if let Some(rest) = text.strip_prefix("--") {
            let name = &before[before.trim_end_matches(is_word).len()..];
            let is_bare = rest.trim().is_empty() || rest.trim_start().starts_with([';', ')', '}', ',']);
            let span = Span::new(comment.start - name.len() as u32, comment.start + 2);
            return (is_bare && self.scopes.has(name, comment.start)).then_some((
                comment.start,
                span,
                Advice::CommentLikeDecrement,
            ));
        }
        // A comment that is set off by more than one blank is being lined up with others.
        let operand = before.strip_suffix(' ').unwrap_or(before);
        let (end, rest) = (operand.len() as u32, text.strip_prefix("//")?);
        let follows_operand = operand.ends_with(|c| is_word(c) || matches!(c, ')' | ']'));
        (follows_operand && self.is_expression(rest.strip_prefix('=').unwrap_or(rest), end)).then_some((
            end,
            comment,
            Advice::CommentLikeDivision,
        ))
    }

    /// Whether an expression that is a number, or could be any type, ends at `end`.
    fn could_be_number(&self, end: u32) -> bool {
        let (module, tree) = (self.module, &self.module.tree);
        let is_numeric = |expr| {
            matches!(
                module.outline(module.expr_type(expr)),
                None | Some(
                    Node::Base(Base::Nat | Base::Int | Base::Float | Base::Rational) | Node::Variable(_) | Node::Error
                )
            )
        };
        let exprs = self.scopes.item_at(end).into_iter().flat_map(|item| tree.exprs_of(item.span)).map(|(id, _)| id);
        let ending: Vec<ExprId> = exprs.filter(|&id| tree.span(id).end == end).take(2).collect();
        // An operator would take the whole application, and not its last argument.
        let operand = ending.iter().rfind(|&&id| matches!(tree[id], Expr::Apply { .. })).or(ending.first());
        operand.is_some_and(|&operand| is_numeric(operand))
    }

    /// Whether `text` starts like an expression that would mean something at `offset`: it has no
    /// word that is unknown there, and more than words of the library.
    fn is_expression(&self, text: &str, offset: u32) -> bool {
        let in_library = |word: &str, after: &str| {
            let mut dependencies = self.module.dependencies.iter().map(|(_, dependency)| dependency);
            (after.starts_with('.') && PARTS.iter().any(|part| part.prefix == Prefix::Anyone && part.name == word))
                || dependencies.any(|other| other.file.is_library && other.interface.values.contains_key(word))
        };
        let (mut previous, mut is_own, mut is_applied) = (Token::Plus, false, false);
        for (token, span) in tokens(text).take_while(|(token, _)| !matches!(token, Token::Semicolon | Token::Comment)) {
            let word = &text[span.range()];
            let is_operand = matches!(token, Token::Lower | Token::Number);
            let is_known = token == Token::Number || (token == Token::Lower && self.scopes.has(word, offset));
            let fits = match token {
                _ if is_operand && previous == Token::Number && !is_applied => false,
                Token::Lower => is_known || previous == Token::Dot || in_library(word, &text[span.end as usize..]),
                // `255 // 0xFF` only spells the number another way.
                Token::Number => RadixLiteral::read(word).is_none(),
                Token::OpenParen => true,
                Token::Upper | Token::Invalid | Token::Colon | Token::Equals | Token::TypeVariable => false,
                _ => previous.ends_phrase(),
            };
            if !fits {
                return false;
            }
            is_own |= is_known;
            (is_applied, previous) = (is_operand && previous.ends_phrase(), token);
        }
        is_own && previous != Token::Dot
    }

    /// Each `${…}` in a string that holds an expression of the program's own names.
    fn placeholders(&self, string: Span) -> Vec<Span> {
        let text = self.module.file.slice(string);
        let hole = |(at, _): (usize, &str)| {
            let inner = &text[at + 2..];
            let inner = &inner[..inner.find(['}', '{']).filter(|&end| inner[end..].starts_with('}'))?];
            let names_one = tokens(inner).any(|(_, word)| self.scopes.has(&inner[word.range()], string.start));
            let start = string.start + at as u32;
            (names_one && self.is_expression(inner, string.start))
                .then(|| Span::new(start, start + inner.len() as u32 + 3))
        };
        text.match_indices("${").filter_map(hole).collect()
    }
}
