//! Calls from a host to a program, and from a program to its host.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use super::error::{Error, Refusal};
use super::handles::{Guest, Handle, Object};
use super::inward::{Filled, Progress, Source};
use super::library::Origin;
use super::outward::Outgoing;
use super::plan::{NO_VARIABLES, Plan, PlanId, Plans, Scope};
use super::problems::{Found, Problem};
use super::typing::{TOO_LARGE, Typing};
use super::{Binding, Context, State};
use crate::diagnostic::{FailureKind, counted};
use crate::eval::Fault;
use crate::eval::cost::BYTES_PER_STEP;
use crate::eval::machine::Pause;
use crate::eval::value::Value;
use crate::stack;
use crate::types::Base;

/// A call takes as much of the native stack as so many levels of a value.
const LEVELS_PER_CALL: usize = 8;
const LONGEST_MESSAGE: usize = 10_000;
/// How much room for held values is kept between calls.
const USUAL_HELD: usize = 1 << 12;

#[derive(Clone, Copy)]
pub enum Callee<'a> {
    /// Without arguments, an export that is written without parameters gives its value, even if that is a function.
    Named(&'a str),
    /// A function, by its position in the library.
    Export(usize),
    Handle(&'a Handle),
}

/// The place for one argument of a call.
pub struct Argument<'a, B: Binding> {
    pub(super) context: Context<'a, B>,
    pub(super) plan: PlanId,
}

impl<B: Binding> Argument<'_, B> {
    #[inline]
    pub fn pass(mut self, source: &(impl Source<B> + ?Sized)) -> Result<Filled, Error> {
        let problems = self.context.state.problems.len();
        self.context.read(self.plan, source).map_err(|refusal| self.context.explain(refusal))?;
        if self.context.state.problems.len() > problems && self.context.state.scouted.is_none() {
            let found: Vec<_> = self.context.state.problems.drain(problems..).map(Found::finish).collect();
            return Err(self.context.unfit(found));
        }
        Ok(Filled(Progress::Held(self.plan)))
    }
}

/// A call of one of the host's functions.
pub struct Callback<'a, B: Binding> {
    /// The argument is the last value that is held.
    context: Context<'a, B>,
    parameter: PlanId,
    result: PlanId,
}

impl<'a, B: Binding> Callback<'a, B> {
    pub fn argument<T>(&mut self, take: impl FnOnce(Outgoing<B>) -> Result<T, Refusal>) -> Result<T, Refusal> {
        let context = &mut self.context;
        let held = context.held().len();
        let outcome = context.hand_over(self.parameter, take);
        context.held().truncate(held);
        outcome.map_err(|refusal| {
            let subject = format!("what {} is given", context.library.subject(context.origin));
            context.explain_as(subject, refusal).into()
        })
    }

    /// For calls back into the program.
    pub fn context(&mut self) -> Context<'_, B> {
        self.context.reborrow()
    }

    /// A function that should give `()` may give anything.
    pub fn answer(mut self, source: &(impl Source<B> + ?Sized)) -> Result<Filled, Refusal> {
        if self.result == Plans::scalar(Base::Unit) {
            self.context.held().push(Value::UNIT);
            return Ok(Filled(Progress::Held(self.result)));
        }
        self.context.origin.is_returned = true;
        if !self.context.scope.is_empty() {
            self.context.scout(|context| context.read(self.result, source))?;
        }
        Ok(Argument { context: self.context, plan: self.result }.pass(source)?)
    }

    /// Answers with what a function of the program gives.
    fn forward(mut self, function: &Handle) -> Result<Filled, Refusal> {
        let argument = self.argument(|given| Ok(given.keep()))?;
        let callee = Callee::Handle(function);
        let result = self.context.call(callee, 1, |_, place| place.pass(&argument), |result| Ok(result.keep()))?;
        self.answer(&result)
    }
}

