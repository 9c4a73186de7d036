//! Flat strings. A text has its own bytes, and a slice shares those of a text, so that taking a
//! string apart is linear. Both are leaves of the trees in `rope`.

use std::cmp::Ordering;
use std::hash::BuildHasher;
use std::ops::{Index, Range};

use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::eval::Fault;
use crate::eval::cost::budget::Meter;
use crate::eval::cost::{BYTES_PER_STEP, Cost};
use crate::eval::heap::Heap;
use crate::eval::value::{Header, Kind, Value};

/// Strings up to this many bytes are copied when joined or cut. That is as quick as making a node,
/// and it keeps the leaves of a rope from being tiny.
pub const LONGEST_COPIED: usize = 128;
/// Every string starts with its length in bytes, and its length in characters.
pub const LENGTH_WORDS: usize = 2;
/// A text that is not ASCII has an index after its bytes, with the byte offset of every `STRIDE`th character.
const STRIDE: usize = 32;

/// Once a string has been split into `LEAST_SHARING` pieces, equal pieces share one object, through a cache of
/// `SHARED_TEXTS` entries.
const LEAST_SHARING: usize = 1 << 12;
const SHARED_TEXTS: usize = 1 << 14;

const WHOLE: usize = LENGTH_WORDS;
const SKIPPED: usize = LENGTH_WORDS + 1;

fn character_starts(bytes: &[u8]) -> impl Iterator<Item = usize> {
    bytes.iter().enumerate().filter(|(_, byte)| byte.cast_signed() >= -0x40).map(|(at, _)| at)
}

pub fn count_characters(bytes: &[u8]) -> usize {
    if bytes.is_ascii() { bytes.len() } else { character_starts(bytes).count() }
}

/// The order of the texts at two addresses of the heap, if their first few words settle it. The last word of a text is
/// padded with zeros, so whole words can be compared.
#[inline(always)]
pub fn compare_texts(heap: &impl Index<usize, Output = u64>, a: usize, b: usize) -> Option<Ordering> {
    const MOST_WORDS: usize = 8;
    let lengths = [a, b].map(|text| Value(heap[text + 1]).as_small() as usize);
    let words = lengths[0].min(lengths[1]).div_ceil(8);
    for index in 1 + LENGTH_WORDS..1 + LENGTH_WORDS + words.min(MOST_WORDS) {
        let (x, y) = (heap[a + index], heap[b + index]);
        if x != y {
            return Some(u64::from_be(x).cmp(&u64::from_be(y)));
        }
    }
    (words <= MOST_WORDS).then(|| lengths[0].cmp(&lengths[1]))
}

impl Heap {
    pub fn make_text(&mut self, text: &str) -> Result<Value, Fault> {
        self.make_utf8(text.as_bytes())
    }

    pub fn make_utf8(&mut self, bytes: &[u8]) -> Result<Value, Fault> {
        self.make_counted(bytes, count_characters(bytes))
    }

