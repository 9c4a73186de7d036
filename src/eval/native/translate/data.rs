//! Constants, globals, and data with parts.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value as Word};

use super::Translator;
use crate::eval::bytecode::records::{Extension, FieldCache};
use crate::eval::bytecode::{Instruction as I, Register};
use crate::eval::data::array::{LENGTH, STORAGE};
use crate::eval::native::context::Reason;
use crate::eval::native::flow::uses;
use crate::eval::value::{Entry, Header, Kind, Value};

impl Translator<'_, '_> {
    /// Translates the instruction if it is one on constants, globals or data, and gives whether it was.
    pub(super) fn data(&mut self, instruction: I) -> bool {
        let (image, records) = (self.known.image, self.known.records);
        match instruction {
            I::Load { to, value } => self.load(to, value),
            I::LoadGlobal { to, global } if let Some(&bits) = image.floats.get(&global) => {
                let (float, word) =
                    (self.out.ins().f64const(f64::from_bits(bits)), self.out.load_fixed(self.global(global)));
                self.set_boxed_float(to, float, word);
            }
            I::LoadGlobal { to, global } => {
                let word = self.out.load_from(self.global(global));
                self.set_word(to, word);
            }
            I::StoreGlobal { global, from } => {
                let word = self.word(from);
                self.out.store_to(self.global(global), word);
            }
            I::Count { global } => {
                let before = self.out.load_from(self.global(global));
                let after = self.out.add(before, Value::small(1).0 as i64);
                self.out.store_to(self.global(global), after);
            }
            I::Make1 { to, class, .. }
            | I::Make2 { to, class, .. }
            | I::Make3 { to, class, .. }
            | I::Make { to, class, .. } => {
                let parts = self.words(&uses(image, instruction).0);
                self.set_made(to, class, &parts);
            }
            I::MakeClosure { to, start, arity, captured } => {
                let mut parts = self.words(captured.of(&image.pool));
                parts.insert(0, self.out.value(Entry::new(start, arity).0));
                self.set_made(to, Header::class(Kind::Closure, 0), &parts);
            }
            I::GetPart { to, object, index } => {
                let object = self.word(object);
                self.set_from_part(to, object, index as usize);
            }
            I::SetPart { object, index, from } => {
                let object = self.word(object);
                self.store(object, index as usize, from);
            }
            I::GetField { to, record, cache } => self.get_field(to, record, cache as usize),
            I::Extend { to, shape, cache, operands } => {
                let header = Header(records.caches[cache as usize].header);
                let Some(extension) = records.extensions.get(&(header.id(), shape)).filter(|_| header.0 != 0) else {
                    return false;
                };
                self.commonly(|translator| translator.extend(to, operands.of(&image.pool), header, extension));
            }
            I::GetByte { to, offset, text } => {
                let ([offset], text) = (self.smalls([offset]), self.word(text));
                let byte = self.out.byte_at(offset, text);
                self.set_small(to, byte);
            }
            I::GetElement { to, index, array } => {
                let element = self.element(index, array);
                self.set_from_part(to, element, 0);
            }
            I::SetElement { to, index, from, array } => {
                let element = self.element(index, array);
                self.store(element, 0, from);
                self.load(to, Value::UNIT);
            }
            I::Push { to, from, array } => self.by_both(|translator| translator.push(to, from, array), Self::slowly),
            _ => return false,
        }
        true
    }

    fn global(&self, global: u32) -> usize {
        self.out.links.addresses.globals + global as usize * size_of::<Value>()
    }

    fn load(&mut self, to: Register, value: Value) {
        let word = self.out.value(value);
        if value.is_small() { self.set_small(to, word) } else { self.set_word(to, word) }
    }

    fn set_made(&mut self, to: Register, class: u32, parts: &[Word]) {
        let object = self.make(class, parts);
        self.set_word(to, object);
    }

