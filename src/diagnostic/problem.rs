//! Every problem, as data. Spans are in the file that the problem is reported in, and types are
//! already printed, because this module stands below the checker.

use std::sync::Arc;

use super::{Advice, Code, Hint};
use crate::number::Domains;
use crate::source::{SourceFile, Span};

#[derive(Debug)]
pub enum Problem {
    Syntax(SyntaxProblem),
    Name(NameProblem),
    Type(TypeProblem),
    Pattern(PatternProblem),
    Program(ProgramProblem),
    Failure(Failure),
    Advice(Advice),
}

macro_rules! from_group {
    ($($variant:ident($group:ty)),*) => {$(
        impl From<$group> for Problem {
            fn from(problem: $group) -> Self {
                Self::$variant(problem)
            }
        }
    )*};
}
from_group!(
    Syntax(SyntaxProblem),
    Name(NameProblem),
    Type(TypeProblem),
    Pattern(PatternProblem),
    Program(ProgramProblem),
    Failure(Failure),
    Advice(Advice)
);

#[derive(Debug)]
pub enum SyntaxProblem {
    /// An empty span is the end of the file.
    Unexpected {
        expected: Vec<&'static str>,
        hint: Option<SyntaxHint>,
    },
    /// The construct begun by `opener` `lacks` its next part, which would go at `after`.
    Unfinished {
        opener: Span,
        lacks: &'static str,
        after: u32,
    },
    /// The problem's span is an opener, which the indentation says should have been closed at `at`.
    UnfinishedInside {
        lacks: &'static str,
        at: u32,
    },
    /// A habit from another language, in the words of its table.
    Habit {
        lesson: String,
        note: Option<&'static str>,
    },
    MisspeltKeyword {
        keyword: String,
    },
    MissingSemicolon {
        next: Span,
    },
    DefinitionWithoutLet {
        name: Span,
    },
    OnlyAtTopLevel {
        keyword: &'static str,
    },
    ChainedComparison {
        first: Span,
    },
    BadCharacter(char),
    BadNumber,
    BadEscape,
    UnclosedString,
    /// A string over several lines has no end. `inner` is a `"""` in it that does not start its line.
    UnclosedMultiline {
        inner: Option<Span>,
    },
    /// A hole in such a string is still open at the end of its line.
    UnclosedHole,
    /// A line of such a string lacks the indentation of its closing `quotes`.
    LessIndented {
        quotes: Span,
    },
    UnclosedComment,
    BracketsTooDeep,
    ChainTooLong,
    NotUtf8,
}

