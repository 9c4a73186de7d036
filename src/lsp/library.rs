//! The library's sources as files, so that an editor can show a definition there.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::{fs, io};

use tempfile::TempDir;

use crate::driver;
use crate::source::{Language, SourceFile};
use crate::types::Module;

const FOLDER_PREFIX: &str = "lambdac-library-";
const RANDOM_LETTERS: usize = 6;

/// Read-only copies, written when they are first needed and removed when the server ends.
#[derive(Default)]
pub struct LibraryCopy(OnceLock<Option<TempDir>>);

fn modules() -> impl Iterator<Item = Arc<Module>> {
    let library = driver::library(Language::Lambda);
    library.open.into_iter().chain(library.lazy.iter().map(|lazy| Arc::clone(&lazy.module)))
}

fn path_in(folder: &Path, file: &SourceFile) -> PathBuf {
    folder.join(file.name.trim_matches(['<', '>'])).with_extension("lambda")
}

fn write_copies() -> io::Result<TempDir> {
    let folder = tempfile::Builder::new().prefix(FOLDER_PREFIX).rand_bytes(RANDOM_LETTERS).tempdir()?;
    for module in modules() {
        let path = path_in(folder.path(), &module.file);
        fs::write(&path, &module.file.text)?;
        let mut permissions = fs::metadata(&path)?.permissions();
        permissions.set_readonly(true);
        fs::set_permissions(path, permissions)?;
    }
    Ok(folder)
}

impl LibraryCopy {
    pub fn path_of(&self, file: &SourceFile) -> Option<PathBuf> {
        Some(path_in(self.0.get_or_init(|| write_copies().ok()).as_ref()?.path(), file))
    }
}

/// Whether `path` is a copy of a module, which would not check as a user's file. An editor keeps a
/// copy open through a restart, so it need not be this server's, or still exist.
pub fn is_copy(path: &Path) -> bool {
    let Some(folder) = path.parent() else { return false };
    let random = folder.file_name().and_then(|name| name.to_str()?.strip_prefix(FOLDER_PREFIX));
    random.is_some_and(|random| random.len() == RANDOM_LETTERS)
        && modules().any(|module| path_in(folder, &module.file) == path)
}

/// The module that `copy` shows, unless it is from another version or has been edited.
pub fn module_of(copy: &SourceFile) -> Option<Arc<Module>> {
    modules().find(|module| module.file.text == copy.text)
}
