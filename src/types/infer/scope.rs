//! A scope that is never cloned: one slot for each symbol, and a trail to undo shadowing.

use crate::syntax::Symbol;

pub struct Scope<T> {
    slots: Vec<Option<T>>,
    trail: Vec<(Symbol, Option<T>)>,
}

/// A point to which a [`Scope`] can go back.
pub struct Mark(usize);

impl<T> Default for Scope<T> {
    fn default() -> Self {
        Self { slots: Vec::new(), trail: Vec::new() }
    }
}

impl<T> Scope<T> {
    pub fn get(&self, name: Symbol) -> Option<&T> {
        self.slots.get(name.index())?.as_ref()
    }

    pub fn get_mut(&mut self, name: Symbol) -> Option<&mut T> {
        self.slots.get_mut(name.index())?.as_mut()
    }

    pub fn insert(&mut self, name: Symbol, value: T) {
        if name.index() >= self.slots.len() {
            self.slots.resize_with(name.index() + 1, || None);
        }
        self.trail.push((name, self.slots[name.index()].replace(value)));
    }

    pub fn mark(&self) -> Mark {
        Mark(self.trail.len())
    }

    pub fn restore(&mut self, mark: Mark) {
        for (name, shadowed) in self.trail.drain(mark.0..).rev() {
            self.slots[name.index()] = shadowed;
        }
    }

    /// Every name in scope, some more than once.
    pub fn names(&self) -> impl Iterator<Item = Symbol> {
        self.trail.iter().map(|(name, _)| *name)
    }
}
