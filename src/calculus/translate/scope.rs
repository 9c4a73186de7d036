//! What names mean, worked out here because an untyped program never meets the checker.

use rustc_hash::FxHashMap;

use crate::syntax::{ItemKind, Pattern, PatternId, Symbol, Tree};

/// The local variables in scope.
#[derive(Default)]
pub struct Locals {
    /// Each binder's name, and the level of the binder that it shadows.
    binders: Vec<Option<(Symbol, Option<usize>)>>,
    levels: FxHashMap<Symbol, usize>,
}

impl Locals {
    pub fn push(&mut self, name: Option<Symbol>) {
        let level = self.binders.len();
        self.binders.push(name.map(|name| (name, self.levels.insert(name, level))));
    }

    pub fn pop(&mut self, count: usize) {
        for (name, shadowed) in self.binders.drain(self.binders.len() - count..).rev().flatten() {
            match shadowed {
                Some(level) => self.levels.insert(name, level),
                None => self.levels.remove(&name),
            };
        }
    }

    pub fn index_of(&self, name: Symbol) -> Option<u32> {
        self.levels.get(&name).map(|level| (self.binders.len() - 1 - level) as u32)
    }
}

/// The top-level names of each file, indexed on first use.
#[derive(Default)]
pub struct Definitions(FxHashMap<*const Tree, Index>);

#[derive(Default)]
struct Index {
    /// The items that define each name, in order. An `import` has no binder.
    by_name: FxHashMap<Symbol, Vec<(usize, Option<PatternId>)>>,
    homes: FxHashMap<PatternId, (usize, usize)>,
}

impl Index {
    fn new(tree: &Tree) -> Self {
        let mut index = Self::default();
        for (number, item) in tree.items.iter().enumerate() {
            let targets = match &item.kind {
                ItemKind::Let(definition) => tree[*definition].bindings.iter().map(|binding| binding.target).collect(),
                ItemKind::Var { name, .. } => vec![*name],
                ItemKind::Import(import) => {
                    index.by_name.entry(import.name.symbol).or_default().push((number, None));
                    continue;
                }
                _ => continue,
            };
            for (position, target) in targets.into_iter().enumerate() {
                for binder in tree.binders(target) {
                    index.homes.insert(binder, (number, position));
                    if let Pattern::Bind(name) = tree[binder] {
                        index.by_name.entry(name).or_default().push((number, Some(binder)));
                    }
                }
            }
        }
        index
    }
}

impl Definitions {
    fn index(&mut self, tree: &Tree) -> &Index {
        self.0.entry(std::ptr::from_ref(tree)).or_insert_with(|| Index::new(tree))
    }

    /// The definitions of `name` before the item numbered `item`, and the others.
    fn split(&mut self, tree: &Tree, name: Symbol, item: usize) -> [&[(usize, Option<PatternId>)]; 2] {
        let all = self.index(tree).by_name.get(&name).map_or(&[][..], Vec::as_slice);
        all.split_at(all.partition_point(|(number, _)| *number < item)).into()
    }

    /// The last item before `item` that defines `name`, and its binder unless it is an `import`.
    pub fn before(&mut self, tree: &Tree, name: Symbol, item: usize) -> Option<(usize, Option<PatternId>)> {
        self.split(tree, name, item)[0].last().copied()
    }

    /// The first item from `item` on that defines `name`.
    pub fn next(&mut self, tree: &Tree, name: Symbol, item: usize) -> Option<usize> {
        self.split(tree, name, item)[1].first().map(|(number, _)| *number)
    }

    /// The item of a top-level binder, and which of the item's bindings has it.
    pub fn home(&mut self, tree: &Tree, binder: PatternId) -> (usize, usize) {
        self.index(tree).homes[&binder]
    }
}
