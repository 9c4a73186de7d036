//! Where a Git repository starts, and paths as a service that hosts it knows them.

use std::path::Path;

use crate::source::{relative_path, tidy_path};
use crate::system;

/// In a worktree or a submodule, `.git` is a file.
pub(super) fn is_root(folder: &Path) -> bool {
    system::metadata(&folder.join(".git")).is_some()
}

/// The innermost repository that holds an absolute `path`.
pub(super) fn root_of(path: &Path) -> Option<&Path> {
    // As WebAssembly, `C:/a` counts as relative, so its last ancestor is empty and would mean the current folder.
    path.ancestors().find(|folder| !folder.as_os_str().is_empty() && is_root(folder))
}

/// The file called `name`, from the root of the current folder's repository or else of its own.
/// What is in no repository keeps its name, and so does what is no file, such as `<stdin>`.
pub fn path_in_repository(name: &str) -> String {
    let is_file = !(name.starts_with('<') && name.ends_with('>'));
    let Some(current) = system::real_path(Path::new(".")).filter(|_| is_file) else { return name.to_owned() };
    // A service shows no lines of a link, so its target is better, if that is in the repository too.
    let spellings = [system::real_path(Path::new(name)), Some(tidy_path(&current.join(name)))];
    let paths = || spellings.iter().flatten();
    let in_current = root_of(&current).and_then(|root| Some((root, paths().find(|path| path.starts_with(root))?)));
    match in_current.or_else(|| paths().find_map(|path| Some((root_of(path)?, path)))) {
        Some((root, path)) if root == path => ".".to_owned(),
        Some((root, path)) => relative_path(root, path),
        None => name.to_owned(),
    }
}
