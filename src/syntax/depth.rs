//! Refuses a tree so deep that walking it would take more memory than the program deserves.

use super::Tree;
use crate::limits;
use crate::source::Span;

/// The start of a node that is deeper than the limit, if there is one.
pub fn too_deep(tree: &Tree) -> Option<Span> {
    if tree.exprs.count() + tree.patterns.count() + tree.types.count() <= limits::TREE_DEPTH as usize {
        return None;
    }
    first_too_deep(tree.exprs.iter().map(|(_, (_, span))| *span))
        .or_else(|| first_too_deep(tree.patterns.iter().map(|(_, (_, span))| *span)))
        .or_else(|| first_too_deep(tree.types.iter().map(|(_, (_, span))| *span)))
}

/// Nodes are made after their children, so their spans alone give the shape of the tree.
fn first_too_deep(spans: impl Iterator<Item = Span>) -> Option<Span> {
    let mut roots: Vec<(u32, u32)> = Vec::new();
    for span in spans {
        let mut depth = 1;
        while let Some((_, below)) = roots.pop_if(|(start, _)| *start >= span.start) {
            depth = depth.max(below + 1);
        }
        if depth > limits::TREE_DEPTH {
            return Some(Span::at(span.start));
        }
        roots.push((span.start, depth));
    }
    None
}
