//! What a command reads: one program, or many files and folders.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::builder::{PathBufValueParser, PossibleValuesParser, TypedValueParser};

use super::console::Console;
use super::report::Report;
use super::{Outcome, Status};
use crate::diagnostic::format::Unreadable;
use crate::disk::{self, Disk};
use crate::driver::{self, Files, Loaded, Root, describe_io_error};
use crate::source::Language;
use crate::system;
use crate::types::Module;

fn language_parser() -> impl TypedValueParser<Value = Language> {
    let named =
        |name: String| Language::ALL.iter().copied().find(|language| language.extension() == name).unwrap_or_default();
    PossibleValuesParser::new(Language::ALL.iter().map(|language| language.extension())).map(named)
}

pub fn path_parser() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().map(system::parse_path)
}

#[derive(clap::Args)]
pub struct Inline {
    /// Use TEXT as the program, instead of a file
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true)]
    pub text: Option<String>,
    /// The source language, whatever the extension
    #[arg(long = "lang", value_name = "LANGUAGE", value_parser = language_parser())]
    pub language: Option<Language>,
}

impl Inline {
    pub fn root(&self, console: Console, path: Option<&Path>) -> Outcome<Root> {
        let root = match (path, &self.text) {
            (Some(path), _) if is_standard_input(path) => {
                let unreadable =
                    |error| console.trouble(format_args!("cannot read standard input: {}", describe_io_error(&error)));
                Root::text("<stdin>", disk::read_standard_input().map_err(unreadable)?)
            }
            (Some(path), _) => Root::file(path.to_owned()),
            (None, text) => Root::text("<text>", text.clone().unwrap_or_default()),
        };
        Ok(Root { language: self.language, ..root })
    }
}

pub fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

/// One program.
#[derive(clap::Args)]
pub struct Program {
    /// The program's file, or `-` for standard input
    #[arg(required_unless_present = "text", conflicts_with = "text", value_parser = path_parser())]
    pub file: Option<PathBuf>,
    #[command(flatten)]
    pub inline: Inline,
}

impl Program {
    pub fn root(&self, console: Console) -> Outcome<Root> {
        self.inline.root(console, self.file.as_deref())
    }

    pub fn load(&self, console: Console, files: &dyn Files) -> Outcome<Loaded<Arc<Module>>> {
        Ok(driver::load(files, vec![self.root(console)?], Arc::clone))
    }

    /// The checked program. Its diagnostics go to `report`, which is finished if any is an error.
    pub fn checked(&self, console: Console, report: &mut Report) -> Outcome<Arc<Module>> {
        accept(self.load(console, &Disk)?, report)
    }
}

/// The one root of `loaded`, as for [`Program::checked`].
pub fn accept<T>(mut loaded: Loaded<T>, report: &mut Report) -> Outcome<T> {
    let module = loaded.roots.pop().filter(|_| !loaded.has_errors());
    report.add(loaded.diagnostics, loaded.unreadable);
    module.ok_or_else(|| report.finish().map_or_else(|status| status, |()| report.status()))
}

/// Any number of files and folders.
#[derive(clap::Args)]
pub struct Paths {
    /// Files, and folders to search; `-` is standard input [default: .]
    #[arg(value_name = "PATH", conflicts_with = "text", value_parser = path_parser())]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    pub inline: Inline,
}

impl Paths {
    /// Whether everything comes from files, which can be watched.
    pub fn are_files(&self) -> bool {
        self.inline.text.is_none() && !self.paths.iter().any(|path| is_standard_input(path))
    }

    /// The files named, and those of `languages` in the folders named; and what could not be searched.
    pub fn roots(&self, console: Console, languages: &[Language]) -> Outcome<(Vec<Root>, Vec<Unreadable>)> {
        if self.inline.text.is_some() {
            return Ok((vec![self.inline.root(console, None)?], Vec::new()));
        }
        let (mut roots, mut unreadable) = (Vec::new(), Vec::new());
        for path in self.or_current_folder() {
            if is_standard_input(path) || !system::is_folder(path) {
                roots.push(self.inline.root(console, Some(path))?);
                continue;
            }
            for found in disk::source_files(path, Path::new("."), languages) {
                match found {
                    Ok(file) => roots.push(Root { language: self.inline.language, ..Root::file(file) }),
                    Err(trouble) => unreadable.push(trouble),
                }
            }
        }
        Ok((roots, unreadable))
    }

    fn or_current_folder(&self) -> impl Iterator<Item = &Path> {
        self.paths.iter().map(PathBuf::as_path).chain(self.paths.is_empty().then_some(Path::new(".")))
    }

    /// The folders, as a report lists them when they hold nothing to read.
    pub fn as_empty(&self) -> Vec<Unreadable> {
        let empty = |folder: &Path| Unreadable {
            file: folder.to_string_lossy().into_owned(),
            reason: "it holds no source files".to_owned(),
        };
        self.or_current_folder().map(empty).collect()
    }

    /// Says that the folders hold no file of `languages`, so that a wrong path cannot pass.
    pub fn nothing_found(&self, console: Console, languages: &[Language]) -> Status {
        let extensions: Vec<_> = languages.iter().map(|language| format!(".{}", language.extension())).collect();
        let folders: Vec<_> = self.or_current_folder().map(Path::to_string_lossy).collect();
        console.trouble(format_args!("found no source files ({}) in {}", extensions.join(", "), folders.join(", ")))
    }
}
