//! A binding's view of a value, as serde's.

use std::borrow::Cow;
use std::fmt::{self, Display};
use std::marker::PhantomData;

use dashu_int::IBig;
use serde::de::value::StrDeserializer;
use serde::de::{self, Deserialize, DeserializeOwned, DeserializeSeed, Deserializer, Visitor};

use super::{PASSING, REFERENCE, Reference, Rust};
use crate::eval::embedding::{Handle, Key, Outgoing, Parts, Refusal, Step, View, date_text};
use crate::stack;

type Outcome<T> = Result<T, Refusal>;

#[inline]
pub fn take<T: DeserializeOwned>(value: Outgoing<'_, Rust>) -> Outcome<T> {
    PhantomData.deserialize(Reader(value.view()?))
}

fn take_part<'de, S: DeserializeSeed<'de>>(seed: S, part: Outgoing<'_, Rust>) -> Outcome<S::Value> {
    stack::grow(|| seed.deserialize(Reader(part.view()?)))
}

impl de::Error for Refusal {
    fn custom<T: Display>(message: T) -> Self {
        Self::unfit(format_args!("does not fit: {message}"))
    }
}

impl<'de> Deserialize<'de> for Handle {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Receiver;

        impl Visitor<'_> for Receiver {
            type Value = Handle;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a function or a value of an opaque type")
            }

            fn visit_unit<E: de::Error>(self) -> Result<Handle, E> {
                match PASSING.take() {
                    Some(Reference::Handle(handle)) => Ok(handle),
                    _ => Err(E::invalid_type(de::Unexpected::Unit, &self)),
                }
            }
        }

        deserializer.deserialize_newtype_struct(REFERENCE, Receiver)
    }
}

struct Reader<'a>(View<'a, Rust>);

impl<'a> Reader<'a> {
    /// The value, for a type that is no option.
    #[inline]
    fn content(mut self) -> Outcome<View<'a, Rust>> {
        while let View::Some(content) = self.0 {
            self.0 = content.view()?;
        }
        Ok(self.0)
    }
}

fn visit_big<'de, V: Visitor<'de>>(whole: &IBig, visitor: V) -> Outcome<V::Value> {
    match () {
        () if let Ok(whole) = whole.try_into() => visitor.visit_u64(whole),
        () if let Ok(whole) = whole.try_into() => visitor.visit_i64(whole),
        () if let Ok(whole) = whole.try_into() => visitor.visit_u128(whole),
        () if let Ok(whole) = whole.try_into() => visitor.visit_i128(whole),
        () => visitor.visit_string(whole.to_string()),
    }
}

macro_rules! like {
    ($model:ident: $($method:ident)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
            self.$model(visitor)
        }
    )*};
}

