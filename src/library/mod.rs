//! The text of the library, embedded in the binary.

/// The modules that need no import.
pub const NAMES: [&str; 4] = ["string", "float", "rational", "io"];

pub const PRELUDE: &str = include_str!("prelude.lambda");
pub const STRING: &str = include_str!("string.lambda");
pub const FLOAT: &str = include_str!("float.lambda");
pub const RATIONAL: &str = include_str!("rational.lambda");
pub const IO: &str = include_str!("io.lambda");

/// What the other source languages are lowered onto.
pub const TOC: &str = include_str!("toc.lambda");
pub const TLTSS: &str = include_str!("tltss.lambda");
