//! The library's sources as files, so that an editor can show a definition there.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use tempfile::TempDir;

use super::buffer::identify;
use crate::driver;
use crate::source::{Language, SourceFile};
use crate::types::Module;

/// Read-only copies, written when they are first needed and removed when the server ends.
#[derive(Default)]
pub struct LibraryCopy(OnceLock<Option<TempDir>>);

fn modules() -> impl Iterator<Item = Arc<Module>> {
    let library = driver::library(Language::Lambda);
    library.open.into_iter().chain(library.named.into_iter().map(|(_, module)| module))
}

fn path_in(folder: &TempDir, file: &SourceFile) -> PathBuf {
    folder.path().join(file.name.trim_matches(['<', '>'])).with_extension("lambda")
}

fn write_copies() -> io::Result<TempDir> {
    let folder = TempDir::with_prefix("lambdac-library-")?;
    for module in modules() {
        let path = path_in(&folder, &module.file);
        fs::write(&path, &module.file.text)?;
        let mut permissions = fs::metadata(&path)?.permissions();
        permissions.set_readonly(true);
        fs::set_permissions(path, permissions)?;
    }
    Ok(folder)
}

impl LibraryCopy {
    pub fn path_of(&self, file: &SourceFile) -> Option<PathBuf> {
        Some(path_in(self.0.get_or_init(|| write_copies().ok()).as_ref()?, file))
    }

    /// The module that is copied to `identity`. As a user's file the copy would not check.
    pub fn module_at(&self, identity: &Path) -> Option<Arc<Module>> {
        let folder = self.0.get()?.as_ref()?;
        modules().find(|module| identify(&path_in(folder, &module.file)) == identity)
    }
}
