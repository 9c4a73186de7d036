//! One step of a REPL. The machine keeps what earlier steps have defined, under a key for each.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::smallvec;

use super::{Binding, Lowerer};
use crate::ir::{OpKind, Representation, SiteId};
use crate::source::{Language, Span};
use crate::syntax::{Expr, ExprId, Item, ItemKind, PatternId, Symbol, Tree};
use crate::types::{Module, Resolution};

/// Runs some of the main module. All else that it names has run already.
#[derive(Clone, Copy)]
pub struct Step<'a> {
    /// The one item to run, and what follows its value if it prints one. Without it, the module is
    /// being imported: all its items run, and print no value.
    pub item: Option<(usize, &'a str)>,
    /// A name for a module that is the same however the module was reached.
    pub identify: &'a dyn Fn(&Module) -> String,
}

/// The items of each of the user's modules that a step runs or names, so that it takes no time
/// over the others.
#[derive(Default)]
pub struct Needed(FxHashMap<*const Module, BTreeSet<usize>>);

impl Needed {
    pub fn new(main: &Arc<Module>, step: Step) -> Self {
        let running = step.item.map_or(0..main.tree.items.len(), |(only, _)| only..only + 1);
        let mut needed = Self(FxHashMap::from_iter([(Arc::as_ptr(main), running.collect())]));
        let mut pending: Vec<(&Module, ExprId)> = match step.item {
            Some((only, _)) => {
                main.tree.exprs_of(main.tree.items[only].span).map(|(expr, _)| (&**main, expr)).collect()
            }
            None => main.tree.exprs.iter().map(|(expr, _)| (&**main, expr)).collect(),
        };
        // Derived code may call any conversion that has run.
        for module in main.with_dependencies().into_iter().filter(|module| !module.file.is_library) {
            let item_of = |&written: &ExprId| {
                module.tree.items.partition_point(|item| item.span.end < module.tree.span(written).end)
            };
            let has_run = |item: &usize| !Arc::ptr_eq(module, main) || step.item.is_none_or(|(only, _)| *item < only);
            let items = module.facts.conversions.keys().map(item_of).filter(has_run);
            needed.0.entry(Arc::as_ptr(module)).or_default().extend(items);
        }
        while let Some((module, expr)) = pending.pop() {
            if let Some((home, item)) = definition(module, expr).filter(|(home, _)| !home.file.is_library)
                && needed.0.entry(home).or_default().insert(item)
            {
                let item = &home.tree.items[item];
                let exprs = is_lowered_again(home, item).then(|| home.tree.exprs_of(item.span));
                pending.extend(exprs.into_iter().flatten().map(|(expr, _)| (home, expr)));
            }
        }
        needed
    }

    pub fn items(&self, module: &Module) -> impl Iterator<Item = usize> + use<'_> {
        self.0.get(&std::ptr::from_ref(module)).into_iter().flatten().copied()
    }
}

/// The module and the number of the top-level item in which the name `expr` is bound.
fn definition(module: &Module, expr: ExprId) -> Option<(&Module, usize)> {
    let (home, binder): (&Module, PatternId) = match module.facts.resolutions[expr] {
        Resolution::Local(binder) => (module, binder),
        Resolution::Imported(dependency, binder) => (&module.dependencies[dependency], binder),
        _ => return None,
    };
    let (items, span) = (&home.tree.items, home.tree.span(binder));
    if home.file.language == Language::Lambda {
        return Some((home, items.partition_point(|item| item.span.end < span.end)));
    }
    // The lowering of another language does not keep its items in the order of the text.
    items.iter().position(|item| binders(&home.tree, item).contains(&binder)).map(|item| (home, item))
}

fn binders(tree: &Tree, item: &Item) -> Vec<PatternId> {
    match item.kind {
        ItemKind::Let(id) => tree[id].bindings.iter().flat_map(|binding| tree.binders(binding.target)).collect(),
        ItemKind::Var { name, .. } => vec![name],
        _ => Vec::new(),
    }
}

/// Whether each step lowers `item` anew, rather than recall its value. A generic function has no one value. And after
/// `let f = fail`, `f` must stay built in, so that it reports the place where it is used.
fn is_lowered_again(module: &Module, item: &Item) -> bool {
    let (tree, ItemKind::Let(id)) = (&module.tree, &item.kind) else { return false };
    let binding = &tree[*id].bindings[0];
    let value = tree.unbracketed(binding.value);
    let is_var = |(home, item): (&Module, usize)| matches!(home.tree.items[item].kind, ItemKind::Var { .. });
    let is_fixed = matches!(tree[value], Expr::Operator(_))
        || (module.facts.resolutions[value] != Resolution::None
            && !module.facts.deferred_uses.contains(&value)
            && !definition(module, value).is_some_and(is_var));
    let is_plain = binding.parameters.is_empty() && !tree.is_deferred(binding.target);
    module.facts.generic_lets.contains(id) || (is_fixed && is_plain && tree.sole_binder(binding.target).is_some())
}

impl Lowerer<'_> {
    pub(super) fn lower_step(&mut self, is_main: bool, step: Step, needed: &Needed) {
        let mut identity = None;
        for index in needed.items(self.module) {
            let (item, runs) = (&self.tree.items[index], is_main && step.item.is_none_or(|(only, _)| only == index));
            if let ItemKind::Conversion(conversion) = &item.kind {
                let module = identity.get_or_insert_with(|| (step.identify)(self.module));
                self.keep_or_recall_conversion(conversion.functions, module, runs);
                continue;
            }
            if runs || is_lowered_again(self.module, item) {
                self.lower_top_item(item, step.item.map(|(_, suffix)| suffix));
            }
            if !is_lowered_again(self.module, item) {
                self.keep_or_recall(item, identity.get_or_insert_with(|| (step.identify)(self.module)), runs);
            }
        }
    }

    /// The key for what is defined at `span` of `module`, and its site.
    fn key_at(&mut self, span: Span, module: &str) -> (Symbol, SiteId) {
        (self.program().names.intern(&format!("{module}:{}", span.start)), self.site_at(span))
    }

    fn keep_or_recall_conversion(&mut self, written: ExprId, module: &str, runs: bool) {
        let (key, site) = self.key_at(self.tree.span(written), module);
        let functions = if runs {
            let functions = self.value(written);
            self.builder().emit(OpKind::Keep(key), smallvec![functions], site);
            functions
        } else {
            self.builder().emit(OpKind::Recall(key), smallvec![], site)
        };
        self.declare_conversion(written, Some(functions));
    }

    /// An item that runs keeps what it defines, and any other recalls it.
    fn keep_or_recall(&mut self, item: &Item, module: &str, runs: bool) {
        let is_deferred =
            matches!(item.kind, ItemKind::Let(id) if self.tree.is_deferred(self.tree[id].bindings[0].target));
        for binder in binders(self.tree, item) {
            let (key, site) = self.key_at(self.tree.span(binder), module);
            if runs {
                let value = self.stored_value(binder, site);
                self.builder().emit(OpKind::Keep(key), smallvec![value], site);
                continue;
            }
            let (binding, representation): (fn(_) -> _, _) = match item.kind {
                ItemKind::Var { .. } => (Binding::Cell, Representation::Cell),
                _ if is_deferred => (Binding::Thunk, Representation::Function),
                _ => (Binding::Value, self.representation(self.module.pattern_type(binder))),
            };
            let value = self.builder().emit_as(representation, OpKind::Recall(key), smallvec![], site);
            self.set_binding(binder, binding(value));
        }
    }
}
