//! JSON for types with variables. What stands for a variable is a value of the host's own, as in any other call, so
//! that the answers are the same.

use super::error::Refusal;
use super::handles::Handle;
use super::inward::{Filled, Slot, Source};
use super::outward::{Key, Outgoing, Parts, View};
use super::plan::Plans;
use super::scalar::Scalar;
use super::{Binding, Context};
use crate::eval::data::dict::Entries;
use crate::eval::value::Value;
use crate::number::Number;
use crate::stack;
use crate::types::Base;

/// A `json.Value` in the heap. It is pinned, since reading it can collect.
pub struct Parsed(Handle);

impl Parsed {
    pub fn new<B: Binding>(context: &mut Context<B>, value: Value) -> Self {
        // No host sees the handle, so its type does not matter.
        Self(context.pin(value, Plans::scalar(Base::Unit)))
    }
}

impl<B: Binding> Source<B> for Parsed {
    fn give(&self, mut slot: Slot<'_, B>) -> Result<Filled, Refusal> {
        let context = &mut slot.context;
        let value = context.pinned(&self.0).expect("this instance has parsed it");
        if !value.is_object() {
            return slot.scalar(Scalar::Null);
        }
        let (library, heap) = (context.library, &context.state.machine.heap);
        let mut content = heap.part(value, 0);
        match &*library.image.tags[context.tag(value) as usize] {
            "Bool" => slot.scalar(Scalar::Bool(content == Value::TRUE)),
            "String" => {
                let text = heap.text(content).into_owned();
                slot.scalar(Scalar::Text(&text))
            }
            "Number" if let Some(small) = heap.small_fraction(content).filter(|small| small.denominator == 1) => {
                slot.scalar(Scalar::Whole(small.numerator))
            }
            "Number" => {
                let (number, cost) = (heap.number(content), heap.cost_of_showing(content));
                context.charge(cost)?;
                slot.scalar(Scalar::Decimal(&number.to_string()))
            }
            "List" => {
                let mut elements = Vec::new();
                while content != Value::NIL {
                    let [first, rest] = [0, 1].map(|index| context.state.machine.heap.part(content, index));
                    elements.push(Self::new(context, first));
                    content = rest;
                }
                let mut filling = slot.sequence(false);
                elements.into_iter().try_for_each(|element| filling.element(&element))?;
                filling.end()
            }
            _ => {
                let (mut entries, mut members) = (Entries::new(heap, content), Vec::new());
                while let Some(entry) = entries.next(&context.state.machine.heap) {
                    let heap = &context.state.machine.heap;
                    let (name, member) = (heap.text(heap.part(entry, 0)).into_owned(), heap.part(entry, 1));
                    members.push((name, Self::new(context, member)));
                }
                let mut filling = slot.map();
                members.into_iter().try_for_each(|(name, member)| filling.field(&name, &member))?;
                filling.end()
            }
        }
    }
}

/// Adds a value to `out`, in the form that `json.encode` gives.
pub fn write<B: Binding>(value: Outgoing<B>, out: &mut String) -> Result<(), Refusal> {
    let text = match value.view()? {
        View::Null => "null".to_owned(),
        View::Some(content) => return stack::grow(|| write(content, out)),
        View::Bool(truth) => truth.to_string(),
        View::Whole(whole) => whole.to_string(),
        View::Big(whole) => whole.to_string(),
        View::Float(float) if float.is_finite() => Number::Float(float).to_string(),
        View::Float(float) => quoted(&Number::Float(float).to_string()),
        View::Rational(ratio) => quoted(&ratio.text()),
        View::Number(ratio) => ratio.json(),
        View::Text(text) => quoted(&text),
        View::Date([year, month, day]) => format!(r#""{year:04}-{month:02}-{day:02}""#),
        View::Sequence(_, parts) => return write_all(parts, ['[', ']'], out, write_next),
        View::Map(parts) if parts.is_pairs() => return write_all(parts, ['[', ']'], out, write_pair),
        View::Map(parts) => return write_all(parts, ['{', '}'], out, write_member),
        View::Constructor(constructor, _) if constructor.is_enumeration => quoted(constructor.name),
        View::Constructor(constructor, parts) if parts.remaining() == 0 => {
            format!(r#"{{"tag":{}}}"#, quoted(constructor.name))
        }
        View::Constructor(constructor, parts) => {
            out.extend([r#"{"tag":"#, &quoted(constructor.name)]);
            return write_all(parts, [',', '}'], out, write_member);
        }
        View::Handle(_) | View::Function(_) | View::Object(_) => unreachable!("the type is `data`"),
    };
    out.push_str(&text);
    Ok(())
}

fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

fn write_all<B: Binding>(
    mut parts: Parts<B>,
    [before, after]: [char; 2],
    out: &mut String,
    write_one: fn(&mut Parts<B>, &mut String) -> Result<(), Refusal>,
) -> Result<(), Refusal> {
    out.push(before);
    for index in 0..parts.remaining() {
        out.extend((index > 0).then_some(','));
        stack::grow(|| write_one(&mut parts, out))?;
    }
    out.push(after);
    Ok(())
}

fn write_next<B: Binding>(parts: &mut Parts<B>, out: &mut String) -> Result<(), Refusal> {
    write(parts.next_part()?.expect("the parts are counted"), out)
}

fn write_pair<B: Binding>(parts: &mut Parts<B>, out: &mut String) -> Result<(), Refusal> {
    for before in ['[', ','] {
        out.push(before);
        write_next(parts, out)?;
    }
    out.push(']');
    Ok(())
}

fn write_member<B: Binding>(parts: &mut Parts<B>, out: &mut String) -> Result<(), Refusal> {
    match parts.next_key()?.expect("the parts are counted") {
        Key::Label(_, name) => out.push_str(&quoted(name)),
        Key::Value(key) => write(key, out)?,
    }
    out.push(':');
    write_next(parts, out)
}
