//! From checked modules to one core program.

mod call;
mod comparison;
mod export;
mod expr;
mod function;
mod number;
mod pattern;
mod reach;
mod representation;
mod step;
mod testing;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::smallvec;

use self::call::Builtin;
use self::reach::{PLAIN, Reach};
use self::step::Needed;
pub use self::step::Step;
use self::testing::is_plain_test;
pub use self::testing::may_have_tests;
use super::builder::Builder;
use super::verify::verify_after;
use super::{
    Atom, Exit, Extra, FileId, FunctionId, OpKind, Primitive, Program, Representation, ShapeId, Site, SiteId, TagId,
};
use crate::arena::{Arena, Id};
use crate::diagnostic::{Diagnostic, ProgramProblem};
use crate::number::Domain;
use crate::source::{Language, Span};
use crate::syntax::{Expr, ExprId, Item, ItemKind, PatternId, Symbol, Tree};
use crate::types::{Base, DataType, Module, Outline, Resolution};

/// What the program is for.
#[derive(Clone, Copy)]
pub enum Entry<'a> {
    /// To be run.
    Program,
    /// To be run and imported: each `pub let` of the main module is an export.
    Library,
    /// To be run with the tests of the main module.
    Tests,
    /// To be run by a REPL.
    Step(Step<'a>),
}

/// Lowers `main` and all that it imports. None of them may have an error.
pub fn lower(main: &Arc<Module>, entry: Entry) -> Program {
    lower_modules(&main.with_dependencies(), std::slice::from_ref(main), entry)
}

