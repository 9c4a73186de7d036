//! Patterns, parameters and `match`.

use smallvec::SmallVec;

use super::Checker;
use super::expectation::{Because, Expectation};
use super::meaning::{Meaning, ValueKind};
use crate::diagnostic::PatternProblem;
use crate::stack;
use crate::syntax::{Arm, ExprId, Field, Name, Pattern, PatternId, Qualified, Symbol};
use crate::types::Resolution;
use crate::types::matching::{self, Clause};
use crate::types::store::{Parts, Shape, Type};

/// A variable that a pattern binds.
#[derive(Clone, Copy)]
pub struct Bound {
    pub name: Symbol,
    pub binder: PatternId,
    pub kind: ValueKind,
}

pub type Binders = SmallVec<[Bound; 4]>;

impl Checker<'_> {
    /// Checks that `pattern` can match a value of type `expected`, and collects its variables.
    fn check_pattern(&mut self, pattern: PatternId, expected: Type, because: Because, binders: &mut Binders) {
        self.facts.pattern_types[pattern] = expected;
        let span = self.tree.span(pattern);
        let mut parts: SmallVec<[(PatternId, Type); 4]> = SmallVec::new();
        let found = match &self.tree[pattern] {
            Pattern::Wildcard => return,
            Pattern::Bind(name) => return binders.push(Bound { name: *name, binder: pattern, kind: ValueKind::Plain }),
            Pattern::Deferred(binder) => {
                parts.push((*binder, expected));
                self.error(span, PatternProblem::Deferred)
            }
            Pattern::Bracketed { inner, annotation } => {
                let ty = annotation.map_or(expected, |annotation| self.annotation(annotation));
                let because_inside = annotation.map_or(because, Because::Annotation);
                self.expect(span, expected, ty, because);
                return stack::grow(|| self.check_pattern(*inner, ty, because_inside, binders));
            }
            Pattern::Alternatives(all) => {
                return binders.extend(stack::grow(|| self.check_alternatives(all, expected, because)));
            }
            Pattern::Named { inner, binder } => {
                stack::grow(|| self.check_pattern(*inner, expected, because, binders));
                return self.check_pattern(*binder, expected, because, binders);
            }
            Pattern::Number(digits) => self.number_pattern(span, *digits, expected),
            Pattern::String(_) => Type::STRING,
            Pattern::Bool(_) => Type::BOOL,
            Pattern::Unit => Type::UNIT,
            Pattern::Succ(inner) => {
                parts.push((*inner, Type::NAT));
                Type::NAT
            }
            Pattern::Tuple(elements) => {
                let types: Parts = elements.iter().map(|_| self.fresh()).collect();
                parts.extend(elements.iter().copied().zip(types.iter().copied()));
                self.store.tuple(&types)
            }
            Pattern::List(elements) => {
                let (element, list) = self.list_parts(expected);
                parts.extend(elements.iter().map(|pattern| (*pattern, element)));
                list
            }
            Pattern::Cons { head, tail } => {
                let (element, list) = self.list_parts(expected);
                parts.extend([(*head, element), (*tail, list)]);
                list
            }
            Pattern::Record(fields) => self.record_pattern(fields, &mut parts),
            Pattern::Constructor { name, arguments } => {
                self.constructor_pattern(pattern, **name, arguments, &mut parts)
            }
        };
        let fits = self.expect(span, expected, found, because);
        for (part, ty) in parts {
            stack::grow(|| self.check_pattern(part, if fits { ty } else { Type::ERROR }, because, binders));
        }
    }

    fn list_parts(&mut self, expected: Type) -> (Type, Type) {
        if let Shape::List(element) = self.store.shape(expected) {
            return (element, expected);
        }
        let element = self.fresh();
        (element, self.store.list(element))
    }

    /// A record pattern needs only the fields that it names.
    fn record_pattern(&mut self, fields: &[Field<PatternId>], parts: &mut impl Extend<(PatternId, Type)>) -> Type {
        if !self.distinct("field", fields.iter().map(|field| field.name)) {
            let mut firsts = rustc_hash::FxHashSet::default();
            parts.extend(
                fields.iter().filter(|field| firsts.insert(field.name.symbol)).map(|field| (field.value, Type::ERROR)),
            );
            return Type::ERROR;
        }
        let types: Vec<_> = fields.iter().map(|field| (field.name.symbol, self.fresh())).collect();
        parts.extend(fields.iter().zip(&types).map(|(field, (_, ty))| (field.value, *ty)));
        let rest = self.fresh();
        self.store.record(types, rest)
    }

    /// A constructor pattern has a pattern for each argument.
    fn constructor_pattern(
        &mut self,
        pattern: PatternId,
        name: Qualified,
        arguments: &[PatternId],
        parts: &mut impl Extend<(PatternId, Type)>,
    ) -> Type {
        let span = self.tree.span(pattern);
        let mut ty = Type::ERROR;
        if let Some(constructor) = self.lookup_constructor(name) {
            self.facts.pattern_resolutions.insert(pattern, Resolution::Constructor(constructor));
            let (expected, found) = (self.facts.constructor(constructor).arity, arguments.len());
            ty = if expected == found {
                self.instantiate(self.constructor_types[constructor], span)
            } else {
                self.error(span, PatternProblem::ConstructorArguments { name: name.name.span, expected, found })
            };
        }
        for &argument in arguments {
            let field;
            (field, ty) = match self.store.shape(ty) {
                Shape::Function { parameter, result, .. } => (parameter, result),
                _ => (Type::ERROR, Type::ERROR),
            };
            parts.extend([(argument, field)]);
        }
        ty
    }

    /// Checks a parameter or the target of a `let`: it may be deferred, and must always match.
    pub(super) fn check_binding_pattern(
        &mut self,
        pattern: PatternId,
        ty: Type,
        because: Because,
        binders: &mut Binders,
    ) {
        if let Some(binder) = self.tree.sole_binder(pattern).filter(|_| self.tree.is_deferred(pattern))
            && let Pattern::Bind(name) = self.tree[binder]
        {
            let mut layer = pattern;
            while let Pattern::Bracketed { inner, annotation } = self.tree[layer] {
                let annotated = annotation.map_or(ty, |annotation| self.annotation(annotation));
                self.expect(self.tree.span(layer), ty, annotated, because);
                layer = inner;
            }
            self.facts.pattern_types[pattern] = ty;
            self.facts.pattern_types[binder] = ty;
            return binders.push(Bound { name, binder, kind: ValueKind::Deferred });
        }
        let mistakes = self.mistakes();
        self.check_pattern(pattern, ty, because, binders);
        if self.mistakes() == mistakes && !matching::is_plainly_total(self.tree, pattern) {
            let problem = match self.compile(&[Clause { alternatives: &[pattern], guarded: false }]) {
                Some(outcome) => {
                    if outcome.has_choices {
                        self.facts.binding_trees.insert(pattern, outcome.tree);
                    }
                    outcome.missing.into_iter().next().map(|case| PatternProblem::Refutable { case: case.example })
                }
                None => Some(PatternProblem::TooLarge),
            };
            if let Some(problem) = problem {
                self.error(self.tree.span(pattern), problem);
            }
        }
    }

    /// Checks parameters, against their types if those are known, and brings them into scope.
    pub(super) fn bind_parameters(&mut self, parameters: &[PatternId], known: Option<(&[Type], Because)>) -> Parts {
        let (types, binders) = self.check_parameters(parameters, known);
        self.bring_into_scope(&binders);
        types
    }

    pub(super) fn check_parameters(
        &mut self,
        parameters: &[PatternId],
        known: Option<(&[Type], Because)>,
    ) -> (Parts, Binders) {
        let (mut types, mut binders) = (Parts::new(), Binders::new());
        for (index, &parameter) in parameters.iter().enumerate() {
            let (ty, because) = known
                .map_or_else(|| (self.fresh(), Because::Matched(None)), |(types, because)| (types[index], because));
            let first = binders.len();
            self.check_binding_pattern(parameter, ty, because, &mut binders);
            // `λx x. x` is `λx. λx. x`, so only a repeat within one pattern is a mistake.
            self.distinct_binders(&binders[first..]);
            types.push(ty);
        }
        (types, binders)
    }

    pub(super) fn distinct_binders(&mut self, binders: &[Bound]) {
        let tree = self.tree;
        self.distinct("name", binders.iter().map(|bound| Name { symbol: bound.name, span: tree.span(bound.binder) }));
    }

    pub(super) fn bring_into_scope(&mut self, binders: &[Bound]) {
        for &Bound { name, binder, kind } in binders {
            let ty = self.facts.pattern_types[binder];
            self.values.insert(name, Meaning::Value { ty, resolution: Resolution::Local(binder), kind });
        }
    }

    /// Every pattern has the type of the scrutinee, and every body the type of the whole.
    pub(super) fn visit_match(
        &mut self,
        whole: ExprId,
        scrutinee: ExprId,
        arms: &[Arm],
        expectation: Expectation,
    ) -> Type {
        let matched = self.infer(scrutinee);
        let matched = if let Shape::Error = self.store.shape(matched) { self.fresh() } else { matched };
        let mistakes = self.mistakes();
        let because = Because::Matched(Some(scrutinee));
        let binders: Vec<Binders> =
            arms.iter().map(|arm| self.check_alternatives(&arm.alternatives, matched, because)).collect();
        if self.mistakes() == mistakes {
            self.check_coverage(whole, scrutinee, arms);
        }
        let (mut expectation, mut agreed) = (expectation, true);
        for (arm, binders) in arms.iter().zip(binders) {
            self.scoped(|checker| {
                checker.bring_into_scope(&binders);
                if let Some(guard) = arm.guard {
                    checker.check(guard, Type::BOOL, Because::Guard(guard));
                }
                match expectation {
                    Some((result, because)) => {
                        agreed &= checker.check_sibling(arm.body, result, because) != Type::ERROR
                    }
                    None => expectation = Some((checker.infer(arm.body), Because::OtherArm(arm.body))),
                }
            });
        }
        expectation.filter(|_| agreed).map_or(Type::ERROR, |(result, _)| result)
    }

    /// Alternatives bind the same names, at the same types. Those of the first stand for all.
    fn check_alternatives(&mut self, alternatives: &[PatternId], matched: Type, because: Because) -> Binders {
        let (mut shared, mistakes) = (Binders::new(), self.mistakes());
        for (index, &alternative) in alternatives.iter().enumerate() {
            let mut own = Binders::new();
            self.check_pattern(alternative, matched, because, &mut own);
            if self.mistakes() == mistakes {
                self.distinct_binders(&own);
            }
            // After a mistake, what the patterns bind says nothing more.
            if index == 0 || self.mistakes() > mistakes {
                shared.extend(own);
                continue;
            }
            let lacking = |these: &Binders, those: &Binders| {
                these.iter().copied().find(|a| those.iter().all(|b| a.name != b.name))
            };
            let uneven = lacking(&shared, &own)
                .map(|bound| (alternative, bound))
                .or(lacking(&own, &shared).map(|bound| (alternatives[0], bound)));
            if let Some((pattern, bound)) = uneven {
                self.error(
                    self.tree.span(pattern),
                    PatternProblem::UnevenAlternatives { binder: self.tree.span(bound.binder) },
                );
            }
            for bound in own {
                let Some(first) = shared.iter().find(|first| first.name == bound.name).map(|first| first.binder) else {
                    shared.push(bound);
                    continue;
                };
                let [expected, found] = [first, bound.binder].map(|binder| self.facts.pattern_types[binder]);
                self.expect(self.tree.span(bound.binder), expected, found, Because::OtherAlternative(first));
                self.facts.pattern_resolutions.insert(bound.binder, Resolution::Local(first));
            }
        }
        shared
    }
}
