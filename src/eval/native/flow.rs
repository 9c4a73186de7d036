//! Which registers a region uses, and which of them are live at each instruction.

use std::ops::{BitAnd, BitOr, Sub};

use smallvec::{SmallVec, smallvec};

use super::context::MOST_REGISTERS;
use crate::eval::bytecode::image::{Image, Region};
use crate::eval::bytecode::{Instruction as I, Passed, Register};

/// The work of compiling one instruction, where storing one live register at an exit counts as 1.
const WEIGHT_OF_INSTRUCTION: usize = 8;
/// A heavier region would take too much time and memory to compile. The loops in it can still be.
const HEAVIEST: usize = 60_000;

pub type Registers = SmallVec<[Register; 4]>;

/// Some of a region's registers, by their positions in [`Flow::scope`].
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Set(u128);

impl Set {
    pub fn of(position: usize) -> Self {
        Self(1 << position)
    }

    pub fn has(self, position: usize) -> bool {
        self.0 >> position & 1 == 1
    }

    pub fn positions(self) -> impl Iterator<Item = usize> {
        let rests = std::iter::successors(Some(self.0), |bits| Some(bits & bits.wrapping_sub(1)));
        rests.take_while(|&bits| bits != 0).map(|bits| bits.trailing_zeros() as usize)
    }
}

impl BitOr for Set {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for Set {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Sub for Set {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

pub struct Flow<'a> {
    pub region: &'a Region,
    /// The registers that it reads or writes, in order. Any others stay in the frame.
    pub scope: Vec<Register>,
    live: Vec<Set>,
    /// What the code after a loop may read.
    live_outside: Set,
    is_repeated: Vec<bool>,
}

impl<'a> Flow<'a> {
    /// `None` if the region is too large.
    pub fn new(image: &Image, region: &'a Region) -> Option<Self> {
        if (region.end - region.start) as usize > HEAVIEST / WEIGHT_OF_INSTRUCTION {
            return None;
        }
        let addresses = region.start as usize..region.end as usize;
        let uses: Vec<_> = addresses.clone().map(|address| uses(image, image.code[address])).collect();
        let parameters = (1..region.top).filter(|_| region.is_function);
        let mut scope: Vec<Register> =
            uses.iter().flat_map(|(read, written)| read.iter().chain(written)).copied().chain(parameters).collect();
        scope.sort_unstable();
        scope.dedup();
        if scope.len() > MOST_REGISTERS {
            return None;
        }
        let (live, is_repeated) = (vec![Set::default(); uses.len()], vec![false; uses.len()]);
        let mut flow = Self { region, scope, live, live_outside: Set::default(), is_repeated };
        let is_in_use = |register: &&Register| **register < region.top && !region.holes.contains(register);
        flow.live_outside = flow.set(flow.scope.iter().filter(is_in_use));

        let mut is_settled = false;
        while !std::mem::replace(&mut is_settled, true) {
            for (address, (read, written)) in addresses.clone().zip(&uses).rev() {
                let later = successors(image, address).into_iter().map(|next| flow.live_at(next));
                let live = (later.fold(Set::default(), Set::bitor) - flow.set(written)) | flow.set(read);
                is_settled &= std::mem::replace(&mut flow.live[address - addresses.start], live) == live;
            }
        }
        for instruction in &image.code[addresses.clone()] {
            if let &I::Repeat { target } = instruction
                && flow.contains(target as usize)
            {
                flow.is_repeated[target as usize - addresses.start] = true;
            }
        }
        (flow.weight() <= HEAVIEST).then_some(flow)
    }

    /// How much work it is to compile.
    pub fn weight(&self) -> usize {
        self.live.iter().map(|live| WEIGHT_OF_INSTRUCTION + live.0.count_ones() as usize).sum()
    }

    /// How many instructions the machine runs for one entry, if each branch is as likely as any other and no loop repeats.
    pub fn usual_length(&self, image: &Image) -> f64 {
        let (start, mut lengths) = (self.region.start as usize, vec![0.0; self.live.len()]);
        for index in (0..lengths.len()).rev() {
            let mut later = successors(image, start + index);
            later.retain(|next| *next > start + index && self.contains(*next));
            lengths[index] =
                1.0 + later.iter().map(|next| lengths[next - start]).sum::<f64>() / later.len().max(1) as f64;
        }
        lengths[0]
    }

    fn set<'r>(&self, registers: impl IntoIterator<Item = &'r Register>) -> Set {
        registers.into_iter().map(|&register| Set::of(self.position(register))).fold(Set::default(), Set::bitor)
    }

    pub fn position(&self, register: Register) -> usize {
        self.scope.binary_search(&register).expect("the region uses the register")
    }

    pub fn contains(&self, address: usize) -> bool {
        (self.region.start as usize..self.region.end as usize).contains(&address)
    }

    /// The registers that are live before the instruction at `address` runs.
    pub fn live_at(&self, address: usize) -> Set {
        if self.contains(address) { self.live[address - self.region.start as usize] } else { self.live_outside }
    }

    /// Whether a loop starts at `address`.
    pub fn is_repeated(&self, address: usize) -> bool {
        self.is_repeated[address - self.region.start as usize]
    }

