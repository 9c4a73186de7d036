//! A misspelt keyword, which the parser takes for a name, and so only stops some way after.

use super::lead::Lead;
use super::scene::Scene;
use crate::diagnostic::{Candidate, Diagnostic, Edit, Role, SyntaxProblem, closest};
use crate::syntax::{KEYWORDS, Token};

/// How many words are tried, from the error backwards.
const WORDS: usize = 3;

pub fn leads(scene: &Scene, error: &Diagnostic) -> Vec<Lead> {
    let before = scene.spots.iter().rev().filter(|spot| spot.span.start <= error.primary.span.start);
    let names = before.filter(|spot| error.code.is_of_syntax() && matches!(spot.token, Token::Lower | Token::Upper));
    let misspelt = names.filter_map(|spot| {
        let word = Some(scene.slice(spot.span)).filter(|word| !scene.declared.binds(word))?;
        let keyword = closest(word, KEYWORDS)?;
        let problem = SyntaxProblem::MisspeltKeyword { keyword: keyword.clone() };
        let candidate =
            Candidate::new(Role::Alone, format!("did you mean `{keyword}`?"), [Edit::replace(spot.span, keyword)]);
        let retelling = Diagnostic::new(&error.primary.file, spot.span, problem);
        Some(Lead { candidate: Some(candidate), retelling: Some(retelling), ..Lead::default() })
    });
    misspelt.take(WORDS).collect()
}
