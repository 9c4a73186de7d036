//! Makes the plans of a program's types. The forms are those of `ir/boundary.rs`.

use std::collections::{BTreeSet, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};

use super::plan::{BASES, Case, Collection, Declared, Field, Own, Plan, PlanId, Plans, Record, Sort};
use crate::arena::Arena;
use crate::eval::bytecode::image::Image;
use crate::eval::value::{Header, Kind};
use crate::ir::{Boundary, DataId, Form, Forms, GROWING, Offer, Op, OpKind, Program, Stmt, Type, TypeId};
use crate::stack;
use crate::types::{Base, BuiltIn};

/// Generic types can have far more instances than their source is long.
const MOST_PLANS: usize = 100_000;
const TOO_MANY: &str = "a type with too many different parts";
/// The label of the one slot of `'r`. No program can write it.
const OTHERS: &str = "…";
/// How many sorts of its own values a host has.
const SORTS: u32 = Sort::Other as u32;

pub struct Planner<'a> {
    pub program: &'a mut Program,
    pub image: &'a mut Image,
    plans: Arena<PlanId, Plan>,
    known: FxHashMap<TypeId, PlanId>,
    pending: VecDeque<(PlanId, TypeId)>,
    own: Vec<Own>,
}

impl<'a> Planner<'a> {
    pub fn new(program: &'a mut Program, image: &'a mut Image) -> Self {
        let first = image.tags.len() as u32;
        image.hidden_tags = first..first + SORTS;
        image.slot_tag = Some(first + SORTS);
        image.tags.extend((0..=SORTS).map(|_| "".into()));
        let (plans, known, pending, own) = Default::default();
        let mut planner = Self { program, image, plans, known, pending, own };
        BASES.into_iter().for_each(|base| _ = planner.of_new(Type::Base(base)));
        for has_equality in [false, true] {
            let ty = planner.program.types.intern(Type::Variable { index: 0, has_equality });
            let value = planner.of(ty);
            planner.own.push(Own { ty, slots: slots(planner.program, planner.image, has_equality, value) });
        }
        planner
    }

