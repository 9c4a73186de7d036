//! The notes and candidate fixes for each slip.

use super::number::with_article;
use super::{Place, abridge, counted};
use crate::diagnostic::{Candidate, Diagnostic, Edit, Hint, Role};
use crate::number::Domain;
use crate::source::Span;

pub(super) fn with_hints(place: Place, diagnostic: Diagnostic, hints: Vec<Hint>) -> Diagnostic {
    hints.into_iter().fold(diagnostic, |diagnostic, hint| with_hint(place, diagnostic, hint))
}

fn with_hint(place: Place, diagnostic: Diagnostic, hint: Hint) -> Diagnostic {
    let did_you_mean = |text: &str| format!("did you mean `{}`?", abridge(text, 60));
    let in_brackets = |role, span| {
        Candidate::new(role, format!("did you mean `({})`, in brackets?", place.text_at(span)), around(span, "(", ")"))
    };
    match hint {
        Hint::Spelling(name) => diagnostic.suggest([name]),
        Hint::Qualified(name) => diagnostic.fix(did_you_mean(&name), place.span, name),
        Hint::MissingRec(at) => diagnostic.note("A plain `let` cannot refer to itself.").fix(
            format!("write `let rec {}`", place.text()),
            Span::at(at),
            "rec ",
        ),
        Hint::DefinedLater(span) => diagnostic.also(span, "it is defined here, further down").help(place.either(
            "move the definition up; functions that call each other go in one `let rec … and …`",
            "move the declaration up; only a function may use a name that is declared after it",
        )),
        Hint::TypeAsValue => diagnostic
            .note(format!("`{}` is a type. Types are inferred, and are never passed as values.", place.text())),
        Hint::TypeDeclaredLater { name, joint } => {
            let diagnostic = diagnostic
                .also(name, "it is declared here, further down")
                .note("A type is declared before it is used; types that need each other go in one `type … and …`.");
            joint.into_iter().fold(diagnostic, |diagnostic, joint| {
                let between = place.file.slice(joint).trim_start_matches(';');
                let between = between.trim_end_matches("type").trim_end_matches("pub ");
                diagnostic.fix("join the two declarations with `and`", joint, format!("{between}and"))
            })
        }
        Hint::ParametersRunTogether(span) => {
            let names = spaced(place.file.slice(span));
            let title = format!("put spaces between the parameters: `{names}`");
            diagnostic
                .offer(Candidate::new(Role::Step, title, [Edit::replace(span, names)]).because(one_name(place, span)))
        }
        Hint::NamesRunTogether => {
            let names = spaced(place.file.slice(place.span));
            let candidate = Candidate::new(Role::Step, did_you_mean(&names), [Edit::replace(place.span, names)]);
            diagnostic.offer(candidate.because(one_name(place, place.span)))
        }
        Hint::HidesLibrary(binder) => diagnostic
            .also(binder, format!("this hides the library's `{}`", place.text_at(binder)))
            .help("give the variable another name"),
        Hint::MissingSemicolon(at) => diagnostic
            .also(Span::at(at), "without a `;` here, the next line continues this one")
            .fix("end the item with `;`", Span::at(at), ";"),
        Hint::LastSemicolon(span) => diagnostic.offer(
            Candidate::new(Role::Step, "to give this value, remove the `;` after it", [Edit::replace(span, "")])
                .because("A block that ends in `;` gives `()`."),
        ),
        // No fix, since the writer may think that the call changes its argument.
        Hint::ThrownAway => diagnostic.help("use the result; or, to throw it away on purpose, write `let _ = …`"),
        Hint::PrefixTookArguments(span) => {
            let keyword = place.text_at(span);
            diagnostic.note(format!("`{keyword}` takes the whole application to its right.")).fix(
                format!("to pass the function itself, write `({keyword})`"),
                span,
                format!("({keyword})"),
            )
        }
        Hint::MissingBrackets(span) => diagnostic
            .offer(in_brackets(Role::Step, span).because("Application groups to the left: `f a b` is `(f a) b`.")),
        Hint::OperatorInArgument(span) => diagnostic.offer(
            in_brackets(Role::Step, span).because("Application comes before any operator: `f a + b` is `(f a) + b`."),
        ),
        Hint::TupleForArguments(span) => diagnostic
            .note(format!("`{}` is one tuple. Arguments are separated by spaces alone: `f a b`.", place.text_at(span))),
        Hint::ArgumentsForTuple(parts) => {
            let (Some(&first), Some(&last)) = (parts.first(), parts.last()) else { return diagnostic };
            let tuple = format!("({})", texts(place, &parts).join(", "));
            diagnostic.offer(
                Candidate::new(Role::Last, did_you_mean(&tuple), [Edit::replace(first.to(last), tuple)])
                    .because("This function takes one tuple, not several arguments."),
            )
        }
        Hint::Reordered { written, meant } => {
            let meant: Vec<_> = meant.iter().map(|&span| argument_form(place, span)).collect();
            let title = format!("the arguments go in another order: `{}`", abridge(&meant.join(" "), 60));
            let edits = written.into_iter().zip(meant).map(|(span, text)| Edit::replace(span, text));
            diagnostic.offer(Candidate::new(Role::Last, title, edits))
        }
        Hint::MissingArguments(count) => {
            diagnostic.help(format!("this function still needs {}", counted(count, "more argument")))
        }
        Hint::MissingUnit { function, is_argument } => {
            let title = format!("to call the function, write `{} ()`", place.text_at(function));
            let edits = if is_argument { around(function, "(", " ())") } else { around(function, "", " ()") };
            diagnostic.offer(Candidate::new(Role::Last, title, edits))
        }
        Hint::OtherOperator(spans, operator) => {
            let edits = spans.into_iter().map(|span| Edit::replace(span, operator));
            let why = "`+` adds numbers, and `++` joins strings.";
            diagnostic.offer(Candidate::new(Role::Step, did_you_mean(operator), edits).because(why))
        }
        Hint::Show(span) => {
            let shown = format!("show {}", argument_form(place, span));
            diagnostic.fix(format!("turn it into text with `show`: `{}`", abridge(&shown, 48)), span, shown)
        }
        // No fix, since languages disagree on whether 0, "" and [] are true.
        Hint::Truthiness { value, empty } => diagnostic
            .note("No other value counts as true or false.")
            .help(format!("compare it, as in `{} != {empty}`", place.text_at(value))),
        Hint::Unopened => diagnostic
            .note("An `Option` may be `None`, so it cannot stand for the value inside it.")
            .help("take it apart: `match … with | Some x -> … | None -> … end`"),
        Hint::EmptyBraces(span) => diagnostic.fix("`{}` is the empty record; to do nothing, write `()`", span, "()"),
        Hint::TypeForAlias { keyword, constructor } => diagnostic
            .also(constructor, "after `type`, this is a new constructor")
            .fix("to give a type another name, declare it with `alias`", keyword, "alias"),
        Hint::AsksForField(label) => diagnostic.also(label, "asking for this field needs a record"),
        Hint::ByDefault { span, default, annotated } => diagnostic
            .also(span, format!("this is {} only by default", with_article(default)))
            .note("A number gets its type at the end of its top-level item, and no later item changes that.")
            .fix(format!("annotate it: `{}`", abridge(&annotated, 60)), span, annotated),
        Hint::ImportedDefault(default) => diagnostic.note(format!(
            "The imported definition has `{default}` only by default. To change that, annotate it there."
        )),
        Hint::OtherAnnotation(span, ty) => diagnostic.offer(Candidate::new(
            Role::Last,
            format!("write `{ty}` in the annotation"),
            [Edit::replace(span, ty)],
        )),
        Hint::Convert { values, by } => {
            let converted = |span| format!("{by} {}", argument_form(place, span));
            let title = match values[..] {
                [value] => format!("convert it: `{}`", abridge(&converted(value), 60)),
                _ => format!("convert each operand with `{by}`"),
            };
            applying(place, diagnostic, &values, converted, |edits| {
                Candidate::new(Role::Step, &title, edits).because(NOTHING_CONVERTS)
            })
        }
        Hint::Unrounded => diagnostic.help("choose how to round: `round`, `floor` and `ceiling` each give an `Int`"),
        Hint::MixedFractions => diagnostic
            .note("A `Float` such as 0.1 is not exact, and `to_rational` keeps its error.")
            .help("make both `Rational` from the start, or convert with `to_float`"),
        Hint::ConvertElements(list, by) => {
            let converted = |span| format!("map {by} {}", argument_form(place, span));
            let title = format!("convert each element: `{}`", abridge(&converted(list), 60));
            let candidate = |edits| Candidate::new(Role::Step, &title, edits).because(NOTHING_CONVERTS);
            applying(place, diagnostic, &[list], converted, candidate)
        }
        Hint::NeedlessConversion(call, ty) => {
            diagnostic.fix(format!("remove `{}`: this is of type `{ty}` already", place.text_at(call).trim()), call, "")
        }
        Hint::NotANat(Domain::Int) => diagnostic.help("an `Int` may be below 0, so `to_nat` gives an `Option Nat`"),
        Hint::NotANat(_) => diagnostic.help("`to_nat (round x)` gives an `Option Nat`, since `x` may be below 0"),
        Hint::SignInArgument(span) => diagnostic
            .offer(in_brackets(Role::Step, span).because("After an operand, `-` subtracts: `f -1` is `f - 1`.")),
        Hint::JoiningLists => diagnostic.help("join lists with `append xs ys`"),
        Hint::SelfApplication => diagnostic
            .note("So a function cannot be applied to itself, and terms such as Y and Ω have no type.")
            .help("recurse with `let rec` or the library's `fix`; `lambdac normalize --untyped` needs no types"),
    }
}

