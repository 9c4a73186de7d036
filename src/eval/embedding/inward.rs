//! From a host's value to a checked one.
//!
//! Reading a value adds just one to the machine's `held`. If the value has a problem, that is only a placeholder, and
//! no object is made of it and no conversion sees it. Reading goes on all the same, to find the other problems.

use super::error::{Error, Refusal};
use super::handles::{Handle, Object};
use super::plan::{Collection, Declared, Plan, PlanId, Sort};
use super::problems::Found;
use super::scalar::Scalar;
use super::{Binding, Context};
use crate::eval::value::{Header, Kind, Value};
use crate::stack;
use crate::types::Base;

/// A value of the host. It may be asked twice.
pub trait Source<B: Binding> {
    fn give(&self, slot: Slot<'_, B>) -> Result<Filled, Refusal>;
}

impl<B: Binding> Source<B> for Scalar<'_> {
    fn give(&self, slot: Slot<'_, B>) -> Result<Filled, Refusal> {
        slot.scalar(*self)
    }
}

/// The place for one value.
pub struct Slot<'a, B: Binding> {
    pub(super) context: Context<'a, B>,
    pub(super) plan: PlanId,
}

/// The proof that a slot has been filled.
pub struct Filled(pub(super) Progress);

pub(super) enum Progress {
    /// A value of this type is held. The slot's own type is that, or has it as its outside form.
    Held(PlanId),
    /// Only the tag has been read, of this declared type. The value must be read again, as this record.
    Tagged { declared: PlanId, arguments: PlanId },
}

/// What a host must know of a slot to choose among the ways of describing a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    /// Any object at all, which the program cannot look into.
    Anything,
    Function,
    /// A record, or a constructor with its tag.
    Fields,
    Set,
    Whole,
    Rational,
    Other,
}

impl<B: Binding> Context<'_, B> {
    /// Holds the value of `source`, at the type of `plan`.
    pub(super) fn read(&mut self, plan: PlanId, source: &(impl Source<B> + ?Sized)) -> Result<(), Refusal> {
        let (library, scope) = (self.library, self.scope);
        let mut context = self.deeper()?;
        if context.state.scouted.is_some() && context.is_passed_over(plan) {
            context.refuse(String::new());
            return Ok(());
        }
        let (plan, scope) = library.resolve(plan, scope);
        context.scope = scope;
        let (held, problems) = (context.held().len(), context.state.problems.len());
        let inner = match stack::grow(|| source.give(Slot { context: context.reborrow(), plan })) {
            Ok(Filled(Progress::Held(inner))) => inner,
            Ok(Filled(Progress::Tagged { declared, arguments })) => {
                context.read(arguments, source).map(|()| declared)?
            }
            Err(Refusal::Unfit(found)) => {
                context.held().resize(held, Value::UNIT);
                context.state.problems.truncate(problems);
                context.refuse(found.message);
                plan
            }
            Err(refusal) => return Err(refusal),
        };
        assert_eq!(context.held().len(), held + 1, "a slot takes one value");
        if inner != plan {
            context.wrap(plan, inner, problems)?;
        }
        Ok(())
    }

    /// Whether a scout leaves a value out, since no handle in it could decide a variable. So it runs no conversion.
    fn is_passed_over(&self, plan: PlanId) -> bool {
        let plans = &self.library.plans;
        match plans[plan] {
            Plan::Variable(_) => true,
            // It may be a tag, or the name of a field.
            Plan::Scalar(Base::String) => false,
            _ => plans.type_of(plan).is_some_and(|ty| plans.variables(ty).is_empty()),
        }
    }

    pub(super) fn refuse(&mut self, message: String) {
        self.state.problems.push(Found::new(message));
        self.held().push(Value::UNIT);
    }

    /// The type inside the options and conversions of `plan` that a value of this `sort` must have.
    #[inline]
    pub(super) fn peel(&self, mut plan: PlanId, sort: Sort, stops_at_option: bool) -> PlanId {
        loop {
            plan = match &self.library.plans[plan] {
                Plan::Optional { content, .. } if !stops_at_option => *content,
                Plan::Converted { outside, .. } => *outside,
                Plan::Dynamic { cases, .. } => {
                    return cases.iter().find(|case| case.sort == sort).map_or(plan, |case| case.content);
                }
                _ => return plan,
            };
        }
    }

    /// Undoes [`Context::peel`] for the held value, unless there are more than so many `problems`.
    fn wrap(&mut self, outer: PlanId, inner: PlanId, problems: usize) -> Result<(), Error> {
        let plan = &self.library.plans[outer];
        if let Plan::Optional { content: next, .. } | Plan::Converted { outside: next, .. } = *plan
            && next != inner
        {
            stack::grow(|| self.wrap(next, inner, problems))?;
        }
        match plan {
            _ if self.state.problems.len() > problems => Ok(()),
            Plan::Optional { none, .. } => self.construct(none + 1),
            Plan::Converted { read, .. } => {
                self.apply_global(*read)?;
                if let Err(message) = self.open_result() {
                    let message = self.message(message)?;
                    self.refuse(message);
                }
                Ok(())
            }
            Plan::Dynamic { cases, is_json } => {
                let case = cases.iter().find(|case| case.content == inner).expect("it was peeled to a case");
                if *is_json && case.sort == Sort::Null {
                    self.pop();
                    self.held().push(Value::constant(case.tag));
                    return Ok(());
                }
                self.construct(case.tag)
            }
            _ => unreachable!("nothing else is peeled"),
        }
    }

    pub(super) fn construct(&mut self, tag: u32) -> Result<(), Error> {
        self.make(1, |heap, content, _| heap.make(Header::class(Kind::Constructor, tag), content))
    }
}

