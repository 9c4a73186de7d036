use super::{Place, character, listed};
use crate::diagnostic::{Candidate, Code, Diagnostic, Edit, Role, SyntaxHint, SyntaxProblem};
use crate::limits;
use crate::source::{Language, Span};

pub(super) fn word(place: Place, problem: SyntaxProblem) -> Diagnostic {
    let (item, an_item) = (place.either("item", "statement"), place.either("an item", "a statement"));
    match problem {
        SyntaxProblem::Unexpected { expected, hint } => {
            let expected = listed(&expected, "or");
            let diagnostic = place
                .says(Code::Unexpected, format!("expected {expected}, but found {}", found(place)))
                .here(format!("expected {expected}"));
            match hint {
                Some(hint) => with_hint(place, diagnostic, hint),
                None => diagnostic,
            }
        }
        SyntaxProblem::Unfinished { opener, lacks, after } => unfinished(place, opener, lacks, after),
        SyntaxProblem::UnfinishedInside { lacks, at } => place
            .says(Code::Unfinished, format!("this `{}` is missing its `{lacks}`", place.text()))
            .here("this is left open")
            .also(Span::at(at), format!("it looks as if the `{lacks}` belongs here")),
        SyntaxProblem::Habit { lesson, note } => {
            note.into_iter().fold(place.says(Code::Unexpected, lesson), Diagnostic::note)
        }
        SyntaxProblem::MisspeltKeyword { keyword } => place
            .says(Code::Unexpected, format!("expected `{keyword}`, but found `{}`", place.text()))
            .here("this is read as a name"),
        SyntaxProblem::MissingSemicolon { next } => place
            .says(Code::MissingSemicolon, format!("a `;` is missing after this {item}"))
            .here("expected `;`")
            .also(next, format!("the next {item} starts here"))
            .fix(format!("add a `;`; a line break does not end {an_item}"), place.span, ";"),
        SyntaxProblem::DefinitionWithoutLet { name } => {
            let text = place.text_at(name);
            place
                .says(Code::DefinitionWithoutLet, format!("a definition of `{text}` needs `let`"))
                .here("this `=` has no `let`")
                .fix(format!("to define it, write `let {text} …`"), Span::at(name.start), "let ")
        }
        SyntaxProblem::OnlyAtTopLevel { keyword } => place
            .says(Code::OnlyAtTopLevel, format!("`{keyword}` cannot be used inside a block"))
            .help("move this item to the top level of the file"),
        SyntaxProblem::ChainedComparison { first } => place
            .says(Code::Unexpected, "comparisons cannot be chained")
            .here("a second comparison")
            .also(first, "the first")
            .help("join them with `&&`, as in `a < b && b < c`"),
        SyntaxProblem::BadCharacter(c) => character::word(place, c),
        SyntaxProblem::BadNumber => {
            place.says(Code::BadLiteral, format!("`{}` is not a number", place.text())).note(place.either(
                "A number is written as `7`, `1_000.25`, `0xFF`, `0b101` or `2.5e-3`, with an exponent of at most \
                 9999. A name cannot start with a digit.",
                "A number is decimal digits. A name cannot start with a digit.",
            ))
        }
        SyntaxProblem::BadEscape => bad_escape(place),
        SyntaxProblem::UnclosedString => {
            let diagnostic =
                place.says(Code::BadLiteral, "this string is never closed").here("expected a closing `\"`");
            if let Some((at, quote)) = place.file.slice(place.span).rmatch_indices(['”', '“']).next() {
                let start = place.span.start + at as u32;
                return diagnostic.note("A curly quote (`”`, U+201D) does not end a string.").fix(
                    "type `\"` instead",
                    Span::new(start, start + quote.len() as u32),
                    "\"",
                );
            }
            let diagnostic =
                match place.file.language == Language::Lambda && place.file.slice(place.span).contains("\\(") {
                    true => diagnostic
                        .note(r"Each `\(` starts a hole, which needs its `)`. For a backslash itself, write `\\`."),
                    false => diagnostic,
                };
            let closing = Candidate::new(Role::Alone, "add the `\"`", [Edit::insert(place.span.end, "\"")]);
            diagnostic.offer(closing).note(place.either(
                r#"A string ends on the line where it starts, unless it starts with `"""` and a line break."#,
                "A string has no escapes, so it ends at the next `\"`.",
            ))
        }
        SyntaxProblem::UnclosedMultiline { inner } => {
            let diagnostic = place
                .says(Code::BadLiteral, "this string is never closed")
                .here(r#"expected a later line that starts with `"""`"#);
            inner.into_iter().fold(diagnostic, |diagnostic, quotes| {
                diagnostic.also(quotes, "these are part of the text, since they do not start their line")
            })
        }
        SyntaxProblem::UnclosedHole => place
            .says(Code::BadLiteral, "this hole is not closed on its line")
            .here("expected a `)` for this")
            .note(r"Each `\(` starts a hole. For a backslash itself, write `\\`."),
        SyntaxProblem::LessIndented { quotes } => place
            .says(Code::BadLiteral, r#"this line lacks the indentation of the closing `"""`"#)
            .also(quotes, "the indentation of these is taken from every line")
            .note("Each line of the string that is not blank must start with the same spaces and tabs."),
        SyntaxProblem::UnclosedComment => place
            .says(Code::Unfinished, "this comment is never closed")
            .here("expected a `*/` for this")
            .note("Comments nest, so each `/*` needs its own `*/`."),
        SyntaxProblem::BracketsTooDeep => place
            .says(Code::TooDeep, format!("brackets are nested deeper than the limit of {}", limits::BRACKET_DEPTH))
            .help(place.either("give inner parts names with `let`", "keep inner parts in variables")),
        SyntaxProblem::ChainTooLong => place
            .says(Code::TooDeep, format!("this is nested or chained deeper than the limit of {}", limits::TREE_DEPTH))
            .help(format!("split it into several {item}s")),
        SyntaxProblem::NotUtf8 => place
            .says(Code::NotUtf8, "this file is not valid UTF-8, so it was read as Windows-1252")
            .here("check that this is the character you meant")
            .help("save the file as UTF-8"),
    }
}

fn bad_escape(place: Place) -> Diagnostic {
    let diagnostic = place
        .says(Code::BadLiteral, format!("`{}` is not an escape", place.text()))
        .note(r#"The escapes are \n, \t, \r, \\, \" and \u{…} with the hexadecimal number of a Unicode scalar value."#)
        .note(r"A hole for an expression is written \(…).");
    let line = place.file.slice(place.file.line_span(place.file.line_index(place.span.start)));
    match place.file.slice(place.span) {
        "\\'" => diagnostic.fix("a `'` needs no backslash", place.span, "'"),
        // These are escapes in other languages, so a backslash is not what was meant.
        escape if escape[1..].starts_with(|c: char| c.is_ascii_digit() || "abefuvx$/`{".contains(c)) => diagnostic,
        // In "C:\data\new", the second backslash would still be an escape.
        _ if ["\\n", "\\t", "\\r"].iter().any(|escape| line.contains(escape)) => {
            diagnostic.help("for a backslash itself, write `\\\\`")
        }
        _ => diagnostic.fix("for a backslash itself, write `\\\\`", Span::at(place.span.start), "\\"),
    }
}

fn found(place: Place) -> String {
    if place.span.start < place.span.end { format!("`{}`", place.text()) } else { "the end of the file".to_owned() }
}

fn unfinished(place: Place, opener: Span, lacks: &str, after: u32) -> Diagnostic {
    let begun = place.text_at(opener);
    let diagnostic = place
        .says(Code::Unfinished, format!("this `{begun}` is missing its `{lacks}`"))
        .here(format!("expected `{lacks}` before {}", found(place)))
        .also(opener, format!("the `{begun}` is here"));
    let diagnostic = match lacks {
        "else" => {
            diagnostic.note("An `if` always has both branches. For an effect alone, write `when condition action`.")
        }
        "in" => diagnostic.note("Inside an expression write `let x = … in …`, or use a block: `{ let x = …; … }`."),
        "then" | "with" => diagnostic,
        ")" | "]" | "}" if matches!(&*place.text(), ")" | "]" | "}") => diagnostic
            .fix(format!("add the `{lacks}`"), Span::at(after), lacks)
            .fix(format!("write `{lacks}` instead of `{}`", place.text()), place.span, lacks),
        "end" => diagnostic.fix("add `end` after the last arm", Span::at(after), " end"),
        _ => diagnostic.fix(format!("add the `{lacks}`"), Span::at(after), lacks),
    };
    let mut lines = place.file.text[place.span.end as usize..].lines();
    let goes_on = lines.next().is_some_and(|rest| !rest.trim().is_empty());
    let arms_go_on = lines.next().is_some_and(|next| next.starts_with([' ', '|']) || next.starts_with("end"));
    let ends_item = place.text() == ";" && place.file.language == Language::Lambda;
    if ends_item && ((goes_on && matches!(lacks, "end" | ")")) || (arms_go_on && lacks == "end")) {
        return diagnostic.note("A `;` ends the whole item. To do several things in a row, use a block: `{ a; b }`.");
    }
    diagnostic
}

fn with_hint(place: Place, diagnostic: Diagnostic, hint: SyntaxHint) -> Diagnostic {
    match hint {
        SyntaxHint::Replace(span, "") => diagnostic.fix(format!("remove this `{}`", place.text_at(span)), span, ""),
        SyntaxHint::Replace(span, with) => {
            diagnostic.fix(format!("write `{with}` instead of `{}`", place.text_at(span)), span, with)
        }
        SyntaxHint::EqualsInExpression => diagnostic
            .note("`=` only appears in definitions and records; `<-` assigns a `var`.")
            .fix("to compare, write `==`", place.span, "=="),
        SyntaxHint::NoNegatives => {
            diagnostic.note("This language has no negative numbers; a `.lambda` file has `Int`.")
        }
        SyntaxHint::NoFractions => {
            let mut diagnostic = diagnostic.here("a number has no decimal point");
            diagnostic.message = "this language has no fractions: every number is whole".to_owned();
            diagnostic.help("count in a smaller unit, such as cents; or write a `.lambda` file, which has `Rational`")
        }
        SyntaxHint::StrayCloser { is_doubled } => {
            let diagnostic = diagnostic.note(format!("Nothing is open for this `{}` to close.", place.text()));
            // Elsewhere it is as likely that the opener is missing, and nobody knows from where.
            let removal =
                Candidate::new(Role::Alone, format!("remove this `{}`", place.text()), [Edit::replace(place.span, "")]);
            if is_doubled { diagnostic.offer(removal) } else { diagnostic }
        }
        SyntaxHint::PublicVar => diagnostic.help("a `var` cannot be `pub`; export functions that read and assign it"),
        SyntaxHint::NeedsCapital => diagnostic
            .note("The names of types and constructors start with a capital.")
            .suggest([with_first(place, str::to_uppercase)]),
        SyntaxHint::NeedsLowerCase => diagnostic
            .note("This kind of name cannot start with a capital.")
            .suggest([with_first(place, str::to_lowercase)]),
        SyntaxHint::LowerCaseType => {
            diagnostic.note("A type starts with a capital, as in `Nat`, and a type variable with a quote, as in `'a`.")
        }
        SyntaxHint::ConstraintNeedsBrackets => {
            diagnostic.help(format!("put the parameter and its type in brackets, as in `λ(x: {}). x`", place.text()))
        }
        SyntaxHint::EscapedBracket => diagnostic
            .note(r"`\(` in a string starts a hole, so a bracket in a regular expression is written `\\(` and `\\)`."),
        SyntaxHint::Keyword => {
            let name = format!("{}_", place.text());
            let renaming =
                Candidate::new(Role::Respelling, format!("call it `{name}`"), [Edit::replace(place.span, name)]);
            diagnostic.note(format!("`{}` is a keyword, so it cannot be a name.", place.text())).offer(renaming)
        }
        SyntaxHint::NoReturn => {
            diagnostic.note("Toc has no `return`: a function gives the value of its last statement.")
        }
        SyntaxHint::NoPrint => diagnostic.note("Toc has no `print`: a program prints the value of its last statement."),
        SyntaxHint::NoWhile => diagnostic.help("Toc has no `while`; write `for (; condition;) …`"),
        SyntaxHint::OneParameter => {
            diagnostic.help("a function has one parameter; write `a -> b -> …`, and call it as `f(1)(2)`")
        }
        SyntaxHint::DeclarationAsBody => {
            diagnostic.help("a declaration cannot be the whole body of an `if` or a `for`; put it in braces")
        }
        SyntaxHint::ArmNeedsBar => {
            diagnostic.fix("start every arm with `|`, the first too", Span::at(place.span.start), "| ")
        }
    }
}

/// The name at `place`, with its first letter changed.
fn with_first(place: Place, change: fn(&str) -> String) -> String {
    let name = place.file.slice(place.span);
    let (first, rest) = name.split_at(name.ceil_char_boundary(1));
    change(first) + rest
}
