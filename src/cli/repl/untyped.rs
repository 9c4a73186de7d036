//! The session of `repl --untyped`. Nothing has a value until it is asked for, so the session is
//! only its entries, each with its imports as they were then.

use std::path::Path;
use std::sync::Arc;

use crate::calculus::{self, Program, Selection, Source, Untyped};
use crate::diagnostic::Diagnostic;
use crate::disk::Disk;
use crate::driver::{self, Root};
use crate::source::SourceFile;

#[derive(Default)]
pub struct UntypedSession {
    entries: Vec<Arc<Untyped>>,
}

/// `entry` with its imports, which start from `folder`.
pub fn load(entry: &SourceFile, folder: &Path) -> Result<Arc<Untyped>, Vec<Diagnostic>> {
    // Only the checker knows to hide what a typed session has withdrawn, so here it is blanked out.
    let mut text = entry.text.clone().into_bytes();
    for stretch in &entry.withdrawn {
        text[stretch.range()].iter_mut().filter(|byte| **byte != b'\n').for_each(|byte| *byte = b' ');
    }
    let root = Root { path: folder.join("<entry>"), ..Root::text(&entry.name, text) };
    let mut loaded = driver::load_untyped(&Disk, root);
    let file = loaded.roots.pop().filter(|_| !loaded.has_errors());
    loaded.diagnostics.extend(loaded.unreadable.into_iter().map(Diagnostic::from));
    file.ok_or(loaded.diagnostics)
}

impl UntypedSession {
    /// The terms of `entry`, for the command called `by`. The session stays as it was.
    pub fn terms(&self, entry: &Arc<Untyped>, by: &'static str) -> Result<Program, Box<Diagnostic>> {
        let files: Vec<_> = self.entries.iter().chain([entry]).cloned().collect();
        calculus::translate(Source::untyped(&files), Selection::default(), by)
    }

    /// The terms of `entry`, whose definitions stay.
    pub fn add(&mut self, entry: Arc<Untyped>) -> Result<Program, Box<Diagnostic>> {
        self.terms(&entry, "`repl --untyped`").inspect(|_| self.entries.push(entry))
    }

    /// Every name that an entry could use, in alphabetical order.
    pub fn names(&self) -> Vec<String> {
        let mut names: Vec<_> = self.entries.iter().flat_map(|entry| entry.names()).collect();
        names.sort_unstable();
        names.dedup();
        names
    }
}
