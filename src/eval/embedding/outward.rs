//! From a value to what a host sees of it, one layer at a time.

use std::borrow::Cow;

use dashu_int::IBig;

use super::error::{Error, Refusal};
use super::handles::{Handle, Object};
use super::plan::{Collection, Field, Others, Plan, PlanId, Plans, Record, Sort};
use super::scalar::Ratio;
use super::{Binding, Context};
use crate::eval::Fault;
use crate::eval::cost::BYTES_PER_STEP;
use crate::eval::data::date;
use crate::eval::data::dict::Entries;
use crate::eval::value::Value;
use crate::number::Number;
use crate::types::Base;

/// What one part of a result counts against the limit on memory, for the host's copy of it.
const BYTES_PER_PART: usize = 16;

/// A value for the host. Nothing can collect while this borrows the instance.
pub struct Outgoing<'a, B: Binding> {
    pub(super) context: Context<'a, B>,
    pub(super) plan: PlanId,
    pub(super) value: Value,
}

pub enum View<'a, B: Binding> {
    /// `()`, or `None` without its tag.
    Null,
    /// The content of an option without tags.
    Some(Outgoing<'a, B>),
    Bool(bool),
    Whole(i64),
    Big(IBig),
    Float(f64),
    Rational(Ratio),
    /// A fraction that JSON has as a number: one of the host's own, or one of a `json.Value` that is not whole.
    Number(Ratio),
    Text(Cow<'a, str>),
    /// A year, a month and a day.
    Date([u32; 3]),
    Sequence(Sequence, Parts<'a, B>),
    /// A dictionary or a record. Each part has a key.
    Map(Parts<'a, B>),
    Constructor(Constructor<'a>, Parts<'a, B>),
    Handle(Handle),
    Function(Handle),
    Object(B::Object),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sequence {
    List,
    Tuple,
    Set,
}

pub struct Constructor<'a> {
    pub name: &'a str,
    /// Whether no constructor of its type has arguments.
    pub is_enumeration: bool,
    pub is_option: bool,
}

pub enum Key<'a, B: Binding> {
    /// The name of a field, with its number.
    Label(u32, &'a str),
    Value(Outgoing<'a, B>),
}

impl<B: Binding> Context<'_, B> {
    /// Counts what a host copies. Shared parts can make that far larger than the value.
    #[inline]
    pub(super) fn hand_out(&mut self, bytes: usize) -> Result<(), Error> {
        let Some(room) = self.state.room.checked_sub(bytes) else { return Err(self.fail(Fault::OutOfMemory)) };
        self.state.room = room;
        self.spend(bytes / BYTES_PER_STEP)
    }

    fn hold_entries(&mut self, tree: Value, parts: usize) {
        let machine = &mut self.state.machine;
        let mut entries = Entries::new(&machine.heap, tree);
        while let Some(entry) = entries.next(&machine.heap) {
            machine.held.extend((0..parts).map(|index| machine.heap.part(entry, index)));
        }
    }

    #[inline]
    fn hold_parts(&mut self, object: Value, count: usize) {
        let machine = &mut self.state.machine;
        machine.held.extend((0..count).map(|index| machine.heap.part(object, index)));
    }
}

impl<'a, B: Binding> Outgoing<'a, B> {
    pub fn is_unit(&self) -> bool {
        matches!(self.context.library.plans[self.plan], Plan::Scalar(Base::Unit))
    }

    pub fn view(self) -> Result<View<'a, B>, Refusal> {
        let Self { mut context, mut plan, mut value } = self;
        let (plans, mut is_hosts_own) = (&context.library.plans, false);
        loop {
            let machine = &mut context.state.machine;
            let (heap, first) = (&machine.heap, machine.held.len());
            let parts = |context, layout| Parts::new(context, plan, first, layout);
            return Ok(match &plans[plan] {
                Plan::Variable(_) => {
                    (plan, context.scope) = context.library.resolve(plan, context.scope);
                    continue;
                }
                Plan::Scalar(Base::Unit) => View::Null,
                Plan::Scalar(Base::Bool) => View::Bool(value == Value::TRUE),
                Plan::Scalar(Base::Nat | Base::Int) if value.is_small() => View::Whole(value.as_whole()),
                Plan::Scalar(Base::String) => {
                    let length = heap.byte_length(value);
                    context.hand_out(length)?;
                    View::Text(context.state.machine.heap.text(value))
                }
                Plan::Number if heap.part(value, 1) == Value::small(1) => {
                    (plan, value) = (Plans::scalar(Base::Int), heap.part(value, 0));
                    continue;
                }
                number @ (Plan::Scalar(_) | Plan::Number) => {
                    let ratio =
                        if is_hosts_own || matches!(number, Plan::Number) { View::Number } else { View::Rational };
                    if let Some(small) = heap.small_fraction(value) {
                        return Ok(ratio(Ratio::Small(small)));
                    }
                    let (number, cost) = (heap.number(value), heap.cost_of_showing(value));
                    if !matches!(number, Number::Float(_)) {
                        context.charge(cost).and_then(|()| context.hand_out(number.size() / 8))?;
                    }
                    match number {
                        Number::Float(float) => View::Float(float),
                        Number::Whole(whole) => i64::try_from(&whole).map_or(View::Big(whole), View::Whole),
                        Number::Fraction(fraction) => ratio(Ratio::Large(fraction)),
                    }
                }
                Plan::Object => match context.guest(value).object {
                    Object::Host(object) => View::Object(object),
                    Object::Adapted(_) => unreachable!("that is a function"),
                },
                Plan::Sequence(collection, element) => {
                    match collection {
                        Collection::Array => machine.held.extend(heap.elements(value).iter().copied().map(Value)),
                        Collection::Set => {
                            let tree = heap.part(value, 0);
                            context.hold_entries(tree, 1);
                        }
                        Collection::List | Collection::Tuple => {
                            while value != Value::NIL {
                                machine.held.push(heap.part(value, 0));
                                value = heap.part(value, 1);
                            }
                        }
                    }
                    let sequence = match collection {
                        Collection::List | Collection::Array => Sequence::List,
                        Collection::Tuple => Sequence::Tuple,
                        Collection::Set => Sequence::Set,
                    };
                    View::Sequence(sequence, parts(context, Layout::Elements(*element))?)
                }
                Plan::Dict { key, value: content, .. } => {
                    context.hold_entries(value, 2);
                    View::Map(parts(context, Layout::Entries([*key, *content]))?)
                }
                Plan::Tuple(types) => {
                    context.hold_parts(value, types.len());
                    View::Sequence(Sequence::Tuple, parts(context, Layout::Tuple(types))?)
                }
                Plan::Record(_) => {
                    let record = context.record(plan);
                    let layout = hold_fields(&mut context, record, value);
                    View::Map(parts(context, layout)?)
                }
                Plan::Optional { .. } if !value.is_object() => View::Null,
                Plan::Optional { content, .. } => {
                    let value = heap.part(value, 0);
                    View::Some(Outgoing { context, plan: *content, value })
                }
                Plan::Declared(declared) => {
                    let (name, arguments) = &declared.constructors[(heap.tag(value) - declared.first_tag) as usize];
                    let fields = &plans.record(*arguments).fields;
                    context.hold_parts(value, fields.len());
                    context.hand_out(name.len())?;
                    let constructor =
                        Constructor { name, is_enumeration: declared.is_enumeration, is_option: declared.is_option };
                    View::Constructor(constructor, parts(context, Layout::Fields(fields, None))?)
                }
                Plan::Converted { date_tag: Some(_), .. } => View::Date(date::parts(heap.part(value, 0).as_small())),
                Plan::Converted { outside, write, .. } => {
                    machine.held.push(value);
                    context.apply_global(*write)?;
                    (plan, value) = (*outside, context.pop());
                    continue;
                }
                Plan::Dynamic { cases, is_json } => {
                    let (content, tag) = (value.is_object().then(|| heap.part(value, 0)), heap.tag(value));
                    let case = cases.iter().find(|case| case.tag == tag).expect("each constructor is a case");
                    (plan, value, is_hosts_own) = (case.content, content.unwrap_or(Value::UNIT), !is_json);
                    if case.sort == Sort::Some {
                        return Ok(View::Some(Outgoing { context, plan, value }));
                    }
                    continue;
                }
                Plan::Function { .. } => View::Function(context.pin(value, plan)),
                Plan::Handle(_) => View::Handle(context.pin(value, plan)),
                Plan::Refused(what) => return Err(Refusal::unfit(format_args!("has {what}, which cannot cross"))),
            });
        }
    }
}

/// Holds the fields of a record, and then the name and the value of each other one.
fn hold_fields<'p, B: Binding>(context: &mut Context<'p, B>, record: &'p Record, object: Value) -> Layout<'p> {
    debug_assert_eq!(context.state.machine.heap.header(object).0 as u32, record.class, "it has the fields of its type");
    let Some(Others { value, order, .. }) = &record.others else {
        context.hold_parts(object, record.fields.len());
        return Layout::Fields(&record.fields, None);
    };
    let (heap, held) = (&context.state.machine.heap, &mut context.state.machine.held);
    let parts = |are_named| (0..order.len()).filter(move |&part| (order[part] < record.fields.len()) == are_named);
    held.extend(parts(true).map(|part| heap.part(object, part)));
    for slot in parts(false) {
        let mut entries = Entries::new(heap, heap.part(heap.part(object, slot), 0));
        while let Some(entry) = entries.next(heap) {
            let [name, content] = [0, 1].map(|index| heap.part(entry, index));
            // The program may have added a field that hides this one.
            let text = heap.text(name);
            if !record.fields.iter().any(|field| *field.name == *text) {
                held.extend([name, content]);
            }
        }
    }
    Layout::Fields(&record.fields, Some([Plans::scalar(Base::String), *value]))
}

/// The types of the parts that are held.
#[derive(Clone, Copy)]
enum Layout<'p> {
    Elements(PlanId),
    Tuple(&'p [PlanId]),
    /// Keys and values, in turn.
    Entries([PlanId; 2]),
    /// If there are other fields, they follow as entries.
    Fields(&'p [Field], Option<[PlanId; 2]>),
}

/// The parts of a value. They were all held at once, so a conversion cannot change which they are.
pub struct Parts<'a, B: Binding> {
    context: Context<'a, B>,
    plan: PlanId,
    layout: Layout<'a>,
    /// Positions in `held`.
    first: usize,
    next: usize,
    end: usize,
}

impl<'a, B: Binding> Parts<'a, B> {
    #[inline]
    fn new(mut context: Context<'a, B>, plan: PlanId, first: usize, layout: Layout<'a>) -> Result<Self, Error> {
        let end = context.held().len();
        let labels = if let Layout::Fields(fields, _) = layout { fields } else { &[] };
        context
            .hand_out((end - first) * BYTES_PER_PART + labels.iter().map(|field| field.name.len()).sum::<usize>())?;
        Ok(Self { context, plan, layout, first, next: first, end })
    }

    /// How many fields are named, and the types of the keys and values after those.
    fn split(&self) -> (usize, Option<[PlanId; 2]>) {
        match self.layout {
            Layout::Entries(types) => (0, Some(types)),
            Layout::Fields(fields, Some(types)) => (fields.len(), Some(types)),
            _ => (self.end - self.first, None),
        }
    }

    /// How many parts are left. A key and its value count as one.
    pub fn remaining(&self) -> usize {
        let single = (self.first + self.split().0).saturating_sub(self.next);
        single + (self.end - self.next - single).div_ceil(2)
    }

    /// Whether it is a dictionary or a set whose keys, by their type, hold no list, record or the like.
    pub fn has_flat_keys(&self) -> bool {
        self.context.library.plans.has_flat_keys(self.plan)
    }

    /// Whether these are the arguments of a constructor that takes just a record.
    pub fn is_one_record(&self) -> bool {
        matches!(self.layout, Layout::Fields([only], _) if self.context.is_record(only.plan))
    }

    pub fn is_dict(&self) -> bool {
        matches!(self.layout, Layout::Entries(_))
    }

    /// Whether it is a dictionary that JSON would have as an array of pairs.
    pub fn is_pairs(&self) -> bool {
        matches!(self.context.library.plans[self.plan], Plan::Dict { has_string_keys: false, .. })
    }

    /// The field that comes next, if it is a named one.
    #[inline]
    pub fn label(&self) -> Option<(u32, &'a str)> {
        self.field().map(|field| (field.label, &*field.name))
    }

    #[inline]
    fn field(&self) -> Option<&'a Field> {
        if let Layout::Fields(fields, _) = self.layout { fields.get(self.next - self.first) } else { None }
    }

    /// The key of the next part of a map. [`Parts::next_part`] must follow.
    #[inline]
    pub fn next_key(&mut self) -> Result<Option<Key<'_, B>>, Refusal> {
        match self.label() {
            Some((number, name)) => Ok(Some(Key::Label(number, name))),
            None => Ok(self.next_part()?.map(Key::Value)),
        }
    }

    #[inline]
    pub fn next_part(&mut self) -> Result<Option<Outgoing<'_, B>>, Refusal> {
        let (index, field) = (self.next - self.first, self.field());
        let scope = field.and_then(|field| field.scope.as_ref()).unwrap_or(self.context.scope);
        let plan = match (self.layout, field) {
            _ if self.next == self.end => return Ok(None),
            (_, Some(field)) => field.plan,
            (Layout::Elements(element), _) => element,
            (Layout::Tuple(types), _) => types[index],
            _ => {
                let (named, types) = self.split();
                types.expect("entries follow the fields")[(index - named) % 2]
            }
        };
        self.context.state.machine.held.truncate(self.end);
        let value = self.context.state.machine.held[self.next];
        self.next += 1;
        Ok(Some(Outgoing { context: Context { scope, ..self.context.deeper()? }, plan, value }))
    }

    /// If this is a map of the host's own that stands for a constructor: takes out its tag, and puts the arguments
    /// `_0`, `_1` and so on in their order.
    pub fn take_tag(&mut self) -> Option<String> {
        let Layout::Entries(types) = self.layout else { return None };
        let is_own = |plan| matches!(self.context.library.plans[plan], Plan::Dynamic { .. });
        let (heap, held) = (&self.context.state.machine.heap, &mut self.context.state.machine.held);
        let text = |value: Value| {
            let content = if value.is_object() && !heap.is_string(value) { heap.part(value, 0) } else { value };
            heap.is_string(content).then(|| heap.text(content))
        };
        let (entries, _) = held[self.next..self.end].as_chunks_mut::<2>();
        if !types.into_iter().all(is_own) || self.next != self.first {
            return None;
        }
        entries.sort_by_key(|[key, _]| text(*key).map(|key| (key != "tag", key.len())));
        let tag = entries.first().filter(|[key, _]| text(*key).is_some_and(|key| key == "tag"))?;
        let tag = text(tag[1])?.into_owned();
        self.next += 2;
        Some(tag)
    }
}
