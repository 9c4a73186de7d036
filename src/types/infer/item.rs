//! Items, in blocks and at the top level, and what a module makes public.

use std::sync::Arc;

use super::Checker;
use super::binding::Unused;
use super::expectation::{Because, Expectation};
use super::meaning::{Meaning, TypeMeaning};
use crate::diagnostic::TypeProblem;
use crate::syntax::{ExprId, Item, ItemKind, Name, PatternId};
use crate::types::generalize::Generalize;
use crate::types::module::{Interface, SharedType, TypeExport};
use crate::types::store::Type;
use crate::types::{DataType, Export, ExportKind, Module, Printer};

/// The `pub` items so far. Their types are only final once the whole module is checked.
#[derive(Default)]
pub struct Public {
    entries: Vec<Entry>,
    is_incomplete: bool,
}

enum Entry {
    Value { name: Name, binder: PatternId, deferred: bool },
    Data(Arc<DataType>),
    Alias(Name, TypeMeaning),
}

impl Checker<'_> {
    pub(super) fn check_top_item(
        &mut self,
        item: &Item,
        imports: &mut impl Iterator<Item = Option<Arc<Module>>>,
        public: &mut Public,
    ) {
        (self.context.top, self.context.item) = (item.span, item.span);
        self.store.has_constraints = self.mentions.has_constraints(item.span);
        self.context.mistakes_before_top = self.mistakes();
        self.context.unknown.clear();
        (self.context.last_clash, self.context.met_infinite) = (None, false);
        let first_entry = public.entries.len();
        match &item.kind {
            ItemKind::Import(import) => {
                let dependency = imports.next().flatten().map(|module| self.dependencies.push(module));
                self.facts.imports.extend(dependency.map(|dependency| (import.name.span, dependency)));
                self.declare_module(import.name.symbol, dependency);
            }
            ItemKind::Types(group) => public.entries.extend(self.declare_types(group).into_iter().map(Entry::Data)),
            ItemKind::Alias(alias) => public.entries.push(Entry::Alias(alias.name, self.declare_alias(alias))),
            ItemKind::Conversion(conversion) => self.check_conversion(conversion, item.span),
            ItemKind::Let(definition) => {
                let first_type = self.store.next_type();
                let bound = self.check_let(*definition).binders;
                self.store.name_records(first_type);
                public.entries.extend(bound.into_iter().filter(|_| item.public).map(|bound| Entry::Value {
                    name: Name { symbol: bound.name, span: self.tree.span(bound.binder) },
                    binder: bound.binder,
                    deferred: bound.kind == super::meaning::ValueKind::Deferred,
                }));
            }
            ItemKind::Var { name, annotation, value } => {
                let rigids = self
                    .owning(self.mentions.of_item(item.span), |checker| checker.check_var(*name, *annotation, *value));
                let which = Generalize::AllButConstrainedOrImperative;
                self.generalize(self.facts.pattern_types[*name], which, self.tree.span(*name));
                self.confirm_general(&rigids, which);
            }
            ItemKind::Expr(expr) => {
                let rigids = self.owning(self.mentions.of_item(item.span), |checker| _ = checker.infer(*expr));
                let which = self.generality(*expr);
                self.generalize(self.facts.expr_types[*expr], which, item.span);
                self.confirm_general(&rigids, which);
            }
            ItemKind::Broken(names) => {
                public.is_incomplete = true;
                self.excuse_names_in(item.span);
                for name in names {
                    self.declare_module(name.symbol, None);
                    self.types.insert(name.symbol, TypeMeaning::Broken);
                    self.constructors.insert(name.symbol, None);
                }
            }
        }
        if !item.public {
            public.entries.truncate(first_entry);
        }
    }

    /// A block has the type of its last expression; its other expressions have type `Unit`.
    pub(super) fn visit_block(
        &mut self,
        whole: ExprId,
        items: &[Item],
        yields: bool,
        expectation: Expectation,
    ) -> Type {
        let (outer_item, mistakes) = (self.context.item, self.mistakes());
        let mut waiting: Vec<Unused> = Vec::new();
        let result = self.scoped(|checker| {
            let mut result = None;
            for (index, item) in items.iter().enumerate() {
                checker.context.item = item.span;
                result = None;
                match &item.kind {
                    ItemKind::Expr(expr) if yields && index + 1 == items.len() => {
                        result = Some(checker.visit(*expr, expectation))
                    }
                    ItemKind::Expr(expr) => {
                        checker.check(*expr, Type::UNIT, Because::Statement(*expr));
                        // If it is the last, it may be meant as the block's value.
                        result = (checker.last_reason() == Some(Because::Statement(*expr))).then_some(Type::ERROR);
                    }
                    ItemKind::Let(definition) => waiting.push(checker.check_let(*definition)),
                    ItemKind::Var { name, annotation, value } => checker.check_var(*name, *annotation, *value),
                    ItemKind::Broken(names) => {
                        names.iter().for_each(|name| checker.values.insert(name.symbol, Meaning::Broken));
                        checker.excuse_names_in(item.span);
                        result = Some(checker.silenced());
                    }
                    // The parser has refused these in a block.
                    ItemKind::Import(_) | ItemKind::Types(_) | ItemKind::Alias(_) | ItemKind::Conversion(_) => {}
                }
            }
            result
        });
        self.context.item = outer_item;
        let ty = result.unwrap_or_else(|| self.meet(whole, Type::UNIT, expectation));
        self.warn_of_unused(&waiting, mistakes);
        ty
    }

    pub(super) fn interface(&mut self, public: Public) -> Interface {
        let mut interface =
            Interface { is_incomplete: public.is_incomplete || self.reporter.is_full(), ..Interface::default() };
        for entry in public.entries {
            match entry {
                Entry::Value { name, binder, deferred } => {
                    let scheme = self.store.export_as_written(self.facts.pattern_types[binder], &self.names);
                    if scheme.is_open() {
                        let found = Printer::abridging([&scheme]).marking_open().print(&scheme);
                        self.error(name.span, TypeProblem::OpenPublicType { found });
                    }
                    interface.values.insert(
                        self.names[name.symbol].into(),
                        Export { scheme, kind: ExportKind::Let { binder, deferred } },
                    );
                }
                Entry::Data(data) => {
                    for (index, constructor) in data.constructors.iter().enumerate().filter(|_| !data.name.is_opaque) {
                        let export = Export {
                            scheme: constructor.scheme.clone(),
                            kind: ExportKind::Constructor(data.clone(), index),
                        };
                        interface.values.insert(constructor.name.clone(), export);
                        interface.constructors.insert(constructor.name.clone(), (data.clone(), index));
                    }
                    let export = TypeExport { span: data.name.span, definition: SharedType::Data(data.name.clone()) };
                    interface.types.insert(data.name.name.clone(), export);
                }
                Entry::Alias(name, TypeMeaning::Alias { template, is_row }) => {
                    let definition =
                        SharedType::Alias { scheme: self.store.export_as_written(template, &self.names), is_row };
                    interface.types.insert(self.names[name.symbol].into(), TypeExport { span: name.span, definition });
                }
                Entry::Alias(..) => interface.is_incomplete = true,
            }
        }
        interface
    }
}
