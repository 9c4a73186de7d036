//! The table of primitives.
//!
//! To add one, give it a row here and a signature in `src/library`. The compiler then points at the one `match` that
//! lacks it in each back end: `eval/machine/primitive.rs`, `emit/js/translate/recipe.rs` and
//! `emit/type_level/operation.rs`. A test asks for a workload in `benches/primitives.rs`.

use smallvec::{SmallVec, smallvec};

use super::columns::{Charge, Effect};
use crate::ir::Representation::{self, Bool, Float, Function, Int, List, Nat, Rational, String, Unit, Unknown};
use crate::number::{Bitwise, Comparison, Domain, Operation, Rounding};

/// Declares [`Primitive`], and a function for each column. Every row must fill every column.
macro_rules! primitives {
    ($domain:ident => $(
        $(#[$doc:meta])*
        $variant:ident $(($($field:ident: $type:ty),*))? [$($name:literal $(($($argument:expr),*))?),*]
        ($($operand:expr),*) -> $result:expr, $effect:expr, $charge:expr;
    )*) => {
        /// An operation that each back end provides. A [`Domain`] is the number type that it works on.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Primitive {
            $($(#[$doc])* $variant $(($($type),*))?,)*
        }

        #[allow(unused_variables, reason = "a column need not read the fields of its row")]
        impl Primitive {
            /// The primitive that the library calls `primitive.name`, where it is used at the given domain.
            pub fn named(name: &str, $domain: Domain) -> Option<Self> {
                use {Bitwise::*, Operation::*, Rounding::*};
                match name {
                    $($($name => Some(Self::$variant $(($($argument),*))?),)*)*
                    _ => None,
                }
            }

            /// The representations of its operands, and of its result.
            pub fn signature(self) -> (SmallVec<[Representation; 3]>, Representation) {
                match self {
                    $(Self::$variant $(($($field),*))? => (smallvec![$($operand.into()),*], $result.into()),)*
                }
            }

            pub fn effect(self) -> Effect {
                use Effect::*;
                match self {
                    $(Self::$variant $(($($field),*))? => $effect,)*
                }
            }

            #[inline(always)]
            pub fn charge(self) -> Charge {
                use Charge::*;
                match self {
                    $(Self::$variant $(($($field),*))? => $charge,)*
                }
            }
        }
    };
}

primitives! { domain =>
    // variant     names in the library  operands -> result                    effect     charge

    Calculate(operation: Operation, domain: Domain)
                   ["pow"(Power, domain), "bit_and"(Bits(And), domain), "bit_or"(Bits(Or), domain),
                    "bit_xor"(Bits(Xor), domain), "shift_left"(Bits(ShiftLeft), domain),
                    "shift_right"(Bits(ShiftRight), domain)]
                   (domain, operation.right_domain(domain)) -> domain,
                   Effect::of_calculating(operation, domain), Arithmetic(operation);
    Test(comparison: Comparison, domain: Domain)
                   []                    (domain, domain) -> Bool,             Pure,      Free;
    Round(rounding: Rounding, domain: Domain)
                   ["floor"(Floor, domain), "ceiling"(Ceiling, domain), "round"(Nearest, domain)]
                   (domain) -> Int, Effect::of_making_exact(domain), Quotient;
    ToFloat(domain: Domain)
                   ["to_float"(domain)]  (domain) -> Float,                    Pure,      Quotient;
    ToRational(domain: Domain)
                   ["to_rational"(domain)]
                   (domain) -> Rational, Effect::of_making_exact(domain), CopiesNumber(1);
    /// An `Int` without its sign.
    Magnitude      ["magnitude"]         (Int) -> Nat,                         Pure,      CopiesNumber(0);
    Numerator      ["numerator"]         (Rational) -> Int,                    Pure,      Free;
    Denominator    ["denominator"]       (Rational) -> Nat,                    Pure,      Free;
    SquareRoot     ["sqrt"]              (Float) -> Float,                     Pure,      Free;
    /// The exponent field of a `Float`, less its bias.
    Exponent       ["exponent"]          (Float) -> Int,                       Pure,      Free;

    /// Structural equality.
    Equal          []                    (Unknown, Unknown) -> Bool,           Pure,      Free;
    /// Equality where one side is known to have no parts, and not to be NaN.
    Same           []                    (Unknown, Unknown) -> Bool,           Pure,      Free;
    Not            ["not"]               (Bool) -> Bool,                       Pure,      Free;
    /// Gives 0, 1 or 2, for less, equal or greater.
    Compare        []                    (Unknown, Unknown) -> Nat,            Pure,      Free;
    /// `keys, elements`, two lists of one length: the elements in the order of their keys. The sort is stable.
    Sort           ["sort"]              (List, List) -> List,                 Pure,      Metered;
    Show           ["show"]              (Unknown) -> String,                  Reads,     Metered;
    /// `Show` of a number or a Boolean.
    ShowScalar     []                    (Unknown) -> String,                  Pure,      Metered;
    /// A string as it is, and `Show` of anything else.
    Display        []                    (Unknown) -> String,                  Reads,     Metered;

    Concat         []                    (String, String) -> String,           Pure,      WalksRope(1);
    Length         ["length"]            (String) -> Nat,                      Pure,      Free;
    Chars          ["chars"]             (String) -> List,                     Pure,      Scans(1);
    /// `separator, text`; the separator is not empty.
    Split          ["split"]             (String, String) -> List,             Pure,      ScansBoth;
    /// `part, text`
    Contains       ["contains"]          (String, String) -> Bool,             Pure,      Scans(1);
    /// `part, text`: the position of the part, or -1.
    Search         ["search"]            (String, String) -> Int,              Pure,      Scans(1);
    /// `from, below, text`, of which the first two may be out of range.
    Slice          ["slice"]             (Int, Int, String) -> String,         Pure,      WalksRope(2);
    Trim           ["trim"]              (String) -> String,                   Pure,      WalksRope(4);
    Words          ["words"]             (String) -> List,                     Pure,      Scans(1);
    Lower          ["lower"]             (String) -> String,                   Pure,      MapsCase;
    Upper          ["upper"]             (String) -> String,                   Pure,      MapsCase;
    /// The code point of a string's one character.
    Code           ["code"]              (String) -> Nat,                      Pure,      CopiesText;
    /// The string of one code point.
    Character      ["character"]         (Nat) -> String,                      Pure,      Metered;
    /// The same string, in one piece, so that its code units can be read. Those are bytes under `run`.
    Flatten        ["flatten"]           (String) -> String,                   Pure,      CopiesText;
    /// `offset, text`: a code unit of a flattened string, or -1 past its end.
    UnitAt         ["unit_at"]           (Nat, String) -> Int,                 Pure,      Free;
    /// `from, below, text`: the part of a flattened string between two offsets, at each of which a character starts.
    Between        ["between"]           (Nat, Nat, String) -> String,         Pure,      Metered;
    IsDigits       ["is_digits"]         (String) -> Bool,                     Pure,      CopiesText;
    ParseDigits    ["parse_digits"]      (String) -> Nat,                      Pure,      ParsesDigits;
    /// Whether a string is a number as a program would write it, without a sign.
    IsLiteral      ["is_literal"]        (String) -> Bool,                     Pure,      Scans(3);
    /// The value of such a string, whatever its exponent. Any other string gives NaN.
    ParseFloat     ["parse_float"]       (String) -> Float,                    Pure,      ParsesFloat;
    /// The value of a string that `IsLiteral` has accepted.
    ParseRational  ["parse_rational"]    (String) -> Rational,                 Pure,      Scans(3);

    /// `key, dictionary`: a list of the key's value, if it has one.
    Find           ["find"]              (Unknown, Unknown) -> List,           Pure,      WalksDict;
    /// `key, value, dictionary`. If the key is there already, only its value changes.
    Insert         ["insert"]            (Unknown, Unknown, Unknown) -> Unknown, Pure,    WalksDict;
    /// `key, dictionary`
    Delete         ["delete"]            (Unknown, Unknown) -> Unknown,        Pure,      WalksDict;

    /// `capacity`: an array without elements.
    Allocate       ["allocate"]          (Nat) -> Unknown,                     Writes,    FillsArray;
    /// `count, element`: an array that has the element so many times.
    Filled         ["filled"]            (Nat, Unknown) -> Unknown,            Writes,    FillsArray;
    ElementCount   ["element_count"]     (Unknown) -> Nat,                     Reads,     Free;
    /// `index, array`
    GetElement     ["get_element"]       (Int, Unknown) -> Unknown,            Indexes,   Free;
    /// `index, element, array`
    SetElement     ["set_element"]       (Int, Unknown, Unknown) -> Unit,      Indexes,   Free;
    /// `element, array`. An array grows by half, so the pushes that filled it have paid for the copy.
    Push           ["push"]              (Unknown, Unknown) -> Unit,           Writes,    Free;
    /// `array`, which is not empty.
    DropLast       ["drop_last"]         (Unknown) -> Unit,                    Writes,    Free;

    PrintLine      []                    (String) -> Unit,                     UsesHost,  CopiesText;
    Arguments      ["args"]              (Unit) -> List,                       Pure,      Metered;
    ReadAll        ["read_all"]          (Unit) -> String,                     UsesHost,  Metered;
    /// A list of the next line, unless the input has ended.
    ReadLine       ["read_line"]         (Unit) -> List,                       UsesHost,  Metered;
    Warn           ["warn"]              (String) -> Unit,                     UsesHost,  CopiesText;
    /// `path`: a list of the text, and then of the reason if there is none.
    ReadFile       ["read_file"]         (String) -> List,                     UsesHost,  CopiesText;
    /// `path, text`: a list of the reason, if it failed.
    WriteFile      ["write_file"]        (String, String) -> List,             UsesHost,  ScansBoth;
    /// `name, body`: calls the body, and goes on even if that fails.
    RunTest        []                    (String, Function) -> Unit,           Calls,     Reports;
    /// `body`: calls it as one case of the present test. Gives 0, or else a number for its failure.
    RunCase        ["run_case"]          (Function) -> Nat,                    Calls,     Metered;
    /// Tells the host what has come of the present test's cases.
    ReportCases    ["report_cases"]      (String) -> Unit,                     UsesHost,  Reports;
}
