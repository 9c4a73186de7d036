//! Strings. Joining two makes a rope, so that building a string piece by piece is linear; and a long
//! part of one shares its bytes, so that taking it apart is too.

use std::borrow::Cow;
use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::FxBuildHasher;

use super::Fault;
use super::heap::Heap;
use super::value::{Header, Kind, Value};
use crate::ir::LONGEST_STRING;

/// Strings up to this many bytes are copied when joined or cut: a node would be no smaller.
const LONGEST_COPIED: usize = 24;
/// Every string starts with its length in bytes, and its length in characters.
pub const LENGTH_WORDS: usize = 2;
/// After its bytes, a text that is not ASCII has the offset of every so many characters.
const STRIDE: usize = 32;

/// From so many pieces of one string on, so many different ones are remembered.
const LEAST_SHARING: usize = 1 << 12;
const SHARED_TEXTS: usize = 1 << 14;

const LEFT: usize = LENGTH_WORDS;
const RIGHT: usize = LENGTH_WORDS + 1;
const WHOLE: usize = LENGTH_WORDS;
const SKIPPED: usize = LENGTH_WORDS + 1;

fn character_starts(bytes: &[u8]) -> impl Iterator<Item = usize> {
    bytes.iter().enumerate().filter(|(_, byte)| byte.cast_signed() >= -0x40).map(|(at, _)| at)
}

pub fn count_characters(bytes: &[u8]) -> usize {
    if bytes.is_ascii() { bytes.len() } else { character_starts(bytes).count() }
}

impl Heap {
    pub fn make_text(&mut self, text: &str) -> Result<Value, Fault> {
        self.make_utf8(text.as_bytes())
    }

    fn make_utf8(&mut self, bytes: &[u8]) -> Result<Value, Fault> {
        let (characters, words) = (count_characters(bytes), bytes.len().div_ceil(8));
        let offsets = if characters == bytes.len() { 0 } else { characters / STRIDE };
        let object = self.allocate(Header::class(Kind::Text, 0), LENGTH_WORDS + words + offsets)?;
        let (lengths, rest) = self.body_mut(object).split_at_mut(LENGTH_WORDS);
        let (content, index) = rest.split_at_mut(words);
        lengths.copy_from_slice(&[bytes.len(), characters].map(|length| Value::small(length as u64).0));
        content.last_mut().into_iter().for_each(|padded| *padded = 0);
        bytemuck::cast_slice_mut(content)[..bytes.len()].copy_from_slice(bytes);
        let starts = character_starts(bytes).chain([bytes.len()]).step_by(STRIDE).skip(1);
        index.iter_mut().zip(starts).for_each(|(word, start)| *word = start as u64);
        Ok(object)
    }

    pub fn is_string(&self, value: Value) -> bool {
        value.is_object() && matches!(self.header(value).kind(), Kind::Text | Kind::Rope | Kind::Slice)
    }

    pub fn byte_length(&self, string: Value) -> usize {
        debug_assert!(self.is_string(string), "expected a string");
        self.part(string, 0).as_small() as usize
    }

    pub fn character_count(&self, string: Value) -> usize {
        self.part(string, 1).as_small() as usize
    }

    /// The text that holds a string which is no rope, and how many characters come before it there.
    fn home(&self, flat: Value) -> (Value, usize) {
        if self.header(flat).is(Kind::Text) {
            return (flat, 0);
        }
        (self.part(flat, WHOLE), self.part(flat, SKIPPED).as_small() as usize)
    }

    fn own_bytes(&self, text: Value) -> &[u8] {
        &bytemuck::cast_slice(&self.body(text)[LENGTH_WORDS..])[..self.byte_length(text)]
    }

    /// Where a character of a text starts.
    fn offset(&self, text: Value, position: usize) -> usize {
        let bytes = self.own_bytes(text);
        if bytes.len() == self.character_count(text) {
            return position;
        }
        let index = &self.body(text)[LENGTH_WORDS + bytes.len().div_ceil(8)..];
        let known = (position / STRIDE).checked_sub(1).map_or(0, |entry| index[entry] as usize);
        character_starts(&bytes[known..]).nth(position % STRIDE).map_or(bytes.len(), |at| known + at)
    }

    fn bytes(&self, flat: Value) -> &[u8] {
        match self.home(flat) {
            (text, _) if text == flat => self.own_bytes(text),
            (text, skipped) => &self.own_bytes(text)[self.offset(text, skipped)..][..self.byte_length(flat)],
        }
    }

