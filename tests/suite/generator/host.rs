//! The calls of a program's exports, made from Rust. They print what `generated.mjs` does.

use std::fmt;
use std::sync::{Arc, Mutex};

use lambdac::{Caller, Error, Function, Handle, Instance};
use serde::de::value::UnitDeserializer;
use serde::de::{self, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::library::constructors_of;
use super::source::joined;
use super::term::{Binder, Form, Pattern, Program, Term};
use super::types::{Head, Type};

/// Any value, in the forms of JSON.
#[derive(Clone, Debug)]
pub enum Value {
    Null,
    Bool(bool),
    Whole(String),
    Float(f64),
    Text(String),
    List(Vec<Value>),
    Map(Vec<(Value, Value)>),
    Handle(Handle),
    Function(Function),
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null => serializer.serialize_unit(),
            Self::Bool(truth) => truth.serialize(serializer),
            Self::Whole(digits) if let Ok(whole) = digits.parse::<i128>() => whole.serialize(serializer),
            Self::Whole(text) | Self::Text(text) => text.serialize(serializer),
            Self::Float(float) => float.serialize(serializer),
            Self::List(elements) => elements.serialize(serializer),
            Self::Map(entries) => serializer.collect_map(entries.iter().map(|(key, value)| (key, value))),
            Self::Handle(handle) => handle.serialize(serializer),
            Self::Function(function) => function.serialize(serializer),
        }
    }
}

impl<'de> Deserialize<'de> for Value {
    /// This asks as a `Handle` does, and is then given any other value as it is.
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_newtype_struct("$lambdac::Reference", Self::Null)
    }
}

macro_rules! visits {
    ($($method:ident $ty:ty => $make:expr),*) => {$(
        fn $method<E>(self, given: $ty) -> Result<Value, E> {
            Ok($make(given))
        }
    )*};
}

fn whole(number: impl ToString) -> Value {
    Value::Whole(number.to_string())
}

fn text(text: &str) -> Value {
    Value::Text(text.to_owned())
}

