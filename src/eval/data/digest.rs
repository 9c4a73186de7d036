//! The digest of a key: the first bits of an order-preserving encoding of it. Each node of a dictionary holds its
//! key's digest, which settles most comparisons without loading the key from memory.

use std::borrow::Cow;

use super::string::flat::LENGTH_WORDS;
use crate::eval::heap::Heap;
use crate::eval::value::{Kind, Value};

const WIDTH: u32 = 62;
/// A whole number is encoded as its sign, its bit length in this many bits, and its bits after the leading 1.
const LENGTH_BITS: u32 = 6;
const DEEPEST: usize = 4;
/// The digest of a small number is its word with this bit flipped, which puts the words in order as unsigned ones.
pub const SIGN: u64 = 1 << 63;

/// An encoding under construction. Its methods give `None` once it is full, or once a value cannot be encoded.
struct Code {
    bits: u64,
    room: u32,
}

impl Code {
    fn put(&mut self, bits: u64, count: u32) -> Option<()> {
        let kept = count.min(self.room);
        self.room -= kept;
        self.bits |= (bits & ((1 << count) - 1)) >> (count - kept) << self.room;
        (self.room > 0).then_some(())
    }

    /// A negative number has the opposite bits of its complement.
    fn whole(&mut self, number: i64) -> Option<()> {
        let flip = (number >> 63) as u64;
        let length = (number as u64 ^ flip).checked_ilog2().map_or(0, |highest| highest + 1);
        self.put((1 << LENGTH_BITS | u64::from(length)) ^ flip, 1 + LENGTH_BITS)?;
        self.put(number as u64, length.saturating_sub(1))
    }

    fn value(&mut self, heap: &Heap, value: Value, depth: usize) -> Option<()> {
        if value.is_small() {
            return self.whole(value.as_whole());
        }
        if value == Value::FALSE || value == Value::TRUE {
            return self.put(u64::from(value == Value::TRUE), 1);
        }
        let header = value.is_object().then(|| heap.header(value))?;
        match header.kind() {
            // No byte of UTF-8 is 255, so there is room for a 0 that ends the string.
            Kind::Text | Kind::Rope | Kind::Slice => {
                let start = heap.start_of(value);
                start.iter().map(|&byte| byte + 1).chain([0]).try_for_each(|unit| self.put(unit.into(), 8))
            }
            Kind::Tuple | Kind::Record if depth < DEEPEST => {
                (0..heap.body(value).len()).try_for_each(|index| self.value(heap, heap.part(value, index), depth + 1))
            }
            Kind::Big => self.put(if header.is_negative() { 0 } else { u64::MAX }, WIDTH),
            _ => None,
        }
    }
}

impl Heap {
    #[inline]
    pub fn digest(&self, key: Value) -> Value {
        if key.is_small() {
            return Value(key.0 ^ SIGN);
        }
        if self.is_text(key) {
            let first = self.body(key).get(LENGTH_WORDS).copied().unwrap_or(0);
            return Value::small(u64::from_be(first) >> (u64::BITS - WIDTH));
        }
        self.digest_of_any(key)
    }

    fn digest_of_any(&self, key: Value) -> Value {
        if key.is_object() && self.header(key).is(Kind::Big) {
            return Value(if self.header(key).is_negative() { 0 } else { u64::MAX << 1 });
        }
        if self.is_string(key) {
            // A string that is the whole key needs no terminator, so its first bytes serve as they are.
            let mut first = [0; 8];
            first.iter_mut().zip(&*self.start_of(key)).for_each(|(slot, byte)| *slot = *byte);
            return Value::small(u64::from_be_bytes(first) >> (u64::BITS - WIDTH));
        }
        let mut code = Code { bits: 0, room: WIDTH };
        code.value(self, key, 0);
        Value::small(code.bits)
    }

    /// All of a string, or at least as many of its first bytes as a digest has room for.
    fn start_of(&self, string: Value) -> Cow<'_, [u8]> {
        match self.height(string) {
            0 => Cow::Borrowed(self.flat_bytes(string)),
            _ => self.utf8_at(string, 0..self.character_count(string).min(8)),
        }
    }
}
