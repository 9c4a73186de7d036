//! The meaning of each function of the library.

use std::cmp::Ordering;

use dashu_int::UBig;

use super::machine::Machine;
use super::value::Value::{self, Bool, Nat, Text, Tuple};
use super::{ARGUMENTS, Ending, Outcome, number, stuck};
use crate::generator::library::{Entry, entry};

const MOST_BITS: usize = 2000;

fn count(number: &UBig) -> usize {
    usize::try_from(number).unwrap_or(usize::MAX)
}

fn texts<'t, 's>(pieces: impl IntoIterator<Item = &'s str>) -> Value<'t> {
    Value::list(pieces.into_iter().map(|piece| Text(piece.into())).collect::<Vec<_>>())
}

fn held<'t>(option: &Value<'t>) -> Outcome<Option<Value<'t>>> {
    match option {
        Value::Constructor("Some" | "None", parts) => Ok(parts.first().cloned()),
        _ => stuck("an option"),
    }
}

impl<'t> Machine<'t> {
    pub fn call(&mut self, function: &Value<'t>, arguments: [&Value<'t>; 2]) -> Outcome<Value<'t>> {
        let partial = self.apply(function, arguments[0].clone())?;
        self.apply(&partial, arguments[1].clone())
    }

    pub fn elements(&mut self, list: &Value<'t>) -> Outcome<Vec<Value<'t>>> {
        let elements = list.elements()?;
        self.spend(elements.len()).map(|()| elements)
    }

    fn each(&mut self, f: &Value<'t>, list: &Value<'t>) -> Outcome<Vec<Value<'t>>> {
        self.elements(list)?.into_iter().map(|element| self.apply(f, element)).collect()
    }

    /// The first element for which `test` gives `verdict`.
    fn first(&mut self, test: &Value<'t>, verdict: bool, list: &Value<'t>) -> Outcome<Option<Value<'t>>> {
        for element in self.elements(list)? {
            if self.apply(test, element.clone())?.truth()? == verdict {
                return Ok(Some(element));
            }
        }
        Ok(None)
    }

    fn sorted(&mut self, keys: Vec<Value<'t>>, list: &Value<'t>) -> Outcome<Value<'t>> {
        let mut sorted: Vec<(Value, Value)> = Vec::new();
        for (key, element) in keys.into_iter().zip(self.elements(list)?) {
            let mut place = sorted.len();
            while place > 0 && sorted[place - 1].0.compare(&key, &mut self.budget)? == Ordering::Greater {
                place -= 1;
            }
            sorted.insert(place, (key, element));
        }
        Ok(Value::list(sorted.into_iter().map(|(_, element)| element)))
    }

    #[inline(never)]
    pub fn library(&mut self, function: &Entry, arguments: &[Value<'t>]) -> Outcome<Value<'t>> {
        let (name, result) = (function.function(), &function.ty.results().last().unwrap().head);
        if let Some(value) = self.on_outside(name, arguments)? {
            return Ok(value);
        }
        if let Some(value) = number::library(name, result, arguments)? {
            return Ok(value);
        }
        Ok(match (name, arguments) {
            ("id", [x]) | ("const", [x, _]) => x.clone(),
            ("flip", [f, x, y]) => self.call(f, [y, x])?,
            ("compose", [f, g, x]) => self.apply(g, x.clone()).and_then(|inner| self.apply(f, inner))?,
            ("fix", [f, x]) => self.call(f, [&Value::Partial(entry("fix").unwrap(), [f.clone()].into()), x])?,
            ("fst" | "snd", [Tuple(pair)]) if pair.len() == 2 => pair[usize::from(name == "snd")].clone(),
            ("not", [Bool(value)]) => Bool(!value),
            ("show", [value]) => Text(self.show(value)?.into()),
            ("print", [Text(text)]) => self.print(text)?,
            ("print", [value]) => self.show(value).and_then(|text| self.print(&text))?,
            ("round_trip", [_, value]) => value.clone(),
            ("note", [value]) => {
                let mut text = String::new();
                value.note(&mut text).and_then(|()| self.print(&text))?
            }
            ("fail" | "io.stop", [Text(message)]) => return Err(Ending::Failed(message.to_string())),
            ("assert", [Bool(false)]) => return Err(Ending::Failed("assertion failed".to_owned())),
            ("assert", [Bool(true)]) | ("when", [Bool(false), _]) => Value::unit(),
            ("when", [Bool(true), action]) => self.read(action)?,
            ("while", [condition, body]) => {
                while self.read(condition)?.truth()? {
                    self.read(body)?;
                }
                Value::unit()
            }
            ("compare", [a, b]) => {
                let order = a.compare(b, &mut self.budget)?;
                Value::Constructor(["Less", "Equal", "Greater"][(order as i8 + 1) as usize], [].into())
            }
            ("min" | "max", [a, b]) => {
                let loses = if name == "min" { Ordering::Greater } else { Ordering::Less };
                if a.compare(b, &mut self.budget)? == loses { b.clone() } else { a.clone() }
            }
            ("io.args", _) => texts(ARGUMENTS),
            ("io.read_all", _) => Text("".into()),
            ("io.read_line", _) => Value::option(None),
            (_, [a, b]) if name.starts_with('(') => a.operate(name.trim_matches(['(', ')']), b, &mut self.budget)?,
            _ if name.starts_with("string.") => self.on_text(&name["string.".len()..], arguments)?,
            _ if let Some(name) = name.strip_prefix("dict.") => self.on_dicts(name, arguments)?,
            _ if let Some(name) = name.strip_prefix("set.") => self.on_sets(name, arguments)?,
            _ if let Some(name) = name.strip_prefix("array.") => self.on_arrays(name, arguments)?,
            _ if let Some(name) = name.strip_prefix("option.") => self.on_options(name, arguments)?,
            ("repeat", [Nat(n), x]) => self.spend(count(n)).map(|()| Value::list(vec![x.clone(); count(n)]))?,
            (_, [Nat(_)] | [Nat(_), Nat(_)]) => self.on_numbers(name, arguments)?,
            _ => self.on_lists(name, arguments)?,
        })
    }

    fn on_numbers(&mut self, name: &str, arguments: &[Value<'t>]) -> Outcome<Value<'t>> {
        Ok(match (name, arguments) {
            ("succ", [n]) => n.operate("+", &Value::nat(1), &mut self.budget)?,
            ("pred", [n]) => n.operate("-", &Value::nat(1), &mut self.budget)?,
            ("iszero", [Nat(n)]) => Bool(n.is_zero()),
            ("pow", [Nat(a), Nat(b)]) if *a <= UBig::ONE => Nat(a.pow(count(b).min(1))),
            ("pow", [Nat(a), Nat(b)]) if count(b).saturating_mul(a.as_words().len() * 8) > MOST_BITS => {
                return Err(Ending::TooLong);
            }
            ("pow", [Nat(a), Nat(b)]) => Nat(a.pow(count(b))),
            ("gcd", [Nat(a), Nat(b)]) if b.is_zero() => Nat(a.clone()),
            ("gcd", [Nat(a), Nat(b)]) => self.on_numbers(name, &[Nat(b.clone()), Nat(a % b)])?,
            ("range", [Nat(from), Nat(below)]) => {
                let length = if below > from { count(&(below - from)) } else { 0 };
                self.spend(length)?;
                Value::list((0..length).map(|step| Nat(from + step)))
            }
            _ => return stuck(name),
        })
    }

    fn on_lists(&mut self, name: &str, arguments: &[Value<'t>]) -> Outcome<Value<'t>> {
        Ok(match (name, arguments) {
            ("for", [xs, f]) => self.each(f, xs).map(|_| Value::unit())?,
            ("map", [f, xs]) => Value::list(self.each(f, xs)?),
            ("fold", [f, start, xs]) => {
                self.elements(xs)?.iter().try_fold(start.clone(), |total, x| self.call(f, [&total, x]))?
            }
            ("fold_right", [f, xs, start]) => {
                self.elements(xs)?.iter().try_rfold(start.clone(), |total, x| self.call(f, [x, &total]))?
            }
            ("length", [xs]) => Value::nat(self.elements(xs)?.len()),
            ("reverse", [xs]) => Value::list(self.elements(xs)?.into_iter().rev()),
            ("filter", [keep, xs]) => {
                let verdicts = self.each(keep, xs)?.iter().map(Value::truth).collect::<Outcome<Vec<_>>>()?;
                Value::list(self.elements(xs)?.into_iter().zip(verdicts).filter(|(_, kept)| *kept).map(|(x, _)| x))
            }
            ("append", _) => self.on_lists("concat", &[Value::list(arguments.to_vec())])?,
            ("flat_map", _) => self.on_lists("map", arguments).and_then(|lists| self.on_lists("concat", &[lists]))?,
            ("concat", [lists]) => {
                let lists =
                    self.elements(lists)?.iter().map(|list| self.elements(list)).collect::<Outcome<Vec<_>>>()?;
                Value::list(lists.concat())
            }
            ("sum" | "product", [xs]) => {
                let (operator, start) = if name == "sum" { ("+", 0) } else { ("*", 1) };
                self.elements(xs)?
                    .iter()
                    .try_fold(Value::nat(start), |total, x| total.operate(operator, x, &mut self.budget))?
            }
            ("take", [Nat(n), xs]) => Value::list(self.elements(xs)?.into_iter().take(count(n))),
            ("drop", [Nat(n), xs]) => Value::list(self.elements(xs)?.into_iter().skip(count(n))),
            ("zip", [xs, ys]) => {
                Value::list(self.elements(xs)?.into_iter().zip(self.elements(ys)?).map(|(x, y)| Tuple([x, y].into())))
            }
            ("any", [test, xs]) => Bool(self.first(test, true, xs)?.is_some()),
            ("all", [test, xs]) => Bool(self.first(test, false, xs)?.is_none()),
            ("find", [test, xs]) => Value::option(self.first(test, true, xs)?),
            ("head", [xs]) => Value::option(self.elements(xs)?.into_iter().next()),
            ("last", [xs]) => Value::option(self.elements(xs)?.pop()),
            ("nth", [Nat(n), xs]) => Value::option(self.elements(xs)?.into_iter().nth(count(n))),
            ("sort_with", [order, xs]) => Value::list(self.elements(xs).and_then(|xs| self.merge_sort(order, &xs))?),
            ("filter_map", [f, xs]) => {
                Value::list(self.each(f, xs)?.iter().map(held).collect::<Outcome<Vec<_>>>()?.into_iter().flatten())
            }
            ("enumerate", [xs]) => {
                Value::list(self.elements(xs)?.into_iter().enumerate().map(|(at, x)| Tuple([Value::nat(at), x].into())))
            }
            ("partition" | "count", [test, xs]) => {
                let verdicts = self.each(test, xs)?.iter().map(Value::truth).collect::<Outcome<Vec<_>>>()?;
                let (yes, no): (Vec<_>, Vec<_>) =
                    self.elements(xs)?.into_iter().zip(verdicts).partition(|(_, holds)| *holds);
                if name == "count" {
                    return Ok(Value::nat(yes.len()));
                }
                Tuple([yes, no].map(|side| Value::list(side.into_iter().map(|(x, _)| x))).into())
            }
            ("unzip", [pairs]) => {
                let mut side =
                    |name| self.each(&Value::Partial(entry(name).unwrap(), [].into()), pairs).map(Value::list);
                Tuple([side("fst")?, side("snd")?].into())
            }
            ("contains", [x, xs]) => {
                Bool(self.first(&Value::Partial(entry("(==)").unwrap(), [x.clone()].into()), true, xs)?.is_some())
            }
            ("take_while" | "drop_while" | "span", [test, xs]) => {
                let (mut xs, mut length) = (self.elements(xs)?, 0);
                while length < xs.len() && self.apply(test, xs[length].clone())?.truth()? {
                    length += 1;
                }
                let rest = xs.split_off(length);
                match name {
                    "span" => Tuple([xs, rest].map(Value::list).into()),
                    _ => Value::list(if name == "take_while" { xs } else { rest }),
                }
            }
            ("index_of", [x, xs]) => {
                let verdicts = self.each(&Value::Partial(entry("(==)").unwrap(), [x.clone()].into()), xs)?;
                Value::option(verdicts.iter().position(|verdict| matches!(verdict, Bool(true))).map(Value::nat))
            }
            ("maximum" | "minimum" | "max_by" | "min_by", [key @ .., xs]) => {
                let keys = if let [key] = key { self.each(key, xs)? } else { self.elements(xs)? };
                let (beats, mut best) = (if name.starts_with("max") { Ordering::Greater } else { Ordering::Less }, 0);
                for (index, key) in keys.iter().enumerate() {
                    if key.compare(&keys[best], &mut self.budget)? == beats {
                        best = index;
                    }
                }
                Value::option(self.elements(xs)?.into_iter().nth(best))
            }
            ("unique", [xs]) => {
                let mut kept = Vec::new();
                for x in self.elements(xs)? {
                    let is_new = !self.on_lists("contains", &[x.clone(), Value::list(kept.clone())])?.truth()?;
                    kept.extend(is_new.then_some(x));
                }
                Value::list(kept)
            }
            ("group_by", [key, xs]) => {
                let mut groups = Value::Dict([].into());
                for (key, x) in self.each(key, xs)?.into_iter().zip(self.elements(xs)?) {
                    let earlier = held(&self.on_dicts("get", &[key.clone(), groups.clone()])?)?;
                    let group = self.on_lists("append", &[earlier.unwrap_or(Value::List(None)), Value::list([x])])?;
                    groups = self.on_dicts("set", &[key, group, groups])?;
                }
                groups
            }
            ("sort", [xs]) => self.elements(xs).and_then(|keys| self.sorted(keys, xs))?,
            ("sort_by", [key, xs]) => self.each(key, xs).and_then(|keys| self.sorted(keys, xs))?,
            _ => return stuck(name),
        })
    }

    /// A generated `order` need not be one, and may print, so this asks what the library asks.
    fn merge_sort(&mut self, order: &Value<'t>, xs: &[Value<'t>]) -> Outcome<Vec<Value<'t>>> {
        if xs.len() < 2 {
            return Ok(xs.to_vec());
        }
        let (front, back) = xs.split_at(xs.len() / 2);
        let (front, back) = (self.merge_sort(order, front)?, self.merge_sort(order, back)?);
        let (mut sides, mut merged) = ([&front[..], &back[..]], Vec::new());
        while let [[x, ..], [y, ..]] = sides {
            let side = usize::from(matches!(self.call(order, [x, y])?, Value::Constructor("Greater", _)));
            merged.extend(sides[side].split_off_first().cloned());
        }
        Ok([&merged[..], sides[0], sides[1]].concat())
    }

    fn on_options(&mut self, name: &str, arguments: &[Value<'t>]) -> Outcome<Value<'t>> {
        match (name, arguments) {
            ("map", [f, option]) => held(option)?.map(|x| self.apply(f, x)).transpose().map(Value::option),
            ("is_some", [option]) => Ok(Bool(held(option)?.is_some())),
            ("try", [option, f]) => held(option)?.map_or(Ok(Value::option(None)), |x| self.apply(f, x)),
            ("default", [other, option]) => held(option)?.map_or_else(|| self.read(other), Ok),
            ("all", [options]) => {
                let all: Option<Vec<_>> = self.elements(options)?.iter().map(held).collect::<Outcome<_>>()?;
                Ok(Value::option(all.map(Value::list)))
            }
            _ => stuck(name),
        }
    }

    fn on_text(&mut self, name: &str, arguments: &[Value<'t>]) -> Outcome<Value<'t>> {
        self.spend(arguments.iter().map(|argument| if let Text(text) = argument { text.len() / 8 } else { 0 }).sum())?;
        Ok(match (name, arguments) {
            ("length", [Text(text)]) => Value::nat(text.chars().count()),
            ("chars", [Text(text)]) => texts(text.split_inclusive(|_| true)),
            ("split", [Text(separator), text]) if separator.is_empty() => {
                self.on_text("chars", std::slice::from_ref(text))?
            }
            ("split", [Text(separator), Text(text)]) => texts(text.split(&**separator)),
            ("join", [separator, pieces]) => {
                let pieces = self.elements(pieces)?;
                let mut parts = pieces.iter().flat_map(|piece| [separator, piece]).skip(1);
                parts.try_fold(Text("".into()), |joined, part| joined.operate("++", part, &mut self.budget))?
            }
            ("contains", [Text(part), Text(text)]) => Bool(text.contains(&**part)),
            ("slice", [from, below, Text(text)]) => {
                let clamped =
                    |number: String| if number.starts_with('-') { 0 } else { number.parse().unwrap_or(usize::MAX) };
                let (from, below) = (clamped(self.show(from)?), clamped(self.show(below)?));
                Text(text.chars().take(below).skip(from).collect::<String>().into())
            }
            ("starts_with", [Text(part), Text(text)]) => Bool(text.starts_with(&**part)),
            ("ends_with", [Text(part), Text(text)]) => Bool(text.ends_with(&**part)),
            ("index_of", [Text(part), Text(text)]) => {
                Value::option(text.find(&**part).map(|at| Value::nat(text[..at].chars().count())))
            }
            ("replace", [Text(old), _, text]) if old.is_empty() => text.clone(),
            ("replace", [old, new, text]) => self
                .on_text("split", &[old.clone(), text.clone()])
                .and_then(|pieces| self.on_text("join", &[new.clone(), pieces]))?,
            ("lines", [Text(text)]) => texts(text.lines()),
            ("words", [Text(text)]) => texts(text.split_whitespace()),
            ("lower", [Text(text)]) => Text(text.to_lowercase().into()),
            ("upper", [Text(text)]) => Text(text.to_uppercase().into()),
            ("repeat", [Nat(n), Text(text)]) => {
                self.spend(count(n).saturating_mul(text.len()))?;
                Text(text.repeat(count(n)).into())
            }
            ("pad_left" | "pad_right", [width, text]) => {
                self.on_text(&format!("{name}_with"), &[Text(" ".into()), width.clone(), text.clone()])?
            }
            ("pad_left_with" | "pad_right_with", [Text(fill), Nat(width), Text(text)]) => {
                self.spend(count(width))?;
                let margin: String =
                    fill.chars().cycle().take(count(width).saturating_sub(text.chars().count())).collect();
                Text(if name == "pad_left_with" { margin + text } else { format!("{text}{margin}") }.into())
            }
            ("codes", [Text(text)]) => Value::list(text.chars().map(|c| Value::nat(c as usize))),
            ("of_codes", [codes]) => {
                let character =
                    |code: Value| if let Nat(code) = code { char::from_u32(u32::try_from(code).ok()?) } else { None };
                Value::option(
                    self.elements(codes)?
                        .into_iter()
                        .map(character)
                        .collect::<Option<String>>()
                        .map(|text| Text(text.into())),
                )
            }
            ("trim", [Text(text)]) => Text(text.trim().into()),
            ("to_nat", [Text(text)]) => {
                Value::option(text.parse().ok().filter(|_| text.bytes().all(|byte| byte.is_ascii_digit())).map(Nat))
            }
            _ => return stuck(name),
        })
    }
}
