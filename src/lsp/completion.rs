//! Completion. The word at the cursor is replaced by a placeholder, and where that lands in the
//! tree says what kind of name is wanted.

use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionParams, CompletionResponse, CompletionTextEdit, Documentation,
};
use rustc_hash::FxHashSet;

use super::Answer;
use super::describe::{brief, is_function, printer_at};
use super::mend::{HOLE, Unfinished, checked, parsed};
use super::scope::{Definition, Kind, Scope, exports};
use super::workspace::{Document, Workspace};
use crate::source::Span;
use crate::syntax::{Expr, ExprId, KEYWORDS, Name, Pattern, Token, Tree, TypeExpr, inner_tokens, tokens};
use crate::types::{Base, Module, Node, Resolution};

/// What may stand at the cursor.
#[derive(Clone, Copy)]
enum Site {
    Expression,
    /// A field or a member of the expression at this span.
    Member(Span),
    /// A constructor in a pattern, of this module if there is one.
    Pattern(Option<Span>),
    Type(Option<Span>),
    /// A name that is being made up.
    NewName,
}

pub fn complete(workspace: &Workspace, request: CompletionParams) -> Answer<CompletionResponse> {
    let Some((document, offset)) = workspace.cursor(&request.text_document_position) else { return Ok(None) };
    let Some(word) = word_at(&document.module.file.text, offset) else { return Ok(None) };
    let was_dot = request.context.is_some_and(|context| context.trigger_character.is_some());
    let mut items = candidates(workspace, document, word, was_dot).unwrap_or_default();
    let mut seen = FxHashSet::default();
    items.retain(|item| item.label != HOLE && seen.insert(item.label.clone()));
    items.sort_by(|a, b| (&a.sort_text, &a.label).cmp(&(&b.sort_text, &b.label)));
    // Editors disagree on where a word starts, above all after `λ` and around `'`.
    let typed = Span::new(word.start, offset);
    for item in &mut items {
        let edit = workspace.client.columns.edit(&document.module.file, typed, &item.label);
        item.text_edit = Some(CompletionTextEdit::Edit(edit));
    }
    Ok(Some(items.into()))
}

/// The name that is being typed, which may be empty. `None` inside a comment or a literal.
fn word_at(text: &str, offset: u32) -> Option<Span> {
    let before = inner_tokens(text).take_while(|(_, span)| span.start < offset).last();
    let Some((token, span)) = before.filter(|(_, span)| span.touches(offset)) else { return Some(Span::at(offset)) };
    let written = &text[span.range()];
    match token {
        Token::Lower | Token::Upper | Token::Underscore => Some(span),
        _ if KEYWORDS.contains(&written) => Some(span),
        Token::Comment if span.end == offset && written.starts_with("/*") => Some(Span::at(offset)),
        Token::StringStart | Token::StringMiddle if span.end == offset => Some(Span::at(offset)),
        Token::StringStart | Token::StringMiddle | Token::StringEnd => None,
        Token::Comment | Token::String | Token::Number | Token::TypeVariable | Token::Invalid => None,
        _ => Some(Span::at(offset)),
    }
}

fn candidates(workspace: &Workspace, document: Document, word: Span, was_dot: bool) -> Option<Vec<CompletionItem>> {
    let text = &document.module.file.text;
    let (draft, at, site) = drafts(text, word).find_map(|(draft, at)| {
        let site = site(&parsed(&draft, at)?, at);
        Some((draft, at, site))
    })?;
    let (kinds, qualifier): (fn(Kind) -> bool, _) = match site {
        Site::Member(record) => return members(workspace, document, &draft, record, at),
        // The dot of a lambda asks for nothing.
        Site::Expression if was_dot => return None,
        Site::NewName => return None,
        Site::Expression => (|kind| !matches!(kind, Kind::Type), None),
        Site::Pattern(qualifier) => (|kind| matches!(kind, Kind::Constructor(_) | Kind::Module(_)), qualifier),
        Site::Type(qualifier) => (|kind| matches!(kind, Kind::Type | Kind::Module(_)), qualifier),
    };
    let module = checked(workspace, document, &draft)?;
    let scope = Scope::new(&module);
    if let Some(span) = qualifier {
        let symbol = module.tree.names.get(module.file.slice(span))?;
        return Some(named(exports(scope.qualifier(Name { symbol, span })?.as_module()?), kinds));
    }
    let mut items = named(scope.visible(at), kinds);
    match site {
        Site::Expression => items.extend(KEYWORDS.map(|keyword| item(keyword, CompletionItemKind::KEYWORD, LAST))),
        Site::Type(_) => {
            let built_in = Base::ALL.map(Base::name).into_iter().chain(["List"]);
            items.extend(built_in.map(|name| item(name, CompletionItemKind::ENUM, LIBRARY)));
        }
        _ => {}
    }
    Some(items)
}

/// Texts to try, each with the offset of its placeholder, from the most faithful to the least: the
/// whole file; the item finished at the cursor; and the name alone, in place of a hopeless item.
fn drafts(text: &str, word: Span) -> impl Iterator<Item = (String, u32)> {
    let (before, after) = (&text[..word.start as usize], &text[word.end as usize..]);
    let unfinished = Unfinished::new(before);
    let lower = HOLE.to_lowercase();
    let attempts = [after.to_owned(), unfinished.ending()].into_iter().flat_map(move |rest| {
        let placeholders = [HOLE.to_owned(), lower.clone(), format!("{lower} = {HOLE}")];
        placeholders.map(|placeholder| (format!("{before}{placeholder} {rest}"), word.start))
    });
    let (earlier, item) = before.split_at(unfinished.item_start as usize);
    let alone = format!("{earlier}{}", dotted_path(item));
    attempts.chain([(format!("{alone}{HOLE}"), alone.len() as u32)])
}

