//! A text with some repairs applied, and how its errors correspond to those of the original.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::hypothesis::Hypothesis;
use crate::diagnostic::{Code, Diagnostic, Edit, Fix, abridge};
use crate::limits;
use crate::source::{SourceFile, Span};

/// The text after some steps.
#[derive(Clone)]
pub struct Draft {
    pub file: Arc<SourceFile>,
    /// Each diagnostic of the original, as it reads now, or `None` if it has gone.
    pub known: Vec<Option<Diagnostic>>,
    /// What is wrong now that was not before.
    pub fresh: Vec<Diagnostic>,
    /// How many bytes at the start, and at the end, no step has touched.
    untouched: (u32, u32),
    pub steps: usize,
    /// What each edit so far has put in.
    insertions: Vec<String>,
    /// Whether some step has translated from another language, whose arithmetic may differ.
    pub is_translation: bool,
    /// Whether the text may mean something else than was written, so that it must not become a fix.
    pub is_doubtful: bool,
    /// If arithmetic is what makes the text doubtful, a description of it.
    pub caveat: Option<String>,
}

impl Draft {
    /// The draft before any repair. `diagnostics` must not be empty.
    pub fn original(diagnostics: Vec<Diagnostic>) -> Self {
        let (file, known) = (diagnostics[0].primary.file.clone(), diagnostics.into_iter().map(Some).collect());
        Self {
            file,
            known,
            fresh: Vec::new(),
            untouched: (u32::MAX, u32::MAX),
            steps: 0,
            insertions: Vec::new(),
            is_translation: false,
            is_doubtful: false,
            caveat: None,
        }
    }

    pub fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.known.iter().flatten().chain(&self.fresh)
    }

    /// Whether there may be more errors than were reported.
    pub fn is_full(&self) -> bool {
        self.diagnostics().filter(|diagnostic| diagnostic.is_error()).count() >= limits::MESSAGES_PER_FILE
    }

    /// Whether, after `edits`, an error that is no unknown name is left in the same phrase as one of
    /// them. A guess that mends only half of a phrase is no guide to what was meant.
    pub fn is_wrong_beside(&self, edits: &[Edit]) -> bool {
        let place = moved(edits[0].span.start, edits).start;
        let mut errors = self.diagnostics().filter(|other| other.is_error() && !other.code.is_unknown_name());
        !self.is_full() && errors.any(|error| are_neighbours(&self.file, place, error.primary.span.start))
    }

    /// What the steps have changed, in this draft's `file` or in the original.
    pub fn changed(&self, file: &SourceFile) -> Span {
        Span::new(self.untouched.0, file.text.len() as u32 - self.untouched.1)
    }

    /// All the steps as one edit of the `original`; and a note, if its title cannot show what it does.
    pub fn fix(&self, original: &Draft, hypothesis: &Hypothesis) -> (Fix, Option<String>) {
        const WIDEST: usize = 90;
        const MOST_LINES: usize = 8;
        let (old, new) = (self.changed(&original.file), self.changed(&self.file));
        let fix = |title| Fix { title, span: old, text: self.file.slice(new).to_owned() };
        if let Some(candidate) = hypothesis.candidate.as_ref().filter(|_| !hypothesis.is_told_by_result) {
            let places = self.insertions.len();
            if places > 1 && self.insertions.iter().all(|text| text.trim() == self.insertions[0].trim()) {
                return (fix(format!("{} ({places} places)", candidate.title)), None);
            }
            if places == candidate.edits.len() {
                return (fix(candidate.title.clone()), None);
            }
        }
        let before: FxHashSet<&str> = lines_of(&original.file, old).collect();
        let changed: Vec<&str> = lines_of(&self.file, new).filter(|line| !before.contains(line)).collect();
        if let Some(candidate) = hypothesis.candidate.as_ref().filter(|_| !hypothesis.is_told_by_result)
            && !changed.iter().any(|line| line.contains(char::is_alphanumeric))
        {
            return (fix(candidate.title.clone()), None);
        }
        if let [line] = changed[..]
            && line.trim().chars().count() <= WIDEST
        {
            return (fix(format!("write `{}`", line.trim())), None);
        }
        let title = match [old.start, old.end].map(|offset| original.file.position(offset).line) {
            [first, last] if first == last => format!("rewrite line {first}"),
            [first, last] => format!("rewrite lines {first} to {last}"),
        };
        let shown: String =
            changed.iter().take(MOST_LINES).map(|line| format!("\n  {}", abridge(line, WIDEST))).collect();
        let more = if changed.len() > MOST_LINES { "\n  …" } else { "" };
        (fix(title), Some(format!("Mended, that reads:{shown}{more}")))
    }

    /// The draft that `edits` make of this one, given its `file` and what is wrong with that.
    pub fn after(&self, edits: &[Edit], file: Arc<SourceFile>, mut found: Vec<Diagnostic>) -> Self {
        let (first, last) = (edits[0].span, edits[edits.len() - 1].span);
        let untouched =
            (self.untouched.0.min(first.start), self.untouched.1.min(self.file.text.len() as u32 - last.end));
        let mut again = |old: &Diagnostic| {
            let place = moved(old.primary.span.start, edits);
            Some(found.remove(found.iter().position(|new| is_same(old, place, new))?))
        };
        let known = self.known.iter().map(|old| again(old.as_ref()?)).collect();
        let insertions = self.insertions.iter().chain(edits.iter().map(|edit| &edit.text)).cloned().collect();
        let mut next = Self {
            file,
            known,
            fresh: Vec::new(),
            untouched,
            steps: self.steps + 1,
            insertions,
            caveat: self.caveat.clone(),
            ..*self
        };
        // Errors that the original had no room to report are no fault of the edits.
        let last_reported = self.diagnostics().map(|old| old.primary.span.start).max().filter(|_| self.is_full());
        let horizon = last_reported.map_or(u32::MAX, |offset| moved(offset, edits).end);
        let changed = lines_around(&next.file, next.changed(&next.file));
        found.retain(|new| new.primary.span.start <= horizon && is_objection(new, changed));
        next.fresh = found;
        next
    }
}

