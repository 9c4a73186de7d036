//! The table of types. Each is stored once, so two types are equal just if their ids are.

use std::ops::Index;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::{Export, ExportId, Program, Tag, TagId};
use crate::arena::{Arena, Id, id};
use crate::number::Domain;
use crate::stack;
use crate::syntax::Symbol;
use crate::types::{Base, BuiltIn, DataType, Module, Node, NodeId, Scheme, TypeName, Variable};

id!(pub TypeId);
id!(
    /// A declared type.
    pub DataId
);

/// The parts of a type, which are usually few.
pub type Parts<P> = SmallVec<[P; 4]>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// A parameter of a declared type, by its position, or a variable of an export's type.
    Variable {
        index: u32,
        has_equality: bool,
    },
    Base(Base),
    List(TypeId),
    Function {
        parameter: TypeId,
        result: TypeId,
        deferred: bool,
    },
    Tuple(Box<[TypeId]>),
    Data(DataId, Box<[TypeId]>),
    /// The fields that can be read, in alphabetical order, and a variable if there may be others.
    Record {
        fields: Box<[(Symbol, TypeId)]>,
        rest: Option<TypeId>,
    },
}

/// A declared type.
pub struct Data {
    pub declaration: Arc<DataType>,
    /// The tag of its first constructor. The others follow it.
    pub first_tag: TagId,
    /// Its outside form, if it has a conversion.
    pub outside: Option<TypeId>,
}

#[derive(Default)]
pub struct Types {
    interned: IndexSet<Type, FxBuildHasher>,
    /// By the address of each type's name, which is its identity.
    declared: IndexMap<usize, Data, FxBuildHasher>,
}

impl Type {
    /// A type of which nothing is known.
    pub const ANY: Self = Self::Variable { index: 0, has_equality: false };

    pub fn parts(&self) -> Parts<TypeId> {
        match self {
            Self::Variable { .. } | Self::Base(_) => Parts::new(),
            Self::List(element) => smallvec![*element],
            Self::Function { parameter, result, .. } => smallvec![*parameter, *result],
            Self::Tuple(parts) | Self::Data(_, parts) => Parts::from_slice(parts),
            Self::Record { fields, rest } => fields.iter().map(|(_, field)| *field).chain(*rest).collect(),
        }
    }
}

impl Data {
    pub fn name(&self) -> &Arc<TypeName> {
        &self.declaration.name
    }

    pub fn built_in(&self) -> Option<BuiltIn> {
        self.name().built_in
    }

    pub fn tag(&self, index: usize) -> TagId {
        TagId::from_index(self.first_tag.index() + index)
    }

    pub fn tags(&self) -> impl ExactSizeIterator<Item = TagId> + use<> {
        let first = self.first_tag.index();
        (first..first + self.declaration.constructors.len()).map(TagId::from_index)
    }
}

impl Index<TypeId> for Types {
    type Output = Type;

    fn index(&self, id: TypeId) -> &Type {
        &self.interned[id.index()]
    }
}

impl Index<DataId> for Types {
    type Output = Data;

    fn index(&self, id: DataId) -> &Data {
        &self.declared[id.index()]
    }
}

impl Types {
    pub fn intern(&mut self, ty: Type) -> TypeId {
        TypeId::from_index(self.interned.insert_full(ty).0)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Type> {
        self.interned.iter()
    }

    /// The type `json.Value`. The program must have its module.
    pub fn json_value(&mut self) -> TypeId {
        let data = self.data_id(self.built_in(BuiltIn::Json).expect("the module declares it").name());
        self.intern(Type::Data(data, Box::default()))
    }

    /// The domain that `ty` is, if it is a number type or `String`.
    pub fn domain(&self, ty: TypeId) -> Option<Domain> {
        if let Type::Base(base) = self[ty] { base.domain() } else { None }
    }

    pub fn data_id(&self, name: &Arc<TypeName>) -> DataId {
        DataId::from_index(self.declared.get_index_of(&Arc::as_ptr(name).addr()).expect("its module is lowered"))
    }

    pub fn data(&self, name: &Arc<TypeName>) -> &Data {
        &self[self.data_id(name)]
    }

    pub fn declared(&self) -> impl DoubleEndedIterator<Item = &Data> {
        self.declared.values()
    }

    /// The declaration of a type of the library, if the program has its module.
    pub fn built_in(&self, which: BuiltIn) -> Option<&Data> {
        self.declared().find(|data| data.built_in() == Some(which))
    }
}

impl Program {
    /// The declared type that a constructor belongs to.
    pub fn data_of(&self, tag: TagId) -> &Data {
        &self.types[self[tag].data]
    }

