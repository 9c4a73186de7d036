//! The text of the library, embedded in the binary.

/// A module that needs no import.
pub struct Part {
    pub name: &'static str,
    pub prefix: Prefix,
    /// The members that need no prefix.
    pub brings: &'static [&'static str],
    pub text: &'static str,
}

/// Who can write a part's name before a member.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Prefix {
    Anyone,
    /// Only later parts. To a program the name means nothing.
    Library,
    Nobody,
}

/// `part!(internal "name")` is the file of that name in `internal/`, for the library alone.
macro_rules! part {
    (internal $name:literal) => {
        Part {
            name: $name,
            prefix: Prefix::Library,
            brings: &[],
            text: include_str!(concat!("internal/", $name, ".lambda")),
        }
    };
    ($name:literal, $brings:expr) => {
        Part { name: $name, prefix: Prefix::Anyone, brings: &$brings, text: include_str!(concat!($name, ".lambda")) }
    };
}

/// Each can use the prelude, and those before it.
pub const PARTS: [Part; 32] = [
    part!("option", []),
    part!("result", []),
    part!("string", []),
    part!("float", []),
    part!("rational", []),
    part!("dict", ["Dict"]),
    part!("set", ["Set"]),
    part!("array", ["Array"]),
    Part { prefix: Prefix::Nobody, ..part!("grouping", ["group_by", "unique"]) },
    Part {
        prefix: Prefix::Nobody,
        ..part!("searching", ["maximum", "minimum", "max_by", "min_by", "index_of", "span"])
    },
    Part { prefix: Prefix::Nobody, ..part!("bits", ["bit_and", "bit_or", "bit_xor", "shift_left", "shift_right"]) },
    part!("io", []),
    part!(internal "units"),
    part!("date", ["Date"]),
    part!(internal "pattern"),
    part!(internal "nfa"),
    part!(internal "dfa"),
    part!(internal "pike"),
    part!("regex", []),
    part!(internal "problems"),
    part!(internal "json_text"),
    part!("json", []),
    part!(internal "csv_cell"),
    part!(internal "csv_table"),
    part!("csv", []),
    part!("sample", []),
    Part { prefix: Prefix::Nobody, ..part!("property", ["property"]) },
    part!(internal "random"),
    part!(internal "choices"),
    part!(internal "shrinker"),
    part!(internal "cases"),
    part!(internal "generators"),
];

pub const PRELUDE: &str = include_str!("prelude.lambda");

/// What the other source languages are lowered onto.
pub const TOC: &str = include_str!("toc.lambda");
pub const TLTSS: &str = include_str!("tltss.lambda");
