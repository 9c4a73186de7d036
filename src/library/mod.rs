//! The text of the library, embedded in the binary.

pub const PRELUDE: &str = include_str!("prelude.lambda");
pub const STRING: &str = include_str!("string.lambda");
pub const IO: &str = include_str!("io.lambda");

/// What the other source languages are lowered onto.
pub const TOC: &str = include_str!("toc.lambda");
pub const TLTSS: &str = include_str!("tltss.lambda");
