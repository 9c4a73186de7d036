//! The text of the library and of the JavaScript runtime, embedded in the binary.

pub const PRELUDE: &str = include_str!("prelude.lambda");
pub const STRING: &str = include_str!("string.lambda");
pub const IO: &str = include_str!("io.lambda");

/// What the other source languages are lowered onto.
pub const TOC: &str = include_str!("toc.lambda");
pub const TLTSS: &str = include_str!("tltss.lambda");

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

/// Each helper is one paragraph, and its name is `$` and a capital. A built file gets only those
/// that it uses.
pub const TYPE_LEVEL_RUNTIME: [&str; 5] = [
    include_str!("type_level/machine.ts"),
    include_str!("type_level/numbers.ts"),
    include_str!("type_level/strings.ts"),
    include_str!("type_level/values.ts"),
    include_str!("type_level/boundary.ts"),
];
