//! Inlay hints: the annotations that the author left out, shown where they could be written.

use lsp_types::{InlayHint, InlayHintKind, InlayHintParams};

use super::Answer;
use super::describe::{is_known, printer_at};
use super::scope::item_at;
use super::workspace::Workspace;
use crate::source::Span;
use crate::syntax::{Binding, Expr, ExprId, Item, ItemKind, Pattern, PatternId, Tree};
use crate::types::Module;

/// An annotation that is not there.
#[derive(Clone, Copy)]
enum Missing {
    /// `(x: T)`.
    Parameter(PatternId),
    /// `x : T`, in a `let` or a `var`.
    Variable(PatternId),
    /// `f x : T`, after this last parameter.
    Result(PatternId, ExprId),
}

impl Missing {
    fn span(self, tree: &Tree) -> Span {
        let (Self::Parameter(pattern) | Self::Variable(pattern) | Self::Result(pattern, _)) = self;
        tree.span(pattern)
    }
}

pub fn hints(workspace: &Workspace, request: InlayHintParams) -> Answer<Vec<InlayHint>> {
    let Some(document) = workspace.document(&request.text_document) else { return Ok(None) };
    let (module, columns) = (&**document.module, workspace.client.columns);
    let (tree, asked) = (&module.tree, columns.span(&module.file, request.range));
    let mut wanted = missing(tree);
    wanted.retain(|missing| asked.touches(missing.span(tree).end));
    wanted.sort_by_key(|missing| missing.span(tree));
    let hint = |(offset, label): (u32, String)| InlayHint {
        position: columns.position(&module.file, offset),
        label: label.into(),
        kind: Some(InlayHintKind::TYPE),
        text_edits: None,
        tooltip: None,
        padding_left: None,
        padding_right: None,
        data: None,
    };
    let item = |missing: &Missing| item_at(module, missing.span(tree).start).map(|item| item.span);
    Ok(Some(
        wanted.chunk_by(|a, b| item(a) == item(b)).flat_map(|one_item| labels(module, one_item)).map(hint).collect(),
    ))
}

/// The text to show at each offset, for the annotations of one item.
fn labels(module: &Module, annotations: &[Missing]) -> Vec<(u32, String)> {
    let mut printer = printer_at(module, annotations[0].span(&module.tree).start);
    let mut labels = Vec::new();
    for &missing in annotations {
        let scheme = match missing {
            Missing::Parameter(pattern) | Missing::Variable(pattern) => module.type_of_pattern(pattern),
            Missing::Result(_, value) => module.type_of(value),
        };
        let Span { start, end } = missing.span(&module.tree);
        match (missing, is_known(&scheme).then(|| printer.print(&scheme))) {
            (Missing::Parameter(_), Some(ty)) => labels.extend([(start, "(".to_owned()), (end, format!(": {ty})"))]),
            (_, Some(ty)) => labels.push((end, format!(" : {ty}"))),
            (_, None) => {}
        }
    }
    labels
}

fn missing(tree: &Tree) -> Vec<Missing> {
    let mut found = Vec::from_iter(variables(&tree.items));
    for (_, definition) in tree.lets.iter() {
        definition.bindings.iter().for_each(|binding| in_binding(tree, binding, &mut found));
    }
    for (_, (expr, _)) in tree.exprs.iter() {
        match expr {
            Expr::Lambda { parameters, .. } => found.extend(plain_parameters(tree, parameters)),
            Expr::Block { items, .. } => found.extend(variables(items)),
            _ => {}
        }
    }
    found
}

fn variables(items: &[Item]) -> impl Iterator<Item = Missing> {
    items.iter().filter_map(|item| match item.kind {
        ItemKind::Var { name, annotation: None, .. } => Some(Missing::Variable(name)),
        _ => None,
    })
}

fn is_plain(tree: &Tree, pattern: PatternId) -> bool {
    matches!(tree[pattern], Pattern::Bind(_) | Pattern::Deferred(_))
}

fn plain_parameters(tree: &Tree, parameters: &[PatternId]) -> impl Iterator<Item = Missing> {
    parameters.iter().copied().filter(|parameter| is_plain(tree, *parameter)).map(Missing::Parameter)
}

fn in_binding(tree: &Tree, binding: &Binding, found: &mut Vec<Missing>) {
    found.extend(plain_parameters(tree, &binding.parameters));
    match binding.parameters.last() {
        _ if binding.annotation.is_some() => {}
        Some(last) => found.push(Missing::Result(*last, binding.value)),
        None if matches!(tree[binding.target], Pattern::Bracketed { annotation: Some(_), .. }) => {}
        None => found.extend(tree.binders(binding.target).into_iter().map(Missing::Variable)),
    }
}
