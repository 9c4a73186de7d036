//! Picks the helpers that a program needs out of the runtime's source, and writes the tables that
//! the runtime mentions but does not hold: types know nothing of Unicode, or of the program.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::exports::constructor_member;
use super::value;
use crate::emit::js::text;
use crate::ir::Program;
use crate::limits;
use crate::syntax::quote;

/// Each helper is one paragraph, and its name is `$` and a capital. A built file gets only those
/// that it uses.
const SOURCES: [&str; 7] = [
    include_str!("machine.ts"),
    include_str!("numbers.ts"),
    include_str!("signs.ts"),
    include_str!("strings.ts"),
    include_str!("values.ts"),
    include_str!("sort.ts"),
    include_str!("boundary.ts"),
];

/// How many steps `$Batch` takes.
const BATCH: usize = 1000;

/// The `$Names` in a piece of code.
fn mentions(code: &str) -> impl Iterator<Item = &str> {
    let names = code.match_indices('$').map(|(at, _)| {
        let rest = &code[at + 1..];
        &rest[..rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len())]
    });
    names.filter(|name| !name.is_empty())
}

/// Each helper by its name, in the order of the source. A helper is a paragraph, whose lines a checkout
/// may have ended with CRLF.
fn definitions(files: &[&str]) -> IndexMap<String, String> {
    let named = |paragraph: &str| {
        let heading = paragraph.lines().find(|line| line.starts_with("type $") || line.starts_with("interface $"))?;
        Some((mentions(heading).next()?.to_owned(), paragraph.to_owned()))
    };
    let files: Vec<String> = files.iter().map(|file| file.replace("\r\n", "\n")).collect();
    files.iter().flat_map(|file| file.trim_end().split("\n\n")).filter_map(named).collect()
}

/// The source of the helpers that `code` mentions, and of all that they use.
pub fn helpers(program: &Program, code: &str, takes_text: bool) -> String {
    let definitions = definitions(&SOURCES);
    let (mut needed, mut pending) = (BTreeSet::new(), Vec::from_iter(mentions(code)));
    while let Some(name) = pending.pop() {
        if needed.insert(name) {
            pending.extend(definitions.get(name).into_iter().flat_map(|source| mentions(source)));
        }
    }
    let makes_characters = takes_text || needed.contains("Lower") || needed.contains("Upper");
    let orders_any_text = makes_characters && (needed.contains("Compare") || needed.contains("TestText"));
    let written =
        definitions.iter().filter(|(name, _)| needed.contains(name.as_str())).map(|(_, source)| source.clone());
    let tables = needed.iter().filter_map(|name| table(program, name, orders_any_text));
    written.chain(tables).map(|source| format!("\n{source}\n")).collect()
}

fn table(program: &Program, name: &str, orders_any_text: bool) -> Option<String> {
    let characters = || '\0'..='\u{FFFF}';
    let literal = |c: char| text::string(&c.to_string());
    let definition = match name {
        "MostBatches" => text::string(&value::digits(limits::TYPE_LEVEL_STEPS / BATCH)),
        "OutOfSteps" => format!("\"stopped after {} steps, the limit for a type\"", limits::TYPE_LEVEL_STEPS),
        "HighSurrogates" => code_units(0xD800..0xDC00),
        "Alphabet" if orders_any_text => alphabet((0..=u16::MAX).collect()),
        "Alphabet" => alphabet(program.names.iter().flat_map(|(_, text)| text.encode_utf16()).chain(0..128).collect()),
        "Space" => characters().filter(|c| c.is_whitespace()).map(literal).collect::<Vec<_>>().join(" | "),
        "Escapes" => {
            let member = |c: char| {
                let quoted = quote(&c.to_string());
                format!("  {}: {};\n", literal(c), text::string(&quoted[1..quoted.len() - 1]))
            };
            let escaped = characters().filter(|&c| c.is_control() || matches!(c, '"' | '\\'));
            format!("{{\n{}}}", escaped.map(member).collect::<String>())
        }
        "Constructors" => format!("{{\n{}}}", constructors(program)),
        _ => return None,
    };
    Some(format!("type ${name} = {definition};"))
}

/// The code units in the order of the characters that they are part of: surrogates come last.
fn alphabet(units: BTreeSet<u16>) -> String {
    let (surrogates, others): (Vec<u16>, Vec<u16>) = units.iter().partition(|unit| (0xD800..0xE000).contains(*unit));
    code_units(others.into_iter().chain(surrogates))
}

fn code_units(units: impl Iterator<Item = u16>) -> String {
    let unit = |unit: u16| match char::from_u32(unit.into()) {
        Some(c) if c.is_alphanumeric() => c.to_string(),
        _ => format!("\\u{unit:04X}"),
    };
    format!("\"{}\"", units.map(unit).collect::<String>())
}

/// Every constructor, for arguments whose type is a variable. The latest of each name counts.
fn constructors(program: &Program) -> String {
    let mut seen = FxHashSet::default();
    let all = program.types.declared().rev().flat_map(|data| data.tags());
    all.filter(|&tag| seen.insert(program[tag].name))
        .map(|tag| constructor_member(program, tag, vec![text::string("any"); program[tag].arity()]))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_helper_is_found_whatever_ends_its_lines() {
        for file in SOURCES {
            let ended = |end| file.lines().flat_map(|line| [line, end]).collect::<String>();
            let [unix, windows] = ["\n", "\r\n"].map(|end| Vec::from_iter(definitions(&[&ended(end)])));
            let declared = file.lines().filter(|line| line.starts_with("type $") || line.starts_with("interface $"));
            assert_eq!(unix.len(), declared.count());
            assert_eq!(unix, windows);
        }
    }
}
