//! The types that literals and operators are overloaded on.

/// In the order of preference, where nothing decides between them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Domain {
    Nat,
    Int,
    Float,
    Rational,
    /// It has an order, and no arithmetic.
    String,
}

impl Domain {
    pub const ALL: [Self; 5] = [Self::Nat, Self::Int, Self::Float, Self::Rational, Self::String];

    pub fn is_whole(self) -> bool {
        Domains::WHOLE.contains(self)
    }
}

/// A set of domains.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Domains(u8);

impl Domains {
    pub const NONE: Self = Self(0);
    pub const WHOLE: Self = Self::NONE.with(Domain::Nat).with(Domain::Int);
    pub const FRACTIONAL: Self = Self::NONE.with(Domain::Float).with(Domain::Rational);
    pub const SIGNED: Self = Self::FRACTIONAL.with(Domain::Int);
    pub const NUMBER: Self = Self::SIGNED.with(Domain::Nat);
    /// Every type with equality that is no [`Domain`]. They are all ordered by `compare`.
    const OTHERS: Self = Self(1 << Domain::ALL.len());
    pub const ORDERED: Self = Self(Self::NUMBER.with(Domain::String).0 | Self::OTHERS.0);
    /// What can become a `Float`, and what can become a `Rational`.
    const EXACT: Self = Self::WHOLE.with(Domain::Rational);
    const BINARY: Self = Self::WHOLE.with(Domain::Float);

    /// The word for each set in annotations.
    pub const NAMED: [(&str, Self); 7] = [
        ("whole", Self::WHOLE),
        ("fractional", Self::FRACTIONAL),
        ("signed", Self::SIGNED),
        ("exact", Self::EXACT),
        ("binary", Self::BINARY),
        ("number", Self::NUMBER),
        ("ordered", Self::ORDERED),
    ];

    pub fn named(word: &str) -> Option<Self> {
        Self::NAMED.iter().find(|(name, _)| *name == word).map(|(_, domains)| *domains)
    }

    pub fn name(self) -> Option<&'static str> {
        Self::NAMED.iter().find(|(_, domains)| *domains == self).map(|(name, _)| *name)
    }

    pub const fn with(self, domain: Domain) -> Self {
        Self(self.0 | 1 << domain as u8)
    }

    pub fn contains(self, domain: Domain) -> bool {
        self.with(domain) == self
    }

    pub fn intersection(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub fn first(self) -> Option<Domain> {
        Domain::ALL.get(self.0.trailing_zeros() as usize).copied()
    }
}
