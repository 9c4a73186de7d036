//! A possible explanation of an error, and the repair that would follow from it.

use crate::diagnostic::{Candidate, Diagnostic, Edit, Role};
use crate::source::Span;

#[derive(Default)]
pub struct Hypothesis {
    /// The repair, or `None` if there is only an explanation.
    pub candidate: Option<Candidate>,
    /// The candidate's edit, with the like edits in the rest of the item.
    pub everywhere: Option<Vec<Edit>>,
    /// What to say in place of the error, if this is the explanation.
    pub rewording: Option<Diagnostic>,
    /// Whether this is the explanation even if no fix comes of it.
    pub is_sure: bool,
    /// Whether the candidate may mean something else than was written, so that it is tried but never offered.
    pub is_probe: bool,
    /// The text that was written in another language, if this hypothesis is right.
    pub covers: Span,
    /// Whether the line that results says more than the candidate's title.
    pub is_told_by_result: bool,
    /// The index of its habit in the table, if it comes from one.
    pub habit: Option<usize>,
}

impl Hypothesis {
    pub fn role(&self) -> Role {
        self.candidate.as_ref().map_or(Role::Alone, |candidate| candidate.role)
    }

    /// Whether it was found in the text, and not offered by the pass that reported the error.
    pub fn is_found(&self) -> bool {
        self.rewording.is_some()
    }
}

/// The hypotheses that the error came with.
pub fn own(error: &Diagnostic) -> impl Iterator<Item = Hypothesis> {
    error.candidates.iter().map(|candidate| Hypothesis { candidate: Some(candidate.clone()), ..Hypothesis::default() })
}
