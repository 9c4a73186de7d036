//! Unification, with the occurs check, levels, and the marks for equality, `data` and state.

use std::ops::Range;

use super::store::{Info, Level, Marks, Parts, Shape, Store, Type};
use crate::diagnostic::{Incomparable, NotData};
use crate::stack;
use crate::syntax::Symbol;

/// Why two types do not unify.
pub struct Failure {
    pub conflict: Conflict,
    /// From the parts in conflict out to the whole types.
    pub path: Vec<Turn>,
}

pub enum Conflict {
    Different {
        expected: Type,
        found: Type,
    },
    Deferral {
        expected_deferred: bool,
    },
    /// One record has `label` and the other cannot have it.
    Field {
        label: Symbol,
        is_missing: bool,
    },
    Infinite {
        variable: Type,
        container: Type,
    },
    NotComparable {
        culprit: Type,
        kind: Incomparable,
    },
    NotData {
        culprit: Type,
        kind: NotData,
    },
    Escape {
        rigid: Type,
    },
}

/// A step from a type to one of its parts.
#[derive(Clone, Copy)]
pub enum Turn {
    Parameter,
    Result,
    Elements,
    Component(usize),
    Argument(usize),
    Field(Symbol),
}

pub type Outcome = Result<(), Box<Failure>>;

pub(super) fn fail(conflict: Conflict) -> Outcome {
    Err(Box::new(Failure { conflict, path: Vec::new() }))
}

impl Store {
    pub fn unify(&mut self, expected: Type, found: Type) -> Outcome {
        let keys = (expected, found);
        let ((expected, expected_shape), (found, found_shape)) = (self.resolve(expected), self.resolve(found));
        if expected == found {
            return Ok(());
        }
        let clash = Conflict::Different { expected, found };
        match (expected_shape, found_shape) {
            (Shape::Variable, _) => self.bind(expected, found).map(|()| self.inherit_alias(keys.0, keys.1)),
            (_, Shape::Variable) => self.bind(found, expected).map(|()| self.inherit_alias(keys.1, keys.0)),
            (Shape::Error, _) | (_, Shape::Error) => {
                self.errors_met += 1;
                Ok(())
            }
            (Shape::Number(domains), _) => self.decide(expected, domains, (found, found_shape), clash),
            (_, Shape::Number(domains)) => self.decide(found, domains, (expected, expected_shape), clash),
            // They are not merged, since one may be there only by default.
            (Shape::Base(a), Shape::Base(b)) if a == b => Ok(()),
            _ => {
                let errors_met = self.errors_met;
                stack::grow(|| self.unify_parts((expected, expected_shape), (found, found_shape)))?;
                // An error unifies with a type without becoming it, and merging two types that
                // differ could tie a cycle.
                if self.errors_met == errors_met {
                    self.join(expected, found);
                }
                Ok(())
            }
        }
    }

    fn unify_parts(&mut self, (expected, left): (Type, Shape), (found, right): (Type, Shape)) -> Outcome {
        let turn: fn(usize) -> Turn = match (left, right) {
            (Shape::Record { .. } | Shape::NoFields, Shape::Record { .. } | Shape::NoFields) => {
                return self.unify_rows(expected, found);
            }
            (Shape::Function { deferred: a, .. }, Shape::Function { deferred: b, .. }) if a != b => {
                return fail(Conflict::Deferral { expected_deferred: a });
            }
            (Shape::Function { .. }, Shape::Function { .. }) => {
                |index| if index == 0 { Turn::Parameter } else { Turn::Result }
            }
            (Shape::List(_), Shape::List(_)) => |_| Turn::Elements,
            (Shape::Tuple(a), Shape::Tuple(b)) if a.len == b.len => Turn::Component,
            (Shape::Data(a, _), Shape::Data(b, _)) if a == b => Turn::Argument,
            _ => return fail(Conflict::Different { expected, found }),
        };
        for (index, (a, b)) in self.parts_of(left).into_iter().zip(self.parts_of(right)).enumerate() {
            let traits = if let Shape::Data(name, _) = left { self.name(name).traits.get() } else { None };
            if traits.is_some_and(|traits| traits.is_row[index]) {
                self.unify_row_arguments(turn(index), a, b)?;
            } else {
                self.unify_at(turn(index), a, b)?;
            }
        }
        Ok(())
    }

    pub(super) fn unify_at(&mut self, turn: Turn, expected: Type, found: Type) -> Outcome {
        self.unify(expected, found).map_err(|mut failure| {
            failure.path.push(turn);
            failure
        })
    }

    /// Merges two structures whose parts have been unified.
    fn join(&mut self, left: Type, right: Type) {
        let ((mut left, left_shape), (mut right, right_shape)) = (self.resolve(left), self.resolve(right));
        let first_run = |shape| match shape {
            Shape::Record { fields, .. } => Some(fields.len),
            Shape::NoFields => Some(0),
            _ => None,
        };
        let runs = [left_shape, right_shape].map(first_run);
        if left == right {
            return;
        }
        // A row is flattened before it is unified, so a record can be equal to its own rest.
        if runs.contains(&Some(0)) {
            let (empty, other) = if runs[0] == Some(0) { (left, right) } else { (right, left) };
            return self.borrow_record_alias(empty, other);
        }
        let info = Info { level: self.info[left].level.min(self.info[right].level), ..self.info[left] };
        // A wide record keeps its one run, and not the pieces that this use has cut it into.
        if runs[0] < runs[1] {
            (left, right) = (right, left);
        }
        self.merge(left, right, info);
    }

