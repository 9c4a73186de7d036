//! Strings of any length: flat ones, and height-balanced trees of them (Boehm, Atkinson and Plass, 1995).
//!
//! Joining, cutting and reaching a position take logarithmic time, and nothing ever changes a string.
//! The heights of a node's sides differ by at most one, with one exception: a side of the root may be a
//! leaf, however high the other is. Short pieces gather in that leaf, so most appends make just one node.

use std::borrow::Cow;
use std::ops::Range;

use super::flat::{LENGTH_WORDS, LONGEST_COPIED};
use crate::eval::Fault;
use crate::eval::heap::Heap;
use crate::eval::value::{Header, Kind, Value};
use crate::ir::LONGEST_STRING;

/// The indices of the two sides of a node.
const LEFT: usize = 0;
const RIGHT: usize = 1;

/// How many characters the first and the longest of [`windows`] have.
const FIRST_WINDOW: usize = 32;
const LONGEST_WINDOW: usize = 1 << 14;

/// Splits `0..length` into ranges that start at `least` characters and double. Work that reads them in turn
/// and stops early has read little more than it needed.
pub fn windows(length: usize, least: usize) -> impl Iterator<Item = Range<usize>> {
    let widths = std::iter::successors(Some(FIRST_WINDOW), |width| Some((2 * width).min(LONGEST_WINDOW)));
    widths.scan(0, move |end, width| {
        let start = std::mem::replace(end, length.min(*end + width.max(least)));
        (start < length).then_some(start..*end)
    })
}

/// The children of a node, with `near` on the given `side` and `far` on the other.
fn arranged(side: usize, near: Value, far: Value) -> [Value; 2] {
    if side == LEFT { [near, far] } else { [far, near] }
}

impl Heap {
    /// The height of a rope, or 0 for a flat string.
    #[inline]
    pub fn height(&self, string: Value) -> usize {
        self.header(string).id() as usize
    }

    #[inline]
    fn sides(&self, rope: Value) -> [Value; 2] {
        [self.part(rope, LENGTH_WORDS + LEFT), self.part(rope, LENGTH_WORDS + RIGHT)]
    }

    fn make_rope(&mut self, [left, right]: [Value; 2]) -> Result<Value, Fault> {
        let lengths = [0, 1].map(|index| self.part(left, index).as_small() + self.part(right, index).as_small());
        let ([bytes, characters], height) = (lengths.map(Value::small), 1 + self.height(left).max(self.height(right)));
        self.make(Header::class(Kind::Rope, height as u32), &[bytes, characters, left, right])
    }

    #[inline]
    fn are_short(&self, pair: [Value; 2]) -> bool {
        pair.iter().all(|&string| self.height(string) == 0)
            && self.byte_length(pair[LEFT]) + self.byte_length(pair[RIGHT]) <= LONGEST_COPIED
    }

    pub fn concatenate(&mut self, left: Value, right: Value) -> Result<Value, Fault> {
        match (self.byte_length(left), self.byte_length(right)) {
            (0, _) => return Ok(right),
            (_, 0) => return Ok(left),
            // A rope shares its pieces, but it must still be possible to write it out flat.
            (a, b) if a + b > 2 * self.allowance || (a + b) as i64 > LONGEST_STRING => return Err(Fault::OutOfMemory),
            _ => {}
        }
        let pair = [left, right];
        let side = if self.height(right) == 0 { RIGHT } else { LEFT };
        let (piece, body) = (pair[side], pair[1 - side]);
        if self.height(piece) > 0 || self.height(body) == 0 {
            let pair = [self.balanced(left)?, self.balanced(right)?];
            return self.join(pair);
        }
        let ends = arranged(side, piece, self.sides(body)[side]);
        let (piece, body) = if self.are_short(ends) {
            (self.join_short(ends[LEFT], ends[RIGHT])?, self.sides(body)[1 - side])
        } else {
            (piece, self.balanced(body)?)
        };
        self.make_rope(arranged(side, piece, body))
    }

    /// The same string, with a root that is balanced too.
    fn balanced(&mut self, string: Value) -> Result<Value, Fault> {
        let is_lopsided = |[left, right]: [Value; 2]| self.height(left).abs_diff(self.height(right)) > 1;
        if self.height(string) > 0 && is_lopsided(self.sides(string)) {
            self.join(self.sides(string))
        } else {
            Ok(string)
        }
    }

    /// Joins two balanced strings into one, by inserting the lower along the facing edge of the higher.
    fn join(&mut self, pair: [Value; 2]) -> Result<Value, Fault> {
        if self.are_short(pair) {
            return self.join_short(pair[LEFT], pair[RIGHT]);
        }
        let side = if self.height(pair[LEFT]) < self.height(pair[RIGHT]) { LEFT } else { RIGHT };
        let (low, high) = (pair[side], pair[1 - side]);
        // A leaf goes all the way down, where it may merge with its neighbour.
        let allowed_difference = usize::from(self.height(low) > 0);
        if self.height(high) - self.height(low) <= allowed_difference {
            return self.make_rope(pair);
        }
        let grown = self.join(arranged(side, low, self.sides(high)[side]))?;
        self.rotate(side, grown, self.sides(high)[1 - side])
    }

