//! Trying a repair: applying it to a copy of the text, checking that, and comparing the errors.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::context::Declared;
use super::draft::{Draft, are_neighbours, edited, is_same, moved};
use super::hypothesis::Hypothesis;
use super::meaning::{Hazards, first_hazard};
use super::search::{Hypotheses, priority};
use crate::diagnostic::{Candidate, Code, Diagnostic, Edit, HazardKind, Role};
use crate::limits;
use crate::source::{SourceFile, Span};
use crate::syntax::tokens;

/// What checking a text gave.
pub struct Verdict {
    pub diagnostics: Vec<Diagnostic>,
    /// How much work the check took, counted in nodes of types and of decision trees.
    pub work: usize,
    pub hazards: Hazards,
}

pub type Recheck<'r> = &'r dyn Fn(Arc<SourceFile>) -> Verdict;

/// How many steps one fix may have, and how many trials may go to finding them.
const STEPS: usize = 16;
const TRIALS_PER_HYPOTHESIS: usize = 32;
/// How many of the hypotheses of an uncovered error are followed.
const BRANCHES: usize = 6;
/// The length from which a suggestion is worth a note, even if it does not fit.
const LONG_NAME: usize = 5;

pub enum Outcome {
    Works(Draft),
    Fails,
    /// It could not be tried, or it only uncovers what looks like another mistake.
    Unproven,
}

/// Runs the trials of one file, as many as [`limits::trials`] allows.
pub struct Trials<'r> {
    original: &'r SourceFile,
    recheck: Recheck<'r>,
    left: usize,
    searches_left: usize,
    /// What `left` may fall to, for the hypothesis that is being pursued.
    floor: usize,
    /// The texts that this hypothesis has led to, since steps in another order lead to them again.
    seen: FxHashSet<u64>,
}

impl<'r> Trials<'r> {
    pub fn new(original: &'r Draft, work: usize, recheck: Recheck<'r>) -> Self {
        let mut trials = Self {
            original: &original.file,
            recheck,
            left: usize::MAX,
            searches_left: limits::MESSAGES_PER_FILE,
            floor: 0,
            seen: FxHashSet::default(),
        };
        trials.afford(original, work);
        trials
    }

    /// Allows no more trials than there is time for, if they are all like the check of `draft`.
    fn afford(&mut self, draft: &Draft, work: usize) {
        let is_limit = |code| matches!(code, Code::TooDeep | Code::TypeTooLarge | Code::MatchTooLarge);
        let met_limit = draft.diagnostics().any(|diagnostic| is_limit(diagnostic.code));
        // Describing an error searches the names in scope, or the whole file.
        let searches = draft.diagnostics().filter(|one| one.is_error() && !one.code.is_of_syntax()).count();
        let affordable = limits::trials(draft.file.text.len().max(work), searches);
        self.left = if met_limit { 0 } else { self.left.min(affordable) };
    }

    /// Whether the table may be searched once more, outside of any trial.
    pub fn may_search(&mut self) -> bool {
        self.searches_left.checked_sub(1).map(|left| self.searches_left = left).is_some()
    }

    /// Tries `hypothesis` on the diagnostic numbered `target`, and then whatever that uncovers.
    pub fn pursue(&mut self, draft: &Draft, target: usize, hypothesis: &Hypothesis) -> Outcome {
        self.floor = self.left.saturating_sub(TRIALS_PER_HYPOTHESIS);
        self.seen = FxHashSet::from_iter([FxBuildHasher.hash_one(&draft.file.text)]);
        draft.known[target].as_ref().map_or(Outcome::Fails, |aim| self.follow(draft, target, aim, hypothesis))
    }

    /// Goes on to mend the other errors that come from the habit of `first`, or are in the text that
    /// it covers, as far as that works. If one of them is doubtful, so is the whole.
    pub fn extend(&mut self, original: &Draft, mut draft: Draft, first: &Hypothesis) -> Draft {
        let others = original.known.iter().enumerate().filter(|_| first.habit.is_some());
        for (target, was) in others {
            let is_covered = was.as_ref().is_some_and(|was| first.covers.touches(was.primary.span.start));
            let is_likely = |error: &&Diagnostic| error.is_error() && self.left > 0 && self.may_search();
            let Some(error) = draft.known[target].as_ref().filter(is_likely) else { continue };
            let hypotheses = Hypotheses::new(&draft).of(error);
            let belongs =
                |hypothesis: &&Hypothesis| hypothesis.habit == first.habit || (is_covered && hypothesis.is_found());
            draft.steps = 0;
            let works = |hypothesis| {
                if let Outcome::Works(next) = self.pursue(&draft, target, hypothesis) { Some(next) } else { None }
            };
            draft = hypotheses.iter().filter(belongs).find_map(works).unwrap_or(draft);
        }
        draft
    }

