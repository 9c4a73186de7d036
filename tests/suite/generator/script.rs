//! The calls of a program's exports, as JavaScript.

use serde_json::{Value, json};

use super::library::constructors_of;
use super::source::joined;
use super::term::{Binder, Form, Pattern, Program, Term};
use super::types::{Head, Type};

impl Program {
    /// The body of a function of `main`, which is the built module, and `note`, which prints a value.
    pub fn script(&self, is_plain: bool) -> String {
        joined(&self.calls, "", |call| expression(call, Style { is_plain, ..Style::default() }) + ";\n")
    }

    /// The same for a build with `--async`, as the body of an asynchronous function. It calls the module by way of
    /// `twin`, and each callback goes through `waiting`.
    pub fn async_script(&self) -> String {
        joined(&self.calls, "", |call| {
            expression(call, Style { is_plain: false, is_async: true, awaits: true }) + ";\n"
        })
    }
}

#[derive(Clone, Copy, Default)]
struct Style {
    is_plain: bool,
    /// Whether callbacks may wait.
    is_async: bool,
    /// Whether calls of the module are awaited. Those inside a callback never are.
    awaits: bool,
}

fn quoted(text: &str) -> String {
    serde_json::to_string(text).unwrap()
}

/// Tells `note` where a plain value of `ty` differs from the exact one. `outer` has the declared types around it.
fn plain_shape(ty: &Type, outer: &[&Type]) -> Value {
    let part = |part: &Type| plain_shape(part, outer);
    match &ty.head {
        _ if ty.has_no_tags() => json!({"optional": part(&ty.parts[0])}),
        _ if let Some(depth) = outer.iter().position(|other| *other == ty) => json!({"outer": depth}),
        Head::Data("Order") => json!({"named": true}),
        Head::Data("Dict") => json!({"each": part(&Head::Tuple.of(ty.parts.clone()))}),
        Head::List | Head::Data("Set" | "Array") => json!({"each": part(&ty.parts[0])}),
        Head::Tuple => json!({"parts": Value::from_iter(ty.parts.iter().map(part))}),
        Head::Record(labels, _) => {
            json!({"parts": Value::from_iter(labels.iter().copied().zip(ty.parts.iter().map(part)))})
        }
        Head::Data(_) => {
            let outer = [outer, &[ty]].concat();
            let argument = |(index, ty)| (format!("_{index}"), plain_shape(ty, &outer));
            let constructors = constructors_of(ty);
            let shapes = constructors
                .iter()
                .map(|(name, parts)| (*name, Value::from_iter(parts.iter().enumerate().map(argument))));
            json!({"tagged": Value::from_iter(shapes)})
        }
        _ => json!({}),
    }
}

/// A constructor with its `arguments`, if plain exports give its type another form.
fn plain_constructor(ty: &Type, name: &str, arguments: &[Term]) -> Option<String> {
    match arguments {
        _ if ty.head == Head::Data("Order") => Some(quoted(name)),
        [] => ty.has_no_tags().then(|| if ty.parts[0].parts.is_empty() { "null" } else { "undefined" }.to_owned()),
        [content, ..] => ty.has_no_tags().then(|| expression(content, Style { is_plain: true, ..Style::default() })),
    }
}

fn expression(term: &Term, style: Style) -> String {
    let Style { is_plain, is_async, awaits } = style;
    let (form, parts) = match term {
        Term::Nat(number) if is_plain => return number.to_string(),
        Term::Number(Head::Int, text) if is_plain => return text.clone(),
        Term::Form(Form::Annotated(ty), inner)
            if is_plain
                && let Term::Form(Form::Constructor(name), arguments) = &inner[0]
                && let Some(plain) = plain_constructor(ty, name, arguments) =>
        {
            return plain;
        }
        Term::Form(Form::Apply, parts) => match &parts[..] {
            [Term::Form(Form::Apply, first), value]
                if let [Term::Name(name), Term::Text(route)] = &first[..]
                    && &**name == "round_trip" =>
            {
                return format!("((x) => {route})({})", expression(value, style));
            }
            [Term::Name(name), value @ Term::Form(Form::Annotated(ty), _)] if is_plain && &**name == "note" => {
                // In a literal, a field `__proto__` would set the prototype.
                let shape = quoted(&plain_shape(ty, &[]).to_string());
                return format!("note({}, JSON.parse({shape}))", expression(value, style));
            }
            _ => (&Form::Apply, parts),
        },
        // A small number may come as either kind.
        Term::Nat(number) if u32::try_from(number).is_ok_and(|small| small % 3 > 0) => return number.to_string(),
        Term::Nat(number) => return format!("{number}n"),
        Term::Number(Head::Int, text) if text.len() % 3 == 0 || text.len() > 15 => return format!("{text}n"),
        Term::Number(Head::Rational, text) if text.len() % 2 == 0 || text.len() > 5 => return quoted(text),
        Term::Number(Head::Date | Head::Serial, text) => return quoted(text),
        Term::Number(_, text) => return text.clone(),
        Term::Bool(value) => return value.to_string(),
        Term::Text(text) => return quoted(text),
        Term::Name(name) if &**name == "dict.of_list" => return "new Map".to_owned(),
        Term::Name(name) if &**name == "set.of_list" => return "new Set".to_owned(),
        Term::Name(name) if &**name == "array.of_list" => return "Array.from".to_owned(),
        Term::Name(name) => {
            return name.strip_prefix("main.").map_or(name.to_string(), |export| format!("main[{}]", quoted(export)));
        }
        Term::Form(form, parts) => (form, parts),
    };
    let inner = Style { awaits: awaits && !matches!(form, Form::Lambda(_) | Form::Thunk), ..style };
    let mut parts: Vec<_> = parts.iter().map(|part| expression(part, inner)).collect();
    let waiting = if is_async { "waiting" } else { "" };
    match form {
        Form::Call if awaits => format!("(await twin({}))", parts.join(", ")),
        // A function that the module has returned is bound to such a name.
        Form::Apply if awaits && parts[0].starts_with("got") => format!("(await twin({}))", parts.join(", ")),
        Form::Define(Binder::Let(Pattern::Bind(name))) if awaits => {
            format!("(await (async ({name}) => {})({}))", parts[1], parts[0])
        }
        Form::Annotated(_) => parts.remove(0),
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
        Form::Lambda(Pattern::Bind(name)) => format!("{waiting}(({name}) => {})", parts[0]),
        Form::Thunk => format!("{waiting}(() => {})", parts[0]),
        Form::Apply | Form::Call => format!("{}({})", parts[0], parts[1..].join(", ")),
        Form::Sequence => format!("({}, {})", parts[0], parts[1]),
        Form::Define(Binder::Let(Pattern::Bind(name))) => format!("(({name}) => {})({})", parts[1], parts[0]),
        other => unreachable!("a script has no {other:?}"),
    }
}
