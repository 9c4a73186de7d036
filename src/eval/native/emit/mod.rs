//! The pieces that units are made of, in Cranelift's language.
//!
//! Every unit has one signature, but for how many values it takes:
//!
//! | | |
//! | --- | --- |
//! | takes | its room, the fuel, and the first [`IN_REGISTERS`] values; any more are in its frame |
//! | gives | its result or [`DEOPTIMIZED`], its room, and the fuel |
//!
//! The *room* is how many slots higher a frame may start. It stands for the frame's address.

mod call;
mod object;

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{AbiParam, Block, BlockArg, FuncRef, InstBuilder, MemFlagsData, Signature, Value as Word};
use cranelift_codegen::isa::{CallConv, TargetFrontendConfig};
use cranelift_frontend::{FuncInstBuilder, FunctionBuilder, Variable};

pub use self::call::{Callee, MOST_APPLIED};
use super::context::{Context, DEOPTIMIZED, Exit, FixedAddresses};
use crate::eval::bytecode::Register;
use crate::eval::value::Value;

/// How many values are passed in registers. With the room and the fuel, they take the six that Cranelift's tail
/// convention has on both x86-64 and AArch64. No argument is on the processor's stack for the unit to pop, so a caller
/// may pass a closure that the unit does not take.
pub const IN_REGISTERS: usize = 4;

const WORD: i32 = 8;
const TRUSTED: MemFlagsData = MemFlagsData::trusted();

/// A function that has a signature, and no body yet.
pub struct EmptyFunction<'a> {
    pub builder: FunctionBuilder<'a>,
    pub itself: FuncRef,
    pub target: TargetFrontendConfig,
}

/// The addresses that are written into machine code.
pub struct Links {
    pub addresses: FixedAddresses,
    pub context: usize,
    pub entries: usize,
    /// The index among the entries of the applier for no arguments, if there were one.
    pub first_applier: usize,
}

pub fn unit_signature(parameters: usize) -> Signature {
    let words = |count| vec![AbiParam::new(I64); count];
    Signature { params: words(2 + parameters.min(IN_REGISTERS)), returns: words(3), call_conv: CallConv::Tail }
}

/// The signature of an `extern "C"` function from words to a word.
pub fn foreign_signature(target: TargetFrontendConfig, parameters: usize) -> Signature {
    let words = |count| vec![AbiParam::new(I64); count];
    Signature { params: words(parameters), returns: words(1), call_conv: target.default_call_conv }
}

fn begin(builder: &mut FunctionBuilder) -> Vec<Word> {
    let entry = builder.create_block();
    builder.append_block_params_for_function_params(entry);
    builder.switch_to_block(entry);
    builder.seal_block(entry);
    builder.block_params(entry).to_vec()
}

/// Writes the function that Rust calls to enter a unit. It takes the context, the unit and its room.
pub fn trampoline(EmptyFunction { mut builder, target, .. }: EmptyFunction) {
    let [context, unit, room] = begin(&mut builder)[..] else { unreachable!("it has three parameters") };
    let [heap, last_frame, fuel] =
        [offset_of!(Context, heap), offset_of!(Context, last_frame), offset_of!(Context, fuel)]
            .map(|field| builder.ins().load(I64, TRUSTED, context, field as i32));
    let word = builder.ins().iconst(I64, i64::from(WORD));
    let below = builder.ins().imul(room, word);
    let frame = builder.ins().isub(last_frame, below);
    let mut arguments = vec![room, fuel];
    arguments.extend((1..=IN_REGISTERS as i32).map(|slot| builder.ins().load(I64, TRUSTED, frame, slot * WORD)));

    // Rust expects the pinned register to be kept, and Cranelift does not see to that.
    let kept = builder.ins().get_pinned_reg(I64);
    builder.ins().set_pinned_reg(heap);
    let signature = builder.import_signature(unit_signature(IN_REGISTERS));
    let call = builder.ins().call_indirect(signature, unit, &arguments);
    let [result, _, fuel] = *builder.inst_results(call) else { unreachable!("a unit has three results") };
    builder.ins().set_pinned_reg(kept);
    builder.ins().store(TRUSTED, fuel, context, offset_of!(Context, fuel) as i32);
    builder.ins().return_(&[result]);
    builder.finalize(target);
}

