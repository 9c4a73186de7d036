//! What the inner loop leaves out: big numbers, strings, records of new shapes, input and output.

use smallvec::SmallVec;

use super::Machine;
use crate::diagnostic::FailureKind;
use crate::eval::bytecode::{Instruction, Register, Run};
use crate::eval::contrast::{BYTES_NEEDED, contrast};
use crate::eval::image::Extension;
use crate::eval::show::{show, show_start};
use crate::eval::strings::BYTES_PER_STEP;
use crate::eval::value::{Header, Kind, Value};
use crate::eval::{Fault, Host};
use crate::ir::Primitive;
use crate::number::{Domain, Operation};

type Values = SmallVec<[Value; 8]>;

impl Machine {
    fn get(&self, register: Register) -> Value {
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
        let reads_input =
            matches!(self.image.code[self.address], Instruction::Primitive { primitive: Primitive::ReadAll, .. });
        match outcome {
            Err(Fault::OutOfMemory) if !reads_input => {
                self.collect(self.live_registers(), 0, true)?;
                self.attempt(host)
            }
            outcome => outcome,
        }
    }

    /// Runs the present instruction without a collection. It reads only the instruction's operands from the frame.
    pub(super) fn attempt(&mut self, host: &mut dyn Host) -> Result<(), Fault> {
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
            I::ToFloat { domain, to, a } => (Primitive::ToFloat(domain), to, a, self.get(a)),
            I::Compare { to, a, b } => (Primitive::Compare, to, a, self.get(b)),
            I::GetElement { to, index, array } => (Primitive::GetElement, to, index, self.get(array)),
            I::Push { to, from, array } => (Primitive::Push, to, from, self.get(array)),
            I::SetElement { to, index, from, array } => {
                return self.give(to, Primitive::SetElement, [index, from, array].map(|one| self.get(one)), host);
            }
            I::Primitive { primitive, to, operands } => {
                return self.give(to, primitive, operands.map(|one| self.get(one)), host);
            }
            I::Fail { operands, is_stop } => {
                let failure = self.failure(operands);
                if let (true, FailureKind::Fail(message)) = (is_stop, &failure) {
                    host.last_words(message);
                }
                return Err(Fault::Failure(failure));
            }
            other => return self.attempt_other(other),
        };
        self.give(to, primitive, [self.get(a), b, b], host)
    }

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

    fn attempt_other(&mut self, instruction: Instruction) -> Result<(), Fault> {
        use Instruction as I;
        let mut next = self.address + 1;
        match instruction {
            I::JumpIfLess { a, b, target } | I::JumpIfAtLeast { a, b, target } => {
                let is_less = self.heap.compare(self.get(a), self.get(b), &mut self.budget)?.is_lt();
                next = if is_less == matches!(instruction, I::JumpIfLess { .. }) { target as usize } else { next };
            }
            I::JumpIfEqual { a, b, target } | I::JumpIfUnequal { a, b, target } => {
                let is_equal = self.heap.equal(self.get(a), self.get(b), &mut self.budget)?;
                next = if is_equal == matches!(instruction, I::JumpIfEqual { .. }) { target as usize } else { next };
            }
            I::SetPart { object, index, from } => self.heap.set_part(self.get(object), index as usize, self.get(from)),
            I::SetField { record, label, from } => {
                self.heap.set_part(self.get(record), self.field_index(self.get(record), label), self.get(from))
            }
            I::GetField { record, cache, .. } => {
                let record = self.get(record);
                let index = self.field_index(record, self.image.field_caches[cache as usize].label);
                let cache = &mut self.image.field_caches[cache as usize];
                (cache.header, cache.index, next) = (self.heap.header(record).0, index, self.address);
            }
            I::Extend { to, shape, cache, operands } => {
                let operands: Values = operands.of(&self.image.pool).iter().map(|&operand| self.get(operand)).collect();
                self.image.field_caches[cache as usize].header = self.heap.header(operands[0]).0;
                self.stack[self.base + to as usize] = self.extend(operands[0], shape, &operands[1..])?;
            }
            other => unreachable!("the inner loop runs {other:?}"),
        }
        self.address = next;
        Ok(())
    }

    fn failure(&mut self, operands: Run) -> FailureKind {
        match *operands.of(&self.image.pool) {
            [message] => FailureKind::Fail(self.heap.text(self.get(message)).into_owned()),
            [left, right] => {
                let sides = [left, right].map(|side| self.get(side));
                // If a side is too large to show, the assertion has failed all the same.
                let [left, right] =
                    sides.map(|side| show_start(&self.heap, &self.image, side, BYTES_NEEDED, &mut self.budget).ok());
                FailureKind::Assertion(left.zip(right).map(|(left, right)| contrast(&left, &right)))
            }
            _ => FailureKind::Assertion(None),
        }
    }

    fn field_index(&self, record: Value, label: u32) -> usize {
        debug_assert!(self.heap.header(record).is(Kind::Record), "expected a record");
        self.image.field_index(self.heap.header(record).id(), label).expect("a checked record has the field")
    }

    fn extend(&mut self, record: Value, added: u32, values: &[Value]) -> Result<Value, Fault> {
        let old = self.heap.header(record).id();
        let old_count = self.image.shapes[old as usize].len();
        let Extension { shape, sources } = self.image.extension(old, added);
        let field = |&source: &usize| {
            if source < old_count { self.heap.part(record, source) } else { values[source - old_count] }
        };
        let fields: Values = sources.iter().map(field).collect();
        self.heap.make(Header::class(Kind::Record, *shape), &fields)
    }

    fn primitive(&mut self, primitive: Primitive, [a, b, c]: [Value; 3], host: &mut dyn Host) -> Result<Value, Fault> {
        use Primitive as P;
        let (heap, budget) = (&mut self.heap, &mut self.budget);
        match primitive {
            P::Calculate(..)
            | P::Round(..)
            | P::ToFloat(_)
            | P::ToRational(_)
            | P::Magnitude
            | P::Numerator
            | P::Denominator
            | P::SquareRoot
            | P::Exponent => heap.calculate(primitive, a, b, budget),
            P::Test(..) | P::Equal | P::Same | P::Not | P::Length | P::ElementCount => {
                unreachable!("{primitive:?} has an instruction that needs no help")
            }
            P::Compare => Ok(Value::small((heap.compare(a, b, budget)? as i64 + 1) as u64)),
            P::Sort => heap.sort(a, b, budget),
            P::Concat => heap.concatenate(a, b),
            P::Display if heap.is_string(a) => Ok(a),
            P::Show | P::ShowScalar | P::Display => {
                let text = show(heap, &self.image, a, budget)?;
                heap.make_text(&text)
            }
            P::Arguments => heap.make_text_list(host.arguments().iter().map(String::as_str)),
            P::ReadAll => heap.make_text(&host.read_all(heap.room()).map_err(Fault::Io)?),
            P::PrintLine => {
                budget.spend(heap.byte_length(a) / BYTES_PER_STEP)?;
                host.print_line(&heap.text(a)).map(|()| Value::UNIT).map_err(Fault::Io)
            }
            P::Contains => Ok(Value::bool(heap.search(a, b, budget)?.is_some())),
            P::Search => Ok(Value::whole(heap.search(a, b, budget)?.map_or(-1, |position| position as i64))),
            P::Slice => heap.cut([a, b, c], budget),
            P::Character => {
                let character = char::from_u32(a.as_small() as u32).expect("the library has tested the number");
                heap.make_text(character.encode_utf8(&mut [0; 4]))
            }
            P::Chars
            | P::Split
            | P::Trim
            | P::Words
            | P::Lower
            | P::Upper
            | P::Code
            | P::IsDigits
            | P::IsLiteral
            | P::ParseDigits
            | P::ParseFloat
            | P::ParseRational => heap.read_text(primitive, a, b, budget),
            P::Find => heap.find(a, b, budget),
            P::Insert => heap.insert(a, b, c, budget),
            P::Delete => heap.delete(a, b, budget),
            P::Allocate => heap.make_array(a),
            P::Filled => heap.make_filled(a, b, budget),
            P::GetElement => heap.element(a, b),
            P::SetElement => heap.set_element(a, b, c).map(|()| Value::UNIT),
            P::Push => heap.push(a, b).map(|()| Value::UNIT),
            P::DropLast => {
                heap.drop_last(a);
                Ok(Value::UNIT)
            }
            P::RunTest => self.run_test(a, b, host).map(|()| Value::UNIT),
        }
    }
}
