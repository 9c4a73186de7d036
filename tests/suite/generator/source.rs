//! Programs as source text.

use super::library::{DECLARATIONS, SERIAL, is_declared};
use super::term::{Binder, Form, Item, Pattern, Program, Term};
use super::types::{Head, Type};

pub(super) fn joined<T>(items: impl IntoIterator<Item = T>, separator: &str, write: impl Fn(T) -> String) -> String {
    items.into_iter().map(write).collect::<Vec<_>>().join(separator)
}

fn escaped(text: &str) -> String {
    joined(
        text.chars(),
        "",
        |c| if c.is_alphanumeric() || c == ')' { c.into() } else { c.escape_unicode().to_string() },
    )
}

/// The generic exports by which a script passes handles back in.
const SEALED: &str = "pub opaque type Capsule 'a = Capsule 'a;
pub let seal x = Capsule x;
pub let unseal (Capsule x) = x;
pub let reseal (Capsule x) = Capsule x;
pub let swap_sealed x (Capsule old) = if true then Capsule x else Capsule old;
pub let bind_sealed (Capsule x) (f: _ -> Capsule _) = f x;
";

impl Program {
    /// The main file, with each item starting a line.
    pub fn source(&self) -> String {
        self.module(self.modules.len() - 1, ";\n")
    }

    /// The main file with each entry of a REPL starting a line.
    pub fn entries(&self) -> String {
        self.module(self.modules.len() - 1, "; ")
    }

    /// The name and text of each file that the main one imports.
    pub fn imports(&self) -> Vec<(String, String)> {
        (0..self.modules.len() - 1).map(|number| (format!("m{number}.lambda"), self.module(number, ";\n"))).collect()
    }

    /// Every file and the script, for a report.
    pub fn listing(&self) -> String {
        let imports = self.imports().into_iter().map(|(name, text)| format!("--- file {name}\n{text}"));
        self.source() + &imports.collect::<String>() + "--- script\n" + &self.script(false)
    }

    fn items(&self, number: usize, within_entry: &str) -> String {
        let writer = Writer {
            qualifier: if number == 0 { "" } else { "m0." },
            is_explicit: self.is_explicit,
            is_in_hole: false,
        };
        let items = &self.modules[number];
        let line = |(index, item)| {
            let continues = items.get(index + 1).is_some_and(|next: &Item| next.continues_entry);
            writer.item(item) + if continues { within_entry } else { ";\n" }
        };
        let mut text: String = items.iter().enumerate().map(line).collect();
        for (n, ty) in self.returned.iter().enumerate().filter(|_| number + 1 == self.modules.len()) {
            let (generic, ty) = (if n == 0 { SEALED } else { "" }, writer.ty(ty));
            text += &format!(
                "{generic}pub let pass_{n} (x: {ty}) = x;\npub let seal_{n} (x: {ty}) = Capsule x;\n\
                 pub let unseal_{n} (Capsule x : Capsule ({ty})) = x;\n"
            );
        }
        text
    }

    fn module(&self, number: usize, within_entry: &str) -> String {
        let text = self.items(number, within_entry);
        let has_serial = number == 0 && (0..self.modules.len()).any(|any| self.items(any, "").contains("erial"));
        let is_needed = |declaration: &&&str| {
            let mut words = declaration.split(' ').filter(|word| word.starts_with(char::is_uppercase));
            self.modules.len() > 1 || words.any(|word| !["Nat", "String"].contains(&word) && text.contains(word))
        };
        let public = if self.modules.len() > 1 { "pub " } else { "" };
        let declarations = DECLARATIONS.iter().filter(|_| number == 0).filter(is_needed);
        let imports = (0..number).map(|other| format!("import \"./m{other}.lambda\" as m{other};\n"));
        imports
            .chain(has_serial.then(|| SERIAL.to_owned()))
            .chain(declarations.map(|declaration| format!("{public}{declaration};\n")))
            .collect::<String>()
            + &text
    }
}

/// A type as the first module writes it.
pub(super) fn annotation(ty: &Type) -> String {
    Writer { qualifier: "", is_explicit: true, is_in_hole: false }.ty(ty)
}

#[derive(Clone, Copy)]
struct Writer {
    /// What goes before the names that the first module declares.
    qualifier: &'static str,
    is_explicit: bool,
    /// A hole of a string must stay on its line.
    is_in_hole: bool,
}

