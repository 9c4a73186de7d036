//! The operations that each back end provides.

mod evaluate;

use smallvec::{SmallVec, smallvec};

use super::Representation;
use crate::number::{Comparison, Domain, Operation, Rounding};

/// Where one has a [`Domain`], that is the type of its first operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    Calculate(Operation, Domain),
    Test(Comparison, Domain),
    Round(Rounding, Domain),
    ToFloat(Domain),
    ToRational(Domain),
    /// An `Int` without its sign.
    Magnitude,
    Numerator,
    Denominator,
    SquareRoot,
    /// The field of that name in a `Float`, less its bias.
    Exponent,
    /// Structural equality.
    Equal,
    /// Equality where one side is known to have no parts, and not to be NaN.
    Same,
    Not,
    /// 0, 1 or 2, for less, equal or greater.
    Compare,
    /// `keys, elements`, two lists of one length: the elements in the order of their keys. It is stable.
    Sort,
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
    /// The position of `part` in `text`, or -1.
    Search,
    /// `from, below, text`, of which the first two may be out of range.
    Slice,
    Trim,
    Words,
    Lower,
    Upper,
    /// The number of a string's one character.
    Code,
    /// The other way round.
    Character,
    IsDigits,
    ParseDigits,
    /// Whether a string is a number as a program would write it, without a sign.
    IsLiteral,
    /// The value of such a string, whatever its exponent. Any other string gives NaN.
    ParseFloat,
    /// The value of a string that `IsLiteral` has accepted.
    ParseRational,
    Arguments,
    ReadAll,
    /// `key, dictionary`: a list of the key's value, if it has one.
    Find,
    /// `key, value, dictionary`. If the key is there already, only its value changes.
    Insert,
    /// `key, dictionary`
    Delete,
    /// An array without elements, and with room for so many.
    Allocate,
    /// `count, element`: an array of that, so many times.
    Filled,
    ElementCount,
    /// `index, array`
    GetElement,
    /// `index, element, array`
    SetElement,
    /// `element, array`
    Push,
    /// Of an array that is not empty.
    DropLast,
    /// `name, body`: calls the body, and goes on even if that fails.
    RunTest,
}

impl Primitive {
    /// The primitive that the library calls `primitive.name`, where it is used at `domain`.
    pub fn named(name: &str, domain: Domain) -> Option<Self> {
        Some(match name {
            "pow" => Self::Calculate(Operation::Power, domain),
            "floor" => Self::Round(Rounding::Floor, domain),
            "ceiling" => Self::Round(Rounding::Ceiling, domain),
            "round" => Self::Round(Rounding::Nearest, domain),
            "to_float" => Self::ToFloat(domain),
            "to_rational" => Self::ToRational(domain),
            "magnitude" => Self::Magnitude,
            "numerator" => Self::Numerator,
            "denominator" => Self::Denominator,
            "sqrt" => Self::SquareRoot,
            "exponent" => Self::Exponent,
            "not" => Self::Not,
            "show" => Self::Show,
            "sort" => Self::Sort,
            "length" => Self::Length,
            "chars" => Self::Chars,
            "split" => Self::Split,
            "contains" => Self::Contains,
            "search" => Self::Search,
            "slice" => Self::Slice,
            "trim" => Self::Trim,
            "words" => Self::Words,
            "lower" => Self::Lower,
            "upper" => Self::Upper,
            "code" => Self::Code,
            "character" => Self::Character,
            "is_digits" => Self::IsDigits,
            "parse_digits" => Self::ParseDigits,
            "is_literal" => Self::IsLiteral,
            "parse_float" => Self::ParseFloat,
            "parse_rational" => Self::ParseRational,
            "args" => Self::Arguments,
            "read_all" => Self::ReadAll,
            "find" => Self::Find,
            "insert" => Self::Insert,
            "delete" => Self::Delete,
            "allocate" => Self::Allocate,
            "filled" => Self::Filled,
            "element_count" => Self::ElementCount,
            "get_element" => Self::GetElement,
            "set_element" => Self::SetElement,
            "push" => Self::Push,
            "drop_last" => Self::DropLast,
            _ => return None,
        })
    }

