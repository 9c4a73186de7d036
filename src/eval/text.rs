//! Strings. Joining two makes a rope, so that building a string piece by piece is linear.

use std::borrow::Cow;

use super::Fault;
use super::heap::Heap;
use super::value::{Header, Kind, Value};

/// Strings up to this many bytes are copied when joined: a rope node would be no smaller.
const LONGEST_COPIED: usize = 24;
const LENGTH_WORDS: usize = 2;

impl Heap {
    pub fn make_text(&mut self, text: &str) -> Result<Value, Fault> {
        let object = self.allocate(Header::class(Kind::Text, 0), LENGTH_WORDS + text.len().div_ceil(8))?;
        let (lengths, bytes) = self.body_mut(object).split_at_mut(LENGTH_WORDS);
        lengths.copy_from_slice(&[text.len(), text.chars().count()].map(|length| Value::small(length as u64).0));
        bytemuck::cast_slice_mut(bytes)[..text.len()].copy_from_slice(text.as_bytes());
        Ok(object)
    }

    pub fn is_string(&self, value: Value) -> bool {
        value.is_object() && matches!(self.header(value).kind(), Kind::Text | Kind::Rope)
    }

    pub fn byte_length(&self, string: Value) -> usize {
        debug_assert!(self.is_string(string), "expected a string");
        self.part(string, 0).as_small() as usize
    }

    pub fn character_count(&self, string: Value) -> Value {
        self.part(string, 1)
    }

    fn bytes(&self, flat: Value) -> &[u8] {
        &bytemuck::cast_slice(&self.body(flat)[LENGTH_WORDS..])[..self.byte_length(flat)]
    }

    pub fn utf8(&self, string: Value) -> Cow<'_, [u8]> {
        if self.header(string).is(Kind::Text) {
            return Cow::Borrowed(self.bytes(string));
        }
        let (mut bytes, mut pending) = (Vec::with_capacity(self.byte_length(string)), vec![string]);
        while let Some(piece) = pending.pop() {
            if self.header(piece).is(Kind::Text) {
                bytes.extend_from_slice(self.bytes(piece));
            } else {
                pending.extend([self.part(piece, LENGTH_WORDS + 1), self.part(piece, LENGTH_WORDS)]);
            }
        }
        Cow::Owned(bytes)
    }

    pub fn text(&self, string: Value) -> Cow<'_, str> {
        match self.utf8(string) {
            Cow::Borrowed(bytes) => String::from_utf8_lossy(bytes),
            Cow::Owned(bytes) => Cow::Owned(String::from_utf8(bytes).unwrap_or_default()),
        }
    }

    pub fn concatenate(&mut self, left: Value, right: Value) -> Result<Value, Fault> {
        match (self.byte_length(left), self.byte_length(right)) {
            (0, _) => Ok(right),
            (_, 0) => Ok(left),
            (a, b) if a + b <= LONGEST_COPIED => self.make_text(&[self.text(left), self.text(right)].concat()),
            // A rope shares its pieces, but has to be written out some day.
            (a, b) if a + b > 2 * self.allowance => Err(Fault::OutOfMemory),
            (a, b) => {
                let characters = Value(self.character_count(left).0 + self.character_count(right).0);
                self.make(Header::class(Kind::Rope, 0), &[Value::small((a + b) as u64), characters, left, right])
            }
        }
    }

    /// Whether a list of so many strings could fit.
    pub fn has_room_for_texts(&self, count: usize) -> bool {
        const LEAST_WORDS: usize = 3 + 1 + LENGTH_WORDS;
        count.saturating_mul(8 * LEAST_WORDS) <= self.room()
    }

    pub fn make_text_list<'t>(&mut self, reversed: impl Iterator<Item = &'t str>) -> Result<Value, Fault> {
        let mut list = Value::NIL;
        for text in reversed {
            let head = self.make_text(text)?;
            list = self.make(Header::class(Kind::Cons, 0), &[head, list])?;
        }
        Ok(list)
    }
}
