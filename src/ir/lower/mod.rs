//! From checked modules to one core program.

mod call;
mod export;
mod expr;
mod function;
mod pattern;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::smallvec;

use self::call::Builtin;
use super::builder::Builder;
use super::{Atom, Exit, FileId, FunctionId, OpKind, Primitive, Program, ShapeId, Site, SiteId, Tag, TagId, Var};
use crate::arena::{Arena, Id};
use crate::source::{Language, Span};
use crate::syntax::{Expr, ExprId, Item, ItemKind, PatternId, Symbol, Tree};
use crate::types::{Base, DataType, Module, Resolution};

/// What the program is for.
#[derive(Clone, Copy)]
pub enum Entry<'a> {
    /// To be run.
    Program,
    /// To be run and imported: each `pub let` of the main module is an export.
    Library,
    /// One step of a REPL, whose main module holds every entry so far. Only the item numbered
    /// `item` runs, with the imported modules that are not yet `loaded`. If it prints a value,
    /// `suffix` follows on the same line.
    Step { item: usize, loaded: &'a [String], suffix: &'a str },
}

/// Lowers `main` and all that it imports. None of them may have an error.
pub fn lower(main: &Arc<Module>, entry: Entry) -> Program {
    let modules = main.with_dependencies();
    let mut shared = Shared::default();
    let start = shared.builder.program.sites.push(Site {
        file: FileId::from_index(modules.len() - 1),
        span: Span::at(0),
        caller: None,
    });
    let program = shared.builder.program.new_var(None);
    shared.builder.declare(program, smallvec![], start);
    let opened = shared.builder.open();
    for module in modules {
        let file = shared.builder.program.files.push(module.file.clone());
        let bindings = Arena::filled(module.tree.patterns.count(), Binding::Value(Atom::Unit));
        let mut lowerer =
            Lowerer { shared: &mut shared, module, tree: &module.tree, file, bindings, open_joins: 0, evaluated: None };
        lowerer.lower_module(Arc::ptr_eq(module, main), entry);
        let bindings = lowerer.bindings;
        shared.bindings.insert(Arc::as_ptr(module), bindings);
    }
    shared.builder.define(FunctionId::MAIN, opened, Exit::Return(Atom::Unit));
    shared.builder.program
}

/// What a name of the source stands for.
#[derive(Clone, Copy)]
enum Binding {
    Value(Atom),
    /// A deferred name: each use calls it.
    Thunk(Atom),
    Cell(Atom),
    /// Another name for something built in, so that a failure is placed where the name is used.
    Builtin(Builtin),
}

/// What all the modules of a program build up together.
#[derive(Default)]
struct Shared {
    builder: Builder,
    bindings: FxHashMap<*const Module, Arena<PatternId, Binding>>,
    first_tags: FxHashMap<*const DataType, TagId>,
    shapes: FxHashMap<Box<[Symbol]>, ShapeId>,
}

/// Lowers one module.
struct Lowerer<'a> {
    shared: &'a mut Shared,
    module: &'a Module,
    tree: &'a Tree,
    file: FileId,
    bindings: Arena<PatternId, Binding>,
    open_joins: usize,
    /// An expression that has been lowered just ahead of its turn, and its value.
    evaluated: Option<(ExprId, Atom)>,
}

