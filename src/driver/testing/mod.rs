//! Running the tests of one module, in the machine or as JavaScript.

mod cases;
mod counting;
mod javascript;

use std::io;
use std::sync::Arc;

pub use counting::test_as_javascript;
pub use javascript::EngineRun;

use self::cases::Cases;
use super::library::generators;
use crate::diagnostic::format::{CaseRecord, TestRecord};
use crate::diagnostic::{Diagnostic, Label};
use crate::eval::{Host, Limits, Machine, Stop};
use crate::ir::{self, Counters, Entry, Goal, Program, Sampling};
use crate::source::{SourceFile, Span};
use crate::types::Module;

/// A failed test shows the last so many bytes of what it has printed.
const MOST_PRINTED: usize = 1 << 16;
/// A failure's message has the first so many bytes of the test's name, since reporting it makes several copies.
const MOST_NAMED: usize = 1 << 16;

/// What came of running a module with its tests.
#[derive(Default)]
pub struct Tested {
    pub tests: Vec<TestRecord>,
    /// A failure outside any test, after which nothing more has run.
    pub stop: Option<Diagnostic>,
    /// The counts of coverage, each after the number of its counter.
    pub counts: Vec<(u32, u64)>,
}

/// Whether `module` checks, with all that it imports, and is worth running for tests.
pub fn is_testable(module: &Arc<Module>) -> bool {
    !module.with_dependencies().iter().any(|module| module.has_errors()) && ir::may_have_tests(module)
}

pub struct TestOptions<'a> {
    /// Only the tests whose names contain this are run.
    pub filter: &'a str,
    pub sampling: Sampling,
    pub counters: &'a Counters,
    pub limits: Limits,
}

impl TestOptions<'_> {
    fn lower(&self, module: &Arc<Module>) -> Result<Program, Box<Diagnostic>> {
        let sampler = ir::draws_samples(module).then(|| (generators(), self.sampling));
        ir::lower(module, Entry::Tests(sampler, self.counters))
    }
}

/// Runs `module` and its tests.
pub fn test(module: &Arc<Module>, options: &TestOptions) -> Tested {
    let (mut recorder, mut machine) = (Recorder::new(options.filter), Machine::new(options.limits.clone()));
    let program = options.lower(module).map_err(Stop::Failure);
    recorder.cases = program.as_ref().map(Cases::of).unwrap_or_default();
    let tested = match program.and_then(|program| machine.run(ir::optimize(program, Goal::Fast), &mut recorder)) {
        Err(Stop::Failure(failure)) => recorder.finish(Some(*failure)),
        _ => recorder.finish(None),
    };
    Tested { counts: machine.counts(), ..tested }
}

struct Recorder<'f> {
    filter: &'f str,
    tests: Vec<TestRecord>,
    /// What has been printed since the latest test began or ended.
    printed: String,
    /// The size of `tests`, with their texts.
    bytes_kept: usize,
    cases: Cases,
}

impl<'f> Recorder<'f> {
    fn new(filter: &'f str) -> Self {
        Self { filter, tests: Vec::new(), printed: String::new(), bytes_kept: 0, cases: Cases::default() }
    }

    fn with_output(&mut self, mut failure: Diagnostic) -> Diagnostic {
        self.keep_end();
        let printed = std::mem::take(&mut self.printed);
        let lines: String = printed.lines().map(|line| format!("\n  {line}")).collect();
        failure.notes.extend((!printed.is_empty()).then(|| format!("It printed:{lines}")));
        failure
    }

    fn keep_end(&mut self) {
        if let Some(excess @ 1..) = self.printed.len().checked_sub(MOST_PRINTED) {
            self.printed.replace_range(..self.printed.ceil_char_boundary(excess), "…");
        }
    }

    fn finish(mut self, stop: Option<Diagnostic>) -> Tested {
        let mut stop = stop.map(|failure| self.with_output(failure));
        let outside = "This is outside any test, so the tests after it in the file have not run.";
        stop.iter_mut().for_each(|failure| failure.notes.push(outside.to_owned()));
        Tested { tests: self.tests, stop, counts: Vec::new() }
    }
}

impl Host for Recorder<'_> {
    fn print_line(&mut self, line: &str) -> io::Result<()> {
        // Only the end is kept, so a huge line is not copied whole.
        let start = line.floor_char_boundary(line.len().saturating_sub(2 * MOST_PRINTED));
        self.printed.extend([&line[start..], "\n"]);
        if self.printed.len() > 2 * MOST_PRINTED {
            self.keep_end();
        }
        Ok(())
    }

    fn warn(&mut self, line: &str) -> io::Result<()> {
        self.print_line(line)
    }

    fn begin_test(&mut self, name: &str, file: &Arc<SourceFile>, span: Span) -> bool {
        if !name.contains(self.filter) {
            return false;
        }
        self.printed.clear();
        let place = Label { file: file.clone(), span, message: String::new() };
        self.tests.push(TestRecord { name: name.to_owned(), place, failure: None, cases: None });
        true
    }

    fn end_test(&mut self, failure: Option<Diagnostic>) {
        let (of_case, cases) = self.cases.finish();
        let mut failure = of_case.or(failure.map(|failure| self.with_output(failure)));
        self.printed.clear();
        let Some(test) = self.tests.last_mut() else { return };
        if let Some(Diagnostic { message, .. }) = &mut failure {
            let shown = &test.name[..test.name.floor_char_boundary(MOST_NAMED)];
            let rest = if shown.len() < test.name.len() { "…" } else { "" };
            *message = format!("in the test {}{rest}: {message}", crate::syntax::quote(shown));
        }
        let texts = failure.iter().flat_map(|failure| failure.notes.iter().chain([&failure.message]));
        let places = failure.as_ref().map_or(0, |failure| failure.secondary.len() * size_of::<Label>());
        self.bytes_kept += size_of::<TestRecord>() + test.name.len() + places + texts.map(String::len).sum::<usize>();
        self.bytes_kept += cases.as_ref().map_or(0, CaseRecord::bytes);
        (test.failure, test.cases) = (failure, cases);
    }

    fn end_case(&mut self, failure: Option<Diagnostic>) -> usize {
        let failure = failure.map(|failure| self.with_output(failure));
        self.printed.clear();
        failure.map_or(0, |failure| self.cases.add_failure(failure))
    }

    fn report_cases(&mut self, report: &str) {
        self.cases.add_report(report).expect("the library writes each report as it is read");
    }

    fn bytes_kept(&self) -> usize {
        self.bytes_kept
    }
}
