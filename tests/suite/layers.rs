//! Imports go one way: between the crate's modules in the order of the table in `docs/architecture.md`, and
//! without a circle among the files and folders that lie side by side.
//!
//! An import counts as one of the file that defines the name, whatever re-exports it. A folder's `mod.rs` is in no
//! circle: it declares the types that its files add methods to.

use std::collections::BTreeMap;

use petgraph::algo::tarjan_scc;
use petgraph::graph::DiGraph;

use crate::support::{files_under, read};

/// The names of the modules from the crate's root down, and perhaps an item's.
type Path = Vec<String>;

struct Module {
    /// Its text, without comments and unit tests.
    code: String,
    /// The paths of its `use` items, each after the name that it binds.
    imports: Vec<(String, Path)>,
    /// The same for every path that starts at `crate` or `super`, wherever it stands.
    mentions: Vec<(String, Path)>,
}

struct Sources(BTreeMap<Path, Module>);

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_' || character == '*'
}

/// Reads a path, or a tree of them such as `a::{b, c::d as e}`, from the start of `text`. Adds each path with the
/// name that it binds, and gives the rest of the text.
fn read_paths<'t>(text: &'t str, prefix: &[String], found: &mut Vec<(String, Path)>) -> &'t str {
    let read_name = |text: &'t str| text.split_at(text.find(|c| !is_in_name(c)).unwrap_or(text.len()));
    if let Some(mut rest) = text.strip_prefix('{') {
        loop {
            rest = rest.trim_start_matches([',', ' ', '\n']);
            match rest.strip_prefix('}') {
                Some(after) => return after,
                None if rest.starts_with(is_in_name) => rest = read_paths(rest, prefix, found),
                None => return rest,
            }
        }
    }
    let (name, rest) = read_name(text);
    let path = [prefix, &[name.to_owned()]].concat();
    if let Some(rest) = rest.strip_prefix("::") {
        return read_paths(rest, &path, found);
    }
    let (bound, rest) = rest.strip_prefix(" as ").map_or((name, rest), read_name);
    found.push((bound.to_owned(), path));
    rest
}

impl Module {
    fn new(text: &str) -> Self {
        let lines = text.lines().take_while(|line| *line != "mod tests {");
        let lines = lines.filter(|line| !line.trim_start().starts_with("//"));
        let code: String = lines.flat_map(|line| ["\n", line]).collect();
        let (mut imports, mut mentions) = (Vec::new(), Vec::new());
        for (at, start) in ["\nuse ", "pub use ", ") use "].iter().flat_map(|start| code.match_indices(start)) {
            read_paths(&code[at + start.len()..], &[], &mut imports);
        }
        for (at, _) in ["crate::", "super::"].iter().flat_map(|start| code.match_indices(start)) {
            if !code[..at].ends_with(':') {
                read_paths(&code[at..], &[], &mut mentions);
            }
        }
        Self { code, imports, mentions }
    }

    /// Whether it defines `name`, or has it from one of its children.
    fn offers(&self, name: &str) -> bool {
        let words: Vec<&str> = self.code.split(|c| !is_in_name(c)).collect();
        let keywords = ["struct", "enum", "type", "trait", "fn", "const", "static", "pub"];
        words.windows(2).any(|pair| keywords.contains(&pair[0]) && pair[1] == name)
            || self.imports.iter().any(|(bound, path)| bound == name && path[0] == "self")
    }
}

impl Sources {
    fn new(files: impl IntoIterator<Item = (String, String)>) -> Self {
        let module = |(file, text): (String, String)| {
            let path = file.trim_end_matches(".rs").trim_end_matches("/mod").split('/').skip(1).map(str::to_owned);
            (path.collect(), Module::new(&text))
        };
        Self(files.into_iter().map(module).collect())
    }

    fn of_the_crate() -> Self {
        let is_module = |file: &String| file.ends_with(".rs") && file != "src/lib.rs" && file != "src/main.rs";
        Self::new(files_under("src").into_iter().filter(is_module).map(|file| (file.clone(), read(&file))))
    }

