//! A branch on many constants: by a jump table for constructors, and otherwise by binary search.

use dashu_int::IBig;

use super::Compiler;
use super::assembler::Mark;
use super::operand::Source;
use crate::eval::bytecode::image::Fact;
use crate::eval::bytecode::{Instruction, Register};
use crate::ir::{Atom, BlockId, Case, TagId};

/// How many entries a table of jumps may have for each that is tested.
const SPARSEST_TABLE: usize = 16;
/// Up to this many constants are tested one after another.
const MOST_IN_TURN: usize = 8;

/// A constant, and where to go if it is the subject.
type Test = (Atom, Mark);

impl Compiler<'_> {
    pub(super) fn switch(&mut self, subject: Atom, cases: &[Case], default: BlockId) {
        let marks: Vec<Mark> = cases.iter().map(|_| self.assembler.mark()).collect();
        let (otherwise, subject) = (self.assembler.mark(), self.register(subject));
        let of_case = |(case, &mark): (&Case, &Mark)| case.values.clone().into_iter().map(move |value| (value, mark));
        let mut tests: Vec<Test> = cases.iter().zip(&marks).flat_map(of_case).collect();
        match tests[0].0 {
            Atom::Tag(tag) if self.is_worth_a_table(tag, tests.len()) => self.table(subject, tag, &tests, otherwise),
            Atom::Tag(_) => self.test_in_turn(subject, &tests, otherwise, &mut None),
            _ => {
                let program = self.program;
                tests.sort_by_cached_key(|&(value, _)| match value {
                    Atom::Big(big) => (program.big(big).clone(), ""),
                    Atom::Whole(number) => (number.into(), ""),
                    Atom::String(text) => (IBig::ZERO, &program.names[text]),
                    _ => (IBig::ZERO, ""),
                });
                self.halve(subject, &tests, otherwise, &mut None);
            }
        }
        cases.iter().zip(marks).for_each(|(case, mark)| self.place_block(mark, case.body));
        self.place_block(otherwise, default);
    }

    /// Whether so many `tests` of the constructors of `tag`'s type are best made all at once.
    fn is_worth_a_table(&self, tag: TagId, tests: usize) -> bool {
        (tests > 1 || self.program[tag].arity() > 0) && self.families[tag].1 as usize <= tests * SPARSEST_TABLE
    }

    fn table(&mut self, subject: Register, sample: TagId, tests: &[Test], otherwise: Mark) {
        let (first, count) = self.families[sample];
        let mut targets = vec![otherwise.pending(); count as usize];
        for (value, mark) in tests {
            if let Atom::Tag(tag) = *value {
                targets[self.program[tag].index] = mark.pending();
            }
        }
        let targets = self.assembler.run(targets);
        self.assembler.fact = Fact::Family(sample);
        self.emit(Instruction::JumpByTag { subject, first, targets });
    }

    /// Emits a binary search among the sorted `tests`. `scratch` is the register for a constant that is an object.
    fn halve(&mut self, subject: Register, tests: &[Test], otherwise: Mark, scratch: &mut Option<Register>) {
        if tests.len() <= MOST_IN_TURN {
            return self.test_in_turn(subject, tests, otherwise, scratch);
        }
        let ((lower, upper), below) = (tests.split_at(tests.len() / 2), self.assembler.mark());
        let test = match self.source(upper[0].0) {
            Source::Immediate(b) => Instruction::JumpIfLessSmall { a: subject, b, target: 0 },
            source => Instruction::JumpIfLess { a: subject, b: self.load_scratch(source, scratch), target: 0 },
        };
        self.jump_if(test, below);
        self.halve(subject, upper, otherwise, scratch);
        self.assembler.place(below);
        self.halve(subject, lower, otherwise, scratch);
    }

    fn test_in_turn(&mut self, subject: Register, tests: &[Test], otherwise: Mark, scratch: &mut Option<Register>) {
        for &(value, mark) in tests {
            let test = match (value, self.source(value)) {
                (Atom::Tag(tag), _) if self.program[tag].arity() > 0 => {
                    Instruction::JumpIfTag { subject, tag: self.tag(tag), target: 0 }
                }
                (_, Source::Immediate(b)) => Instruction::JumpIfIs { a: subject, b, target: 0 },
                (_, source) => {
                    Instruction::JumpIfEqual { a: subject, b: self.load_scratch(source, scratch), target: 0 }
                }
            };
            self.note_comparison(&[value]);
            self.jump_if(test, mark);
        }
        self.jump(otherwise);
    }

    fn load_scratch(&mut self, source: Source, scratch: &mut Option<Register>) -> Register {
        let register = *scratch.get_or_insert_with(|| self.temporary());
        self.load(register, source);
        register
    }
}
