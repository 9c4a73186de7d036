//! From checked modules to one core program.

mod call;
mod codec;
mod export;
mod expr;
mod fallible;
mod function;
mod instance;
mod number;
mod pattern;
mod sampling;
mod step;
mod testing;
mod types;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::smallvec;

use self::call::Builtin;
use self::codec::Conversion;
use self::instance::{Substitution, Template, TemplateId};
use self::sampling::Sampler;
pub use self::sampling::{Sampling, draws_samples};
use self::step::Needed;
pub use self::step::Step;
use self::testing::is_plain_test;
pub use self::testing::may_have_tests;
use super::builder::{Builder, Slot};
use super::derive::{Comparisons, Derived, Direction};
use super::verify::verify_after;
use super::{
    Atom, Counters, DataId, Exit, Extra, FileId, FunctionId, OpKind, Primitive, Program, Representation, Site, SiteId,
    TagId, TypeId,
};
use crate::arena::{Arena, Id};
use crate::diagnostic::{Diagnostic, ProgramProblem};
use crate::limits;
use crate::source::{Language, Span};
use crate::syntax::{Expr, ExprId, Item, ItemKind, PatternId, Symbol, Tree};
use crate::types::{Base, DataType, Module, Node, Resolution, TypeHandle};

/// What the program is for.
#[derive(Clone, Copy)]
pub enum Entry<'a> {
    /// To be run.
    Program,
    /// To be run and imported: each `pub let` of the main module is an export.
    Library,
    /// A library that can also be called with JSON. It holds the library's module `json`.
    JsonLibrary(&'a Arc<Module>),
    /// To be run with the tests of the main module, and with the generators if those may draw samples. Each expression
    /// that has one of the counters starts by adding to it.
    Tests(Option<Sampler<'a>>, &'a Counters),
    /// To be run by a REPL.
    Step(Step<'a>),
}

/// Lowers `main` and all that it imports. None of them may have an error.
pub fn lower(main: &Arc<Module>, entry: Entry) -> Result<Program, Box<Diagnostic>> {
    let mut modules = main.with_dependencies();
    if let Entry::JsonLibrary(extra) | Entry::Tests(Some((extra, _)), _) = entry {
        let mut seen: FxHashSet<_> = modules.iter().map(|module| Arc::as_ptr(module)).collect();
        modules.extend(extra.with_dependencies().into_iter().filter(|module| seen.insert(Arc::as_ptr(module))));
    }
    lower_modules(modules, std::slice::from_ref(main), entry)
}

/// Lowers each of `entries` as an [`Entry::Library`], and each module once.
pub fn lower_entries(entries: &[Arc<Module>]) -> Result<Program, Box<Diagnostic>> {
    let mut seen = FxHashSet::default();
    let mut modules: Vec<_> = entries.iter().flat_map(Module::with_dependencies).collect();
    modules.retain(|module| seen.insert(Arc::as_ptr(module)));
    let imported = modules.iter().flat_map(|module| module.dependencies.iter().map(|(_, dependency)| dependency));
    for entry in imported.filter(|module| entries.iter().any(|entry| Arc::ptr_eq(entry, module))) {
        let prints = |item: &&Item| matches!(item.kind, ItemKind::Expr(expr) if !matches!(entry.outline(entry.expr_type(expr)), Some(Node::Base(Base::Unit))));
        if let Some(item) = entry.tree.items.iter().find(prints) {
            let covered =
                "An entry prints this value, and an imported module does not. Write `print`, or bind it with `let`.";
            let (construct, by) = ("a value at the top level of an entry that another imports", "`build`");
            return Err(Box::new(Diagnostic::new(
                &entry.file,
                item.span,
                ProgramProblem::Unsupported { construct, by, covered },
            )));
        }
    }
    lower_modules(modules, entries, Entry::Library)
}

/// Each of `modules` comes after those that it depends on. Positions are told from the first of `mains`.
fn lower_modules(
    mut modules: Vec<&Arc<Module>>,
    mains: &[Arc<Module>],
    entry: Entry,
) -> Result<Program, Box<Diagnostic>> {
    modules.sort_by_key(|module| !module.file.is_library);
    let needed = if let Entry::Step(step) = entry { Needed::new(&mains[0], step) } else { Needed::default() };
    let builder = Builder::default();
    let opened = builder.open();
    let counters = if let Entry::Tests(_, counters) = entry { counters.clone() } else { Counters::default() };
    let mut shared = Shared::new(builder, &modules, counters);
    let main_files: Vec<FileId> = mains.iter().map(|main| shared.files[&Arc::as_ptr(main)]).collect();
    let start = shared.builder.program.sites.push(Site { file: main_files[0], span: Span::at(0), caller: None });
    let program = shared.builder.program.new_var(None, Representation::Function);
    shared.builder.declare(program, smallvec![], start);
    if let Entry::Tests(sampler, _) = entry {
        shared.sampler = sampler.map(|(generators, sampling)| (shared.files[&Arc::as_ptr(generators)], sampling));
        shared.are_tests_on = Some(shared.builder.emit(OpKind::NewCell, smallvec![Atom::Bool(false)], start));
    }
    for module in modules {
        let file = shared.files[&Arc::as_ptr(module)];
        let is_main = main_files.contains(&file);
        if let Some(cell) = shared.are_tests_on.filter(|_| is_main) {
            shared.builder.emit(OpKind::Write, smallvec![cell, Atom::Bool(true)], start);
        }
        if mains.len() > 1 && !module.file.is_library {
            shared.builder.emit(OpKind::Begin(Some(file)), smallvec![], start);
        }
        Lowerer::new(&mut shared, module, file).lower_module(is_main, entry, &needed);
    }
    if mains.len() > 1 {
        shared.builder.emit(OpKind::Begin(None), smallvec![], start);
    }
    shared.builder.define(FunctionId::MAIN, opened, Exit::Return(Atom::Unit));
    let mut program = shared.builder.program;
    if let Some(site) = shared.out_of_room {
        let problem = ProgramProblem::TooManyInstances;
        return Err(Box::new(Diagnostic::new(program.file_of(site), program[site].span, problem)));
    }
    program.is_step = matches!(entry, Entry::Step(_));
    program.entries.extend(main_files.into_iter().filter(|_| matches!(entry, Entry::Library | Entry::JsonLibrary(_))));
    verify_after("lower", &program);
    Ok(program)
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
    /// The name at this position in a definition that is lowered on demand.
    Template(TemplateId, usize),
}

/// What all the modules of a program build up together.
struct Shared {
    builder: Builder,
    files: FxHashMap<*const Module, FileId>,
    bindings: Arena<FileId, Arena<PatternId, Binding>>,
    templates: Arena<TemplateId, Template>,
    /// The place before all other code.
    start: Slot,
    counters: Counters,
    comparisons: Comparisons,
    /// What has been derived from the combinators of each module.
    codecs: FxHashMap<(FileId, Direction), Derived>,
    conversions: FxHashMap<DataId, Conversion>,
    /// A cell, if the program is for running tests.
    are_tests_on: Option<Atom>,
    /// The module of the generators, if those tests may draw samples.
    sampler: Option<(FileId, Sampling)>,
    largest_size: usize,
    /// The first use that needed an instance for which there was no room.
    out_of_room: Option<SiteId>,
    /// How many uses of functions made by `primitive.or_fail_numbered` have been lowered.
    numbered_calls: u32,
}

impl Shared {
    /// The first of `modules` is of the library.
    fn new(mut builder: Builder, modules: &[&Arc<Module>], counters: Counters) -> Self {
        let (mut files, mut bindings) = (FxHashMap::default(), Arena::default());
        for &module in modules {
            files.insert(Arc::as_ptr(module), builder.program.files.push(module.file.clone()));
            builder.program.modules.push(module.clone());
            builder.program.declare_types(module);
            bindings.push(Arena::filled(module.tree.patterns.count(), Binding::Value(Atom::Unit)));
        }
        let derived = builder.program.sites.push(Site { file: FileId::from_index(0), span: Span::at(0), caller: None });
        let start = builder.reserve();
        Self {
            start,
            counters,
            comparisons: Comparisons::new(start, derived),
            codecs: FxHashMap::default(),
            conversions: FxHashMap::default(),
            builder,
            files,
            bindings,
            templates: Arena::default(),
            are_tests_on: None,
            sampler: None,
            largest_size: limits::core_size(modules.iter().map(|module| module.tree.exprs.count()).sum()),
            out_of_room: None,
            numbered_calls: 0,
        }
    }

    /// Whether the use at `site` may add an instance. If not, the program is refused.
    fn has_room(&mut self, site: SiteId) -> bool {
        if self.builder.program.vars.count() + self.builder.program.sites.count() > self.largest_size {
            self.out_of_room.get_or_insert(site);
        }
        self.out_of_room.is_none()
    }
}

/// Lowers one module, or one instance of a definition in it.
struct Lowerer<'a> {
    shared: &'a mut Shared,
    module: &'a Module,
    tree: &'a Tree,
    file: FileId,
    substitution: Substitution,
    /// The types that have been interned under that substitution.
    types: FxHashMap<TypeHandle, TypeId>,
    /// In the library: the place in the user's code that first needed this instance.
    user_site: Option<SiteId>,
    open_joins: usize,
    /// An expression that has been lowered just ahead of its turn, and its value.
    evaluated: Option<(ExprId, Atom)>,
}

