//! The heap's stress mode, for tests. Collections come early, objects always move, what is left
//! behind is poisoned, and every object and root is verified. So a value that the machine holds
//! where the collector cannot see it does harm at once.

use crate::eval::value::{Header, Kind, Value};

/// Fills the free words of the heap. Read as a value it is an object far outside the heap, and as a header it is
/// invalid.
pub const POISON: u64 = 0x7EAD_7EAD_7EAD_7EAD;
/// Fills the dead slots of the stack, which must hold valid values.
pub const DEAD_SLOT: Value = Value::small(0xDEAD_DEAD);

const MINORS_PER_MAJOR: usize = 7;

#[derive(Clone, Copy)]
pub struct Stress {
    /// How many words are allocated, or steps taken, between collections. With 0 the machine
    /// collects at every chance. But then nothing is young when it is stored, so only a larger
    /// number tests the write barrier.
    pub interval: usize,
    pub collections: usize,
}

impl Stress {
    pub fn wants_major(self) -> bool {
        self.collections.is_multiple_of(MINORS_PER_MAJOR)
    }

    /// A dummy object to put before the survivors. Its size differs each time, so that every survivor moves.
    pub fn spacer(self) -> impl Iterator<Item = u64> {
        let size = 1 + self.collections % 3;
        let header = Header::new(Header::class(Kind::Tuple, 0), size);
        std::iter::once(header.0).chain(std::iter::repeat_n(DEAD_SLOT.0, size))
    }
}
