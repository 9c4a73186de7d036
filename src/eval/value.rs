//! One word for every value.
//!
//! | low bits | value |
//! | --- | --- |
//! | `0` | a whole number from -2^62 to 2^62 - 1, shifted left, so that words add and compare as numbers do |
//! | `01` | the address of an object in the heap |
//! | `11` | `()`, a Boolean, `[]`, or a constructor without arguments |
//!
//! Values describe themselves, because `show` and `==` work at any type.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Value(pub u64);

impl Value {
    pub const FALSE: Self = Self::immediate(0);
    pub const TRUE: Self = Self::immediate(1);
    pub const UNIT: Self = Self::immediate(2);
    pub const NIL: Self = Self::immediate(3);
    const FIRST_TAG: u64 = 4;

    const fn immediate(number: u64) -> Self {
        Self(number << 2 | 0b11)
    }

    #[inline]
    pub const fn small(number: u64) -> Self {
        Self(number << 1)
    }

    #[inline]
    pub const fn whole(number: i64) -> Self {
        Self::small(number as u64)
    }

    pub fn try_whole(number: i64) -> Option<Self> {
        number.checked_mul(2).map(|word| Self(word as u64))
    }

    #[inline]
    pub const fn bool(value: bool) -> Self {
        Self::immediate(value as u64)
    }

    pub const fn constant(tag: u32) -> Self {
        Self::immediate(Self::FIRST_TAG + tag as u64)
    }

    #[inline]
    pub const fn object(address: usize) -> Self {
        Self((address as u64) << 2 | 0b01)
    }

    #[inline]
    pub const fn is_small(self) -> bool {
        self.0 & 1 == 0
    }

    #[inline]
    pub const fn both_small(self, other: Self) -> bool {
        (self.0 | other.0) & 1 == 0
    }

    #[inline]
    pub const fn is_object(self) -> bool {
        self.0 & 0b11 == 0b01
    }

    #[inline]
    pub fn as_small(self) -> u64 {
        debug_assert!(self.is_small(), "expected a small number");
        self.0 >> 1
    }

    #[inline]
    pub fn as_whole(self) -> i64 {
        debug_assert!(self.is_small(), "expected a small number");
        self.0 as i64 >> 1
    }

    #[inline]
    pub fn address(self) -> usize {
        debug_assert!(self.is_object(), "expected an object");
        (self.0 >> 2) as usize
    }

    /// The tag of a constructor without arguments.
    #[inline]
    pub fn as_constant(self) -> u32 {
        debug_assert!(self.0 & 0b11 == 0b11 && self.0 >> 2 >= Self::FIRST_TAG, "expected a constructor");
        ((self.0 >> 2) - Self::FIRST_TAG) as u32
    }
}

/// What an object is. Each kind is described with the words that follow its header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Tuple,
    /// Head, tail.
    Cons,
    /// Arguments. The header's id is the tag.
    Constructor,
    /// Fields in alphabetical order. The header's id is the shape.
    Record,
    /// An [`Entry`], then the captured values.
    Closure,
    /// A closure, then some of its arguments.
    Partial,
    /// The value of a `var`; or, as a value itself, the number of one of a host's objects.
    Cell,
    /// Length, and a tuple of the elements and the room for more.
    Array,
    /// Length in bytes, length in characters, left string, right string. The header's id is the height.
    Rope,
    /// Length in bytes, length in characters, a text, how many of its characters come before.
    Slice,
    /// Numerator and denominator, in lowest terms.
    Fraction,
    /// Length in bytes, length in characters, then raw UTF-8 and perhaps an index of it.
    Text,
    /// Raw digits in base 2^64, of a number that is not small. The header's id is 1 if it is below zero.
    Big,
    /// Raw bits.
    Float,
    /// Only during a collection: the first word is where the object has gone.
    Moved,
}

/// The first word of an object: its size, an id, and its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header(pub u64);

impl Header {
    pub const KIND_BITS: u32 = 4;
    #[cfg(native)]
    pub const FLOAT: Self = Self::new(Self::class(Kind::Float, 0), 1);

    /// The class of an object: its kind and id, which are the lower half of its header.
    #[inline]
    pub const fn class(kind: Kind, id: u32) -> u32 {
        id << Self::KIND_BITS | kind as u32
    }

    #[inline]
    pub const fn new(class: u32, size: usize) -> Self {
        Self((size as u64) << 32 | class as u64)
    }

    /// How many words follow the header: at least one.
    #[inline]
    pub const fn size(self) -> usize {
        (self.0 >> 32) as usize
    }

    #[inline]
    pub const fn id(self) -> u32 {
        self.0 as u32 >> Self::KIND_BITS
    }

    #[inline]
    pub const fn is(self, kind: Kind) -> bool {
        self.0 & ((1 << Self::KIND_BITS) - 1) == kind as u64
    }

    /// Whether a [`Kind::Big`] is below zero.
    #[inline]
    pub const fn is_negative(self) -> bool {
        self.id() == 1
    }

    #[inline]
    pub const fn holds_values(self) -> bool {
        self.0 & ((1 << Self::KIND_BITS) - 1) < Kind::Text as u64
    }

    pub fn kind(self) -> Kind {
        use Kind::*;
        [
            Tuple,
            Cons,
            Constructor,
            Record,
            Closure,
            Partial,
            Cell,
            Array,
            Rope,
            Slice,
            Fraction,
            Text,
            Big,
            Float,
            Moved,
        ][self.0 as usize & ((1 << Self::KIND_BITS) - 1)]
    }
}

/// Where a function's code starts and how many parameters it has. It is stored as a small number,
/// so that the collector passes over it.
#[derive(Clone, Copy)]
pub struct Entry(pub Value);

impl Entry {
    #[inline]
    pub const fn new(start: u32, arity: u32) -> Self {
        Self(Value((start as u64) << 32 | (arity as u64) << 1))
    }

    #[inline]
    pub const fn start(self) -> usize {
        (self.0.0 >> 32) as usize
    }

    #[inline]
    pub const fn arity(self) -> usize {
        (self.0.0 as u32 >> 1) as usize
    }
}
