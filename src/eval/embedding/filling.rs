//! A host's values that have parts, on their way in.

use super::error::{Error, Refusal};
use super::inward::{Filled, Progress, Slot, Source};
use super::plan::{Collection, Declared, Plan, PlanId, Plans, Record, Sort};
use super::problems::{self, Found, Step};
use super::scalar::Scalar;
use super::{Binding, Context};
use crate::eval::data::dict;
use crate::eval::value::{Header, Kind, Value};
use crate::types::Base;

/// A longer key is not kept for a hint at the field that it may mean.
const LONGEST_HINTED: usize = 256;
/// In place of a field that has not been given yet.
const ABSENT: Value = Value::constant(u32::MAX);

impl<'a, B: Binding> Slot<'a, B> {
    /// An option of the host's own, which suits one with tags and one without.
    pub fn option(mut self, content: Option<&(impl Source<B> + ?Sized)>) -> Result<Filled, Refusal> {
        let inner = self.context.peel(self.plan, Sort::Other, true);
        match (&self.context.library.plans[inner], content) {
            (Plan::Declared(Declared { is_option: true, .. }), _) => {
                let mut filling = self.constructor(if content.is_some() { "Some" } else { "None" }, false)?;
                content.map_or(Ok(()), |content| filling.argument(content))?;
                filling.end()
            }
            (_, None) => self.scalar(Scalar::Null),
            (Plan::Optional { none, content: plan }, Some(content)) => {
                let problems = self.context.state.problems.len();
                self.context.read(*plan, content)?;
                if self.context.state.problems.len() == problems {
                    self.context.construct(none + 1)?;
                }
                Ok(Filled(Progress::Held(inner)))
            }
            (Plan::Dynamic { cases, is_json: false }, Some(content)) => {
                self.context.read(inner, content)?;
                let machine = &self.context.state.machine;
                let held = machine.held[machine.held.len() - 1];
                let tag = |sort| cases.iter().find(|case| case.sort == sort).expect("a host has this sort").tag;
                if [Sort::Null, Sort::Some].into_iter().any(|sort| machine.heap.has_tag(held, tag(sort))) {
                    self.context.construct(tag(Sort::Some))?;
                }
                Ok(Filled(Progress::Held(inner)))
            }
            (_, Some(content)) => self.context.read(self.plan, content).map(|()| Filled(Progress::Held(self.plan))),
        }
    }

    pub fn sequence(self, is_tuple: bool) -> Filling<'a, B> {
        let inner = self.context.peel(self.plan, if is_tuple { Sort::Tuple } else { Sort::List }, false);
        let form = match &self.context.library.plans[inner] {
            Plan::Sequence(collection, element) => Form::Elements(*collection, *element),
            Plan::Dict { entry, has_string_keys: false, .. } => Form::Pairs(*entry),
            Plan::Tuple(parts) => Form::Tuple(parts),
            _ => Form::Wrong("an array"),
        };
        Filling::new(self.context, inner, form)
    }

    /// A map, or anything with named fields.
    pub fn map(mut self) -> Filling<'a, B> {
        let inner = self.context.peel(self.plan, Sort::Map, false);
        let form = match &self.context.library.plans[inner] {
            Plan::Record(_) => Form::Fields(self.context.record_to_fill(inner)),
            Plan::Dict { key, value, .. } => Form::Entries { key: *key, value: *value },
            Plan::Declared(declared) if !declared.is_enumeration => Form::Tag(declared, None),
            _ => Form::Wrong("an object"),
        };
        Filling::new(self.context, inner, form)
    }

    /// A constructor of the host's own that has no arguments.
    pub fn constant(self, name: &str) -> Result<Filled, Refusal> {
        match self.context.library.plans[self.context.peel(self.plan, Sort::Other, false)] {
            Plan::Declared(Declared { is_enumeration: false, .. }) => self.constructor(name, false)?.end(),
            _ => self.scalar(Scalar::Text(name)),
        }
    }

    /// A constructor of the host's own. If its arguments have names, they are the fields of the one record that the
    /// program's constructor takes; or else they go by their order.
    pub fn constructor(mut self, name: &str, has_names: bool) -> Result<Filling<'a, B>, Refusal> {
        let (plans, inner) = (&self.context.library.plans, self.context.peel(self.plan, Sort::Map, false));
        if let Plan::Declared(Declared { constructors, is_enumeration: false, .. }) = &plans[inner]
            && let Some((_, arguments)) = constructors.iter().find(|(own, _)| **own == *name)
        {
            let arguments = plans.record(*arguments);
            if let (true, [only]) = (has_names, &*arguments.fields)
                && self.context.is_record(only.plan)
            {
                let record = self.context.record_to_fill(only.plan);
                let filling = Filling::new(self.context, inner, Form::Fields(record));
                return Ok(Filling { inside: Some(arguments.class), ..filling });
            }
            return Ok(Filling::new(self.context, inner, Form::Arguments(arguments)));
        }
        let mut filling = self.map();
        filling.field("tag", &Scalar::Text(name))?;
        Ok(Filling { has_tag: true, ..filling })
    }
}

