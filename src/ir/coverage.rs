//! What coverage counts.
//!
//! The regions of a module are found in its tree, so code that is never lowered has them too, and all the
//! instances of a generic function share theirs. Lowering starts each region with an `OpKind::Count`.

use std::cmp::Reverse;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::source::Span;
use crate::syntax::{Expr, ExprId, ItemKind, Operator, PatternId};
use crate::types::{Module, Resolution};

/// Code that may run more or less often than the code around it.
pub struct Region {
    pub kind: RegionKind,
    /// It starts at the name of a function, and at the pattern of an arm.
    pub span: Span,
    /// What is evaluated when the region runs.
    pub body: ExprId,
}

#[derive(Clone, Copy)]
pub enum RegionKind {
    /// With its name, if it has one.
    Function(Option<PatternId>),
    /// One of the ways through this `if`, `match`, `&&` or `||`.
    Branch(ExprId),
    /// A deferred argument or definition.
    Deferred,
}

/// The number of the counter for the body of each region. There are none unless coverage is on.
#[derive(Clone, Default)]
pub struct Counters(Arc<FxHashMap<(usize, ExprId), u32>>);

impl Counters {
    /// Numbers `bodies` from 0. Their modules must outlive the result.
    pub fn new<'m>(bodies: impl Iterator<Item = (&'m Module, ExprId)>) -> Self {
        Self(Arc::new(bodies.map(|(module, body)| (address(module), body)).zip(0..).collect()))
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub(super) fn of(&self, module: &Module, body: ExprId) -> Option<u32> {
        self.0.get(&(address(module), body)).copied()
    }
}

fn address(module: &Module) -> usize {
    std::ptr::from_ref(module).addr()
}

/// The regions of a lambda module that are outside its tests, in the order of the text, and each before those inside it.
pub fn regions(module: &Module) -> Vec<Region> {
    let (tree, mut by_body) = (&module.tree, FxHashMap::default());
    let mut add = |kind, span, body| _ = by_body.entry(body).or_insert(Region { kind, span, body });
    for binding in tree.lets.iter().flat_map(|(_, definition)| &definition.bindings) {
        let (parameters, body) = tree.gather_parameters(&binding.parameters, binding.value);
        if tree.is_deferred(binding.target) {
            add(RegionKind::Deferred, tree.span(binding.value), binding.value);
        } else if !parameters.is_empty() {
            let span = tree.span(binding.target).to(tree.span(binding.value));
            add(RegionKind::Function(tree.sole_binder(binding.target)), span, body);
        }
    }
    // An expression comes after its parts, so this meets the outermost lambda of `λx. λy. e` first.
    let mut inner_lambda = None;
    for (whole, (expr, span)) in tree.exprs.iter().rev() {
        let branch = RegionKind::Branch(whole);
        match *expr {
            Expr::Lambda { body, .. } => {
                let continued = inner_lambda.replace(tree.unbracketed(body));
                if continued != Some(whole) {
                    add(RegionKind::Function(None), *span, tree.gather_parameters(&[], whole).1);
                }
            }
            Expr::If { then, otherwise, .. } => {
                [then, otherwise].into_iter().for_each(|side| add(branch, tree.span(side), side));
            }
            Expr::Binary { operator: Operator::And | Operator::Or, right, .. } => add(branch, tree.span(right), right),
            Expr::Match { ref arms, .. } => {
                arms.iter()
                    .for_each(|arm| add(branch, tree.span(arm.alternatives[0]).to(tree.span(arm.body)), arm.body));
            }
            _ => {}
        }
    }
    for &argument in &module.facts.deferred_arguments {
        add(RegionKind::Deferred, tree.span(argument), argument);
    }
    let tests = tests(module);
    let is_in_test = |span: Span| {
        let next = tests.partition_point(|test| test.end < span.end);
        tests.get(next).is_some_and(|test| test.start <= span.start)
    };
    // A deferred name is passed on as it is, with no code of its own.
    let is_passed_on = |region: &Region| {
        matches!(region.kind, RegionKind::Deferred)
            && module.facts.deferred_uses.contains(&tree.unbracketed(region.body))
    };
    let mut regions: Vec<Region> =
        by_body.into_values().filter(|region| !is_in_test(region.span) && !is_passed_on(region)).collect();
    regions.sort_unstable_by_key(|region| (region.span.start, Reverse(region.span.end), Reverse(region.body)));
    regions
}

/// Where the tests are, in order: each call of `test` or `property`, or the whole top-level expression that has it.
fn tests(module: &Module) -> Vec<Span> {
    let tree = &module.tree;
    let makes_test = |expr| {
        let Resolution::Imported(dependency, binder) = module.facts.resolutions[expr] else { return false };
        let home = &module.dependencies[dependency];
        home.file.is_library && matches!(home.tree.binder_name(binder), "test" | "property")
    };
    // A function comes before the calls that start with it.
    let (mut calls, mut spans) = (FxHashSet::default(), Vec::new());
    for (id, (expr, _)) in tree.exprs.iter() {
        let is_call = match *expr {
            Expr::Apply { function: part, .. }
            | Expr::Bracketed { inner: part, .. }
            | Expr::Binary { operator: Operator::Pipe, right: part, .. } => calls.contains(&part),
            _ => makes_test(id),
        };
        calls.extend(is_call.then_some(id));
    }
    for span in calls.into_iter().map(|call| tree.span(call)) {
        let item = tree.item_at(span.start).filter(|item| matches!(item.kind, ItemKind::Expr(_)));
        spans.push(item.map_or(span, |item| item.span));
    }
    spans.sort_unstable_by_key(|span| (span.start, Reverse(span.end)));
    spans.dedup_by(|inner, outer| inner.end <= outer.end);
    spans
}
