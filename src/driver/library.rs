//! The library, checked once for the whole process.

use std::sync::{Arc, LazyLock};

use crate::diagnostic::Reporter;
use crate::library::{IO, PRELUDE, STRING, TLTSS, TOC};
use crate::source::{Language, SourceFile};
use crate::syntax;
use crate::types::{self, Environment, Module};

fn check(name: &str, text: &str, environment: Environment) -> Arc<Module> {
    let file = Arc::new(SourceFile::library(name, text));
    let mut reporter = Reporter::new(file.clone());
    let tree = syntax::parse(&file, &mut reporter);
    let module = types::check(file, tree, environment, reporter);
    debug_assert!(module.diagnostics.is_empty(), "{}", module.diagnostics[0]);
    Arc::new(module)
}

static LIBRARY: LazyLock<Environment> = LazyLock::new(|| {
    let open = vec![check("<prelude>", PRELUDE, Environment::default())];
    let with_prelude = || Environment { open: open.clone(), ..Environment::default() };
    let named = vec![("string", check("<string>", STRING, with_prelude())), ("io", check("<io>", IO, with_prelude()))];
    Environment { open, named, imports: Vec::new() }
});

static TOC_SUPPORT: LazyLock<Environment> = LazyLock::new(|| support("<toc>", TOC));
static TLTSS_SUPPORT: LazyLock<Environment> = LazyLock::new(|| support("<tltss>", TLTSS));

/// A lowered program sees its language's support module, and nothing of lambda's library.
fn support(name: &str, text: &str) -> Environment {
    Environment { open: vec![check(name, text, Environment::default())], ..Environment::default() }
}

/// What a file of `language` can see without importing it.
pub fn library(language: Language) -> Environment {
    match language {
        Language::Lambda => LIBRARY.clone(),
        Language::Toc => TOC_SUPPORT.clone(),
        Language::Tltss => TLTSS_SUPPORT.clone(),
    }
}
