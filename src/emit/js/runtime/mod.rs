//! Picks the helpers that a module needs out of the runtime's source.

use std::collections::BTreeSet;
use std::sync::LazyLock;

/// Each helper is one top-level `export`, whose name starts with `$` so that no source name can
/// clash with it. A built module gets only those that it uses.
const SOURCES: &[&str] = &[
    include_str!("numbers.js"),
    include_str!("bits.js"),
    include_str!("floats.js"),
    include_str!("fractions.js"),
    include_str!("strings.js"),
    include_str!("positions.js"),
    include_str!("ropes.js"),
    include_str!("collections.js"),
    include_str!("digest.js"),
    include_str!("values.js"),
    include_str!("show.js"),
    include_str!("sort.js"),
    include_str!("tree.js"),
    include_str!("hash.js"),
    include_str!("table.js"),
    include_str!("history.js"),
    include_str!("draft.js"),
    include_str!("assert.js"),
    include_str!("calls.js"),
    include_str!("boundary_problems.js"),
    include_str!("boundary.js"),
    include_str!("boundary_types.js"),
    include_str!("boundary_data.js"),
    include_str!("boundary_variables.js"),
    include_str!("boundary_functions.js"),
    include_str!("boundary_async.js"),
    include_str!("boundary_handles.js"),
    include_str!("boundary_conversions.js"),
    include_str!("boundary_numbers.js"),
    include_str!("boundary_collections.js"),
    include_str!("boundary_plain.js"),
    include_str!("node.js"),
    include_str!("print.js"),
    include_str!("io.js"),
    include_str!("decode.js"),
    include_str!("files.js"),
];

/// The one helper that imports from Node. It has no state, so each file that uses it can have its own.
pub const IMPORTED_READER: &str = "$importedReader";

/// The helper by which `$isMain` knows a file that was built to be run.
const MAIN_MARK: &str = "$unbundled";

/// Every helper, in an order in which each constant follows those that it is made from.
static HELPERS: LazyLock<Vec<Helper>> = LazyLock::new(|| SOURCES.iter().copied().flat_map(helpers_in).collect());

#[derive(Debug, PartialEq)]
struct Helper {
    name: String,
    source: String,
}

/// The `$names` in a piece of the runtime.
fn mentions(source: &str) -> impl Iterator<Item = &str> {
    source.match_indices('$').map(|(at, _)| {
        let rest = &source[at + 1..];
        &source[at..=at + rest.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(rest.len())]
    })
}

/// The helpers of one file, whose lines a checkout may have ended with CRLF.
fn helpers_in(file: &str) -> Vec<Helper> {
    let file = file.replace("\r\n", "\n");
    let node_imports = file.lines().filter(|line| line.starts_with("import") && line.contains("\"node:"));
    let definitions = file.split("\nexport ").skip(1).map(|rest| {
        // A definition ends where its last line starts in the first column.
        let first_line = rest.lines().next().unwrap_or_default();
        let last_line = rest.find("\n}").filter(|_| !first_line.ends_with(';')).map_or(0, |at| at + 1);
        &rest[..last_line + rest[last_line..].find('\n').unwrap_or(0)]
    });
    let helper =
        |source| Some(Helper { name: mentions(source).next()?.to_owned(), source: without_types(source) + "\n" });
    node_imports.chain(definitions).filter_map(helper).collect()
}

