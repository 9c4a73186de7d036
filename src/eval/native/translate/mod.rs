//! From a region to Cranelift's language, in one pass over its instructions.

mod applier;
mod call;
mod compare;
mod data;
mod number;
mod paths;
mod primitive;
mod registers;

use std::collections::BTreeMap;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{Block, Value as Word};
use cranelift_frontend::Variable;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

pub use self::applier::applier;
use self::paths::{Edge, PendingExit};
pub use self::registers::Kinds;
use super::context::{DIRECT, Exit, Reason};
use super::emit::{Emitter, EmptyFunction, Links};
use super::flow::{self, Flow};
use super::profile::Profile;
use crate::arena::Arena;
use crate::eval::bytecode::Instruction as I;
use crate::eval::bytecode::image::{Fact, Image};
use crate::eval::bytecode::records::Records;
use crate::ir::{Care, Effect, Program, Var};

#[derive(Clone, Copy)]
pub struct Knowledge<'a> {
    pub image: &'a Image,
    pub records: &'a Records,
    /// The core that the region is from.
    pub program: &'a Program,
    pub care: Option<&'a Arena<Var, Care>>,
    pub profile: &'a Profile,
    pub flow: &'a Flow<'a>,
}

struct Translator<'a, 'f> {
    out: Emitter<'a, 'f>,
    known: Knowledge<'a>,
    /// For each register in the flow's scope, its word and its float.
    variables: Vec<[Variable; 2]>,
    kinds: Kinds,
    /// The constant 0 that marks a float without a box. It is shared, so that Cranelift sees where no path has a box.
    no_box: Word,
    address: usize,
    /// Where the present instruction's slow path starts, if it has one.
    slow_path: Option<Block>,
    /// The jumps to each later address.
    edges: BTreeMap<usize, Vec<Edge>>,
    /// The start of each loop, and the kinds that it takes.
    headers: FxHashMap<usize, (Block, Kinds)>,
    /// The kinds that each loop is repeated with, as far as this pass and earlier ones have found.
    loops: &'a mut FxHashMap<usize, Kinds>,
    /// Whether every loop takes the kinds that it is repeated with.
    is_settled: bool,
    pending_exits: IndexMap<PendingExit, Block, FxBuildHasher>,
}

/// Writes the unit of a region. Gives `false` if it has learnt something about `loops`, and should
/// be written again.
pub fn unit(
    function: EmptyFunction,
    links: &Links,
    exits: &mut Vec<Exit>,
    known: Knowledge,
    loops: &mut FxHashMap<usize, Kinds>,
) -> bool {
    let (mut out, parameters) = Emitter::new(function, links, exits);
    let variables = known.flow.scope.iter().map(|_| [I64, F64].map(|kind| out.builder.declare_var(kind))).collect();
    let mut translator = Translator {
        no_box: out.constant(0),
        out,
        known,
        variables,
        kinds: Kinds::default(),
        address: known.flow.region.start as usize,
        slow_path: None,
        edges: BTreeMap::new(),
        headers: FxHashMap::default(),
        loops,
        is_settled: true,
        pending_exits: IndexMap::default(),
    };
    translator.prologue(&parameters);
    translator.body();
    translator.write_pending_exits();
    translator.out.finish();
    translator.is_settled
}

impl Translator<'_, '_> {
    fn prologue(&mut self, parameters: &[Word]) {
        for position in self.known.flow.live_at(self.address).positions() {
            let register = self.known.flow.scope[position];
            let word = parameters.get(register as usize - 1).copied().unwrap_or_else(|| self.out.load_slot(register));
            self.set_word(register, word);
        }
        let checkpoint = self.exit(Reason::Checkpoint);
        self.out.need_room(checkpoint);
        self.out.step(checkpoint);
    }

    fn body(&mut self) {
        let mut falls_through = true;
        for address in self.address..self.known.flow.region.end as usize {
            self.address = address;
            if self.arrive(falls_through) {
                self.exit_at_random();
                falls_through = self.instruction(self.known.image.code[address]);
            }
        }
        if falls_through {
            let after = self.edge(self.address + 1);
            self.out.jump(after);
        }
    }

