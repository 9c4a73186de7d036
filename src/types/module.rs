//! A checked file: its tree, and all that inference learnt about it.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::store::{Store, Type};
use super::{Constructor, DataType, DecisionTree, Declaration, Printer, Scheme, TypeName};
use crate::arena::{Arena, discard, id, is_large};
use crate::diagnostic::Diagnostic;
use crate::number::Domains;
use crate::source::{Language, SourceFile, Span};
use crate::stack;
use crate::syntax::{Expr, ExprId, Item, ItemKind, LetId, Name, Operator, PatternId, Tree};

id!(
    /// A module that this one can see: a part of the library, or an import.
    pub DependencyId
);
id!(
    /// A constructor that this module declares or mentions.
    pub ConstructorId
);

pub struct Module {
    pub file: Arc<SourceFile>,
    pub tree: Tree,
    /// Syntax and type diagnostics, in the order of the source.
    pub diagnostics: Vec<Diagnostic>,
    /// Where the driver keeps the advice, once something has asked for it.
    pub advice: OnceLock<Vec<Diagnostic>>,
    pub dependencies: Arena<DependencyId, Arc<Module>>,
    pub interface: Interface,
    pub facts: Facts,
    /// Finding a root compresses paths, so even reading a type needs the store to be mutable.
    pub(super) store: Mutex<Store>,
}

/// What other modules can see.
#[derive(Default)]
pub struct Interface {
    /// Values and constructors, in the order of their definitions.
    pub values: IndexMap<Box<str>, Export, FxBuildHasher>,
    /// Constructors again, since a `let` can shadow one in expressions but not in patterns.
    pub constructors: FxHashMap<Box<str>, (Arc<DataType>, usize)>,
    pub types: FxHashMap<Box<str>, TypeExport>,
    /// Whether a syntax error may have hidden some definitions.
    pub(super) is_incomplete: bool,
}

pub struct Export {
    pub scheme: Scheme,
    pub kind: ExportKind,
}

pub enum ExportKind {
    Let { binder: PatternId, deferred: bool },
    Constructor(Arc<DataType>, usize),
}

#[derive(Clone)]
pub struct TypeExport {
    pub span: Span,
    pub(super) definition: SharedType,
}

#[derive(Clone)]
pub(super) enum SharedType {
    Data(Arc<TypeName>),
    /// The scheme is a tuple of the parameters and then the body.
    Alias {
        scheme: Scheme,
        is_row: Vec<bool>,
    },
}

pub struct DeclaredAlias {
    pub name: Name,
    /// For each parameter, whether it is the rest of a record's fields.
    pub is_row: Vec<bool>,
    pub declaration: Arc<Declaration>,
    pub(super) template: Type,
    /// The right side, under the names that are written there.
    pub(super) body: Type,
}

/// The type of a top-level definition or expression. It displays as `name : type`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Signature {
    /// `None` for an expression.
    pub name: Option<String>,
    /// The type, as it would be written in a program.
    pub ty: String,
}

impl std::fmt::Display for Signature {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} : {}", self.name.as_deref().unwrap_or("-"), self.ty)
    }
}

/// What a name refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Resolution {
    /// Not a name, or a name with an error.
    None,
    Local(PatternId),
    Imported(DependencyId, PatternId),
    Constructor(ConstructorId),
    /// The left side of `module.member`.
    Module(DependencyId),
    /// `primitive.name`, which only the library can write.
    Primitive,
}

/// The type that one use of a generic function gives to one of its constrained variables.
#[derive(Clone, Copy)]
pub struct TypeArgument {
    /// The variable's identity in the function's own module.
    pub variable: usize,
    /// None, if it is `data`.
    pub domains: Domains,
    pub ty: TypeHandle,
}

/// A type of the module that gave it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct TypeHandle(pub(super) Type);

