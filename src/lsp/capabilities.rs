//! What the client and the server tell each other at the start.
//!
//! The client's side is read leniently, as plain JSON: a capability of an unexpected shape is one
//! that it does not have, and no reason to refuse it.

use std::path::PathBuf;

use lsp_types::notification::{DidChangeWatchedFiles, Notification};
use lsp_types::{CodeActionKind, DiagnosticTag, TextDocumentSyncKind};
use serde_json::{Value, json};

use super::position::Columns;
use crate::source::uri_to_path;

pub struct Client {
    pub columns: Columns,
    pub watches_files: bool,
    pub nests_symbols: bool,
    pub reads_markdown: bool,
    pub prepares_renames: bool,
    /// Whether a code action may hold an edit, rather than name a command.
    pub takes_action_literals: bool,
    pub takes_preferred_actions: bool,
    pub takes_related_places: bool,
    pub takes_unnecessary_tag: bool,
    /// Whether it knows more kinds of symbol than the protocol's first version had.
    pub takes_later_symbol_kinds: bool,
}

fn elements(array: &Value) -> impl Iterator<Item = &Value> {
    array.as_array().into_iter().flatten()
}

impl Client {
    pub fn new(initialize: &Value) -> Self {
        let capabilities = &initialize["capabilities"];
        let document = &capabilities["textDocument"];
        let mut encodings = elements(&capabilities["general"]["positionEncodings"]);
        let mut hover_formats = elements(&document["hover"]["contentFormat"]).filter_map(Value::as_str);
        let (actions, diagnostics) = (&document["codeAction"], &document["publishDiagnostics"]);
        Self {
            columns: encodings.find_map(|name| Columns::named(name.as_str()?)).unwrap_or(Columns::Utf16),
            watches_files: capabilities["workspace"]["didChangeWatchedFiles"]["dynamicRegistration"] == true,
            nests_symbols: document["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
            reads_markdown: hover_formats.find(|format| ["markdown", "plaintext"].contains(format)) == Some("markdown"),
            prepares_renames: document["rename"]["prepareSupport"] == true,
            takes_action_literals: actions["codeActionLiteralSupport"].is_object(),
            takes_preferred_actions: actions["isPreferredSupport"] == true,
            takes_related_places: diagnostics["relatedInformation"] == true,
            takes_unnecessary_tag: elements(&diagnostics["tagSupport"]["valueSet"])
                .any(|tag| *tag == json!(DiagnosticTag::UNNECESSARY)),
            takes_later_symbol_kinds: document["documentSymbol"]["symbolKind"]["valueSet"].is_array(),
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
    let rename = if client.prepares_renames { json!({"prepareProvider": true}) } else { json!(true) };
    let actions = if client.takes_action_literals {
        json!({"codeActionKinds": [CodeActionKind::QUICKFIX]})
    } else {
        json!(false)
    };
    json!({
        "serverInfo": {"name": "lambdac", "version": env!("CARGO_PKG_VERSION")},
        "capabilities": {
            "positionEncoding": client.columns.name(),
            "textDocumentSync": {"openClose": true, "change": TextDocumentSyncKind::INCREMENTAL, "save": true},
            "hoverProvider": true,
            "definitionProvider": true,
            "referencesProvider": true,
            "documentHighlightProvider": true,
            "renameProvider": rename,
            "completionProvider": {"triggerCharacters": ["."]},
            "documentSymbolProvider": true,
            "inlayHintProvider": true,
            "documentFormattingProvider": true,
            "codeActionProvider": actions,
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
