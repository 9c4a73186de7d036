//! Values that are in the heap already, on their way in at a type that may not be theirs.
//!
//! A value is used as it is only if the two types unify. Otherwise it is described as a host would describe it, so its
//! copy is checked like any other.

use dashu_int::IBig;

use super::error::Refusal;
use super::handles::{Handle, Object};
use super::inward::{Filled, Progress, Slot, Source};
use super::outward::{Key, Outgoing, Parts, Sequence, View};
use super::plan::{Collection, Plan, PlanId, Scope, Type};
use super::scalar::{Ratio, Scalar};
use super::typing::{Fit, TOO_LARGE, Typing};
use super::{Binding, Context};
use crate::eval::data::date;

/// A value of the program. It is pinned, since reading it can collect.
pub struct Kept(pub Handle);

/// The outermost layer of a value, which borrows nothing from the heap.
enum Layer<O> {
    Null,
    Some(Kept),
    Bool(bool),
    Whole(i64),
    Big(IBig),
    Float(f64),
    Fraction(Ratio),
    Text(String),
    Sequence {
        elements: Vec<Kept>,
        is_tuple: bool,
    },
    /// Each key is the name of a field, or else a value.
    Map(Vec<(Result<String, Kept>, Kept)>),
    Constructor {
        name: String,
        arguments: Vec<Kept>,
        is_option: bool,
    },
    Handle(Handle),
    Object(O),
}

impl<B: Binding> Outgoing<'_, B> {
    pub(super) fn keep(mut self) -> Kept {
        Kept(self.context.pin(self.value, self.plan))
    }

    fn layer(self) -> Result<Layer<B::Object>, Refusal> {
        let all = |mut parts: Parts<B>| -> Result<Vec<_>, _> {
            std::iter::from_fn(|| parts.next_part().map(|part| part.map(Outgoing::keep)).transpose()).collect()
        };
        Ok(match self.view()? {
            View::Null => Layer::Null,
            View::Some(content) => Layer::Some(content.keep()),
            View::Bool(truth) => Layer::Bool(truth),
            View::Whole(whole) => Layer::Whole(whole),
            View::Big(whole) => Layer::Big(whole),
            View::Float(float) => Layer::Float(float),
            View::Rational(ratio) | View::Number(ratio) => Layer::Fraction(ratio),
            View::Text(text) => Layer::Text(text.into_owned()),
            View::Date(parts) => Layer::Text(date::text(parts)),
            View::Sequence(kind, parts) => Layer::Sequence { elements: all(parts)?, is_tuple: kind == Sequence::Tuple },
            View::Map(mut parts) => {
                let mut entries = Vec::new();
                while let Some(key) = parts.next_key()? {
                    let key = match key {
                        Key::Label(_, name) => Ok(name.to_owned()),
                        Key::Value(key) => Err(key.keep()),
                    };
                    entries.push((key, parts.next_part()?.expect("each key has a value").keep()));
                }
                Layer::Map(entries)
            }
            View::Constructor(constructor, _) if constructor.is_enumeration => Layer::Text(constructor.name.into()),
            View::Constructor(constructor, parts) => Layer::Constructor {
                name: constructor.name.into(),
                arguments: all(parts)?,
                is_option: constructor.is_option,
            },
            View::Handle(handle) | View::Function(handle) => Layer::Handle(handle),
            View::Object(object) => Layer::Object(object),
        })
    }
}

impl<B: Binding> Source<B> for Kept {
    fn give(&self, mut slot: Slot<'_, B>) -> Result<Filled, Refusal> {
        let (library, context) = (slot.context.library, &mut slot.context);
        let value = context.pinned(&self.0).expect("this instance has kept it");
        let (plan, scope) = library.resolve(self.0.plan(), self.0.scope());
        if let (Some(wanted), Some(own)) = (library.type_of(slot.plan, context.scope), library.type_of(plan, scope))
            && Typing::new(library).unify(&wanted, &own) == Some(Fit::Same)
        {
            context.held().push(value);
            return Ok(Filled(Progress::Held(slot.plan)));
        }
        if let Plan::Sequence(Collection::Array, _) = library.plans[plan] {
            return Err(Refusal::unfit("is an array, which cannot be converted"));
        }
        let held = context.held().len();
        // The copy is in the heap, so the limit on that bounds it.
        context.state.room = context.state.machine.limits.bytes();
        let layer = Outgoing { context: context.within(scope), plan, value }.layer();
        context.held().truncate(held);

        let is_json = matches!(library.plans[plan], Plan::Dynamic { is_json: true, .. });
        let is_own = |plan| matches!(library.plans[plan], Plan::Dynamic { is_json: false, .. });
        match layer? {
            Layer::Null if is_json => slot.scalar(Scalar::Null),
            Layer::Null => slot.option(None::<&Self>),
            Layer::Some(content) => slot.option(Some(&content)),
            Layer::Bool(truth) => slot.scalar(Scalar::Bool(truth)),
            Layer::Whole(whole) => slot.scalar(Scalar::Whole(whole)),
            Layer::Big(whole) => slot.scalar(Scalar::Big(&whole)),
            Layer::Float(float) => slot.scalar(Scalar::Float(float)),
            Layer::Fraction(ratio) => match (ratio.text(), ratio.parts()) {
                (text, [above, below]) if text.contains('/') => slot.scalar(Scalar::Ratio(&above, &below)),
                (text, _) => slot.scalar(Scalar::Decimal(&text)),
            },
            Layer::Text(text) if is_own(plan) => B::describe_text(&text, slot),
            Layer::Text(text) => slot.scalar(Scalar::Text(&text)),
            Layer::Sequence { elements, is_tuple } => {
                let mut filling = slot.sequence(is_tuple);
                elements.into_iter().try_for_each(|element| filling.element(&element))?;
                filling.end()
            }
            Layer::Map(entries) => {
                let mut filling = slot.map();
                entries.into_iter().try_for_each(|(key, value)| match key {
                    Ok(name) => filling.field(&name, &value),
                    Err(key) => filling.key(&key).and_then(|()| filling.value(&value)),
                })?;
                filling.end()
            }
            Layer::Constructor { arguments, is_option: true, .. } if !is_own(slot.plan) => {
                slot.option(arguments.first())
            }
            Layer::Constructor { name, arguments, .. } => {
                let mut filling = slot.constructor(&name, false)?;
                arguments.into_iter().try_for_each(|argument| filling.argument(&argument))?;
                filling.end()
            }
            Layer::Handle(handle) => slot.scalar(Scalar::Handle(&handle)),
            Layer::Object(object) => B::describe(&object, slot),
        }
    }
}

