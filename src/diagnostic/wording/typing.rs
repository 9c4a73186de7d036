use super::hint::with_hints;
use super::number::members;
use super::{Place, abridge, counted, listed};
use crate::diagnostic::{
    Candidate, Cause, Clash, Code, Diagnostic, Edit, Incomparable, Misspelling, Reason, Role, Shown, TypeProblem,
};
use crate::limits;
use crate::source::Span;

pub(super) fn word(place: Place, problem: TypeProblem) -> Diagnostic {
    match problem {
        TypeProblem::Mismatch(clash) => mismatch(place, *clash),
        TypeProblem::NotAFunction { found, callee, accepted, given, argument, hints } => {
            let name = place.text_at(callee);
            let diagnostic = if accepted == 0 {
                place
                    .says(Code::NotAFunction, format!("`{name}` is not a function: it {}", found.predicate(usize::MAX)))
                    .here(format!("expected a function, found {}", found.alone()))
                    .also(argument, "but it is given this argument")
            } else {
                let takes = counted(accepted, "argument");
                place
                    .says(Code::NotAFunction, format!("`{name}` takes {takes}, but is given {given}"))
                    .here(format!("this gives {}, which is not a function", found.instance()))
                    .also(argument, "so this is one argument too many")
            };
            with_hints(place, diagnostic, hints)
        }
        TypeProblem::MissingField { record, field, fields, suggestions } => {
            let diagnostic = place
                .says(Code::MissingField, format!("this record has no field `{field}`"))
                .here(format!("not a field of `{record}`"));
            let shows_fields = record.starts_with('{') && !record.contains('…');
            if !suggestions.is_empty() || shows_fields || fields.is_empty() {
                return diagnostic.suggest(suggestions);
            }
            diagnostic.note(format!("Its fields include {}.", listed(&fields, "and")))
        }
        TypeProblem::MisspeltField(misspelling) => misspelt_field(place, *misspelling),
        TypeProblem::NotARecord { found, label } => {
            let diagnostic = place
                .says(Code::Mismatch, format!("expected a record, found {}", found.alone()))
                .here(format!("this is {}, which has no fields", found.instance()));
            label.into_iter().fold(diagnostic, |diagnostic, label| {
                diagnostic.also(label, "but it is asked for this one").note(
                    "There are no methods: a function comes before its argument, `f x`, or after a pipe, `x |> f`.",
                )
            })
        }
        TypeProblem::TypeArguments { name, expected, found } => {
            let (name, takes) = (place.text_at(name), counted(expected, "type argument"));
            let diagnostic = place.says(Code::TypeArguments, format!("`{name}` takes {takes}, but is given {found}"));
            if found < expected {
                return diagnostic.help(format!("write, for instance, `({name}{})`", " Nat".repeat(expected.min(12))));
            }
            diagnostic
        }
        TypeProblem::NotGeneral { variable } => place
            .says(Code::NotGeneral, format!("this definition cannot work for every type `{variable}`"))
            .note(format!("It may keep a `{variable}` in a `var`, and a `var` has one type for good."))
            .help("write a concrete type or `_`, or make the definition a function"),
        TypeProblem::GenericValue => place
            .says(Code::NotGeneral, format!("only a function can be generic in `{}`", place.text()))
            .note("A value is computed once, so it has one type.")
            .help("write a concrete type or `_`, or give the definition a parameter, such as `()`"),
        TypeProblem::ConstraintNotInType => place
            .says(Code::NotGeneral, format!("no caller can say which type this `{}` is", place.text()))
            .note("It is not in the type of a parameter, or of the result.")
            .help("write a concrete type or `_`, or use it in the annotation of a parameter too"),
        TypeProblem::UndecidedData { found, encoded } => super::data::undecided(place, &found, encoded),
        TypeProblem::BadConversion(problem) => super::data::bad_conversion(place, problem),
        TypeProblem::OpenPublicType { found } => place
            .says(Code::OpenPublicType, format!("the type of the public `{}` is not settled: `{found}`", place.text()))
            .note("A variable such as `'_a` stands for the one type of a `var` or an array, which nothing in this file decides.")
            .help("add an annotation that says which type it is"),
        TypeProblem::FractionInPattern => place
            .says(Code::Unexpected, "a number in a pattern must be whole")
            .help(format!("compare it in a guard: `x if x == {}`", place.text())),
        TypeProblem::TooLargeForFloat => place
            .says(Code::BadLiteral, format!("`{}` is too large for a `Float`", place.text()))
            .note("The largest is about 1.8e308. A `Rational` has no limit."),
        TypeProblem::TooLarge => place.says(Code::TypeTooLarge, "the type of this is too large").note(format!(
            "The limit is {} parts. A type explodes when definitions double it again and again.",
            limits::TYPE_SIZE
        )),
        TypeProblem::RowAsType { other } => {
            let name = place.text();
            match other {
                Some(other) => place
                    .says(
                        Code::RowAsType,
                        format!("`{name}` stands both for a type and for the rest of a record's fields"),
                    )
                    .also(other, "its other use")
                    .help("use a different variable for each"),
                None => place
                    .says(Code::RowAsType, format!("expected the rest of a record's fields, found `{name}`"))
                    .help("give a record type or a type variable"),
            }
        }
    }
}

