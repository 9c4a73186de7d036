//! Finds what checks, but probably means something else.
//!
//! Advice must be rare on good code, so each rule asks for several signs at once. It must also be
//! cheap: this is one pass over the tree, and anything more waits until a cheap sign has been seen.

mod constant;
mod scope;
mod text;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use self::constant::Constants;
use crate::diagnostic::{Advice, Diagnostic, Reporter};
use crate::source::Language;
use crate::syntax::{Expr, ExprId, ItemKind, Name, Operator, Pattern, PatternId};
use crate::types::{Base, Module, Outline, Resolution};

/// The advice on a module, in the order of its source. One with errors gets none.
pub fn advise(module: &Module) -> Vec<Diagnostic> {
    if module.file.language != Language::Lambda || module.has_errors() {
        return Vec::new();
    }
    let mut adviser =
        Adviser { module, reporter: Reporter::new(module.file.clone()), constants: Constants::new(module) };
    adviser.items();
    adviser.definitions();
    adviser.expressions();
    text::advise(module, &mut adviser.reporter);
    adviser.reporter.finish()
}

struct Adviser<'m> {
    module: &'m Module,
    reporter: Reporter,
    constants: Constants<'m>,
}

impl Adviser<'_> {
    fn items(&mut self) {
        let mut declared = FxHashMap::default();
        let mut declare = |reporter: &mut Reporter, what, name: Name| {
            if let Some(first) = declared.insert((what, name.symbol), name.span) {
                reporter.report(name.span, Advice::DeclaredAgain { what, first });
            }
        };
        for item in &self.module.tree.items {
            match &item.kind {
                ItemKind::Import(import) => declare(&mut self.reporter, "module", import.name),
                ItemKind::Alias(alias) => declare(&mut self.reporter, "type", alias.name),
                ItemKind::Types(group) => group.iter().for_each(|one| declare(&mut self.reporter, "type", one.name)),
                ItemKind::Expr(expr) => self.shown(*expr, false),
                ItemKind::Let(_) | ItemKind::Var { .. } | ItemKind::Broken(_) => {}
            }
        }
    }

    fn definitions(&mut self) {
        for binding in self.module.tree.lets.iter().flat_map(|(_, definition)| &definition.bindings) {
            self.parameters(&binding.parameters);
            self.constants.define(binding);
        }
    }

    fn expressions(&mut self) {
        let (module, tree) = (self.module, &self.module.tree);
        let printers = ["print", "show"].map(|name| tree.names.get(name));
        let is_printer = |function: ExprId| {
            matches!(tree[function], Expr::Name(name) if printers.contains(&Some(name)))
                && matches!(module.facts.resolutions[function], Resolution::Imported(..))
        };
        for (id, (expr, span)) in tree.exprs.iter() {
            match *expr {
                Expr::Lambda { ref parameters, .. } => self.parameters(parameters),
                Expr::Apply { function, argument } if is_printer(function) => self.shown(argument, true),
                Expr::Binary { operator: Operator::Pipe, left, right } if is_printer(right) => self.shown(left, false),
                Expr::Binary { operator: Operator::Subtract, left, right } => {
                    if let Some((left, right)) = self.constants.pair(left, right).filter(|(left, right)| left < right)
                        && matches!(module.outline(module.expr_type(id)), Outline::Base(Base::Nat))
                    {
                        self.reporter.report(*span, Advice::StopsAtZero { left, right });
                    }
                }
                _ => {}
            }
        }
    }

    /// `λx. λx. x` is left alone: it is how one writes about shadowing.
    fn parameters(&mut self, parameters: &[PatternId]) {
        let tree = &self.module.tree;
        if parameters.len() < 2 {
            return;
        }
        let mut names = SmallVec::<[_; 8]>::new();
        let mut add = |binder| {
            if let Pattern::Bind(name) = tree[binder] {
                names.push((name, binder));
            }
        };
        for &parameter in parameters {
            match tree.sole_binder(parameter) {
                Some(binder) => add(binder),
                None => tree.binders(parameter).into_iter().for_each(&mut add),
            }
        }
        names.sort_unstable();
        for pair in names.windows(2).filter(|pair| pair[0].0 == pair[1].0 && !tree[pair[0].0].starts_with('_')) {
            self.reporter.report(tree.span(pair[1].1), Advice::ParameterTwice { first: tree.span(pair[0].1) });
        }
    }

    /// `expr` is printed. A lambda there is plainly meant as a function.
    fn shown(&mut self, expr: ExprId, is_argument: bool) {
        let tree = &self.module.tree;
        let takes_unit = |[parameter, _]: [_; 2]| matches!(self.module.outline(parameter), Outline::Base(Base::Unit));
        let is_call_or_name =
            matches!(tree[tree.unbracketed(expr)], Expr::Name(_) | Expr::Field { .. } | Expr::Apply { .. });
        if is_call_or_name && self.module.arrow(self.module.expr_type(expr)).is_some_and(takes_unit) {
            self.reporter.report(tree.span(expr), Advice::NotCalled { is_argument });
        }
    }
}
