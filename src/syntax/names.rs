//! Interned text. Each module has its own table, so symbols are dense and can index a vector.

use std::ops::Index;

use lasso::{Capacity, Key, Rodeo, Spur};
use rustc_hash::FxBuildHasher;

/// A name, a string or the digits of a number, within one module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(Spur);

impl Symbol {
    pub fn index(self) -> usize {
        self.0.into_usize()
    }
}

/// The text behind each [`Symbol`].
pub struct Names(Rodeo<Spur, FxBuildHasher>);

impl Default for Names {
    fn default() -> Self {
        Self(Rodeo::with_capacity_and_hasher(Capacity::minimal(), FxBuildHasher))
    }
}

impl Names {
    pub fn intern(&mut self, text: &str) -> Symbol {
        Symbol(self.0.get_or_intern(text))
    }

    /// Interns a number's digits without separators or leading zeros, so that equal numbers are
    /// one symbol.
    pub fn intern_number(&mut self, literal: &str) -> Symbol {
        match literal.trim_start_matches(['0', '_']) {
            "" => self.intern("0"),
            digits if digits.contains('_') => self.intern(&digits.replace('_', "")),
            digits => self.intern(digits),
        }
    }

    pub fn get(&self, text: &str) -> Option<Symbol> {
        self.0.get(text).map(Symbol)
    }

    pub fn iter(&self) -> impl Iterator<Item = (Symbol, &str)> {
        self.0.iter().map(|(key, text)| (Symbol(key), text))
    }
}

impl Index<Symbol> for Names {
    type Output = str;

    fn index(&self, symbol: Symbol) -> &str {
        self.0.resolve(&symbol.0)
    }
}
