//! From files to checked modules, and from those to results. All reading goes through [`Files`].

mod coverage;
mod graph;
mod library;
mod load;
mod products;
mod regex;
mod review;
mod root;
mod session;
mod testing;
mod untyped;

use std::io;
use std::path::{Path, PathBuf};

pub use coverage::Coverage;
pub use library::library;
pub use load::{Loaded, check_alone, load, load_with_advice};
pub use products::{BuildOptions, Built, Target, build, build_entries, compile, core, run};
pub use review::advice;
pub use root::Root;
pub use session::{Question, Session};
pub use testing::{EngineRun, TestOptions, Tested, is_testable, test, test_as_javascript};
pub use untyped::load_untyped;

/// Where source files come from.
pub trait Files: Sync {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// A path that is the same for every way of naming one file.
    fn identify(&self, path: &Path) -> PathBuf {
        crate::source::tidy_path(path)
    }

    /// Whether errors are worth the search for fixes, which checks a file many times.
    fn wants_fixes(&self) -> bool {
        true
    }
}

/// No files at all, for a program that may import nothing.
pub struct NoFiles;

impl Files for NoFiles {
    fn read(&self, _: &Path) -> io::Result<Vec<u8>> {
        Err(io::Error::other("there are no files here"))
    }
}

/// An error of the system in a few words, without its number.
pub fn describe_io_error(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "no such file".to_owned(),
        io::ErrorKind::IsADirectory => "it is a folder".to_owned(),
        _ => {
            let text = error.to_string();
            let text = text.split(" (os error").next().unwrap_or_default();
            text.chars().take(1).flat_map(char::to_lowercase).chain(text.chars().skip(1)).collect()
        }
    }
}