    /// The id that the plan of `ty` will have.
    pub fn of(&mut self, ty: TypeId) -> PlanId {
        *self.known.entry(ty).or_insert_with(|| {
            let id = self.plans.push(Plan::Refused(TOO_MANY));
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
        let (variable, refused) = (self.plans.push(Plan::Variable(1)), self.plans.push(Plan::Refused(TOO_MANY)));
        let (mut types, mut variables) = (Arena::filled(self.plans.count(), None), FxHashMap::default());
        for (&ty, &id) in &self.known {
            types[id] = Some(ty);
            note_variables(self.program, self.image, ty, &mut variables);
        }
        variables.retain(|_, own| !own.is_empty());
        let Ok(own) = self.own.try_into() else { unreachable!("there are two") };
        let (all, by_type, flat_keys) = (self.plans, self.known, FxHashSet::default());
        let mut plans = Plans { all, by_type, types, variables, own, variable, refused, flat_keys };
        let has_flat_keys = |(id, plan): (PlanId, &Plan)| match *plan {
            Plan::Dict { key, .. } | Plan::Sequence(Collection::Set, key) => plans.is_flat(key).then_some(id),
            _ => None,
        };
        plans.flat_keys = plans.all.iter().filter_map(has_flat_keys).collect();
        plans
    }

    fn plan(&mut self, id: PlanId, ty: TypeId) -> Plan {
        // A handle can make a variable stand for any part of its type, also for one that never crosses with it.
        self.program.types[ty].parts().into_iter().for_each(|part| _ = self.of(part));
        match (Forms { program: self.program, boundary: Boundary::Embedded }).of(ty) {
            Form::Variable { index: 0, has_equality } => self.hosts_own(id, has_equality),
            Form::Variable { index, .. } => Plan::Variable(index),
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
                let fields = named.into_iter().map(|(name, ty)| self.field(&name, ty)).collect();
                let (slots, row) = match rest.map(|rest| &self.program.types[rest]) {
                    Some(&Type::Variable { index: 0, has_equality }) => {
                        (&*self.own[usize::from(has_equality)].slots, None)
                    }
                    Some(&Type::Variable { index, .. }) => (&[][..], Some(index)),
                    _ => (&[][..], None),
                };
                Plan::Record(Record { row, ..Record::new(fields, slots, &mut self.image.shapes) })
            }
            Form::Function { mut parameter, deferred, result } => {
                if deferred {
                    let unit = self.program.types.intern(Type::Base(Base::Unit));
                    let thunk = Type::Function { parameter: unit, result: parameter, deferred: false };
                    parameter = self.program.types.intern(thunk);
                }
                Plan::Function { parameter: self.of(parameter), result: self.of(result) }
            }
            Form::Optional(data, content) => Plan::Optional { none: self.first_tag(data), content: self.of(content) },
            Form::Tagged(data, _) if self.program.types[data].built_in() == Some(BuiltIn::Json) => self.json(id, data),
            Form::Tagged(data, _) if self.program.types[data].name().grows() => Plan::Refused(GROWING),
            Form::Tagged(data, arguments) => self.declared(data, &arguments, false),
            Form::Enumeration(data, arguments) => self.declared(data, &arguments, true),
            Form::Handle(data, arguments) => {
                let can_be_converted = !arguments.is_empty() && !self.program.types[data].name().grows();
                let content = can_be_converted.then(|| self.declared(data, &arguments, false));
                Plan::Handle(content.map(|content| self.plans.push(content)))
            }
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
        Field { name: name.into(), label: self.image.label(name), plan: self.of(ty), scope: None }
    }

    fn dict(&mut self, key: PlanId, value: PlanId, has_string_keys: bool) -> Plan {
        Plan::Dict { key, value, entry: self.plans.push(Plan::Tuple([key, value].into())), has_string_keys }
    }

    fn declared(&mut self, data: DataId, type_arguments: &[TypeId], is_enumeration: bool) -> Plan {
        let (first_tag, mut constructors) = (self.first_tag(data), Vec::new());
        for (tag, number) in self.program.types[data].tags().zip(first_tag..) {
            let arguments = self.program.arguments_at(tag, type_arguments).into_iter().enumerate();
            let fields = arguments.map(|(index, ty)| self.field(&format!("_{index}"), ty)).collect();
            let record = Record { class: Header::class(Kind::Constructor, number), fields, others: None, row: None };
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
}

/// Adds the variables of `ty` and of each of its parts to `all`, and the labels of their records to the image.
fn note_variables(program: &Program, image: &mut Image, ty: TypeId, all: &mut FxHashMap<TypeId, Box<[u32]>>) {
    if all.contains_key(&ty) {
        return;
    }
    let mut own = Vec::new();
    match &program.types[ty] {
        Type::Variable { index: index @ 1.., .. } => own.push(*index),
        Type::Record { fields, .. } => fields.iter().for_each(|(label, _)| _ = image.label(&program.names[*label])),
        _ => {}
    }
    for part in program.types[ty].parts() {
        stack::grow(|| note_variables(program, image, part, all));
        own.extend(&all[&part]);
    }
    own.sort_unstable();
    own.dedup();
    all.insert(ty, own.into());
}

/// The slots of `'r` or of `''r`, in order. `record.rs` says what they are for.
fn slots(program: &Program, image: &mut Image, has_equality: bool, value: PlanId) -> Box<[Field]> {
    let mut names = BTreeSet::from([if has_equality { "" } else { OTHERS }.to_owned()]);
    if has_equality {
        let added = program.blocks.iter().flat_map(|(_, block)| &block.stmts).filter_map(|stmt| match stmt {
            Stmt::Let(_, Op { kind: OpKind::Extend(shape), .. }) => Some(&*program.shapes[*shape]),
            _ => None,
        });
        let known = program.types.iter().filter_map(|ty| match ty {
            Type::Record { fields, rest: Some(_) } => Some(&**fields),
            _ => None,
        });
        for label in added.flatten().chain(known.flatten().map(|(label, _)| label)) {
            // The second is the least name after the first.
            names.extend(["", "\0"].map(|end| program.names[*label].to_owned() + end));
        }
    }
    let slot = |name: String| Field { label: image.label(&name), name: name.into(), plan: value, scope: None };
    names.into_iter().map(slot).collect()
}
