//! Signatures and declarations as text with links. They are printed from the checker's types, so each name is known
//! to be right. An alias that is not public is written out, since its name would tell a reader nothing.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::page::Pages;
use crate::syntax::{Alias, Name, TypeDeclaration, TypeExpr};
use crate::types::{DataType, Declaration, DeclaredAlias, Linked, Module, Node, NodeId, Printer, Scheme};

/// A declaration of up to so many bytes stays on one line.
const ONE_LINE: usize = 60;
/// Written out, a type can be exponentially larger than its source.
const LONGEST_TYPE: usize = 1 << 14;

/// Prints the items of one module.
pub struct Writer<'a> {
    module: &'a Module,
    pages: &'a Pages,
    public_types: FxHashMap<Arc<str>, Declaration>,
}

impl Linked {
    fn plain(text: String) -> Self {
        Self { text, links: Vec::new() }
    }

    fn then(mut self, separator: &str, next: &Self) -> Self {
        self.text += separator;
        let start = self.text.len();
        self.links.extend(next.links.iter().map(|(range, to)| (start + range.start..start + range.end, to.clone())));
        self.text += &next.text;
        self
    }

    /// Adds `parts`, each after its separator: the first, or the other.
    fn then_all(self, [first, other]: [&str; 2], parts: &[Self]) -> Self {
        parts.iter().enumerate().fold(self, |all, (index, part)| all.then(if index == 0 { first } else { other }, part))
    }
}

impl<'a> Writer<'a> {
    pub fn new(module: &'a Module, pages: &'a Pages) -> Self {
        let public = module.facts.declarations_before(u32::MAX).into_iter().filter(|one| pages.is_public(one));
        Self { module, pages, public_types: public.map(|one| (one.name.clone(), one)).collect() }
    }

    fn public(&self, scheme: Scheme) -> Scheme {
        scheme.keeping_aliases(|alias| self.pages.is_public(alias))
    }

    fn printer(&self, scheme: &Scheme) -> Printer {
        let namesakes = scheme.aliases().filter_map(|alias| self.public_types.get(&alias.name));
        Printer::abridging([scheme]).up_to(LONGEST_TYPE).read_among(namesakes.cloned().collect())
    }

    /// `text`, and then the type.
    pub fn typed(&self, text: String, scheme: &Scheme) -> Linked {
        let scheme = self.public(scheme.clone());
        Linked::plain(text).then("", &self.printer(&scheme).print_linked(&scheme, scheme.root(), false))
    }

    fn heading(&self, keyword: &str, name: Name, parameters: &[Name]) -> Linked {
        let names = [name].into_iter().chain(parameters.iter().copied()).map(|name| &self.module.tree[name.symbol]);
        Linked::plain(names.fold(keyword.to_owned(), |text, name| text + " " + name))
    }

    /// The names that the source has for the variables that are the `nodes` of `scheme`.
    fn variable_names(&self, scheme: &Scheme, nodes: &[NodeId], parameters: &[Name]) -> FxHashMap<usize, &str> {
        let named = |(&node, name): (&NodeId, &Name)| match &scheme[node] {
            Node::Variable(variable) => Some((variable.identity, &self.module.tree[name.symbol])),
            _ => None,
        };
        nodes.iter().zip(parameters).filter_map(named).collect()
    }

    pub fn data_type(&self, source: &TypeDeclaration, data: &DataType) -> Linked {
        if source.is_opaque {
            return self.heading("opaque type", source.name, &source.parameters);
        }
        let mut variants = Vec::new();
        for constructor in &data.constructors {
            let (arguments, parameters) = constructor.scheme.split_constructor(constructor.arity);
            let names = self.variable_names(&constructor.scheme, parameters, &source.parameters);
            let scheme = self.public(constructor.scheme.clone()).naming_variables(&names);
            let mut printer = self.printer(&scheme);
            let arguments: Vec<_> = arguments.iter().map(|&one| printer.print_linked(&scheme, one, true)).collect();
            variants.push(Linked::plain(constructor.name.to_string()).then_all([" "; 2], &arguments));
        }
        let with = |separators| self.heading("type", source.name, &source.parameters).then_all(separators, &variants);
        Some(with([" = ", " | "]))
            .filter(|short| short.text.len() <= ONE_LINE)
            .unwrap_or_else(|| with([" =\n  | ", "\n  | "]))
    }

    /// The fields of a record are in the order of the source.
    pub fn alias(&self, source: &Alias, alias: &DeclaredAlias) -> Linked {
        let (tree, definition) = (&self.module.tree, self.module.definition_of(alias));
        let names = self.variable_names(&definition, &definition[definition.root()].parts(), &source.parameters);
        let scheme = self.public(self.module.body_of(alias)).naming_variables(&names);
        let mut printer = self.printer(&scheme);
        let mut print = |part| printer.print_linked(&scheme, part, false);
        let heading = || self.heading("alias", source.name, &source.parameters);
        let (TypeExpr::Record { fields: written, .. }, Node::Record { fields, rest: None }) =
            (&tree[source.body], &scheme[scheme.root()])
        else {
            return heading().then(" = ", &print(scheme.root()));
        };
        let types: FxHashMap<&str, NodeId> = Node::visible(fields).collect();
        let labels = written.iter().map(|field| &tree[field.name.symbol]);
        let fields: Vec<_> =
            labels.map(|label| Linked::plain(label.to_owned()).then(": ", &print(types[label]))).collect();
        let with = |separators, end: &str| {
            heading()
                .then(" = {", &Linked::plain(String::new()).then_all(separators, &fields))
                .then(end, &Linked::plain("}".into()))
        };
        Some(with(["", ", "], ""))
            .filter(|short| short.text.len() <= ONE_LINE)
            .unwrap_or_else(|| with(["\n  ", ",\n  "], ",\n"))
    }
}
