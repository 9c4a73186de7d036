//! The library. Each module is checked once for the whole process, when it is first needed.

use std::sync::{Arc, LazyLock};

use crate::diagnostic::Reporter;
use crate::library::{PARTS, PRELUDE, TLTSS, TOC};
use crate::source::{Language, SourceFile};
use crate::syntax;
use crate::types::{self, Environment, LazyModule, Module};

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

fn check_part(index: usize) -> Arc<Module> {
    let environment = Environment { lazy: &LAZY[..index], ..opening(&OPEN) };
    check(&format!("<{}>", PARTS[index].name), PARTS[index].text, environment)
}

macro_rules! lazy_modules {
    ($($index:literal)*) => {
        [$(LazyModule { part: &PARTS[$index], module: LazyLock::new(|| check_part($index)) }),*]
    };
}

static LAZY: [LazyModule; PARTS.len()] =
    lazy_modules!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31);

/// A lowered program sees its language's support module, and nothing of lambda's library.
static TOC_SUPPORT: LazyLock<Arc<Module>> = LazyLock::new(|| check("<toc>", TOC, Environment::default()));
static TLTSS_SUPPORT: LazyLock<Arc<Module>> = LazyLock::new(|| check("<tltss>", TLTSS, Environment::default()));

fn part(name: &str) -> &'static Arc<Module> {
    &LAZY.iter().find(|lazy| lazy.part.name == name).expect("the library has this part").module
}

/// The library's module `json`.
pub fn json() -> &'static Arc<Module> {
    part("json")
}

/// The module that draws samples and runs the cases of a test.
pub fn generators() -> &'static Arc<Module> {
    part("generators")
}

/// What a file of `language` can see without importing it.
pub fn library(language: Language) -> Environment {
    match language {
        Language::Lambda => Environment { lazy: &LAZY, ..opening(&OPEN) },
        Language::Toc => opening(&TOC_SUPPORT),
        Language::Tltss => opening(&TLTSS_SUPPORT),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_library_gets_no_diagnostic_and_no_advice() {
        for module in LAZY.iter().map(|lazy| &lazy.module).chain([&OPEN]) {
            let found = module.diagnostics.iter().chain(crate::driver::advice(module)).next();
            assert!(found.is_none(), "{}", found.unwrap());
        }
    }
}
