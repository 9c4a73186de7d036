//! Whether the arms of a `match` cover every value, and which arms would.

use std::sync::Arc;

use super::Checker;
use crate::diagnostic::PatternProblem;
use crate::source::Span;
use crate::syntax::{Arm, ExprId};
use crate::types::matching::{self, Clause, Missing, Outcome};

impl Checker<'_> {
    pub(super) fn compile(&self, clauses: &[Clause]) -> Option<Outcome> {
        matching::compile(self.tree, &self.names, &self.facts, clauses)
    }

    /// Compiles the arms to a decision tree, which shows what is missing and what is never reached.
    pub(super) fn check_coverage(&mut self, whole: ExprId, scrutinee: ExprId, arms: &[Arm]) {
        let heading = self.tree.span(whole).to(self.tree.span(scrutinee));
        let clauses: Vec<_> = arms.iter().map(Clause::of).collect();
        let Some(outcome) = self.compile(&clauses) else {
            self.error(heading, PatternProblem::TooLarge);
            return;
        };
        for pattern in outcome.unreachable {
            self.reporter.report(self.tree.span(pattern), PatternProblem::UnreachableArm);
        }
        if !outcome.missing.is_empty() {
            let has_guards = clauses.iter().any(|clause| clause.guarded);
            let end = self.tree.span(whole).end - "end".len() as u32;
            self.error(heading, self.missing_cases(outcome.missing, has_guards, end));
        }
        self.facts.decisions += outcome.tree.decisions.count();
    }

    #[cold]
    fn missing_cases(&self, missing: Vec<Missing>, has_guards: bool, end: u32) -> PatternProblem {
        let hidden = missing.iter().find_map(|case| self.hidden_constructor(case));
        let writable = missing.iter().filter(|case| self.hidden_constructor(case).is_none());
        let mut arms: Vec<String> = writable.map(|case| case.pattern.clone()).collect();
        arms.extend(hidden.as_ref().map(|_| "_".to_owned()));
        arms.dedup();
        let cases = missing.into_iter().map(|case| case.example).collect();
        PatternProblem::MissingCases { cases, arms, hidden, has_guards, end }
    }

    /// A constructor of `case` whose name a later one has taken, and where that is declared.
    fn hidden_constructor(&self, case: &Missing) -> Option<(String, Span)> {
        case.unqualified.iter().find_map(|(data, name)| {
            let visible = (*self.constructors.get(&self.names.get(name)?)?)?;
            let is_other = !Arc::ptr_eq(&self.facts.constructors[visible].0, data);
            is_other.then(|| (name.to_string(), self.facts.constructor(visible).span))
        })
    }
}
