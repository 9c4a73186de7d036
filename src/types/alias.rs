//! Remembers which types were written as an alias, so that people can be shown that name.
//!
//! The name is on one key of a type's class. Unification sees only roots, so a name changes no result; and it
//! stays with the annotation that has it, so one `alias Id = Nat` does not rename every number.
//!
//! A variable takes the name of the key that it is bound to. That misses a record whose type is inferred
//! field by field before it meets the alias, so each definition ends by naming those.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Declaration;
use super::store::{AliasId, Level, Marks, Parts, Shape, Store, Type};
use crate::arena::Id;
use crate::stack;

impl Store {
    /// `body`, known as `name` applied to `arguments`. Each of those must be a smaller part of it, or a
    /// type could come to be an argument of its own name.
    pub fn aliased(&mut self, body: Type, name: Arc<Declaration>, arguments: Parts) -> Type {
        let (root, shape) = self.resolve(body);
        if let Shape::Variable | Shape::Rigid(_) | Shape::Number(_) | Shape::Constrained(..) | Shape::Error = shape {
            return body;
        }
        let (key, alias) = (self.variable(Level::GROUND, Marks::default()), self.aliases.push((name, arguments)));
        if let Shape::Record { .. } = shape {
            self.record_aliases.insert(key, Some(alias));
        }
        self.merge(key, root, self.info[root]);
        *self.alias_ids.entry(key) = Some(alias);
        key
    }

    #[inline]
    pub(super) fn alias_of(&self, key: Type) -> Option<AliasId> {
        *self.alias_ids.get(key)?
    }

    pub(super) fn alias(&self, id: AliasId) -> (Arc<Declaration>, Parts) {
        self.aliases[id].clone()
    }

    fn are_one_alias(&self, a: AliasId, b: AliasId) -> bool {
        Arc::ptr_eq(&self.aliases[a].0, &self.aliases[b].0)
    }

    /// A variable that has just been bound to `ty` is called what that is. A root stands for its whole class, so it
    /// neither gives a name nor takes one.
    #[inline]
    pub(super) fn inherit_alias(&mut self, variable: Type, ty: Type) {
        if let Some(alias) = self.alias_of(ty)
            && ![variable, ty].contains(&self.resolve(variable).0)
        {
            *self.alias_ids.entry(variable) = Some(alias);
        }
    }

    /// The type of arithmetic on two operands of one type. It has a name only if they agree on it, since a
    /// `Count` times a `Price` is no `Count`.
    #[inline]
    pub fn with_shared_alias(&mut self, left: Type, right: Type) -> Type {
        match self.alias_of(left) {
            Some(own) if !self.alias_of(right).is_some_and(|other| self.are_one_alias(own, other)) => {
                self.resolve(left).0
            }
            _ => left,
        }
    }

    /// Gives the class that the roots `left` and `right` have just become the aliases of both.
    pub(super) fn merge_record_aliases(&mut self, left: Type, right: Type) {
        let (root, both) = (self.resolve(left).0, [left, right].map(|old| self.record_aliases.remove(&old)));
        both.into_iter().flatten().for_each(|alias| self.add_record_alias(root, alias));
    }

    /// Gives `root` the alias of the equal record `other`, with which it cannot be merged.
    pub(super) fn borrow_record_alias(&mut self, root: Type, other: Type) {
        if let Some(&alias) = self.record_aliases.get(&other)
            && let Shape::Record { .. } = self.shape(root)
        {
            self.add_record_alias(root, alias);
        }
    }

    fn add_record_alias(&mut self, root: Type, added: Option<AliasId>) {
        let agrees = |known: Option<AliasId>| known.zip(added).is_some_and(|(a, b)| self.are_one_alias(a, b));
        let only = added.filter(|_| self.record_aliases.get(&root).is_none_or(|&known| agrees(known)));
        if only.is_none() && self.alias_of(root).is_some() {
            self.alias_ids[root] = None;
        }
        self.record_aliases.insert(root, only);
    }

    /// Follows the generalisation of a `let` at `level`, which has used the aliases from the one numbered `first` on.
    /// Equal records are not always merged, so an argument may be a twin of a part, which generalisation has not reached.
    /// An instance would then keep that argument's old variables.
    pub fn generalize_alias_arguments(&mut self, first: usize, level: Level) {
        let mut seen = FxHashSet::default();
        for alias in (first..self.aliases.count()).map(AliasId::from_index) {
            self.aliases[alias]
                .1
                .clone()
                .into_iter()
                .for_each(|argument| _ = self.mark_generic(argument, level, &mut seen));
        }
    }

    /// Marks each structure in `ty` that holds a generic variable, and gives whether `ty` does.
    fn mark_generic(&mut self, ty: Type, level: Level, seen: &mut FxHashSet<Type>) -> bool {
        let (root, shape) = self.resolve(ty);
        if self.info[root].level > level && self.info[root].level != Level::GENERIC && seen.insert(root) {
            let parts = self.parts_of(shape).into_iter();
            if stack::grow(|| parts.fold(false, |found, part| self.mark_generic(part, level, seen) | found)) {
                self.info[root].level = Level::GENERIC;
            }
        }
        self.info[root].level == Level::GENERIC
    }

    pub fn alias_count(&self) -> usize {
        self.aliases.count()
    }

    /// Names each record from `first` on that has been unified with one alias, and with no other.
    pub fn name_records(&mut self, first: Type) {
        if self.record_aliases.is_empty() {
            return;
        }
        for key in (first.index()..self.info.count()).map(Type::from_index) {
            if let (root, Shape::Record { .. }) = self.resolve(key)
                && let Some(&Some(alias)) = self.record_aliases.get(&root)
            {
                self.alias_ids.entry(key).get_or_insert(alias);
            }
        }
    }
}
