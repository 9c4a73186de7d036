//! The open buffers over the disk. Each buffer is checked as a program of its own, and again
//! whenever a file that it reads has changed.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::{
    DidChangeTextDocumentParams, DidChangeWorkspaceFoldersParams, DidCloseTextDocumentParams,
    DidOpenTextDocumentParams, Location, TextDocumentIdentifier, TextDocumentPositionParams, Uri, WorkspaceFolder,
};
use rustc_hash::FxHashMap;

use super::buffer::{Analysis, Buffer, identify};
use super::capabilities::Client;
use super::library::{self, LibraryCopy};
use super::overlay::{Drafts, Overlay, fingerprint_on_disk};
use crate::diagnostic::Diagnostic;
use crate::disk;
use crate::driver::{self, Root};
use crate::source::{Language, SourceFile, Span, is_latex_contents, path_to_uri, uri_to_path};
use crate::types::Module;

pub struct Workspace {
    pub client: Client,
    folders: Vec<PathBuf>,
    buffers: BTreeMap<String, Buffer>,
    library: LibraryCopy,
    has_changed: bool,
}

/// An open `.lambda` file, and its checked module.
#[derive(Clone, Copy)]
pub struct Document<'w> {
    pub buffer: &'w Buffer,
    pub module: &'w Arc<Module>,
}

impl Workspace {
    pub fn new(client: Client, folders: Vec<PathBuf>) -> Self {
        Self { client, folders, buffers: BTreeMap::new(), library: LibraryCopy::default(), has_changed: false }
    }

    pub fn open(&mut self, opened: DidOpenTextDocumentParams) {
        let buffer = Buffer::new(opened.text_document);
        self.invalidate(&buffer.identity);
        self.buffers.insert(buffer.uri.to_string(), buffer);
    }

    pub fn change(&mut self, changed: DidChangeTextDocumentParams) {
        let Some(buffer) = self.buffers.get_mut(changed.text_document.uri.as_str()) else { return };
        changed.content_changes.into_iter().for_each(|change| buffer.edit(self.client.columns, change));
        (buffer.version, buffer.is_stale) = (changed.text_document.version, true);
        let identity = buffer.identity.clone();
        self.invalidate(&identity);
    }

    /// An edit to the buffer at `uri` could not be read.
    pub fn miss_change(&mut self, uri: &str) {
        self.buffers.get_mut(uri).into_iter().for_each(|buffer| buffer.has_missed_edit = true);
    }

    pub fn close(&mut self, closed: DidCloseTextDocumentParams) {
        if let Some(buffer) = self.buffers.remove(closed.text_document.uri.as_str()) {
            self.invalidate(&buffer.identity);
        }
    }

    pub fn change_folders(&mut self, DidChangeWorkspaceFoldersParams { event }: DidChangeWorkspaceFoldersParams) {
        let path = |folder: &WorkspaceFolder| uri_to_path(folder.uri.as_str());
        self.folders.retain(|known| event.removed.iter().filter_map(path).all(|removed| removed != *known));
        self.folders.extend(event.added.iter().filter_map(path));
    }

    /// Some file may have changed on disk.
    pub fn reread_disk(&mut self) {
        self.has_changed = true;
        self.buffers.values_mut().for_each(|buffer| buffer.is_stale = true);
    }

    fn invalidate(&mut self, identity: &Path) {
        self.has_changed = true;
        for buffer in self.buffers.values_mut() {
            buffer.is_stale |= buffer.analysis.inputs.iter().any(|input| input == identity);
        }
    }

    /// Not every client watches files, and all importers of one must agree on what it holds.
    fn notice_changes_on_disk(&mut self) {
        let mut now = FxHashMap::default();
        for Buffer { analysis, is_stale, .. } in self.buffers.values_mut().filter(|buffer| !buffer.is_stale) {
            let mut saved = analysis.saved_inputs.iter();
            *is_stale = saved.any(|(path, then)| now.entry(path).or_insert_with(|| fingerprint_on_disk(path)) != then);
        }
    }

