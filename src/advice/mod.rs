//! Finds what checks, but probably means something else.
//!
//! Advice must be rare on good code, so each rule asks for several signs at once. It must also be
//! cheap: this is one pass over the tree, and anything more waits until a cheap sign has been seen.

mod constant;
mod flow;
mod hazard;
mod loss;
mod scope;
mod text;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub use self::hazard::hazards;
use self::loss::{Conversion, Losses, conversion, library_name};
use crate::diagnostic::{Advice, Diagnostic, Reporter};
use crate::source::Language;
use crate::syntax::{Expr, ExprId, ItemKind, Name, Operator, Pattern, PatternId};
use crate::types::{Base, Module, Node, Resolution};

/// The advice on a module, in the order of its source. One with errors gets none.
pub fn advise(module: &Module) -> Vec<Diagnostic> {
    if module.file.language != Language::Lambda || module.has_errors() {
        return Vec::new();
    }
    let mut adviser = Adviser { module, reporter: Reporter::new(module.file.clone()), losses: Losses::new(module) };
    adviser.items();
    adviser.definitions();
    adviser.expressions();
    text::advise(module, &mut adviser.reporter);
    adviser.reporter.finish()
}

struct Adviser<'m> {
    module: &'m Module,
    reporter: Reporter,
    losses: Losses<'m>,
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
                ItemKind::Let(_) | ItemKind::Var { .. } | ItemKind::Conversion(_) | ItemKind::Broken(_) => {}
            }
        }
    }

    fn definitions(&mut self) {
        for binding in self.module.tree.lets.iter().flat_map(|(_, definition)| &definition.bindings) {
            self.parameters(&binding.parameters);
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
            if let Some(conversion) = conversion(module, id) {
                self.converted(&conversion);
            }
            match *expr {
                Expr::Apply { function, argument } if self.is_negative_position(function, argument) => {
                    self.reporter.report(tree.span(argument), Advice::NegativePosition)
                }
                Expr::Apply { function, argument }
                    if let Expr::Tuple(parts) = &tree[argument]
                        && let [first, second] = parts[..]
                        && tree.span(function).end == tree.span(argument).start
                        && matches!(library_name(module, function), Some("min" | "max")) =>
                {
                    let spans = [function, first, second].map(|expr| tree.span(expr));
                    self.reporter.report(*span, Advice::PairForArguments(spans))
                }
                Expr::Lambda { ref parameters, .. } => self.parameters(parameters),
                Expr::Apply { function, argument } if is_printer(function) => self.shown(argument, true),
                Expr::Binary { operator: Operator::Pipe, left, right } if is_printer(right) => self.shown(left, false),
                Expr::Binary { operator: Operator::Subtract, left, right } => {
                    if let Some((left, right)) =
                        self.losses.constants.pair(left, right).filter(|(left, right)| left < right)
                        && matches!(module.outline(module.expr_type(id)), Some(Node::Base(Base::Nat)))
                    {
                        self.reporter.report(*span, Advice::StopsAtZero { left, right });
                    }
                }
                _ => {}
            }
        }
    }

    /// Looks for a lossy operation written directly in the argument. One that is reached through a name is taken to
    /// be intended.
    fn converted(&mut self, conversion: &Conversion) {
        let tree = &self.module.tree;
        let mut pending = vec![conversion.argument];
        while let Some(expr) = pending.pop().map(|expr| tree.unbracketed(expr)) {
            let Expr::Binary { operator, left, right } = tree[expr] else { continue };
            let is_suspect = match self.losses.of(expr) {
                Some(Operator::Divide) => conversion.is_to_fraction,
                // `to_float (n - 1)` is common where `n` cannot be 0. Two constants have advice of their own.
                Some(_) => {
                    !(conversion.is_to_fraction && matches!(tree[right], Expr::Number(_)))
                        && self.losses.constants.pair(left, right).is_none()
                }
                None => false,
            };
            if is_suspect {
                let (conversion, is_division) = (tree.span(conversion.function), operator == Operator::Divide);
                return self.reporter.report(tree.span(expr), Advice::LateConversion { conversion, is_division });
            }
            if matches!(operator, Operator::Add | Operator::Subtract | Operator::Multiply) {
                pending.extend([right, left]);
            }
        }
    }

    /// Whether `argument` is a negative literal, and one of the two positions of `string.slice`.
    fn is_negative_position(&self, function: ExprId, argument: ExprId) -> bool {
        let tree = &self.module.tree;
        let head = if let Expr::Apply { function, .. } = tree[function] { function } else { function };
        matches!(tree[tree.unbracketed(argument)], Expr::Negate(number) if matches!(tree[number], Expr::Number(_)))
            && library_name(self.module, head) == Some("slice")
    }

    /// Advises on a parameter that repeats another. `λx. λx. x` is left alone: it is how one writes about shadowing.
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

    /// Advises on a printed `expr` that is a function. A lambda there is left alone, since it is plainly meant as
    /// one.
    fn shown(&mut self, expr: ExprId, is_argument: bool) {
        let tree = &self.module.tree;
        let takes_unit =
            |[parameter, _]: [_; 2]| matches!(self.module.outline(parameter), Some(Node::Base(Base::Unit)));
        let is_call_or_name =
            matches!(tree[tree.unbracketed(expr)], Expr::Name(_) | Expr::Field { .. } | Expr::Apply { .. });
        if is_call_or_name && self.module.arrow(self.module.expr_type(expr)).is_some_and(takes_unit) {
            self.reporter.report(tree.span(expr), Advice::NotCalled { is_argument });
        }
    }
}
