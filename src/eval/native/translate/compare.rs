//! Comparisons, and the jumps that they decide.

use cranelift_codegen::ir::condcodes::{CondCode, FloatCC, IntCC};
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder, JumpTableData, Value as Word};
use indexmap::IndexMap;

use super::Translator;
use crate::arena::Id;
use crate::eval::bytecode::image::Fact;
use crate::eval::bytecode::{Address, Instruction as I, Register, Run};
use crate::eval::data::string::flat::LENGTH_WORDS;
use crate::eval::value::{Header, Kind, Value};
use crate::ir::TagId;

/// Up to this many constructors are tested one after another.
const MOST_IN_TURN: usize = 4;
/// The word of the result of `compare` for equal values.
const EQUAL: Value = Value::small(1);
const ONE_WORD_TEXT: Header = Header::new(Header::class(Kind::Text, 0), LENGTH_WORDS + 1);

impl Translator<'_, '_> {
    /// Gives whether the instruction is a comparison.
    pub(super) fn comparison(&mut self, instruction: I) -> bool {
        use IntCC::{Equal, NotEqual, SignedGreaterThanOrEqual as AtLeast, SignedLessThan as Less};
        match instruction {
            I::JumpIfLess { a, b, target } => self.jump_by_order(Less, a, b, target),
            I::JumpIfAtLeast { a, b, target } => self.jump_by_order(AtLeast, a, b, target),
            I::JumpIfLessSmall { a, b, target } => self.jump_by_bound(Less, a, b, target),
            I::JumpIfAtLeastSmall { a, b, target } => self.jump_by_bound(AtLeast, a, b, target),
            I::JumpByFloatLess { holds, a, b, target } => self.jump_by_floats(FloatCC::LessThan, holds, [a, b], target),
            I::JumpByFloatAtLeast { holds, a, b, target } => {
                self.jump_by_floats(FloatCC::GreaterThanOrEqual, holds, [a, b], target)
            }
            I::JumpIfEqual { a, b, target } => self.jump_by_equality(Equal, a, b, target),
            I::JumpIfUnequal { a, b, target } => self.jump_by_equality(NotEqual, a, b, target),
            I::JumpIfIs { a, b, target } | I::JumpIfIsNot { a, b, target } => {
                let word = self.word(a);
                let condition = if let I::JumpIfIs { .. } = instruction { Equal } else { NotEqual };
                let holds = self.out.is(word, condition, b.0 as i64);
                self.jump_if(holds, target);
            }
            I::JumpIfTag { subject, tag, target } => {
                let (word, onward) = (self.word(subject), self.out.block());
                self.out.jump_unless_object(word, onward);
                let class = self.out.class(word);
                let holds = self.out.is(class, Equal, Header::class(Kind::Constructor, tag).into());
                self.jump_if(holds, target);
                self.out.jump(onward);
                self.out.enter(onward);
            }
            I::Compare { to, a, b } => self.compare(to, a, b),
            _ => return false,
        }
        true
    }

    fn jump_if(&mut self, condition: Word, target: Address) {
        let edge = self.edge(target as usize);
        self.out.jump_if(condition, edge);
    }

    fn jump_slowly(&mut self, target: Address) {
        let next = self.attempt();
        let is_taken = self.out.is(next, IntCC::Equal, target.into());
        self.jump_if(is_taken, target);
    }

    fn jump_by_order(&mut self, condition: IntCC, a: Register, b: Register, target: Address) {
        let of_smalls = |translator: &mut Self, _| {
            let [x, y] = translator.smalls([a, b]);
            let holds = translator.out.ins().icmp(condition, x, y);
            translator.jump_if(holds, target);
        };
        let quickly = |translator: &mut Self, ordering| translator.jump_by_ordering(condition, ordering, target);
        self.by_depth([a, b], of_smalls, quickly, |translator| translator.jump_slowly(target));
    }

    /// Jumps by the word of a result of `compare`.
    fn jump_by_ordering(&mut self, condition: IntCC, ordering: Word, target: Address) {
        let holds = self.out.is(ordering, condition, EQUAL.0 as i64);
        self.jump_if(holds, target);
    }

