//! Repairs. A pass only offers [`Candidate`]s, likeliest first; `syntax::repair` tries each, and
//! those that work become the [`Fix`]es that people see.

use crate::source::Span;

/// A repair that an editor can apply: `span`, in the diagnostic's file, becomes `text`.
#[derive(Clone, Debug)]
pub struct Fix {
    pub title: String,
    pub span: Span,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Edit {
    pub fn replace(span: Span, text: impl Into<String>) -> Self {
        Self { span, text: text.into() }
    }

    pub fn insert(offset: u32, text: impl Into<String>) -> Self {
        Self::replace(Span::at(offset), text)
    }
}

/// A repair that has not been tried.
#[derive(Clone, Debug)]
pub struct Candidate {
    /// Of several candidates with one title, only the first that works is kept.
    pub title: String,
    /// In the order of the source, and none overlapping another.
    pub edits: Vec<Edit>,
    pub role: Role,
    /// A note that is only to the point if this is the repair.
    pub why: Option<String>,
}

/// What part a candidate can play in a fix of several steps. Enough guesses in a row make any
/// program check, so the less sure a candidate is, the less may be built on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Any step: what it uncovers may be mended next.
    Step,
    /// The last step only.
    Last,
    /// The only step.
    Alone,
    /// The only step, and its one edit is repeated wherever the name is written so again.
    Respelling,
}

impl Candidate {
    pub fn new(role: Role, title: impl Into<String>, edits: impl IntoIterator<Item = Edit>) -> Self {
        let mut edits = Vec::from_iter(edits);
        edits.sort_by_key(|edit| edit.span);
        Self { title: title.into(), edits, role, why: None }
    }

    pub fn because(self, why: impl Into<String>) -> Self {
        Self { why: Some(why.into()), ..self }
    }
}