    fn set_from_part(&mut self, to: Register, object: Word, index: usize) {
        let part = self.out.part(object, index);
        self.set_word(to, part);
    }

    fn store(&mut self, object: Word, index: usize, from: Register) {
        let word = self.word(from);
        if self.is_small(from) {
            return self.out.set_plain_part(object, index, word);
        }
        let full = self.exit(Reason::Declined);
        self.out.set_part(object, index, word, full);
    }

    /// The record in `register`, in the common case that it has this header.
    fn record_with(&mut self, register: Register, header: Header) -> Word {
        let record = self.word(register);
        let class = self.out.class(record);
        let differs = self.out.is(class, IntCC::NotEqual, (header.0 as u32).into());
        self.uncommon_if(differs);
        record
    }

    /// A field of a record whose shape the core does not know. Most places only ever see one.
    fn get_field(&mut self, to: Register, record: Register, cache: usize) {
        let FieldCache { header, index, .. } = self.known.records.caches[cache];
        let as_before = |translator: &mut Self| {
            let record = translator.record_with(record, Header(header));
            translator.set_from_part(to, record, index);
        };
        let by_cache = |translator: &mut Self| translator.get_field_by_cache(to, record, cache);
        if header == 0 { by_cache(self) } else { self.by_cases(as_before, by_cache) }
    }

    fn get_field_by_cache(&mut self, to: Register, record: Register, cache: usize) {
        let cache = self.out.links.addresses.field_caches + cache * size_of::<FieldCache>();
        let (record, missed, known) = (self.word(record), self.out.cold_block(), self.out.block());
        let (header, cached) = (self.out.header(record), self.out.load_from(cache + offset_of!(FieldCache, header)));
        let differs = self.out.ins().icmp(IntCC::NotEqual, header, cached);
        self.out.jump_if(differs, missed);
        self.out.jump(known);

        // The machine's slow path only fills the cache.
        self.out.enter(missed);
        self.attempt();
        self.out.jump(known);

        self.out.enter(known);
        let index = self.out.load_from(cache + offset_of!(FieldCache, index));
        let index = self.out.shift_left(index, 1);
        let field = self.out.skip_parts(record, index);
        self.set_from_part(to, field, 0);
    }

    fn extend(&mut self, to: Register, operands: &[Register], header: Header, extension: &Extension) {
        let (record, added) = (self.record_with(operands[0], header), self.words(&operands[1..]));
        let old_count = self.known.records.shapes.labels(header.id()).len();
        let field = |&source: &usize| {
            if source < old_count { self.out.part(record, source) } else { added[source - old_count] }
        };
        let fields: Vec<Word> = extension.sources.iter().map(field).collect();
        self.set_made(to, Header::class(Kind::Record, extension.shape), &fields);
    }

    /// An interior pointer whose first part is the element. An index out of range is left to the machine to report.
    fn element(&mut self, index: Register, array: Register) -> Word {
        let ([index], array) = (self.smalls([index]), self.word(array));
        let length = self.out.part(array, LENGTH);
        // As unsigned words, a negative index is above any length.
        let is_outside = self.out.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, index, length);
        self.uncommon_if(is_outside);
        let storage = self.out.part(array, STORAGE);
        self.out.skip_parts(storage, index)
    }

    fn push(&mut self, to: Register, from: Register, array: Register) {
        let array = self.word(array);
        let [length, storage] = [LENGTH, STORAGE].map(|index| self.out.part(array, index));
        let (count, capacity) = (self.out.shift_right(length, 1), self.out.size(storage));
        let is_full = self.out.ins().icmp(IntCC::Equal, count, capacity);
        self.uncommon_if(is_full);
        let element = self.out.skip_parts(storage, length);
        self.store(element, 0, from);
        let longer = self.out.add(length, Value::small(1).0 as i64);
        self.out.set_plain_part(array, LENGTH, longer);
        self.load(to, Value::UNIT);
    }
}
