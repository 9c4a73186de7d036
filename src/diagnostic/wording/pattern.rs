use super::{Place, abridge, counted, listed};
use crate::diagnostic::{Candidate, Code, Diagnostic, Edit, PatternProblem, Role};
use crate::source::Span;

pub(super) fn word(place: Place, problem: PatternProblem) -> Diagnostic {
    match problem {
        PatternProblem::MissingCases { cases, arms, hidden, has_guards, end } => {
            let mut diagnostic = missing_cases(place, &cases);
            if let Some((name, other)) = hidden {
                diagnostic = diagnostic.also(other, format!("this hides that `{name}`, so only `_` can match it"));
            } else if cases != arms || (cases == ["_"] && !has_guards) {
                diagnostic = diagnostic.note("Literals can never cover every number or string; `_` matches the rest.");
            }
            if has_guards {
                diagnostic = diagnostic.note("An arm with an `if` does not count, since its condition may be false.");
            }
            // There may be more cases than were listed.
            let title = if arms.len() == 1 { "add the missing arm" } else { "add the missing arms" };
            diagnostic.offer(new_arms(place, title, &arms, end)).offer(new_arms(place, title, &["_".to_owned()], end))
        }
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
        PatternProblem::BadRegex { position, message } => {
            let diagnostic = place
                .says(Code::BadRegex, format!("in this regular expression, {message}"))
                .here(format!("character {} of the pattern", position + 1));
            match message.contains("write `\\") {
                true => diagnostic.note(r"In a string, each backslash of a pattern is written `\\`."),
                false => diagnostic,
            }
        }
        PatternProblem::UnreachableArm => place
            .says(Code::UnreachableArm, "this pattern can never be reached")
            .here("the arms above match everything that this does")
            .help("remove it, or move it above the more general arm"),
    }
}

fn missing_cases(place: Place, cases: &[String]) -> Diagnostic {
    const SHOWN: usize = 4;
    let mut shown: Vec<String> = cases.iter().take(SHOWN).map(|case| format!("`{}`", abridge(case, 80))).collect();
    if cases.len() > SHOWN {
        shown.push("others".to_owned());
    }
    let shown = if cases == ["_"] { "other values".to_owned() } else { listed(&shown, "or") };
    place.says(Code::MissingCase, format!("this `match` has no arm for {shown}")).here("not every case is handled")
}

fn new_arms(place: Place, title: &str, patterns: &[String], end: u32) -> Candidate {
    let line = place.file.line_span(place.file.line_index(end));
    let indent = place.file.slice(Span::new(line.start, end));
    let separator = if indent.trim().is_empty() { format!("\n{indent}") } else { " ".to_owned() };
    let arms: String = patterns.iter().map(|pattern| format!("| {pattern} -> fail \"todo\"{separator}")).collect();
    Candidate::new(Role::Alone, title, [Edit::insert(end, arms)])
}
