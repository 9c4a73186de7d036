//! For each type that can cross, its outside form together with its layout in the heap. The forms are those of
//! `ir/boundary.rs`.
//!
//! Every type variable of an export stands for one type, that of the host's own values; or for a second, if it has
//! equality. So each export is used at one type without variables, which is sound whatever it does with them. Two
//! types are the same just if their plans have the same id, and that is all that a handle is checked for.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::arena::{Arena, Id, id};
use crate::eval::bytecode::image::Image;
use crate::eval::value::{Header, Kind};
use crate::ir::{Boundary, DataId, Form, Forms, GROWING, Offer, Program, Type, TypeId};
use crate::types::{Base, BuiltIn};

id!(pub PlanId);

/// The label of the field that holds the other fields of a record with a row variable. No program can write it.
const OTHERS: &str = "…";
/// Generic types can have far more instances than their source is long.
const MOST_PLANS: usize = 100_000;
/// A key with more parts is not flat. So neither is one whose type recurs, which Python could not hash at any depth.
const MOST_FLAT_PARTS: usize = 256;
/// How many levels of a type a message spells out.
const DEEPEST_SPELT: usize = 4;

pub enum Plan {
    Scalar(Base),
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
    /// This and the next have their types as they are written.
    Function {
        parameter: PlanId,
        result: PlanId,
        spelling: String,
    },
    Handle(String),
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

/// A record, or the arguments of a constructor as the fields `_0`, `_1` and so on.
pub struct Record {
    pub class: u32,
    /// In the order of the object's parts.
    pub fields: Box<[Field]>,
    /// The position of the part that has any other fields, as a dictionary.
    pub others: Option<usize>,
    /// Whether any other field is a problem. It is if the record may be compared, since a dictionary would not
    /// compare as those fields do.
    pub refuses_others: bool,
}

pub struct Field {
    pub name: Box<str>,
    /// The number of the name, for a host that keeps its own copy of each.
    pub label: u32,
    pub plan: PlanId,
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

/// How many sorts of its own values a host has.
const SORTS: u32 = Sort::Other as u32;

pub struct Case {
    pub sort: Sort,
    pub tag: u32,
    pub content: PlanId,
}

#[derive(Default)]
pub struct Plans {
    all: Arena<PlanId, Plan>,
    /// The dictionaries and sets whose keys hold no list, record or the like.
    flat_keys: FxHashSet<PlanId>,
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

    pub fn record(&self, id: PlanId) -> &Record {
        let Plan::Record(record) = &self[id] else { unreachable!("the arguments of a constructor are a record") };
        record
    }

    pub fn has_flat_keys(&self, id: PlanId) -> bool {
        self.flat_keys.contains(&id)
    }

    fn is_flat(&self, root: PlanId) -> bool {
        let mut pending = vec![root];
        for _ in 0..MOST_FLAT_PARTS {
            let Some(id) = pending.pop() else { return true };
            match &self[id] {
                Plan::Scalar(_) | Plan::Dynamic { is_json: false, .. } => {}
                Plan::Declared(declared) if declared.is_enumeration => {}
                Plan::Optional { content: inner, .. } | Plan::Converted { outside: inner, .. } => pending.push(*inner),
                Plan::Tuple(parts) => pending.extend(parts),
                _ => return false,
            }
        }
        false
    }
}

const BASES: [Base; 7] = [Base::Unit, Base::String, Base::Bool, Base::Nat, Base::Int, Base::Float, Base::Rational];

pub struct Planner<'a> {
    pub program: &'a mut Program,
    pub image: &'a mut Image,
    plans: Arena<PlanId, Plan>,
    known: FxHashMap<TypeId, PlanId>,
    pending: VecDeque<(PlanId, TypeId)>,
}

impl<'a> Planner<'a> {
    pub fn new(program: &'a mut Program, image: &'a mut Image) -> Self {
        let first = image.tags.len() as u32;
        image.hidden_tags = first..first + SORTS;
        image.tags.extend((0..SORTS).map(|_| "".into()));
        let mut planner =
            Self { program, image, plans: Arena::default(), known: FxHashMap::default(), pending: VecDeque::new() };
        BASES.into_iter().for_each(|base| _ = planner.of_new(Type::Base(base)));
        planner
    }

    /// The id that the plan of `ty` will have. Its variables must all have the index 0.
    pub fn of(&mut self, ty: TypeId) -> PlanId {
        *self.known.entry(ty).or_insert_with(|| {
            let id = self.plans.push(Plan::Refused("a type with too many different parts"));
            self.pending.push_back((id, ty));
            id
        })
    }

    fn of_new(&mut self, ty: Type) -> PlanId {
        let ty = self.program.types.intern(ty);
        self.of(ty)
    }

