//! What the machine and machine code tell each other.

use crate::eval::bytecode::Register;
use crate::eval::heap::Heap;
use crate::eval::value::Value;

/// What a unit returns when it has left, and a helper when it cannot help. No value is this word.
pub const LEAVING: Value = Value(u64::MAX);

pub const MOST_REMEMBERED: usize = 1024;
pub const MOST_REGISTERS: usize = 128;

/// The state that units read and write in memory. Its address does not change.
#[repr(C)]
pub struct Context {
    /// The heap's `top`, its length and its `young_start`, each as an object there would be written.
    pub next: u64,
    pub limit: u64,
    pub young: u64,
    /// The address of the heap's first word. Units keep it in a register.
    pub heap: usize,
    /// The address of a frame with no room above it. A unit knows its own by the room that it has.
    pub last_frame: usize,
    /// Units pass it on in a register, so it is only here on the way in and out.
    pub ration: u64,
    /// The first argument of each helper.
    pub visit: usize,
    /// What the write barrier has found, for the heap's own list.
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
            ration: 0,
            visit: 0,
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
pub struct Surroundings {
    pub helpers: Helpers,
    pub globals: usize,
    pub field_caches: usize,
}

/// The addresses of the functions of these names in `machine/tier.rs`.
#[derive(Clone, Copy, Default)]
pub struct Helpers {
    pub leave: usize,
    pub attempt: usize,
    pub glance: usize,
}

/// A place where a unit can leave. Its own code stores the live registers.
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
    /// The applier for so many arguments, if it is for want of that.
    pub lacking_applier: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Reason {
    /// The instruction is the machine's to run, this time or always.
    Declined,
    /// The instruction has met a case that the unit was compiled without.
    Unforeseen,
    /// Paths join here, and a register that is a float on one of them is not on this one.
    NoFloat,
    /// These two are the machine's traps of the same names.
    Checkpoint,
    Mismatch(usize),
    /// The frame that starts `offset` slots up has left.
    Calling {
        offset: u32,
    },
}
