//! Taking values apart: patterns that always match, and the checker's decision trees.

use smallvec::smallvec;

use super::{Binding, Lowerer};
use crate::arena::Arena;
use crate::ir::builder::Target;
use crate::ir::{Atom, Atoms, Case, Exit, Label, OpKind, Part, Primitive, Representation, SiteId, Stmt, Var, Vars};
use crate::number::{Domain, Number, Operation};
use crate::stack;
use crate::syntax::{Arm, Expr, ExprId, Pattern, PatternId};
use crate::types::{Decision, DecisionId, DecisionTree, PlaceId, Step, Test};

/// One `match` being lowered.
struct Matching<'a> {
    tree: &'a DecisionTree,
    arms: &'a [Arm],
    target: Target,
    site: SiteId,
    /// The parts loaded on the way to the present branch, and the order in which they were.
    loaded: Arena<PlaceId, Option<Atom>>,
    trail: Vec<PlaceId>,
    /// For each arm that several branches reach, the code that they share.
    shared: Vec<Option<SharedArm>>,
}

#[derive(Clone)]
struct SharedArm {
    binders: Vec<PatternId>,
    body: Label,
    /// A function of the arm's variables.
    guard: Option<Atom>,
}

impl Lowerer<'_> {
    /// Binds the variables of a pattern that always matches.
    pub(super) fn destructure(&mut self, pattern: PatternId, value: Atom) {
        if let Some(tree) = self.module.facts.binding_trees.get(&pattern) {
            return self.destructure_by_tree(pattern, tree, value);
        }
        let part = |lowerer: &mut Self, part, inner: PatternId| {
            let site = lowerer.site_at(lowerer.tree.span(inner));
            let value = lowerer.builder().emit(OpKind::Project(part), smallvec![value], site);
            lowerer.ascribe(value, lowerer.module.pattern_type(inner));
            stack::grow(|| lowerer.destructure(inner, value));
        };
        let pattern = self.tree.bare_pattern(pattern);
        match &self.tree[pattern] {
            Pattern::Bind(_) => self.bind(pattern, value),
            Pattern::Named { inner, binder } => {
                self.bind(*binder, value);
                stack::grow(|| self.destructure(*inner, value));
            }
            Pattern::Tuple(parts) => {
                parts.iter().zip(0..).for_each(|(inner, index)| part(self, Part::Component(index), *inner))
            }
            Pattern::Constructor { arguments, .. } => {
                arguments.iter().zip(0..).for_each(|(inner, index)| part(self, Part::Argument(index), *inner));
            }
            Pattern::Record(fields) => {
                for field in fields {
                    let label = self.symbol(field.name.symbol);
                    part(self, Part::Field(label), field.value);
                }
            }
            _ => {}
        }
    }

    /// Like a `match` of one arm, whose body is all that follows.
    fn destructure_by_tree(&mut self, pattern: PatternId, tree: &DecisionTree, value: Atom) {
        let (binders, label) = (self.tree.binders(pattern), self.program().new_label());
        let mut loaded = Arena::filled(tree.places.count(), None);
        loaded[PlaceId::WHOLE] = Some(value);
        let shared = vec![Some(SharedArm { binders: binders.clone(), body: label, guard: None })];
        let (site, target) = (self.site_at(self.tree.span(pattern)), Target::Jump(label));
        let mut matching = Matching { tree, arms: &[], target, site, loaded, trail: Vec::new(), shared };
        let body = self.decision_block(&mut matching, tree.root());
        let parameters = self.fresh_variables(&binders);
        self.builder().push(Stmt::Join { label, parameters, body });
    }

    pub(super) fn lower_match(&mut self, scrutinee: ExprId, arms: &[Arm], target: Target) -> Exit {
        let tree = &self.module.decision_tree(arms);
        let mut loaded = Arena::filled(tree.places.count(), None);
        loaded[PlaceId::WHOLE] = Some(self.value(scrutinee));
        let site = self.site(scrutinee);
        let branches = count_branches(tree, arms.len());
        let shared = arms
            .iter()
            .zip(branches)
            .map(|(arm, branches)| (branches > 1 && !self.is_trivial(arm)).then(|| self.share(arm, site)))
            .collect();
        let mut matching = Matching { tree, arms, target, site, loaded, trail: Vec::new(), shared };

        // Each shared body follows a join around the tree and the bodies before it.
        let opened = self.builder().open();
        let mut exit = self.decide(&mut matching, tree.root());
        for (arm, shared) in arms.iter().zip(matching.shared) {
            let Some(SharedArm { binders, body: label, .. }) = shared else { continue };
            let body = self.builder().close(opened, exit);
            let parameters = self.fresh_variables(&binders);
            self.builder().push(Stmt::Join { label, parameters, body });
            exit = self.tail(arm.body, target);
        }
        exit
    }

    /// Whether repeating an arm is no more code than jumping to it.
    fn is_trivial(&self, arm: &Arm) -> bool {
        arm.guard.is_none()
            && matches!(
                self.tree[arm.body],
                Expr::Name(_) | Expr::Number(_) | Expr::Bool(_) | Expr::Unit | Expr::String(_)
            )
    }

    fn fresh_variables(&mut self, binders: &[PatternId]) -> Vars {
        let fresh = |&binder: &PatternId| {
            let var = self.var_for(binder);
            self.set_binding(binder, Binding::Value(Atom::Var(var)));
            var
        };
        binders.iter().map(fresh).collect()
    }

    fn share(&mut self, arm: &Arm, site: SiteId) -> SharedArm {
        let binders = self.tree.binders(arm.alternatives[0]);
        let guard = arm.guard.map(|guard| {
            let mut parameters: Vec<Var> = self.fresh_variables(&binders).to_vec();
            parameters.push(self.program().new_var(None, Representation::Unit));
            self.synthetic(&parameters, site, |lowerer| lowerer.tail(guard, Target::Return))
        });
        SharedArm { binders, body: self.program().new_label(), guard }
    }

    fn load(&mut self, matching: &mut Matching, place: PlaceId) -> Atom {
        let (None, Some((parent, step))) = (matching.loaded[place], matching.tree.places[place]) else {
            return matching.loaded[place].unwrap_or(Atom::Unit);
        };
        let whole = stack::grow(|| self.load(matching, parent));
        let (kind, operands) = match step {
            Step::Predecessor => (
                OpKind::Primitive(Primitive::Calculate(Operation::Subtract, Domain::Nat)),
                smallvec![whole, Atom::Whole(1)],
            ),
            Step::Component(index) => (OpKind::Project(Part::Component(index)), smallvec![whole]),
            Step::Argument { index, .. } => (OpKind::Project(Part::Argument(index)), smallvec![whole]),
            Step::Head => (OpKind::Project(Part::Head), smallvec![whole]),
            Step::Tail => (OpKind::Project(Part::Tail), smallvec![whole]),
            Step::Field(label) => (OpKind::Project(Part::Field(self.symbol(label))), smallvec![whole]),
        };
        let value = self.builder().emit(kind, operands, matching.site);
        if let Some(&Some(pattern)) = matching.tree.patterns.get(place) {
            self.ascribe(value, self.module.pattern_type(pattern));
        }
        matching.loaded[place] = Some(value);
        matching.trail.push(place);
        value
    }

    /// A branch of the tree. What it loads is out of scope afterwards.
    fn decision_block(&mut self, matching: &mut Matching, decision: DecisionId) -> crate::ir::BlockId {
        let mark = matching.trail.len();
        let block = stack::grow(|| self.block(|lowerer| lowerer.decide(matching, decision)));
        matching.trail.drain(mark..).for_each(|place| matching.loaded[place] = None);
        block
    }

    fn decide(&mut self, matching: &mut Matching, decision: DecisionId) -> Exit {
        match &matching.tree.decisions[decision] {
            Decision::Arm { index, bindings, otherwise } => self.take_arm(matching, *index, bindings, *otherwise),
            Decision::Switch { place, data, cases, default } => {
                let mut branches = merged_cases(matching.tree, cases);
                // Of a complete set, the default is the case that has no constant, or else the last.
                let default = default.unwrap_or_else(|| {
                    let open = branches.iter().position(|(tests, _)| {
                        tests.iter().any(|test| matches!(test, Test::Cons | Test::Positive | Test::Bool(false)))
                    });
                    branches.remove(open.unwrap_or(branches.len() - 1)).1
                });
                if branches.is_empty() {
                    return stack::grow(|| self.decide(matching, default));
                }
                let subject = self.load(matching, *place);
                // With a default, `_ :: _` or `succ _` is the one case, and its opposite is the constant.
                if let [(tests, decision)] = &branches[..]
                    && let [test @ (Test::Cons | Test::Positive | Test::Bool(false))] = tests[..]
                {
                    let opposite = match test {
                        Test::Cons => Atom::Nil,
                        Test::Positive => Atom::Whole(0),
                        _ => Atom::Bool(true),
                    };
                    let cases =
                        vec![Case { values: smallvec![opposite], body: self.decision_block(matching, default) }];
                    return Exit::Switch {
                        subject,
                        cases,
                        default: self.decision_block(matching, *decision),
                        site: matching.site,
                    };
                }
                let mut cases = Vec::new();
                for (tests, decision) in branches {
                    let constant = |test: &Test| match (test, data) {
                        (Test::Number(number), _) => self.program().number(Number::Whole(number.clone())),
                        (Test::String(text), _) => Atom::String(self.symbol(*text)),
                        (Test::Bool(value), _) => Atom::Bool(*value),
                        (Test::Constructor(index), Some(data)) => Atom::Tag(self.tag(data, *index)),
                        _ => Atom::Nil,
                    };
                    cases.push(Case {
                        values: tests.into_iter().map(constant).collect(),
                        body: self.decision_block(matching, decision),
                    });
                }
                Exit::Switch { subject, cases, default: self.decision_block(matching, default), site: matching.site }
            }
            Decision::Missing => unreachable!("a program with a missing case is not lowered"),
        }
    }

    fn take_arm(
        &mut self,
        matching: &mut Matching,
        index: usize,
        bindings: &[(PatternId, PlaceId)],
        otherwise: Option<DecisionId>,
    ) -> Exit {
        let (arms, target, site) = (matching.arms, matching.target, matching.site);
        let mut bindings = bindings.to_vec();
        bindings.sort_by_key(|(binder, _)| self.tree.span(*binder));
        let values: Atoms = bindings.iter().map(|(_, place)| self.load(matching, *place)).collect();
        let shared = matching.shared[index].clone();
        if shared.is_none() {
            bindings.iter().zip(&values).for_each(|((binder, _), value)| self.bind(*binder, *value));
        }
        let condition = match &shared {
            Some(SharedArm { guard, .. }) => guard.map(|guard| {
                let arguments: Atoms = values.iter().copied().chain([Atom::Unit]).collect();
                self.builder().apply(guard, &arguments, site)
            }),
            None => arms[index].guard.map(|guard| self.value(guard)),
        };
        let body = |lowerer: &mut Self| match shared {
            Some(shared) => Exit::Jump(shared.body, values),
            None => lowerer.tail(arms[index].body, target),
        };
        match condition.zip(otherwise) {
            Some((condition, otherwise)) => {
                Exit::branch(condition, self.block(body), self.decision_block(matching, otherwise), site)
            }
            None => body(self),
        }
    }
}

