//! `let`, `let rec` and `var`: where types are generalised.

use super::Checker;
use super::expectation::{Because, Expectation};
use super::meaning::{Meaning, ValueKind};
use super::pattern::{Binders, Bound};
use crate::diagnostic::{NameProblem, TypeProblem};
use crate::limits;
use crate::source::{Language, Span};
use crate::syntax::{Binding, Expr, ExprId, LetId, Name, Pattern, PatternId, TypeId, is_constraint};
use crate::types::Resolution;
use crate::types::generalize::Generalize;
use crate::types::store::{Level, Type};

/// The names of one local `let`, waiting to be used.
pub struct Unused {
    pub binders: Binders,
    /// For a `let rec`, which of the names its own functions use.
    used_inside: Vec<bool>,
}

impl Checker<'_> {
    /// A chain of `let … in` is one loop, and one scope.
    pub(super) fn visit_let(&mut self, whole: ExprId, expectation: Expectation) -> Type {
        let mistakes = self.mistakes();
        let (mut links, mut waiting) = (Vec::new(), Vec::new());
        let ty = self.scoped(|checker| {
            let mut expr = whole;
            while let Expr::Let { definition, body } = checker.tree[expr] {
                links.push(expr);
                waiting.push(checker.check_let(definition));
                expr = body;
            }
            checker.visit(expr, expectation)
        });
        for link in links {
            self.facts.expr_types[link] = ty;
        }
        self.warn_of_unused(&waiting, mistakes);
        ty
    }

    /// Checks a definition and brings its names into scope, generalised.
    pub(super) fn check_let(&mut self, id: LetId) -> Unused {
        let definition = &self.tree[id];
        let (mut binders, clashes, first_use) = (Binders::new(), self.context.clashes, self.data_uses.len());
        let first_alias = self.store.alias_count();
        let rigids = self.owning(self.mentions.of_let(id), |checker| {
            if definition.recursive {
                checker.scoped(|checker| checker.check_recursive(&definition.bindings, &mut binders));
            } else {
                checker.context.defining.push(id);
                checker.check_binding(&definition.bindings[0], &mut binders);
                checker.context.defining.pop();
            }
        });
        let first = &definition.bindings[0];
        let which = match self.tree[first.target] {
            _ if definition.recursive || !first.parameters.is_empty() => Generalize::Everything,
            _ if self.tree.is_deferred(first.target) => Generalize::AllButConstrained,
            _ if self.tree.sole_binder(first.target).is_some() => self.generality(first.value),
            _ => self.generality(first.value).max(Generalize::AllButConstrained),
        };
        for bound in &binders {
            let (ty, span) = (self.facts.pattern_types[bound.binder], self.tree.span(bound.binder));
            let (ty, is_constrained) = self.generalize(ty, which, span);
            self.facts.pattern_types[bound.binder] = ty;
            self.facts.generic_lets.extend(is_constrained.then_some(id));
        }
        self.store.generalize_alias_arguments(first_alias, self.level);
        if definition.bindings.len() > 1 {
            self.check_group_data(&definition.bindings, first_use);
        }
        self.confirm_general(&rigids, which);
        self.bring_into_scope(&binders);
        if self.context.clashes > clashes && self.is_function(first) {
            self.distrust(&binders);
        }
        let own = binders.iter().filter(|_| definition.recursive);
        let used_inside = own.map(|bound| std::mem::take(&mut self.used[bound.binder])).collect();
        Unused { binders, used_inside }
    }

    /// What was inferred of a function with a clash in it may be the mistake, so its uses are not
    /// held to that.
    #[cold]
    fn distrust(&mut self, functions: &[Bound]) {
        for &Bound { name, binder, kind } in functions {
            self.values.insert(name, Meaning::Value { ty: Type::ERROR, resolution: Resolution::Local(binder), kind });
        }
    }

    /// Runs `rule` one level deeper, owning each mentioned type variable that nothing outside owns.
    pub(super) fn owning(&mut self, mentioned: Vec<Name>, rule: impl FnOnce(&mut Self)) -> Vec<(Name, Type)> {
        let (outer, mark) = (self.level, self.type_variables.mark());
        self.level = outer.deeper();
        let mut rigids = Vec::new();
        for name in mentioned {
            if self.type_variables.get(name.symbol).is_none() {
                rigids.push((name, self.declare_type_variable(name.symbol)));
            }
        }
        rule(self);
        self.level = outer;
        self.type_variables.restore(mark);
        rigids
    }

    /// Which variables of the type of `value` can be generic.
    pub(super) fn generality(&mut self, value: ExprId) -> Generalize {
        let is_variable = |checker: &mut Self, name| {
            matches!(checker.meaning(name), Some(Meaning::Value { kind: ValueKind::Variable, .. }))
        };
        match self.tree[self.tree.unbracketed(value)] {
            _ if !self.facts.is_value(self.tree, value) => Generalize::AllButConstrainedOrImperative,
            Expr::Name(name) if is_variable(self, name) => Generalize::AllButConstrained,
            Expr::Lambda { .. } | Expr::Operator(_) | Expr::Name(_) | Expr::Field { .. }
                if self.arrows(self.facts.expr_types[value]) > 0 =>
            {
                Generalize::Everything
            }
            _ => Generalize::AllButConstrained,
        }
    }

    /// Gives the type, and whether it has become generic in a constrained variable.
    pub(super) fn generalize(&mut self, ty: Type, which: Generalize, span: Span) -> (Type, bool) {
        let is_constrained = self.store.generalize(ty, self.level, which);
        (if self.store.size(ty) > limits::TYPE_SIZE { self.too_large(span) } else { ty }, is_constrained)
    }

    /// A rigid variable that stayed open has not kept its promise. A constrained one must also be in
    /// the type that was generalised, since each use picks its type through that.
    pub(super) fn confirm_general(&mut self, rigids: &[(Name, Type)], which: Generalize) {
        for &(name, rigid) in rigids {
            let (level, variable) = (self.store.level(rigid), self.names[name.symbol].to_owned());
            let problem = match is_constraint(&variable) {
                _ if level == Level::GENERIC => continue,
                true if which != Generalize::Everything => TypeProblem::GenericValue,
                true if self.mistakes() > self.context.mistakes_before_top => continue,
                true => TypeProblem::ConstraintNotInType,
                false if level <= self.level => TypeProblem::NotGeneral { variable },
                false => continue,
            };
            self.error(name.span, problem);
            self.store.generalize(rigid, Level::GROUND, Generalize::Everything);
        }
    }

    fn check_binding(&mut self, binding: &Binding, binders: &mut Binders) {
        if self.tree.sole_binder(binding.target) != Some(binding.target) {
            let ty = match binding.annotation {
                Some(annotation) => self.annotation(annotation),
                None => self.fresh(),
            };
            self.check_binding_pattern(binding.target, ty, Because::Matched(None), binders);
            self.distinct_binders(binders);
            let because = match (binding.annotation, &self.tree[binding.target]) {
                (Some(annotation), _) | (_, &Pattern::Bracketed { annotation: Some(annotation), .. }) => {
                    Because::Annotation(annotation)
                }
                _ => Because::Destructured(binding.target),
            };
            return self.check(binding.value, ty, because);
        }
        let ty = self.scoped(|checker| {
            let parameters = checker.bind_parameters(&binding.parameters, None);
            let result = checker.infer_annotated(binding.value, binding.annotation);
            checker.curried(&binding.parameters, &parameters, result)
        });
        self.check_binding_pattern(binding.target, ty, Because::Matched(None), binders);
    }

    fn infer_annotated(&mut self, value: ExprId, annotation: Option<TypeId>) -> Type {
        let Some(annotation) = annotation else { return self.infer(value) };
        let ty = self.annotation(annotation);
        self.check(value, ty, Because::Annotation(annotation));
        ty
    }

    pub(super) fn is_function(&self, binding: &Binding) -> bool {
        matches!(self.tree[binding.target], Pattern::Bind(_))
            && (!binding.parameters.is_empty()
                || matches!(self.tree[self.tree.unbracketed(binding.value)], Expr::Lambda { .. }))
    }

    /// Inside a `let rec` each function has one type. Its parameters are read first, so that a
    /// recursive call already knows which of them are deferred.
    fn check_recursive(&mut self, bindings: &[Binding], binders: &mut Binders) {
        let mut bodies = Vec::new();
        for binding in bindings {
            let (parameters, bound) = self.check_parameters(&binding.parameters, None);
            let result = match binding.annotation {
                Some(annotation) => self.annotation(annotation),
                None => self.outline(binding.value),
            };
            let mut ty = self.curried(&binding.parameters, &parameters, result);
            if !self.is_function(binding) {
                ty = self.error(self.tree.span(binding.target), NameProblem::RecursiveValue);
            }
            self.check_binding_pattern(binding.target, ty, Because::Matched(None), binders);
            bodies.push((bound, result));
        }
        self.distinct_binders(binders);
        self.bring_into_scope(binders);
        for (binding, (bound, result)) in bindings.iter().zip(bodies) {
            self.scoped(|checker| {
                checker.bring_into_scope(&bound);
                match binding.annotation {
                    Some(annotation) => checker.check(binding.value, result, Because::Annotation(annotation)),
                    None => {
                        let found = checker.infer(binding.value);
                        checker.expect(
                            checker.tree.span(binding.value),
                            result,
                            found,
                            Because::RecursiveUse(binding.target),
                        );
                    }
                }
            });
        }
    }

    /// A function type with a fresh variable for each leading lambda of `value`, and its result.
    fn outline(&mut self, value: ExprId) -> Type {
        let (parameters, _) = self.tree.gather_parameters(&[], value);
        let types: Vec<_> = parameters.iter().map(|_| self.fresh()).collect();
        let result = self.fresh();
        self.curried(&parameters, &types, result)
    }

    /// A `var` has one type, whose variables are imperative.
    pub(super) fn check_var(&mut self, binder: PatternId, annotation: Option<TypeId>, value: ExprId) {
        let mut ty = self.infer_annotated(value, annotation);
        if self.store.size(ty) > limits::TYPE_SIZE {
            ty = self.too_large(self.tree.span(binder));
        }
        self.store.mark_imperative(ty);
        self.facts.pattern_types[binder] = ty;
        if let Pattern::Bind(name) = self.tree[binder] {
            self.values
                .insert(name, Meaning::Value { ty, resolution: Resolution::Local(binder), kind: ValueKind::Variable });
        }
    }

    /// Warns of local names that nothing uses, unless a mistake since `mistakes` could be why.
    pub(super) fn warn_of_unused(&mut self, definitions: &[Unused], mistakes: usize) {
        if self.mistakes() > mistakes || self.file.language != Language::Lambda {
            return;
        }
        for Unused { binders, used_inside } in definitions {
            let group_is_used = binders.iter().any(|bound| self.used[bound.binder]);
            for (index, &Bound { name, binder, .. }) in binders.iter().enumerate() {
                let is_used = self.used[binder] || (group_is_used && used_inside.get(index) == Some(&true));
                if !is_used && !self.names[name].starts_with('_') {
                    self.reporter
                        .report(self.tree.span(binder), NameProblem::Unused { is_label: self.is_label(binder) });
                }
            }
        }
    }

    /// Whether `binder` is the `x` of the pattern `{x}`.
    fn is_label(&self, binder: PatternId) -> bool {
        let before = self.file.text[..self.tree.span(binder).start as usize].trim_end();
        before.ends_with(['{', ',']) && matches!(self.tree.pattern_around(binder), Some(Pattern::Record(_)))
    }
}
