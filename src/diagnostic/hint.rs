//! The slips that may lie behind a name or type error, as data.
//!
//! Most become candidate fixes, which are tried before they are shown. So the checker need not be
//! sure of one: it lists all that are plausible, the likeliest first.

use crate::number::Domain;
use crate::source::Span;

#[derive(Debug)]
pub enum Hint {
    Spelling(String),
    /// The name is right, but for the module that it needs in front.
    Qualified(String),
    /// The name is being defined; `rec` would go at this offset.
    MissingRec(u32),
    DefinedLater(Span),
    /// The name is that of a type.
    TypeAsValue,
    /// `and` could join the two declarations by replacing the text at `joint`.
    TypeDeclaredLater {
        name: Span,
        joint: Option<Span>,
    },
    /// `λxy. x`; the span is `xy`.
    ParametersRunTogether(Span),
    /// `fx` for `f x`.
    NamesRunTogether,
    /// The variable at this span has the name of a function of the library.
    HidesLibrary(Span),
    MissingSemicolon(u32),
    /// The `;` after the last expression of a block.
    LastSemicolon(Span),
    /// A call whose result nothing takes.
    ThrownAway,
    /// `two succ 0`; the span is the `succ`.
    PrefixTookArguments(Span),
    /// `f a b` for `f (a b)`; the span is `a b`.
    MissingBrackets(Span),
    /// `f a + b` for `f (a + b)`; the span is `a + b`.
    OperatorInArgument(Span),
    /// `f(a, b)` for `f a b`; the span is the tuple.
    TupleForArguments(Span),
    /// `f a b` for `f (a, b)`.
    ArgumentsForTuple(Vec<Span>),
    /// The arguments as they stand, and as they might be meant.
    Reordered {
        written: Vec<Span>,
        meant: Vec<Span>,
    },
    /// A function stands where its result was wanted.
    MissingArguments(usize),
    /// A function of `()` stands where its result was wanted.
    MissingUnit {
        function: Span,
        is_argument: bool,
    },
    /// The operators at these spans are the wrong ones.
    OtherOperator(Vec<Span>, &'static str),
    Show(Span),
    /// A value stands as a condition, and `empty` is what it may be meant to differ from.
    Truthiness {
        value: Span,
        empty: &'static str,
    },
    /// An `Option` stands where its contents were wanted.
    Unopened,
    /// `{}` where `()` is wanted.
    EmptyBraces(Span),
    /// `type Name = String`, which declares a constructor.
    TypeForAlias {
        keyword: Span,
        constructor: Span,
    },
    /// The label of the field access that asks for a record.
    AsksForField(Span),
    /// What is at `span` got its type by default, and might be `annotated` instead.
    ByDefault {
        span: Span,
        default: &'static str,
        annotated: String,
    },
    ImportedDefault(&'static str),
    /// The annotation at this span may be the wrong type of number.
    OtherAnnotation(Span, &'static str),
    /// These numbers need the library's function `by`.
    Convert {
        values: Vec<Span>,
        by: &'static str,
    },
    /// A fraction stands where a whole number is wanted.
    Unrounded,
    /// A `Float` has met a `Rational`.
    MixedFractions,
    ConvertElements(Span, &'static str),
    /// The call, without its argument, which has that type already.
    NeedlessConversion(Span, &'static str),
    /// A number of this type stands where a `Nat` is wanted.
    NotANat(Domain),
    /// `f -1` for `f (-1)`; the span is the `-1`.
    SignInArgument(Span),
    JoiningLists,
    SelfApplication,
}
