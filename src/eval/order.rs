//! Structural comparison, for `compare` and `==`.

use std::cmp::Ordering;

use smallvec::{SmallVec, smallvec};

use super::heap::Heap;
use super::value::{Kind, Value};
use super::{Budget, Fault};

impl Heap {
    pub fn equal(&self, a: Value, b: Value, budget: &mut Budget) -> Result<bool, Fault> {
        if self.is_string(a) && self.byte_length(a) != self.byte_length(b) {
            return Ok(false);
        }
        Ok(self.compare(a, b, budget)?.is_eq())
    }

    /// Compares two values of one type, which holds no function.
    pub fn compare(&self, a: Value, b: Value, budget: &mut Budget) -> Result<Ordering, Fault> {
        let mut pending: SmallVec<[(Value, Value); 16]> = smallvec![(a, b)];
        while let Some((a, b)) = pending.pop() {
            if a == b {
                continue;
            }
            budget.spend(1)?;
            let ordering = self.compare_roots(a, b, budget)?;
            if ordering.is_ne() {
                return Ok(ordering);
            }
            if a.is_object()
                && matches!(self.header(a).kind(), Kind::Tuple | Kind::Cons | Kind::Constructor | Kind::Record)
            {
                pending.extend(self.body(a).iter().zip(self.body(b)).rev().map(|(a, b)| (Value(*a), Value(*b))));
            }
        }
        Ok(Ordering::Equal)
    }

    /// Compares all but the parts.
    fn compare_roots(&self, a: Value, b: Value, budget: &mut Budget) -> Result<Ordering, Fault> {
        let Some(object) = [a, b].into_iter().find(|value| value.is_object()) else {
            return Ok((a.0 as i64).cmp(&(b.0 as i64)));
        };
        let tag = |value: Value| if value.is_object() { self.header(value).id() } else { value.as_constant() };
        Ok(match self.header(object).kind() {
            Kind::Constructor => tag(a).cmp(&tag(b)),
            Kind::Big => budget.spend(self.header(object).size() / 64).map(|()| self.compare_whole(a, b))?,
            Kind::Float | Kind::Fraction => {
                let (a, b) = (self.number(a), self.number(b));
                self.afford(a.size() + b.size(), budget)?;
                a.compare(&b)
            }
            // The bytes of UTF-8 are in the order of the characters.
            Kind::Text | Kind::Rope => {
                budget.spend((self.byte_length(a) + self.byte_length(b)) / 64)?;
                self.utf8(a).cmp(&self.utf8(b))
            }
            // `[]` is before any other list.
            kind => {
                debug_assert!(!matches!(kind, Kind::Closure | Kind::Partial | Kind::Cell), "compared a function");
                a.is_object().cmp(&b.is_object())
            }
        })
    }

    /// One of the two is big.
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
