use std::path::Path;

use super::{Place, abridge, counted};
use crate::diagnostic::{Call, Code, Diagnostic, Failure, FailureKind, ProgramProblem};
use crate::limits;
use crate::source::Language;

pub(super) fn word(place: Place, problem: ProgramProblem) -> Diagnostic {
    match problem {
        ProgramProblem::Unreadable { reason } => {
            place.says(Code::Unreadable, format!("cannot read {}: {reason}", place.file.name))
        }
        ProgramProblem::UnreadableImport { reason } => {
            let path = Path::new(place.file.slice(place.span).trim_matches('"'));
            let note = if path.extension().is_some() && Language::of_path(path).is_none() {
                "Only lambda code can be imported. A program reads its data with `io.read_all ()` or `io.read_file path`."
            } else {
                "The path is relative to the folder of the importing file, and includes the extension."
            };
            place.says(Code::Unreadable, format!("cannot import {}: {reason}", place.text())).note(note)
        }
        ProgramProblem::ImportCycle(files) => place
            .says(Code::ImportCycle, format!("these imports form a cycle: {}", elided(files, 20).join(" -> ")))
            .here("this import closes the cycle")
            .help("move what the files share into a module of its own"),
        ProgramProblem::TooDeepForTarget => place
            .says(Code::TooDeepForTarget, "this is nested too deeply to build")
            .note(format!(
                "JavaScript tools cannot load very deep nesting; the limit is {} levels of functions and branches.",
                limits::JAVASCRIPT_DEPTH
            ))
            .help("move inner parts into top-level functions"),
        ProgramProblem::TooManyInstances => place
            .says(Code::TypeTooLarge, "this needs code for too many different types")
            .note("A generic function is compiled again for each type, and so is each one that it calls.")
            .help("give some of those functions concrete types"),
        ProgramProblem::TooLargeForTypes { what } => place
            .says(Code::TooDeepForTarget, format!("cannot build this as TypeScript types: {what}"))
            .help("split it into smaller functions"),
        ProgramProblem::TypeNameTaken { name, other } => {
            let other = other.map_or("the program's output".to_owned(), |other| format!("`{other}`"));
            place
                .says(Code::Duplicate, format!("`{}` and {other} would both be the type `{name}`", place.text()))
                .help("rename it, or remove its `pub`")
        }
        ProgramProblem::Unsupported { construct, by, covered } => {
            place.says(Code::Unsupported, format!("{by} cannot handle {construct}")).note(covered)
        }
    }
}

pub(super) fn word_failure(place: Place, failure: Failure) -> Diagnostic {
    let diagnostic = match failure.kind {
        FailureKind::DivisionByZero => place.says(Code::DivisionByZero, "division by zero").here("the divisor is 0"),
        FailureKind::NotFinite(value) => place
            .says(Code::NotFinite, format!("{value} is not a finite number"))
            .here("so it cannot become an `Int` or a `Rational`"),
        FailureKind::Fail(message) => {
            let message: String = message.chars().take(10_000).collect();
            place.says(Code::Failed, message).here("the program stopped here")
        }
        FailureKind::Assertion(sides) => {
            let diagnostic = place.says(Code::AssertionFailed, "assertion failed").here("this was false");
            sides.into_iter().fold(diagnostic, Diagnostic::note)
        }
        FailureKind::OutOfRange { index, length } => {
            let positions = length.checked_sub(1).map(|last| format!("its positions are 0 to {last}"));
            place
                .says(Code::OutOfRange, format!("index {index} is out of range for an array of length {length}"))
                .here(positions.unwrap_or("the array is empty".to_owned()))
        }
        FailureKind::OutOfSteps(steps) => place
            .says(Code::OutOfSteps, format!("stopped after {steps} steps, the limit set by --max-steps"))
            .here("the program was here"),
        FailureKind::NoNormalForm(steps) => place
            .says(Code::OutOfSteps, format!("no normal form within {steps} steps, the limit set by --max-steps"))
            .note("The term may have none, as `(λx. x x) (λx. x x)` has none."),
        FailureKind::Loops { period, grows } => {
            let what = if grows { "the same redex comes back in a larger term" } else { "the same term comes back" };
            place
                .says(Code::OutOfSteps, format!("this loops: {what} after {}", counted(period as usize, "step")))
                .note("It would never end, whatever --max-steps allows.")
        }
        FailureKind::WrongCall(message) => place.says(Code::WrongCall, message),
        FailureKind::StoppedByHost(why) => {
            place.says(Code::StoppedByHost, format!("stopped by the host: {why}")).here("the program was here")
        }
        FailureKind::Discarded { passed, discarded, reason } => place
            .says(Code::Discarded, format!("{discarded} of {} cases were discarded", passed + discarded))
            .here(format!("the last was discarded because {reason}"))
            .help("draw values that fit, rather than discard those that do not"),
        FailureKind::OutOfMemory { mebibytes } => place
            .says(Code::OutOfMemory, format!("out of memory: the limit set by --max-memory is {mebibytes} MiB"))
            .here("the program was here")
            .help("look for recursion that never ends, or raise the limit"),
    };
    if failure.calls.is_empty() {
        return diagnostic;
    }
    let calls = elided(failure.calls.iter().map(describe_call).collect(), 12);
    diagnostic.note(format!("The calls that led here, latest first:\n{}", calls.join("\n")))
}

fn describe_call(call: &Call) -> String {
    let times = if call.times > 1 { format!(" ({} times)", call.times) } else { String::new() };
    format!("  {}: {}{times}", call.file.locate(call.span.start), abridge(call.file.slice(call.span), 60))
}

/// `lines`, without the middle ones if there are more than `most`.
fn elided(mut lines: Vec<String>, most: usize) -> Vec<String> {
    if lines.len() > most {
        let hidden = lines.len() - most;
        lines.splice(most / 2..most / 2 + hidden, [format!("  … {hidden} more …")]);
    }
    lines
}
