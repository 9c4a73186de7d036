//! The graph of types under inference.
//!
//! Every type, not only a variable, is a key of an `ena` union-find table. Unifying two types
//! merges their nodes, so a shared part is only ever unified once.

use std::sync::Arc;

use ena::unify::{InPlaceUnificationTable, NoError, UnifyKey, UnifyValue};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::{Declaration, TypeName};
use crate::arena::{Arena, Id, id};
use crate::number::Domains;
use crate::source::{SourceFile, Span};
use crate::syntax::Symbol;

id!(pub Type);
id!(pub NameId);
id!(pub AliasId);

impl Type {
    /// The type of whatever has already been reported. It unifies with anything.
    pub const ERROR: Self = Self(0);
    pub const NAT: Self = Self(1);
    pub const BOOL: Self = Self(5);
    pub const UNIT: Self = Self(6);
    pub const STRING: Self = Self(7);
    /// The end of a closed record.
    pub const NO_FIELDS: Self = Self(8);
}

/// A built-in type without parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Base {
    Nat,
    Int,
    Float,
    Rational,
    Bool,
    Unit,
    String,
}

impl Base {
    pub const ALL: [Self; 7] =
        [Self::Nat, Self::Int, Self::Float, Self::Rational, Self::Bool, Self::Unit, Self::String];

    pub fn name(self) -> &'static str {
        match self {
            Self::Nat => "Nat",
            Self::Int => "Int",
            Self::Float => "Float",
            Self::Rational => "Rational",
            Self::Bool => "Bool",
            Self::Unit => "Unit",
            Self::String => "String",
        }
    }
}

impl From<Base> for Type {
    fn from(base: Base) -> Self {
        Self(Self::NAT.0 + base as u32)
    }
}

/// A run of entries in one of the store's pools.
#[derive(Clone, Copy, Debug)]
pub struct Slice {
    start: u32,
    pub len: u32,
}

impl Slice {
    fn range(self) -> std::ops::Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }

    /// The entries before the one at `index`, and those after it.
    pub(super) fn around(self, index: u32) -> (Self, Self) {
        (Self { start: self.start, len: index }, Self { start: self.start + index + 1, len: self.len - index - 1 })
    }

    fn append<T>(pool: &mut Vec<T>, items: impl IntoIterator<Item = T>) -> Self {
        let start = pool.len() as u32;
        pool.extend(items);
        Self { start, len: pool.len() as u32 - start }
    }
}

/// What is known of a node.
#[derive(Clone, Copy, Debug)]
pub enum Shape {
    Variable,
    /// A variable from an annotation, which unifies with nothing but itself.
    Rigid(Symbol),
    /// One of these types, and nothing has yet said which.
    Number(Domains),
    /// A rigid variable such as `number`, which stands for each of these types. An imported one has no name.
    Constrained(Domains, Option<Symbol>),
    Error,
    Base(Base),
    List(Type),
    Function {
        parameter: Type,
        result: Type,
        deferred: bool,
    },
    Tuple(Slice),
    Data(NameId, Slice),
    /// Fields in the order of their symbols, over the `rest`: a variable, another record, or
    /// [`Shape::NoFields`]. Of two fields with one label, the earlier hides the later.
    Record {
        fields: Slice,
        rest: Type,
    },
    NoFields,
}

impl UnifyKey for Type {
    type Value = Shape;

    fn index(&self) -> u32 {
        self.0
    }

    fn from_index(index: u32) -> Self {
        Self(index)
    }

    fn tag() -> &'static str {
        "Type"
    }
}

impl UnifyValue for Shape {
    type Error = NoError;

    /// The unifier has already compared the parts, so this only keeps the more informative shape.
    fn unify_values(left: &Self, right: &Self) -> Result<Self, NoError> {
        Ok(match (*left, *right) {
            (Shape::Number(left), Shape::Number(right)) => Shape::Number(left.intersection(right)),
            (kept, Shape::Variable) | (Shape::Variable | Shape::Number(_), kept) | (kept, _) => kept,
        })
    }
}

/// How many `let`s enclose the place where a variable is owned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level(u32);

impl Level {
    /// The level of a type without variables.
    pub const GROUND: Self = Self(0);
    pub const TOP: Self = Self(1);
    /// The level of a generalised variable, and of every type that contains one.
    pub const GENERIC: Self = Self(u32::MAX);

    pub fn deeper(self) -> Self {
        Self(self.0 + 1)
    }
}

/// Demands on a variable. On any other node, demands that have been passed down to its parts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Marks {
    pub equality: bool,
    /// It implies `equality`.
    pub data: bool,
    pub imperative: bool,
}

/// Bookkeeping for the root of each class.
#[derive(Clone, Copy)]
pub(super) struct Info {
    /// No variable inside has a deeper level, so traversals can skip most of a type.
    pub level: Level,
    /// How many parts the type had, written out, when it was last visited.
    pub size: u32,
    pub marks: Marks,
    /// The last traversal to visit this node, or 0.
    pub visit: u32,
    /// This node's copy in the last instantiation to visit it.
    pub copy: Type,
}