fn misspelt_field(place: Place, misspelling: Misspelling) -> Diagnostic {
    let Misspelling { typo, meant, model, mentions, rivals } = misspelling;
    let written = place.text_at(typo);
    let message = if rivals.is_empty() {
        format!("the field `{written}` looks like a misspelling of `{meant}`")
    } else {
        format!("the fields `{written}` and `{meant}` look alike; is one of them misspelt?")
    };
    let mut diagnostic = place.says(Code::MissingField, message).here("the two have to agree here");
    for (span, name) in [(typo, &written)].into_iter().chain(model.map(|model| (model, &meant))) {
        let label = format!("it is `{name}` here");
        diagnostic = if span == place.span { diagnostic.here(label) } else { diagnostic.also(span, label) };
    }
    let renaming = |title: String, labels: &[Span], to: &str| {
        Candidate::new(Role::Alone, title, labels.iter().map(|&label| Edit::replace(label, to)))
    };
    let title = format!("write `{meant}` instead of `{written}`");
    diagnostic = diagnostic.offer(renaming(title.clone(), &mentions, &meant)).offer(renaming(title, &[typo], &meant));
    if rivals.is_empty() {
        return diagnostic;
    }
    diagnostic.offer(renaming(format!("write `{written}` instead of `{meant}`"), &rivals, place.file.slice(typo)))
}

fn mismatch(place: Place, clash: Clash) -> Diagnostic {
    let Clash { expected: wanted, found: given, cause, path, reason, hints } = clash;
    let both = format!("expected {}, found {}", wanted.beside(&given), given.beside(&wanted));
    let (expected, found) = (wanted.text.clone(), given.text.clone());
    let plain = || {
        if both.chars().count() <= 70 {
            return place.says(Code::Mismatch, &both).here(format!("this {}", given.predicate(usize::MAX)));
        }
        place
            .says(Code::Mismatch, &both)
            .here("this has the wrong type")
            .note(format!("expected: {expected}\n   found: {found}"))
    };
    let within = if path.is_empty() { String::new() } else { format!(" in {}", describe_path(&path)) };
    let diagnostic = match cause {
        Cause::Different { expected, found } if !path.is_empty() => {
            let difference = format!("expected `{expected}`, found `{found}`");
            let mut diagnostic = plain().note(format!("They differ{within}: {difference}."));
            if both.chars().count() > 70 {
                diagnostic.message = format!("{difference}{within}");
            }
            diagnostic
        }
        Cause::Different { expected: meant, found: is } => {
            let aliases = [(&expected, meant), (&found, is)].into_iter().filter(|(name, body)| *name != body);
            aliases.fold(plain(), |diagnostic, (name, body)| diagnostic.note(format!("`{name}` is `{body}`.")))
        }
        Cause::Rigid { variable, other } => plain()
            .note(format!("`{variable}` promises that the code works for every type, but here it has to be `{other}`."))
            .help(format!("write `{other}` in the annotation, or `_` to have it inferred")),
        Cause::Constrained { variable, allowed, other, narrower } => {
            let promise = format!("`{variable}` promises that the code works for {}", members(allowed));
            match narrower {
                Some(word) => plain()
                    .note(format!("{promise}, but this needs a `{word}` type."))
                    .help(format!("write `{word}` in the annotation")),
                None => plain()
                    .note(format!("{promise}, but here it has to be `{other}`."))
                    .help(format!("write `{other}` in the annotation, or `_` to have it inferred")),
            }
        }
        Cause::Deferral { expected_deferred } => {
            let (wanted, given) =
                if expected_deferred { ("a deferred", "an ordinary") } else { ("an ordinary", "a deferred") };
            plain()
                .note(format!("A function with {wanted} parameter is expected{within}, and this one has {given} one."))
                .help("wrap it in a lambda, or mark the parameter with `$` where its type is declared")
        }
        Cause::Field { field, is_missing } => {
            let trouble = if is_missing { "lacks the field" } else { "has an unexpected field" };
            let mut diagnostic = plain();
            diagnostic.code = Code::MissingField;
            if place.text() == field {
                diagnostic = diagnostic.here(format!("not a field of `{}`", abridge(&expected, 60)));
            }
            diagnostic.message = format!("this record {trouble} `{field}`");
            if !path.is_empty() {
                diagnostic.message = format!("the record{within} {trouble} `{field}`");
            }
            diagnostic
        }
        Cause::Infinite { variable, container } => place
            .says(
                Code::InfiniteType,
                format!("this would need an infinite type: `{variable}` = `{}`", abridge(&container, 60)),
            )
            .here(if both.len() <= 70 { &both } else { "the type of this would contain itself" })
            .note(place.either(
                "No type can contain itself, unless it is declared with `type`.",
                "No type can contain itself, so a function cannot be its own argument.",
            )),
        Cause::NotComparable { culprit, kind } => return not_comparable(place, &found, &culprit, kind, reason),
        Cause::NotData { culprit, kind } => return super::data::not_data(place, &found, &culprit, kind, reason),
        Cause::Escape { variable } => place
            .says(Code::NotGeneral, format!("this ties `{variable}` to a type from outside its definition"))
            .here(&both)
            .note(format!("`{variable}` promises that the definition works for every type."))
            .help(format!("write `_` in place of `{variable}`, or mention `{variable}` in the outer definition too")),
    };
    with_hints(place, because(place, diagnostic, reason, &wanted, &given), hints)
}

