//! Suggests working without types, to a user whose term has no type.

use crate::diagnostic::{Code, Diagnostic};

/// Adds `advice` to the first error, if skipping the checker would get past every error.
pub fn suggest_untyped(diagnostics: &mut [Diagnostic], advice: &str) {
    let is_of_checker = |error: &Diagnostic| {
        matches!(
            error.code,
            Code::UnknownName
                | Code::UnknownConstructor
                | Code::RecursiveValue
                | Code::Mismatch
                | Code::NotAFunction
                | Code::InfiniteType
                | Code::NotComparable
                | Code::NotGeneral
                | Code::TypeTooLarge
        )
    };
    let mut errors: Vec<_> = diagnostics.iter_mut().filter(|diagnostic| diagnostic.is_error()).collect();
    if errors.iter().all(|error| is_of_checker(error))
        && let Some(first) = errors.first_mut()
    {
        first.notes.push(format!("help: {advice}"));
    }
}