/// What the checks of `data` need to know of the module.
#[derive(Default)]
pub(super) struct DataUses {
    /// The module's file, whose opaque types are `data` here.
    pub home: Option<Arc<SourceFile>>,
    /// The latest use of a function that is generic in `data`.
    pub latest: Span,
    /// The declared types that have been used as `data`, by address. Each has the use to show if a conversion comes later.
    pub declared: FxHashMap<usize, Span>,
}

pub type Parts = SmallVec<[Type; 4]>;

pub struct Store {
    table: InPlaceUnificationTable<Type>,
    pub(super) info: Arena<Type, Info>,
    parts: Vec<Type>,
    fields: Vec<(Symbol, Type)>,
    names: Arena<NameId, Arc<TypeName>>,
    name_ids: FxHashMap<usize, NameId>,
    /// Each use of an alias, with its arguments; and the keys that are called so.
    pub(super) aliases: Arena<AliasId, (Arc<Declaration>, Parts)>,
    pub(super) alias_ids: Arena<Type, Option<AliasId>>,
    /// For the root of each record that has been unified with an alias: that alias, or `None` if there are several.
    pub(super) record_aliases: FxHashMap<Type, Option<AliasId>>,
    /// The numbers of the present top-level item, which may be undecided.
    pub(super) undecided: Vec<Type>,
    pub(super) imported_defaults: Vec<Type>,
    /// The defaults that could as well have been `String`.
    pub(super) ordered_defaults: Vec<Type>,
    pub(super) is_library: bool,
    /// Whether the present top-level item mentions a constrained variable, which its numbers could turn out to be.
    pub(super) has_constraints: bool,
    /// Each constrained variable that the latest instantiation has copied, and its copy.
    pub(super) instantiated: Vec<(Type, Type)>,
    /// For each constrained variable of another module, its identity there.
    pub(super) origins: FxHashMap<Type, usize>,
    pub(super) data_uses: DataUses,
    /// The number of the latest traversal.
    pub(super) visit: u32,
    /// How often unification has passed over an error.
    pub(super) errors_met: usize,
}

impl Default for Store {
    fn default() -> Self {
        let mut store = Self {
            table: InPlaceUnificationTable::new(),
            info: Arena::default(),
            parts: Vec::new(),
            fields: Vec::new(),
            names: Arena::default(),
            name_ids: FxHashMap::default(),
            aliases: Arena::default(),
            alias_ids: Arena::default(),
            record_aliases: FxHashMap::default(),
            undecided: Vec::new(),
            imported_defaults: Vec::new(),
            ordered_defaults: Vec::new(),
            is_library: false,
            has_constraints: false,
            instantiated: Vec::new(),
            origins: FxHashMap::default(),
            data_uses: DataUses::default(),
            visit: 1,
            errors_met: 0,
        };
        for shape in [Shape::Error].into_iter().chain(Base::ALL.map(Shape::Base)).chain([Shape::NoFields]) {
            store.node(shape, Level::GROUND, 1, Marks::default());
        }
        store
    }
}

impl Store {
    pub(super) fn node(&mut self, shape: Shape, level: Level, size: u32, marks: Marks) -> Type {
        self.info.push(Info { level, size, marks, visit: 0, copy: Type::ERROR });
        self.table.new_key(shape)
    }

    /// A measure of the memory in use: nodes, other than those that only carry a name, and their parts.
    pub fn weight(&self) -> usize {
        self.info.count() - self.aliases.count() + self.parts.len() + self.fields.len()
    }

    pub fn variable(&mut self, level: Level, marks: Marks) -> Type {
        self.node(Shape::Variable, level, 1, marks)
    }

    pub fn rigid(&mut self, name: Symbol, level: Level, marks: Marks) -> Type {
        self.node(Shape::Rigid(name), level, 1, marks)
    }

    #[inline]
    fn structure(&mut self, shape: Shape) -> Type {
        let (level, size) = self.measure(shape);
        self.node(shape, level, size, Marks::default())
    }

    /// The level and size of a node, from those of its parts.
    #[inline]
    pub(super) fn measure(&mut self, shape: Shape) -> (Level, u32) {
        let add = |(level, size): (Level, u32), part| {
            let info = &self.info[self.table.inlined_probe_key_value(part).0];
            (level.max(info.level), size.saturating_add(info.size))
        };
        let leaf = (Level::GROUND, 1);
        match shape {
            Shape::List(element) => [element].into_iter().fold(leaf, add),
            Shape::Function { parameter, result, .. } => [parameter, result].into_iter().fold(leaf, add),
            Shape::Tuple(parts) | Shape::Data(_, parts) => self.parts[parts.range()].iter().copied().fold(leaf, add),
            Shape::Record { fields, rest } => {
                self.fields[fields.range()].iter().map(|&(_, ty)| ty).chain([rest]).fold(leaf, add)
            }
            Shape::Variable | Shape::Rigid(_) | Shape::Error | Shape::Base(_) | Shape::NoFields => leaf,
            Shape::Number(_) | Shape::Constrained(..) => leaf,
        }
    }

