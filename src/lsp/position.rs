//! Between byte offsets and the protocol's positions.

use lsp_types::{Position, Range, TextEdit};

use crate::source::{SourceFile, Span};

/// What the client counts columns in.
#[derive(Clone, Copy)]
pub enum Columns {
    Utf8,
    Utf16,
    Utf32,
}

impl Columns {
    pub fn named(name: &str) -> Option<Self> {
        [Self::Utf8, Self::Utf16, Self::Utf32].into_iter().find(|columns| columns.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "utf-8",
            Self::Utf16 => "utf-16",
            Self::Utf32 => "utf-32",
        }
    }

    fn width(self, c: char) -> usize {
        match self {
            Self::Utf8 => c.len_utf8(),
            Self::Utf16 => c.len_utf16(),
            Self::Utf32 => 1,
        }
    }

    /// A position past the end of its line, or inside a character, moves back to the nearest that exists.
    pub fn offset(self, file: &SourceFile, position: Position) -> u32 {
        let line = file.line_span(position.line as usize);
        let mut column = 0;
        let beyond = file.slice(line).char_indices().find(|&(_, c)| {
            column += self.width(c);
            column > position.character as usize
        });
        beyond.map_or(line.end, |(at, _)| line.start + at as u32)
    }

    /// Whether `position` lies between the halves of a UTF-16 pair.
    pub fn splits_pair(self, file: &SourceFile, position: Position) -> bool {
        let offset = self.offset(file, position);
        matches!(self, Self::Utf16)
            && offset < file.line_span(position.line as usize).end
            && self.position(file, offset) != position
    }

    pub fn span(self, file: &SourceFile, range: Range) -> Span {
        let (start, end) = (self.offset(file, range.start), self.offset(file, range.end));
        Span::new(start.min(end), start.max(end))
    }

    pub fn position(self, file: &SourceFile, offset: u32) -> Position {
        let line = file.line_index(offset);
        let column = match self {
            Self::Utf8 => (offset - file.line_span(line).start) as usize,
            Self::Utf16 => file.utf16_column(offset),
            Self::Utf32 => file.position(offset).column - 1,
        };
        Position::new(line as u32, column as u32)
    }

    pub fn range(self, file: &SourceFile, span: Span) -> Range {
        Range::new(self.position(file, span.start), self.position(file, span.end))
    }

    /// Replaces `span` with `text`, in the file's own line endings.
    pub fn edit(self, file: &SourceFile, span: Span, text: &str) -> TextEdit {
        TextEdit::new(self.range(file, span), file.line_ending.apply(text))
    }
}
