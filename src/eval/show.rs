//! Values as text.

use rustc_hash::FxHashSet;

use super::dict::{self, Entries};
use super::heap::Heap;
use super::image::Image;
use super::value::{Kind, Value};
use super::{Budget, Fault};
use crate::syntax::quote;

const LONGEST_ESCAPE: usize = "\\u{9F}".len();

/// What is still to be written, the next last.
enum Piece<'i> {
    Value(Value),
    /// A constructor's argument, which is bracketed if it has arguments itself, a sign or a slash.
    Argument(Value),
    /// The rest of a list whose first element has been written.
    Rest(Value),
    Text(&'i str),
    /// The rest of a dictionary or a set, and what comes before the next of them.
    Entries {
        entries: Box<Entries>,
        is_set: bool,
        separator: &'static str,
    },
    /// An array's elements, from a position on.
    Elements(Value, usize),
}

/// Whether it is written as a function of a list, or as a constructor with arguments.
fn is_application(heap: &Heap, value: Value) -> bool {
    value == Value::constant(dict::EMPTY)
        || (value.is_object() && matches!(heap.header(value).kind(), Kind::Constructor | Kind::Array))
}

pub fn show(heap: &Heap, image: &Image, value: Value, budget: &mut Budget) -> Result<String, Fault> {
    if value.is_small() {
        return Ok(value.as_whole().to_string());
    }
    show_start(heap, image, value, usize::MAX, budget)
}

/// Like [`show`], but it may stop once it has `enough` bytes.
pub fn show_start(
    heap: &Heap,
    image: &Image,
    value: Value,
    enough: usize,
    budget: &mut Budget,
) -> Result<String, Fault> {
    let (mut out, mut pending) = (String::new(), vec![Piece::Value(value)]);
    // The addresses of the arrays that are being written.
    let mut open = FxHashSet::default();
    while let Some(piece) = pending.pop().filter(|_| out.len() < enough) {
        match piece {
            Piece::Entries { mut entries, is_set, separator } => match entries.next(heap) {
                None => out.push(']'),
                Some(entry) => {
                    out.push_str(separator);
                    let shown = if is_set { heap.part(entry, 0) } else { entry };
                    pending.extend([Piece::Entries { entries, is_set, separator: ", " }, Piece::Value(shown)]);
                }
            },
            Piece::Elements(array, position) => match heap.elements(array).get(position) {
                None => {
                    open.remove(&array.address());
                    out.push(']');
                }
                Some(&element) => {
                    out.push_str(if position == 0 { "" } else { ", " });
                    pending.extend([Piece::Elements(array, position + 1), Piece::Value(Value(element))]);
                }
            },
            Piece::Value(value) | Piece::Argument(value) if value.is_object() && open.contains(&value.address()) => {
                out.push_str("<cycle>")
            }
            Piece::Text(text) => out.push_str(text),
            Piece::Rest(Value::NIL) => out.push(']'),
            Piece::Rest(list) => {
                pending.extend([Piece::Rest(heap.part(list, 1)), Piece::Value(heap.part(list, 0)), Piece::Text(", ")])
            }
            Piece::Argument(value) if is_application(heap, value) => {
                pending.extend([Piece::Text(")"), Piece::Value(value), Piece::Text("(")]);
            }
            Piece::Value(value) | Piece::Argument(value) if heap.is_number(value) => {
                let number = heap.number(value);
                budget.spend(1)?;
                heap.afford(number.size(), budget)?;
                let text = number.to_string();
                let is_bracketed = matches!(piece, Piece::Argument(_)) && (text.starts_with('-') || text.contains('/'));
                out.extend(if is_bracketed { ["(", &text, ")"] } else { ["", &text, ""] });
            }
            Piece::Value(value) | Piece::Argument(value) if heap.is_string(value) => {
                budget.spend(1 + heap.byte_length(value) / 64)?;
                let text = heap.text(value);
                let escapes = text.chars().filter(|&c| c.is_control() || c == '"' || c == '\\').count();
                if 2 * (out.len() + text.len() + LONGEST_ESCAPE * escapes) > heap.room() {
                    return Err(Fault::OutOfMemory);
                }
                out.push_str(&quote(&text));
            }
            Piece::Value(value) | Piece::Argument(value) => {
                budget.spend(1)?;
                begin(heap, image, value, &mut out, &mut pending);
                if let Some(Piece::Elements(array, 0)) = pending.last() {
                    open.insert(array.address());
                }
            }
        }
        // Shared parts can make the text far larger than the value.
        if 2 * out.len() > heap.room() {
            return Err(Fault::OutOfMemory);
        }
    }
    Ok(out)
}

/// Writes the start of `value`, which is no number or string, and leaves the rest of it in `pending`.
fn begin<'i>(heap: &Heap, image: &'i Image, value: Value, out: &mut String, pending: &mut Vec<Piece<'i>>) {
    let is_set = heap.has_tag(value, dict::SET);
    if is_set || heap.has_tag(value, dict::NODE) || value == Value::constant(dict::EMPTY) {
        out.push_str(if is_set { "set.of_list [" } else { "dict.of_list [" });
        let entries = Box::new(Entries::new(heap, if is_set { heap.part(value, 0) } else { value }));
        return pending.push(Piece::Entries { entries, is_set, separator: "" });
    }
    if !value.is_object() {
        match value {
            Value::TRUE => out.push_str("true"),
            Value::FALSE => out.push_str("false"),
            Value::UNIT => out.push_str("()"),
            Value::NIL => out.push_str("[]"),
            _ => out.push_str(&image.tags[value.as_constant() as usize]),
        }
        return;
    }
    let header = heap.header(value);
    let parts = heap.body(value).iter().copied().map(Value).enumerate();
    let separator = |index: usize| Piece::Text(if index == 0 { "" } else { ", " });
    match header.kind() {
        Kind::Cons => {
            pending.extend([Piece::Rest(heap.part(value, 1)), Piece::Value(heap.part(value, 0)), Piece::Text("[")])
        }
        Kind::Array => {
            out.push_str("array.of_list [");
            pending.push(Piece::Elements(value, 0));
        }
        Kind::Tuple => {
            out.push('(');
            pending.push(Piece::Text(")"));
            pending.extend(parts.rev().flat_map(|(index, part)| [Piece::Value(part), separator(index)]));
        }
        Kind::Constructor => {
            out.push_str(&image.tags[header.id() as usize]);
            pending.extend(parts.rev().flat_map(|(_, part)| [Piece::Argument(part), Piece::Text(" ")]));
        }
        Kind::Record => {
            out.push('{');
            pending.push(Piece::Text("}"));
            for ((index, part), label) in parts.zip(&image.shapes[header.id() as usize]).rev() {
                pending.extend([
                    Piece::Value(part),
                    Piece::Text(" = "),
                    Piece::Text(&image.labels[*label as usize]),
                    separator(index),
                ]);
            }
        }
        _ => out.push_str("<function>"),
    }
}
