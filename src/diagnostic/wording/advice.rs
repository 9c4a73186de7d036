use super::Place;
use super::hint::with_hints;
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
            .fix("join the pieces with `++`", string, joined(place, string, &holes)),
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
        Advice::NotCalled { is_argument } => {
            let diagnostic = place
                .says(Code::NotCalled, format!("`{text}` is a function of `()`, and is not called"))
                .here("this shows as `<function>`");
            with_hints(place, diagnostic, vec![Hint::MissingUnit { function: place.span, is_argument }])
        }
    }
}

/// `"a${b}c"` as `("a" ++ b ++ "c")`.
fn joined(place: Place, string: Span, holes: &[Span]) -> String {
    let (mut pieces, mut done) = (Vec::new(), string.start + 1);
    let plain = |from, to| (from < to).then(|| format!("\"{}\"", place.file.slice(Span::new(from, to))));
    for hole in holes {
        pieces.extend(plain(done, hole.start));
        pieces.push(place.file.slice(Span::new(hole.start + 2, hole.end - 1)).trim().to_owned());
        done = hole.end;
    }
    pieces.extend(plain(done, string.end - 1));
    // Alone, a hole would not have to be a string.
    pieces.extend((pieces.len() == 1).then(|| "\"\"".to_owned()));
    let (before, joined) = (place.file.text[..string.start as usize].trim_end(), pieces.join(" ++ "));
    let is_whole = before.ends_with(['(', '[', ',', '='])
        && place.file.text[string.end as usize..].starts_with([')', ']', ',', ';']);
    if is_whole { joined } else { format!("({joined})") }
}
