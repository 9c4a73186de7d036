//! The library. Each module is checked once for the whole process, when it is first needed.

use std::sync::{Arc, LazyLock};

use crate::diagnostic::Reporter;
use crate::library::{FLOAT, IO, NAMES, PRELUDE, RATIONAL, STRING, TLTSS, TOC};
use crate::source::{Language, SourceFile};
use crate::syntax;
use crate::types::{self, Environment, Module, NamedModule};

fn check(name: &str, text: &str, environment: Environment) -> Arc<Module> {
    let file = Arc::new(SourceFile::library(name, text));
    let mut reporter = Reporter::new(file.clone());
    let tree = syntax::parse(&file, &mut reporter);
    let module = types::check(file, tree, environment, reporter);
    debug_assert!(module.diagnostics.is_empty(), "{}", module.diagnostics[0]);
    Arc::new(module)
}

fn opening(module: &Arc<Module>) -> Environment {
    Environment { open: vec![module.clone()], ..Environment::default() }
}

static OPEN: LazyLock<Arc<Module>> = LazyLock::new(|| check("<prelude>", PRELUDE, Environment::default()));

static NAMED: [NamedModule; NAMES.len()] = [
    ("string", LazyLock::new(|| check("<string>", STRING, opening(&OPEN)))),
    ("float", LazyLock::new(|| check("<float>", FLOAT, opening(&OPEN)))),
    ("rational", LazyLock::new(|| check("<rational>", RATIONAL, opening(&OPEN)))),
    ("io", LazyLock::new(|| check("<io>", IO, opening(&OPEN)))),
];

/// A lowered program sees its language's support module, and nothing of lambda's library.
static TOC_SUPPORT: LazyLock<Arc<Module>> = LazyLock::new(|| check("<toc>", TOC, Environment::default()));
static TLTSS_SUPPORT: LazyLock<Arc<Module>> = LazyLock::new(|| check("<tltss>", TLTSS, Environment::default()));

/// What a file of `language` can see without importing it.
pub fn library(language: Language) -> Environment {
    match language {
        Language::Lambda => Environment { named: &NAMED, ..opening(&OPEN) },
        Language::Toc => opening(&TOC_SUPPORT),
        Language::Tltss => opening(&TLTSS_SUPPORT),
    }
}
