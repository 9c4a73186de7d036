//! Names: what is in scope, and what comes from other modules.

use std::sync::Arc;

use super::Checker;
use super::meaning::{Meaning, TypeMeaning, ValueKind};
use super::unknown::{CONSTRUCTORS, TYPES, VALUES};
use crate::diagnostic::{NameProblem, TypeProblem, closest};
use crate::library::{Part, Prefix};
use crate::limits;
use crate::source::Span;
use crate::syntax::{ExprId, Name, Qualified, Symbol};
use crate::types::module::SharedType;
use crate::types::store::{Base, Type};
use crate::types::{ConstructorId, DataType, DependencyId, ExportKind, LazyModule, Resolution};

impl Checker<'_> {
    pub(super) fn declare_module(&mut self, name: Symbol, dependency: Option<DependencyId>) {
        self.modules.insert(name, dependency);
        self.values.insert(name, dependency.map_or(Meaning::Broken, Meaning::Module));
    }

    /// Makes the first part of the library that is `wanted` a dependency.
    fn load_part(&mut self, wanted: impl Fn(&Part, &str) -> bool, name: Symbol) -> Option<DependencyId> {
        let module = &*self.lazy.iter().find(|lazy| wanted(lazy.part, &self.names[name]))?.module;
        let loaded = self.dependencies.iter().find(|(_, other)| Arc::ptr_eq(other, module)).map(|(id, _)| id);
        Some(loaded.unwrap_or_else(|| self.dependencies.push(Arc::clone(module))))
    }

    /// The part of the library that this file can write as `name` before a dot.
    fn library_module(&mut self, name: Symbol) -> Option<DependencyId> {
        let is_library = self.file.is_library;
        let is_visible = |prefix| prefix == Prefix::Anyone || (prefix == Prefix::Library && is_library);
        self.load_part(|part, name| part.name == name && is_visible(part.prefix), name)
    }

    /// The part of the library whose member `name` needs no prefix.
    fn part_bringing(&mut self, name: Symbol) -> Option<DependencyId> {
        self.load_part(|part, name| part.brings.contains(&name), name)
    }

    /// An import, which is `Some(None)` if it has failed, or else a module of the library.
    pub(super) fn module_named(&mut self, name: Symbol) -> Option<Option<DependencyId>> {
        self.modules.get(&name).copied().or_else(|| self.library_module(name).map(Some))
    }

    /// The meaning of a name, looking in the library last.
    pub(super) fn meaning(&mut self, name: Symbol) -> Option<Meaning> {
        if let Some(meaning) = self.values.get(name) {
            return Some(*meaning);
        }
        let in_open = (0..self.open.len()).rev().find_map(|index| self.member(self.open[index], name));
        in_open.or_else(|| self.library_module(name).map(Meaning::Module)).or_else(|| {
            let part = self.part_bringing(name)?;
            self.member(part, name)
        })
    }

    fn member(&mut self, dependency: DependencyId, name: Symbol) -> Option<Meaning> {
        if let Some(meaning) = self.imported.get(&(dependency, name)) {
            return Some(*meaning);
        }
        let module = &self.dependencies[dependency];
        let export = module.interface.values.get(&self.names[name])?;
        let ty = self.store.import(&export.scheme, &mut self.names);
        let (resolution, deferred) = match &export.kind {
            ExportKind::Let { binder, deferred } => (Resolution::Imported(dependency, *binder), *deferred),
            ExportKind::Constructor(data, index) => {
                let (data, index) = (data.clone(), *index);
                (Resolution::Constructor(self.add_constructor(data, index, ty)), false)
            }
        };
        let meaning =
            Meaning::Value { ty, resolution, kind: if deferred { ValueKind::Deferred } else { ValueKind::Plain } };
        self.imported.insert((dependency, name), meaning);
        Some(meaning)
    }

    pub(super) fn add_constructor(&mut self, data: Arc<DataType>, index: usize, ty: Type) -> ConstructorId {
        self.constructor_types.push(ty);
        self.facts.constructors.push((data, index))
    }

    /// A name has a fresh instance of its type scheme.
    pub(super) fn infer_name(&mut self, expr: ExprId, name: Symbol) -> Type {
        match self.meaning(name) {
            Some(meaning) => self.use_meaning(expr, meaning),
            None => self.report_unknown(Name { symbol: name, span: self.tree.span(expr) }),
        }
    }

    pub(super) fn infer_member(&mut self, expr: ExprId, module: Span, dependency: DependencyId, name: Name) -> Type {
        match self.member(dependency, name.symbol) {
            Some(meaning) => self.use_meaning(expr, meaning),
            None => {
                self.report_not_in_module(module, dependency, name, VALUES);
                Type::ERROR
            }
        }
    }

    fn use_meaning(&mut self, expr: ExprId, meaning: Meaning) -> Type {
        match meaning {
            Meaning::Value { ty, resolution, kind } => {
                if kind == ValueKind::Deferred {
                    self.facts.deferred_uses.insert(expr);
                }
                if let Resolution::Local(binder) = resolution {
                    self.used[binder] = true;
                }
                self.facts.resolutions[expr] = resolution;
                let instance = self.instantiate(ty, self.tree.span(expr));
                if !self.store.instantiated.is_empty() {
                    self.note_data_use(ty, self.tree.span(expr));
                    self.facts.type_arguments.insert(expr, self.store.take_type_arguments());
                }
                instance
            }
            Meaning::Module(dependency) => {
                self.facts.resolutions[expr] = Resolution::Module(dependency);
                self.error(self.tree.span(expr), NameProblem::ModuleAsValue)
            }
            Meaning::Broken => self.silenced(),
        }
    }

    pub(super) fn instantiate(&mut self, ty: Type, span: Span) -> Type {
        let size = self.tree.exprs.count() + self.tree.patterns.count() + self.tree.types.count();
        if self.store.weight() <= limits::type_nodes(size) {
            return self.store.instantiate(ty, self.level);
        }
        self.too_large(span)
    }

    /// One explosion leads to others, so only the first is reported.
    pub(super) fn too_large(&mut self, span: Span) -> Type {
        if std::mem::replace(&mut self.context.exploded, true) {
            self.silenced()
        } else {
            self.error(span, TypeProblem::TooLarge)
        }
    }

    /// The module before the dot, if it is known.
    fn qualifier(&mut self, module: Name) -> Option<DependencyId> {
        let Some(dependency) = self.module_named(module.symbol) else {
            let imports = self.modules.keys().map(|name| &self.names[*name]);
            let known = imports.chain(LazyModule::named(self.lazy).map(|(name, _)| name));
            let suggestion = closest(&self.names[module.symbol], known);
            if self.is_news(module.symbol) {
                self.error(module.span, NameProblem::UnknownModule { suggestion });
            }
            return None;
        };
        self.context.silenced += usize::from(dependency.is_none());
        dependency
    }

    pub(super) fn lookup_constructor(&mut self, Qualified { module, name }: Qualified) -> Option<ConstructorId> {
        if let Some(module) = module {
            let dependency = self.qualifier(module)?;
            let found = self.import_constructor(dependency, name.symbol);
            if found.is_none() {
                self.report_not_in_module(module.span, dependency, name, CONSTRUCTORS);
            }
            return found;
        }
        if let Some(&known) = self.constructors.get(&name.symbol) {
            self.context.silenced += usize::from(known.is_none());
            return known;
        }
        let found = (0..self.open.len()).rev().find_map(|index| self.import_constructor(self.open[index], name.symbol));
        if found.is_some() {
            self.constructors.insert(name.symbol, found);
        } else {
            self.report_unknown_constructor(name);
        }
        found
    }

    fn import_constructor(&mut self, dependency: DependencyId, name: Symbol) -> Option<ConstructorId> {
        let (data, index) = self.dependencies[dependency].interface.constructors.get(&self.names[name])?.clone();
        let ty = self.store.import(&data.constructors[index].scheme, &mut self.names);
        Some(self.add_constructor(data, index, ty))
    }

    pub(super) fn lookup_type(
        &mut self,
        Qualified { module, name }: Qualified,
        declaring: Option<Name>,
    ) -> TypeMeaning {
        if let Some(module) = module {
            let Some(dependency) = self.qualifier(module) else { return TypeMeaning::Broken };
            return self.import_type(dependency, name.symbol).unwrap_or_else(|| {
                self.report_not_in_module(module.span, dependency, name, TYPES);
                TypeMeaning::Broken
            });
        }
        self.type_named(name.symbol).unwrap_or_else(|| self.report_unknown_type(name, declaring))
    }

    pub(super) fn type_named(&mut self, name: Symbol) -> Option<TypeMeaning> {
        if let Some(known) = self.types.get(&name) {
            return Some(known.clone());
        }
        let written = &self.names[name];
        let built_in = Base::ALL.into_iter().find(|base| base.name() == written).map(TypeMeaning::Base);
        built_in
            .or((written == "List").then_some(TypeMeaning::List))
            .or_else(|| (0..self.open.len()).rev().find_map(|index| self.import_type(self.open[index], name)))
            .or_else(|| {
                let part = self.part_bringing(name)?;
                self.import_type(part, name)
            })
    }

    pub(super) fn import_type(&mut self, dependency: DependencyId, name: Symbol) -> Option<TypeMeaning> {
        Some(match &self.dependencies[dependency].interface.types.get(&self.names[name])?.definition {
            SharedType::Data(name) => TypeMeaning::Data(name.clone()),
            SharedType::Alias { scheme, is_row } => {
                TypeMeaning::Alias { template: self.store.import(scheme, &mut self.names), is_row: is_row.clone() }
            }
        })
    }
}
