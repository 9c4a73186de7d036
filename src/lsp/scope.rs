//! Every name that a module declares, and the stretch of source in which it can be used.
//!
//! The checker knows what is in scope only while it passes. This table answers the question
//! afterwards, for any offset.

use std::cmp::Reverse;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::driver;
use crate::source::Span;
use crate::syntax::{Expr, Import, Item, ItemKind, LetId, Name, Pattern, PatternId, Symbol, Tree};
use crate::types::{ExportKind, LazyModule, Module, Scheme};

/// What a name stands for.
#[derive(Clone, Copy)]
pub enum Kind<'m> {
    Value(PatternId),
    Constructor(&'m Scheme),
    Type,
    TypeVariable,
    /// `None` if it could not be loaded.
    Module(Option<&'m Module>),
}

/// A declared name. Two are equal if they are declared in one place.
#[derive(Clone, Copy)]
pub struct Definition<'m> {
    pub module: &'m Module,
    /// For a module that needs no import, the start of its own file.
    pub span: Span,
    pub kind: Kind<'m>,
}

impl<'m> Definition<'m> {
    pub fn value(module: &'m Module, binder: PatternId) -> Self {
        Self { module, span: module.tree.span(binder), kind: Kind::Value(binder) }
    }

    /// The module that it stands for, if it does.
    pub fn as_module(self) -> Option<&'m Module> {
        if let Kind::Module(module) = self.kind { module } else { None }
    }

    pub fn identity(self) -> (*const Module, Span) {
        (self.module, self.span)
    }

    /// Whether other files can name it.
    pub fn is_shared(self) -> bool {
        let is_implicit = self.module.file.is_library && matches!(self.kind, Kind::Module(_));
        is_implicit || exports(self.module).any(|(_, export)| export == self)
    }
}

impl PartialEq for Definition<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

/// What other modules can see of `module`.
pub fn exports(module: &Module) -> impl Iterator<Item = (&str, Definition<'_>)> {
    let interface = &module.interface;
    let values = interface.values.iter().filter_map(move |(name, export)| match export.kind {
        ExportKind::Let { binder, .. } => Some((&**name, Definition::value(module, binder))),
        ExportKind::Constructor(..) => None,
    });
    let constructors = interface.constructors.iter().map(move |(name, (data, index))| {
        let constructor = &data.constructors[*index];
        (&**name, Definition { module, span: constructor.span, kind: Kind::Constructor(&constructor.scheme) })
    });
    let types = interface.types.iter();
    let types = types.map(move |(name, export)| (&**name, Definition { module, span: export.span, kind: Kind::Type }));
    values.chain(constructors).chain(types)
}

/// The module that an `import` has loaded.
pub fn imported<'m>(module: &'m Module, import: &Import) -> Option<&'m Module> {
    module.facts.imports.get(&import.name.span).map(|id| &*module.dependencies[*id])
}

#[derive(Clone, Copy)]
pub struct Declaration<'m> {
    pub definition: Definition<'m>,
    pub reach: Span,
}

pub struct Scope<'m> {
    module: &'m Module,
    /// For each name, the innermost or latest declaration comes first.
    declarations: FxHashMap<Symbol, Vec<Declaration<'m>>>,
    /// What needs no declaration.
    library: Vec<(&'m str, Definition<'m>)>,
}

impl<'m> Scope<'m> {
    pub fn new(module: &'m Module) -> Self {
        let mut scope = Self { module, declarations: FxHashMap::default(), library: library(module) };
        let end = module.file.text.len() as u32;
        scope.add_items(&module.tree.items, end);
        module.tree.exprs.iter().for_each(|(_, (expr, span))| scope.add_expr(expr, *span));
        scope.add_constructors(end);
        for namesakes in scope.declarations.values_mut() {
            namesakes.sort_by_key(|declared| Reverse((declared.reach.start, declared.definition.span)));
        }
        scope
    }

