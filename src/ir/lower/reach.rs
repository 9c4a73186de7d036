//! Which items of the library a program can reach. No other is lowered, so the size of the library
//! costs a program nothing. That is sound because no item of the library has an effect.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::source::Span;
use crate::types::{Module, Resolution};

/// For each module of the library, whether each item is reached.
pub struct Reach(FxHashMap<*const Module, Vec<bool>>);

impl Reach {
    /// Each of `modules` comes after those that it depends on.
    pub fn new(modules: &[&Arc<Module>]) -> Self {
        let library = modules.iter().filter(|module| module.file.is_library);
        let mut reach =
            Self(library.map(|module| (Arc::as_ptr(module), vec![false; module.tree.items.len()])).collect());
        // Backwards, since a name refers to its own item or to an earlier one.
        for module in modules.iter().rev() {
            for (expr, resolution) in module.facts.resolutions.iter().rev() {
                let (home, binder) = match *resolution {
                    Resolution::Local(binder) if module.file.is_library => (*module, binder),
                    Resolution::Imported(dependency, binder) => (&module.dependencies[dependency], binder),
                    _ => continue,
                };
                if reach.includes(module, item_at(module, module.tree.span(expr)))
                    && let Some(items) = reach.0.get_mut(&Arc::as_ptr(home))
                {
                    items[item_at(home, home.tree.span(binder))] = true;
                }
            }
        }
        reach
    }

    pub fn includes(&self, module: &Module, item: usize) -> bool {
        !module.file.is_library || self.0[&std::ptr::from_ref(module)][item]
    }
}

/// The number of the item of the library that `span` is in.
fn item_at(module: &Module, span: Span) -> usize {
    if module.file.is_library { module.tree.items.partition_point(|item| item.span.end < span.end) } else { 0 }
}