    fn exit_at_random(&mut self) {
        if let Some(bits) = self.known.profile.random_exit(self.address)
            && !matches!(self.known.image.code[self.address], I::Resume { .. })
        {
            let (fuel, declined) = (self.out.fuel(), self.exit(Reason::Declined));
            let chosen = self.out.mask(fuel, bits as i64);
            let has_none = self.out.is(chosen, IntCC::Equal, 0);
            self.out.jump_if(has_none, declined);
        }
    }

    /// Translates an instruction, and gives whether control can fall through to the next.
    fn instruction(&mut self, instruction: I) -> bool {
        match instruction {
            I::Jump { target } => {
                let edge = self.edge(target as usize);
                self.out.jump(edge);
            }
            I::Repeat { target } => self.repeat(target as usize),
            I::JumpByTag { subject, first, targets } => self.jump_by_tag(subject, first, targets),
            I::Return { from } => {
                let result = self.word(from);
                self.out.give_back(result);
            }
            I::TailCall { .. } | I::TailApply { .. } => self.tail_call(instruction),
            I::Fail { .. } => self.decline(),
            // A call from a primitive runs the machine again, which needs all its frames.
            I::Primitive { primitive, .. } if primitive.effect() == Effect::Calls => self.decline(),
            _ => {
                self.straight_instruction(instruction);
                return true;
            }
        }
        false
    }

    fn decline(&mut self) {
        let declined = self.exit(Reason::Declined);
        self.out.jump(declined);
    }

    fn straight_instruction(&mut self, instruction: I) {
        match instruction {
            I::Call { .. } | I::Apply { .. } => self.call(instruction),
            // The call before it has done its work.
            I::Resume { .. } => {}
            I::Move { to, from } => self.copy(to, from),
            I::Primitive { primitive, to, operands }
                if let Some(index) = DIRECT.iter().position(|&direct| direct == primitive) =>
            {
                self.primitive(index, to, operands)
            }
            _ if self.arithmetic(instruction) || self.comparison(instruction) || self.data(instruction) => {}
            _ => self.slowly(),
        }
    }

    fn fact(&self) -> Fact {
        self.known.image.notes[self.address].fact
    }

    /// Where to go when the common case does not hold.
    fn uncommon(&mut self) -> Block {
        self.slow_path.unwrap_or_else(|| self.exit(Reason::GuardFailed))
    }

    fn uncommon_if(&mut self, condition: Word) {
        let uncommon = self.uncommon();
        self.out.jump_if(condition, uncommon);
    }

    /// Translates an instruction by its `common` case. If it has been seen to need more, `otherwise`
    /// does the rest.
    fn by_cases(&mut self, common: impl FnOnce(&mut Self), otherwise: impl FnOnce(&mut Self)) {
        if self.known.profile.is_general(self.address) { self.by_both(common, otherwise) } else { common(self) }
    }

    /// Translates both the `common` case and the slow path. They must leave the same registers holding unboxed
    /// floats.
    fn by_both(&mut self, common: impl FnOnce(&mut Self), otherwise: impl FnOnce(&mut Self)) {
        let (slow_path, done, before) = (self.out.cold_block(), self.out.block(), self.kinds);
        let outer = self.slow_path.replace(slow_path);
        common(self);
        self.out.jump(done);
        let after_common = std::mem::replace(&mut self.kinds, before);
        self.slow_path = outer;
        self.out.enter(slow_path);
        otherwise(self);
        self.out.jump(done);
        self.out.enter(done);
        debug_assert!(self.kinds.floats == after_common.floats, "expected the same floats in both cases");
        self.kinds = self.kinds.meet(after_common, false);
    }

    /// Translates an instruction by its `common` case, and leaves any other to the machine.
    fn commonly(&mut self, common: impl FnOnce(&mut Self)) {
        self.by_cases(common, Self::slowly);
    }

    /// Has the machine run the present instruction, and gives the address that it would go on at.
    fn attempt(&mut self) -> Word {
        let (mut read, _) = flow::uses(self.known.image, self.known.image.code[self.address]);
        read.dedup();
        let operands = self.words(&read);
        self.out.store_slots(read.into_iter().zip(operands));
        let declined = self.exit(Reason::Declined);
        self.out.attempt(self.address, declined)
    }

    /// Has the machine run the present instruction, and loads its result.
    fn slowly(&mut self) {
        self.attempt();
        if let (_, Some(to)) = flow::uses(self.known.image, self.known.image.code[self.address]) {
            let result = self.out.load_slot(to);
            self.set_word(to, result);
        }
    }
}
