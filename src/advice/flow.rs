//! Whether a value may come from a whole division or a `Nat` subtraction, directly or through names.
//!
//! The analysis over-approximates: a value depends on the whole expression that makes it, and a parameter on every
//! argument of every call of its function.

use rustc_hash::{FxHashMap, FxHashSet};

use super::loss::{Conversion, Losses, library_name};
use crate::diagnostic::HazardKind;
use crate::syntax::{Expr, ExprId, Item, ItemKind, Operator, PatternId, Tree};
use crate::types::{Module, Resolution};

pub struct Flow<'m> {
    module: &'m Module,
    losses: &'m Losses<'m>,
    inputs: FxHashMap<Node, Vec<Node>>,
    /// The nodes that earlier queries have visited, each with that query's `is_to_fraction`.
    seen: FxHashSet<(Node, bool)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Expr(ExprId),
    Variable(PatternId),
    /// The arguments of every call of the function that this pattern names.
    Arguments(PatternId),
}

impl<'m> Flow<'m> {
    pub fn new(module: &'m Module, losses: &'m Losses<'m>) -> Self {
        let mut flow = Self { module, losses, inputs: FxHashMap::default(), seen: FxHashSet::default() };
        let tree = &module.tree;
        flow.link_vars(&tree.items);
        for binding in tree.lets.iter().flat_map(|(_, definition)| &definition.bindings) {
            flow.bind(&[binding.target], Node::Expr(binding.value));
            flow.bind(&tree.gather_parameters(&binding.parameters, binding.value).0, Node::Arguments(binding.target));
        }
        // An expression comes after its parts, so this meets each call before what is in it.
        let mut calls = FxHashMap::default();
        for (id, (expr, _)) in tree.exprs.iter().rev() {
            let call = calls.get(&id).copied();
            match expr {
                &(Expr::Apply { function: left, argument: right }
                | Expr::Binary { operator: Operator::Pipe, left, right }) => {
                    calls.extend([left, right].map(|part| (part, call.unwrap_or(id))))
                }
                Expr::Bracketed { inner, .. } => calls.extend(call.map(|call| (*inner, call))),
                Expr::Lambda { parameters, .. } if let Some(call) = call => flow.bind(parameters, Node::Expr(call)),
                Expr::Name(_) if let (Some(call), Some(function)) = (call, flow.variable(id)) => {
                    flow.link(Node::Arguments(function), Node::Expr(call))
                }
                Expr::Assign { target, value } if let Some(variable) = flow.variable(*target) => {
                    flow.link(Node::Variable(variable), Node::Expr(*value))
                }
                Expr::Match { scrutinee, arms } => {
                    arms.iter().for_each(|arm| flow.bind(&arm.alternatives, Node::Expr(*scrutinee)))
                }
                Expr::Block { items, .. } => flow.link_vars(items),
                _ => {}
            }
            // An array's elements come from the calls that change it.
            if let (Some(call), Some(array)) = (call, flow.variable(id))
                && let Expr::Apply { function, argument } = tree[call]
                && argument == id
                && matches!(library_name(module, tree.spine(function).0), Some("set" | "push"))
            {
                flow.link(Node::Variable(array), Node::Expr(call));
            }
        }
        flow
    }

    fn variable(&self, expr: ExprId) -> Option<PatternId> {
        if let Resolution::Local(binder) = self.module.facts.resolutions[expr] { Some(binder) } else { None }
    }

    fn link(&mut self, node: Node, input: Node) {
        self.inputs.entry(node).or_default().push(input);
    }

    fn bind(&mut self, patterns: &[PatternId], input: Node) {
        let tree = &self.module.tree;
        patterns.iter().flat_map(|&one| tree.binders(one)).for_each(|binder| self.link(Node::Variable(binder), input));
    }

    fn link_vars(&mut self, items: &[Item]) {
        for item in items {
            if let ItemKind::Var { name, value, .. } = item.kind {
                self.link(Node::Variable(name), Node::Expr(value));
            }
        }
    }

    /// A lossy operation that the argument of `conversion` depends on. No node is visited twice, so that many queries
    /// together take linear time.
    pub fn loss_behind(&mut self, conversion: &Conversion) -> Option<HazardKind> {
        let (module, tree) = (self.module, &self.module.tree);
        let loss_at = |module: &Module, losses: &Losses, expr| {
            let is_division = losses.of(expr)? == Operator::Divide;
            let source = module.file.slice(module.tree.span(expr)).to_owned();
            (conversion.is_to_fraction || !is_division).then_some(HazardKind::LateConversion { source, is_division })
        };
        let (mut pending, mut imports) = (vec![Node::Expr(conversion.argument)], FxHashSet::default());
        while let Some(node) = pending.pop() {
            if !self.seen.insert((node, conversion.is_to_fraction)) {
                continue;
            }
            let Node::Expr(expr) = node else {
                pending.extend(self.inputs.get(&node).into_iter().flatten());
                continue;
            };
            if let Some(loss) = loss_at(module, self.losses, expr) {
                return Some(loss);
            }
            match (&tree[expr], module.facts.resolutions[expr]) {
                (_, Resolution::Local(binder)) => pending.push(Node::Variable(binder)),
                (_, Resolution::Imported(dependency, _)) => _ = imports.insert(dependency),
                // A length is exact, whatever the elements are.
                (&Expr::Apply { function, .. }, _) if library_name(module, function) == Some("length") => {}
                _ => pending.extend(ingredients(tree, expr).into_iter().map(Node::Expr)),
            }
        }
        // An imported value may come from anything in its module.
        let others = imports.into_iter().flat_map(|dependency| module.dependencies[dependency].with_dependencies());
        others.filter(|other| !other.file.is_library).find_map(|other| {
            let losses = Losses::new(other);
            other.tree.exprs.iter().find_map(|(id, _)| loss_at(other, &losses, id))
        })
    }
}

/// The parts of an expression that its value is made from. A condition only chooses, and a
/// definition counts where its name is used.
fn ingredients(tree: &Tree, whole: ExprId) -> Vec<ExprId> {
    match &tree[whole] {
        Expr::Negate(part)
        | Expr::Lambda { body: part, .. }
        | Expr::Let { body: part, .. }
        | Expr::Bracketed { inner: part, .. }
        | Expr::Field { record: part, .. } => vec![*part],
        Expr::Binary { operator, .. } if operator.comparison().is_some() => Vec::new(),
        Expr::Apply { function: left, argument: right }
        | Expr::Binary { left, right, .. }
        | Expr::If { then: left, otherwise: right, .. } => vec![*left, *right],
        Expr::Tuple(parts) | Expr::List(parts) => parts.to_vec(),
        Expr::Record(fields) => fields.iter().map(|field| field.value).collect(),
        Expr::Child { fields, parent: record } | Expr::Update { record, fields } => {
            fields.iter().map(|field| field.value).chain([*record]).collect()
        }
        Expr::Block { items, yields: true } if let Some(Item { kind: ItemKind::Expr(last), .. }) = items.last() => {
            vec![*last]
        }
        Expr::Match { arms, .. } => arms.iter().map(|arm| arm.body).collect(),
        _ => Vec::new(),
    }
}