/// The names of the `roots` and of all that they use.
fn reached(roots: &BTreeSet<&'static str>) -> BTreeSet<&'static str> {
    let (mut needed, mut pending) = (BTreeSet::new(), Vec::from_iter(roots.iter().copied()));
    while let Some(name) = pending.pop() {
        if let Some(helper) = HELPERS.iter().find(|helper| helper.name == name).filter(|_| needed.insert(name)) {
            pending.extend(mentions(&helper.source));
        }
    }
    needed
}

/// The source of the `wanted` helpers and of all that they use, in two pieces. The first is what must come
/// before code that uses the `early` ones.
pub fn helpers(wanted: &BTreeSet<&'static str>, early: &BTreeSet<&'static str>) -> [String; 2] {
    let [needed, early] = [wanted, early].map(reached);
    let mut used: Vec<&Helper> = HELPERS.iter().filter(|helper| needed.contains(&*helper.name)).collect();
    used.sort_by_key(|helper| !helper.source.starts_with("import"));
    let (before, after): (Vec<&Helper>, _) =
        used.into_iter().partition(|helper| early.contains(&*helper.name) && !helper.source.starts_with("function"));
    [before, after].map(|piece| piece.into_iter().map(|helper| &*helper.source).collect::<Vec<_>>().join("\n"))
}

/// The same, for the other files of a program to import.
pub fn exported_helpers(wanted: &BTreeSet<&'static str>) -> String {
    let [before, after] = helpers(wanted, wanted);
    format!("{before}\n{after}\nexport {{ {} }};\n", Vec::from_iter(wanted.iter().copied()).join(", "))
        .trim_start()
        .to_owned()
}

/// What each entry must hold for the `wanted` helpers, which are in another file, to tell that it is the main module.
pub fn main_mark(wanted: &BTreeSet<&'static str>) -> String {
    helpers(&reached(wanted).take(MAIN_MARK).into_iter().collect(), &BTreeSet::new()).concat()
}

/// The line that imports those of the `wanted` helpers which `code` may use.
pub fn import(wanted: &BTreeSet<&'static str>, code: &str, path: &str) -> String {
    let mentioned: BTreeSet<&str> = mentions(code).collect();
    let used: Vec<&str> = wanted.intersection(&mentioned).copied().collect();
    if used.is_empty() { String::new() } else { format!("import {{ {} }} from \"{path}\";\n", used.join(", ")) }
}

/// `source` without its JSDoc, whose types are declared elsewhere in the runtime.
fn without_types(source: &str) -> String {
    let mut kept = String::new();
    let mut rest = source;
    while let Some((before, (_, after))) =
        rest.split_once("/**").and_then(|(before, comment)| Some((before, comment.split_once("*/")?)))
    {
        let own_line = after.starts_with('\n');
        kept += if own_line { before.trim_end_matches(' ') } else { before };
        rest = &after[1..];
    }
    kept + rest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_name_of_a_program_can_hide_a_global_that_a_helper_uses() {
        for helper in HELPERS.iter() {
            for code in helper.source.lines().filter(|line| !line.trim_start().starts_with("//")) {
                let words = code.split(|c: char| !c.is_ascii_alphanumeric() && !"$._\"".contains(c));
                let is_used = |word: &&str| code.contains(&format!("{word}(")) && word.starts_with(char::is_uppercase);
                let mut globals = words.filter(is_used).filter_map(|word| word.split('.').next());
                assert!(globals.all(crate::emit::js::text::is_reserved), "{code}");
            }
        }
    }

    #[test]
    fn every_export_is_found_whatever_ends_its_lines() {
        for file in SOURCES {
            let [unix, windows] =
                ["\n", "\r\n"].map(|end| helpers_in(&file.lines().flat_map(|line| [line, end]).collect::<String>()));
            let declared = file.lines().filter(|line| line.starts_with("export ") || line.contains("\"node:"));
            assert_eq!(unix.len(), declared.count());
            assert_eq!(unix, windows);
        }
    }

    #[test]
    fn no_two_helpers_have_one_name() {
        let mut names = BTreeSet::new();
        for helper in HELPERS.iter() {
            assert!(names.insert(&helper.name), "{}", helper.name);
        }
    }

    #[test]
    fn a_helper_brings_what_it_uses_and_nothing_else() {
        let source = helpers(&["$multiply"].into(), &BTreeSet::new()).concat();
        let declared: Vec<_> = source.lines().filter(|line| line.starts_with("function")).collect();
        assert_eq!(declared, ["function $narrow(n) {", "function $big(n) {", "function $multiply(a, b) {"]);
    }
}
