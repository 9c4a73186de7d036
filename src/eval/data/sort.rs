//! Sorting a list. The standard library's sort cannot be stopped, and a comparison may run out of steps.

use crate::eval::Fault;
use crate::eval::cost::Cost;
use crate::eval::cost::budget::Meter;
use crate::eval::heap::Heap;
use crate::eval::value::{Header, Kind, Value};

/// A key and its element.
type Item = (Value, Value);

impl Heap {
    /// `elements` in the order of their `keys`. Those with equal keys keep their order.
    pub fn sort(&mut self, keys: Value, elements: Value, meter: &mut Meter) -> Result<Value, Fault> {
        let count = self.heads(keys).try_fold(0, |count, _| meter.spend(1).map(|()| count + 1))?;
        self.charge(Cost::space((count + count / 2) * size_of::<Item>()), meter)?;
        let mut items = Vec::with_capacity(count);
        items.extend(self.heads(keys).zip(self.heads(elements)));
        self.merge_sort(&mut items, &mut Vec::with_capacity(count / 2), meter)?;
        let prepend = |tail, (_, head)| self.make(Header::class(Kind::Cons, 0), &[head, tail]);
        items.into_iter().try_rfold(Value::NIL, prepend)
    }

    fn heads(&self, list: Value) -> impl Iterator<Item = Value> {
        let cells = std::iter::successors(Some(list), |&cell| cell.is_object().then(|| self.part(cell, 1)));
        cells.filter(|cell| cell.is_object()).map(|cell| self.part(cell, 0))
    }

    /// Sorts `items`, with `front` as scratch space for their first half.
    fn merge_sort(&self, items: &mut [Item], front: &mut Vec<Item>, meter: &mut Meter) -> Result<(), Fault> {
        let half = items.len() / 2;
        if half == 0 {
            return Ok(());
        }
        self.merge_sort(&mut items[..half], front, meter)?;
        self.merge_sort(&mut items[half..], front, meter)?;
        front.clear();
        front.extend_from_slice(&items[..half]);
        let (mut left, mut right) = (0, half);
        while left < half {
            let takes_right = right < items.len() && self.is_before(items[right].0, front[left].0, meter)?;
            items[left + right - half] = if takes_right { items[right] } else { front[left] };
            *(if takes_right { &mut right } else { &mut left }) += 1;
        }
        Ok(())
    }

    fn is_before(&self, a: Value, b: Value, meter: &mut Meter) -> Result<bool, Fault> {
        meter.spend(1)?;
        if a.is_object() || b.is_object() {
            Ok(self.compare(a, b, meter)?.is_lt())
        } else {
            Ok((a.0 as i64) < b.0 as i64)
        }
    }
}
