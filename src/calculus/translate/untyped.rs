//! Files that are parsed and never checked, and what the names in them mean.

use std::slice;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::scope::Definitions;
use crate::diagnostic::{NameProblem, near_misses};
use crate::source::SourceFile;
use crate::syntax::{ItemKind, PatternId, Symbol, Tree};

/// A file, and those that it imports.
pub struct Untyped {
    pub file: Arc<SourceFile>,
    pub tree: Tree,
    /// The imported files, by their paths as written.
    pub imports: FxHashMap<Symbol, Arc<Untyped>>,
}

/// A file, after any whose top-level names it can see, as a REPL's entry sees the earlier ones.
pub type Sequence<'m> = &'m [Arc<Untyped>];

#[derive(Clone, Copy)]
pub(super) enum Meaning<'m> {
    /// A top-level binder of the last of these files.
    Value(Sequence<'m>, PatternId),
    Module(Sequence<'m>),
}

impl Untyped {
    /// The name and binder of each top-level `let` that is public, or of each that is not.
    fn definitions(&self, public: bool) -> impl DoubleEndedIterator<Item = (&str, PatternId)> {
        let tree = &self.tree;
        let bindings = tree.items.iter().flat_map(move |item| match item.kind {
            ItemKind::Let(definition) if item.public == public => &tree[definition].bindings[..],
            _ => &[],
        });
        bindings.flat_map(|binding| tree.binders(binding.target)).map(|binder| (tree.binder_name(binder), binder))
    }

    /// What `module.name` refers to, if `module` is this file.
    pub(super) fn member(&self, module: &str, name: &str) -> Result<PatternId, NameProblem> {
        let missing = || NameProblem::NotInModule {
            module: module.to_owned(),
            private: self.definitions(false).any(|(own, _)| own == name),
            suggestions: near_misses(name, self.definitions(true).map(|(own, _)| own)),
        };
        self.definitions(true).rfind(|(own, _)| *own == name).map(|(_, binder)| binder).ok_or_else(missing)
    }

    /// The top-level names, and the members of the imports as `module.name`.
    pub fn names(&self) -> impl Iterator<Item = String> {
        let own = self.definitions(false).chain(self.definitions(true)).map(|(name, _)| name.to_owned());
        own.chain(self.tree.imports().flat_map(|import| {
            let members = self.imports.get(&import.path).into_iter().flat_map(|module| module.definitions(true));
            members.map(|(name, _)| format!("{}.{name}", &self.tree[import.name.symbol]))
        }))
    }
}

/// What the top-level `name` means in the item numbered `item` of the last of `files`.
pub(super) fn meaning<'m>(
    definitions: &mut Definitions,
    files: Sequence<'m>,
    name: &str,
    item: usize,
) -> Option<Meaning<'m>> {
    files.iter().enumerate().rev().find_map(|(index, file)| {
        let before = if index + 1 == files.len() { item } else { usize::MAX };
        let (number, binder) = definitions.before(&file.tree, file.tree.names.get(name)?, before)?;
        match &file.tree.items[number].kind {
            ItemKind::Import(import) => Some(Meaning::Module(slice::from_ref(file.imports.get(&import.path)?))),
            _ => Some(Meaning::Value(&files[..=index], binder?)),
        }
    })
}