impl<B: Binding> Context<'_, B> {
    /// The type of a handle for one use, and its scope.
    fn instance_of(&self, handle: &Handle, typing: &mut Typing) -> Option<(Type, Scope)> {
        let scope = typing.instantiate(handle.scope())?;
        Some((self.library.type_of(handle.plan(), &scope)?, scope))
    }

    /// Lets the handles among some values decide variables before any other part does, wherever they stand. `read`
    /// goes through the values for that, and nothing is made of them. A type of the program goes before the host's
    /// own, since those can be converted to it.
    pub(super) fn scout<E>(&mut self, read: impl FnOnce(&mut Self) -> Result<(), E>) -> Result<(), E> {
        let (held, problems) = (self.held().len(), self.state.problems.len());
        self.state.scouted = Some(Vec::new());
        let outcome = read(self);
        let mut handles = self.state.scouted.take().unwrap_or_default();
        self.held().truncate(held);
        self.state.problems.truncate(problems);
        let library = self.library;
        handles.sort_by_cached_key(|(_, handle)| {
            let own = library.type_of(handle.plan(), handle.scope());
            let is_function = matches!(library.plans[handle.plan()], Plan::Function { .. });
            (is_function, own.and_then(|own| Typing::new(library).foreignness(&own)))
        });
        for (wanted, handle) in handles {
            let typing = &mut Typing::new(library);
            // A misfit is found again, and told, when the value is read.
            _ = self.instance_of(&handle, typing).and_then(|(own, _)| typing.unify(&wanted, &own));
        }
        outcome
    }

    /// Holds the value of a handle at the type of `plan`, which is that of a handle or a function. Gives `false` if it
    /// is of no such type.
    pub(super) fn hold_handle(&mut self, plan: PlanId, handle: &Handle) -> Result<bool, Refusal> {
        let (library, Some(value)) = (self.library, self.pinned(handle)) else { return Ok(false) };
        if handle.plan() == plan && handle.scope().is_empty() {
            self.held().push(value);
            return Ok(true);
        }
        let Some(wanted) = library.type_of(plan, self.scope) else { return Ok(false) };
        if let Some(scouted) = &mut self.state.scouted {
            scouted.push((wanted, handle.clone()));
            self.refuse(String::new());
            return Ok(true);
        }
        let typing = &mut Typing::new(library);
        let (own, scope) = self.instance_of(handle, typing).ok_or_else(|| Refusal::unfit(TOO_LARGE))?;
        let fit = typing.unify(&wanted, &own).ok_or_else(|| Refusal::unfit(TOO_LARGE))?;
        match (fit, &library.plans[plan], &library.plans[handle.plan()]) {
            (Fit::Same, ..) => self.held().push(value),
            (Fit::Converted, Plan::Function { .. }, _) => {
                let function = self.within(&scope).pin(value, handle.plan());
                self.adopt(Object::Adapted(function), plan, true)?;
            }
            (Fit::Converted, &Plan::Handle(Some(target)), &Plan::Handle(Some(source))) => {
                let (problems, content) = (self.state.problems.len(), Kept(self.within(&scope).pin(value, source)));
                self.read(target, &content)?;
                // The way to the part is through the constructors of an opaque type, so it is not told.
                if let Some(found) = self.state.problems.split_off(problems).into_iter().next() {
                    self.pop();
                    let start = self.mismatch(plan, Scalar::Handle(handle));
                    let is_of_inner = found.message.starts_with("must be a handle");
                    self.refuse(if is_of_inner {
                        start
                    } else {
                        format!("{start}, and a part of it {}", found.message)
                    });
                }
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}
