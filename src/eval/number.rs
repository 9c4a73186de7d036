//! Arithmetic on numbers of any size. A number is small whenever it can be.

use dashu_int::UBig;
use dashu_int::ops::BitTest;

use super::heap::Heap;
use super::value::{Header, Kind, Value};
use super::{Budget, Fault};
use crate::diagnostic::FailureKind;
use crate::ir::Primitive;

/// Multiplying needs working space of several times the size of the product.
const WORKING_SPACE: usize = 8;

impl Heap {
    pub fn number(&self, value: Value) -> UBig {
        if value.is_small() {
            return value.as_small().into();
        }
        debug_assert!(self.header(value).is(Kind::Big), "expected a number");
        UBig::from_words(bytemuck::cast_slice(self.body(value)))
    }

    pub fn make_number(&mut self, number: &UBig) -> Result<Value, Fault> {
        if let Ok(small @ ..=Value::MAX_SMALL) = u64::try_from(number) {
            return Ok(Value::small(small));
        }
        let digits: &[u8] = bytemuck::cast_slice(number.as_words());
        let object = self.allocate(Header::class(Kind::Big, 0), digits.len().div_ceil(8))?;
        let body: &mut [u8] = bytemuck::cast_slice_mut(self.body_mut(object));
        body[digits.len()..].fill(0);
        body[..digits.len()].copy_from_slice(digits);
        Ok(object)
    }

    pub fn calculate(&mut self, primitive: Primitive, a: Value, b: Value, budget: &mut Budget) -> Result<Value, Fault> {
        let (a, b) = (self.number(a), self.number(b));
        let bits = match primitive {
            Primitive::Multiply => a.bit_len() + b.bit_len(),
            Primitive::Power if a > UBig::ONE => usize::try_from(&b).unwrap_or(usize::MAX).saturating_mul(a.bit_len()),
            _ => a.bit_len().max(b.bit_len()),
        };
        if (bits / 8).saturating_mul(WORKING_SPACE) > 2 * self.room() {
            return Err(Fault::OutOfMemory);
        }
        budget.spend(bits / 512)?;
        let result = match primitive {
            Primitive::Add => a + b,
            Primitive::Subtract if a > b => a - b,
            Primitive::Subtract => UBig::ZERO,
            Primitive::Multiply => a * b,
            Primitive::Power if a <= UBig::ONE && !b.is_zero() => a,
            Primitive::Power => a.pow(usize::try_from(&b).map_err(|_| Fault::OutOfMemory)?),
            _ if b.is_zero() => return Err(Fault::Failure(FailureKind::DivisionByZero)),
            Primitive::Divide => a / b,
            _ => a % b,
        };
        self.make_number(&result)
    }
}