    fn follow(&mut self, draft: &Draft, target: usize, aim: &Diagnostic, hypothesis: &Hypothesis) -> Outcome {
        let Some(candidate) = &hypothesis.candidate else { return Outcome::Fails };
        let mut outcome = Outcome::Fails;
        let extents =
            if self.left > self.floor { extents(draft, candidate, hypothesis) } else { vec![candidate.edits.clone()] };
        for edits in extents {
            match self.step(draft, target, aim, hypothesis, &edits) {
                Outcome::Works(next) => return Outcome::Works(next),
                Outcome::Unproven => outcome = Outcome::Unproven,
                Outcome::Fails => {}
            }
        }
        let is_guess = hypothesis.is_probe || (aim.code.is_of_types() && candidate.role != Role::Respelling);
        if is_guess { Outcome::Fails } else { outcome }
    }

    fn step(
        &mut self,
        draft: &Draft,
        target: usize,
        aim: &Diagnostic,
        hypothesis: &Hypothesis,
        edits: &[Edit],
    ) -> Outcome {
        if self.left <= self.floor {
            return Outcome::Unproven;
        }
        let Some((mut next, hazards)) = self.apply(draft, edits) else { return Outcome::Fails };
        next.is_doubtful |= hypothesis.is_probe;
        next.is_translation |= hypothesis.habit.is_some() || is_foreign(aim.code);
        let uncovered = next.fresh.iter().chain(&next.known[target]).min_by_key(|error| priority(error));
        let Some(uncovered) = uncovered else {
            let is_guess = !hypothesis.is_sure && !aim.code.is_unknown_name() && hypothesis.role() != Role::Respelling;
            return if is_guess && next.is_wrong_beside(edits) {
                Outcome::Fails
            } else {
                Outcome::Works(self.vet(next, &hazards))
            };
        };
        // What is surely wrong may only be the first of several things that come before the error.
        if !hypothesis.is_sure && persists(aim, hypothesis, edits, &next) {
            return Outcome::Fails;
        }
        if hypothesis.role() == Role::Step && next.steps < STEPS && self.left > self.floor {
            // A closer that leaves the types wrong, and not for want of a `;`, is in the wrong place.
            let is_doubtful =
                aim.code == Code::Unfinished && hypothesis.habit.is_none() && uncovered.code.is_of_types();
            let may_follow = |hypothesis: &&Hypothesis| {
                matches!(hypothesis.role(), Role::Step | Role::Last)
                    && (!is_doubtful || (hypothesis.is_found() && hypothesis.habit.is_none()))
            };
            let hypotheses = Hypotheses::new(&next).of(uncovered);
            for hypothesis in hypotheses.iter().filter(may_follow).take(BRANCHES) {
                if let Outcome::Works(done) = self.follow(&next, target, uncovered, hypothesis) {
                    return Outcome::Works(done);
                }
            }
        }
        let (place, other) = (moved(edits[0].span.start, edits).start, uncovered.primary.span);
        let is_near = match hypothesis.role() {
            // A long name is not near another by chance, even if that one does not fit here.
            Role::Respelling if edits[0].text.len() >= LONG_NAME => false,
            role if hypothesis.is_sure || role == Role::Respelling => other.touches(place),
            _ => are_neighbours(&next.file, place, other.start),
        };
        let is_elsewhere = !uncovered.code.is_of_syntax() && !is_near;
        if is_elsewhere { Outcome::Unproven } else { Outcome::Fails }
    }

