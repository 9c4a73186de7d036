//! From the surface tree to terms. A top-level definition is translated when it is first needed,
//! so a program may draw on modules, the library among them, that reach beyond the calculus.

mod scope;
mod untyped;

use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

use self::scope::{Definitions, Locals};
pub use self::untyped::Untyped;
use self::untyped::{Meaning, Sequence, meaning};
use super::term::{Global, GlobalId, GroupId, Item, ItemKind, Program, Site, SiteId, Term, TermId, Terms};
use crate::arena::Id;
use crate::diagnostic::{Diagnostic, ProgramProblem};
use crate::number::Domain;
use crate::source::{SourceFile, Span};
use crate::stack;
use crate::syntax::{self, Binding, Expr, ExprId, Let, Operator, Parsed, Pattern, PatternId, Symbol, Tree};
use crate::types::{Module, Resolution};

const COVERED: &str = "It covers functions, `let`, `let rec`, `Nat`, Booleans, their operators and `if`.";

const OTHER_NUMBERS: &str = "a number that is not a `Nat`";

static PRIMITIVES: LazyLock<[Arc<Untyped>; 1]> = LazyLock::new(|| {
    let Parsed { file, tree, .. } =
        Parsed::new(Arc::new(SourceFile::library("<primitives>", include_str!("primitives.lambda"))));
    [Arc::new(Untyped { file, tree, imports: FxHashMap::default() })]
});

/// A file without syntax errors.
#[derive(Clone, Copy)]
pub struct Source<'m> {
    file: &'m Arc<SourceFile>,
    tree: &'m Tree,
    resolver: Resolver<'m>,
}

/// What resolves the names of a file.
#[derive(Clone, Copy)]
enum Resolver<'m> {
    Checker(&'m Module),
    Untyped(Sequence<'m>),
}

impl<'m> Source<'m> {
    pub fn checked(module: &'m Module) -> Self {
        Self { file: &module.file, tree: &module.tree, resolver: Resolver::Checker(module) }
    }

    /// The last of a sequence of unchecked files. Any name that none of them binds is free.
    pub fn untyped(files: Sequence<'m>) -> Self {
        let Untyped { file, tree, .. } = &*files[files.len() - 1];
        Self { file, tree, resolver: Resolver::Untyped(files) }
    }
}

/// The items to work on: those that start at or after this offset.
#[derive(Clone, Copy, Default)]
pub struct Selection(pub u32);

impl Selection {
    pub(super) fn items(self, tree: &Tree) -> impl Iterator<Item = (usize, &syntax::Item)> {
        tree.items.iter().enumerate().filter(move |(_, item)| item.span.start >= self.0)
    }
}

type Translated<T> = Result<T, Box<Diagnostic>>;

/// Translates the selected items. `by` names the command, for the message about a construct outside the calculus.
pub fn translate(main: Source, selection: Selection, by: &'static str) -> Translated<Program> {
    let mut translator =
        Translator { main, by, terms: Terms::default(), definitions: Definitions::default(), globals: <_>::default() };
    let mut items = Vec::new();
    for (number, item) in selection.items(main.tree) {
        let mut place = Place::new(main, number);
        let kind = match item.kind {
            syntax::ItemKind::Expr(expr) => ItemKind::Expression(translator.expr(&mut place, expr)?),
            syntax::ItemKind::Let(_) => ItemKind::Definition(translator.globals_of(main, number)?[0]),
            syntax::ItemKind::Var { .. } => return Err(translator.refuse(main, item.span, "a `var`")),
            _ => continue,
        };
        items.push(Item { number, site: translator.site(main, item.span), kind });
    }
    Ok(Program { terms: translator.terms, items })
}

struct Translator<'m> {
    main: Source<'m>,
    by: &'static str,
    terms: Terms,
    definitions: Definitions,
    /// What each top-level `let` that has been translated defines, by its file and number.
    globals: FxHashMap<(*const Tree, usize), Arc<[GlobalId]>>,
}

/// A point within a top-level item.
struct Place<'m> {
    source: Source<'m>,
    item: usize,
    locals: Locals,
}

impl<'m> Place<'m> {
    fn new(source: Source<'m>, item: usize) -> Self {
        Self { source, item, locals: Locals::default() }
    }
}

impl<'m> Translator<'m> {
    fn refuse(&self, source: Source, span: Span, construct: &'static str) -> Box<Diagnostic> {
        let problem = ProgramProblem::Unsupported { construct, by: self.by, covered: COVERED };
        Box::new(Diagnostic::new(source.file, span, problem))
    }

