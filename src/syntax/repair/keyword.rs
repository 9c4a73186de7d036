//! A misspelt keyword, which the parser takes for a name, and so only stops some way after.

use super::context::Context;
use super::hypothesis::Hypothesis;
use crate::diagnostic::{Candidate, Diagnostic, Edit, Role, SyntaxProblem, closest};
use crate::syntax::{KEYWORDS, Token};

/// How many words are tried, from the error backwards.
const WORDS: usize = 3;

pub fn hypotheses(context: &Context, error: &Diagnostic) -> Vec<Hypothesis> {
    let before = context.lexemes.iter().rev().filter(|lexeme| lexeme.span.start <= error.primary.span.start);
    let names =
        before.filter(|lexeme| error.code.is_of_syntax() && matches!(lexeme.token, Token::Lower | Token::Upper));
    let misspelt = names.filter_map(|lexeme| {
        let word = Some(context.slice(lexeme.span)).filter(|word| !context.declared.binds(word))?;
        let keyword = closest(word, KEYWORDS)?;
        let problem = SyntaxProblem::MisspeltKeyword { keyword: keyword.clone() };
        let candidate =
            Candidate::new(Role::Alone, format!("did you mean `{keyword}`?"), [Edit::replace(lexeme.span, keyword)]);
        let rewording = Diagnostic::new(&error.primary.file, lexeme.span, problem);
        Some(Hypothesis { candidate: Some(candidate), rewording: Some(rewording), ..Hypothesis::default() })
    });
    misspelt.take(WORDS).collect()
}
