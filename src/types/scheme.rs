//! A type copied out of the store: immutable, self-contained, and still a shared graph.

use std::ops::Index;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::TypeName;
use super::store::{AliasId, Base, Level, Marks, Shape, Store, Type};
use crate::arena::{Arena, Id, id};
use crate::number::Domains;
use crate::stack;
use crate::syntax::Names;

id!(pub NodeId);

/// A type and its parts. Each node comes after its parts, and the last is the whole.
#[derive(Clone, Debug)]
pub struct Scheme {
    nodes: Arena<NodeId, Node>,
    /// The nodes that were written as an alias, in order. Only people need them.
    aliases: Vec<(NodeId, Alias)>,
    /// Likewise, the number types that are there only by default.
    defaults: Vec<NodeId>,
}

/// An alias's name and arguments.
pub type Alias = (Arc<str>, Box<[NodeId]>);

#[derive(Clone, Debug)]
pub enum Node {
    Variable(Variable),
    /// Unknown, because of an error that has been reported.
    Error,
    Base(Base),
    List(NodeId),
    Function {
        parameter: NodeId,
        result: NodeId,
        deferred: bool,
    },
    Tuple(Box<[NodeId]>),
    Data(Arc<TypeName>, Box<[NodeId]>),
    /// Fields by name; of two with one name, the first hides the second.
    Record {
        fields: Box<[(Box<str>, NodeId)]>,
        rest: Option<NodeId>,
    },
}

#[derive(Clone, Debug)]
pub struct Variable {
    /// The same in all schemes from one store.
    pub identity: usize,
    pub generic: bool,
    pub marks: Marks,
    /// The name that an annotation gave it, while it is rigid.
    pub written: Option<Box<str>>,
    /// The types that it stands for, in an overloaded function of the library.
    pub domains: Option<Domains>,
}

impl Index<NodeId> for Scheme {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id]
    }
}

impl Scheme {
    pub fn root(&self) -> NodeId {
        NodeId::from_index(self.nodes.count() - 1)
    }

    pub fn nodes(&self) -> impl Iterator<Item = (NodeId, &Node)> {
        self.nodes.iter()
    }

    pub fn alias(&self, id: NodeId) -> Option<&Alias> {
        self.aliases.binary_search_by_key(&id, |(own, _)| *own).ok().map(|index| &self.aliases[index].1)
    }

    /// The same type, without the names of aliases.
    pub fn expanded(&self) -> Self {
        Self { nodes: self.nodes.clone(), aliases: Vec::new(), defaults: Vec::new() }
    }

    /// Whether some variable is not generalised.
    pub fn is_open(&self) -> bool {
        self.nodes().any(|(_, node)| matches!(node, Node::Variable(Variable { generic: false, .. })))
    }

    /// The first `count` parameters of a curried function, each with whether it is deferred, and
    /// what is left.
    pub fn split_function(&self, count: usize) -> (Vec<(NodeId, bool)>, NodeId) {
        let (mut parameters, mut rest) = (Vec::new(), self.root());
        while let Node::Function { parameter, result, deferred } = self[rest]
            && parameters.len() < count
        {
            parameters.push((parameter, deferred));
            rest = result;
        }
        (parameters, rest)
    }

    /// For a constructor's scheme: the types of its arguments, and the variables that are the
    /// parameters of its type.
    pub fn split_constructor(&self, arity: usize) -> (Vec<NodeId>, &[NodeId]) {
        let (arguments, result) = self.split_function(arity);
        let parameters = if let Node::Data(_, parameters) = &self[result] { &parameters[..] } else { &[] };
        (arguments.into_iter().map(|(argument, _)| argument).collect(), parameters)
    }
}

impl Node {
    pub fn parts(&self) -> Vec<NodeId> {
        match self {
            Self::Variable(_) | Self::Error | Self::Base(_) => Vec::new(),
            Self::List(element) => vec![*element],
            Self::Function { parameter, result, .. } => vec![*parameter, *result],
            Self::Tuple(parts) | Self::Data(_, parts) => parts.to_vec(),
            Self::Record { fields, rest } => fields.iter().map(|(_, field)| *field).chain(*rest).collect(),
        }
    }

    /// The fields of a record that no other hides.
    pub fn visible(fields: &[(Box<str>, NodeId)]) -> impl Iterator<Item = (&str, NodeId)> {
        fields.chunk_by(|a, b| a.0 == b.0).map(|same| (&*same[0].0, same[0].1))
    }
}

struct Exporter<'a> {
    store: &'a mut Store,
    names: &'a Names,
    nodes: Arena<NodeId, Node>,
    /// By root, and by the alias that it is known as.
    done: FxHashMap<(Type, Option<AliasId>), NodeId>,
    /// `None` to leave aliases out.
    aliases: Option<Vec<(NodeId, Alias)>>,
    defaults: Vec<NodeId>,
}