    /// The module that defines what `path` means in `module`.
    fn resolve(&self, module: &Path, path: &[String]) -> Path {
        let [name, rest @ ..] = path else { return module.clone() };
        let child = [module, &path[..1]].concat();
        match name.as_str() {
            "crate" => self.resolve(&Vec::new(), rest),
            "super" => self.resolve(&module[..module.len() - 1].to_vec(), rest),
            "self" => self.resolve(module, rest),
            _ if self.0.contains_key(&child) => self.resolve(&child, rest),
            _ => {
                let imports = self.0.get(module).map_or(&[][..], |own| &own.imports);
                if let Some((_, origin)) = imports.iter().find(|(bound, origin)| bound == name && origin[0] != *name) {
                    return self.resolve(module, origin);
                }
                let globs = imports.iter().filter(|(bound, glob)| bound == "*" && !glob.contains(name));
                let mut globbed = globs.map(|(_, glob)| self.resolve(module, &glob[..glob.len() - 1]));
                let origin = globbed.find(|other| other != module && self.0[other].offers(name));
                origin.map_or(module.clone(), |other| self.resolve(&other, path))
            }
        }
    }

    /// For each two siblings of which the first imports from the second, one such import.
    fn imports(&self) -> BTreeMap<(Path, Path), String> {
        let mut imports = BTreeMap::new();
        for (module, Module { mentions, .. }) in &self.0 {
            for (name, path) in mentions {
                let origin = self.resolve(module, path);
                if let Some(fork) = module.iter().zip(&origin).position(|(a, b)| a != b) {
                    let import = format!("{} imports `{name}` from {}", module.join("/"), origin.join("/"));
                    imports.insert((module[..=fork].to_vec(), origin[..=fork].to_vec()), import);
                }
            }
        }
        imports
    }

    /// The imports that make up each circle.
    fn circles(&self) -> Vec<Vec<String>> {
        let (imports, modules) = (self.imports(), Vec::from_iter(self.0.keys()));
        let index = |module| modules.binary_search(&module).unwrap();
        let graph = DiGraph::<(), (), usize>::from_edges(imports.keys().map(|(from, to)| (index(from), index(to))));
        let circles = tarjan_scc(&graph).into_iter().filter(|members| members.len() > 1).map(|members| {
            let inner =
                imports.iter().filter(|((a, b), _)| [a, b].iter().all(|end| members.contains(&index(end).into())));
            inner.map(|(_, import)| import.clone()).collect()
        });
        circles.collect()
    }
}

#[test]
fn each_module_imports_only_from_those_above_it() {
    let page = read("docs/architecture.md");
    let rows = page.lines().skip_while(|line| !line.starts_with("| `")).take_while(|line| line.starts_with('|'));
    let layers: Vec<Vec<&str>> =
        rows.map(|row| row.split('|').nth(1).unwrap().split('`').skip(1).step_by(2).collect()).collect();
    let layer_of = |module: &Path| layers.iter().position(|layer| layer.contains(&module[0].as_str()));

    let sources = Sources::of_the_crate();
    sources.0.keys().for_each(|module| assert!(layer_of(module).is_some(), "the table lacks `{}`", module[0]));
    for module in layers.concat() {
        assert!(sources.0.contains_key(&vec![module.to_owned()]), "there is no `{module}`");
    }
    sources.imports().iter().for_each(|((from, to), import)| assert!(layer_of(to) <= layer_of(from), "{import}"));
}

#[test]
fn no_files_or_folders_import_each_other_in_a_circle() {
    let circles = Sources::of_the_crate().circles();
    assert!(circles.is_empty(), "{circles:#?}");
}

#[test]
fn a_circle_is_seen_through_folders_and_re_exports() {
    let circles = |last: &str| {
        let files = [
            ("src/top/mod.rs", "pub use self::a::First as Renamed;\npub use b::*;"),
            ("src/top/a.rs", "use super::{Second, Shared};\npub struct First;"),
            ("src/top/b/mod.rs", "pub use self::inner::Second;"),
            ("src/top/b/inner.rs", "pub struct Second(crate::top::c::Third);"),
            ("src/top/c.rs", last),
        ];
        Sources::new(files.map(|(file, text)| (file.to_owned(), text.to_owned()))).circles()
    };
    let expected = [
        "top/a imports `Second` from top/b/inner",
        "top/b/inner imports `Third` from top/c",
        "top/c imports `Renamed` from top/a",
    ];
    assert_eq!(circles("use super::Renamed;"), [expected]);
    assert!(circles("// It does not use super::Renamed.").is_empty());
}
