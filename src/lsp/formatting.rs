//! Formatting, as edits to just the lines that change, so that marks and folds elsewhere stay put.

use lsp_types::{DocumentFormattingParams, TextEdit};
use similar::DiffTag;

use super::Answer;
use super::buffer::BYTE_ORDER_MARK;
use super::workspace::Workspace;
use crate::format::{self, Refusal};
use crate::source::Span;

pub fn format(workspace: &Workspace, request: DocumentFormattingParams) -> Answer<Vec<TextEdit>> {
    let document = workspace.document(&request.text_document);
    let Some(document) = document.filter(|document| !document.module.file.is_library) else { return Ok(None) };
    let mut text = match format::format(&document.module.file) {
        Ok(text) => text,
        // The diagnostics already say why, and formatting on save should not nag.
        Err(Refusal::Syntax(_) | Refusal::OtherLanguage) => return Ok(None),
        Err(Refusal::Unfaithful) => return Err(format::UNFAITHFUL.to_owned()),
    };
    let file = &document.buffer.file;
    if file.text.starts_with(BYTE_ORDER_MARK) {
        text.insert(0, BYTE_ORDER_MARK);
    }
    let lines: Vec<&str> = text.split_inclusive('\n').collect();
    let changes = format::changes(&file.text, &text);
    let edits = changes.ops().iter().filter(|change| change.tag() != DiffTag::Equal).map(|change| {
        let old = change.old_range();
        let span = Span::new(file.line_span(old.start).start, file.line_span(old.end).start);
        workspace.client.columns.edit(file, span, &lines[change.new_range()].concat())
    });
    Ok(Some(edits.collect()))
}