/// What the parts of a value are read as.
#[derive(Clone, Copy)]
enum Form<'p> {
    Elements(Collection, PlanId),
    Tuple(&'p [PlanId]),
    /// The entries of a dictionary, as tuples.
    Pairs(PlanId),
    Entries {
        key: PlanId,
        value: PlanId,
    },
    /// There is a place in `held` for each, and any other fields follow those as keys and values.
    Fields(&'p Record),
    Arguments(&'p Record),
    /// Only the field `tag` is read. If there is one, this has the index of its constructor, or else its problem.
    Tag(&'p Declared, Option<Option<usize>>),
    /// The value is this, which is not what is wanted.
    Wrong(&'static str),
}

/// A slot whose value has parts, which are given one by one.
pub struct Filling<'a, B: Binding> {
    context: Context<'a, B>,
    plan: PlanId,
    form: Form<'a>,
    /// The class of a constructor that has the value as its one argument.
    inside: Option<u32>,
    /// Whether it is a constructor that is given as a map, with its name in the field `tag`.
    has_tag: bool,
    count: usize,
    /// The lengths of the instance's stacks when this began.
    held: usize,
    problems: usize,
    unknown_keys: usize,
    /// The name of the field whose value comes next.
    key: Option<String>,
    /// Whether a part has failed or panicked. A host could pass over that, and nothing must be made of what is left.
    is_broken: bool,
}

impl<'a, B: Binding> Filling<'a, B> {
    #[inline]
    fn new(mut context: Context<'a, B>, plan: PlanId, form: Form<'a>) -> Self {
        let (held, problems, unknown_keys) =
            (context.held().len(), context.state.problems.len(), context.state.unknown_keys.len());
        if let Form::Fields(record) | Form::Arguments(record) = form {
            context.held().resize(held + record.fields.len(), ABSENT);
        }
        Self {
            context,
            plan,
            form,
            inside: None,
            has_tag: false,
            count: 0,
            held,
            problems,
            unknown_keys,
            key: None,
            is_broken: false,
        }
    }

    /// The fields that are looked for, each with its number. A host that cannot list a value's own asks for these.
    pub fn labels(&self) -> impl Iterator<Item = (Option<u32>, &'a str)> + use<'a, B> {
        let fields = if let Form::Fields(record) = self.form { &*record.fields } else { &[] };
        let tag = matches!(self.form, Form::Tag(..)).then_some((None, "tag"));
        fields.iter().map(|field| (Some(field.label), &*field.name)).chain(tag)
    }

    /// Whether it matters which fields a value has beside those.
    pub fn minds_others(&self) -> bool {
        matches!(self.form, Form::Fields(record) if record.others.is_some())
    }

    #[inline]
    fn part(&mut self, read: impl FnOnce(&mut Self, usize) -> Result<(), Refusal>) -> Result<(), Refusal> {
        if std::mem::replace(&mut self.is_broken, true) {
            return Err(Refusal::unfit("was given only in part"));
        }
        read(self, self.context.state.problems.len())?;
        problems::bound(&mut self.context.state.problems, self.problems);
        self.is_broken = false;
        Ok(())
    }

    /// The next part of a sequence.
    pub fn element(&mut self, source: &(impl Source<B> + ?Sized)) -> Result<(), Refusal> {
        self.part(|Self { context, form, count, .. }, problems| {
            match *form {
                Form::Elements(collection, element) => {
                    context.read(element, source)?;
                    context.held().extend((collection == Collection::Set).then_some(Value::UNIT));
                }
                Form::Tuple(parts) if *count < parts.len() => context.read(parts[*count], source)?,
                Form::Pairs(entry) => {
                    context.read(entry, source)?;
                    let (pair, machine) = (context.pop(), &mut context.state.machine);
                    if context.state.problems.len() == problems {
                        machine.held.extend([0, 1].map(|index| machine.heap.part(pair, index)));
                    }
                }
                _ => context.spend(1)?,
            }
            context.blame(problems, |_| Step::Element(*count));
            *count += 1;
            Ok(())
        })
    }

    /// The next argument of a constructor.
    pub fn argument(&mut self, source: &(impl Source<B> + ?Sized)) -> Result<(), Refusal> {
        match self.form {
            Form::Arguments(_) => self.field("", source),
            // The tag has been counted.
            _ => self.field(&format!("_{}", self.count.saturating_sub(1)), source),
        }
    }

    pub fn field(&mut self, name: &str, source: &(impl Source<B> + ?Sized)) -> Result<(), Refusal> {
        if self.has_tag && name == "tag" {
            return self.part(|_, _| Err(Refusal::unfit("has a field `tag`, which would hide its constructor")));
        }
        if let Form::Entries { .. } = self.form {
            return self.key(&Scalar::Text(name)).and_then(|()| self.value(source));
        }
        self.part(|this, problems| {
            let context = &mut this.context;
            let (record, position) = match this.form {
                Form::Arguments(record) => {
                    (Some(record), Some(this.count).filter(|&count| count < record.fields.len()))
                }
                Form::Fields(record) => (Some(record), record.fields.iter().position(|field| *field.name == *name)),
                _ => (None, None),
            };
            this.count += 1;
            match (this.form, record, position) {
                (_, Some(record), Some(position)) => {
                    context.at_field(&record.fields[position]).read(record.fields[position].plan, source)?;
                    context.held()[this.held + position] = context.pop();
                    context.blame(problems, |_| Step::Field(record.fields[position].name.clone()));
                }
                (_, Some(Record { others: Some(others), .. }), None) => {
                    context.read(Plans::scalar(Base::String), &Scalar::Text(name))?;
                    context.read(others.value, source)?;
                    context.blame(problems, |_| Step::Key(name.into()));
                }
                (Form::Tag(declared, _), ..) if name == "tag" => {
                    this.form = Form::Tag(declared, Some(read_tag(context, declared, source)?));
                }
                _ => {
                    context.spend(1)?;
                    if name.len() <= LONGEST_HINTED {
                        context.state.unknown_keys.extend([name, "\n"]);
                    }
                }
            }
            Ok(())
        })
    }

    /// The key of the next entry of a map. [`Filling::value`] must follow.
    pub fn key(&mut self, source: &(impl Source<B> + ?Sized)) -> Result<(), Refusal> {
        self.part(|this, problems| {
            let context = &mut this.context;
            if this.key.replace(String::new()).is_some() {
                return Err(Refusal::unfit("has a key without a value"));
            }
            match this.form {
                Form::Wrong(_) => return Ok(()),
                Form::Entries { key, .. } => context.read(key, source)?,
                _ => {
                    context.read(Plans::scalar(Base::String), source)?;
                    let (key, heap) = (context.pop(), &context.state.machine.heap);
                    this.key = Some(if heap.is_string(key) { heap.text(key).into_owned() } else { String::new() });
                }
            }
            let found = context.state.problems[problems..].iter_mut();
            found.for_each(|found| *found = Found::new(format!("has a key that {}", found.message)));
            Ok(())
        })
    }

    pub fn value(&mut self, source: &(impl Source<B> + ?Sized)) -> Result<(), Refusal> {
        let Some(name) = self.key.take() else {
            return self.part(|_, _| Err(Refusal::unfit("has a value without a key")));
        };
        let Form::Entries { value, .. } = self.form else { return self.field(&name, source) };
        self.part(|Self { context, count, .. }, problems| {
            context.read(value, source)?;
            context.blame(problems, |context| {
                let machine = &context.state.machine;
                let key = machine.held[machine.held.len() - 2];
                if machine.heap.is_string(key) {
                    Step::Key(machine.heap.text(key).into())
                } else {
                    Step::Element(*count)
                }
            });
            *count += 1;
            Ok(())
        })
    }

    pub fn end(mut self) -> Result<Filled, Refusal> {
        if self.is_broken || self.key.is_some() {
            return Err(Refusal::unfit("was given only in part"));
        }
        let whole = match self.form {
            Form::Wrong(found) => Some(self.context.mismatch(self.plan, Scalar::Other(found))),
            Form::Tuple(parts) if self.count != parts.len() => {
                Some(self.context.mismatch(self.plan, Scalar::Other(&format!("one of {}", self.count))))
            }
            Form::Arguments(record) if self.count > record.fields.len() => {
                Some(format!("has {} arguments, but its constructor takes {}", self.count, record.fields.len()))
            }
            Form::Fields(record) | Form::Arguments(record) => self.fill_missing(record).map(|()| None)?,
            Form::Tag(declared, None) => {
                read_tag(&mut self.context, declared, &Scalar::Missing)?;
                self.add_hint("tag");
                None
            }
            _ => None,
        };
        let Self { context, plan, held, problems, unknown_keys, inside, form, .. } = &mut self;
        context.state.unknown_keys.truncate(*unknown_keys);
        if let Some(message) = whole {
            context.state.problems.truncate(*problems);
            context.state.problems.push(Found::new(message));
        }
        if context.state.problems.len() > *problems {
            problems::settle(&mut context.state.problems, *problems);
            if inside.is_some() {
                context.blame(*problems, |_| Step::Field("_0".into()));
            }
            context.held().truncate(*held);
            context.held().push(Value::UNIT);
        } else if let Form::Tag(declared, Some(Some(index))) = *form {
            return Ok(Filled(Progress::Tagged { declared: *plan, arguments: declared.constructors[index].1 }));
        } else {
            if let Form::Elements(Collection::Array, _) = *form {
                context.share_variables(*plan)?;
            }
            self.build()?;
        }
        Ok(Filled(Progress::Held(self.plan)))
    }

    fn fill_missing(&mut self, record: &Record) -> Result<(), Refusal> {
        for (position, field) in record.fields.iter().enumerate() {
            if self.context.held()[self.held + position] == ABSENT {
                let problems = self.context.state.problems.len();
                self.context.at_field(field).read(field.plan, &Scalar::Missing)?;
                self.context.held()[self.held + position] = self.context.pop();
                if self.context.state.problems.len() > problems {
                    self.add_hint(&field.name);
                    self.context.blame(problems, |_| Step::Field(field.name.clone()));
                }
            }
        }
        Ok(())
    }

    /// Adds to the last problem, which is that the field `label` is missing.
    fn add_hint(&mut self, label: &str) {
        let state = &mut *self.context.state;
        let hint = problems::hint(label, state.unknown_keys[self.unknown_keys..].lines());
        state.problems.last_mut().into_iter().for_each(|found| found.message += &hint);
    }

    /// Makes the value of its parts, none of which has a problem.
    fn build(&mut self) -> Result<(), Error> {
        let (context, first) = (&mut self.context, self.held);
        let count = context.held().len() - first;
        match self.form {
            Form::Elements(Collection::List | Collection::Tuple, _) => {
                context.held().push(Value::NIL);
                (0..count)
                    .try_for_each(|_| context.make(2, |heap, cell, _| heap.make(Header::class(Kind::Cons, 0), cell)))?;
            }
            Form::Elements(Collection::Array, _) => context.make(count, |heap, elements, _| {
                let array = heap.make_array(Value::small(count as u64))?;
                elements.iter().try_for_each(|&element| heap.push(element, array)).map(|()| array)
            })?,
            Form::Elements(Collection::Set, _) => {
                context.make_dict(first).and_then(|()| context.construct(dict::SET))?
            }
            Form::Pairs(_) | Form::Entries { .. } => context.make_dict(first)?,
            Form::Tuple(_) => context.make(count, |heap, parts, _| heap.make(Header::class(Kind::Tuple, 0), parts))?,
            Form::Fields(record) | Form::Arguments(record) => {
                if let Some(others) = &record.others {
                    context.fill_slots(first, first + record.fields.len(), others)?;
                }
                let count = context.held().len() - first;
                match Header::new(record.class, 0) {
                    header if count == 0 && header.is(Kind::Constructor) => {
                        context.held().push(Value::constant(header.id()))
                    }
                    _ => context.make(count, |heap, parts, _| heap.make(record.class, parts))?,
                }
            }
            Form::Tag(..) | Form::Wrong(_) => unreachable!("it has a problem, or is read again"),
        }
        self.inside.map_or(Ok(()), |class| context.make(1, |heap, record, _| heap.make(class, record)))
    }
}

/// The index of the constructor that `source` names. Otherwise it has a problem.
fn read_tag<B: Binding>(
    context: &mut Context<B>,
    declared: &Declared,
    source: &(impl Source<B> + ?Sized),
) -> Result<Option<usize>, Refusal> {
    let (problems, text) = (context.state.problems.len(), Plans::scalar(Base::String));
    context.read(text, source)?;
    let (name, heap) = (context.pop(), &context.state.machine.heap);
    let message = if context.state.problems.len() > problems {
        context.state.problems.swap_remove(problems).message
    } else {
        let name = heap.text(name);
        if let Some(index) = declared.constructors.iter().position(|(own, _)| **own == *name) {
            return Ok(Some(index));
        }
        context.mismatch(text, Scalar::Text(&name))
    };
    let expected = problems::one_of(declared.constructors.iter().map(|(name, _)| &**name));
    let message = message.replacen("a string", &expected, 1);
    context.state.problems.push(Found { steps: vec![Step::Field("tag".into())], message });
    Ok(None)
}

impl<B: Binding> Context<'_, B> {
    /// Adds `step` to the paths of the problems from `first` on.
    #[inline]
    fn blame(&mut self, first: usize, step: impl FnOnce(&Self) -> Step) {
        if self.state.problems.len() > first {
            let step = step(self);
            self.state.problems[first..].iter_mut().for_each(|found| found.steps.push(step.clone()));
        }
    }

    /// Holds a tree of the keys and values that take turns in `held`, from `first` on, in their place.
    fn make_dict(&mut self, first: usize) -> Result<(), Error> {
        let end = self.held().len();
        self.held().push(Value::constant(dict::EMPTY));
        for key in (first..end).step_by(2) {
            self.held().extend_from_within(key..key + 2);
            self.make(3, |heap, held, meter| heap.insert(held[1], held[2], held[0], meter))?;
        }
        self.held().drain(first..end);
        Ok(())
    }
}
