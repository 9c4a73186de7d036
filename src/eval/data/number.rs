//! Numbers in the heap. A whole number is small whenever it can be.

use dashu_int::ops::UnsignedAbs;
use dashu_int::{IBig, Sign, UBig};
use dashu_ratio::Relaxed;

use crate::diagnostic::FailureKind;
use crate::eval::Fault;
use crate::eval::heap::Heap;
use crate::eval::value::{Header, Kind, Value};
use crate::ir::Primitive;
use crate::number::{Domain, Number, Operation, SmallFraction, Undefined, float_exponent, float_power};

impl From<Undefined> for Fault {
    fn from(undefined: Undefined) -> Self {
        match undefined {
            Undefined::DivisionByZero => Self::from(FailureKind::DivisionByZero),
            Undefined::NotFinite(float) => Self::from(FailureKind::NotFinite(Number::Float(float).to_string())),
            Undefined::TooLarge => Self::OutOfMemory,
        }
    }
}

/// The fraction with these parts, if both are small.
#[inline]
pub fn small_fraction(above: Value, below: Value) -> Option<SmallFraction> {
    above.both_small(below).then(|| SmallFraction { numerator: above.as_whole(), denominator: below.as_whole() })
}

impl Heap {
    pub fn is_number(&self, value: Value) -> bool {
        value.is_small()
            || (value.is_object() && matches!(self.header(value).kind(), Kind::Big | Kind::Float | Kind::Fraction))
    }

    fn whole(&self, value: Value) -> IBig {
        if value.is_small() {
            return value.as_whole().into();
        }
        debug_assert!(self.header(value).is(Kind::Big), "expected a whole number");
        let sign = Sign::from(self.header(value).is_negative());
        IBig::from_parts(sign, UBig::from_words(bytemuck::cast_slice(self.body(value))))
    }

    fn float(&self, value: Value) -> f64 {
        f64::from_bits(self.part(value, 0).0)
    }

    fn make_float(&mut self, float: f64) -> Result<Value, Fault> {
        self.make(Header::class(Kind::Float, 0), &[Value(float.to_bits())])
    }

    pub fn number(&self, value: Value) -> Number {
        match value.is_object().then(|| self.header(value).kind()) {
            Some(Kind::Float) => Number::Float(self.float(value)),
            Some(Kind::Fraction) => {
                let [numerator, denominator] = [0, 1].map(|index| self.whole(self.part(value, index)));
                Number::Fraction(Relaxed::from_parts(numerator, denominator.unsigned_abs()))
            }
            _ => Number::Whole(self.whole(value)),
        }
    }

    fn make_whole(&mut self, whole: &IBig) -> Result<Value, Fault> {
        if let Some(small) = i64::try_from(whole).ok().and_then(Value::try_whole) {
            return Ok(small);
        }
        let (sign, words) = whole.as_sign_words();
        let digits: &[u8] = bytemuck::cast_slice(words);
        let object =
            self.allocate(Header::class(Kind::Big, (sign == Sign::Negative).into()), digits.len().div_ceil(8))?;
        let body: &mut [u8] = bytemuck::cast_slice_mut(self.body_mut(object));
        body[digits.len()..].fill(0);
        body[..digits.len()].copy_from_slice(digits);
        Ok(object)
    }

    pub fn make_number(&mut self, number: Number) -> Result<Value, Fault> {
        match number {
            Number::Whole(whole) => self.make_whole(&whole),
            Number::Float(float) => self.make_float(float),
            Number::Fraction(fraction) => {
                let (numerator, denominator) = fraction.into_parts();
                let parts = [self.make_whole(&numerator)?, self.make_whole(&denominator.into())?];
                self.make(Header::class(Kind::Fraction, 0), &parts)
            }
        }
    }

    /// The value, if it is a fraction of two small numbers.
    pub fn small_fraction(&self, value: Value) -> Option<SmallFraction> {
        let is_fraction = value.is_object() && self.header(value).is(Kind::Fraction);
        is_fraction.then(|| small_fraction(self.part(value, 0), self.part(value, 1)))?
    }

    /// `None` if a part is not small.
    pub fn make_small_fraction(&mut self, fraction: SmallFraction) -> Option<Result<Value, Fault>> {
        let parts = [Value::try_whole(fraction.numerator)?, Value::try_whole(fraction.denominator)?];
        Some(self.make(Header::class(Kind::Fraction, 0), &parts))
    }

    /// Like [`Heap::calculate`], where all the whole numbers and the parts of fractions are small. It
    /// takes constant time, and gives `None` in any other case.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn calculate_small(&mut self, primitive: Primitive, a: Value, b: Value) -> Option<Result<Value, Fault>> {
        let whole = |value: Value| value.is_small().then(|| SmallFraction::whole(value.as_whole()));
        match primitive {
            Primitive::Calculate(operation, Domain::Rational) => {
                let other = whole(b).or_else(|| self.small_fraction(b))?;
                self.make_small_fraction(self.small_fraction(a)?.calculate(operation, other)?)
            }
            Primitive::Calculate(Operation::Power, Domain::Nat | Domain::Int) => {
                Value::try_whole(whole(a)?.calculate(Operation::Power, whole(b)?)?.numerator).map(Ok)
            }
            Primitive::Calculate(Operation::Power, Domain::Float) if b.is_small() => {
                let bits = (0..u64::BITS - b.as_small().leading_zeros()).map(|bit| b.as_small() >> bit & 1 == 1);
                Some(self.make_float(float_power(self.float(a), bits)))
            }
            Primitive::Exponent => Some(Ok(Value::whole(float_exponent(self.float(a))))),
            Primitive::ToRational(Domain::Nat | Domain::Int) => self.make_small_fraction(whole(a)?),
            Primitive::Round(rounding, Domain::Rational) => {
                Some(Ok(Value::whole(self.small_fraction(a)?.round(rounding))))
            }
            Primitive::ToFloat(Domain::Rational) => Some(self.make_float(self.small_fraction(a)?.to_float()?)),
            _ => None,
        }
    }

    /// A primitive from numbers to a number. With one operand, `b` is not read.
    pub fn calculate(&mut self, primitive: Primitive, a: Value, b: Value) -> Result<Value, Fault> {
        let result = primitive.evaluate(self.number(a), || self.number(b)).expect("the primitive is one of numbers")?;
        self.make_number(result)
    }

    /// Whether two values are one object, or floats with the same bits. Machine code boxes a float afresh
    /// whenever it needs to, so no result and no count of steps may depend on the box.
    pub fn is_identical(&self, a: Value, b: Value) -> bool {
        let is_float = |value: Value| value.is_object() && self.header(value).is(Kind::Float);
        a == b || (is_float(a) && self.body(a) == self.body(b))
    }
}