    /// How many values a caller passes. A loop finds all of its own in the frame.
    pub fn parameters(&self) -> usize {
        if self.region.is_function { self.region.top as usize - 1 } else { 0 }
    }
}

/// The registers that hold what a call passes: its arguments, and then perhaps a closure.
pub fn passed_by(image: &Image, call: I) -> Registers {
    let taken_by = |start: u32| image.region_at(start as usize).expect("a function starts there").top - 1;
    let (count, offset, passed): (u32, u32, Passed) = match call {
        I::Call { start, offset, passed, .. } => (taken_by(start), offset, passed),
        I::TailCall { start, passed } => (taken_by(start), 0, passed),
        I::Apply { count, offset, passed, .. } => (count + 1, offset, passed),
        I::TailApply { count, passed } => (count + 1, 0, passed),
        other => unreachable!("{other:?} is no call"),
    };
    (0..count).map(|index| passed.get(index as usize).copied().unwrap_or(offset + 1 + index)).collect()
}

/// The registers that an instruction reads, and the one that it writes.
pub fn uses(image: &Image, instruction: I) -> (Registers, Option<Register>) {
    let (read, written): (&[Register], _) = match instruction {
        I::Load { to, .. } | I::LoadGlobal { to, .. } | I::Resume { to, .. } => (&[], Some(to)),
        I::Move { to, from: a }
        | I::AddSmall { to, a, .. }
        | I::SubtractSmall { to, a, .. }
        | I::MultiplySmall { to, a, .. }
        | I::DivideSmall { to, a, .. }
        | I::RemainderSmall { to, a, .. }
        | I::DivideByPowerOfTwo { to, a, .. }
        | I::RemainderByPowerOfTwo { to, a, .. }
        | I::SquareRoot { to, a }
        | I::ToFloat { to, a, .. }
        | I::GetPart { to, object: a, .. }
        | I::GetField { to, record: a, .. }
        | I::Make1 { to, parts: [a], .. } => (&[a], Some(to)),
        I::Add { to, a, b }
        | I::Subtract { to, a, b }
        | I::SubtractSigned { to, a, b }
        | I::Multiply { to, a, b }
        | I::Divide { to, a, b }
        | I::Remainder { to, a, b }
        | I::Bits { to, a, b, .. }
        | I::AddFloat { to, a, b }
        | I::SubtractFloat { to, a, b }
        | I::MultiplyFloat { to, a, b }
        | I::DivideFloat { to, a, b }
        | I::Compare { to, a, b }
        | I::GetByte { to, offset: a, text: b }
        | I::GetElement { to, index: a, array: b }
        | I::Push { to, from: a, array: b }
        | I::Make2 { to, parts: [a, b], .. } => (&[a, b], Some(to)),
        I::Primitive { to, operands: [a, b, c], .. }
        | I::SetElement { to, index: a, from: b, array: c }
        | I::Make3 { to, parts: [a, b, c], .. } => (&[a, b, c], Some(to)),
        I::Make { to, parts: run, .. }
        | I::MakeClosure { to, captured: run, .. }
        | I::Extend { to, operands: run, .. } => (run.of(&image.pool), Some(to)),
        I::StoreGlobal { from: a, .. }
        | I::JumpIfLessSmall { a, .. }
        | I::JumpIfAtLeastSmall { a, .. }
        | I::JumpIfIs { a, .. }
        | I::JumpIfIsNot { a, .. }
        | I::JumpIfTag { subject: a, .. }
        | I::JumpByTag { subject: a, .. }
        | I::Return { from: a } => (&[a], None),
        I::JumpIfLess { a, b, .. }
        | I::JumpIfAtLeast { a, b, .. }
        | I::JumpByFloatLess { a, b, .. }
        | I::JumpByFloatAtLeast { a, b, .. }
        | I::JumpIfEqual { a, b, .. }
        | I::JumpIfUnequal { a, b, .. }
        | I::SetPart { object: a, from: b, .. }
        | I::SetField { record: a, from: b, .. } => (&[a, b], None),
        I::Fail { operands, .. } => (operands.of(&image.pool), None),
        I::Call { .. } | I::TailCall { .. } | I::Apply { .. } | I::TailApply { .. } => {
            return (passed_by(image, instruction), None);
        }
        I::Count { .. } | I::Jump { .. } | I::Repeat { .. } | I::ApplyRest | I::Halt => (&[], None),
    };
    (read.into(), written)
}

fn successors(image: &Image, address: usize) -> SmallVec<[usize; 2]> {
    match image.code[address] {
        I::Jump { target } | I::Repeat { target } => smallvec![target as usize],
        I::JumpByTag { targets, .. } => targets.of(&image.pool).iter().map(|&target| target as usize).collect(),
        I::Return { .. } | I::TailCall { .. } | I::TailApply { .. } | I::Fail { .. } => smallvec![],
        I::Call { .. } | I::MakeClosure { .. } => smallvec![address + 1],
        mut other => other.target_mut().map(|target| *target as usize).into_iter().chain([address + 1]).collect(),
    }
}
