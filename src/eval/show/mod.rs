//! Values as text.

pub mod contrast;

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::Fault;
use super::bytecode::image::{Image, Shapes};
use super::cost::budget::Meter;
use super::cost::{BYTES_PER_STEP, Cost, SCANNED_PER_STEP};
use super::data::date;
use super::data::dict::{self, Entries};
use super::data::string::rope::windows;
use super::heap::Heap;
use super::value::{Kind, Value};
use crate::number::SmallFraction;
use crate::syntax::quote;

/// An entry of the stack of what is still to be written.
enum Piece<'i> {
    Value(Value),
    /// A constructor's argument, which is bracketed if it has arguments itself, a sign or a slash.
    Argument(Value),
    /// The rest of a list whose first element has been written.
    Rest(Value),
    Text(&'i str),
    /// The name of a field that only a host has.
    Name(String),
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

/// The value inside the wrapper, if it is one of a host's own.
pub fn unwrapped(heap: &Heap, image: &Image, value: Value) -> Option<Value> {
    let is_wrapper = value.is_object()
        && heap.header(value).is(Kind::Constructor)
        && image.hidden_tags.contains(&heap.header(value).id());
    is_wrapper.then(|| heap.part(value, 0))
}

pub fn show(heap: &Heap, image: &Image, shapes: &Shapes, value: Value, meter: &mut Meter) -> Result<String, Fault> {
    if value.is_small() {
        return Ok(value.as_whole().to_string());
    }
    if let Some(text) = heap.small_fraction(value).and_then(SmallFraction::text) {
        return Ok(text);
    }
    show_start(heap, image, shapes, value, usize::MAX, meter)
}

/// Like [`show`], but it may stop once it has `enough` bytes.
pub fn show_start(
    heap: &Heap,
    image: &Image,
    shapes: &Shapes,
    value: Value,
    enough: usize,
    meter: &mut Meter,
) -> Result<String, Fault> {
    let (mut out, mut pending) = (String::new(), vec![Piece::Value(value)]);
    // The addresses of the arrays that are being written.
    let mut open = FxHashSet::default();
    let mut open_trees = 0;
    while let Some(piece) = pending.pop().filter(|_| out.len() < enough) {
        // Shared parts can make the text far larger than the value. Each buffer doubles as it grows.
        let buffers = out.len() + pending.len() * size_of::<Piece>() + open.len() * 2 * size_of::<usize>();
        let held = Cost::space(2 * buffers + open_trees * size_of::<Entries>());
        match piece {
            Piece::Entries { mut entries, is_set, separator } => match entries.next(heap) {
                None => {
                    open_trees -= 1;
                    out.push(']');
                }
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
            Piece::Text(text) => {
                meter.spend(text.len() / BYTES_PER_STEP)?;
                out.push_str(text);
            }
            Piece::Name(name) => {
                heap.charge(held + Cost::text(name.len(), BYTES_PER_STEP, 2), meter)?;
                out.push_str(&name);
            }
            Piece::Rest(Value::NIL) => out.push(']'),
            Piece::Rest(list) => {
                pending.extend([Piece::Rest(heap.part(list, 1)), Piece::Value(heap.part(list, 0)), Piece::Text(", ")])
            }
            Piece::Value(value) | Piece::Argument(value)
                if image.date_tag.is_some_and(|tag| heap.has_tag(value, tag)) =>
            {
                heap.charge(held + Cost::steps(1), meter)?;
                out.push_str(&date::text(date::parts(heap.part(value, 0).as_small())));
            }
            Piece::Value(value) if let Some(own) = unwrapped(heap, image, value) => pending.push(Piece::Value(own)),
            Piece::Argument(value) if let Some(own) = unwrapped(heap, image, value) => {
                pending.push(Piece::Argument(own))
            }
            Piece::Argument(value) if is_application(heap, value) => {
                pending.extend([Piece::Text(")"), Piece::Value(value), Piece::Text("(")]);
            }
            Piece::Value(value) | Piece::Argument(value) if heap.is_number(value) => {
                heap.charge(held + heap.cost_of_showing(value), meter)?;
                let text = heap.number(value).to_string();
                let is_bracketed = matches!(piece, Piece::Argument(_)) && (text.starts_with('-') || text.contains('/'));
                out.extend(if is_bracketed { ["(", &text, ")"] } else { ["", &text, ""] });
            }
            Piece::Value(value) | Piece::Argument(value) if heap.is_string(value) => {
                let start = out.len();
                out.push('"');
                for window in windows(heap.character_count(value), 0) {
                    let written = out.len();
                    if written >= enough {
                        break;
                    }
                    let quoted = quote(&heap.text_at(value, window));
                    heap.charge(
                        held + Cost::space(2 * (written - start)) + Cost::text(quoted.len(), SCANNED_PER_STEP, 2),
                        meter,
                    )?;
                    out.push_str(&quoted[1..quoted.len() - 1]);
                }
                out.push('"');
            }
            Piece::Value(value) | Piece::Argument(value) => {
                heap.charge(held + Cost::steps(1), meter)?;
                begin(heap, image, shapes, value, &mut out, &mut pending);
                match pending.last() {
                    Some(Piece::Elements(array, 0)) => _ = open.insert(array.address()),
                    Some(Piece::Entries { separator: "", .. }) => open_trees += 1,
                    _ => {}
                }
            }
        }
    }
    Ok(out)
}

/// Writes the start of `value`, which is no number or string, and leaves the rest of it in `pending`.
fn begin<'i>(
    heap: &Heap,
    image: &'i Image,
    shapes: &Shapes,
    value: Value,
    out: &mut String,
    pending: &mut Vec<Piece<'i>>,
) {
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
            _ => pending.push(Piece::Text(&image.tags[value.as_constant() as usize])),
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
            pending.extend(parts.rev().flat_map(|(_, part)| [Piece::Argument(part), Piece::Text(" ")]));
            pending.push(Piece::Text(&image.tags[header.id() as usize]));
        }
        Kind::Record
            if let Some(tag) = image.slot_tag
                && parts.clone().any(|(_, part)| heap.has_tag(part, tag)) =>
        {
            let mut fields = BTreeMap::new();
            for ((_, part), label) in parts.zip(shapes.labels(header.id())) {
                if !heap.has_tag(part, tag) {
                    fields.insert(image.labels[*label as usize].to_string(), part);
                    continue;
                }
                let mut entries = Entries::new(heap, heap.part(part, 0));
                while let Some(entry) = entries.next(heap) {
                    fields.entry(heap.text(heap.part(entry, 0)).into_owned()).or_insert(heap.part(entry, 1));
                }
            }
            out.push('{');
            pending.push(Piece::Text("}"));
            for (index, (name, part)) in fields.into_iter().enumerate().rev() {
                pending.extend([Piece::Value(part), Piece::Text(" = "), Piece::Name(name), separator(index)]);
            }
        }
        Kind::Record => {
            out.push('{');
            pending.push(Piece::Text("}"));
            for ((index, part), label) in parts.zip(shapes.labels(header.id())).rev() {
                pending.extend([
                    Piece::Value(part),
                    Piece::Text(" = "),
                    Piece::Text(&image.labels[*label as usize]),
                    separator(index),
                ]);
            }
        }
        Kind::Cell => out.push_str("<object>"),
        _ => out.push_str("<function>"),
    }
}