impl Lowerer<'_> {
    fn builder(&mut self) -> &mut Builder {
        &mut self.shared.builder
    }

    fn program(&mut self) -> &mut Program {
        &mut self.shared.builder.program
    }

    fn site_at(&mut self, span: Span) -> SiteId {
        let file = self.file;
        self.program().sites.push(Site { file, span, caller: None })
    }

    fn site(&mut self, expr: ExprId) -> SiteId {
        self.site_at(self.tree.span(expr))
    }

    /// A symbol of this module as a symbol of the program.
    fn symbol(&mut self, symbol: Symbol) -> Symbol {
        self.shared.builder.program.names.intern(&self.tree[symbol])
    }

    fn tag(&self, data: &Arc<DataType>, index: usize) -> TagId {
        TagId::from_index(self.shared.first_tags[&Arc::as_ptr(data)].index() + index)
    }

    fn lower_module(&mut self, is_main: bool, entry: Entry) {
        self.module.facts.data_types.iter().for_each(|data| self.declare_tags(data));
        for (index, item) in self.tree.items.iter().enumerate() {
            match entry {
                Entry::Step { item: only, loaded, suffix } if !self.module.file.is_library => {
                    let runs = if is_main { index == only } else { !loaded.contains(&self.module.file.name) };
                    if runs {
                        self.lower_top_item(item, is_main, suffix);
                    }
                    self.keep_or_recall(item, runs);
                }
                _ => self.lower_top_item(item, is_main, ""),
            }
        }
        if is_main && matches!(entry, Entry::Library) {
            self.lower_exports();
        }
    }

    fn declare_tags(&mut self, data: &Arc<DataType>) {
        let program = self.program();
        let first = TagId::from_index(program.tags.count());
        for (index, constructor) in data.constructors.iter().enumerate() {
            let name = program.names.intern(&constructor.name);
            program.tags.push(Tag { name, index, arity: constructor.arity });
        }
        program.data_types.push((data.clone(), first));
        self.shared.first_tags.insert(Arc::as_ptr(data), first);
    }

    /// A top-level expression of the main module prints its value, unless that is `()`.
    fn lower_top_item(&mut self, item: &Item, is_main: bool, suffix: &str) {
        match item.kind {
            ItemKind::Expr(expr) if is_main && self.module.file.language == Language::Lambda => {
                let (value, ty, site) = (self.value(expr), self.module.base_type(expr), self.site(expr));
                if ty != Some(Base::Unit) {
                    let mut text = self.builder().primitive(call::show_for(ty), &[value], site);
                    if !suffix.is_empty() {
                        let suffix = Atom::String(self.program().names.intern(suffix));
                        text = self.builder().primitive(Primitive::Concat, &[text, suffix], site);
                    }
                    self.builder().primitive(Primitive::PrintLine, &[text], site);
                }
            }
            _ => self.lower_item(item),
        }
    }

    fn lower_item(&mut self, item: &Item) {
        match item.kind {
            ItemKind::Let(definition) => self.lower_let(definition),
            ItemKind::Var { name, value, .. } => {
                let (initial, site) = (self.value(value), self.site(value));
                let cell = self.builder().emit(OpKind::NewCell, smallvec![initial], site);
                self.give_name(cell, name);
                self.bindings[name] = Binding::Cell(cell);
            }
            ItemKind::Expr(expr) => _ = self.value(expr),
            ItemKind::Import(_) | ItemKind::Types(_) | ItemKind::Alias(_) | ItemKind::Broken(_) => {}
        }
    }

    /// In a REPL, an item that runs keeps what it defines, and one that has run recalls it.
    fn keep_or_recall(&mut self, item: &Item, runs: bool) {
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
            let (span, file) = (self.tree.span(binder), &self.module.file.name);
            let (key, site) = (self.program().names.intern(&format!("{file}:{}", span.start)), self.site_at(span));
            if runs {
                let value = self.stored_value(self.bindings[binder], site);
                self.builder().emit(OpKind::Keep(key), smallvec![value], site);
            } else {
                let value = self.builder().emit(OpKind::Recall(key), smallvec![], site);
                self.bindings[binder] = match item.kind {
                    ItemKind::Var { .. } => Binding::Cell(value),
                    _ if is_deferred => Binding::Thunk(value),
                    _ => Binding::Value(value),
                };
            }
        }
    }

    /// What a name holds, without reading its cell or calling its thunk.
    fn stored_value(&mut self, binding: Binding, site: SiteId) -> Atom {
        match binding {
            Binding::Value(atom) | Binding::Thunk(atom) | Binding::Cell(atom) => atom,
            Binding::Builtin(builtin) => self.builtin_function(builtin, None, &[], site),
        }
    }

    /// What `expr` stands for, if it is a name, a module's member or an operator.
    fn binding(&mut self, expr: ExprId) -> Option<Binding> {
        Some(match self.module.facts.resolutions[expr] {
            Resolution::Local(binder) => self.bindings[binder],
            Resolution::Imported(dependency, binder) => {
                self.shared.bindings[&Arc::as_ptr(&self.module.dependencies[dependency])][binder]
            }
            Resolution::Constructor(id) => {
                let (data, index) = &self.module.facts.constructors[id];
                let (tag, arity) = (self.tag(data, *index), data.constructors[*index].arity);
                if arity == 0 {
                    Binding::Value(Atom::Tag(tag))
                } else {
                    Binding::Builtin(Builtin::Constructor(tag, arity))
                }
            }
            Resolution::Primitive => match self.tree[expr] {
                Expr::Field { name, .. } => Binding::Builtin(Builtin::named(&self.tree[name.symbol])?),
                _ => return None,
            },
            Resolution::None | Resolution::Module(_) => Binding::Builtin(Builtin::written_as(self.tree, expr)?),
        })
    }

    /// Names `value` after `binder`, unless it has a name already.
    fn give_name(&mut self, value: Atom, binder: PatternId) {
        if let Atom::Var(var) = value
            && self.program()[var].name.is_none()
        {
            self.program()[var].name = Some(self.binder_name(binder));
        }
    }

    fn binder_name(&mut self, binder: PatternId) -> Symbol {
        self.shared.builder.program.names.intern(self.tree.binder_name(binder))
    }

    fn var_for(&mut self, binder: Option<PatternId>) -> Var {
        let name = binder.map(|binder| self.binder_name(binder));
        self.program().new_var(name)
    }

    /// Binds a variable of the source. A constant gets a statement, so that its name survives.
    fn bind(&mut self, binder: PatternId, mut value: Atom) {
        if value.var().is_none() {
            let site = self.site_at(self.tree.span(binder));
            value = self.builder().emit(OpKind::Copy, smallvec![value], site);
        }
        self.give_name(value, binder);
        self.bindings[binder] = Binding::Value(value);
    }
}
