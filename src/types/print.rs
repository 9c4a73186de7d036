//! Types as text.

use std::fmt::Write;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::scheme::Variable;
use super::{Base, Declaration, Node, NodeId, Scheme, TypeName};
use crate::source::SourceFile;
use crate::stack;

/// Prints types that are read together, so that a variable has one name in all of them and two
/// types or aliases of one name are told apart.
pub struct Printer {
    variables: FxHashMap<usize, String>,
    /// The names that are taken, without their quotes.
    written: FxHashSet<String>,
    letters_used: usize,
    declared: Vec<Arc<TypeName>>,
    built_in: Vec<Base>,
    /// The aliases and declared types that the text has, if it has an alias.
    mentioned: Vec<Declaration>,
    /// What the reader's own module has declared.
    in_scope: Vec<Declaration>,
    /// Where the text so far names an alias or a declared type, if a caller wants to know.
    links: Option<Vec<(Range<usize>, Declaration)>>,
    /// Roughly how many bytes one type may take before the rest is left out.
    width: usize,
    marks_open: bool,
}

/// A type as text, and where that names an alias or a declared type.
pub struct Linked {
    pub text: String,
    pub links: Vec<(Range<usize>, Declaration)>,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Place {
    Whole,
    Parameter,
    Argument,
}

impl Printer {
    /// For messages, where a large type is abridged.
    pub fn abridging<'s>(schemes: impl IntoIterator<Item = &'s Scheme>) -> Self {
        let mut printer = Self {
            variables: FxHashMap::default(),
            written: FxHashSet::default(),
            letters_used: 0,
            declared: Vec::new(),
            built_in: Vec::new(),
            mentioned: Vec::new(),
            in_scope: Vec::new(),
            links: None,
            width: 160,
            marks_open: false,
        };
        let schemes = Vec::from_iter(schemes);
        for (_, node) in schemes.iter().flat_map(|scheme| scheme.nodes()) {
            match node {
                Node::Variable(Variable { written: Some(name), .. }) => {
                    printer.written.insert(name.trim_start_matches('\'').to_owned());
                }
                Node::Data(name, _) if !printer.declared.iter().any(|known| Arc::ptr_eq(known, name)) => {
                    printer.declared.push(name.clone());
                }
                Node::Base(base) if !printer.built_in.contains(base) => printer.built_in.push(*base),
                _ => {}
            }
        }
        schemes.into_iter().for_each(|scheme| printer.mention(scheme));
        printer
    }

    fn mention(&mut self, scheme: &Scheme) {
        if self.mentioned.is_empty() && scheme.aliases().next().is_some() {
            self.mentioned.extend(self.declared.iter().map(|name| Declaration::from(&**name)));
        }
        for alias in scheme.aliases() {
            if !self.mentioned.contains(alias) {
                self.mentioned.push(alias.clone());
            }
        }
    }

    /// For a reader whose module has these declarations. An alias is qualified if its name means another of them.
    pub fn read_among(self, in_scope: Vec<Declaration>) -> Self {
        Self { in_scope, ..self }
    }

    /// Abridges a type only past about so many bytes.
    pub fn up_to(self, width: usize) -> Self {
        Self { width, ..self }
    }

    /// The type of a top-level definition, in full. A variable that stays open prints as `'_a`.
    pub fn signature(scheme: &Scheme) -> String {
        Self::for_signature(scheme).print(scheme)
    }

    pub fn for_signature(scheme: &Scheme) -> Self {
        Self {
            width: 16 << 20,
            marks_open: true,
            declared: Vec::new(),
            built_in: Vec::new(),
            ..Self::abridging([scheme])
        }
    }

    pub fn marking_open(self) -> Self {
        Self { marks_open: true, ..self }
    }

    pub fn print(&mut self, scheme: &Scheme) -> String {
        self.mention(scheme);
        self.print_part(scheme, scheme.root())
    }

    /// A part of a type, in brackets if it `is_argument` of a constructor and needs them.
    pub fn print_linked(&mut self, scheme: &Scheme, part: NodeId, is_argument: bool) -> Linked {
        let mut text = String::new();
        self.links = Some(Vec::new());
        self.write(&mut text, scheme, part, if is_argument { Place::Argument } else { Place::Whole });
        Linked { text, links: self.links.take().unwrap_or_default() }
    }

    pub fn print_part(&mut self, scheme: &Scheme, part: NodeId) -> String {
        let mut out = String::new();
        self.write(&mut out, scheme, part, Place::Whole);
        out
    }

    fn write(&mut self, out: &mut String, scheme: &Scheme, id: NodeId, place: Place) {
        if out.len() > self.width {
            return out.push('…');
        }
        let bracketed = match &scheme[id] {
            _ if let Some((_, arguments)) = scheme.alias(id) => place == Place::Argument && !arguments.is_empty(),
            Node::Function { .. } => place > Place::Whole,
            Node::List(_) => place == Place::Argument,
            Node::Data(_, arguments) => place == Place::Argument && !arguments.is_empty(),
            _ => false,
        };
        out.extend(bracketed.then_some('('));
        stack::grow(|| self.write_bare(out, scheme, id));
        out.extend(bracketed.then_some(')'));
    }