/// Innermost first, as in "field `x` of the elements".
fn describe_path(path: &[String]) -> String {
    const STEPS: usize = 5;
    let steps: Vec<&str> = path.iter().take(STEPS).map(String::as_str).collect();
    steps.join(" of ") + if path.len() > STEPS { " of …" } else { "" }
}

fn not_comparable(place: Place, found: &str, culprit: &str, kind: Incomparable, reason: Reason) -> Diagnostic {
    let says = |message: String| place.says(Code::NotComparable, message).here(format!("this has type `{found}`"));
    let diagnostic = match kind {
        Incomparable::Function if found == culprit => says("functions cannot be compared".to_owned()),
        Incomparable::Function => says(format!("this needs to compare a function, of type `{culprit}`")),
        Incomparable::HoldsFunction => says(format!("`{culprit}` cannot be compared, because it can hold a function")),
        Incomparable::Array => says(format!("`{culprit}` cannot be compared, because an array can change"))
            .help("compare the elements as lists, with `array.to_list`"),
        Incomparable::HoldsArray => says(format!("`{culprit}` cannot be compared, because it can hold an `Array`")),
        Incomparable::Variable => says(format!("`{culprit}` cannot be compared, because it could be a function"))
            .help(format!("write `'{culprit}`, which stands for any type with equality")),
    };
    match reason {
        Reason::Argument { function, .. } => diagnostic.also(function, "this function compares values of that type"),
        Reason::Operand(operator) => diagnostic.also(operator, "compared here"),
        _ => diagnostic,
    }
}

fn because(place: Place, diagnostic: Diagnostic, reason: Reason, wanted: &Shown, given: &Shown) -> Diagnostic {
    let (has_it, it) = (wanted.predicate(40), wanted.object(given, 40));
    match reason {
        Reason::Condition(keyword) => diagnostic.also(keyword, "the condition of an `if` must be a `Bool`"),
        Reason::Guard => diagnostic.note("The condition of an arm must be a `Bool`."),
        Reason::OtherBranch(span) => diagnostic
            .also(span, format!("the other branch {has_it}"))
            .note("Both branches of an `if` must have the same type."),
        Reason::OtherArm(span) => diagnostic
            .also(span, format!("the first arm {has_it}"))
            .note("All arms of a `match` must have the same type."),
        Reason::OtherElement(span) => diagnostic
            .also(span, "the type of the elements comes from this one")
            .note("All elements of a list must have the same type."),
        Reason::Prepended(span) => diagnostic.also(span, "`::` puts this in front of a list of the same type"),
        Reason::OtherOperand(span) => {
            diagnostic.also(span, format!("this side {has_it}")).note("Only values of the same type can be compared.")
        }
        Reason::OtherAlternative(span) => diagnostic.also(span, format!("in this alternative it {has_it}")),
        Reason::Argument { function, position, parameter } => {
            let which = if position > 1 { format!(" as argument {position}") } else { String::new() };
            let parameter = if parameter == wanted.text {
                wanted.object(given, 60)
            } else {
                format!("`{}`", abridge(&parameter, 60))
            };
            diagnostic.also(function, format!("this function takes {parameter}{which}"))
        }
        Reason::SecondOperand { operator, first } => diagnostic
            .also(first, format!("this side {has_it}"))
            .note(format!("Both sides of `{}` must have the same type.", place.text_at(operator))),
        Reason::Operand(span) => diagnostic.also(span, format!("`{}` works on {it}", place.text_at(span))),
        Reason::Annotation(span) => diagnostic.also(span, "expected because of this annotation"),
        Reason::Statement => {
            diagnostic.note("Only the last expression of a block gives its value; the others must have type `Unit`.")
        }
        Reason::Assigned(span) => diagnostic.also(span, format!("this variable holds {it}")),
        Reason::Matched(Some(span)) => diagnostic.also(span, "the pattern has to match this value"),
        Reason::Destructured(span) => diagnostic.also(span, "the value has to fit this pattern"),
        Reason::UpdatedField(span) => diagnostic
            .also(span, format!("this field {has_it}"))
            .note("`with` keeps a field's type. To change it, make a child record: `{field = … | record}`."),
        Reason::RecursiveUse(span) => diagnostic.also(span, "expected because of how this is used recursively"),
        Reason::Matched(None) | Reason::RecordUse => diagnostic,
    }
}
