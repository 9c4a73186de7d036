//! Rename. Rather than reason about scopes a second time, it makes the edits on copies, checks
//! those, and refuses unless every name still means what it did.

use std::path::Path;

use lsp_types::{PrepareRenameResponse, RenameParams, TextDocumentPositionParams, WorkspaceEdit};
use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;

use super::Answer;
use super::buffer::identify;
use super::navigation::{Search, uses};
use super::occurrences::{named_at, occurrences};
use super::overlay::Drafts;
use super::scope::{Definition, Kind, Scope, broken_items, exports};
use super::workspace::Workspace;
use crate::driver::Root;
use crate::source::{Language, Span};
use crate::syntax::{Token, constraint_kind, inner_tokens, is_constraint, tokens};
use crate::types::Module;

/// The edits to one module, in the order of the source.
struct Change<'m> {
    module: &'m Module,
    edits: Vec<(Span, String)>,
}

fn renameable(module: &Module, offset: u32) -> Result<Span, String> {
    match named_at(module, offset) {
        Some((_, definition)) if definition.module.file.is_library => Err("the library cannot be changed".to_owned()),
        Some((span, _)) => Ok(span),
        None => Err("only a known value, constructor, type or module can be renamed, and not a field".to_owned()),
    }
}

pub fn prepare(workspace: &Workspace, request: TextDocumentPositionParams) -> Answer<PrepareRenameResponse> {
    let Some((document, offset)) = workspace.cursor(&request) else { return Ok(None) };
    let span = renameable(document.module, offset)?;
    Ok(Some(PrepareRenameResponse::Range(workspace.client.columns.range(&document.module.file, span))))
}

pub fn rename(workspace: &Workspace, request: RenameParams) -> Answer<WorkspaceEdit> {
    let Some((document, offset)) = workspace.cursor(&request.text_document_position) else { return Ok(None) };
    let (old, new) = (document.module.file.slice(renameable(document.module, offset)?), request.new_name.trim());
    let search = Search::new(workspace, document, offset);
    let Some((search, definition)) = search.as_ref().and_then(|search| Some((search, search.definition()?))) else {
        return Ok(None);
    };
    check_spelling(definition.kind, old, new)?;
    if let Some(buffer) = workspace.buffers().find(|buffer| buffer.has_missed_edit) {
        return Err(format!("an edit to {} could not be read; close it and open it again", buffer.file.name));
    }
    search.users(definition).try_for_each(|module| check_all_found(module, definition, old, new))?;
    let changes: Vec<_> = search.users(definition).map(|module| Change::new(module, definition, new)).collect();
    check_meaning(workspace, &changes).map_err(|reason| format!("`{old}` cannot become `{new}`: {reason}"))?;

    let edits = changes.iter().filter(|change| !change.edits.is_empty()).filter_map(|Change { module, edits }| {
        let edits = edits.iter().map(|(span, text)| workspace.client.columns.edit(&module.file, *span, text));
        Some((workspace.uri_of(&module.file)?, edits.collect()))
    });
    Ok(Some(WorkspaceEdit::new(edits.collect())))
}

fn check_spelling(kind: Kind, old: &str, new: &str) -> Result<(), String> {
    let token = tokens(new).next().filter(|(_, span)| span.range() == (0..new.len())).map(|(token, _)| token);
    let needed = match (kind, token) {
        (Kind::Value(_), Some(Token::Lower | Token::Upper))
        | (Kind::Constructor(_) | Kind::Type, Some(Token::Upper))
        | (Kind::Module(_), Some(Token::Lower)) => return Ok(()),
        (Kind::TypeVariable, Some(Token::TypeVariable))
            if !is_constraint(old) && old.starts_with("''") == new.starts_with("''") =>
        {
            return Ok(());
        }
        (Kind::Value(_), _) => "a name",
        (Kind::Constructor(_) | Kind::Type, _) => "a name that starts with a capital",
        (Kind::Module(_), _) => "a name that starts with a small letter",
        (Kind::TypeVariable, Some(Token::Lower))
            if is_constraint(old) && constraint_kind(old) == constraint_kind(new) =>
        {
            return Ok(());
        }
        (Kind::TypeVariable, _) if is_constraint(old) => "a variable of the same kind, such as `number2` for `number`",
        (Kind::TypeVariable, _) => "a type variable with the same quotes",
    };
    Err(format!("`{new}` is not {needed}"))
}