    fn write_bare(&mut self, out: &mut String, scheme: &Scheme, id: NodeId) {
        match &scheme[id] {
            _ if let Some((name, arguments)) = scheme.alias(id) => {
                let start = out.len();
                self.write_alias(out, name);
                self.links.iter_mut().for_each(|links| links.push((start..out.len(), (**name).clone())));
                self.write_arguments(out, scheme, arguments);
            }
            Node::Variable(variable) => out.push_str(&self.variable(variable)),
            Node::Error => out.push('_'),
            Node::Base(base) => out.push_str(base.name()),
            Node::List(element) => {
                out.push_str("List ");
                self.write(out, scheme, *element, Place::Argument);
            }
            Node::Function { parameter, result, deferred } => {
                out.extend(deferred.then_some('$'));
                self.write(out, scheme, *parameter, Place::Parameter);
                out.push_str(" -> ");
                self.write(out, scheme, *result, Place::Whole);
            }
            Node::Tuple(elements) => {
                out.push('(');
                self.write_all(out, scheme, elements.iter().map(|id| (None, *id)), ", ", Place::Whole);
                out.push(')');
            }
            Node::Data(name, arguments) => {
                let start = out.len();
                self.write_name(out, name);
                self.links.iter_mut().for_each(|links| links.push((start..out.len(), (&**name).into())));
                self.write_arguments(out, scheme, arguments);
            }
            Node::Record { fields, rest } => {
                out.push('{');
                self.write_all(out, scheme, fields.iter().map(|(label, id)| (Some(&**label), *id)), ", ", Place::Whole);
                if let Some(rest) = rest {
                    out.push_str(if fields.is_empty() { "| " } else { " | " });
                    self.write(out, scheme, *rest, Place::Whole);
                }
                out.push('}');
            }
        }
    }

    fn write_arguments(&mut self, out: &mut String, scheme: &Scheme, arguments: &[NodeId]) {
        out.extend((!arguments.is_empty()).then_some(' '));
        self.write_all(out, scheme, arguments.iter().map(|id| (None, *id)), " ", Place::Argument);
    }

    fn write_all<'l>(
        &mut self,
        out: &mut String,
        scheme: &Scheme,
        parts: impl Iterator<Item = (Option<&'l str>, NodeId)>,
        separator: &str,
        place: Place,
    ) {
        for (index, (label, id)) in parts.enumerate() {
            out.push_str(if index > 0 { separator } else { "" });
            if out.len() > self.width {
                return out.push('…');
            }
            if let Some(label) = label {
                _ = write!(out, "{}: ", &label[..label.floor_char_boundary(self.width)]);
            }
            self.write(out, scheme, id, place);
        }
    }

    fn write_name(&self, out: &mut String, name: &Arc<TypeName>) {
        let namesakes = self.declared.iter().filter(|other| other.name == name.name && !Arc::ptr_eq(other, name));
        let is_built_in = self.built_in.iter().any(|base| base.name() == &*name.name);
        let files = namesakes.map(|other| &*other.file).collect();
        self.write_distinctly(out, &name.name, (&name.file, name.span.start), files, is_built_in);
    }

    fn write_alias(&self, out: &mut String, alias: &Declaration) {
        let is_namesake = |other: &&Declaration| other.name == alias.name;
        let meant = self.in_scope.iter().filter(is_namesake).max_by_key(|other| other.span);
        let namesakes = self.mentioned.iter().filter(is_namesake).chain(meant).filter(|other| *other != alias);
        let is_built_in = Base::ALL.iter().map(|base| base.name()).chain(["List"]).any(|name| name == &*alias.name);
        let files = namesakes.map(|other| &*other.file).collect();
        self.write_distinctly(out, &alias.name, (&alias.file, alias.span.start), files, is_built_in);
    }

    /// A name that is also built in, or declared in the files of its `namesakes`, is qualified by as much as it takes:
    /// its own file's stem, or else the place of its declaration.
    fn write_distinctly(
        &self,
        out: &mut String,
        name: &str,
        (file, offset): (&SourceFile, u32),
        namesakes: Vec<&SourceFile>,
        is_built_in: bool,
    ) {
        fn stem(file: &SourceFile) -> &str {
            Path::new(&file.name)
                .file_stem()
                .and_then(|stem| stem.to_str())
                .unwrap_or_default()
                .trim_matches(['<', '>'])
        }
        _ = if namesakes.is_empty() && !is_built_in {
            write!(out, "{}", &name[..name.floor_char_boundary(self.width)])
        } else if namesakes.iter().all(|other| stem(other) != stem(file)) {
            write!(out, "{}.{name}", stem(file))
        } else {
            write!(out, "{name}@{}", file.locate(offset))
        };
    }

    pub fn variable(&mut self, variable: &Variable) -> String {
        if let Some(written) = &variable.written {
            return written.to_string();
        }
        let word = variable.constraint();
        if !self.variables.contains_key(&variable.identity) {
            let name = if let Some(word) = word { self.fresh_word(word) } else { self.fresh_name() };
            self.variables.insert(variable.identity, name);
        }
        if word.is_some() {
            return self.variables[&variable.identity].clone();
        }
        let quotes = if variable.marks.equality { "''" } else { "'" };
        let open = if self.marks_open && !variable.generic { "_" } else { "" };
        format!("{quotes}{open}{}", self.variables[&variable.identity])
    }

    /// `number`, then `number2` and so on.
    fn fresh_word(&mut self, word: &str) -> String {
        let mut names = (1..).map(|count| if count == 1 { word.to_owned() } else { format!("{word}{count}") });
        names.find(|name| self.written.insert(name.clone())).unwrap_or_default()
    }

    /// `a` to `z`, then `a1` and so on.
    fn fresh_name(&mut self) -> String {
        loop {
            let (round, letter) = (self.letters_used / 26, char::from(b'a' + (self.letters_used % 26) as u8));
            self.letters_used += 1;
            let name = if round == 0 { letter.to_string() } else { format!("{letter}{round}") };
            if !self.written.contains(&name) {
                return name;
            }
        }
    }
}