    pub fn utf8(&self, string: Value) -> Cow<'_, [u8]> {
        if !self.header(string).is(Kind::Rope) {
            return Cow::Borrowed(self.bytes(string));
        }
        let (mut bytes, mut pending) = (Vec::with_capacity(self.byte_length(string)), vec![string]);
        while let Some(piece) = pending.pop() {
            if self.header(piece).is(Kind::Rope) {
                pending.extend([self.part(piece, RIGHT), self.part(piece, LEFT)]);
            } else {
                bytes.extend_from_slice(self.bytes(piece));
            }
        }
        Cow::Owned(bytes)
    }

    pub fn text(&self, string: Value) -> Cow<'_, str> {
        match self.utf8(string) {
            Cow::Borrowed(bytes) => Cow::Borrowed(str::from_utf8(bytes).unwrap_or_default()),
            Cow::Owned(bytes) => Cow::Owned(String::from_utf8(bytes).unwrap_or_default()),
        }
    }

    pub fn concatenate(&mut self, left: Value, right: Value) -> Result<Value, Fault> {
        match (self.byte_length(left), self.byte_length(right)) {
            (0, _) => Ok(right),
            (_, 0) => Ok(left),
            (a, b) if a + b <= LONGEST_COPIED => {
                let mut joined = [0; LONGEST_COPIED];
                joined[..a].copy_from_slice(self.bytes(left));
                joined[a..a + b].copy_from_slice(self.bytes(right));
                self.make_utf8(&joined[..a + b])
            }
            // A rope shares its pieces, but has to be written out some day.
            (a, b) if a + b > 2 * self.allowance || (a + b) as i64 > LONGEST_STRING => Err(Fault::OutOfMemory),
            (a, b) => {
                let lengths = [a + b, self.character_count(left) + self.character_count(right)];
                let [bytes, characters] = lengths.map(|length| Value::small(length as u64));
                self.make(Header::class(Kind::Rope, 0), &[bytes, characters, left, right])
            }
        }
    }

    /// Makes a rope a slice of all of a new text, once and for all. Gives how many bytes it has copied.
    pub fn flatten(&mut self, string: Value) -> Result<usize, Fault> {
        let header = self.header(string);
        if !header.is(Kind::Rope) {
            return Ok(0);
        }
        let bytes = self.utf8(string).into_owned();
        let text = self.make_utf8(&bytes)?;
        self.words[string.address()] = Header::new(Header::class(Kind::Slice, 0), header.size()).0;
        self.set_part(string, WHOLE, text);
        self.set_part(string, SKIPPED, Value::small(0));
        Ok(bytes.len())
    }

    /// Some of the characters of a string that is no rope.
    pub fn slice(&mut self, flat: Value, positions: Range<usize>) -> Result<Value, Fault> {
        let (text, skipped) = self.home(flat);
        let [start, end] = [positions.start, positions.end].map(|position| self.offset(text, skipped + position));
        if end - start == 1 {
            let ascii = u64::from(self.own_bytes(text)[start]).to_le();
            return self.make(Header::class(Kind::Text, 0), &[Value::small(1), Value::small(1), Value(ascii)]);
        }
        if end - start <= LONGEST_COPIED {
            let mut copy = [0; LONGEST_COPIED];
            copy[..end - start].copy_from_slice(&self.own_bytes(text)[start..end]);
            return self.make_utf8(&copy[..end - start]);
        }
        let numbers = [end - start, positions.len(), skipped + positions.start];
        let [bytes, characters, skipped] = numbers.map(|number| Value::small(number as u64));
        self.make(Header::class(Kind::Slice, 0), &[bytes, characters, text, skipped])
    }

    pub fn make_text_list<'t>(&mut self, texts: impl Iterator<Item = &'t str>) -> Result<Value, Fault> {
        let (mut list, mut last, mut recent) = (Value::NIL, None, Vec::new());
        for (count, text) in texts.enumerate() {
            // A long list of words or characters has many repeats, which can be one object.
            if count == LEAST_SHARING {
                recent = vec![None; SHARED_TEXTS];
            }
            let slot = recent.get_mut(FxBuildHasher.hash_one(text) as usize % SHARED_TEXTS);
            let head = match slot {
                Some(&mut Some(known)) if self.own_bytes(known) == text.as_bytes() => known,
                Some(slot) => *slot.insert(self.make_text(text)?),
                None => self.make_text(text)?,
            };
            let cell = self.make(Header::class(Kind::Cons, 0), &[head, Value::NIL])?;
            match last.replace(cell) {
                Some(before) => self.set_part(before, 1, cell),
                None => list = cell,
            }
        }
        Ok(list)
    }
}