impl<B: Binding> Context<'_, B> {
    /// Calls a function with `count` arguments, which `give` passes by their positions. It may be asked twice for each.
    #[inline]
    pub fn call<T>(
        &mut self,
        callee: Callee,
        count: usize,
        mut give: impl FnMut(usize, Argument<B>) -> Result<Filled, Error>,
        take: impl FnOnce(Outgoing<B>) -> Result<T, Refusal>,
    ) -> Result<T, Error> {
        self.guarded(|context| {
            let (library, (mut plan, at_once, scope)) = (context.library, context.hold_callee(callee)?);
            let context = &mut context.within(&scope);
            let passed = count.max(at_once);
            if (count < at_once && count < library.required(plan, at_once))
                || library.arrows(plan).take(passed).count() < passed
            {
                return Err(context.wrong_count(library.required(plan, at_once), library.arrows(plan).count(), count));
            }
            if !scope.is_empty() {
                context.scout(|context| {
                    library.arrows(plan).take(count).enumerate().try_for_each(|(position, (plan, _))| {
                        give(position, Argument { context: context.reborrow(), plan }).map(drop)
                    })
                })?;
            }
            for (position, (parameter, result)) in library.arrows(plan).take(passed).enumerate() {
                context.origin.argument = (position + 1).try_into().unwrap_or(u16::MAX);
                if position < count {
                    give(position, Argument { context: context.reborrow(), plan: parameter })?;
                } else {
                    context.held().push(Value::UNIT);
                }
                plan = result;
            }
            context.origin.argument = 0;
            context.run(passed, true)?;
            context.hand_over(plan, take).map_err(|refusal| context.explain(refusal))
        })
    }

    /// Makes a call. However that ends, the instance is then as it was, but for what the program has changed.
    #[inline]
    pub(super) fn guarded<T>(&mut self, call: impl FnOnce(&mut Context<B>) -> Result<T, Error>) -> Result<T, Error> {
        if self.depth == 0 {
            self.begin();
        }
        let State { machine, problems, unknown_keys, room, .. } = &*self.state;
        let before = (machine.frame(), machine.held.len(), problems.len(), unknown_keys.len(), *room);
        let depth = self.depth + LEVELS_PER_CALL;
        let mut inner = Context { depth, origin: Origin::default(), ..self.within(&NO_VARIABLES) };
        let outcome = catch_unwind(AssertUnwindSafe(|| stack::grow(|| call(&mut inner))));
        let State { machine, problems, unknown_keys, room, scouted, .. } = &mut *self.state;
        *scouted = None;
        machine.return_to(before.0);
        machine.held.truncate(before.1);
        problems.truncate(before.2);
        unknown_keys.truncate(before.3);
        *room = before.4;
        outcome.unwrap_or_else(|panic| resume_unwind(panic))
    }

    /// Starts a call that is inside no other.
    #[inline]
    fn begin(&mut self) {
        self.release();
        let State { machine, world, .. } = &mut *self.state;
        machine.budget.refill(machine.limits.steps);
        machine.held.shrink_to(USUAL_HELD);
        world.interrupts = world.interrupter.count();
        if std::mem::take(&mut machine.has_run_out) {
            // If there is still too little room, this call will be told so in its turn.
            _ = machine.collect_all();
        }
    }

    /// The position of an export.
    #[inline]
    pub(super) fn find(&mut self, name: &str) -> Result<usize, Error> {
        self.library.find(name).ok_or_else(|| self.wrong_call(self.library.explain_absence(name)))
    }

    /// Gives its plan, how many arguments it takes at once, and the variables for one call.
    #[inline]
    pub(super) fn hold_callee(&mut self, callee: Callee) -> Result<(PlanId, usize, Scope), Error> {
        let index = match callee {
            Callee::Named(name) => self.find(name)?,
            Callee::Export(index) => index,
            Callee::Handle(handle) => {
                let Some(value) = self.pinned(handle) else {
                    return Err(self.wrong_call("the function is a handle of another instance".to_owned()));
                };
                self.origin = Origin { export: handle.export(), is_handle: true, ..Origin::default() };
                if let Plan::Handle(_) = self.library.plans[handle.plan()] {
                    let spelling = self.spell(handle.plan(), handle.scope());
                    return Err(self.wrong_call(format!("a handle of the type {spelling} is no function")));
                }
                let Some(scope) = Typing::new(self.library).instantiate(handle.scope()) else {
                    return Err(self.wrong_call(format!("the function {TOO_LARGE}")));
                };
                self.held().push(value);
                return Ok((handle.plan(), 1, scope));
            }
        };
        let (export, machine) = (&self.library.exports[index], &mut self.state.machine);
        self.origin.export = Some(index as u32);
        machine.held.push(machine.globals[export.global as usize]);
        Ok((export.plan, export.at_once.max(matches!(callee, Callee::Export(_)).into()), export.scope()))
    }

    /// Replaces a held function, and `count` arguments after it, by its result.
    #[inline]
    pub(super) fn run(&mut self, count: usize, may_be_long: bool) -> Result<(), Error> {
        if count == 0 {
            return Ok(());
        }
        let (frame, mut answer) = (self.state.machine.frame(), None);
        let outcome = loop {
            let State { machine, world, .. } = &mut *self.state;
            let mut go_on = || match answer {
                None => machine.enter(count, world),
                Some(value) => machine.resume(value, world),
            };
            match if may_be_long { B::compute(go_on) } else { go_on() } {
                Ok(Pause::Returned(value)) => break Ok(value),
                Ok(Pause::CalledHost { closure, argument }) => match self.call_host(closure, argument) {
                    Ok(value) => answer = Some(value),
                    Err(error) => break Err(error),
                },
                Err(fault) => break Err(self.fail(fault)),
            }
        };
        self.state.machine.return_to(frame);
        outcome.map(|value| self.held().push(value))
    }

    fn call_host(&mut self, closure: Value, argument: Value) -> Result<Value, Error> {
        let Guest { object, plan, scope, origin } = self.guest(closure);
        let Plan::Function { parameter, result } = self.library.plans[plan] else { unreachable!("it was applied") };
        let (frame, held, room) = (self.state.machine.frame(), self.held().len(), self.state.room);
        self.held().push(argument);
        let mut context = Context { origin: Origin { is_returned: false, ..origin }, scope: &scope, ..self.deeper()? };
        let callback = Callback { context: context.reborrow(), parameter, result };
        let answered = match &object {
            Object::Host(function) => B::call(function, callback),
            Object::Adapted(function) => callback.forward(function),
        };
        context.state.machine.return_to(frame);
        answered.map_err(|refusal| context.explain(refusal))?;
        self.state.world.check_interrupts().map_err(|error| self.fail(Fault::Io(error)))?;
        let value = self.pop();
        self.held().truncate(held);
        self.state.room = room;
        self.unpin_dropped();
        Ok(value)
    }

    /// Replaces the last held value by what the function in a global makes of it.
    pub(super) fn apply_global(&mut self, global: u32) -> Result<(), Error> {
        let machine = &mut self.state.machine;
        machine.held.insert(machine.held.len() - 1, machine.globals[global as usize]);
        self.run(1, false)
    }

    /// Takes a held `Result`. It holds what is in an `Ok`, or gives what is in an `Err`.
    pub(super) fn open_result(&mut self) -> Result<(), Value> {
        let (result, heap) = (self.pop(), &self.state.machine.heap);
        let content = heap.part(result, 0);
        if &*self.library.image.tags[heap.header(result).id() as usize] != "Ok" {
            return Err(content);
        }
        self.held().push(content);
        Ok(())
    }

    /// The text of a problem. A program chooses it, so it is cut to the length of a failure's message.
    pub(super) fn message(&mut self, text: Value) -> Result<String, Error> {
        let heap = &self.state.machine.heap;
        let text = heap.text_at(text, 0..heap.character_count(text).min(LONGEST_MESSAGE)).into_owned();
        self.spend(text.len() / BYTES_PER_STEP).map(|()| text)
    }

    /// Gives the last held value to the host.
    #[inline]
    pub(super) fn hand_over<T>(
        &mut self,
        plan: PlanId,
        take: impl FnOnce(Outgoing<B>) -> Result<T, Refusal>,
    ) -> Result<T, Refusal> {
        let machine = &self.state.machine;
        let value = machine.held[machine.held.len() - 1];
        self.state.room = machine.limits.bytes();
        take(Outgoing { context: self.reborrow(), plan, value })
    }

    #[cold]
    pub(super) fn wrong_call(&mut self, message: String) -> Error {
        self.fail(Fault::from(FailureKind::WrongCall(message)))
    }

    #[cold]
    pub(super) fn wrong_count(&mut self, least: usize, most: usize, count: usize) -> Error {
        let takes = match (least == most, count < least) {
            (true, _) => counted(most, "argument"),
            (false, true) => format!("at least {}", counted(least, "argument")),
            (false, false) => format!("at most {}", counted(most, "argument")),
        };
        self.wrong_call(format!("{} takes {takes}, but is given {count}", self.library.callee(self.origin)))
    }

    #[cold]
    pub(super) fn unfit(&mut self, problems: Vec<Problem>) -> Error {
        self.unfit_as(self.library.subject(self.origin), problems)
    }

    fn unfit_as(&mut self, subject: String, problems: Vec<Problem>) -> Error {
        let Problem { path, message } = &problems[0];
        let dot = if path.starts_with('[') { "" } else { "." };
        let at = if path.is_empty() { String::new() } else { format!(", at {dot}{path},") };
        self.wrong_call(format!("{subject}{at} {message}")).with_problems(problems)
    }

    #[cold]
    pub(super) fn explain(&mut self, refusal: Refusal) -> Error {
        self.explain_as(self.library.subject(self.origin), refusal)
    }

    fn explain_as(&mut self, subject: String, refusal: Refusal) -> Error {
        match refusal {
            Refusal::Stopped(error) => error,
            Refusal::Unfit(found) => self.unfit_as(subject, vec![found.finish()]),
            Refusal::Host(cause) => self.fail(Fault::Io(io::Error::other(cause))),
        }
    }
}
