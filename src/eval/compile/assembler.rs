//! Appends instructions to an image. Jumps name a [`Mark`] until every address is known.

use crate::arena::{Arena, Id, id};
use crate::eval::bytecode::{Address, Instruction, Run};
use crate::eval::image::{Image, Note};
use crate::ir::SiteId;

id!(pub Mark);

impl Mark {
    /// What stands for the mark in an instruction.
    pub fn pending(self) -> Address {
        self.0
    }
}

/// A call copies three slots into the new frame, whatever it passes, after the return address.
const CALL_OVERHANG: usize = 4;

pub struct Assembler<'a> {
    pub image: &'a mut Image,
    /// The site of the instructions to come.
    pub site: SiteId,
    first: usize,
    marks: Arena<Mark, Address>,
    /// The address of the last mark placed. No instruction before it may be removed.
    fixed: usize,
}

impl<'a> Assembler<'a> {
    pub fn new(image: &'a mut Image) -> Self {
        let first = image.code.len();
        Self { image, site: SiteId::from_index(0), first, marks: Arena::default(), fixed: first }
    }

    pub fn mark(&mut self) -> Mark {
        self.marks.push(0)
    }

    pub fn push(&mut self, instruction: Instruction, live: u32) {
        self.image.code.push(instruction);
        self.image.notes.push(Note { site: self.site, live });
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
        // A jump to an instruction that goes elsewhere can be that instruction.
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
