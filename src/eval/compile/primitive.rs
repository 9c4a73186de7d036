//! The instructions for primitives: arithmetic, and comparisons as jumps.

use super::Compiler;
use super::operand::Source;
use super::operation::Output;
use crate::eval::bytecode::image::Fact;
use crate::eval::bytecode::{Instruction as I, Register};
use crate::eval::data::array;
use crate::eval::value::Value;
use crate::ir::{Atom, Primitive, Representation};
use crate::number::{Comparison, Domain, Operation};

impl Compiler<'_> {
    pub(super) fn primitive(&mut self, result: Output, primitive: Primitive, operands: &[Atom]) {
        let (mut first, mut last) = (operands[0], operands[operands.len() - 1]);
        if matches!((primitive, first), (Primitive::Calculate(Operation::Add | Operation::Multiply, _), Atom::Whole(_)))
        {
            (first, last) = (last, first);
        }
        let a = self.register(first);
        if let (Primitive::Calculate(operation, domain), Atom::Whole(b)) = (primitive, last)
            && let Some(instruction) = with_constant(operation, domain, a, b)
        {
            return self.produce(result, instruction);
        }
        let c = if operands.len() == 1 { a } else { self.register(last) };
        let b = if let [_, middle, _] = *operands { self.register(middle) } else { c };
        if matches!(primitive, Primitive::Compare | Primitive::Equal | Primitive::Same | Primitive::Test(..)) {
            self.note_comparison(operands);
        }
        match comparison(primitive, a, b) {
            Some(test) => self.materialize(result, test),
            None => self.produce(result, |to| with_registers(primitive, to, [a, b, c])),
        }
    }

    /// Notes what kind of values the next instruction compares.
    pub(super) fn note_comparison(&mut self, operands: &[Atom]) {
        use Representation::{Data, Float, List, Rational, Record, String, Tuple};
        let fact = |&operand: &Atom| match self.program.representation(operand) {
            Float => Some(Fact::ComparesFloats),
            String => Some(Fact::ComparesStrings),
            Rational | List | Tuple(_) | Record(_) | Data(_) => Some(Fact::ComparesObjects),
            _ => None,
        };
        self.assembler.fact = operands.iter().find_map(fact).unwrap_or_default();
    }

    /// The outcome of a conditional jump, as a Boolean.
    fn materialize(&mut self, result: Output, test: I) {
        let (holds, done) = (self.assembler.mark(), self.assembler.mark());
        self.jump_if(test, holds);
        let to = self.home(result);
        self.load(to, Source::Immediate(Value::FALSE));
        self.emit(I::Jump { target: done.pending() });
        self.assembler.place(holds);
        self.load(to, Source::Immediate(Value::TRUE));
        self.assembler.place(done);
    }
}

fn with_constant(operation: Operation, domain: Domain, a: Register, b: i64) -> Option<impl FnOnce(Register) -> I> {
    let by_power_of_two = b > 0 && b.cast_unsigned().is_power_of_two();
    let (instruction, b): (fn(Register, Register, Value) -> I, _) = match operation {
        Operation::Add => (|to, a, b| I::AddSmall { to, a, b }, b),
        Operation::Subtract if domain == Domain::Int => (|to, a, b| I::AddSmall { to, a, b }, -b),
        Operation::Subtract => (|to, a, b| I::SubtractSmall { to, a, b }, b),
        Operation::Multiply => (|to, a, b| I::MultiplySmall { to, a, b }, b),
        Operation::Divide if by_power_of_two => (|to, a, b| I::DivideByPowerOfTwo { to, a, b }, b),
        Operation::Remainder if by_power_of_two => (|to, a, b| I::RemainderByPowerOfTwo { to, a, b }, b),
        Operation::Divide => (|to, a, b| I::DivideSmall { to, a, b }, b),
        Operation::Remainder => (|to, a, b| I::RemainderSmall { to, a, b }, b),
        Operation::Power | Operation::Bits(_) => return None,
    };
    Some(move |to| instruction(to, a, Value::whole(b)))
}

