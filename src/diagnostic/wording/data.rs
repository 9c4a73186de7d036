//! The wording of problems with `data` and conversions.

use super::Place;
use crate::diagnostic::{BadConversion, Code, Diagnostic, Incomparable, NotData, Reason};
use crate::source::Span;

pub(super) fn not_data(place: Place, found: &str, culprit: &str, kind: NotData, reason: Reason) -> Diagnostic {
    let says = |why: &str| {
        let message = format!("`{culprit}` is not `data`, because {why}");
        place.says(Code::NotData, message).here(format!("this has type `{found}`"))
    };
    let is_or_holds =
        |name: &str| if culprit == name { "it".to_owned() } else { format!("it can hold `{name}`, which") };
    let diagnostic = match kind {
        NotData::Incomparable(Incomparable::Function) => says("it is a function"),
        NotData::Incomparable(Incomparable::HoldsFunction) => says("it can hold a function"),
        NotData::Incomparable(Incomparable::Array) => {
            says("an array can change").help("use a list, with `array.to_list` or `array.of_list`")
        }
        NotData::Incomparable(Incomparable::HoldsArray) => says("it can hold an array"),
        NotData::Incomparable(Incomparable::Variable) => {
            says("it stands for other types too").help(format!("write `data` in place of `{culprit}`"))
        }
        NotData::Opaque { name } => says(&format!("{} is opaque", is_or_holds(&name)))
            .note("Only its own module may make such a value, or look inside one.")
            .help(format!("give it a conversion there: `type {name} as String with {{read, write}}`")),
        NotData::Growing { name } => says(&format!("`{name}` recurs at ever larger type arguments"))
            .note("Each type of data gets code of its own, and this would need endlessly many."),
    };
    match reason {
        Reason::Argument { function, .. } => diagnostic.also(function, "this function takes `data`"),
        _ => diagnostic,
    }
}

pub(super) fn undecided(place: Place, found: &str, encoded: Option<Span>) -> Diagnostic {
    let annotate = match place.text().as_str() {
        "property" => "annotate the parameter, such as `λ(xs: List Int). …`",
        "sample.any" => "add an annotation, such as `(sample.any () : List Int)`",
        _ => "add an annotation, such as `(json.decode text : Result Order _)`",
    };
    let Some(encoded) = encoded else {
        return place
            .says(Code::UndecidedData, format!("`{}` needs an annotation that says which data it is for", place.text()))
            .here(if found == "data" { "nothing decides that".to_owned() } else { format!("so far it is `{found}`") })
            .note("The code for it follows from the type, which must be known by the end of this top-level item.")
            .help(annotate);
    };
    place
        .says(Code::UndecidedData, "this record needs an annotation that lists its fields")
        .here(format!("this reads only the fields that are used: `{found}`"))
        .also(encoded, "so this would lose all the others")
        .help(annotate)
}

pub(super) fn bad_conversion(place: Place, problem: BadConversion) -> Diagnostic {
    let (text, says) = (place.text(), |message: String| place.says(Code::BadConversion, message));
    match problem {
        BadConversion::NotDeclaredHere => says(format!("`{text}` is not declared by a `type` in this file"))
            .note("A conversion stands in the module of its type.")
            .help(format!("wrap it in a type of your own, such as `type My{text} = My{text} {text}`")),
        BadConversion::HasParameters => says(format!("`{text}` has parameters, so it cannot have a conversion")),
        BadConversion::Again { first } => {
            says(format!("`{text}` has a conversion already")).also(first, "the first one")
        }
        BadConversion::AfterUse { used } => says(format!("the conversion of `{text}` comes after its use as `data`"))
            .also(used, "this would have another form")
            .help("move the conversion above that"),
        BadConversion::Circular => says(format!("the outside form `{text}` is nothing but the type itself"))
            .note("The type may occur in its outside form only inside a list, a record or other data."),
        BadConversion::HoldsOpaque { name } => says(format!("this outside form holds `{name}`, which is opaque"))
            .note("Other modules and hosts read and write the outside form.")
            .help(format!("give `{name}` a conversion first")),
    }
}
