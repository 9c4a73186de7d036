//! Parses a file and all that it imports, and checks nothing.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::graph::{Graph, Node};
use super::{Files, Loaded, Root};
use crate::calculus::Untyped;
use crate::diagnostic::format::Unreadable;
use crate::diagnostic::{Diagnostic, Reporter};
use crate::syntax::{self, Import};

pub fn load_untyped(files: &dyn Files, root: Root) -> Loaded<Arc<Untyped>> {
    let mut graph = Graph::discover(files, vec![root]);
    let order = graph.layers().concat();
    let (nodes, root) = (graph.nodes, graph.roots[0]);
    let (mut parsed, mut diagnostics) = (vec![None; nodes.len()], Vec::new());
    for index in order {
        parsed[index] = parse(&nodes[index], &nodes, &parsed, &mut diagnostics);
    }
    diagnostics.sort_by(|a, b| a.file().cmp(b.file()));
    let unreadable = |reason: &String| Unreadable { file: nodes[root].name.clone(), reason: reason.clone() };
    Loaded {
        roots: Vec::from_iter(parsed[root].take()),
        unreadable: Vec::from_iter(nodes[root].file.as_ref().err().map(unreadable)),
        diagnostics,
        paths: nodes.into_iter().map(|node| node.path).collect(),
        files_checked: 0,
    }
}

fn parse(
    node: &Node,
    nodes: &[Node],
    parsed: &[Option<Arc<Untyped>>],
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Arc<Untyped>> {
    let file = node.file.as_ref().ok()?.clone();
    let mut reporter = Reporter::new(file.clone());
    let tree = syntax::parse(&file, &mut reporter);
    let edges: FxHashMap<_, _> = node.imports.iter().map(|(written, edge)| (&**written, edge)).collect();
    let follow = |import: &Import| {
        let target = edges.get(&tree[import.path])?.follow(nodes);
        let target = target.map_err(|problem| reporter.report(import.path_span, problem)).ok()?;
        Some((import.path, parsed[target].clone()?))
    };
    let imports = tree.imports().filter_map(follow).collect();
    diagnostics.extend(reporter.finish());
    Some(Arc::new(Untyped { file, tree, imports }))
}
