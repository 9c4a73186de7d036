//! Checks a module's text again with changes, to find out which fixes work.

use std::sync::Arc;

use super::library;
use crate::diagnostic::Reporter;
use crate::source::SourceFile;
use crate::syntax::{self, Import, Tree, Verdict};
use crate::types::{self, Environment, Module};

/// Checks `file`. `import` finds the module of an import, or else reports why there is none.
pub fn check(file: Arc<SourceFile>, import: impl Fn(&Tree, &Import, &mut Reporter) -> Option<Arc<Module>>) -> Module {
    let mut module = check_once(file, &import);
    if module.has_errors() {
        let work = module.weight();
        syntax::repair(&mut module.diagnostics, work, &|file| verdict(check_once(file, &import)));
    }
    module
}

fn check_once(file: Arc<SourceFile>, import: impl Fn(&Tree, &Import, &mut Reporter) -> Option<Arc<Module>>) -> Module {
    let mut reporter = Reporter::new(file.clone());
    let tree = syntax::parse(&file, &mut reporter);
    let imports = tree.imports().map(|one| import(&tree, one, &mut reporter)).collect();
    let environment = Environment { imports, ..library(file.language) };
    types::check(file, tree, environment, reporter)
}

fn verdict(module: Module) -> Verdict {
    Verdict { diagnostics: module.diagnostics.clone(), work: module.weight() }
}
