//! A type copied out of the store: immutable, self-contained, and still a shared graph.

use std::ops::Index;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::store::{AliasId, Base, Level, Marks, Shape, Store, Type};
use super::{Declaration, TypeName};
use crate::arena::{Arena, Id, id};
use crate::number::Domains;
use crate::stack;
use crate::syntax::{Names, Symbol};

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
pub type Alias = (Arc<Declaration>, Box<[NodeId]>);

/// One layer of a type.
#[derive(Clone, Debug)]
pub enum Node<Part = NodeId, Label = Box<str>> {
    Variable(Variable),
    /// Unknown, because of an error that has been reported.
    Error,
    Base(Base),
    List(Part),
    Function {
        parameter: Part,
        result: Part,
        deferred: bool,
    },
    Tuple(Box<[Part]>),
    Data(Arc<TypeName>, Box<[Part]>),
    /// Fields by name; of two with one name, the first hides the second.
    Record {
        fields: Box<[(Label, Part)]>,
        rest: Option<Part>,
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
    /// The types that it stands for, if it is constrained.
    pub domains: Option<Domains>,
}

impl Variable {
    /// The word for its constraint, such as `number` or `data`.
    pub fn constraint(&self) -> Option<&'static str> {
        self.domains.and_then(Domains::name).or(self.marks.data.then_some("data"))
    }

    /// The type that a constrained variable is, where no use says otherwise.
    pub fn default(&self) -> Option<Base> {
        self.domains?.first().map(Base::from)
    }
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

    pub fn aliases(&self) -> impl Iterator<Item = &Declaration> {
        self.aliases.iter().map(|(_, (name, _))| &**name)
    }

    /// The same type, with only the aliases that are `wanted`.
    pub fn keeping_aliases(mut self, wanted: impl Fn(&Declaration) -> bool) -> Self {
        self.aliases.retain(|(_, (name, _))| wanted(name));
        self
    }

    /// The same type, with these names for the variables of these identities.
    pub fn naming_variables(mut self, names: &FxHashMap<usize, &str>) -> Self {
        for id in (0..self.nodes.count()).map(NodeId::from_index) {
            if let Node::Variable(variable) = &mut self.nodes[id] {
                variable.written = names.get(&variable.identity).map(|&name| name.into());
            }
        }
        self
    }

    /// The same type, with each constrained variable at the first of its types.
    pub fn at_defaults(&self) -> Self {
        let mut scheme = self.clone();
        for (id, node) in self.nodes() {
            if let Node::Variable(variable) = node
                && let Some(default) = variable.default()
            {
                scheme.nodes[id] = Node::Base(default);
            }
        }
        scheme
    }

    /// The identities of its `data` variables.
    pub fn data_variables(&self) -> impl Iterator<Item = usize> {
        self.nodes().filter_map(|(_, node)| match node {
            Node::Variable(variable) if variable.marks.data && variable.domains.is_none() => Some(variable.identity),
            _ => None,
        })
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

impl<Part, Label> Node<Part, Label> {
    pub fn map<P, L>(self, mut part: impl FnMut(Part) -> P, mut label: impl FnMut(Label) -> L) -> Node<P, L> {
        match self {
            Self::Variable(variable) => Node::Variable(variable),
            Self::Error => Node::Error,
            Self::Base(base) => Node::Base(base),
            Self::List(element) => Node::List(part(element)),
            Self::Function { parameter, result, deferred } => {
                Node::Function { parameter: part(parameter), result: part(result), deferred }
            }
            Self::Tuple(parts) => Node::Tuple(parts.into_iter().map(part).collect()),
            Self::Data(name, arguments) => Node::Data(name, arguments.into_iter().map(part).collect()),
            Self::Record { fields, rest } => Node::Record {
                fields: fields.into_iter().map(|(name, field)| (label(name), part(field))).collect(),
                rest: rest.map(part),
            },
        }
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
        let (ty, names) = (self.store.resolve(ty).0, self.names);
        if let Some(&id) = self.done.get(&(ty, alias)) {
            return id;
        }
        let node =
            stack::grow(|| self.store.layer(ty, names).map(|part| self.export(part), |label| names[label].into()));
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
}

impl Store {
    /// The outermost layer of `ty`.
    pub(super) fn layer(&mut self, ty: Type, names: &Names) -> Node<Type, Symbol> {
        let (ty, shape) = self.resolve(ty);
        let variable = |name: Option<Symbol>, domains| {
            let (marks, generic) = (self.info[ty].marks, self.info[ty].level == Level::GENERIC);
            let written = name.filter(|_| !generic).map(|name| names[name].into());
            Node::Variable(Variable { identity: ty.index(), generic, marks, written, domains })
        };
        match shape {
            Shape::Variable => variable(None, None),
            Shape::Rigid(name) => variable(Some(name), None),
            Shape::Constrained(domains, name) => variable(name, Some(domains)),
            Shape::Error => Node::Error,
            Shape::Number(domains) => domains.first().map_or(Node::Error, |default| Node::Base(default.into())),
            Shape::Base(base) => Node::Base(base),
            Shape::List(element) => Node::List(element),
            Shape::Function { parameter, result, deferred } => Node::Function { parameter, result, deferred },
            Shape::Tuple(_) => Node::Tuple(self.parts_of(shape).into_boxed_slice()),
            Shape::Data(name, _) => Node::Data(self.name(name).clone(), self.parts_of(shape).into_boxed_slice()),
            Shape::Record { .. } | Shape::NoFields => {
                let (mut fields, end) = self.row(ty);
                fields.sort_by_key(|(label, _)| &names[*label]);
                let is_closed = matches!(self.shape(end), Shape::NoFields);
                Node::Record { fields: fields.into(), rest: (!is_closed).then_some(end) }
            }
        }
    }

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

    fn import_variable(&mut self, variable: &Variable) -> Type {
        let ty = match variable.domains {
            Some(domains) => self.constrained(domains, None, Level::GENERIC, variable.marks),
            None => self.variable(Level::GENERIC, variable.marks),
        };
        self.origins.extend(variable.constraint().map(|_| (ty, variable.identity)));
        ty
    }

    /// Another module's scheme as a generalised type of this store.
    pub fn import(&mut self, scheme: &Scheme, names: &mut Names) -> Type {
        let mut types: Arena<NodeId, Type> = Arena::default();
        for (id, node) in scheme.nodes() {
            let all = |ids: &[NodeId]| ids.iter().map(|&id| types[id]).collect::<Vec<_>>();
            let ty = match node {
                Node::Variable(variable) if variable.generic => self.import_variable(variable),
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
