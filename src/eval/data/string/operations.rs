//! The primitives on strings. Those that can stop early read a string in windows, and pay for each.

use std::cmp::Ordering;
use std::ops::Range;

use memchr::memmem::Finder;

use super::flat::{LONGEST_COPIED, count_characters};
use super::rope::windows;
use crate::eval::Fault;
use crate::eval::cost::budget::Meter;
use crate::eval::cost::{BYTES_PER_STEP, Cost, SCANNED_PER_STEP};
use crate::eval::heap::Heap;
use crate::eval::value::Value;
use crate::number::{Domain, Literal, SmallFraction};

impl Heap {
    /// The characters of `string` from `from` and below `below`. Both positions are clamped to the string.
    pub fn cut(&mut self, [from, below, string]: [Value; 3]) -> Result<Value, Fault> {
        let length = self.character_count(string);
        let clamped = |position: Value| match position.is_small() {
            true => position.as_whole().clamp(0, length as i64) as usize,
            false if self.header(position).is_negative() => 0,
            false => length,
        };
        let (from, below) = (clamped(from), clamped(below));
        self.slice(string, from..below.max(from))
    }

    /// The cost of reading so many characters of a string, of which each may take four bytes.
    fn cost_of_window(&self, string: Value, characters: usize, rate: usize) -> Cost {
        let bytes = if self.is_ascii(string) { characters } else { self.byte_length(string).min(4 * characters) };
        Cost::text(bytes, rate, 2) + Cost::steps(self.height(string) / 16)
    }

    /// Orders two strings by their code points, which is the order of their bytes in UTF-8.
    pub fn compare_strings(&self, a: Value, b: Value, meter: &mut Meter) -> Result<Ordering, Fault> {
        let are_flat = self.height(a) == 0 && self.height(b) == 0;
        if are_flat && self.byte_length(a).min(self.byte_length(b)) <= LONGEST_COPIED {
            return Ok(self.flat_bytes(a).cmp(self.flat_bytes(b)));
        }
        let [a_length, b_length] = [a, b].map(|string| self.character_count(string));
        for window in windows(a_length.min(b_length), 0) {
            let [a_cost, b_cost] = [a, b].map(|string| self.cost_of_window(string, window.len(), 2 * BYTES_PER_STEP));
            self.charge(a_cost + b_cost, meter)?;
            let ordering = self.utf8_at(a, window.clone()).cmp(&self.utf8_at(b, window));
            if ordering.is_ne() {
                return Ok(ordering);
            }
        }
        Ok(a_length.cmp(&b_length))
    }

    /// How many characters come before the first `part`.
    pub fn search(&self, part: Value, string: Value, meter: &mut Meter) -> Result<Option<usize>, Fault> {
        let [part_length, length] = [part, string].map(|string| self.character_count(string));
        if part_length == 0 || part_length > length {
            return Ok((part_length == 0).then_some(0));
        }
        let part = self.utf8_at(part, 0..part_length);
        let finder = Finder::new(&part);
        for Range { start, end } in windows(length, part_length.max(LONGEST_COPIED)) {
            // A match that starts in this window may end in the next.
            let window = start..length.min(end + part_length - 1);
            self.charge(self.cost_of_window(string, window.len(), BYTES_PER_STEP), meter)?;
            let bytes = self.utf8_at(string, window);
            if let Some(at) = finder.find(&bytes) {
                return Ok(Some(start + count_characters(&bytes[..at])));
            }
        }
        Ok(None)
    }

    pub fn trim(&mut self, string: Value, meter: &mut Meter) -> Result<Value, Fault> {
        let length = self.character_count(string);
        let start = self.count_white_space(string, length, false, meter)?;
        let end = length - self.count_white_space(string, length - start, true, meter)?;
        self.slice(string, start..end)
    }

    /// How many characters of white space a string starts or ends with, up to `most`.
    fn count_white_space(&self, string: Value, most: usize, at_end: bool, meter: &mut Meter) -> Result<usize, Fault> {
        let length = self.character_count(string);
        for Range { start, end } in windows(most, 0) {
            if start > 0 {
                self.charge(self.cost_of_window(string, end - start, SCANNED_PER_STEP), meter)?;
            }
            let text = self.text_at(string, if at_end { length - end..length - start } else { start..end });
            let is_visible = |character: char| !character.is_whitespace();
            let found =
                if at_end { text.chars().rev().position(is_visible) } else { text.chars().position(is_visible) };
            if let Some(count) = found {
                return Ok(start + count);
            }
        }
        Ok(most)
    }

    /// The exact value of a string that is a literal. Its exponent adds to the cost.
    pub fn parse_rational(&mut self, string: Value, meter: &mut Meter) -> Result<Value, Fault> {
        let small = SmallFraction::read(&self.text(string));
        if let Some(made) = small.and_then(|small| self.make_small_fraction(small)) {
            return made;
        }
        let text = self.text(string);
        let literal = Literal::read(&text).expect("the library has tested the text");
        let [above, below] = literal.digits_above_and_below();
        self.charge(Cost::of_parsing(above, below), meter)?;
        let number = literal.value(Domain::Rational);
        self.make_number(number)
    }

    /// A text of `bytes`, with U+FFFD for each sequence that is not UTF-8.
    pub fn decode(&mut self, bytes: &[u8], meter: &mut Meter) -> Result<Value, Fault> {
        self.charge(Cost::steps(bytes.len() / BYTES_PER_STEP), meter)?;
        if str::from_utf8(bytes).is_ok() {
            return self.make_utf8(bytes);
        }
        // A byte can become three, in a buffer that doubles. The input and the heap's copy need room too.
        self.charge(Cost::text(bytes.len(), SCANNED_PER_STEP, 8), meter)?;
        self.make_text(&String::from_utf8_lossy(bytes))
    }
}
