//! A generational, copying heap in one vector of words: `[ old | young | free ]`.
//!
//! Allocation bumps `top`. A minor collection copies what is live among the young objects to the
//! end of the old ones; a major one is the same, with everything counted as young. Only the machine
//! starts a collection, between instructions, so allocating never moves an object.

pub mod stress;
mod verify;

use self::stress::{POISON, Stress};
use super::Fault;
use super::value::{Header, Kind, Value};

/// How many words are allocated between minor collections, unless there are more roots than that.
const NURSERY: usize = 1 << 17;
/// The nursery grows up to this size while many objects survive. It then no longer fits the processor's cache, but
/// objects have more time to die.
const LARGEST_NURSERY: usize = 1 << 20;
/// A short program never needs a full nursery, so the first is small.
const FIRST_NURSERY: usize = 1 << 12;
const LEAST_BETWEEN_MAJORS: usize = 1 << 20;

pub struct Heap {
    /// The objects, then free space. A collection is due when `top` reaches the length of this vector.
    pub words: Vec<u64>,
    pub top: usize,
    pub young_start: usize,
    /// The remembered set: the addresses of words in old objects that point at young ones, some more than once. Each
    /// entry counts as a word of the nursery, which bounds the list.
    pub remembered: Vec<usize>,
    /// Objects that stand for something outside the heap, each with its number. This list keeps none of them alive.
    pub watched: Vec<(Value, usize)>,
    /// The numbers of the watched objects that have died.
    pub dead: Vec<usize>,
    nursery: usize,
    next_major: usize,
    survivors: Vec<u64>,
    /// How many words the heap and the stack may take together.
    pub allowance: usize,
    pub stack_words: usize,
    pub stress: Option<Stress>,
}

/// Lengthens `words` to exactly `length`, or says that the system has no room.
pub fn lengthen<T: Clone + Default>(words: &mut Vec<T>, length: usize) -> Result<(), Fault> {
    if length > words.capacity() {
        words.try_reserve_exact(length - words.len() + length / 8).map_err(|_| Fault::OutOfMemory)?;
    }
    words.resize(length, T::default());
    Ok(())
}

impl Heap {
    pub fn new(bytes: usize, stress: Option<usize>) -> Self {
        Self {
            words: vec![0; stress.unwrap_or(FIRST_NURSERY)],
            top: 0,
            young_start: 0,
            remembered: Vec::new(),
            watched: Vec::new(),
            dead: Vec::new(),
            nursery: NURSERY,
            next_major: LEAST_BETWEEN_MAJORS,
            survivors: Vec::new(),
            allowance: bytes / 8,
            stack_words: 0,
            stress: stress.map(|interval| Stress { interval, collections: 0 }),
        }
    }

    #[inline]
    pub fn header(&self, object: Value) -> Header {
        Header(self.words[object.address()])
    }

    #[inline]
    pub fn part(&self, object: Value, index: usize) -> Value {
        Value(self.words[object.address() + 1 + index])
    }

    /// The words after the header.
    pub fn body(&self, object: Value) -> &[u64] {
        &self.words[object.address() + 1..][..self.header(object).size()]
    }

    pub fn body_mut(&mut self, object: Value) -> &mut [u64] {
        let size = self.header(object).size();
        &mut self.words[object.address() + 1..][..size]
    }

    /// The most words that the heap may hold. A collection needs as many again to copy them.
    fn ceiling(&self) -> usize {
        self.allowance.saturating_sub(self.stack_words) / 2
    }

    /// The size of the largest object that could fit, in bytes.
    pub fn largest_object(&self) -> usize {
        8 * self.ceiling()
    }

    /// How many bytes a primitive may use outside the heap. It borrows the room for the collector's copy.
    pub fn spare_bytes(&self) -> usize {
        8 * self.allowance.saturating_sub(self.stack_words + self.words.len())
    }

    pub fn is_full(&self) -> bool {
        self.top + self.remembered.len() >= self.words.len()
    }

    pub fn is_young(&self, value: Value) -> bool {
        value.is_object() && value.address() >= self.young_start
    }

    /// Stores a part, with the write barrier that lets a minor collection find young objects in old ones.
    pub fn set_part(&mut self, object: Value, index: usize, value: Value) {
        let address = object.address() + 1 + index;
        if !self.is_young(object) && self.is_young(value) && !self.is_young(Value(self.words[address])) {
            self.remembered.push(address);
        }
        self.words[address] = value.0;
    }

    /// Makes an object whose body the caller must fill.
    #[inline]
    pub fn allocate(&mut self, class: u32, size: usize) -> Result<Value, Fault> {
        let (address, end) = (self.top, self.top + 1 + size);
        if end > self.words.len() {
            self.make_room(size)?;
        }
        self.top = end;
        self.words[address] = Header::new(class, size).0;
        Ok(Value::object(address))
    }

    /// Lengthens the nursery for an object of `size` words, since allocating never collects.
    #[cold]
    fn make_room(&mut self, size: usize) -> Result<(), Fault> {
        let end = self.top + 1 + size;
        if end > self.ceiling() || size > u32::MAX as usize {
            return Err(Fault::OutOfMemory);
        }
        lengthen(&mut self.words, end)
    }