/// Refuses if an error hides the meaning of a name that could be this one, or be captured by it.
fn check_all_found(module: &Module, definition: Definition, old: &str, new: &str) -> Result<(), String> {
    let file = &module.file;
    let in_broken_items = broken_items(&module.tree).flat_map(|item| {
        inner_tokens(file.slice(item)).map(move |(_, span)| Span::new(item.start + span.start, item.start + span.end))
    });
    let unknown = occurrences(module).into_iter().filter(|found| found.definition.is_none()).map(|found| found.span);
    let declared = Scope::new(module).declarations().find(|declared| declared.definition == definition).copied();
    let is_in_reach = |span: &Span| declared.is_none_or(|declared| declared.reach.touches(span.start));
    let spells = |span: &Span, name: &str| file.slice(*span).nfc().eq(name.nfc());
    let at_risk = in_broken_items.filter(|span| spells(span, old) || spells(span, new));
    match at_risk.chain(unknown.filter(|span| spells(span, old))).find(is_in_reach) {
        Some(span) => {
            Err(format!("an error hides what `{}` means at {}; mend that first", file.slice(span), place(module, span)))
        }
        None => Ok(()),
    }
}

/// `file:line:column`, without the folders.
fn place(module: &Module, span: Span) -> String {
    let place = module.file.locate(span.start);
    Path::new(&place).file_name().unwrap_or_default().to_string_lossy().into_owned()
}

impl<'m> Change<'m> {
    fn new(module: &'m Module, definition: Definition<'m>, name: &str) -> Self {
        // The `x` of `{x, y}` is also a field, which keeps its name.
        let labels: FxHashSet<Span> = module.tree.short_fields().collect();
        let edit = |span: Span| match module.file.slice(span) {
            label if labels.contains(&span) && label != name => (span, format!("{label} = {name}")),
            _ => (span, name.to_owned()),
        };
        Self { module, edits: uses(module, definition).map(|found| edit(found.span)).collect() }
    }

    fn applied(&self) -> String {
        let (old, mut new, mut end) = (&self.module.file.text, String::new(), 0);
        for (span, text) in &self.edits {
            new.extend([&old[end..span.start as usize], text]);
            end = span.end as usize;
        }
        new + &old[end..]
    }
}

fn check_meaning(workspace: &Workspace, changes: &[Change]) -> Result<(), String> {
    let draft = |change: &Change| (identify(Path::new(&change.module.file.name)), change.applied().into_bytes());
    let root = |Change { module, .. }: &Change| Root {
        language: Some(Language::Lambda),
        ..Root::file(module.file.name.clone().into())
    };
    let [original, renamed] = [Drafts::default(), changes.iter().map(draft).collect()]
        .map(|drafts| workspace.load(changes.iter().map(root).collect(), &drafts).roots);
    let pairs = || original.iter().zip(&renamed);
    let mut numbers = [FxHashMap::default(), FxHashMap::default()];
    let capture = pairs().find_map(|(old, new)| {
        let [old_numbers, new_numbers] = &mut numbers;
        let (meanings, now) = (numbered(old, old_numbers), numbered(new, new_numbers));
        let (span, _) = meanings.iter().zip(&now).find(|(before, after)| before.1 != after.1)?.0;
        Some(format!("the name at {} would then mean something else", place(old, *span)))
    });
    let new_error = pairs().find_map(|(old, new)| {
        let count = |module: &Module, code| module.diagnostics.iter().filter(|other| other.code == code).count();
        let mut errors = new.diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
        let error = errors.find(|error| count(new, error.code) > count(old, error.code))?;
        let is_symptom = capture.is_some() && broken_items(&new.tree).count() == broken_items(&old.tree).count();
        (!is_symptom).then(|| format!("it would cause an error: {}", error.message))
    });
    let hides_export = pairs().any(|(old, new)| exports(new).count() < exports(old).count());
    let hidden = hides_export.then(|| "the module already has a public member of that name".to_owned());
    new_error.or(capture).or(hidden).map_or(Ok(()), Err)
}

/// Each name of `module`, with a number for its definition: the order in which that was first met.
/// Two programs that differ only in their names get the same numbers.
fn numbered(module: &Module, numbers: &mut FxHashMap<(*const Module, Span), usize>) -> Vec<(Span, Option<usize>)> {
    let mut number = |definition: Definition| {
        let next = numbers.len();
        *numbers.entry(definition.identity()).or_insert(next)
    };
    occurrences(module).into_iter().map(|found| (found.span, found.definition.map(&mut number))).collect()
}
