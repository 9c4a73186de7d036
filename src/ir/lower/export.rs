//! The exports of a built module.

use smallvec::smallvec;

use super::Lowerer;
use crate::arena::Id;
use crate::ir::{Atom, Atoms, Exit, Export, OpKind, Type, Var};
use crate::syntax::{self, ItemKind, PatternId, doc_comment};
use crate::types::ExportKind;

impl Lowerer<'_> {
    pub(super) fn lower_exports(&mut self) {
        for item in self.tree.items.iter().filter(|item| item.public) {
            let ItemKind::Let(definition) = item.kind else { continue };
            for (index, binding) in self.tree[definition].bindings.iter().enumerate() {
                // A later function of a group has its comment above its own `and`.
                let before = &self.module.file.text[..self.tree.span(binding.target).start as usize];
                let start =
                    if index == 0 { item.span.start } else { before.trim_end().trim_end_matches("and").len() as u32 };
                let doc = doc_comment(&self.module.file.text, self.tree, start);
                self.tree
                    .binders(binding.target)
                    .into_iter()
                    .for_each(|binder| self.export(binding, binder, doc.clone()));
            }
        }
    }

    fn export(&mut self, binding: &syntax::Binding, binder: PatternId, doc: Option<String>) {
        let name = self.tree.binder_name(binder);
        let export = &self.module.interface.values[name];
        let ExportKind::Let { binder: last, deferred } = export.kind else { return };
        if last != binder {
            return;
        }
        let patterns = match &binding.parameters[..] {
            [] if !deferred && self.tree.sole_binder(binding.target).is_some() => {
                self.tree.gather_parameters(&[], binding.value).0
            }
            written => written.to_vec(),
        };
        let site = self.site_at(self.tree.span(binder));
        let mut value = self.stored_value(binder, site);
        if !patterns.is_empty() && self.builder().arity(value) != Some(patterns.len()) {
            let parameters: Vec<Var> = patterns.iter().map(|&pattern| self.var_for(pattern)).collect();
            let arguments: Atoms = parameters.iter().copied().map(Atom::Var).collect();
            value = self
                .synthetic(&parameters, site, |lowerer| Exit::Return(lowerer.builder().apply(value, &arguments, site)));
        }
        let taken_at_once = patterns.iter().zip(1..).take(self.builder().arity(value).unwrap_or(0));
        let parameter_name = |(&pattern, position): (&PatternId, usize)| match self.tree.sole_binder(pattern) {
            Some(binder) => self.tree.binder_name(binder).into(),
            None => format!("argument{position}").into(),
        };
        let parameters = taken_at_once.map(parameter_name).collect();
        let scheme = export.scheme.at_defaults();
        let types = self.program().intern_scheme(&scheme, |node, variable| Type::Variable {
            index: node.index() as u32,
            has_equality: variable.marks.equality,
        });
        let ty = types[scheme.root()];
        let export = Export { name: name.into(), doc, ty, scheme, parameters, deferred, site };
        let id = self.program().exports.push(export);
        self.builder().emit(OpKind::Export(id), smallvec![value], site);
    }
}
