//! Paths as text, without asking the file system.

use std::path::{Component, Path, PathBuf};

/// `path` without `.`, and without the `..` that can be cancelled.
pub fn tidy_path(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for component in path.components() {
        match (component, tidy.components().next_back()) {
            (Component::CurDir, _) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => _ = tidy.pop(),
            _ => tidy.push(component),
        }
    }
    tidy
}

/// The way from `folder` to `path`, with `/` between its parts. Both are absolute, or both
/// relative to one place.
pub fn relative_path(folder: &Path, path: &Path) -> String {
    let (folder, path) = (tidy_path(folder), tidy_path(path));
    let shared = folder.components().zip(path.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| "..".into());
    up.chain(path.components().skip(shared).map(|part| part.as_os_str().to_string_lossy()))
        .collect::<Vec<_>>()
        .join("/")
}
