//! Terms as text that parses again.
//!
//! `layout` turns a term into tokens, with brackets only where the grammar needs them. `naming`
//! gives each binder its name from the source, unless that would capture a variable.

mod layout;
mod naming;

use std::fmt::Write;
use std::ops::Range;

use self::layout::{Token, lay_out};
use self::naming::Naming;
use super::term::{TermId, Terms};

#[derive(Clone, Copy, Default)]
pub struct Style {
    pub de_bruijn: bool,
    /// Whether the marked part stands in braces, which take the place of its brackets.
    pub braces: bool,
}

pub struct Printed {
    pub text: String,
    /// Where the marked part is.
    pub marked: Range<usize>,
}

/// Prints a term. Gives `None` if the text would take more than `room` bytes, as shared parts can make it.
pub fn print(terms: &Terms, root: TermId, style: Style, room: usize) -> Option<Printed> {
    let (mut text, mut marked) = (String::new(), 0..0);
    let mut naming = Naming::new(terms, root, style, room);
    lay_out(terms, root, style, |token| {
        match token {
            Token::Text(piece) => text.push_str(piece),
            Token::Close(count) => text.extend(std::iter::repeat_n(')', count as usize)),
            Token::Number(number) => _ = write!(text, "{}", terms.number(number)),
            Token::Bound(index) if style.de_bruijn => write_index(&mut text, index),
            Token::Bound(index) => text.push_str(naming.bound(index)),
            Token::Free(name) => text.push_str(&terms.names[name]),
            Token::Declare(hint) => naming.declare(hint)?,
            Token::Declared => text.push_str(naming.declared()),
            Token::Enter => naming.enter(),
            Token::Leave => naming.leave(),
            Token::MarkStart => marked.start = text.len(),
            Token::MarkEnd => marked.end = text.len(),
        }
        (text.len() <= room).then_some(())
    })?;
    Some(Printed { text, marked })
}

/// Nearly every index is one digit, for which `write!` is several times slower than it need be.
fn write_index(text: &mut String, index: u32) {
    match char::from_digit(index, 10) {
        Some(digit) => text.push(digit),
        None => _ = write!(text, "{index}"),
    }
}
