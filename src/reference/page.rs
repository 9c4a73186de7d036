//! Which modules have which page, and so where the name of a type leads.

use std::path::{Component, Path};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::driver;
use crate::library::{PARTS, Prefix};
use crate::source::{Language, SourceFile};
use crate::types::{Declaration, LazyModule, Module};

/// File systems allow 255 bytes, and a temporary file's name is longer than its target's.
const LONGEST_STEM: usize = 160;

pub struct Page {
    pub title: String,
    pub file: String,
    /// What a program writes before the name of a member.
    pub prefix: String,
    /// One module; or the prelude, and the other parts of the library that need no prefix.
    pub modules: Vec<Arc<Module>>,
}

impl Page {
    pub fn is_library(&self) -> bool {
        self.modules[0].file.is_library
    }
}

pub struct Pages {
    /// The user's, by title, and then the library's.
    pub all: Vec<Page>,
    /// Each module that a type may come from, by its file; and its position in `all`, if it has a page.
    homes: FxHashMap<*const SourceFile, (Arc<Module>, Option<usize>)>,
}

impl Pages {
    pub fn new(modules: &[Arc<Module>], with_library: bool) -> Self {
        let mut groups: Vec<_> = titles(modules).into_iter().zip(modules.iter().map(|one| vec![one.clone()])).collect();
        groups.sort_by(|a, b| a.0.cmp(&b.0));
        groups.extend(with_library.then(library).into_iter().flatten());
        let mut taken = FxHashSet::from_iter([super::INDEX.to_owned()]);
        let page = |(title, modules): (String, Vec<Arc<Module>>)| {
            let name = title.rsplit('/').next().unwrap_or_default();
            let prefix = if modules.len() == 1 { format!("{name}.") } else { String::new() };
            Page { file: file_name(&title, &mut taken), title, prefix, modules }
        };
        let all: Vec<Page> = groups.into_iter().map(page).collect();

        let mut homes = FxHashMap::default();
        let own =
            all.iter().enumerate().flat_map(|(index, page)| page.modules.iter().map(move |one| (one, Some(index))));
        let mut pending = std::collections::VecDeque::from_iter(own);
        while let Some((module, page)) = pending.pop_front() {
            homes.entry(Arc::as_ptr(&module.file)).or_insert_with(|| {
                pending.extend(module.dependencies.iter().map(|(_, dependency)| (dependency, None)));
                (module.clone(), page)
            });
        }
        Self { all, homes }
    }

    /// Whether a program outside its module can name the type or alias.
    pub fn is_public(&self, declared: &Declaration) -> bool {
        let mut internal = PARTS.iter().filter(|part| part.prefix == Prefix::Library);
        let is_internal =
            declared.file.is_library && internal.any(|part| declared.file.name == format!("<{}>", part.name));
        let home = self.homes.get(&Arc::as_ptr(&declared.file));
        !is_internal && home.is_some_and(|(module, _)| module.is_public_type(&declared.name, declared.span))
    }

    /// The page that describes a type or an alias.
    pub fn page_of(&self, declared: &Declaration) -> Option<&Page> {
        let page = self.homes.get(&Arc::as_ptr(&declared.file))?.1?;
        self.is_public(declared).then(|| &self.all[page])
    }
}

fn library() -> Vec<(String, Vec<Arc<Module>>)> {
    let library = driver::library(Language::Lambda);
    let unprefixed = library.lazy.iter().filter(|lazy| lazy.part.prefix == Prefix::Nobody);
    let prelude = library.open.into_iter().chain(unprefixed.map(|lazy| Arc::clone(&lazy.module))).collect();
    let mut pages: Vec<_> =
        LazyModule::named(library.lazy).map(|(name, module)| (name.to_owned(), vec![Arc::clone(module)])).collect();
    pages.sort_by(|a, b| a.0.cmp(&b.0));
    pages.insert(0, ("prelude".to_owned(), prelude));
    pages
}

/// The path of each module from the folder that holds them all, without the extension.
fn titles(modules: &[Arc<Module>]) -> Vec<String> {
    let parts = |module: &Arc<Module>| -> Vec<String> {
        let path = Path::new(module.file.name.trim_matches(['<', '>'])).with_extension("");
        let named = path.components().filter(|part| matches!(part, Component::Normal(_)));
        named.map(|part| part.as_os_str().to_string_lossy().into_owned()).collect()
    };
    let paths: Vec<_> = modules.iter().map(parts).collect();
    let is_shared = |&depth: &usize| paths.iter().all(|path| depth + 1 < path.len() && path[depth] == paths[0][depth]);
    let shared = (0..paths.first().map_or(0, Vec::len)).take_while(is_shared).count();
    paths.iter().map(|path| path[shared..].join("/")).collect()
}

/// A name that needs no escaping in an address, and that differs in more than case from those that are `taken`.
fn file_name(title: &str, taken: &mut FxHashSet<String>) -> String {
    let plain = |character: char| match character {
        '/' => '.',
        _ if character.is_alphanumeric() || character == '-' => character,
        _ => '_',
    };
    let stem: String = title.chars().map(plain).collect();
    let stem = &stem[..stem.floor_char_boundary(LONGEST_STEM)];
    let mut names =
        (1..).map(|number| if number == 1 { format!("{stem}.html") } else { format!("{stem}-{number}.html") });
    names.find(|name| taken.insert(name.to_lowercase())).unwrap_or_default()
}
