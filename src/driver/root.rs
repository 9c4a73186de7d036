//! A file that a command is given, as opposed to one that is imported.

use std::path::PathBuf;
use std::sync::Arc;

use super::{Files, describe_io_error};
use crate::diagnostic::format::Unreadable;
use crate::source::{Language, SourceFile, Span};
use crate::syntax::Parsed;

/// A file to check.
pub struct Root {
    /// Where its imports start from.
    pub path: PathBuf,
    /// What messages call it.
    pub name: String,
    /// Its language, or `None` to go by its extension.
    pub language: Option<Language>,
    /// Its contents, if they are not to be read from `path`.
    pub bytes: Option<Vec<u8>>,
    /// See [`SourceFile::withdrawn`].
    pub withdrawn: Vec<Span>,
}

impl Root {
    pub fn file(path: PathBuf) -> Self {
        Self { name: path.to_string_lossy().into_owned(), path, language: None, bytes: None, withdrawn: Vec::new() }
    }

    pub fn text(name: &str, bytes: impl Into<Vec<u8>>) -> Self {
        Self { bytes: Some(bytes.into()), ..Self::file(name.into()) }
    }

    /// The decoded file, or why it cannot be read.
    pub fn read(self, files: &dyn Files) -> Result<SourceFile, String> {
        let language = self.language.or_else(|| Language::of_path(&self.path)).unwrap_or_default();
        let bytes = self.bytes.map_or_else(|| files.read(&self.path), Ok).map_err(|error| describe_io_error(&error))?;
        let mut file = SourceFile::decode(self.name, bytes, language).map_err(|error| error.to_string())?;
        file.withdrawn = self.withdrawn;
        Ok(file)
    }

    pub fn parse(self, files: &dyn Files) -> Result<Parsed, Unreadable> {
        let file = self.name.clone();
        self.read(files).map(|read| Parsed::new(Arc::new(read))).map_err(|reason| Unreadable { file, reason })
    }
}
