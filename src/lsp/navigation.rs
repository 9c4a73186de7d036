//! From a name to its definition, and to its other uses.

use std::sync::Arc;

use lsp_types::{
    DocumentHighlight, DocumentHighlightKind, DocumentHighlightParams, GotoDefinitionParams, GotoDefinitionResponse,
    Location, ReferenceParams,
};
use rustc_hash::FxHashSet;

use super::Answer;
use super::mend::readable;
use super::occurrences::{Occurrence, named_at, occurrences};
use super::overlay::Drafts;
use super::scope::{Definition, imported};
use super::workspace::{Document, Workspace};
use crate::driver::Root;
use crate::source::Span;
use crate::types::Module;

pub fn definition(workspace: &Workspace, request: GotoDefinitionParams) -> Answer<GotoDefinitionResponse> {
    let Some((document, offset)) = workspace.cursor(&request.text_document_position_params) else { return Ok(None) };
    let module = readable(workspace, document, offset);
    // From an `import` itself the way leads on to the file.
    let import = module.tree.imports().find(|import| import.path_span.to(import.name.span).touches(offset));
    let target = match import {
        Some(import) => imported(&module, import).map(|other| (other, Span::at(0))),
        None => named_at(&module, offset).map(|(_, definition)| (definition.module, definition.span)),
    };
    Ok(target.and_then(|(module, span)| workspace.location(&module.file, span)).map(GotoDefinitionResponse::Scalar))
}

/// The modules in which the name at a cursor can be used. The first is the cursor's own.
pub struct Search {
    pub modules: Vec<Arc<Module>>,
    offset: u32,
}

impl Search {
    pub fn new(workspace: &Workspace, document: Document, offset: u32) -> Option<Self> {
        let (_, definition) = named_at(document.module, offset)?;
        if !definition.is_shared() {
            return Some(Self { modules: vec![document.module.clone()], offset });
        }
        // One load, so that a definition is the same for all who import it. The library always is.
        let library = document.module.file.is_library.then(|| document.module.clone());
        let own = library.is_none().then(|| document.buffer.root());
        let roots: Vec<Root> = own.into_iter().chain(workspace.neighbours(document.buffer)).collect();
        let mut modules: Vec<_> = library.into_iter().chain(workspace.load(roots, &Drafts::default()).roots).collect();
        // An import can lead out of the editor's folders.
        let mut next = 0;
        let mut known: FxHashSet<_> = modules.iter().map(Arc::as_ptr).collect();
        while let Some(module) = modules.get(next).cloned() {
            let others = module.dependencies.iter().map(|(_, dependency)| dependency);
            modules.extend(others.filter(|dependency| known.insert(Arc::as_ptr(dependency))).cloned());
            next += 1;
        }
        Some(Self { modules, offset })
    }

    pub fn definition(&self) -> Option<Definition<'_>> {
        Some(named_at(self.modules.first()?, self.offset)?.1)
    }

    /// The module of `definition`, and those that import it.
    pub fn users<'s>(&'s self, definition: Definition<'s>) -> impl Iterator<Item = &'s Module> {
        let is_home = move |module: &Module| std::ptr::eq(module, definition.module);
        let modules = self.modules.iter().map(|module| &**module);
        modules.filter(move |module| is_home(module) || module.dependencies.iter().any(|(_, other)| is_home(other)))
    }
}

pub fn uses<'m>(module: &'m Module, definition: Definition<'m>) -> impl Iterator<Item = Occurrence<'m>> {
    occurrences(module).into_iter().filter(move |occurrence| occurrence.definition == Some(definition))
}

pub fn references(workspace: &Workspace, request: ReferenceParams) -> Answer<Vec<Location>> {
    let cursor = workspace.cursor(&request.text_document_position);
    let Some(search) = cursor.and_then(|(document, offset)| Search::new(workspace, document, offset)) else {
        return Ok(None);
    };
    let Some(definition) = search.definition() else { return Ok(None) };
    let mut locations = Vec::new();
    for module in search.users(definition) {
        let wanted = uses(module, definition).filter(|found| request.context.include_declaration || !found.declares);
        let ranges: Vec<_> = wanted.map(|found| workspace.client.columns.range(&module.file, found.span)).collect();
        if let Some(uri) = ranges.first().and_then(|_| workspace.uri_of(&module.file)) {
            locations.extend(ranges.into_iter().map(|range| Location::new(uri.clone(), range)));
        }
    }
    Ok(Some(locations))
}

pub fn highlights(workspace: &Workspace, request: DocumentHighlightParams) -> Answer<Vec<DocumentHighlight>> {
    let Some((Document { module, .. }, offset)) = workspace.cursor(&request.text_document_position_params) else {
        return Ok(None);
    };
    let highlight = |found: Occurrence| DocumentHighlight {
        range: workspace.client.columns.range(&module.file, found.span),
        kind: Some(if found.declares { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ }),
    };
    Ok(named_at(module, offset).map(|(_, definition)| uses(module, definition).map(highlight).collect()))
}