    #[inline]
    fn make_counted(&mut self, bytes: &[u8], characters: usize) -> Result<Value, Fault> {
        let words = bytes.len().div_ceil(8);
        if words == 1 {
            // So few bytes are not worth a call of `memcpy`.
            let content = bytes.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte));
            let [length, characters] = [bytes.len(), characters].map(|count| Value::small(count as u64));
            return self.make(Header::class(Kind::Text, 0), &[length, characters, Value(content.to_le())]);
        }
        let offsets = if characters == bytes.len() { 0 } else { characters / STRIDE };
        let object = self.allocate(Header::class(Kind::Text, 0), LENGTH_WORDS + words + offsets)?;
        let (lengths, rest) = self.body_mut(object).split_at_mut(LENGTH_WORDS);
        let (content, index) = rest.split_at_mut(words);
        lengths.copy_from_slice(&[bytes.len(), characters].map(|length| Value::small(length as u64).0));
        content.last_mut().into_iter().for_each(|padded| *padded = 0);
        bytemuck::cast_slice_mut(content)[..bytes.len()].copy_from_slice(bytes);
        if offsets > 0 {
            let starts = character_starts(bytes).chain([bytes.len()]).step_by(STRIDE).skip(1);
            index.iter_mut().zip(starts).for_each(|(word, start)| *word = start as u64);
        }
        Ok(object)
    }

    /// Whether a value is a string that has its own bytes.
    #[inline]
    pub fn is_text(&self, value: Value) -> bool {
        value.is_object() && self.header(value).is(Kind::Text)
    }

    #[inline]
    pub fn is_string(&self, value: Value) -> bool {
        value.is_object() && matches!(self.header(value).kind(), Kind::Text | Kind::Rope | Kind::Slice)
    }

    #[inline]
    pub fn byte_length(&self, string: Value) -> usize {
        debug_assert!(self.is_string(string), "expected a string");
        self.part(string, 0).as_small() as usize
    }

    #[inline]
    pub fn character_count(&self, string: Value) -> usize {
        self.part(string, 1).as_small() as usize
    }

    pub fn is_ascii(&self, string: Value) -> bool {
        self.byte_length(string) == self.character_count(string)
    }

    /// The text that holds a flat string, and how many characters come before it there.
    #[inline]
    fn home(&self, flat: Value) -> (Value, usize) {
        if self.header(flat).is(Kind::Text) {
            return (flat, 0);
        }
        (self.part(flat, WHOLE), self.part(flat, SKIPPED).as_small() as usize)
    }

    #[inline]
    fn own_bytes(&self, text: Value) -> &[u8] {
        &bytemuck::cast_slice(&self.body(text)[LENGTH_WORDS..])[..self.byte_length(text)]
    }

    /// A text with the bytes of any string.
    pub fn flatten(&mut self, string: Value) -> Result<Value, Fault> {
        if self.header(string).is(Kind::Text) {
            return Ok(string);
        }
        let bytes = self.utf8_at(string, 0..self.character_count(string)).into_owned();
        self.make_utf8(&bytes)
    }

    /// The byte of a text at an offset, or -1.
    pub fn byte_at(&self, offset: Value, text: Value) -> Value {
        let byte = offset.is_small().then(|| self.own_bytes(text).get(offset.as_small() as usize));
        Value::whole(byte.flatten().map_or(-1, |&byte| byte.into()))
    }

    /// A copy of the bytes of a text between two small offsets.
    pub fn between(&mut self, [from, below, text]: [Value; 3], meter: &mut Meter) -> Result<Value, Fault> {
        let range = from.as_small() as usize..below.as_small() as usize;
        self.charge(Cost::text(range.len(), BYTES_PER_STEP, 2), meter)?;
        let bytes = SmallVec::<[u8; LONGEST_COPIED]>::from_slice(&self.own_bytes(text)[range]);
        self.make_utf8(&bytes)
    }

    /// Where a character of a text starts.
    #[inline]
    fn offset(&self, text: Value, position: usize) -> usize {
        if self.is_ascii(text) { position } else { self.offset_by_index(text, position) }
    }

    fn offset_by_index(&self, text: Value, position: usize) -> usize {
        let bytes = self.own_bytes(text);
        let index = &self.body(text)[LENGTH_WORDS + bytes.len().div_ceil(8)..];
        let known = (position / STRIDE).checked_sub(1).map_or(0, |entry| index[entry] as usize);
        character_starts(&bytes[known..]).nth(position % STRIDE).map_or(bytes.len(), |at| known + at)
    }

    #[inline]
    pub fn flat_bytes(&self, flat: Value) -> &[u8] {
        match self.home(flat) {
            (text, _) if text == flat => self.own_bytes(text),
            (text, skipped) => &self.own_bytes(text)[self.offset(text, skipped)..][..self.byte_length(flat)],
        }
    }

    /// The bytes of the characters at `positions` of a flat string.
    #[inline]
    pub fn flat_bytes_at(&self, flat: Value, positions: Range<usize>) -> &[u8] {
        if positions.len() == self.character_count(flat) {
            return self.flat_bytes(flat);
        }
        let (text, skipped) = self.home(flat);
        &self.own_bytes(text)[self.offset(text, skipped + positions.start)..self.offset(text, skipped + positions.end)]
    }

    /// Joins two flat strings that have at most [`LONGEST_COPIED`] bytes together.
    pub fn join_short(&mut self, left: Value, right: Value) -> Result<Value, Fault> {
        let characters = self.character_count(left) + self.character_count(right);
        let (left, right) = (self.flat_bytes(left), self.flat_bytes(right));
        let (mut joined, length) = ([0; LONGEST_COPIED], left.len() + right.len());
        joined[..left.len()].copy_from_slice(left);
        joined[left.len()..length].copy_from_slice(right);
        self.make_counted(&joined[..length], characters)
    }

    pub fn slice_flat(&mut self, flat: Value, positions: Range<usize>) -> Result<Value, Fault> {
        let bytes = self.flat_bytes_at(flat, positions.clone());
        let length = bytes.len();
        if let [ascii] = *bytes {
            return self.make_counted(&[ascii], 1);
        }
        if length <= LONGEST_COPIED {
            let mut copy = [0; LONGEST_COPIED];
            copy[..length].copy_from_slice(bytes);
            return self.make_utf8(&copy[..length]);
        }
        let (text, skipped) = self.home(flat);
        let numbers = [length, positions.len(), skipped + positions.start];
        let [bytes, characters, skipped] = numbers.map(|number| Value::small(number as u64));
        self.make(Header::class(Kind::Slice, 0), &[bytes, characters, text, skipped])
    }

    pub fn make_text_list<'t>(
        &mut self,
        texts: impl Iterator<Item = &'t str>,
        meter: &mut Meter,
    ) -> Result<Value, Fault> {
        let (mut list, mut last, mut recent) = (Value::NIL, None, Vec::new());
        for (count, text) in texts.enumerate() {
            meter.spend(1)?;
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
