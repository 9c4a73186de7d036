//! Recognises Church's encodings in a normal form.

use crate::calculus::term::{Term, TermId, Terms};

const FIRST: TermId = TermId::bound(1);
const SECOND: TermId = TermId::bound(0);

/// Replaces each Church numeral and Boolean among the nodes after the first `before`. Says whether
/// there was a `λa. λb. b`, which is both 0 and false.
pub fn decode(terms: &mut Terms, before: usize) -> bool {
    let mut is_ambiguous = false;
    for id in terms.since(before) {
        let Term::Lambda(_, inner) = terms.get(id) else { continue };
        let Term::Lambda(_, body) = terms.get(inner) else { continue };
        if body == FIRST {
            terms.set(id, Term::Bool(true));
        } else if let Some(count) = applications(terms, body) {
            let number = terms.literal(count.into());
            terms.set(id, number);
            is_ambiguous |= count == 0;
        }
    }
    is_ambiguous
}

/// How many times `body` applies the first parameter to the second, if that is all it does.
fn applications(terms: &Terms, mut body: TermId) -> Option<u64> {
    let mut count = 0;
    while let Term::Apply(FIRST, argument) = terms.get(body) {
        (count, body) = (count + 1, argument);
    }
    (body == SECOND).then_some(count)
}
