//! Dates, the type `Serial`, JSON, files and warnings.

use dashu_int::IBig;
use dashu_int::ops::UnsignedAbs;

use super::machine::Machine;
use super::signed::Signed;
use super::value::Value::{self, Date, Nat, Text};
use super::value::pair;
use super::{ARGUMENTS, Ending, Outcome, stuck};
use crate::generator::library::constructors_of;
use crate::generator::types::{Head, Type};

fn days_in(year: i64, month: i64) -> i64 {
    let is_leap = year % 400 == 0 || (year % 4 == 0 && year % 100 != 0);
    [31, 28 + i64::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month as usize - 1]
}

fn date<'t>(parts @ [year, month, day]: [i64; 3]) -> Option<Value<'t>> {
    let exists = (1..=9999).contains(&year) && (1..=12).contains(&month) && (1..=days_in(year, month)).contains(&day);
    exists.then_some(Date(parts))
}

/// 1 for 0001-01-01, which was a Monday.
fn ordinal([year, month, day]: [i64; 3]) -> i64 {
    let past = year - 1;
    past * 365 + past / 4 - past / 100
        + past / 400
        + (1..month).map(|earlier| days_in(year, earlier)).sum::<i64>()
        + day
}

fn of_ordinal<'t>(wanted: i64) -> Option<Value<'t>> {
    let year = (wanted / 366..=9999).find(|&year| ordinal([year, 12, 31]) >= wanted).filter(|_| wanted > 0)?;
    let month = (1..=12).rfind(|&month| ordinal([year, month, 1]) <= wanted)?;
    date([year, month, wanted - ordinal([year, month, 0])])
}

fn parse_date<'t>(text: &str) -> Option<Value<'t>> {
    let shape: String = text.chars().map(|c| if c.is_ascii_digit() { '0' } else { c }).collect();
    (shape == "0000-00-00").then(|| date([0..4, 5..7, 8..10].map(|digits| text[digits].parse().unwrap())))?
}

impl<'t> Value<'t> {
    /// A `Date` or a `Serial`, from its outside form.
    pub fn converted(text: &str) -> Self {
        parse_date(text).unwrap_or_else(|| Self::Constructor("Serial", [Nat(text[2..].parse().unwrap())].into()))
    }

    /// The outside form of a `Date` or a `Serial`.
    pub fn outside(&self) -> Option<String> {
        match self {
            Date([year, month, day]) => Some(format!("{year:04}-{month:02}-{day:02}")),
            Self::Constructor("Serial", parts) if let [Nat(number)] = &**parts => Some(format!("S-{number}")),
            _ => None,
        }
    }

    /// What is left of it after a way through JSON or CSV.
    fn without_minus_zero(&self) -> Self {
        let all = |parts: &[Self]| parts.iter().map(Self::without_minus_zero).collect();
        let entries = |entries: &[(Self, Self)]| {
            entries.iter().map(|(key, value)| (key.without_minus_zero(), value.without_minus_zero())).collect()
        };
        match self {
            Self::Signed(Signed::Float(float)) => Self::Signed(Signed::Float(float + 0.0)),
            Self::List(_) if let Ok(all) = self.elements() => Self::list(all.iter().map(Self::without_minus_zero)),
            Self::Tuple(parts) => Self::Tuple(all(parts)),
            Self::Constructor(name, parts) => Self::Constructor(name, all(parts)),
            Self::Record(fields) => Self::record(fields.iter().map(|(label, own)| (*label, own.without_minus_zero()))),
            Self::Dict(own) => Self::Dict(entries(own)),
            Self::Set(own) => Self::Set(entries(own)),
            other => other.clone(),
        }
    }
}

fn quoted(text: &str) -> String {
    serde_json::to_string(text).unwrap()
}

