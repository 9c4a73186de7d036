//! The program's values that a host keeps, and the host's objects that a program keeps.

use std::sync::{Arc, Mutex, PoisonError};

use super::error::{Error, Refusal};
use super::library::Origin;
use super::plan::{PlanId, Scope};
use super::typing::{TOO_LARGE, Typing};
use super::{Binding, Context};
use crate::eval::bytecode::Instruction;
use crate::eval::value::{Entry, Header, Kind, Value};

/// How many of a host's objects may be waiting to be dropped, at least, before a collection looks for them.
const LEAST_BETWEEN_SWEEPS: usize = 256;
/// A larger heap takes longer to collect, so it waits for one more object for each so many words.
const WORDS_PER_OBJECT: usize = 64;

/// A value that stays in its instance: one of an opaque type, or a function.
///
/// It is a result, or a part of one, and can be passed back to the same instance where that takes its type. Its type
/// arguments decide the type variables of that call.
/// The value lives until the last clone of the handle is dropped.
#[derive(Clone)]
pub struct Handle(Arc<Pin>);

struct Pin {
    /// The position of the value in the machine's `pinned`.
    slot: usize,
    plan: PlanId,
    scope: Scope,
    export: Option<u32>,
    /// It is also the identity of the instance.
    dropped: Dropped,
}

type Dropped = Arc<Mutex<Vec<usize>>>;

impl Drop for Pin {
    fn drop(&mut self) {
        self.dropped.lock().unwrap_or_else(PoisonError::into_inner).push(self.slot);
    }
}

impl std::fmt::Debug for Handle {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Handle").finish_non_exhaustive()
    }
}

impl Handle {
    pub(super) fn plan(&self) -> PlanId {
        self.0.plan
    }

    pub(super) fn scope(&self) -> &Scope {
        &self.0.scope
    }

    pub(super) fn export(&self) -> Option<u32> {
        self.0.export
    }
}

#[derive(Default)]
pub struct Pins {
    /// The slots whose handles have been dropped, on any thread.
    dropped: Dropped,
    free: Vec<usize>,
}

#[derive(Clone)]
pub enum Object<O> {
    Host(O),
    /// A function of the program at another type than its own. Its argument and its result are converted at each call.
    Adapted(Handle),
}

/// An object, with the type that it has come in at.
#[derive(Clone)]
pub struct Guest<O> {
    pub object: Object<O>,
    pub plan: PlanId,
    pub scope: Scope,
    pub origin: Origin,
}

pub struct Objects<O> {
    guests: Vec<Option<Guest<O>>>,
    free: Vec<usize>,
    /// How many were alive after the last sweep.
    survivors: usize,
}

impl<O> Default for Objects<O> {
    fn default() -> Self {
        Self { guests: Vec::new(), free: Vec::new(), survivors: 0 }
    }
}

impl<O> Objects<O> {
    pub fn iter(&self) -> impl Iterator<Item = &O> {
        self.guests
            .iter()
            .flatten()
            .filter_map(|guest| if let Object::Host(own) = &guest.object { Some(own) } else { None })
    }
}

fn store<T>(slots: &mut Vec<T>, free: &mut Vec<usize>, value: T) -> usize {
    let Some(slot) = free.pop() else {
        slots.push(value);
        return slots.len() - 1;
    };
    slots[slot] = value;
    slot
}

impl<B: Binding> Context<'_, B> {
    /// As much of the scope as `plan` needs.
    fn scope_of(&self, plan: PlanId) -> Scope {
        let ty = self.library.plans.type_of(plan).filter(|_| !self.scope.is_empty());
        ty.map_or_else(|| self.scope.clone(), |ty| self.scope.narrowed(self.library, ty))
    }

    pub(super) fn pin(&mut self, value: Value, plan: PlanId) -> Handle {
        self.unpin_dropped();
        let scope = self.scope_of(plan);
        let pins = &mut self.state.pins;
        let slot = store(&mut self.state.machine.pinned, &mut pins.free, value);
        Handle(Arc::new(Pin { slot, plan, scope, export: self.origin.export, dropped: pins.dropped.clone() }))
    }

    /// The value of a handle, unless that is of another instance.
    pub(super) fn pinned(&self, handle: &Handle) -> Option<Value> {
        Arc::ptr_eq(&handle.0.dropped, &self.state.pins.dropped).then(|| self.state.machine.pinned[handle.0.slot])
    }

    #[inline]
    pub(super) fn unpin_dropped(&mut self) {
        let (Pins { dropped, free }, pinned) = (&mut self.state.pins, &mut self.state.machine.pinned);
        if free.len() < pinned.len() {
            let mut dropped = dropped.lock().unwrap_or_else(PoisonError::into_inner);
            free.extend(dropped.drain(..).inspect(|&slot| pinned[slot] = Value::UNIT));
        }
    }

    /// Makes all later uses agree on the variables of a plan's type, since values of those can still come in.
    pub(super) fn share_variables(&self, plan: PlanId) -> Result<(), Refusal> {
        let ty = if self.scope.is_empty() { None } else { self.library.type_of(plan, self.scope) };
        ty.map_or(Some(()), |ty| Typing::new(self.library).share(&ty)).ok_or_else(|| Refusal::unfit(TOO_LARGE))
    }

    /// Holds a new value that stands for `object`: a closure, if it is a function.
    pub(super) fn adopt(&mut self, object: Object<B::Object>, plan: PlanId, is_function: bool) -> Result<(), Refusal> {
        let scope = self.scope_of(plan);
        self.share_variables(plan)?;
        self.sweep_if_due()?;
        let (kind, entry) =
            (if is_function { Kind::Closure } else { Kind::Cell }, Entry::new(Instruction::CALL_HOST, 1));
        self.make(0, |heap, _, _| heap.make(Header::class(kind, 0), &[entry.0, Value::UNIT]))?;
        let (Objects { guests, free, .. }, machine) = (&mut self.state.objects, &mut self.state.machine);
        let number = store(guests, free, Some(Guest { object, plan, scope, origin: self.origin }));
        let made = machine.held[machine.held.len() - 1];
        machine.heap.set_part(made, 1, Value::small(number as u64));
        machine.heap.watched.push((made, number));
        Ok(())
    }

    /// The object that a value from [`Context::adopt`] stands for.
    pub(super) fn guest(&self, value: Value) -> Guest<B::Object> {
        let number = self.state.machine.heap.part(value, 1).as_small() as usize;
        self.state.objects.guests[number].clone().expect("an object lives as long as its value")
    }

    /// The heap cannot tell how large the host's objects are, so their count alone can call for a collection.
    fn sweep_if_due(&mut self) -> Result<(), Error> {
        let heap = &self.state.machine.heap;
        if heap.watched.len() > 2 * self.state.objects.survivors + LEAST_BETWEEN_SWEEPS + heap.top / WORDS_PER_OBJECT {
            self.unpin_dropped();
            self.state.machine.collect_all().map_err(|fault| self.fail(fault))?;
            self.state.objects.survivors = self.state.machine.heap.watched.len();
        }
        self.release();
        Ok(())
    }

    /// Lets go of the values whose handles have gone, and of the objects whose values have.
    #[inline]
    pub(super) fn release(&mut self) {
        while let Some(number) = self.state.machine.heap.dead.pop() {
            let guest = self.state.objects.guests[number].take();
            self.state.objects.free.push(number);
            // This runs code of the host, so all must be in order by now.
            drop(guest);
        }
        self.unpin_dropped();
    }
}
