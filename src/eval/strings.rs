//! The primitives on strings.

use memchr::memmem;

use super::heap::Heap;
use super::text::count_characters;
use super::value::Value;
use super::{Budget, Fault};
use crate::ir::Primitive;
use crate::number::{Domain, Literal};

/// How many bytes count as a step.
pub const BYTES_PER_STEP: usize = 64;

impl Heap {
    /// `from`, `below` and `string`, where the two whole numbers may be out of range.
    pub fn cut(&mut self, [from, below, string]: [Value; 3], budget: &mut Budget) -> Result<Value, Fault> {
        let length = self.character_count(string);
        let clamped = |position: Value| match position.is_small() {
            true => position.as_whole().clamp(0, length as i64) as usize,
            false if self.header(position).is_negative() => 0,
            false => length,
        };
        let (from, below) = (clamped(from), clamped(below));
        budget.spend(self.flatten(string)? / BYTES_PER_STEP)?;
        self.slice(string, from..below.max(from))
    }

    /// How many characters come before the first `part`. It reads no further than that.
    pub fn search(&mut self, part: Value, string: Value, budget: &mut Budget) -> Result<Option<usize>, Fault> {
        budget.spend((self.flatten(part)? + self.flatten(string)?) / BYTES_PER_STEP)?;
        let (part, bytes) = (self.utf8(part), self.utf8(string));
        let found = memmem::find(&bytes, &part);
        budget.spend((part.len() + found.unwrap_or(bytes.len())) / BYTES_PER_STEP)?;
        Ok(found.map(|at| count_characters(&bytes[..at])))
    }

    /// A primitive that goes through all of `string`. Only `Split` has a `separator`.
    pub fn read_text(
        &mut self,
        primitive: Primitive,
        separator: Value,
        string: Value,
        budget: &mut Budget,
    ) -> Result<Value, Fault> {
        budget.spend(self.byte_length(string) / BYTES_PER_STEP)?;
        let text = self.text(string);
        let domain = match primitive {
            Primitive::IsDigits => {
                return Ok(Value::bool(!text.is_empty() && text.bytes().all(|c| c.is_ascii_digit())));
            }
            Primitive::IsLiteral => return Ok(Value::bool(Literal::read(&text).is_some())),
            Primitive::Code => return Ok(Value::small(text.chars().next().map_or(0, u64::from))),
            Primitive::Lower => return self.make_text(&text.to_lowercase()),
            Primitive::Upper => return self.make_text(&text.to_uppercase()),
            Primitive::ParseDigits => Domain::Nat,
            Primitive::ParseFloat => Domain::Float,
            Primitive::ParseRational => self.afford_reducing(4 * text.len(), budget).map(|()| Domain::Rational)?,
            _ => {
                // The heap is about to change, and the text is in it.
                let copy = text.into_owned();
                return self.take_apart(primitive, separator, &copy, budget);
            }
        };
        let number = Literal::read(&text).expect("the library has tested the text").value(domain);
        self.make_number(number)
    }

    fn take_apart(
        &mut self,
        how: Primitive,
        separator: Value,
        text: &str,
        budget: &mut Budget,
    ) -> Result<Value, Fault> {
        match how {
            Primitive::Trim => self.make_text(text.trim()),
            Primitive::Chars => self.make_text_list(text.split_inclusive(|_| true)),
            Primitive::Words => self.make_text_list(text.split_whitespace()),
            _ => {
                budget.spend(self.byte_length(separator) / BYTES_PER_STEP)?;
                let separator = self.text(separator).into_owned();
                self.make_text_list(text.split(&separator))
            }
        }
    }
}