    fn site(&mut self, source: Source, span: Span) -> SiteId {
        self.terms.sites.push(Site { file: source.file.clone(), span })
    }

    fn expr(&mut self, place: &mut Place<'m>, expr: ExprId) -> Translated<TermId> {
        let term = stack::grow(|| self.term(place, place.source.tree.unbracketed(expr)))?;
        Ok(self.terms.add(term))
    }

    fn term(&mut self, place: &mut Place<'m>, expr: ExprId) -> Translated<Term> {
        let (source, tree) = (place.source, place.source.tree);
        let span = tree.span(expr);
        if let Resolver::Checker(module) = source.resolver {
            let operand = match tree[expr] {
                Expr::Binary { operator, .. } | Expr::Operator(operator) if operator.comparison().is_some() => {
                    module.operand_type(expr)
                }
                _ => module.operand_type(expr).filter(|&ty| module.domain(ty).is_some()),
            };
            for ty in module.type_arguments(expr).iter().map(|argument| argument.ty).chain(operand) {
                match module.domain(ty) {
                    Some(Domain::Nat | Domain::String) => {}
                    Some(_) => return Err(self.refuse(source, span, OTHER_NUMBERS)),
                    None => return Err(self.refuse(source, span, "an order of values that are not numbers")),
                }
            }
        }
        Ok(match tree[expr] {
            Expr::Name(name) => self.name(place, expr, name)?,
            Expr::Field { .. } => self.member(place, expr)?,
            Expr::Number(digits) => self.terms.literal(tree[digits].parse().unwrap_or_default()),
            Expr::Bool(value) => Term::Bool(value),
            Expr::Prefix(prefix) => Term::Prefix(prefix),
            Expr::Operator(operator) if is_covered(operator) => self.section(operator, source, span),
            Expr::Lambda { ref parameters, body } => {
                let function = self.function(place, parameters, body)?;
                self.terms.get(function)
            }
            Expr::Apply { function, argument } => Term::Apply(self.expr(place, function)?, self.expr(place, argument)?),
            Expr::Binary { operator, left, right } if is_covered(operator) => {
                Term::Binary(operator, self.expr(place, left)?, self.expr(place, right)?, self.site(source, span))
            }
            Expr::If { condition, then, otherwise } => {
                Term::If(self.expr(place, condition)?, self.expr(place, then)?, self.expr(place, otherwise)?)
            }
            Expr::Let { definition, body } => self.local(place, &tree[definition], body)?,
            // Braces around one expression are only brackets, and a trace puts them around each redex.
            Expr::Block { ref items, yields: true }
                if let [syntax::Item { kind: syntax::ItemKind::Expr(inner), .. }] = **items =>
            {
                let inner = self.expr(place, inner)?;
                self.terms.get(inner)
            }
            ref other => return Err(self.refuse(source, span, describe(other))),
        })
    }

    /// `(+)` is `λa. λb. a + b`.
    fn section(&mut self, operator: Operator, source: Source, span: Span) -> Term {
        let [a, b] = ["a", "b"].map(|name| self.terms.names.intern(name));
        let body = Term::Binary(operator, TermId::bound(1), TermId::bound(0), self.site(source, span));
        let body = self.terms.add(body);
        Term::Lambda(a, self.terms.add(Term::Lambda(b, body)))
    }

    /// Brings the variable of `pattern` into scope, and gives its name.
    fn bind(&mut self, place: &mut Place, pattern: PatternId) -> Translated<Symbol> {
        let tree = place.source.tree;
        let binder = tree.bare_pattern(pattern);
        match tree[binder] {
            Pattern::Bind(name) => place.locals.push(Some(name)),
            Pattern::Wildcard => place.locals.push(None),
            Pattern::Deferred(_) => return Err(self.refuse(place.source, tree.span(binder), "a deferred name")),
            _ => return Err(self.refuse(place.source, tree.span(binder), "a pattern")),
        }
        Ok(self.terms.names.intern(tree.binder_name(binder)))
    }

    fn bind_all(&mut self, place: &mut Place, patterns: impl Iterator<Item = PatternId>) -> Translated<Vec<Symbol>> {
        patterns.map(|pattern| self.bind(place, pattern)).collect()
    }

    fn function(&mut self, place: &mut Place<'m>, parameters: &[PatternId], body: ExprId) -> Translated<TermId> {
        let names = self.bind_all(place, parameters.iter().copied())?;
        let body = self.expr(place, body)?;
        place.locals.pop(names.len());
        Ok(names.into_iter().rfold(body, |body, name| self.terms.add(Term::Lambda(name, body))))
    }

