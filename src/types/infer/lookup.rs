//! Names: what is in scope, what comes from other modules, and what an unknown name was meant to be.

use std::sync::Arc;

use super::Checker;
use crate::diagnostic::{Hint, NameProblem, TypeProblem, closest};
use crate::limits;
use crate::source::Span;
use crate::syntax::{ExprId, ItemKind, KEYWORDS, Name, Pattern, PatternId, Qualified, Symbol};
use crate::types::module::SharedType;
use crate::types::store::{Base, Type};
use crate::types::{ConstructorId, DataType, DependencyId, ExportKind, Module, Resolution, TypeName};

/// What a name in an expression stands for.
#[derive(Clone, Copy)]
pub enum Meaning {
    Value {
        ty: Type,
        resolution: Resolution,
        kind: ValueKind,
    },
    Module(DependencyId),
    /// Declared by something that had an error.
    Broken,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ValueKind {
    Plain,
    Deferred,
    Variable,
}

/// What a name in a type stands for.
#[derive(Clone)]
pub enum TypeMeaning {
    Base(Base),
    List,
    Data(Arc<TypeName>),
    /// `template` is a generalised tuple of the parameters and then the body.
    Alias {
        template: Type,
        is_row: Vec<bool>,
    },
    Broken,
}

impl Checker<'_> {
    pub(super) fn declare_module(&mut self, name: Symbol, dependency: Option<DependencyId>) {
        self.modules.insert(name, dependency);
        self.values.insert(name, dependency.map_or(Meaning::Broken, Meaning::Module));
    }

