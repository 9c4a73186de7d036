//! Finds the source files under a folder.
//!
//! As for Git, the `.gitignore` files that apply to a path are those from the root of its own
//! repository down. A user's Git settings play no part, so the result is the same on any machine.
//! The walker of the `ignore` crate cannot both stop at a root and work where there is none.

use std::fs::{self, DirEntry};
use std::io;
use std::path::{Path, PathBuf};

use ignore::gitignore::Gitignore;

use super::{Disk, repository};
use crate::diagnostic::format::Unreadable;
use crate::driver::{Files, describe_io_error};
use crate::source::{Language, is_latex_contents};

/// The files of `languages` under `folder`, by name, without hidden and ignored ones. Outside any
/// repository, `project` stands for the root if it holds `folder`.
pub fn source_files(folder: &Path, project: &Path, languages: &[Language]) -> Vec<Result<PathBuf, Unreadable>> {
    let (real, project) = (Disk.identify(folder), Disk.identify(project));
    let root = repository::root_of(&real).unwrap_or(if real.starts_with(&project) { &project } else { &real });
    let above: Vec<_> = real.ancestors().skip(1).take_while(|above| above.starts_with(root)).map(rules_in).collect();
    let mut search = Search { languages, found: Vec::new() };
    search.folder(folder, &real, &Vec::from_iter(&above));
    let mut found = search.found;
    found.sort_unstable_by(|a, b| a.as_deref().ok().map(Path::as_os_str).cmp(&b.as_deref().ok().map(Path::as_os_str)));
    found
}

/// Whether `path` is a table of contents that LaTeX wrote, which has the extension of Toc.
pub fn is_latex_file(path: &Path) -> bool {
    Language::of_path(path) == Some(Language::Toc)
        && path.is_file()
        && Disk.read(path).is_ok_and(|bytes| is_latex_contents(&bytes))
}

/// A missing file, or a line that is no pattern, ignores nothing.
fn rules_in(folder: &Path) -> Gitignore {
    let file = folder.join(".gitignore");
    if file.is_file() { Gitignore::new(file).0 } else { Gitignore::empty() }
}

struct Search<'l> {
    languages: &'l [Language],
    found: Vec<Result<PathBuf, Unreadable>>,
}

impl Search<'_> {
    /// `folder` is spelled as the user did, and `real` without links. `above` has the innermost first.
    fn folder(&mut self, folder: &Path, real: &Path, above: &[&Gitignore]) {
        let own = rules_in(real);
        let inherited = if repository::is_root(real) { &[] } else { above };
        let rules: Vec<_> = [&own].into_iter().chain(inherited.iter().copied()).collect();
        match fs::read_dir(folder).and_then(Iterator::collect::<io::Result<Vec<_>>>) {
            Ok(entries) => entries.iter().for_each(|entry| self.entry(entry, real, &rules)),
            Err(error) => {
                let file = folder.to_string_lossy().into_owned();
                self.found.push(Err(Unreadable { file, reason: describe_io_error(&error) }));
            }
        }
    }

    fn entry(&mut self, entry: &DirEntry, real_folder: &Path, rules: &[&Gitignore]) {
        let (path, name, kind) = (entry.path(), entry.file_name(), entry.file_type().ok());
        let (real, is_folder) = (real_folder.join(&name), kind.is_some_and(|kind| kind.is_dir()));
        let verdict = rules.iter().map(|rules| rules.matched(&real, is_folder)).find(|verdict| !verdict.is_none());
        if verdict.map_or(name.as_encoded_bytes().starts_with(b"."), |verdict| verdict.is_ignore()) {
            return;
        }
        if is_folder {
            return self.folder(&path, &real, rules);
        }
        let is_wanted = Language::of_path(&path).is_some_and(|language| self.languages.contains(&language));
        // A link that leads nowhere is listed, to be reported; a link to a folder or a pipe is not.
        let is_file = || {
            kind.is_some_and(|kind| kind.is_file()) || fs::metadata(&path).ok().is_none_or(|target| target.is_file())
        };
        if is_wanted && is_file() && !is_latex_file(&path) {
            self.found.push(Ok(path.strip_prefix(".").unwrap_or(&path).to_owned()));
        }
    }
}