    fn value(&mut self, place: &mut Place<'m>, binding: &Binding) -> Translated<TermId> {
        self.function(place, &binding.parameters, binding.value)
    }

    /// The functions of a `let rec`. Their names stay in scope.
    fn group(&mut self, place: &mut Place<'m>, bindings: &[Binding]) -> Translated<GroupId> {
        let names = self.bind_all(place, bindings.iter().map(|binding| binding.target))?;
        let members = names.into_iter().zip(bindings).map(|(name, binding)| Ok((name, self.value(place, binding)?)));
        let members = members.collect::<Translated<_>>()?;
        Ok(self.terms.add_group(members))
    }

    fn local(&mut self, place: &mut Place<'m>, definition: &Let, body: ExprId) -> Translated<Term> {
        let term = if definition.recursive {
            Term::Rec(self.group(place, &definition.bindings)?, self.expr(place, body)?)
        } else {
            let value = self.value(place, &definition.bindings[0])?;
            Term::Let(self.bind(place, definition.bindings[0].target)?, value, self.expr(place, body)?)
        };
        place.locals.pop(definition.bindings.len());
        Ok(term)
    }

    fn name(&mut self, place: &Place<'m>, expr: ExprId, name: Symbol) -> Translated<Term> {
        let source = place.source;
        match (place.locals.index_of(name), source.resolver) {
            (Some(index), _) => Ok(Term::Bound(index)),
            (None, Resolver::Untyped(files)) => self.untyped_name(files, &source.tree[name], place.item),
            (None, Resolver::Checker(module)) => match module.facts.resolutions[expr] {
                Resolution::Local(binder) => self.global(source, binder).map(Term::Global),
                _ => self.member(place, expr),
            },
        }
    }

    fn untyped_name(&mut self, files: Sequence<'m>, name: &str, item: usize) -> Translated<Term> {
        let Some(Meaning::Value(home, binder)) = meaning(&mut self.definitions, files, name, item) else {
            return Ok(Term::Free(self.terms.unbound_name(name)));
        };
        let global = self.global(Source::untyped(home), binder)?;
        // A definition of an earlier entry keeps its name, if the main file starts out with it.
        if let Resolver::Untyped(main) = self.main.resolver
            && let Some(Meaning::Value(seen, seen_binder)) = meaning(&mut self.definitions, main, name, 0)
            && std::ptr::eq(seen, home)
            && seen_binder == binder
        {
            self.name_global(global, name, self.main.tree.names.get(name), 0);
        }
        Ok(Term::Global(global))
    }

    /// Something that another module defines.
    fn member(&mut self, place: &Place<'m>, expr: ExprId) -> Translated<Term> {
        let (source, span) = (place.source, place.source.tree.span(expr));
        let (home, binder) = match source.resolver {
            Resolver::Untyped(files) => self.untyped_member(files, place, expr)?,
            Resolver::Checker(module) => match module.facts.resolutions[expr] {
                Resolution::Imported(dependency, binder) => (Source::checked(&module.dependencies[dependency]), binder),
                Resolution::Primitive => return self.primitive(source, expr),
                Resolution::Constructor(_) => return Err(self.refuse(source, span, "a constructor")),
                _ => return Err(self.refuse(source, span, "a record")),
            },
        };
        let global = match self.global(home, binder) {
            Err(_) if home.file.is_library => Err(self.refuse(source, span, "this function of the library")),
            other => other,
        }?;
        if std::ptr::eq(source.tree, self.main.tree) {
            let (text, first) = written_name(source.tree, expr);
            self.name_global(global, &text, first, place.item);
        }
        Ok(Term::Global(global))
    }

    fn untyped_member(
        &mut self,
        files: Sequence<'m>,
        place: &Place<'m>,
        expr: ExprId,
    ) -> Translated<(Source<'m>, PatternId)> {
        let Source { file, tree, .. } = place.source;
        if let Expr::Field { record, name } = tree[expr]
            && let Expr::Name(qualifier) = tree[tree.unbracketed(record)]
            && place.locals.index_of(qualifier).is_none()
            && let Some(Meaning::Module(module)) = meaning(&mut self.definitions, files, &tree[qualifier], place.item)
        {
            let binder = module[0].member(&tree[qualifier], &tree[name.symbol]);
            return Ok((Source::untyped(module), binder.map_err(|problem| Diagnostic::new(file, name.span, problem))?));
        }
        Err(self.refuse(place.source, tree.span(expr), "a record"))
    }

