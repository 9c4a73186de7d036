//! Finds the source files under a folder.
//!
//! As for Git, the `.gitignore` files that apply to a path are those from the root of its own
//! repository down. A user's Git settings play no part, so the result is the same on any machine.
//! The walker of the `ignore` crate cannot both stop at a root and work where there is none.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};

use super::{Disk, repository};
use crate::diagnostic::format::Unreadable;
use crate::driver::{Files, describe_io_error};
use crate::source::{Language, is_latex_contents};
use crate::system::{self, Kind};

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
        && system::is_file(path)
        && Disk.read(path).is_ok_and(|bytes| is_latex_contents(&bytes))
}

/// A missing file, or a line that is no pattern, ignores nothing.
fn rules_in(folder: &Path) -> Gitignore {
    let file = folder.join(".gitignore");
    let Some(Ok(bytes)) = system::is_file(&file).then(|| Disk.read(&file)) else { return Gitignore::empty() };
    let (text, mut rules) = (String::from_utf8_lossy(&bytes), GitignoreBuilder::new(folder));
    text.trim_start_matches('\u{FEFF}').lines().for_each(|line| _ = rules.add_line(None, line));
    rules.build().unwrap_or_else(|_| Gitignore::empty())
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
        match system::list(folder) {
            Ok(entries) => entries.into_iter().for_each(|entry| self.entry(entry, folder, real, &rules)),
            Err(error) => {
                let file = folder.to_string_lossy().into_owned();
                self.found.push(Err(Unreadable { file, reason: describe_io_error(&error) }));
            }
        }
    }

    fn entry(&mut self, (name, kind): (OsString, Kind), folder: &Path, real_folder: &Path, rules: &[&Gitignore]) {
        let (path, real, is_folder) = (folder.join(&name), real_folder.join(&name), kind == Kind::Folder);
        let verdict = rules.iter().map(|rules| rules.matched(&real, is_folder)).find(|verdict| !verdict.is_none());
        if verdict.map_or(name.as_encoded_bytes().starts_with(b"."), |verdict| verdict.is_ignore()) {
            return;
        }
        if is_folder {
            return self.folder(&path, &real, rules);
        }
        let is_wanted = Language::of_path(&path).is_some_and(|language| self.languages.contains(&language));
        // A link that leads nowhere is listed, to be reported; a link to a folder or a pipe is not.
        let is_file = || kind == Kind::File || system::kind_of(&path).is_none_or(|target| target == Kind::File);
        if is_wanted && is_file() && !is_latex_file(&path) {
            self.found.push(Ok(path.strip_prefix(".").unwrap_or(&path).to_owned()));
        }
    }
}
