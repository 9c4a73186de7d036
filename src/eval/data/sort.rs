//! Sorting a list. The standard library's sort cannot be stopped, and a comparison may run out of steps.

use smallvec::SmallVec;

use crate::eval::Fault;
use crate::eval::cost::Cost;
use crate::eval::cost::budget::Meter;
use crate::eval::heap::Heap;
use crate::eval::value::{Header, Kind, Value};

/// A key and its element.
type Item = (Value, Value);

/// Up to so many items are sorted by insertion, which then takes about as many comparisons as merging.
const MOST_INSERTED: usize = 8;

/// A short list is sorted without an allocation.
type Items = SmallVec<[Item; 32]>;

impl Heap {
    /// `elements` in the order of their `keys`. Those with equal keys keep their order.
    pub fn sort(&mut self, keys: Value, elements: Value, meter: &mut Meter) -> Result<Value, Fault> {
        let count = self.heads(keys).try_fold(0, |count, _| meter.spend(1).map(|()| count + 1))?;
        self.charge(Cost::space((count + count / 2) * size_of::<Item>()), meter)?;
        let mut items = Items::with_capacity(count);
        items.extend(self.heads(keys).zip(self.heads(elements)));
        self.merge_sort(&mut items, &mut Items::with_capacity(count / 2), meter)?;
        let prepend = |tail, (_, head)| self.make(Header::class(Kind::Cons, 0), &[head, tail]);
        items.iter().copied().try_rfold(Value::NIL, prepend)
    }

    fn heads(&self, list: Value) -> impl Iterator<Item = Value> {
        let cells = std::iter::successors(Some(list), |&cell| cell.is_object().then(|| self.part(cell, 1)));
        cells.filter(|cell| cell.is_object()).map(|cell| self.part(cell, 0))
    }

    /// Sorts `items`, with `front` as scratch space for their first half.
    fn merge_sort(&self, items: &mut [Item], front: &mut Items, meter: &mut Meter) -> Result<(), Fault> {
        if items.len() <= MOST_INSERTED {
            return self.insertion_sort(items, meter);
        }
        let half = items.len() / 2;
        self.merge_sort(&mut items[..half], front, meter)?;
        self.merge_sort(&mut items[half..], front, meter)?;
        if !self.is_before(items[half].0, items[half - 1].0, meter)? {
            return Ok(());
        }
        front.clear();
        front.extend_from_slice(&items[..half]);
        let (front, mut left, mut right) = (&front[..], 0, half);
        while left < half {
            let takes_right = right < items.len() && self.is_before(items[right].0, front[left].0, meter)?;
            items[left + right - half] = if takes_right { items[right] } else { front[left] };
            *(if takes_right { &mut right } else { &mut left }) += 1;
        }
        Ok(())
    }

    fn insertion_sort(&self, items: &mut [Item], meter: &mut Meter) -> Result<(), Fault> {
        for next in 1..items.len() {
            let (item, mut place) = (items[next], next);
            while place > 0 && self.is_before(item.0, items[place - 1].0, meter)? {
                items[place] = items[place - 1];
                place -= 1;
            }
            items[place] = item;
        }
        Ok(())
    }

    #[inline]
    fn is_before(&self, a: Value, b: Value, meter: &mut Meter) -> Result<bool, Fault> {
        meter.spend(1)?;
        if a.is_object() || b.is_object() {
            Ok(self.compare(a, b, meter)?.is_lt())
        } else {
            Ok((a.0 as i64) < b.0 as i64)
        }
    }
}
