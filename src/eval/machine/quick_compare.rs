//! Comparisons that are cheap enough for the inner loop. They cover the keys that most dictionaries have.

use std::cmp::Ordering;

use super::unchecked::Cursor;
use crate::eval::data::dict::SET;
use crate::eval::data::number::small_fraction;
use crate::eval::data::string::flat::compare_texts;
use crate::eval::value::{Header, Kind, Value};
use crate::number::compare_floats;

/// Larger objects, and those nested more deeply, are left to the slow path, which counts its work.
const MOST_WORDS: usize = 8;
const DEEPEST: u32 = 3;

/// The order of two values of one type, or `None` if it needs the slow path.
#[inline(always)]
pub(super) fn compare(heap: &Cursor<u64>, a: Value, b: Value) -> Option<Ordering> {
    compare_within(heap, a, b, DEEPEST)
}

#[inline(always)]
fn compare_within(heap: &Cursor<u64>, a: Value, b: Value, depth: u32) -> Option<Ordering> {
    match (a.is_object(), b.is_object()) {
        (false, false) => Some((a.0 as i64).cmp(&(b.0 as i64))),
        (true, true) => compare_objects(heap, a.address(), b.address(), depth),
        _ => None,
    }
}

fn compare_objects(heap: &Cursor<u64>, a: usize, b: usize, depth: u32) -> Option<Ordering> {
    let (header, other) = (Header(heap[a]), Header(heap[b]));
    if header.is(Kind::Text) && other.is(Kind::Text) {
        return compare_texts(heap, a, b);
    }
    if header.is(Kind::Float) {
        return Some(compare_floats(f64::from_bits(heap[a + 1]), f64::from_bits(heap[b + 1])));
    }
    if header.is(Kind::Fraction) {
        let [x, y] = [a, b].map(|fraction| small_fraction(Value(heap[fraction + 1]), Value(heap[fraction + 2])));
        return Some(x?.compare(y?));
    }
    let goes_by_parts =
        header.is(Kind::Tuple) || header.is(Kind::Record) || (header.is(Kind::Constructor) && header.id() > SET);
    if header != other || !goes_by_parts || header.size() > MOST_WORDS || depth == 0 {
        return None;
    }
    for index in 1..=header.size() {
        let (x, y) = (Value(heap[a + index]), Value(heap[b + index]));
        if x != y {
            let ordering = compare_within(heap, x, y, depth - 1)?;
            if ordering.is_ne() {
                return Some(ordering);
            }
        }
    }
    Some(Ordering::Equal)
}
