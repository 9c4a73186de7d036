//! Finds out what each error needs, by experiment. A file without errors never comes here.
//!
//! An error has several hypotheses: the rows of the table of `habits` that match at it, a misspelt
//! `keyword`, what its `layout` suggests, and the candidates of the pass that reported it. A `trial`
//! applies one to a copy of the text and checks that. A hypothesis that works becomes a fix, unless its
//! `meaning` is in doubt. Any other error that goes away with it was the same mistake, and is dropped.

mod context;
mod draft;
mod habits;
mod hypothesis;
mod keyword;
mod layout;
mod meaning;
mod pattern;
mod phrase;
mod rewrite;
mod search;
mod table;
mod trial;

pub use trial::Verdict;

use self::draft::{Draft, are_neighbours};
use self::hypothesis::Hypothesis;
use self::search::{Hypotheses, priority};
use self::trial::{Outcome, Recheck, Trials};
use super::{Token, tokens};
use crate::diagnostic::{Candidate, Code, Diagnostic, Fix, Role};
use crate::source::Span;

/// Turns the candidates of one file's diagnostics into fixes. `work` is what the first check took,
/// in the measure of a [`Verdict`], and `recheck` does to another text what was done to this one.
pub fn repair(diagnostics: &mut Vec<Diagnostic>, work: usize, recheck: Recheck) {
    review(diagnostics, work, recheck, |_| true);
}

/// Like [`repair`], but leaves an error at the end of the text there, since more may yet be typed.
pub(super) fn repair_so_far(diagnostics: &mut Vec<Diagnostic>, recheck: Recheck) {
    review(diagnostics, 0, recheck, |error| {
        let rest = &error.primary.file.text[error.primary.span.start as usize..];
        tokens(rest).any(|(token, _)| token != Token::Comment)
    });
}

fn review(diagnostics: &mut Vec<Diagnostic>, work: usize, recheck: Recheck, may_retell: fn(&Diagnostic) -> bool) {
    let needs_review = |diagnostic: &Diagnostic| diagnostic.is_error() || !diagnostic.candidates.is_empty();
    let mut order: Vec<usize> = (0..diagnostics.len()).filter(|&index| needs_review(&diagnostics[index])).collect();
    if order.is_empty() {
        return;
    }
    order.sort_by_key(|&index| priority(&diagnostics[index]));
    let original = Draft::original(std::mem::take(diagnostics));
    let mut review = Review {
        trials: Trials::new(&original, work, recheck),
        hypotheses: Hypotheses::new(&original),
        original: &original,
        told: original.known.clone(),
        is_settled: vec![false; original.known.len()],
    };
    for index in order {
        review.settle(index, may_retell);
    }
    review.drop_duplicates();
    diagnostics.extend(review.told.into_iter().flatten());
    diagnostics.sort_by_key(|diagnostic| diagnostic.primary.span.start);
}

struct Review<'r> {
    original: &'r Draft,
    trials: Trials<'r>,
    hypotheses: Hypotheses<'r>,
    /// Each diagnostic as it will be told, or `None` if it only follows from another.
    told: Vec<Option<Diagnostic>>,
    /// Which have a fix or an explanation of their own, and so cannot follow from another.
    is_settled: Vec<bool>,
}

