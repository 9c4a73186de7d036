//! Whether a name is in scope at some place. The checker does not keep its scopes, so each query reads one item
//! again.

use std::cell::{Cell, OnceCell};

use rustc_hash::FxHashMap;

use crate::source::Span;
use crate::syntax::{Expr, Item, ItemKind, LetId, Pattern, PatternId, Symbol, Tree};

pub struct Scopes<'t> {
    tree: &'t Tree,
    /// For each name that is bound anywhere, the end of the first top-level item that defines it.
    bound: OnceCell<FxHashMap<Symbol, Option<u32>>>,
    /// How many more bytes of items may be read. After that, only top-level names are found.
    allowance: Cell<usize>,
}

impl<'t> Scopes<'t> {
    /// Makes the scopes of a tree, with a budget in proportion to the `bytes` of its source.
    pub fn new(tree: &'t Tree, bytes: usize) -> Self {
        Self { tree, bound: OnceCell::new(), allowance: Cell::new(2 * bytes + 500_000) }
    }

    /// The top-level item at `offset`, unless the budget for reading items is spent.
    pub fn item_at(&self, offset: u32) -> Option<&'t Item> {
        let item = self.tree.item_at(offset)?;
        self.allowance.set(self.allowance.get().checked_sub(item.span.range().len())?);
        Some(item)
    }

    pub fn has(&self, name: &str, offset: u32) -> bool {
        let Some(name) = self.tree.names.get(name) else { return false };
        match self.bound.get_or_init(|| self.all_bound()).get(&name) {
            None => false,
            Some(Some(since)) if *since <= offset => true,
            Some(_) => {
                self.local_patterns(offset).into_iter().any(|pattern| self.names_of(pattern).any(|own| own == name))
            }
        }
    }

    fn names_of(&self, pattern: PatternId) -> impl Iterator<Item = Symbol> {
        self.tree.binders(pattern).into_iter().filter_map(|binder| name_of(&self.tree[binder]))
    }

    fn all_bound(&self) -> FxHashMap<Symbol, Option<u32>> {
        let names = self.tree.patterns.iter().filter_map(|(_, (pattern, _))| name_of(pattern));
        let mut bound: FxHashMap<_, _> = names.map(|name| (name, None)).collect();
        for item in self.tree.items.iter().rev() {
            let names = self.of_item(item, u32::MAX).into_iter().flat_map(|pattern| self.names_of(pattern));
            bound.extend(names.map(|name| (name, Some(item.span.end))));
        }
        bound
    }

    /// The patterns of the top-level item at `offset` whose names are in scope there.
    fn local_patterns(&self, offset: u32) -> Vec<PatternId> {
        let tree = self.tree;
        let Some(item) = self.item_at(offset) else { return Vec::new() };
        let mut patterns = self.of_item(item, offset);
        for (_, expr) in tree.exprs_of(item.span).filter(|(id, _)| tree.span(*id).touches(offset)) {
            match expr {
                Expr::Lambda { parameters, .. } => patterns.extend(parameters),
                Expr::Let { definition, .. } => patterns.extend(self.of_let(*definition, offset)),
                Expr::Block { items, .. } => patterns.extend(items.iter().flat_map(|item| self.of_item(item, offset))),
                Expr::Match { arms, .. } => {
                    let spans = arms
                        .iter()
                        .map(|arm| (arm.alternatives[0], tree.span(arm.alternatives[0]).to(tree.span(arm.body))));
                    patterns
                        .extend(spans.filter(|(_, arm): &(_, Span)| arm.touches(offset)).map(|(pattern, _)| pattern));
                }
                _ => {}
            }
        }
        patterns
    }

    fn of_item(&self, item: &Item, offset: u32) -> Vec<PatternId> {
        match item.kind {
            ItemKind::Let(definition) => self.of_let(definition, offset),
            ItemKind::Var { name, .. } if item.span.end < offset => vec![name],
            _ => Vec::new(),
        }
    }

    fn of_let(&self, id: LetId, offset: u32) -> Vec<PatternId> {
        let definition = &self.tree[id];
        let is_defined = definition.span.end < offset || (definition.recursive && definition.span.touches(offset));
        let targets = definition.bindings.iter().map(|binding| binding.target).filter(|_| is_defined);
        let around = definition.bindings.iter().filter(|binding| self.tree.span(binding.value).touches(offset));
        targets.chain(around.flat_map(|binding| binding.parameters.iter().copied())).collect()
    }
}

fn name_of(pattern: &Pattern) -> Option<Symbol> {
    if let Pattern::Bind(name) = pattern { Some(*name) } else { None }
}