/// Side tables about the tree.
#[derive(Default)]
pub struct Facts {
    pub(super) expr_types: Arena<ExprId, Type>,
    pub(super) pattern_types: Arena<PatternId, Type>,
    /// For each use of a generic function.
    pub(super) type_arguments: FxHashMap<ExprId, SmallVec<[TypeArgument; 1]>>,
    /// The definitions that are generic in a constrained variable, and so are compiled once for each use's types.
    pub generic_lets: FxHashSet<LetId>,
    /// For each name and each `module.member`.
    pub resolutions: Arena<ExprId, Resolution>,
    /// The constructor of each constructor pattern. Also, for a variable of a later alternative, the
    /// same variable in the first.
    pub pattern_resolutions: FxHashMap<PatternId, Resolution>,
    pub constructors: Arena<ConstructorId, (Arc<DataType>, usize)>,
    /// The module that each `import` has loaded, by the span of its name.
    pub imports: FxHashMap<Span, DependencyId>,
    /// The types that this module declares.
    pub data_types: Vec<Arc<DataType>>,
    pub aliases: Vec<DeclaredAlias>,
    /// The type and the outside form of each conversion, by the expression for its functions.
    pub conversions: IndexMap<ExprId, (Arc<TypeName>, Scheme), FxBuildHasher>,
    /// Those of them that have the field `sample`.
    pub sampling_conversions: FxHashSet<ExprId>,
    /// Arguments that are passed to a deferred parameter.
    pub deferred_arguments: FxHashSet<ExprId>,
    /// Uses of deferred names, each of which evaluates the name's expression.
    pub deferred_uses: FxHashSet<ExprId>,
    /// How many decisions the trees of all the `match`es had. The trees are not kept: see [`Module::decision_tree`].
    pub(super) decisions: usize,
    /// For each parameter, and each target of a `let`, that has alternatives in it.
    pub binding_trees: FxHashMap<PatternId, DecisionTree>,
}

impl Facts {
    /// The variable that stands for `binder` and its namesakes in other alternatives.
    pub fn first_namesake(&self, mut binder: PatternId) -> PatternId {
        while let Some(&Resolution::Local(earlier)) = self.pattern_resolutions.get(&binder) {
            binder = earlier;
        }
        binder
    }

    /// The aliases and types that the module has declared by `offset`.
    pub fn declarations_before(&self, offset: u32) -> Vec<Declaration> {
        let aliases = self.aliases.iter().map(|alias| (*alias.declaration).clone());
        let all = aliases.chain(self.data_types.iter().map(|data| Declaration::from(&*data.name)));
        all.filter(|declaration| declaration.span.start <= offset).collect()
    }

    pub fn constructor(&self, id: ConstructorId) -> &Constructor {
        let (data, index) = &self.constructors[id];
        &data.constructors[*index]
    }

    /// Whether evaluating `expr` surely makes no `var`: it is a function, a literal, a name that
    /// is not deferred, or data built from those.
    pub fn is_value(&self, tree: &Tree, expr: ExprId) -> bool {
        let mut pending: SmallVec<[ExprId; 8]> = smallvec::smallvec![expr];
        while let Some(expr) = pending.pop() {
            match &tree[expr] {
                Expr::Number(_) | Expr::Decimal(_) | Expr::String(_) | Expr::Bool(_) | Expr::Unit => {}
                Expr::Lambda { .. } | Expr::Prefix(_) | Expr::Operator(_) => {}
                Expr::Name(_) | Expr::Field { .. }
                    if self.resolutions[expr] != Resolution::None && !self.deferred_uses.contains(&expr) => {}
                Expr::Bracketed { inner, .. } | Expr::Negate(inner) => pending.push(*inner),
                Expr::Tuple(parts) | Expr::List(parts) => pending.extend_from_slice(parts),
                Expr::Binary { operator: Operator::Cons, left, right } => pending.extend([*left, *right]),
                Expr::Record(fields) => pending.extend(fields.iter().map(|field| field.value)),
                Expr::Child { fields, parent: record } | Expr::Update { record, fields } => {
                    pending.extend(fields.iter().map(|field| field.value).chain([*record]));
                }
                Expr::Apply { .. } => {
                    let (function, arguments) = tree.spine(expr);
                    if !matches!(self.resolutions[tree.unbracketed(function)], Resolution::Constructor(_)) {
                        return false;
                    }
                    pending.extend(arguments);
                }
                _ => return false,
            }
        }
        true
    }
}

impl Drop for Module {
    fn drop(&mut self) {
        use std::mem::take;
        // A chain of imports is dropped link inside link.
        stack::grow(|| drop(take(&mut self.dependencies)));
        if is_large(self.tree.exprs.count()) {
            let store = take(&mut *self.store());
            discard((store, take(&mut self.tree), take(&mut self.facts), take(&mut self.interface)));
        }
    }
}

