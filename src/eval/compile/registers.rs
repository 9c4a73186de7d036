//! Linear-scan allocation of a frame's registers. The lowest free one is taken, which keeps frames
//! small and soon overwrites a dead value that would otherwise outlive its use.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use crate::eval::bytecode::Register;

pub struct Registers {
    /// One past the highest register in use. Register 0 holds the return address.
    top: Register,
    high_water: Register,
    /// Free registers below `top`.
    holes: BTreeSet<Register>,
    expiries: BinaryHeap<Reverse<(u32, Register)>>,
}

impl Default for Registers {
    fn default() -> Self {
        Self { top: 1, high_water: 1, holes: BTreeSet::new(), expiries: BinaryHeap::new() }
    }
}

impl Registers {
    pub fn top(&self) -> Register {
        self.top
    }

    pub fn holes(&self) -> impl Iterator<Item = Register> {
        self.holes.iter().copied()
    }

    pub fn high_water(&self) -> Register {
        self.high_water
    }

    /// Takes a register until the statement at position `last_use` has read its operands.
    pub fn take(&mut self, last_use: u32) -> Register {
        let register = self.holes.pop_first().unwrap_or(self.top);
        self.top = self.top.max(register + 1);
        self.high_water = self.high_water.max(self.top);
        self.expiries.push(Reverse((last_use, register)));
        register
    }

    /// Frees the registers that nothing after `position` reads.
    pub fn expire(&mut self, position: u32) {
        while let Some(&Reverse((last_use, register))) = self.expiries.peek()
            && last_use <= position
        {
            self.expiries.pop();
            self.holes.insert(register);
        }
        while self.holes.remove(&(self.top - 1)) {
            self.top -= 1;
        }
    }
}