/// Whether neither a line nor an item ends between two offsets.
pub fn are_neighbours(file: &SourceFile, one: u32, other: u32) -> bool {
    !file.slice(Span::new(one.min(other), one.max(other))).contains(['\n', ';'])
}

/// The whole lines that `span` is on.
pub fn lines_around(file: &SourceFile, span: Span) -> Span {
    file.line_span(file.line_index(span.start)).to(file.line_span(file.line_index(span.end)))
}

fn lines_of(file: &SourceFile, span: Span) -> impl Iterator<Item = &str> {
    file.slice(lines_around(file, span)).lines()
}

/// Whether a diagnostic that was not there before speaks against the change at `changed`. A
/// repair can leave a program that checks, and yet is plainly not what was meant.
fn is_objection(new: &Diagnostic, changed: Span) -> bool {
    match new.code {
        Code::UnreachableArm => true,
        Code::CommentLikeDivision | Code::CommentLikeDecrement | Code::Placeholder | Code::NegativePosition => {
            changed.touches(new.primary.span.start)
        }
        _ => new.is_error(),
    }
}

/// Where `offset` is after `edits`: anywhere in an edit that touches it.
pub fn moved(offset: u32, edits: &[Edit]) -> Span {
    let mut growth = 0_i64;
    let shifted = |offset: u32, growth: i64| (i64::from(offset) + growth) as u32;
    let mut start = None;
    for edit in edits.iter().take_while(|edit| edit.span.start <= offset) {
        if edit.span.end >= offset {
            start.get_or_insert(shifted(edit.span.start, growth));
        }
        growth += edit.text.len() as i64 - edit.span.range().len() as i64;
        if edit.span.end > offset {
            return Span::new(start.unwrap_or_default(), shifted(edit.span.end, growth));
        }
    }
    Span::new(start.unwrap_or(shifted(offset, growth)), shifted(offset, growth))
}

/// Whether `new` is `old`, which has [`moved`] to `place`.
pub fn is_same(old: &Diagnostic, place: Span, new: &Diagnostic) -> bool {
    old.code == new.code
        && place.touches(new.primary.span.start)
        && (place.range().is_empty() || old.message == new.message)
}

pub fn edited(text: &str, edits: &[Edit]) -> Option<String> {
    let (mut result, mut done) = (String::with_capacity(text.len() + 64), 0);
    for edit in edits {
        result.extend([text.get(done..edit.span.start as usize)?, &edit.text]);
        done = edit.span.end as usize;
    }
    Some(result + text.get(done..)?).filter(|_| !edits.is_empty())
}
