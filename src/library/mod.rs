//! The text of the library, embedded in the binary.

/// A module that needs no import.
pub struct Part {
    pub name: &'static str,
    /// Whether a program writes that name before a member.
    pub is_prefix: bool,
    /// The members that need no prefix.
    pub brings: &'static [&'static str],
    pub text: &'static str,
}

macro_rules! part {
    ($name:literal, $brings:expr) => {
        Part { name: $name, is_prefix: true, brings: &$brings, text: include_str!(concat!($name, ".lambda")) }
    };
}

/// Each can use the prelude, and those before it.
pub const PARTS: [Part; 10] = [
    part!("option", []),
    part!("result", []),
    part!("string", []),
    part!("float", []),
    part!("rational", []),
    part!("dict", ["Dict"]),
    part!("set", ["Set"]),
    part!("array", ["Array"]),
    Part { is_prefix: false, ..part!("grouping", ["group_by", "unique"]) },
    part!("io", []),
];

pub const PRELUDE: &str = include_str!("prelude.lambda");

/// What the other source languages are lowered onto.
pub const TOC: &str = include_str!("toc.lambda");
pub const TLTSS: &str = include_str!("tltss.lambda");
