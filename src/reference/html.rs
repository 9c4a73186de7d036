//! The layout of the pages, and the list of names that the search box reads.

use quick_xml::escape::escape;
use serde_json::json;

use super::contents::{Contents, Entry, Member};
use super::page::{Page, Pages};
use super::{INDEX, markdown};
use crate::types::Linked;

/// A type may have the name of a value. No name has a dot or a dash, so the page's own ids have a dash.
fn anchor(name: &str, is_type: bool) -> String {
    if is_type { format!("type.{name}") } else { name.to_owned() }
}

impl Entry {
    fn anchor(&self) -> String {
        anchor(&self.name, self.is_type)
    }

    /// A member without a comment is only in the entry's code.
    fn anchor_of(&self, member: &Member) -> String {
        if member.doc.is_some() { format!("{}.{}", self.anchor(), member.name) } else { self.anchor() }
    }
}

fn site_name(pages: &Pages) -> &'static str {
    if pages.all.iter().all(Page::is_library) { "The lambdac library" } else { "Reference" }
}

fn frame(title: &str, navigation: &str, main: &str, pages: &Pages) -> String {
    let (title, site) = (escape(title), site_name(pages));
    format!(
        r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>{title}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="style.css">
<script defer src="names.js"></script>
<script defer src="search.js"></script>
</head>
<body>
<header>
<a href="{INDEX}">{site}</a>
<input id="search-box" type="search" placeholder="Search" aria-label="Search" autocomplete="off" autocapitalize="off" spellcheck="false" hidden>
</header>
<section id="search-results" aria-label="Results" hidden><p role="status"></p><ul></ul></section>
<div id="page-body">
{navigation}<main>
{main}</main>
</div>
</body>
</html>
"#
    )
}

fn linked(Linked { text, links }: &Linked, pages: &Pages) -> String {
    let (mut html, mut done) = (String::new(), 0);
    for (range, declared) in links {
        let Some(page) = pages.page_of(declared) else { continue };
        let (before, name) = (escape(&text[done..range.start]), escape(&text[range.clone()]));
        html += &format!(r#"{before}<a href="{}#{}">{name}</a>"#, page.file, escape(anchor(&declared.name, true)));
        done = range.end;
    }
    // A browser would break a line inside an arrow.
    (html + &escape(&text[done..])).replace("-&gt;", "<span>-&gt;</span>")
}

/// The library's comments link into the manual, which is not beside these pages.
fn prose(doc: &Option<String>, page: &Page) -> String {
    doc.as_deref().map(|doc| markdown::to_html(doc, !page.is_library())).unwrap_or_default()
}

fn summary(doc: &Option<String>) -> String {
    doc.as_deref().map(markdown::summary).unwrap_or_default()
}

fn entry(entry: &Entry, page: &Page, pages: &Pages) -> String {
    let (id, name, code) = (escape(entry.anchor()), escape(&entry.name), linked(&entry.code, pages));
    let section = entry.section.iter().map(|heading| format!("<h2>{}</h2>\n", escape(heading))).collect::<String>();
    let parameters: String = entry.parameters.iter().map(|name| format!(" <var>{}</var>", escape(name))).collect();
    let outside = entry
        .outside
        .as_ref()
        .map(|form| format!("<p>In JSON and to a host it is <code>{}</code>.</p>\n", linked(form, pages)));
    let member = |member: &Member| {
        let (id, name) = (escape(entry.anchor_of(member)), escape(&member.name));
        format!("<dt id=\"{id}\">{name}</dt>\n<dd>{}</dd>\n", prose(&member.doc, page))
    };
    let members: String = entry.members.iter().filter(|member| member.doc.is_some()).map(member).collect();
    let members = if members.is_empty() { members } else { format!("<dl>\n{members}</dl>\n") };
    format!(
        "{section}<article id=\"{id}\">\n<h3><a href=\"#{id}\">{name}</a>{parameters}</h3>\n\
        <pre class=\"signature\">{code}</pre>\n{}{}{members}</article>\n",
        prose(&entry.doc, page),
        outside.unwrap_or_default(),
    )
}

pub fn module(page: &Page, contents: &Contents, pages: &Pages) -> String {
    let link = |entry: &Entry| format!("<a href=\"#{}\">{}</a>\n", escape(entry.anchor()), escape(&entry.name));
    let navigation =
        format!("<nav aria-label=\"Names\">\n{}</nav>\n", contents.entries.iter().map(link).collect::<String>());
    let entries: String = contents.entries.iter().map(|one| entry(one, page, pages)).collect();
    let main = format!("<h1>{}</h1>\n{}{entries}", escape(&page.title), prose(&contents.doc, page));
    frame(&format!("{} · {}", page.title, site_name(pages)), &navigation, &main, pages)
}

pub fn index(all: &[(&Page, Contents)], pages: &Pages) -> String {
    let row = |(page, contents): &(&Page, Contents)| {
        let (title, summary) = (escape(&page.title), escape(summary(&contents.doc)));
        format!("<li><a href=\"{}\"><b>{title}</b><span>{summary}</span></a></li>\n", page.file)
    };
    let mut main = "<h1>Modules</h1>\n".to_owned();
    for (index, group) in all.chunk_by(|a, b| a.0.is_library() == b.0.is_library()).enumerate() {
        let heading = if index > 0 { "<h2>The library</h2>\n" } else { "" };
        main += &format!("{heading}<ul class=\"modules\">\n{}</ul>\n", group.iter().map(row).collect::<String>());
    }
    frame(site_name(pages), "", &main, pages)
}

/// A script rather than JSON, since a page from `file://` can fetch nothing. `search.js` describes its rows.
pub fn names(all: &[(&Page, Contents)]) -> String {
    let mut rows = Vec::new();
    for (page, contents) in all {
        rows.push(json!(["", page.title, page.file, "", summary(&contents.doc)]));
        for entry in &contents.entries {
            let address = |anchor: String| format!("{}#{anchor}", page.file);
            let ty = entry.code.text.split_once(" : ").filter(|_| !entry.is_type).map_or("", |(_, ty)| ty);
            rows.push(json!([page.prefix, entry.name, address(entry.anchor()), ty, summary(&entry.doc)]));
            let owner = format!("{}{}.", page.prefix, entry.name);
            let row = |member: &Member| {
                json!([owner, member.name, address(entry.anchor_of(member)), "", summary(&member.doc)])
            };
            rows.extend(entry.members.iter().map(row));
        }
    }
    format!("globalThis.lambdacNames = [\n{}];\n", rows.iter().map(|row| format!("{row},\n")).collect::<String>())
}
