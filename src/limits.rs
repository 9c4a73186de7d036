//! Every fixed limit on a program, in one place. `docs/limits.md` explains them to users.

/// The largest source file, in bytes. It also keeps every offset within a `u32`.
pub const FILE_BYTES: usize = 256 * 1024 * 1024;

/// How many brackets may be open at once.
pub const BRACKET_DEPTH: usize = 20_000;

/// How deep the tree of one item may be, counting each link of a chain as a level.
pub const TREE_DEPTH: u32 = 500_000;

/// The largest exponent of a number, with either sign: an exact number has all those digits.
pub const EXPONENT: u32 = 9999;

/// How many errors one file reports, and how many warnings.
pub const MESSAGES_PER_FILE: usize = 100;

/// How many times a file with errors may be checked again to try fixes, given its size in bytes
/// or, if that is greater, the parts of types and decisions that checking it takes.
/// Every two of its name and type `errors` take about as long to describe as the file does to check.
pub fn trials(size: usize, errors: usize) -> usize {
    (4_000_000 / size.max(1) / (1 + errors / 2)).clamp(2, 250)
}

/// How many parts the type of one definition may have when written out in full.
pub const TYPE_SIZE: u32 = 1_000_000;

/// How many type nodes inference may allocate for a file of so many expressions.
pub const fn type_nodes(expressions: usize) -> usize {
    2_000_000 + 64 * expressions
}

/// How many variables and sites the core may have for a program of so many expressions. Only the copies of
/// generic functions can come near it.
pub const fn core_size(expressions: usize) -> usize {
    2_000_000 + 64 * expressions
}

/// How much work compiling a `match` may take, given the length of its patterns.
pub const fn match_work(bytes: usize) -> usize {
    500_000 + 16 * bytes
}

/// How many steps, and how much memory, `check` may spend on the regular expressions of one file.
pub const PATTERN_STEPS: u64 = 50_000_000;
pub const PATTERN_MEBIBYTES: usize = 256;

/// How deeply statements and functions may nest in JavaScript output. Node's parser is
/// recursive, and gives up at a few times this depth.
pub const JAVASCRIPT_DEPTH: usize = 400;

/// How many steps the machine in TypeScript's types takes before it gives up. It is meant to do so
/// before `tsc` does, which allows one type 5,000,000 instantiations.
pub const TYPE_LEVEL_STEPS: usize = 500_000;

/// How many variables the steps of that machine may hand on to each other, all counted together.
pub const TYPE_LEVEL_ARGUMENTS: usize = 1_000_000;

/// How deeply the type of a parameter may nest, if it is to be passed as a TypeScript type.
pub const TYPE_LEVEL_PARAMETER_DEPTH: usize = 16;
