//! What the inner loop leaves out: big numbers, strings, records of new shapes, input and output.

use smallvec::SmallVec;

use super::Machine;
use crate::diagnostic::FailureKind;
use crate::eval::bytecode::{Instruction, Register};
use crate::eval::show::show;
use crate::eval::value::{Header, Kind, Value};
use crate::eval::{Fault, Host};
use crate::ir::Primitive;
use crate::number::{Domain, Literal, Operation};

/// How to make one kind of extended record.
pub struct Extension {
    shape: u32,
    /// For each field, its position among the old fields followed by the new ones.
    sources: Vec<usize>,
}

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
        // Nothing collects during an instruction, so one that lacks room may fit after a collection.
        let reads_input =
            matches!(self.image.code[self.address], Instruction::Primitive { primitive: Primitive::ReadAll, .. });
        match self.attempt(host) {
            Err(Fault::OutOfMemory) if !reads_input => {
                self.collect(self.live_registers(), 0, true)?;
                self.attempt(host)
            }
            outcome => outcome,
        }
    }

    fn attempt(&mut self, host: &mut dyn Host) -> Result<(), Fault> {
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
            I::Primitive { primitive, to, a, b } => (primitive, to, a, self.get(b)),
            other => return self.attempt_other(other),
        };
        self.stack[self.base + to as usize] = self.primitive(primitive, self.get(a), b, host)?;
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
                (cache.header, cache.index, next) = (self.heap.header(record).0, index as u32, self.address);
            }
            I::Extend { to, shape, operands } => {
                let operands: Values = operands.of(&self.image.pool).iter().map(|&operand| self.get(operand)).collect();
                self.stack[self.base + to as usize] = self.extend(operands[0], shape, &operands[1..])?;
            }
            I::Fail { message } => {
                let message = message.map(|message| self.heap.text(self.get(message)).into_owned());
                return Err(Fault::Failure(message.map_or(FailureKind::Assertion, FailureKind::Fail)));
            }
            other => unreachable!("the inner loop runs {other:?}"),
        }
        self.address = next;
        Ok(())
    }

    fn field_index(&self, record: Value, label: u32) -> usize {
        debug_assert!(self.heap.header(record).is(Kind::Record), "expected a record");
        self.image.field_index(self.heap.header(record).id(), label).expect("a checked record has the field")
    }

    fn extend(&mut self, record: Value, added: u32, values: &[Value]) -> Result<Value, Fault> {
        let (image, old) = (&mut self.image, self.heap.header(record).id());
        let old_count = image.shapes[old as usize].len();
        let Extension { shape, sources } = self.extensions.entry((old, added)).or_insert_with(|| {
            let labels = image.shapes[old as usize].iter().chain(&image.shapes[added as usize]);
            let by_name: std::collections::BTreeMap<_, _> =
                labels.enumerate().map(|(source, &label)| (&image.labels[label as usize], (label, source))).collect();
            let (labels, sources): (Vec<u32>, _) = by_name.into_values().unzip();
            Extension { shape: image.shape(labels.into()), sources }
        });
        let field = |&source: &usize| {
            if source < old_count { self.heap.part(record, source) } else { values[source - old_count] }
        };
        let fields: Values = sources.iter().map(field).collect();
        self.heap.make(Header::class(Kind::Record, *shape), &fields)
    }

    fn primitive(&mut self, primitive: Primitive, a: Value, b: Value, host: &mut dyn Host) -> Result<Value, Fault> {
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
            P::Test(..) | P::Equal | P::Same | P::Not => unreachable!("{primitive:?} is compiled as a jump"),
            P::Compare => Ok(Value::small((heap.compare(a, b, budget)? as i64 + 1) as u64)),
            P::Concat => heap.concatenate(a, b),
            P::Length => Ok(heap.character_count(a)),
            P::Display if heap.is_string(a) => Ok(a),
            P::Show | P::ShowScalar | P::Display => {
                let text = show(heap, &self.image, a, budget)?;
                heap.make_text(&text)
            }
            P::Arguments => heap.make_text_list(host.arguments().iter().rev().map(String::as_str)),
            P::ReadAll => heap.make_text(&host.read_all(heap.room()).map_err(Fault::Io)?),
            P::PrintLine
            | P::Chars
            | P::Split
            | P::Contains
            | P::Trim
            | P::IsDigits
            | P::IsLiteral
            | P::ParseDigits
            | P::ParseFloat
            | P::ParseRational => self.read_text(primitive, a, b, host),
        }
    }

    /// The primitives that go through a whole string.
    fn read_text(&mut self, primitive: Primitive, a: Value, b: Value, host: &mut dyn Host) -> Result<Value, Fault> {
        let heap = &mut self.heap;
        self.budget.spend((heap.byte_length(b) + if a == b { 0 } else { heap.byte_length(a) }) / 64)?;
        let text = heap.text(b);
        match primitive {
            Primitive::PrintLine => host.print_line(&text).map(|()| Value::UNIT).map_err(Fault::Io),
            Primitive::Contains => Ok(Value::bool(text.contains(&*heap.text(a)))),
            Primitive::IsDigits => Ok(Value::bool(!text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit()))),
            Primitive::IsLiteral => Ok(Value::bool(Literal::read(&text).is_some())),
            Primitive::ParseDigits | Primitive::ParseFloat | Primitive::ParseRational => {
                let domain = match primitive {
                    Primitive::ParseDigits => Domain::Nat,
                    Primitive::ParseFloat => Domain::Float,
                    _ => heap.afford_reducing(4 * text.len(), &mut self.budget).map(|()| Domain::Rational)?,
                };
                let number = Literal::read(&text).expect("the library has tested the text").value(domain);
                heap.make_number(number)
            }
            _ => {
                let text = text.into_owned();
                match primitive {
                    Primitive::Trim => heap.make_text(text.trim()),
                    Primitive::Chars => {
                        heap.make_text_list(text.char_indices().rev().map(|(at, c)| &text[at..at + c.len_utf8()]))
                    }
                    _ => {
                        let separator = heap.text(a);
                        if !heap.has_room_for_texts(text.matches(&*separator).count()) {
                            return Err(Fault::OutOfMemory);
                        }
                        let pieces: Vec<&str> = text.split(&*separator).collect();
                        heap.make_text_list(pieces.into_iter().rev())
                    }
                }
            }
        }
    }
}