    /// Boxes a float that machine code has held unboxed. This may pass the memory limit, which the next collection
    /// checks.
    #[cfg(native)]
    pub fn adopt_float(&mut self, bits: u64) -> Value {
        let address = self.top;
        self.top += 2;
        if self.top > self.words.len() {
            self.words.resize(self.top, 0);
        }
        self.words[address..self.top].copy_from_slice(&[Header::FLOAT.0, bits]);
        Value::object(address)
    }

    #[inline]
    pub fn make(&mut self, class: u32, parts: &[Value]) -> Result<Value, Fault> {
        let object = self.allocate(class, parts.len().max(1))?;
        let body = &mut self.words[object.address() + 1..][..parts.len().max(1)];
        body[0] = 0;
        body.iter_mut().zip(parts).for_each(|(word, part)| *word = part.0);
        Ok(object)
    }

    /// Collects garbage, and leaves room for at least `wanted` words.
    pub fn collect(&mut self, roots: &mut [&mut [Value]], wanted: usize, thorough: bool) -> Result<(), Fault> {
        let root_count: usize = roots.iter().map(|roots| roots.len()).sum();
        let usual = self.stress.map_or(self.nursery.max(root_count), |stress| stress.interval);
        // Every collection reads every root, so too small a nursery would make time unbounded by steps.
        let nursery = usual.min((self.ceiling() / 16).max(root_count / 64)).max(wanted);
        if let Some(stress) = &mut self.stress {
            stress.collections += 1;
            self.verify(roots);
        }
        let old = self.young_start;
        self.evacuate(roots)?;
        self.nursery = (32 * (self.top - old)).clamp(NURSERY, LARGEST_NURSERY);
        let thorough = thorough || self.stress.is_some_and(Stress::wants_major);
        if thorough || self.top > self.next_major || self.top + nursery > self.ceiling() {
            self.young_start = 0;
            self.evacuate(roots)?;
            self.next_major = self.top + self.top.max(LEAST_BETWEEN_MAJORS);
            // So near the ceiling, every collection would be a major one.
            if self.top + self.top / 8 + nursery > self.ceiling() {
                return Err(Fault::OutOfMemory);
            }
        }
        lengthen(&mut self.words, self.top + nursery)?;
        if self.stress.is_some() {
            self.words[self.top..].fill(POISON);
            self.verify(roots);
        }
        Ok(())
    }

    /// Copies the live objects from `young_start` on, breadth first (Cheney, 1970).
    fn evacuate(&mut self, roots: &mut [&mut [Value]]) -> Result<(), Fault> {
        let start = self.young_start;
        let mut to = std::mem::take(&mut self.survivors);
        to.try_reserve_exact(self.top - start).map_err(|_| Fault::OutOfMemory)?;
        to.extend(self.stress.into_iter().flat_map(Stress::spacer));
        let from = &mut self.words[..];
        for root in roots.iter_mut().flat_map(|roots| roots.iter_mut()) {
            *root = forward(from, &mut to, start, *root);
        }
        // A word that has been forwarded holds a new address, which must not be taken for an old one.
        self.remembered.sort_unstable();
        self.remembered.dedup();
        for address in self.remembered.drain(..).filter(|&address| address < start) {
            from[address] = forward(from, &mut to, start, Value(from[address])).0;
        }
        let mut scanned = 0;
        while let Some(&header) = to.get(scanned) {
            let (header, first) = (Header(header), scanned + 1);
            scanned = first + header.size();
            if header.holds_values() {
                for index in first..scanned {
                    let value = Value(to[index]);
                    to[index] = forward(from, &mut to, start, value).0;
                }
            }
        }
        self.watched.retain_mut(|(object, number)| {
            let is_alive = object.address() < start || Header(from[object.address()]).is(Kind::Moved);
            if is_alive {
                *object = forward(from, &mut to, start, *object)
            } else {
                self.dead.push(*number)
            }
            is_alive
        });
        self.top = start + to.len();
        self.young_start = self.top;
        if start == 0 && self.words.len() > 4 * NURSERY {
            // Taking the copy as the new heap gives the old one's memory back.
            self.words = to;
        } else {
            // The vector keeps its length, so that the next nursery need not be cleared.
            self.words.resize(self.words.len().max(self.top), 0);
            self.words[start..self.top].copy_from_slice(&to);
            to.clear();
            to.shrink_to(2 * NURSERY);
            self.survivors = to;
        }
        Ok(())
    }
}

/// The new address of `value`, given that `to` will be placed at `start`. The first call for an object copies it.
#[inline(always)]
fn forward(from: &mut [u64], to: &mut Vec<u64>, start: usize, value: Value) -> Value {
    if !value.is_object() || value.address() < start {
        return value;
    }
    let address = value.address();
    let header = Header(from[address]);
    if header.is(Kind::Moved) {
        return Value(from[address + 1]);
    }
    let moved = Value::object(start + to.len());
    match from[address..=address + header.size()] {
        // Small objects are by far the most common, and not worth a call of `memcpy`.
        [a, b] => to.extend([a, b]),
        [a, b, c] => to.extend([a, b, c]),
        [a, b, c, d] => to.extend([a, b, c, d]),
        ref object => to.extend_from_slice(object),
    }
    from[address] = Header::new(Header::class(Kind::Moved, 0), 1).0;
    from[address + 1] = moved.0;
    moved
}