    pub fn declarations(&self) -> impl Iterator<Item = &Declaration<'m>> {
        self.declarations.values().flatten()
    }

    /// Every name that can be used at `offset`, each before any that it shadows.
    pub fn visible(&self, offset: u32) -> impl Iterator<Item = (&'m str, Definition<'m>)> {
        let own = self.declarations.iter().flat_map(move |(name, namesakes)| {
            let in_reach = namesakes.iter().filter(move |declared| declared.reach.touches(offset));
            in_reach.map(|declared| (&self.module.tree[*name], declared.definition))
        });
        own.chain(self.library.iter().copied())
    }

    /// The meaning of `name` where it stands, among definitions of the `wanted` kind.
    pub fn find(&self, name: Name, wanted: fn(Kind) -> bool) -> Option<Definition<'m>> {
        let namesakes = self.declarations.get(&name.symbol).map_or(&[][..], Vec::as_slice);
        let earlier = &namesakes[namesakes.partition_point(|declared| declared.reach.start > name.span.start)..];
        let own = earlier.iter().filter(|declared| declared.reach.touches(name.span.start));
        let library = self.library.iter().filter(|(text, _)| *text == &self.module.tree[name.symbol]);
        own.map(|declared| declared.definition).chain(library.map(|(_, found)| *found)).find(|found| wanted(found.kind))
    }

    /// The module that `name` stands for before a dot in a type or a pattern.
    pub fn qualifier(&self, name: Name) -> Option<Definition<'m>> {
        self.find(name, |kind| matches!(kind, Kind::Module(_)))
    }

    fn add(&mut self, name: Name, kind: Kind<'m>, reach: Span) {
        let definition = Definition { module: self.module, span: name.span, kind };
        self.declarations.entry(name.symbol).or_default().push(Declaration { definition, reach });
    }

    fn add_patterns(&mut self, patterns: &[PatternId], reach: Span) {
        let tree = &self.module.tree;
        for binder in patterns.iter().flat_map(|pattern| tree.binders(*pattern)) {
            if let Pattern::Bind(symbol) = tree[binder] {
                self.add(Name { symbol, span: tree.span(binder) }, Kind::Value(binder), reach);
            }
        }
    }

    fn add_items(&mut self, items: &[Item], end: u32) {
        for item in items {
            let after = Span::new(item.span.end, end);
            match &item.kind {
                ItemKind::Import(import) => self.add(import.name, Kind::Module(imported(self.module, import)), after),
                ItemKind::Types(group) => {
                    group.iter().for_each(|declared| self.add(declared.name, Kind::Type, item.span.to(after)));
                }
                ItemKind::Alias(alias) => self.add(alias.name, Kind::Type, after),
                ItemKind::Let(definition) => self.add_let(*definition, end),
                ItemKind::Var { name, .. } => self.add_patterns(&[*name], after),
                ItemKind::Conversion(_) | ItemKind::Expr(_) | ItemKind::Broken(_) => {}
            }
        }
    }

    fn add_let(&mut self, definition: LetId, end: u32) {
        let tree = &self.module.tree;
        let definition = &tree[definition];
        let start = if definition.recursive { definition.span.start } else { definition.span.end + 1 };
        for binding in &definition.bindings {
            self.add_patterns(&[binding.target], Span::new(start, end));
            self.add_patterns(&binding.parameters, tree.span(binding.value));
        }
    }

    fn add_expr(&mut self, expr: &Expr, span: Span) {
        let tree = &self.module.tree;
        match expr {
            Expr::Block { items, .. } => self.add_items(items, span.end),
            Expr::Let { definition, .. } => self.add_let(*definition, span.end),
            Expr::Lambda { parameters, body } => self.add_patterns(parameters, tree.span(*body)),
            Expr::Match { arms, .. } => {
                for arm in arms {
                    let reach = tree.span(arm.guard.unwrap_or(arm.body)).to(tree.span(arm.body));
                    self.add_patterns(&arm.alternatives[..1], reach);
                }
            }
            _ => {}
        }
    }

    fn add_constructors(&mut self, end: u32) {
        let module = self.module;
        for constructor in module.facts.data_types.iter().flat_map(|data| &data.constructors) {
            if let Some(symbol) = module.tree.names.get(&constructor.name) {
                let span = constructor.span;
                self.add(Name { symbol, span }, Kind::Constructor(&constructor.scheme), Span::new(span.end, end));
            }
        }
    }
}

fn library(module: &Module) -> Vec<(&str, Definition<'_>)> {
    let environment = driver::library(module.file.language);
    let mut names = Vec::new();
    for (name, module) in LazyModule::named(environment.lazy) {
        names.push((name, Definition { module, span: Span::at(0), kind: Kind::Module(Some(module)) }));
    }
    for (name, module) in LazyModule::brought(environment.lazy) {
        names.extend(exports(module).filter(|(member, _)| *member == name));
    }
    for (_, dependency) in module.dependencies.iter().rev() {
        if environment.open.iter().any(|open| Arc::ptr_eq(open, dependency)) {
            names.extend(exports(dependency));
        }
    }
    names
}

/// The top-level item that holds `offset`.
pub fn item_at(module: &Module, offset: u32) -> Option<&Item> {
    let items = &module.tree.items;
    items.get(items.partition_point(|item| item.span.end < offset)).filter(|item| item.span.touches(offset))
}

/// Every item with a syntax error, at the top level or in a block.
pub fn broken_items(tree: &Tree) -> impl Iterator<Item = Span> {
    let in_blocks = tree.exprs.iter().flat_map(|(_, (expr, _))| match expr {
        Expr::Block { items, .. } => &items[..],
        _ => &[],
    });
    tree.items.iter().chain(in_blocks).filter(|item| matches!(item.kind, ItemKind::Broken(_))).map(|item| item.span)
}
