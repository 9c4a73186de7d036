//! Calls of units, and of the machine's helpers.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder, Value as Word};

use super::{Cached, Emitter, IN_REGISTERS, TRUSTED, WORD, foreign_signature, unit_signature};
use crate::eval::bytecode::image::LEAST_FRAME;
use crate::eval::native::context::{Context, DEOPTIMIZED};

/// The most arguments that there is an applier for. Calling with fewer takes four more slots.
pub const MOST_APPLIED: usize = LEAST_FRAME - 4;

#[derive(Clone, Copy)]
pub enum Callee {
    Itself,
    At(Word),
}

impl Emitter<'_, '_> {
    /// The unit at a place in the table of entries. If there is none yet, it goes to `lacking`.
    pub fn entry(&mut self, index: usize, lacking: Block) -> Word {
        let unit = self.load_from(self.links.entries + index * WORD as usize);
        self.need_unit(unit, lacking)
    }

    fn need_unit(&mut self, unit: Word, lacking: Block) -> Word {
        let is_lacking = self.is(unit, IntCC::Equal, 0);
        self.jump_if(is_lacking, lacking);
        unit
    }

    /// What applies `function` to so many arguments: its own unit if it takes just those, and
    /// otherwise an applier.
    pub fn applying(&mut self, function: Word, count: usize, lacks_unit: Block, lacks_applier: Block) -> Callee {
        let (other, (found, unit)) = (self.block(), self.join());
        // A partial application has an object in the entry's place, whose word is odd.
        let (twice_arity, start) = self.entry_of(function);
        let differs = self.is(twice_arity, IntCC::NotEqual, 2 * count as i64);
        self.jump_if(differs, other);
        let (entries, offset) = (self.constant(self.links.entries as i64), self.shift_left(start, WORD.ilog2()));
        let place = self.ins().iadd(entries, offset);
        let own = self.ins().load(I64, TRUSTED, place, 0);
        self.need_unit(own, lacks_unit);
        self.jump_with(found, own);

        self.enter(other);
        if count <= MOST_APPLIED {
            let applier = self.entry(self.links.first_applier + count, lacks_applier);
            self.jump_with(found, applier);
        } else {
            self.jump(lacks_unit);
        }
        self.enter(found);
        Callee::At(unit)
    }

    /// The arguments of a unit whose frame starts `offset` slots up.
    fn pass(&mut self, values: &[Word], offset: u32) -> Vec<Word> {
        self.store_slots((offset + 1..).zip(values.iter().copied()).skip(IN_REGISTERS));
        let room = self.room();
        let state = [self.add(room, -i64::from(offset)), self.fuel()];
        state.into_iter().chain(values.iter().copied().take(IN_REGISTERS)).collect()
    }

    /// Calls a unit and gives its result, or goes to `left` if the callee has deoptimised.
    pub fn call(&mut self, callee: Callee, values: &[Word], offset: u32, left: Block) -> Word {
        let arguments = self.pass(values, offset);
        let call = match callee {
            Callee::Itself => self.builder.ins().call(self.itself, &arguments),
            Callee::At(unit) => {
                let signature = self.builder.import_signature(unit_signature(values.len()));
                self.ins().call_indirect(signature, unit, &arguments)
            }
        };
        let [result, room, fuel] = *self.builder.inst_results(call) else { unreachable!("a unit has three results") };
        let room = self.add(room, offset.into());
        self.builder.def_var(self.room, room);
        self.builder.def_var(self.fuel, fuel);
        self.cached = Cached::default();
        self.jump_if_deoptimized(result, left);
        result
    }

    pub fn tail_call(&mut self, callee: Callee, values: &[Word]) {
        let arguments = self.pass(values, 0);
        match callee {
            Callee::Itself => self.builder.ins().return_call(self.itself, &arguments),
            Callee::At(unit) => {
                let signature = self.builder.import_signature(unit_signature(values.len()));
                self.ins().return_call_indirect(signature, unit, &arguments)
            }
        };
    }

    pub fn give_back(&mut self, result: Word) {
        let results = [result, self.room(), self.fuel()];
        self.ins().return_(&results);
    }

    fn jump_if_deoptimized(&mut self, word: Word, block: Block) {
        let is_deoptimized = self.is(word, IntCC::Equal, DEOPTIMIZED.0 as i64);
        self.jump_if(is_deoptimized, block);
    }

    pub(super) fn help(&mut self, helper: usize, arguments: &[Word]) -> Word {
        let (helper, activation) = (self.constant(helper as i64), self.read_context(offset_of!(Context, activation)));
        let signature = self.builder.import_signature(foreign_signature(self.target, 1 + arguments.len()));
        let call = self.ins().call_indirect(signature, helper, &[&[activation], arguments].concat());
        self.cached = Cached::default();
        self.builder.inst_results(call)[0]
    }

    /// Calls a helper that may allocate and take steps. It goes to `declined` if the machine must take over.
    fn help_with_heap(&mut self, helper: usize, arguments: &[Word], declined: Block) -> Word {
        let fuel = self.fuel();
        let result = self.help(helper, &[&[fuel], arguments].concat());
        let [heap, fuel] = [offset_of!(Context, heap), offset_of!(Context, fuel)].map(|field| self.read_context(field));
        self.ins().set_pinned_reg(heap);
        self.builder.def_var(self.fuel, fuel);
        self.jump_if_deoptimized(result, declined);
        result
    }

    /// Has the machine run an instruction whose operands are in the frame. Gives the next address.
    pub fn attempt(&mut self, address: usize, declined: Block) -> Word {
        let arguments = [self.room(), self.constant(address as i64)];
        self.help_with_heap(self.links.addresses.helpers.attempt, &arguments, declined)
    }

    /// The result of the primitive at `index` of `DIRECT`.
    pub fn direct(&mut self, index: usize, operands: &[Word], declined: Block) -> Word {
        self.help_with_heap(self.links.addresses.helpers.direct[index], operands, declined)
    }

    /// The result of `compare` by the quick comparison. If that cannot tell, it goes to `otherwise`.
    pub fn quick_compare(&mut self, a: Word, b: Word, otherwise: Block) -> Word {
        let ordering = self.help(self.links.addresses.helpers.quick_compare, &[a, b]);
        self.jump_if_deoptimized(ordering, otherwise);
        ordering
    }
}
