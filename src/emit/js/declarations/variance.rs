//! Whether a type gives values of its parameter, takes them, or both.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use crate::ir::{DataId, Program, Type};

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Variance {
    pub gives: bool,
    pub takes: bool,
}

impl Variance {
    pub const GIVES: Self = Self { gives: true, takes: false };
    pub const TAKES: Self = Self { gives: false, takes: true };
    pub const BOTH: Self = Self { gives: true, takes: true };

    /// The variance of a position that has the variance `inner` within a position of this variance.
    pub fn then(self, inner: Self) -> Self {
        Self {
            gives: (self.gives && inner.gives) || (self.takes && inner.takes),
            takes: (self.gives && inner.takes) || (self.takes && inner.gives),
        }
    }
}

/// The variances of the parameters of each type that has been asked about, and of each that those mention.
pub struct Variances<'p> {
    program: &'p Program,
    known: IndexMap<DataId, Vec<Variance>>,
}

impl<'p> Variances<'p> {
    pub fn new(program: &'p Program) -> Self {
        Self { program, known: IndexMap::new() }
    }

    /// Types can be recursive, so this revisits those that are new until no variance changes.
    pub fn of(&mut self, data: DataId) -> Vec<Variance> {
        let first = self.known.len();
        self.so_far(data);
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            let mut index = first;
            while let Some((&data, _)) = self.known.get_index(index) {
                let found = self.by_constructors(data);
                has_changed |= std::mem::replace(&mut self.known[index], found.clone()) != found;
                index += 1;
            }
        }
        self.so_far(data)
    }

    fn so_far(&mut self, data: DataId) -> Vec<Variance> {
        let unused = || vec![Variance::default(); self.program.types[data].name().arity];
        self.known.entry(data).or_insert_with(unused).clone()
    }

    fn by_constructors(&mut self, data: DataId) -> Vec<Variance> {
        let (program, mut found, mut seen) = (self.program, self.so_far(data), FxHashSet::default());
        let arguments = program.types[data].tags().flat_map(|tag| &program[tag].arguments);
        let mut pending: Vec<_> = arguments.map(|&argument| (argument, Variance::GIVES)).collect();
        while let Some(place @ (ty, variance)) = pending.pop() {
            match &program.types[ty] {
                _ if !seen.insert(place) => {}
                &Type::Variable { index, .. } => {
                    found[index as usize].gives |= variance.gives;
                    found[index as usize].takes |= variance.takes;
                }
                &Type::Function { parameter, result, .. } => {
                    pending.extend([(parameter, variance.then(Variance::TAKES)), (result, variance)])
                }
                Type::Data(other, parts) => {
                    pending.extend(parts.iter().zip(self.so_far(*other)).map(|(part, own)| (*part, variance.then(own))))
                }
                other => pending.extend(other.parts().into_iter().map(|part| (part, variance))),
            }
        }
        found
    }
}
