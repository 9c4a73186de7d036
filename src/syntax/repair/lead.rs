//! A possible explanation of an error, and the repair that would follow from it.

use crate::diagnostic::{Candidate, Diagnostic, Edit, Role};
use crate::source::Span;

#[derive(Default)]
pub struct Lead {
    /// `None` if there is only something to say.
    pub candidate: Option<Candidate>,
    /// The candidate's edit, with the like edits in the rest of the item.
    pub everywhere: Option<Vec<Edit>>,
    /// What to say in place of the error, if this is the explanation.
    pub retelling: Option<Diagnostic>,
    /// Whether this is the explanation even if no fix comes of it.
    pub is_sure: bool,
    /// Whether the candidate may mean something else than was written, so that it is tried but never offered.
    pub is_probe: bool,
    /// The text that, if it is, was not written in this language.
    pub covers: Span,
    /// Whether the line that results says more than the candidate's title.
    pub is_told_by_result: bool,
    /// Its number in the table.
    pub habit: Option<usize>,
}

impl Lead {
    pub fn role(&self) -> Role {
        self.candidate.as_ref().map_or(Role::Alone, |candidate| candidate.role)
    }

    /// Whether it was found in the text, and not offered by the pass that reported the error.
    pub fn is_found(&self) -> bool {
        self.retelling.is_some()
    }
}

/// The leads that the error came with.
pub fn own(error: &Diagnostic) -> impl Iterator<Item = Lead> {
    error.candidates.iter().map(|candidate| Lead { candidate: Some(candidate.clone()), ..Lead::default() })
}
