//! One step of a REPL. The machine keeps what earlier steps have defined, under a key for each.

use smallvec::smallvec;

use super::{Binding, Lowerer};
use crate::ir::{OpKind, Representation};
use crate::syntax::{Item, ItemKind};
use crate::types::Module;

/// Runs some of the main module. All else that it names has run already.
#[derive(Clone, Copy)]
pub struct Step<'a> {
    /// The one item to run, and what follows its value if it prints one. Without it, the module is
    /// being imported: all its items run, and print no value.
    pub item: Option<(usize, &'a str)>,
    /// A name for a module that is the same however the module was reached.
    pub identify: &'a dyn Fn(&Module) -> String,
}

impl Lowerer<'_> {
    pub(super) fn lower_step(&mut self, is_main: bool, step: Step) {
        let identity = (step.identify)(self.module);
        for (index, item) in self.tree.items.iter().enumerate() {
            let runs = is_main && step.item.is_none_or(|(only, _)| only == index);
            if runs {
                self.lower_top_item(item, step.item.map(|(_, suffix)| suffix));
            }
            self.keep_or_recall(item, &identity, runs);
        }
    }

    /// An item that runs keeps what it defines, and any other recalls it.
    fn keep_or_recall(&mut self, item: &Item, module: &str, runs: bool) {
        let (binders, is_deferred) = match item.kind {
            ItemKind::Let(definition) => {
                let targets = || self.tree[definition].bindings.iter().map(|binding| binding.target);
                (
                    targets().flat_map(|target| self.tree.binders(target)).collect(),
                    targets().any(|target| self.tree.is_deferred(target)),
                )
            }
            ItemKind::Var { name, .. } => (vec![name], false),
            _ => (Vec::new(), false),
        };
        for binder in binders {
            let span = self.tree.span(binder);
            let (key, site) = (self.program().names.intern(&format!("{module}:{}", span.start)), self.site_at(span));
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
            self.bindings[binder] = binding(value);
        }
    }
}