impl<'a> Lowerer<'a> {
    fn new(shared: &'a mut Shared, module: &'a Module, file: FileId) -> Self {
        let (tree, substitution, types) = (&module.tree, Substitution::default(), FxHashMap::default());
        Self { shared, module, tree, file, substitution, types, user_site: None, open_joins: 0, evaluated: None }
    }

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
        self.shared.builder.program.types.data(&data.name).tag(index)
    }

    fn lower_module(&mut self, is_main: bool, entry: Entry, needed: &Needed) {
        if let Entry::Step(step) = entry
            && !self.module.file.is_library
        {
            return self.lower_step(is_main, step, needed);
        }
        for item in &self.tree.items {
            if let (ItemKind::Let(definition), true) = (&item.kind, self.module.file.is_library) {
                self.declare_template(*definition);
            } else if is_main && matches!(entry, Entry::Tests(..)) {
                self.lower_item(item);
            } else if !is_plain_test(self.module, item) {
                self.lower_top_item(item, is_main.then_some(""));
            }
        }
        if is_main && matches!(entry, Entry::Library | Entry::JsonLibrary(_)) {
            self.lower_exports();
        }
        if let (true, Entry::JsonLibrary(json)) = (is_main, entry) {
            self.offer_json(json);
        }
    }

    /// The place in the user's code that answers for `site`.
    fn blamed(&self, site: SiteId) -> Option<SiteId> {
        if self.module.file.is_library { self.user_site } else { Some(site) }
    }

    fn note_extra(&mut self, extra: Extra, site: SiteId) {
        if let Some(site) = self.blamed(site) {
            self.program().first_extra.get_or_insert((extra, site));
        }
    }

    /// Any function of the module of a collection, or of dates, needs that type.
    fn note_declared_extra(&mut self, site: SiteId) {
        if let Some(extra) = self.module.facts.data_types.iter().find_map(|data| Extra::of(data.name.built_in?)) {
            self.note_extra(extra, site);
        }
    }

    /// With a `suffix`, a top-level expression prints its value and then that, unless it is `()`.
    fn lower_top_item(&mut self, item: &Item, suffix: Option<&str>) {
        let (ItemKind::Expr(expr), Some(suffix), Language::Lambda) = (&item.kind, suffix, self.module.file.language)
        else {
            return self.lower_item(item);
        };
        let (value, site) = (self.value(*expr), self.site(*expr));
        if self.representation(self.module.expr_type(*expr)) == Representation::Unit {
            return;
        }
        let mut text = self.builder().primitive(Primitive::Show, &[value], site);
        if !suffix.is_empty() {
            let suffix = Atom::String(self.program().names.intern(suffix));
            text = self.builder().primitive(Primitive::Concat, &[text, suffix], site);
        }
        self.builder().primitive(Primitive::PrintLine, &[text], site);
    }

    fn lower_item(&mut self, item: &Item) {
        match item.kind {
            ItemKind::Let(definition) => self.lower_let(definition),
            ItemKind::Var { name, value, .. } => {
                let (initial, site) = (self.value(value), self.site(value));
                let cell = self.builder().emit(OpKind::NewCell, smallvec![initial], site);
                self.give_name(cell, name);
                self.set_binding(name, Binding::Cell(cell));
            }
            ItemKind::Conversion(ref conversion) => {
                let functions = (!self.module.file.is_library).then(|| self.value(conversion.functions));
                self.declare_conversion(conversion.functions, functions);
            }
            ItemKind::Expr(expr) => _ = self.value(expr),
            ItemKind::Import(_) | ItemKind::Types(_) | ItemKind::Alias(_) | ItemKind::Broken(_) => {}
        }
    }

    fn set_binding(&mut self, binder: PatternId, binding: Binding) {
        self.shared.bindings[self.file][binder] = binding;
    }

    /// What a name holds, without reading its cell or calling its thunk. A generic function is at its defaults.
    fn stored_value(&mut self, binder: PatternId, site: SiteId) -> Atom {
        self.held_value(self.shared.bindings[self.file][binder], binder, site)
    }

    fn held_value(&mut self, mut binding: Binding, binder: PatternId, site: SiteId) -> Atom {
        loop {
            binding = match binding {
                Binding::Value(atom) | Binding::Thunk(atom) | Binding::Cell(atom) => return atom,
                Binding::Builtin(builtin) => {
                    return self.builtin_function(builtin, self.module.pattern_type(binder), &[], site);
                }
                Binding::Template(template, index) => self.instance(template, index, Substitution::default(), site),
            };
        }
    }

    /// What `binder` of `file` stands for, as `expr` uses it. That is never a template.
    fn binding_in(&mut self, file: FileId, binder: PatternId, expr: ExprId) -> Binding {
        let Binding::Template(template, index) = self.shared.bindings[file][binder] else {
            return self.shared.bindings[file][binder];
        };
        let (types, site) = (self.substitution_at(expr), self.site(expr));
        self.instance(template, index, types, site)
    }

    /// What `expr` stands for, if it is a name, a module's member or an operator.
    fn binding(&mut self, expr: ExprId) -> Option<Binding> {
        Some(match self.module.facts.resolutions[expr] {
            Resolution::Local(binder) => self.binding_in(self.file, binder, expr),
            Resolution::Imported(dependency, binder) => {
                self.binding_in(self.shared.files[&Arc::as_ptr(&self.module.dependencies[dependency])], binder, expr)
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
                Expr::Field { name, .. } => match &self.tree[name.symbol] {
                    "reader" => Binding::Value(self.codec(Direction::Read, expr)),
                    "writer" => Binding::Value(self.codec(Direction::Write, expr)),
                    "sampler" => Binding::Value(self.codec(Direction::Sample, expr)),
                    "property" => Binding::Builtin(Builtin::Property(self.instance_data(), None)),
                    name if let Some(draw) = self.draw_named(name, expr) => Binding::Builtin(Builtin::Draw(draw)),
                    other => Binding::Builtin(Builtin::named(other, self.first_domain(expr))?),
                },
                _ => return None,
            },
            Resolution::None | Resolution::Module(_) => Binding::Builtin(match self.tree[expr] {
                Expr::Prefix(prefix) => Builtin::Prefix(prefix),
                Expr::Operator(operator) => Builtin::Operator(operator),
                _ => return None,
            }),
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

    /// Binds a variable of the source. A constant gets a statement, so that its name survives.
    fn bind(&mut self, binder: PatternId, mut value: Atom) {
        if value.var().is_none() {
            let site = self.site_at(self.tree.span(binder));
            value = self.builder().emit(OpKind::Copy, smallvec![value], site);
        }
        self.give_name(value, binder);
        self.set_binding(binder, Binding::Value(value));
    }
}