const NOTHING_CONVERTS: &str = "No number changes its type by itself.";

/// Offers to write each of `values` as a call. Where one is an argument, the call needs brackets.
fn applying(
    place: Place,
    diagnostic: Diagnostic,
    values: &[Span],
    call: impl Fn(Span) -> String,
    candidate: impl Fn(Vec<Edit>) -> Candidate,
) -> Diagnostic {
    let edit = |&span: &Span| {
        let before = place.file.text[..span.start as usize].trim_end();
        let word = before.rsplit(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default();
        let is_keyword = ["if", "then", "else", "in", "match"].contains(&word);
        let is_argument = before.ends_with([')', ']', '}', '"', '\'']) || (!word.is_empty() && !is_keyword);
        Edit::replace(span, if is_argument { format!("({})", call(span)) } else { call(span) })
    };
    diagnostic.offer(candidate(values.iter().map(edit).collect()))
}

fn around(span: Span, before: &str, after: &str) -> [Edit; 2] {
    [Edit::insert(span.start, before), Edit::insert(span.end, after)]
}

fn texts<'f>(place: Place<'f>, spans: &[Span]) -> Vec<&'f str> {
    spans.iter().map(|&span| place.file.slice(span)).collect()
}

fn spaced(letters: &str) -> String {
    letters.chars().map(String::from).collect::<Vec<_>>().join(" ")
}

fn one_name(place: Place, name: Span) -> String {
    format!("A name can have several letters, so `{}` is one name.", place.text_at(name))
}

/// The source at `span`, bracketed if it would not be read as one argument.
pub(super) fn argument_form(place: Place, span: Span) -> String {
    let text = place.file.slice(span);
    let is_word = text.chars().all(|c| c.is_alphanumeric() && c != 'λ' || matches!(c, '_' | '.' | '\''));
    if is_word || is_enclosed(text) { text.to_owned() } else { format!("({text})") }
}

/// Whether `text` is one string, or its first bracket closes only at its end.
fn is_enclosed(text: &str) -> bool {
    let (mut depth, mut in_string, mut escaped) = (0, false, false);
    let first_end = text.bytes().position(|byte| {
        match byte {
            b'"' if !escaped => in_string = !in_string,
            b'(' | b'[' | b'{' if !in_string => depth += 1,
            b')' | b']' | b'}' if !in_string => depth -= 1,
            _ => {}
        }
        escaped = in_string && byte == b'\\' && !escaped;
        depth == 0 && !in_string
    });
    first_end.is_some_and(|end| end + 1 == text.len())
}