impl<'t> Machine<'t> {
    /// `None` if `name` is not of this file.
    pub fn on_outside(&mut self, name: &str, arguments: &[Value<'t>]) -> Outcome<Option<Value<'t>>> {
        let outcome = |tag, content| Value::Constructor(tag, [content].into());
        let refusal = |verb, path: &str, why| outcome("Err", Text(format!("cannot {verb} {path}: {why}").into()));
        Ok(Some(match (name, arguments) {
            ("without_minus_zero", [value]) => self.show(value).map(|_| value.without_minus_zero())?,
            ("serial", [number]) => Value::Constructor("Serial", [number.clone()].into()),
            ("serial_number", [Value::Constructor("Serial", parts)]) => parts[0].clone(),
            ("date.parse", [Text(text)]) => Value::option(parse_date(text)),
            ("date.of_parts", [Nat(year), Nat(month), Nat(day)]) => {
                Value::option(date([year, month, day].map(|part| part.try_into().unwrap_or(0))))
            }
            ("date.parts", [Date(parts)]) => {
                Value::record(["year", "month", "day"].into_iter().zip(parts.map(|part| Value::nat(part as usize))))
            }
            ("date.weekday", [Date(parts)]) => Value::nat((ordinal(*parts) - 1) as usize % 7 + 1),
            ("date.days_between", [Date(from), Date(to)]) => {
                Value::Signed(Signed::Int((ordinal(*to) - ordinal(*from)).into()))
            }
            ("date.add_days" | "date.add_months", [Value::Signed(Signed::Int(count)), start @ Date(parts)]) => {
                let moved = i32::try_from(count).ok().map(i64::from).and_then(|count| {
                    let months = parts[0] * 12 + parts[1] - 1 + count;
                    let (year, month) = (months.div_euclid(12), months.rem_euclid(12) + 1);
                    match name {
                        "date.add_days" => of_ordinal(ordinal(*parts) + count),
                        _ => date([year, month, parts[2].min(days_in(year, month))]),
                    }
                });
                let (size, unit) = (count.unsigned_abs(), &name["date.add_".len()..]);
                let unit = if size.is_one() { unit.trim_end_matches('s') } else { unit };
                let (side, start) = (if *count < IBig::ZERO { "before" } else { "after" }, self.show(start)?);
                moved.ok_or(Ending::Failed(format!("{size} {unit} {side} {start} is outside the years 1 to 9999")))?
            }
            ("io.warn", [Text(line)]) => {
                self.warnings.extend([line, "\n"]);
                self.spend(line.len()).map(|()| Value::unit())?
            }
            ("io.read_file" | "io.write_file", [Text(path), rest @ ..]) if !ARGUMENTS.contains(&&**path) => {
                let verb = if rest.is_empty() { "read" } else { "write" };
                refusal(verb, path, "it is not one of the program's arguments")
            }
            ("io.read_file", [Text(path)]) => match self.files.get(&**path) {
                // How a text that could be binary or have a byte-order mark is decoded has tests of its own.
                Some(text) if text.contains(['\0', '\u{FEFF}']) => return Err(Ending::TooLong),
                Some(text) => outcome("Ok", Text(text.as_str().into())),
                None => refusal("read", path, "no such file"),
            },
            ("io.write_file", [Text(path), Text(text)]) => {
                self.files.insert(path.to_string(), text.to_string());
                // Each write waits for the disk.
                self.spend(500).map(|()| outcome("Ok", Value::unit()))?
            }
            _ if let Some(name) = name.strip_prefix("regex.") => self.on_patterns(name, arguments)?,
            _ => return Ok(None),
        }))
    }

    fn array(&mut self, elements: &[Value<'t>], types: &[Type]) -> Outcome<String> {
        let all = elements.iter().zip(types.iter().cycle()).map(|(element, ty)| self.json(element, ty));
        Ok(format!("[{}]", all.collect::<Outcome<Vec<_>>>()?.join(",")))
    }

    fn object(&mut self, first: Option<String>, members: Vec<(String, &Value<'t>, &Type)>) -> Outcome<String> {
        let all = members.into_iter().map(|(key, value, ty)| Ok(format!("{}:{}", quoted(&key), self.json(value, ty)?)));
        Ok(format!("{{{}}}", first.map(Ok).into_iter().chain(all).collect::<Outcome<Vec<_>>>()?.join(",")))
    }

    /// What `json.encode` gives.
    pub fn json(&mut self, value: &Value<'t>, ty: &Type) -> Outcome<String> {
        self.spend(1)?;
        match (value, &ty.head) {
            _ if let Some(text) = value.outside() => Ok(quoted(&text)),
            (Text(text), _) => self.spend(text.len() / 8).map(|()| quoted(text)),
            (Value::Signed(Signed::Float(float)), _) if float.is_finite() => self.show(value),
            (_, Head::Float | Head::Rational) => Ok(quoted(&self.show(value)?)),
            (_, Head::Nat | Head::Int | Head::Bool) => self.show(value),
            (_, Head::Unit) => Ok("null".to_owned()),
            (Value::Tuple(parts), _) => self.array(parts, &ty.parts),
            (Value::List(_), _) => self.array(&value.elements()?, &ty.parts),
            (Value::Set(all), _) => self.array(&Vec::from_iter(all.iter().map(|(own, _)| own.clone())), &ty.parts),
            (Value::Dict(entries), _) if ty.parts[0] == Type::TEXT => {
                let members = entries.iter().map(|(key, value)| match key {
                    Text(key) => Ok((key.to_string(), value, &ty.parts[1])),
                    _ => stuck("a string"),
                });
                self.object(None, members.collect::<Outcome<_>>()?)
            }
            (Value::Dict(entries), _) => {
                self.array(&Vec::from_iter(entries.iter().map(pair)), &[Head::Tuple.of(ty.parts.clone())])
            }
            (Value::Record(fields), _) => {
                let members = fields.iter().zip(&ty.parts).map(|((label, value), ty)| (label.to_string(), value, ty));
                self.object(None, members.collect())
            }
            (Value::Constructor(_, parts), _) if ty.has_no_tags() => {
                parts.first().map_or(Ok("null".to_owned()), |content| self.json(content, &ty.parts[0]))
            }
            (Value::Constructor(name, _), Head::Data("Order")) => Ok(quoted(name)),
            (Value::Constructor(name, parts), _) => {
                let (_, types) = constructors_of(ty).into_iter().find(|(own, _)| own == name).unwrap();
                let members = parts.iter().zip(&types).enumerate().map(|(at, (part, ty))| (format!("_{at}"), part, ty));
                self.object(Some(format!("\"tag\":\"{name}\"")), members.collect())
            }
            _ => stuck("data"),
        }
    }
}
