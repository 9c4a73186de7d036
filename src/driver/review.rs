//! Checks a module's text again with changes, to find out which fixes work; and gives advice.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::library;
use super::regex::check_patterns;
use crate::advice::{advise, hazards};
use crate::diagnostic::{Diagnostic, Reporter};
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

pub fn check_once(
    file: Arc<SourceFile>,
    import: impl Fn(&Tree, &Import, &mut Reporter) -> Option<Arc<Module>>,
) -> Module {
    let mut reporter = Reporter::new(file.clone());
    let tree = syntax::parse(&file, &mut reporter);
    let imports = tree.imports().map(|one| import(&tree, one, &mut reporter)).collect();
    let environment = Environment { imports, ..library(file.language) };
    let mut module = types::check(file, tree, environment, reporter);
    check_patterns(&mut module);
    module
}

fn verdict(module: Module) -> Verdict {
    let (diagnostics, work) = ([&module.diagnostics[..], &advise(&module)].concat(), module.weight());
    Verdict { diagnostics, work, hazards: Box::new(move |span| hazards(&module, span)) }
}

/// The advice on a module. It is worked out on first use, so a command that shows none pays nothing.
pub fn advice(module: &Module) -> &[Diagnostic] {
    module.advice.get_or_init(|| {
        let mut advice = advise(module);
        if advice.iter().all(|one| one.candidates.is_empty()) {
            return advice;
        }
        let loaded = |one: &Import| {
            let dependency = module.facts.imports.get(&one.name.span)?;
            Some((&module.tree[one.path], &module.dependencies[*dependency]))
        };
        let imports: FxHashMap<_, _> = module.tree.imports().filter_map(loaded).collect();
        let import =
            |tree: &Tree, one: &Import, _: &mut Reporter| imports.get(&tree[one.path]).map(|&found| found.clone());
        // The module's warnings are included, so that a trial does not blame a fix for them.
        advice.extend_from_slice(&module.diagnostics);
        syntax::repair(&mut advice, module.weight(), &|file| verdict(check_once(file, import)));
        advice.retain(Diagnostic::is_advice);
        advice
    })
}
