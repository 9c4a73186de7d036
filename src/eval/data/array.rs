//! Arrays. The elements are in an object of their own, which is replaced by a larger one to grow.

use crate::diagnostic::FailureKind;
use crate::eval::Fault;
use crate::eval::heap::Heap;
use crate::eval::value::{Header, Kind, Value};

/// The parts of an array.
pub const LENGTH: usize = 0;
pub const STORAGE: usize = 1;

const LEAST_CAPACITY: usize = 4;
/// A message gives the digits of an index of up to this many words.
const LONGEST_NAMED: usize = 4;

impl Heap {
    fn make_storage(&mut self, capacity: usize) -> Result<Value, Fault> {
        let storage = self.allocate(Header::class(Kind::Tuple, 0), capacity.max(LEAST_CAPACITY))?;
        self.body_mut(storage).fill(Value::UNIT.0);
        Ok(storage)
    }

    pub fn make_array(&mut self, capacity: Value) -> Result<Value, Fault> {
        let capacity = capacity.is_small().then(|| u32::try_from(capacity.as_small()).ok()).flatten();
        let storage = self.make_storage(capacity.ok_or(Fault::OutOfMemory)? as usize)?;
        self.make(Header::class(Kind::Array, 0), &[Value::small(0), storage])
    }

    pub fn make_filled(&mut self, count: Value, element: Value) -> Result<Value, Fault> {
        let array = self.make_array(count)?;
        // The storage is new, so it needs no barrier.
        self.body_mut(self.part(array, STORAGE))[..count.as_small() as usize].fill(element.0);
        self.set_part(array, LENGTH, count);
        Ok(array)
    }

    pub fn elements(&self, array: Value) -> &[u64] {
        &self.body(self.part(array, STORAGE))[..self.part(array, LENGTH).as_small() as usize]
    }

    fn position(&self, index: Value, array: Value) -> Result<usize, Fault> {
        let length = self.elements(array).len();
        let position = index.is_small().then(|| usize::try_from(index.as_whole()).ok()).flatten();
        let failure = || Fault::from(FailureKind::OutOfRange { index: self.name_index(index), length });
        position.filter(|&position| position < length).ok_or_else(failure)
    }

    /// Writing out a huge number could take longer than any limit allows. `$index` in the JavaScript runtime agrees.
    fn name_index(&self, index: Value) -> String {
        match index.is_object().then(|| self.header(index)) {
            Some(header) if header.size() > LONGEST_NAMED => {
                (if header.is_negative() { "-2^256 or less" } else { "2^256 or more" }).to_owned()
            }
            _ => self.number(index).to_string(),
        }
    }

    pub fn element(&self, index: Value, array: Value) -> Result<Value, Fault> {
        Ok(Value(self.elements(array)[self.position(index, array)?]))
    }

    pub fn set_element(&mut self, index: Value, element: Value, array: Value) -> Result<(), Fault> {
        self.set_part(self.part(array, STORAGE), self.position(index, array)?, element);
        Ok(())
    }

    pub fn push(&mut self, element: Value, array: Value) -> Result<(), Fault> {
        let (length, old) = (self.elements(array).len(), self.part(array, STORAGE));
        if length == self.header(old).size() {
            let (larger, first) = (self.make_storage(length + length / 2)?, old.address() + 1);
            self.words.copy_within(first..first + length, larger.address() + 1);
            self.set_part(array, STORAGE, larger);
        }
        self.set_part(self.part(array, STORAGE), length, element);
        self.set_part(array, LENGTH, Value::small(length as u64 + 1));
        Ok(())
    }

    /// Removes the last element of an array that is not empty.
    pub fn drop_last(&mut self, array: Value) {
        let last = self.elements(array).len() - 1;
        self.set_part(self.part(array, STORAGE), last, Value::UNIT);
        self.set_part(array, LENGTH, Value::small(last as u64));
    }
}