    /// The meaning of a name, looking in the library last.
    pub(super) fn meaning(&mut self, name: Symbol) -> Option<Meaning> {
        if let Some(meaning) = self.values.get(name) {
            return Some(*meaning);
        }
        (0..self.open.len()).rev().find_map(|index| self.member(self.open[index], name))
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
                self.report_not_in_module(module, dependency, name, |module| module.interface.values.keys().collect());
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
                self.instantiate(ty, self.tree.span(expr))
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

    pub(super) fn report_unknown(&mut self, name: Name) -> Type {
        if self.reporter.is_full() || !self.context.unknown.insert(name.symbol) {
            return self.silenced();
        }
        let hint = self.missing_rec(name).or_else(|| self.defined_later(name)).or_else(|| self.near_miss(name.symbol));
        self.error(name.span, NameProblem::UnknownName(hint))
    }

    fn binder_of(&self, definition: crate::syntax::LetId, name: Symbol) -> Option<PatternId> {
        let targets = self.tree[definition].bindings.iter().map(|binding| binding.target);
        targets.into_iter().find(|&target| matches!(self.tree[target], Pattern::Bind(bound) if bound == name))
    }

    fn missing_rec(&self, name: Name) -> Option<Hint> {
        let (definition, binder) = self
            .context
            .defining
            .iter()
            .rev()
            .find_map(|&id| Some((&self.tree[id], self.binder_of(id, name.symbol)?)))?;
        if let Some(at) = self.context.run_on {
            return Some(Hint::MissingSemicolon(at));
        }
        self.is_function(&definition.bindings[0]).then(|| Hint::MissingRec(self.tree.span(binder).start))
    }

    fn defined_later(&self, name: Name) -> Option<Hint> {
        let later = self.tree.items.iter().filter(|item| item.span.start > name.span.start);
        let binder = later.into_iter().find_map(|item| match item.kind {
            ItemKind::Let(definition) => self.binder_of(definition, name.symbol),
            ItemKind::Var { name: binder, .. } => {
                matches!(self.tree[binder], Pattern::Bind(bound) if bound == name.symbol).then_some(binder)
            }
            _ => None,
        })?;
        Some(Hint::DefinedLater(self.tree.span(binder)))
    }

    fn near_miss(&self, name: Symbol) -> Option<Hint> {
        let written = &self.names[name];
        let foreign = match written {
            "Nothing" | "null" | "nil" => Some("None"),
            "Just" => Some("Some"),
            "Error" => Some("Err"),
            "println" | "puts" => Some("print"),
            "len" => Some("length"),
            "foldl" | "fold_left" | "reduce" => Some("fold"),
            "foldr" => Some("fold_right"),
            "rev" => Some("reverse"),
            "to_string" | "toString" | "string_of_int" => Some("show"),
            _ => None,
        };
        let own = self.values.names().map(|name| &self.names[name]);
        let library =
            self.open.iter().flat_map(|&open| self.dependencies[open].interface.values.keys()).map(|name| &**name);
        let qualified = || {
            let has = |id: &DependencyId| self.dependencies[*id].interface.values.contains_key(written);
            let modules = self.modules.iter().filter(|(_, id)| id.as_ref().is_some_and(has));
            modules.map(|(module, _)| format!("{}.{written}", &self.names[*module])).min()
        };
        let is_lambda = self.file.language == crate::source::Language::Lambda;
        let candidates = own.chain(library).chain(KEYWORDS.into_iter().filter(|_| is_lambda));
        foreign
            .filter(|_| is_lambda)
            .map(str::to_owned)
            .or_else(qualified)
            .or_else(|| closest(written, candidates))
            .map(Hint::Spelling)
    }

    fn report_not_in_module(
        &mut self,
        module: Span,
        dependency: DependencyId,
        name: Name,
        members: fn(&Module) -> Vec<&Box<str>>,
    ) {
        let (other, written) = (&self.dependencies[dependency], &self.names[name.symbol]);
        if other.interface.is_incomplete {
            self.silenced();
            return;
        }
        let problem = NameProblem::NotInModule {
            module: self.file.slice(module).to_owned(),
            private: !other.file.is_library && other.declares(written),
            suggestion: closest(written, members(other).into_iter().map(|member| &**member)),
        };
        self.error(name.span, problem);
    }

    /// The module before the dot, if it is known.
    fn qualifier(&mut self, module: Name) -> Option<DependencyId> {
        let Some(&dependency) = self.modules.get(&module.symbol) else {
            let suggestion = closest(&self.names[module.symbol], self.modules.keys().map(|name| &self.names[*name]));
            self.error(module.span, NameProblem::UnknownModule { suggestion });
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
                self.report_not_in_module(module.span, dependency, name, |module| {
                    module.interface.constructors.keys().collect()
                });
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
            let own = self.constructors.keys().map(|name| &self.names[*name]);
            let suggestion =
                self.suggest_upper(name.symbol, own, |module| module.interface.constructors.keys().collect());
            self.error(name.span, NameProblem::UnknownConstructor { suggestion });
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
                self.report_not_in_module(module.span, dependency, name, |module| {
                    module.interface.types.keys().collect()
                });
                TypeMeaning::Broken
            });
        }
        if let Some(known) = self.types.get(&name.symbol) {
            return known.clone();
        }
        let written = &self.names[name.symbol];
        let built_in = Base::ALL.into_iter().find(|base| base.name() == written).map(TypeMeaning::Base);
        let found = built_in
            .or((written == "List").then_some(TypeMeaning::List))
            .or_else(|| (0..self.open.len()).rev().find_map(|index| self.import_type(self.open[index], name.symbol)));
        found.unwrap_or_else(|| self.report_unknown_type(name, declaring))
    }

    fn import_type(&mut self, dependency: DependencyId, name: Symbol) -> Option<TypeMeaning> {
        Some(match &self.dependencies[dependency].interface.types.get(&self.names[name])?.definition {
            SharedType::Data(name) => TypeMeaning::Data(name.clone()),
            SharedType::Alias { scheme, is_row } => {
                TypeMeaning::Alias { template: self.store.import(scheme, &mut self.names), is_row: is_row.clone() }
            }
        })
    }

    fn report_unknown_type(&mut self, name: Name, declaring: Option<Name>) -> TypeMeaning {
        if !self.context.unknown.insert(name.symbol) {
            self.silenced();
            return TypeMeaning::Broken;
        }
        let written = &self.names[name.symbol];
        let foreign = match written {
            "Int" | "Integer" | "Number" | "Natural" | "Num" | "Float" | "Double" => Some("Nat".to_owned()),
            "Boolean" => Some("Bool".to_owned()),
            "Str" | "Text" | "Char" => Some("String".to_owned()),
            "Void" => Some("Unit".to_owned()),
            "Array" | "Vec" => Some("List".to_owned()),
            "Maybe" => Some("Option".to_owned()),
            "Either" => Some("Result".to_owned()),
            letter if letter.len() == 1 => Some(format!("'{}", letter.to_lowercase())),
            _ => None,
        };
        let own = self.types.keys().map(|name| &self.names[*name]).chain(Base::ALL.map(Base::name)).chain(["List"]);
        let suggestion =
            self.suggest_upper(name.symbol, own, |module| module.interface.types.keys().collect()).or(foreign);
        let is_own_alias = declaring.is_some_and(|declared| declared.symbol == name.symbol);
        self.error(name.span, NameProblem::UnknownType { suggestion, is_own_alias });
        TypeMeaning::Broken
    }

    /// The same name in an imported module, or else a near one of this file or the library.
    fn suggest_upper<'s>(
        &'s self,
        name: Symbol,
        own: impl Iterator<Item = &'s str>,
        members: fn(&Module) -> Vec<&Box<str>>,
    ) -> Option<String> {
        let written = &self.names[name];
        let members_of = |id: DependencyId| members(&self.dependencies[id]).into_iter().map(|member| &**member);
        let has = |id: DependencyId| members_of(id).any(|member| member == written);
        let exporters = self.modules.iter().filter(|(_, id)| id.is_some_and(has));
        let qualified = exporters.map(|(module, _)| format!("{}.{written}", &self.names[*module])).min();
        qualified.or_else(|| closest(written, own.chain(self.open.iter().copied().flat_map(members_of))))
    }
}
