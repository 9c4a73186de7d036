//! Running an instruction that the inner loop leaves out, with a collection if it needs room.

use smallvec::SmallVec;

use super::Machine;
use crate::eval::bytecode::records::Extension;
use crate::eval::bytecode::{Instruction, Register};
use crate::eval::value::{Header, Kind, Value};
use crate::eval::{Fault, Host};
use crate::ir::Primitive;
use crate::number::{Domain, Operation};

type Values = SmallVec<[Value; 8]>;

impl Machine {
    pub(super) fn get(&self, register: Register) -> Value {
        self.stack[self.base + register as usize]
    }

    /// Runs the present instruction, whatever its operands.
    pub(super) fn run_slowly(&mut self, host: &mut dyn Host) -> Result<(), Fault> {
        if self.heap.is_full() {
            self.collect(self.live_registers(), 0, false)?;
        }
        let outcome = self.attempt(host);
        self.retry(outcome, host)
    }

    /// Nothing collects during an instruction, so one that lacks room may fit after a collection.
    pub(super) fn retry(&mut self, outcome: Result<(), Fault>, host: &mut dyn Host) -> Result<(), Fault> {
        match outcome {
            Err(Fault::OutOfMemory) => {
                self.collect(self.live_registers(), 0, true)?;
                self.attempt(host)
            }
            outcome => outcome,
        }
    }

    /// Runs the present instruction without a collection. It reads only the instruction's operands from the frame.
    pub(super) fn attempt(&mut self, host: &mut dyn Host) -> Result<(), Fault> {
        self.tentatively(|machine| machine.perform(host))
    }

    /// Does `work` that will be tried again if it lacks room.
    #[inline(always)]
    pub(super) fn tentatively<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T, Fault>) -> Result<T, Fault> {
        let steps_left = self.budget.steps_left();
        let outcome = work(self);
        // How full the heap is differs between the tiers, so a try that lacks room takes no steps.
        if let Err(Fault::OutOfMemory) = outcome {
            self.budget.restore(steps_left);
        }
        outcome
    }

    fn perform(&mut self, host: &mut dyn Host) -> Result<(), Fault> {
        use Instruction as I;
        use Operation::{Add, Divide, Multiply, Remainder, Subtract};
        let [natural, whole] =
            [Domain::Nat, Domain::Int].map(|domain| move |operation| Primitive::Calculate(operation, domain));
        let (primitive, to, a, b) = match self.image.code[self.address] {
            I::Add { to, a, b } => (whole(Add), to, a, self.get(b)),
            I::AddSmall { to, a, b } => (whole(Add), to, a, b),
            I::Subtract { to, a, b } => (natural(Subtract), to, a, self.get(b)),
            I::SubtractSmall { to, a, b } => (natural(Subtract), to, a, b),
            I::SubtractSigned { to, a, b } => (whole(Subtract), to, a, self.get(b)),
            I::Multiply { to, a, b } => (whole(Multiply), to, a, self.get(b)),
            I::MultiplySmall { to, a, b } => (whole(Multiply), to, a, b),
            I::Divide { to, a, b } => (whole(Divide), to, a, self.get(b)),
            I::DivideSmall { to, a, b } | I::DivideByPowerOfTwo { to, a, b } => (whole(Divide), to, a, b),
            I::Remainder { to, a, b } => (whole(Remainder), to, a, self.get(b)),
            I::RemainderSmall { to, a, b } | I::RemainderByPowerOfTwo { to, a, b } => (whole(Remainder), to, a, b),
            I::Bits { bitwise, to, a, b } => (whole(Operation::Bits(bitwise)), to, a, self.get(b)),
            I::ToFloat { domain, to, a } => (Primitive::ToFloat(domain), to, a, self.get(a)),
            I::Compare { to, a, b } => (Primitive::Compare, to, a, self.get(b)),
            I::GetByte { to, offset, text } => (Primitive::UnitAt, to, offset, self.get(text)),
            I::GetElement { to, index, array } => (Primitive::GetElement, to, index, self.get(array)),
            I::Push { to, from, array } => (Primitive::Push, to, from, self.get(array)),
            I::SetElement { to, index, from, array } => {
                return self.give(to, Primitive::SetElement, [index, from, array].map(|one| self.get(one)), host);
            }
            I::Primitive { primitive, to, operands } => {
                return self.give(to, primitive, operands.map(|one| self.get(one)), host);
            }
            I::Fail { operands, is_stop } => return Err(Fault::from(self.failure(operands, is_stop, host)?)),
            other => return self.perform_other(other, host),
        };
        self.give(to, primitive, [self.get(a), b, b], host)
    }

    #[inline(never)]
    fn give(
        &mut self,
        to: Register,
        primitive: Primitive,
        operands: [Value; 3],
        host: &mut dyn Host,
    ) -> Result<(), Fault> {
        let result = self.primitive(primitive, operands, host)?;
        self.stack[self.base + to as usize] = result;
        self.address += 1;
        Ok(())
    }

    fn perform_other(&mut self, instruction: Instruction, host: &mut dyn Host) -> Result<(), Fault> {
        use Instruction as I;
        let mut next = self.address + 1;
        match instruction {
            I::JumpIfLess { a, b, target } | I::JumpIfAtLeast { a, b, target } => {
                let is_less = self.heap.compare(self.get(a), self.get(b), &mut self.budget.meter(host))?.is_lt();
                next = if is_less == matches!(instruction, I::JumpIfLess { .. }) { target as usize } else { next };
            }
            I::JumpIfEqual { a, b, target } | I::JumpIfUnequal { a, b, target } => {
                let is_equal = self.heap.equal(self.get(a), self.get(b), &mut self.budget.meter(host))?;
                next = if is_equal == matches!(instruction, I::JumpIfEqual { .. }) { target as usize } else { next };
            }
            I::SetPart { object, index, from } => self.heap.set_part(self.get(object), index as usize, self.get(from)),
            I::SetField { record, label, from } => {
                self.heap.set_part(self.get(record), self.field_index(self.get(record), label), self.get(from))
            }
            I::GetField { record, cache, .. } => {
                let record = self.get(record);
                let index = self.field_index(record, self.image.cached_labels[cache as usize]);
                let cache = &mut self.records.caches[cache as usize];
                (cache.header, cache.index, next) = (self.heap.header(record).0, index, self.address);
            }
            I::Extend { to, shape, cache, operands } => {
                let operands: Values = operands.of(&self.image.pool).iter().map(|&operand| self.get(operand)).collect();
                self.records.caches[cache as usize].header = self.heap.header(operands[0]).0;
                self.stack[self.base + to as usize] = self.extend(operands[0], shape, &operands[1..])?;
            }
            other => unreachable!("the inner loop runs {other:?}"),
        }
        self.address = next;
        Ok(())
    }

    fn field_index(&self, record: Value, label: u32) -> usize {
        debug_assert!(self.heap.header(record).is(Kind::Record), "expected a record");
        self.records
            .field_index(&self.image, self.heap.header(record).id(), label)
            .expect("a checked record has the field")
    }

    fn extend(&mut self, record: Value, added: u32, values: &[Value]) -> Result<Value, Fault> {
        let old = self.heap.header(record).id();
        let old_count = self.records.shapes.labels(old).len();
        let Extension { shape, sources } = self.records.extension(&self.image, old, added);
        let field = |&source: &usize| {
            if source < old_count { self.heap.part(record, source) } else { values[source - old_count] }
        };
        let fields: Values = sources.iter().map(field).collect();
        self.heap.make(Header::class(Kind::Record, *shape), &fields)
    }
}
