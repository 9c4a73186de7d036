use super::{Place, abridge, counted, listed};
use crate::diagnostic::{Code, Diagnostic, PatternProblem};
use crate::source::Span;

pub(super) fn word(place: Place, problem: PatternProblem) -> Diagnostic {
    match problem {
        PatternProblem::MissingCases { cases, has_guards, end } => missing_cases(place, &cases, has_guards, end),
        PatternProblem::Refutable { case } => {
            let case = abridge(&case, 80);
            place
                .says(Code::RefutablePattern, format!("this pattern must always match, but it misses `{case}`"))
                .here(format!("does not match `{case}`"))
                .help("use `match` to handle the other cases")
        }
        PatternProblem::ConstructorArguments { name, expected, found } => {
            let (name, takes) = (place.text_at(name), counted(expected, "argument"));
            place
                .says(Code::ConstructorArguments, format!("`{name}` has {takes}, but this pattern gives it {found}"))
                .help(format!("the full pattern is `{name}{}`", " _".repeat(expected.min(12))))
        }
        PatternProblem::UnevenAlternatives { binder } => {
            let name = place.text_at(binder);
            place
                .says(Code::UnevenAlternatives, format!("this alternative does not bind `{name}`"))
                .also(binder, "another alternative binds it")
                .note("Alternatives share one body, so they must bind the same names.")
        }
        PatternProblem::TooLarge => place
            .says(Code::MatchTooLarge, "this `match` has too many combinations of cases: it is over the limit")
            .help("split it into nested matches that each look at fewer values"),
        PatternProblem::Deferred => place
            .says(Code::DeferredInPattern, format!("`{}` cannot be deferred here", place.text()))
            .note("Only a whole parameter, or the name in a `let`, can have a `$`."),
        PatternProblem::UnreachableArm => place
            .says(Code::UnreachableArm, "this pattern can never be reached")
            .here("the arms above match everything that this does")
            .help("remove it, or move it above the more general arm"),
    }
}

fn missing_cases(place: Place, cases: &[String], has_guards: bool, end: u32) -> Diagnostic {
    const SHOWN: usize = 4;
    let mut shown: Vec<String> = cases.iter().take(SHOWN).map(|case| format!("`{}`", abridge(case, 80))).collect();
    if cases.len() > SHOWN {
        shown.push("others".to_owned());
    }
    let shown = listed(&shown, "or");
    let line = place.file.line_span(place.file.line_index(end));
    let indent = place.file.slice(Span::new(line.start, end));
    let separator = if indent.trim().is_empty() { format!("\n{indent}") } else { " ".to_owned() };
    let arms: String = cases.iter().map(|case| format!("| {case} -> fail \"todo\"{separator}")).collect();
    let diagnostic = place
        .says(Code::MissingCase, format!("this `match` has no arm for {shown}"))
        .here("not every case is handled")
        .fix(if cases.len() == 1 { "add the missing arm" } else { "add the missing arms" }, Span::at(end), arms);
    if has_guards {
        diagnostic.note("An arm with an `if` does not count, since its condition may be false.")
    } else {
        diagnostic
    }
}
