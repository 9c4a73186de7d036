//! Cuts a program of several entries into files, and gives each its imports and exports.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::tree::{Child, Expr, Ident, Stmt, StmtKind};
use crate::ir::{FileId, Program};
use crate::stack;

/// The folder, beside the entries, of all other files.
pub const SHARED: &str = "_shared";

/// The statements of one file.
pub struct Part {
    pub role: Role,
    pub body: Vec<Stmt>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Role {
    /// The helpers, the library and the constants.
    Runtime,
    /// A module that another imports.
    Imported(FileId),
    /// The exports of an entry, after its code unless that is imported too.
    Entry(FileId),
}

/// The name of an entry's module.
pub fn entry_path(source: &Path) -> String {
    format!("{}.mjs", source.file_stem().unwrap_or_default().to_string_lossy())
}

/// The path of each part from the output folder.
pub fn paths(program: &Program, parts: &[Part]) -> Vec<String> {
    let mut taken = FxHashSet::default();
    let mut unique = |folder: &str, name: String| {
        let number = |number| if number == 1 { format!("{folder}{name}") } else { format!("{folder}{number}-{name}") };
        // Some file systems do not tell small letters from capitals.
        (1..).map(number).find(|candidate| taken.insert(candidate.to_lowercase())).unwrap_or_default()
    };
    // Node decodes the `%` escapes of an import, and bundlers do not.
    let plain = |name: String| name.replace(|c: char| !c.is_ascii_alphanumeric() && !"-.".contains(c), "_");
    let (shared, name_of) = (format!("{SHARED}/"), |file: FileId| entry_path(Path::new(&program.files[file].name)));
    let path = |part: &Part| match part.role {
        Role::Runtime => unique(&shared, "runtime.mjs".to_owned()),
        Role::Imported(file) => unique(&shared, plain(name_of(file))),
        Role::Entry(file) => unique("", name_of(file)),
    };
    parts.iter().map(path).collect()
}

/// How the file at `from` names the shared file at `to`.
pub fn specifier(from: &str, to: &str) -> String {
    let is_shared = from.starts_with(&format!("{SHARED}/"));
    format!("./{}", if is_shared { &to[SHARED.len() + 1..] } else { to })
}

fn names_in(child: Child, found: &mut BTreeSet<Ident>) {
    stack::grow(|| match child {
        Child::Expr(Expr::Name(ident)) => _ = found.insert(*ident),
        Child::Expr(expr) => expr.for_each_child(|inner| names_in(inner, found)),
        Child::Function(function) => names_in(Child::Block(&function.body), found),
        Child::Block(stmts) => {
            for stmt in stmts {
                if let StmtKind::Export(exports) = &stmt.kind {
                    found.extend(exports.iter().map(|(ident, _)| *ident));
                }
                stmt.for_each_child(|inner| names_in(inner, found));
            }
        }
    })
}

/// A part imports its module's own imports first and in order, so that they run as under `run`.
pub fn link(program: &Program, parts: &mut [Part], paths: &[String]) {
    let declared = |(index, part): (usize, &Part)| {
        part.body.iter().filter_map(Stmt::declares).map(|ident| (ident, index)).collect::<Vec<_>>()
    };
    let homes: FxHashMap<Ident, usize> = parts.iter().enumerate().flat_map(declared).collect();
    let imported = |(index, part): (usize, &Part)| match part.role {
        Role::Imported(file) => Some((Arc::as_ptr(&program.modules[file]), index)),
        _ => None,
    };
    let of_module: FxHashMap<_, usize> = parts.iter().enumerate().filter_map(imported).collect();
    let mut shared: BTreeMap<usize, BTreeSet<Ident>> = BTreeMap::new();
    for (index, part) in parts.iter_mut().enumerate() {
        let (Role::Imported(file) | Role::Entry(file)) = part.role else { continue };
        let module = &program.modules[file];
        let needed = module.dependencies.iter().map(|(_, dependency)| dependency).chain([module]);
        let first = needed.filter_map(|module| of_module.get(&Arc::as_ptr(module))).filter(|&&other| other != index);
        let mut imports: IndexMap<usize, Vec<Ident>> = first.map(|&other| (other, Vec::new())).collect();
        let mut used = BTreeSet::new();
        names_in(Child::Block(&part.body), &mut used);
        for (ident, &home) in
            used.into_iter().filter_map(|ident| Some((ident, homes.get(&ident).filter(|&&home| home != index)?)))
        {
            imports.entry(home).or_default().push(ident);
            shared.entry(home).or_default().insert(ident);
        }
        let import = |(home, names): (usize, _)| StmtKind::Import(names, specifier(&paths[index], &paths[home])).into();
        part.body.splice(0..0, imports.into_iter().map(import));
    }
    shared.into_iter().for_each(|(home, names)| parts[home].body.push(StmtKind::Share(Vec::from_iter(names)).into()));
}
