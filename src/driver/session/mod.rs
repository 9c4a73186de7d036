//! A REPL's session: one module that grows.
//!
//! Each entry is added to the `transcript`, and the whole is checked again, so that an entry has
//! just the meaning that it would have in a file. Then only the new items run, one at a time, on a
//! machine that keeps what the earlier ones defined.

mod snapshot;
mod transcript;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use self::snapshot::Snapshot;
use self::transcript::Transcript;
use super::{BuildOptions, Files, Loaded, Target, build, library, load};
use crate::diagnostic::Diagnostic;
use crate::eval::{Host, Limits, Machine, Stop};
use crate::ir::{self, Entry, Goal, Step};
use crate::source::{Language, SourceFile};
use crate::syntax::{Item, ItemKind, Let, Parsed, Tree};
use crate::types::{LazyModule, Module, Node, Scheme, Signature};

const NO_CODE: &str = "// A function that is generic in `data` has code only for each type that it is used at.
// To see that, give it a type, as in `:js (f : Nat -> String)`.
";

pub struct Session<'f> {
    files: Snapshot<'f>,
    transcript: Transcript,
    machine: Machine,
    /// The identities of the imported modules that have run.
    loaded: FxHashSet<PathBuf>,
}

/// An entry, checked as the end of the session's module.
pub struct Question {
    pub module: Arc<Module>,
    /// Where the entry starts in the module.
    pub start: u32,
    /// The diagnostics that no earlier entry has reported.
    pub diagnostics: Vec<Diagnostic>,
    transcript: Transcript,
}

impl Question {
    fn accepted(self) -> Result<Self, Vec<Diagnostic>> {
        if self.diagnostics.iter().any(Diagnostic::is_error) { Err(self.diagnostics) } else { Ok(self) }
    }

    fn first_item(&self) -> usize {
        self.module.tree.items.partition_point(|item| item.span.start < self.start)
    }

    pub fn signatures(&self) -> Vec<Signature> {
        self.module.signatures_of(&self.module.tree.items[self.first_item()..])
    }

    /// Whether the entry is or defines a function that is generic in `data`.
    fn is_generic_in_data(&self) -> bool {
        let (module, is_generic) = (&self.module, |ty: Scheme| ty.data_variables().next().is_some());
        module.tree.items[self.first_item()..].iter().any(|item| match item.kind {
            ItemKind::Let(definition) => module.tree[definition]
                .bindings
                .iter()
                .any(|binding| is_generic(module.type_of_pattern(binding.target))),
            ItemKind::Expr(expr) => is_generic(module.type_of(expr)),
            _ => false,
        })
    }

    /// Moves the places of a failure from the session's module to the entries as they were typed.
    pub fn relocate(&self, stop: Stop) -> Stop {
        match stop {
            Stop::Failure(failure) => Stop::Failure(Box::new(self.transcript.relocate(*failure))),
            other => other,
        }
    }
}

impl<'f> Session<'f> {
    pub fn new(files: &'f dyn Files, limits: Limits) -> Self {
        Self {
            files: Snapshot::new(files),
            transcript: Transcript::default(),
            machine: Machine::new(limits),
            loaded: FxHashSet::default(),
        }
    }

    /// Checks `entry`, whose imports start from `folder`, and leaves the session as it was.
    pub fn check(&self, entry: &Parsed, folder: &Path) -> Result<Question, Vec<Diagnostic>> {
        self.append(self.transcript.clone(), entry, folder)?.accepted()
    }

    /// Like [`Session::check`], but for an entry that need only parse.
    pub fn check_syntax(&self, entry: &Parsed) -> Result<Question, Vec<Diagnostic>> {
        let question = self.append(self.transcript.clone(), entry, Path::new(""))?;
        Ok(Question { diagnostics: Vec::new(), ..question })
    }

    fn append(&self, mut transcript: Transcript, entry: &Parsed, folder: &Path) -> Result<Question, Vec<Diagnostic>> {
        if entry.has_errors() {
            return Err(entry.diagnostics.clone());
        }
        self.files.forget_all_but(&self.loaded);
        let start = transcript.add(entry, folder);
        let mut loaded = self.load(&transcript);
        let Some(module) = loaded.roots.pop() else {
            return Err(loaded.unreadable.into_iter().map(Diagnostic::from).collect());
        };
        let is_new = |diagnostic: &Diagnostic| match diagnostic.file() {
            transcript::NAME => diagnostic.primary.span.start >= start,
            other => !self.loaded.contains(&self.files.identify(Path::new(other))),
        };
        let found = loaded.diagnostics.into_iter().filter(|diagnostic| diagnostic.is_error() || is_new(diagnostic));
        let diagnostics =
            entry.diagnostics.iter().cloned().chain(found.map(|found| transcript.relocate(found))).collect();
        Ok(Question { module, start, diagnostics, transcript })
    }

    fn load(&self, transcript: &Transcript) -> Loaded<Arc<Module>> {
        load(&self.files, vec![transcript.root()], Arc::clone)
    }

    /// Runs the items of the entry that was checked last, and makes it part of the session. An
    /// expression prints its value and type, and a definition its type. If an item stops, those
    /// before it stay defined.
    pub fn run(&mut self, question: &Question, host: &mut dyn Host) -> Result<(), Stop> {
        let (module, first) = (&question.module, question.first_item());
        self.run_imports(module, host).map_err(|stop| question.relocate(stop))?;
        self.transcript = question.transcript.clone();
        for (number, item) in module.tree.items.iter().enumerate().skip(first) {
            if let Err(stop) = self.run_item(module, number, host) {
                self.transcript.withdraw_from(item);
                return Err(question.relocate(stop));
            }
        }
        Ok(())
    }