/// What has been read since paths last joined and since the last call.
#[derive(Default)]
struct Cached {
    /// The heap's address.
    heap: Option<Word>,
    /// The word of the next object to be made.
    next: Option<Word>,
}

pub struct Emitter<'a, 'f> {
    pub builder: FunctionBuilder<'f>,
    pub links: &'a Links,
    itself: FuncRef,
    target: TargetFrontendConfig,
    exits: &'a mut Vec<Exit>,
    room: Variable,
    fuel: Variable,
    cached: Cached,
    /// The block that every exit jumps to, with its number, to call the `deoptimize` helper.
    exit_block: Block,
}

impl<'a, 'f> Emitter<'a, 'f> {
    /// Starts a unit, and gives the values that it is passed in registers.
    pub fn new(
        EmptyFunction { mut builder, itself, target }: EmptyFunction<'f>,
        links: &'a Links,
        exits: &'a mut Vec<Exit>,
    ) -> (Self, Vec<Word>) {
        let mut parameters = begin(&mut builder).into_iter();
        let [room, fuel] = [(); 2].map(|()| {
            let variable = builder.declare_var(I64);
            builder.def_var(variable, parameters.next().expect("a unit takes its room and the fuel"));
            variable
        });
        let exit_block = builder.create_block();
        builder.set_cold_block(exit_block);
        builder.append_block_param(exit_block, I64);
        let cached = Cached::default();
        (Self { builder, links, itself, target, exits, room, fuel, cached, exit_block }, parameters.collect())
    }

    pub fn finish(mut self) {
        self.switch_to(self.exit_block);
        let arguments = [self.room(), self.fuel(), self.builder.block_params(self.exit_block)[0]];
        let room = self.help(self.links.addresses.helpers.deoptimize, &arguments);
        let deoptimized = self.value(DEOPTIMIZED);
        self.ins().return_(&[deoptimized, room, deoptimized]);
        self.builder.seal_all_blocks();
        self.builder.finalize(self.target);
    }

    pub fn ins(&mut self) -> FuncInstBuilder<'_, 'f> {
        self.builder.ins()
    }

    pub fn constant(&mut self, number: i64) -> Word {
        self.ins().iconst(I64, number)
    }

    pub fn value(&mut self, value: Value) -> Word {
        self.constant(value.0 as i64)
    }

    pub fn add(&mut self, word: Word, number: i64) -> Word {
        let number = self.constant(number);
        self.ins().iadd(word, number)
    }

    pub fn mask(&mut self, word: Word, bits: i64) -> Word {
        let bits = self.constant(bits);
        self.ins().band(word, bits)
    }

    pub fn shift_left(&mut self, word: Word, places: u32) -> Word {
        let places = self.constant(places.into());
        self.ins().ishl(word, places)
    }

    /// An arithmetic shift, which keeps the sign.
    pub fn shift_right(&mut self, word: Word, places: u32) -> Word {
        let places = self.constant(places.into());
        self.ins().sshr(word, places)
    }

    pub fn is(&mut self, word: Word, condition: IntCC, number: i64) -> Word {
        let kind = self.builder.func.dfg.value_type(word);
        let number = self.ins().iconst(kind, number);
        self.ins().icmp(condition, word, number)
    }

    pub fn block(&mut self) -> Block {
        self.builder.create_block()
    }

    pub fn cold_block(&mut self) -> Block {
        let block = self.block();
        self.builder.set_cold_block(block);
        block
    }

    /// A block that takes a word, and that word.
    pub fn join(&mut self) -> (Block, Word) {
        let block = self.block();
        (block, self.builder.append_block_param(block, I64))
    }

    pub fn switch_to(&mut self, block: Block) {
        self.builder.switch_to_block(block);
        self.cached = Cached::default();
    }

    /// Switches to a block to which all jumps have been made, and seals it.
    pub fn enter(&mut self, block: Block) {
        self.builder.seal_block(block);
        self.switch_to(block);
    }

    pub fn jump(&mut self, block: Block) {
        self.ins().jump(block, &[]);
    }

    pub fn jump_with(&mut self, block: Block, word: Word) {
        self.ins().jump(block, &[BlockArg::Value(word)]);
    }