/// What the state of a parser says of a mistake.
#[derive(Debug)]
pub enum SyntaxHint {
    Replace(Span, &'static str),
    EqualsInExpression,
    NoNegatives,
    NoFractions,
    /// `is_doubled` if it comes straight after another of its kind.
    StrayCloser {
        is_doubled: bool,
    },
    PublicVar,
    NeedsCapital,
    NeedsLowerCase,
    LowerCaseType,
    ConstraintNeedsBrackets,
    EscapedBracket,
    Keyword,
    ArmNeedsBar,
    NoReturn,
    NoPrint,
    NoWhile,
    OneParameter,
    DeclarationAsBody,
}

#[derive(Debug)]
pub enum NameProblem {
    UnknownName(Vec<Hint>),
    UnknownType(Vec<Hint>),
    /// An alias mentions itself, or the later alias at `through`, which leads back to it.
    RecursiveAlias {
        through: Option<Span>,
    },
    UnknownConstructor(Vec<Hint>),
    UnknownModule {
        suggestion: Option<String>,
    },
    NotInModule {
        module: String,
        private: bool,
        suggestions: Vec<String>,
    },
    /// The name is a constructor of the opaque type `owner`.
    OpaqueConstructor {
        module: String,
        owner: String,
    },
    /// `name.member` means a field, since the variable at `binder` hides the module. That has
    /// led to an error of `code`.
    HiddenModule {
        code: Code,
        binder: Span,
    },
    /// `what` is the kind of name, such as "field".
    Duplicate {
        what: &'static str,
        first: Span,
    },
    /// In Toc, which lets only an inner scope reuse a name.
    DeclaredTwice {
        first: Span,
    },
    ModuleAsValue,
    /// `keyword` is the `let` that could become a `var`.
    NotAssignable {
        definition: Option<Span>,
        keyword: Option<Span>,
    },
    UnboundTypeVariable {
        declaration: Span,
    },
    RecursiveValue,
    /// `is_label` if it is the short form of a field in a pattern, `{name}`.
    Unused {
        is_label: bool,
    },
}

#[derive(Debug)]
pub enum TypeProblem {
    Mismatch(Box<Clash>),
    TooLargeForFloat,
    FractionInPattern,
    NotAFunction {
        found: Shown,
        callee: Span,
        accepted: usize,
        given: usize,
        argument: Span,
        hints: Vec<Hint>,
    },
    MissingField {
        record: String,
        field: String,
        fields: Vec<String>,
        suggestions: Vec<String>,
    },
    MisspeltField(Box<Misspelling>),
    /// `label` is the field that is asked of it.
    NotARecord {
        found: Shown,
        label: Option<Span>,
    },
    TypeArguments {
        name: Span,
        expected: usize,
        found: usize,
    },
    /// A rigid variable cannot be generalised, because it is the type of a `var`.
    NotGeneral {
        variable: String,
    },
    /// A constrained variable belongs to a definition that is no function.
    GenericValue,
    /// A constrained variable belongs to a function whose type does not have it.
    ConstraintNotInType,
    /// Nothing says which type a use of a function that is generic in `data` is for. `found` is as much as is known.
    UndecidedData {
        found: String,
        /// Where a record whose other fields are undecided is encoded.
        encoded: Option<Span>,
    },
    BadConversion(BadConversion),
    OpenPublicType {
        found: String,
    },
    TooLarge,
    RowAsType {
        other: Option<Span>,
    },
}

/// Two records differ only because one label is misspelt.
#[derive(Debug)]
pub struct Misspelling {
    pub typo: Span,
    pub meant: String,
    /// Where `meant` is written.
    pub model: Option<Span>,
    /// Every mention of the misspelt label.
    pub mentions: Vec<Span>,
    /// Every mention of `meant`, if that is as likely to be the misspelt one.
    pub rivals: Vec<Span>,
}

/// Two types that had to be the same and are not.
#[derive(Debug)]
pub struct Clash {
    pub expected: Shown,
    pub found: Shown,
    pub cause: Cause,
    /// The way from the whole types to the parts that differ, such as "field `x`".
    pub path: Vec<String>,
    pub reason: Reason,
    pub hints: Vec<Hint>,
}

/// A type in a message.
#[derive(Debug)]
pub struct Shown {
    /// For a number that is undecided, its default.
    pub text: String,
    pub undecided: Option<Domains>,
    pub is_number: bool,
}

/// What unification ran into.
#[derive(Debug)]
pub enum Cause {
    Different {
        expected: String,
        found: String,
    },
    Rigid {
        variable: String,
        other: String,
    },
    /// `narrower` is the word for those of the `allowed` types that would do.
    Constrained {
        variable: String,
        allowed: Domains,
        other: String,
        narrower: Option<&'static str>,
    },
    Deferral {
        expected_deferred: bool,
    },
    /// One record has `field` and the other cannot have it.
    Field {
        field: String,
        is_missing: bool,
    },
    Infinite {
        variable: String,
        container: String,
    },
    NotComparable {
        culprit: String,
        kind: Incomparable,
    },
    NotData {
        culprit: String,
        kind: NotData,
    },
    Escape {
        variable: String,
    },
}

/// Why a type is not `data`. The names are of declared types, which the type is or holds.
#[derive(Clone, Debug)]
pub enum NotData {
    Incomparable(Incomparable),
    Opaque { name: String },
    Growing { name: String },
}

#[derive(Debug)]
pub enum BadConversion {
    NotDeclaredHere,
    HasParameters,
    Again {
        first: Span,
    },
    AfterUse {
        used: Span,
    },
    /// The outside form is the type itself, or an option of it.
    Circular,
    HoldsOpaque {
        name: String,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Incomparable {
    Function,
    HoldsFunction,
    Array,
    HoldsArray,
    Variable,
}

/// Why a type was expected.
#[derive(Debug)]
pub enum Reason {
    /// The span is the keyword `if`.
    Condition(Span),
    Guard,
    OtherBranch(Span),
    OtherArm(Span),
    OtherElement(Span),
    /// The left side of a `::`.
    Prepended(Span),
    OtherOperand(Span),
    OtherAlternative(Span),
    /// `position` counts from 1.
    Argument {
        function: Span,
        position: usize,
        parameter: String,
    },
    Operand(Span),
    /// The operator takes either type, but not the two together.
    SecondOperand {
        operator: Span,
        first: Span,
    },
    Annotation(Span),
    Statement,
    Assigned(Span),
    /// A pattern, and the value that it takes apart.
    Matched(Option<Span>),
    /// A value, and the pattern that takes it apart.
    Destructured(Span),
    UpdatedField(Span),
    RecursiveUse(Span),
    RecordUse,
}

#[derive(Debug)]
pub enum PatternProblem {
    /// `end` is the offset of the `end`, before which arms can be added.
    MissingCases {
        cases: Vec<String>,
        /// Patterns that would cover the cases.
        arms: Vec<String>,
        /// A constructor among the cases that no pattern can name here, and what hides it.
        hidden: Option<(String, Span)>,
        has_guards: bool,
        end: u32,
    },
    Refutable {
        case: String,
    },
    ConstructorArguments {
        name: Span,
        expected: usize,
        found: usize,
    },
    UnevenAlternatives {
        binder: Span,
    },
    TooLarge,
    Deferred,
    UnreachableArm,
    /// The library's parser says this of the character at `position`, from 0, of a regular expression.
    BadRegex {
        position: usize,
        message: String,
    },
}

/// Problems of a program as a whole.
#[derive(Debug)]
pub enum ProgramProblem {
    Unreadable {
        reason: String,
    },
    UnreadableImport {
        reason: String,
    },
    /// The files of the cycle, starting and ending with the one that has this import.
    ImportCycle(Vec<String>),
    TooDeepForTarget,
    TooManyInstances,
    /// `what` says which limit of `--target ts-types` is met.
    TooLargeForTypes {
        what: &'static str,
    },
    /// An export would be the TypeScript type `name`, like the export `other` or else the output.
    TypeNameTaken {
        name: String,
        other: Option<String>,
    },
    /// `construct` is, for instance, "a `match`", and `by` is "`normalize`".
    Unsupported {
        construct: &'static str,
        by: &'static str,
        covered: &'static str,
    },
}

/// A running program has stopped.
#[derive(Debug)]
pub struct Failure {
    pub kind: FailureKind,
    /// The calls that led here, innermost first.
    pub calls: Vec<Call>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FailureKind {
    DivisionByZero,
    /// This infinity or NaN was to become an exact number.
    NotFinite(String),
    Fail(String),
    /// With the two sides, in words, if it was of a comparison.
    Assertion(Option<String>),
    OutOfRange {
        index: String,
        length: usize,
    },
    OutOfSteps(u64),
    /// Like `OutOfSteps`, in a search for a normal form.
    NoNormalForm(u64),
    /// A trace has come back to a term or, if it `grows`, to a redex, after `period` steps.
    Loops {
        period: u64,
        grows: bool,
    },
    OutOfMemory {
        mebibytes: usize,
    },
    /// What a host has passed, or has asked for, does not fit the program.
    WrongCall(String),
    /// An interrupt, or the error of one of the host's functions.
    StoppedByHost(String),
    /// Nearly all the cases of a test did not count, the latest for this `reason`.
    Discarded {
        passed: u64,
        discarded: u64,
        reason: String,
    },
}

#[derive(Debug)]
pub struct Call {
    pub file: Arc<SourceFile>,
    pub span: Span,
    /// How many times in a row this call is on the stack.
    pub times: usize,
}
