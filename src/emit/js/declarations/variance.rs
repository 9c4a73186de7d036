//! Whether a type gives values of its parameter, takes them, or both.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use crate::ir::Program;
use crate::types::{Node, TypeName};

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Variance {
    pub gives: bool,
    pub takes: bool,
}

impl Variance {
    pub const GIVES: Self = Self { gives: true, takes: false };
    pub const TAKES: Self = Self { gives: false, takes: true };

    /// That of a place which has the variance `inner` within this one.
    pub fn then(self, inner: Self) -> Self {
        Self {
            gives: (self.gives && inner.gives) || (self.takes && inner.takes),
            takes: (self.gives && inner.takes) || (self.takes && inner.gives),
        }
    }
}

/// For each type that has been asked about, and each that those mention.
pub struct Variances<'p> {
    program: &'p Program,
    known: IndexMap<*const TypeName, (Arc<TypeName>, Vec<Variance>)>,
}

impl<'p> Variances<'p> {
    pub fn new(program: &'p Program) -> Self {
        Self { program, known: IndexMap::new() }
    }

    /// The least fixed point, over the types that are new.
    pub fn of(&mut self, name: &Arc<TypeName>) -> Vec<Variance> {
        let first = self.known.len();
        self.so_far(name);
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            let mut index = first;
            while let Some((_, (name, old))) = self.known.get_index(index) {
                let (name, old) = (name.clone(), old.clone());
                self.known[index].1 = self.by_constructors(&name);
                (has_changed, index) = (has_changed || self.known[index].1 != old, index + 1);
            }
        }
        self.so_far(name)
    }

    fn so_far(&mut self, name: &Arc<TypeName>) -> Vec<Variance> {
        let unused = || (name.clone(), vec![Variance::default(); name.arity]);
        self.known.entry(Arc::as_ptr(name)).or_insert_with(unused).1.clone()
    }

    fn by_constructors(&mut self, name: &Arc<TypeName>) -> Vec<Variance> {
        let mut found = vec![Variance::default(); name.arity];
        for constructor in &self.program.types.data(name).declaration.constructors {
            let (arguments, parameters) = constructor.scheme.split_constructor(constructor.arity);
            let mut pending: Vec<_> = arguments.into_iter().map(|argument| (argument, Variance::GIVES)).collect();
            let mut seen = FxHashSet::default();
            while let Some(place @ (node, variance)) = pending.pop() {
                match &constructor.scheme[node] {
                    _ if !seen.insert(place) => {}
                    _ if let Some(index) = parameters.iter().position(|&parameter| parameter == node) => {
                        found[index].gives |= variance.gives;
                        found[index].takes |= variance.takes;
                    }
                    Node::Function { parameter, result, .. } => {
                        pending.extend([(*parameter, variance.then(Variance::TAKES)), (*result, variance)])
                    }
                    Node::Data(other, parts) => pending
                        .extend(parts.iter().zip(self.so_far(other)).map(|(part, own)| (*part, variance.then(own)))),
                    other => pending.extend(other.parts().into_iter().map(|part| (part, variance))),
                }
            }
        }
        found
    }
}
