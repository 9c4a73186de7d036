//! Remembers which types were written as an alias, so that messages can call them that.
//!
//! The name is on one key of a type's class, and never on its root. Unification sees only roots, so
//! a name changes no result; and it stays with the annotation that has it, so one `alias Id = Nat`
//! does not rename every number.

use std::sync::Arc;

use super::store::{AliasId, Level, Marks, Parts, Shape, Store, Type};

impl Store {
    /// `body`, known as `name` applied to `arguments`. Each of those must be a part of it, or a
    /// type could come to be an argument of its own name.
    pub fn aliased(&mut self, body: Type, name: Arc<str>, arguments: Parts) -> Type {
        let (root, shape) = self.resolve(body);
        if let Shape::Variable | Shape::Rigid(_) | Shape::Number(_) | Shape::Constrained(..) | Shape::Error = shape {
            return body;
        }
        let key = self.variable(Level::GROUND, Marks::default());
        self.merge(key, root, self.info[root]);
        *self.alias_ids.entry(key) = Some(self.aliases.push((name, arguments)));
        key
    }

    #[inline]
    pub(super) fn alias_of(&self, key: Type) -> Option<AliasId> {
        *self.alias_ids.get(key)?
    }

    pub(super) fn alias(&self, id: AliasId) -> (Arc<str>, Parts) {
        self.aliases[id].clone()
    }

    /// A variable that has just been bound to `ty` is called what that is.
    #[inline]
    pub(super) fn inherit_alias(&mut self, variable: Type, ty: Type) {
        if let Some(alias) = self.alias_of(ty)
            && self.resolve(variable).0 != variable
        {
            *self.alias_ids.entry(variable) = Some(alias);
        }
    }
}
