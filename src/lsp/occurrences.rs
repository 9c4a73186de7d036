//! Every place where a module names something, and what it names there.
//!
//! Values and constructors are as the checker resolved them. Types and modules are only declared at
//! the top level, so the [`Scope`] has their meanings. Record fields are structural: they have no
//! definition, and do not occur here.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::scope::{Definition, Kind, Scope, item_at};
use crate::source::Span;
use crate::syntax::{Expr, ExprId, ItemKind, Name, Pattern, PatternId, Qualified, TypeExpr};
use crate::types::{Module, Resolution};

#[derive(Clone, Copy)]
pub struct Occurrence<'m> {
    pub span: Span,
    /// `None` where an error hides it.
    pub definition: Option<Definition<'m>>,
    /// Whether the name is declared here, rather than used.
    pub declares: bool,
}

/// In the order of the source.
pub fn occurrences(module: &Module) -> Vec<Occurrence<'_>> {
    let mut collector = Collector { module, scope: Scope::new(module), found: Vec::new() };
    collector.declarations();
    module.tree.exprs.iter().for_each(|(expr, _)| collector.expr(expr));
    module.tree.patterns.iter().for_each(|(pattern, _)| collector.pattern(pattern));
    collector.types();
    collector.type_variables();
    collector.found.sort_by_key(|occurrence| occurrence.span);
    collector.found.dedup_by_key(|occurrence| occurrence.span);
    collector.found
}

/// The known name at the cursor, or else the one that ends there.
pub fn named_at(module: &Module, offset: u32) -> Option<(Span, Definition<'_>)> {
    let found = occurrences(module).into_iter().rfind(|occurrence| occurrence.span.touches(offset))?;
    Some((found.span, found.definition?))
}

struct Collector<'m> {
    module: &'m Module,
    scope: Scope<'m>,
    found: Vec<Occurrence<'m>>,
}

impl<'m> Collector<'m> {
    fn add_use(&mut self, span: Span, definition: Option<Definition<'m>>) {
        self.found.push(Occurrence { span, definition, declares: false });
    }

    fn declarations(&mut self) {
        let definitions = self.scope.declarations().map(|declared| declared.definition);
        self.found.extend(definitions.map(|own| Occurrence { span: own.span, definition: Some(own), declares: true }));
    }

    fn resolve(&self, resolution: Resolution) -> Option<Definition<'m>> {
        let module = self.module;
        match resolution {
            Resolution::Local(binder) => Some(Definition::value(module, binder)),
            Resolution::Imported(dependency, binder) => {
                Some(Definition::value(&module.dependencies[dependency], binder))
            }
            Resolution::Constructor(id) => {
                let (file, constructor) = (&module.facts.constructors[id].0.name.file, module.facts.constructor(id));
                let mut others = module.dependencies.iter().map(|(_, dependency)| &**dependency);
                let owner = others.find(|other| Arc::ptr_eq(&other.file, file)).unwrap_or(module);
                Some(Definition { module: owner, span: constructor.span, kind: Kind::Constructor(&constructor.scheme) })
            }
            Resolution::None | Resolution::Module(_) | Resolution::Primitive => None,
        }
    }

    fn expr(&mut self, expr: ExprId) {
        let (tree, resolutions) = (&self.module.tree, &self.module.facts.resolutions);
        match tree[expr] {
            Expr::Name(symbol) => {
                let name = Name { symbol, span: tree.span(expr) };
                // The checker has no resolution for a module that failed to load.
                let module = || self.scope.find(name, |_| true).filter(|found| matches!(found.kind, Kind::Module(_)));
                self.add_use(name.span, self.resolve(resolutions[expr]).or_else(module));
            }
            Expr::Field { record, name }
                if matches!(
                    (&tree[record], resolutions[record]),
                    (Expr::Name(_), Resolution::Module(_) | Resolution::None)
                ) =>
            {
                self.add_use(name.span, self.resolve(resolutions[expr]));
            }
            _ => {}
        }
    }

    fn pattern(&mut self, pattern: PatternId) {
        let facts = &self.module.facts;
        let definition = facts.pattern_resolutions.get(&pattern).and_then(|&resolution| match resolution {
            Resolution::Local(earlier) => self.resolve(Resolution::Local(facts.first_namesake(earlier))),
            _ => self.resolve(resolution),
        });
        match &self.module.tree[pattern] {
            Pattern::Constructor { name, .. } => {
                self.qualifier(name);
                self.add_use(name.name.span, definition);
            }
            // A later alternative binds the first one's variable again. Any other binder is found already.
            Pattern::Bind(_) => {
                self.found.push(Occurrence { span: self.module.tree.span(pattern), definition, declares: true })
            }
            _ => {}
        }
    }

    fn qualifier(&mut self, name: &Qualified) -> Option<&'m Module> {
        let qualifier = name.module?;
        let definition = self.scope.qualifier(qualifier);
        self.add_use(qualifier.span, definition);
        definition?.as_module()
    }

    fn types(&mut self) {
        let tree = &self.module.tree;
        for (_, (written, _)) in tree.types.iter() {
            let TypeExpr::Named { name, .. } = written else { continue };
            let definition = match name.module {
                Some(_) => self.qualifier(name).and_then(|module| {
                    let span = module.interface.types.get(&tree[name.name.symbol])?.span;
                    Some(Definition { module, span, kind: Kind::Type })
                }),
                None => self.scope.find(name.name, |kind| matches!(kind, Kind::Type)),
            };
            self.add_use(name.name.span, definition);
        }
    }

    /// Namesakes in one type declaration, or in one other top-level item, count as one variable.
    fn type_variables(&mut self) {
        let (module, tree) = (self.module, &self.module.tree);
        let parameters = tree.items.iter().flat_map(|item| match &item.kind {
            ItemKind::Types(group) => group.iter().flat_map(|declared| &declared.parameters).copied().collect(),
            ItemKind::Alias(alias) => alias.parameters.to_vec(),
            _ => Vec::new(),
        });
        let mentions = tree.types.iter().filter_map(|(_, (written, span))| match written {
            TypeExpr::Variable(symbol) => Some(Name { symbol: *symbol, span: *span }),
            _ => None,
        });
        let mut firsts = FxHashMap::default();
        for Name { symbol, span } in parameters.chain(mentions) {
            let owner = item_at(module, span.start).and_then(|item| match &item.kind {
                ItemKind::Types(group) => group.iter().map(|declared| declared.name.span).rfind(|name| *name < span),
                _ => Some(item.span),
            });
            let first = *firsts.entry((owner, symbol)).or_insert(span);
            let definition = Some(Definition { module, span: first, kind: Kind::TypeVariable });
            self.found.push(Occurrence { span, definition, declares: first == span });
        }
    }
}
