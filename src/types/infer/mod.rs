//! The inference rules. Each file holds the rules for one family of constructs, as methods of
//! [`Checker`].
//!
//! No error stops the checker: whatever fails gets [`Type::ERROR`], which unifies with anything,
//! so that nothing follows from a mistake.

mod annotation;
mod application;
mod binding;
mod coverage;
mod data;
mod declaration;
mod expectation;
mod expr;
mod item;
mod label;
mod lookup;
mod meaning;
mod mentions;
mod number;
mod number_hints;
mod pattern;
mod record;
mod report;
mod scope;
mod slip;
mod unknown;
mod withdrawal;

use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use self::annotation::TypeVariable;
use self::data::DataUse;
use self::meaning::{Meaning, TypeMeaning};
use self::mentions::Mentions;
use self::scope::Scope;
use super::module::{Facts, Interface};
use super::store::{Level, Marks, Store, Type};
use super::{ConstructorId, DependencyId, Environment, LazyModule, Module, Resolution};
use crate::arena::Arena;
use crate::diagnostic::Reporter;
use crate::source::{SourceFile, Span};
use crate::syntax::{ExprId, LetId, Names, PatternId, Symbol, Tree};

pub fn check(file: Arc<SourceFile>, mut tree: Tree, environment: Environment, reporter: Reporter) -> Module {
    // Imported types bring labels of their own, so the checker borrows the names to add to them.
    let names = std::mem::take(&mut tree.names);
    let mut checker = Checker::new(&file, &tree, names, reporter);
    let interface = checker.check_program(environment);
    let Checker { names, store, facts, dependencies, reporter, .. } = checker;
    tree.names = names;
    tree.items.retain(|item| file.withdrawal_at(item.span.start).is_none());
    let (diagnostics, advice) = (reporter.finish(), OnceLock::new());
    Module { file, tree, diagnostics, advice, dependencies, interface, facts, store: Mutex::new(store) }
}

struct Checker<'t> {
    file: &'t Arc<SourceFile>,
    tree: &'t Tree,
    names: Names,
    store: Store,
    facts: Facts,
    reporter: Reporter,
    level: Level,

    values: Scope<Meaning>,
    constructors: FxHashMap<Symbol, Option<ConstructorId>>,
    constructor_types: Arena<ConstructorId, Type>,
    types: FxHashMap<Symbol, TypeMeaning>,
    type_variables: Scope<TypeVariable>,
    mentions: Mentions,
    used: Arena<PatternId, bool>,
    /// The literals of the present top-level item that may be too large for a `Float`.
    large_literals: Vec<ExprId>,
    /// Its uses of functions that are generic in `data`.
    data_uses: Vec<DataUse>,

    dependencies: Arena<DependencyId, Arc<Module>>,
    open: Vec<DependencyId>,
    lazy: &'static [LazyModule],
    /// `None` for a module that failed to load.
    modules: FxHashMap<Symbol, Option<DependencyId>>,
    /// Members of other modules whose types are already in the store.
    imported: FxHashMap<(DependencyId, Symbol), Meaning>,

    context: Context,
}

/// What only error messages need to know about where the checker is.
#[derive(Default)]
struct Context {
    /// The top-level item.
    top: Span,
    mistakes_before_top: usize,
    /// The innermost item.
    item: Span,
    /// The plain `let`s whose right sides are being checked.
    defining: Vec<LetId>,
    /// Where a `;` may be missing, inside an application that runs on into a new line.
    run_on: Option<u32>,
    /// Names that this top-level item has already been told are unknown.
    unknown: FxHashSet<Symbol>,
    /// Names that an item with a syntax error may have been meant to declare.
    excused: FxHashSet<Symbol>,
    /// How many mistakes were passed over because they had been reported already.
    silenced: usize,
    /// How many clashes of types have been reported.
    clashes: usize,
    last_clash: Option<(expectation::Because, String, String)>,
    /// Whether this top-level item has already been told of an infinite type.
    met_infinite: bool,
    /// Whether a type has outgrown its limit.
    exploded: bool,
}

impl<'t> Checker<'t> {
    fn new(file: &'t Arc<SourceFile>, tree: &'t Tree, names: Names, reporter: Reporter) -> Self {
        let (exprs, patterns) = (tree.exprs.count(), tree.patterns.count());
        Self {
            file,
            tree,
            mentions: Mentions::new(tree, &names),
            names,
            store: Store::default(),
            facts: Facts {
                expr_types: Arena::filled(exprs, Type::ERROR),
                pattern_types: Arena::filled(patterns, Type::ERROR),
                resolutions: Arena::filled(exprs, Resolution::None),
                ..Facts::default()
            },
            reporter,
            level: Level::TOP,
            values: Scope::default(),
            constructors: FxHashMap::default(),
            constructor_types: Arena::default(),
            types: FxHashMap::default(),
            type_variables: Scope::default(),
            used: Arena::filled(patterns, false),
            large_literals: Vec::new(),
            data_uses: Vec::new(),
            dependencies: Arena::default(),
            open: Vec::new(),
            lazy: &[],
            modules: FxHashMap::default(),
            imported: FxHashMap::default(),
            context: Context::default(),
        }
    }

    fn check_program(&mut self, environment: Environment) -> Interface {
        self.open = environment.open.into_iter().map(|module| self.dependencies.push(module)).collect();
        (self.lazy, self.store.is_library) = (environment.lazy, self.file.is_library);
        self.store.data_uses.home = Some(self.file.clone());
        let mut imports = environment.imports.into_iter();
        let mut public = item::Public::default();
        let mut upcoming = self.tree.exprs.iter().map(|(_, (_, span))| span.end).peekable();
        let mut withdrawal = None;
        for item in &self.tree.items {
            self.follow_withdrawals(item, &mut withdrawal);
            // Inference jumps about in an item's nodes. Reading them in order first lets the
            // processor fetch them ahead, which matters once a tree has outgrown its caches.
            while upcoming.next_if(|end| *end <= item.span.end).is_some() {}
            std::hint::black_box(upcoming.peek());
            if self.reporter.is_full() {
                break;
            }
            self.check_top_item(item, &mut imports, &mut public);
            self.settle_numbers();
            self.settle_data();
        }
        self.interface(public)
    }

    fn fresh(&mut self) -> Type {
        self.store.variable(self.level, Marks::default())
    }

    /// Runs `rule`, then forgets the values that it brought into scope.
    fn scoped<T>(&mut self, rule: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.values.mark();
        let result = rule(self);
        self.values.restore(mark);
        result
    }

    /// How many mistakes have been met so far, reported or not.
    fn mistakes(&self) -> usize {
        self.reporter.error_count() + self.context.silenced
    }
}
