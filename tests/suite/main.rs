//! The integration tests, as one binary so that they link once.

mod advice;
mod asynchronous;
mod calculus;
mod calculus_properties;
mod cases;
mod commands;
mod core_language;
mod dates;
mod declarations;
mod diagnostics;
mod dialects;
mod docs;
mod edges;
mod entries;
mod examples;
mod exports;
#[cfg(unix)]
mod files;
mod fixes;
mod folders;
mod format;
mod generated;
mod generator;
mod handles;
#[cfg(unix)]
mod interruption;
mod javascript;
mod json;
mod latex;
mod layers;
mod library;
mod limits;
mod lsp;
mod native;
mod numbers;
mod playground;
mod primitives;
mod problems;
mod regex;
mod repl;
mod reports;
mod saved_files;
#[path = "../../benches/shapes.rs"]
mod shapes;
#[cfg(unix)]
mod streams;
mod support;
mod tests;
mod tpl;
mod type_level;
mod untyped;
#[path = "../../benches/primitives.rs"]
mod workloads;
