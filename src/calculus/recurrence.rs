//! Notices that a trace will never end. Evaluation is deterministic, so there are two proofs of that:
//!
//! - the whole term comes back;
//! - a redex comes up again while it is itself being reduced, so that the term grows around it, as
//!   in `Y f` by value. Only a call can cut the inner one's reduction short, by taking the lambda
//!   that it has become. So both must be called, in which case neither becomes a lambda, or neither.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::mem::discriminant;

use rustc_hash::FxHashMap;

use super::meter::Recurrence;
use super::step::Redex;
use super::term::{Term, TermId, Terms};

type Fingerprint = u64;

/// A redex, and whether it is the function of an application.
type Work = (Fingerprint, bool);

/// The steps of one item so far.
#[derive(Default)]
pub struct History {
    /// The step at which each term stood.
    terms: FxHashMap<Fingerprint, u64>,
    /// The way to the latest redex.
    path: Vec<u8>,
    /// The redexes that are still being reduced, in that every later step has been inside them; with their depths on
    /// `path`.
    open: Vec<(usize, Work)>,
    opened_at: FxHashMap<Work, u64>,
}

impl History {
    /// Records that `redex` is the next step of `term`.
    pub fn record(&mut self, terms: &Terms, term: TermId, redex: &Redex) -> Option<Recurrence> {
        let step = self.terms.len() as u64;
        if let Some(earlier) = self.terms.insert(fingerprint(terms, term), step) {
            return Some(Recurrence { period: step - earlier, grows: false });
        }
        let path = redex.path();
        let shared = self.path.iter().zip(&path).take_while(|(old, new)| old == new).count();
        while let Some((_, left)) = self.open.pop_if(|(depth, _)| *depth > shared) {
            self.opened_at.remove(&left);
        }
        let work = (fingerprint(terms, redex.term), redex.is_called());
        self.open.push((path.len(), work));
        self.path = path;
        self.opened_at.insert(work, step).map(|earlier| Recurrence { period: step - earlier, grows: true })
    }
}

/// A hash that is the same for terms that differ only in the names of bound variables. It costs about as much as
/// printing the term.
fn fingerprint(terms: &Terms, root: TermId) -> Fingerprint {
    let (mut hasher, mut pending) = (DefaultHasher::new(), vec![root]);
    while let Some(id) = pending.pop() {
        let term = terms.view(id);
        discriminant(&term).hash(&mut hasher);
        match term {
            Term::Bound(index) => index.hash(&mut hasher),
            Term::Free(name) => name.hash(&mut hasher),
            Term::Global(global) => global.hash(&mut hasher),
            Term::Number(number) => terms.number(number).hash(&mut hasher),
            Term::Bool(value) => value.hash(&mut hasher),
            Term::Prefix(prefix) => discriminant(&prefix).hash(&mut hasher),
            Term::Lambda(_, inner) | Term::Marked(inner) => pending.push(inner),
            Term::Apply(first, second) | Term::Let(_, first, second) => pending.extend([first, second]),
            Term::If(condition, then, otherwise) => pending.extend([condition, then, otherwise]),
            Term::Binary(operator, left, right, _) => {
                discriminant(&operator).hash(&mut hasher);
                pending.extend([left, right]);
            }
            Term::Rec(group, body) => {
                terms.group(group).len().hash(&mut hasher);
                pending.extend(terms.group(group).iter().map(|(_, value)| *value).chain([body]));
            }
        }
    }
    hasher.finish()
}