    /// Goes to `block` if `condition` is not 0, and otherwise on.
    pub fn jump_if(&mut self, condition: Word, block: Block) {
        let onward = self.block();
        let is_cold = self.builder.current_block().is_some_and(|present| self.builder.func.layout.is_cold(present));
        if is_cold {
            self.builder.set_cold_block(onward);
        }
        self.ins().brif(condition, block, &[], onward, &[]);
        self.builder.seal_block(onward);
        self.builder.switch_to_block(onward);
    }

    /// The word at an address that is known now.
    pub fn load_from(&mut self, address: usize) -> Word {
        let address = self.constant(address as i64);
        self.ins().load(I64, TRUSTED, address, 0)
    }

    /// Like `load_from`, for a word that does not change while a unit runs. Cranelift may move the load to where it
    /// is needed.
    pub fn load_fixed(&mut self, address: usize) -> Word {
        let address = self.constant(address as i64);
        self.ins().load(I64, TRUSTED.with_readonly().with_can_move(), address, 0)
    }

    pub fn store_to(&mut self, address: usize, word: Word) {
        let address = self.constant(address as i64);
        self.ins().store(TRUSTED, word, address, 0);
    }

    fn read_context(&mut self, field: usize) -> Word {
        let context = self.constant(self.links.context as i64);
        self.ins().load(I64, TRUSTED, context, field as i32)
    }

    fn write_context(&mut self, field: usize, word: Word) {
        let context = self.constant(self.links.context as i64);
        self.ins().store(TRUSTED, word, context, field as i32);
    }

    pub fn room(&mut self) -> Word {
        self.builder.use_var(self.room)
    }

    pub fn fuel(&mut self) -> Word {
        self.builder.use_var(self.fuel)
    }

    /// Takes a step from the fuel, or goes to `otherwise` if none is left.
    pub fn step(&mut self, otherwise: Block) {
        let fuel = self.fuel();
        let is_spent = self.is(fuel, IntCC::Equal, 0);
        self.jump_if(is_spent, otherwise);
        let less = self.add(fuel, -1);
        self.builder.def_var(self.fuel, less);
    }

    /// Goes to `otherwise` unless so many `steps` are left. Otherwise it gives the fuel without them, for `set_fuel`.
    pub fn fuel_less(&mut self, steps: Word, otherwise: Block) -> Word {
        let fuel = self.fuel();
        let is_short = self.ins().icmp(IntCC::UnsignedLessThan, fuel, steps);
        self.jump_if(is_short, otherwise);
        self.ins().isub(fuel, steps)
    }

    pub fn set_fuel(&mut self, fuel: Word) {
        self.builder.def_var(self.fuel, fuel);
    }

    /// Goes to `otherwise` unless any function's frame would fit here.
    pub fn need_room(&mut self, otherwise: Block) {
        let room = self.room();
        let lacks_room = self.is(room, IntCC::SignedLessThan, 0);
        self.jump_if(lacks_room, otherwise);
    }

    fn frame(&mut self) -> Word {
        let (last_frame, room) = (self.read_context(offset_of!(Context, last_frame)), self.room());
        let below = self.shift_left(room, WORD.ilog2());
        self.ins().isub(last_frame, below)
    }

    pub fn load_slot(&mut self, register: Register) -> Word {
        let frame = self.frame();
        self.ins().load(I64, TRUSTED, frame, register as i32 * WORD)
    }

    /// Stores words, or the bits of floats, in the frame.
    pub fn store_slots(&mut self, slots: impl IntoIterator<Item = (Register, Word)>) {
        let mut frame = None;
        for (register, word) in slots {
            let frame = *frame.get_or_insert_with(|| self.frame());
            self.ins().store(TRUSTED, word, frame, register as i32 * WORD);
        }
    }

    /// Tells `deoptimize` the box of one of an exit's floats.
    pub fn note_box(&mut self, index: usize, word: Word) {
        self.write_context(offset_of!(Context, boxes) + index * WORD as usize, word);
    }

    /// Ends a block that has stored the live registers.
    pub fn deoptimize(&mut self, exit: Exit) {
        let number = self.constant(self.exits.len() as i64);
        self.exits.push(exit);
        self.jump_with(self.exit_block, number);
    }
}
