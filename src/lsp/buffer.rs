//! A document that the editor has open, and what was last found out about it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::{Range, TextDocumentContentChangeEvent, TextDocumentItem, Uri};

use super::position::Columns;
use crate::diagnostic::Diagnostic;
use crate::driver::Root;
use crate::source::{Language, LineEnding, SourceFile, tidy_path, uri_to_path};
use crate::types::Module;

pub const BYTE_ORDER_MARK: char = '\u{FEFF}';

/// White space that is as long as a byte order mark in every encoding.
const MARK_STAND_IN: char = '\u{2000}';

pub struct Buffer {
    pub uri: Uri,
    pub version: i32,
    /// The [`identify`]ed path, under which other files import this one.
    pub identity: PathBuf,
    /// Its name is the path as the editor spells it.
    pub file: SourceFile,
    pub analysis: Analysis,
    pub is_stale: bool,
    /// Whether an edit could not be read since the whole text last came.
    pub has_missed_edit: bool,
}

#[derive(Default)]
pub struct Analysis {
    /// `None` if the buffer is not source text.
    pub module: Option<Arc<Module>>,
    /// Of the buffer and of all that it imports.
    pub diagnostics: Vec<Diagnostic>,
    /// Every file that was looked for, [`identify`]ed.
    pub inputs: Vec<PathBuf>,
    /// Those that were not open, as they were then.
    pub saved_inputs: Vec<(PathBuf, Fingerprint)>,
}

/// A hash of a file's contents; `None` if it cannot be read.
pub type Fingerprint = Option<u64>;

/// A path that is the same for every way of naming a file, before and after it is first saved.
pub fn identify(path: &Path) -> PathBuf {
    let unsaved = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(unsaved).unwrap_or_else(|| tidy_path(path))
}

impl Buffer {
    pub fn new(TextDocumentItem { uri, language_id, version, text }: TextDocumentItem) -> Self {
        // A document that is no file, such as `untitled:1`, is named by its URI.
        let path = uri_to_path(uri.as_str()).unwrap_or_else(|| uri.as_str().into());
        let announced = || Language::ALL.iter().copied().find(|language| language.extension() == language_id);
        let language = Language::of_path(&path).or_else(announced).unwrap_or_default();
        let file = SourceFile::new(path.to_string_lossy(), text, language);
        Self {
            uri,
            version,
            identity: identify(&path),
            file,
            analysis: Analysis::default(),
            is_stale: true,
            has_missed_edit: false,
        }
    }

    pub fn edit(&mut self, columns: Columns, change: TextDocumentContentChangeEvent) {
        self.has_missed_edit &= change.range.is_some();
        let (text, ending) = match change.range {
            Some(range) => (self.spliced(columns, range, &change.text), self.file.line_ending),
            None => (change.text, LineEnding::Lf),
        };
        self.file = SourceFile::new(self.file.name.clone(), text, self.file.language);
        if ending != LineEnding::Lf {
            self.file.line_ending = ending;
        }
    }

    /// Where `range` takes half of a UTF-16 pair, U+FFFD stands for the half that stays.
    fn spliced(&self, columns: Columns, range: Range, new: &str) -> String {
        let (span, old) = (columns.span(&self.file, range), &self.file.text);
        let [first, last] =
            [range.start, range.end].map(|edge| range.start < range.end && columns.splits_pair(&self.file, edge));
        let half = |is_split| if is_split { "\u{FFFD}" } else { "" };
        let end = old.ceil_char_boundary(span.end as usize + usize::from(last));
        [&old[..span.start as usize], half(first), new, half(last), &old[end..]].concat()
    }

    /// `text` as the driver should read it. The driver would drop a byte order mark, whereas an
    /// editor that sends one also counts it.
    pub fn bytes_of(&self, text: &str) -> Vec<u8> {
        let text = self.file.line_ending.apply(text);
        text.strip_prefix(BYTE_ORDER_MARK).map(|rest| format!("{MARK_STAND_IN}{rest}")).unwrap_or(text).into_bytes()
    }

    pub fn root(&self) -> Root {
        Root { language: Some(self.file.language), ..Root::file(self.file.name.as_str().into()) }
    }
}
