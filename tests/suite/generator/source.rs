//! Terms as source text.

use super::term::{DECLARATIONS, Form, Pattern, Term};

fn joined<T>(items: impl IntoIterator<Item = T>, separator: &str, write: impl Fn(T) -> String) -> String {
    items.into_iter().map(write).collect::<Vec<_>>().join(separator)
}

fn data(form: &Form, parts: Vec<String>) -> String {
    match form {
        Form::Tuple => format!("({})", parts.join(", ")),
        Form::List => format!("[{}]", parts.join(", ")),
        Form::Record(labels) => {
            format!("{{{}}}", joined(labels.iter().zip(parts), ", ", |(label, part)| format!("{label} = {part}")))
        }
        Form::Constructor(name) if parts.is_empty() => (*name).to_owned(),
        Form::Constructor(name) | Form::Library(name) => format!("({name} {})", parts.join(" ")),
        other => unreachable!("{other:?} is not data"),
    }
}

fn pattern(shape: &Pattern) -> String {
    match shape {
        Pattern::Any => "_".to_owned(),
        Pattern::Bind(name) => name.to_string(),
        Pattern::Deferred(name) => format!("${name}"),
        Pattern::Literal(literal) => expression(literal),
        Pattern::Succ(inner) => format!("(succ {})", pattern(inner)),
        Pattern::Cons(parts) => format!("({} :: {})", pattern(&parts[0]), pattern(&parts[1])),
        Pattern::Data(form, parts) => data(form, parts.iter().map(pattern).collect()),
    }
}

/// The definition that a term starts with, and the term after it.
fn definition(term: &Term) -> Option<(String, &Term)> {
    let Term::Form(form, parts) = term else { return None };
    let Term::Scope(names, rest) = parts.last()? else { return None };
    let text = match form {
        Form::Let(target) => format!("let {} = {}", pattern(target), expression(&parts[0])),
        Form::Var => format!("var {} = {}", names[0], expression(&parts[0])),
        Form::Rec(names) => format!(
            "let rec {}",
            joined(names.iter().zip(parts), " and ", |(name, part)| format!("{name} = {}", expression(part)))
        ),
        _ => return None,
    };
    Some((text, rest))
}

fn expression(term: &Term) -> String {
    let (form, parts) = match term {
        Term::Nat(number) => return number.to_string(),
        Term::Bool(value) => return value.to_string(),
        Term::Text(text) => {
            return format!(
                "\"{}\"",
                joined(text.chars(), "", |c| if c.is_alphanumeric() {
                    c.into()
                } else {
                    c.escape_unicode().to_string()
                })
            );
        }
        Term::Name(name) => return name.to_string(),
        Term::Scope(_, body) => return expression(body),
        Term::Closed(_) | Term::Cell(_) => unreachable!("only evaluation makes these"),
        Term::Form(form, parts) => (form, parts),
    };
    if let Some((definition, rest)) = definition(term) {
        let rest = expression(rest);
        return if *form == Form::Var {
            format!("{{ {definition}; {rest} }}")
        } else {
            format!("({definition} in {rest})")
        };
    }
    let parts: Vec<String> = parts.iter().map(expression).collect();
    match form {
        Form::Lambda(parameter) => {
            let (lambda, arrow) = [("λ", "."), ("\\", " ->"), ("fun ", " →")][parts[0].len() % 3];
            format!("({lambda}{}{arrow} {})", pattern(parameter), parts[0])
        }
        // Without its brackets a call joins the one around it, and takes several arguments at once.
        Form::Apply if matches!(term, Term::Form(_, own) if matches!(own[0], Term::Form(Form::Apply, _))) => {
            format!("{} {})", &parts[0][..parts[0].len() - 1], parts[1])
        }
        Form::Apply => format!("({} {})", parts[0], parts[1]),
        Form::Operator(operator) => format!("({} {operator} {})", parts[0], parts[1]),
        Form::If => format!("(if {} then {} else {})", parts[0], parts[1], parts[2]),
        Form::Assign => format!("({} <- {})", parts[0], parts[1]),
        Form::Sequence => format!("{{ {}; {} }}", parts[0], parts[1]),
        Form::Child(label) => format!("{{{label} = {} | {}}}", parts[0], parts[1]),
        Form::Update(label) => format!("{{{} with {label} = {}}}", parts[0], parts[1]),
        Form::Field(label) => format!("{}.{label}", parts[0]),
        Form::Match(arms) => {
            let arm = |(alternatives, parts): (&Vec<Pattern>, &[String])| {
                let guard = if parts[0] == "true" { String::new() } else { format!(" if {}", parts[0]) };
                format!("| {}{guard} -> {}", joined(alternatives, " | ", pattern), parts[1])
            };
            format!("match {} with {} end", parts[0], joined(arms.iter().zip(parts[1..].chunks(2)), " ", arm))
        }
        _ => data(form, parts),
    }
}

impl Term {
    /// The program, with one top-level item on each line.
    pub fn source(&self) -> String {
        let (mut text, mut rest) = (String::new(), self);
        loop {
            let item;
            (item, rest) = match (definition(rest), rest) {
                (Some(definition), _) => definition,
                (None, Term::Form(Form::Item, parts)) => (expression(&parts[0]), &parts[1]),
                _ => break,
            };
            text += &(item + ";\n");
        }
        if ["Leaf", "Twig", "Fork"].iter().any(|constructor| text.contains(constructor)) {
            DECLARATIONS.to_owned() + &text
        } else {
            text
        }
    }
}
