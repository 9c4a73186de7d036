use std::fmt;
use std::sync::OnceLock;

use super::decode::{decode, normalize_line_endings};
use super::{DecodeError, Encoding, Language, LineEnding, Span};

/// A place in a file as people count it: from 1, in characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Position {
    /// The line, from 1.
    pub line: usize,
    /// The column, from 1, in Unicode scalar values.
    pub column: usize,
}

/// The decoded text of one file, and the name that messages call it by.
pub struct SourceFile {
    pub name: String,
    pub text: String,
    pub language: Language,
    pub encoding: Encoding,
    pub line_ending: LineEnding,
    /// Whether this is part of the library that comes with lambdac.
    pub is_library: bool,
    /// In a REPL's transcript, the items that did not finish. They still settle types, but what they
    /// define is out of scope after each stretch.
    pub withdrawn: Vec<Span>,
    /// Built on first use: a file without mistakes never needs it.
    index: OnceLock<Index>,
}

struct Index {
    line_starts: Vec<u32>,
    /// How much text precedes each stride of bytes, so that finding a column is quick however
    /// long the line.
    before_stride: Vec<Extent>,
}

const STRIDE: usize = 256;

/// An amount of text, in the units that columns are counted in.
#[derive(Clone, Copy, Default)]
struct Extent {
    characters: u32,
    utf16_units: u32,
}

impl Extent {
    fn plus(self, utf8: &[u8]) -> Self {
        let characters = utf8.iter().filter(|&&byte| byte & 0xC0 != 0x80).count() as u32;
        let pairs = utf8.iter().filter(|&&byte| byte >= 0xF0).count() as u32;
        Self { characters: self.characters + characters, utf16_units: self.utf16_units + characters + pairs }
    }
}

impl SourceFile {
    pub fn new(name: impl Into<String>, text: impl Into<String>, language: Language) -> Self {
        let (text, line_ending) = normalize_line_endings(text.into());
        Self {
            name: name.into(),
            text,
            language,
            encoding: Encoding::Utf8 { mark: false },
            line_ending,
            is_library: false,
            withdrawn: Vec::new(),
            index: OnceLock::new(),
        }
    }

    pub fn library(name: &str, text: &str) -> Self {
        Self { is_library: true, ..Self::new(name, text, Language::Lambda) }
    }

    pub fn decode(name: impl Into<String>, bytes: Vec<u8>, language: Language) -> Result<Self, DecodeError> {
        let (text, encoding) = decode(bytes)?;
        Ok(Self { encoding, ..Self::new(name, text, language) })
    }

    /// `text` as bytes in this file's own encoding and line endings.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        self.encoding.encode(&self.line_ending.apply(text))
    }

    /// The withdrawn stretch that holds `offset`.
    pub fn withdrawal_at(&self, offset: u32) -> Option<Span> {
        let next = self.withdrawn.partition_point(|stretch| stretch.end <= offset);
        self.withdrawn.get(next).copied().filter(|stretch| stretch.start <= offset)
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    fn index(&self) -> &Index {
        self.index.get_or_init(|| {
            let breaks = self.text.match_indices('\n').map(|(at, _)| at as u32 + 1);
            let totals = self.text.as_bytes().chunks(STRIDE).scan(Extent::default(), |total, chunk| {
                *total = total.plus(chunk);
                Some(*total)
            });
            Index {
                line_starts: std::iter::once(0).chain(breaks).collect(),
                before_stride: std::iter::once(Extent::default()).chain(totals).collect(),
            }
        })
    }

    pub fn line_count(&self) -> usize {
        self.index().line_starts.len()
    }

    /// The line that holds `offset`, from 0.
    pub fn line_index(&self, offset: u32) -> usize {
        self.index().line_starts.partition_point(|&start| start <= offset) - 1
    }

    /// A line without its ending. Lines past the last are empty.
    pub fn line_span(&self, line_index: usize) -> Span {
        let starts = &self.index().line_starts;
        let length = self.text.len() as u32;
        let start = starts.get(line_index).copied().unwrap_or(length);
        Span::new(start, starts.get(line_index + 1).map_or(length, |next| next - 1))
    }

    fn extent_before(&self, offset: u32) -> Extent {
        let stride = offset as usize / STRIDE;
        self.index().before_stride[stride].plus(&self.text.as_bytes()[stride * STRIDE..offset as usize])
    }

    pub fn position(&self, offset: u32) -> Position {
        let line = self.line_index(offset);
        let column = self.extent_before(offset).characters - self.extent_before(self.line_span(line).start).characters;
        Position { line: line + 1, column: column as usize + 1 }
    }

    /// The column from 0 in UTF-16 code units, as JavaScript tools count it.
    pub fn utf16_column(&self, offset: u32) -> usize {
        let line_start = self.line_span(self.line_index(offset)).start;
        (self.extent_before(offset).utf16_units - self.extent_before(line_start).utf16_units) as usize
    }

    /// `name:line:column`.
    pub fn locate(&self, offset: u32) -> String {
        let Position { line, column } = self.position(offset);
        format!("{}:{line}:{column}", self.name)
    }
}

impl fmt::Debug for SourceFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}
