//! The primitives that have helpers of their own.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value as Word};

use super::Translator;
use crate::eval::bytecode::Register;
use crate::eval::cost::LEVELS_PER_STEP;
use crate::eval::data::dict::{DIGEST, ENTRY, LEFT, RIGHT, SIZE};
use crate::eval::data::digest::SIGN;
use crate::eval::native::context::{DIRECT, Reason};
use crate::eval::value::{Header, Kind, Value};
use crate::ir::Primitive;

impl Translator<'_, '_> {
    /// Translates the primitive at `index` of [`DIRECT`].
    pub(super) fn primitive(&mut self, index: usize, to: Register, operands: [Register; 3]) {
        let words = self.words(&operands);
        let by_helper = |translator: &mut Self| {
            let declined = translator.exit(Reason::Declined);
            let result = translator.out.direct(index, &words, declined);
            translator.set_word(to, result);
        };
        if DIRECT[index] == Primitive::Find {
            self.by_both(|translator| translator.find_small(to, words[0], words[1]), by_helper)
        } else {
            by_helper(self)
        }
    }

    /// Like `Heap::find`, in the common case that the key is a small number.
    fn find_small(&mut self, to: Register, key: Word, tree: Word) {
        let is_other = self.out.mask(key, 1);
        self.uncommon_if(is_other);
        let (steps, uncommon) = (self.steps_of_walking(tree), self.uncommon());
        let fuel = self.out.fuel_less(steps, uncommon);
        let (sign, nil) = (self.out.constant(SIGN.cast_signed()), self.out.value(Value::NIL));
        let digest = self.out.ins().bxor(key, sign);

        let ((walk, node), (done, result)) = (self.out.join(), self.out.join());
        let (found, missing) = (self.out.block(), self.out.block());
        self.out.jump_with(walk, tree);
        self.out.switch_to(walk);
        self.out.jump_unless_object(node, missing);
        let own = self.out.part(node, DIGEST);
        let is_own = self.out.ins().icmp(IntCC::Equal, own, digest);
        self.out.jump_if(is_own, found);
        let [left, right] = [LEFT, RIGHT].map(|side| self.out.part(node, side));
        let goes_right = self.out.ins().icmp(IntCC::UnsignedLessThan, own, digest);
        let side = self.out.ins().select(goes_right, right, left);
        self.out.jump_with(walk, side);

        self.out.enter(found);
        let entry = self.out.part(node, ENTRY);
        let [own_key, value] = [0, 1].map(|index| self.out.part(entry, index));
        // A big number has the digest of the nearest small one.
        let differs = self.out.ins().icmp(IntCC::NotEqual, own_key, key);
        self.uncommon_if(differs);
        let list = self.make(Header::class(Kind::Cons, 0), &[value, nil]);
        self.out.jump_with(done, list);

        self.out.enter(missing);
        self.out.jump_with(done, nil);
        self.out.enter(done);
        self.out.set_fuel(fuel);
        self.set_word(to, result);
    }

    /// The price of `Charge::WalksDict`.
    fn steps_of_walking(&mut self, tree: Word) -> Word {
        let (empty, (done, steps), one) = (self.out.block(), self.out.join(), self.out.constant(1));
        self.out.jump_unless_object(tree, empty);
        // The word of the size is twice the size, so its highest bit is one place above the number of levels.
        let (size, highest) = (self.out.part(tree, SIZE), self.out.constant(62));
        let zeros = self.out.ins().clz(size);
        let levels = self.out.ins().isub(highest, zeros);
        let per_step = self.out.constant(LEVELS_PER_STEP as i64);
        let more = self.out.ins().udiv(levels, per_step);
        let all = self.out.ins().iadd(one, more);
        self.out.jump_with(done, all);

        self.out.enter(empty);
        self.out.jump_with(done, one);
        self.out.enter(done);
        steps
    }
}