    pub fn finish(mut self) -> Plans {
        while let Some((id, ty)) = self.pending.pop_front().filter(|_| self.plans.count() < MOST_PLANS) {
            self.plans[id] = self.plan(id, ty);
        }
        let mut plans = Plans { all: self.plans, ..Plans::default() };
        let has_flat_keys = |(id, plan): (PlanId, &Plan)| match *plan {
            Plan::Dict { key, .. } | Plan::Sequence(Collection::Set, key) => plans.is_flat(key).then_some(id),
            _ => None,
        };
        plans.flat_keys = plans.all.iter().filter_map(has_flat_keys).collect();
        plans
    }

    fn plan(&mut self, id: PlanId, ty: TypeId) -> Plan {
        match (Forms { program: self.program, boundary: Boundary::Embedded }).of(ty) {
            Form::Variable { has_equality, .. } => self.hosts_own(id, has_equality),
            Form::Scalar(base) | Form::SafeInteger(base) => Plan::Scalar(base),
            Form::List(element) => Plan::Sequence(Collection::List, self.of(element)),
            Form::Array(element) => Plan::Sequence(Collection::Array, self.of(element)),
            Form::Set(element) => Plan::Sequence(Collection::Set, self.of(element)),
            Form::Dict { key, value, has_string_keys } => {
                let (key, value) = (self.of(key), self.of(value));
                self.dict(key, value, has_string_keys)
            }
            Form::Tuple(parts) => Plan::Tuple(parts.into_iter().map(|part| self.of(part)).collect()),
            Form::Record { fields, rest } => {
                let named = fields.into_iter().map(|(label, ty)| (self.program.names[label].to_owned(), ty));
                let named: Vec<_> = named.collect();
                let mut fields: Vec<_> = named.into_iter().map(|(name, ty)| self.field(&name, ty)).collect();
                let refuses_others = rest
                    .is_some_and(|rest| matches!(self.program.types[rest], Type::Variable { has_equality: true, .. }));
                let others = rest.filter(|_| !refuses_others).map(|rest| self.add_others(&mut fields, rest));
                let shape = self.image.shapes.intern(fields.iter().map(|field| field.label).collect());
                Plan::Record(Record {
                    class: Header::class(Kind::Record, shape),
                    fields: fields.into(),
                    others,
                    refuses_others,
                })
            }
            Form::Function { mut parameter, deferred, result } => {
                if deferred {
                    let unit = self.program.types.intern(Type::Base(Base::Unit));
                    let thunk = Type::Function { parameter: unit, result: parameter, deferred: false };
                    parameter = self.program.types.intern(thunk);
                }
                Plan::Function { parameter: self.of(parameter), result: self.of(result), spelling: self.spell(ty, 0) }
            }
            Form::Optional(data, content) => Plan::Optional { none: self.first_tag(data), content: self.of(content) },
            Form::Tagged(data, _) if self.program.types[data].built_in() == Some(BuiltIn::Json) => self.json(id, data),
            Form::Tagged(data, _) if self.program.types[data].name().grows() => Plan::Refused(GROWING),
            Form::Tagged(data, arguments) => self.declared(data, &arguments, false),
            Form::Enumeration(data, arguments) => self.declared(data, &arguments, true),
            Form::Handle(..) => Plan::Handle(self.spell(ty, 0)),
            Form::Converted { data, outside } => {
                let [read, write] =
                    [Offer::Read(data), Offer::Write(data)].map(|one| self.image.kept_global(&one.key()));
                let is_date = self.program.types[data].built_in() == Some(BuiltIn::Date);
                let date_tag = is_date.then(|| self.first_tag(data));
                Plan::Converted { outside: self.of(outside), read, write, date_tag }
            }
        }
    }

    fn first_tag(&mut self, data: DataId) -> u32 {
        self.image.first_tag(&self.program.types[data].declaration)
    }

    fn field(&mut self, name: &str, ty: TypeId) -> Field {
        Field { name: name.into(), label: self.image.label(name), plan: self.of(ty) }
    }

    /// Adds the field that the row variable `rest` stands for, and gives its position.
    fn add_others(&mut self, fields: &mut Vec<Field>, rest: TypeId) -> usize {
        let (value, position) = (self.of(rest), fields.partition_point(|field| *field.name < *OTHERS));
        let dict = self.dict(Plans::scalar(Base::String), value, true);
        fields.insert(
            position,
            Field { name: OTHERS.into(), label: self.image.label(OTHERS), plan: self.plans.push(dict) },
        );
        position
    }

    fn dict(&mut self, key: PlanId, value: PlanId, has_string_keys: bool) -> Plan {
        Plan::Dict { key, value, entry: self.plans.push(Plan::Tuple([key, value].into())), has_string_keys }
    }