    fn primitive(&mut self, source: Source, expr: ExprId) -> Translated<Term> {
        if let Expr::Field { name, .. } = source.tree[expr]
            && let Some(Meaning::Value(home, binder)) =
                meaning(&mut self.definitions, &*PRIMITIVES, &source.tree[name.symbol], usize::MAX)
        {
            let global = self.global(Source::untyped(home), binder)?;
            return Ok(self.terms.get(self.terms.globals[global].value));
        }
        Err(self.refuse(source, source.tree.span(expr), "a built-in function"))
    }

    /// Shows `global` as `text` until an item numbered `from` or more gives `first` a new meaning.
    fn name_global(&mut self, global: GlobalId, text: &str, first: Option<Symbol>, from: usize) {
        let last = first.and_then(|first| self.definitions.next(self.main.tree, first, from));
        self.terms.globals[global].name = Some((self.terms.unbound_name(text), last.unwrap_or(usize::MAX)));
    }

    fn global(&mut self, source: Source<'m>, binder: PatternId) -> Translated<GlobalId> {
        let (item, position) = self.definitions.home(source.tree, binder);
        Ok(self.globals_of(source, item)?[position])
    }

    /// What the top-level item numbered `number` defines.
    fn globals_of(&mut self, source: Source<'m>, number: usize) -> Translated<Arc<[GlobalId]>> {
        let (tree, key) = (source.tree, (std::ptr::from_ref(source.tree), number));
        if let Some(globals) = self.globals.get(&key) {
            return Ok(globals.clone());
        }
        let syntax::ItemKind::Let(definition) = tree.items[number].kind else {
            return Err(self.refuse(source, tree.items[number].span, "a `var`"));
        };
        let values = self.closed_values(&mut Place::new(source, number), &tree[definition])?;
        let first = self.terms.globals.count();
        let globals: Arc<[GlobalId]> = (first..first + values.len()).map(GlobalId::from_index).collect();
        let siblings = if tree[definition].recursive { globals.clone() } else { Arc::default() };
        for (value, binding) in values.into_iter().zip(&tree[definition].bindings) {
            let global = self.terms.globals.push(Global { value, name: None, siblings: siblings.clone() });
            if std::ptr::eq(tree, self.main.tree) {
                let text = tree.binder_name(tree.bare_pattern(binding.target));
                self.name_global(global, text, tree.names.get(text), number + 1);
            }
        }
        self.globals.insert(key, globals.clone());
        Ok(globals)
    }

    fn closed_values(&mut self, place: &mut Place<'m>, definition: &Let) -> Translated<Vec<TermId>> {
        if !definition.recursive {
            let value = self.value(place, &definition.bindings[0])?;
            return self.bind(place, definition.bindings[0].target).map(|_| vec![value]);
        }
        let group = self.group(place, &definition.bindings)?;
        let indices = (0..definition.bindings.len() as u32).rev();
        Ok(indices.map(|index| self.terms.add(Term::Rec(group, TermId::bound(index)))).collect())
    }
}

fn is_covered(operator: Operator) -> bool {
    !matches!(operator, Operator::Cons | Operator::Concat)
}

/// `name` or `module.name` as text, and the name that it starts with.
fn written_name(tree: &Tree, expr: ExprId) -> (String, Option<Symbol>) {
    match tree[expr] {
        Expr::Name(name) => (tree[name].to_owned(), Some(name)),
        Expr::Field { record, name } => {
            let (module, first) = written_name(tree, tree.unbracketed(record));
            (format!("{module}.{}", &tree[name.symbol]), first)
        }
        _ => (String::new(), None),
    }
}

fn describe(expr: &Expr) -> &'static str {
    match expr {
        Expr::String(_)
        | Expr::Interpolation(_)
        | Expr::Operator(Operator::Concat)
        | Expr::Binary { operator: Operator::Concat, .. } => "a string",
        Expr::List(_) | Expr::Operator(_) | Expr::Binary { .. } => "a list",
        Expr::Decimal(_) | Expr::Negate(_) => OTHER_NUMBERS,
        Expr::Unit => "`()`",
        Expr::Assign { .. } => "an assignment",
        Expr::Tuple(_) => "a tuple",
        Expr::Block { .. } => "a block",
        Expr::Match { .. } => "a `match`",
        _ => "a record",
    }
}