fn with_registers(primitive: Primitive, to: Register, operands @ [a, b, c]: [Register; 3]) -> I {
    use Domain::{Float, Int, Nat};
    use Operation::{Add, Divide, Multiply, Remainder, Subtract};
    match primitive {
        Primitive::Calculate(Add, Nat | Int) => I::Add { to, a, b },
        Primitive::Calculate(Subtract, Nat) => I::Subtract { to, a, b },
        Primitive::Calculate(Subtract, Int) => I::SubtractSigned { to, a, b },
        Primitive::Calculate(Multiply, Nat | Int) => I::Multiply { to, a, b },
        Primitive::Calculate(Divide, Nat | Int) => I::Divide { to, a, b },
        Primitive::Calculate(Remainder, Nat | Int) => I::Remainder { to, a, b },
        Primitive::Calculate(Operation::Bits(bitwise), _) => I::Bits { bitwise, to, a, b },
        Primitive::Calculate(Add, Float) => I::AddFloat { to, a, b },
        Primitive::Calculate(Subtract, Float) => I::SubtractFloat { to, a, b },
        Primitive::Calculate(Multiply, Float) => I::MultiplyFloat { to, a, b },
        Primitive::Calculate(Divide, Float) => I::DivideFloat { to, a, b },
        Primitive::SquareRoot => I::SquareRoot { to, a },
        Primitive::ToFloat(domain @ (Nat | Int)) => I::ToFloat { domain, to, a },
        Primitive::Compare => I::Compare { to, a, b },
        Primitive::Numerator => I::GetPart { to, object: a, index: 0 },
        Primitive::Denominator => I::GetPart { to, object: a, index: 1 },
        Primitive::ElementCount => I::GetPart { to, object: a, index: array::LENGTH as u32 },
        // The length in characters is the second part of every kind of string.
        Primitive::Length => I::GetPart { to, object: a, index: 1 },
        Primitive::UnitAt => I::GetByte { to, offset: a, text: b },
        Primitive::GetElement => I::GetElement { to, index: a, array: b },
        Primitive::SetElement => I::SetElement { to, index: a, from: b, array: c },
        Primitive::Push => I::Push { to, from: a, array: b },
        _ => I::Primitive { primitive, to, operands },
    }
}

/// A jump, with no target yet, that is taken when a comparison holds.
pub fn comparison(primitive: Primitive, a: Register, b: Register) -> Option<I> {
    use Comparison::{Greater, GreaterEqual, Less, LessEqual};
    let target = 0;
    Some(match primitive {
        Primitive::Test(Greater, domain) => return comparison(Primitive::Test(Less, domain), b, a),
        Primitive::Test(LessEqual, domain) => return comparison(Primitive::Test(GreaterEqual, domain), b, a),
        Primitive::Test(Less, Domain::Float) => I::JumpByFloatLess { holds: true, a, b, target },
        Primitive::Test(GreaterEqual, Domain::Float) => I::JumpByFloatAtLeast { holds: true, a, b, target },
        Primitive::Test(Less, _) => I::JumpIfLess { a, b, target },
        Primitive::Test(GreaterEqual, _) => I::JumpIfAtLeast { a, b, target },
        Primitive::Equal | Primitive::Same => I::JumpIfEqual { a, b, target },
        Primitive::Not => I::JumpIfIs { a, b: Value::FALSE, target },
        _ => return None,
    })
}

/// Like [`comparison`], for a second operand that is an immediate value.
pub fn comparison_with(primitive: Primitive, a: Register, b: Value) -> Option<I> {
    let (next, target) = (Value(b.0.wrapping_add(Value::small(1).0)), 0);
    Some(match primitive {
        Primitive::Equal | Primitive::Same => I::JumpIfIs { a, b, target },
        Primitive::Test(Comparison::Less, _) => I::JumpIfLessSmall { a, b, target },
        Primitive::Test(Comparison::LessEqual, _) => I::JumpIfLessSmall { a, b: next, target },
        Primitive::Test(Comparison::GreaterEqual, _) => I::JumpIfAtLeastSmall { a, b, target },
        Primitive::Test(Comparison::Greater, _) => I::JumpIfAtLeastSmall { a, b: next, target },
        _ => return None,
    })
}