    /// Makes the root `variable` stand for the root `ty`.
    pub(super) fn bind(&mut self, variable: Type, ty: Type) -> Outcome {
        let own = self.info[variable];
        self.visit += 1;
        self.adopt(ty, variable, own.level).map_err(|rigid| {
            let conflict =
                rigid.map_or(Conflict::Infinite { variable, container: ty }, |rigid| Conflict::Escape { rigid });
            Box::new(Failure { conflict, path: Vec::new() })
        })?;
        if own.marks.data {
            self.require_data(ty)?;
        } else if own.marks.equality {
            self.require_equality(ty)?;
        }
        if own.marks.imperative {
            self.mark_imperative(ty);
        }
        self.link(variable, ty);
        Ok(())
    }

    /// Whether `ty` is one of the `fresh` variables of an instance, and has not become part of any
    /// other type. Such a variable cannot occur in the type of an argument.
    pub fn is_untouched(&mut self, ty: Type, fresh: &Range<Type>) -> bool {
        let (root, shape) = self.resolve(ty);
        let info = self.info[root];
        matches!(shape, Shape::Variable) && fresh.contains(&root) && info.visit == 0 && info.marks == Marks::default()
    }

    /// Binds a variable without any check, which is only right if it has passed them or is untouched.
    pub fn link(&mut self, variable: Type, ty: Type) {
        let (left, right) = (self.resolve(variable).0, self.resolve(ty).0);
        self.merge(left, right, Info { visit: self.visit, ..self.info[right] });
        self.inherit_alias(variable, ty);
    }

    /// The occurs check, which also brings the variables of `ty` out to `level`. It fails with
    /// the rigid variable that cannot move, or with `None` if `variable` occurs.
    fn adopt(&mut self, ty: Type, variable: Type, level: Level) -> Result<(), Option<Type>> {
        let (ty, shape) = self.resolve(ty);
        let info = &mut self.info[ty];
        if info.level < level || std::mem::replace(&mut info.visit, self.visit) == self.visit {
            return Ok(());
        }
        match shape {
            Shape::Variable | Shape::Number(_) if ty == variable => return Err(None),
            Shape::Variable | Shape::Number(_) => info.level = level,
            Shape::Rigid(_) | Shape::Constrained(..) if info.level > level => return Err(Some(ty)),
            Shape::Rigid(_) | Shape::Constrained(..) => {}
            _ => {
                stack::grow(|| {
                    self.parts_of(shape).into_iter().try_for_each(|part| self.adopt(part, variable, level))
                })?;
                (self.info[ty].level, self.info[ty].size) = self.measure(shape);
            }
        }
        Ok(())
    }

    /// Demands that values of `ty` hold no function and no array.
    pub fn require_equality(&mut self, ty: Type) -> Outcome {
        let (ty, shape) = self.resolve(ty);
        if self.info[ty].marks.equality {
            return Ok(());
        }
        if let Some(kind) = self.obstacle_to_equality(shape) {
            return fail(Conflict::NotComparable { culprit: ty, kind });
        }
        stack::grow(|| self.held_parts(shape).into_iter().try_for_each(|part| self.require_equality(part)))?;
        self.info[ty].marks.equality = true;
        Ok(())
    }

    /// Why a node that is not marked as having equality cannot have it, whatever its parts are.
    pub(super) fn obstacle_to_equality(&self, shape: Shape) -> Option<Incomparable> {
        match shape {
            Shape::Function { .. } => Some(Incomparable::Function),
            Shape::Rigid(_) => Some(Incomparable::Variable),
            Shape::Data(name, _) => self.name(name).traits.get()?.obstacle,
            _ => None,
        }
    }

    /// The parts of a type, without the type arguments that no value of it holds.
    pub(super) fn held_parts(&self, shape: Shape) -> Parts {
        let mut parts = self.parts_of(shape);
        if let Shape::Data(name, _) = shape
            && let Some(traits) = self.name(name).traits.get()
        {
            let mut held = traits.holds_parameter.iter();
            parts.retain(|_| held.next() == Some(&true));
        }
        parts
    }

    /// Marks the variables of `ty` as occurring in the type of a `var` or an array (Tofte, 1990).
    pub fn mark_imperative(&mut self, ty: Type) {
        let (ty, shape) = self.resolve(ty);
        let info = &mut self.info[ty];
        if info.level != Level::GROUND && !std::mem::replace(&mut info.marks.imperative, true) {
            stack::grow(|| self.parts_of(shape).into_iter().for_each(|part| self.mark_imperative(part)));
        }
    }
}