impl<B: Binding> Slot<'_, B> {
    pub fn wanted(&self) -> Wanted {
        match &self.context.library.plans[self.context.peel(self.plan, Sort::Object, false)] {
            Plan::Object => Wanted::Anything,
            Plan::Function { .. } => Wanted::Function,
            Plan::Record(_) | Plan::Declared(Declared { is_enumeration: false, .. }) => Wanted::Fields,
            Plan::Sequence(Collection::Set, _) => Wanted::Set,
            Plan::Scalar(Base::Nat | Base::Int) => Wanted::Whole,
            Plan::Scalar(Base::Rational) | Plan::Dynamic { is_json: true, .. } => Wanted::Rational,
            _ => Wanted::Other,
        }
    }

    /// Whether the handle is of this instance, and has just the type that is wanted or may decide variables of that.
    pub fn accepts(&self, handle: &Handle) -> bool {
        let (plans, plan) = (&self.context.library.plans, self.context.peel(self.plan, Sort::Other, false));
        let is_generic = plans.type_of(plan).is_some_and(|ty| !plans.variables(ty).is_empty());
        self.context.pinned(handle).is_some() && (handle.plan() == plan || is_generic)
    }

    #[inline]
    pub fn scalar(mut self, given: Scalar) -> Result<Filled, Refusal> {
        let (plans, context) = (&self.context.library.plans, &mut self.context);
        let mut inner = self.plan;
        loop {
            inner = match plans[inner] {
                Plan::Optional { none, .. } if matches!(given, Scalar::Null | Scalar::Missing) => {
                    context.held().push(Value::constant(none));
                    break;
                }
                Plan::Converted { date_tag: Some(tag), .. } if context.hold_date(tag, given)? => break,
                Plan::Optional { content: next, .. } | Plan::Converted { outside: next, .. } => next,
                _ => {
                    inner = context.peel(inner, given.sort(), false);
                    let is_held = match (&plans[inner], given) {
                        (Plan::Handle(_) | Plan::Function { .. }, Scalar::Handle(handle)) => {
                            context.hold_handle(inner, handle)?
                        }
                        _ => context.hold_scalar(inner, given)?,
                    };
                    if !is_held {
                        context.refuse(context.mismatch(inner, given));
                    }
                    break;
                }
            };
        }
        Ok(Filled(Progress::Held(inner)))
    }

    /// A function of the host, or else any object, for a slot that wants one.
    pub fn object(mut self, object: B::Object, is_function: bool) -> Result<Filled, Refusal> {
        let inner = self.context.peel(self.plan, if is_function { Sort::Other } else { Sort::Object }, false);
        match (&self.context.library.plans[inner], is_function) {
            _ if self.context.state.scouted.is_some() => self.context.refuse(String::new()),
            (Plan::Function { .. }, true) | (Plan::Object, false) => {
                self.context.adopt(Object::Host(object), inner, is_function)?
            }
            _ => return self.scalar(Scalar::Other(if is_function { "a function" } else { "an object" })),
        }
        Ok(Filled(Progress::Held(inner)))
    }
}