impl<'de> Visitor<'de> for Value {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("anything")
    }

    visits!(visit_bool bool => Value::Bool, visit_f64 f64 => Value::Float, visit_str &str => text);
    visits!(visit_u64 u64 => whole, visit_i64 i64 => whole, visit_u128 u128 => whole, visit_i128 i128 => whole);

    fn visit_unit<E: de::Error>(self) -> Result<Self, E> {
        Ok(Handle::deserialize(UnitDeserializer::<E>::new()).map_or(Self::Null, Self::Handle))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut elements: A) -> Result<Self, A::Error> {
        std::iter::from_fn(|| elements.next_element().transpose()).collect::<Result<_, _>>().map(Self::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Self, A::Error> {
        std::iter::from_fn(|| entries.next_entry().transpose()).collect::<Result<_, _>>().map(Self::Map)
    }
}

fn quoted(text: &str) -> String {
    serde_json::to_string(text).unwrap()
}

impl Value {
    /// Its JSON, unless it has a function or a map that could be of either form.
    pub fn json(&self, is_argument: bool) -> Option<String> {
        let all =
            |parts: Vec<Option<String>>| parts.into_iter().collect::<Option<Vec<_>>>().map(|parts| parts.join(","));
        Some(match self {
            Self::Null => "null".to_owned(),
            Self::Bool(truth) => truth.to_string(),
            Self::Whole(digits) => digits.clone(),
            Self::Float(float) if is_argument && float.is_finite() => format!("{float:e}"),
            Self::Float(float) if float.is_finite() => ryu_js::Buffer::new().format(*float).to_owned(),
            Self::Float(float) => quoted(ryu_js::Buffer::new().format(*float)),
            Self::Text(text) => quoted(text),
            Self::List(elements) => format!("[{}]", all(elements.iter().map(|one| one.json(is_argument)).collect())?),
            Self::Map(entries) if entries.is_empty() && is_argument => return None,
            Self::Map(entries) => {
                let member = |(key, value): &(Self, Self)| {
                    matches!(key, Self::Text(_))
                        .then(|| Some(key.json(is_argument)? + ":" + &value.json(is_argument)?))?
                };
                format!("{{{}}}", all(entries.iter().map(member).collect())?)
            }
            Self::Handle(_) | Self::Function(_) => return None,
        })
    }

    fn has_function(&self) -> bool {
        match self {
            Self::List(parts) => parts.iter().any(Self::has_function),
            Self::Map(entries) => entries.iter().any(|(_, value)| value.has_function()),
            other => matches!(other, Self::Handle(_) | Self::Function(_)),
        }
    }

    fn note(&self, ty: &Type) -> String {
        let listed = |values: &[Self], types: &[Type]| {
            format!("[{}]", joined(values.iter().zip(types.iter().cycle()), ", ", |(value, ty)| value.note(ty)))
        };
        let tagged = |name: &str, arguments: &[&Self]| {
            let types = constructors_of(ty).into_iter().find(|(own, _)| *own == name).unwrap().1;
            let argument = |(index, value): (usize, &&Self)| format!("_{index}: {}, ", value.note(&types[index]));
            format!("{{{}tag: \"{name}\"}}", joined(arguments.iter().enumerate(), "", argument))
        };
        match (&ty.head, self) {
            (_, Self::Null) if ty.has_no_tags() => tagged("None", &[]),
            _ if ty.has_no_tags() => tagged("Some", &[self]),
            (Head::Nat | Head::Int, Self::Whole(digits) | Self::Text(digits)) => {
                let is_small = digits.parse::<i64>().is_ok_and(|small| small.unsigned_abs() < 1 << 53);
                format!("{digits}{}", if is_small { "" } else { "n" })
            }
            (Head::Float, Self::Float(float)) => ryu_js::Buffer::new().format(*float).to_owned(),
            (Head::Rational | Head::Text | Head::Date | Head::Serial, Self::Text(text)) => quoted(text),
            (Head::Bool, Self::Bool(truth)) => truth.to_string(),
            (Head::Unit, Self::Null) => "undefined".to_owned(),
            (Head::Function | Head::Deferred, Self::Handle(_)) => "<function>".to_owned(),
            (Head::Tuple | Head::List | Head::Data("Array"), Self::List(parts)) => listed(parts, &ty.parts),
            (Head::Data("Set"), Self::List(members)) => format!("set{}", listed(members, &ty.parts)),
            (Head::Data("Dict"), Self::List(pairs)) => {
                format!("dict{}", listed(pairs, &[Head::Tuple.of(ty.parts.clone())]))
            }
            (Head::Data("Dict"), Self::Map(entries)) => {
                Self::List(entries.iter().map(|(key, value)| Self::List(vec![key.clone(), value.clone()])).collect())
                    .note(ty)
            }
            (Head::Record(..), Self::Map(fields)) => {
                let field = |((key, value), ty): (&(Self, Self), _)| {
                    format!("{}: {}", key.json(false).unwrap().trim_matches('"'), value.note(ty))
                };
                format!("{{{}}}", joined(fields.iter().zip(&ty.parts), ", ", field))
            }
            (Head::Data(_), Self::Text(name)) => tagged(name, &[]),
            (Head::Data(_), Self::Map(fields)) if let (_, Self::Text(name)) = &fields[0] => {
                tagged(name, &Vec::from_iter(fields[1..].iter().map(|(_, argument)| argument)))
            }
            _ => panic!("{self:?} is no {ty:?}"),
        }
    }
}

/// A term that another thread could run, as a `Function` must be.
#[derive(Clone)]
pub enum Script {
    Value(Value),
    Name(String),
    List(Vec<Script>),
    Map(Vec<(&'static str, Script)>),
    /// Of a list of pairs.
    Dict(Box<Script>),
    Lambda(String, Arc<Script>),
    Call(String, Vec<Script>),
    Apply(String, Box<Script>),
    Let(String, Box<[Script; 2]>),
    Note(Type, Box<Script>),
}

const ARGUMENT_LABELS: [&str; 3] = ["_0", "_1", "_2"];

impl Program {
    pub fn rust_calls(&self) -> Vec<Script> {
        self.calls.iter().map(script).collect()
    }
}

fn script(term: &Term) -> Script {
    let (form, parts) = match term {
        Term::Nat(number) => return Script::Value(whole(number)),
        Term::Number(Head::Int, digits) => return Script::Value(whole(digits)),
        Term::Number(Head::Float, literal) => {
            return Script::Value(Value::Float(literal.replace('_', "").parse().unwrap()));
        }
        Term::Number(_, literal) => return Script::Value(text(&literal.replace('_', ""))),
        Term::Text(literal) => return Script::Value(text(literal)),
        Term::Bool(truth) => return Script::Value(Value::Bool(*truth)),
        Term::Name(name) if let Some(export) = name.strip_prefix("main.") => {
            return Script::Call(export.into(), Vec::new());
        }
        Term::Name(name) => return Script::Name(name.to_string()),
        Term::Form(form, parts) => (form, &parts[..]),
    };
    let all = |parts: &[Term]| Vec::from_iter(parts.iter().map(script));
    match (form, parts) {
        (Form::Annotated(ty), [Term::Form(Form::Constructor(name), arguments)]) => match &arguments[..] {
            [] if ty.has_no_tags() => Script::Value(Value::Null),
            [content] if ty.has_no_tags() => script(content),
            _ if constructors_of(ty).iter().all(|(_, parts)| parts.is_empty()) => Script::Value(text(name)),
            _ => Script::Map(
                ARGUMENT_LABELS.into_iter().zip(all(arguments)).chain([("tag", Script::Value(text(name)))]).collect(),
            ),
        },
        (Form::Tuple, []) => Script::Value(Value::Null),
        (Form::Tuple | Form::List, _) => Script::List(all(parts)),
        (Form::Record(labels), _) => Script::Map(labels.iter().copied().zip(all(parts)).collect()),
        (Form::Lambda(Pattern::Bind(name)), [body]) => Script::Lambda(name.to_string(), script(body).into()),
        (Form::Thunk, [body]) => Script::Lambda(String::new(), script(body).into()),
        (Form::Sequence, [first, second]) => Script::Let(String::new(), [first, second].map(script).into()),
        (Form::Define(Binder::Let(Pattern::Bind(name))), [value, body]) => {
            Script::Let(name.to_string(), [value, body].map(script).into())
        }
        (Form::Call, [Term::Name(name), arguments @ ..]) => Script::Call(name["main.".len()..].into(), all(arguments)),
        // The call of `round_trip` is the only one of two arguments.
        (Form::Apply, [Term::Form(Form::Apply, first), value]) if let Term::Text(text) = &first[1] => {
            Script::Let("x".to_owned(), [script(value), route(&mut &**text)].into())
        }
        (Form::Apply, [Term::Name(name), rest @ ..]) => match (&**name, rest) {
            ("note", [Term::Form(Form::Annotated(ty), value)]) => Script::Note(ty.clone(), script(&value[0]).into()),
            ("dict.of_list", [pairs]) => Script::Dict(script(pairs).into()),
            ("set.of_list" | "array.of_list", [elements]) => script(elements),
            (_, [argument]) => Script::Apply(name.to_string(), script(argument).into()),
            _ => unreachable!("a script has no {term:?}"),
        },
        _ => unreachable!("a script has no {term:?}"),
    }
}

/// Reads the JavaScript of a round trip, which has only calls of exports, names, and functions of `given`.
fn route(rest: &mut &str) -> Script {
    if let Some(body) = rest.strip_prefix("(given) => ") {
        *rest = body;
        return Script::Lambda("given".to_owned(), route(rest).into());
    }
    let (name, mut arguments) = (&rest[..rest.find(['(', ',', ')']).unwrap()], Vec::new());
    *rest = &rest[name.len()..];
    let Some(export) = name.strip_prefix("main.") else { return Script::Name(name.to_owned()) };
    while !rest.starts_with(')') {
        *rest = rest[1..].trim_start();
        arguments.push(route(rest));
    }
    *rest = &rest[1..];
    Script::Call(export.to_owned(), arguments)
}

/// An instance, from outside or from within a call.
enum Callee<'a, 'c> {
    Instance(&'a mut Instance),
    Caller(&'a mut Caller<'c>),
}

#[derive(Clone)]
struct Scope {
    names: Vec<(String, Value)>,
    output: Arc<Mutex<String>>,
}

impl Scope {
    fn with(&self, name: &str, value: Value) -> Self {
        Self { names: [&self.names[..], &[(name.to_owned(), value)]].concat(), output: self.output.clone() }
    }
}

impl Script {
    pub fn run(&self, instance: &mut Instance, output: &Arc<Mutex<String>>) -> Result<Value, Error> {
        self.evaluate(&mut Callee::Instance(instance), &Scope { names: Vec::new(), output: output.clone() })
    }

    /// The export and the arguments, if this only notes the result of one call.
    pub fn as_one_call(&self) -> Option<(&str, &[Self])> {
        let Self::Note(_, call) = self else { return None };
        let Self::Call(name, arguments) = &**call else { return None };
        arguments.iter().all(|argument| !matches!(argument, Self::Call(..))).then_some((name, arguments))
    }

    fn evaluate(&self, callee: &mut Callee, scope: &Scope) -> Result<Value, Error> {
        let named = |name: &str| scope.names.iter().rfind(|(own, _)| own == name).unwrap().1.clone();
        let mut part = |part: &Self| part.evaluate(callee, scope);
        Ok(match self {
            Self::Value(value) => value.clone(),
            Self::Name(name) => named(name),
            Self::List(parts) => Value::List(parts.iter().map(part).collect::<Result<_, _>>()?),
            Self::Map(fields) => Value::Map(
                fields.iter().map(|(label, value)| Ok((text(label), part(value)?))).collect::<Result<_, Error>>()?,
            ),
            Self::Dict(pairs) => {
                let Value::List(pairs) = part(pairs)? else { unreachable!("it is a literal") };
                let entry = |pair| {
                    if let Value::List(both) = pair {
                        (both[0].clone(), both[1].clone())
                    } else {
                        unreachable!("it is a pair")
                    }
                };
                Value::Map(pairs.into_iter().map(entry).collect())
            }
            Self::Lambda(name, body) => {
                let (name, body, scope) = (name.clone(), body.clone(), scope.clone());
                Value::Function(Function::new(move |caller, given| {
                    Ok(body.evaluate(&mut Callee::Caller(caller), &scope.with(&name, given))?)
                }))
            }
            // In Rust only plain data can be a value of the host's own, so a function needs the export for its type.
            Self::Call(name, arguments)
                if let [Self::Call(inner, given)] = &arguments[..]
                    && let ("seal", Some(number)) = (&**inner, name.strip_prefix("unseal"))
                    && named("x").has_function() =>
            {
                part(&Self::Call(name.clone(), vec![Self::Call(format!("seal{number}"), given.clone())]))?
            }
            Self::Call(name, arguments) => {
                let arguments = arguments.iter().map(part).collect::<Result<Vec<_>, _>>()?;
                match callee {
                    Callee::Instance(instance) => instance.call(name, &arguments[..])?,
                    Callee::Caller(caller) => caller.call(name, &arguments[..])?,
                }
            }
            Self::Apply(name, argument) => {
                let (Value::Handle(function), argument) = (named(name), part(argument)?) else {
                    panic!("{name} is no function")
                };
                match callee {
                    Callee::Instance(instance) => instance.apply(&function, (argument,))?,
                    Callee::Caller(caller) => caller.apply(&function, (argument,))?,
                }
            }
            Self::Let(name, both) => {
                let value = part(&both[0])?;
                both[1].evaluate(callee, &scope.with(name, value))?
            }
            Self::Note(ty, value) => {
                let line = part(value)?.note(ty) + "\n";
                scope.output.lock().unwrap().push_str(&line);
                Value::Null
            }
        })
    }
}
