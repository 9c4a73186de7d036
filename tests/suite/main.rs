//! The integration tests, as one binary so that they link once.

mod advice;
mod aliases;
mod asynchronous;
#[path = "../../examples/billing/invoices.rs"]
#[allow(dead_code, reason = "the tests call all but its `main`")]
mod billing;
mod calculus;
mod calculus_properties;
mod call;
mod cases;
mod commands;
mod core_language;
mod coverage;
mod dates;
mod declarations;
mod diagnostics;
mod dialects;
mod docs;
mod edges;
mod embedding;
mod entries;
mod examples;
mod exports;
#[cfg(unix)]
mod files;
mod fixes;
mod folders;
mod format;
mod generated;
mod generated_command;
mod generated_coverage;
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
mod properties;
mod reference;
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