    pub fn list(&mut self, element: Type) -> Type {
        self.structure(Shape::List(element))
    }

    pub fn function(&mut self, parameter: Type, deferred: bool, result: Type) -> Type {
        self.structure(Shape::Function { parameter, result, deferred })
    }

    pub fn tuple(&mut self, elements: &[Type]) -> Type {
        let elements = Slice::append(&mut self.parts, elements.iter().copied());
        self.structure(Shape::Tuple(elements))
    }

    pub fn data(&mut self, name: &Arc<TypeName>, arguments: &[Type]) -> Type {
        let id = *self.name_ids.entry(Arc::as_ptr(name).addr()).or_insert_with(|| self.names.push(name.clone()));
        let arguments = Slice::append(&mut self.parts, arguments.iter().copied());
        self.structure(Shape::Data(id, arguments))
    }

    pub fn record(&mut self, mut fields: Vec<(Symbol, Type)>, rest: Type) -> Type {
        fields.sort_by_key(|(label, _)| *label);
        let fields = Slice::append(&mut self.fields, fields);
        self.structure(Shape::Record { fields, rest })
    }

    /// A record of `fields`, which are some of those of `whole`. Measuring them would take as long
    /// as copying them, so it has the measures of `whole`, which are no smaller.
    pub(super) fn piece_of_record(&mut self, whole: Type, fields: Slice, rest: Type) -> Type {
        let (level, size) = (self.level(whole).max(self.level(rest)), self.size(whole).max(self.size(rest)));
        self.node(Shape::Record { fields, rest }, level, size, Marks::default())
    }

    pub(super) fn fields_of(&self, run: Slice) -> &[(Symbol, Type)] {
        &self.fields[run.range()]
    }

    /// A node of the same kind as `shape`, with `parts` in place of [`Store::parts_of`] it.
    pub(super) fn rebuild(&mut self, shape: Shape, parts: &[Type]) -> Type {
        let shape = match shape {
            Shape::List(_) => Shape::List(parts[0]),
            Shape::Function { deferred, .. } => Shape::Function { parameter: parts[0], result: parts[1], deferred },
            Shape::Tuple(_) => Shape::Tuple(Slice::append(&mut self.parts, parts.iter().copied())),
            Shape::Data(name, _) => Shape::Data(name, Slice::append(&mut self.parts, parts.iter().copied())),
            Shape::Record { fields, .. } => {
                let relabelled: Vec<_> =
                    self.fields[fields.range()].iter().zip(parts).map(|(&(label, _), &part)| (label, part)).collect();
                Shape::Record { fields: Slice::append(&mut self.fields, relabelled), rest: parts[parts.len() - 1] }
            }
            leaf => leaf,
        };
        self.structure(shape)
    }

    /// The root of a type's class, and its shape.
    #[inline]
    pub fn resolve(&mut self, ty: Type) -> (Type, Shape) {
        self.table.inlined_probe_key_value(ty)
    }

    #[inline]
    pub fn shape(&mut self, ty: Type) -> Shape {
        self.resolve(ty).1
    }

    pub fn base(&mut self, ty: Type) -> Option<Base> {
        if let Shape::Base(base) = self.shape(ty) { Some(base) } else { None }
    }

    pub fn level(&mut self, ty: Type) -> Level {
        self.info[self.table.find(ty)].level
    }

    pub fn size(&mut self, ty: Type) -> u32 {
        self.info[self.table.find(ty)].size
    }

    pub fn name(&self, id: NameId) -> &Arc<TypeName> {
        &self.names[id]
    }

    #[inline]
    pub fn parts_of(&self, shape: Shape) -> Parts {
        match shape {
            Shape::Variable | Shape::Rigid(_) | Shape::Error | Shape::Base(_) | Shape::NoFields => Parts::new(),
            Shape::Number(_) | Shape::Constrained(..) => Parts::new(),
            Shape::List(element) => smallvec![element],
            Shape::Function { parameter, result, .. } => smallvec![parameter, result],
            Shape::Tuple(parts) | Shape::Data(_, parts) => Parts::from_slice(&self.parts[parts.range()]),
            Shape::Record { fields, rest } => {
                self.fields[fields.range()].iter().map(|&(_, ty)| ty).chain([rest]).collect()
            }
        }
    }

    /// Joins two roots. The class has `info`, and the shape of `left` unless that is a variable.
    pub(super) fn merge(&mut self, left: Type, right: Type, info: Info) {
        self.table.union(left, right);
        self.info[self.table.find(left)] = info;
        if !self.record_aliases.is_empty() {
            self.merge_record_aliases(left, right);
        }
    }

    /// Says what an undecided number is, without joining it to anything.
    pub(super) fn reshape(&mut self, number: Type, shape: Shape) {
        self.table.union_value(number, shape);
    }

    /// A type made from now on is at least this one.
    pub(super) fn next_type(&self) -> Type {
        <Type as Id>::from_index(self.info.count())
    }
}
