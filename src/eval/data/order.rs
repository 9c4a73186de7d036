//! Structural comparison, for `compare` and `==`.

use std::cmp::Ordering;

use smallvec::{SmallVec, smallvec};

use super::dict::{self, Entries};
use super::string::flat::compare_texts;
use crate::eval::Fault;
use crate::eval::cost::Cost;
use crate::eval::cost::budget::Meter;
use crate::eval::heap::Heap;
use crate::eval::value::{Kind, Value};

const PARTS_PER_STEP: usize = 16;

/// What is still to be compared.
enum Pair {
    Values(Value, Value),
    Entries(Box<[Entries; 2]>),
}

impl Heap {
    /// The tag of a constructor, with or without arguments.
    #[inline]
    pub fn tag(&self, value: Value) -> u32 {
        if value.is_object() { self.header(value).id() } else { value.as_constant() }
    }

    pub fn equal(&self, a: Value, b: Value, meter: &mut Meter) -> Result<bool, Fault> {
        let size = |value| match value {
            _ if self.is_string(value) => Some(self.part(value, 0)),
            _ if self.has_tag(value, dict::NODE) => Some(self.part(value, dict::SIZE)),
            _ => None,
        };
        let held = |value| if self.has_tag(value, dict::SET) { self.part(value, 0) } else { value };
        Ok(size(held(a)) == size(held(b)) && self.compare(a, b, meter)?.is_eq())
    }

    /// Compares two values of one type, which holds no function and no array.
    #[inline]
    pub fn compare(&self, a: Value, b: Value, meter: &mut Meter) -> Result<Ordering, Fault> {
        let are_texts = self.is_text(a) && self.is_text(b);
        match are_texts.then(|| compare_texts(&self.words, a.address(), b.address())).flatten() {
            Some(ordering) => Ok(ordering),
            None => self.compare_deeply(a, b, meter),
        }
    }

    fn compare_deeply(&self, a: Value, b: Value, meter: &mut Meter) -> Result<Ordering, Fault> {
        if self.is_string(a) {
            return if a == b { Ok(Ordering::Equal) } else { self.compare_strings(a, b, meter) };
        }
        let mut open_trees = 0;
        let mut pending: SmallVec<[Pair; 16]> = smallvec![Pair::Values(a, b)];
        while let Some(pair) = pending.pop() {
            let (a, b) = match pair {
                Pair::Values(a, b) if a == b => continue,
                Pair::Values(a, b) => (a, b),
                Pair::Entries(mut both) => {
                    meter.spend(1)?;
                    match both.each_mut().map(|entries| entries.next(self)) {
                        [Some(a), Some(b)] => pending.extend([Pair::Entries(both), Pair::Values(a, b)]),
                        [None, None] => open_trees -= 1,
                        [a, b] => return Ok(a.is_some().cmp(&b.is_some())),
                    }
                    continue;
                }
            };
            // Whether two equal floats are one object differs between the tiers, and must not show in the steps.
            meter.spend(usize::from(!(a.is_object() && self.header(a).is(Kind::Float))))?;
            let ordering = self.compare_roots(a, b, meter)?;
            if ordering.is_ne() {
                return Ok(ordering);
            }
            if self.has_tag(a, dict::NODE) {
                open_trees += 1;
                pending.push(Pair::Entries(Box::new([a, b].map(|tree| Entries::new(self, tree)))));
            } else if a.is_object()
                && matches!(self.header(a).kind(), Kind::Tuple | Kind::Cons | Kind::Constructor | Kind::Record)
            {
                meter.spend(self.header(a).size() / PARTS_PER_STEP)?;
                let parts = self.body(a).iter().zip(self.body(b));
                pending.extend(parts.rev().map(|(a, b)| Pair::Values(Value(*a), Value(*b))));
            }
            if pending.spilled() {
                // The list doubles as it grows.
                let bytes = 2 * pending.len() * size_of::<Pair>() + open_trees * size_of::<[Entries; 2]>();
                self.charge(Cost::space(bytes), meter)?;
            }
        }
        Ok(Ordering::Equal)
    }

    /// Compares the outermost layers of two values, and leaves their parts to the caller.
    fn compare_roots(&self, a: Value, b: Value, meter: &mut Meter) -> Result<Ordering, Fault> {
        let Some(object) = [a, b].into_iter().find(|value| value.is_object()) else {
            return Ok((a.0 as i64).cmp(&(b.0 as i64)));
        };
        let number_kind = |value: Value| if value.is_object() { self.header(value).kind() } else { Kind::Big };
        Ok(match self.header(object).kind() {
            Kind::Constructor => self.tag(a).cmp(&self.tag(b)),
            // A host's own numbers have one type, whatever their kinds.
            Kind::Big | Kind::Float | Kind::Fraction if number_kind(a) != number_kind(b) => {
                self.charge(self.cost_of_showing(a) + self.cost_of_showing(b), meter)?;
                self.number(a).compare(&self.number(b))
            }
            Kind::Big => meter.spend(self.header(object).size() / 64).map(|()| self.compare_whole(a, b))?,
            Kind::Float => self.number(a).compare(&self.number(b)),
            Kind::Fraction if let (Some(a), Some(b)) = (self.small_fraction(a), self.small_fraction(b)) => a.compare(b),
            Kind::Fraction => {
                self.charge(self.cost_of_ordering(a, b), meter)?;
                self.number(a).compare(&self.number(b))
            }
            Kind::Text | Kind::Rope | Kind::Slice => self.compare_strings(a, b, meter)?,
            // `[]` is before any other list.
            kind => {
                debug_assert!(!matches!(kind, Kind::Closure | Kind::Partial | Kind::Array), "has no order");
                a.is_object().cmp(&b.is_object())
            }
        })
    }

    /// Compares two whole numbers, of which at least one is big.
    fn compare_whole(&self, a: Value, b: Value) -> Ordering {
        let side = |value: Value| match value.is_object().then(|| self.header(value).is_negative()) {
            Some(true) => Ordering::Less,
            None => Ordering::Equal,
            Some(false) => Ordering::Greater,
        };
        side(a).cmp(&side(b)).then_with(|| {
            let (a, b) = if side(a).is_lt() { (self.body(b), self.body(a)) } else { (self.body(a), self.body(b)) };
            a.len().cmp(&b.len()).then_with(|| a.iter().rev().cmp(b.iter().rev()))
        })
    }
}
