//! For each type that can cross, its outside form together with its layout in the heap.
//!
//! A type variable with the index 0 is the type of the host's own values: one with equality, and one without. Each
//! variable of an export that no handle can decide is that type. The others have indices from 1, and a [`Scope`] says
//! what they stand for in each call.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::arena::{Arena, Id, id};
use crate::eval::bytecode::image::Shapes;
use crate::eval::value::{Header, Kind};
use crate::ir::TypeId;
use crate::stack;
use crate::syntax::Symbol;
use crate::types::Base;

id!(pub PlanId);

/// A key with more parts is not flat. So neither is one whose type recurs, which Python could not hash at any depth.
const MOST_FLAT_PARTS: usize = 256;

pub enum Plan {
    Scalar(Base),
    /// The variable with this index in the scope.
    Variable(u32),
    /// The `Rational` of a `json.Value`, which is a number outside, and not a string.
    Number,
    /// A value of the host that is only carried about.
    Object,
    Sequence(Collection, PlanId),
    Dict {
        key: PlanId,
        value: PlanId,
        entry: PlanId,
        has_string_keys: bool,
    },
    Tuple(Box<[PlanId]>),
    Record(Record),
    /// `none` is a tag, and that of `Some` follows it.
    Optional {
        none: u32,
        content: PlanId,
    },
    Declared(Declared),
    /// `read` and `write` are globals. A `Date` has its tag too, for hosts that have dates of their own.
    Converted {
        outside: PlanId,
        read: u32,
        write: u32,
        date_tag: Option<u32>,
    },
    /// A value that can be of several kinds, each under a constructor: a `json.Value`, or one of the host's own.
    Dynamic {
        cases: Box<[Case]>,
        is_json: bool,
    },
    Function {
        parameter: PlanId,
        result: PlanId,
    },
    /// If the type has arguments, this has the plan of what is behind the handle, by which it can be converted.
    Handle(Option<PlanId>),
    /// It cannot cross, being what this says.
    Refused(&'static str),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Collection {
    List,
    Array,
    Set,
    /// One of the host's own tuples, which has any length. It is a list in the heap.
    Tuple,
}

pub struct Declared {
    pub first_tag: u32,
    /// The name of each constructor, and the [`Record`] of its arguments.
    pub constructors: Box<[(Box<str>, PlanId)]>,
    pub is_enumeration: bool,
    pub is_option: bool,
}

/// What a host's value is, at its outermost layer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Null,
    Bool,
    Whole,
    Float,
    Fraction,
    Text,
    List,
    Tuple,
    Map,
    /// An option around a null, or around such an option. Any other stands for its content.
    Some,
    Object,
    /// Nothing dynamic is of this sort.
    Other,
}

pub struct Case {
    pub sort: Sort,
    pub tag: u32,
    pub content: PlanId,
}

/// A type of the host's own values.
pub struct Own {
    pub ty: TypeId,
    /// What it is as the rest of a record.
    pub slots: Box<[Field]>,
}

pub struct Plans {
    pub all: Arena<PlanId, Plan>,
    pub by_type: FxHashMap<TypeId, PlanId>,
    /// The type of each plan that is a whole one.
    pub types: Arena<PlanId, Option<TypeId>>,
    /// The variables from 1 on, of each type that has any.
    pub variables: FxHashMap<TypeId, Box<[u32]>>,
    /// Without equality, and with it.
    pub own: [Own; 2],
    /// The plan of the variable 1.
    pub variable: PlanId,
    /// The plan of any type for which there was no room.
    pub refused: PlanId,
    /// The dictionaries and sets whose keys hold no list, record or the like.
    pub flat_keys: FxHashSet<PlanId>,
}

impl std::ops::Index<PlanId> for Plans {
    type Output = Plan;

    #[inline]
    fn index(&self, id: PlanId) -> &Plan {
        &self.all[id]
    }
}

impl Plans {
    /// The plan of a `Base`, which comes first in every table.
    pub fn scalar(base: Base) -> PlanId {
        PlanId::from_index(BASES.iter().position(|&other| other == base).expect("all are listed"))
    }

    pub fn of(&self, ty: TypeId) -> PlanId {
        self.by_type.get(&ty).copied().unwrap_or(self.refused)
    }

    pub fn type_of(&self, id: PlanId) -> Option<TypeId> {
        self.types[id]
    }

    pub fn variables(&self, ty: TypeId) -> &[u32] {
        self.variables.get(&ty).map_or(&[], |variables| variables)
    }

    #[inline]
    pub fn record(&self, id: PlanId) -> &Record {
        let Plan::Record(record) = &self[id] else { unreachable!("it is a record, or a constructor's arguments") };
        record
    }

    pub fn has_flat_keys(&self, id: PlanId) -> bool {
        self.flat_keys.contains(&id)
    }

