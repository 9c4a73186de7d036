//! The heap's stress mode, for tests. Collections come early, objects always move, what is left
//! behind is poisoned, and every object and root is verified. So a value that the machine holds
//! where the collector cannot see it does harm at once.

use super::heap::Heap;
use super::value::{Header, Kind, Value};

/// In free words of the heap: as a value, an object far outside it; as a header, no kind at all.
pub const POISON: u64 = 0x7EAD_7EAD_7EAD_7EAD;
/// In dead slots of the stack, which must hold valid values.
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

    /// An object to put before the survivors, of another size each time.
    pub fn spacer(self) -> impl Iterator<Item = u64> {
        let size = 1 + self.collections % 3;
        let header = Header::new(Header::class(Kind::Tuple, 0), size);
        std::iter::once(header.0).chain(std::iter::repeat_n(DEAD_SLOT.0, size))
    }
}

impl Heap {
    /// Panics unless the words in use are a row of whole objects, every value in them or among the
    /// `roots` is sound, and every young object that an old one holds is remembered.
    pub fn verify(&self, roots: &[&mut [Value]]) {
        let (mut is_object, mut objects, mut address) = (vec![false; self.top], Vec::new(), 0);
        while address < self.top {
            let header = Header(self.words[address]);
            assert!(header.kind() != Kind::Moved && header.size() > 0, "a bad header at {address}");
            is_object[address] = true;
            objects.push(Value::object(address));
            address += 1 + header.size();
        }
        assert_eq!(address, self.top, "the last object ends where the heap does");

        let is_sound = |value: Value| !value.is_object() || is_object.get(value.address()) == Some(&true);
        assert!(roots.iter().flat_map(|roots| roots.iter()).all(|&root| is_sound(root)), "a root is no object");
        for object in objects.into_iter().filter(|&object| self.header(object).holds_values()) {
            for (slot, part) in (object.address() + 1..).zip(self.body(object).iter().copied().map(Value)) {
                assert!(is_sound(part), "the word at {slot} is no object");
                let is_in_sight = self.is_young(object) || !self.is_young(part) || self.remembered.contains(&slot);
                assert!(is_in_sight, "the word at {slot} is not remembered");
            }
        }
    }
}
