//! What the client and the server tell each other at the start.
//!
//! The client's side is read leniently, as plain JSON: a capability of an unexpected shape is one
//! that it does not have, and no reason to refuse it.

use std::path::PathBuf;

use lsp_types::notification::{DidChangeWatchedFiles, Notification};
use lsp_types::{CodeActionKind, TextDocumentSyncKind};
use serde_json::{Value, json};

use super::position::Columns;
use crate::source::uri_to_path;

pub struct Client {
    pub columns: Columns,
    pub watches_files: bool,
    pub nests_symbols: bool,
    pub reads_markdown: bool,
}

fn elements(array: &Value) -> impl Iterator<Item = &Value> {
    array.as_array().into_iter().flatten()
}

impl Client {
    pub fn new(initialize: &Value) -> Self {
        let capabilities = &initialize["capabilities"];
        let document = &capabilities["textDocument"];
        let mut encodings = elements(&capabilities["general"]["positionEncodings"]);
        let hover_formats = &document["hover"]["contentFormat"];
        Self {
            columns: encodings.find_map(|name| Columns::named(name.as_str()?)).unwrap_or(Columns::Utf16),
            watches_files: capabilities["workspace"]["didChangeWatchedFiles"]["dynamicRegistration"] == true,
            nests_symbols: document["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
            reads_markdown: hover_formats.is_null() || elements(hover_formats).any(|format| format == "markdown"),
        }
    }
}

/// The folders that the editor has open.
pub fn folders(initialize: &Value) -> Vec<PathBuf> {
    let uris = elements(&initialize["workspaceFolders"]).map(|folder| &folder["uri"]).chain([&initialize["rootUri"]]);
    let mut folders: Vec<_> = uris.filter_map(|uri| uri_to_path(uri.as_str()?)).collect();
    folders.sort();
    folders.dedup();
    folders
}

pub fn initialize_result(client: &Client) -> Value {
    json!({
        "serverInfo": {"name": "lambdac", "version": env!("CARGO_PKG_VERSION")},
        "capabilities": {
            "positionEncoding": client.columns.name(),
            "textDocumentSync": {"openClose": true, "change": TextDocumentSyncKind::INCREMENTAL, "save": true},
            "hoverProvider": true,
            "definitionProvider": true,
            "referencesProvider": true,
            "documentHighlightProvider": true,
            "renameProvider": {"prepareProvider": true},
            "completionProvider": {"triggerCharacters": ["."]},
            "documentSymbolProvider": true,
            "inlayHintProvider": true,
            "documentFormattingProvider": true,
            "codeActionProvider": {"codeActionKinds": [CodeActionKind::QUICKFIX]},
            "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}},
        },
    })
}

/// Asks to hear of modules that change outside the editor.
pub fn file_watchers() -> Value {
    json!({"registrations": [{
        "id": "modules",
        "method": DidChangeWatchedFiles::METHOD,
        "registerOptions": {"watchers": [{"globPattern": "**/*.lambda"}]},
    }]})
}
