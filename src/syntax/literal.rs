//! String literals: reading their escapes, and writing them.

use std::fmt::Write;
use std::ops::Range;

/// The value of the text between a literal's quotes, or the place of its first bad escape.
pub fn unescape(body: &str) -> Result<String, Range<usize>> {
    let mut value = String::with_capacity(body.len());
    let mut at = 0;
    while let Some(plain) = body[at..].find('\\') {
        value.push_str(&body[at..at + plain]);
        at += plain;
        let (character, length) = escape(&body[at + 1..]);
        value.push(character.ok_or(at..at + 1 + length)?);
        at += 1 + length;
    }
    value.push_str(&body[at..]);
    Ok(value)
}

/// The character that the text after a backslash stands for, and how many bytes it takes.
fn escape(rest: &str) -> (Option<char>, usize) {
    if let Some((digits, _)) = rest.strip_prefix("u{").and_then(|rest| rest.split_once('}')) {
        let code = u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'));
        return (code.and_then(char::from_u32), digits.len() + 3);
    }
    match rest.chars().next() {
        Some('n') => (Some('\n'), 1),
        Some('t') => (Some('\t'), 1),
        Some('r') => (Some('\r'), 1),
        Some(same @ ('\\' | '"')) => (Some(same), 1),
        other => (None, other.map_or(0, char::len_utf8)),
    }
}

/// `value` as a literal, which is also how `show` prints it.
pub fn quote(value: &str) -> String {
    let mut literal = String::with_capacity(value.len() + 2);
    literal.push('"');
    for c in value.chars() {
        match c {
            '\n' => literal.push_str("\\n"),
            '\t' => literal.push_str("\\t"),
            '\r' => literal.push_str("\\r"),
            '\\' | '"' => literal.extend(['\\', c]),
            c if c.is_control() => _ = write!(literal, "\\u{{{:X}}}", c as u32),
            c => literal.push(c),
        }
    }
    literal.push('"');
    literal
}