    fn jump_by_bound(&mut self, condition: IntCC, a: Register, bound: Value, target: Address) {
        let of_small = |translator: &mut Self| {
            let [word] = translator.smalls([a]);
            let holds = translator.out.is(word, condition, bound.0 as i64);
            translator.jump_if(holds, target);
        };
        self.by_cases(of_small, |translator| {
            let word = translator.word(a);
            let (class, is_negative) = (translator.out.class(word), condition == IntCC::SignedLessThan);
            let holds = translator.out.is(class, IntCC::Equal, Header::class(Kind::Big, is_negative.into()).into());
            translator.jump_if(holds, target);
        });
    }

    fn jump_by_floats(&mut self, condition: FloatCC, holds: bool, operands: [Register; 2], target: Address) {
        let [x, y] = operands.map(|operand| self.float(operand));
        let is_taken = self.out.ins().fcmp(if holds { condition } else { condition.complement() }, x, y);
        self.jump_if(is_taken, target);
    }

    fn compares_floats(&self, a: Register, b: Register) -> bool {
        self.fact() == Fact::ComparesFloats || self.is_float(a) || self.is_float(b)
    }

    /// The word of the result of `compare`, from whether the first is above and below the second.
    fn ordering(&mut self, is_above: Word, is_below: Word) -> Word {
        let [above, below] = [is_above, is_below].map(|holds| self.out.ins().uextend(I64, holds));
        let sign = self.out.ins().isub(above, below);
        let twice = self.out.shift_left(sign, 1);
        self.out.add(twice, EQUAL.0 as i64)
    }

    /// The word of the result of `compare` on two floats, in the order of `compare_floats`.
    fn order_floats(&mut self, a: Register, b: Register) -> Word {
        let (x, y) = (self.float(a), self.float(b));
        let [is_above, is_below] = [(x, y), (y, x)].map(|(x, y)| {
            let is_beyond = self.out.ins().fcmp(FloatCC::UnorderedOrGreaterThan, x, y);
            let is_number = self.out.ins().fcmp(FloatCC::Ordered, y, y);
            self.out.ins().band(is_beyond, is_number)
        });
        self.ordering(is_above, is_below)
    }

    /// Translates a comparison. Its `common` case covers all but two objects. Those go to the quick comparison, whose
    /// result is passed to `quickly`; and if that cannot tell, they are compared `slowly`.
    fn by_depth(
        &mut self,
        operands: [Register; 2],
        common: impl FnOnce(&mut Self, [Word; 2]),
        quickly: impl Fn(&mut Self, Word),
        slowly: impl FnOnce(&mut Self),
    ) {
        let words @ [x, y] = operands.map(|operand| self.word(operand));
        let common = |translator: &mut Self| common(translator, words);
        let of_objects = |translator: &mut Self| {
            let compare_quickly = |translator: &mut Self| {
                let uncommon = translator.uncommon();
                let ordering = translator.out.quick_compare(x, y, uncommon);
                quickly(translator, ordering);
            };
            translator.by_both(compare_quickly, slowly);
        };
        let of_short_texts = |translator: &mut Self| {
            let ordering = translator.order_short_texts(words);
            quickly(translator, ordering);
        };
        match self.fact() {
            Fact::ComparesStrings => self.by_both(of_short_texts, of_objects),
            Fact::ComparesObjects => self.by_both(common, of_objects),
            _ => self.by_cases(common, of_objects),
        }
    }

    /// The word of the result of `compare` on two strings, in the common case that the bytes of each fit in one word.
    fn order_short_texts(&mut self, strings: [Word; 2]) -> Word {
        for string in strings {
            let header = self.out.header(string);
            let differs = self.out.is(header, IntCC::NotEqual, ONE_WORD_TEXT.0 as i64);
            self.uncommon_if(differs);
        }
        let contents = strings.map(|text| self.out.part(text, LENGTH_WORDS));
        let differ = self.out.ins().icmp(IntCC::NotEqual, contents[0], contents[1]);
        // The word is padded with zeros, so where two words are equal, the lengths decide.
        let [x, y] = [0, 1].map(|side| {
            let (bytes, length) = (self.out.ins().bswap(contents[side]), self.out.part(strings[side], 0));
            self.out.ins().select(differ, bytes, length)
        });
        let [is_above, is_below] = [(x, y), (y, x)].map(|(x, y)| self.out.ins().icmp(IntCC::UnsignedGreaterThan, x, y));
        self.ordering(is_above, is_below)
    }

