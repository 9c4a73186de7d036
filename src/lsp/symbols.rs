//! The outline of a file.

use lsp_types::{
    DocumentSymbol, DocumentSymbolParams, DocumentSymbolResponse, Location, SymbolInformation, SymbolKind, Uri,
};

use super::Answer;
use super::capabilities::Client;
use super::describe::{brief, is_function, is_known};
use super::workspace::Workspace;
use crate::source::Span;
use crate::syntax::{Binding, Item, ItemKind, PatternId, TypeDeclaration, Variant};
use crate::types::Module;

pub fn symbols(workspace: &Workspace, request: DocumentSymbolParams) -> Answer<DocumentSymbolResponse> {
    let Some(document) = workspace.document(&request.text_document) else { return Ok(None) };
    let outline = Outline { module: document.module, client: &workspace.client };
    let symbols: Vec<_> = document.module.tree.items.iter().flat_map(|item| outline.item(item)).collect();
    Ok(Some(if workspace.client.nests_symbols {
        symbols.into()
    } else {
        flatten(&document.buffer.uri, symbols, None).into()
    }))
}

#[expect(deprecated, reason = "the protocol's structure has a deprecated field")]
fn flatten(uri: &Uri, symbols: Vec<DocumentSymbol>, container: Option<&str>) -> Vec<SymbolInformation> {
    let mut flat = Vec::new();
    for DocumentSymbol { name, kind, range, children, .. } in symbols {
        let children = flatten(uri, children.unwrap_or_default(), Some(&name));
        let (location, container_name) = (Location::new(uri.clone(), range), container.map(str::to_owned));
        flat.push(SymbolInformation { name, kind, location, container_name, tags: None, deprecated: None });
        flat.extend(children);
    }
    flat
}

struct Outline<'m> {
    module: &'m Module,
    client: &'m Client,
}

impl Outline<'_> {
    #[expect(deprecated, reason = "the protocol's structure has a deprecated field")]
    fn symbol(&self, name: Span, kind: SymbolKind, whole: Span) -> DocumentSymbol {
        let file = &self.module.file;
        let kind = match kind {
            SymbolKind::STRUCT if !self.client.takes_later_symbol_kinds => SymbolKind::CLASS,
            SymbolKind::ENUM_MEMBER if !self.client.takes_later_symbol_kinds => SymbolKind::CONSTRUCTOR,
            kind => kind,
        };
        DocumentSymbol {
            name: file.slice(name).to_owned(),
            kind,
            range: self.client.columns.range(file, whole),
            selection_range: self.client.columns.range(file, name),
            detail: None,
            children: None,
            tags: None,
            deprecated: None,
        }
    }

    fn item(&self, item: &Item) -> Vec<DocumentSymbol> {
        let tree = &self.module.tree;
        // The members of a group share the item between them.
        let whole = |count: usize| (count == 1).then_some(item.span);
        match &item.kind {
            ItemKind::Import(import) => vec![self.symbol(import.name.span, SymbolKind::MODULE, item.span)],
            ItemKind::Types(group) => group.iter().map(|declared| self.data(declared, whole(group.len()))).collect(),
            ItemKind::Alias(alias) => vec![self.symbol(alias.name.span, SymbolKind::STRUCT, item.span)],
            ItemKind::Let(definition) => {
                let bindings = &tree[*definition].bindings;
                bindings.iter().flat_map(|binding| self.binding(binding, whole(bindings.len()))).collect()
            }
            ItemKind::Var { name, .. } => vec![self.value(*name, SymbolKind::VARIABLE, item.span)],
            ItemKind::Broken(names) => {
                names.iter().map(|name| self.symbol(name.span, SymbolKind::CONSTANT, item.span)).collect()
            }
            ItemKind::Conversion(_) | ItemKind::Expr(_) => Vec::new(),
        }
    }

    fn binding(&self, binding: &Binding, whole: Option<Span>) -> impl Iterator<Item = DocumentSymbol> {
        let tree = &self.module.tree;
        let whole = whole.unwrap_or(tree.span(binding.target).to(tree.span(binding.value)));
        tree.binders(binding.target).into_iter().map(move |binder| self.value(binder, SymbolKind::CONSTANT, whole))
    }

    fn value(&self, binder: PatternId, kind: SymbolKind, whole: Span) -> DocumentSymbol {
        let scheme = self.module.type_of_pattern(binder);
        let kind = if is_function(&scheme) { SymbolKind::FUNCTION } else { kind };
        let detail = is_known(&scheme).then(|| brief(&scheme));
        DocumentSymbol { detail, ..self.symbol(self.module.tree.span(binder), kind, whole) }
    }

    fn data(&self, declared: &TypeDeclaration, whole: Option<Span>) -> DocumentSymbol {
        let extent = |variant: &Variant| {
            variant.fields.last().map_or(variant.name.span, |last| variant.name.span.to(self.module.tree.span(*last)))
        };
        let own = declared.variants.last().map_or(declared.name.span, |last| declared.name.span.to(extent(last)));
        let constructor = |variant: &Variant| self.symbol(variant.name.span, SymbolKind::ENUM_MEMBER, extent(variant));
        DocumentSymbol {
            children: Some(declared.variants.iter().map(constructor).collect()),
            ..self.symbol(declared.name.span, SymbolKind::ENUM, whole.unwrap_or(own))
        }
    }
}
