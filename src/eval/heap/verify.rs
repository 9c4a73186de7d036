//! The check of the whole heap that its stress mode makes.

use super::Heap;
use crate::eval::value::{Header, Kind, Value};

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
