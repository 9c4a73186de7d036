//! Arithmetic. The words of small numbers add, subtract and leave remainders as the numbers do.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{InstBuilder, Value as Word};

use super::Translator;
use crate::eval::bytecode::image::Fact;
use crate::eval::bytecode::{Instruction as I, Register};
use crate::eval::value::Value;
use crate::ir::{Care, Primitive};
use crate::number::{Bitwise, Domain, Rounding};

#[derive(Clone, Copy)]
enum Whole {
    Add,
    Subtract,
    /// Subtraction that stops at 0.
    SubtractNat,
    Multiply,
    Divide,
    Remainder,
    Bits(Bitwise),
}

#[derive(Clone, Copy)]
enum Operand {
    Register(Register),
    Constant(Value),
}

/// Every float of a smaller magnitude rounds to a small number.
const LEAST_BIG: f64 = (1_u64 << 62) as f64;

impl Translator<'_, '_> {
    /// Gives whether the instruction is one of arithmetic.
    pub(super) fn arithmetic(&mut self, instruction: I) -> bool {
        use Operand::{Constant, Register};
        let (operation, to, a, b) = match instruction {
            I::Add { to, a, b } => (Whole::Add, to, a, Register(b)),
            I::AddSmall { to, a, b } => (Whole::Add, to, a, Constant(b)),
            I::Subtract { to, a, b } => (Whole::SubtractNat, to, a, Register(b)),
            I::SubtractSmall { to, a, b } => (Whole::SubtractNat, to, a, Constant(b)),
            I::SubtractSigned { to, a, b } => (Whole::Subtract, to, a, Register(b)),
            I::Multiply { to, a, b } => (Whole::Multiply, to, a, Register(b)),
            I::MultiplySmall { to, a, b } => (Whole::Multiply, to, a, Constant(b)),
            I::Divide { to, a, b } => (Whole::Divide, to, a, Register(b)),
            I::DivideSmall { to, a, b } | I::DivideByPowerOfTwo { to, a, b } => (Whole::Divide, to, a, Constant(b)),
            I::Remainder { to, a, b } => (Whole::Remainder, to, a, Register(b)),
            I::RemainderSmall { to, a, b } | I::RemainderByPowerOfTwo { to, a, b } => {
                (Whole::Remainder, to, a, Constant(b))
            }
            I::Bits { bitwise, to, a, b } => (Whole::Bits(bitwise), to, a, Register(b)),
            _ => return self.float_arithmetic(instruction) || self.conversion(instruction),
        };
        let care = match (self.fact(), self.known.care) {
            (Fact::Result(var), Some(care)) => care[var],
            _ => Care::UTMOST,
        };
        if care.small_operands {
            self.know_small(a);
            if let Register(b) = b {
                self.know_small(b);
            }
        }
        self.commonly(|translator| {
            let result = translator.whole(operation, a, b, care);
            translator.set_small(to, result);
        });
        true
    }

    fn whole(&mut self, operation: Whole, a: Register, b: Operand, care: Care) -> Word {
        let ([x, y], constant) = match b {
            Operand::Register(b) => (self.smalls([a, b]), None),
            Operand::Constant(b) => ([self.smalls([a])[0], self.out.value(b)], Some(b.as_whole())),
        };
        let (result, overflows) = match operation {
            Whole::Divide | Whole::Remainder => return self.division(operation, [x, y], constant, care),
            Whole::Bits(bitwise) => return self.bits(bitwise, [x, y], care),
            Whole::SubtractNat => {
                let (difference, zero) = (self.out.ins().isub(x, y), self.out.constant(0));
                return if care.signed { self.out.ins().smax(difference, zero) } else { difference };
            }
            Whole::Multiply => {
                let factor = self.out.shift_right(y, 1);
                if care.small_result {
                    return self.out.ins().imul(x, factor);
                }
                self.out.ins().smul_overflow(x, factor)
            }
            Whole::Add if care.signed && !care.small_result => self.out.ins().sadd_overflow(x, y),
            Whole::Subtract if care.signed && !care.small_result => self.out.ins().ssub_overflow(x, y),
            Whole::Add | Whole::Subtract => {
                let result =
                    if let Whole::Add = operation { self.out.ins().iadd(x, y) } else { self.out.ins().isub(x, y) };
                if care.small_result {
                    return result;
                }
                // The true result is not below 0, and a sign is quicker to test than an overflow.
                (result, self.out.is(result, IntCC::SignedLessThan, 0))
            }
        };
        self.uncommon_if(overflows);
        result
    }

    fn bits(&mut self, bitwise: Bitwise, [x, y]: [Word; 2], care: Care) -> Word {
        let mut places = || {
            let (places, most) = (self.out.shift_right(y, 1), self.out.constant(63));
            self.out.ins().umin(places, most)
        };
        match bitwise {
            Bitwise::And => self.out.ins().band(x, y),
            Bitwise::Or => self.out.ins().bor(x, y),
            Bitwise::Xor => self.out.ins().bxor(x, y),
            Bitwise::ShiftLeft => {
                let places = places();
                let shifted = self.out.ins().ishl(x, places);
                if !care.small_result {
                    let restored = self.out.ins().sshr(shifted, places);
                    let overflows = self.out.ins().icmp(IntCC::NotEqual, restored, x);
                    self.uncommon_if(overflows);
                }
                shifted
            }
            Bitwise::ShiftRight => {
                let places = places();
                let shifted = self.out.ins().sshr(x, places);
                self.out.mask(shifted, !1)
            }
        }
    }

