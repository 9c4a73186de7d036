use super::Place;
use super::abridge;
use super::hint::{argument_form, with_hints};
use crate::diagnostic::{Advice, Code, Diagnostic, Hint};
use crate::source::Span;

pub(super) fn word(place: Place, advice: Advice) -> Diagnostic {
    let text = place.text();
    match advice {
        Advice::CommentLikeDivision => place
            .says(Code::CommentLikeDivision, "this comment looks like the rest of a division")
            .here("`//` starts a comment, so this is not read")
            .note("If it is a comment, start it with `--`.")
            .fix("to divide, rounding down, write `/`", Span::new(place.span.start, place.span.start + 2), "/"),
        Advice::CommentLikeDecrement => {
            let name = place.file.slice(place.span).trim_end_matches('-');
            place
                .says(
                    Code::CommentLikeDecrement,
                    format!("`{text}` does not count down, because `--` starts a comment"),
                )
                .here("the rest of the line is not read")
                .fix(format!("write `{name} <- {name} - 1`"), place.span, format!("{name} <- {name} - 1"))
        }
        Advice::Placeholder { string, holes } => place
            .says(Code::Placeholder, format!("`{text}` in a string is only text"))
            .here("this is not filled in")
            .fix("write a hole as `\\(…)`", string, with_holes(place, string, &holes)),
        Advice::ParameterTwice { first } => place
            .says(Code::ParameterTwice, format!("two parameters are named `{text}`"))
            .here("this one hides the first")
            .also(first, "so nothing can use this one")
            .help("rename one of them, or write `_` for a parameter that is not used"),
        Advice::DeclaredAgain { what, first } => place
            .says(Code::DeclaredAgain, format!("there is already a {what} named `{text}`"))
            .here("from here on, the name means this one")
            .also(first, "the first")
            .help("rename one of them"),
        Advice::StopsAtZero { left, right } => place
            .says(Code::StopsAtZero, "this is 0, because subtraction stops there")
            .here(format!("{left} is less than {right}"))
            .note("A `Nat` is never negative, and an `Int` can be.")
            .fix(
                format!("for a difference with a sign, write `({text} : Int)`"),
                place.span,
                format!("({} : Int)", place.file.slice(place.span)),
            ),
        Advice::LateConversion { conversion, is_division } => {
            let loss = if is_division { "is rounded down" } else { "stops at 0" };
            let by = place.text_at(conversion);
            place
                .says(Code::LateConversion, format!("`{text}` {loss} before it is converted"))
                .here(if is_division {
                    "this divides whole numbers"
                } else {
                    "this is a `Nat`, which is never negative"
                })
                .also(conversion, "so this comes too late")
                .help(format!("give each operand to `{by}`; or, if this is meant, name the result with `let`"))
        }
        Advice::NegativePosition => place
            .says(Code::NegativePosition, "a negative position does not count from the end")
            .here("this is taken as 0")
            .help("subtract from `string.length text`"),
        Advice::PairForArguments([function, first, second]) => {
            let [first, second] = [first, second].map(|part| argument_form(place, part));
            let call = format!("{} {first} {second}", place.file.slice(function));
            place
                .says(
                    Code::PairForArguments,
                    format!("`{text}` gives one argument, a tuple, and so is still a function"),
                )
                .note("Arguments are separated by spaces alone: `f a b`.")
                .fix(format!("write `{}`", abridge(&call, 60)), place.span, call)
        }
        Advice::NotCalled { is_argument } => {
            let diagnostic = place
                .says(Code::NotCalled, format!("`{text}` is a function of `()`, and is not called"))
                .here("this shows as `<function>`");
            with_hints(place, diagnostic, vec![Hint::MissingUnit { function: place.span, is_argument }])
        }
    }
}

/// `"a${b}c"` as `"a\(b)c"`.
fn with_holes(place: Place, string: Span, holes: &[Span]) -> String {
    let (mut text, mut done) = (String::new(), string.start);
    for hole in holes {
        let inner = place.file.slice(Span::new(hole.start + 2, hole.end - 1)).trim();
        text.extend([place.file.slice(Span::new(done, hole.start)), "\\(", inner, ")"]);
        done = hole.end;
    }
    text + place.file.slice(Span::new(done, string.end))
}
