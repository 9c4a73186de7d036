//! The operations that can lose part of their answer: `/` on whole numbers, and `-` on `Nat`.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::constant::Constants;
use crate::number::Domain;
use crate::source::Span;
use crate::syntax::{Expr, ExprId, Operator, PatternId};
use crate::types::{Module, Resolution};

/// How many of the conditions on one name are looked at, the nearest first.
const CONDITIONS: usize = 8;

pub struct Losses<'m> {
    module: &'m Module,
    pub constants: Constants<'m>,
    /// The bounds of each name, in the order in which their regions end.
    bounds: OnceCell<FxHashMap<PatternId, Vec<Bound>>>,
}

/// Within `region`, a condition has shown that some name is at least `least`, or above it.
struct Bound {
    region: Span,
    least: ExprId,
    is_strict: bool,
}

/// A call of `to_int`, `to_float` or `to_rational`, or a `map` of one.
pub struct Conversion {
    pub function: ExprId,
    pub argument: ExprId,
    /// Whether the result could have held what a whole division drops.
    pub is_to_fraction: bool,
}

/// The name of `expr`, if it is a member of the library.
pub fn library_name(module: &Module, expr: ExprId) -> Option<&str> {
    let Resolution::Imported(dependency, binder) = module.facts.resolutions[expr] else { return None };
    let library = &module.dependencies[dependency];
    library.file.is_library.then(|| library.tree.binder_name(binder))
}

pub fn conversion(module: &Module, expr: ExprId) -> Option<Conversion> {
    let (Expr::Apply { function, argument }
    | Expr::Binary { operator: Operator::Pipe, left: argument, right: function }) = module.tree[expr]
    else {
        return None;
    };
    let function = match module.tree[function] {
        Expr::Apply { function, argument } if library_name(module, function) == Some("map") => argument,
        _ => function,
    };
    let name = library_name(module, function).filter(|_| matches!(module.tree[function], Expr::Name(_)))?;
    let is_to_fraction = matches!(name, "to_float" | "to_rational");
    (is_to_fraction || name == "to_int").then_some(Conversion { function, argument, is_to_fraction })
}

impl<'m> Losses<'m> {
    pub fn new(module: &'m Module) -> Self {
        let mut constants = Constants::new(module);
        module.tree.lets.iter().flat_map(|(_, definition)| &definition.bindings).for_each(|one| constants.define(one));
        Self { module, constants, bounds: OnceCell::new() }
    }

    /// The operator of `expr`, if it may round down or stop at 0.
    pub fn of(&self, expr: ExprId) -> Option<Operator> {
        let (operator, operands) = match self.module.tree[expr] {
            Expr::Binary { operator, left, right } => (operator, Some((left, right))),
            Expr::Operator(operator) => (operator, None),
            _ => return None,
        };
        let domain = || self.module.domain_of(expr);
        let constants = || operands.and_then(|(left, right)| self.constants.pair(left, right));
        let loses = match operator {
            Operator::Divide => {
                domain()?.is_whole() && constants().is_none_or(|(left, right)| left.checked_rem(right) != Some(0))
            }
            Operator::Subtract => {
                domain()? == Domain::Nat
                    && constants().is_none_or(|(left, right)| left < right)
                    && !operands.is_some_and(|(left, right)| self.is_guarded(left, right))
            }
            _ => false,
        };
        loses.then_some(operator)
    }

    /// Whether a condition around `left - right` shows that `left` is the greater.
    fn is_guarded(&self, left: ExprId, right: ExprId) -> bool {
        let (tree, file) = (&self.module.tree, &self.module.file);
        let Resolution::Local(binder) = self.module.facts.resolutions[left] else { return false };
        let Some(bounds) = self.bounds.get_or_init(|| self.all_bounds()).get(&binder) else { return false };
        let at = tree.span(left).start;
        let shows_it = |bound: &Bound| {
            let values = self.constants.pair(bound.least, right);
            values.is_some_and(|(least, right)| least.saturating_add(bound.is_strict.into()) >= right)
                || file.slice(tree.span(bound.least)) == file.slice(tree.span(right))
        };
        // A `var` must not have been assigned since, by an earlier statement or an inner loop.
        let still_holds = |bound: &Bound| {
            let since = file.slice(Span::new(bound.region.start, at));
            let assignments = since.matches(&format!("{} <-", tree.binder_name(binder))).count();
            assignments == 0
                || (assignments == 1
                    && since.trim_end().ends_with("<-")
                    && !["for ", "while "].iter().any(|word| since.contains(word)))
        };
        let later = &bounds[bounds.partition_point(|bound| bound.region.end <= at)..];
        later.iter().take(CONDITIONS).any(|bound| bound.region.touches(at) && shows_it(bound) && still_holds(bound))
    }

    fn all_bounds(&self) -> FxHashMap<PatternId, Vec<Bound>> {
        let (module, tree) = (self.module, &self.module.tree);
        let mut bounds = FxHashMap::<_, Vec<_>>::default();
        let mut assume = |condition: ExprId, holds: bool, branch: ExprId| {
            let Expr::Binary { operator, left, right } = tree[tree.unbracketed(condition)] else { return };
            let (greater, least, is_strict) = match (operator, holds) {
                (Operator::Greater, true) | (Operator::LessEqual, false) => (left, right, true),
                (Operator::GreaterEqual, true) | (Operator::Less, false) => (left, right, false),
                (Operator::Less, true) | (Operator::GreaterEqual, false) => (right, left, true),
                (Operator::LessEqual, true) | (Operator::Greater, false) => (right, left, false),
                (Operator::NotEqual, true) | (Operator::Equal, false) if module.file.slice(tree.span(right)) == "0" => {
                    (left, right, true)
                }
                _ => return,
            };
            if let Resolution::Local(binder) = module.facts.resolutions[greater] {
                bounds.entry(binder).or_default().push(Bound { region: tree.span(branch), least, is_strict });
            }
        };
        for (_, (expr, _)) in tree.exprs.iter() {
            match *expr {
                Expr::If { condition, then, otherwise } => {
                    assume(condition, true, then);
                    assume(condition, false, otherwise);
                }
                Expr::Binary { operator: operator @ (Operator::And | Operator::Or), left, right } => {
                    assume(left, operator == Operator::And, right)
                }
                Expr::Apply { function, argument: body }
                    if let Expr::Apply { function, argument } = tree[function]
                        && matches!(library_name(module, function), Some("when" | "while")) =>
                {
                    assume(argument, true, body)
                }
                _ => {}
            }
        }
        bounds.values_mut().for_each(|own| own.sort_by_key(|bound| bound.region.end));
        bounds
    }
}
