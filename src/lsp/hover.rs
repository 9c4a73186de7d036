//! The type of what is under the cursor, and its doc comment.

use lsp_types::{Hover, HoverContents, HoverParams};

use super::Answer;
use super::describe::{brief, is_known, markup, printer_at};
use super::mend::readable;
use super::occurrences::named_at;
use super::scope::Definition;
use super::workspace::Workspace;
use crate::source::Span;
use crate::syntax::{Expr, Field, Pattern, Token, inner_tokens};
use crate::types::{Module, Scheme};

pub fn hover(workspace: &Workspace, request: HoverParams) -> Answer<Hover> {
    let Some((document, offset)) = workspace.cursor(&request.text_document_position_params) else { return Ok(None) };
    let module = readable(workspace, document, offset);
    let described = token_at(&module, offset).and_then(|token| match named_at(&module, token.start) {
        Some((span, definition)) if span == token => {
            Some((span, describe_name(&module, span, definition), definition.documentation()))
        }
        _ => describe_phrase(&module, token).map(|(span, text)| (span, text, None)),
    });
    Ok(described.map(|(span, code, prose)| Hover {
        contents: HoverContents::Markup(markup(&workspace.client, &code, prose)),
        range: Some(workspace.client.columns.range(&document.module.file, clipped(span, &module, document.module))),
    }))
}

/// The part of a span of `mended` that is also in `original`.
fn clipped(span: Span, mended: &Module, original: &Module) -> Span {
    let (text, other) = (&original.file.text, &mended.file.text);
    let shared = text.bytes().zip(other.bytes()).take_while(|(a, b)| a == b).count();
    let shared = text.floor_char_boundary(shared) as u32;
    Span::new(span.start.min(shared), span.end.min(shared))
}

/// The token at the cursor, or else the one that ends there.
fn token_at(module: &Module, offset: u32) -> Option<Span> {
    let (token, span) = inner_tokens(&module.file.text).take_while(|(_, span)| span.start <= offset).last()?;
    let is_code = !matches!(token, Token::Comment | Token::Semicolon);
    (is_code && span.touches(offset)).then_some(span)
}

/// The definition, and under it the type of this use if that is more specific.
fn describe_name(module: &Module, name: Span, definition: Definition) -> String {
    let summary = definition.summary(module.file.slice(name), module, name.start);
    let is_use = |expr: &Expr, span: Span| match expr {
        Expr::Field { name: member, .. } => member.span == name,
        _ => span == name,
    };
    let used = module.tree.exprs.iter().find(|(_, (expr, span))| is_use(expr, *span));
    match (used.map(|(expr, _)| module.written_type_of(expr)), definition.scheme()) {
        (Some(here), Some(general)) if is_known(&here) && brief(&here.expanded()) != brief(&general.expanded()) => {
            format!("{summary}\n-- here: {}", printer_at(module, name.start).print(&here))
        }
        _ => summary,
    }
}

/// The type of a field, or else of the smallest expression or pattern around `token`.
fn describe_phrase(module: &Module, token: Span) -> Option<(Span, String)> {
    let tree = &module.tree;
    let mut printer = printer_at(module, token.start);
    if let Some(scheme) = field_type(module, token) {
        return Some((token, format!("{} : {}", module.file.slice(token), printer.print(&scheme))));
    }
    // A node is made after its parts, so the first one found is the smallest.
    let holds = |span: &Span| span.start <= token.start && token.end <= span.end;
    if tree.types.iter().any(|(_, (_, span))| holds(span)) {
        return None;
    }
    let pattern = tree.patterns.iter().find(|(_, (_, span))| holds(span));
    let (span, scheme) = match pattern {
        Some((pattern, (_, span))) => (*span, module.written_type_of_pattern(pattern)),
        None => tree
            .exprs
            .iter()
            .find(|(_, (_, span))| holds(span))
            .map(|(expr, (_, span))| (*span, module.written_type_of(expr)))?,
    };
    is_known(&scheme).then(|| (span, printer.print(&scheme)))
}

fn field_type(module: &Module, label: Span) -> Option<Scheme> {
    fn labelled<T: Copy>(fields: &[Field<T>], label: Span) -> Option<T> {
        fields.iter().find(|field| field.name.span == label).map(|field| field.value)
    }
    let value = module.tree.exprs.iter().find_map(|(whole, (expr, _))| match expr {
        Expr::Field { name, .. } => (name.span == label).then_some(whole),
        Expr::Record(fields) | Expr::Child { fields, .. } | Expr::Update { fields, .. } => labelled(fields, label),
        _ => None,
    });
    let pattern = || {
        module.tree.patterns.iter().find_map(|(_, (pattern, _))| match pattern {
            Pattern::Record(fields) => labelled(fields, label).map(|value| module.written_type_of_pattern(value)),
            _ => None,
        })
    };
    value.map(|value| module.written_type_of(value)).or_else(pattern).filter(is_known)
}