    pub fn is_flat(&self, root: PlanId) -> bool {
        let mut pending = vec![root];
        for _ in 0..MOST_FLAT_PARTS {
            let Some(id) = pending.pop() else { return true };
            match &self[id] {
                Plan::Scalar(_) | Plan::Variable(_) | Plan::Dynamic { is_json: false, .. } => {}
                Plan::Declared(declared) if declared.is_enumeration => {}
                Plan::Optional { content: inner, .. } | Plan::Converted { outside: inner, .. } => pending.push(*inner),
                Plan::Tuple(parts) => pending.extend(parts),
                _ => return false,
            }
        }
        false
    }
}

pub const BASES: [Base; 7] = [Base::Unit, Base::String, Base::Bool, Base::Nat, Base::Int, Base::Float, Base::Rational];

/// A record, or the arguments of a constructor as the fields `_0`, `_1` and so on.
pub struct Record {
    pub class: u32,
    /// In the order of the object's parts.
    pub fields: Box<[Field]>,
    pub others: Option<Others>,
    /// The variable of the scope that has its further fields. If there is one, see `Context::record`.
    pub row: Option<u32>,
}

#[derive(Clone)]
pub struct Field {
    pub name: Box<str>,
    /// The number of the name, for a host that keeps its own copy of each.
    pub label: u32,
    pub plan: PlanId,
    /// The scope of `plan`, if the field is from a row variable.
    pub scope: Option<Scope>,
}

/// Where a record keeps the fields that are the host's own.
pub struct Others {
    pub value: PlanId,
    pub slots: Box<[Box<str>]>,
    /// For each part of the object, its position among the fields followed by the slots.
    pub order: Box<[usize]>,
}

impl Others {
    pub fn slot_of(&self, name: &str) -> usize {
        self.slots.partition_point(|slot| **slot <= *name).saturating_sub(1)
    }
}

impl Record {
    /// `fields` are in alphabetical order, and hide the `slots` of their names.
    pub fn new(fields: Vec<Field>, slots: &[Field], shapes: &mut Shapes) -> Self {
        let is_hidden = |slot: &Field| fields.binary_search_by_key(&&slot.name, |field| &field.name).is_ok();
        let all = Vec::from_iter(fields.iter().chain(slots.iter().filter(|slot| !is_hidden(slot))));
        let mut order = Box::from_iter(0..all.len());
        order.sort_by_key(|&index| &all[index].name);
        let class = Header::class(Kind::Record, shapes.intern(order.iter().map(|&index| all[index].label).collect()));
        let others = slots.first().map(|first| {
            let slots = all[fields.len()..].iter().map(|slot| slot.name.clone()).collect();
            Others { value: first.plan, slots, order }
        });
        Self { class, fields: fields.into(), others, row: None }
    }
}

/// The records of one scope whose row variables have been filled in, each with the plan that it completes.
#[derive(Default)]
pub struct Completed(pub OnceLock<Box<(PlanId, Record, Completed)>>);

/// A type at run time.
#[derive(Clone)]
pub enum Type {
    /// A type of the program, which is no variable of the scope.
    Of(TypeId, Scope),
    Open(Arc<Variable>),
    /// What a row variable stands for.
    Row(Arc<Fields>),
}

#[derive(Default)]
pub struct Fields {
    pub named: Vec<(Symbol, Type)>,
    pub rest: Option<Type>,
}

pub struct Variable {
    pub has_equality: AtomicBool,
    /// Whether each later use of a handle gets a fresh copy of it, if it is still undecided.
    pub is_generic: AtomicBool,
    pub link: OnceLock<Type>,
}

impl Drop for Variable {
    fn drop(&mut self) {
        stack::grow(|| drop(self.link.take()));
    }
}

impl Type {
    pub fn fresh(has_equality: bool, is_generic: bool) -> Self {
        let (has_equality, is_generic) = (has_equality.into(), is_generic.into());
        Self::Open(Arc::new(Variable { has_equality, is_generic, link: OnceLock::new() }))
    }

    pub fn resolved(&self) -> &Self {
        let mut ty = self;
        while let Self::Open(variable) = ty
            && let Some(link) = variable.link.get()
        {
            ty = link;
        }
        ty
    }
}

/// What the variables of one export's type stand for, by their indices.
#[derive(Clone, Default)]
pub struct Scope(Option<Arc<Bindings>>);

struct Bindings {
    types: Box<[(u32, Type)]>,
    records: Completed,
}

impl Drop for Bindings {
    fn drop(&mut self) {
        stack::grow(|| drop((std::mem::take(&mut self.types), std::mem::take(&mut self.records))));
    }
}

pub static NO_VARIABLES: Scope = Scope(None);

impl FromIterator<(u32, Type)> for Scope {
    fn from_iter<I: IntoIterator<Item = (u32, Type)>>(types: I) -> Self {
        let types = Box::from_iter(types);
        Self((!types.is_empty()).then(|| Arc::new(Bindings { types, records: Completed::default() })))
    }
}

impl Scope {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub fn types(&self) -> &[(u32, Type)] {
        self.0.as_ref().map_or(&[], |bindings| &bindings.types)
    }

    pub fn get(&self, index: u32) -> &Type {
        &self.types().iter().find(|(own, _)| *own == index).expect("a scope has the variables of its type").1
    }

    pub fn records(&self) -> &Completed {
        &self.0.as_ref().expect("a row variable has a scope").records
    }
}
