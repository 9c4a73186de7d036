//! The text of the library and of the JavaScript runtime, embedded in the binary.

pub const PRELUDE: &str = include_str!("prelude.lambda");
pub const STRING: &str = include_str!("string.lambda");
pub const IO: &str = include_str!("io.lambda");

/// Each helper is one top-level `export`, whose name starts with `$` so that no source name can
/// clash with it. A built module gets only those that it uses.
pub const JAVASCRIPT_RUNTIME: [&str; 6] = [
    include_str!("runtime/numbers.js"),
    include_str!("runtime/strings.js"),
    include_str!("runtime/values.js"),
    include_str!("runtime/calls.js"),
    include_str!("runtime/boundary.js"),
    include_str!("runtime/io.js"),
];
