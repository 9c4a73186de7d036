//! The calls of a program's exports, as JavaScript.

use super::source::joined;
use super::term::{Binder, Form, Pattern, Program, Term};
use super::types::Head;

impl Program {
    /// The body of a function of `main`, which is the built module, and `note`, which prints a value.
    pub fn script(&self) -> String {
        joined(&self.calls, "", |call| expression(call) + ";\n")
    }
}

fn quoted(text: &str) -> String {
    serde_json::to_string(text).unwrap()
}

fn expression(term: &Term) -> String {
    let (form, parts) = match term {
        // A small number may come as either kind.
        Term::Nat(number) if u32::try_from(number).is_ok_and(|small| small % 3 > 0) => return number.to_string(),
        Term::Nat(number) => return format!("{number}n"),
        Term::Number(Head::Int, text) if text.len() % 3 == 0 || text.len() > 15 => return format!("{text}n"),
        Term::Number(Head::Rational, text) if text.len() % 2 == 0 || text.len() > 5 => return quoted(text),
        Term::Number(_, text) => return text.clone(),
        Term::Bool(value) => return value.to_string(),
        Term::Text(text) => return quoted(text),
        Term::Name(name) if &**name == "dict.of_list" => return "new Map".to_owned(),
        Term::Name(name) if &**name == "set.of_list" => return "new Set".to_owned(),
        Term::Name(name) if &**name == "array.of_list" => return "Array.from".to_owned(),
        Term::Name(name) => {
            return name.strip_prefix("main.").map_or(name.to_string(), |export| format!("main[{}]", quoted(export)));
        }
        Term::Form(form, parts) => (form, parts.iter().map(expression).collect::<Vec<_>>()),
    };
    match form {
        Form::Tuple if parts.is_empty() => "undefined".to_owned(),
        Form::Tuple | Form::List => format!("[{}]", parts.join(", ")),
        Form::Record(labels) => {
            let field = |(label, part): (&&str, _)| format!("[{}]: {part}", quoted(label));
            format!("({{ {} }})", joined(labels.iter().zip(parts), ", ", field))
        }
        Form::Constructor(name) => {
            let arguments = joined(parts.iter().enumerate(), "", |(index, part)| format!(", _{index}: {part}"));
            format!("({{ tag: \"{name}\"{arguments} }})")
        }
        Form::Lambda(Pattern::Bind(name)) => format!("(({name}) => {})", parts[0]),
        Form::Thunk => format!("(() => {})", parts[0]),
        Form::Apply | Form::Call => format!("{}({})", parts[0], parts[1..].join(", ")),
        Form::Sequence => format!("({}, {})", parts[0], parts[1]),
        Form::Define(Binder::Let(Pattern::Bind(name))) => format!("(({name}) => {})({})", parts[1], parts[0]),
        other => unreachable!("a script has no {other:?}"),
    }
}