impl Exporter<'_> {
    fn export(&mut self, ty: Type) -> NodeId {
        let alias = self.store.alias_of(ty).filter(|_| self.aliases.is_some());
        let (ty, shape) = self.store.resolve(ty);
        if let Some(&id) = self.done.get(&(ty, alias)) {
            return id;
        }
        let node = stack::grow(|| self.node(ty, shape));
        let written = alias.map(|alias| {
            let (name, arguments) = self.store.alias(alias);
            (name, stack::grow(|| arguments.into_iter().map(|argument| self.export(argument)).collect()))
        });
        let id = self.nodes.push(node);
        self.done.insert((ty, alias), id);
        self.defaults.extend((self.aliases.is_some() && self.store.is_default(ty)).then_some(id));
        if let Some((aliases, written)) = self.aliases.as_mut().zip(written) {
            aliases.push((id, written));
        }
        id
    }

    fn node(&mut self, ty: Type, shape: Shape) -> Node {
        match shape {
            Shape::Variable | Shape::Rigid(_) | Shape::Overloaded(_) => {
                let info = self.store.info[ty];
                let generic = info.level == Level::GENERIC;
                let written = match shape {
                    Shape::Rigid(name) if !generic => Some(self.names[name].into()),
                    _ => None,
                };
                let domains = if let Shape::Overloaded(domains) = shape { Some(domains) } else { None };
                Node::Variable(Variable { identity: ty.index(), generic, marks: info.marks, written, domains })
            }
            Shape::Error => Node::Error,
            Shape::Number(domains) => domains.first().map_or(Node::Error, |default| Node::Base(default.into())),
            Shape::Base(base) => Node::Base(base),
            Shape::List(element) => Node::List(self.export(element)),
            Shape::Function { parameter, result, deferred } => {
                Node::Function { parameter: self.export(parameter), result: self.export(result), deferred }
            }
            Shape::Tuple(_) => Node::Tuple(self.parts(shape)),
            Shape::Data(name, _) => Node::Data(self.store.name(name).clone(), self.parts(shape)),
            Shape::Record { .. } | Shape::NoFields => {
                let (mut fields, end) = self.store.row(ty);
                fields.sort_by_key(|(label, _)| &self.names[*label]);
                let fields =
                    fields.into_iter().map(|(label, ty)| (self.names[label].into(), self.export(ty))).collect();
                let is_closed = matches!(self.store.shape(end), Shape::NoFields);
                Node::Record { fields, rest: (!is_closed).then(|| self.export(end)) }
            }
        }
    }

    fn parts(&mut self, shape: Shape) -> Box<[NodeId]> {
        self.store.parts_of(shape).into_iter().map(|part| self.export(part)).collect()
    }
}

impl Store {
    pub fn export(&mut self, ty: Type, names: &Names) -> Scheme {
        self.export_with(ty, names, None)
    }

    /// Like [`Store::export`], but with the aliases that the program used.
    pub fn export_as_written(&mut self, ty: Type, names: &Names) -> Scheme {
        self.export_with(ty, names, Some(Vec::new()))
    }

    fn export_with(&mut self, ty: Type, names: &Names, aliases: Option<Vec<(NodeId, Alias)>>) -> Scheme {
        let mut exporter = Exporter {
            store: self,
            names,
            nodes: Arena::default(),
            done: FxHashMap::default(),
            aliases,
            defaults: Vec::new(),
        };
        exporter.export(ty);
        Scheme { nodes: exporter.nodes, aliases: exporter.aliases.unwrap_or_default(), defaults: exporter.defaults }
    }

    /// Another module's scheme as a generalised type of this store.
    pub fn import(&mut self, scheme: &Scheme, names: &mut Names) -> Type {
        let mut types: Arena<NodeId, Type> = Arena::default();
        for (id, node) in scheme.nodes() {
            let all = |ids: &[NodeId]| ids.iter().map(|&id| types[id]).collect::<Vec<_>>();
            let ty = match node {
                Node::Variable(Variable { domains: Some(domains), .. }) => self.overloaded(*domains, Level::GENERIC),
                Node::Variable(variable) if variable.generic => self.variable(Level::GENERIC, variable.marks),
                Node::Variable(_) | Node::Error => Type::ERROR,
                Node::Base(base) if scheme.defaults.binary_search(&id).is_ok() => self.imported_default(*base),
                Node::Base(base) => Type::from(*base),
                Node::List(element) => self.list(types[*element]),
                Node::Function { parameter, result, deferred } => {
                    self.function(types[*parameter], *deferred, types[*result])
                }
                Node::Tuple(elements) => self.tuple(&all(elements)),
                Node::Data(name, arguments) => self.data(name, &all(arguments)),
                Node::Record { fields, rest } => {
                    let fields = fields.iter().map(|(label, id)| (names.intern(label), types[*id])).collect();
                    self.record(fields, rest.map_or(Type::NO_FIELDS, |id| types[id]))
                }
            };
            let ty =
                scheme.alias(id).map_or(ty, |(name, arguments)| self.aliased(ty, name.clone(), all(arguments).into()));
            types.push(ty);
        }
        types[scheme.root()]
    }
}