    /// Checks the stale buffers and gives their URIs, unless nothing at all has happened.
    pub fn check(&mut self) -> Option<Vec<String>> {
        if !std::mem::take(&mut self.has_changed) {
            return None;
        }
        self.notice_changes_on_disk();
        let stale: Vec<_> =
            self.buffers().filter(|buffer| buffer.is_stale).map(|buffer| buffer.uri.to_string()).collect();
        for uri in &stale {
            let analysis = self.analyze(&self.buffers[uri]);
            let buffer = self.buffers.get_mut(uri)?;
            (buffer.analysis, buffer.is_stale) = (analysis, false);
        }
        Some(stale)
    }

    fn analyze(&self, buffer: &Buffer) -> Analysis {
        if library::is_copy(&buffer.identity) {
            return Analysis { module: library::module_of(&buffer.file), ..Analysis::default() };
        }
        if buffer.file.language == Language::Toc && is_latex_contents(buffer.file.text.as_bytes()) {
            return Analysis::default();
        }
        let drafts = Drafts::default();
        let files = Overlay::new(&self.buffers, &drafts);
        let mut loaded = driver::load(&files, vec![buffer.root()], Arc::clone);
        loaded.diagnostics.extend(loaded.unreadable.into_iter().map(Diagnostic::from));
        let inputs = loaded.paths.iter().map(|path| identify(path)).collect();
        Analysis {
            module: loaded.roots.pop(),
            diagnostics: loaded.diagnostics,
            inputs,
            saved_inputs: files.into_fingerprints(),
        }
    }

    pub fn load(&self, roots: Vec<Root>, drafts: &Drafts) -> driver::Loaded<Arc<Module>> {
        driver::load(&Overlay::new(&self.buffers, drafts), roots, Arc::clone)
    }

    /// Every file that could import `buffer`: those open, and those in the editor's folders. For a
    /// file outside them all, its own folder stands in.
    pub fn neighbours(&self, buffer: &Buffer) -> Vec<Root> {
        let is_inside = self.folders.iter().any(|folder| buffer.identity.starts_with(identify(folder)));
        let own = buffer.identity.parent().filter(|folder| !is_inside && folder.is_absolute());
        let folders = self.folders.iter().map(PathBuf::as_path).chain(own);
        let saved = folders.flat_map(|folder| disk::source_files(folder, folder, &[Language::Lambda])).flatten();
        let open = self.buffers().filter(|open| open.file.language == Language::Lambda).map(Buffer::root);
        open.chain(saved.map(Root::file)).filter(|root| !library::is_copy(&root.path)).collect()
    }

    pub fn buffers(&self) -> impl Iterator<Item = &Buffer> {
        self.buffers.values()
    }

    pub fn buffer(&self, document: &TextDocumentIdentifier) -> Option<&Buffer> {
        self.buffers.get(document.uri.as_str())
    }

    /// `None` also if its text may not be the editor's, since an edit based on it would do harm.
    pub fn document(&self, document: &TextDocumentIdentifier) -> Option<Document<'_>> {
        let buffer = self
            .buffer(document)
            .filter(|buffer| buffer.file.language == Language::Lambda && !buffer.is_stale && !buffer.has_missed_edit)?;
        Some(Document { buffer, module: buffer.analysis.module.as_ref()? })
    }

    /// The document and the offset that a request points at.
    pub fn cursor(&self, at: &TextDocumentPositionParams) -> Option<(Document<'_>, u32)> {
        let document = self.document(&at.text_document)?;
        Some((document, self.client.columns.offset(&document.module.file, at.position)))
    }

    /// The URI of a checked file: the editor's own spelling, if it is open.
    pub fn uri_of(&self, file: &SourceFile) -> Option<Uri> {
        let shows_file =
            |buffer: &&Buffer| buffer.analysis.module.as_ref().is_some_and(|module| std::ptr::eq(&*module.file, file));
        if let Some(buffer) = self.buffers().find(shows_file) {
            return Some(buffer.uri.clone());
        }
        let path = if file.is_library { self.library.path_of(file)? } else { PathBuf::from(&file.name) };
        let open = self.buffers().find(|buffer| buffer.file.name == file.name).or_else(|| {
            let identity = identify(&path);
            self.buffers().find(|buffer| buffer.identity == identity)
        });
        match open {
            Some(buffer) => Some(buffer.uri.clone()),
            None => path_to_uri(std::path::absolute(path).ok()?.to_str()?).parse().ok(),
        }
    }

    pub fn location(&self, file: &SourceFile, span: Span) -> Option<Location> {
        Some(Location::new(self.uri_of(file)?, self.client.columns.range(file, span)))
    }
}