impl Writer {
    /// A string of `texts` with `holes` between them. Some are written over several lines.
    fn string(&self, texts: &[&str], holes: &[String]) -> String {
        let body = |line_break| {
            let piece = |(index, text): (usize, &&str)| {
                let hole = holes.get(index).map(|hole| format!("\\({hole})"));
                joined(text.split('\n'), line_break, escaped) + &hole.unwrap_or_default()
            };
            joined(texts.iter().enumerate(), "", piece)
        };
        let flat = body("\\n");
        if self.is_in_hole || (flat.len() % 5 != 2 && !texts.concat().contains('\n')) {
            return format!("\"{flat}\"");
        }
        let line_break = ["\n", "\n  ", "\n\t"][flat.len() % 3];
        format!("\"\"\"{line_break}{}{line_break}\"\"\"", body(line_break))
    }

    fn item(&self, item: &Item) -> String {
        match &item.binder {
            Some(binder) => {
                format!("{}{}", if item.is_public { "pub " } else { "" }, self.definition(binder, &item.values))
            }
            None => self.expression(&item.values[0]),
        }
    }

    fn definition(&self, binder: &Binder, values: &[Term]) -> String {
        match binder {
            Binder::Let(target) => format!("let {} = {}", self.pattern(target), self.expression(&values[0])),
            Binder::Var(name) => format!("var {name} = {}", self.expression(&values[0])),
            Binder::Function(name, written) => {
                let (mut text, mut body) = (format!("let {name}"), &values[0]);
                for _ in 0..*written {
                    let Term::Form(Form::Lambda(parameter), inner) = body else { break };
                    (text, body) = (format!("{text} {}", self.pattern(parameter)), &inner[0]);
                }
                format!("{text} = {}", self.expression(body))
            }
            Binder::Rec(names) => {
                let binding = |(name, value)| format!("{name} = {}", self.expression(value));
                format!("let rec {}", joined(names.iter().zip(values), " and ", binding))
            }
        }
    }

    fn declared(&self, name: &str) -> String {
        format!("{}{name}", if is_declared(name) { self.qualifier } else { "" })
    }

    fn ty(&self, ty: &Type) -> String {
        let parts = |separator| joined(&ty.parts, separator, |part| self.ty(part));
        match &ty.head {
            Head::Text => "String".to_owned(),
            Head::Function => format!("({})", parts(" -> ")),
            Head::Deferred => format!("${}", parts("")),
            Head::Tuple => format!("({})", parts(", ")),
            Head::List => format!("(List {})", parts("")),
            Head::Data(name) => format!("({} {})", self.declared(name), parts(" ")),
            Head::Record(_, None) => {
                format!("{{{}}}", joined(ty.fields(), ", ", |(label, field)| format!("{label}: {}", self.ty(&field))))
            }
            Head::Serial => self.declared("Serial"),
            Head::Constrained(word) => word.clone(),
            Head::Variable(_) | Head::Record(..) => unreachable!("an annotation has no variables"),
            base => format!("{base:?}"),
        }
    }

    fn data(&self, form: &Form, parts: Vec<String>) -> String {
        match form {
            Form::Tuple => format!("({})", parts.join(", ")),
            Form::List => format!("[{}]", parts.join(", ")),
            Form::Record(labels) => {
                format!("{{{}}}", joined(labels.iter().zip(parts), ", ", |(label, part)| format!("{label} = {part}")))
            }
            Form::Constructor(name) if parts.is_empty() => self.declared(name),
            Form::Constructor(name) => format!("({} {})", self.declared(name), parts.join(" ")),
            other => unreachable!("{other:?} is not data"),
        }
    }

    fn pattern(&self, shape: &Pattern) -> String {
        match shape {
            Pattern::Any => "_".to_owned(),
            Pattern::Bind(name) => name.to_string(),
            Pattern::Deferred(name) => format!("${name}"),
            Pattern::Literal(literal) => self.expression(literal),
            Pattern::Succ(inner) => format!("(succ {})", self.pattern(inner)),
            Pattern::Cons(parts) => format!("({} :: {})", self.pattern(&parts[0]), self.pattern(&parts[1])),
            Pattern::Either(both) => format!("({} | {})", self.pattern(&both[0]), self.pattern(&both[1])),
            Pattern::Named(inner, name) => format!("({} as {name})", self.pattern(inner)),
            Pattern::Data(form, parts) => self.data(form, parts.iter().map(|part| self.pattern(part)).collect()),
        }
    }