impl<'de> Deserializer<'de> for Reader<'_> {
    type Error = Refusal;

    /// The value as JSON would have it.
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        match self.0 {
            View::Null => visitor.visit_unit(),
            View::Some(content) => Reader(content.view()?).deserialize_any(visitor),
            View::Bool(truth) => visitor.visit_bool(truth),
            View::Whole(whole) if whole >= 0 => visitor.visit_u64(whole.cast_unsigned()),
            View::Whole(whole) => visitor.visit_i64(whole),
            View::Big(whole) => visit_big(&whole, visitor),
            View::Float(float) => visitor.visit_f64(float),
            View::Rational(ratio) => visitor.visit_string(ratio.text()),
            View::Number(ratio) => visitor.visit_f64(ratio.to_float()),
            View::Text(Cow::Borrowed(text)) => visitor.visit_str(text),
            View::Text(Cow::Owned(text)) => visitor.visit_string(text),
            View::Date(parts) => visitor.visit_string(date_text(parts)),
            View::Sequence(_, parts) => Access::new(parts).visit_all(visitor),
            View::Map(parts) if parts.is_pairs() => Access { as_pairs: true, ..Access::new(parts) }.visit_all(visitor),
            View::Map(parts) => visitor.visit_map(Access::new(parts)),
            View::Constructor(constructor, _) if constructor.is_enumeration => visitor.visit_str(constructor.name),
            View::Constructor(constructor, parts) => {
                visitor.visit_map(Access { tag: Some(constructor.name), ..Access::new(parts) })
            }
            View::Handle(_) => {
                Err(de::Error::invalid_type(de::Unexpected::Other("a value of an opaque type"), &visitor))
            }
            View::Function(_) | View::Object(_) => {
                Err(de::Error::invalid_type(de::Unexpected::Other("a function"), &visitor))
            }
        }
    }

    #[inline]
    fn deserialize_i64<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        match self.content()? {
            View::Whole(whole) => visitor.visit_i64(whole),
            View::Rational(ratio)
                if let [above, below] = ratio.parts()
                    && below.is_one() =>
            {
                visit_big(&above, visitor)
            }
            other => Reader(other).deserialize_any(visitor),
        }
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        match self.content()? {
            View::Rational(ratio) => visitor.visit_f64(ratio.to_float()),
            View::Big(whole) => visitor.visit_f64(whole.to_f64().value()),
            other => Reader(other).deserialize_any(visitor),
        }
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        match self.content()? {
            View::Whole(whole) => visitor.visit_string(whole.to_string()),
            View::Big(whole) => visitor.visit_string(whole.to_string()),
            other => Reader(other).deserialize_any(visitor),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        match self.0 {
            View::Null => visitor.visit_none(),
            View::Some(content) => visitor.visit_some(Reader(content.view()?)),
            View::Constructor(constructor, mut parts) if constructor.is_option => match parts.next_part()? {
                Some(content) => stack::grow(|| visitor.visit_some(Reader(content.view()?))),
                None => visitor.visit_none(),
            },
            other => visitor.visit_some(Reader(other)),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, name: &'static str, visitor: V) -> Outcome<V::Value> {
        if name != REFERENCE {
            return visitor.visit_newtype_struct(self);
        }
        match self.content()? {
            View::Handle(handle) | View::Function(handle) => {
                PASSING.set(Some(Reference::Handle(handle)));
                let outcome = visitor.visit_unit();
                PASSING.take();
                outcome
            }
            other => Reader(other).deserialize_any(visitor),
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        match self.content()? {
            View::Map(parts) if parts.is_dict() => Access { as_pairs: true, ..Access::new(parts) }.visit_all(visitor),
            other => Reader(other).deserialize_any(visitor),
        }
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        match self.content()? {
            View::Map(parts) => visitor.visit_map(Access::new(parts)),
            other => Reader(other).deserialize_any(visitor),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Outcome<V::Value> {
        match self.content()? {
            View::Text(name) => visitor.visit_enum(StrDeserializer::new(&name)),
            View::Constructor(constructor, parts) => visitor.visit_enum(Variant(constructor.name, parts)),
            View::Map(mut parts) => match parts.take_tag() {
                Some(name) => visitor.visit_enum(Variant(&name, parts)),
                None => Err(de::Error::invalid_type(de::Unexpected::Map, &visitor)),
            },
            other => Reader(other).deserialize_any(visitor),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        visitor.visit_unit()
    }

    like!(deserialize_i64: deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i128);
    like!(deserialize_i64: deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128);
    like!(deserialize_f64: deserialize_f32);
    like!(deserialize_string: deserialize_str);

    serde::forward_to_deserialize_any!(bool char bytes byte_buf unit unit_struct tuple tuple_struct struct identifier);
}

struct Access<'a, 't> {
    parts: Parts<'a, Rust>,
    /// The name of a constructor, while that is still to be given as the field `tag`.
    tag: Option<&'t str>,
    /// Whether each element is a key and its value.
    as_pairs: bool,
    index: usize,
}

impl<'a> Access<'a, '_> {
    fn new(parts: Parts<'a, Rust>) -> Self {
        Self { parts, tag: None, as_pairs: false, index: 0 }
    }

    fn visit_all<'de, V: Visitor<'de>>(mut self, visitor: V) -> Outcome<V::Value> {
        let value = visitor.visit_seq(&mut self)?;
        match self.parts.remaining() {
            0 => Ok(value),
            left => Err(de::Error::invalid_length(self.index + left, &"fewer elements")),
        }
    }

    #[inline]
    fn next<'de, S: DeserializeSeed<'de>>(&mut self, seed: S) -> Outcome<Option<S::Value>> {
        let (label, index) = (self.parts.label(), self.index);
        self.index += 1;
        let Some(part) = self.parts.next_part()? else { return Ok(None) };
        let step = || label.map_or(Step::Element(index), |(_, name)| Step::Field(name.into()));
        take_part(seed, part).map(Some).map_err(|refusal| refusal.within(step()))
    }
}

impl<'de> de::SeqAccess<'de> for Access<'_, '_> {
    type Error = Refusal;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Outcome<Option<S::Value>> {
        if self.as_pairs && self.parts.remaining() > 0 {
            self.index += 1;
            let mut pair = Pair { parts: &mut self.parts, left: 2 };
            let value = seed.deserialize(de::value::SeqAccessDeserializer::new(&mut pair));
            (0..pair.left).try_for_each(|_| self.parts.next_part().map(drop))?;
            return value.map(Some).map_err(|refusal| refusal.within(Step::Element(self.index - 1)));
        }
        // The arguments of a constructor of the host's own have their positions as keys.
        if self.parts.is_dict() {
            self.parts.next_part()?;
        }
        self.next(seed)
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.parts.remaining())
    }
}

impl<'de> de::MapAccess<'de> for Access<'_, '_> {
    type Error = Refusal;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Outcome<Option<S::Value>> {
        let key = if self.tag.is_some() { Some(Key::Label(0, "tag")) } else { self.parts.next_key()? };
        let read = |key| match key {
            Key::Label(_, name) => seed.deserialize(StrDeserializer::new(name)),
            Key::Value(key) => take_part(seed, key),
        };
        key.map(read).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Outcome<S::Value> {
        match self.tag.take() {
            Some(name) => seed.deserialize(StrDeserializer::new(name)),
            None => self.next(seed)?.ok_or_else(|| de::Error::custom("a value is asked for without a key")),
        }
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.parts.remaining() + usize::from(self.tag.is_some()))
    }
}

/// The next key and value of a dictionary.
struct Pair<'p, 'a> {
    parts: &'p mut Parts<'a, Rust>,
    left: usize,
}

impl<'de> de::SeqAccess<'de> for Pair<'_, '_> {
    type Error = Refusal;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Outcome<Option<S::Value>> {
        let Some(left) = self.left.checked_sub(1) else { return Ok(None) };
        self.left = left;
        self.parts.next_part()?.map(|part| take_part(seed, part)).transpose()
    }
}

/// The name of a constructor, and its arguments.
struct Variant<'a, 't>(&'t str, Parts<'a, Rust>);

impl<'de> de::EnumAccess<'de> for Variant<'_, '_> {
    type Error = Refusal;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Outcome<(S::Value, Self)> {
        seed.deserialize(StrDeserializer::<Refusal>::new(self.0)).map(|variant| (variant, self))
    }
}

impl Variant<'_, '_> {
    fn expect(&self, count: usize) -> Outcome<()> {
        match self.1.remaining() {
            own if own == count => Ok(()),
            own => {
                Err(de::Error::custom(format_args!("`{}` has {own} arguments, and its variant takes {count}", self.0)))
            }
        }
    }
}

impl<'de> de::VariantAccess<'de> for Variant<'_, '_> {
    type Error = Refusal;

    fn unit_variant(self) -> Outcome<()> {
        self.expect(0)
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Outcome<S::Value> {
        self.expect(1)?;
        Ok(de::SeqAccess::next_element_seed(&mut Access::new(self.1), seed)?.expect("it has one"))
    }

    fn tuple_variant<V: Visitor<'de>>(self, count: usize, visitor: V) -> Outcome<V::Value> {
        self.expect(count)?;
        Access::new(self.1).visit_all(visitor)
    }

    fn struct_variant<V: Visitor<'de>>(mut self, _: &'static [&'static str], visitor: V) -> Outcome<V::Value> {
        if self.1.is_dict() {
            return visitor.visit_map(Access::new(self.1));
        }
        if !self.1.is_one_record() {
            return Access::new(self.1).visit_all(visitor);
        }
        let record = self.1.next_part()?.expect("it has one").view()?;
        Reader(record).deserialize_any(visitor).map_err(|refusal| refusal.within(Step::Field("_0".into())))
    }
}