    /// Makes a balanced node with `grown` on the given `side`. `grown` may be up to two levels higher than `other`.
    fn rotate(&mut self, side: usize, grown: Value, other: Value) -> Result<Value, Fault> {
        let node = |heap: &mut Self, near, far| heap.make_rope(arranged(side, near, far));
        let parts = |heap: &Self, rope| (heap.sides(rope)[side], heap.sides(rope)[1 - side]);
        if self.height(grown) <= self.height(other) + 1 {
            return node(self, grown, other);
        }
        let (outer, inner) = parts(self, grown);
        if self.height(outer) >= self.height(inner) {
            return node(self, inner, other).and_then(|lowered| node(self, outer, lowered));
        }
        let (near, far) = parts(self, inner);
        let (near, far) = (node(self, outer, near)?, node(self, far, other)?);
        node(self, near, far)
    }

    /// Each side of a rope, with the share of `positions` that falls in it.
    #[inline]
    fn shares(&self, rope: Value, positions: Range<usize>) -> [(Value, Range<usize>); 2] {
        let [left, right] = self.sides(rope);
        let (middle, Range { start, end }) = (self.character_count(left), positions);
        [(left, start.min(middle)..end.min(middle)), (right, start.max(middle) - middle..end.max(middle) - middle)]
    }

    /// The lowest node that has all of `positions`, and where they are in it.
    #[inline]
    fn narrow(&self, mut string: Value, mut positions: Range<usize>) -> (Value, Range<usize>) {
        while self.height(string) > 0 {
            (string, positions) = match self.shares(string, positions.clone()) {
                [share, (_, rest)] | [(_, rest), share] if rest.is_empty() => share,
                _ => break,
            };
        }
        (string, positions)
    }

    pub fn slice(&mut self, string: Value, positions: Range<usize>) -> Result<Value, Fault> {
        let (string, positions) = self.narrow(string, positions);
        if positions.len() == self.character_count(string) {
            return Ok(string);
        }
        if self.height(string) == 0 {
            return self.slice_flat(string, positions);
        }
        let [(left, in_left), (right, in_right)] = self.shares(string, positions);
        let pair = [self.slice(left, in_left)?, self.slice(right, in_right)?];
        self.join(pair)
    }

    /// The bytes of the characters at `positions`. They are copied only if they lie in several leaves.
    pub fn utf8_at(&self, string: Value, positions: Range<usize>) -> Cow<'_, [u8]> {
        let (string, positions) = self.narrow(string, positions);
        if self.height(string) == 0 {
            return Cow::Borrowed(self.flat_bytes_at(string, positions));
        }
        let is_whole = positions.len() == self.character_count(string);
        let mut bytes = Vec::with_capacity(if is_whole { self.byte_length(string) } else { positions.len() });
        self.write_out(string, positions, &mut bytes);
        Cow::Owned(bytes)
    }

    fn write_out(&self, string: Value, positions: Range<usize>, bytes: &mut Vec<u8>) {
        if self.height(string) == 0 {
            return bytes.extend_from_slice(self.flat_bytes_at(string, positions));
        }
        for (side, share) in self.shares(string, positions).into_iter().filter(|(_, share)| !share.is_empty()) {
            self.write_out(side, share, bytes);
        }
    }

    pub fn text_at(&self, string: Value, positions: Range<usize>) -> Cow<'_, str> {
        match self.utf8_at(string, positions) {
            Cow::Borrowed(bytes) => Cow::Borrowed(str::from_utf8(bytes).unwrap_or_default()),
            Cow::Owned(bytes) => Cow::Owned(String::from_utf8(bytes).unwrap_or_default()),
        }
    }

    pub fn text(&self, string: Value) -> Cow<'_, str> {
        self.text_at(string, 0..self.character_count(string))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_balanced(heap: &Heap, string: Value, is_root: bool) -> bool {
        heap.height(string) == 0 || {
            let sides = heap.sides(string);
            let [left, right] = sides.map(|side| heap.height(side));
            (left.abs_diff(right) <= 1 || (is_root && left.min(right) == 0))
                && sides.iter().all(|&side| is_balanced(heap, side, false))
        }
    }

    #[test]
    fn joining_and_cutting_keep_the_text_and_the_balance() {
        let (mut heap, mut random) = (Heap::new(1 << 28, None), fastrand::Rng::with_seed(1));
        let pieces = ["a".to_owned(), "é😀".to_owned(), "xyz".repeat(30), "λx. ".repeat(100)];
        let mut known: Vec<(Value, Vec<char>)> =
            pieces.iter().map(|text| (heap.make_text(text).ok().unwrap(), text.chars().collect())).collect();
        for _ in 0..3000 {
            let recent = &known[known.len() - random.usize(1..=3)];
            let other = &known[if random.bool() { random.usize(..pieces.len()) } else { random.usize(..known.len()) }];
            let (made, expected) = if recent.1.len() > 10_000 || random.u8(..8) == 0 {
                let start = random.usize(..=recent.1.len() / 2);
                let positions = start..random.usize(start..=recent.1.len());
                (heap.slice(recent.0, positions.clone()), recent.1[positions].to_vec())
            } else {
                let (left, right) = if random.bool() { (recent, other) } else { (other, recent) };
                (heap.concatenate(left.0, right.0), [&left.1[..], &right.1].concat())
            };
            let made = made.ok().unwrap();
            assert_eq!(heap.text(made), String::from_iter(&expected));
            assert!(is_balanced(&heap, made, true));
            known.push((made, expected));
        }
        assert!(known.iter().any(|&(string, _)| heap.height(string) > 5));
    }
}
