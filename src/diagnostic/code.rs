//! The stable code of each kind of diagnostic. A code is never reused for something else.

use super::Severity;

macro_rules! codes {
    ($($text:ident $name:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Code { $($name,)* }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$name,)*];

            pub fn text(self) -> &'static str {
                match self { $(Self::$name => stringify!($text),)* }
            }
        }
    };
}

codes! {
    E0101 Unexpected,
    E0102 BadCharacter,
    E0103 BadLiteral,
    E0104 Unfinished,
    E0105 MissingSemicolon,
    E0106 DefinitionWithoutLet,
    E0107 OnlyAtTopLevel,
    E0108 TooDeep,

    E0201 UnknownName,
    E0202 UnknownType,
    E0203 UnknownConstructor,
    E0204 UnknownModule,
    E0205 NotInModule,
    E0206 Duplicate,
    E0207 ModuleAsValue,
    E0208 NotAssignable,
    E0209 UnboundTypeVariable,
    E0210 RecursiveValue,

    E0301 Mismatch,
    E0302 NotAFunction,
    E0303 InfiniteType,
    E0304 NotComparable,
    E0305 MissingField,
    E0306 TypeArguments,
    E0307 NotGeneral,
    E0308 OpenPublicType,
    E0309 TypeTooLarge,
    E0310 RowAsType,
    E0311 NotData,
    E0312 UndecidedData,
    E0313 BadConversion,

    E0401 MissingCase,
    E0402 RefutablePattern,
    E0403 ConstructorArguments,
    E0404 UnevenAlternatives,
    E0405 MatchTooLarge,
    E0406 DeferredInPattern,
    E0407 BadRegex,

    E0501 Unreadable,
    E0502 ImportCycle,

    E0601 TooDeepForTarget,
    E0602 Unsupported,

    E0701 DivisionByZero,
    E0702 Failed,
    E0703 AssertionFailed,
    E0704 OutOfSteps,
    E0705 OutOfMemory,
    E0706 NotFinite,
    E0707 OutOfRange,
    E0708 WrongCall,
    E0709 StoppedByHost,
    E0710 Discarded,

    W0001 Unused,
    W0002 UnreachableArm,
    W0003 NotUtf8,

    A0001 CommentLikeDivision,
    A0002 CommentLikeDecrement,
    A0003 Placeholder,
    A0004 ParameterTwice,
    A0005 DeclaredAgain,
    A0006 StopsAtZero,
    A0007 NotCalled,
    A0008 LateConversion,
    A0009 NegativePosition,
    A0010 PairForArguments,
}

/// The manual is the one home of the explanations: a section for each code.
const MANUAL: &str = include_str!("../../docs/errors.md");

impl Code {
    pub fn parse(text: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|code| code.text().eq_ignore_ascii_case(text))
    }

    pub fn severity(self) -> Severity {
        match &self.text()[..1] {
            "W" => Severity::Warning,
            "A" => Severity::Advice,
            _ => Severity::Error,
        }
    }

    pub fn is_of_syntax(self) -> bool {
        self.text().starts_with("E01")
    }

    pub fn is_of_types(self) -> bool {
        self.text().starts_with("E03")
    }

    pub fn is_unknown_name(self) -> bool {
        use Code::{ModuleAsValue, NotInModule, UnknownConstructor, UnknownModule, UnknownName, UnknownType};
        matches!(self, UnknownName | UnknownType | UnknownConstructor | UnknownModule | NotInModule | ModuleAsValue)
    }

    /// The code's section of the manual, in Markdown. Its first line is `CODE: title`.
    pub fn explanation(self) -> &'static str {
        MANUAL.split("\n## ").find(|section| section.starts_with(self.text())).unwrap_or_default().trim_end()
    }

    pub fn title(self) -> &'static str {
        self.explanation().lines().next().and_then(|heading| heading.split_once(": ")).map_or("", |(_, title)| title)
    }
}