/// Lowers each of `entries` as an [`Entry::Library`], and each module once.
pub fn lower_entries(entries: &[Arc<Module>]) -> Result<Program, Box<Diagnostic>> {
    let mut seen = FxHashSet::default();
    let mut modules: Vec<_> = entries.iter().flat_map(Module::with_dependencies).collect();
    modules.retain(|module| seen.insert(Arc::as_ptr(module)));
    modules.sort_by_key(|module| !module.file.is_library);
    let imported = modules.iter().flat_map(|module| module.dependencies.iter().map(|(_, dependency)| dependency));
    for entry in imported.filter(|module| entries.iter().any(|entry| Arc::ptr_eq(entry, module))) {
        let prints = |item: &&Item| matches!(item.kind, ItemKind::Expr(expr) if !matches!(entry.outline(entry.expr_type(expr)), Outline::Base(Base::Unit)));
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
    Ok(lower_modules(&modules, entries, Entry::Library))
}

/// Each of `modules` comes after those that it depends on. Positions are told from the first of `mains`.
fn lower_modules(modules: &[&Arc<Module>], mains: &[Arc<Module>], entry: Entry) -> Program {
    let needed = if let Entry::Step(step) = entry { Some(Needed::new(&mains[0], step)) } else { None };
    let (mut shared, reach) = (Shared::default(), Reach::new(modules, needed.as_ref()));
    let needed = needed.unwrap_or_default();
    let file_of = |main| modules.iter().rposition(|module| Arc::ptr_eq(module, main)).map(FileId::from_index);
    let main_files: Vec<FileId> = mains.iter().filter_map(file_of).collect();
    let start = shared.builder.program.sites.push(Site { file: main_files[0], span: Span::at(0), caller: None });
    let program = shared.builder.program.new_var(None, Representation::Function);
    shared.builder.declare(program, smallvec![], start);
    let opened = shared.builder.open();
    if matches!(entry, Entry::Tests) {
        shared.are_tests_on = Some(shared.builder.emit(OpKind::NewCell, smallvec![Atom::Bool(false)], start));
    }
    for &module in modules {
        let file = shared.builder.program.files.push(module.file.clone());
        shared.builder.program.modules.push(module.clone());
        let is_main = main_files.contains(&file);
        if let Some(cell) = shared.are_tests_on.filter(|_| is_main) {
            shared.builder.emit(OpKind::Write, smallvec![cell, Atom::Bool(true)], start);
        }
        if mains.len() > 1 && !module.file.is_library {
            shared.builder.emit(OpKind::Begin(Some(file)), smallvec![], start);
        }
        let mut lowerer = Lowerer {
            shared: &mut shared,
            module,
            tree: &module.tree,
            file,
            bindings: Arena::filled(module.tree.patterns.count(), Binding::Value(Atom::Unit)),
            domain: PLAIN,
            extra: None,
            open_joins: 0,
            evaluated: None,
        };
        lowerer.lower_module(is_main, entry, &reach, &needed);
        let bindings = lowerer.bindings;
        shared.bindings.insert(Arc::as_ptr(module), bindings);
    }
    if mains.len() > 1 {
        shared.builder.emit(OpKind::Begin(None), smallvec![], start);
    }
    shared.builder.define(FunctionId::MAIN, opened, Exit::Return(Atom::Unit));
    let mut program = shared.builder.program;
    program.is_step = matches!(entry, Entry::Step(_));
    program.entries.extend(main_files.into_iter().filter(|_| matches!(entry, Entry::Library)));
    verify_after("lower", &program);
    program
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
    /// The top-level names of the library, at each type that they are needed at, and any extra
    /// that goes into them.
    library: FxHashMap<(*const Module, PatternId, Domain), (Binding, Option<Extra>)>,
    shapes: FxHashMap<Box<[Symbol]>, ShapeId>,
    /// A cell, if the program is for running tests.
    are_tests_on: Option<Atom>,
}

/// Lowers one module.
struct Lowerer<'a> {
    shared: &'a mut Shared,
    module: &'a Module,
    tree: &'a Tree,
    file: FileId,
    bindings: Arena<PatternId, Binding>,
    /// For the present item of the library: the type that it is lowered at, and any extra that it has met.
    domain: Domain,
    extra: Option<Extra>,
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
        self.shared.builder.program.types.data(&data.name).tag(index)
    }

    fn lower_module(&mut self, is_main: bool, entry: Entry, reach: &Reach, needed: &Needed) {
        self.shared.builder.program.declare_types(&self.module.facts.data_types);
        if let Entry::Step(step) = entry
            && !self.module.file.is_library
        {
            return self.lower_step(is_main, step, needed);
        }
        for (index, item) in self.tree.items.iter().enumerate() {
            if self.module.file.is_library {
                reach.domains(self.module, index).iter().for_each(|domain| self.lower_library_item(item, domain));
            } else if is_main && matches!(entry, Entry::Tests) {
                self.lower_item(item);
            } else if !is_plain_test(self.module, item) {
                self.lower_top_item(item, is_main.then_some(""));
            }
        }
        if is_main && matches!(entry, Entry::Library) {
            self.lower_exports();
        }
    }

    fn lower_library_item(&mut self, item: &Item, domain: Domain) {
        let is_collection = self.module.facts.data_types.iter().any(|data| data.name.collection().is_some());
        (self.domain, self.extra) = (domain, is_collection.then_some(Extra::Collection));
        self.lower_item(item);
        let ItemKind::Let(definition) = item.kind else { return };
        for binder in self.tree[definition].bindings.iter().flat_map(|binding| self.tree.binders(binding.target)) {
            self.shared.library.insert((self.module, binder, domain), (self.bindings[binder], self.extra));
        }
    }

    /// What `expr` stands for, if it names an earlier item of the library.
    fn library_binding(&mut self, home: &Module, binder: PatternId, expr: ExprId) -> Option<Binding> {
        let domain = home.file.is_library.then(|| self.module.domain_of(expr, self.domain).unwrap_or(PLAIN))?;
        let &(binding, extra) = self.shared.library.get(&(std::ptr::from_ref(home), binder, domain))?;
        if let Some(extra) = extra {
            let site = self.site(expr);
            self.note_extra(extra, site);
        }
        Some(binding)
    }

    /// A function of the library that makes an extra is blamed where it is used.
    fn note_extra(&mut self, extra: Extra, site: SiteId) {
        if self.module.file.is_library {
            self.extra = Some(extra);
        } else {
            self.program().first_extra.get_or_insert((extra, site));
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
                self.bindings[name] = Binding::Cell(cell);
            }
            ItemKind::Expr(expr) => _ = self.value(expr),
            ItemKind::Import(_) | ItemKind::Types(_) | ItemKind::Alias(_) | ItemKind::Broken(_) => {}
        }
    }

    /// What a name holds, without reading its cell or calling its thunk.
    fn stored_value(&mut self, binder: PatternId, site: SiteId) -> Atom {
        match self.bindings[binder] {
            Binding::Value(atom) | Binding::Thunk(atom) | Binding::Cell(atom) => atom,
            Binding::Builtin(builtin) => self.builtin_function(builtin, self.module.pattern_type(binder), &[], site),
        }
    }

    /// What `expr` stands for, if it is a name, a module's member or an operator.
    fn binding(&mut self, expr: ExprId) -> Option<Binding> {
        Some(match self.module.facts.resolutions[expr] {
            Resolution::Local(binder) => {
                self.library_binding(self.module, binder, expr).unwrap_or(self.bindings[binder])
            }
            Resolution::Imported(dependency, binder) => {
                let home = &self.module.dependencies[dependency];
                self.library_binding(home, binder, expr).unwrap_or(self.shared.bindings[&Arc::as_ptr(home)][binder])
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
                Expr::Field { name, .. } => Binding::Builtin(Builtin::named(&self.tree[name.symbol], self.domain)?),
                _ => return None,
            },
            Resolution::None | Resolution::Module(_) => Binding::Builtin(match self.tree[expr] {
                Expr::Prefix(prefix) => Builtin::Prefix(prefix),
                Expr::Operator(operator) => Builtin::Operator(operator, self.domain_of(expr)),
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
        self.bindings[binder] = Binding::Value(value);
    }
}
