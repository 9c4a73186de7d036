//! Definitions and types in words, for hovers, hints and completions.

use lsp_types::{MarkupContent, MarkupKind};

use super::capabilities::Client;
use super::scope::{Definition, Kind, item_at};
use crate::source::Span;
use crate::syntax::{ItemKind, PatternId, Token, doc_comment, tokens};
use crate::types::{Module, Node, Printer, Scheme};

/// How many bytes of a type or a declaration are shown.
const LONGEST: usize = 2000;

pub fn is_known(scheme: &Scheme) -> bool {
    !matches!(scheme[scheme.root()], Node::Error)
}

pub fn is_function(scheme: &Scheme) -> bool {
    matches!(scheme[scheme.root()], Node::Function { .. })
}

/// A type on its own, abridged if it is long.
pub fn brief(scheme: &Scheme) -> String {
    Printer::abridging([scheme]).print(scheme)
}

/// The variables that the top-level item at `offset` defines.
fn top_level_binders(module: &Module, offset: u32) -> Vec<PatternId> {
    let tree = &module.tree;
    match item_at(module, offset).map(|item| &item.kind) {
        Some(ItemKind::Let(id)) => tree[*id].bindings.iter().flat_map(|binding| tree.binders(binding.target)).collect(),
        Some(ItemKind::Var { name, .. }) => vec![*name],
        _ => Vec::new(),
    }
}

/// A printer for the types inside the item at `offset`. It names their variables as the item's own
/// type does, so that the `y` of `let const x y = x` is a `'b`.
pub fn printer_at(module: &Module, offset: u32) -> Printer {
    let own = match item_at(module, offset).map(|item| &item.kind) {
        Some(ItemKind::Expr(expr)) => vec![module.written_type_of(*expr)],
        _ => {
            top_level_binders(module, offset).into_iter().map(|binder| module.written_type_of_pattern(binder)).collect()
        }
    };
    let mut printer = Printer::abridging(&own).read_among(module.facts.declarations_before(offset));
    own.iter().for_each(|scheme| _ = printer.print(scheme));
    printer
}

fn abridged(text: &str) -> String {
    if text.len() > LONGEST { format!("{}…", &text[..text.floor_char_boundary(LONGEST)]) } else { text.to_owned() }
}

impl Definition<'_> {
    /// The type of a value or a constructor.
    pub fn scheme(self) -> Option<Scheme> {
        match self.kind {
            Kind::Value(binder) => Some(self.module.written_type_of_pattern(binder)),
            Kind::Constructor(scheme) => Some(scheme.clone()),
            Kind::Type | Kind::TypeVariable | Kind::Module(_) => None,
        }
    }

    /// `name : type`, or else the declaration as it is written, for a reader at `offset` of the module `reader`.
    pub fn summary(self, name: &str, reader: &Module, offset: u32) -> String {
        let (module, start) = (self.module, self.span.start);
        let ty = self.scheme().map(|scheme| match self.kind {
            Kind::Value(binder) if !top_level_binders(module, start).contains(&binder) => {
                printer_at(module, start).print(&scheme)
            }
            _ => Printer::for_signature(&scheme).read_among(reader.facts.declarations_before(offset)).print(&scheme),
        });
        abridged(&match (ty, self.kind, item_at(module, start)) {
            (Some(ty), ..) => format!("{name} : {ty}"),
            (None, Kind::Module(_), _) if module.file.is_library => format!("module {name}"),
            (None, Kind::Type | Kind::Module(_), Some(item)) => module.file.slice(item.span).to_owned(),
            (None, ..) => name.to_owned(),
        })
    }

    /// The comment above the line that declares it, if it is what that line is about.
    pub fn documentation(self) -> Option<String> {
        use Token::{Alias, And, As, Bar, Dollar, Import, Let, Pub, Rec, String, Type, Var};
        let file = &self.module.file;
        let line = file.line_span(file.line_index(self.span.start));
        let before = file.slice(Span::new(line.start, self.span.start));
        let introduces = |token| match token {
            Bar => matches!(self.kind, Kind::Constructor(_)),
            _ => matches!(token, Pub | Let | Rec | And | Var | Dollar | Type | Alias | Import | String | As),
        };
        let indent = (before.len() - before.trim_start().len()) as u32;
        let is_subject = tokens(before).all(|(token, _)| introduces(token));
        is_subject.then(|| doc_comment(&file.text, &self.module.tree, line.start + indent))?
    }
}

/// Some code, and the prose that goes under it.
pub fn markup(client: &Client, code: &str, prose: Option<String>) -> MarkupContent {
    let (kind, code) = if client.reads_markdown {
        (MarkupKind::Markdown, format!("```lambda\n{code}\n```"))
    } else {
        (MarkupKind::PlainText, code.to_owned())
    };
    MarkupContent { kind, value: prose.map(|prose| format!("{code}\n\n{prose}")).unwrap_or(code) }
}
