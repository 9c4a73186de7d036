//! The text of a session's module, and the way back from it to the entries as they were typed.
//!
//! The machine knows a definition by its offset, and a function that it holds may fail long after
//! its entry. So text never moves: what must go is withdrawn.

use std::path::Path;
use std::sync::Arc;

use crate::diagnostic::{Diagnostic, Label};
use crate::driver::Root;
use crate::source::{Language, SourceFile, Span};
use crate::syntax::{Item, ItemKind, Parsed, quote};

/// The name of the module.
pub const NAME: &str = "<repl>";

/// Ends an entry, also one whose last line is a comment.
const SEPARATOR: &str = "\n;\n";

#[derive(Clone, Default)]
pub struct Transcript {
    text: String,
    pieces: Vec<Piece>,
    withdrawn: Vec<Span>,
}

/// A stretch of the text that stands for `span` of `file`.
#[derive(Clone)]
struct Piece {
    start: u32,
    /// The line of `start`, from 0.
    line: usize,
    file: Arc<SourceFile>,
    span: Span,
}

impl Transcript {
    pub fn root(&self) -> Root {
        Root { withdrawn: self.withdrawn.clone(), ..Root::text(NAME, self.text.clone()) }
    }

    fn append(&mut self, text: &str, file: &Arc<SourceFile>, span: Span) {
        let line =
            self.pieces.last().map_or(0, |last| last.line + self.text[last.start as usize..].matches('\n').count());
        self.pieces.push(Piece { start: self.text.len() as u32, line, file: file.clone(), span });
        self.text += text;
    }

    /// Adds an entry, with its imports starting from `folder`, and gives its offset.
    pub fn add(&mut self, Parsed { file, tree, .. }: &Parsed, folder: &Path) -> u32 {
        let (start, mut copied) = (self.text.len() as u32, 0);
        for import in tree.imports() {
            let before = Span::new(copied, import.path_span.start);
            self.append(file.slice(before), file, before);
            self.append(&quote(&folder.join(&tree[import.path]).to_string_lossy()), file, import.path_span);
            copied = import.path_span.end;
        }
        let rest = Span::new(copied, file.text.len() as u32);
        self.append(file.slice(rest), file, rest);
        self.text += SEPARATOR;
        start
    }

    /// Takes back an item that did not finish, and all after it.
    pub fn withdraw_from(&mut self, item: &Item) {
        self.withdrawn.push(Span::new(item.span.start, self.text.len() as u32));
    }

    /// The transcript with its top-level expressions withdrawn. They are not removed, since they may have decided
    /// types.
    pub fn definitions(&self) -> Self {
        let mut file = SourceFile::new(NAME, &self.text, Language::Lambda);
        file.withdrawn.clone_from(&self.withdrawn);
        let Parsed { file, tree, .. } = Parsed::new(Arc::new(file));
        let is_live =
            |item: &&Item| matches!(item.kind, ItemKind::Expr(_)) && file.withdrawal_at(item.span.start).is_none();
        let mut definitions = self.clone();
        definitions.withdrawn.extend(tree.items.iter().filter(is_live).map(|item| item.span));
        definitions.withdrawn.sort_unstable();
        definitions
    }

    /// The last piece for which `is_reached` holds.
    fn piece(&self, is_reached: impl Fn(&Piece) -> bool) -> &Piece {
        &self.pieces[self.pieces.partition_point(is_reached).saturating_sub(1)]
    }

    fn origin(&self, span: Span) -> (Arc<SourceFile>, Span) {
        let place = |offset| {
            let piece = self.piece(|piece| piece.start <= offset);
            (&piece.file, (piece.span.start + offset - piece.start).min(piece.span.end))
        };
        let ((file, start), (end_file, end)) = (place(span.start), place(span.end));
        (file.clone(), Span::new(start, if Arc::ptr_eq(file, end_file) { end.max(start) } else { start }))
    }

    /// `text` with each mention of a line of the module turned into one of an entry's line.
    fn relocate_mentions(&self, text: &str) -> String {
        let marker = format!("{NAME}:");
        let mut parts = text.split(&marker);
        let mut relocated = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let rest = part.trim_start_matches(|c: char| c.is_ascii_digit());
            let Ok(line @ 1..) = part[..part.len() - rest.len()].parse::<u32>() else {
                relocated.extend([&marker, part]);
                continue;
            };
            let piece = self.piece(|piece| piece.line < line as usize);
            let line = line as usize - piece.line + piece.file.line_index(piece.span.start);
            relocated += &format!("{}:{line}{rest}", piece.file.name);
        }
        relocated
    }

    fn relocate_label(&self, label: Label) -> Label {
        let (file, span) = if label.file.name == NAME { self.origin(label.span) } else { (label.file, label.span) };
        Label { file, span, message: self.relocate_mentions(&label.message) }
    }

    /// Moves a diagnostic to the entry that it is about. A report shows one file, so a label in an earlier entry
    /// becomes a note.
    pub fn relocate(&self, diagnostic: Diagnostic) -> Diagnostic {
        let primary = self.relocate_label(diagnostic.primary);
        let labels = diagnostic.secondary.into_iter().map(|label| self.relocate_label(label));
        let (secondary, elsewhere): (_, Vec<_>) = labels.partition(|label| Arc::ptr_eq(&label.file, &primary.file));
        let elsewhere =
            elsewhere.iter().map(|label| format!("{}: {}", label.file.locate(label.span.start), label.message));
        let notes = elsewhere.chain(diagnostic.notes.iter().map(|note| self.relocate_mentions(note))).collect();
        Diagnostic { message: self.relocate_mentions(&diagnostic.message), primary, secondary, notes, ..diagnostic }
    }
}