    fn declared(&mut self, data: DataId, type_arguments: &[TypeId], is_enumeration: bool) -> Plan {
        let (first_tag, mut constructors) = (self.first_tag(data), Vec::new());
        for (tag, number) in self.program.types[data].tags().zip(first_tag..) {
            let arguments = self.program.arguments_at(tag, type_arguments).into_iter().enumerate();
            let fields = arguments.map(|(index, ty)| self.field(&format!("_{index}"), ty)).collect();
            let record =
                Record { class: Header::class(Kind::Constructor, number), fields, others: None, refuses_others: false };
            constructors
                .push((self.program.names[self.program[tag].name].into(), self.plans.push(Plan::Record(record))));
        }
        let is_option = self.program.types[data].built_in() == Some(BuiltIn::Option);
        Plan::Declared(Declared { first_tag, constructors: constructors.into(), is_enumeration, is_option })
    }

    fn json(&mut self, id: PlanId, data: DataId) -> Plan {
        let (first, number) = (self.first_tag(data), self.plans.push(Plan::Number));
        let [unit, text, truth] = [Base::Unit, Base::String, Base::Bool].map(Plans::scalar);
        let (list, map) = (self.plans.push(Plan::Sequence(Collection::List, id)), self.dict(text, id, true));
        let cases = [
            (Sort::Null, "Null", unit),
            (Sort::Bool, "Bool", truth),
            (Sort::Whole, "Number", number),
            (Sort::Float, "Number", number),
            (Sort::Fraction, "Number", number),
            (Sort::Text, "String", text),
            (Sort::List, "List", list),
            (Sort::Tuple, "List", list),
            (Sort::Map, "Object", self.plans.push(map)),
        ];
        let constructors = &self.program.types[data].declaration.constructors;
        let position = |name| constructors.iter().position(|one| &*one.name == name).expect("`json.Value` has it");
        let cases = cases.map(|(sort, name, content)| Case { sort, tag: first + position(name) as u32, content });
        Plan::Dynamic { cases: cases.into(), is_json: true }
    }

    /// Each sort has a constructor, so that any two values can be compared. The numbers share one.
    fn hosts_own(&mut self, id: PlanId, has_equality: bool) -> Plan {
        // The keys of a map are compared. They may be of any sort, but a map is never written as pairs.
        let key = self.of_new(Type::Variable { index: 0, has_equality: true });
        let map = self.dict(key, id, true);
        let mut cases = vec![
            (Sort::Null, Plans::scalar(Base::Unit)),
            (Sort::Bool, Plans::scalar(Base::Bool)),
            (Sort::Whole, Plans::scalar(Base::Int)),
            (Sort::Float, Plans::scalar(Base::Float)),
            (Sort::Fraction, Plans::scalar(Base::Rational)),
            (Sort::Text, Plans::scalar(Base::String)),
            (Sort::List, self.plans.push(Plan::Sequence(Collection::List, id))),
            (Sort::Tuple, self.plans.push(Plan::Sequence(Collection::Tuple, id))),
            (Sort::Map, self.plans.push(map)),
            (Sort::Some, id),
        ];
        if !has_equality {
            cases.push((Sort::Object, self.plans.push(Plan::Object)));
        }
        let first = self.image.hidden_tags.start;
        let tag = |sort| first + if matches!(sort, Sort::Float | Sort::Fraction) { Sort::Whole } else { sort } as u32;
        let case = |(sort, content)| Case { sort, tag: tag(sort), content };
        Plan::Dynamic { cases: cases.into_iter().map(case).collect(), is_json: false }
    }

    fn spell(&self, ty: TypeId, depth: usize) -> String {
        let part = |&part: &TypeId| self.spell(part, depth + 1);
        let bracketed = |text: String| if depth == 0 { text } else { format!("({text})") };
        let joined = |parts: &[TypeId], separator| parts.iter().take(8).map(part).collect::<Vec<_>>().join(separator);
        match &self.program.types[ty] {
            _ if depth > DEEPEST_SPELT => "…".to_owned(),
            Type::Variable { has_equality, .. } => (if *has_equality { "''a" } else { "'a" }).to_owned(),
            Type::Base(base) => format!("{base:?}"),
            Type::List(element) => bracketed(format!("List {}", part(element))),
            Type::Function { parameter, result, .. } => bracketed(format!("{} -> {}", part(parameter), part(result))),
            Type::Tuple(parts) => format!("({})", joined(parts, ", ")),
            Type::Data(data, parts) if parts.is_empty() => self.program.types[*data].name().name.to_string(),
            Type::Data(data, parts) => {
                bracketed(format!("{} {}", self.program.types[*data].name().name, joined(parts, " ")))
            }
            Type::Record { fields, rest } => {
                let spelt =
                    fields.iter().take(8).map(|(label, ty)| format!("{}: {}", &self.program.names[*label], part(ty)));
                let more = (rest.is_some() || fields.len() > 8).then(|| "…".to_owned());
                format!("{{{}}}", spelt.chain(more).collect::<Vec<_>>().join(", "))
            }
        }
    }
}
