//! Names that mean nothing, and what each was meant to be. What other languages call things is
//! not known here, but in `syntax::repair`.

use std::sync::Arc;

use super::Checker;
use super::meaning::TypeMeaning;
use crate::diagnostic::{Hint, NameProblem, near_misses};
use crate::limits;
use crate::source::{Language, Span};
use crate::syntax::{Expr, ExprId, Item, ItemKind, KEYWORDS, LetId, Name, Pattern, PatternId, Symbol, Token, tokens};
use crate::types::store::{Base, Type};
use crate::types::{DataType, DependencyId, LazyModule, Module};

/// The names of one kind that a module exports.
pub type Members = fn(&Module) -> Vec<&Box<str>>;

pub const VALUES: Members = |module| module.interface.values.keys().collect();
pub const CONSTRUCTORS: Members = |module| module.interface.constructors.keys().collect();
pub const TYPES: Members = |module| module.interface.types.keys().collect();

impl Checker<'_> {
    /// Any name in an item that could not be parsed may be one that it was meant to declare.
    #[cold]
    pub(super) fn excuse_names_in(&mut self, item: Span) {
        let text = self.file.slice(item);
        let words = tokens(text).filter(|(token, _)| matches!(token, Token::Lower | Token::Upper));
        self.context.excused.extend(words.filter_map(|(_, span)| self.names.get(&text[span.range()])));
    }

    /// Whether an unknown name is still to be reported. If not, it counts as silenced.
    pub(super) fn is_news(&mut self, name: Symbol) -> bool {
        let context = &mut self.context;
        let is_news = !self.reporter.is_full() && !context.excused.contains(&name) && context.unknown.insert(name);
        context.silenced += usize::from(!is_news);
        is_news
    }

    pub(super) fn unknown_name(&mut self, expr: ExprId) -> Option<Symbol> {
        let Expr::Name(name) = self.tree[expr] else { return None };
        self.meaning(name).is_none().then_some(name)
    }

    /// Whether `expr`, the argument at `position`, is an unknown name and no mere misspelling. After
    /// another unknown name, it is most likely the next word of some other language, or of English.
    #[cold]
    pub(super) fn is_stray_word(&mut self, expr: ExprId, position: usize) -> bool {
        const FEW: usize = 4;
        let may_search = position < FEW && self.mistakes() < limits::MESSAGES_PER_FILE;
        self.unknown_name(expr).is_some_and(|name| !may_search || self.spellings(name).is_empty())
    }

    #[cold]
    pub(super) fn report_unknown(&mut self, name: Name) -> Type {
        if !self.is_news(name.symbol) {
            return Type::ERROR;
        }
        let hints: Vec<Hint> = match self.missing_rec(name).or_else(|| self.defined_later(name)) {
            Some(hint) => vec![hint],
            None if self.is_type_as_value(name) => vec![Hint::TypeAsValue],
            None => self.run_together(name).into_iter().chain(self.spellings(name.symbol)).collect(),
        };
        // Each letter of one parameter is the same mistake.
        if let Some(Hint::ParametersRunTogether(parameter)) = hints.first()
            && self.names.get(self.file.slice(*parameter)).is_some_and(|parameter| !self.is_news(parameter))
        {
            return Type::ERROR;
        }
        self.error(name.span, NameProblem::UnknownName(hints))
    }

    /// `List.map` and `String(x)` are other mistakes, which `syntax::repair` knows.
    fn is_type_as_value(&mut self, name: Name) -> bool {
        self.file.language == Language::Lambda
            && !self.file.text[name.span.end as usize..].starts_with(['.', '('])
            && self.type_named(name.symbol).is_some_and(|known| !matches!(known, TypeMeaning::Broken))
    }

    fn binder_of(&self, definition: LetId, name: Symbol) -> Option<PatternId> {
        let targets = self.tree[definition].bindings.iter().map(|binding| binding.target);
        targets.into_iter().find(|&target| matches!(self.tree[target], Pattern::Bind(bound) if bound == name))
    }

    fn missing_rec(&self, name: Name) -> Option<Hint> {
        let mut defining = self.context.defining.iter().rev();
        let (definition, binder) = defining.find_map(|&id| Some((&self.tree[id], self.binder_of(id, name.symbol)?)))?;
        if let Some(at) = self.context.run_on {
            return Some(Hint::MissingSemicolon(at));
        }
        self.is_function(&definition.bindings[0]).then(|| Hint::MissingRec(self.tree.span(binder).start))
    }

    fn items_after(&self, offset: u32) -> &[Item] {
        &self.tree.items[self.tree.items.partition_point(|item| item.span.start <= offset)..]
    }

    fn defined_later(&self, name: Name) -> Option<Hint> {
        let place = self.items_after(name.span.start).iter().find_map(|item| match &item.kind {
            ItemKind::Let(definition) => self.binder_of(*definition, name.symbol).map(|binder| self.tree.span(binder)),
            ItemKind::Var { name: binder, .. } => {
                matches!(self.tree[*binder], Pattern::Bind(bound) if bound == name.symbol)
                    .then(|| self.tree.span(*binder))
            }
            _ => None,
        });
        place.map(Hint::DefinedLater)
    }

    /// Textbooks give every variable one letter, and write `λxy.yx`.
    fn run_together(&mut self, name: Name) -> Option<Hint> {
        let is_letters = |text: &str| (2..=5).contains(&text.len()) && text.bytes().all(|c| c.is_ascii_alphabetic());
        let (tree, written) = (self.tree, self.file.slice(name.span));
        if self.file.language != Language::Lambda || !(written.len() == 1 || is_letters(written)) {
            return None;
        }
        let is_bound = |letter| self.names.get(letter).is_some_and(|letter| self.values.get(letter).is_some());
        let unbound: Vec<&str> = written.split_inclusive(|_| true).filter(|letter| !is_bound(*letter)).collect();
        if unbound.is_empty() {
            return Some(Hint::NamesRunTogether);
        }
        let lambdas = tree.exprs_of(self.context.top).filter(|(id, _)| tree.span(*id).touches(name.span.start));
        let mut sole_parameters = lambdas.filter_map(|(_, expr)| match expr {
            Expr::Lambda { parameters, .. } if parameters.len() == 1 => Some(tree.span(parameters[0])),
            _ => None,
        });
        let is_run = |parameter: &Span| {
            let text = self.file.slice(*parameter);
            // A word with a letter twice is a word.
            let is_distinct = text.char_indices().all(|(at, letter)| !text[..at].contains(letter));
            is_letters(text) && is_distinct && text != written && unbound.iter().all(|letter| text.contains(letter))
        };
        sole_parameters.find(is_run).map(Hint::ParametersRunTogether)
    }

    fn spellings(&self, name: Symbol) -> Vec<Hint> {
        let keywords = KEYWORDS.into_iter().filter(|_| self.file.language == Language::Lambda);
        let modules = LazyModule::named(self.lazy).map(|(module, _)| module);
        self.suggestions(name, self.values.names().map(|name| &self.names[name]).chain(keywords).chain(modules), VALUES)
    }

    /// The same name in a module, and then near ones of this file or the library.
    fn suggestions<'s>(&'s self, name: Symbol, own: impl Iterator<Item = &'s str>, members: Members) -> Vec<Hint> {
        let written = &self.names[name];
        let members_of = |id: DependencyId| members(&self.dependencies[id]).into_iter().map(|member| &**member);
        let has = |id: DependencyId| members_of(id).any(|member| member == written);
        let exporters = self.modules.iter().filter(|(_, id)| id.is_some_and(has));
        let mut qualified: Vec<_> =
            exporters.map(|(module, _)| format!("{}.{written}", &self.names[*module])).collect();
        let is_imported = |module| self.names.get(module).is_some_and(|name| self.modules.contains_key(&name));
        let in_library = LazyModule::named(self.lazy).filter(|(module, _)| !is_imported(module));
        let exporters = in_library.filter(|(_, module)| members(module).iter().any(|member| &***member == written));
        qualified.extend(exporters.map(|(module, _)| format!("{module}.{written}")));
        qualified.sort();
        let is_like = |name: &&str| name.starts_with(char::is_uppercase) == written.starts_with(char::is_uppercase);
        let brought = LazyModule::brought(self.lazy).map(|(name, _)| name).filter(is_like);
        let near = near_misses(written, own.chain(self.open.iter().copied().flat_map(members_of)).chain(brought));
        qualified.into_iter().take(3).map(Hint::Qualified).chain(near.into_iter().map(Hint::Spelling)).collect()
    }

    #[cold]
    pub(super) fn report_not_in_module(
        &mut self,
        module: Span,
        dependency: DependencyId,
        name: Name,
        members: Members,
    ) {
        let (other, written) = (&self.dependencies[dependency], &self.names[name.symbol]);
        if other.interface.is_incomplete {
            self.silenced();
            return;
        }
        let has_it = |data: &&Arc<DataType>| data.constructors.iter().any(|constructor| *constructor.name == *written);
        if let Some(data) = other.facts.data_types.iter().filter(|data| data.name.is_opaque).rfind(has_it) {
            let (module, owner) = (self.file.slice(module).to_owned(), data.name.name.to_string());
            self.error(name.span, NameProblem::OpaqueConstructor { module, owner });
            return;
        }
        let problem = NameProblem::NotInModule {
            module: self.file.slice(module).to_owned(),
            private: !other.file.is_library && other.declares(written),
            suggestions: near_misses(written, members(other).into_iter().map(|member| &**member)),
        };
        self.error(name.span, problem);
    }

    #[cold]
    pub(super) fn report_unknown_constructor(&mut self, name: Name) {
        if self.is_news(name.symbol) {
            let own = self.constructors.keys().map(|name| &self.names[*name]);
            let hints = self.suggestions(name.symbol, own, CONSTRUCTORS);
            self.error(name.span, NameProblem::UnknownConstructor(hints));
        }
    }

    /// `declaring` is the type or alias whose declaration has the name.
    #[cold]
    pub(super) fn report_unknown_type(&mut self, name: Name, declaring: Option<Name>) -> TypeMeaning {
        if !self.is_news(name.symbol) {
            return TypeMeaning::Broken;
        }
        // After a missing `|`, it was meant as a constructor.
        self.context.excused.extend(declaring.map(|_| name.symbol));
        let problem = match declaring {
            Some(own) if own.symbol == name.symbol => Some(NameProblem::RecursiveAlias { through: None }),
            _ => self.type_declared_later(name, declaring),
        };
        let problem = problem.unwrap_or_else(|| {
            let own = self.types.keys().map(|name| &self.names[*name]).chain(Base::ALL.map(Base::name)).chain(["List"]);
            NameProblem::UnknownType(self.suggestions(name.symbol, own, TYPES))
        });
        self.error(name.span, problem);
        TypeMeaning::Broken
    }

    fn type_declared_later(&self, name: Name, declaring: Option<Name>) -> Option<NameProblem> {
        let (tree, later) = (self.tree, self.items_after(name.span.start));
        let declared = |item: &Item| match &item.kind {
            ItemKind::Types(group) => group.iter().map(|one| one.name).find(|own| own.symbol == name.symbol),
            ItemKind::Alias(alias) => Some(alias.name).filter(|own| own.symbol == name.symbol),
            _ => None,
        };
        let (index, other) = later.iter().enumerate().find_map(|(index, item)| Some((index, declared(item)?)))?;
        let (this, that) = (tree.item_at(name.span.start)?, &later[index]);
        let mentions = |owner: Name| {
            let text = self.file.slice(that.span);
            tokens(text).any(|(_, span)| text[span.range()] == self.names[owner.symbol])
        };
        let joint = match (&this.kind, &that.kind) {
            (ItemKind::Alias(_), ItemKind::Alias(_)) if declaring.is_some_and(mentions) => {
                return Some(NameProblem::RecursiveAlias { through: Some(other.span) });
            }
            (ItemKind::Types(_), ItemKind::Types(_)) if index == 0 && this.public == that.public => {
                let keyword = self.file.slice(that.span).find("type")? + "type".len();
                Some(Span::new(this.span.end, that.span.start + keyword as u32))
            }
            _ => None,
        };
        Some(NameProblem::UnknownType(vec![Hint::TypeDeclaredLater { name: other.span, joint }]))
    }
}
