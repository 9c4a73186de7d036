//! Generalisation and instantiation. Levels say which variables a `let` owns, so neither looks at
//! the environment, and both pass over any part of a type that has none of those variables.

use super::store::{Level, Parts, Shape, Store, Type};
use crate::stack;

/// Which of its own variables a `let` generalises.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Generalize {
    /// Evaluating the right side makes no `var`, or makes a new one for each use.
    Everything,
    AllButImperative,
}

impl Store {
    /// Makes the variables of `ty` that are deeper than `level` generic.
    pub fn generalize(&mut self, ty: Type, level: Level, which: Generalize) {
        let (ty, shape) = self.resolve(ty);
        let info = &mut self.info[ty];
        if info.level <= level || info.level == Level::GENERIC {
            return;
        }
        if let Shape::Variable | Shape::Rigid(_) | Shape::Overloaded(_) = shape {
            let stays_open = info.marks.imperative && which == Generalize::AllButImperative;
            info.level = if stays_open { level } else { Level::GENERIC };
            return;
        }
        stack::grow(|| self.parts_of(shape).into_iter().for_each(|part| self.generalize(part, level, which)));
        (self.info[ty].level, self.info[ty].size) = self.measure(shape);
    }

    /// A copy of `ty` with a fresh variable for each generic one.
    pub fn instantiate(&mut self, ty: Type, level: Level) -> Type {
        self.copy(ty, level, self.next_type())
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
            self.variable(level, info.marks)
        } else if let Shape::Overloaded(domains) = shape {
            self.number(domains)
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
