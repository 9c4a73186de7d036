//! Appends instructions to an image. Jumps name a [`Mark`] until every address is known.

use super::registers::Registers;
use crate::arena::{Arena, Id, id};
use crate::eval::bytecode::image::{Fact, Image, Note, Region};
use crate::eval::bytecode::{Address, Instruction, Run};
use crate::ir::SiteId;

id!(pub Mark);

impl Mark {
    /// The placeholder for the mark's address in an instruction, until `finish` resolves it.
    pub fn pending(self) -> Address {
        self.0
    }
}

/// A call copies three slots into the new frame, whatever it passes, after the return address.
const CALL_OVERHANG: usize = 4;
/// A region notes only the lowest free registers, which are those that it will take.
const MOST_HOLES: usize = 32;

pub struct Assembler<'a> {
    pub image: &'a mut Image,
    /// The site of the instructions to come.
    pub site: SiteId,
    /// The fact about the next instruction only.
    pub fact: Fact,
    first: usize,
    marks: Arena<Mark, Address>,
    /// The address of the last mark placed. No instruction before it may be removed.
    fixed: usize,
    /// The regions that end with the last instruction.
    just_ended: Vec<usize>,
}

impl<'a> Assembler<'a> {
    pub fn new(image: &'a mut Image) -> Self {
        let first = image.code.len();
        let (site, marks) = (SiteId::from_index(0), Arena::default());
        Self { image, site, fact: Fact::None, first, marks, fixed: first, just_ended: Vec::new() }
    }

    pub fn mark(&mut self) -> Mark {
        self.marks.push(0)
    }

    pub fn push(&mut self, instruction: Instruction, live: u32) {
        self.image.code.push(instruction);
        self.image.notes.push(Note { site: self.site, live, fact: std::mem::take(&mut self.fact) });
        self.just_ended.clear();
    }

    /// Starts a region at `mark`, and gives its number.
    pub fn begin_region(&mut self, mark: Mark, is_function: bool, registers: &Registers) -> usize {
        self.place(mark);
        let (start, holes) = (self.marks[mark], registers.holes().take(MOST_HOLES).collect());
        self.image.regions.push(Region { start, end: start, is_function, top: registers.top(), holes });
        self.image.regions.len() - 1
    }

    pub fn end_region(&mut self, region: usize) {
        self.image.regions[region].end = self.image.code.len() as Address;
        self.just_ended.push(region);
    }

    pub fn field_cache(&mut self, label: u32) -> u32 {
        self.image.cached_labels.push(label);
        self.image.cached_labels.len() as u32 - 1
    }

    pub fn run(&mut self, entries: impl IntoIterator<Item = u32>) -> Run {
        let start = self.image.pool.len() as u32;
        self.image.pool.extend(entries);
        Run { start, count: self.image.pool.len() as u32 - start }
    }

    pub fn need_frame(&mut self, slots: u32) {
        self.image.frame_size = self.image.frame_size.max(slots as usize + CALL_OVERHANG);
    }

    /// Puts `mark` at the next instruction. A jump to it from just before is not needed.
    pub fn place(&mut self, mark: Mark) {
        let falls_through = match self.image.code[self.fixed..] {
            [.., Instruction::Jump { target }] if target == mark.pending() => true,
            [.., ref mut test, Instruction::Jump { target }] => match test.negated() {
                Some(mut negated) if test.target_mut().is_some_and(|skips_to| *skips_to == mark.pending()) => {
                    negated.target_mut().into_iter().for_each(|own| *own = target);
                    *test = negated;
                    true
                }
                _ => false,
            },
            _ => false,
        };
        if falls_through {
            self.image.code.pop();
            self.image.notes.pop();
            self.just_ended.iter().for_each(|&region| self.image.regions[region].end -= 1);
        }
        self.fixed = self.image.code.len();
        self.marks[mark] = self.fixed as Address;
    }

    /// Replaces each mark by its address, and gives them all.
    pub fn finish(self) -> Arena<Mark, Address> {
        let Self { image, first, marks, .. } = self;
        let resolve = |target: &mut Address| *target = marks[Mark::from_index(*target as usize)];
        for instruction in &mut image.code[first..] {
            instruction.target_mut().into_iter().for_each(resolve);
            if let Instruction::JumpByTag { targets, .. } = instruction {
                image.pool[targets.start as usize..][..targets.count as usize].iter_mut().for_each(resolve);
            }
        }
        // Jump threading: a jump to another jump, or to a return, is replaced by that instruction.
        for address in (first..image.code.len()).rev() {
            if let Instruction::Jump { target } = image.code[address]
                && let onward @ (Instruction::Jump { .. } | Instruction::Repeat { .. } | Instruction::Return { .. }) =
                    image.code[target as usize]
            {
                image.code[address] = onward;
            }
        }
        marks
    }
}