    fn jump_by_equality(&mut self, condition: IntCC, a: Register, b: Register, target: Address) {
        let by_ordering = |translator: &mut Self, ordering| translator.jump_by_ordering(condition, ordering, target);
        if self.compares_floats(a, b) {
            let ordering = self.order_floats(a, b);
            return by_ordering(self, ordering);
        }
        let has_small = self.is_small(a) || self.is_small(b);
        let by_words = |translator: &mut Self, [x, y]: [Word; 2]| {
            if !has_small {
                let settled = translator.out.block();
                translator.out.jump_unless_object(x, settled);
                translator.out.jump_unless_object(y, settled);
                let differ = translator.out.ins().icmp(IntCC::NotEqual, x, y);
                translator.uncommon_if(differ);
                translator.out.jump(settled);
                translator.out.enter(settled);
            }
            let holds = translator.out.ins().icmp(condition, x, y);
            translator.jump_if(holds, target);
        };
        self.by_depth([a, b], by_words, by_ordering, |translator| translator.jump_slowly(target));
    }

    fn compare(&mut self, to: Register, a: Register, b: Register) {
        if self.compares_floats(a, b) {
            let ordering = self.order_floats(a, b);
            return self.set_small(to, ordering);
        }
        let of_smalls = |translator: &mut Self, _| {
            let [x, y] = translator.smalls([a, b]);
            let [is_above, is_below] =
                [(x, y), (y, x)].map(|(x, y)| translator.out.ins().icmp(IntCC::SignedGreaterThan, x, y));
            let ordering = translator.ordering(is_above, is_below);
            translator.set_small(to, ordering);
        };
        let quickly = |translator: &mut Self, ordering| translator.set_small(to, ordering);
        self.by_depth([a, b], of_smalls, quickly, Self::slowly);
        self.know_small(to);
    }

    /// Constructors with and without arguments are told apart first, which is often all that is needed.
    pub(super) fn jump_by_tag(&mut self, subject: Register, first: u32, targets: Run) {
        let Fact::Family(sample) = self.fact() else { unreachable!("a table is for the constructors of a type") };
        let (program, word, mut edges) = (self.known.program, self.word(subject), IndexMap::new());
        let (mut constants, mut objects) = (Vec::new(), Vec::new());
        for (index, &target) in targets.of(&self.known.image.pool).iter().enumerate() {
            let (tag, edge) =
                (first + index as u32, *edges.entry(target).or_insert_with(|| self.edge(target as usize)));
            match program[TagId::from_index(sample.index() - program[sample].index + index)].arity() {
                0 => constants.push((Value::constant(tag).0 as u32, edge)),
                _ => objects.push((Header::class(Kind::Constructor, tag), edge)),
            }
        }
        let of_constant = self.out.block();
        if !objects.is_empty() {
            if !constants.is_empty() {
                // No constructor is a small number, so one bit tells.
                let is_constant = self.out.mask(word, 0b10);
                self.out.jump_if(is_constant, of_constant);
            }
            self.choose(&objects, Header::KIND_BITS, |translator| translator.out.class(word));
            self.out.enter(of_constant);
        }
        if !constants.is_empty() {
            self.choose(&constants, 2, |translator| translator.out.ins().ireduce(I32, word));
        }
    }

    /// Goes to the block that has the `key`. The keys rise, and differ only above their `spacing` bits.
    fn choose(&mut self, cases: &[(u32, Block)], spacing: u32, key: impl FnOnce(&mut Self) -> Word) {
        let ((least, _), (highest, last)) = (cases[0], cases[cases.len() - 1]);
        let others: Vec<_> = cases.iter().filter(|(_, block)| *block != last).collect();
        if others.is_empty() {
            return self.out.jump(last);
        }
        let key = key(self);
        if others.len() < MOST_IN_TURN {
            for &(own, block) in others {
                let is_own = self.out.is(key, IntCC::Equal, own.into());
                self.out.jump_if(is_own, block);
            }
            return self.out.jump(last);
        }
        let pool = &mut self.out.builder.func.dfg;
        let mut table = vec![last; ((highest - least) >> spacing) as usize];
        others.into_iter().for_each(|&(own, block)| table[((own - least) >> spacing) as usize] = block);
        let table: Vec<_> = table.into_iter().map(|block| pool.block_call(block, &[])).collect();
        let table = JumpTableData::new(pool.block_call(last, &[]), &table);
        let (table, least) = (self.out.builder.create_jump_table(table), self.out.ins().iconst(I32, i64::from(least)));
        let distance = self.out.ins().isub(key, least);
        let index = self.out.shift_right(distance, spacing);
        self.out.ins().br_table(index, table);
    }
}
