//! Reading an item that is still being typed.
//!
//! An item with a syntax error has no tree. So the text is cut at the cursor, whatever is open
//! there is closed, and that copy is checked. Offsets up to the cursor mean the same in both.

use std::sync::Arc;

use super::overlay::Drafts;
use super::scope::broken_items;
use super::workspace::{Document, Workspace};
use crate::source::{Language, SourceFile, Span};
use crate::syntax::{ItemKind, Parsed, Token, Tree, tokens};
use crate::types::Module;

/// A name that no program defines. It is valid as an expression, a pattern and a type, and being
/// unknown it has the type of an error, which constrains nothing.
pub const HOLE: &str = "Hole'of'the'editor";

/// Something that is open, and so what the text still owes.
#[derive(Clone, Copy, PartialEq)]
enum Owed {
    Closer(Token),
    /// The `= value` of a binding.
    Value,
    In,
    LambdaBody,
    /// The end of the type in `λx: T`, over its lambda's body.
    Annotation,
    Then,
    Else,
    With,
    ArmBody,
    End,
}

impl Owed {
    fn text(self) -> String {
        match self {
            Self::Closer(Token::CloseParen) => ")".to_owned(),
            Self::Closer(Token::CloseSquare) => "]".to_owned(),
            Self::Closer(_) => "}".to_owned(),
            Self::Value => format!(" = {HOLE}"),
            Self::Annotation => String::new(),
            Self::In => format!(" in {HOLE}"),
            Self::LambdaBody | Self::ArmBody => format!(" -> ({HOLE})"),
            Self::Then => format!(" then {HOLE} else {HOLE}"),
            Self::Else => format!(" else {HOLE}"),
            Self::With => format!(" with | _ -> {HOLE} end"),
            Self::End => " end".to_owned(),
        }
    }
}

/// What is open at the end of some text.
#[derive(Default)]
pub struct Unfinished {
    owed: Vec<Owed>,
    /// Where the last top-level item starts.
    pub item_start: u32,
}

impl Unfinished {
    pub fn new(text: &str) -> Self {
        let mut unfinished = Self::default();
        let mut previous = Token::Semicolon;
        for (token, span) in tokens(text).filter(|(token, _)| *token != Token::Comment) {
            unfinished.pass(previous, token, span);
            previous = token;
        }
        unfinished
    }

    fn pass(&mut self, previous: Token, token: Token, span: Span) {
        let starts_item =
            previous.ends_phrase() || matches!(previous, Token::Semicolon | Token::OpenBrace | Token::Pub);
        let owed = &mut self.owed;
        match (token, owed.last()) {
            (Token::Semicolon, _) => {
                let block = owed.iter().rposition(|open| *open == Owed::Closer(Token::CloseBrace));
                owed.truncate(block.map_or(0, |block| block + 1));
                self.item_start = if block.is_none() { span.end } else { self.item_start };
            }
            _ if token.is_closer() => {
                let bracket = owed.iter().rposition(|open| matches!(open, Owed::Closer(_)));
                owed.truncate(bracket.unwrap_or(0));
            }
            (Token::Let, _) if !starts_item => owed.extend([Owed::In, Owed::Value]),
            (Token::Let | Token::Var | Token::And, _) => owed.push(Owed::Value),
            (Token::Lambda, _) => owed.push(Owed::LambdaBody),
            (Token::Colon, Some(Owed::LambdaBody)) => owed.push(Owed::Annotation),
            // The dot of `module.Type`.
            (Token::Dot, Some(Owed::Annotation)) if previous == Token::Lower => {}
            (Token::Dot | Token::Arrow, Some(Owed::Annotation)) => owed.truncate(owed.len() - 2),
            (Token::Match, _) => owed.push(Owed::With),
            (Token::Bar, Some(Owed::End)) => owed.push(Owed::ArmBody),
            (Token::If, open) if open != Some(&Owed::ArmBody) => owed.push(Owed::Then),
            (Token::Then, Some(Owed::Then)) => _ = owed.splice(owed.len() - 1.., [Owed::Else]),
            (Token::With, Some(Owed::With)) => _ = owed.splice(owed.len() - 1.., [Owed::End]),
            (Token::Equals, Some(Owed::Value))
            | (Token::In, Some(Owed::In))
            | (Token::Dot | Token::Arrow, Some(Owed::LambdaBody))
            | (Token::Arrow, Some(Owed::ArmBody))
            | (Token::Else, Some(Owed::Else))
            | (Token::End, Some(Owed::End)) => _ = owed.pop(),
            _ => owed.extend(token.closer().map(Owed::Closer)),
        }
    }

    /// The text that closes it all.
    pub fn ending(&self) -> String {
        self.owed.iter().rev().map(|owed| owed.text()).collect()
    }
}

/// The tree of `text`, if the item at `offset` has one.
pub fn parsed(text: &str, offset: u32) -> Option<Tree> {
    let tree = Parsed::new(Arc::new(SourceFile::new("", text, Language::Lambda))).tree;
    let is_whole = tree.items.iter().any(|item| item.span.touches(offset) && !matches!(item.kind, ItemKind::Broken(_)));
    (is_whole && broken_items(&tree).all(|broken| !broken.touches(offset))).then_some(tree)
}

/// Checks `text` in place of the document.
pub fn checked(workspace: &Workspace, document: Document, text: &str) -> Option<Arc<Module>> {
    let drafts = Drafts::from_iter([(document.buffer.identity.clone(), document.buffer.bytes_of(text))]);
    workspace.load(vec![document.buffer.root()], &drafts).roots.pop()
}

/// The document's module; or, if the cursor is in a broken item, one in which the item is finished
/// after the token at the cursor.
pub fn readable(workspace: &Workspace, document: Document, offset: u32) -> Arc<Module> {
    let mended = || {
        broken_items(&document.module.tree).find(|broken| broken.touches(offset))?;
        let text = &document.module.file.text;
        let is_word = |token| matches!(token, Token::Lower | Token::Upper | Token::Number | Token::String);
        let (_, word) = tokens(text).find(|(token, span)| span.touches(offset) && is_word(*token))?;
        let start = &text[..word.end as usize];
        let whole = format!("{start}{}", Unfinished::new(start).ending());
        parsed(&whole, word.start).and_then(|_| checked(workspace, document, &whole))
    };
    mended().unwrap_or_else(|| document.module.clone())
}
