//! What a page says: the public items of its modules, in the order of the source, with their comments.

use super::code::Writer;
use super::page::{Page, Pages};
use crate::source::Span;
use crate::syntax::{
    Alias, Binding, Item, ItemKind, Pattern, PatternId, TypeDeclaration, TypeExpr, TypeId, doc_above, doc_comment,
};
use crate::types::{ExportKind, Linked, Module};

/// The path to a field that is nested deeply keeps its last so many bytes.
const LONGEST_PATH: usize = 200;

#[derive(Default)]
pub struct Contents {
    /// The comment on the whole module.
    pub doc: Option<String>,
    pub entries: Vec<Entry>,
}

pub struct Entry {
    /// The heading of a section of the library that starts here.
    pub section: Option<String>,
    pub name: String,
    /// The names of a function's parameters, which its comment may use.
    pub parameters: Vec<String>,
    pub is_type: bool,
    pub code: Linked,
    /// How a type with a conversion appears in JSON and to a host.
    pub outside: Option<Linked>,
    pub doc: Option<String>,
    pub members: Vec<Member>,
}

/// A constructor or a field.
pub struct Member {
    /// A nested field has its whole path.
    pub name: String,
    pub doc: Option<String>,
}

impl Entry {
    fn new(name: &str, is_type: bool, code: Linked, doc: Option<String>, members: Vec<Member>) -> Self {
        Self {
            section: None,
            name: name.to_owned(),
            parameters: Vec::new(),
            is_type,
            code,
            outside: None,
            doc,
            members,
        }
    }
}

pub fn read(page: &Page, pages: &Pages) -> Contents {
    let mut contents = Contents::default();
    for module in &page.modules {
        let reader = Reader { module, writer: Writer::new(module, pages) };
        let mut headings = reader.headings().peekable();
        if page.modules.len() == 1 {
            contents.doc = if page.is_library() { headings.next().map(|(_, text)| text) } else { reader.module_doc() };
        }
        for item in module.tree.items.iter().filter(|item| item.public) {
            let mut section = std::iter::from_fn(|| headings.next_if(|(at, _)| *at < item.span.start)).last();
            let entries = reader.item(item).into_iter();
            contents
                .entries
                .extend(entries.map(|entry| Entry { section: section.take().map(|(_, text)| text), ..entry }));
        }
    }
    if page.modules.len() > 1 {
        contents.doc = Some("The names that need no prefix".to_owned());
    }
    contents
}

struct Reader<'a> {
    module: &'a Module,
    writer: Writer<'a>,
}