/// The `a.b.` that `text` ends in, if it does.
fn dotted_path(text: &str) -> &str {
    let tokens: Vec<_> = tokens(text).collect();
    let links = tokens.rchunks_exact(2).take_while(|link| matches!(link, [(Token::Lower, _), (Token::Dot, _)]));
    links.last().map_or("", |first| &text[first[0].1.start as usize..])
}

fn site(tree: &Tree, at: u32) -> Site {
    let is_here = |name: &Name| name.span.start == at;
    // A whole follows its parts, so the field of `{r with x}` is met before the name that it stands for.
    let in_expr = tree.exprs.iter().rev().find_map(|(_, (expr, span))| match expr {
        Expr::Name(_) if span.start == at => Some(Site::Expression),
        Expr::Field { record, name } if is_here(name) => Some(Site::Member(tree.span(*record))),
        Expr::Update { record, fields } if fields.iter().any(|field| is_here(&field.name)) => {
            Some(Site::Member(tree.span(*record)))
        }
        _ => None,
    });
    let in_pattern = tree.patterns.iter().find_map(|(_, (pattern, _))| match pattern {
        Pattern::Constructor { name, .. } if is_here(&name.name) => {
            Some(Site::Pattern(name.module.map(|name| name.span)))
        }
        _ => None,
    });
    let in_type = tree.types.iter().find_map(|(_, (written, _))| match written {
        TypeExpr::Named { name, .. } if is_here(&name.name) => Some(Site::Type(name.module.map(|name| name.span))),
        _ => None,
    });
    in_expr.or(in_pattern).or(in_type).unwrap_or(Site::NewName)
}

/// The fields of a record, or the members of a module. Asking for the placeholder as a field would
/// spoil the record's type, so `record.Hole` is checked as `(Hole record)`.
fn members(
    workspace: &Workspace,
    document: Document,
    draft: &str,
    record: Span,
    at: u32,
) -> Option<Vec<CompletionItem>> {
    let (before, written) = (&draft[..record.start as usize], &draft[record.range()]);
    let is_access = tokens(&draft[record.end as usize..]).next()?.0 == Token::Dot;
    let after = &draft[if is_access { at as usize + HOLE.len() } else { record.end as usize }..];
    let opening = format!("{before}({HOLE} (");
    let module = checked(workspace, document, &format!("{opening}{written})){after}"))?;
    let moved = Span::from(opening.len()..opening.len() + written.len());
    let (record, _) = module.tree.exprs.iter().find(|(_, (_, span))| *span == moved)?;
    match module.facts.resolutions[record] {
        Resolution::Module(id) => Some(named(exports(&module.dependencies[id]), |kind| !matches!(kind, Kind::Type))),
        _ => fields(&module, record),
    }
}

fn fields(module: &Module, record: ExprId) -> Option<Vec<CompletionItem>> {
    let (scheme, mut printer) = (module.type_of(record), printer_at(module, module.tree.span(record).start));
    let Node::Record { fields, .. } = &scheme[scheme.root()] else { return None };
    let field = |(label, ty): &(Box<str>, _)| CompletionItem {
        detail: Some(printer.print_part(&scheme, *ty)),
        ..item(label, CompletionItemKind::FIELD, OWN)
    };
    Some(fields.iter().map(field).collect())
}

/// The ranks of the list: the program's names, then the library's, then keywords.
const OWN: u8 = 0;
const LIBRARY: u8 = 1;
const LAST: u8 = 2;

fn item(label: &str, kind: CompletionItemKind, rank: u8) -> CompletionItem {
    CompletionItem {
        label: label.to_owned(),
        kind: Some(kind),
        sort_text: Some(format!("{rank}{label}")),
        ..Default::default()
    }
}

fn named<'m>(names: impl Iterator<Item = (&'m str, Definition<'m>)>, wanted: fn(Kind) -> bool) -> Vec<CompletionItem> {
    let mut seen = FxHashSet::default();
    let unshadowed = names.filter(|(name, definition)| wanted(definition.kind) && seen.insert(*name));
    unshadowed.map(|(name, definition)| describe(name, definition)).collect()
}

fn describe(name: &str, definition: Definition) -> CompletionItem {
    let scheme = definition.scheme();
    let kind = match definition.kind {
        Kind::Value(_) if scheme.as_ref().is_some_and(is_function) => CompletionItemKind::FUNCTION,
        Kind::Value(_) => CompletionItemKind::VARIABLE,
        Kind::Constructor(_) => CompletionItemKind::CONSTRUCTOR,
        Kind::Type | Kind::TypeVariable => CompletionItemKind::ENUM,
        Kind::Module(_) => CompletionItemKind::MODULE,
    };
    CompletionItem {
        detail: scheme.as_ref().map(brief),
        documentation: definition.documentation().map(Documentation::String),
        ..item(name, kind, if definition.module.file.is_library { LIBRARY } else { OWN })
    }
}