impl Module {
    pub(super) fn store(&self) -> MutexGuard<'_, Store> {
        self.store.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// How many parts of types and decisions checking it has made.
    pub fn weight(&self) -> usize {
        self.store().weight() + self.facts.decisions
    }

    pub fn type_of(&self, expr: ExprId) -> Scheme {
        self.store().export(self.facts.expr_types[expr], &self.tree.names)
    }

    pub fn type_of_pattern(&self, pattern: PatternId) -> Scheme {
        self.store().export(self.facts.pattern_types[pattern], &self.tree.names)
    }

    /// Like [`Module::type_of`], but for people: with the aliases that the program used.
    pub fn written_type_of(&self, expr: ExprId) -> Scheme {
        self.store().export_as_written(self.facts.expr_types[expr], &self.tree.names)
    }

    pub fn written_type_of_pattern(&self, pattern: PatternId) -> Scheme {
        self.store().export_as_written(self.facts.pattern_types[pattern], &self.tree.names)
    }

    /// A tuple of its parameters and then its body.
    pub fn definition_of(&self, alias: &DeclaredAlias) -> Scheme {
        self.store().export_as_written(alias.template, &self.tree.names)
    }

    /// The right side of its declaration. Its variables are those of [`Module::definition_of`].
    pub fn body_of(&self, alias: &DeclaredAlias) -> Scheme {
        self.store().export_as_written(alias.body, &self.tree.names)
    }

    /// Whether importers get the type or alias that is declared at `span`.
    pub fn is_public_type(&self, name: &str, span: Span) -> bool {
        self.interface.types.get(name).is_some_and(|public| public.span == span)
    }

    /// The name and type of each top-level definition, and the type of each top-level expression.
    pub fn signatures(&self) -> Vec<Signature> {
        self.signatures_of(&self.tree.items)
    }

    pub fn signatures_of(&self, items: &[Item]) -> Vec<Signature> {
        let named = |binder| Signature {
            name: Some(self.tree.binder_name(binder).to_owned()),
            ty: Printer::signature(&self.type_of_pattern(binder)),
        };
        let mut signatures = Vec::new();
        for item in items {
            match item.kind {
                ItemKind::Let(definition) => {
                    let bindings = self.tree[definition].bindings.iter();
                    signatures.extend(bindings.flat_map(|binding| self.tree.binders(binding.target)).map(named));
                }
                ItemKind::Var { name, .. } => signatures.push(named(name)),
                ItemKind::Expr(expr) => {
                    signatures.push(Signature { name: None, ty: Printer::signature(&self.type_of(expr)) })
                }
                _ => {}
            }
        }
        // The lowering of another language marks the names that it makes up with a prime.
        if self.file.language != Language::Lambda {
            signatures.retain(|signature| !signature.name.as_ref().is_some_and(|name| name.contains('\'')));
        }
        signatures
    }

    /// Whether some top-level item, public or not, defines `name`.
    pub(super) fn declares(&self, name: &str) -> bool {
        let tree = &self.tree;
        tree.items.iter().any(|item| match &item.kind {
            ItemKind::Let(id) => {
                let mut binders = tree[*id].bindings.iter().flat_map(|binding| tree.binders(binding.target));
                binders.any(|binder| tree.binder_name(binder) == name)
            }
            ItemKind::Types(group) => group.iter().any(|declaration| {
                let variants = declaration.variants.iter().map(|variant| variant.name);
                variants.chain([declaration.name]).any(|declared| &tree[declared.symbol] == name)
            }),
            ItemKind::Alias(alias) => &tree[alias.name.symbol] == name,
            _ => false,
        })
    }

    /// This module and all that it depends on, each once, and each after its own dependencies.
    pub fn with_dependencies(self: &Arc<Self>) -> Vec<&Arc<Module>> {
        let (mut order, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending = vec![(self, false)];
        while let Some((module, expanded)) = pending.pop() {
            if expanded {
                order.push(module);
            } else if seen.insert(Arc::as_ptr(module)) {
                pending.push((module, true));
                pending.extend(module.dependencies.iter().rev().map(|(_, dependency)| (dependency, false)));
            }
        }
        order
    }
}
