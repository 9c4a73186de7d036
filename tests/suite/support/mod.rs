//! What the tests share: a scratch project to run real commands in, and the npm tools.

mod npm;
mod project;

use std::path::{Path, PathBuf};

use lambdac::{Program, Source};
pub use npm::node_modules;
pub use project::{Finished, LAMBDAC, Project};

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn read(path: impl AsRef<Path>) -> String {
    let path: PathBuf = repository().join(path);
    std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// The files under a folder of the repository, by their paths from its root.
pub fn files_under(folder: &str) -> Vec<String> {
    let entries =
        ignore::Walk::new(repository().join(folder)).map(Result::unwrap).filter(|entry| entry.path().is_file());
    let mut files: Vec<_> =
        entries.map(|entry| entry.path().strip_prefix(repository()).unwrap().display().to_string()).collect();
    files.sort();
    files
}

/// A program that must check, as `main.lambda`.
#[track_caller]
pub fn checked(source: &str) -> Program {
    let checked = lambdac::check(&Source::new("main.lambda", source));
    let errors = || checked.diagnostics().iter().map(ToString::to_string).collect::<String>();
    checked.program().unwrap_or_else(|| panic!("{source}\n{}", errors())).clone()
}

/// How many random programs a property test tries: `usual`, times `LAMBDAC_TEST_SCALE` if set.
pub fn rounds(usual: u64) -> u64 {
    usual * std::env::var("LAMBDAC_TEST_SCALE").map_or(1, |scale| scale.parse().expect("a whole number"))
}
