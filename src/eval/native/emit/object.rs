//! Reading, making and changing objects. The word of an object is four times its index in the heap, plus one. So
//! twice the word is its offset in bytes, plus two.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder, Type, Value as Word};

use super::{Emitter, TRUSTED, WORD};
use crate::eval::data::string::flat::LENGTH_WORDS;
use crate::eval::native::context::{Context, MOST_REMEMBERED};
use crate::eval::value::{Header, Value};

/// The offsets in bytes of the header and the first part, from the heap's address plus twice the object's word.
const HEADER: i32 = -2;
const FIRST_PART: i32 = HEADER + WORD;
/// The difference between the words of objects at neighbouring indices.
const PLACE: i64 = 4;

impl Emitter<'_, '_> {
    fn locate(&mut self, object: Word) -> Word {
        let heap = *self.cached.heap.get_or_insert_with(|| self.builder.ins().get_pinned_reg(I64));
        let distance = self.shift_left(object, 1);
        self.ins().iadd(heap, distance)
    }

    fn read(&mut self, kind: Type, object: Word, offset: i32) -> Word {
        let place = self.locate(object);
        self.ins().load(kind, TRUSTED, place, offset)
    }

    fn read_half(&mut self, object: Word, offset: i32) -> Word {
        let half = self.read(I32, object, offset);
        self.ins().uextend(I64, half)
    }

    pub fn header(&mut self, object: Word) -> Word {
        self.read(I64, object, HEADER)
    }

    /// The lower half of the header, in 32 bits.
    pub fn class(&mut self, object: Word) -> Word {
        self.read(I32, object, HEADER)
    }

    pub fn size(&mut self, object: Word) -> Word {
        self.read_half(object, HEADER + WORD / 2)
    }

    pub fn part(&mut self, object: Word, index: usize) -> Word {
        self.read(I64, object, FIRST_PART + index as i32 * WORD)
    }

    pub fn unbox(&mut self, object: Word) -> Word {
        self.read(F64, object, FIRST_PART)
    }

    /// The halves of a closure's entry: twice its arity, in 32 bits, and its start.
    pub fn entry_of(&mut self, closure: Word) -> (Word, Word) {
        (self.read(I32, closure, FIRST_PART), self.read_half(closure, FIRST_PART + WORD / 2))
    }

    /// An interior pointer: `object` moved so that its first part is the one at `index`, a small number's word.
    pub fn skip_parts(&mut self, object: Word, index: Word) -> Word {
        let places = self.shift_left(index, 1);
        self.ins().iadd(object, places)
    }

    /// Like `Heap::byte_at`, for an offset that is small.
    pub fn byte_at(&mut self, offset: Word, text: Word) -> Word {
        let (length, end) = (self.part(text, 0), self.value(Value::whole(-1)));
        let is_inside = self.ins().icmp(IntCC::UnsignedLessThan, offset, length);
        let (inside, (done, result)) = (self.block(), self.join());
        self.jump_if(is_inside, inside);
        self.jump_with(done, end);

        self.enter(inside);
        let (start, distance) = (self.locate(text), self.shift_right(offset, 1));
        let place = self.ins().iadd(start, distance);
        let byte = self.ins().uload8(I64, TRUSTED, place, FIRST_PART + LENGTH_WORDS as i32 * WORD);
        let word = self.shift_left(byte, 1);
        self.jump_with(done, word);
        self.enter(done);
        result
    }

    pub fn jump_unless_object(&mut self, word: Word, block: Block) {
        let tag = self.mask(word, 0b11);
        let is_other = self.is(tag, IntCC::NotEqual, 0b01);
        self.jump_if(is_other, block);
    }

    /// Makes an object of words or of a float's bits, or goes to `full`.
    pub fn make(&mut self, class: u32, parts: &[Word], full: Block) -> Word {
        let object = self.cached.next.unwrap_or_else(|| self.read_context(offset_of!(Context, next)));
        let limit = self.read_context(offset_of!(Context, limit));
        let next = self.add(object, PLACE * (1 + parts.len() as i64));
        let is_full = self.ins().icmp(IntCC::UnsignedGreaterThan, next, limit);
        self.jump_if(is_full, full);
        self.write_context(offset_of!(Context, next), next);
        self.cached.next = Some(next);
        let (place, header) = (self.locate(object), self.constant(Header::new(class, parts.len()).0 as i64));
        for (offset, &word) in (HEADER..).step_by(WORD as usize).zip(std::iter::once(&header).chain(parts)) {
            self.ins().store(TRUSTED, word, place, offset);
        }
        object
    }

    /// Stores what is known not to be an object.
    pub fn set_plain_part(&mut self, object: Word, index: usize, word: Word) {
        let place = self.locate(object);
        self.ins().store(TRUSTED, word, place, FIRST_PART + index as i32 * WORD);
    }

    /// Like `Heap::set_part`. If the context's remembered set is full, it goes to `full` and stores nothing.
    pub fn set_part(&mut self, object: Word, index: usize, word: Word, full: Block) {
        let (store, remember, young) = (self.block(), self.block(), self.read_context(offset_of!(Context, young)));
        let is_young = self.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, object, young);
        self.jump_if(is_young, store);
        self.jump_unless_young(word, young, store);
        let old = self.part(object, index);
        self.jump_unless_young(old, young, remember);
        self.jump(store);

        self.enter(remember);
        let count = self.read_context(offset_of!(Context, remembered_count));
        let is_full = self.is(count, IntCC::Equal, MOST_REMEMBERED as i64);
        self.jump_if(is_full, full);
        let (context, offset) = (self.constant(self.links.context as i64), self.shift_left(count, WORD.ilog2()));
        let (entry, place) = (self.ins().iadd(context, offset), self.shift_right(object, PLACE.ilog2()));
        let (slot, more) = (self.add(place, 1 + index as i64), self.add(count, 1));
        self.ins().store(TRUSTED, slot, entry, offset_of!(Context, remembered) as i32);
        self.write_context(offset_of!(Context, remembered_count), more);
        self.jump(store);

        self.enter(store);
        self.set_plain_part(object, index, word);
    }

    fn jump_unless_young(&mut self, word: Word, young: Word, block: Block) {
        let is_below = self.ins().icmp(IntCC::UnsignedLessThan, word, young);
        self.jump_if(is_below, block);
        self.jump_unless_object(word, block);
    }
}
