//! Measures lambdac beside its peers, and prints the tables of `docs/performance.md`.
//!
//! `cargo bench` runs every part; `cargo bench -- check run` only those named. It installs the
//! peers that it needs.

mod checker;
mod coverage;
mod growth;
mod lsp;
mod measure;
mod orders;
mod ordinary;
mod peers;
mod practical;
mod primitives;
mod programs;
mod properties;
mod shapes;
mod steps;

use std::path::Path;

/// Prints one table, working in the given folder.
type Comparison = fn(&Path);

const PARTS: [(&str, Comparison); 13] = [
    ("ordinary", ordinary::compare),
    ("cliffs", ordinary::compare_cliffs),
    ("check", checker::compare),
    ("lsp", checker::compare_edit),
    ("growth", growth::compare),
    ("run", programs::compare_run),
    ("steps", steps::compare),
    ("coverage", coverage::compare),
    ("javascript", programs::compare_javascript),
    ("practical", practical::compare),
    ("orders", orders::compare),
    ("properties", properties::compare),
    ("normalize", programs::compare_normalize),
];

fn main() {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    for name in &wanted {
        assert!(PARTS.iter().any(|(part, _)| part == name), "the parts are {:?}", PARTS.map(|(part, _)| part));
    }
    peers::install();
    for (name, compare) in
        PARTS.into_iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|part| part == name))
    {
        println!("\n## {name}\n");
        compare(tempfile::tempdir().unwrap().path());
    }
}