impl Reader<'_> {
    fn doc_above(&self, offset: u32) -> Option<String> {
        doc_above(&self.module.file.text, &self.module.tree, offset)
    }

    /// The library divides its files by lines such as `/* Lists */`.
    fn headings(&self) -> impl Iterator<Item = (u32, String)> {
        let file = &self.module.file;
        let is_a_line =
            |comment: &&Span| file.is_library && file.line_span(file.line_index(comment.start)) == **comment;
        let heading = |comment: &Span| {
            Some((comment.start, file.slice(*comment).strip_prefix("/* ")?.strip_suffix(" */")?.to_owned()))
        };
        self.module.tree.comments.iter().filter(is_a_line).filter_map(heading)
    }

    /// The comments that the file starts with, up to a blank line or an `import`.
    fn module_doc(&self) -> Option<String> {
        let (text, tree) = (&self.module.file.text, &self.module.tree);
        let first = tree.items.first()?;
        let are_adjacent = |end: u32, start: u32| text[end as usize..start as usize].matches('\n').count() <= 1;
        let mut leading = &tree.comments[..tree.comments.partition_point(|comment| comment.end <= first.span.start)];
        leading = leading.get(usize::from(text.starts_with("#!"))..)?;
        let end = leading.chunk_by(|a, b| are_adjacent(a.end, b.start)).next()?.last()?.end;
        let is_on_item = are_adjacent(end, first.span.start) && !matches!(first.kind, ItemKind::Import(_));
        doc_comment(text, tree, end).filter(|_| !is_on_item)
    }

    /// The entries for what an item defines, unless a later one has taken the name.
    fn item(&self, item: &Item) -> Vec<Entry> {
        let tree = &self.module.tree;
        let doc = |index: usize, own: Span| self.doc_above(if index == 0 { item.span.start } else { own.start });
        match &item.kind {
            ItemKind::Alias(alias) => Vec::from_iter(self.alias(alias, doc(0, alias.name.span))),
            ItemKind::Types(group) => group
                .iter()
                .enumerate()
                .filter_map(|(index, one)| self.data_type(one, doc(index, one.name.span)))
                .collect(),
            ItemKind::Let(definition) => {
                let mut entries = Vec::new();
                for (index, binding) in tree[*definition].bindings.iter().enumerate() {
                    let (binders, doc) = (tree.binders(binding.target), doc(index, tree.span(binding.target)));
                    entries.extend(binders.into_iter().filter_map(|binder| self.value(binding, binder, doc.clone())));
                }
                entries
            }
            _ => Vec::new(),
        }
    }

    fn value(&self, binding: &Binding, binder: PatternId, doc: Option<String>) -> Option<Entry> {
        let (tree, name) = (&self.module.tree, self.module.tree.binder_name(binder));
        let export = self.module.interface.values.get(name)?;
        let ExportKind::Let { binder: last, deferred } = export.kind else { return None };
        if last != binder {
            return None;
        }
        let code = self.writer.typed(format!("{}{name} : ", if deferred { "$" } else { "" }), &export.scheme);
        let patterns = tree.gather_parameters(&binding.parameters, binding.value).0;
        let annotation = |&pattern: &PatternId| match tree[pattern] {
            Pattern::Bracketed { annotation, .. } => annotation,
            _ => None,
        };
        let annotations = patterns.iter().filter_map(annotation).chain(binding.annotation);
        let members = annotations.flat_map(|written| self.fields("", written)).filter(|field| field.doc.is_some());
        let parameter = |&pattern: &PatternId| match tree[tree.bare_pattern(pattern)] {
            Pattern::Unit => "()".to_owned(),
            _ => tree.binder_name(tree.sole_binder(pattern).unwrap_or(pattern)).to_owned(),
        };
        let parameters = patterns.iter().map(parameter).collect();
        Some(Entry { parameters, ..Entry::new(name, false, code, doc, members.collect()) })
    }

    fn alias(&self, source: &Alias, doc: Option<String>) -> Option<Entry> {
        let (name, aliases) = (&self.module.tree[source.name.symbol], &self.module.facts.aliases);
        let alias = &aliases[aliases.binary_search_by_key(&source.name.span, |alias| alias.name.span).ok()?];
        let entry = || Entry::new(name, true, self.writer.alias(source, alias), doc, self.fields("", source.body));
        self.module.is_public_type(name, source.name.span).then(entry)
    }

    fn data_type(&self, source: &TypeDeclaration, doc: Option<String>) -> Option<Entry> {
        let (tree, facts) = (&self.module.tree, &self.module.facts);
        let data =
            &facts.data_types[facts.data_types.binary_search_by_key(&source.name.span, |data| data.name.span).ok()?];
        let mut members = Vec::new();
        for variant in source.variants.iter().filter(|_| !source.is_opaque) {
            let name = &tree[variant.name.symbol];
            members.push(Member { name: name.to_owned(), doc: self.doc_above(variant.name.span.start) });
            members.extend(variant.fields.iter().flat_map(|&field| self.fields(&format!("{name}."), field)));
        }
        let conversion = facts.conversions.values().find(|(name, _)| name.span == source.name.span);
        let outside = conversion.map(|(_, scheme)| self.writer.typed(String::new(), scheme));
        let entry = Entry::new(&data.name.name, true, self.writer.data_type(source, data), doc, members);
        self.module.is_public_type(&data.name.name, source.name.span).then_some(Entry { outside, ..entry })
    }

    /// The fields of every record in a written type, each named by its path after `prefix`.
    fn fields(&self, prefix: &str, written: TypeId) -> Vec<Member> {
        let (tree, mut found, mut pending) = (&self.module.tree, Vec::new(), vec![(prefix.to_owned(), written)]);
        while let Some((path, written)) = pending.pop() {
            let parts: &[TypeId] = match &tree[written] {
                TypeExpr::Hole | TypeExpr::Variable(_) => &[],
                TypeExpr::Bracketed(inner) => std::slice::from_ref(inner),
                TypeExpr::Named { arguments: parts, .. } | TypeExpr::Tuple(parts) => parts,
                TypeExpr::Function { parameter, result, .. } => &[*parameter, *result],
                TypeExpr::Record { fields, .. } => {
                    let path = &path[path.ceil_char_boundary(path.len().saturating_sub(LONGEST_PATH))..];
                    for field in fields {
                        let (name, start) = (format!("{path}{}", &tree[field.name.symbol]), field.name.span.start);
                        pending.push((format!("{name}."), field.value));
                        found.push((start, Member { name, doc: self.doc_above(start) }));
                    }
                    &[]
                }
            };
            pending.extend(parts.iter().map(|&part| (path.clone(), part)));
        }
        found.sort_by_key(|(start, _)| *start);
        found.into_iter().map(|(_, member)| member).collect()
    }
}
