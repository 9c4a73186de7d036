//! What is in the registers, and in which form.

use cranelift_codegen::ir::{InstBuilder, Value as Word};
use cranelift_frontend::Variable;

use super::Translator;
use crate::eval::bytecode::Register;
use crate::eval::native::context::Reason;
use crate::eval::native::flow::Set;
use crate::eval::value::{Header, Kind};

/// What is known of the registers. One that is in neither set holds the word of any value.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Kinds {
    /// The registers that are known to hold small numbers.
    pub smalls: Set,
    /// The registers that hold unboxed floats. The word of each is its box, or 0 while it has none. So a float is
    /// boxed at most once, and takes no more memory than in the machine.
    pub floats: Set,
}

impl Kinds {
    /// What to take where two paths join. A register that is an unboxed float on one nearly always
    /// holds a float on the other, so it pays to `expect_floats`.
    pub fn meet(self, other: Self, expect_floats: bool) -> Self {
        let floats = if expect_floats { self.floats | other.floats } else { self.floats & other.floats };
        Self { smalls: self.smalls & other.smalls, floats }
    }

    pub fn within(self, live: Set) -> Self {
        Self { smalls: self.smalls & live, floats: self.floats & live }
    }
}

const WORD: usize = 0;
const FLOAT: usize = 1;

impl Translator<'_, '_> {
    pub(super) fn is_small(&self, register: Register) -> bool {
        self.kinds.smalls.has(self.known.flow.position(register))
    }

    pub(super) fn is_float(&self, register: Register) -> bool {
        self.kinds.floats.has(self.known.flow.position(register))
    }

    fn variable(&self, register: Register, form: usize) -> Variable {
        self.variables[self.known.flow.position(register)][form]
    }

    /// The word of a register, without boxing. For an unboxed float it may be 0.
    pub(super) fn word_so_far(&mut self, register: Register) -> Word {
        self.out.builder.use_var(self.variable(register, WORD))
    }

    /// The word of a register, boxing a float if need be. Boxing may deoptimise, so an instruction takes all its
    /// words before it changes anything.
    pub(super) fn word(&mut self, register: Register) -> Word {
        let word = self.word_so_far(register);
        if self.is_float(register) && word == self.no_box {
            self.make_box(register);
        } else if self.is_float(register) {
            let boxed = self.out.block();
            self.out.jump_if(word, boxed);
            self.make_box(register);
            self.out.jump(boxed);
            self.out.enter(boxed);
        }
        self.word_so_far(register)
    }

    fn make_box(&mut self, register: Register) {
        let float = self.float(register);
        let made = self.make(Header::class(Kind::Float, 0), &[float]);
        self.out.builder.def_var(self.variable(register, WORD), made);
    }

    pub(super) fn words(&mut self, registers: &[Register]) -> Vec<Word> {
        registers.iter().map(|&register| self.word(register)).collect()
    }

    pub(super) fn float(&mut self, register: Register) -> Word {
        if self.is_float(register) {
            return self.out.builder.use_var(self.variable(register, FLOAT));
        }
        let word = self.word_so_far(register);
        self.out.unbox(word)
    }

    /// The words of small numbers. Any other value is the uncommon case.
    pub(super) fn smalls<const N: usize>(&mut self, registers: [Register; N]) -> [Word; N] {
        let words = registers.map(|register| self.word(register));
        let unknown = registers.iter().zip(words).filter(|(register, _)| !self.is_small(**register));
        let unknown: Vec<Word> = unknown.map(|(_, word)| word).collect();
        if let Some(bits) = unknown.into_iter().reduce(|a, b| self.out.ins().bor(a, b)) {
            let is_other = self.out.mask(bits, 1);
            self.uncommon_if(is_other);
        }
        registers.into_iter().for_each(|register| self.know_small(register));
        words
    }

    pub(super) fn know_small(&mut self, register: Register) {
        self.kinds.smalls = (self.kinds.smalls | Set::of(self.known.flow.position(register))) - self.kinds.floats;
    }

    pub(super) fn make(&mut self, class: u32, parts: &[Word]) -> Word {
        let full = self.exit(Reason::Declined);
        self.out.make(class, parts, full)
    }

    pub(super) fn set_word(&mut self, register: Register, word: Word) {
        self.out.builder.def_var(self.variable(register, WORD), word);
        let (Kinds { smalls, floats }, own) = (self.kinds, Set::of(self.known.flow.position(register)));
        self.kinds = Kinds { smalls: smalls - own, floats: floats - own };
    }

    pub(super) fn set_small(&mut self, register: Register, word: Word) {
        self.set_word(register, word);
        self.know_small(register);
    }

    pub(super) fn set_float(&mut self, register: Register, float: Word) {
        self.set_boxed_float(register, float, self.no_box);
    }

    pub(super) fn set_boxed_float(&mut self, register: Register, float: Word, word: Word) {
        self.set_word(register, word);
        self.out.builder.def_var(self.variable(register, FLOAT), float);
        self.kinds.floats = self.kinds.floats | Set::of(self.known.flow.position(register));
    }

    pub(super) fn copy(&mut self, to: Register, from: Register) {
        let word = self.word_so_far(from);
        if self.is_float(from) {
            let float = self.float(from);
            self.set_boxed_float(to, float, word);
        } else if self.is_small(from) {
            self.set_small(to, word);
        } else {
            self.set_word(to, word);
        }
    }
}
