//! Reference pages: static HTML of what checked modules make public.
//!
//! `page` says which modules go on which page, `contents` reads a module's public items, `code` prints their
//! types, and `html` lays all that out. The pages need no server and no network.

mod code;
mod contents;
mod html;
mod markdown;
mod page;

use std::sync::Arc;

use self::page::Pages;
use crate::types::Module;

pub const INDEX: &str = "index.html";

pub struct Site {
    /// The name and the text of each file. They are all in one folder.
    pub files: Vec<(String, String)>,
    /// How many pages of modules there are.
    pub modules: usize,
}

/// The pages of `modules`, which have no errors, and perhaps those of the library.
pub fn site(modules: &[Arc<Module>], with_library: bool) -> Site {
    let pages = Pages::new(modules, with_library);
    let all: Vec<_> = pages.all.iter().map(|page| (page, contents::read(page, &pages))).collect();
    let mut files: Vec<_> =
        all.iter().map(|(page, contents)| (page.file.clone(), html::module(page, contents, &pages))).collect();
    files.extend([
        ("style.css".to_owned(), include_str!("style.css").to_owned()),
        ("search.js".to_owned(), include_str!("search.js").to_owned()),
        ("names.js".to_owned(), html::names(&all)),
        (INDEX.to_owned(), html::index(&all, &pages)),
    ]);
    Site { files, modules: all.len() }
}
