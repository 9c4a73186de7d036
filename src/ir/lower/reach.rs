//! Which items of the library a program can reach, and for an overloaded one at which types. No
//! other is lowered, so the size of the library costs a program nothing. That is sound because no
//! item of the library has an effect.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::step::Needed;
use crate::number::{Domain, Domains};
use crate::source::{Language, Span};
use crate::syntax::ExprId;
use crate::types::{Module, Resolution};

/// For each module of the library, the types that each item is needed at.
pub struct Reach(FxHashMap<*const Module, Vec<Domains>>);

/// What an item that is not overloaded is said to be needed at.
pub const PLAIN: Domain = Domain::Nat;

impl Reach {
    /// Each of `modules` comes after those that it depends on. In a REPL, only the `needed` items count.
    pub fn new(modules: &[&Arc<Module>], needed: Option<&Needed>) -> Self {
        let library = modules.iter().filter(|module| module.file.is_library);
        let mut reach =
            Self(library.map(|module| (Arc::as_ptr(module), vec![Domains::NONE; module.tree.items.len()])).collect());
        // Backwards, since a name refers to its own item or to an earlier one.
        for module in modules.iter().rev() {
            let tree = &module.tree;
            match needed.filter(|_| !module.file.is_library && module.file.language == Language::Lambda) {
                Some(needed) => {
                    let exprs = needed.items(module).flat_map(|item| tree.exprs_of(tree.items[item].span));
                    exprs.for_each(|(expr, _)| reach.follow(module, expr))
                }
                None => tree.exprs.iter().rev().for_each(|(expr, _)| reach.follow(module, expr)),
            }
        }
        reach
    }

    #[inline]
    fn follow(&mut self, module: &Module, expr: ExprId) {
        let (home, binder): (&Module, _) = match module.facts.resolutions[expr] {
            Resolution::Local(binder) if module.file.is_library => (module, binder),
            Resolution::Imported(dependency, binder) => (&module.dependencies[dependency], binder),
            _ => return,
        };
        let (own, item) = (item_at(module, module.tree.span(expr)), item_at(home, home.tree.span(binder)));
        let domains = self.domains(module, own);
        if (!std::ptr::eq(home, module) || item != own)
            && let Some(items) = self.0.get_mut(&std::ptr::from_ref(home))
        {
            let used = domains.iter().map(|domain| module.domain_of(expr, domain).unwrap_or(PLAIN));
            items[item] = used.fold(items[item], Domains::with);
        }
    }

    pub fn domains(&self, module: &Module, item: usize) -> Domains {
        if module.file.is_library { self.0[&std::ptr::from_ref(module)][item] } else { Domains::NONE.with(PLAIN) }
    }
}

/// The number of the item of the library that `span` is in.
fn item_at(module: &Module, span: Span) -> usize {
    if module.file.is_library { module.tree.items.partition_point(|item| item.span.end < span.end) } else { 0 }
}
