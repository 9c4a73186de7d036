//! JSON for a result whose type has variables. No code can be derived for that, since what stands for a variable is a
//! value of the host's own.

use super::Binding;
use super::error::Refusal;
use super::outward::{Key, Outgoing, Parts, View};
use super::scalar::Ratio;
use crate::eval::data::date;
use crate::number::{Number, Rounding};
use crate::stack;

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
        View::Number(ratio) => number(&ratio),
        View::Text(text) => quoted(&text),
        View::Date(parts) => quoted(&date::text(parts)),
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

/// As `json.encode` writes the number of a `json.Value`.
fn number(ratio: &Ratio) -> String {
    let (exact, near) = (ratio.text(), ratio.to_float());
    match exact.contains('/') {
        false => exact,
        true if near.is_finite() => Number::Float(near).to_string(),
        true => ratio.to_number().round(Rounding::Nearest).expect("a fraction is finite").to_string(),
    }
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
