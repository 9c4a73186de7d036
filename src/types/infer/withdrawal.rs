//! The items of a REPL's entry that did not finish. Code that has run was compiled with the types
//! that they settled, so they are still checked; but their definitions are then taken back.

use rustc_hash::FxHashMap;

use super::Checker;
use super::meaning::TypeMeaning;
use super::scope::Mark;
use crate::source::Span;
use crate::syntax::{Item, Symbol};
use crate::types::{ConstructorId, DependencyId};

/// A withdrawn stretch that is being checked, and what was in scope before it.
pub struct Withdrawal {
    stretch: Span,
    values: Mark,
    constructors: FxHashMap<Symbol, Option<ConstructorId>>,
    types: FxHashMap<Symbol, TypeMeaning>,
    modules: FxHashMap<Symbol, Option<DependencyId>>,
}

impl Checker<'_> {
    /// Closes the `open` stretch if `item` is past it, and opens the one that `item` starts.
    pub(super) fn follow_withdrawals(&mut self, item: &Item, open: &mut Option<Withdrawal>) {
        if let Some(before) = open.take_if(|open| open.stretch.end <= item.span.start) {
            self.values.restore(before.values);
            (self.constructors, self.types, self.modules) = (before.constructors, before.types, before.modules);
        }
        if open.is_none() {
            *open = self.file.withdrawal_at(item.span.start).map(|stretch| Withdrawal {
                stretch,
                values: self.values.mark(),
                constructors: self.constructors.clone(),
                types: self.types.clone(),
                modules: self.modules.clone(),
            });
        }
    }
}
