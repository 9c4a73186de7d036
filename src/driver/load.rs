//! Checks files and all that they import, each once, in parallel where imports allow.

use std::path::PathBuf;
use std::sync::Arc;

use super::graph::{Edge, Graph, Node, map_all};
use super::{Files, NoFiles, Root, review};
use crate::diagnostic::format::Unreadable;
use crate::diagnostic::{Diagnostic, Reporter};
use crate::source::SourceFile;
use crate::syntax::{Import, Tree};
use crate::types::Module;

pub struct Loaded<T> {
    /// What was kept of each root that could be read, in order and without repeats.
    pub roots: Vec<T>,
    pub unreadable: Vec<Unreadable>,
    /// By file name, and then by position. Only [`load_with_advice`] puts advice among them.
    pub diagnostics: Vec<Diagnostic>,
    /// Every file that was looked for, found or not.
    pub paths: Vec<PathBuf>,
    pub files_checked: usize,
}

impl<T> Loaded<T> {
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

/// Checks `roots`. `keep` takes what the caller wants of each as soon as it is checked, so that a
/// module which nothing imports need not stay in memory.
pub fn load<T: Send>(files: &dyn Files, roots: Vec<Root>, keep: impl Fn(&Arc<Module>) -> T + Sync) -> Loaded<T> {
    load_reporting(files, roots, keep, |module| module.diagnostics.clone())
}

pub fn load_with_advice<T: Send>(
    files: &dyn Files,
    roots: Vec<Root>,
    keep: impl Fn(&Arc<Module>) -> T + Sync,
) -> Loaded<T> {
    load_reporting(files, roots, keep, |module| {
        let mut all = [&module.diagnostics, review::advice(module)].concat();
        all.sort_by_key(|diagnostic| diagnostic.primary.span.start);
        all
    })
}

fn load_reporting<T: Send>(
    files: &dyn Files,
    roots: Vec<Root>,
    keep: impl Fn(&Arc<Module>) -> T + Sync,
    report: fn(&Module) -> Vec<Diagnostic>,
) -> Loaded<T> {
    let mut graph = Graph::discover(files, roots);
    let layers = graph.layers();
    let Graph { nodes, roots } = graph;
    let mut is_root = vec![false; nodes.len()];
    roots.iter().for_each(|&root| is_root[root] = true);

    let mut modules: Vec<Option<Arc<Module>>> = vec![None; nodes.len()];
    let mut kept: Vec<Option<T>> = nodes.iter().map(|_| None).collect();
    let (mut diagnostics, mut files_checked) = (Vec::new(), 0);
    for layer in layers {
        let check = |index: usize| {
            let module = check_node(&nodes[index], &nodes, &modules, files.wants_fixes())?;
            Some((
                index,
                report(&module),
                is_root[index].then(|| keep(&module)),
                nodes[index].is_imported.then_some(module),
            ))
        };
        for (index, own, wanted, module) in map_all(layer, check).into_iter().flatten() {
            diagnostics.extend(own);
            (kept[index], modules[index], files_checked) = (wanted, module, files_checked + 1);
        }
    }
    diagnostics.sort_by(|a, b| a.file().cmp(b.file()));
    let unreadable =
        |(node, _): (&Node, _)| Some(Unreadable { file: node.name.clone(), reason: node.file.as_ref().err()?.clone() });
    Loaded {
        roots: roots.iter().filter_map(|&root| kept[root].take()).collect(),
        unreadable: nodes.iter().zip(is_root).filter(|(_, is_root)| *is_root).filter_map(unreadable).collect(),
        diagnostics,
        paths: nodes.into_iter().map(|node| node.path).collect(),
        files_checked,
    }
}

fn check_node(node: &Node, nodes: &[Node], modules: &[Option<Arc<Module>>], with_fixes: bool) -> Option<Arc<Module>> {
    let file: &Arc<SourceFile> = node.file.as_ref().ok()?;
    let edges: rustc_hash::FxHashMap<&str, &Edge> =
        node.imports.iter().map(|(written, edge)| (&**written, edge)).collect();
    let import = |tree: &Tree, import: &Import, reporter: &mut Reporter| {
        let target = edges.get(&tree[import.path])?.follow(nodes);
        modules[target.map_err(|problem| reporter.report(import.path_span, problem)).ok()?].clone()
    };
    let check = if with_fixes { review::check } else { review::check_once };
    Some(Arc::new(check(file.clone(), import)))
}

/// Checks one program that can import nothing.
pub fn check_alone(root: Root) -> Loaded<Arc<Module>> {
    load(&NoFiles, vec![root], Arc::clone)
}