    /// The quotient is rounded down, and the remainder has the sign of the divisor.
    fn division(&mut self, operation: Whole, [x, y]: [Word; 2], constant: Option<i64>, care: Care) -> Word {
        let wants_quotient = matches!(operation, Whole::Divide);
        if let Some(divisor) = constant.filter(|&divisor| divisor > 0 && divisor.cast_unsigned().is_power_of_two()) {
            let shifted = self.out.shift_right(x, divisor.ilog2());
            return if wants_quotient { self.out.mask(shifted, !1) } else { self.out.mask(x, 2 * divisor - 1) };
        }
        if care.zero_divisor && constant.is_none_or(|divisor| divisor == 0) {
            let is_zero = self.out.is(y, IntCC::Equal, 0);
            self.uncommon_if(is_zero);
        }
        if !care.signed {
            let result = if wants_quotient { self.out.ins().udiv(x, y) } else { self.out.ins().urem(x, y) };
            return self.out.shift_left(result, wants_quotient.into());
        }
        // The word of the divisor is even, so this division cannot overflow.
        let truncated = self.out.ins().sdiv(x, y);
        let product = self.out.ins().imul(truncated, y);
        let remainder = self.out.ins().isub(x, product);
        let signs = self.out.ins().bxor(remainder, y);
        let (differ, zero) = (self.out.shift_right(signs, i64::BITS - 1), self.out.constant(0));
        // It is -1 if the truncated quotient is one too high, and otherwise 0.
        let excess = self.out.ins().select(remainder, differ, zero);
        if !wants_quotient {
            let correction = self.out.ins().band(excess, y);
            return self.out.ins().iadd(remainder, correction);
        }
        let quotient = self.out.ins().iadd(truncated, excess);
        let (word, overflows) = self.out.ins().sadd_overflow(quotient, quotient);
        if constant.is_none_or(|divisor| divisor == -1) {
            self.uncommon_if(overflows);
        }
        word
    }

    fn float_arithmetic(&mut self, instruction: I) -> bool {
        let (I::AddFloat { to, a, b }
        | I::SubtractFloat { to, a, b }
        | I::MultiplyFloat { to, a, b }
        | I::DivideFloat { to, a, b }
        | I::SquareRoot { to, a: a @ b }) = instruction
        else {
            return false;
        };
        let (x, y) = (self.float(a), self.float(b));
        let result = match instruction {
            I::AddFloat { .. } => self.out.ins().fadd(x, y),
            I::SubtractFloat { .. } => self.out.ins().fsub(x, y),
            I::MultiplyFloat { .. } => self.out.ins().fmul(x, y),
            I::DivideFloat { .. } => self.out.ins().fdiv(x, y),
            _ => self.out.ins().sqrt(x),
        };
        self.set_float(to, result);
        true
    }

    fn conversion(&mut self, instruction: I) -> bool {
        match instruction {
            I::ToFloat { to, a, .. } => self.by_cases(
                |translator| {
                    let [word] = translator.smalls([a]);
                    let number = translator.out.shift_right(word, 1);
                    let float = translator.out.ins().fcvt_from_sint(F64, number);
                    translator.set_float(to, float);
                },
                |translator| {
                    translator.slowly();
                    let float = translator.float(to);
                    translator.set_float(to, float);
                },
            ),
            // The machine always takes its slow path for these, so the profile says nothing about them.
            I::Primitive { primitive: Primitive::Magnitude, to, operands: [a, ..] } => self.by_both(
                |translator| {
                    let [word] = translator.smalls([a]);
                    let magnitude = translator.out.ins().iabs(word);
                    let overflows = translator.out.is(magnitude, IntCC::SignedLessThan, 0);
                    translator.uncommon_if(overflows);
                    translator.set_small(to, magnitude);
                },
                Self::slowly,
            ),
            I::Primitive { primitive: Primitive::Round(rounding, Domain::Float), to, operands: [a, ..] } => {
                self.by_both(|translator| translator.round(rounding, to, a), Self::slowly)
            }
            _ => return false,
        }
        true
    }

    fn round(&mut self, rounding: Rounding, to: Register, a: Register) {
        let (float, least_big) = (self.float(a), self.out.ins().f64const(LEAST_BIG));
        let magnitude = self.out.ins().fabs(float);
        let is_beyond = self.out.ins().fcmp(FloatCC::UnorderedOrGreaterThanOrEqual, magnitude, least_big);
        self.uncommon_if(is_beyond);
        let truncated = self.out.ins().fcvt_to_sint_sat(I64, float);
        let whole_part = self.out.ins().fcvt_from_sint(F64, truncated);
        let fraction = self.out.ins().fsub(float, whole_part);
        let mut is = |condition, bound: f64| {
            let bound = self.out.ins().f64const(bound);
            let holds = self.out.ins().fcmp(condition, fraction, bound);
            self.out.ins().uextend(I64, holds)
        };
        let (up, down) = match rounding {
            Rounding::Floor => (None, Some(is(FloatCC::LessThan, 0.0))),
            Rounding::Ceiling => (Some(is(FloatCC::GreaterThan, 0.0)), None),
            Rounding::Nearest => (Some(is(FloatCC::GreaterThanOrEqual, 0.5)), Some(is(FloatCC::LessThanOrEqual, -0.5))),
        };
        let raised = up.map_or(truncated, |up| self.out.ins().iadd(truncated, up));
        let number = down.map_or(raised, |down| self.out.ins().isub(raised, down));
        let word = self.out.shift_left(number, 1);
        self.set_small(to, word);
    }
}
