//! Keywords that are labels, as in `{type = 1}` and `r.type`. No keyword could otherwise stand there.

use super::{KEYWORDS, Token};
use crate::source::Span;

fn is_keyword(text: &str, span: Span) -> bool {
    KEYWORDS.contains(&&text[span.range()])
}

/// Makes a [`Token::Lower`] of each keyword that starts a field.
pub fn mark_fields(text: &str, tokens: &mut [(Token, Span)]) {
    for at in 2..tokens.len() {
        if let [(Token::OpenBrace | Token::Comma | Token::With, _), (word, span), (Token::Equals | Token::Colon, _)] =
            &mut tokens[at - 2..=at]
            && *word != Token::Lower
            && is_keyword(text, *span)
        {
            *word = Token::Lower;
        }
    }
}

/// Likewise for one that touches a dot, unless the dot is a lambda's.
pub fn mark_accesses(text: &str, tokens: &mut [(Token, Span)]) {
    // While among a lambda's parameters: how many brackets are open there.
    let mut in_parameters = None;
    for at in 0..tokens.len() {
        match (tokens[at].0, &mut in_parameters) {
            (Token::Lambda, _) => in_parameters = Some(0_usize),
            (Token::Dot | Token::Arrow | Token::AnnotationEnd, Some(0)) | (Token::Semicolon, _) => in_parameters = None,
            (token, Some(open)) if token.closer().is_some() => *open += 1,
            (token, Some(open)) if token.is_closer() => *open = open.saturating_sub(1),
            (Token::Dot, None) if at > 0 && tokens[at - 1].0 != Token::Number => {
                if let [(_, dot), (word, span), ..] = &mut tokens[at..]
                    && *word != Token::Lower
                    && dot.end == span.start
                    && is_keyword(text, *span)
                {
                    *word = Token::Lower;
                }
            }
            _ => {}
        }
    }
}
