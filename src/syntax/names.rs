//! Interned text. Each module has its own table, so symbols are dense and can index a vector.

use std::hash::BuildHasher;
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
    /// Sized for a source of so many bytes, since growing a large table reads every name again.
    pub fn for_source(bytes: usize) -> Self {
        const BYTES_PER_NAME: usize = 100;
        Self(Rodeo::with_capacity_and_hasher(Capacity::for_strings(bytes / BYTES_PER_NAME), FxBuildHasher))
    }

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

/// The symbols of short names seen lately. Most names repeat within a few lines, and this stays in
/// the processor's cache when the table of a large file does not.
pub struct RecentNames([Option<(u64, Symbol)>; 256]);

impl Default for RecentNames {
    fn default() -> Self {
        Self([None; 256])
    }
}

impl RecentNames {
    #[inline]
    pub fn get_or_insert_with(&mut self, name: &str, intern: impl FnOnce() -> Symbol) -> Symbol {
        if name.len() > size_of::<u64>() {
            return intern();
        }
        // No name has a zero byte, so its bytes as a number identify it.
        let key = name.bytes().fold(0, |key, byte| key << 8 | u64::from(byte));
        match &mut self.0[usize::from(FxBuildHasher.hash_one(key) as u8)] {
            Some((known, symbol)) if *known == key => *symbol,
            slot => slot.insert((key, intern())).1,
        }
    }
}
