//! The operations that each back end provides.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    Add,
    /// Stops at 0.
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    /// Structural equality.
    Equal,
    /// Equality where one side is known to have no parts.
    Same,
    Not,
    /// 0, 1 or 2, for less, equal or greater.
    Compare,
    Concat,
    Show,
    /// `Show` of a number or a Boolean.
    ShowScalar,
    /// A string as it is, and `Show` of anything else.
    Display,
    PrintLine,
    Length,
    Chars,
    /// `separator, text`; the separator is not empty.
    Split,
    /// `part, text`
    Contains,
    Trim,
    IsDigits,
    ParseDigits,
    Arguments,
    ReadAll,
}

impl Primitive {
    /// The primitive that the library calls `primitive.name`, and how many arguments it takes.
    pub fn named(name: &str) -> Option<(Self, usize)> {
        Some(match name {
            "not" => (Self::Not, 1),
            "pow" => (Self::Power, 2),
            "compare" => (Self::Compare, 2),
            "length" => (Self::Length, 1),
            "chars" => (Self::Chars, 1),
            "split" => (Self::Split, 2),
            "contains" => (Self::Contains, 2),
            "trim" => (Self::Trim, 1),
            "is_digits" => (Self::IsDigits, 1),
            "parse_digits" => (Self::ParseDigits, 1),
            "args" => (Self::Arguments, 1),
            "read_all" => (Self::ReadAll, 1),
            _ => return None,
        })
    }

    pub fn is_pure(self) -> bool {
        // A power can be too large for any memory, and that failure must not be optimised away.
        !matches!(self, Self::Divide | Self::Remainder | Self::Power | Self::PrintLine | Self::ReadAll)
    }
}
