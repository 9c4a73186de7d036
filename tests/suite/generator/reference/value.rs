//! Values, and what can be done with one without running anything.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::rc::Rc;

use dashu_int::UBig;

use super::signed::Signed;
use super::{Ending, Outcome, stuck};
use crate::generator::library::{CONSTRUCTORS, Entry};
use crate::generator::term::{Name, Pattern, Term};
use crate::generator::types::Label;

/// A longer text makes the program too long.
pub const LONGEST_TEXT: usize = 600_000;
const MOST_WORDS: usize = 50;

#[derive(Clone)]
pub enum Value<'t> {
    Nat(UBig),
    Signed(Signed),
    Bool(bool),
    Text(Rc<str>),
    /// A year, a month and a day.
    Date([i64; 3]),
    List(Option<Rc<[Value<'t>; 2]>>),
    /// Of no parts, `()`.
    Tuple(Rc<[Value<'t>]>),
    /// In the order of the labels.
    Record(Rc<[(Label, Value<'t>)]>),
    Constructor(&'static str, Rc<[Value<'t>]>),
    /// In the order of the keys.
    Dict(Rc<[(Value<'t>, Value<'t>)]>),
    /// The same, with `()` for each value.
    Set(Rc<[(Value<'t>, Value<'t>)]>),
    Array(Rc<RefCell<Vec<Value<'t>>>>),
    Closure(&'t Pattern, &'t Term, Environment<'t>),
    /// A function of the library or a constructor, with its arguments so far.
    Partial(&'static Entry, Rc<[Value<'t>]>),
    /// Only what a name stands for: an expression to evaluate at each use.
    Deferred(&'t Term, Environment<'t>),
    /// Only what a name stands for: a `var`.
    Cell(usize),
    /// Only what a name stands for: the function at this position of a `let rec`.
    Recursive(usize, &'t [Name], &'t [Term], Environment<'t>),
}

#[derive(Clone, Default)]
pub struct Environment<'t>(Option<Rc<(Name, Value<'t>, Environment<'t>)>>);

impl<'t> Environment<'t> {
    pub fn with(&self, name: &Name, value: Value<'t>) -> Self {
        Self(Some(Rc::new((name.clone(), value, self.clone()))))
    }

    pub fn with_group(&self, names: &'t [Name], functions: &'t [Term]) -> Self {
        let member = |index| Value::Recursive(index, names, functions, self.clone());
        names.iter().enumerate().fold(self.clone(), |inner, (index, name)| inner.with(name, member(index)))
    }

    pub fn get(&self, name: &str) -> Option<&Value<'t>> {
        let mut links = std::iter::successors(self.0.as_deref(), |(.., outer)| outer.0.as_deref());
        links.find(|(own, ..)| **own == *name).map(|(_, value, _)| value)
    }
}

impl<'t> Value<'t> {
    pub fn unit() -> Self {
        Self::Tuple(Rc::default())
    }

    pub fn nat(number: usize) -> Self {
        Self::Nat(number.into())
    }

    pub fn list(elements: impl IntoIterator<Item = Self, IntoIter: DoubleEndedIterator>) -> Self {
        elements.into_iter().rfold(Self::List(None), |tail, head| Self::List(Some(Rc::new([head, tail]))))
    }

    pub fn option(value: Option<Self>) -> Self {
        Self::Constructor(if value.is_some() { "Some" } else { "None" }, value.into_iter().collect())
    }

    pub fn record(fields: impl IntoIterator<Item = (Label, Self)>) -> Self {
        Self::Record(std::collections::BTreeMap::from_iter(fields).into_iter().collect())
    }

    pub fn is_unit(&self) -> bool {
        matches!(self, Self::Tuple(parts) if parts.is_empty())
    }

    pub fn is_nan(&self) -> bool {
        matches!(self, Self::Signed(Signed::Float(float)) if float.is_nan())
    }

    pub fn truth(&self) -> Outcome<bool> {
        if let Self::Bool(value) = self { Ok(*value) } else { stuck("a Boolean") }
    }

    pub fn fields(&self) -> Outcome<Vec<(Label, Self)>> {
        if let Self::Record(fields) = self { Ok(fields.to_vec()) } else { stuck("a record") }
    }

    pub fn field(&self, label: Label) -> Outcome<Self> {
        self.fields()?.into_iter().find(|(own, _)| *own == label).map_or_else(|| stuck(label), |(_, value)| Ok(value))
    }

    pub fn elements(&self) -> Outcome<Vec<Self>> {
        let (mut elements, mut rest) = (Vec::new(), self);
        while let Self::List(Some(cell)) = rest {
            elements.push(cell[0].clone());
            rest = &cell[1];
        }
        if matches!(rest, Self::List(None)) { Ok(elements) } else { stuck("a list") }
    }

    /// A collection's module, and the list that its `of_list` would take.
    fn as_list(&self) -> Option<(&'static str, Self)> {
        match self {
            Self::Dict(entries) => Some(("dict", Self::list(entries.iter().map(pair)))),
            Self::Set(members) => Some(("set", Self::list(members.iter().map(|(x, _)| x.clone())))),
            Self::Array(elements) => Some(("array", Self::list(elements.borrow().clone()))),
            _ => None,
        }
    }

    /// `budget` is how many more parts may be looked at.
    pub fn compare(&self, other: &Self, budget: &mut usize) -> Outcome<Ordering> {
        *budget = budget.checked_sub(1).ok_or(Ending::TooLong)?;
        if let (Some((kind @ ("dict" | "set"), a)), Some((other_kind, b))) = (self.as_list(), other.as_list()) {
            return if kind == other_kind { a.compare(&b, budget) } else { stuck("two values of one type") };
        }
        let position = |name| CONSTRUCTORS.iter().position(|known| known.name == name);
        let mut all = |pairs: &mut dyn Iterator<Item = (&Self, &Self)>| {
            pairs
                .map(|(a, b)| a.compare(b, budget))
                .find(|order| *order != Ok(Ordering::Equal))
                .unwrap_or(Ok(Ordering::Equal))
        };
        match (self, other) {
            (Self::Nat(a), Self::Nat(b)) => Ok(a.cmp(b)),
            (Self::Signed(a), Self::Signed(b)) => a.compare(b),
            (Self::Bool(a), Self::Bool(b)) => Ok(a.cmp(b)),
            (Self::Date(a), Self::Date(b)) => Ok(a.cmp(b)),
            (Self::Text(a), Self::Text(b)) => Ok(a.chars().cmp(b.chars())),
            (Self::List(Some(a)), Self::List(Some(b))) => all(&mut a.iter().zip(&**b)),
            (Self::List(a), Self::List(b)) => Ok(a.is_some().cmp(&b.is_some())),
            (Self::Constructor(a, _), Self::Constructor(b, _)) if a != b => Ok(position(*a).cmp(&position(*b))),
            (Self::Tuple(a), Self::Tuple(b)) | (Self::Constructor(_, a), Self::Constructor(_, b))
                if a.len() == b.len() =>
            {
                all(&mut a.iter().zip(&**b))
            }
            (Self::Record(a), Self::Record(b)) if a.iter().map(|field| field.0).eq(b.iter().map(|field| field.0)) => {
                all(&mut a.iter().zip(&**b).map(|(a, b)| (&a.1, &b.1)))
            }
            _ => stuck("two values of one type"),
        }
    }

    /// As `show` writes it.
    pub fn show(&self, out: &mut String) -> Outcome<()> {
        match self {
            _ if out.len() > LONGEST_TEXT => return Err(Ending::TooLong),
            _ if let Some((module, list)) = self.as_list() => {
                *out += &format!("{module}.of_list ");
                list.show(out)?
            }
            Self::Nat(number) => *out += &number.to_string(),
            Self::Signed(number) => *out += &number.show(),
            Self::Bool(value) => *out += &value.to_string(),
            Self::Date(_) => out.extend(self.outside()),
            Self::Text(text) => {
                let escape = |c: char| match c {
                    '\n' | '\t' | '\r' | '\\' | '"' => c.escape_default().to_string(),
                    _ if c.is_control() => format!("\\u{{{:X}}}", c as u32),
                    _ => c.to_string(),
                };
                *out += &format!("\"{}\"", text.chars().map(escape).collect::<String>());
            }
            Self::Tuple(parts) => enclosed(out, ['(', ')'], parts, Self::show)?,
            Self::List(_) => enclosed(out, ['[', ']'], &self.elements()?, Self::show)?,
            Self::Record(fields) => enclosed(out, ['{', '}'], fields, |(label, value), out| {
                *out += &format!("{label} = ");
                value.show(out)
            })?,
            Self::Constructor(name, parts) => {
                *out += name;
                for part in parts.iter() {
                    out.push(' ');
                    match part {
                        Self::Constructor(_, inner) if !inner.is_empty() => {
                            enclosed(out, ['(', ')'], std::slice::from_ref(part), Self::show)?
                        }
                        Self::Dict(_) | Self::Set(_) | Self::Array(_) => {
                            enclosed(out, ['(', ')'], std::slice::from_ref(part), Self::show)?
                        }
                        Self::Signed(number) if number.show().starts_with('-') || number.show().contains('/') => {
                            *out += &format!("({})", number.show())
                        }
                        _ => part.show(out)?,
                    }
                }
            }
            _ => *out += "<function>",
        }
        Ok(())
    }

    /// As the harness's `note` writes the JavaScript value that stands for it.
    pub fn note(&self, out: &mut String) -> Outcome<()> {
        match self {
            _ if out.len() > LONGEST_TEXT => return Err(Ending::TooLong),
            Self::Nat(number) if *number >= UBig::from(1_u64 << 53) => *out += &format!("{number}n"),
            _ if let Some((module, list)) = self.as_list() => {
                *out += if module == "array" { "" } else { module };
                list.note(out)?
            }
            _ if let Some(text) = self.outside() => *out += &format!("\"{text}\""),
            Self::Signed(number) => *out += &number.note(),
            Self::Text(text) => *out += &serde_json::to_string(&**text).unwrap(),
            _ if self.is_unit() => *out += "undefined",
            Self::Tuple(parts) => enclosed(out, ['[', ']'], parts, Self::note)?,
            Self::List(_) => enclosed(out, ['[', ']'], &self.elements()?, Self::note)?,
            Self::Record(fields) => enclosed(out, ['{', '}'], fields, |(label, value), out| {
                *out += &format!("{label}: ");
                value.note(out)
            })?,
            Self::Constructor(name, parts) => {
                let arguments = ["_0", "_1", "_2"].into_iter().zip(parts.iter().cloned());
                Self::record(arguments.chain([("tag", Self::Text((*name).into()))])).note(out)?
            }
            _ => self.show(out)?,
        }
        Ok(())
    }

    pub fn operate(&self, operator: &str, right: &Self, budget: &mut usize) -> Outcome<Self> {
        Ok(match (operator, self, right) {
            ("==" | "!=", ..) => Self::Bool(self.compare(right, budget)?.is_eq() == (operator == "==")),
            ("++", Self::Text(a), Self::Text(b)) => {
                *budget = budget.checked_sub((a.len() + b.len()) / 100).ok_or(Ending::TooLong)?;
                Self::Text(format!("{a}{b}").into())
            }
            ("::", _, Self::List(_)) => Self::List(Some(Rc::new([self.clone(), right.clone()]))),
            ("<" | "<=" | ">" | ">=", ..) if [self, right].iter().any(|side| side.is_nan()) => {
                self.compare(right, budget).map(|_| Self::Bool(false))?
            }
            ("<", ..) => Self::Bool(self.compare(right, budget)?.is_lt()),
            ("<=", ..) => Self::Bool(self.compare(right, budget)?.is_le()),
            (">", ..) => Self::Bool(self.compare(right, budget)?.is_gt()),
            (">=", ..) => Self::Bool(self.compare(right, budget)?.is_ge()),
            (_, Self::Signed(a), Self::Signed(b)) => Self::Signed(a.operate(operator, b)?),
            (_, Self::Nat(a), Self::Nat(b)) => match operator {
                "/" | "%" if b.is_zero() => return Err(Ending::Failed("division by zero".to_owned())),
                _ if a.as_words().len().max(b.as_words().len()) > MOST_WORDS => return Err(Ending::TooLong),
                "+" => Self::Nat(a + b),
                "-" => Self::Nat(if a > b { a - b } else { UBig::ZERO }),
                "*" => Self::Nat(a * b),
                "/" => Self::Nat(a / b),
                "%" => Self::Nat(a % b),
                _ => return stuck(operator),
            },
            _ => return stuck(operator),
        })
    }
}

fn enclosed<T>(
    out: &mut String,
    [open, close]: [char; 2],
    parts: &[T],
    write: impl Fn(&T, &mut String) -> Outcome<()>,
) -> Outcome<()> {
    out.push(open);
    for (index, part) in parts.iter().enumerate() {
        *out += if index > 0 { ", " } else { "" };
        write(part, out)?;
    }
    out.push(close);
    Ok(())
}

pub fn pair<'t>((key, value): &(Value<'t>, Value<'t>)) -> Value<'t> {
    Value::Tuple([key.clone(), value.clone()].into())
}