impl Review<'_> {
    fn settle(&mut self, index: usize, may_retell: fn(&Diagnostic) -> bool) {
        let Some(error) = self.told[index].take() else { return };
        let mut hypotheses =
            if self.trials.may_search() { self.hypotheses.of(&error) } else { hypothesis::own(&error).collect() };
        hypotheses.retain(|hypothesis| hypothesis.rewording.is_none() || may_retell(&error));
        let (mut fixes, mut notes) = (Vec::<Fix>::new(), Vec::new());
        let (mut explained, mut unproven) = (None, None);
        for hypothesis in &hypotheses {
            let Some(candidate) = &hypothesis.candidate else { continue };
            // Once something has worked, only other spellings and the like are alternatives to it.
            let is_alternative = !hypothesis.is_found() && matches!(candidate.role, Role::Alone | Role::Respelling);
            if !fixes.is_empty() && (!is_alternative || fixes.iter().any(|fix| fix.title.starts_with(&candidate.title)))
            {
                continue;
            }
            match self.trials.pursue(self.original, index, hypothesis) {
                Outcome::Works(draft) if fixes.is_empty() => {
                    let draft = self.trials.extend(self.original, draft, hypothesis);
                    self.drop_where(|other, _| draft.known[other].is_none());
                    notes.extend(candidate.why.clone());
                    explained = Some(hypothesis);
                    if draft.is_doubtful {
                        notes.extend(draft.caveat);
                        break;
                    }
                    let (fix, result) = draft.fix(self.original, hypothesis);
                    fixes.push(fix);
                    notes.extend(result);
                    if hypothesis.is_found() {
                        break;
                    }
                }
                Outcome::Works(draft) if !draft.is_doubtful && self.leaves_only_told(&draft) => {
                    fixes.push(draft.fix(self.original, hypothesis).0)
                }
                Outcome::Unproven
                    if (hypothesis.is_sure || !hypothesis.is_found()) && !hypothesis.is_told_by_result =>
                {
                    _ = unproven.get_or_insert(candidate)
                }
                Outcome::Works(_) | Outcome::Unproven | Outcome::Fails => {}
            }
        }
        if explained.is_none() {
            explained = hypotheses.iter().find(|hypothesis| hypothesis.is_sure);
            self.drop_consequences(&error, explained, unproven);
            // Worth saying, though no tool should apply it.
            notes.extend(unproven.map(|candidate| format!("help: {}", candidate.title)));
        }
        self.is_settled[index] = explained.is_some();
        // Words may change from one release to the next, but a program's codes may not.
        let reworded = explained
            .and_then(|hypothesis| hypothesis.rewording.clone())
            .map(|new| Diagnostic { code: error.code, ..new });
        let mut told = reworded.unwrap_or(error);
        told.candidates.clear();
        told.fixes = fixes;
        self.told[index] = Some(notes.into_iter().fold(told, Diagnostic::note));
    }

    fn leaves_only_told(&self, draft: &Draft) -> bool {
        let remaining = draft.known.iter().zip(&self.told).filter(|(known, _)| known.is_some());
        remaining.into_iter().all(|(_, told)| told.is_some())
    }

    /// For an `error` with no fix, drops the other uses of its misspelt word; or the errors in its
    /// piece of some other language, and those about the names in that.
    fn drop_consequences(&mut self, error: &Diagnostic, habit: Option<&Hypothesis>, suggestion: Option<&Candidate>) {
        if suggestion.is_some_and(|candidate| candidate.role == Role::Respelling) {
            let word = error.primary.file.slice(error.primary.span);
            self.drop_where(|_, other| other.primary.file.slice(other.primary.span) == word);
        }
        let Some(&Hypothesis { covers: foreign, .. }) = habit else { return };
        let text = self.original.file.slice(foreign);
        let words: Vec<&str> = tokens(text).map(|(_, span)| &text[span.range()]).collect();
        self.drop_where(|_, error| {
            let (file, span) = (&error.primary.file, error.primary.span);
            let is_its_name =
                error.code.is_unknown_name() && span.start > foreign.start && words.contains(&file.slice(span));
            foreign.touches(span.start) || is_its_name
        });
    }

    /// Where nothing was found to mend an error, drops those that most likely only repeat it: the
    /// others in its phrase, and a bracket that skipping its item has left unmatched.
    fn drop_duplicates(&mut self) {
        let file = &self.original.file;
        let starts_line = |span: Span| file.text[..span.start as usize].ends_with('\n');
        for index in 0..self.told.len() {
            let Some(first) = self.told[index].as_ref().filter(|first| first.is_error() && first.fixes.is_empty())
            else {
                continue;
            };
            let (code, start) = (first.code, first.primary.span.start);
            self.drop_where(|other, error| {
                let span = error.primary.span;
                let is_stranded = || {
                    let mut lines = file.slice(Span::new(start.min(span.start), span.start)).lines().skip(1);
                    matches!(file.slice(span), "}" | ")" | "]")
                        && lines.all(|line| line.is_empty() || line.starts_with([' ', '\t']))
                };
                let are_names = code.is_unknown_name() && error.code.is_unknown_name();
                let is_unmatched =
                    code.is_of_syntax() && error.code == Code::Unexpected && starts_line(span) && is_stranded();
                other > index && ((!are_names && are_neighbours(file, start, span.start)) || is_unmatched)
            });
        }
    }

    fn drop_where(&mut self, follows: impl Fn(usize, &Diagnostic) -> bool) {
        // The report ends by saying how many errors that makes.
        if self.original.is_full() {
            return;
        }
        for (index, told) in self.told.iter_mut().enumerate().filter(|(index, _)| !self.is_settled[*index]) {
            told.take_if(|other| other.is_error() && other.code != Code::Unreadable && follows(index, other));
        }
    }
}
