//! Dictionaries and sets as sorted lists, and arrays as vectors.

use std::cell::RefCell;
use std::rc::Rc;

use super::machine::Machine;
use super::value::Value::{self, Array, Bool, Dict, Nat, Set, Tuple};
use super::value::pair;
use super::{Ending, Outcome, stuck};

type Entries<'t> = Vec<(Value<'t>, Value<'t>)>;

fn array(elements: Vec<Value>) -> Value {
    Array(Rc::new(RefCell::new(elements)))
}

impl<'t> Machine<'t> {
    /// Where `key` is, or else where it belongs.
    fn place(&mut self, key: &Value<'t>, entries: &[(Value<'t>, Value<'t>)]) -> Outcome<Result<usize, usize>> {
        for (index, (other, _)) in entries.iter().enumerate() {
            let order = key.compare(other, &mut self.budget)?;
            if order.is_le() {
                return Ok(if order.is_eq() { Ok(index) } else { Err(index) });
            }
        }
        Ok(Err(entries.len()))
    }

    fn with_all(&mut self, mut entries: Entries<'t>, added: Entries<'t>) -> Outcome<Value<'t>> {
        for entry in added {
            match self.place(&entry.0, &entries)? {
                Ok(index) => entries[index].1 = entry.1,
                Err(index) => entries.insert(index, entry),
            }
        }
        Ok(Dict(entries.into()))
    }

    pub fn lookup(&mut self, key: &Value<'t>, entries: &[(Value<'t>, Value<'t>)]) -> Outcome<Option<Value<'t>>> {
        Ok(self.place(key, entries)?.ok().map(|index| entries[index].1.clone()))
    }

    fn kept(
        &mut self,
        entries: &[(Value<'t>, Value<'t>)],
        mut keep: impl FnMut(&mut Self, &Value<'t>, &Value<'t>) -> Outcome<bool>,
    ) -> Outcome<Rc<[(Value<'t>, Value<'t>)]>> {
        let kept = |entry: &(Value<'t>, Value<'t>)| {
            keep(self, &entry.0, &entry.1).map(|is| is.then(|| entry.clone())).transpose()
        };
        entries.iter().filter_map(kept).collect()
    }

    pub fn on_dicts(&mut self, name: &str, arguments: &[Value<'t>]) -> Outcome<Value<'t>> {
        self.spend(
            arguments.iter().map(|argument| if let Dict(entries) = argument { entries.len() } else { 0 }).sum(),
        )?;
        Ok(match (name, arguments) {
            ("of_list", [pairs]) => {
                let entry = |pair: Value<'t>| match pair {
                    Tuple(parts) if parts.len() == 2 => Ok((parts[0].clone(), parts[1].clone())),
                    _ => stuck("a pair"),
                };
                let entries = self.elements(pairs)?.into_iter().map(entry).collect::<Outcome<_>>()?;
                self.with_all(Vec::new(), entries)?
            }
            ("to_list", [Dict(entries)]) => Value::list(entries.iter().map(pair)),
            ("keys", [Dict(entries)]) => Value::list(entries.iter().map(|(key, _)| key.clone())),
            ("values", [Dict(entries)]) => Value::list(entries.iter().map(|(_, value)| value.clone())),
            ("size", [Dict(entries)]) => Value::nat(entries.len()),
            ("first", [Dict(entries)]) => Value::option(entries.first().map(pair)),
            ("last", [Dict(entries)]) => Value::option(entries.last().map(pair)),
            ("has", [key, Dict(entries)]) => Bool(self.lookup(key, entries)?.is_some()),
            ("get", [key, Dict(entries)]) => Value::option(self.lookup(key, entries)?),
            ("set", [key, value, Dict(entries)]) => {
                self.with_all(entries.to_vec(), vec![(key.clone(), value.clone())])?
            }
            ("update", [key, f, all @ Dict(entries)]) => {
                let value = self.lookup(key, entries).and_then(|old| self.apply(f, Value::option(old)))?;
                self.on_dicts("set", &[key.clone(), value, all.clone()])?
            }
            ("remove", [key, Dict(entries)]) => {
                Dict(self.kept(entries, |this, other, _| Ok(key.compare(other, &mut this.budget)?.is_ne()))?)
            }
            ("filter", [keep, Dict(entries)]) => {
                Dict(self.kept(entries, |this, key, value| this.call(keep, [key, value])?.truth())?)
            }
            ("map", [f, Dict(entries)]) => Dict(
                entries
                    .iter()
                    .map(|(key, value)| Ok((key.clone(), self.call(f, [key, value])?)))
                    .collect::<Outcome<_>>()?,
            ),
            ("fold", [f, start, Dict(entries)]) => entries.iter().try_fold(start.clone(), |total, (key, value)| {
                self.call(f, [&total, key]).and_then(|partial| self.apply(&partial, value.clone()))
            })?,
            ("merge", [Dict(a), Dict(b)]) => self.with_all(a.to_vec(), b.to_vec())?,
            _ => return stuck(name),
        })
    }

    pub fn on_sets(&mut self, name: &str, arguments: &[Value<'t>]) -> Outcome<Value<'t>> {
        let member = |x: &Value<'t>| (x.clone(), Value::unit());
        let result = match (name, arguments) {
            ("of_list", [xs]) => {
                self.elements(xs).and_then(|xs| self.with_all(Vec::new(), xs.iter().map(member).collect()))?
            }
            ("add", [x, Set(members)]) => self.with_all(members.to_vec(), vec![member(x)])?,
            ("union", [Set(a), Set(b)]) => self.with_all(a.to_vec(), b.to_vec())?,
            ("to_list", [Set(members)]) => self.on_dicts("keys", &[Dict(members.clone())])?,
            ("size", [Set(members)]) => Value::nat(members.len()),
            ("first", [Set(members)]) => Value::option(members.first().map(|(x, _)| x.clone())),
            ("last", [Set(members)]) => Value::option(members.last().map(|(x, _)| x.clone())),
            ("has" | "remove", [x, Set(members)]) => self.on_dicts(name, &[x.clone(), Dict(members.clone())])?,
            ("filter", [keep, Set(members)]) => {
                Dict(self.kept(members, |this, x, _| this.apply(keep, x.clone())?.truth())?)
            }
            ("intersection" | "difference", [Set(a), Set(b)]) => {
                Dict(self.kept(a, |this, x, _| Ok(this.lookup(x, b)?.is_some() == (name == "intersection")))?)
            }
            _ => return stuck(name),
        };
        Ok(if let Dict(members) = result { Set(members) } else { result })
    }

    pub fn on_arrays(&mut self, name: &str, arguments: &[Value<'t>]) -> Outcome<Value<'t>> {
        let count = |n: &dashu_int::UBig| usize::try_from(n).unwrap_or(usize::MAX);
        Ok(match (name, arguments) {
            ("of_list", [xs]) => array(self.elements(xs)?),
            ("make", [Nat(n), x]) => self.spend(count(n)).map(|()| array(vec![x.clone(); count(n)]))?,
            ("init", [Nat(n), f]) => {
                self.spend(count(n))?;
                array((0..count(n)).map(|index| self.apply(f, Value::nat(index))).collect::<Outcome<_>>()?)
            }
            ("to_list" | "copy", [Array(elements)]) => {
                let copy = elements.borrow().clone();
                self.spend(copy.len())?;
                if name == "copy" { array(copy) } else { Value::list(copy) }
            }
            ("length", [Array(elements)]) => Value::nat(elements.borrow().len()),
            ("pop", [Array(elements)]) => Value::option(elements.borrow_mut().pop()),
            ("push", [x, Array(elements)]) => {
                elements.borrow_mut().push(x.clone());
                Value::unit()
            }
            ("get" | "set" | "nth", [index, given @ .., Array(elements)]) => {
                let (index, mut elements) = (self.show(index)?, elements.borrow_mut());
                let failure = format!("index {index} is out of range for an array of length {}", elements.len());
                match (index.parse().ok().and_then(|index: usize| elements.get_mut(index)), given) {
                    (slot, _) if name == "nth" => Value::option(slot.cloned()),
                    (None, _) => return Err(Ending::Failed(failure)),
                    (Some(slot), [x]) => {
                        *slot = x.clone();
                        Value::unit()
                    }
                    (Some(slot), _) => slot.clone(),
                }
            }
            _ => return stuck(name),
        })
    }
}