    /// Adds the types that one module declares, with their constructors and outside forms.
    pub fn declare_types(&mut self, module: &Module) {
        let declarations = &module.facts.data_types;
        // Constructors may mention any of the types, so all get their ids first.
        let mut next_tag = self.tags.count();
        for declaration in declarations {
            let data = Data { declaration: declaration.clone(), first_tag: TagId::from_index(next_tag), outside: None };
            self.types.declared.insert(Arc::as_ptr(&declaration.name).addr(), data);
            next_tag += declaration.constructors.len();
        }
        for declaration in declarations {
            for (index, constructor) in declaration.constructors.iter().enumerate() {
                let (arguments, parameters) = constructor.scheme.split_constructor(constructor.arity);
                let types = self.intern_scheme(&constructor.scheme, |node, _| {
                    let index = parameters.iter().position(|&parameter| parameter == node).unwrap_or(0) as u32;
                    Type::Variable { index, has_equality: false }
                });
                let arguments = arguments.into_iter().map(|argument| types[argument]).collect();
                let (name, data) = (self.names.intern(&constructor.name), self.types.data_id(&declaration.name));
                self.tags.push(Tag { name, index, data, arguments });
            }
        }
        for (name, outside) in module.facts.conversions.values() {
            let (data, outside) =
                (self.types.data_id(name), self.intern_scheme(outside, |_, _| Type::ANY)[outside.root()]);
            self.types.declared[data.index()].outside = Some(outside);
        }
    }

    /// The id of each part of `scheme`, in which `variable` says what each variable stands for.
    pub fn intern_scheme(
        &mut self,
        scheme: &Scheme,
        mut variable: impl FnMut(NodeId, &Variable) -> Type,
    ) -> Arena<NodeId, TypeId> {
        let mut ids: Arena<NodeId, TypeId> = Arena::default();
        for (id, node) in scheme.nodes() {
            let ty = match node {
                Node::Variable(own) => variable(id, own),
                _ => {
                    let layer = node.clone().map(|part| ids[part], |label| self.names.intern(&label));
                    self.type_of_layer(layer)
                }
            };
            ids.push(self.types.intern(ty));
        }
        ids
    }

    /// One layer of a type of the checker, whose parts are in the table already.
    pub fn type_of_layer(&self, layer: Node<TypeId, Symbol>) -> Type {
        match layer {
            Node::Variable(_) | Node::Error => Type::ANY,
            Node::Base(base) => Type::Base(base),
            Node::List(element) => Type::List(element),
            Node::Function { parameter, result, deferred } => Type::Function { parameter, result, deferred },
            Node::Tuple(parts) => Type::Tuple(parts),
            Node::Data(name, arguments) => Type::Data(self.types.data_id(&name), arguments),
            Node::Record { fields, rest } => self.record_type(fields.into(), rest),
        }
    }

    /// A record of `fields`, and of those in `rest` that they do not hide.
    pub fn record_type(&self, mut fields: Vec<(Symbol, TypeId)>, mut rest: Option<TypeId>) -> Type {
        if let Some(Type::Record { fields: inherited, rest: further }) = rest.map(|rest| &self.types[rest]) {
            fields.extend(inherited);
            rest = *further;
        }
        fields.sort_by_key(|(label, _)| &self.names[*label]);
        fields.dedup_by_key(|(label, _)| *label);
        Type::Record { fields: fields.into(), rest }
    }

    /// The types of a constructor's arguments, where its own type has these `type_arguments`.
    pub fn arguments_at(&mut self, tag: TagId, type_arguments: &[TypeId]) -> Vec<TypeId> {
        let mut done = FxHashMap::default();
        self[tag].arguments.clone().iter().map(|&ty| self.substitute(ty, type_arguments, &mut done)).collect()
    }

    /// The type of an export's value, in which each variable is what `choose` gives for its index and for whether it has
    /// equality.
    pub fn exported_type(&mut self, export: ExportId, mut choose: impl FnMut(u32, bool) -> Type) -> TypeId {
        let Export { mut ty, deferred, .. } = self.exports[export];
        let unit = self.types.intern(Type::Base(Base::Unit));
        if deferred {
            ty = self.types.intern(Type::Function { parameter: unit, result: ty, deferred: false });
        }
        let (mut pending, mut seen, mut arguments) = (vec![ty], FxHashSet::default(), Vec::new());
        while let Some(part) = pending.pop() {
            pending.extend(self.types[part].parts().into_iter().filter(|&inner| seen.insert(inner)));
            if let Type::Variable { index, has_equality } = self.types[part] {
                arguments.resize(arguments.len().max(index as usize + 1), unit);
                arguments[index as usize] = self.types.intern(choose(index, has_equality));
            }
        }
        self.substitute(ty, &arguments, &mut FxHashMap::default())
    }

    fn substitute(&mut self, ty: TypeId, arguments: &[TypeId], done: &mut FxHashMap<TypeId, TypeId>) -> TypeId {
        if let Some(&known) = done.get(&ty) {
            return known;
        }
        let layer = self.types[ty].clone();
        let mut part = |part: TypeId| stack::grow(|| self.substitute(part, arguments, done));
        let substituted = match layer {
            Type::Variable { index, .. } => return arguments[index as usize],
            Type::Base(_) => return ty,
            Type::List(element) => Type::List(part(element)),
            Type::Function { parameter, result, deferred } => {
                Type::Function { parameter: part(parameter), result: part(result), deferred }
            }
            Type::Tuple(parts) => Type::Tuple(parts.into_iter().map(part).collect()),
            Type::Data(data, parts) => Type::Data(data, parts.into_iter().map(part).collect()),
            Type::Record { fields, rest } => {
                let fields = fields.into_iter().map(|(label, field)| (label, part(field))).collect();
                let rest = rest.map(part);
                self.record_type(fields, rest)
            }
        };
        *done.entry(ty).or_insert(self.types.intern(substituted))
    }
}