    /// Marks a draft as doubtful if its arithmetic could give a wrong answer. A `var` that is counted
    /// down is made an `Int` instead, if that works.
    fn vet(&mut self, mut draft: Draft, hazards: &Hazards) -> Draft {
        let hazard = if draft.is_doubtful { None } else { first_hazard(self.original, &draft, hazards) };
        let Some(hazard) = hazard else { return draft };
        if let HazardKind::StopsAtZero { variable: Some(name) } = hazard.kind
            && self.left > self.floor
            && let Some((signed, hazards)) = self.apply(&draft, &[Edit::insert(name.end, " : Int")])
            && signed.fresh.is_empty()
            && let signed @ Draft { is_doubtful: false, .. } = self.vet(signed, &hazards)
        {
            return signed;
        }
        (draft.is_doubtful, draft.caveat) = (true, Some(hazard.note(&draft.file)));
        draft
    }

    fn apply(&mut self, draft: &Draft, edits: &[Edit]) -> Option<(Draft, Hazards)> {
        let text = edited(&draft.file.text, edits).filter(|text| self.seen.insert(FxBuildHasher.hash_one(text)))?;
        let mut file = SourceFile::new(&draft.file.name, text, draft.file.language);
        file.withdrawn
            .extend(draft.file.withdrawn.iter().map(|span| moved(span.start, edits).to(moved(span.end, edits))));
        let file = Arc::new(file);
        let Verdict { diagnostics, work, hazards } = (self.recheck)(file.clone());
        let next = draft.after(edits, file, diagnostics);
        self.left -= 1;
        self.afford(&next, work);
        Some((next, hazards))
    }
}

/// Whether a diagnostic shows another language's code, though the table has no row for it.
fn is_foreign(code: Code) -> bool {
    use Code::{CommentLikeDecrement, CommentLikeDivision, DefinitionWithoutLet, Placeholder};
    matches!(code, DefinitionWithoutLet | CommentLikeDivision | CommentLikeDecrement | Placeholder)
}

/// Whether `edits` have made no headway with `aim`.
fn persists(aim: &Diagnostic, hypothesis: &Hypothesis, edits: &[Edit], next: &Draft) -> bool {
    let span = aim.primary.span;
    if edits.iter().any(|edit| edit.span.start <= span.start && span.end < edit.span.end) {
        return false;
    }
    let titles = |error: &'_ Diagnostic| error.candidates.iter().map(|one| one.title.clone()).collect::<Vec<_>>();
    let place = moved(span.start, edits);
    // The table's guesses are many, so one must at least get the parser past where it stopped.
    let still_stops = |new: &Diagnostic| {
        hypothesis.habit.is_some()
            && aim.code.is_of_syntax()
            && new.code.is_of_syntax()
            && place == Span::at(new.primary.span.start)
    };
    let is_aim =
        |new: &Diagnostic| is_same(aim, place, new) && aim.message == new.message && titles(aim) == titles(new);
    next.diagnostics().any(|new| still_stops(new) || is_aim(new))
}

/// The sets of edits to try for a hypothesis: in every place that has the mistake, and then in fewer.
fn extents(draft: &Draft, candidate: &Candidate, hypothesis: &Hypothesis) -> Vec<Vec<Edit>> {
    let mut extents = match (candidate.role, &candidate.edits[..]) {
        (Role::Respelling, [edit]) => respellings(&draft.file, edit),
        _ => Vec::from_iter(hypothesis.everywhere.clone()),
    };
    extents.push(candidate.edits.clone());
    extents
}

/// `edit`, repeated to the end of the file; and repeated to the end of its paragraph, in case the
/// name comes to mean something further down.
fn respellings(file: &SourceFile, edit: &Edit) -> Vec<Vec<Edit>> {
    let (start, word) = (edit.span.start, file.slice(edit.span));
    let rest = &file.text[start as usize..];
    let same = tokens(rest).filter(|(_, span)| &rest[span.range()] == word);
    let all: Vec<_> =
        same.map(|(_, at)| Edit::replace(Span::new(start + at.start, start + at.end), &edit.text)).collect();
    let ends_item = |(at, _): &(usize, &str)| !rest[at + 2..].starts_with([' ', '\t', '}']);
    let item_end = rest.match_indices(";\n").find(ends_item).map_or(u32::MAX, |(at, _)| start + at as u32);
    let near = all.iter().filter(|edit| edit.span.start < item_end).cloned().collect();
    if Declared::of(rest).binds(word) { vec![near] } else { vec![all, near] }
}