/// The cases of a switch, with neighbours that share a decision, or go straight to one arm, joined.
fn merged_cases<'t>(tree: &DecisionTree, cases: &'t [(Test, DecisionId)]) -> Vec<(Vec<&'t Test>, DecisionId)> {
    let plain_arm = |decision: DecisionId| match &tree.decisions[decision] {
        Decision::Arm { index, bindings, otherwise: None } if bindings.is_empty() => Some(*index),
        _ => None,
    };
    let runs = cases.chunk_by(|a, b| a.1 == b.1 || (plain_arm(a.1).is_some() && plain_arm(a.1) == plain_arm(b.1)));
    runs.map(|run| (run.iter().map(|(test, _)| test).collect(), run[0].1)).collect()
}

/// How many branches reach each arm, once cases are merged.
fn count_branches(tree: &DecisionTree, arms: usize) -> Vec<usize> {
    let (mut counts, mut pending) = (vec![0; arms], vec![tree.root()]);
    while let Some(decision) = pending.pop() {
        match &tree.decisions[decision] {
            Decision::Arm { index, otherwise, .. } => {
                counts[*index] += 1;
                pending.extend(otherwise);
            }
            Decision::Switch { cases, default, .. } => {
                pending.extend(merged_cases(tree, cases).into_iter().map(|(_, decision)| decision).chain(*default));
            }
            Decision::Missing => {}
        }
    }
    counts
}
