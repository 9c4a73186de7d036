//! Finds every file that some roots import, and an order in which to check them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Files, Root};
use crate::diagnostic::{ProgramProblem, Reporter};
use crate::source::{Language, SourceFile, tidy_path};
use crate::syntax::{imported_paths, parse};

pub struct Node {
    /// The file as it was named, which is where its imports start from.
    pub path: PathBuf,
    pub name: String,
    /// The decoded file, or why it cannot be read.
    pub file: Result<Arc<SourceFile>, String>,
    /// Each path that it imports, as written, and what that leads to.
    pub imports: Vec<(String, Edge)>,
    pub is_imported: bool,
}

pub enum Edge {
    To(usize),
    /// The import would close this cycle.
    Cycle(Vec<String>),
}

impl Edge {
    /// The node of the module that the import leads to.
    pub fn follow(&self, nodes: &[Node]) -> Result<usize, ProgramProblem> {
        let reason = match self {
            Self::Cycle(files) => return Err(ProgramProblem::ImportCycle(files.clone())),
            Self::To(target) => match &nodes[*target].file {
                Ok(file) if file.language == Language::Lambda => return Ok(*target),
                Ok(other) => format!("a {} program is not a module", other.language.name()),
                Err(reason) => reason.clone(),
            },
        };
        Err(ProgramProblem::UnreadableImport { reason })
    }
}

pub struct Graph {
    pub nodes: Vec<Node>,
    /// The node of each root.
    pub roots: Vec<usize>,
}

/// How many items a thread takes at once. Left to itself, rayon can leave one thread a long tail.
const LONGEST_SHARE: usize = 8;

/// `map`, in parallel if there is more than one item: starting threads would slow a small job.
pub fn map_all<T: Send, U: Send>(items: Vec<T>, map: impl Fn(T) -> U + Sync + Send) -> Vec<U> {
    if items.len() > 1 {
        items.into_par_iter().with_max_len(LONGEST_SHARE).map(map).collect()
    } else {
        items.into_iter().map(map).collect()
    }
}

/// A file that has been read, with the path of each import.
fn read(files: &dyn Files, root: Root, is_import: bool) -> (Node, Vec<(String, PathBuf)>) {
    let (path, name) = (root.path.clone(), root.name.clone());
    let mut file = root.read(files).map(Arc::new);
    if is_import && Language::of_path(&path).is_none() {
        file = file.and_then(unless_data);
    }
    let written = file.as_deref().map(imported_paths).unwrap_or_default();
    let folder = path.parent().unwrap_or(Path::new(""));
    let imports = written.into_iter().map(|written| (written.clone(), folder.join(written))).collect();
    (Node { path, name, file, imports: Vec::new(), is_imported: false }, imports)
}

/// A module may have any extension. But a file with another one that does not parse is most likely
/// data, and its syntax errors would only hide that.
fn unless_data(file: Arc<SourceFile>) -> Result<Arc<SourceFile>, String> {
    let mut reporter = Reporter::new(file.clone());
    parse(&file, &mut reporter);
    match reporter.finish().iter().find(|found| found.is_error()) {
        Some(error) => {
            Err(format!("it is not a `.lambda` file, and its line {} is not lambda code", error.start().line))
        }
        None => Ok(file),
    }
}

impl Graph {
    /// Reads the roots, then what they import, and so on, each wave in parallel.
    pub fn discover(files: &dyn Files, roots: Vec<Root>) -> Self {
        let mut graph = Self { nodes: Vec::new(), roots: Vec::new() };
        let (mut by_identity, mut by_path) = (FxHashMap::default(), FxHashMap::default());
        let mut wave = Vec::new();
        for (identity, root) in map_all(roots, |root| (files.identify(&root.path), root)) {
            graph.roots.push(*by_identity.entry(identity).or_insert_with(|| {
                wave.push(root);
                wave.len() - 1
            }));
        }
        while !wave.is_empty() {
            let read = map_all(std::mem::take(&mut wave), |root| read(files, root, !graph.nodes.is_empty()));
            let next_wave = graph.nodes.len() + read.len();
            for (mut node, imports) in read {
                for (written, path) in imports {
                    let target = *by_path.entry(path.into_os_string()).or_insert_with_key(|path| {
                        let identity = files.identify(Path::new(path));
                        // Removing a `..` with the name before it gives the wrong folder if that name is a symbolic
                        // link.
                        let path = Some(tidy_path(Path::new(path)))
                            .filter(|tidy| files.identify(tidy) == identity)
                            .unwrap_or_else(|| identity.clone());
                        *by_identity.entry(identity).or_insert_with(|| {
                            wave.push(Root::file(path));
                            next_wave + wave.len() - 1
                        })
                    });
                    node.imports.push((written, Edge::To(target)));
                }
                graph.nodes.push(node);
            }
        }
        graph
    }

    /// Cuts every cycle, and groups the nodes so that each imports only from earlier groups.
    pub fn layers(&mut self) -> Vec<Vec<usize>> {
        let mut layer_of: Vec<Option<usize>> = vec![None; self.nodes.len()];
        let mut on_path = vec![false; self.nodes.len()];
        let mut layers: Vec<Vec<usize>> = Vec::new();
        for root in self.roots.clone() {
            // Each node on the way from the root, and how many of its imports have been followed.
            let mut path = Vec::from_iter(layer_of[root].is_none().then_some((root, 0)));
            while let Some(&(node, followed)) = path.last() {
                on_path[node] = true;
                let Some((_, edge)) = self.nodes[node].imports.get(followed) else {
                    let above = |(_, edge): &(_, Edge)| {
                        if let Edge::To(target) = edge { layer_of[*target].map(|layer| layer + 1) } else { None }
                    };
                    let layer = self.nodes[node].imports.iter().filter_map(above).max().unwrap_or(0);
                    layers.resize_with(layers.len().max(layer + 1), Vec::new);
                    layers[layer].push(node);
                    (layer_of[node], on_path[node]) = (Some(layer), false);
                    path.pop();
                    continue;
                };
                path.last_mut().into_iter().for_each(|(_, followed)| *followed += 1);
                let Edge::To(target) = *edge else { continue };
                self.nodes[target].is_imported = true;
                if on_path[target] {
                    let cycle = path.iter().map(|(node, _)| *node).skip_while(|&node| node != target);
                    let names = std::iter::once(node).chain(cycle).map(|node| self.nodes[node].name.clone()).collect();
                    self.nodes[node].imports[followed].1 = Edge::Cycle(names);
                } else if layer_of[target].is_none() {
                    path.push((target, 0));
                }
            }
        }
        layers
    }
}
