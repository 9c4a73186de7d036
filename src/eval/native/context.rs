//! What the machine and machine code tell each other.

use crate::eval::bytecode::Register;
use crate::eval::heap::Heap;
use crate::eval::value::Value;
use crate::ir::Primitive;
use crate::number::{Domain, Operation};

/// What a unit returns when it has deoptimised, and a helper when its caller must. No value is this word.
pub const DEOPTIMIZED: Value = Value(u64::MAX);

/// The primitives that have helpers of their own, which take their operands in registers. These are the ones whose
/// work is often less than that of finding it by way of the frame and the bytecode.
pub const DIRECT: [Primitive; 16] = [
    Primitive::Find,
    Primitive::Insert,
    Primitive::Delete,
    Primitive::Concat,
    Primitive::Slice,
    Primitive::Between,
    Primitive::Code,
    Primitive::Character,
    Primitive::ShowScalar,
    Primitive::Allocate,
    Primitive::Exponent,
    Primitive::Calculate(Operation::Power, Domain::Float),
    Primitive::Calculate(Operation::Add, Domain::Rational),
    Primitive::Calculate(Operation::Subtract, Domain::Rational),
    Primitive::Calculate(Operation::Multiply, Domain::Rational),
    Primitive::Calculate(Operation::Divide, Domain::Rational),
];

pub const MOST_REMEMBERED: usize = 1024;
pub const MOST_REGISTERS: usize = 128;

/// The state that units read and write in memory. Its address does not change.
#[repr(C)]
pub struct Context {
    /// The heap's `top`, its length and its `young_start`, each encoded as the value of an object at that place.
    pub next: u64,
    pub limit: u64,
    pub young: u64,
    /// The address of the heap's first word. Units keep it in a register.
    pub heap: usize,
    /// The address of the highest frame allowed. A unit finds its own frame by subtracting its room.
    pub last_frame: usize,
    /// The fuel on entry and on return. In between, units pass it in a register.
    pub fuel: u64,
    /// The first argument of each helper.
    pub activation: usize,
    /// The entries that the write barrier has made, which `report` moves to the heap's remembered set.
    pub remembered_count: usize,
    pub remembered: [usize; MOST_REMEMBERED],
    /// For each float of the exit that is being taken, its box or 0.
    pub boxes: [u64; MOST_REGISTERS],
}

impl Default for Context {
    fn default() -> Self {
        Self {
            next: 0,
            limit: 0,
            young: 0,
            heap: 0,
            last_frame: 0,
            fuel: 0,
            activation: 0,
            remembered_count: 0,
            remembered: [0; MOST_REMEMBERED],
            boxes: [0; MOST_REGISTERS],
        }
    }
}

impl Context {
    #[inline]
    pub fn describe(&mut self, heap: &mut Heap) {
        [self.next, self.limit, self.young] =
            [heap.top, heap.words.len(), heap.young_start].map(|at| Value::object(at).0);
        self.heap = heap.words.as_mut_ptr().expose_provenance();
    }

    /// Tells the heap what has been done to it since `describe`.
    #[inline]
    pub fn report(&mut self, heap: &mut Heap) {
        heap.top = Value(self.next).address();
        if self.remembered_count > 0 {
            heap.remembered.extend_from_slice(&self.remembered[..std::mem::take(&mut self.remembered_count)]);
        }
    }
}

/// The addresses of what stays in one place while a program runs.
#[derive(Clone, Copy, Default)]
pub struct FixedAddresses {
    pub helpers: Helpers,
    pub globals: usize,
    pub field_caches: usize,
}

/// The addresses of the functions of these names in `machine/tier.rs`.
#[derive(Clone, Copy, Default)]
pub struct Helpers {
    pub deoptimize: usize,
    pub attempt: usize,
    pub direct: [usize; DIRECT.len()],
    pub quick_compare: usize,
}

/// A side exit: a place where a unit can deoptimise. The unit's own code stores the live registers.
pub struct Exit {
    pub reason: Reason,
    /// Where the machine goes on.
    pub address: usize,
    /// The start of the unit.
    pub unit: usize,
    /// One past the highest live register.
    pub live: usize,
    /// The registers that have been stored as raw bits.
    pub floats: Box<[Register]>,
    /// The registers to clear, so that they keep no garbage alive.
    pub dead: Box<[Register]>,
    /// If the exit is taken because an applier has not been compiled yet, its number of arguments.
    pub lacking_applier: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Reason {
    /// The machine must run the instruction, this time or always.
    Declined,
    /// A guard has failed: the instruction has met a case that the unit was compiled without.
    GuardFailed,
    /// Paths join here, and a register that is a float on one of them is not on this one.
    NoFloat,
    /// These two are the machine's traps of the same names.
    Checkpoint,
    Mismatch(usize),
    /// The callee, whose frame starts `offset` slots up, has deoptimised.
    Calling {
        offset: u32,
    },
}
