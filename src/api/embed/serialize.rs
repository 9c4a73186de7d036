//! Serde's description of a value, as that of a binding.

use std::fmt::Display;

use dashu_int::IBig;
use serde::ser::{self, Serialize, Serializer};

use super::{Function, PASSING, REFERENCE, Reference, Rust};
use crate::eval::embedding::{Filled, Filling, Handle, Refusal, Scalar, Slot, Source, Wanted};

pub struct Serialized<'a, T: ?Sized>(pub &'a T);

impl<T: Serialize + ?Sized> Source<Rust> for Serialized<'_, T> {
    #[inline]
    fn give(&self, slot: Slot<'_, Rust>) -> Result<Filled, Refusal> {
        self.0.serialize(Writer(slot))
    }
}

impl ser::Error for Refusal {
    fn custom<T: Display>(message: T) -> Self {
        Self::unfit(format_args!("cannot be serialized: {message}"))
    }
}

impl Reference {
    fn serialize<S: Serializer>(self, serializer: S) -> Result<S::Ok, S::Error> {
        /// What any other serializer meets.
        struct Refused;

        impl Serialize for Refused {
            fn serialize<S: Serializer>(&self, _: S) -> Result<S::Ok, S::Error> {
                Err(ser::Error::custom("a handle or a function can only be passed to an instance"))
            }
        }

        PASSING.set(Some(self));
        let outcome = serializer.serialize_newtype_struct(REFERENCE, &Refused);
        PASSING.take();
        outcome
    }
}

impl Serialize for Handle {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Reference::Handle(self.clone()).serialize(serializer)
    }
}

impl Serialize for Function {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Reference::Function(self.clone()).serialize(serializer)
    }
}

struct Writer<'a>(Slot<'a, Rust>);

type Outcome<T = Filled> = Result<T, Refusal>;

macro_rules! wholes {
    ($($method:ident $ty:ty),*) => {$(
        #[inline]
        fn $method(self, whole: $ty) -> Outcome {
            match i64::try_from(whole).ok() {
                Some(small) => self.0.scalar(Scalar::Whole(small)),
                None => self.0.scalar(Scalar::Big(&IBig::from(whole))),
            }
        }
    )*};
}

impl<'a> Serializer for Writer<'a> {
    type Ok = Filled;
    type Error = Refusal;
    type SerializeSeq = Compound<'a>;
    type SerializeTuple = Compound<'a>;
    type SerializeTupleStruct = Compound<'a>;
    type SerializeTupleVariant = Compound<'a>;
    type SerializeMap = Compound<'a>;
    type SerializeStruct = Compound<'a>;
    type SerializeStructVariant = Compound<'a>;

    wholes!(serialize_i8 i8, serialize_i16 i16, serialize_i32 i32, serialize_i64 i64, serialize_i128 i128);
    wholes!(serialize_u8 u8, serialize_u16 u16, serialize_u32 u32, serialize_u64 u64, serialize_u128 u128);

    fn serialize_bool(self, truth: bool) -> Outcome {
        self.0.scalar(Scalar::Bool(truth))
    }

    /// As an exact number it is the decimal that it prints as, which is shorter than that of the same `f64`.
    fn serialize_f32(self, float: f32) -> Outcome {
        if float.is_finite() && self.0.wanted() == Wanted::Rational {
            return self.0.scalar(Scalar::Decimal(&float.to_string()));
        }
        self.serialize_f64(float.into())
    }

    fn serialize_f64(self, float: f64) -> Outcome {
        self.0.scalar(Scalar::Float(float))
    }

    fn serialize_char(self, character: char) -> Outcome {
        self.serialize_str(character.encode_utf8(&mut [0; 4]))
    }

    /// Serde has no number beyond 128 bits, so one of those is a string of digits.
    fn serialize_str(self, text: &str) -> Outcome {
        if text.len() > i128::MAX.ilog10() as usize
            && self.0.wanted() == Wanted::Whole
            && text.strip_prefix('-').unwrap_or(text).bytes().all(|byte| byte.is_ascii_digit())
        {
            return self.0.scalar(Scalar::Decimal(text));
        }
        self.0.scalar(Scalar::Text(text))
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Outcome {
        self.collect_seq(bytes)
    }

    fn serialize_none(self) -> Outcome {
        self.0.option(None::<&Scalar>)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, content: &T) -> Outcome {
        self.0.option(Some(&Serialized(content)))
    }

    fn serialize_unit(self) -> Outcome {
        self.0.scalar(Scalar::Null)
    }

    fn serialize_unit_struct(self, _: &'static str) -> Outcome {
        self.serialize_unit()
    }

    fn serialize_unit_variant(self, _: &'static str, _: u32, name: &'static str) -> Outcome {
        self.0.constant(name)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, name: &'static str, content: &T) -> Outcome {
        match (name == REFERENCE).then(|| PASSING.take()).flatten() {
            Some(Reference::Handle(handle)) => self.0.scalar(Scalar::Handle(&handle)),
            Some(Reference::Function(function)) => self.0.object(function, true),
            None => content.serialize(self),
        }
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        name: &'static str,
        argument: &T,
    ) -> Outcome {
        let mut filling = self.0.constructor(name, false)?;
        filling.argument(&Serialized(argument))?;
        filling.end()
    }

    fn serialize_seq(self, _: Option<usize>) -> Outcome<Compound<'a>> {
        Ok(Compound(self.0.sequence(false)))
    }

    fn serialize_tuple(self, _: usize) -> Outcome<Compound<'a>> {
        Ok(Compound(self.0.sequence(true)))
    }

    fn serialize_tuple_struct(self, _: &'static str, length: usize) -> Outcome<Compound<'a>> {
        self.serialize_tuple(length)
    }

    fn serialize_tuple_variant(self, _: &'static str, _: u32, name: &'static str, _: usize) -> Outcome<Compound<'a>> {
        self.0.constructor(name, false).map(Compound)
    }

    fn serialize_map(self, _: Option<usize>) -> Outcome<Compound<'a>> {
        Ok(Compound(self.0.map()))
    }

    fn serialize_struct(self, _: &'static str, _: usize) -> Outcome<Compound<'a>> {
        Ok(Compound(self.0.map()))
    }

    fn serialize_struct_variant(self, _: &'static str, _: u32, name: &'static str, _: usize) -> Outcome<Compound<'a>> {
        self.0.constructor(name, true).map(Compound)
    }
}

struct Compound<'a>(Filling<'a, Rust>);

macro_rules! compounds {
    ($($kind:ident { $($method:ident($($name:ident)?) $part:ident),* })*) => {$(
        impl ser::$kind for Compound<'_> {
            type Ok = Filled;
            type Error = Refusal;

            $(fn $method<T: Serialize + ?Sized>(&mut self, $($name: &'static str,)? part: &T) -> Outcome<()> {
                self.0.$part($($name,)? &Serialized(part))
            })*

            fn end(self) -> Outcome {
                self.0.end()
            }
        }
    )*};
}

compounds! {
    SerializeSeq { serialize_element() element }
    SerializeTuple { serialize_element() element }
    SerializeTupleStruct { serialize_field() element }
    SerializeTupleVariant { serialize_field() argument }
    SerializeMap { serialize_key() key, serialize_value() value }
    SerializeStruct { serialize_field(name) field }
    SerializeStructVariant { serialize_field(name) field }
}