    /// Runs each imported module that has not run yet. One that finishes is not run again, even if the next fails.
    fn run_imports(&mut self, session: &Arc<Module>, host: &mut dyn Host) -> Result<(), Stop> {
        for module in session.with_dependencies() {
            let identity = self.files.identify(Path::new(&module.file.name));
            if !(module.file.is_library || Arc::ptr_eq(module, session) || self.loaded.contains(&identity)) {
                self.step(module, None, host)?;
                self.loaded.insert(identity);
            }
        }
        Ok(())
    }

    fn run_item(&mut self, module: &Arc<Module>, item: usize, host: &mut dyn Host) -> Result<(), Stop> {
        let types = module.signatures_of(&module.tree.items[item..=item]);
        let suffix = types.first().map(|signature| format!(" : {}", signature.ty)).unwrap_or_default();
        self.step(module, Some((item, &suffix)), host)?;
        let mut named = types.iter().filter(|signature| signature.name.is_some());
        named.try_for_each(|signature| host.print_line(&signature.to_string())).map_err(Stop::Io)
    }

    fn step(&mut self, module: &Arc<Module>, item: Option<(usize, &str)>, host: &mut dyn Host) -> Result<(), Stop> {
        let identify = |module: &Module| self.files.identify(Path::new(&module.file.name)).display().to_string();
        let program = ir::lower(module, Entry::Step(Step { item, identify: &identify })).map_err(Stop::Failure)?;
        self.machine.run(ir::optimize(program, Goal::Fast), host)
    }

    /// The JavaScript for `entry` and the definitions that it needs, without the runtime's helpers.
    pub fn build(&self, entry: &Parsed) -> Result<String, Vec<Diagnostic>> {
        let checked = self.check(entry, Path::new(""))?;
        let exporting = exporting(entry, &checked);
        let question = self.append(self.transcript.definitions(), &exporting, Path::new(""))?.accepted()?;
        let options = BuildOptions { target: Target::JavaScript(Default::default()), optimize: false };
        let built =
            build(&question.module, &options).map_err(|refusal| vec![question.transcript.relocate(*refusal)])?;
        Ok(built.code[built.own].trim_start().to_owned() + if checked.is_generic_in_data() { NO_CODE } else { "" })
    }

    /// Every name that an entry could use, in alphabetical order.
    pub fn names(&self) -> Vec<String> {
        let environment = library(Language::Lambda);
        let mut names: Vec<String> = environment.open.iter().flat_map(|module| members("", module)).collect();
        names.extend(
            LazyModule::named(environment.lazy).flat_map(|(name, module)| members(&format!("{name}."), module)),
        );
        names.extend(LazyModule::brought(environment.lazy).map(|(name, _)| name.to_owned()));
        for module in self.load(&self.transcript).roots {
            let tree = &module.tree;
            names.extend(tree.items.iter().flat_map(|item| declared(tree, item)).map(str::to_owned));
            for import in tree.imports() {
                let imported = &module.dependencies[module.facts.imports[&import.name.span]];
                names.extend(members(&format!("{}.", &tree[import.name.symbol]), imported));
            }
        }
        names.sort_unstable();
        names.dedup();
        names
    }
}

/// `entry` with its definitions public, and a function as `it`: a build leaves out what nothing uses.
fn exporting(entry: &Parsed, checked: &Question) -> Parsed {
    let (module, mut text) = (&checked.module, entry.file.text.clone());
    let is_function = |ty: Scheme| matches!(ty[ty.root()], Node::Function { .. }) && !ty.is_open();
    let is_settled = |definition: &Let| {
        let mut binders = definition.bindings.iter().flat_map(|binding| module.tree.binders(binding.target));
        binders.all(|binder| !module.type_of_pattern(binder).is_open())
    };
    for (written, item) in entry.tree.items.iter().zip(&module.tree.items[checked.first_item()..]).rev() {
        let lead = match item.kind {
            ItemKind::Let(definition) if !item.public && is_settled(&module.tree[definition]) => "pub ",
            ItemKind::Expr(expr) if is_function(module.type_of(expr)) => "pub let it = ",
            _ => "",
        };
        text.insert_str(written.span.start as usize, lead);
    }
    Parsed::new(Arc::new(SourceFile::new(&entry.file.name, text, Language::Lambda)))
}

fn members(prefix: &str, module: &Module) -> Vec<String> {
    let interface = &module.interface;
    interface.values.keys().chain(interface.types.keys()).map(|name| format!("{prefix}{name}")).collect()
}

fn declared<'t>(tree: &'t Tree, item: &Item) -> Vec<&'t str> {
    match &item.kind {
        ItemKind::Let(definition) => {
            let binders = tree[*definition].bindings.iter().flat_map(|binding| tree.binders(binding.target));
            binders.map(|binder| tree.binder_name(binder)).collect()
        }
        ItemKind::Var { name, .. } => vec![tree.binder_name(*name)],
        ItemKind::Types(group) => group
            .iter()
            .flat_map(|declaration| declaration.variants.iter().map(|variant| variant.name).chain([declaration.name]))
            .map(|name| &tree[name.symbol])
            .collect(),
        ItemKind::Alias(alias) => vec![&tree[alias.name.symbol]],
        ItemKind::Import(_) | ItemKind::Conversion(_) | ItemKind::Expr(_) | ItemKind::Broken(_) => Vec::new(),
    }
}
