//! The modules that a file can see.

use std::sync::{Arc, LazyLock};

use super::Module;
use crate::library::{Part, Prefix};

/// A part of the library. It is checked only if some file uses it, so a variable or a field of the same name costs nothing.
pub struct LazyModule {
    pub part: &'static Part,
    pub module: LazyLock<Arc<Module>>,
}

#[derive(Clone, Default)]
pub struct Environment {
    /// Modules whose members need no prefix. A later one shadows an earlier.
    pub open: Vec<Arc<Module>>,
    pub lazy: &'static [LazyModule],
    /// The module of each `import` in turn, or `None` where loading it has failed.
    pub imports: Vec<Option<Arc<Module>>>,
}

impl LazyModule {
    /// Those of `all` that a program can name, each with its name.
    pub fn named(all: &'static [Self]) -> impl Iterator<Item = (&'static str, &'static LazyLock<Arc<Module>>)> {
        all.iter().filter(|lazy| lazy.part.prefix == Prefix::Anyone).map(|lazy| (lazy.part.name, &lazy.module))
    }

    /// The members of `all` that need no prefix, each with its module.
    pub fn brought(all: &'static [Self]) -> impl Iterator<Item = (&'static str, &'static LazyLock<Arc<Module>>)> {
        all.iter().flat_map(|lazy| lazy.part.brings.iter().map(|name| (*name, &lazy.module)))
    }
}
