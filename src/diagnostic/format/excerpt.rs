//! The few lines of a file that a report shows, clipped to a readable width and with nothing in
//! them that a terminal would obey. Line and column numbers stay those of the real file.

use std::collections::BTreeSet;
use std::ops::Range;

use codespan_reporting::files::{Error, Files};

use super::{printable, stand_in};
use crate::source::{SourceFile, Span};

/// Lines of more bytes than this are clipped.
const LONGEST_LINE: u32 = 200;
/// How many bytes of a clipped line are kept on each side of a label's edge.
const MARGIN: usize = 30;

pub struct Excerpt<'f> {
    file: &'f SourceFile,
    text: String,
    /// The index of each line shown, and its place in `text`.
    lines: Vec<(usize, Range<usize>)>,
    /// For each edge of a label: its offset in the file, and in `text`.
    edges: Vec<(u32, usize)>,
}

impl<'f> Excerpt<'f> {
    pub fn new(file: &'f SourceFile, spans: &[Span]) -> Self {
        let edges: BTreeSet<u32> = spans.iter().flat_map(|span| [span.start, span.end]).collect();
        let near = |edge: &u32| {
            let line = file.line_index(*edge);
            line.saturating_sub(2)..(line + 4).min(file.line_count())
        };
        let mut excerpt = Self { file, text: String::new(), lines: Vec::new(), edges: Vec::new() };
        for line in edges.iter().flat_map(near).collect::<BTreeSet<_>>() {
            let span = file.line_span(line);
            let start = excerpt.text.len();
            excerpt.add_line(span, &edges.range(span.start..=span.end).copied().collect::<Vec<_>>());
            excerpt.text.push('\n');
            excerpt.lines.push((line, start..excerpt.text.len()));
        }
        excerpt
    }

    fn add_line(&mut self, line: Span, edges: &[u32]) {
        let clip = line.end - line.start > LONGEST_LINE;
        let mut from = line.start;
        for (index, &edge) in edges.iter().enumerate() {
            self.add_stretch(Span::new(from, edge), clip, (index > 0, true));
            self.edges.push((edge, self.text.len()));
            from = edge;
        }
        self.add_stretch(Span::new(from, line.end), clip, (true, false));
    }

    /// Adds the text between two edges; when clipping, only its start and end, as asked.
    fn add_stretch(&mut self, span: Span, clip: bool, (keep_start, keep_end): (bool, bool)) {
        let text = self.file.slice(span);
        let visible = |part: &str| part.chars().map(|c| stand_in(c).unwrap_or(c)).collect::<String>();
        if !clip || text.len() <= 2 * MARGIN {
            self.text += &visible(text);
            return;
        }
        if keep_start {
            self.text += &visible(&text[..text.floor_char_boundary(MARGIN)]);
        }
        self.text.push('…');
        if keep_end {
            self.text += &visible(&text[text.floor_char_boundary(text.len() - MARGIN)..]);
        }
    }

    /// Where one of the spans given to [`Excerpt::new`] is in the excerpt.
    pub fn range(&self, span: Span) -> Range<usize> {
        let shown = |offset| self.edges.iter().find(|(edge, _)| *edge == offset).map_or(0, |(_, at)| *at);
        shown(span.start)..shown(span.end)
    }
}

impl<'a> Files<'a> for Excerpt<'_> {
    type FileId = ();
    type Name = String;
    type Source = &'a str;

    fn name(&'a self, (): ()) -> Result<String, Error> {
        Ok(printable(&self.file.name).into_owned())
    }

    fn source(&'a self, (): ()) -> Result<&'a str, Error> {
        Ok(&self.text)
    }

    fn line_index(&'a self, (): (), offset: usize) -> Result<usize, Error> {
        self.lines.iter().rfind(|(_, range)| range.start <= offset).map(|(line, _)| *line).ok_or(Error::FileMissing)
    }

    fn column_number(&'a self, (): (), _line: usize, offset: usize) -> Result<usize, Error> {
        let edge = self.edges.iter().find(|(_, at)| *at == offset).ok_or(Error::FileMissing)?;
        Ok(self.file.position(edge.0).column)
    }

    fn line_range(&'a self, (): (), line: usize) -> Result<Range<usize>, Error> {
        Ok(self.lines.iter().find(|(shown, _)| *shown == line).map_or(0..0, |(_, range)| range.clone()))
    }
}