    fn expression(&self, term: &Term) -> String {
        let is_keyword =
            |term: &Term| matches!(term, Term::Name(name) if ["succ", "pred", "iszero"].contains(&&**name));
        let (form, terms) = match term {
            Term::Nat(number) if self.is_explicit => return format!("({number} : Nat)"),
            Term::Name(name) if self.is_explicit && ["sum", "product"].contains(&&**name) => {
                return format!("({name} : List Nat -> Nat)");
            }
            Term::Number(Head::Date, text) => return format!("(option.default (fail \"\") (date.parse \"{text}\"))"),
            Term::Number(Head::Serial, text) => return format!("({}serial {})", self.qualifier, &text[2..]),
            Term::Name(name) if name.starts_with("serial") => return format!("{}{name}", self.qualifier),
            Term::Number(ty, text) => return format!("({text} : {})", self.ty(&ty.clone().of([]))),
            Term::Form(Form::Written(both), _) => return self.expression(&both[0]),
            Term::Nat(number) => {
                return match number.to_string().bytes().last() {
                    Some(b'6') => format!("{number:#x}"),
                    Some(b'9') => format!("{number:#b}"),
                    _ => number.to_string(),
                };
            }
            Term::Bool(value) => return value.to_string(),
            Term::Text(text) => return self.string(&[text], &[]),
            Term::Name(name) => return if is_keyword(term) { format!("({name})") } else { name.to_string() },
            Term::Form(Form::Define(binder), parts) => {
                let (body, values) = parts.split_last().unwrap();
                let (definition, body) = (self.definition(binder, values), self.expression(body));
                let is_item = matches!(binder, Binder::Var(_));
                return if is_item {
                    format!("{{ {definition}; {body} }}")
                } else {
                    format!("({definition} in {body})")
                };
            }
            Term::Form(form, parts) => (form, parts),
        };
        let inner = Self { is_in_hole: self.is_in_hole || matches!(form, Form::Interpolation(_)), ..*self };
        let parts: Vec<String> = terms.iter().map(|part| inner.expression(part)).collect();
        match form {
            Form::Lambda(parameter) => {
                let (lambda, arrow) = [("λ", "."), ("\\", " ->"), ("fun ", " →")][parts[0].len() % 3];
                format!("({lambda}{}{arrow} {})", self.pattern(parameter), parts[0])
            }
            Form::Apply if is_keyword(&terms[0]) => format!("{} {})", parts[0].trim_end_matches(')'), parts[1]),
            // Without its brackets a call joins the one around it, and takes several arguments at once.
            Form::Apply if matches!(&terms[0], Term::Form(Form::Apply, inner) if !is_keyword(&inner[0])) => {
                format!("{} {})", &parts[0][..parts[0].len() - 1], parts[1])
            }
            Form::Apply => format!("({} {})", parts[0], parts[1]),
            // The left operand decides the type of a literal on the right.
            Form::Operator(operator)
                if let [Term::Form(Form::Annotated(_), _), Term::Number(head, text)] = &terms[..]
                    && !matches!(head, Head::Date | Head::Serial)
                    && !self.is_explicit =>
            {
                format!("({} {operator} {text})", parts[0])
            }
            Form::Interpolation(texts) => self.string(texts, &parts),
            // No variable is named as one of these labels.
            Form::Child(label @ ("tag" | "size")) if parts[0].len().is_multiple_of(2) => {
                format!("(let {label} = {} in {{{label} | {}}})", parts[0], parts[1])
            }
            Form::Record(labels)
                if let [label @ ("tag" | "size"), others @ ..] = &labels[..]
                    && parts[0].len().is_multiple_of(2) =>
            {
                let others = self.data(&Form::Record(others.to_vec()), parts[1..].to_vec());
                format!("(let {label} = {} in {{{label}, {})", parts[0], &others[1..])
            }
            Form::Negate => format!("(-{})", parts[0]),
            Form::Operator(operator) => format!("({} {operator} {})", parts[0], parts[1]),
            Form::If => format!("(if {} then {} else {})", parts[0], parts[1], parts[2]),
            Form::Assign(name) => format!("({name} <- {})", parts[0]),
            Form::Sequence => format!("{{ {}; {} }}", parts[0], parts[1]),
            Form::Annotated(ty) => format!("({} : {})", parts[0], self.ty(ty)),
            Form::Encoded(ty) => format!("(json.encode ({} : {}))", parts[0], self.ty(ty)),
            Form::Child(label) => format!("{{{label} = {} | {}}}", parts[0], parts[1]),
            Form::Update(label) => format!("{{{} with {label} = {}}}", parts[0], parts[1]),
            Form::Field(label) => format!("{}.{label}", parts[0]),
            Form::Match(arms) => {
                let arm = |(alternatives, parts): (&Vec<Pattern>, &[String])| {
                    let guard = if parts[0] == "true" { String::new() } else { format!(" if {}", parts[0]) };
                    format!("| {}{guard} -> {}", joined(alternatives, " | ", |one| self.pattern(one)), parts[1])
                };
                format!("match {} with {} end", parts[0], joined(arms.iter().zip(parts[1..].chunks(2)), " ", arm))
            }
            _ => self.data(form, parts),
        }
    }
}
