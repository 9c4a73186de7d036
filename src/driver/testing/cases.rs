//! The cases of a test that draws samples. The library's `cases` runs and shrinks them, on either target, and this
//! turns what it reports into a diagnostic.
//!
//! The first line of a report has a verdict, the seed, and how many earlier cases have passed and been discarded. Each
//! further line has the number of a place in the source, and a text.
//!
//! | verdict | meaning | texts |
//! | --- | --- | --- |
//! | `passed` | Enough cases have passed | |
//! | `plain` | The test has failed without a draw | |
//! | `failed` | The latest case is the smallest so far that fails | |
//! | `exhausted` | The latest case has run out of memory | |
//! | `unsteady` | The case that failed has not done so again | |
//! | `drew` | Shrinking has ended | What the smallest case has drawn |
//! | `discarded` | Nearly all cases were discarded | The reason for the latest |

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};

use crate::diagnostic::format::CaseRecord;
use crate::diagnostic::{Code, Diagnostic, Failure, FailureKind, Label, abridge};
use crate::ir::Program;
use crate::source::Span;

/// How many of the values that were drawn at one place are shown there, and how many characters of each.
const MOST_VALUES: usize = 20;
const LONGEST_VALUE: usize = 2000;

#[derive(Default)]
pub struct Cases {
    /// The places at which the program draws.
    places: Vec<Label>,
    /// The file and the offset of each place at which a case has failed.
    failing_places: IndexSet<(usize, u32)>,
    latest_failure: Option<Diagnostic>,
    /// The failure of the present test, and what is known of its cases.
    failure: Option<Diagnostic>,
    record: Option<CaseRecord>,
}

impl Cases {
    pub fn of(program: &Program) -> Self {
        let place = |&site| Label { file: program.file_of(site).clone(), span: program[site].span, message: "".into() };
        Self { places: program.draws.iter().map(place).collect(), ..Self::default() }
    }

    /// Notes that a case has failed, and gives the number by which the library tells failures apart. `$runCase` in
    /// `cli/test/harness.js` does the same.
    pub fn add_failure(&mut self, failure: Diagnostic) -> usize {
        let Diagnostic { code, primary, .. } = self.latest_failure.insert(failure);
        match code {
            Code::OutOfSteps => 1,
            Code::OutOfMemory => 2,
            _ => 3 + self.failing_places.insert_full((Arc::as_ptr(&primary.file).addr(), primary.span.start)).0,
        }
    }

    /// Gives `None` for a text that is no report.
    pub fn add_report(&mut self, report: &str) -> Option<()> {
        let mut lines = report.split('\n');
        let [verdict, seed, passed, discarded] = Vec::from_iter(lines.next()?.split(' '))[..] else { return None };
        let (seed, passed, discarded): (u64, u64, u64) =
            (seed.parse().ok()?, passed.parse().ok()?, discarded.parse().ok()?);
        let label = |line: &str| {
            let (place, text) = line.split_once(' ')?;
            Some(Label { message: text.to_owned(), ..self.places.get(place.parse::<usize>().ok()?)?.clone() })
        };
        let mut labels: Vec<Label> = lines.map(label).collect::<Option<_>>()?;
        let note = |sequel| format!("Case {} of `--seed {seed}` was the first to fail. {sequel}", passed + 1);
        match verdict {
            "passed" => self.record = Some(CaseRecord { seed, count: passed, drawn: Vec::new() }),
            "plain" => self.failure = self.latest_failure.take(),
            "failed" | "exhausted" => {
                let mut failure = self.latest_failure.take()?;
                failure.notes.push(note(match verdict {
                    "failed" => "This is the smallest that it shrinks to.",
                    _ => "One that runs out of memory is not shrunk.",
                }));
                (self.failure, self.record) =
                    (Some(failure), Some(CaseRecord { seed, count: passed + 1, drawn: Vec::new() }));
            }
            "unsteady" => {
                let failure = self.failure.as_mut()?;
                *failure.notes.last_mut()? = note(match failure.code {
                    Code::OutOfSteps => {
                        "It did not fail so again. Drawing a new case takes more steps than repeating one."
                    }
                    _ => "It did not fail so again, so it depends on a `var` or an array that the cases change.",
                })
            }
            "drew" => {
                show_values(self.failure.as_mut()?, &labels);
                self.record.as_mut()?.drawn = labels;
            }
            "discarded" => {
                let Label { file, span, message: reason } = labels.pop()?;
                let kind = FailureKind::Discarded { passed, discarded: discarded + 1, reason };
                self.failure = Some(Diagnostic::new(&file, span, Failure { kind, calls: Vec::new() }));
                self.record = Some(CaseRecord { seed, count: passed, drawn: Vec::new() });
            }
            _ => return None,
        }
        Some(())
    }

    /// Ends a test, with what has been reported of it.
    pub fn finish(&mut self) -> (Option<Diagnostic>, Option<CaseRecord>) {
        self.latest_failure = None;
        (self.failure.take(), self.record.take())
    }
}

/// Shows each value at the place where it was drawn. A diagnostic quotes only its own file, so a place in another gets a note.
fn show_values(failure: &mut Diagnostic, drawn: &[Label]) {
    let mut places: IndexMap<(&str, u32, u32), Vec<&Label>> = IndexMap::new();
    for label @ Label { file, span: Span { start, end }, .. } in drawn {
        places.entry((&file.name, *start, *end)).or_default().push(label);
    }
    let mut notes = Vec::new();
    for labels in places.into_values() {
        let mut values: Vec<_> =
            labels.iter().take(MOST_VALUES).map(|label| abridge(&label.message, LONGEST_VALUE)).collect();
        values.extend((labels.len() > MOST_VALUES).then(|| "more".to_owned()));
        let (Label { file, span, .. }, message) = (labels[0], format!("drew {}", values.join(", then ")));
        if Arc::ptr_eq(file, &failure.primary.file) {
            failure.secondary.push(Label { file: file.clone(), span: *span, message });
        } else {
            notes.push(format!("{} {message}", file.locate(span.start)));
        }
    }
    failure.notes.splice(..0, notes);
}
