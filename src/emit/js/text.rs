//! Text from the source, made safe to stand in JavaScript, also inside an HTML `script` element.

use std::fmt::Write;
use std::sync::LazyLock;

use rustc_hash::FxHashSet;
use unicode_xid::UnicodeXID;

/// Words that cannot name a variable in a module, and the globals that our output relies on.
const RESERVED: &str = "arguments await break case catch class const continue debugger default delete do else enum eval \
    export extends false finally for function if implements import in instanceof interface let new null package private \
    protected public return static super switch this throw true try typeof var void while with yield undefined Infinity NaN \
    Array ArrayBuffer Atomics BigInt Buffer DataView Error Int32Array JSON Map Math Number Object RangeError Reflect Set SharedArrayBuffer String TypeError \
    console globalThis process";

pub fn is_reserved(name: &str) -> bool {
    static WORDS: LazyLock<FxHashSet<&str>> = LazyLock::new(|| RESERVED.split(' ').collect());
    WORDS.contains(name)
}

/// Whether every engine takes `c` in a name. The tables are those of Unicode 9, which is older than ES2022.
fn is_portable(index: usize, c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphabetic() || c == '_' || c == '$' || (index > 0 && c.is_ascii_digit());
    }
    if index == 0 { UnicodeXID::is_xid_start(c) } else { UnicodeXID::is_xid_continue(c) }
}

/// Whether a name from the source can follow a `.`.
pub fn is_property_name(name: &str) -> bool {
    name.char_indices().all(|(index, c)| is_portable(index, c))
}

/// A name from the source, in characters that a name can have.
pub fn escaped(name: &str) -> String {
    if is_property_name(name) {
        return name.to_owned();
    }
    let escape = |(index, c): (usize, char)| match c {
        '\'' => "$".to_owned(),
        _ if is_portable(index, c) => c.to_string(),
        _ => format!("$u{:X}_", u32::from(c)),
    };
    name.char_indices().map(escape).collect()
}

/// A name from the source as the name of a variable.
pub fn identifier(name: &str) -> String {
    escaped(name) + if is_reserved(name) { "$" } else { "" }
}

/// A name as the key in an object literal or a type, or in an export list.
pub fn key(name: &str) -> String {
    if is_property_name(name) { name.to_owned() } else { string(name) }
}

pub fn string(value: &str) -> String {
    let mut literal = String::with_capacity(value.len() + 2);
    literal.push('"');
    for (at, c) in value.char_indices() {
        match c {
            '"' | '\\' => literal.extend(['\\', c]),
            '\n' => literal.push_str("\\n"),
            '\t' => literal.push_str("\\t"),
            '\r' => literal.push_str("\\r"),
            '<' if starts_markup(&value[at..]) => literal.push_str("\\u003C"),
            c if is_invisible(c) => _ = write!(literal, "\\u{:04X}", c as u32),
            c => literal.push(c),
        }
    }
    literal + "\""
}

/// Whether an HTML parser would react to the start of `text` inside a script.
fn starts_markup(text: &str) -> bool {
    ["</script", "<script", "<!--"]
        .iter()
        .any(|markup| text.get(..markup.len()).is_some_and(|start| start.eq_ignore_ascii_case(markup)))
}

fn is_invisible(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{200B}'..='\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2060}'..='\u{2069}' | '\u{FEFF}')
}

/// A JSDoc comment.
pub fn doc_comment(text: &str) -> String {
    let mut safe = String::new();
    for (at, c) in text.char_indices() {
        match c {
            '/' if text[..at].ends_with('*') => safe.push_str("\\/"),
            '<' if starts_markup(&text[at..]) => safe.push_str("&lt;"),
            // Tools look for this anywhere, even inside another comment.
            '=' if text[..at].ends_with("sourceMappingURL") || text[..at].ends_with("sourceURL") => safe.push_str(" ="),
            c if c != '\n' && is_invisible(c) => safe.push(' '),
            c => safe.push(c),
        }
    }
    if !safe.contains('\n') {
        return format!("/** {safe} */");
    }
    let lines: String = safe.lines().map(|line| format!(" * {line}").trim_end().to_owned() + "\n").collect();
    format!("/**\n{lines} */")
}
