//! Formatting, as edits to just the lines that change, so that marks and folds elsewhere stay put.

use lsp_types::{DocumentFormattingParams, TextEdit};
use similar::DiffTag;

use super::Answer;
use super::buffer::BYTE_ORDER_MARK;
use super::workspace::Workspace;
use crate::format::{self, Refusal};
use crate::source::{SourceFile, Span};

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
    let changes = if file.text.contains(char::REPLACEMENT_CHARACTER) { around_replacements } else { by_line };
    Ok(Some(
        changes(file, &text).into_iter().map(|(span, new)| workspace.client.columns.edit(file, span, &new)).collect(),
    ))
}

fn by_line(file: &SourceFile, text: &str) -> Vec<(Span, String)> {
    let lines: Vec<&str> = text.split_inclusive('\n').collect();
    let changes = format::changes(&file.text, text);
    let edits = changes.ops().iter().filter(|change| change.tag() != DiffTag::Equal).map(|change| {
        let old = change.old_range();
        let span = Span::new(file.line_span(old.start).start, file.line_span(old.end).start);
        (span, lines[change.new_range()].concat())
    });
    edits.collect()
}

/// A U+FFFD may stand for half of a UTF-16 pair in the editor, so no edit may write over one. The
/// formatter keeps them all, in order, since they can only be in strings and comments.
fn around_replacements(file: &SourceFile, text: &str) -> Vec<(Span, String)> {
    let (mut edits, mut start) = (Vec::new(), 0);
    for (old, new) in file.text.split(char::REPLACEMENT_CHARACTER).zip(text.split(char::REPLACEMENT_CHARACTER)) {
        edits.extend((old != new).then(|| (Span::from(start..start + old.len()), new.to_owned())));
        start += old.len() + char::REPLACEMENT_CHARACTER.len_utf8();
    }
    edits
}
