//! Compiles the patterns of a `match` to a decision tree, which tests each part of the value at
//! most once.
//!
//! The one tree serves three ends: a branch with no arm is a missing case, an arm in no branch is
//! unreachable, and the back ends run it.

mod compile;
mod witness;

pub(super) use compile::compile;
pub(super) use witness::Missing;

use super::DecisionTree;
use crate::syntax::{Arm, Pattern, PatternId, Tree};

/// The left side of an arm.
pub(super) struct Clause<'a> {
    pub alternatives: &'a [PatternId],
    pub guarded: bool,
}

impl<'a> Clause<'a> {
    pub fn of(arm: &'a Arm) -> Self {
        Self { alternatives: &arm.alternatives, guarded: arm.guard.is_some() }
    }
}

pub(super) struct Outcome {
    pub tree: DecisionTree,
    /// Some of the values that no arm matches.
    pub missing: Vec<Missing>,
    pub unreachable: Vec<PatternId>,
    /// Whether there are alternatives inside a pattern.
    pub has_choices: bool,
}

/// Whether a pattern tests nothing, so that it needs no tree to show that it always matches.
pub(super) fn is_plainly_total(tree: &Tree, pattern: PatternId) -> bool {
    if let Pattern::Bind(_) = tree[pattern] {
        return true;
    }
    let mut pending: smallvec::SmallVec<[PatternId; 8]> = smallvec::smallvec![pattern];
    while let Some(pattern) = pending.pop() {
        match &tree[pattern] {
            Pattern::Wildcard | Pattern::Bind(_) | Pattern::Deferred(_) | Pattern::Unit => {}
            Pattern::Bracketed { inner, .. } | Pattern::Named { inner, .. } => pending.push(*inner),
            Pattern::Tuple(parts) => pending.extend_from_slice(parts),
            Pattern::Record(fields) => pending.extend(fields.iter().map(|field| field.value)),
            _ => return false,
        }
    }
    true
}