    /// Its operands, and its result.
    pub fn signature(self) -> (SmallVec<[Representation; 3]>, Representation) {
        use Representation::{Bool, Float, Function, Int, List, Nat, Rational, String, Unit, Unknown};
        let (unary, binary) = (|a, result| (smallvec![a], result), |a, b, result| (smallvec![a, b], result));
        match self {
            Self::Calculate(Operation::Power, domain) => binary(domain.into(), Nat, domain.into()),
            Self::Calculate(_, domain) => binary(domain.into(), domain.into(), domain.into()),
            Self::Test(_, domain) => binary(domain.into(), domain.into(), Bool),
            Self::Round(_, domain) => unary(domain.into(), Int),
            Self::ToFloat(domain) => unary(domain.into(), Float),
            Self::ToRational(domain) => unary(domain.into(), Rational),
            Self::Magnitude => unary(Int, Nat),
            Self::Numerator => unary(Rational, Int),
            Self::Denominator => unary(Rational, Nat),
            Self::SquareRoot => unary(Float, Float),
            Self::Exponent => unary(Float, Int),
            Self::Equal | Self::Same => binary(Unknown, Unknown, Bool),
            Self::Not => unary(Bool, Bool),
            Self::Compare => binary(Unknown, Unknown, Nat),
            Self::Sort => binary(List, List, List),
            Self::Concat => binary(String, String, String),
            Self::Show | Self::ShowScalar | Self::Display => unary(Unknown, String),
            Self::PrintLine => unary(String, Unit),
            Self::Length | Self::ParseDigits | Self::Code => unary(String, Nat),
            Self::Character => unary(Nat, String),
            Self::Chars | Self::Words => unary(String, List),
            Self::Split => binary(String, String, List),
            Self::Contains => binary(String, String, Bool),
            Self::Search => binary(String, String, Int),
            Self::Slice => (smallvec![Int, Int, String], String),
            Self::Trim | Self::Lower | Self::Upper => unary(String, String),
            Self::IsDigits | Self::IsLiteral => unary(String, Bool),
            Self::ParseFloat => unary(String, Float),
            Self::ParseRational => unary(String, Rational),
            Self::Arguments => unary(Unit, List),
            Self::ReadAll => unary(Unit, String),
            Self::Find => binary(Unknown, Unknown, List),
            Self::Insert => (smallvec![Unknown; 3], Unknown),
            Self::Delete => binary(Unknown, Unknown, Unknown),
            Self::Allocate => unary(Nat, Unknown),
            Self::Filled => binary(Nat, Unknown, Unknown),
            Self::ElementCount => unary(Unknown, Nat),
            Self::GetElement => binary(Int, Unknown, Unknown),
            Self::SetElement => (smallvec![Int, Unknown, Unknown], Unit),
            Self::Push => binary(Unknown, Unknown, Unit),
            Self::DropLast => unary(Unknown, Unit),
            Self::RunTest => binary(String, Function, Unit),
        }
    }

    /// The cheapest primitive that does the same, given the representation of one operand.
    pub fn specialized(self, operand: Representation) -> Self {
        use Representation::{Bool, Float, Int, Nat, Rational, String, Unit, Unknown};
        match (self, operand) {
            (Self::Equal, Nat | Int | Bool | Unit) => Self::Same,
            (Self::Show | Self::Display, Nat | Int | Float | Rational | Bool) => Self::ShowScalar,
            (Self::Display, String | Unknown) => self,
            (Self::Display, _) => Self::Show,
            _ => self,
        }
    }

    /// Whether it orders values of any type.
    pub fn compares(self) -> bool {
        matches!(self, Self::Compare | Self::Sort | Self::Find | Self::Insert | Self::Delete)
    }

    /// Whether it fails if its second operand is 0.
    pub fn needs_divisor(self) -> bool {
        matches!(self, Self::Calculate(operation, domain) if operation.divides() && domain != Domain::Float)
    }

    /// Whether it has no effect and cannot fail, but may read an array, which can change.
    pub fn only_reads(self) -> bool {
        matches!(self, Self::Show | Self::Display | Self::ElementCount)
    }

    pub fn is_pure(self) -> bool {
        match self {
            // A power can be too large for any memory, and that failure must not be optimised away.
            Self::Calculate(Operation::Power, domain) => domain == Domain::Float,
            Self::Round(_, domain) | Self::ToRational(domain) => domain != Domain::Float,
            Self::PrintLine | Self::ReadAll | Self::RunTest => false,
            Self::Allocate | Self::Filled => false,
            Self::GetElement | Self::SetElement | Self::Push | Self::DropLast => false,
            _ => !self.needs_divisor() && !self.only_reads(),
        }
    }
}
