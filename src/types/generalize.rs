//! Generalisation and instantiation. Levels say which variables a `let` owns, so neither looks at
//! the environment, and both pass over any part of a type that has none of those variables.

use smallvec::SmallVec;

use super::module::{TypeArgument, TypeHandle};
use super::store::{Level, Parts, Shape, Store, Type};
use crate::arena::Id;
use crate::stack;

/// Which of its own variables a `let` generalises, from the most to the fewest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Generalize {
    /// The right side is a function, so it can be compiled again for each type.
    Everything,
    /// The right side is a value that is compiled once, so a constrained variable needs one type.
    AllButConstrained,
    /// Evaluating the right side may also make a `var`, which all uses would share.
    AllButConstrainedOrImperative,
}

impl Generalize {
    fn covers(self, is_constrained: bool, is_imperative: bool) -> bool {
        match self {
            Self::Everything => true,
            Self::AllButConstrained => !is_constrained,
            Self::AllButConstrainedOrImperative => !is_constrained && !is_imperative,
        }
    }
}

impl Store {
    /// Makes the variables of `ty` that are deeper than `level` generic. Says whether one of them is constrained.
    pub fn generalize(&mut self, ty: Type, level: Level, which: Generalize) -> bool {
        let (ty, shape) = self.resolve(ty);
        let info = &mut self.info[ty];
        if info.level <= level || info.level == Level::GENERIC {
            return false;
        }
        match shape {
            Shape::Number(_) => {
                info.level = level;
                false
            }
            Shape::Variable | Shape::Rigid(_) | Shape::Constrained(..) => {
                let is_constrained = matches!(shape, Shape::Constrained(..)) || info.marks.data;
                let is_generic = which.covers(is_constrained, info.marks.imperative);
                info.level = if is_generic { Level::GENERIC } else { level };
                is_generic && is_constrained
            }
            _ => {
                let parts = self.parts_of(shape).into_iter();
                let found =
                    stack::grow(|| parts.fold(false, |found, part| self.generalize(part, level, which) | found));
                (self.info[ty].level, self.info[ty].size) = self.measure(shape);
                found
            }
        }
    }

    /// A copy of `ty` with a fresh variable for each generic one.
    pub fn instantiate(&mut self, ty: Type, level: Level) -> Type {
        self.instantiated.clear();
        self.copy(ty, level, self.next_type())
    }

    /// The types that the latest instantiation has put in place of constrained variables.
    pub fn take_type_arguments(&mut self) -> SmallVec<[TypeArgument; 1]> {
        let copies = std::mem::take(&mut self.instantiated);
        let argument = |(variable, ty): (Type, Type)| TypeArgument {
            variable: self.origins.get(&variable).copied().unwrap_or(variable.index()),
            domains: self.shape(variable).domains(),
            ty: TypeHandle(ty),
        };
        copies.into_iter().map(argument).collect()
    }

    fn copy(&mut self, ty: Type, level: Level, first_copy: Type) -> Type {
        let copy = self.copy_class(ty, level, first_copy);
        let Some(alias) = self.alias_of(ty) else { return copy };
        if copy < first_copy {
            return ty;
        }
        if self.info[ty].copy < first_copy {
            let (name, arguments) = self.alias(alias);
            let arguments =
                stack::grow(|| arguments.into_iter().map(|part| self.copy(part, level, first_copy)).collect());
            self.info[ty].copy = self.aliased(copy, name, arguments);
        }
        self.info[ty].copy
    }

    #[inline]
    fn copy_class(&mut self, ty: Type, level: Level, first_copy: Type) -> Type {
        let (ty, shape) = self.resolve(ty);
        let info = self.info[ty];
        if info.level != Level::GENERIC {
            return ty;
        }
        if info.copy >= first_copy {
            return info.copy;
        }
        let copy = if let Shape::Variable | Shape::Rigid(_) = shape {
            let variable = self.variable(level, info.marks);
            self.instantiated.extend(info.marks.data.then_some((ty, variable)));
            variable
        } else if let Shape::Constrained(domains, _) = shape {
            let number = self.number(domains, level);
            self.info[number].marks = info.marks;
            self.instantiated.push((ty, number));
            number
        } else if let Shape::Function { parameter, result, deferred } = shape {
            // Most of what is copied is arrows, which need no list of parts.
            let mut copy = |part| self.copy(part, level, first_copy);
            let (parameter, result) = stack::grow(|| (copy(parameter), copy(result)));
            self.function(parameter, deferred, result)
        } else {
            let parts: Parts = stack::grow(|| {
                self.parts_of(shape).into_iter().map(|part| self.copy(part, level, first_copy)).collect()
            });
            self.rebuild(shape, &parts)
        };
        self.info[ty].copy = copy;
        copy
    }
}
